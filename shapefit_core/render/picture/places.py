"""Learned constraints as boxes: one for each place, with its tests and the examples that break them."""

import textwrap
from collections.abc import Callable, Iterable, Sequence

from shapefit_core.advice.why import Why
from shapefit_core.common.words import counted
from shapefit_core.constraints.candidate import Candidate
from shapefit_core.constraints.place import MEMBERS, Leg, Place
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.render.picture.canvas import LONGEST_LABEL
from shapefit_core.render.picture.figure import Box, Figure, Label, Line
from shapefit_core.render.words.constraints import demand
from shapefit_core.shacl.validation.violations import Violation


def draw_places(
    figure: Figure, constraints: Sequence[Candidate], prefixes: Prefixes, most: int
) -> dict[Place, int]:
    """The box of each place that is drawn. Those where an example fails come first if not all fit."""
    boxes: dict[Place, int] = {(): 0}
    hidden = 0
    for constraint in sorted(constraints, key=lambda each: not each.rejects and len(constraints) > most):
        place = constraint.place
        if place not in boxes and len(boxes) + len(place) > most:
            hidden += 1
            continue
        for length in range(1, len(place) + 1):
            if place[:length] not in boxes:
                boxes[place[:length]] = figure.add(Box([]))
                figure.connect(
                    boxes[place[: length - 1]], _leg(place[length - 1], prefixes), boxes[place[:length]]
                )
        figure.boxes[boxes[place]].heading.extend(_requirement(constraint, prefixes))
    for box in (figure.boxes[index] for index in boxes.values()):
        box.heading.extend([(Label("each value", "muted"),)] * (not box.heading))
    if hidden:
        figure.notes.append(f"{counted(hidden, 'more constraint is', 'more constraints are')} not drawn.")
    return boxes


def breach_notes(why: Why, boxes: dict[Place, int], name: Callable[[str], str]) -> Iterable[tuple[int, Line]]:
    """For each box at which the node fails, what it has there."""
    notes: dict[int, Line] = {}
    for constraint, violation in why.breaches:
        if constraint.place in boxes:
            notes.setdefault(boxes[constraint.place], _found(violation, name))
    return notes.items()


def _found(violation: Violation, name: Callable[[str], str]) -> Line:
    triple = violation.triple
    if violation.constraint.parameter == SH.closed and triple:
        return Label("has", "ink"), Label(name(triple[1]), "term", (triple, "predicate"))
    values = violation.others if violation.value is None else (violation.value,)
    if values:
        return tuple(Label(name(value), "term", (triple, "object") if triple else value) for value in values)
    return (Label(counted(violation.counted, "value") if violation.counted else "no such value", "ink"),)


def _requirement(constraint: Candidate, prefixes: Prefixes) -> list[Line]:
    """It is broken into lines, since a label that is too long loses its middle."""
    subject = [Label("each", "muted")] * bool(constraint.place and constraint.test.about != "property")
    lines = textwrap.wrap(demand(constraint, prefixes), LONGEST_LABEL, break_on_hyphens=False)
    first, *rest = (Label(line, "ink", is_bold=True) for line in lines)
    return [(*subject, first), *zip(rest)]


def _leg(leg: Leg, prefixes: Prefixes) -> list[Line]:
    name = Label("members" if leg == MEMBERS else prefixes.shorten(leg.predicate), "ink", is_bold=True)
    return [(name,), (Label("backwards", "muted"),)] if leg.way == "backwards" else [(name,)]
