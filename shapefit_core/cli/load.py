"""Reading the files that a command names, and telling the user what is wrong with them."""

import sys
from collections.abc import Sequence

from shapefit_core.checking.usable import notices_about
from shapefit_core.cli.progress import waiting
from shapefit_core.project.problem import Language, Semantics
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import load_dataset


def load_project(
    files: Sequence[str],
    shape_files: Sequence[str] = (),
    language: Language | None = None,
    semantics: Semantics | None = None,
) -> Project:
    """Raises `InputError` for a mistake. Lesser findings go to standard error."""
    with waiting("Reading"):
        project = Project(load_dataset(files, shape_files), language=language, semantics=semantics)
        notices = notices_about(project)
    for notice in notices:
        print(notice, file=sys.stderr)
    return project
