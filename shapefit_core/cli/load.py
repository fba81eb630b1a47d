"""Reading the files that a command names, or those of `shapefit.toml`, and saying what is wrong with them."""

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from shapefit_core.checking.options import project_of
from shapefit_core.checking.usable import notices_about
from shapefit_core.cli.progress import waiting
from shapefit_core.manifest.basis import Basis, bases_of
from shapefit_core.manifest.manifest import FILE_NAME, Manifest
from shapefit_core.manifest.reading import CODE, copies_near, find_manifest, is_manifest, read_manifest
from shapefit_core.project.problem import Language, Semantics
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import read_named
from shapefit_core.rdf.findings import Finding, InputError


def names_a_manifest(files: Sequence[str]) -> bool:
    """No files stand for the nearest one."""
    return not files or is_manifest(files)


def read_project(files: Sequence[str], shapes: Sequence[str] = (), vocabulary: Sequence[str] = ()) -> Project:
    """Never raises for bad input."""
    copies = copies_near([*files, *shapes, *vocabulary])
    data, only_shapes, own = read_named([files, shapes, vocabulary])
    return project_of(data, only_shapes, own, copies)


def load_project(
    files: Sequence[str], language: Language | None = None, semantics: Semantics | None = None
) -> Project:
    """Raises `InputError` for a mistake. Lesser findings go to standard error."""
    return _usable(lambda: replace(read_project(files), language=language, semantics=semantics))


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
    return bases_of(load_manifest(files), semantics)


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


def _usable(read: Callable[[], Project]) -> Project:
    with waiting("Reading"):
        project = read()
        notices = notices_about(project)
    print_notices(notices)
    return project
