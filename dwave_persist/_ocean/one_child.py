"""What the composites that hand one model to one child have in common."""

from typing import Any

import dimod

__all__ = ["OneChildComposite"]


class OneChildComposite(dimod.ComposedSampler):
    """A composite over one sampler, which ``close()`` and ``with`` reach."""

    def __init__(self, child: dimod.Sampler) -> None:
        if isinstance(child, type) or not (hasattr(child, "sample") and hasattr(child, "parameters")):
            raise TypeError(f"child must be a dimod sampler instance, not {child!r}")
        self._children = [child]

    @property
    def children(self) -> list[dimod.Sampler]:
        """The child, in a list."""
        return self._children

    @property
    def properties(self) -> dict[str, Any]:
        """The child's properties, under ``"child_properties"``."""
        return {"child_properties": dict(self.child.properties)}
