"""An answer in the JSON form of `shapefit fit`."""

from typing import Any

from shapefit_core.fitting.shape import Link, Row
from shapefit_core.project.problem import Marked
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import iri_text
from shapefit_core.render.turtle.document import turtle_document
from shapefit_core.render.words.formula import formula
from shapefit_core.render.words.notes import notes_on
from shapefit_core.render.words.verdict import shortfall
from shapefit_core.solving.answer import Answer, Result, Table

Json = dict[str, Any]


def answer_json(project: Project, answer: Answer) -> Json:
    problem = answer.problem
    json: Json = {
        "shape": iri_text(problem.shape),
        "language": problem.language,
        "semantics": problem.semantics,
        "fitting": answer.fitting,
        **({"msf": answer.msf} if answer.msf else {}),
        "reason": shortfall(answer, project.prefixes),
        "seconds": round(answer.seconds, 6),
        "result": result_json(project, answer),
        "notes": notes_on(project, answer),
    }
    if answer.lower_bound:
        json["lower_bound"] = answer.lower_bound
    if answer.clash:
        json["clash"] = marked_json(answer.clash) | {"minimal": answer.clash_is_minimal}
    if cautious := answer.cautiously():
        json["cautious"] = result_json(project, cautious)
    return json


def result_json(project: Project, answer: Answer) -> Json | None:
    result = answer.result
    if result is None or not result.is_writable:
        return None
    json: Json = {
        "kind": result.kind,
        "steps": result.steps,
        "text": formula(result, project.prefixes),
        "turtle": turtle_document(project, answer, with_comments=False),
        **_nodes_json(result),
    }
    if result.kind == "depth-bounded":
        json["depth"] = result.depth
    if result.missed != Marked():
        json["missed"] = [
            iri_text(term) for term in sorted(result.missed.positives + result.missed.negatives)
        ]
    if result.brave:
        json["brave"] = True
    return json


def marked_json(marked: Marked) -> Json:
    return {side: list(map(iri_text, terms)) for side, terms in marked._asdict().items()}


def _nodes_json(result: Result) -> Json:
    tables = [_table_json(table) for table in result.tables]
    return {"alternatives": tables} if result.alternatives else {"nodes": tables[0]}


def _table_json(table: Table) -> list[Json]:
    return [_row_json(row) for row in table]


def _row_json(row: Row) -> Json:
    json: Json = {
        "atoms": [iri_text(atom.name) for atom in row.atoms if atom.kind in ("class", "shape")],
        "steps": [_link_json(link) for link in row.links],
    }
    for atom in row.atoms:
        if atom.kind == "datatype":
            json["datatype"] = iri_text(atom.name)
        elif atom.kind == "value":
            json["values"] = [iri_text(name) for name in (atom.name, *atom.other_names)]
    return json


def _link_json(link: Link) -> Json:
    (predicate, inverse, star), to, at_least = link
    json = {"predicate": iri_text(predicate), "inverse": inverse, "star": star, "to": to}
    return json | {"at_least": at_least} if at_least > 1 else json
