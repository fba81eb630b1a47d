"""The constraints that refer to no shape."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

from shapefit_core.common.budget import Budget
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, is_iri, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import RDF, SH
from shapefit_core.shacl.reading.definitions import RANGES, Constraint
from shapefit_core.shacl.reading.syntax import NODE_KINDS
from shapefit_core.shacl.xsd import literals
from shapefit_core.shacl.xsd.patterns import Matcher

_ALLOWED_ORDERS = {
    SH.minExclusive: (1,),
    SH.minInclusive: (0, 1),
    SH.maxExclusive: (-1,),
    SH.maxInclusive: (-1, 0),
    SH.lessThan: (-1,),
    SH.lessThanOrEquals: (-1, 0),
}
_FEWEST_TO_SORT = 4


def value_test(constraint: Constraint, graph: Graph, classes: Classes) -> Callable[[int], bool]:
    """Whether one value node meets `constraint`. That of a pattern may raise `TimeoutError`."""
    if constraint.parameter == SH["class"]:
        wanted = {graph.table.numbers[each] for each in constraint.arguments or (constraint.value,)}
        return lambda node: not wanted.isdisjoint(classes.of(node))
    if constraint.by_type:
        return lambda node: allowed_at(constraint, graph, node).issuperset(graph.outgoing(node))
    if constraint.parameter == SH.closed:
        allowed = frozenset(constraint.arguments)
        return lambda node: allowed.issuperset(graph.outgoing(node))
    terms, passes = graph.table.terms, _term_test(constraint)
    return lambda node: passes(terms[node])


def allowed_at(closed: Constraint, graph: Graph, node: int) -> frozenset[Term]:
    by_type, types = closed.by_type or {}, map(graph.term, graph.objects(node, RDF.type))
    return frozenset(closed.arguments).union(*(by_type.get(type_, ()) for type_ in types))


def offenders(
    constraint: Constraint, graph: Graph, focus: int, values: Sequence[int], budget: Budget
) -> Iterator[tuple[int, int]]:
    """What breaks a constraint on the value nodes as a whole: each such node, and the one it clashes with."""
    parameter, term = constraint.parameter, graph.term
    others = graph.objects(focus, constraint.value)
    budget.spend(2 + len(values) + len(others))
    if parameter == SH.uniqueLang:
        by_language: dict[str, list[int]] = {}
        for value in sorted(values, key=term):
            by_language.setdefault(language(term(value)), []).append(value)
        yield from ((same[1], same[0]) for tag, same in by_language.items() if tag and len(same) > 1)
    elif parameter == SH.equals:
        yield from ((value, value) for value in set(values).symmetric_difference(others))
    elif parameter == SH.disjoint:
        yield from ((value, value) for value in set(values).intersection(others))
    else:
        for value, other in _doubtful_pairs(graph, values, others):
            budget.spend(2)
            if literals.compare(term(value), term(other)) not in _ALLOWED_ORDERS[parameter]:
                yield value, other


def _doubtful_pairs(graph: Graph, values: Sequence[int], others: Sequence[int]) -> Iterator[tuple[int, int]]:
    """In order, all pairs but some in which the value is the lesser."""
    if min(len(values), len(others)) < _FEWEST_TO_SORT:
        return product(values, others)
    doubtful = literals.Ranking(list(map(graph.term, others))).perhaps_not_above
    return ((value, others[index]) for value in values for index in sorted(doubtful(graph.term(value))))


def language(term: Term) -> str:
    return literal_parts(term).language.lower() if is_literal(term) else ""


def text(term: Term) -> str | None:
    """What SPARQL's `str` gives. Blank nodes have no text."""
    if term[-1] == '"' and "\\" not in term:
        return term[1:-1]
    if is_literal(term):
        return literal_parts(term).lexical
    return term[1:-1] if is_iri(term) else None


def _term_test(constraint: Constraint) -> Callable[[Term], bool]:
    parameter, value = constraint.parameter, constraint.value
    if parameter in (SH.datatype, SH.nodeKind) and constraint.arguments:
        tests = [_term_test(Constraint(constraint.shape, parameter, each)) for each in constraint.arguments]
        return lambda term: any(test(term) for test in tests)
    if parameter == SH.datatype:
        return lambda term: literals.has_datatype(term, value)
    if parameter == SH.nodeKind:
        return lambda term: ("(" if term.startswith("<<") else term[0]) in NODE_KINDS[value]
    if parameter in RANGES:
        return lambda term: literals.compare(term, value) in _ALLOWED_ORDERS[parameter]
    if parameter == SH.hasValue:
        return value.__eq__
    if parameter == SH["in"]:
        return frozenset(constraint.arguments).__contains__
    if parameter == SH.languageIn:
        ranges = (literal_parts(member).lexical.lower() for member in constraint.arguments)
        starts = tuple("" if tag == "*" else f"{tag}-" for tag in ranges)
        return lambda term: bool(tag := language(term)) and f"{tag}-".startswith(starts)
    passes = _text_test(constraint)
    return lambda term: (characters := text(term)) is not None and passes(characters)


def _text_test(constraint: Constraint) -> Callable[[str], bool]:
    if constraint.parameter == SH.pattern:
        pattern, flags = (literal_parts(term).lexical for term in (constraint.value, *constraint.arguments))
        return Matcher(pattern, flags).matches
    limit = literals.count(constraint.value)
    if constraint.parameter == SH.minLength:
        return lambda characters: len(characters) >= limit
    return lambda characters: len(characters) <= limit
