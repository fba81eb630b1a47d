"""Plain changes to the data that might end a violation. They are guesses, for `editing` to check."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from shapefit_core.common.components import reachable
from shapefit_core.project.project import Project
from shapefit_core.project.spelling import nearest_word
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, iri, iri_text, is_iri, is_literal, literal, literal_parts, split_iri
from shapefit_core.rdf.vocabulary import RDF, SH, XSD
from shapefit_core.repairing.tightening import parts_of
from shapefit_core.shacl.evaluation.conditions import allowed_at
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.definitions import MANY_SHAPES, Constraint
from shapefit_core.shacl.reading.reader import shapes_in
from shapefit_core.shacl.reading.syntax import NODE_KINDS, Syntax
from shapefit_core.shacl.validation.violations import Violation
from shapefit_core.shacl.xsd import literals

#: Stands where only the user knows the value.
_TO_DO = "TODO"
#: A missing value gets one offer for each member of a list that is no longer than this.
_MOST_MEMBERS = 4
_LEAST_LIKENESS = 0.6
#: Where nothing says that a property is wrong, it must be spelled much more like the one that is missing.
_LEAST_LIKENESS_OF_A_STRAY = 0.8
_WEB_ADDRESS = re.compile(r"(https?://|mailto:|urn:)\S+")


@dataclass(frozen=True)
class NewValue:
    subject: Term
    predicate: Term
    old: Term
    new: Term


@dataclass(frozen=True)
class NewPredicate:
    """For all the values that `subject` has with `old`."""

    subject: Term
    old: Term
    new: Term


@dataclass(frozen=True)
class Addition:
    subject: Term
    predicate: Term
    value: Term
    is_placeholder: bool = False


Correction = NewValue | NewPredicate | Addition


def corrections(project: Project, violation: Violation) -> Iterator[Correction]:
    """The likeliest first."""
    if violation.status != "violated":
        return
    cause = violation.cause or violation
    parameter, triple = cause.constraint.parameter, cause.triple
    if parameter == SH.closed and triple:
        graph = project.dataset.data
        allowed = allowed_at(cause.constraint, graph, graph.table.numbers[triple[0]])
        if nearest := _nearest(triple[1], sorted(allowed)):
            yield NewPredicate(triple[0], triple[1], nearest)
    elif parameter in (SH.minCount, SH.hasValue):
        yield from _for_missing(project, cause)
    elif (triple := triple or violation.triple) and triple[2] == cause.value:
        asked = _asked_of_a_value(project.catalogue, [cause.constraint])
        values = (value for each in asked for value in _in_place_of(triple[2], each))
        yield from (NewValue(*triple, value) for value in dict.fromkeys(values) if value != triple[2])


def _asked_of_a_value(catalogue: Catalogue, constraints: Sequence[Constraint]) -> list[Constraint]:
    """These, and those that they apply to the same node, in each option of a choice too."""

    def inner(some: Iterable[Constraint]) -> list[Term]:
        shapes = (s for c in some if c.parameter in MANY_SHAPES | {SH.node} for s in shapes_in(c))
        return [shape for shape in shapes if not catalogue.definitions[shape].path]

    shapes = reachable(inner(constraints), lambda shape: inner(catalogue.definitions[shape].constraints))
    below = (each for shape in shapes for each in catalogue.definitions[shape].constraints)
    return [*constraints, *sorted(below, key=lambda each: (each.parameter, each.value))]


def _in_place_of(value: Term, constraint: Constraint) -> Iterator[Term]:
    if constraint.parameter == SH.datatype:
        yield from (each for datatype in _options(constraint) for each in _retyped(value, datatype))
    elif constraint.parameter == SH["in"]:
        equal = [each for each in constraint.arguments if literals.compare(value, each) == 0]
        yield from equal[:1] or filter(None, [_nearest(value, constraint.arguments)])
    elif constraint.parameter in (SH.nodeKind, SH["class"]) and is_literal(value):
        address = literal_parts(value).lexical.strip()
        if _WEB_ADDRESS.fullmatch(address) and Prefixes().expand(iri(address)) == iri(address):
            yield iri(address)


def _options(constraint: Constraint) -> Sequence[Term]:
    """Of a datatype or a kind of node, which may be given as a list."""
    return constraint.arguments or [constraint.value]


def _retyped(value: Term, datatype: Term) -> list[Term]:
    if not is_literal(value):
        return [literal(iri_text(value), datatype)] if is_iri(value) and datatype == XSD.anyURI else []
    lexical = literal_parts(value).lexical
    spellings = lexical, lexical.strip(), lexical.strip().lower(), re.sub(r"\.0*$", "", lexical.strip())
    typed = (literal(spelling, datatype) for spelling in spellings)
    return [each for each in typed if literals.has_datatype(each, datatype)][:1]


def _nearest(term: Term, choices: Iterable[Term], least_likeness: float = _LEAST_LIKENESS) -> Term | None:
    """By its text or its local name. Between equals, by all of its spelling."""
    by_word: dict[str, list[Term]] = {}
    for choice in choices:
        by_word.setdefault(_word(choice), []).append(choice)
    word = _word(term) and nearest_word(_word(term), by_word, least_likeness)
    return nearest_word(term, by_word[word], 0) if word else None


def _word(term: Term) -> str:
    return literal_parts(term).lexical if is_literal(term) else split_iri(term)[1] if is_iri(term) else ""


def _for_missing(project: Project, violation: Violation) -> Iterator[Correction]:
    focus, catalogue, path = violation.focus, project.catalogue, violation.path
    if path is None or len(path) > 1 or is_literal(focus):
        return
    predicate, graph = path[0][0], project.dataset.data
    edges = graph.outgoing(graph.table.numbers[focus])
    present = sorted(map(graph.term, edges.get(predicate, ())))
    if violation.constraint.parameter == SH.hasValue:
        wanted = violation.constraint.value
        if near := _nearest(wanted, present, _LEAST_LIKENESS_OF_A_STRAY):
            yield NewValue(focus, predicate, near, wanted)
        yield Addition(focus, predicate, wanted)
        return
    known = {part[0] for each in catalogue.definitions.values() for part in each.path or ()} | {RDF.type}
    if stray := _nearest(predicate, edges.keys() - known, _LEAST_LIKENESS_OF_A_STRAY):
        yield NewPredicate(focus, stray, predicate)

    # Published shapes often give each constraint on a path a property shape of its own.
    siblings = (each for each in parts_of(catalogue, violation.targeted) if each.path == path)
    sources = list(dict.fromkeys([violation.source, *siblings]))
    asked = _asked_of_a_value(catalogue, [each for source in sources for each in source.constraints])
    defaults = (Syntax(project.dataset.shapes).objects(each.shape, SH.defaultValue) for each in sources)
    given = [value for values in (*defaults, *map(_few_values, asked)) for value in values]
    values = [value for value in dict.fromkeys(given) if value not in present and _word(value)]
    yield from (Addition(focus, predicate, value) for value in values)
    if not values:
        yield Addition(focus, predicate, _placeholder(asked), is_placeholder=True)


def _few_values(constraint: Constraint) -> Sequence[Term]:
    if constraint.parameter == SH["in"] and len(constraint.arguments) <= _MOST_MEMBERS:
        return constraint.arguments
    return [constraint.value] if constraint.parameter == SH.hasValue else []


def _placeholder(asked: Sequence[Constraint]) -> Term:
    """Of the sort that is asked for. Where it is not valid, validation points to it until it is filled in."""
    first = {each.parameter: each for each in reversed(asked)}
    datatype = _options(first[SH.datatype])[0] if SH.datatype in first else None
    if datatype == RDF.langString or SH.languageIn in first:
        languages = first[SH.languageIn].arguments if SH.languageIn in first else ()
        return literal(_TO_DO, language=_word(languages[0]) if languages else "en")
    if datatype:
        return literal(_TO_DO, datatype)
    is_node = (
        '"' not in NODE_KINDS[_options(first[SH.nodeKind])[0]]
        if SH.nodeKind in first
        else SH["class"] in first or SH.node in first or any(is_iri(m) for c in asked for m in c.arguments)
    )
    return iri(f"urn:{_TO_DO}") if is_node else literal(_TO_DO)
