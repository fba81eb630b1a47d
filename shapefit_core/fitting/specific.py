"""The most specific fitting (MSF), and the two exact answers where there is none: bounded and recursive."""

from contextlib import suppress
from dataclasses import dataclass, replace

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.fitting.evaluate import missed
from shapefit_core.fitting.msf.bounded import ever_deeper
from shapefit_core.fitting.msf.cycles import has_endless_walk, share_endless_step, share_endless_walk
from shapefit_core.fitting.msf.folding import fold
from shapefit_core.fitting.msf.game import attacker_wins
from shapefit_core.fitting.msf.reduce import star_count, without_redundant_branches
from shapefit_core.fitting.outcome import Examples, Verdict
from shapefit_core.fitting.product.multiply import Multiplier, Product
from shapefit_core.fitting.product.quotient import Data
from shapefit_core.fitting.product.unravel import Unravelling
from shapefit_core.fitting.shape import Row, Shape
from shapefit_core.fitting.smallest import any_fitting
from shapefit_core.fitting.structure import Structure

#: The product can be exponential, and the bounded shape is of use without it, so its work is limited.
_WORK_FOR_A_FIRST_LOOK = 50_000
_WORK_FOR_THE_PRODUCT = 1_000_000
_WORK_PER_SECOND_LEFT = 50_000
_WORK_PER_NODE_OF_DATA = 300


@dataclass(frozen=True)
class Specific:
    """`shape` is the MSF, or else the most specific shape of `depth`, or else just a fitting."""

    fitting: Verdict
    msf: Verdict
    shape: Shape | None = None
    is_msf: bool = False
    depth: int | None = None
    #: The negatives at which `shape` holds, because the depth asked for is too small.
    admitted: tuple[int, ...] = ()
    clash: Examples | None = None
    lower_bound: int = 0
    stopped_by: str | None = None


def most_specific(
    structure: Structure, examples: Examples, budget: Budget, depth: int | None = None
) -> Specific:
    """With a `depth`, the shape has at most that depth even if there is an MSF. This never raises."""
    outcome = any_fitting(structure, examples, budget)
    if outcome.shape is None:
        verdict, stopped_by = outcome.verdict, outcome.stopped_by
        unfitted = Specific(verdict, verdict, clash=outcome.clash, lower_bound=outcome.lower_bound)
        return replace(unfitted, stopped_by=stopped_by)

    best = Specific("exists", "unknown", outcome.shape, lower_bound=outcome.lower_bound)
    msf = None
    try:
        with budget.within(budget.seconds_left * 0.7):
            verdict, msf = _decide_msf(structure, examples.positives, budget)
        best = replace(best, msf=verdict)
    except OutOfBudgetError as stop:
        best = replace(best, stopped_by=stop.cause)
    if msf is not None and (depth is None or depth >= msf.depth):
        return replace(best, shape=msf, is_msf=True)

    try:
        for shape, its_depth in ever_deeper(structure, examples, depth, outcome.shape.depth, budget):
            admitted = missed(structure, shape, Examples((), examples.negatives), budget).negatives
            best = replace(best, shape=shape, depth=its_depth, admitted=admitted)
    except OutOfBudgetError as stop:
        return replace(best, stopped_by=stop.cause)
    return replace(best, shape=_reduced(shape, budget))


def reduced_product(structure: Structure, examples: Examples, budget: Budget) -> tuple[Row, ...]:
    """All that the positives share, as a recursive shape that is read as a greatest fixpoint."""
    data = Data(structure, examples.positives).merge(budget)
    return _product(structure, data, examples.positives, budget).rows(budget)


def _product(structure: Structure, data: Data, nodes: tuple[int, ...], budget: Budget) -> Product:
    return Multiplier(data.diagram, structure.steps, budget).product(data.node_of[node] for node in nodes)


def _decide_msf(
    structure: Structure, positives: tuple[int, ...], budget: Budget
) -> tuple[Verdict, Shape | None]:
    with budget.turn(_WORK_FOR_A_FIRST_LOOK):
        if share_endless_step(structure, positives, budget):
            return "none", None
    with budget.turn(_patience(budget)):
        if share_endless_walk(structure, positives, budget):
            return "none", None
    data = Data(structure, positives).merge(budget)
    work = _patience(budget) + _WORK_PER_NODE_OF_DATA * len(data.diagram.atoms)
    product = None
    with budget.turn(work):
        product = _product(structure, data, positives, budget)
    if product is not None:
        return _decide_from_product(product, budget)
    with budget.turn(work):
        if not (structure.has_stars or structure.has_inverses):
            return "exists", _whole_unravelling(structure, positives, budget)
    return "unknown", None


def _decide_from_product(product: Product, budget: Budget) -> tuple[Verdict, Shape | None]:
    if has_endless_walk(product, budget):
        return "none", None
    tree = fold(product.diagram, product.root, budget)
    if tree is not None:
        return "exists", _reduced(tree, budget)
    # Only with stars can there be an MSF that is no fold of the product.
    if not any(step.star for edges in product.diagram.edges.values() for step in edges):
        return "none", None
    with budget.turn(_patience(budget)):
        if attacker_wins(product, budget):
            return "none", None
    return "unknown", None


def _patience(budget: Budget) -> float:
    return _WORK_FOR_THE_PRODUCT + _WORK_PER_SECOND_LEFT * budget.seconds_left


def _whole_unravelling(structure: Structure, positives: tuple[int, ...], budget: Budget) -> Shape:
    """Forward steps that share no endless walk come to an end."""
    unravelling, depth = Unravelling(structure, positives, budget), 1
    while not unravelling.is_whole(shape := unravelling.to_depth(depth), depth):
        depth += 1
    return shape


def _reduced(folded: Shape, budget: Budget) -> Shape:
    """Without stars, folding leaves no redundant branch. Out of time, the shape is right as it is."""
    with suppress(OutOfBudgetError):
        if star_count(folded):
            return without_redundant_branches(folded, budget)
    return folded
