"""Finish a child's result when it is first read, not before."""

from collections.abc import Callable

import dimod

__all__ = ["when_resolved"]


def when_resolved(
    result: dimod.SampleSet,
    finish: Callable[[dimod.SampleSet], dimod.SampleSet],
    recover: Callable[[Exception], dimod.SampleSet],
) -> dimod.SampleSet:
    """Return a sample set with the ``done()`` and ``wait_id()`` of ``result``, that resolves to its finish.

    A QPU's refusals arrive only then. ``recover`` gets the error, and returns another answer or raises. What
    it raises is raised on every later access too, where many of Ocean's composites give ``StopIteration``.
    """
    failures: list[Exception] = []

    def hook(pending: dimod.SampleSet) -> dimod.SampleSet:
        if failures:
            raise failures[0]
        try:
            pending.resolve()
        except Exception as error:
            try:
                answer = recover(error)
                answer.resolve()
            except Exception as failure:
                failures.append(failure)
                raise
            return answer
        return finish(pending)

    return dimod.SampleSet.from_future(result, hook)
