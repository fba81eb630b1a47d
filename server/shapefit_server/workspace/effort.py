"""How much work a question is worth, and the two ways in which work is cut short."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from shapefit_core.common.budget import Budget, OutOfBudgetError


class SupersededError(Exception):
    """Nobody waits for this work any more. Nothing in the core catches it, so no part of it is kept."""


@dataclass(frozen=True)
class Effort:
    """`poll` may block, may raise `SupersededError`, and is true once the user has asked to stop."""

    seconds: float
    poll: Callable[[], bool] = lambda: False

    def at_most(self, seconds: float) -> "Effort":
        return replace(self, seconds=min(self.seconds, seconds))

    def budget(self) -> "EffortBudget":
        return EffortBudget(self.seconds, self.poll)


#: Asks only for what is known already.
NO_EFFORT = Effort(0)


class EffortBudget(Budget):
    """Remembers whether it ever stopped the work, in which case more effort might find more."""

    _has_raised = False

    @property
    def has_run_out(self) -> bool:
        return self._has_raised or not self.seconds_left

    def check(self) -> None:
        try:
            super().check()
        except OutOfBudgetError:
            self._has_raised = True
            raise
