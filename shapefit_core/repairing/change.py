"""One change to a written shape, and what a repair comes to. Plain data."""

from dataclasses import dataclass
from typing import Literal

from shapefit_core.project.problem import Problem
from shapefit_core.rdf.terms import Term
from shapefit_core.shacl.reading.definitions import Constraint
from shapefit_core.shacl.reading.drafts import Part
from shapefit_core.shacl.reading.paths import Path
from shapefit_core.solving.answer import Reading

#: `impossible` says only that no repair was found. What stands in the way is named.
Status = Literal["passes", "repaired", "impossible", "unknown"]


@dataclass(frozen=True)
class Change:
    """`shape` loses `old`, gains `new`, or has the one in place of the other."""

    shape: Term
    old: Constraint | None
    new: Part | None
    #: Such as "Require dct:publisher".
    words: str
    #: Where the constraint applies, and its parameter. A `new` part may hold it further down.
    path: Path | None
    parameter: Term
    is_relaxation: bool
    #: The other named shapes that `shape` is a part of.
    shared_with: tuple[Term, ...] = ()
    #: An `sh:message` of `shape`, which was written for what it said before.
    message: Term | None = None


@dataclass(frozen=True)
class Effects:
    """On the targets of all shapes, less the examples."""

    failing: tuple[Term, ...] = ()
    passing: tuple[Term, ...] = ()
    #: The class that all those nodes are targeted by, if there is one.
    class_: Term | None = None
    #: In a project, the invalid files that nothing would reject any more.
    admitted: tuple[str, ...] = ()


@dataclass(frozen=True)
class Repair:
    problem: Problem
    status: Status
    changes: tuple[Change, ...] = ()
    #: None where there was no time to count.
    effects: Effects | None = None
    #: Why there is no repair, as sentences.
    obstacle: str = ""
    #: What the shape has that is not evaluated, and so had no say.
    notes: tuple[str, ...] = ()
    #: With `unknown`: a `Cause`.
    stopped_by: str | None = None
    reading: Reading | None = None


class ObstacleError(Exception):
    """Its text says, in a sentence, what stands in the way of a repair."""
