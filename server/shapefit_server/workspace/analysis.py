"""The work that every snapshot gets in the background. What is known already costs nothing."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.manifest.manifest import Case
from shapefit_core.project.problem import Problem
from shapefit_server.workspace import questions
from shapefit_server.workspace.classes import look_for_outliers
from shapefit_server.workspace.effort import Effort, SupersededError
from shapefit_server.workspace.joined import Joined
from shapefit_server.workspace.roster import Docket
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

#: Everything gets this long first, so that one hard problem does not hold up the easy ones.
_GLANCE_SECONDS = 0.25
#: A name that is being typed is no question for a store.
_PAUSE_SECONDS = 0.3


class Job(NamedTuple):
    title: str
    work: Callable[[], object]


def run(jobs: Iterable[Job], announce: Callable[[str], None] = lambda _: None) -> None:
    """A job that fails does not keep the others from running. The first failure is raised at the end."""
    failures = []
    for title, work in jobs:
        announce(title)
        try:
            work()
        except SupersededError:
            return
        except Exception as error:
            failures.append(error)
    if failures:
        raise failures[0]


def verdicts(snapshot: Snapshot, effort: Effort) -> Iterator[Job]:
    """All that the diagnostics need. Stores come last, and get no glance, which would waste a reply."""
    studies = snapshot.studies.values()
    for share in (effort.at_most(_GLANCE_SECONDS), effort):
        for study in (each for each in studies if not each.store):
            yield from _standings(study, share)
            yield Job("Validating", partial(study.validation, share))
        for docket, case in snapshot.open_cases():
            yield Job("Validating", partial(_validate, snapshot, docket, case, share))
    for study in studies:
        if study.store:
            yield Job("Reading the store", partial(_find_examples, study.store, effort))
            yield from _standings(study, effort)


def closed_verdicts(snapshot: Snapshot, effort: Effort) -> Iterator[Job]:
    """The closed files of each `[[check]]`. The invalid ones go first, since they are its tests."""
    for docket, case, fits in sorted(snapshot.closed_cases(), key=lambda each: not each[1].is_invalid):
        if fits:
            yield Job(
                f"Validating {case.files[0].path.name}", partial(_validate, snapshot, docket, case, effort)
            )


def extras(snapshot: Snapshot, effort: Effort) -> Iterator[Job]:
    """What lenses and hovers add to the verdicts, quickest first. Only open files have those."""
    brief = effort.at_most(questions.BRIEF_SECONDS)
    standings = [
        (study, problem, questions.standing(study, problem), study.project.prefixes.shorten(problem.shape))
        for file, study in snapshot.studies.items()
        if file in snapshot.buffers
        for problem in study.problems
    ]
    for study, problem, now, name in standings:
        if now.passes or now.result:
            yield Job(f"Counting the matches of {name}", partial(_count, study, problem, now, effort))
    for study, problem, now, name in standings:
        ask = partial(questions.answer, study, problem, effort=brief)
        if now.answer and now.answer.fitting != "none":
            yield Job(f"Trying constraints for {name}", partial(questions.in_shacl, study, now.answer, brief))
        if now.answer is None:
            yield Job(f"Fitting {name}", partial(ask, questions.leading_goal(study, problem)))
        elif now.result:
            yield Job(
                f"Choosing the next example of {name}",
                partial(questions.suggestion, study, now.answer, brief),
            )
        else:
            yield Job(f"Checking fixes for {name}", partial(questions.fixes, study, now.answer, brief))
            yield Job(f"Looking for alternatives for {name}", partial(ask, "alternatives"))
            yield Job(f"Looking for the closest shape to {name}", partial(ask, "closest"))
    for home in dict.fromkeys(map(snapshot.home_of_new_shapes, snapshot.buffers)):
        if not home.store:
            yield Job("Looking for outliers", partial(look_for_outliers, home, brief))


def _standings(study: Study, effort: Effort) -> Iterator[Job]:
    for problem in study.problems:
        name = study.project.prefixes.shorten(problem.shape)
        yield Job(f"Fitting {name}", partial(questions.standing, study, problem, effort))


def _find_examples(store: Joined, effort: Effort) -> None:
    with suppress(OutOfBudgetError):
        return store.find_examples(Budget(0))
    time.sleep(_PAUSE_SECONDS)
    with suppress(OutOfBudgetError):
        return store.find_examples(effort.budget())


def _validate(snapshot: Snapshot, docket: Docket, case: Case, effort: Effort) -> None:
    # A small graph is done before its budget polls.
    if not effort.poll():
        snapshot.study_of_case(docket, case).validation(effort)


def _count(study: Study, problem: Problem, now: questions.Standing, effort: Effort) -> None:
    if not now.has_constraints(problem):
        questions.match_count(study, problem, now.result, effort)
    if now.passes or now.has_constraints(problem):
        questions.targets(study, problem, now.result, effort)
