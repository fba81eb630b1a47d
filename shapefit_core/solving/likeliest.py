"""The goals of the language `"SHACL"`: each negative's likeliest reason, alone or with a profile."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.constraints.assembly import assembled
from shapefit_core.constraints.candidate import (
    PEER_WEIGHT,
    Candidate,
    in_writing_order,
    without_implied,
)
from shapefit_core.constraints.disputes import disputes
from shapefit_core.constraints.peers import peers_of
from shapefit_core.constraints.place import price_of
from shapefit_core.constraints.profile import profile
from shapefit_core.constraints.reasons import KEPT_REASONS, ReasonSearch, chosen_reasons
from shapefit_core.constraints.survey import Survey
from shapefit_core.fitting.evaluate import holds_at
from shapefit_core.fitting.outcome import Examples, Outcome
from shapefit_core.fitting.shape import TOP, Shape
from shapefit_core.project.problem import Goal
from shapefit_core.solving.answer import Answer, Kind, Reason, Rejection, Result
from shapefit_core.solving.assignments.fittings import Found, smallest_over_assignments
from shapefit_core.solving.contrast import contrast_in
from shapefit_core.solving.goals import OnImproved, answer_smallest
from shapefit_core.solving.task import Task

#: What the search for a tree may spend where every negative has a reason without one.
_WORK_FOR_A_RIVAL = 300_000
#: In bits, on the scale of the candidates. One plain step costs as much as the qualified count that it is.
_PRICE_OF_A_TREE = 1.01
_PRICE_OF_A_STEP = 3
_PRICE_OF_A_STAR = 1
_PRICE_OF_A_BACKWARD_STEP = 4
#: Each negative that a tree rejects is a bit of evidence. With this many beyond its price, it is no accident.
_PRICE_OF_CERTAINTY = 3


def answer_with_constraints(task: Task, goal: Goal, budget: Budget, on_improved: OnImproved) -> Answer:
    if task.assignments.loop:
        return answer_smallest(task, budget, None)
    search = reason_search(task)
    answer = _after_searching(task, goal, search, budget, on_improved, share=0.5)
    if answer.fitting == "unknown" and answer.stopped_by in ("time", "slow") and budget.seconds_left > 0:
        # Trees may have needed little of the time that was kept for them.
        return _after_searching(task, goal, search, budget, on_improved, share=0.9)
    return answer


def _after_searching(
    task: Task, goal: Goal, search: ReasonSearch, budget: Budget, on_improved: OnImproved, share: float
) -> Answer:
    """Candidates get a `share` of the time that is left, and trees the rest."""
    stopped_by = None
    try:
        with budget.within(budget.seconds_left * share):
            search.run()
    except OutOfBudgetError as stop:
        stopped_by = stop.cause
    described = profile(search.start.kept, search.start.peers) if goal == "profile" else []
    rival = None if task.has_no_tree else _rival(task, search, budget)
    unexplained = Examples(task.examples.positives, tuple(n for n, its in search.reasons.items() if not its))
    if unexplained.negatives and not (rival and rival.result.is_smallest):
        # The deadline may come during this search, and the best tree so far must still be looked at.
        with budget.within(budget.seconds_left * 0.9):
            improved = _noting(task, goal, search, described, on_improved)
            found = smallest_over_assignments(task.labelling, unexplained, budget, improved, task.counts)
        stopped_by = stopped_by or found.result.stopped_by
        rival = found if found.result.shape else rival
        if rival is None:
            return _without_fitting(task, goal, found.result.clash or unexplained, stopped_by)
    return replace(_answer(task, goal, search, described, rival), stopped_by=stopped_by)


def reason_search(task: Task) -> ReasonSearch:
    examples = task.examples
    peers = task.peers or peers_of(task.scope, examples.positives, examples.nodes)
    return ReasonSearch(task.scope, examples.positives, examples.negatives, peers)


def without_reasoned(task: Task) -> Examples:
    """The examples, less the negatives that a candidate rejects."""
    search = ReasonSearch(task.scope, task.examples.positives, task.examples.negatives, ())
    search.run()
    return task.examples.without(negative for negative, reasons in search.reasons.items() if reasons)


def result_of(task: Task, goal: Goal, reasons: Iterable[Reason]) -> Result:
    """Says each of `reasons`, and nothing that another of them implies."""
    reasons = list(reasons)
    candidates = without_implied((each for each in reasons if isinstance(each, Candidate)), task.scope)
    trees = [each for each in reasons if isinstance(each, Shape)]
    constraints = tuple(_as_judged(task, each) for each in in_writing_order(candidates))
    kind: Kind = "profile" if goal == "profile" else "likeliest"
    return Result(kind, trees[0] if trees else None, constraints=constraints)


def with_reason(task: Task, answer: Answer, negative: str, reason: Reason) -> Answer:
    """The answer in which another of a negative's reasons takes the place of its first."""
    assert answer.result is not None
    rejections = tuple(
        Rejection(
            node, (reason, *(other for other in reasons if other != reason)) if node == negative else reasons
        )
        for node, reasons in answer.rejections
    )
    former = {reasons[0] for _, reasons in answer.rejections}
    described = (each for each in answer.result.constraints or () if each not in former)
    reasons = [*(reasons[0] for _, reasons in rejections), *(described if answer.goal == "profile" else ())]
    result, reading = result_of(task, answer.goal, reasons), answer.reading
    return replace(
        answer, result=result, rejections=rejections, reading=reading and reading._replace(verified=False)
    )


