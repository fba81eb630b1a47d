"""From one snapshot to the next.

Each change patches the graphs that it can, and drops those that it cannot. `loaded` then reads what is
missing, once for a whole burst of changes.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from pyoxigraph import RdfFormat

from shapefit_core.rdf.files.links import real_path
from shapefit_core.rdf.files.load import affects_links, dataset_of
from shapefit_core.rdf.files.source import Source, base_of, read_source
from shapefit_core.rdf.files.uris import uri_to_path
from shapefit_core.rdf.findings import Position
from shapefit_core.rdf.parsing.formats import TURTLE_FAMILY, syntax_of
from shapefit_core.rdf.turtle.document import Document
from shapefit_server.workspace.columns import from_code_units
from shapefit_server.workspace.disk import TURTLE_SUFFIXES, Disk, linked_files, survey, turtle_files
from shapefit_server.workspace.settings import Settings
from shapefit_server.workspace.snapshot import Buffer, Snapshot
from shapefit_server.workspace.study import Study

#: Each closed file that uses an open one costs a graph of its own.
_MOST_CLOSED_USERS = 8
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")


def opened(snapshot: Snapshot, uri: str, version: int, text: str, language: str = "") -> Snapshot:
    """RDF/XML and JSON-LD go on being read from disk. `language` names the syntax of an untitled buffer."""
    snapshot, given = closed(snapshot, uri), uri_to_path(uri)
    path = given and real_path(given)
    if path and path.suffix.lower() not in TURTLE_SUFFIXES and syntax_of(path, text) not in TURTLE_FAMILY:
        return snapshot
    # A file that is open twice, by way of a symbolic link, has two texts.
    file = str(path) if path and str(path) not in snapshot.buffers else uri
    base = base_of(path, file)
    named = syntax_of(path or Path(f"untitled.{language}" if language.isalpha() else "untitled"), "")
    syntax = named if named in TURTLE_FAMILY else RdfFormat.TURTLE
    source = Source(file, path, base, Document.parse(_well_formed(text), file, base, syntax))
    snapshot = replace(snapshot, buffers={**snapshot.buffers, file: Buffer(uri, version, source)})
    return _without_graphs_of(snapshot, [file])


def closed(snapshot: Snapshot, uri: str) -> Snapshot:
    file = snapshot.open_file(uri)
    if file is None:
        return snapshot
    buffers = {name: buffer for name, buffer in snapshot.buffers.items() if name != file}
    return _without_graphs_of(replace(snapshot, buffers=buffers), [file])


def edited(
    snapshot: Snapshot, uri: str, version: int, text: str, between: tuple[Position, Position] | None
) -> Snapshot:
    """`text` replaces the whole buffer, or what lies `between` two positions in the editor's units."""
    file = snapshot.open_file(uri)
    if file is None:
        return snapshot
    before, document = snapshot.buffers[file].source, snapshot.document(file)
    if between is None:
        source, added, removed = before.with_text(_well_formed(text))
    else:
        start, end = sorted(
            document.offset(from_code_units(document, at, snapshot.encoding)) for at in between
        )
        source, added, removed = before.edited(start, end, _well_formed(text))
    snapshot = replace(snapshot, buffers={**snapshot.buffers, file: Buffer(uri, version, source)})
    if affects_links(added + removed):
        return _without_graphs_of(snapshot, [file])
    studies = {
        name: study.after_edit(source, added, removed) if study.dataset.source(file) else study
        for name, study in snapshot.studies.items()
    }
    return replace(snapshot, studies=studies)


def configured(snapshot: Snapshot, settings: Settings) -> Snapshot:
    if settings == snapshot.settings:
        return snapshot
    studies = {file: Study(file, study.dataset, settings) for file, study in snapshot.studies.items()}
    return replace(snapshot, settings=settings, studies=studies)


