"""The few examples to blame where nothing fits, under whatever a problem allows."""

from dataclasses import replace

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.outcome import Examples
from shapefit_core.solving.answer import Answer
from shapefit_core.solving.assignments.fittings import any_over_assignments
from shapefit_core.solving.contrast import contrast_in
from shapefit_core.solving.task import Task

#: The verdict is known by now, and should not wait long for a shorter explanation.
_MOST_SECONDS = 3.0


def with_minimal_clash(task: Task, answer: Answer, known: Examples | None, budget: Budget) -> Answer:
    """`answer` says that nothing fits. Add the clash, and take the verdict back if it proves too little."""
    from shapefit_core.fitting.clash import minimal_clash

    if answer.loop:
        return answer
    with budget.within(_MOST_SECONDS):
        if task.labelling.is_settled and not task.counts:
            clash = minimal_clash(task.structure, task.examples, budget, known)
            examples, is_minimal = clash.examples, clash.minimal
        else:
            examples, is_minimal = _clash_by_dropping(task, budget)
    # Only some lists of values are tried. For one positive a list does no better than a single value.
    is_proved = "values" not in task.problem.allowed or len(examples.positives) == 1
    fitting = answer.fitting if is_proved else "unknown"
    return replace(
        answer,
        fitting=fitting,
        clash=task.marked(examples),
        clash_is_minimal=is_minimal,
        contrast=contrast_in(task.graph, examples),
    )


def _clash_by_dropping(task: Task, budget: Budget) -> tuple[Examples, bool]:
    """Counts and rival assignments can take several negatives to clash, so each example is tried in turn."""
    clash = task.examples
    for node in reversed(clash.positives + clash.negatives):
        fewer = Examples(
            *(tuple(n for n in side if n != node) for side in (clash.positives, clash.negatives))
        )
        if fewer.positives and fewer.negatives:
            verdict = any_over_assignments(task.labelling, fewer, budget, task.counts).result.verdict
            if verdict == "unknown":
                return clash, False
            clash = fewer if verdict == "none" else clash
    return clash, True
