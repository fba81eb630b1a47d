"""The public learning problems, and one timed solution of a problem on a graph that nothing has read yet."""

import gc
import json
import time
from dataclasses import dataclass, replace
from pathlib import Path

from shapefit_core.common.budget import Budget
from shapefit_core.project.problem import DEFAULT_TIMEOUT, Goal, Language, Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import load_dataset
from shapefit_core.rdf.terms import iri
from shapefit_core.solving.answer import Answer
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task


@dataclass(frozen=True)
class PublicProblem:
    data: Path
    annotations: Path
    shape: str
    #: None where no fitting is known in EL.
    fewest_el_steps: int | None
    spell_accuracy: float | None

    @property
    def name(self) -> str:
        return self.shape.removeprefix("http://example.org/").removesuffix("/1")

    def load(self, language: Language) -> tuple[Project, Problem]:
        project = Project(load_dataset([self.annotations, self.data]))
        problem = project.annotations.problem(iri(self.shape))
        assert problem is not None
        return project, replace(problem, language=language)


@dataclass(frozen=True)
class Solved:
    answer: Answer
    seconds: float
    seconds_to_first_fitting: float


def public_problems(data: Path) -> list[PublicProblem]:
    folder = data / "learning"
    rows = map(json.loads, (folder / "expected.jsonl").read_text(encoding="utf-8").splitlines())
    return [
        PublicProblem(
            folder / row["data"],
            folder / row["problems"],
            row["shape"],
            row["fewest_el_steps"],
            row.get("spell_accuracy"),
        )
        for row in rows
    ]


def solved(
    project: Project, problem: Problem, goal: Goal = "smallest", timeout: float = DEFAULT_TIMEOUT
) -> Solved:
    gc.collect()
    improvements = []
    start, budget = time.perf_counter(), Budget(timeout)
    answer = solve(
        Task(project, problem, budget), goal, budget, lambda _: improvements.append(time.perf_counter())
    )
    end = time.perf_counter()
    return Solved(answer, end - start, min([*improvements, end]) - start)
