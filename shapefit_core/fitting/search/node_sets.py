"""The operations on sets of nodes that the search repeats, each remembered for as long as memory allows."""

from collections.abc import Callable, Iterable, Sequence

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo
from shapefit_core.fitting.shape import Atom, Shape, Step
from shapefit_core.fitting.structure import Structure

Nodes = frozenset[int]
Groups = Sequence[Nodes]
Atoms = frozenset[Atom]
#: The distinct sets of atoms that some nodes have.
Labels = frozenset[Atoms]
#: A shape that is built only if it turns out to be worth it, and where it holds.
Offer = tuple[Callable[[], Shape], Nodes]

#: At some 60 bytes a node, this keeps the memos to a third of the default memory budget.
_MOST_REMEMBERED_NODES = 5_000_000
_FEW_TO_AVOID = 40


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
        self._images = Memo(self._image)
        self._by_atoms = Memo(self._group_by_atoms)
        self._labels = Memo(self._labels_among)
        self._narrowed_choices = Memo(self._narrow_choices)
        self._common_atoms = Memo(self._intersect_labels)
        self._steps_from = Memo(self._plain_steps_from)
        self._useful_steps = Memo(self._sort_useful_steps)

    def spend(self, nodes: int) -> None:
        """Account for a pass over so many nodes."""
        self.work += 50 + nodes
        self.budget.spend(4 + nodes // 16)

    def image(self, step: Step, nodes: Nodes) -> Nodes:
        image = self._images[step, nodes]
        self.work += 30 + len(image) // 2
        return image

    def useful_steps(self, groups: Groups) -> list[Step]:
        """The plain steps that every group can take, and the stars that move at least one group."""
        return self._useful_steps[frozenset(map(self._steps_from.__getitem__, groups))]

    def atom_choices(self, groups: Groups) -> list[Atoms]:
        """Each set of atoms that is what one node from every group have in common, the smallest first."""
        choices = self._common_atoms[tuple(map(self._labels.__getitem__, groups))]
        self.spend(20 * len(choices))
        return choices

    def separating_atoms(self, groups: Iterable[Nodes], avoid: Nodes) -> Atoms | None:
        """Atoms that hold somewhere in each group and nowhere in `avoid`. Most groups are never looked at."""
        avoided = self._labels[avoid]
        choices: Labels | None = None
        for group in groups:
            choices = self._narrowed_choices[choices, self._labels[group], avoided]
            if not choices:
                return None
        return min(choices or (), key=_fewest_first)

    def separating_atoms_after(self, step: Step, groups: Groups, avoid: Nodes) -> Atoms | None:
        """The same for the images by `step`."""
        self.spend(0)
        if (step.star or len(avoid) > _FEW_TO_AVOID) and self._is_hopeless(step, min(groups, key=len), avoid):
            return None
        return self.separating_atoms((self.image(step, group) for group in groups), self.image(step, avoid))

    def having(self, atoms: Atoms, nodes: Nodes) -> Nodes:
        if not atoms:
            return nodes
        labels = self._labels[nodes]
        kept = list(filter(atoms.issubset, labels))
        having = nodes if len(kept) == len(labels) else union(self._by_atoms[nodes][label] for label in kept)
        self.spend(len(labels) + len(having))
        return having

    def _is_hopeless(self, step: Step, group: Nodes, avoid: Nodes) -> bool:
        """Whether `step` leads from `avoid` to all the labels that it leads to from `group`."""
        self.work += len(avoid)
        unmatched = list(self._labels[self.image(step, group)])
        for part in self.structure.image_in_parts(step, avoid, self.budget):
            avoided = set(map(self.structure.atoms_at(part).__getitem__, part))
            self.budget.spend(4 + len(unmatched) * len(avoided) // 16)
            unmatched = [atoms for atoms in unmatched if not any(map(atoms.issubset, avoided))]
            if not unmatched:
                return True
        return False

    def _image(self, key: tuple[Step, Nodes]) -> Nodes:
        step, nodes = key
        image = frozenset(self.structure.image(step, nodes, self.budget))
        self.work += len(nodes) + (3 if step.star else 1) * len(image)
        self._remember(len(nodes) + len(image))
        return image

    def _labels_among(self, nodes: Nodes) -> Labels:
        self._remember(len(nodes))
        return frozenset(map(self.structure.atoms_at(nodes).__getitem__, nodes))

    def _group_by_atoms(self, nodes: Nodes) -> dict[Atoms, list[int]]:
        self._remember(len(nodes))
        atoms = self.structure.atoms_at(nodes)
        by_atoms: dict[Atoms, list[int]] = {}
        for node in nodes:
            by_atoms.setdefault(atoms[node], []).append(node)
        return by_atoms

    def _intersect_labels(self, labels_by_group: tuple[Labels, ...]) -> list[Atoms]:
        choices, *others = labels_by_group
        for labels in others:
            self.budget.spend(1 + len(choices) * len(labels) // 4)
            choices = frozenset(choice & label for choice in choices for label in labels)
        self._remember(8 * len(choices))
        return sorted(choices, key=_fewest_first)

    def _narrow_choices(self, key: tuple[Labels | None, Labels, Labels]) -> Labels:
        choices, labels, avoided = key
        common = labels if choices is None else {choice & label for choice in choices for label in labels}
        self._remember(len(choices or ()) * len(labels) + len(common) * len(avoided) // 4)
        return frozenset(atoms for atoms in common if not any(map(atoms.issubset, avoided)))

    def _plain_steps_from(self, nodes: Nodes) -> frozenset[Step]:
        self._remember(len(nodes))
        return self.structure.steps_from(nodes)

    def _sort_useful_steps(self, available: frozenset[frozenset[Step]]) -> list[Step]:
        stars = (step.starred for step in frozenset().union(*available))
        useful = frozenset.intersection(*available) | (self.structure.steps & set(stars))
        self._remember(8 * len(useful))
        return sorted(useful, key=readability)

    def _remember(self, nodes: int) -> None:
        self.budget.spend(1 + nodes // 8)
        self._remembered += 8 + nodes
        if self._remembered > _MOST_REMEMBERED_NODES:
            self._remembered = 0
            for memo in vars(self).values():
                if isinstance(memo, dict):
                    memo.clear()


def union(sets: Iterable[Iterable[int]]) -> Nodes:
    return frozenset().union(*sets)


def _fewest_first(atoms: Atoms) -> tuple[int, list[Atom]]:
    return len(atoms), sorted(atoms)
