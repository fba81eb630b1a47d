"""Which classes get a shape, and which of them lie within others."""

from collections.abc import Iterable
from contextlib import suppress
from math import inf

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.project.project import Project
from shapefit_core.project.spelling import nearest_word
from shapefit_core.rdf.findings import Finding, InputError, Location
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, iri, is_iri
from shapefit_core.rdf.vocabulary import OWL, RDF, RDFS, SH
from shapefit_core.shacl.validation.vocabulary import Vocabulary

_SECONDS_FOR_A_HINT = 5


class Hierarchy:
    """A class is below its superclasses, and below any wider class that all its instances are given too."""

    def __init__(self, project: Project, classes: Iterable[Term]) -> None:
        graph, superclasses = project.dataset.data, project.classes.superclasses
        self.instances = {class_: instances_of(project, class_) for class_ in classes}
        stated = {class_: superclasses(graph.table.numbers[class_]) for class_ in self.instances}
        self.widest_first = sorted(stated, key=lambda c: (-len(self.instances[c]), len(stated[c]), c))
        ranks = {graph.table.numbers[class_]: rank for rank, class_ in enumerate(self.widest_first)}
        self.above: dict[Term, list[Term]] = {class_: [] for class_ in self.instances}
        self.below: dict[Term, list[Term]] = {class_: [] for class_ in self.instances}
        for rank, class_ in enumerate(self.widest_first):
            own = self.instances[class_]
            for wider in sorted(ranks.keys() & project.classes.of(min(own)), key=ranks.__getitem__):
                name = graph.term(wider)
                if ranks[wider] < rank and (wider in stated[class_] or own < self.instances[name]):
                    self.above[class_].append(name)
                    self.below[name].append(class_)


def chosen_classes(project: Project, names: Iterable[str]) -> list[Term]:
    """Those that `names` give in full or by a prefix, or else those of the data. Raises `InputError`."""
    with project.dataset.data.reading(Budget(), inf):
        return sorted({_named_class(project, name) for name in names}) or classes_of_the_data(project)


def classes_of_the_data(project: Project) -> list[Term]:
    """The classes that nodes are stated to have, and those that join several of them.

    Left out are the classes with which a vocabulary or a shapes graph describes itself, and those
    that only the nodes of `project.vocabulary` have.
    """
    graph, classes = project.dataset.data, project.classes
    stated = _stated_classes(graph, project.vocabulary)
    inhabited = set[int]().union(*map(classes.superclasses, stated))
    return sorted(
        term
        for class_ in inhabited
        if is_iri(term := graph.term(class_)) and not any(term in each for each in (OWL, RDF, RDFS, SH))
        if class_ in stated or _joins_subclasses(project, class_, inhabited)
    )


def instances_of(project: Project, class_: Term) -> set[int]:
    node = project.dataset.data.node(class_)
    return set() if node is None else project.classes.instances(node)


def count_instances(project: Project, class_: Term) -> int:
    if not project.dataset.data.is_remote:
        return len(instances_of(project, class_))
    from shapefit_core.rdf.store.listing import instances, store_of

    return instances(store_of(project.dataset.data), class_).count()


def _stated_classes(graph: Graph, vocabulary: Vocabulary | None) -> set[int]:
    if graph.is_remote:
        from shapefit_core.rdf.store.listing import read_subclasses, store_of, stored_classes

        store = store_of(graph)
        classes = _stated_classes(store.files, vocabulary) | stored_classes(store)
        read_subclasses(store, map(store.term, classes))
        return classes
    if vocabulary is None:
        return graph.objects_of(RDF.type)
    described = graph.subjects_beyond(vocabulary.graph)
    return {class_ for node in described for class_ in graph.objects(node, RDF.type)}


def _joins_subclasses(project: Project, class_: int, inhabited: set[int]) -> bool:
    """Where one subclass has all the instances, what they show is known only of that subclass."""
    graph = project.dataset.data
    below = inhabited.intersection(graph.subjects(RDFS.subClassOf, class_)) - {class_}
    own, *others = (count_instances(project, graph.term(each)) for each in (class_, *below))
    return own > max(others, default=0)


def _named_class(project: Project, name: str) -> Term:
    prefixes = project.prefixes
    for term in (iri(name), prefixes.expand(name)):
        if term and project.dataset.data.node(term) is not None and count_instances(project, term):
            return term
    written = prefixes.shorten(iri(name.strip("<>"))) if "/" in name else name
    nearest = None
    # A large store cannot list its classes.
    with suppress(OutOfBudgetError), project.dataset.data.reading(Budget(_SECONDS_FOR_A_HINT)):
        nearest = nearest_word(written, map(prefixes.shorten, classes_of_the_data(project)))
    message = f"{name} has no instances in this graph." + f" Did you mean {nearest}?" * bool(nearest)
    location = next((Location(source.name) for source in project.dataset.sources), None)
    raise InputError([Finding("annotation", message, location)])
