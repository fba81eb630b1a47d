"""What an author wrote in SHACL's terms to no effect. It changes no verdict, but was meant to."""

from collections.abc import Collection, Iterator
from difflib import get_close_matches

from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.definitions import CORE_TARGETS, SHAPE_PREDICATES, Mistake
from shapefit_core.shacl.reading.syntax import Syntax

_OF_A_QUERY = frozenset(
    SH[name] for name in ("select", "prefixes", "declare", "message", "deactivated", "name", "description")
)
_VALIDATORS = (SH.validator, SH.nodeValidator, SH.propertyValidator)


def on_shape(syntax: Syntax, shape: Term) -> Iterator[Mistake]:
    """On the shape itself, and on the values of its `sh:sparql`."""
    for predicate in _others(syntax, shape, SHAPE_PREDICATES):
        hint = _suggestion(predicate, SHAPE_PREDICATES)
        yield _ignored(syntax, shape, predicate, f"means nothing on a shape and is ignored{hint}")
    queries = syntax.objects(shape, SH.sparql)
    has_target = any(syntax.objects(shape, each) for each in CORE_TARGETS)
    if has_target and syntax.objects(shape, SH.select) and shape not in queries:
        yield _ignored(syntax, shape, SH.select, f"is not run on a shape; move it into an {SH.sparql}")
    for node in (each for each in queries if each != shape and not syntax.says(each, SH.deactivated)):
        for predicate in _others(syntax, node, _OF_A_QUERY):
            hint = (
                "; put it on the shape" if predicate == SH.severity else _suggestion(predicate, _OF_A_QUERY)
            )
            yield _ignored(syntax, node, predicate, f"is ignored on a SPARQL constraint{hint}")


def on_validators(syntax: Syntax, components: Collection[Term]) -> Iterator[Mistake]:
    """Those that belong to none of `components`, which are all that a shape can use."""
    graph = syntax.graph
    for predicate in _VALIDATORS:
        for owner in set(map(graph.term, graph.subjects_of(predicate))).difference(components):
            if owner not in SH:
                needs = f"an {SH.ConstraintComponent} with an {SH.parameter} that is not optional"
                yield _ignored(syntax, owner, predicate, f"is never run, as it does not belong to {needs}")


def _others(syntax: Syntax, node: Term, known: Collection[Term]) -> list[Term]:
    predicates = syntax.graph.outgoing(syntax.graph.table.numbers[node])
    return [each for each in predicates if each in SH and each not in known]


def _ignored(syntax: Syntax, node: Term, predicate: Term, why: str) -> Mistake:
    return Mistake((node, predicate, syntax.objects(node, predicate)[0]), f"{predicate} {why}", "ignored")


def _suggestion(predicate: Term, known: Collection[Term]) -> str:
    start = len(SH.base_iri) + 1
    by_name = {term[start:-1].lower(): term for term in sorted(known)}
    nearest = get_close_matches(predicate[start:-1].lower(), by_name, n=1, cutoff=0.8)
    return f"; did you mean {by_name[nearest[0]]}?" if nearest else ""
