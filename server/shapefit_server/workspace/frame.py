"""What `shapefit.toml` says about one graph. A study lasts no longer than its frame stays equal."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

from shapefit_core.checking.variants import Selection
from shapefit_core.manifest.manifest import Level, Manifest
from shapefit_core.project.problem import Language, Semantics
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.links import Link

if TYPE_CHECKING:
    from shapefit_server.workspace.connection import Connection

#: A `lone` file is in no `[[check]]`. `marks` is the `examples` file, or a file of shapes that has marks.
Part = Literal["lone", "shapes", "marks", "data", "invalid"]


class Frame(NamedTuple):
    part: Part = "lone"
    language: Language | None = None
    semantics: Semantics | None = None
    local: tuple[tuple[str, Link], ...] = ()
    #: The shapes and vocabulary that the graph is laid over, and shares with others.
    common: Project | None = None
    #: The files that it has besides those: as data, and for their shapes alone.
    files: tuple[str, ...] = ()
    shapes: tuple[str, ...] = ()
    fail_on: Level = "info"
    #: In the graph of marks, the files that disagree with those.
    selection: Selection = Selection()
    #: The store that joins the graph. Only shapes and marks have one.
    connection: Connection | None = None

    @staticmethod
    def under(manifest: Manifest | None) -> Frame:
        if manifest is None:
            return Frame()
        return Frame("lone", manifest.language, manifest.semantics, tuple(manifest.local.items()))

    @property
    def is_case(self) -> bool:
        return self.part in ("data", "invalid")
