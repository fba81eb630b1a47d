"""What to know before relying on a result, above all where another validator could disagree."""

from collections.abc import Iterator

from shapefit_core.common.words import listed
from shapefit_core.constraints.assembly import assembled
from shapefit_core.fitting.shape import Atom, AtomKind
from shapefit_core.project.project import Project
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH
from shapefit_core.render.layout import is_written_flat
from shapefit_core.render.words.english import briefly
from shapefit_core.shacl.reading.definitions import MANY_SHAPES, ONE_SHAPE
from shapefit_core.solving.answer import Answer, Result, Table

#: By default pySHACL gives up on a shape that lies inside this many others.
_PYSHACL_DEPTH = 15


def notes_on(project: Project, answer: Answer) -> list[str]:
    notes = list(_about_signature(project, answer))
    if answer.result and answer.result.is_writable:
        notes += _about_assignments(project, answer, answer.result)
        notes += _about_validators(project, answer, answer.result)
        notes += filter(None, [implicit_target_warning(project, answer.problem.shape)])
    if answer.reading:
        from shapefit_core.render.words.store import about_store

        notes += about_store(project, answer, answer.reading)
    return notes


def implicit_target_warning(project: Project, shape: Term) -> str | None:
    graph = project.dataset.shapes if project.dataset.data.is_remote else project.dataset.data
    node = graph.node(shape)
    if node is None or not Classes(graph).is_declared_class(node):
        return None
    name = project.prefixes.shorten(shape)
    return (
        f"{name} is also a class, so SHACL will validate each of its instances against this shape."
        " Give the shape another name if you do not want that target."
    )


def _about_signature(project: Project, answer: Answer) -> Iterator[str]:
    if answer.runaway:
        patterns = listed([project.prefixes.shorten(triple[2]) for triple in answer.runaway])
        yield f"Matching {patterns} took too long, so the shapes that need it were left out."
    if answer.problem.allowed and answer.goal in ("specific", "recursive") and answer.msf != "unknown":
        yield "This goal does not use fit:allow, so its shapes mention no values, datatypes or counts."


def _about_assignments(project: Project, answer: Answer, result: Result) -> Iterator[str]:
    prefixes, semantics = project.prefixes, answer.problem.semantics
    if result.brave:
        note = (
            f"The {semantics} semantics allows several assignments of shapes to nodes, and this"
            " shape fits under only some of them. It can tell apart two nodes that look the same."
        )
        if answer.cautious and answer.cautious != result:
            note += f" Another shape fits under all: {briefly(answer.cautious, prefixes)}."
        yield note
    if answer.undefined:
        names = listed([prefixes.shorten(node) for node in answer.undefined])
        yield f"This shape rejects {names} only because it is undefined there, not because it fails."
    if result.kind == "recursive":
        yield (
            "This shape is recursive, which SHACL leaves undefined. It needs the supported semantics"
            ' (fit:semantics "supported"), or a validator that takes the greatest fixpoint.'
        )
    elif recursive := [name for name in _atom_names(result, "shape") if project.catalogue.is_recursive(name)]:
        yield (
            f"This shape uses recursion through {listed([prefixes.shorten(name) for name in recursive])}."
            f" SHACL leaves that undefined, so other validators may not follow the {semantics} semantics."
        )


def _about_validators(project: Project, answer: Answer, result: Result) -> Iterator[str]:
    if files := _other_files_with_subclasses(project, answer, result):
        yield f"This shape relies on rdfs:subClassOf triples in {listed(files)}. A validator needs them too."
    if disputed := sorted({each.disputed for each in result.constraints or () if each.disputed}):
        names = listed(disputed, name=project.prefixes.shorten)
        yield (
            f"Some validators, pySHACL among them, do not read {names} as the standard does,"
            " so they may judge an example otherwise."
        )
    if result.kind != "recursive":
        depth = bool(result.alternatives) + max((_nesting(project, t) for t in result.tables), default=0)
        if depth >= _PYSHACL_DEPTH:
            yield f"This shape nests deeper than pySHACL allows by default: give it --max-depth {depth + 1}."


def _atom_names(result: Result, kind: AtomKind) -> list[Term]:
    atoms = {atom for table in result.tables for row in table for atom in row.atoms}
    names = {atom.name for atom in atoms if atom.kind == kind}
    parameter = SH["class"] if kind == "class" else SH.node
    return sorted(names.union(assembled(result.constraints or ()).values_of(parameter)))


def _other_files_with_subclasses(project: Project, answer: Answer, result: Result) -> list[str]:
    """The files that put subclasses under the shape's classes, less the one that describes its examples."""
    dataset, graph = project.dataset, project.dataset.data
    if len(dataset.sources) < 2 or graph.is_remote:
        return []
    classes = [graph.table.numbers[name] for name in _atom_names(result, "class")]
    triples = [
        (graph.term(subclass), RDFS.subClassOf, graph.term(superclass))
        for superclass in set().union(*map(project.classes.subclasses, classes))
        for subclass in graph.subjects(RDFS.subClassOf, superclass)
    ]
    if not triples:
        return []
    home = dataset.source_of(_some_triple_about(graph, answer.problem.positives[0]))
    return sorted(
        {source.name for source in map(dataset.source_of, triples) if source and source is not home}
    )


def _some_triple_about(graph: Graph, term: Term) -> tuple[Term, Term, Term]:
    node = graph.table.numbers[term]
    if edges := graph.outgoing(node):
        return min((term, predicate, graph.term(end)) for predicate, ends in edges.items() for end in ends)
    edges = graph.incoming(node)
    return min(
        (graph.term(start), predicate, term) for predicate, starts in edges.items() for start in starts
    )


def _nesting(project: Project, table: Table) -> int:
    """How many shapes lie around the innermost one, once the table is written."""
    below: dict[int, int] = {}
    for index in reversed(range(len(table))):
        atoms, links = table[index]
        depths = [1 if is_written_flat(table, link) else 2 + below[link.to] for link in links]
        depths += [_named_nesting(project, atom) for atom in atoms if atom.kind == "shape"]
        below[index] = max(depths, default=0)
    return below[0]


def _named_nesting(project: Project, atom: Atom) -> int:
    if project.catalogue.is_recursive(atom.name):
        return 1
    graph = project.dataset.shapes
    depth, level = 0, {graph.table.numbers[atom.name]}
    while level:
        cells = [cell for shape in level for term in MANY_SHAPES for cell in graph.objects(shape, term)]
        level = {inner for shape in level for term in ONE_SHAPE for inner in graph.objects(shape, term)}
        for cell in cells:
            level.update(graph.objects(cell, RDF.first))
            cells += graph.objects(cell, RDF.rest)
        depth += 1
    return depth
