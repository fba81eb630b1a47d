"""An inexact search for examples that nothing fits: it narrows promising shapes by one short path at a time.

Each example is one bit, and every node carries the bits of the examples that reach it. So one walk along
a path scores it for all examples, with any atom at its end.
"""

import heapq
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.evaluate import extensions
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.search.node_sets import readability
from shapefit_core.fitting.shape import Atom, Branch, Shape, Step, some
from shapefit_core.fitting.structure import Structure

#: What a negative let in costs, against a positive lost. A light one favours shapes that can still narrow.
_NEGATIVE_WEIGHTS = (1.0, 0.3)
_LONGEST_PATH = 2
#: How many shapes that hold at the same examples are narrowed further, in one attempt after another.
_WIDTHS = (2, 8, 32)

#: For each node, the examples that reach it.
Reach = dict[int, int]
#: A place in a shape: the parts above it, each with the branch that leads on.
Place = tuple[tuple[Shape, Branch], ...]


class Candidate(NamedTuple):
    positives_lost: int
    negatives_let_in: int
    size: int
    holding: int
    build: Callable[[], Shape]


Queues = dict[tuple[int, float], list[tuple[float, int, Candidate]]]


class Refiner:
    """Keeps a queue for each size and weight, and serves them in turn, so that no size is starved."""

    def __init__(self, structure: Structure, examples: Examples, budget: Budget, counts: bool) -> None:
        self._structure, self._budget, self._counts = structure, budget, counts
        self._start = {node: 1 << bit for bit, node in enumerate(examples.positives + examples.negatives)}
        self._positives = len(examples.positives)
        self._arrivals = count()

    def candidates(self, is_promising: Callable[[Candidate], bool]) -> Iterator[list[Candidate]]:
        """The promising refinements of one shape after another. Each holds at some positive."""
        for width in _WIDTHS:
            top = self._candidate((1 << len(self._start)) - 1, 0, Shape)
            queues: Queues = {(0, _NEGATIVE_WEIGHTS[0]): [(0, 0, top)]}
            times_queued: Counter[int] = Counter()
            expanded: set[Shape] = set()
            while waiting := sorted(key for key, queue in queues.items() if queue):
                for key in waiting:
                    *_, parent = heapq.heappop(queues[key])
                    self._budget.spend(5)
                    if is_promising(parent) and (shape := parent.build()) not in expanded:
                        expanded.add(shape)
                        found = list(filter(is_promising, self._refinements(shape)))
                        yield found
                        self._enqueue(queues, _unless_alike(found, times_queued, width))

    def _enqueue(self, queues: Queues, candidates: Iterable[Candidate]) -> None:
        for candidate in candidates:
            for weight in _NEGATIVE_WEIGHTS:
                cost = candidate.positives_lost + weight * candidate.negatives_let_in
                entry = (cost, next(self._arrivals), candidate)
                heapq.heappush(queues.setdefault((candidate.size, weight), []), entry)

    def _refinements(self, shape: Shape) -> Iterator[Candidate]:
        for place, part, reach in self._places(shape):
            for holding, size, addition in self._additions(reach):
                if holding & ((1 << self._positives) - 1):
                    yield self._candidate(
                        holding, shape.size + size, partial(_grafted, place, part, addition)
                    )

    def _candidate(self, holding: int, size: int, build: Callable[[], Shape]) -> Candidate:
        let_in = (holding >> self._positives).bit_count()
        return Candidate(self._positives - (holding.bit_count() - let_in), let_in, size, holding, build)

    def _places(self, shape: Shape) -> Iterator[tuple[Place, Shape, Reach]]:
        """Each place, with the nodes that stand there in some whole match of `shape`."""
        holding = extensions(self._structure, shape, self._start, self._budget)
        stack: list[tuple[Place, Shape, Reach]] = [((), shape, self._start)]
        while stack:
            place, part, reach = stack.pop()
            reach = {node: bits for node, bits in reach.items() if node in holding[part]}
            yield place, part, reach
            for branch in part.branches:
                if branch.at_least == 1:
                    stack.append(((*place, (part, branch)), branch.shape, self._walk(branch.step, reach)))

    def _additions(self, start: Reach) -> Iterator[tuple[int, int, Callable[[], Shape]]]:
        paths: list[tuple[tuple[Step, ...], Reach]] = [((), start)]
        for path, reach in paths:
            for atoms, holding in self._by_atom(reach).items():
                yield holding, len(path), partial(_along, path, Shape(atoms))
            for step in self._steps_from(reach) if len(path) < _LONGEST_PATH else ():
                paths.append(((*path, step), self._walk(step, reach)))
                if self._counts and not step.star:
                    for (atoms, at_least), holding in self._by_count(step, reach).items():
                        yield (
                            holding,
                            len(path) + 1,
                            partial(_along, path, some(step, Shape(atoms), at_least)),
                        )

    def _steps_from(self, reach: Reach) -> list[Step]:
        self._budget.spend(1 + len(reach) // 2)
        plain = self._structure.steps_from(reach)
        return sorted(plain | self._structure.steps & {step.starred for step in plain}, key=readability)

    def _walk(self, step: Step, reach: Reach) -> Reach:
        successors = self._structure.successors[step]
        reached = dict(reach) if step.star else {}
        while reach:
            changed = {}
            for node, bits in reach.items():
                for end in successors[node]:
                    if bits & ~(before := reached.get(end, 0)):
                        reached[end] = changed[end] = before | bits
            self._budget.spend(1 + (len(reach) + len(changed)) // 2)
            reach = changed if step.star else {}
        return reached

    def _by_atom(self, reach: Reach) -> dict[tuple[Atom, ...], int]:
        """The examples that reach each atom, and under `()` those that reach anything."""
        labels = self._structure.atoms_at(reach)
        by_label: dict[frozenset[Atom], int] = {}
        for node, bits in reach.items():
            by_label[labels[node]] = by_label.get(labels[node], 0) | bits
        by_atom: dict[tuple[Atom, ...], int] = {}
        for label, bits in by_label.items():
            for atoms in [(), *zip(label)]:
                by_atom[atoms] = by_atom.get(atoms, 0) | bits
        self._budget.spend(len(reach) // 4 + 2 * len(by_label) + 8 * len(by_atom))
        return dict(sorted(by_atom.items()))

    def _by_count(self, step: Step, reach: Reach) -> dict[tuple[tuple[Atom, ...], int], int]:
        by_count: dict[tuple[tuple[Atom, ...], int], int] = {}
        for node, bits in reach.items():
            ends = self._structure.successors[step][node]
            labels = self._structure.atoms_at(ends)
            self._budget.spend(2 + 2 * len(ends))
            for atoms, found in Counter(key for end in ends for key in [(), *zip(labels[end])]).items():
                for at_least in range(2, found + 1):
                    by_count[atoms, at_least] = by_count.get((atoms, at_least), 0) | bits
        return dict(sorted(by_count.items()))


def _unless_alike(found: list[Candidate], times_queued: Counter[int], width: int) -> Iterator[Candidate]:
    for candidate in sorted(found, key=lambda candidate: candidate.size):
        times_queued[candidate.holding] += 1
        if candidate.negatives_let_in and times_queued[candidate.holding] <= width:
            yield candidate


def _along(path: tuple[Step, ...], shape: Shape) -> Shape:
    for step in reversed(path):
        shape = some(step, shape)
    return shape


def _grafted(place: Place, part: Shape, addition: Callable[[], Shape]) -> Shape:
    shape = part & addition()
    for above, branch in reversed(place):
        others = [other for other in above.branches if other != branch]
        shape = Shape(above.atoms, [*others, Branch(branch.step, shape)])
    return shape
