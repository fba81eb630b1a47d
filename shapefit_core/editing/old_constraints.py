"""What replacing a shape's constraints takes away, and the words in it that must be kept as comments."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from shapefit_core.common.components import reachable
from shapefit_core.common.memo import Memo
from shapefit_core.project.project import Project
from shapefit_core.rdf.blanks import is_anonymous
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, Triple, is_blank, literal
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_core.rdf.vocabulary import FIT, RDF, SH, XSD
from shapefit_core.shacl.reading.definitions import (
    CONSTRAINT_PARAMETERS,
    CORE_TARGETS,
    FOREIGN_TARGETS,
    MODIFIERS,
)

_PATHS = "path inversePath alternativePath zeroOrMorePath oneOrMorePath zeroOrOnePath"
#: The predicates that make up constraints. Any other in a removed part holds something that a user said.
_STRUCTURE = CONSTRAINT_PARAMETERS | {SH[name] for name in _PATHS.split()} | {RDF.first, RDF.rest}
_COUNTED = CONSTRAINT_PARAMETERS - MODIFIERS - {SH.property, SH.qualifiedValueShape}
_SWITCHED_OFF = {(flag, literal("false", XSD.boolean)) for flag in (SH.closed, SH.uniqueLang)}
#: These hold no words, and mean nothing once their constraint is gone.
_BOOKKEEPING = (RDF.type, FIT.helperOf, SH.severity, SH.deactivated, SH.order, SH.group)
#: Deeper than any shape is written between one helper and the next.
_DEEPEST_COMPARED = 60


@dataclass(frozen=True)
class OldConstraints:
    #: The triples that give the shape itself a constraint.
    own: frozenset[Triple]
    #: The helpers and blank nodes that nothing but those constraints uses.
    parts: frozenset[Term]


def old_constraints(project: Project, shape: Term) -> OldConstraints:
    graph, helpers = project.dataset.shapes, project.annotations.helpers_of(shape)
    own = frozenset(triple for triple in triples_of(graph, shape) if triple[1] in CONSTRAINT_PARAMETERS)
    candidates = _with_parts_below(graph, helpers | {triple[2] for triple in own if is_blank(triple[2])}, ())
    used = {part for part in candidates if _is_used_elsewhere(project, part, candidates, own)}
    return OldConstraints(own, frozenset(candidates - _with_parts_below(graph, used, helpers)))


def count_constraints(project: Project, shape: Term) -> int:
    """Its own and those of its property shapes, evaluated or not. `sh:node` or `sh:or` counts as one."""
    graph = project.dataset.shapes
    parts = reachable([shape], lambda part: (t[2] for t in triples_of(graph, part) if t[1] == SH.property))
    return sum(
        parameter in _COUNTED and (parameter, value) not in _SWITCHED_OFF
        for part in parts
        for _, parameter, value in triples_of(graph, part)
    )


def blank_parts(graph: Graph, values: Iterable[Term]) -> set[Term]:
    """The anonymous nodes that are written inside `values`, or are among them."""
    return set(filter(is_anonymous, _with_parts_below(graph, set(filter(is_anonymous, values)), ())))


def triples_of(graph: Graph, subject: Term) -> list[Triple]:
    node = graph.node(subject)
    edges = {} if node is None else graph.outgoing(node)
    return [(subject, predicate, graph.term(end)) for predicate, ends in edges.items() for end in ends]


def kept_words(statement: Statement, old: OldConstraints) -> Iterator[str]:
    """As comment lines: the names, messages and the like that `statement` gives to removed parts."""
    covered_up_to = 0
    for (subject, predicate, _), _, *spans in statement.written:
        is_said = subject in old.parts and predicate not in _STRUCTURE and predicate not in _BOOKKEEPING
        if is_said and spans[1].start >= covered_up_to:
            covered_up_to = spans[1].end
            text = " ".join(statement.text[slice(*span.shifted(-statement.start))] for span in spans)
            yield from (f"# {line}" for line in re.split(r"\r\n?|\n", text))


def have_same_constraints(before: Project, after: Project, shape: Term) -> bool:
    """Whether the shape and its helpers ask the same in both, whatever their layout, order and messages."""
    shapes = {shape} | before.annotations.helpers_of(shape) | after.annotations.helpers_of(shape)
    forms: dict[object, int] = {}

    def forms_in(graph: Graph) -> list[int]:
        def form(key: tuple[Term, int]) -> int:
            term, depth = key
            content: object = term
            if (depth == 0 or is_blank(term)) and depth < _DEEPEST_COMPARED:
                edges = (triple for triple in triples_of(graph, term) if triple[1] in _STRUCTURE)
                content = tuple(sorted((predicate, known[end, depth + 1]) for _, predicate, end in edges))
            return forms.setdefault(content, len(forms))

        known = Memo(form)
        return [known[term, 0] for term in sorted(shapes)]

    return forms_in(before.dataset.shapes) == forms_in(after.dataset.shapes)


def _with_parts_below(graph: Graph, roots: set[Term], helpers: Collection[Term]) -> set[Term]:
    found, unvisited = set(roots), list(roots)
    while unvisited:
        ends = {triple[2] for triple in triples_of(graph, unvisited.pop())} - found
        below = [end for end in ends if is_blank(end) or end in helpers]
        found.update(below)
        unvisited += below
    return found


def _is_used_elsewhere(project: Project, part: Term, parts: set[Term], own: frozenset[Triple]) -> bool:
    graph, annotations = project.dataset.shapes, project.dataset.annotations
    node = graph.table.numbers[part]
    users = [(graph.term(start), p, part) for p, starts in graph.incoming(node).items() for start in starts]
    has_target = not is_blank(part) and not (CORE_TARGETS | FOREIGN_TARGETS).isdisjoint(graph.outgoing(node))
    is_annotated = bool(annotations.incoming(node)) or bool(
        annotations.outgoing(node).keys() - {FIT.helperOf}
    )
    return has_target or is_annotated or any(user not in own and user[0] not in parts for user in users)
