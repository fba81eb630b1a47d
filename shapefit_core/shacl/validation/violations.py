"""The validation results of a shape at the focus nodes where it does not hold."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Literal, NamedTuple

from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.evaluation.conditions import offenders
from shapefit_core.shacl.evaluation.evaluator import Evaluator
from shapefit_core.shacl.evaluation.walks import chosen_values
from shapefit_core.shacl.reading.definitions import COMPARISONS, Constraint, Definition
from shapefit_core.shacl.reading.expressions import Clause, Expression, Reference, counted_values
from shapefit_core.shacl.reading.paths import Path, PathPart

#: `unfounded` fails only because a cycle rests on itself. `conflict` fails under an assignment that
#: satisfies as many targets as it can, where none satisfies them all.
Status = Literal["violated", "unfounded", "conflict", "undefined"]


class Violation(NamedTuple):
    """One result of a validation report. It names no node by number, so it outlives its graph."""

    focus: Term
    constraint: Constraint
    #: The shape that has the constraint, and the one whose focus node led there.
    source: Definition
    targeted: Definition
    status: Status
    path: Path | None
    value: Term | None = None
    #: The triple to show the author. None where the fault is with the focus node itself.
    triple: Triple | None = None
    #: How many values were counted, or how many members of `sh:xone` hold.
    counted: int = 0
    #: The nodes that clash: with `value`, or with each other.
    others: tuple[Term, ...] = ()
    #: Where a value lacks a shape that it needs, the nearest constraint that is broken outright.
    cause: Violation | None = None

    @property
    def component(self) -> Term:
        return self.constraint.component

    @property
    def severity(self) -> Term:
        return self.source.severity

    @property
    def messages(self) -> tuple[Term, ...]:
        """The author's own words for this result."""
        return self.source.messages

    @property
    def source_constraint(self) -> Term | None:
        return self.constraint.value if self.constraint.parameter == SH.sparql else None

    @property
    def unfounded(self) -> bool:
        return self.status == "unfounded"


_Pair = tuple[Term, int]


class _Item(NamedTuple):
    """A result, and the shapes whose failure at a node it comes down to."""

    violation: Violation
    below: Sequence[_Pair] = ()


def violations_at(
    evaluator: Evaluator, shape: Term, nodes: set[int], status: Status
) -> dict[int, list[Violation]]:
    """The results at `nodes`, where `shape` is false, or is undefined if that is the status."""
    if not nodes:
        return {}
    items = _Finder(evaluator, evaluator.catalogue.definitions[shape], status).items(nodes)
    causes = _nearest_causes(items)
    results: dict[int, list[Violation]] = {}
    for node in nodes:
        # Where property shapes fail only through each other, the references to them take the blame.
        found = list(_through_properties(evaluator, items, (shape, node))) or items[shape, node]
        results[node] = [
            violation._replace(cause=next((causes[p] for p in below if p in causes), None))
            if below
            else violation
            for violation, below in found
        ]
    return results


def _through_properties(
    evaluator: Evaluator, items: dict[_Pair, list[_Item]], start: _Pair
) -> Iterator[_Item]:
    """As in SHACL, a property shape that is reached twice is reported twice. One on a cycle is not."""
    seen, stack = {start}, items[start][::-1]
    while stack:
        evaluator.budget.spend()
        item = stack.pop()
        if item.violation.constraint.parameter != SH.property:
            yield item
        elif (pair := item.below[0]) not in seen:
            if pair[0] in evaluator.catalogue.cycles:
                seen.add(pair)
            stack += reversed(items[pair])


def _nearest_causes(items: dict[_Pair, list[_Item]]) -> dict[_Pair, Violation]:
    above: dict[_Pair, list[_Pair]] = {}
    causes: dict[_Pair, Violation] = {}
    for pair, found in items.items():
        for violation, below in found:
            if not below:
                causes.setdefault(pair, violation)
            for other in below:
                above.setdefault(other, []).append(pair)
    level = dict(causes)
    while level:
        pairs = {pair for lower in level for pair in above.get(lower, ()) if pair not in causes}
        level = {
            pair: next(level[p] for item in items[pair] for p in item.below if p in level) for pair in pairs
        }
        causes.update(level)
    return causes


