"""Where a node is described: what it is an example of, and whether the shape agrees."""

from collections.abc import Iterator
from typing import NamedTuple

from shapefit_core.rdf.findings import Position
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.vocabulary import FIT
from shapefit_server.features.action import MARKS, Mark
from shapefit_server.features.words import hedged, shape_name
from shapefit_server.workspace.questions import Standing, standing
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

_SIDES = {FIT[side]: side for side in MARKS[:2]}


class Sign(NamedTuple):
    position: Position
    shape: Term
    text: str


def signs(snapshot: Snapshot, file: str) -> Iterator[Sign]:
    """From what is known so far. The marks may be in another file."""
    document, studies = snapshot.document(file), snapshot.studies_marking(file)
    # Only the graph of the file that has the marks is asked about them.
    tested = {(s, problem.shape): standing(s, problem) for s in studies for problem in s.problems}
    marks = [
        (study, mark) for study in studies for mark in sorted(study.dataset.annotations) if mark[1] in _SIDES
    ]
    marks.sort(key=lambda each: (each[0], each[1][0]) not in tested)
    seen, usual = set(), FIT.negative if snapshot.studies[file].frame.part == "invalid" else FIT.positive
    for study, mark in marks:
        shape, predicate, node = mark
        is_read_here = study.reads_from(file, node)
        if (is_read_here or predicate == usual) and mark not in seen and (position := _place(document, node)):
            seen.add(mark)
            text = f"{_SIDES[predicate]} of {shape_name(shape, study.project.prefixes)}"
            if is_read_here and (now := tested.get((study, shape))):
                text = _judged(study, now, node, _SIDES[predicate], text)
            yield Sign(position, shape, text)


def is_judged_rightly(now: Standing, node: Term) -> bool | None:
    """By the written shape. None where there is none, or it is not known."""
    tested = now.examples
    if tested and (node in tested.missed_positives or node in tested.missed_negatives):
        return False
    return True if tested and tested.is_evaluated and not tested.loop else None


def _judged(study: Study, now: Standing, node: Term, side: Mark, text: str) -> str:
    """The verdict comes first, since editors cut a long hint short."""
    is_right = is_judged_rightly(now, node)
    if is_right is None:
        return text
    fault = "rejected" if side == "positive" else "accepted"
    return hedged(f"✓ {text}" if is_right else f"✗ {fault} {text}", study.dataset)


def _place(document: Document, node: Term) -> Position | None:
    """After the first line about `node`. One that is only ever a value has it after its first use."""
    if subject := document.find_subject(node):
        line = document.position(subject.end).line
        end = document.position(document.statement_at(subject.start).end)
        return min(end, Position(line, len(document.line(line))))
    for statement in document.statements_mentioning(node):
        for triple in statement.triples:
            if triple[2] == node and triple[1] not in FIT and (written := statement.find(triple)):
                return document.position(written.object.end)
    return None
