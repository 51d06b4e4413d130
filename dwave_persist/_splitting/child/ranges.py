"""Fits the biases of an embedded piece to what a QPU can program."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import dimod

from dwave_persist import _ocean as stack
from dwave_persist._splitting.child.chip import Chip

__all__ = ["gather_fields_at_ancillas", "range_used"]


def range_used(physical: dimod.BinaryQuadraticModel, child: dimod.Sampler, chip: Chip) -> float:
    """What the QPU's ``auto_scale`` would divide this Ising model by, were it alone on the chip."""
    *composites, qpu = stack.layers(child)
    properties = qpu.properties
    may_flip = any(stack.is_a(layer, "SpinReversalTransformComposite") for layer in composites)
    has_ancillas = any(stack.is_a(layer, "LinearAncillaComposite") for layer in composites)
    couplings = [(p, q, abs(bias) if may_flip else bias) for p, q, bias in physical.iter_quadratic()]

    def share(values: Iterable[float], *names: str) -> float:
        low, high = next((properties[name] for name in names if name in properties), (-1, 1))
        if may_flip:
            low, high = max(low, -high), min(high, -low)
        return max((value / (high if value > 0 else low) for value in values), default=0.0)

    shares = [
        share(physical.linear.values(), "j_range" if has_ancillas else "h_range"),
        share((bias for *_, bias in couplings), "extended_j_range", "j_range"),
    ]
    if "per_qubit_coupling_range" in properties:
        shares.append(share(_sums(couplings, None), "per_qubit_coupling_range"))
    if "per_group_coupling_range" in properties:
        shares.append(share(_sums(couplings, chip.coupling_groups), "per_group_coupling_range"))
    return float(max(shares))


def _sums(couplings: list[tuple[Any, Any, float]], groups: Mapping[tuple, int] | None) -> Iterable[float]:
    """The total coupling at each qubit, or in each group."""
    sums: defaultdict[Hashable, float] = defaultdict(float)
    for p, q, bias in couplings:
        for pair in (p, q), (q, p):
            sums[pair[1] if groups is None else groups.get(pair, pair)] += bias
    return sums.values()


def gather_fields_at_ancillas(
    physical: dimod.BinaryQuadraticModel, chains: Iterable[Sequence[Hashable]], chip: Chip
) -> None:
    """Moves each chain's field to its qubits beside an unused one, which ``LinearAncillaComposite`` needs."""
    used = set(physical.variables)
    for chain in chains:
        if not (field := sum(map(physical.get_linear, chain))):
            continue
        if not (exposed := [q for q in chain if not used.issuperset(chip.graph[q])]):
            raise ValueError("cannot embed the piece so that each chain has an ancilla beside it")
        for q in chain:
            physical.set_linear(q, field / len(exposed) if q in exposed else 0.0)