def with_folders(snapshot: Snapshot, added: Iterable[str], removed: Iterable[str] = ()) -> Snapshot:
    gained, lost = ({path for path in map(uri_to_path, uris) if path} for uris in (added, removed))
    folders = {real_path(path): path for path in sorted(set(snapshot.folders.values()) - lost | gained)}
    return replace(snapshot, folders=folders, studies={}, is_loaded=False)


def surveyed(snapshot: Snapshot) -> Snapshot:
    """With the disk as it is now."""
    disk = disk_now(snapshot)
    paths = {path for path, _ in disk.items() ^ snapshot.disk.items() if str(path) not in snapshot.buffers}
    # What an open file holds on disk does not matter, but a glob finds it only if it is there.
    paths |= disk.keys() ^ snapshot.disk.keys()
    if not paths:
        return snapshot if disk == snapshot.disk else replace(snapshot, disk=disk)
    kept = {path: source for path, source in snapshot.closed_sources.items() if path not in paths}
    return _without_graphs_of(replace(snapshot, disk=disk, closed_sources=kept), map(str, paths))


def disk_now(snapshot: Snapshot) -> Disk:
    """The Turtle files of the workspace, those beside the open files, and all that the graphs name."""
    beside = sorted({path.parent for buffer in snapshot.buffers.values() if (path := buffer.source.path)})
    paths = {*turtle_files(snapshot.folders, deep=True), *turtle_files(beside, deep=False)}
    for study in snapshot.studies.values():
        paths.update(linked_files(study.dataset.links, snapshot.reach(study.dataset.sources[0].path)))
    return survey(paths.union(snapshot.closed_sources), snapshot.disk)


def loaded(snapshot: Snapshot) -> Snapshot:
    """With a graph for each file that needs one, and no other."""
    if snapshot.is_loaded:
        return snapshot
    disk, closed_sources = dict(snapshot.disk), dict(snapshot.closed_sources)
    open_paths = {path for buffer in snapshot.buffers.values() if (path := buffer.source.path)}

    def read(path: Path, _name: str = "") -> Source:
        if buffer := snapshot.buffers.get(str(path)):
            return buffer.source
        if path not in closed_sources:
            # The stamp is taken first, so a write during the read is noticed by the next survey.
            disk.update(survey([path], disk))
            closed_sources[path] = read_source(path, str(path))
        return closed_sources[path]

    def study(source: Source) -> Study:
        if known := snapshot.studies.get(source.name):
            return known
        dataset = dataset_of([source], read=read, roots=snapshot.reach(source.path), buffers=open_paths)
        return Study(source.name, dataset, snapshot.settings)

    firsts = [buffer.source for buffer in snapshot.buffers.values()]
    firsts += map(read, _closed_users(snapshot.disk, open_paths))
    studies = {source.name: study(source) for source in firsts}
    used = {source.path: source for study in studies.values() for source in study.dataset.sources}
    closed_sources = {path: source for path, source in closed_sources.items() if used.get(path) is source}
    return replace(snapshot, disk=disk, closed_sources=closed_sources, studies=studies, is_loaded=True)


def _closed_users(disk: Disk, open_paths: set[Path]) -> list[Path]:
    users = (
        path
        for path, file in disk.items()
        if path not in open_paths and any(link.could_name(p) for link in file.links for p in open_paths)
    )
    return sorted(users)[:_MOST_CLOSED_USERS]


def _without_graphs_of(snapshot: Snapshot, files: Iterable[str]) -> Snapshot:
    """Without the graphs that hold one of `files`, or would if it existed."""
    files = list(files)
    studies = {
        name: study
        for name, study in snapshot.studies.items()
        if not any(study.dataset.source(file) or study.dataset.could_include(Path(file)) for file in files)
    }
    return replace(snapshot, studies=studies, is_loaded=False)


def _well_formed(text: str) -> str:
    """Half a surrogate pair cannot be encoded. What stands in for it is as wide in every encoding."""
    return text if text.isascii() else _LONE_SURROGATE.sub("\ufffd", text)
