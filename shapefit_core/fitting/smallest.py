"""Finds the smallest fitting, or proves that there is none, by letting several methods take turns.

The search proves a size but may never end; the decision procedure always ends but finds large shapes.
Both run on the plain forward steps as well, where fittings come far sooner and read better.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from shapefit_core.common.budget import GAPS, Budget, Cause, OutOfBudgetError
from shapefit_core.fitting.existence import Decision
from shapefit_core.fitting.outcome import Examples, Outcome
from shapefit_core.fitting.search.deepening import Search
from shapefit_core.fitting.shape import Shape
from shapefit_core.fitting.simplify import without_needless_parts
from shapefit_core.fitting.structure import Structure
from shapefit_core.fitting.ties import ever_plainer

_FIRST_TURN = 3000
#: The plain lane gets eight times the work of the full one, until it is this far ahead.
_HEAD_START = 200_000
#: Most problems have a fitting, so deciding gets a small share until turns grow to about this length.
_LONG_TURN = 50_000
_WORK_BEFORE_STARS = 100_000


def smallest_fitting(
    structure: Structure,
    examples: Examples,
    budget: Budget,
    on_improved: Callable[[Shape], None] | None = None,
    counts: bool = False,
) -> Outcome:
    """Out of budget, the outcome holds the best fitting and the lower bound so far.

    Which of the smallest fittings comes out depends on the problem alone, and not on timing.
    """
    return _raced(structure, examples, budget, on_improved, counts, until_first=False)


def any_fitting(structure: Structure, examples: Examples, budget: Budget, counts: bool = False) -> Outcome:
    return _raced(structure, examples, budget, None, counts, until_first=True)


def _raced(
    structure: Structure,
    examples: Examples,
    budget: Budget,
    on_improved: Callable[[Shape], None] | None,
    counts: bool,
    until_first: bool,
) -> Outcome:
    """Where reading is dear, stars come last, since one can reach the whole graph."""
    if not (structure.is_open and structure.has_stars):
        return _Race(structure, examples, budget, on_improved, counts).run(until_first)
    starless = _Race(structure.narrowed(stars=False, inverses=True), examples, budget, on_improved, counts)
    first = starless.run(until_first, _WORK_BEFORE_STARS)
    if first.stopped_by not in (None, *GAPS):
        return replace(first, lower_bound=0)
    outcome = _Race(structure, examples, budget, on_improved, counts, first.shape).run(until_first)
    if outcome.stopped_by in GAPS and not (first.stopped_by or outcome.is_smallest):
        shapes = filter(None, [starless.run(until_first).shape, outcome.shape])
        if best := min(shapes, key=lambda shape: shape.size, default=None):
            return replace(outcome, verdict="exists", shape=best)
    return outcome


class _Lane:
    """The two methods, over one set of steps."""

    def __init__(self, structure: Structure, examples: Examples, budget: Budget, counts: bool) -> None:
        self.search = Search(structure, examples, budget, counts)
        self.decision = cache(lambda: Decision(structure, examples, budget))
        #: The work that the decision is owed, which is never paid once it has come to an end.
        self.credit: float = -_FIRST_TURN / 4
        self.clash: Examples | None = None
        self.spent = 0
        #: It has come to a part of a store that cannot be read.
        self.is_stuck = False

    def may_find(self, steps: float) -> bool:
        has_ended = self.search.has_ended or self.is_stuck
        return not has_ended and self.clash is None and self.search.lower_bound <= steps


class _Race:
    def __init__(
        self,
        structure: Structure,
        examples: Examples,
        budget: Budget,
        on_improved: Callable[[Shape], None] | None,
        counts: bool,
        to_beat: Shape | None = None,
    ) -> None:
        self._structure, self._examples, self._budget = structure, examples, budget
        self._on_improved, self._counts = on_improved, counts
        self._best = self._to_beat = to_beat
        self._plain = self._full = _Lane(structure, examples, budget, counts)
        if (structure.has_stars or structure.has_inverses) and not to_beat:
            self._plain = _Lane(structure.narrowed(stars=False, inverses=False), examples, budget, counts)

    def run(self, until_first: bool, work: float = math.inf) -> Outcome:
        """After about so much `work` it pauses, and can be run on."""
        stopped_by: Cause | None = None
        pause_at = self._budget.spent + work
        try:
            while not (until_first and self._best) and (turn := self._next_turn()):
                if self._budget.spent >= pause_at:
                    return Outcome("exists" if self._best else "unknown", self._best)
                if gap := _gap_in(partial(self._take_turn, *turn)):
                    turn[0].is_stuck, stopped_by = True, gap
            if self._best and not until_first and self._best is not self._to_beat and not stopped_by:
                for shape in ever_plainer(
                    self._structure, self._best, self._examples, self._budget, self._counts
                ):
                    self._announce(shape)
        except OutOfBudgetError as stop:
            stopped_by = stop.cause
        if self._full.clash is not None:
            return Outcome("none", clash=self._full.clash)
        lower_bound = self._full.search.lower_bound
        return Outcome("exists" if self._best else "unknown", self._best, lower_bound, None, stopped_by)

    def _next_turn(self) -> tuple[_Lane, float] | None:
        """The lane to go next, and the largest size that still matters in it."""
        plain, full = self._plain, self._full
        if full.clash is not None:
            return None
        # The plain search wins ties, so it must finish the best size. The full one need only beat it.
        plain_up_to = self._best_size - (self._best is self._to_beat)
        full_up_to = min(plain_up_to, plain.search.lower_bound - 1 if plain.search.fitting else math.inf)
        is_ahead = plain.spent > min(8 * max(full.spent, _FIRST_TURN), full.spent + _HEAD_START)
        if full.may_find(full_up_to) and (is_ahead or not plain.may_find(plain_up_to)):
            return full, full_up_to
        return (plain, plain_up_to) if plain.may_find(plain_up_to) else None

    def _take_turn(self, lane: _Lane, up_to: float) -> None:
        spent_before, work = self._budget.spent, _FIRST_TURN + lane.spent // 3
        lane.search.advance(work, up_to)
        if lane.search.fitting is not None:
            self._improve(lane.search.fitting, is_smallest=True)
        elif lane.search.has_ended:
            lane.clash = lane.search.clash
        elif self._best is None:
            share = work * work // (work + _LONG_TURN)
            # Deciding reads every edge of a node, and the search may well get by with fewer.
            if _gap_in(partial(self._decide, lane, share)):
                lane.credit = -math.inf
        lane.spent += self._budget.spent - spent_before

    def _decide(self, lane: _Lane, work: int) -> None:
        lane.credit += work
        while lane.credit > 0:
            spent_before = self._budget.spent
            outcome = lane.decision().take_turn()
            lane.credit -= self._budget.spent - spent_before if outcome.verdict == "unknown" else math.inf
            if outcome.shape is not None:
                # Its shape may be vast, and the search must not wait long for it to be simplified.
                with self._budget.turn(_LONG_TURN + 10 * work):
                    self._improve(outcome.shape, is_smallest=False)
            elif not self._counts:
                lane.clash = outcome.clash

    @property
    def _best_size(self) -> float:
        return self._best.size if self._best else math.inf

    def _improve(self, fitting: Shape, is_smallest: bool) -> None:
        """`fitting` stands at once, in case there is no time to simplify it."""
        if fitting.size <= self._best_size:
            self._best = fitting
            self._announce(
                without_needless_parts(self._structure, fitting, self._examples, self._budget, is_smallest)
            )

    def _announce(self, best: Shape) -> None:
        self._best = best
        if self._on_improved:
            self._on_improved(best)


def _gap_in(work: Callable[[], None]) -> Cause | None:
    try:
        work()
    except OutOfBudgetError as stop:
        if stop.cause not in GAPS:
            raise
        return stop.cause
    return None
