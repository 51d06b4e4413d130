"""The numbers from 0 by which solvers outside dimod know the variables that remain."""

from collections.abc import Hashable

import dimod

__all__ = ["PREFIXES", "numbered_labels"]

#: What may stand before a number. A name in an LP file must start with a letter.
PREFIXES = ("", "x")


def numbered_labels(bqm: dimod.BinaryQuadraticModel) -> list[Hashable]:
    """The label of variable 0, of variable 1, and so on: the model's own order.

    Labels that are themselves those numbers in another order keep their number, as nobody could tell
    whether a column "3" of a sample meant the label or the number.
    """
    labels = list(bqm.variables)
    by_name = {str(label): label for label in labels}
    for prefix in PREFIXES:
        if all(f"{prefix}{i}" in by_name for i in range(len(labels))):
            return [by_name[f"{prefix}{i}"] for i in range(len(labels))]
    return labels
