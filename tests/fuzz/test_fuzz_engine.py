"""The engine's fuzz target passes, and its known optimum names a rule that has been broken on purpose."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SOURCES = ["reduce.c", "replay.c", "scale.c", "width64.c", "width128.c", "support/runtime.c"]
#: For each rule: a file, a piece of it, and a faulty form that an environment variable switches on.
FAULTS = {
    "triangles": ("rules/triangles.c", "literal_of(v.node, flip_v)", "literal_of(v.node, flip_v ^ {})"),
    "elimination": ("rules/elimination.c", "w_neg(w_abs(felt))", "w_neg_if(w_abs(felt), !{})"),
    "probing": ("rules/probing.c", "w_half(gain)", "w_shifted(w_half(gain), {})"),
}

pytestmark = [
    pytest.mark.large,
    pytest.mark.skipif(not (shutil.which("gcc") and (ROOT / "csrc").exists()), reason="needs gcc and csrc/"),
]


@pytest.fixture(scope="module")
def run_models(tmp_path_factory):
    copy = shutil.copytree(ROOT / "csrc", tmp_path_factory.mktemp("fuzz") / "csrc")
    for rule, (name, sound, faulty) in FAULTS.items():
        path = copy / "engine" / name
        assert sound in path.read_text()
        path.write_text(path.read_text().replace(sound, faulty.format(f'!!getenv("BREAK_{rule}")')))
    sources = [*(copy / name for name in SOURCES), *(ROOT / "tests" / "fuzz").glob("*.c")]
    flags = ["-std=c11", "-DDP_DEBUG", "-include", "stdlib.h", f"-I{copy}"]
    subprocess.run(["gcc", *flags, *sources, "-lm", "-o", copy / "models"], check=True)
    return lambda count, **faults: subprocess.run(
        [copy / "models", str(count)], env=os.environ | faults, capture_output=True, text=True
    )


def test_random_models_pass(run_models):
    finished = run_models(200)
    assert finished.returncode == 0, finished.stderr
    assert "200 models passed" in finished.stdout


@pytest.mark.parametrize("rule", FAULTS)
def test_the_first_faulty_step_is_named(run_models, rule):
    finished = run_models(2000, **{f"BREAK_{rule}": "1"})
    assert finished.returncode != 0
    assert re.match(rf"rule {rule} (loses|rules out|changes|raises)", finished.stderr), finished.stderr