class _Finder:
    def __init__(self, evaluator: Evaluator, targeted: Definition, status: Status) -> None:
        self._evaluator, self._graph, self._catalogue = evaluator, evaluator.graph, evaluator.catalogue
        self._targeted = targeted
        self._status = status

    def items(self, nodes: set[int]) -> dict[_Pair, list[_Item]]:
        """What the targeted shape finds at `nodes`, and so on for each shape that this comes down to."""
        items: dict[_Pair, list[_Item]] = {}
        waiting = {self._targeted.shape: nodes}
        while waiting:
            shape, nodes = waiting.popitem()
            nodes = {node for node in nodes if (shape, node) not in items}
            items.update({(shape, node): [] for node in nodes})
            for clause in self._catalogue.bodies[shape].clauses:
                for node, item in self._clause_items(clause, self._failing(clause.whole, nodes)):
                    self._evaluator.budget.spend(5)
                    items[shape, node].append(item)
                    for below, value in item.below:
                        waiting.setdefault(below, set()).add(value)
        return items

    def _clause_items(self, clause: Clause, nodes: set[int]) -> Iterator[tuple[int, _Item]]:
        constraint, graph, budget = clause.constraint, self._graph, self._evaluator.budget
        source = self._catalogue.definitions[constraint.shape]
        path = self._catalogue.bodies[constraint.shape].path
        for node, values in chosen_values(
            path, graph, nodes, partial(self._involved, clause), budget
        ).items():
            result = Violation(
                graph.term(node), constraint, source, self._targeted, self._status, source.path
            )
            involved = sorted(values, key=graph.term)
            triples = path.last_triples(graph, node, involved, budget) if path else {}
            if clause.each is not None:
                found = self._value_items(result, involved, triples)
            elif constraint.parameter in COMPARISONS:
                found = self._clash_items(result, node, involved, triples)
            else:
                is_excess = involved and constraint.parameter in (SH.maxCount, SH.qualifiedMaxCount)
                triple = triples.get(involved[-1]) if is_excess else None
                found = [_Item(result._replace(counted=len(involved), triple=triple))]
            yield from ((node, item) for item in found)

    def _involved(self, clause: Clause, values: set[int]) -> set[int]:
        """The values that break the constraint, or else those that it compares or counts."""
        if clause.each is not None:
            return self._failing(clause.each, values)
        if clause.constraint.parameter in COMPARISONS:
            return values
        return self._evaluator.bounds(counted_values(clause.constraint), values).lower

    def _value_items(
        self, common: Violation, values: list[int], triples: dict[int, Triple]
    ) -> Iterable[_Item]:
        constraint, term = common.constraint, self._graph.term
        for value in values:
            result = common._replace(value=term(value), triple=triples.get(value))
            if constraint.parameter in (SH.node, SH.property):
                yield _Item(result, [(constraint.value, value)])
            elif constraint.parameter == SH["and"]:
                members = constraint.arguments
                yield _Item(result, [(m, value) for m in members if self._failing(Reference(m), {value})])
            elif constraint.parameter == SH.xone:
                holding = (self._evaluator.bounds(Reference(m), [value]).lower for m in constraint.arguments)
                yield _Item(result._replace(counted=sum(map(len, holding))))
            elif constraint.parameter == SH.closed:
                yield from (
                    _Item(result._replace(path=(PathPart(name),), value=end, triple=(term(value), name, end)))
                    for name, ends in sorted(self._graph.outgoing(value).items())
                    if name not in constraint.arguments
                    for end in sorted(map(term, ends))
                )
            else:
                yield _Item(result)

    def _clash_items(
        self, common: Violation, node: int, values: list[int], triples: dict[int, Triple]
    ) -> Iterable[_Item]:
        constraint, term = common.constraint, self._graph.term
        clashes = offenders(constraint, self._graph, node, values, self._evaluator.budget)
        for value, other in sorted(clashes, key=lambda clash: (term(clash[0]), term(clash[1]))):
            result = common._replace(value=term(value), triple=triples.get(value), others=(term(other),))
            if constraint.parameter == SH.uniqueLang:
                result = result._replace(value=None, others=(term(other), term(value)))
            elif constraint.parameter == SH.equals and value not in values:
                result = result._replace(triple=(term(node), constraint.value, term(value)), others=())
            yield _Item(result)

    def _failing(self, expression: Expression, nodes: set[int]) -> set[int]:
        lower, upper = self._evaluator.bounds(expression, nodes)
        return upper - lower if self._status == "undefined" else nodes - upper
