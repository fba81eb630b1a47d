"""The node on which the fittings disagree most, so that either answer rules out about half of them.

There are too many fittings to ask them all. A committee stands in for them: each member is a random
conjunction of short paths that all positives have, drawn until no negative is left.
"""

import random
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo
from shapefit_core.fitting.evaluate import holds_at
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.product.unravel import Unravelling
from shapefit_core.fitting.shape import Atom, Shape, Step
from shapefit_core.fitting.structure import Structure

Nodes = frozenset[int]

_MEMBERS = 48
_WORK_ON_PATHS = 150_000
_LONGEST_PATH = 4
#: These many positives steer the search for paths, and each path is then checked on all.
_GUIDES = 6
_MOST_ATOMS = 32


def most_disputed(
    structure: Structure, examples: Examples, fitting: Shape, candidates: Sequence[int], budget: Budget
) -> int | None:
    """One of `candidates`, at which some fitting holds and another does not. The first wins a tie."""
    everyone = frozenset([*candidates, *examples.nodes])
    holding = frozenset(holds_at(structure, fitting, everyone, budget))
    sizes = {holding: fitting.size}
    with budget.turn(_WORK_ON_PATHS):
        for extension, size in _Paths(structure, examples.positives, everyone, budget).shared():
            sizes[extension] = min(size, sizes.get(extension, size))

    votes: Counter[int] = Counter(holding)
    for member in _committee(sizes, frozenset(examples.negatives), everyone, budget):
        votes.update(member)
    disputed = [node for node in candidates if 0 < votes[node] <= _MEMBERS]
    if disputed:
        # Nodes of the kind that all examples are matter most to the user, so their votes count more.
        atoms = structure.atoms_at(examples.nodes)
        kind = _sample(frozenset.intersection(*(atoms[node] for node in examples.nodes)), structure)
        of_kind = structure.having(kind, disputed)
        return max(
            disputed,
            key=lambda node: min(votes[node], _MEMBERS + 1 - votes[node]) * (3 if node in of_kind else 1),
        )
    return _first_atypical(structure, examples, [node for node in candidates if node in holding], budget)


def _sample(atoms: Iterable[Atom], structure: Structure) -> list[Atom]:
    """By name. All of them, unless labels may be very long."""
    ordered = sorted(atoms)
    return ordered[:: 1 + len(ordered) // _MOST_ATOMS] if structure.sieve else ordered


def _committee(
    sizes: Mapping[Nodes, int], negatives: Nodes, everyone: Nodes, budget: Budget
) -> Iterator[Nodes]:
    """Where each member holds. A path is drawn the less often, the longer it is."""
    draw, of_size = random.Random(0).choices, Counter(sizes.values())
    parts = list(sizes)
    weights = [0.5 ** min(size, 10) / of_size[size] for size in sizes.values()]
    admitted = [part & negatives for part in parts]
    for index in range(_MEMBERS):
        # Every other member says more than the negatives call for, as the user's shape may well do.
        member = draw(parts, weights)[0] if index % 2 else everyone
        while left := member & negatives:
            budget.spend(len(parts) * (1 + len(left) // 16) + len(member) // 16)
            merits = [
                weight * len(left - nodes) ** 2 for weight, nodes in zip(weights, admitted, strict=True)
            ]
            member &= draw(parts, merits)[0]
        budget.spend(1 + len(member) // 16)
        yield member


def _first_atypical(structure: Structure, examples: Examples, nodes: list[int], budget: Budget) -> int | None:
    """The first of `nodes` that lacks something that the positives share, the shallower the better."""
    unravelling = Unravelling(structure, examples.positives, budget)
    with budget.turn(2 * _WORK_ON_PATHS):
        for depth in range(_LONGEST_PATH + 1) if nodes else ():
            typical = holds_at(structure, unravelling.to_depth(depth), nodes, budget)
            if len(typical) < len(nodes):
                return next(node for node in nodes if node not in typical)
    return None


class _Paths:
    def __init__(
        self, structure: Structure, positives: Sequence[int], everyone: Nodes, budget: Budget
    ) -> None:
        self._structure, self._positives, self._everyone = structure, positives, everyone
        self._budget = budget
        # Many paths pass through the same sets.
        self._image = Memo[tuple[Step, Nodes], Nodes](lambda move: frozenset(structure.image(*move, budget)))
        self._by_atom = Memo(self._group_by_atom)

    def shared(self) -> Iterator[tuple[Nodes, int]]:
        """Where each path that the positives share holds, and its length; the shortest first."""
        guides = [frozenset([node]) for node in self._positives[:_GUIDES]]
        paths: deque[tuple[tuple[Step, ...], list[Nodes]]] = deque([((), guides)])
        while paths:
            path, groups = paths.popleft()
            groups = [self._image[path[-1], group] for group in groups] if path else groups
            reached = [self._everyone]
            for step in path:
                reached.append(self._image[step, reached[-1]])
            atoms = set.intersection(*(set(self._by_atom[group]) for group in groups))
            havers = (self._having(atom, reached[-1]) for atom in _sample(atoms, self._structure))
            for ends in dict.fromkeys([reached[-1], *havers]):
                extension = ends
                for step, starts in zip(reversed(path), reversed(reached[:-1]), strict=True):
                    self._budget.spend(5 + len(extension) // 16)
                    extension = self._image[step.reversed, extension] & starts
                if extension.issuperset(self._positives):
                    yield extension, len(path)
            if len(path) < _LONGEST_PATH:
                paths += [
                    ((*path, step), groups)
                    for step in self._steps_from(groups)
                    if path[-1:] != (step,) or not step.star
                ]

    def _steps_from(self, groups: Sequence[Nodes]) -> list[Step]:
        self._budget.spend(5 + sum(map(len, groups)) // 2)
        steps = [set[Step]().union(*(self._structure.edges[node] for node in group)) for group in groups]
        stars = {step.starred for step in set.union(*steps)} & self._structure.steps
        return [*sorted(set.intersection(*steps)), *sorted(stars)]

    def _having(self, atom: Atom, nodes: Nodes) -> Nodes:
        if not self._structure.sifts(nodes):
            return self._by_atom[nodes][atom]
        self._budget.spend(3 + len(nodes) // 8)
        return frozenset(self._structure.having([atom], nodes))

    def _group_by_atom(self, nodes: Nodes) -> dict[Atom, Nodes]:
        self._budget.spend(3 + len(nodes) // 4)
        atoms, by_label = self._structure.atoms_at(nodes), dict[frozenset[Atom], list[int]]()
        for node in nodes:
            by_label.setdefault(atoms[node], []).append(node)
        groups: dict[Atom, list[int]] = {}
        for label, labelled in by_label.items():
            for atom in label:
                groups.setdefault(atom, []).extend(labelled)
        return {atom: frozenset(group) for atom, group in groups.items()}