def _as_judged(task: Task, constraint: Candidate) -> Candidate:
    """With all the negatives that it rejects, and what other validators may dispute."""
    scope = task.scope
    rejected = scope.trial.failing(assembled([constraint]), set(task.examples.negatives))
    causes = disputes(
        constraint, Survey.of(scope, {*task.examples.positives, *rejected}).at(constraint.place)
    )
    rejects = tuple(sorted(map(task.graph.term, rejected)))
    return replace(constraint, rejects=rejects, disputed=min(causes.values(), default=None))


def _rival(task: Task, search: ReasonSearch, budget: Budget) -> Found[Outcome] | None:
    """The smallest tree that rejects all negatives, if it is found soon and could be anyone's best reason."""
    least = _PRICE_OF_A_TREE + _PRICE_OF_A_STEP + math.log2(_doubt(search, 0))
    is_outbid = all(reasons and reasons[0].price <= least for reasons in search.reasons.values())
    if is_outbid and len(search.reasons) < _PRICE_OF_A_TREE + _PRICE_OF_A_STEP + _PRICE_OF_CERTAINTY:
        return None
    trees: list[Shape] = []
    with budget.within(budget.seconds_left / 4), budget.turn(_WORK_FOR_A_RIVAL):
        found = smallest_over_assignments(task.labelling, task.examples, budget, trees.append, task.counts)
        return found if found.result.shape else None
    return _settled(task, trees[-1]) if trees and task.labelling.is_settled else None


def _settled(task: Task, tree: Shape) -> Found[Outcome]:
    return Found(Outcome("exists", tree), task.structure)


def _noting(
    task: Task, goal: Goal, search: ReasonSearch, described: Sequence[Candidate], on_improved: OnImproved
) -> Callable[[Shape], None] | None:
    def improved(tree: Shape) -> None:
        if on_improved:
            on_improved(_answer(task, goal, search, described, _settled(task, tree)))

    return improved if on_improved and task.labelling.is_settled else None


