"""Shrink QUBO and Ising models without losing the optimum, and split what is still too large."""
