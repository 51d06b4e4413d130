"""Fits the biases of an embedded piece to what a QPU can program."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any

import dimod

from dwave_persist import _ocean as stack
from dwave_persist._splitting.child.chip import Chip

__all__ = ["range_used", "with_fields_at_ancillas"]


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


def with_fields_at_ancillas(
    physical: dimod.BinaryQuadraticModel, chains: Collection[Sequence[Hashable]], chip: Chip
) -> dimod.BinaryQuadraticModel:
    """Moves each chain's field to those of its qubits for which ``LinearAncillaComposite`` finds an ancilla.

    It serves the qubits in order, each with any unused neighbour, and fails if it has to share one. A qubit
    is safe if it has more unused neighbours than there are earlier qubits which could take one.
    """
    used = set(physical.variables)
    spare = {q: set(chip.graph[q]) - used for q in used}
    fields = {chain: field for chain in map(tuple, chains) if (field := sum(map(physical.get_linear, chain)))}
    roomiest_first = [sorted(chain, key=lambda q: -len(spare[q])) for chain in fields]
    served: dict[Hashable, None] = {}

    def serve_one(candidates: list[Hashable]) -> bool:
        while candidates:
            q = candidates.pop(0)
            if sum(not spare[q].isdisjoint(spare[earlier]) for earlier in served) < len(spare[q]):
                served[q] = None
                return True
        return False

    roomiest_first.sort(key=lambda chain: len(spare[chain[0]]))  # the most cramped chain chooses first
    if not all(map(serve_one, roomiest_first)):
        raise ValueError("cannot embed the piece so that each chain has an ancilla beside it")
    while roomiest_first := list(filter(serve_one, roomiest_first)):
        pass

    moved = dimod.BinaryQuadraticModel(dimod.SPIN)
    moved.add_linear_from((q, 0.0) for q in [*served, *physical.variables])
    moved.add_quadratic_from(physical.iter_quadratic())
    for chain, field in fields.items():
        carriers = [q for q in chain if q in served]
        moved.add_linear_from((q, field / len(carriers)) for q in carriers)
    return moved
