"""Named shapes as labels, and structures made of several copies of the graph.

With the positives in a copy that has the upper bound for labels and the negatives in one that has the
lower, the ordinary algorithms find whatever could fit under some assignment. The other way round they
find what fits under all.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from shapefit_core.common.memo import Memo, Neighbours, cached_property
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.shape import Atom, Shape
from shapefit_core.fitting.structure import Structure
from shapefit_core.rdf.terms import Term
from shapefit_core.shacl.evaluation.assignments import Assignments, Loop

Result = TypeVar("Result")

#: Node `n` of copy `c` is `c * COPY + n`, so the first copy keeps the numbers of the graph.
COPY = 1 << 32


@dataclass(frozen=True)
class Found(Generic[Result]):
    result: Result
    #: Labelled by one assignment, under which the result fits if there is one.
    structure: Structure
    #: Whether the result may fail under another assignment.
    brave: bool = False
    #: Beside a brave result, the smallest shape that was found to fit under every assignment.
    cautious: Shape | None = None
    #: Why there is no assignment at all.
    loop: Loop = ()


class UndecidedError(Exception):
    """A label was asked for on which the bounds differ."""


@dataclass(frozen=True, eq=False)
class Labelling:
    """`plain` has every label but the named `shapes` of the signature."""

    plain: Structure
    assignments: Assignments
    shapes: tuple[Term, ...]

    @cached_property
    def is_settled(self) -> bool:
        """Whether it is plain from the catalogue alone that all assignments give the same labels."""
        return not any(map(self.assignments.can_vary, self.shapes))

    @cached_property
    def lower(self) -> Structure:
        return self._with_shapes(self.assignments.lower)

    @cached_property
    def upper(self) -> Structure:
        return self._with_shapes(self.assignments.upper)

    @cached_property
    def decided(self) -> Structure:
        """What is found here holds under every assignment, unless it raises `UndecidedError`."""

        def label(nodes: Sequence[int]) -> list[frozenset[Atom]]:
            if any(self.undecided(nodes).values()):
                raise UndecidedError
            return labels_of(self.lower, nodes)

        return self.lower if self.is_settled else self.plain.relabelled(label)

    def undecided(self, nodes: Sequence[int]) -> dict[int, frozenset[Atom]]:
        lower, upper = self.lower.atoms_at(nodes), self.upper.atoms_at(nodes)
        return {node: upper[node] - lower[node] for node in nodes}

    def _with_shapes(self, holding: Callable[[Term, Iterable[int]], set[int]]) -> Structure:
        shared: dict[frozenset[Atom], frozenset[Atom]] = {}

        def label(nodes: Sequence[int]) -> Iterable[frozenset[Atom]]:
            shapes: dict[int, list[Atom]] = {node: [] for node in nodes}
            for shape in self.shapes:
                atom = Atom("shape", shape)
                for node in holding(shape, nodes):
                    shapes[node].append(atom)
            for node, others in zip(nodes, labels_of(self.plain, nodes), strict=True):
                atoms = others.union(shapes[node])
                yield shared.setdefault(atoms, atoms)

        def sieve(atom: Atom, nodes: Collection[int]) -> set[int]:
            is_shape = atom.kind == "shape" and atom.name in self.shapes
            return holding(atom.name, nodes) if is_shape else self.plain.having([atom], nodes)

        return self.plain.relabelled(label, self.plain.sieve and sieve) if self.shapes else self.plain


def labels_of(structure: Structure, nodes: Sequence[int]) -> list[frozenset[Atom]]:
    atoms = structure.atoms_at(nodes)
    return [atoms[node] for node in nodes]


def side_by_side(copies: Sequence[Structure]) -> Structure:
    """One structure of several that differ only in their labels."""

    def in_each_copy(neighbours: Neighbours) -> Neighbours:
        def moved(node: int) -> Mapping[str, Sequence[int]]:
            copy, original = divmod(node, COPY)
            edges = neighbours(original)
            return {name: in_copy(copy, ends) for name, ends in edges.items()} if copy else edges

        return Memo(moved).__getitem__

    def label(nodes: Sequence[int]) -> list[frozenset[Atom]]:
        originals: dict[int, list[int]] = {}
        for node in nodes:
            originals.setdefault(node // COPY, []).append(node % COPY)
        atoms = {copy: copies[copy].atoms_at(among) for copy, among in sorted(originals.items())}
        return [atoms[node // COPY][node % COPY] for node in nodes]

    first = copies[0]
    outgoing, incoming = in_each_copy(first.outgoing), in_each_copy(first.incoming)
    return first.over(outgoing, incoming, label)


def in_copy(copy: int, nodes: Iterable[int]) -> tuple[int, ...]:
    return tuple(copy * COPY + node for node in nodes)


def apart(examples: Examples) -> Examples:
    """The negatives move on by one copy."""
    return Examples(examples.positives, in_copy(1, examples.negatives))


def in_first_copy(examples: Examples) -> Examples:
    return Examples(tuple(n % COPY for n in examples.positives), tuple(n % COPY for n in examples.negatives))
