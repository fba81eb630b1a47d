"""Reading the files that a command names, or those of `shapefit.toml`, and saying what is wrong with them."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from shapefit_core.checking.options import project_of
from shapefit_core.checking.usable import notices_about
from shapefit_core.cli.progress import waiting
from shapefit_core.common.budget import Budget
from shapefit_core.manifest.basis import Basis, bases_of
from shapefit_core.manifest.manifest import FILE_NAME, Manifest
from shapefit_core.manifest.reading import CODE, copies_near, find_manifest, is_manifest, read_manifest
from shapefit_core.project.problem import DEFAULT_TIMEOUT, Language, Semantics
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import read_named
from shapefit_core.rdf.findings import Finding, InputError

if TYPE_CHECKING:
    from shapefit_core.rdf.store.endpoint import Endpoint


def names_a_manifest(files: Sequence[str]) -> bool:
    """No files stand for the nearest one."""
    return not files or is_manifest(files)


def read_project(
    files: Sequence[str],
    shapes: Sequence[str] = (),
    vocabulary: Sequence[str] = (),
    store: Endpoint | None = None,
) -> Project:
    """A `store` is joined by the files that are named, or else by those of a manifest.

    Never raises for a mistake in an RDF file.
    """
    if store and names_a_manifest(files) and not shapes and (files or find_manifest(Path())):
        from shapefit_core.checking.together import beside_store

        return beside_store(load_manifest(files)).with_store(store)
    copies = copies_near([*files, *shapes, *vocabulary])
    data, only_shapes, own = read_named([files, shapes, vocabulary])
    return project_of(data, only_shapes, own, copies).with_store(store)


def load_project(
    files: Sequence[str],
    language: Language | None = None,
    semantics: Semantics | None = None,
    store: Endpoint | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Project:
    """Raises `InputError` for a mistake. Lesser findings go to standard error."""
    return _usable(
        lambda: replace(read_project(files, store=store), language=language, semantics=semantics), timeout
    )


def load_together(
    files: Sequence[str],
    join: Callable[[Sequence[Basis]], Project],
    language: Language | None = None,
    semantics: Semantics | None = None,
) -> Project:
    """The same for the graph that `join` makes of the files of a manifest."""
    return _usable(lambda: replace(join(load_bases(files, semantics)), language=language))


def load_bases(files: Sequence[str], semantics: Semantics | None) -> list[Basis]:
    """Raises `InputError`."""
    manifest = load_manifest(files)
    print_notices(manifest.notices_offline)
    return bases_of(manifest, semantics)


def load_manifest(files: Sequence[str]) -> Manifest:
    """Raises `InputError` if there is none."""
    path = Path(files[0]) if files else find_manifest(Path())
    if path is None:
        message = f"There is no {FILE_NAME} here or above. Name RDF files, or run: shapefit init"
        raise InputError([Finding(CODE, message, None)])
    return read_manifest(path, files[0] if files else os.path.relpath(path, Path().resolve()))


def print_notices(notices: Iterable[Finding]) -> None:
    for notice in notices:
        print(notice, file=sys.stderr)


def _usable(read: Callable[[], Project], timeout: float = DEFAULT_TIMEOUT) -> Project:
    with waiting("Reading"):
        project = read()
        with project.dataset.data.reading(Budget(timeout)):
            notices = notices_about(project)
    print_notices(notices)
    return project
