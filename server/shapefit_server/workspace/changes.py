"""From one snapshot to the next.

Each change patches the graphs that it can, and drops those that it cannot. `loaded` then reads what is
missing, once for a whole burst of changes.
"""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from pyoxigraph import RdfFormat

from shapefit_core.checking.contents import note_edit
from shapefit_core.manifest.manifest import FILE_NAME
from shapefit_core.rdf.files.links import real_path
from shapefit_core.rdf.files.load import affects_links
from shapefit_core.rdf.files.source import Source, base_of
from shapefit_core.rdf.files.uris import uri_to_path
from shapefit_core.rdf.findings import Position
from shapefit_core.rdf.parsing.formats import TURTLE_FAMILY, syntax_of
from shapefit_core.rdf.turtle.document import Document
from shapefit_server.workspace.columns import from_code_units
from shapefit_server.workspace.disk import TURTLE_SUFFIXES, Disk, linked_files, survey, turtle_files
from shapefit_server.workspace.loading import loaded as loaded
from shapefit_server.workspace.loading import manifest_places, manifest_source, reframed
from shapefit_server.workspace.roster import Docket, without_graphs_of
from shapefit_server.workspace.settings import Settings
from shapefit_server.workspace.snapshot import Buffer, Snapshot
from shapefit_server.workspace.study import Study

_LONE_SURROGATE = re.compile("[\ud800-\udfff]")


def opened(snapshot: Snapshot, uri: str, version: int, text: str, language: str = "") -> Snapshot:
    """RDF/XML and JSON-LD go on being read from disk. `language` names the syntax of an untitled buffer."""
    snapshot, given, text = closed(snapshot, uri), uri_to_path(uri), _well_formed(text)
    if uri.lower().endswith(".toml"):
        if given is None or given.name != FILE_NAME:
            return snapshot
        source = manifest_source(real_path(given.parent) / FILE_NAME, text)
        return _with_manifest(snapshot, Buffer(uri, version, source))
    path = given and real_path(given)
    if path and path.suffix.lower() not in TURTLE_SUFFIXES and syntax_of(path, text) not in TURTLE_FAMILY:
        return snapshot
    # A file that is open twice, by way of a symbolic link, has two texts.
    file = str(path) if path and str(path) not in snapshot.buffers else uri
    folder = next(iter(snapshot.folders), None)
    base = base_of(path or (folder and folder / quote(file, safe="", errors="replace")), file)
    named = syntax_of(path or Path(f"untitled.{language}" if language.isalpha() else "untitled"), "")
    syntax = named if named in TURTLE_FAMILY else RdfFormat.TURTLE
    source = Source(file, path, base, Document.parse(text, file, base, syntax))
    snapshot = replace(snapshot, buffers={**snapshot.buffers, file: Buffer(uri, version, source)})
    return _without_graphs_of(snapshot, [file])


def closed(snapshot: Snapshot, uri: str) -> Snapshot:
    if snapshot.open_manifest(uri):
        left = {name: buffer for name, buffer in snapshot.manifest_buffers.items() if buffer.uri != uri}
        return replace(snapshot, manifest_buffers=left, is_loaded=False)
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
    buffer = snapshot.buffers[file] if file else snapshot.open_manifest(uri)
    if buffer is None or (document := buffer.source.document) is None:
        return snapshot
    if between is None:
        source, added, removed = buffer.source.with_text(_well_formed(text))
    else:
        start, end = sorted(
            document.offset(from_code_units(document, at, snapshot.encoding)) for at in between
        )
        source, added, removed = buffer.source.edited(start, end, _well_formed(text))
    if file is None:
        return _with_manifest(snapshot, Buffer(uri, version, source))
    note_edit(buffer.source, source, added, removed)
    snapshot = replace(snapshot, buffers={**snapshot.buffers, file: Buffer(uri, version, source)})
    if affects_links(added + removed):
        return _without_graphs_of(snapshot, [file])
    studies = {
        name: study.after_edit(source, added, removed) if study.dataset.source(file) else study
        for name, study in snapshot.studies.items()
    }
    rosters = {at: roster.after_edit(source, added, removed) for at, roster in snapshot.rosters.items()}
    snapshot = replace(snapshot, studies=studies, rosters=rosters)
    return reframed(snapshot) if rosters and snapshot.is_loaded else snapshot


