"""Phrases that several features share."""

from collections.abc import Iterable
from pathlib import PurePath

from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.prefixes import WELL_KNOWN, Prefixes
from shapefit_core.rdf.terms import Term, iri, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import RDFS
from shapefit_core.render.words.english import briefly
from shapefit_core.render.words.formula import formula
from shapefit_core.render.words.verdict import size_of
from shapefit_core.solving.answer import Result

#: Words take more room than a formula.
_ROOM_FOR_WORDS = 80
_LONGEST_IRI = 40
_LABELS = (RDFS.label, iri(f"{WELL_KNOWN['skos']}prefLabel"), iri(f"{WELL_KNOWN['dct']}title"))


def short_form(result: Result, prefixes: Prefixes, most: int = 80, formulas: bool = False) -> str:
    """For one line. Constraints that do not fit there are given by their number."""
    if not is_worded(result, formulas):
        return cut(formula(result, prefixes), most)
    words, room = briefly(result, prefixes), max(most, _ROOM_FOR_WORDS)
    if len(words) <= room:
        return words
    return size_of(result) if result.constraints else f"{words[: room - 1].rpartition(' ')[0].rstrip(',;')} …"


def is_worded(result: Result, formulas: bool = False) -> bool:
    """With `formulas`, only constraints are."""
    return not formulas or (result.constraints is not None and bool(result.constraints or not result.trees))


def shape_name(shape: Term, prefixes: Prefixes) -> str:
    """Published shapes often have a long IRI and no prefix that is free. Its end tells them apart."""
    name = prefixes.shorten(shape)
    if len(name) <= _LONGEST_IRI or not name.startswith("<"):
        return name
    start = max(name.rfind(mark, 0, -2) for mark in "#/")
    return f"<…{name[start:]}" if start > 0 else name


def cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1].rstrip()}…"


def label_of(graph: Graph, term: Term, predicates: Iterable[Term] = _LABELS) -> str | None:
    """By the first of `predicates` that gives one. On one line, and in English if there is a choice."""
    node = graph.node(term)
    for predicate in predicates:
        values = () if node is None else map(graph.term, graph.objects(node, predicate))
        if labels := [literal_parts(value) for value in values if is_literal(value)]:
            best = min(labels, key=lambda label: (label.language[:2] not in ("", "en"), label))
            return " ".join(best.lexical.split())
    return None


def provisional_note(dataset: Dataset) -> str:
    """Empty if all of the graph could be read. It names no line, as that would change with each edit."""
    files = [source.name for source in dataset.sources if source.errors]
    files += [finding.file for finding in dataset.link_findings if finding.severity == "error"]
    if not files:
        return ""
    return (
        f"Provisional: part of the graph is unreadable until the error in {PurePath(files[0]).name} is fixed."
    )


def hedged(text: str, dataset: Dataset) -> str:
    return text if dataset.is_complete else f"{text} (provisional)"
