"""Something that the user can have done with one click."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol, get_args

from shapefit_core.project.problem import Goal
from shapefit_core.rdf.findings import Finding, Replacement
from shapefit_core.rdf.terms import Term, iri_text, split_iri

Mark = Literal["positive", "negative", "none"]
MARKS: tuple[Mark, ...] = get_args(Mark)


#: The name of a command after `shapefit.`, and its argument, which the file's `uri` will join.
Spelling = tuple[str, Mapping[str, object]]


class Command(Protocol):
    def spelled(self) -> Spelling: ...


class Insert(NamedTuple):
    """Write the shape that is on show, or else search with the full time limit."""

    shape: Term
    goal: Goal
    #: Whether constraints that the shape has by then may go.
    replace: bool

    def spelled(self) -> Spelling:
        return "insert", {"shape": iri_text(self.shape), "goal": self.goal, "replace": self.replace}


class Replace(NamedTuple):
    """Carry out the action of this title, which replaces the constraints of `shape`, once the user agrees."""

    shape: Term
    title: str
    #: The one under the cursor, on which the offers depend.
    node: Term | None = None

    def spelled(self) -> Spelling:
        return "replace", {"shape": iri_text(self.shape), "title": self.title, **_node(self.node)}


class Repair(NamedTuple):
    """Search for a repair with the full time limit. `node` becomes a positive example first."""

    shape: Term
    node: Term | None = None

    def spelled(self) -> Spelling:
        return "repair", {"shape": iri_text(self.shape), **_node(self.node)}


def _node(node: Term | None) -> Mapping[str, object]:
    return {"node": iri_text(node)} if node else {}


class SetMark(NamedTuple):
    shape: Term
    node: Term
    mark: Mark
    #: For an outlier: the class whose ordinary instances it is to be compared with.
    class_: Term | None = None

    def spelled(self) -> Spelling:
        among = {"class": iri_text(self.class_)} if self.class_ else {}
        return "mark", {
            "shape": iri_text(self.shape),
            "node": iri_text(self.node),
            "mark": self.mark,
            **among,
        }


class Infer(NamedTuple):
    class_: Term

    def spelled(self) -> Spelling:
        return "infer", {"class": iri_text(self.class_)}


class AddTarget(NamedTuple):
    shape: Term
    parameter: Term
    value: Term

    def spelled(self) -> Spelling:
        kind = split_iri(self.parameter)[1]
        return "target", {"shape": iri_text(self.shape), "kind": kind, "value": iri_text(self.value)}


class Explain(NamedTuple):
    shape: Term

    def spelled(self) -> Spelling:
        return "explain", {"shape": iri_text(self.shape)}


@dataclass(frozen=True)
class Refresh:
    def spelled(self) -> Spelling:
        return "refresh", {}


@dataclass(frozen=True)
class Action:
    """It has `replacements`, or a `command` that works them out when chosen, or a `refusal`."""

    title: str
    replacements: tuple[Replacement, ...] = ()
    command: Command | None = None
    refusal: str | None = None
    #: What it is a fix for.
    finding: Finding | None = None
    #: Set if written constraints would be lost. It stands in for `replacements` where the user can be asked.
    replacing: Replace | None = None
