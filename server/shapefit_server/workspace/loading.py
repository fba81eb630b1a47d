"""Reading what a snapshot lacks: the manifests, their shapes, and a graph for each file that needs one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from shapefit_core.manifest.reading import parse_manifest, read_manifest
from shapefit_core.rdf.files.load import Reader, dataset_of
from shapefit_core.rdf.files.source import Source, base_of
from shapefit_core.rdf.turtle.document import Document
from shapefit_server.workspace.disk import Disk, linked_files, places_from, survey
from shapefit_server.workspace.frame import Frame
from shapefit_server.workspace.marked import marked_frame, marked_study, marking_files
from shapefit_server.workspace.roster import Roster
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

#: Each closed file that uses an open one costs a graph of its own.
_MOST_CLOSED_USERS = 8


def loaded(snapshot: Snapshot) -> Snapshot:
    """With a graph for each file that needs one, and no other."""
    if snapshot.is_loaded:
        return snapshot
    disk, before = dict(snapshot.disk), snapshot

    def read(path: Path, _name: str = "") -> Source:
        note([path])
        return before.read(path)

    def note(paths: list[Path]) -> None:
        # The stamp is taken first, so a write during the read is noticed by the next survey.
        disk.update(survey([path for path in paths if path not in disk], {}))

    earlier = {at: roster.connection for at, roster in snapshot.rosters.items()}
    rosters = {
        at: _roster(snapshot, at, read).connected(snapshot.settings, earlier.get(at))
        for at in _manifests(snapshot)
    }
    listed = [path for roster in rosters.values() for path in roster.manifest.paths]
    note(listed)
    snapshot = replace(snapshot, disk=disk, rosters=rosters)
    firsts = [buffer.source for buffer in snapshot.buffers.values()]
    firsts += map(read, _closed_users(disk, _open_paths(snapshot)))
    firsts += [source for roster in rosters.values() for source in marking_files(roster).values()]
    studies = {s.name: _study(snapshot, s, read) for s in {each.name: each for each in firsts}.values()}
    snapshot = replace(snapshot, studies=studies, is_loaded=True)
    closed = (study for docket in snapshot.dockets for study in docket.studies.copy().values())
    used = [*snapshot.sources.values(), *(source for study in closed for source in study.dataset.sources)]
    snapshot.shelf.keep_only({*listed, *(source.path for source in used)})
    return snapshot


def reframed(snapshot: Snapshot) -> Snapshot:
    """After an edit to shapes, marks or data, which can change what else belongs in a graph."""
    firsts = (study.dataset.sources[0] for study in snapshot.studies.values())
    return replace(snapshot, studies={each.name: _study(snapshot, each, snapshot.read) for each in firsts})


def manifest_places(snapshot: Snapshot) -> Iterator[list[Path]]:
    """For each workspace folder and open file, where its `shapefit.toml` could be, from the nearest on."""
    return map(places_from, {*snapshot.folders, *(path.parent for path in _open_paths(snapshot))})


def manifest_source(path: Path, text: str) -> Source:
    """A `Document` takes any text, and counts its lines and columns as the editor does."""
    name, base = str(path), base_of(path, str(path))
    return Source(name, path, base, Document.parse(text, name, base))


def _manifests(snapshot: Snapshot) -> list[Path]:
    are_open = set(map(Path, snapshot.manifest_buffers))
    places = manifest_places(snapshot)
    found = (
        [at for at in some if at in are_open or (at in snapshot.disk and at.is_file())] for some in places
    )
    return sorted(are_open.union(*(some[:1] for some in found)))


def _roster(snapshot: Snapshot, at: Path, read: Reader) -> Roster:
    known, buffer = snapshot.rosters.get(at), snapshot.manifest_buffers.get(str(at))
    unsaved, roots = frozenset(_open_paths(snapshot) - snapshot.disk.keys()), snapshot.reach(at)
    edition = buffer or snapshot.disk[at].stamp
    if known and not known.is_outdated and (known.edition, known.unsaved) == (edition, unsaved):
        is_whole = len(known.dockets) == len(known.manifest.suites)
        return known if is_whole else known.with_dockets(read, known.dockets)
    if buffer:
        manifest = parse_manifest(buffer.source.text, at, str(at), roots, unsaved)
    else:
        manifest = read_manifest(at, str(at), roots, unsaved)
    source = buffer.source if buffer else manifest_source(at, manifest.text)
    return Roster(manifest, source, edition, unsaved, roots).with_dockets(
        read, known.dockets if known else ()
    )


def _study(snapshot: Snapshot, source: Source, read: Reader) -> Study:
    frame, build = _plan(snapshot, source, read)
    known = snapshot.studies.get(source.name)
    return known if known and known.frame == frame else build()


def _plan(snapshot: Snapshot, source: Source, read: Reader) -> tuple[Frame, Callable[[], Study]]:
    """The part that a file plays, and how to make its study. Of several parts, the first below wins."""
    file, path, settings = source.name, source.path, snapshot.settings
    rosters = snapshot.rosters_for(path) if path and file == str(path) else []
    if roster := next((each for each in rosters if file in marking_files(each)), None):
        frame = marked_frame(snapshot, roster)._replace(connection=roster.connection)
        return frame, lambda: marked_study(roster, frame, file, read, settings)
    if found := next((each for roster in rosters for each in roster.cases_of(Path(file))), None):
        docket, case = found
        return docket.frame(case), lambda: docket.study(case, file, read, settings)
    if having := next(((r, d.basis) for r in rosters for d in r.dockets if d.dataset.source(file)), None):
        roster, basis = having
        common = basis.common
        frame = Frame.under(basis.manifest)._replace(
            part="shapes", common=common, connection=roster.connection
        )
        return frame, lambda: Study(file, basis.unmarked.led_by(file), settings, common.catalogue, frame)
    manifest = snapshot.manifest_above(path)
    # A manifest with a store needs no `[[check]]`, and then its `examples` file is alone.
    connections = (each.connection for each in rosters if each.manifest.lists(Path(file)))
    frame = Frame.under(manifest)._replace(connection=next(connections, None))

    def alone() -> Study:
        copies, roots = None, snapshot.reach(path)
        if manifest:
            # It may lie above the workspace, and vouches for its copies there, but for no other file.
            roots += linked_files(manifest.local.values(), snapshot.reach(manifest.file.path))
            copies = manifest.copy_of
        dataset = dataset_of([source], read=read, roots=roots, buffers=_open_paths(snapshot), copies=copies)
        return Study(file, dataset, settings, None, frame)

    return frame, alone


def _open_paths(snapshot: Snapshot) -> set[Path]:
    return {path for buffer in snapshot.buffers.values() if (path := buffer.source.path)}


def _closed_users(disk: Disk, open_paths: set[Path]) -> list[Path]:
    users = (
        path
        for path, file in disk.items()
        if path not in open_paths and any(link.could_name(p) for link in file.links for p in open_paths)
    )
    return sorted(users)[:_MOST_CLOSED_USERS]
