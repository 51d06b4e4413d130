"""The usual names of an edge list's columns."""

import re

__all__ = ["WEIGHT_NAMES", "named_ends", "plain_name"]

_OF = r"(node|vertex)?(id|name)?"
_FIRST_END = re.compile(rf"(source|src|from|start|tail|origin|sender){_OF}|(node|vertex|id|v)(1|a)|u|i|row")
_SECOND_END = re.compile(
    rf"(target|dst|dest|destination|to|end|head|receiver|recipient){_OF}|(node|vertex|id|v)(2|b)|v|j|col(umn)?"
)
WEIGHT_NAMES = (
    *("weight", "weights", "edgeweight", "w", "value", "bias", "coupling", "cost", "capacity"),
    *("coefficient", "coeff", "coef", "qij", "jij"),
)


def named_ends(names: list[str]) -> tuple[int, int] | None:
    """The columns that a header calls by usual names for the two ends of an edge."""
    plain = list(map(plain_name, names))
    if len(plain) > 4 and sum(bool(re.fullmatch(r"[a-z]|(node|vertex|id|v)\d+", name)) for name in plain) > 4:
        return None  # the labels of a matrix
    first, second = (
        [i for i, name in enumerate(plain) if end.fullmatch(name)] for end in (_FIRST_END, _SECOND_END)
    )
    return (first[0], second[0]) if first and second else None


def plain_name(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())
