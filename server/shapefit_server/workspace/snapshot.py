"""Everything that the server knows of the workspace at one moment."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.files.uris import path_to_uri
from shapefit_core.rdf.turtle.document import Document
from shapefit_server.workspace.disk import Disk
from shapefit_server.workspace.settings import Settings
from shapefit_server.workspace.study import Study


class Buffer(NamedTuple):
    """A file that is open in the editor. Its text wins over that on disk."""

    uri: str
    version: int
    source: Source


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
    #: The closed files that have been read, as long as they stay the same on disk.
    closed_sources: Mapping[Path, Source] = field(default_factory=dict)
    #: The graph of each open file, and of each closed one that names an open file as its data.
    studies: Mapping[str, Study] = field(default_factory=dict)
    #: False in the midst of changes, while `studies` may lack some. Features never see that.
    is_loaded: bool = True

    @cached_property
    def sources(self) -> Mapping[str, Source]:
        closed = {source.name: source for source in self.closed_sources.values()}
        return closed | {file: buffer.source for file, buffer in self.buffers.items()}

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

    def home_of_new_shapes(self, file: str) -> Study:
        """A data file stays plain data if there is a file that uses it."""
        own, *users = self.studies_holding(file)
        return users[0] if users and not own.project.annotations.names else own

    def datasets_holding(self, file: str) -> list[Dataset]:
        return [study.dataset for study in self.studies_holding(file)]

    def open_file(self, uri: str) -> str | None:
        return next((file for file, buffer in self.buffers.items() if buffer.uri == uri), None)

    def uri(self, file: str) -> str:
        """As the editor would spell it, although its folder may be a symbolic link."""
        if file in self.buffers:
            return self.buffers[file].uri
        path = Path(file)
        folder = next(filter(path.is_relative_to, self.folders), None)
        return path_to_uri(self.folders[folder] / path.relative_to(folder) if folder else path)

    def reach(self, path: Path | None) -> list[Path]:
        """The folders that the graph of the file at `path` may not leave."""
        if path is None or any(map(path.is_relative_to, self.folders)):
            return list(self.folders)
        return [*self.folders, path.parent]
