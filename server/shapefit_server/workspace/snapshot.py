"""Everything that the server knows of the workspace at one moment."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from shapefit_core.common.memo import cached_property
from shapefit_core.manifest.manifest import Case, Manifest, Suite
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.files.uris import path_to_uri
from shapefit_core.rdf.turtle.document import Document
from shapefit_server.workspace.disk import Disk, Shelf, Stamp, places_from
from shapefit_server.workspace.roster import Docket, Roster
from shapefit_server.workspace.settings import Settings
from shapefit_server.workspace.study import Study

#: Of each `[[check]]`, since every graph that was checked stays in memory.
MOST_CLOSED_BYTES = 64 << 20


class Buffer(NamedTuple):
    """A file that is open in the editor. Its text wins over that on disk."""

    uri: str
    version: int
    source: Source


class InvalidFile(NamedTuple):
    """A file that a `[[check]]` lists as `invalid`."""

    file: str
    manifest: Manifest
    suite: Suite
    #: None until the background work has come to it. Its `validation` has the violations.
    study: Study | None

    @property
    def is_caught(self) -> bool | None:
        """Whether it has a violation, as it should. None while that is not known."""
        conforms = self.study and self.study.conforms
        return None if conforms is None else not conforms


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Immutable. A *file* is a `Source.name`: a real path, or the URI of a buffer that has none."""

    settings: Settings = field(default_factory=Settings)
    #: What the editor's columns count: `utf-8`, `utf-16` or `utf-32` code units.
    encoding: str = "utf-16"
    #: The real path of each workspace folder, and the path by which the editor knows it.
    folders: Mapping[Path, Path] = field(default_factory=dict)
    buffers: Mapping[str, Buffer] = field(default_factory=dict)
    disk: Disk = field(default_factory=dict)
    shelf: Shelf = field(default_factory=Shelf)
    #: The open `shapefit.toml` files. They are not among `buffers`, so no feature for Turtle meets them.
    manifest_buffers: Mapping[str, Buffer] = field(default_factory=dict)
    #: By path, each `shapefit.toml` that is open, or is the nearest to an open file or a workspace folder.
    rosters: Mapping[Path, Roster] = field(default_factory=dict)
    #: The graph of each open file, of each closed one that names an open file as its data, and of each that
    #: holds the marks of a `shapefit.toml`.
    studies: Mapping[str, Study] = field(default_factory=dict)
    #: False in the midst of changes, while `studies` may lack some. Features never see that.
    is_loaded: bool = True

    @cached_property
    def sources(self) -> Mapping[str, Source]:
        datasets = [each.dataset for each in self.dockets] + [each.dataset for each in self.studies.values()]
        sources = [source for dataset in datasets for source in dataset.sources]
        sources += [v.source for study in self.studies.values() for v in study.frame.selection.variants]
        sources += [roster.source for roster in self.rosters.values()]
        return {source.name: source for source in sources} | {f: b.source for f, b in self.buffers.items()}

    @cached_property
    def mentioning_shacl(self) -> Mapping[Path, Stamp]:
        """The closed files that may hold shapes."""
        found = ((path, file.stamp) for path, file in self.disk.items() if file.mentions_shacl)
        return {path: stamp for path, stamp in found if str(path) not in self.buffers}

    def shows_as(self, other: Snapshot) -> bool:
        """Whether the editor has nothing new to be told."""
        has_same_shapes = self.disk is other.disk or self.mentioning_shacl == other.mentioning_shacl
        return (self.studies, self.rosters) == (other.studies, other.rosters) and has_same_shapes

    def read(self, path: Path, _name: str = "") -> Source:
        buffer = self.buffers.get(str(path))
        return buffer.source if buffer else self.shelf.read(path)

    def document(self, file: str) -> Document:
        """Raises `KeyError` unless the file is known, and is Turtle."""
        document = self.sources[file].document
        if document is None:
            raise KeyError(file)
        return document

    def dataset(self, file: str) -> Dataset:
        return self.studies[file].dataset

    def studies_holding(self, file: str) -> list[Study]:
        """The file's own graph first, then those of the files that use it."""
        names = sorted(self.studies, key=lambda name: (name != file, name))
        return [self.studies[name] for name in names if self.studies[name].dataset.source(file)]

    def studies_marking(self, file: str) -> list[Study]:
        """Those that hold it, and then the graphs of marks that do not, because it disagrees with them."""
        path = self.sources[file].path
        dockets = (docket for roster in self.rosters.values() if path for docket, _ in roster.cases_of(path))
        shared = (self.studies.get(source.name) for docket in dockets for source in docket.dataset.sources)
        of_marks = (study for study in shared if study and study.frame.part == "marks")
        return list(dict.fromkeys([*self.studies_holding(file), *of_marks]))

    def home_of_new_shapes(self, file: str) -> Study:
        """The `examples` file, if it exists and its graph holds `file`. Or else a file that uses `file`.

        So a data file stays plain data. One that has marks already gets the new ones too.
        """
        own, *users = self.studies_holding(file)
        if own.frame.part == "marks" or own.project.annotations.names:
            return own
        examples = self.examples_path(file)
        homes = [each for each in users if each.frame.part in ("lone", "marks")]
        return min(homes, key=lambda study: study.file != str(examples), default=own)

    def examples_path(self, file: str) -> Path | None:
        """Where `shapefit.toml` wants the new marks of a file that it lists. That need not exist yet."""
        path = self.sources[file].path
        listing = (each.manifest for each in self.rosters_for(path) if path and each.manifest.lists(path))
        return next((manifest.examples.path for manifest in listing if manifest.examples), None)

    @cached_property
    def dockets(self) -> list[Docket]:
        """Every `[[check]]`."""
        return [docket for roster in self.rosters.values() for docket in roster.dockets]

    def rosters_for(self, path: Path | None) -> list[Roster]:
        """All of them: first those above `path`, from the nearest on."""

        def distance(at: Path) -> int:
            return -len(at.parts) if path and path.is_relative_to(at.parent) else 0

        return [self.rosters[at] for at in sorted(self.rosters, key=distance)]

    def manifest_above(self, path: Path | None) -> Manifest | None:
        """The nearest. An untitled buffer has that of the first workspace folder."""
        folder = path.parent if path else next(iter(self.folders), None)
        places = places_from(folder) if folder else ()
        return next((self.rosters[at].manifest for at in places if at in self.rosters), None)

    def invalid_files(self) -> Iterator[InvalidFile]:
        """Of every `[[check]]`, open or closed, from what is known so far. It starts no work."""
        for docket in self.dockets:
            for case in docket.basis.suite.cases:
                if case.is_invalid:
                    file, study = str(case.files[0].path), self.known_study(docket, case)
                    yield InvalidFile(file, docket.basis.manifest, docket.basis.suite, study)

    def open_cases(self) -> list[tuple[Docket, Case]]:
        """Those that have an open file."""
        paths = [path for file in sorted(self.buffers) if (path := self.buffers[file].source.path)]
        cases = (each for roster in self.rosters.values() for p in paths for each in roster.cases_of(p))
        return list(dict.fromkeys(cases))

    def closed_cases(self) -> Iterator[tuple[Docket, Case, bool]]:
        """The others, each with whether the server has room for it."""
        skipped = set(self.open_cases())
        for docket in self.dockets:
            room = MOST_CLOSED_BYTES
            for case in docket.basis.suite.cases:
                size = self.size_of(case)
                room -= size if (fits := size <= room) else 0
                if (docket, case) not in skipped:
                    yield docket, case, fits

    def size_of(self, case: Case) -> int:
        """In bytes on disk."""
        return sum(self.disk[file.path].stamp.size for file in case.files if file.path in self.disk)

    def known_study(self, docket: Docket, case: Case) -> Study | None:
        frame = docket.frame(case)
        own = (self.studies.get(file) for file in frame.files)
        if study := next((each for each in own if each and each.frame == frame), None):
            return study
        study = docket.studies.get(case)
        held = study.dataset.sources if study else ()
        is_behind = any(
            each.name in self.buffers and self.buffers[each.name].source is not each for each in held
        )
        return None if is_behind else study

    def study_of_case(self, docket: Docket, case: Case) -> Study:
        """Reads its files if need be."""
        study = self.known_study(docket, case)
        if study is None:
            study = docket.studies[case] = docket.study(
                case, str(case.files[0].path), self.read, self.settings
            )
        return study

    def sources_beside(self, file: str) -> list[Source]:
        """Those that share a graph with it. A variant is given as it is written."""
        sources: dict[str, Source] = {}
        for study in self.studies_holding(file):
            written = {each.source.path: each.source for each in study.frame.selection.variants}
            sources |= {s.name: s for s in (written.get(each.path, each) for each in study.dataset.sources)}
        return list(sources.values())

    def datasets_holding(self, file: str) -> list[Dataset]:
        return [study.dataset for study in self.studies_holding(file)]

    def buffer(self, file: str) -> Buffer | None:
        """Of any open file, be it a `shapefit.toml`, or named by the stand-in of a variant."""
        return self.buffers.get(file) or self.manifest_buffers.get(file) or self.buffers.get(str(Path(file)))

    def open_manifest(self, uri: str) -> Buffer | None:
        return next((buffer for buffer in self.manifest_buffers.values() if buffer.uri == uri), None)

    def open_file(self, uri: str) -> str | None:
        return next((file for file, buffer in self.buffers.items() if buffer.uri == uri), None)

    def uri(self, file: str) -> str:
        """As the editor would spell it, although its folder may be a symbolic link."""
        if buffer := self.buffer(file):
            return buffer.uri
        path = Path(file)
        folder = next(filter(path.is_relative_to, self.folders), None)
        return path_to_uri(self.folders[folder] / path.relative_to(folder) if folder else path)

    def reach(self, path: Path | None) -> list[Path]:
        """The folders that the paths in the file at `path` may not leave."""
        return list(self.folders) if path is None or self.holds(path) else [*self.folders, path.parent]

    def holds(self, path: Path) -> bool:
        """Whether a real path lies in a workspace folder."""
        return any(map(path.is_relative_to, self.folders))
