"""What is known about a problem after working on it. Plain data: it pickles, and needs no graph."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, get_args

from shapefit_core.fitting.outcome import Verdict
from shapefit_core.fitting.shape import Row, Shape
from shapefit_core.project.problem import Marked, Problem
from shapefit_core.rdf.terms import Term, Triple

Goal = Literal["smallest", "specific", "recursive", "closest", "alternatives"]
Kind = Literal[
    "smallest", "fitting", "most-specific", "depth-bounded", "recursive", "closest", "alternatives"
]

GOALS: tuple[Goal, ...] = get_args(Goal)

#: A shape with more nodes than this, counting shared ones once, is reported but not written out.
MOST_WRITTEN_NODES = 10_000

Table = tuple[Row, ...]


@dataclass(frozen=True)
class Result:
    """A shape, in one of three forms: a tree, a choice of trees, or a table whose links form cycles."""

    kind: Kind
    shape: Shape | None = None
    alternatives: tuple[Shape, ...] = ()
    recursive: Table = ()
    #: The examples that it gets wrong: it is the `closest` shape, or the depth asked for is too small.
    missed: Marked = field(default_factory=Marked)
    #: It fits under some assignments only, so it can tell apart two nodes that look the same.
    brave: bool = False

    @property
    def trees(self) -> tuple[Shape, ...]:
        """The result holds where one of these does. A recursive result has none."""
        return self.alternatives if self.shape is None else (self.shape,)

    @cached_property
    def tables(self) -> tuple[Table, ...]:
        """Every form as tables: the result holds where row 0 of one of them does."""
        return tuple(tree.rows() for tree in self.trees) or (self.recursive,)

    @property
    def steps(self) -> int:
        return sum(tree.size for tree in self.trees) + sum(len(row.links) for row in self.recursive)

    @property
    def depth(self) -> int:
        return max((tree.depth for tree in self.trees), default=0)

    @cached_property
    def node_count(self) -> int:
        return sum(len(tree.parts()) for tree in self.trees) + len(self.recursive)

    @property
    def is_writable(self) -> bool:
        return self.steps < MOST_WRITTEN_NODES - len(self.trees) or self.node_count <= MOST_WRITTEN_NODES


@dataclass(frozen=True)
class Answer:
    """`exists` and `none` are proved."""

    problem: Problem
    goal: Goal
    fitting: Verdict
    result: Result | None = None
    #: Whether a most specific fitting exists. Only the goals `specific` and `recursive` ask.
    msf: Verdict | None = None
    #: No fitting has fewer steps.
    lower_bound: int = 0
    #: Some of the examples, for which nothing fits either.
    clash: Marked | None = None
    #: Without any one of its examples, the clash has a fitting.
    clash_is_minimal: bool = False
    #: With `none`: the catalogue has no assignment at all, because of these shapes at these nodes.
    loop: tuple[tuple[Term, Term], ...] = ()
    #: Beside a brave result: the smallest shape found that fits under all assignments.
    cautious: Result | None = None
    #: The negatives that the result rejects only because a named shape is undefined.
    undefined: tuple[Term, ...] = ()
    #: `sh:pattern` constraints that ran too long, so that their shapes were left out of the signature.
    runaway: tuple[Triple, ...] = ()
    #: Why the work ended early: `time`, `memory` or `cancelled`.
    stopped_by: str | None = None
    seconds: float = 0.0

    def cautiously(self) -> "Answer | None":
        """The same answer, with the shape that fits under all assignments as its result."""
        return replace(self, result=self.cautious, cautious=None) if self.cautious else None
