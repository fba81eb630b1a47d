"""An answer in the JSON form of `shapefit fit`."""

from shapefit_core.fitting.shape import Link, Row, Shape
from shapefit_core.project.problem import Marked
from shapefit_core.project.project import Project
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import iri_text
from shapefit_core.render.constraints_json import Json as Json
from shapefit_core.render.constraints_json import constraint_json
from shapefit_core.render.turtle.document import turtle_document
from shapefit_core.render.words.english import reason_text
from shapefit_core.render.words.formula import formula
from shapefit_core.render.words.notes import notes_on
from shapefit_core.render.words.verdict import shortfall
from shapefit_core.solving.answer import Answer, Reason, Result, Table
from shapefit_core.solving.contrast import Contrast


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
    if answer.reading:
        json["store"] = answer.reading._asdict()
    if answer.lower_bound:
        json["lower_bound"] = answer.lower_bound
    if answer.clash:
        json["clash"] = marked_json(answer.clash) | {"minimal": answer.clash_is_minimal}
    if answer.contrast:
        json["contrast"] = _contrast_json(answer.contrast)
    if answer.rejections:
        json["reasons"] = {
            iri_text(negative): [_reason_json(reason, project.prefixes) for reason in reasons]
            for negative, reasons in answer.rejections
        }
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
    if result.constraints is not None:
        json["constraints"] = [constraint_json(each, project.prefixes) for each in result.constraints]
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
    if result.alternatives:
        return {"alternatives": tables}
    return {"nodes": tables[0]} if tables else {}


def _reason_json(reason: Reason, prefixes: Prefixes) -> Json:
    if isinstance(reason, Shape):
        return {"nodes": _table_json(reason.rows()), "text": reason_text(reason, prefixes)}
    return constraint_json(reason, prefixes)


def _contrast_json(contrast: Contrast) -> Json:
    return {
        "positive": iri_text(contrast.positive),
        "negative": iri_text(contrast.negative),
        "differences": [
            {"predicate": iri_text(predicate), **marked_json(Marked(at_positive, at_negative))}
            for predicate, at_positive, at_negative in contrast.differences
        ],
    }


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