def configured(snapshot: Snapshot, settings: Settings) -> Snapshot:
    if settings == snapshot.settings:
        return snapshot
    studies = {
        file: Study(file, study.dataset, settings, study.project.known_catalogue, study.frame)
        for file, study in snapshot.studies.items()
    }
    rosters = {
        at: replace(
            roster.connected(settings, roster.connection),
            dockets=tuple(Docket(docket.basis) for docket in roster.dockets),
        )
        for at, roster in snapshot.rosters.items()
    }
    return replace(snapshot, settings=settings, studies=studies, rosters=rosters, is_loaded=False)


def refreshed(snapshot: Snapshot) -> Snapshot:
    """Without what has been read of any store."""
    rosters = {at: replace(roster, connection=None) for at, roster in snapshot.rosters.items()}
    return replace(snapshot, rosters=rosters, is_loaded=False)


def close_dropped_stores(before: Snapshot, after: Snapshot) -> None:
    """A request may still be at work on `before`, and the user may have withdrawn their consent."""
    kept = {roster.connection for roster in after.rosters.values()}
    for roster in before.rosters.values():
        if roster.connection and roster.connection not in kept:
            roster.connection.close()


def with_folders(snapshot: Snapshot, added: Iterable[str], removed: Iterable[str] = ()) -> Snapshot:
    gained, lost = ({path for path in map(uri_to_path, uris) if path} for uris in (added, removed))
    folders = {real_path(path): path for path in sorted(set(snapshot.folders.values()) - lost | gained)}
    return replace(snapshot, folders=folders, studies={}, rosters={}, is_loaded=False)


def surveyed(snapshot: Snapshot) -> Snapshot:
    """With the disk as it is now."""
    disk = disk_now(snapshot)
    # What an open file holds on disk does not matter, but a glob finds it only if it is there.
    come_or_gone = disk.keys() ^ snapshot.disk.keys()
    files = {str(path) for path, _ in disk.items() ^ snapshot.disk.items()} - snapshot.buffers.keys()
    if not files and not come_or_gone:
        return snapshot if disk == snapshot.disk else replace(snapshot, disk=disk)
    return _without_graphs_of(replace(snapshot, disk=disk), files.union(map(str, come_or_gone)), come_or_gone)


def disk_now(snapshot: Snapshot) -> Disk:
    """The Turtle files of the workspace, those beside the open files, and all that is named in any way."""
    beside = sorted({path.parent for buffer in snapshot.buffers.values() if (path := buffer.source.path)})
    paths = {*turtle_files(snapshot.folders, deep=True), *turtle_files(beside, deep=False)}
    of_projects = [root for roster in snapshot.rosters.values() for root in roster.roots]
    for study in snapshot.studies.values():
        roots = snapshot.reach(study.dataset.sources[0].path) if study.frame.part == "lone" else of_projects
        paths.update(linked_files(study.dataset.links, roots))
    for at, roster in snapshot.rosters.items():
        links = {
            *roster.manifest.links,
            *(link for docket in roster.dockets for link in docket.dataset.links),
        }
        paths.update(linked_files(links, snapshot.reach(at)))
    places = (place for some in manifest_places(snapshot) for place in some)
    return survey(paths.union(places, snapshot.shelf.paths), snapshot.disk)


def _with_manifest(snapshot: Snapshot, buffer: Buffer) -> Snapshot:
    buffers = {**snapshot.manifest_buffers, buffer.source.name: buffer}
    return replace(snapshot, manifest_buffers=buffers, is_loaded=False)


def _without_graphs_of(
    snapshot: Snapshot, files: Collection[str], come_or_gone: Collection[Path] = ()
) -> Snapshot:
    rosters = {at: roster.without(files, come_or_gone) for at, roster in snapshot.rosters.items()}
    studies = without_graphs_of(snapshot.studies, files)
    return replace(snapshot, studies=studies, rosters=rosters, is_loaded=False)


def _well_formed(text: str) -> str:
    """Half a surrogate pair cannot be encoded. What stands in for it is as wide in every encoding."""
    return text if text.isascii() else _LONE_SURROGATE.sub("\ufffd", text)
