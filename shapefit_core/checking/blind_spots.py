"""Why shapes may miss the data that they were written for, although they were evaluated in full."""

from collections.abc import Iterator
from itertools import chain

from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.findings import Finding, Location, QuickFix, Replacement
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.terms import Term, iri_text, split_iri
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.namespaces import NearMiss, near_miss
from shapefit_core.shacl.validation.words import Name

NAMESPACE, UNUSED = "namespace", "unused-classes"


def blind_spots(dataset: Dataset, catalogue: Catalogue, name: Name) -> Iterator[Finding]:
    yield from _mistyped_namespaces(dataset, catalogue)
    yield from _two_spellings(dataset, catalogue, name)
    yield from _other_shapes(dataset, name)
    if dataset.shapes.predicates[RDFS.subClassOf] > dataset.data.predicates[RDFS.subClassOf]:
        yield from _unused_subclasses(dataset, catalogue, name)


def _other_shapes(dataset: Dataset, name: Name) -> Iterator[Finding]:
    """Shapes that the user names take the place of those that the data names."""
    data = dataset.data
    known = {source.base for source in dataset.sources} | {
        iri_text(each.triple[2]) for each in dataset.link_findings
    }
    for graph in sorted(map(data.term, data.objects_of(SH.shapesGraph))):
        if iri_text(graph) not in known and graph.startswith("<file:") and dataset.shapes_only:
            message = f"the shapes graph {name(graph)} is left out, since other shapes were named"
            yield Finding("import", message, _first_use(dataset, data, SH.shapesGraph), "information")


def _mistyped_namespaces(dataset: Dataset, catalogue: Catalogue) -> Iterator[Finding]:
    """A datatype is part of a literal, so its namespace is seen only where a prefix declares it."""
    graph = dataset.shapes
    used = chain(graph.predicates, catalogue.mentioned, map(graph.term, dataset.data.objects_of(RDF.type)))
    misses: dict[NearMiss, Term | None] = {}
    misses |= sorted(((miss, each) for each in used if (miss := near_miss(each))), reverse=True)
    for namespace in {each for source in dataset.sources for each in source.prefixes.namespaces.values()}:
        if miss := near_miss(f"<{namespace}name>"):
            misses.setdefault(miss, None)
    for miss, term in sorted(misses.items()):
        places = list(_spellings_of(dataset, miss.written))
        is_shacl = miss.meant == SH.base_iri and bool(catalogue.misnamed)
        effect = "what is written in it is not checked" if is_shacl else "its terms are taken for others"
        fix = QuickFix(f"Change it to <{miss.meant}>", tuple(Replacement(at, miss.meant) for at in places))
        yield Finding(
            "not-evaluated" if is_shacl else NAMESPACE,
            f"<{miss.written}> is not the namespace of {miss.name}, so {effect}. Write <{miss.meant}>",
            places[0] if places else _first_use(dataset, graph, term) if term else None,
            "warning",
            fixes=(fix,) if places else (),
        )


def _spellings_of(dataset: Dataset, namespace: str) -> Iterator[Location]:
    """In the declarations of prefixes."""
    for source in dataset.sources:
        if namespace in source.prefixes.namespaces.values() and (document := source.document):
            start = document.text.find(f"<{namespace}>") + 1
            yield from [document.location(Span(start, start + len(namespace)))] * bool(start)


def _two_spellings(dataset: Dataset, catalogue: Catalogue, name: Name) -> Iterator[Finding]:
    data, said = dataset.data, set[str]()
    for term in sorted(each for each in catalogue.mentioned if _other_scheme(each) in data.table.numbers):
        twin, namespace = _other_scheme(term), split_iri(term)[0]
        is_used = twin in data.predicates or data.node(twin) is not None
        if (
            is_used
            and twin not in catalogue.mentioned
            and namespace not in said
            and not near_miss(term)
            and not near_miss(twin)
        ):
            said.add(namespace)
            message = (
                f"the data has {twin}, and the shapes have {term}. With http and with https they are"
                " different terms, so the shapes do not see this data. Spell the namespace one way"
            )
            shape = dataset.locate_node(catalogue.mentioned[term])
            related = ((shape, f"a shape that has {name(term)}"),) if shape else ()
            yield Finding(NAMESPACE, message, _first_use(dataset, data, twin), "warning", related)


def _other_scheme(term: Term) -> Term:
    scheme, _, rest = term.partition(":")
    return {"<http": f"<https:{rest}", "<https": f"<http:{rest}"}.get(scheme, "")


def _first_use(dataset: Dataset, graph: Graph, term: Term) -> Location | None:
    if term not in graph.predicates:
        return dataset.locate_node(term)
    subject = min(graph.subjects_of(term), key=graph.term)
    return dataset.locate(
        (graph.term(subject), term, min(map(graph.term, graph.objects(subject, term)))), "predicate"
    )


def _unused_subclasses(dataset: Dataset, catalogue: Catalogue, name: Name) -> Iterator[Finding]:
    """Only where a node of the data would gain a class that the shapes speak of."""
    data, shapes = dataset.data, dataset.shapes
    as_data, as_shapes = Classes(data), Classes(shapes)
    for class_ in sorted(data.objects_of(RDF.type), key=data.term):
        above = as_data.superclasses(class_)
        unseen = map(data.term, as_shapes.superclasses(class_) - above)
        if wanted := min(filter(catalogue.mentioned.__contains__, unseen), default=None):
            link = min(
                (data.term(below), RDFS.subClassOf, data.term(next_up))
                for below in above
                for next_up in shapes.objects(below, RDFS.subClassOf)
                if next_up not in above and data.table.numbers[wanted] in as_shapes.superclasses(next_up)
            )
            message = (
                f"an instance of {name(data.term(class_))} does not count as one of {name(wanted)}, since"
                f" SHACL reads {name(RDFS.subClassOf)} only in the data. To use these triples, name their"
                " file with -e too, or as vocabulary in shapefit.toml"
            )
            yield Finding(UNUSED, message, dataset.locate(link, "predicate"), "information")
            return
