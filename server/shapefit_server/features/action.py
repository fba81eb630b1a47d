"""Something that the user can have done with one click."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from shapefit_core.rdf.findings import Finding, Replacement
from shapefit_core.rdf.terms import Term
from shapefit_core.solving.answer import Goal

Mark = Literal["positive", "negative", "none"]
MARKS: tuple[Mark, ...] = get_args(Mark)


class Insert(NamedTuple):
    """Write the shape that is on show, or else search with the full time limit."""

    shape: Term
    goal: Goal
    #: Whether constraints that the shape has by then may go.
    replace: bool


class SetMark(NamedTuple):
    shape: Term
    node: Term
    mark: Mark
    #: For an outlier: the class whose ordinary instances it is to be compared with.
    class_: Term | None = None


class Infer(NamedTuple):
    class_: Term


class AddTarget(NamedTuple):
    shape: Term
    parameter: Term
    value: Term


class Explain(NamedTuple):
    shape: Term


Command = Insert | SetMark | Infer | AddTarget | Explain


@dataclass(frozen=True)
class Action:
    """It has `replacements`, or a `command` that works them out when chosen, or a `refusal`."""

    title: str
    replacements: tuple[Replacement, ...] = ()
    command: Command | None = None
    refusal: str | None = None
    #: What it is a fix for.
    finding: Finding | None = None
