"""Which steps and atoms a problem's shape may use."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.shape import Step
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.rdf.vocabulary import FIT, RDF, RDFS, SH
from shapefit_core.shacl.evaluation.assignments import Assignments

_NO_STEPS = (RDF.type, RDFS.subClassOf)
_NO_BACKWARD_STEPS = (RDF.first, RDF.rest)
_BARE_NODES = ("<urn:shapefit:bare>", "_:bare")


@dataclass(frozen=True)
class Signature:
    """Classes are not listed, because that would take a pass over the graph."""

    #: In a store, only those that are allowed besides the problem's own. See `allows_step`.
    steps: frozenset[Step]
    #: The named shapes that are atoms, sorted.
    shapes: tuple[Term, ...]
    only: frozenset[Term] | None
    #: Never an atom, even where `only` names it.
    excluded: frozenset[Term]

    def allows_class(self, term: Term) -> bool:
        return term not in self.excluded and is_iri(term) and _is_included(term, self.only)


def signature_of(project: Project, problem: Problem, more_steps: frozenset[Step] = frozenset()) -> Signature:
    annotations, only = project.annotations, problem.only
    # A refit would find the shape itself, and two problems would be defined by each other.
    own = {problem.shape} | annotations.helpers_of(problem.shape)
    others = annotations.names.union(annotations.helpers).difference(only or ())
    excluded = problem.ignored | own | others | project.ambiguous
    shapes = tuple(
        shape for shape in _usable_shapes(project, own) if shape not in excluded and _is_included(shape, only)
    )
    graph = project.dataset.data
    steps = _steps(graph, problem, () if graph.is_remote else graph.predicates)
    return Signature(steps | more_steps, shapes, only, excluded)


def allows_step(graph: Graph, problem: Problem, step: Step) -> bool:
    """For a plain step whose predicate is in the graph."""
    predicate, only = step.predicate, problem.only
    if predicate in problem.ignored or not _is_included(predicate, only):
        return False
    if step.inverse and "I" not in problem.tree_language:
        return False
    if only:
        return True
    if predicate in _NO_STEPS or predicate in graph.aliases.values() or predicate in FIT:
        return False
    # Going back from a literal says "has the same age as a manager", which is noise unless asked for.
    return not (step.inverse and (predicate in _NO_BACKWARD_STEPS or graph.used([predicate], True)))


def steps_over_classes(graph: Graph, problem: Problem) -> frozenset[Step]:
    """The steps that `sh:class` stands in for. They lead backwards only if a positive is itself a class."""
    predicates = [graph.aliases.get(each, each) for each in _NO_STEPS]
    steps = _steps(graph, replace(problem, only=frozenset(predicates)), graph.used(predicates))
    incoming = (graph.incoming(graph.table.numbers[term]) for term in problem.positives)
    has_class = any(predicate in edges for edges in incoming for predicate in _NO_STEPS)
    return frozenset(step for step in steps if has_class or not step.inverse)


def vacuous_shapes(project: Project, shapes: Iterable[Term], budget: Budget) -> frozenset[Term]:
    """Those that have a target and hold at a node with no triples. Outside the target they say little."""
    definitions = project.catalogue.definitions
    targeted = [name for name in shapes if definitions[name].is_targeted]
    if not targeted:
        return frozenset()
    empty = Graph.of((), project.dataset.data.table)
    bare_nodes = list(map(empty.table.number, _BARE_NODES))
    assignments = Assignments(project.catalogue, empty, "well-founded", budget)
    return frozenset(shape for shape in targeted if assignments.lower(shape, bare_nodes))


def _steps(graph: Graph, problem: Problem, predicates: Iterable[Term]) -> frozenset[Step]:
    each_way = (Step(predicate, inverse) for predicate in predicates for inverse in (False, True))
    steps = [step for step in each_way if allows_step(graph, problem, step)]
    if "*" in problem.tree_language:
        steps += [step.starred for step in steps]
    return frozenset(steps)


def _usable_shapes(project: Project, own: set[Term]) -> list[Term]:
    catalogue, numbers = project.catalogue, project.dataset.shapes.table.numbers
    # A search asks about a few nodes at a time, which would take a query each time.
    referring = catalogue.referring_to(own) | catalogue.querying
    return [
        shape
        for shape in catalogue.named
        if shape not in referring
        and catalogue.is_evaluable(shape)
        and not project.classes.is_class(numbers[shape])
    ]


def _is_included(term: Term, only: frozenset[Term] | None) -> bool:
    return term not in SH if only is None else term in only
