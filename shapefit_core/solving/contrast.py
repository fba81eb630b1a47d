"""How a negative that nothing rejects is unlike the positive that it is nearest to, as its author sees it."""

from typing import NamedTuple

from shapefit_core.common.budget import OutOfBudgetError
from shapefit_core.fitting.outcome import Examples
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, is_literal, literal_parts

_MOST_POSITIVES_COMPARED = 200


class Difference(NamedTuple):
    """The values of one predicate, sorted."""

    predicate: Term
    at_positive: tuple[Term, ...]
    at_negative: tuple[Term, ...]

    @property
    def weight(self) -> int:
        """A property that one lacks says most, then a count or a datatype, and other values least."""
        if not self.at_positive or not self.at_negative:
            return 9
        is_alike = sorted(map(_sort_of, self.at_positive)) == sorted(map(_sort_of, self.at_negative))
        return 1 if is_alike else 8


class Contrast(NamedTuple):
    positive: Term
    negative: Term
    #: The weightiest first.
    differences: tuple[Difference, ...]


def contrast_in(graph: Graph, clash: Examples) -> Contrast | None:
    """None too where a store does not give the values, which the verdict did not need."""
    if len(clash.negatives) != 1:
        return None
    positives = clash.positives[:_MOST_POSITIVES_COMPARED]
    contrasts = (_contrast(graph, positive, clash.negatives[0]) for positive in positives)
    try:
        return min(contrasts, key=lambda contrast: sum(each.weight for each in contrast.differences))
    except OutOfBudgetError:
        return None


def _contrast(graph: Graph, positive: int, negative: int) -> Contrast:
    def values(node: int, predicate: Term) -> tuple[Term, ...]:
        return tuple(sorted(map(graph.term, graph.objects(node, predicate))))

    compared = (
        Difference(predicate, values(positive, predicate), values(negative, predicate))
        for predicate in sorted(graph.predicates_at([positive, negative]))
    )
    differences = (each for each in compared if each.at_positive != each.at_negative)
    return Contrast(
        graph.term(positive), graph.term(negative), tuple(sorted(differences, key=lambda each: -each.weight))
    )


def _sort_of(value: Term) -> Term:
    return literal_parts(value).datatype if is_literal(value) else ""
