"""`--write`: put results into their files, each checked in the graph that those before it leave."""

import sys
from collections.abc import Iterable, Sequence

from shapefit_core.common.budget import STALLS, STORE_STOPS, Budget
from shapefit_core.common.controls import escape_controls
from shapefit_core.editing.difference import changed_sources, save_changes
from shapefit_core.editing.edit import Refusal, shape_edit, with_language
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term
from shapefit_core.solving.answer import Answer

#: A search that was given little time still deserves to have its result checked.
_LEAST_SECONDS_TO_CHECK = 10.0


def write_shapes(project: Project, answers: Sequence[Answer], may_replace: bool, seconds: float) -> set[Term]:
    """Report on each answer, and return the shapes that were written. Raises `InputError`."""
    original, name = project.dataset, project.prefixes.shorten
    files_of: dict[Term, set[str]] = {}
    if is_stalled(answer.stopped_by for answer in answers):
        return set()
    for answer in answers:
        shape = answer.problem.shape
        edit = shape_edit(project, answer, Budget(max(seconds, _LEAST_SECONDS_TO_CHECK)), may_replace)
        if project.language == "SHACL":
            edit = with_language(project, edit, answer.problem)
        if isinstance(edit, Refusal):
            if is_stalled([edit.stopped_by]):
                return set()
            _report(f"{name(shape)} was not written. {edit.reason}" + " Use --replace." * edit.needs_replace)
        elif not edit.replacements:
            _report(f"{name(shape)} is up to date.")
        else:
            if edit.warning:
                _report(f"Warning: {edit.warning}")
            project = edit.project
            files_of[shape] = {replacement.location.file for replacement in edit.replacements}

    changed = changed_sources(original, project.dataset)
    save_changes(changed)
    for old, _ in changed:
        for shape in (shape for shape, files in files_of.items() if old.name in files):
            _report(f"Wrote {name(shape)} to {old.name}.")
    return set(files_of)


def is_stalled(causes: Iterable[str | None]) -> bool:
    """Whether a store was too slow for some of the work. That is then reported, and nothing is written."""
    cause = next((cause for cause in causes if cause in STALLS), None)
    if cause:
        _report(f"{STORE_STOPS[cause]}, so no file was changed.")
    return bool(cause)


def _report(message: str) -> None:
    print(escape_controls(message), file=sys.stderr)
