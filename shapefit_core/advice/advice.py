"""What can accompany an answer: ways forward where nothing fits, and the case for a shape where one does."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace

from shapefit_core.advice.fixes import Fix, find_fixes
from shapefit_core.advice.next_example import Suggestion, next_example
from shapefit_core.advice.plainer import plainer_answer
from shapefit_core.advice.targets import Target, targets_for
from shapefit_core.advice.why import Why, why
from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.solving.answer import Answer
from shapefit_core.solving.goals import with_alternatives
from shapefit_core.solving.matches import matching_nodes, structure_for
from shapefit_core.solving.task import Task
from shapefit_core.solving.tidy import tidied

#: For each part. The answer is known by now, and should not wait long for any of them.
_MOST_SECONDS = 3.0
_MOST_READS = 50_000


@dataclass(frozen=True)
class Advice:
    """A part that did not finish in time is left out."""

    fixes: tuple[Fix, ...] = ()
    #: The same answer with a choice of shapes as its result.
    alternatives: Answer | None = None
    whys: tuple[Why, ...] = ()
    #: At how many nodes of the graph the result holds.
    matches: int | None = None
    suggestion: Suggestion | None = None
    #: The answer in the language `"SHACL"`, where that does what the problem's own cannot, or more plainly.
    in_shacl: Answer | None = None
    targets: tuple[Target, ...] = ()


def advise(task: Task, answer: Answer, budget: Budget, explains: bool) -> Advice:
    """Ways forward, and with `explains` all the rest."""
    with task.graph.reading(budget):
        return _advice(task, answer, budget, explains)


def _advice(task: Task, answer: Answer, budget: Budget, explains: bool) -> Advice:
    with budget.within(_MOST_SECONDS):
        advice = Advice(in_shacl=plainer_answer(task, answer, budget))
    if explains and answer.result:
        with budget.within(_MOST_SECONDS):
            advice = replace(advice, whys=why(task, answer, budget))
        with _part(task, budget), suppress(OutOfBudgetError):
            advice = replace(advice, matches=len(matching_nodes(task, answer.result, budget)))
        with _part(task, budget):
            advice = replace(advice, suggestion=next_example(task, answer, budget))
        with _part(task, budget):
            advice = replace(advice, targets=targets_for(task, answer.result, budget))
    if answer.fitting == "none":
        with budget.within(_MOST_SECONDS):
            advice = replace(advice, fixes=find_fixes(task, answer, budget))
    if answer.clash and answer.goal != "alternatives":
        with budget.within(_MOST_SECONDS), suppress(OutOfBudgetError):
            advice = replace(advice, alternatives=_alternatives(task, answer, budget))
    return advice


@contextmanager
def _part(task: Task, budget: Budget) -> Iterator[None]:
    """For those that look beyond the examples."""
    with budget.within(_MOST_SECONDS), task.graph.reading(budget, _MOST_READS):
        yield


def _alternatives(task: Task, answer: Answer, budget: Budget) -> Answer | None:
    problem = replace(answer.problem, language=answer.language)
    bare = replace(answer, problem=problem, goal="alternatives", result=None, msf=None)
    result = with_alternatives(task, bare, structure_for(task, None, budget), budget).result
    return replace(bare, result=tidied(task.project, result)) if result and result.alternatives else None
