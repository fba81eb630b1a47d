"""Learned constraints in JSON."""

from typing import Any

from shapefit_core.constraints.candidate import Candidate
from shapefit_core.constraints.place import path_to
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, iri_text, literal_parts
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.render.words.constraints import clause
from shapefit_core.shacl.reading.definitions import COUNTS, RANGES, Constraint
from shapefit_core.shacl.reading.drafts import Draft, Part
from shapefit_core.shacl.reading.paths import Path
from shapefit_core.shacl.validation.words import path_text

Json = dict[str, Any]


def constraint_json(constraint: Candidate, prefixes: Prefixes) -> Json:
    return {
        **_part_json(path_to(constraint.place), constraint.test.part),
        "support": constraint.support,
        "rejects": list(map(iri_text, constraint.rejects)),
        "text": clause(constraint, prefixes),
    }


def path_json(path: Path | None) -> str | None:
    """The IRI of a predicate, and any other path as SPARQL writes it."""
    if path is None:
        return None
    return iri_text(path[0].term) if len(path) == 1 else path_text(path, str)


def _part_json(path: Path | None, part: Part) -> Json:
    component = Constraint("", part.parameter, "").component
    json = {"path": path_json(path), "component": iri_text(component), "value": _value(part)}
    if part.value and part.arguments and part.parameter != SH.pattern:
        json["allowed" if part.parameter == SH.closed else "of"] = [
            _plain(part, each) for each in part.arguments
        ]
    return json


def _value(part: Part) -> object:
    return _plain(part, part.value) if part.value else [_plain(part, each) for each in part.arguments]


def _plain(part: Part, value: Term | Draft) -> object:
    if isinstance(value, Draft):
        return _part_json(value.path, value.parts[0])
    if value == part.value and part.parameter in (SH.closed, SH.uniqueLang):
        return True
    if part.parameter in COUNTS | RANGES:
        return int(literal_parts(value).lexical)
    return literal_parts(value).lexical if part.parameter in (SH.pattern, SH.languageIn) else iri_text(value)
