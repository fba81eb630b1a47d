"""The closest shape: how well it fits noisy examples, and how well it predicts held-out ones."""

import random
from collections.abc import Iterator
from dataclasses import replace
from statistics import mean

from benchmarks.harness import Options, Row
from benchmarks.solving import PublicProblem, public_problems, solved
from benchmarks.spell import run_spell, write_owl
from shapefit_core.common.budget import Budget
from shapefit_core.fitting.evaluate import missed
from shapefit_core.fitting.shape import TOP, Shape
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.solving.task import Task

FOLDS = 5
SECONDS_TO_FIT = 3
SECONDS_PER_FOLD = 1


def measure(options: Options) -> Iterator[Row]:
    problems = public_problems(options.data)
    figures = []
    for public in problems:
        if public.spell_accuracy is not None:
            project, problem = public.load("EL")
            accuracy = _accuracy(project, problem, _closest(project, problem, SECONDS_TO_FIT))
            figures.append((round(accuracy, 4), public.spell_accuracy))
    as_good, better = sum(a >= b for a, b in figures), sum(a > b for a, b in figures)
    ours, theirs = map(mean, zip(*figures, strict=True))
    yield Row(
        f"Closest EL shape after {SECONDS_TO_FIT} s: as accurate as SPELL's recorded best in 20 s",
        f"{as_good} of {len(figures)}, better on {better}; mean {ours:.3f} against {theirs:.3f}",
    )
    for title, is_exact in (("with", True), ("without", False)):
        chosen = (public for public in problems if (public.fewest_el_steps is not None) == is_exact)
        scores = [score for public in chosen if (score := _cross_validated(options, public))]
        means = [f"{learner} {mean(score[learner] for score in scores):.3f}" for learner in scores[0]]
        yield Row(f"Five-fold accuracy, {len(scores)} problems {title} an EL fitting", "; ".join(means))


def _cross_validated(options: Options, public: PublicProblem) -> dict[str, float]:
    """Each learner's mean over stratified folds. Empty if there are too few examples to make the folds."""
    project, problem = public.load("EL")
    if min(len(problem.positives), len(problem.negatives)) < FOLDS:
        return {}
    sides = [random.Random(0).sample(side, len(side)) for side in (problem.positives, problem.negatives)]
    owl_file = write_owl(project.dataset.data, options.scratch / "data.owl") if options.spell else None
    scores: dict[str, list[float]] = {}
    for fold in range(FOLDS):
        held = [tuple(side[fold::FOLDS]) for side in sides]
        kept = [tuple(sorted(set(side) - set(side[fold::FOLDS]))) for side in sides]
        training = replace(problem, positives=kept[0], negatives=kept[1])
        shapes = {"shapefit in EL": _closest(project, training, SECONDS_PER_FOLD)}
        if owl_file:
            shapes["SPELL"] = run_spell(options, owl_file, training, SECONDS_PER_FOLD, exact=False).shape
        for learner, shape in shapes.items():
            accuracy = _accuracy(project, replace(problem, positives=held[0], negatives=held[1]), shape)
            scores.setdefault(learner, []).append(accuracy)
    return {learner: mean(accuracies) for learner, accuracies in scores.items()}


def _closest(project: Project, problem: Problem, timeout: float) -> Shape:
    result = solved(project, problem, "closest", timeout).answer.result
    return result.shape if result and result.shape else TOP


def _accuracy(project: Project, problem: Problem, shape: Shape) -> float:
    task = Task(project, problem, Budget())
    return 1 - len(missed(task.structure, shape, task.examples, task.budget).nodes) / len(task.examples.nodes)
