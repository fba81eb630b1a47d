"""Narrows examples that nothing fits down to a few that clash by themselves.

A fitting is usually found at once, while proving that there is none takes long. So examples for which
none turns up soon are presumed to clash, and only the few that are left in the end are proved to.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.fitting.outcome import Examples, Verdict
from shapefit_core.fitting.product.lookalikes import Lookalikes
from shapefit_core.fitting.product.quotient import Data
from shapefit_core.fitting.smallest import any_fitting
from shapefit_core.fitting.structure import Structure

#: Fewer examples can be far harder to decide than all, and an explanation must not hold up the verdict.
_QUICK_WORK, _THOROUGH_WORK, _WORK_FOR_A_PROOF = 12_000, 150_000, 1_000_000
_WORK_PER_EXAMPLE = 30


@dataclass(frozen=True)
class Clash:
    """Examples that nothing fits. If `minimal`, something fits once any one of them is dropped."""

    examples: Examples
    minimal: bool


def minimal_clash(
    structure: Structure, examples: Examples, budget: Budget, known: Examples | None = None
) -> Clash:
    """Nothing may fit `examples`. `known` is a clash among them to fall back on. This never raises.

    A clash of one positive and one negative is preferred, and then the earliest negative.
    """
    known, questions = known or examples, _Questions(structure, budget)
    with suppress(OutOfBudgetError):
        if pair := questions.first_pair(examples):
            return Clash(pair, minimal=True)
        for among, work in ((examples, _QUICK_WORK), (known, _QUICK_WORK), (known, _THOROUGH_WORK)):
            presumed = questions.narrowed(among, work)
            if {*presumed.nodes} >= {*known.nodes} or questions.verdict(
                presumed, _WORK_FOR_A_PROOF
            ) == "none":
                return Clash(presumed, minimal=True)
    return Clash(known, minimal=len(known.nodes) == 2)


class _Questions:
    def __init__(self, structure: Structure, budget: Budget) -> None:
        self._structure, self._budget = structure, budget
        self._verdicts: dict[Examples, tuple[Verdict, int]] = {}
        #: No clash has fewer positives.
        self._fewest_positives = 1

    def first_pair(self, examples: Examples) -> Examples | None:
        data = Data(self._structure, examples.nodes)
        lookalikes = Lookalikes(self._structure, data, examples)
        work = _QUICK_WORK
        while work < _WORK_FOR_A_PROOF:
            work += work // 2
            with self._budget.turn(work):
                pair = lookalikes.first(examples.negatives, self._budget)
                self._fewest_positives = 1 if pair else 2
                return pair
            with self._budget.turn(work):
                data.merge(self._budget)
        return None

    def narrowed(self, examples: Examples, work: int) -> Examples:
        """Examples that are presumed to clash, and that surely have a fitting without any one of them.

        The negative, and then each positive, is the last of the shortest prefix that seems to clash.
        """
        positives, negatives = examples.positives, examples.negatives
        length = self._shortest(
            lambda length: Examples(positives, negatives[:length]), 1, len(negatives), work
        )
        negative = negatives[length - 1]
        # Positives with little to them share little, and so clash soonest.
        atoms, edges = self._structure.atoms_at(positives), self._structure.edges
        candidates = sorted(positives, key=lambda node: (len(edges[node]), len(atoms[node])))
        needed: list[int] = []

        def with_first(count: int) -> Examples:
            chosen = {*needed, *candidates[:count]}
            return Examples(tuple(node for node in positives if node in chosen), (negative,))

        while length := self._shortest(with_first, 0 if needed else 1, len(candidates), work):
            needed.append(candidates[length - 1])
            del candidates[length - 1 :]
        return with_first(0)

    def verdict(self, examples: Examples, work: int) -> Verdict:
        if len(examples.positives) < self._fewest_positives:
            return "exists"
        verdict, work_before = self._verdicts.get(examples, ("unknown", 0))
        if verdict == "unknown" and work > work_before:
            with self._budget.turn(work + _WORK_PER_EXAMPLE * len(examples.nodes)):
                verdict = any_fitting(self._structure, examples, self._budget).unless_stopped().verdict
            self._verdicts[examples] = verdict, work
        return verdict

    def _shortest(self, prefix: Callable[[int], Examples], fewest: int, most: int, work: int) -> int:
        stride = 1
        while fewest < most:
            length = min(fewest + stride - 1, (fewest + most) // 2)
            if self.verdict(prefix(length), work) == "exists":
                fewest, stride = length + 1, 4 * stride
            else:
                most = length
        return most
