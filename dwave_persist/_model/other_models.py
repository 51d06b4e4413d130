"""Refuses what is not a binary quadratic model, and says how to make one of it."""

from collections.abc import Mapping

import dimod
import numpy as np

__all__ = ["require_bqm"]

_FROM_CQM = "bqm, invert = dimod.cqm_to_bqm(cqm), pass bqm, and read each sample with invert(sample)"
_FROM_POLYNOMIAL = (
    "convert a polynomial with dimod.make_quadratic(poly, strength, vartype), "
    "where a strength of 2 * sum(map(abs, poly.values())) keeps the minimum"
)


def require_bqm(bqm: object) -> None:
    if isinstance(bqm, dimod.BinaryQuadraticModel):
        return
    name = type(bqm).__name__
    if name == "BinaryQuadraticModel":
        name = f"{type(bqm).__module__}.{name}"
    advice = _conversion(bqm)
    raise TypeError(f"expected a dimod.BinaryQuadraticModel, not {name}" + (f"; {advice}" if advice else ""))


def _conversion(model: object) -> str | None:
    match model:
        case dimod.ConstrainedQuadraticModel():
            return f"convert it with {_FROM_CQM}"
        case dimod.DiscreteQuadraticModel():
            return (
                "convert it with cqm = dimod.ConstrainedQuadraticModel.from_discrete_quadratic_model(dqm), "
                f"then {_FROM_CQM}"
            )
        case dimod.QuadraticModel():
            return (
                "convert it with cqm = dimod.ConstrainedQuadraticModel(); cqm.set_objective(qm), "
                f"then {_FROM_CQM}"
            )
        case dimod.BinaryPolynomial():
            return _FROM_POLYNOMIAL
        case Mapping() if any(isinstance(term, tuple | frozenset) and len(term) != 2 for term in model):
            return _FROM_POLYNOMIAL
        case Mapping():
            return (
                "convert a QUBO with dimod.BinaryQuadraticModel.from_qubo(Q), "
                "or Ising biases with dimod.BinaryQuadraticModel.from_ising(h, J)"
            )
        case (dimod.BinaryQuadraticModel(), invert) if callable(invert):
            return f"cqm_to_bqm returns a pair, so write {_FROM_CQM}"
        case (Mapping(), Mapping(), *_):
            return "convert Ising biases with dimod.BinaryQuadraticModel.from_ising(*model)"
        case (Mapping(), _):
            return "convert a QUBO and its offset with dimod.BinaryQuadraticModel.from_qubo(*model)"
        case np.ndarray(ndim=2):
            return 'convert a QUBO matrix with dimod.BinaryQuadraticModel(Q, "BINARY")'
    if all(hasattr(model, name) for name in ("linear", "quadratic", "offset", "vartype")):
        return (
            "convert it with dimod.BinaryQuadraticModel(model.linear, model.quadratic, model.offset, "
            'vartype), where vartype is "SPIN" or "BINARY"'
        )
    return None
