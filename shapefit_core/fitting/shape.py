"""Shapes: finite trees whose nodes hold atoms and whose edges are steps.

Equal subtrees may be shared and a tree may be thousands of steps deep, so nothing here recurses:
walk a shape with `Shape.parts`. Names are opaque strings whose order breaks every tie.
"""

from __future__ import annotations

import marshal
from collections.abc import Callable, Iterable, Sequence
from hashlib import blake2b
from typing import Literal, NamedTuple

AtomKind = Literal["class", "datatype", "shape", "value"]


class Atom(NamedTuple):
    """A label on nodes. A `value` atom with `other_names` holds at any one of its names."""

    kind: AtomKind
    name: str
    other_names: tuple[str, ...] = ()


class Step(NamedTuple):
    """A predicate, forwards or backwards, taken once or any number of times."""

    predicate: str
    inverse: bool = False
    star: bool = False

    @property
    def plain(self) -> Step:
        return Step(self.predicate, self.inverse)

    @property
    def starred(self) -> Step:
        return Step(self.predicate, self.inverse, star=True)

    @property
    def reversed(self) -> Step:
        return Step(self.predicate, not self.inverse, self.star)


class Branch(NamedTuple):
    """`step` leads to `at_least` nodes where `shape` holds. Only a plain step counts above one."""

    step: Step
    shape: Shape
    at_least: int = 1


class Shape:
    """An immutable conjunction of atoms and branches, kept in a canonical order.

    `size` is the number of steps in the tree, with shared parts counted each time they occur.
    """

    __slots__ = ("_digest", "atoms", "branches", "depth", "size")

    def __init__(self, atoms: Iterable[Atom] = (), branches: Iterable[Branch] = ()) -> None:
        self.atoms = tuple(sorted(set(atoms)))
        self.branches = tuple(sorted(set(branches)))
        self.size: int = sum(1 + branch.shape.size for branch in self.branches)
        self.depth: int = max((1 + branch.shape.depth for branch in self.branches), default=0)
        # A digest of the content stands in for the tree in comparisons, which would recurse otherwise.
        # Version 2 of marshal is the last whose bytes do not depend on which objects are shared.
        content = [*map(tuple, self.atoms), *((*s, below._digest, n) for s, below, n in self.branches)]
        self._digest: bytes = blake2b(marshal.dumps(content, 2), digest_size=16).digest()

    def __and__(self, other: Shape) -> Shape:
        return Shape(self.atoms + other.atoms, self.branches + other.branches)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Shape) and self._digest == other._digest

    def __lt__(self, other: Shape) -> bool:
        return (self.size, self.atoms, self._digest) < (other.size, other.atoms, other._digest)

    def __hash__(self) -> int:
        return hash(self._digest)

    def __repr__(self) -> str:
        return f"Shape{self.rows()}"

    def __reduce__(self) -> tuple[Callable[[Sequence[Row]], Shape], tuple[tuple[Row, ...]]]:
        return Shape.from_rows, (self.rows(),)

    def parts(self) -> list[Shape]:
        """Each distinct subtree once, children before their parents, so this shape comes last."""
        finished: dict[Shape, None] = {}
        stack = [(self, iter(self.branches))]
        while stack:
            shape, unvisited = stack[-1]
            below = next((branch.shape for branch in unvisited if branch.shape not in finished), None)
            if below is None:
                finished[shape] = None
                stack.pop()
            else:
                stack.append((below, iter(below.branches)))
        return list(finished)

    def rows(self) -> tuple[Row, ...]:
        """The shape as a table: the root is row 0, and every link points to a later row."""
        number = {part: index for index, part in enumerate(reversed(self.parts()))}
        return tuple(
            Row(part.atoms, tuple(Link(step, number[below], n) for step, below, n in part.branches))
            for part in number
        )

    @staticmethod
    def from_rows(rows: Sequence[Row]) -> Shape:
        """The inverse of `rows`."""
        built: dict[int, Shape] = {}
        for index in reversed(range(len(rows))):
            atoms, links = rows[index]
            built[index] = Shape(atoms, (Branch(step, built[to], n) for step, to, n in links))
        return built[0]


class Link(NamedTuple):
    """A branch that names the row it leads to."""

    step: Step
    to: int
    at_least: int = 1


class Row(NamedTuple):
    """One node of a shape in table form. A recursive shape is a table whose links form a cycle."""

    atoms: tuple[Atom, ...]
    links: tuple[Link, ...]


TOP = Shape()


def some(step: Step, shape: Shape = TOP, at_least: int = 1) -> Shape:
    """The shape `∃step.shape`."""
    return Shape(branches=[Branch(step, shape, at_least)])
