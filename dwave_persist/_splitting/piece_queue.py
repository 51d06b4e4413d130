"""Pieces on their way to the child. They wait until a submission is full, whichever search they are from."""

from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING

import dimod
import numpy as np

from dwave_persist._ocean import add_notes, found_no_embedding
from dwave_persist._splitting.child import Submission

if TYPE_CHECKING:
    from dwave_persist._splitting.run import Run

__all__ = ["PieceQueue", "Receiver"]

#: Gets a piece's best states, as rows of booleans in the order of its variables; there may be no row. Gets
#: None if the piece was not answered: the run has stopped, or ``max_size`` is now below the piece's size.
Receiver = Callable[[np.ndarray | None], None]

_MAX_IDLE_STEPS = 64


class PieceQueue:
    """Gathers the next submission of a run. A child that takes one piece at a time is called at once."""

    def __init__(self, run: "Run") -> None:
        self._run = run
        self._submission: Submission | None = None
        self._receivers: deque[Receiver] = deque()
        self._followers: deque[Callable[[], None]] = deque()
        self._idle_steps = 0
        self._due = 0.0

    def __bool__(self) -> bool:
        return bool(self._receivers)

    def send(self, piece: dimod.BinaryQuadraticModel, receive: Receiver) -> None:
        """``receive`` is called exactly once, perhaps before this returns. It must not send."""
        try:
            is_placed = self._place(piece)
        except BaseException:
            receive(None)
            raise
        if not is_placed:
            receive(None)
            return
        self._receivers.append(receive)
        self._idle_steps = 0
        if self._submission is not None and self._submission.is_full():
            self.flush()

    def _place(self, piece: dimod.BinaryQuadraticModel) -> bool:
        """Puts the piece in this submission or the next. False if it has become too large."""
        run, settings = self._run, self._run.settings
        run.check_child_call()
        adapter = run.adapter()
        request = adapter.request_for(piece, settings.keywords)
        if self._submission is not None and self._submission.add(request):
            return True
        self.flush()
        settings.max_size = min(settings.max_size, adapter.max_size(request.parameters))  # after a failover
        if request.size > settings.max_size:
            return False
        self._submission = adapter.route.new_submission(request, settings.max_size, run.check)
        self._due = run.elapsed() + run.seconds_left() / 2
        return True

    def after_answers(self, follow: Callable[[], None]) -> None:
        """Calls ``follow`` once every piece sent so far has been received."""
        if self:
            self._followers.append(follow)
        else:
            follow()

    def note_step(self) -> None:
        """Sends what there is if no more pieces seem to come, or if they might miss the time limit."""
        self._idle_steps += 1
        if self and (self._idle_steps > _MAX_IDLE_STEPS or self._run.elapsed() >= self._due):
            self.flush()

    def flush(self) -> None:
        """Sends the pieces that wait, however few they are."""
        try:
            for rows in self._call_child(self._submission) if self._submission else ():
                self._receivers.popleft()(rows)
        finally:
            self.discard()

    def discard(self) -> None:
        """Gives the pieces that wait back unanswered."""
        self._submission = None
        while self._receivers:
            self._receivers.popleft()(None)
        while self._followers:
            self._followers.popleft()()

    def _call_child(self, submission: Submission) -> list[np.ndarray]:
        run, counts = self._run, self._run.tally.counts
        run.check_child_call()
        size = max(request.size for request in submission.requests)
        counts["child_calls"] += 1
        try:
            with run.waiting("child"):
                answers, info = submission.sample()
        except Exception as error:
            if size == 1 or not found_no_embedding(error):
                child = type(run.adapter().child).__name__
                sent = f"{len(submission.requests)} piece(s) of up to {size} variables"
                add_notes(error, f"CliqueSplittingComposite was giving {child} {sent}.")
                raise
            counts.update(child_calls=-1, embedding_failures=1)
            smaller = size - max(1, size // 8)  # a failed search is slow: do not creep down
            run.settings.max_size = min(run.settings.max_size, smaller)
            return []
        run.tally.add_answer(len(answers), size, info)
        return answers
