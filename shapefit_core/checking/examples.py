"""Test a written shape against its examples."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from shapefit_core.common.budget import Budget
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term
from shapefit_core.shacl.evaluation.assignments import Assignments, Choices, Loop
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.validation.entailment import entailed, unsupported_regimes
from shapefit_core.shacl.validation.validation import as_stated, settle
from shapefit_core.shacl.validation.violations import Violation


@dataclass(frozen=True)
class ExampleResult:
    """The examples that the shape gets wrong, under an assignment that gets as many right as it can."""

    problem: Problem
    missed_positives: tuple[Term, ...] = ()
    missed_negatives: tuple[Term, ...] = ()
    #: The shape does not hold at these, but only because it is undefined there.
    undefined_negatives: tuple[Term, ...] = ()
    #: The missed examples that another assignment might get right, at the cost of others.
    conflicting: frozenset[Term] = frozenset()
    #: Why each of the other missed positives fails.
    reasons: Mapping[Term, Violation] = field(default_factory=dict, hash=False)
    is_evaluated: bool = True
    #: Why there is no assignment to test under.
    loop: Loop = ()

    @property
    def fails(self) -> bool:
        return bool(self.missed_positives or self.missed_negatives or self.loop)

    @property
    def passes(self) -> bool:
        return self.is_evaluated and not self.fails


def problems_to_check(project: Project) -> Iterator[Problem]:
    """Each with those of its examples that are to be checked."""
    for problem in project.annotations.problems:
        positives = tuple(filter(project.extent.includes, problem.positives))
        negatives = tuple(filter(project.extent.includes, problem.negatives))
        if project.extent.focus is None:
            yield problem
        elif positives or negatives:
            yield replace(problem, positives=positives, negatives=negatives)


def passes_examples(project: Project, problem: Problem, budget: Budget) -> bool:
    return check_examples(project, problem, budget).passes


def check_examples(project: Project, problem: Problem, budget: Budget) -> ExampleResult:
    """Raises `OutOfBudgetError`."""
    catalogue: Catalogue = project.catalogue
    if unsupported_regimes(catalogue):
        return ExampleResult(problem, is_evaluated=False)
    stated = project.dataset.data
    graph = entailed(catalogue, stated, budget)
    while True:
        assignments = Assignments(catalogue, graph, problem.semantics, budget)
        result = _check(assignments, problem)
        if not assignments.runaway:
            break
        catalogue = catalogue.giving_up(assignments.runaway)
    if graph is stated:
        return result
    return replace(result, reasons={n: as_stated(why, stated, graph) for n, why in result.reasons.items()})


def _check(assignments: Assignments, problem: Problem) -> ExampleResult:
    if assignments.loop:
        return ExampleResult(problem, loop=assignments.loop)
    shape, graph = problem.shape, assignments.graph
    positives = list(map(graph.table.numbers.__getitem__, problem.positives))
    negatives = list(map(graph.table.numbers.__getitem__, problem.negatives))
    lower, upper = assignments.bounds(shape, positives + negatives)
    undecided = upper - lower
    results, _ = settle(assignments, shape, set(positives))
    wrong = results.keys() | lower.intersection(negatives)

    is_evaluated = assignments.catalogue.is_evaluable(shape)
    is_chosen = is_evaluated and assignments.can_vary(shape)
    conflicting = _conflicting(assignments, shape, positives, negatives) if is_chosen and undecided else set()
    is_undefined = is_evaluated and not is_chosen
    return ExampleResult(
        problem,
        tuple(graph.term(node) for node in positives if node in wrong or node in conflicting),
        tuple(graph.term(node) for node in negatives if node in wrong or node in conflicting),
        tuple(graph.term(node) for node in negatives if is_undefined and node in undecided),
        frozenset(map(graph.term, conflicting - wrong)),
        {graph.term(node): found[0] for node, found in results.items() if found},
        is_evaluated,
    )


def _conflicting(
    assignments: Assignments, shape: Term, positives: Sequence[int], negatives: Sequence[int]
) -> set[int]:
    choices = Choices(assignments)
    holds = choices.wires(shape, [*positives, *negatives])
    is_right = {node: holds[node] for node in positives} | {node: -holds[node] for node in negatives}
    model = choices.find_most(list(is_right.values()))
    return {node for node, wire in is_right.items() if wire not in model}
