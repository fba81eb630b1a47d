"""What follows from a repair for the nodes that are no examples."""

from collections.abc import Collection

from shapefit_core.common.budget import Budget
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.repairing.change import Effects
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.validation.targets import focus_nodes


def effects_of(
    before: Project, after: Project, problem: Problem, shapes: Collection[Term], budget: Budget
) -> Effects:
    """On the targets of the named `shapes` that were changed, and of those that use them."""
    graph, catalogue = before.dataset.data, before.catalogue
    old, new = (
        Assignments(each.catalogue, each.dataset.data, problem.semantics, budget) for each in (before, after)
    )
    examples = set(map(graph.table.numbers.__getitem__, problem.positives + problem.negatives))
    failing, passing, targets = set[int](), set[int](), set[tuple[Term, Term]]()
    for shape in filter(is_iri, catalogue.referring_to(shapes)):
        definition = catalogue.definitions[shape]
        nodes = focus_nodes(definition, graph, before.classes) - examples
        held, holds = old.upper(shape, nodes), new.upper(shape, nodes)
        failing |= held - holds
        passing |= holds - held
        targets.update(definition.targets if held != holds else ())
    [(parameter, class_), *others] = targets or [("", "")]
    return Effects(
        tuple(sorted(map(graph.term, failing))),
        tuple(sorted(map(graph.term, passing))),
        class_ if parameter == SH.targetClass and not others else None,
    )
