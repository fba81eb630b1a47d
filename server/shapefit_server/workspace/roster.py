"""A `shapefit.toml` as the server follows it: the shapes of each `[[check]]`, and its graphs so far."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from shapefit_core.manifest.basis import Basis
from shapefit_core.manifest.manifest import Case, Manifest
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.links import real_path
from shapefit_core.rdf.files.load import Reader
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.terms import Term, Triple
from shapefit_server.workspace.frame import Frame
from shapefit_server.workspace.settings import Settings
from shapefit_server.workspace.study import Study

if TYPE_CHECKING:
    from shapefit_server.workspace.connection import Connection

Key = TypeVar("Key")


@dataclass(frozen=True, eq=False)
class Docket:
    """One `[[check]]`: its shapes, and the studies of its cases."""

    basis: Basis
    #: Filled in the background. So that an edit need not go through them, one that holds an open file may
    #: be behind: ask `Snapshot.known_study`.
    studies: dict[Case, Study] = field(default_factory=dict)

    @property
    def dataset(self) -> Dataset:
        """The shapes and the vocabulary."""
        return self.basis.common.dataset

    def frame(self, case: Case) -> Frame:
        return Frame.under(self.basis.manifest)._replace(
            part="invalid" if case.is_invalid else "data",
            common=self.basis.common,
            files=tuple(str(file.path) for file in case.files),
            fail_on=self.basis.suite.fail_on,
        )

    def study(self, case: Case, file: str, read: Reader, settings: Settings) -> Study:
        project = self.basis.project_with([read(*each) for each in case.files], read)
        return Study(file, project.dataset.led_by(file), settings, project.known_catalogue, self.frame(case))


@dataclass
class Census:
    #: Every `data` case if they are few, and otherwise none.
    peers: list[Case] | None = None
    #: The cases whose closed files mention each term.
    mentions: dict[Term, list[Case]] | None = None


@dataclass(frozen=True, eq=False)
class Roster:
    manifest: Manifest
    #: Its text, for the sake of positions.
    source: Source
    #: Differs once the text may: the buffer, or the stamp on disk.
    edition: object
    #: The open files that are not on disk, and the folders that it may not leave.
    unsaved: frozenset[Path]
    roots: Sequence[Path]
    #: One for each suite. In the midst of changes some may be missing.
    dockets: tuple[Docket, ...] = ()
    #: Whether a file that it names has come or gone.
    is_outdated: bool = False
    #: Of the closed files, so an edit leaves it alone. It is taken when a graph of marks first needs it.
    census: Census = field(default_factory=Census)
    #: None unless the manifest names a store that the user has allowed.
    connection: Connection | None = None

    def connected(self, settings: Settings, earlier: Connection | None) -> Roster:
        """The one place where consent is given. The `earlier` replies are kept if they are of that store."""
        endpoint, connection = self.manifest.endpoint, None
        if endpoint and endpoint.url in settings.allowed_endpoints:
            from shapefit_server.workspace.connection import Connection

            endpoint = replace(endpoint, headers=settings.endpoint_headers.get(endpoint.url, {}))
            connection = earlier if earlier and earlier.endpoint == endpoint else Connection(endpoint)
        return self if connection is self.connection else replace(self, connection=connection)

    def cases_of(self, path: Path) -> Iterator[tuple[Docket, Case]]:
        return ((docket, case) for docket in self.dockets if (case := docket.basis.suite.case_of(path)))

    def with_dockets(self, read: Reader, earlier: Sequence[Docket]) -> Roster:
        """Shapes that one of the `earlier` dockets has are not read again."""
        dockets, left = [], list(earlier)
        for suite in self.manifest.suites:
            basis = Basis(self.manifest, suite, read, self.roots, self.unsaved)
            if same := next((each for each in left if each.basis.has_common_of(basis)), None):
                left.remove(same)
                docket = Docket(replace(basis, known_common=same.basis.common))
                known = ((case, same.studies.get(case)) for case in suite.cases)
                docket.studies.update((c, s) for c, s in known if s and s.frame == docket.frame(c))
            else:
                docket = Docket(replace(basis, known_common=basis.common))
            dockets.append(docket)
        return replace(self, dockets=tuple(dockets))

    def after_edit(self, source: Source, added: Sequence[Triple], removed: Sequence[Triple]) -> Roster:
        dockets = (
            Docket(docket.basis.after_edit(source, added, removed))
            if docket.dataset.source(source.name)
            else docket
            for docket in self.dockets
        )
        return replace(self, dockets=tuple(dockets))

    def without(self, files: Collection[str], come_or_gone: Collection[Path]) -> Roster:
        """Without all that depends on `files`."""
        examples = self.manifest.examples
        dockets = tuple(
            Docket(docket.basis, without_graphs_of(docket.studies.copy(), files))
            for docket in self.dockets
            if not depends_on(docket.dataset, files) and not (examples and str(examples.path) in files)
        )
        # The message about a missing file names one that is like it.
        matters = (self.manifest.findings or self.manifest.could_include(path) for path in come_or_gone)
        is_outdated = self.is_outdated or any(matters)
        return replace(self, dockets=dockets, is_outdated=is_outdated, census=Census())


def without_graphs_of(studies: Mapping[Key, Study], files: Collection[str]) -> dict[Key, Study]:
    return {key: study for key, study in studies.items() if not depends_on(study.dataset, files)}


def depends_on(dataset: Dataset, files: Collection[str]) -> bool:
    """Whether the graph holds one of `files`, or would if it existed, or might suggest it for a bad link."""
    if any(source.name in files for source in dataset.sources):
        return True
    if any(finding.severity == "error" for finding in dataset.link_findings):
        folders = {(link.folder / link.written).parent for link in dataset.links}
        if not set(map(real_path, folders)).isdisjoint(Path(file).parent for file in files):
            return True
    return bool(dataset.links) and any(dataset.could_include(Path(file)) for file in files)
