"""Narrows examples that nothing fits down to a few that clash by themselves."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from shapefit_core.budget import Budget, OutOfBudgetError
from shapefit_core.fitting.lookalikes import Lookalikes
from shapefit_core.fitting.outcome import Examples, Verdict
from shapefit_core.fitting.smallest import any_fitting
from shapefit_core.fitting.structure import Structure

#: Fewer examples can be far harder to decide than all, and an explanation must not hold up the verdict.
_WORK_PER_QUESTION = 400_000
_MOST_OPEN_QUESTIONS = 3


@dataclass(frozen=True)
class Clash:
    """Examples that nothing fits. If `minimal`, something fits once any one of them is dropped."""

    examples: Examples
    minimal: bool


def minimal_clash(
    structure: Structure, examples: Examples, budget: Budget, known: Examples | None = None
) -> Clash:
    """Nothing may fit `examples`. `known` is a clash among them to fall back on. This never raises.

    A clash of one positive and one negative is preferred, and then the earliest examples.
    """
    narrowing = _Narrowing(structure, known or examples, budget)
    with suppress(OutOfBudgetError):
        with budget.turn(2 * _WORK_PER_QUESTION):
            if pair := Lookalikes(structure, examples).first(examples.negatives, budget):
                return Clash(pair, minimal=True)
            narrowing.fewest_positives = 2
        if len(narrowing.smallest.nodes) > 2:
            narrowing.narrow(examples)
    return Clash(narrowing.smallest, narrowing.is_minimal or len(narrowing.smallest.nodes) == 2)


class _Narrowing:
    def __init__(self, structure: Structure, clash: Examples, budget: Budget) -> None:
        self._structure, self._budget = structure, budget
        self._open_questions = 0
        self.smallest, self.is_minimal = clash, False
        #: No clash has fewer positives.
        self.fewest_positives = 1

    def narrow(self, examples: Examples) -> None:
        """Find the negative, then each positive, as the last of the shortest prefix that clashes."""
        positives, negatives = examples.positives, examples.negatives
        length, _ = self._shortest(lambda n: Examples(positives, negatives[:n]), len(negatives))
        negative = negatives[length - 1 : length]
        if length > 1 and self._verdict(Examples(positives, negative)) != "none":
            return
        # Positives with little to them share little, and so clash soonest.
        atoms, edges = self._structure.atoms_at(positives), self._structure.edges
        candidates = tuple(sorted(positives, key=lambda node: (len(edges[node]), len(atoms[node]))))
        needed: tuple[int, ...] = ()
        proved = True

        def with_first(count: int) -> Examples:
            chosen = {*needed, *candidates[:count]}
            return Examples(tuple(node for node in positives if node in chosen), negative)

        while candidates:
            length, is_sure = self._shortest(with_first, len(candidates), fewest=0 if needed else 1)
            proved &= is_sure
            needed += candidates[:length][-1:]
            candidates = candidates[:length][:-1]
        if proved or len(with_first(0).nodes) < len(self.smallest.nodes):
            self.smallest, self.is_minimal = with_first(0), proved

    def _shortest(self, prefix: Callable[[int], Examples], most: int, fewest: int = 1) -> tuple[int, bool]:
        """The least length found to clash, given that `most` does, and whether one less surely fits."""
        is_sure, stride = True, 1
        while fewest < most:
            length = min(fewest + stride - 1, (fewest + most) // 2)
            verdict = self._verdict(prefix(length))
            if verdict == "none":
                most = length
            else:
                fewest, stride, is_sure = length + 1, 2 * stride, verdict == "exists"
        return most, is_sure

    def _verdict(self, examples: Examples) -> Verdict:
        if len(examples.positives) < self.fewest_positives:
            return "exists"
        if self._open_questions < _MOST_OPEN_QUESTIONS:
            with self._budget.turn(_WORK_PER_QUESTION):
                verdict = any_fitting(self._structure, examples, self._budget).unless_stopped().verdict
                if verdict == "none" and len(examples.nodes) < len(self.smallest.nodes):
                    self.smallest = examples
                return verdict
        self._open_questions += 1
        return "unknown"
