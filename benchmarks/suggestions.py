"""How many examples it takes to learn a hidden shape: marking the suggested nodes, or random ones.

Hidden shapes are grown at random in the real graphs. Every run starts from the same positive and
negative, learns the smallest fitting again whenever a new example contradicts it, and ends when that
holds at exactly the hidden shape's IRIs. Where there is no suggestion, a random node is marked. Shapes
that the first two examples already give are left out, since no choice is made for them.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from random import Random
from statistics import median

from benchmarks.harness import Options, Row, ratio_row
from benchmarks.planted import planted_projects
from shapefit_core.advice.next_example import next_example
from shapefit_core.common.budget import Budget
from shapefit_core.fitting.evaluate import holds_at
from shapefit_core.fitting.shape import Branch, Shape
from shapefit_core.fitting.structure import Structure
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.solving.answer import Answer
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task

_STEPS_OF_HIDDEN_SHAPES = (1, 1, 2, 2, 3, 3)
_FEWEST_MATCHES = 10
#: A run that follows suggestions counts as never ending after this many examples.
_MOST_SUGGESTIONS = 60
_SECONDS_PER_QUESTION = 3


@dataclass(frozen=True)
class _Quiz:
    project: Project
    #: Has one positive and one negative.
    start: Problem
    #: All IRIs of the graph in a random order, and those at which the hidden shape holds.
    nodes: list[Term]
    hidden: frozenset[Term]


#: Picks the next node to mark, given the problem so far, its answer and its marked nodes.
_Chooser = Callable[[Problem, Answer, set[Term]], Term]


def measure(options: Options) -> Iterator[Row]:
    suggested, blind, balanced, waits = [], [], [], list[float]()
    for seed, project in enumerate(planted_projects(options.data)):
        for quiz in _quizzes(project, Random(seed)):
            suggested.append(_examples_needed(quiz, _suggested(quiz, waits), _MOST_SUGGESTIONS))
            blind.append(_examples_needed(quiz, _at_random(quiz), math.inf))
            balanced.append(_examples_needed(quiz, _at_random_by_turns(quiz), math.inf))
    work = f"Examples to reach {len(suggested)} hidden shapes by suggestions"
    for baseline, counts in (("random nodes", blind), ("a random positive and negative by turns", balanced)):
        detail = f"medians {median(suggested):g} and {median(counts):g}"
        yield ratio_row(f"{work}, against {baseline}", median(suggested) / median(counts), detail)
    yield Row(f"{work}: not reached with {_MOST_SUGGESTIONS}", str(suggested.count(math.inf)))
    yield Row("Time for one suggestion", f"median {median(waits):.2f} s, longest {max(waits):.2f} s")


def _examples_needed(quiz: _Quiz, choose: _Chooser, most: float) -> float:
    graph, problem = quiz.project.dataset.data, quiz.start
    numbers = [graph.table.numbers[term] for term in quiz.nodes]
    marked = {*problem.positives, *problem.negatives}
    while len(marked) <= most:
        task = Task(quiz.project, problem, Budget(_SECONDS_PER_QUESTION))
        answer = solve(task, "smallest", task.budget)
        if answer.result is None or answer.result.shape is None:
            break
        structure = replace(task, budget=Budget()).structure
        learned = set(map(graph.term, holds_at(structure, answer.result.shape, numbers, Budget())))
        wrong = learned ^ quiz.hidden
        if not wrong:
            return len(marked)
        while marked.isdisjoint(wrong) and len(marked) <= most:
            marked.add(choose(problem, answer, marked))
            positives, negatives = sorted(marked & quiz.hidden), sorted(marked - quiz.hidden)
            problem = replace(problem, positives=tuple(positives), negatives=tuple(negatives))
    return math.inf


def _suggested(quiz: _Quiz, waits: list[float]) -> _Chooser:
    otherwise = _at_random(quiz)

    def choose(problem: Problem, answer: Answer, marked: set[Term]) -> Term:
        start, budget = time.perf_counter(), Budget(_SECONDS_PER_QUESTION)
        suggestion = next_example(Task(quiz.project, problem, budget), answer, budget)
        waits.append(time.perf_counter() - start)
        return suggestion.node if suggestion else otherwise(problem, answer, marked)

    return choose


def _at_random(quiz: _Quiz) -> _Chooser:
    nodes = iter(quiz.nodes)
    return lambda problem, answer, marked: next(node for node in nodes if node not in marked)


def _at_random_by_turns(quiz: _Quiz) -> _Chooser:
    """A harder baseline, since it knows where the positives are."""
    unmarked = [
        node for node in reversed(quiz.nodes) if node not in quiz.start.positives + quiz.start.negatives
    ]
    sides = [[node for node in unmarked if (node in quiz.hidden) == side] for side in (True, False)]

    def choose(problem: Problem, answer: Answer, marked: set[Term]) -> Term:
        return (sides[len(marked) % 2] or sides[0] or sides[1]).pop()

    return choose


def _quizzes(project: Project, random: Random) -> Iterator[_Quiz]:
    """A hidden shape holds at no more than half of the IRIs."""
    graph, problem = project.dataset.data, project.annotations.problems[0]
    structure = Task(project, problem, Budget()).structure
    iris = sorted((node for node in graph.nodes() if is_iri(graph.term(node))), key=graph.term)
    sizes = list(_STEPS_OF_HIDDEN_SHAPES)
    while sizes:
        shape = _grown(structure, random.choice(iris), sizes[0], random, graph.term)
        hidden = frozenset(map(graph.term, holds_at(structure, shape, iris, Budget())))
        if shape.size == sizes[0] and _FEWEST_MATCHES <= len(hidden) <= len(iris) / 2:
            nodes = [graph.term(node) for node in random.sample(iris, len(iris))]
            positive, negative = (next(n for n in nodes if (n in hidden) == side) for side in (True, False))
            quiz = _Quiz(
                project, replace(problem, positives=(positive,), negatives=(negative,)), nodes, hidden
            )
            if _examples_needed(quiz, _at_random(quiz), 2) > 2:
                del sizes[0]
                yield quiz


def _grown(structure: Structure, node: int, steps: int, random: Random, name: Callable[[int], Term]) -> Shape:
    """A random shape that holds at `node`, with at most so many steps."""
    atoms, edges, branches = sorted(structure.atoms(node)), structure.edges[node], []
    while steps and edges:
        step, below = random.choice(sorted(edges)), random.randrange(steps)
        step = step.starred if random.random() < 0.2 else step
        end = random.choice(sorted(structure.image(step, [node], Budget()), key=name))
        branches.append(Branch(step, _grown(structure, end, below, random, name)))
        steps -= 1 + below
    return Shape(random.sample(atoms, min(len(atoms), random.randrange(2))), branches)
