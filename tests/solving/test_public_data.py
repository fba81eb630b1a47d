"""The public learning problems, and those planted in real graphs."""

from functools import lru_cache

import pytest
from rdflib import Graph

from shapefit_core.common.budget import Budget
from shapefit_core.rdf.terms import iri, iri_text
from shapefit_core.render.turtle.document import turtle_document
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task
from tests.files import project_of
from tests.judges import pyshacl_accepts
from tests.shared import expected_rows, shared


def named(rows):
    return [pytest.param(row, id=f"{row['problems']}-{row['shape'].rpartition('/')[2]}") for row in rows]


@lru_cache(maxsize=1)
def project_in(problems, data, language):
    return project_of(shared(problems), shared(data), language=language)


def answer_to(project, shape, goal="smallest"):
    task = Task(project, project.annotations.problem(iri(shape)), Budget(120))
    return solve(task, goal, task.budget)


@pytest.mark.parametrize(
    "row", named(r for r in expected_rows("data/learning") if r["fewest_el_steps"] is not None)
)
def test_a_learning_problem_is_solved_at_its_fewest_steps(row):
    project = project_in(f"data/learning/{row['problems']}", f"data/learning/{row['data']}", "EL")
    result = answer_to(project, row["shape"]).result
    assert (result.kind, result.steps) == ("smallest", row["fewest_el_steps"])


@pytest.mark.parametrize("row", named(expected_rows("data/planted")))
def test_a_planted_problem_is_solved_at_its_fewest_steps(row):
    project = project_in(f"data/planted/{row['problems']}", f"data/{row['data']}", "ELI*")
    result = answer_to(project, row["shape"]).result
    assert (result.kind, result.steps) == ("smallest", row["fewest_steps"])


@pytest.mark.parametrize("relative", ["Aunt", "Uncle", "Cousin"])
def test_two_alternatives_fit_a_relative_by_blood_or_by_marriage(relative):
    folder = "data/learning/family-plain"
    project = project_in(f"{folder}/problems.ttl", f"{folder}/data.ttl", "EL")
    [problem] = [
        problem for problem in project.annotations.problems if problem.shape.endswith(f"/{relative}>")
    ]
    answer = answer_to(project, iri_text(problem.shape), "alternatives")
    assert (answer.fitting, len(answer.result.alternatives)) == ("none", 2)
    data, shapes = (
        Graph().parse(shared(f"{folder}/data.ttl")),
        Graph().parse(data=turtle_document(project, answer)),
    )
    examples = list(map(iri_text, problem.positives + problem.negatives))
    accepted = pyshacl_accepts(data, shapes, iri_text(problem.shape), examples)
    assert accepted == set(map(iri_text, problem.positives))
