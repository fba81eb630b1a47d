"""What a `shapefit.toml` says. Its patterns are expanded, and none of the files that they name is read."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

from shapefit_core.common.memo import cached_property
from shapefit_core.project.problem import Language, Semantics
from shapefit_core.rdf.files.links import File, Link
from shapefit_core.rdf.findings import Finding, Location
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH

if TYPE_CHECKING:
    from shapefit_core.rdf.store.endpoint import Endpoint

FILE_NAME = "shapefit.toml"

Role = Literal["shapes", "vocabulary", "invalid", "data"]
Level = Literal["violation", "warning", "info"]

ROLES: tuple[Role, ...] = get_args(Role)
LEVELS: tuple[Level, ...] = get_args(Level)

#: For each `fail-on`, the severities that fail no file.
TOLERATED: Mapping[Level, frozenset[Term]] = {
    "violation": frozenset([SH.Warning, SH.Info]),
    "warning": frozenset([SH.Info]),
    "info": frozenset(),
}


class Case(NamedTuple):
    """The files that form one graph, which must conform unless it `is_invalid`."""

    files: tuple[File, ...]
    is_invalid: bool = False


@dataclass(frozen=True, eq=False)
class Suite:
    """One `[[check]]`. A file is `data` only if it has no other role, so patterns may overlap."""

    #: Its place among the `[[check]]` tables, and in the text.
    index: int
    location: Location
    shapes: tuple[File, ...] = ()
    vocabulary: tuple[File, ...] = ()
    invalid: tuple[File, ...] = ()
    data: tuple[File, ...] = ()
    merge: bool = False
    fail_on: Level = "info"

    @property
    def tolerated(self) -> frozenset[Term]:
        return TOLERATED[self.fail_on]

    @cached_property
    def cases(self) -> tuple[Case, ...]:
        groups = [self.data] if self.merge and self.data else [(file,) for file in self.data]
        return (*map(Case, groups), *(Case((file,), is_invalid=True) for file in self.invalid))

    def case_of(self, path: Path) -> Case | None:
        return self._cases_by_path.get(path)

    def files(self, role: Role) -> tuple[File, ...]:
        files: tuple[File, ...] = getattr(self, role)
        return files

    @cached_property
    def _cases_by_path(self) -> dict[Path, Case]:
        return {file.path: case for case in self.cases for file in case.files}


class Membership(NamedTuple):
    suite: Suite
    role: Role


@dataclass(frozen=True, eq=False)
class Manifest:
    """What has a mistake is left out, and is among the `findings`. The paths of files are real paths."""

    file: File
    text: str = ""
    language: Language | None = None
    semantics: Semantics | None = None
    #: It need not exist yet.
    examples: File | None = None
    suites: tuple[Suite, ...] = ()
    #: The copy of each IRI in `[local]`.
    local: Mapping[str, Link] = field(default_factory=dict)
    #: Every path and pattern, whether or not it names a file today.
    links: tuple[Link, ...] = ()
    findings: tuple[Finding, ...] = ()
    #: It has no credentials, and no effect until the user allows it.
    endpoint: Endpoint | None = None
    endpoint_location: Location | None = None

    @property
    def notices_offline(self) -> list[Finding]:
        if self.endpoint is None:
            return []
        message = f"Only files are read. To read the store at {self.endpoint.name}, add --online."
        return [Finding("store", message, self.endpoint_location, "information")]

    def memberships(self, path: Path) -> tuple[Membership, ...]:
        return tuple(self._memberships.get(path, ()))

    @property
    def paths(self) -> list[Path]:
        """Of the files in any `[[check]]`."""
        return list(self._memberships)

    def short_name(self, path: Path) -> str:
        """As it would be written here. A file on another drive has no relative path."""
        folder = self.file.path.parent
        return Path(os.path.relpath(path, folder) if path.drive == folder.drive else path).as_posix()

    def lists(self, path: Path) -> bool:
        return path in self._memberships or (self.examples is not None and self.examples.path == path)

    def could_include(self, path: Path) -> bool:
        """Whether creating or deleting a file at `path` might change what the text means."""
        return any(link.could_name(path) for link in self.links)

    def copy_of(self, iri: str) -> Link | None:
        """A `/` or `#` at the end makes no difference, as people write the same IRI with and without."""
        alike = (link for key, link in sorted(self.local.items()) if key.rstrip("/#") == iri.rstrip("/#"))
        return self.local.get(iri) or next(alike, None)

    @cached_property
    def _memberships(self) -> dict[Path, list[Membership]]:
        found: dict[Path, list[Membership]] = {}
        for suite in self.suites:
            for role in ROLES:
                for file in suite.files(role):
                    found.setdefault(file.path, []).append(Membership(suite, role))
        return found
