"""A file of shapes that is opened alone is waiting for its data, and is not blamed for the lack of it."""

from collections.abc import Iterator

from shapefit_core.common.components import reachable
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import FIT, OWL, RDF, RDFS, SH
from shapefit_core.shacl.validation.violations import Violation


def without_lacking_data(project: Project, violations: tuple[Violation, ...]) -> tuple[Violation, ...]:
    """Without those at an `sh:targetNode` that is not described, if the graph has no data at all."""
    graph = project.dataset.data

    def is_lacking(violation: Violation) -> bool:
        is_named = (SH.targetNode, violation.focus) in violation.targeted.targets
        return is_named and not graph.outgoing(graph.table.numbers[violation.focus])

    if not any(map(is_lacking, violations)) or has_data(project):
        return violations
    return tuple(each for each in violations if not is_lacking(each))


def has_data(project: Project) -> bool:
    """Whether it names some, or describes a node that is no part of a shape, an ontology or its terms."""
    graph = project.dataset.data
    if FIT.data in project.dataset.annotations.predicates:
        return True

    def parts(node: int) -> Iterator[int]:
        return (end for p, ends in graph.outgoing(node).items() if p != SH.targetNode for end in ends)

    classes = [class_ for class_ in graph.objects_of(RDF.type) if _is_built_in(graph.term(class_))]
    roots = [node for class_ in classes for node in graph.subjects(RDF.type, class_)]
    roots += [graph.table.numbers[shape] for shape in project.catalogue.definitions]
    return any(map(graph.outgoing, graph.nodes() - reachable(roots, parts)))


def _is_built_in(class_: Term) -> bool:
    return class_ not in (OWL.NamedIndividual, OWL.Thing) and any(class_ in v for v in (SH, OWL, RDF, RDFS))
