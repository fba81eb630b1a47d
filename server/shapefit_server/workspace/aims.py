"""Which files of the workspace hold shapes that target the nodes of a graph. No catalogue is read for it."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from shapefit_core.rdf.files.source import Source, read_source
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, is_blank
from shapefit_core.rdf.vocabulary import OWL, RDF, RDFS, SH
from shapefit_core.shacl.reading.definitions import CORE_TARGETS
from shapefit_server.workspace.disk import Stamp
from shapefit_server.workspace.snapshot import Snapshot

#: Of the files that mention SHACL, the nearest are looked into, up to these limits.
_MOST_FILES, _MOST_BYTES = 200, 16 << 20

#: A parameter such as `sh:targetClass`, and its value.
_Target = tuple[Term, Term]


def has_shapes_for(snapshot: Snapshot, file: str) -> bool:
    graph = snapshot.dataset(file).data
    classes = Classes(graph)
    targets = (target for _, its in _files_of_shapes(snapshot, file) for target in its)
    return any(_focus_nodes(target, graph, classes) for target in targets)


def focus_counts(snapshot: Snapshot, file: str) -> dict[Path, int]:
    """For each file whose shapes target nodes of `file`, how many. Of two that tie, the nearer is first."""
    graph, counts = snapshot.dataset(file).data, {}
    classes, common = Classes(graph), snapshot.studies[file].frame.common
    theirs = common.vocabulary.nodes if common and common.vocabulary else set()
    for path, targets in _files_of_shapes(snapshot, file):
        if nodes := set[int]().union(*(_focus_nodes(each, graph, classes) for each in targets)) - theirs:
            counts[path] = len(nodes)
    return dict(sorted(counts.items(), key=lambda each: -each[1]))


def _files_of_shapes(snapshot: Snapshot, file: str) -> Iterator[tuple[Path, frozenset[_Target]]]:
    own = snapshot.sources[file].path
    if own is None:
        return
    manifest = snapshot.manifest_above(own)
    reach, room = snapshot.reach(manifest.file.path if manifest else own), _MOST_BYTES
    are_open = {path for buffer in snapshot.buffers.values() if (path := buffer.source.path)}
    paths = [
        p for p in are_open.union(snapshot.mentioning_shacl) - {own} if any(map(p.is_relative_to, reach))
    ]
    paths.sort(key=lambda path: (-sum(map(path.is_relative_to, own.parents)), path))
    for path in paths[:_MOST_FILES]:
        if path in are_open:
            yield path, _targets_in_buffer(snapshot.read(path))
        elif (stamp := snapshot.mentioning_shacl[path]).size <= room:
            room -= stamp.size
            yield path, _targets_on_disk(path, stamp)


@lru_cache(2 * _MOST_FILES)
def _targets_on_disk(path: Path, _: Stamp) -> frozenset[_Target]:
    return _targets(read_source(path, str(path)))


def _targets_in_buffer(source: Source) -> frozenset[_Target]:
    """A large file of data is not gone through."""
    return _targets(source) if SH.base_iri in source.text else frozenset()


def _targets(source: Source) -> frozenset[_Target]:
    stated, types = source.packed.with_predicate, source.packed.with_predicate(RDF.type)
    shapes = {s for s, _, class_ in types if class_ == SH.NodeShape} | {s for s, _, _ in stated(SH.property)}
    implicit = {(SH.targetClass, s) for s, _, c in types if c in (RDFS.Class, OWL.Class) and s in shapes}
    explicit = {(kind, value) for kind in CORE_TARGETS for _, _, value in stated(kind)}
    return frozenset(target for target in implicit | explicit if not is_blank(target[1]))


def _focus_nodes(target: _Target, graph: Graph, classes: Classes) -> set[int]:
    """A node counts only if the graph says something about it."""
    kind, value = target
    if kind in (SH.targetSubjectsOf, SH.targetObjectsOf):
        return graph.subjects_of(value) if kind == SH.targetSubjectsOf else graph.objects_of(value)
    node = graph.node(value)
    if node is None:
        return set()
    return classes.instances(node) if kind == SH.targetClass else {node}
