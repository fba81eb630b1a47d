"""The problems that are planted in real graphs get the same answers from real stores as from files."""

from dataclasses import replace
from functools import cache

import pytest

from shapefit_core.common.budget import Budget
from shapefit_core.rdf.terms import iri
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task
from tests.files import project_of
from tests.shared import expected_rows, shared

ROWS = expected_rows("data/planted")
#: Without stars some problems take far longer. Work, unlike time, is the same on every machine.
WORK_IN_ELI = 1_000_000


def answer_to(project, problem, language):
    task = Task(project, replace(problem, language=language), Budget(300))
    return solve(task, "smallest", task.budget)


@cache
def fewest_in_eli(problems, data):
    project, fewest = project_of(shared(f"data/planted/{problems}"), shared(f"data/{data}")), {}
    for problem in project.annotations.problems:
        task = Task(project, replace(problem, language="ELI"), Budget())
        with task.budget.turn(WORK_IN_ELI):
            if result := solve(task, "smallest", task.budget).result:
                fewest[problem.shape] = result.steps
    return fewest


@pytest.mark.parametrize(("problems", "data"), dict.fromkeys((row["problems"], row["data"]) for row in ROWS))
def test_a_store_gives_shapes_of_the_same_size(store, problems, data):
    project = project_of(shared(f"data/planted/{problems}")).with_store(store.load(shared(f"data/{data}")))
    in_eli, with_stars = fewest_in_eli(problems, data), {iri(r["shape"]): r["fewest_steps"] for r in ROWS}
    assert in_eli
    assert len(project.annotations.problems) == 6
    for problem in project.annotations.problems:
        if problem.shape in in_eli:
            result = answer_to(project, problem, "ELI").result
            assert (result.kind, result.steps) == ("smallest", in_eli[problem.shape])
        answer = answer_to(project, problem, "ELI*")
        assert (answer.result.kind, answer.result.steps) == ("smallest", with_stars[problem.shape])
        assert answer.reading.verified
