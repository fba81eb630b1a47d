"""The smallest fitting, searched from the goal by deepening on size.

A state asks for a shape that holds at some node of each *group* and at no node of `avoid`.
"""

from __future__ import annotations

from collections.abc import Hashable

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.calls import Call, stepwise
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.search.conjuncts import Conjuncts, Option
from shapefit_core.fitting.search.node_sets import Groups, Nodes, NodeSets
from shapefit_core.fitting.search.sample import Sample
from shapefit_core.fitting.search.table import Table
from shapefit_core.fitting.shape import Shape, Step, some
from shapefit_core.fitting.structure import Structure

#: Each size multiplies the work so far, which a table can save. No more than this factor is counted on.
_MOST_GROWTH = 10
#: A smaller search stays near the examples, so it gets a table only by taking long.
_LEAST_SIZE_TO_PLAN_FOR = 4
#: Where no move leads anywhere, sizes cost next to nothing, and hundreds would fill one turn.
_WORK_PER_SIZE = 80


class _Path(dict[Hashable, "_Path"]):
    """The moves that lead to a state. More examples change the state, but never revive a dead path."""

    #: No way to go on from here takes this many steps or fewer.
    too_few = -1

    def __missing__(self, move: Hashable) -> _Path:
        path = self[move] = _Path()
        return path


class Search:
    """Does its work a little at a time, in `advance`. How it is paused has no effect on its result."""

    def __init__(self, structure: Structure, examples: Examples, budget: Budget, counts: bool) -> None:
        #: No fitting has fewer steps.
        self.lower_bound = 0
        #: A fitting of `lower_bound` steps, once it is found. It may have needless atoms.
        self.fitting: Shape | None = None
        #: If the search ends with no fitting, these of the examples clash.
        self.clash: Examples | None = None
        self.has_ended = False
        self._examples = examples
        self._counts = counts
        self._sets = NodeSets(structure, budget)
        self._table = Table(self._sets, examples, counts)
        self._conjuncts = Conjuncts(self._sets, self._table, counts)
        self._work_at_next_growth = 0
        #: The work that the smaller sizes took, and by what factor the last of them added to it.
        self._work_before, self._growth = 0, 2.0
        self._pauses = stepwise(self._deepen())

    def advance(self, work: float, up_to: float) -> None:
        """Go on until `work` is spent, the search ends, or no fitting has `up_to` steps or fewer."""
        budget = self._sets.budget
        turn_ends = budget.spent + work
        while not self.has_ended and budget.spent < turn_ends and self.lower_bound <= up_to:
            self.has_ended = next(self._pauses, True) is True

    def _deepen(self) -> Call[None]:
        root, sample = _Path(), Sample(self._sets.structure, self._examples, self._sets.budget)
        while True:
            groups = [frozenset([positive]) for positive in sample.examples.positives]
            shape = yield self._shape(groups, frozenset(sample.examples.negatives), self.lower_bound, root)
            if shape is None:
                if self._table.is_complete:
                    self.clash = sample.examples
                    return
                self._next_size()
            elif not sample.grow_against(shape):
                self.fitting = shape
                return

    def _next_size(self) -> None:
        self._sets.budget.spend(_WORK_PER_SIZE)
        self.lower_bound += 1
        if self.lower_bound >= _LEAST_SIZE_TO_PLAN_FOR and not self._table.covers(0):
            self._growth = min(self._sets.work / (self._work_before + 1), _MOST_GROWTH)
        self._work_before = self._work_at_next_growth = self._sets.work

    def _grow_table(self) -> Call[None]:
        work = self._sets.work
        self._work_at_next_growth = work * 5 // 4
        # Once there is a table, the work of the smaller sizes says little about that to come.
        telling = work - self._work_before if self._table.covers(0) else work
        return self._table.grow(work + int(2 * (self._growth - 1) * telling), work // 4, self.lower_bound)

    def _shape(self, groups: Groups, avoid: Nodes, steps: int, path: _Path) -> Call[Shape | None]:
        """A shape of at most `steps` steps for this state: atoms, and then branches."""
        sets, state = self._sets, (frozenset(groups), avoid)
        sets.spend(100)
        if sets.work >= self._work_at_next_growth:
            yield self._grow_table()
        if self._table.covers(steps):
            return self._table.first(groups, avoid, steps)
        if sets.too_few.get(state, -1) >= steps:
            return None
        if (enough := sets.separating_atoms(groups, avoid)) is not None:
            return Shape(enough)
        choices = [(atoms, sets.having(atoms, avoid)) for atoms in sets.atom_choices(groups) if steps]
        for index, (atoms, still_avoid) in enumerate(choices):
            # Atoms that rule out no more than some of them do can only narrow the groups.
            if not any(fewer < atoms and same == still_avoid for fewer, same in choices[:index]):
                narrowed = [sets.having(atoms, group) for group in groups]
                rest: Shape | None = yield self._branches(narrowed, still_avoid, steps, 1, path[atoms])
                if rest is not None:
                    return rest & Shape(atoms)
        sets.too_few[state] = steps
        return None

    def _branches(
        self, groups: Groups, avoid: Nodes, steps: int, least: int, path: _Path
    ) -> Call[Shape | None]:
        """A conjunction of branches for this state, each of at least `least` steps."""
        if path.too_few >= steps:
            return None
        if self._table.covers_branches(steps):
            return self._table.first(groups, avoid, steps)
        if steps == 1 and not self._counts:
            return self._last_step(groups, avoid)
        useful_steps = self._sets.useful_steps(groups)
        for step in useful_steps:
            if path[step].too_few < steps:
                state = self._after(step, groups, avoid)
                below = (yield self._shape(*state, steps - 1, path[step])) if state else None
                if below is not None:
                    return some(step, below)
                path[step].too_few = steps
        # The smallest branch has at most half the steps. A count cannot be stepped into, so it is listed too.
        sizes = [*range(least, steps // 2 + 1), *([steps] if self._counts else [])]
        for size in sizes if useful_steps else ():
            options: list[Option] = yield self._conjuncts.branches(groups, avoid, size)
            for first, holding in options:
                if holding.isdisjoint(avoid):
                    return first
                if size < steps:
                    self._sets.spend(len(holding))
                    narrowed = [group & holding for group in groups]
                    rest: Shape | None = yield self._branches(
                        narrowed, avoid & holding, steps - size, size, path[first]
                    )
                    if rest is not None:
                        return first & rest
        path.too_few = steps
        return None

    def _last_step(self, groups: Groups, avoid: Nodes) -> Shape | None:
        """Most states have one step left, and for those only the atoms at its end matter."""
        for step in self._sets.useful_steps(groups):
            if (atoms := self._sets.separating_atoms_after(step, groups, avoid)) is not None:
                return some(step, Shape(atoms))
        return None

    def _after(self, step: Step, groups: Groups, avoid: Nodes) -> tuple[Groups, Nodes] | None:
        """The state that `step` leads to, unless it is hopeless or no easier than this one."""
        next_avoid = self._sets.image(step, avoid)
        self._sets.spend(sum(map(len, groups)))
        next_groups = []
        for group in groups:
            next_groups.append(self._sets.image(step, group) - next_avoid)
            if not next_groups[-1]:
                return None
        if step.star and all(map(frozenset.issubset, next_groups, groups)):
            return None
        return next_groups, next_avoid
