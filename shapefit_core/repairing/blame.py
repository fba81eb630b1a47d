"""Which written constraints a node breaks in the end, below `sh:node`, `sh:and` and `sh:or`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.evaluation.evaluator import Evaluator
from shapefit_core.shacl.reading.definitions import RANGES
from shapefit_core.shacl.reading.expressions import Reference
from shapefit_core.shacl.reading.reader import shapes_in
from shapefit_core.shacl.validation.violations import Violation, violations_at

_Pair = tuple[Term, int]

#: These ask for all that other shapes do, and for nothing of their own.
CONJUNCTIONS = frozenset([SH.node, SH.property, SH["and"]])
#: Past this many choices within choices, the choice itself takes the blame.
_DEEPEST_CHOICE = 6
#: These give a little and still say something.
_MOVABLE = RANGES | {SH.maxCount, SH.minLength, SH.maxLength, SH["in"], SH.languageIn}


@dataclass(frozen=True)
class Blame:
    evaluator: Evaluator
    #: Which option of a choice is made to fit: 0 is the one that comes nearest.
    rank: int = 0
    _options: dict[tuple[Term, int, int], list[Violation]] = field(default_factory=dict)

    def at(self, shape: Term, node: int, depth: int = 0) -> list[Violation]:
        """Violations such that the shape holds at the node once they are gone."""
        numbers = self.evaluator.graph.table.numbers
        waiting, seen, found = [(shape, node)], {(shape, node)}, list[Violation]()
        while waiting:
            for violation in self._violations(*waiting.pop()):
                if violation.value and violation.constraint.parameter in CONJUNCTIONS:
                    below = {
                        (inner, numbers[violation.value]) for inner in shapes_in(violation.constraint)
                    } - seen
                    waiting += sorted(below)
                    seen |= below
                else:
                    found += self._within_a_choice(violation, depth) or [violation]
        return found

    def _violations(self, shape: Term, node: int) -> list[Violation]:
        failing = {node} - self.evaluator.bounds(Reference(shape), [node]).upper
        return violations_at(self.evaluator, shape, failing, "violated").get(node, [])

    def _within_a_choice(self, violation: Violation, depth: int) -> list[Violation]:
        """Those of the option that comes nearest, unless every option would have to lose all that it says."""
        options = []
        for shape, node in self._ways_to_pass(violation) if depth < _DEEPEST_CHOICE else ():
            if (shape, node, depth) not in self._options:
                self._options[shape, node, depth] = self.at(shape, node, depth + 1)
            if (found := self._options[shape, node, depth]) and not self._is_all_of(shape, found):
                options.append(found)
        options.sort(
            key=lambda found: (len({each.constraint for each in found}), not all(map(_can_move, found)))
        )
        return options[min(self.rank, len(options) - 1)] if options else []

    def _ways_to_pass(self, violation: Violation) -> Iterator[_Pair]:
        constraint, graph = violation.constraint, self.evaluator.graph
        if violation.value and constraint.parameter in (SH["or"], SH.xone) and not violation.counted:
            yield from ((option, graph.table.numbers[violation.value]) for option in constraint.arguments)
        elif constraint.parameter in (SH.qualifiedMinCount, SH.someValue) and not violation.counted:
            path = self.evaluator.catalogue.bodies[constraint.shape].path
            focus = graph.table.numbers[violation.focus]
            values = path.values(graph, focus, self.evaluator.budget) if path else [focus]
            inner = (*constraint.arguments, constraint.value)[0]
            yield from ((inner, value) for value in sorted(values, key=graph.term))

    def _is_all_of(self, shape: Term, found: Sequence[Violation]) -> bool:
        """Whether a value is simply of another sort than the option, or breaks all that it says."""
        catalogue, broken = self.evaluator.catalogue, {each.constraint for each in found}
        said = (c for part in catalogue.used_by([shape]) for c in catalogue.definitions[part].constraints)
        tests = {c for c in said if c.parameter not in CONJUNCTIONS}
        return tests <= broken and not any(map(_can_move, found))


def _can_move(violation: Violation) -> bool:
    parameter = violation.constraint.parameter
    return parameter in _MOVABLE or (parameter == SH.minCount and violation.counted > 0)
