"""How long work may go on: a deadline, a memory limit and a cancel flag, polled as it proceeds."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal

Cause = Literal[
    "time", "memory", "cancelled", "reads", "everything", "partial", "slow", "busy", "unnamed", "changed"
]

#: Why work on a store stops, each as the start of a sentence.
STORE_STOPS: dict[str, str] = {
    "reads": "The limit on what is read from the store was reached",
    "everything": "The work needed every node of the store, and stopped",
    "partial": "The store failed or gave only part of a reply",
    "slow": "Time ran out while waiting for the store",
    "busy": "The store asked for a longer pause than there was time for",
    "unnamed": "An invalid IRI, a rewritten literal or deeply nested blank nodes could not be read",
    "changed": "The store's data changed",
}

#: After these, other parts of a store can still be read, or what has been read will do.
GAPS: tuple[Cause, ...] = ("reads", "partial", "unnamed")
#: After these, a command changes no file.
STALLS: tuple[Cause, ...] = ("slow", "busy")

DEFAULT_MEMORY_BYTES = 1 << 30

_WORK_BETWEEN_POLLS = 200
_SECONDS_BEFORE_MEMORY_POLLS = 0.5
_SECONDS_BETWEEN_MEMORY_POLLS = 0.2


class OutOfBudgetError(Exception):
    """The work must stop. Whoever holds a best result so far catches this and reports it."""

    def __init__(self, cause: Cause) -> None:
        super().__init__(cause)
        self.cause = cause


class _TurnOverError(Exception):
    """Ends a `Budget.turn`. It is no `OutOfBudgetError`, so nothing inside the turn catches it."""


class Budget:
    """Every loop that can run long calls `spend`; one unit is about a microsecond of work.

    `cancelled` is polled a few thousand times a second. It may block, which is how the language
    server pauses a search while it answers a request. `memory_bytes` limits the growth of the process.
    """

    def __init__(
        self,
        seconds: float = math.inf,
        cancelled: Callable[[], bool] = lambda: False,
        memory_bytes: int = DEFAULT_MEMORY_BYTES,
    ) -> None:
        now = time.monotonic()
        self.spent = 0
        self._deadline = now + seconds
        self._cancelled = cancelled
        self._memory_bytes = memory_bytes
        self._memory_at_start: int | None = None
        self._next_memory_poll = now + _SECONDS_BEFORE_MEMORY_POLLS
        self._next_poll: float = 0
        self._turn_ends = math.inf

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    def spend(self, work: int = 1) -> None:
        self.spent += work
        if self.spent >= self._next_poll:
            self.check()
            if self.spent >= self._turn_ends:
                raise _TurnOverError
            self._next_poll = min(self.spent + _WORK_BETWEEN_POLLS, self._turn_ends)

    def check(self) -> None:
        """Raise `OutOfBudgetError` if the work must stop now."""
        if self._cancelled():
            raise OutOfBudgetError("cancelled")
        now = time.monotonic()
        if now >= self._deadline:
            raise OutOfBudgetError("time")
        if now >= self._next_memory_poll:
            self._next_memory_poll = now + _SECONDS_BETWEEN_MEMORY_POLLS
            self._check_memory()

    @contextmanager
    def turn(self, work: float) -> Iterator[None]:
        """Leave the block quietly once it has spent `work`, so that methods can take turns.

        Turns are counted in work and not in seconds, so their outcome is the same on every run.
        """
        outer_ends = self._turn_ends
        self._turn_ends = min(outer_ends, self.spent + work)
        self._next_poll = min(self._next_poll, self._turn_ends)
        try:
            yield
        except _TurnOverError:
            if self.spent >= outer_ends:
                raise
        finally:
            self._turn_ends = outer_ends

    @contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        """Bring the deadline forward inside the block, to keep time for what follows it."""
        outer_deadline = self._deadline
        self._deadline = min(outer_deadline, time.monotonic() + seconds)
        try:
            yield
        finally:
            self._deadline = outer_deadline

    def _check_memory(self) -> None:
        import psutil  # Short runs never get here, and start sooner without it.

        in_use = psutil.Process().memory_info().rss
        if self._memory_at_start is None:
            self._memory_at_start = in_use
        if in_use - self._memory_at_start > self._memory_bytes:
            raise OutOfBudgetError("memory")
