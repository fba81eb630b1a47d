"""The operations on sets of nodes that the search repeats, each remembered for as long as memory allows."""

from collections.abc import Iterable, Sequence

from shapefit_core.budget import Budget
from shapefit_core.fitting.shape import Atom, Step
from shapefit_core.fitting.structure import Memo, Structure

Nodes = frozenset[int]
Groups = Sequence[Nodes]
Atoms = frozenset[Atom]

#: At some 60 bytes a node, this keeps the memos to a third of the default memory budget.
_MOST_REMEMBERED_NODES = 5_000_000


def readability(step: Step) -> tuple[bool, bool, str]:
    """Among shapes of one size, the search prefers plain steps to stars, and forwards to backwards."""
    return step.star, step.inverse, step.predicate


class NodeSets:
    def __init__(self, structure: Structure, budget: Budget) -> None:
        self.structure = structure
        self.budget = budget
        #: The nodes handled so far. Unlike `budget.spent`, it depends on nothing but the problem.
        self.work = 0
        #: The most steps known to be too few, for the states that the search has given up.
        self.too_few: dict[tuple[frozenset[Nodes], Nodes], int] = {}
        self._remembered = 0
        self._images: dict[tuple[Step, Nodes], Nodes] = {}
        self._by_atoms = Memo(self._group_by_atoms)
        self._steps_from = Memo(self._plain_steps_from)

    def spend(self, nodes: int) -> None:
        """Account for a pass over so many nodes."""
        self.work += 50 + nodes
        self.budget.spend(4 + nodes // 16)

    def image(self, step: Step, nodes: Nodes) -> Nodes:
        image = self._images.get((step, nodes))
        if image is None:
            image = frozenset(self.structure.image(step, nodes, self.budget))
            self._remember(len(nodes) + len(image))
            self._images[step, nodes] = image
        self.spend(len(image))
        return image

    def useful_steps(self, groups: Groups) -> list[Step]:
        """The plain steps that every group can take, and the stars that move at least one group."""
        available = [self._steps_from[group] for group in groups]
        stars = (step.starred for step in frozenset().union(*available))
        useful = frozenset.intersection(*available) | self.structure.steps.intersection(stars)
        return sorted(useful, key=readability)

    def atom_choices(self, groups: Groups) -> list[Atoms]:
        """Each set of atoms that is what one node from every group have in common, the smallest first."""
        choices = set(self._by_atoms[groups[0]])
        for group in groups[1:]:
            labels = self._by_atoms[group]
            self.spend(len(choices) * len(labels))
            choices = {choice & label for choice in choices for label in labels}
        return sorted(choices, key=lambda choice: (len(choice), sorted(choice)))

    def having(self, atoms: Atoms, nodes: Nodes) -> Nodes:
        if not atoms:
            return nodes
        by_atoms = self._by_atoms[nodes]
        kept = [alike for label, alike in by_atoms.items() if atoms <= label]
        self.spend(len(by_atoms) + sum(map(len, kept)))
        return nodes if len(kept) == len(by_atoms) else union(kept)

    def _group_by_atoms(self, nodes: Nodes) -> dict[Atoms, list[int]]:
        self._remember(len(nodes))
        atoms = self.structure.atoms_at(nodes)
        by_atoms: dict[Atoms, list[int]] = {}
        for node in nodes:
            by_atoms.setdefault(atoms[node], []).append(node)
        return by_atoms

    def _plain_steps_from(self, nodes: Nodes) -> frozenset[Step]:
        self._remember(len(nodes))
        return frozenset().union(*map(self.structure.edges.__getitem__, nodes))

    def _remember(self, nodes: int) -> None:
        self.budget.spend(1 + nodes // 8)
        self._remembered += 8 + nodes
        if self._remembered > _MOST_REMEMBERED_NODES:
            self._remembered = 0
            for memo in (self._images, self._by_atoms, self._steps_from, self.too_few):
                memo.clear()


def union(sets: Iterable[Iterable[int]]) -> Nodes:
    return frozenset().union(*sets)
