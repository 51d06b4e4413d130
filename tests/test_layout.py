"""Each folder of the package uses only earlier ones, and only through the names that they export."""

import ast
from importlib import import_module
from pathlib import Path

import pytest

import dwave_persist

PACKAGE = Path(dwave_persist.__file__).parent
ORDER = [
    "_native",
    "_model",
    "_files",
    "_readers",
    "_reduction",
    "_ocean",
    "_splitting",
    "io",
    "hybrid",
    "_cli",
]
FOLDERS = sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py"))


def imports(source, package):
    """The module, split at its dots, and the name that is taken from it or ``None``."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from ((alias.name.split("."), None) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else []
            module = base + (node.module.split(".") if node.module else [])
            yield from ((module, alias.name) for alias in node.names)


def faults(source, package):
    own = package[1] if len(package) > 1 else None
    for module, name in imports(source, package):
        if module == ["dwave_persist"] and name in FOLDERS:
            module, name = [*module, name], None
        if module == ["dwave_persist"] and own in ORDER[: ORDER.index("io")]:
            yield f"{name} comes from the top of the package"
        if module[0] != "dwave_persist" or len(module) < 2 or module[1] in (own, "_native"):
            continue
        if module[1] not in FOLDERS:
            continue
        if own is not None and ORDER.index(module[1]) > ORDER.index(own):
            yield f"{module[1]} comes later"
        elif len(module) > 2:
            yield f"{'.'.join(module)} is private"
        elif name is not None and name not in import_module(".".join(module)).__all__:
            yield f"{module[1]} does not export {name}"


def test_every_folder_has_a_place_in_the_order():
    assert sorted(ORDER) == FOLDERS


def test_no_folder_reaches_into_another_or_uses_a_later_one():
    found = [
        f"{path.relative_to(PACKAGE)}: {fault}"
        for path in PACKAGE.rglob("*.py")
        for fault in faults(
            path.read_text(encoding="utf-8"), list(path.relative_to(PACKAGE.parent).parts[:-1])
        )
    ]
    assert found == []


@pytest.mark.parametrize(
    "source",
    [
        "from dwave_persist._model.arrays import ModelArrays",
        "import dwave_persist._model.arrays",
        "from dwave_persist._model import arrays",
        "from .._model.arrays import ModelArrays",
        "def f():\n    from dwave_persist import _splitting",
        "from dwave_persist import reduce_bqm",
    ],
)
def test_the_check_sees_each_way_in(source):
    assert list(faults(source, ["dwave_persist", "_reduction"]))