def _answer(
    task: Task, goal: Goal, search: ReasonSearch, described: Sequence[Candidate], rival: Found[Outcome] | None
) -> Answer:
    prices = _prices(task, search, rival)
    chosen = chosen_reasons(prices)
    if rival and (tree := rival.result.shape):
        rejected = [negative for negative, its in prices.items() if tree in its]
        if _says_it_all(tree, [chosen[negative] for negative in rejected]):
            chosen |= dict.fromkeys(rejected, tree)
    result = result_of(task, goal, [*chosen.values(), *described])
    result = replace(result, brave=bool(result.shape and rival and rival.brave))
    _verify(task, result, rival)
    rejections = tuple(
        Rejection(task.graph.term(negative), tuple(dict.fromkeys([chosen[negative], *its]))[:KEPT_REASONS])
        for negative, its in prices.items()
    )
    return Answer(task.problem, goal, "exists", result, rejections=rejections)


def _prices(
    task: Task, search: ReasonSearch, rival: Found[Outcome] | None
) -> Mapping[int, Mapping[Reason, float]]:
    """Each negative's reasons, the cheapest first."""
    prices: dict[int, dict[Reason, float]] = {
        negative: {reason: reason.price for reason in reasons} for negative, reasons in search.reasons.items()
    }
    if rival and (tree := rival.result.shape):
        peers = search.start.peers.values
        holding = holds_at(rival.structure, tree, [*prices, *peers], task.budget)
        price = math.log2(_doubt(search, len(peers - holding))) + _price_of_steps(tree)
        for negative in prices.keys() - holding:
            if not (_is_plain(tree) and prices[negative]):
                prices[negative][tree] = price
    return {negative: dict(sorted(its.items(), key=lambda item: item[1])) for negative, its in prices.items()}


def _says_it_all(tree: Shape, reasons: Sequence[Reason]) -> bool:
    """Whether it rejects too many negatives to be chance, and is shorter than all their `reasons`."""
    price, distinct = _price_of_steps(tree), set(reasons)
    lengths = (
        each.test.rarity + price_of(each.place) if isinstance(each, Candidate) else price for each in distinct
    )
    return len(reasons) >= price + _PRICE_OF_CERTAINTY and len(distinct) > 1 and sum(lengths) > price


def _is_plain(tree: Shape) -> bool:
    """Whether it is no more than a class, or a count of one property, which a candidate says better."""
    is_direct = not any(step.star or step.inverse for step, _, _ in tree.branches)
    return is_direct and tree.size + len(tree.atoms) <= 1


def _doubt(search: ReasonSearch, broken_by_peers: int) -> float:
    positives, peers = len(search.start.kept.values), len(search.start.peers.values)
    return (1 + PEER_WEIGHT * broken_by_peers) / (1 + positives + PEER_WEIGHT * peers)


def _price_of_steps(tree: Shape) -> float:
    steps = [step for part in tree.parts() for step, _, _ in part.branches]
    extras = sum(_PRICE_OF_A_STAR * step.star + _PRICE_OF_A_BACKWARD_STEP * step.inverse for step in steps)
    return _PRICE_OF_A_TREE + _PRICE_OF_A_STEP * min(max(1, tree.size), 1 << 20) + extras


def _verify(task: Task, result: Result, rival: Found[Outcome] | None) -> None:
    """The constraints were tested one by one. This has the validator judge the shape that they make."""
    nodes = set(task.examples.nodes)
    holding = nodes - task.scope.trial.failing(assembled(result.constraints or ()), nodes)
    if rival:
        holding = holds_at(rival.structure, result.shape or TOP, holding, task.budget)
    assert holding == set(task.examples.positives) or task.assignments.runaway, "a learned shape must fit"


def _without_fitting(task: Task, goal: Goal, unfitted: Examples, stopped_by: str | None) -> Answer:
    """No tree fits `unfitted`, unless time ran out. Fewer positives may share a constraint, so all clash."""
    if stopped_by:
        return Answer(task.problem, goal, "unknown", stopped_by=stopped_by)
    clash = Examples(task.examples.positives, unfitted.negatives)
    return Answer(
        task.problem,
        goal,
        "none",
        clash=task.marked(clash),
        clash_is_minimal=len(clash.nodes) == 2,
        contrast=contrast_in(task.graph, clash),
    )
