"""The work that every snapshot gets in the background. What is known already costs nothing."""

from collections.abc import Callable

from shapefit_core.problems.solve import default_goal
from shapefit_server.workspace import questions
from shapefit_server.workspace.effort import Effort
from shapefit_server.workspace.snapshot import Snapshot

#: Everything gets this long first, so that one hard problem does not hold up the easy ones.
_GLANCE_SECONDS = 0.25


def diagnose(snapshot: Snapshot, effort: Effort, announce: Callable[[str], None]) -> None:
    """Finds all that the diagnostics need."""
    for round_ in (effort.at_most(_GLANCE_SECONDS), effort):
        for study in snapshot.studies.values():
            for problem in study.problems:
                announce(f"Fitting {study.project.prefixes.shorten(problem.shape)}")
                questions.standing(study, problem, round_)
            announce("Validating")
            study.validation(round_)


def enrich(snapshot: Snapshot, effort: Effort, announce: Callable[[str], None]) -> None:
    """Finds what lenses and hovers add to a verdict. Only open files have those."""
    studies = [study for file, study in snapshot.studies.items() if file in snapshot.buffers]
    standings = [(study, p, questions.standing(study, p)) for study in studies for p in study.problems]
    brief = effort.at_most(questions.BRIEF_SECONDS)
    for study, problem, standing in standings:
        if (standing.passes or standing.result) and not effort.poll():
            announce(f"Matching {study.project.prefixes.shorten(problem.shape)}")
            questions.match_count(study, problem, standing.result, effort)
    for study, problem, standing in standings:
        if effort.poll():
            return
        name = study.project.prefixes.shorten(problem.shape)
        if standing.answer is None:
            announce(f"Fitting {name}")
            questions.answer(study, problem, default_goal(problem), brief)
        elif standing.result:
            announce(f"Looking for the next example of {name}")
            questions.suggestion(study, standing.answer, brief)
        else:
            announce(f"Looking for what comes near {name}")
            questions.fixes(study, standing.answer, brief)
            questions.answer(study, problem, "alternatives", brief)
            questions.answer(study, problem, "closest", brief)
