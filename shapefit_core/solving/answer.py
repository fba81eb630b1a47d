"""What is known about a problem after working on it. Plain data: it pickles, and needs no graph."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from shapefit_core.common.memo import cached_property
from shapefit_core.fitting.outcome import Verdict
from shapefit_core.fitting.shape import Row, Shape
from shapefit_core.project.problem import Goal, Language, Marked, Problem
from shapefit_core.rdf.terms import Term, Triple

if TYPE_CHECKING:
    from shapefit_core.constraints.candidate import Candidate
    from shapefit_core.solving.contrast import Contrast

Kind = Literal[
    "smallest",
    "fitting",
    "most-specific",
    "depth-bounded",
    "recursive",
    "closest",
    "alternatives",
    "likeliest",
    "profile",
]

#: A shape with more nodes than this, counting shared ones once, is reported but not written out.
MOST_WRITTEN_NODES = 10_000

Table = tuple[Row, ...]


@dataclass(frozen=True)
class Result:
    """A shape, in one of four forms.

    It is a tree, a choice of trees, a table whose links form cycles, or constraints with or without a tree.
    """

    kind: Kind
    shape: Shape | None = None
    alternatives: tuple[Shape, ...] = ()
    recursive: Table = ()
    #: None in the other three forms.
    constraints: tuple[Candidate, ...] | None = None
    #: The examples that it gets wrong: it is the `closest` shape, or the depth asked for is too small.
    missed: Marked = field(default_factory=Marked)
    #: It fits under some assignments only, so it can tell apart two nodes that look the same.
    brave: bool = False

    @property
    def trees(self) -> tuple[Shape, ...]:
        """But for its constraints, the result holds where one of these does. It may have none."""
        return self.alternatives if self.shape is None else (self.shape,)

    @cached_property
    def tables(self) -> tuple[Table, ...]:
        """The same for trees and recursive shapes alike, each of which holds where its row 0 does."""
        return (self.recursive,) if self.recursive else tuple(tree.rows() for tree in self.trees)

    @property
    def steps(self) -> int:
        """One for each `sh:property`."""
        paths = {each.place[: n + 1] for each in self.constraints or () for n in range(len(each.place))}
        links = sum(len(row.links) for row in self.recursive)
        return sum(tree.size for tree in self.trees) + links + len(paths)

    @property
    def depth(self) -> int:
        return max((tree.depth for tree in self.trees), default=0)

    @cached_property
    def node_count(self) -> int:
        return sum(len(tree.parts()) for tree in self.trees) + len(self.recursive)

    @property
    def is_writable(self) -> bool:
        return self.steps < MOST_WRITTEN_NODES - len(self.trees) or self.node_count <= MOST_WRITTEN_NODES


#: What a negative example breaks: a constraint, or a tree.
Reason: TypeAlias = "Candidate | Shape"


class Rejection(NamedTuple):
    negative: Term
    #: The reason that the result has for it, and then the next likeliest.
    reasons: tuple[Reason, ...]


class Reading(NamedTuple):
    """How a store was read for an answer."""

    endpoint: str
    #: When it last replied, in ISO 8601.
    read_at: str | None
    requests: int
    #: Whether the result was tested on the examples once more, with fresh reads.
    verified: bool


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
    #: How the negative of the clash is unlike the positive that it is nearest to.
    contrast: Contrast | None = None
    #: Where constraints were learned, one for each negative that the result rejects.
    rejections: tuple[Rejection, ...] = ()
    #: With `none`: the catalogue has no assignment at all, because of these shapes at these nodes.
    loop: tuple[tuple[Term, Term], ...] = ()
    #: Beside a brave result: the smallest shape found that fits under all assignments.
    cautious: Result | None = None
    #: The negatives that the result rejects only because a named shape is undefined.
    undefined: tuple[Term, ...] = ()
    #: `sh:pattern` constraints that ran too long, so that their shapes were left out of the signature.
    runaway: tuple[Triple, ...] = ()
    #: Why the work ended early: a `Cause`.
    stopped_by: str | None = None
    seconds: float = 0.0
    reading: Reading | None = None

    @property
    def language(self) -> Language:
        """The one that the verdict is about. Some goals ask for a tree, whatever the problem allows."""
        is_about_trees = self.goal in ("smallest", "specific", "recursive")
        return self.problem.tree_language if is_about_trees else self.problem.language

    def cautiously(self) -> Answer | None:
        """The same answer, with the shape that fits under all assignments as its result."""
        return replace(self, result=self.cautious, cautious=None) if self.cautious else None
