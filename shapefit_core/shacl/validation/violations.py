"""The validation results of a shape at the focus nodes where it does not hold."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Literal, NamedTuple

from shapefit_core.rdf.terms import Term, Triple, iri_text, is_iri, is_literal, literal, literal_parts
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.evaluation.conditions import allowed_at, offenders
from shapefit_core.shacl.evaluation.evaluator import Evaluator
from shapefit_core.shacl.evaluation.walks import chosen_values
from shapefit_core.shacl.reading.definitions import COMPARISONS, Constraint, Definition
from shapefit_core.shacl.reading.expressions import Clause, Expression, Reference, counted_values
from shapefit_core.shacl.reading.paths import Automaton, Path, PathPart

#: `unfounded` fails only because a cycle rests on itself. `conflict` fails under an assignment that
#: satisfies as many targets as it can, where none satisfies them all.
Status = Literal["violated", "unfounded", "conflict", "undefined"]

#: Of a longer choice, no message could show them all.
_MOST_OPTIONS = 4
_VARIABLE = re.compile(r"\{[?$](\w+)\}")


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
    #: Under `sh:or` and `sh:xone`, where no member holds: the same for each member.
    options: tuple[Violation, ...] = ()
    #: For a constraint in SPARQL, the value of each variable.
    solution: tuple[tuple[str, Term], ...] = ()

    @property
    def component(self) -> Term:
        return self.constraint.component

    @property
    def severity(self) -> Term:
        return self.source.severity

    @property
    def messages(self) -> tuple[Term, ...]:
        """The author's own words for this result."""
        return self.messages_naming(iri_text)

    def messages_naming(self, name: Callable[[Term], str]) -> tuple[Term, ...]:
        """Those of a query may hold `{?variable}`."""
        if self.constraint.sparql is None:
            return self.source.messages
        values = {"?this": self.focus, **dict(self.constraint.sparql.constants), **dict(self.solution)}

        def value(found: re.Match[str]) -> str:
            term = values.get(f"?{found[1]}")
            return (
                found[0] if term is None else literal_parts(term).lexical if is_literal(term) else name(term)
            )

        if is_literal(message := dict(self.solution).get("?message", "_")):
            return (message,)
        templates = map(literal_parts, self.constraint.sparql.messages)
        return tuple(
            literal(_VARIABLE.sub(value, each.lexical), language=each.language) for each in templates
        )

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
    #: The members of a choice, of which none holds.
    options: Sequence[_Pair] = ()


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
            violation._replace(
                cause=next((causes[pair] for pair in below if pair in causes), None),
                options=tuple(causes[pair] for pair in options if pair in causes),
            )
            if below or options
            else violation
            for violation, below, options in found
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
        for violation, below, _ in found:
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
                    for below, value in (*item.below, *item.options):
                        waiting.setdefault(below, set()).add(value)
        return items

    def _clause_items(self, clause: Clause, nodes: set[int]) -> Iterator[tuple[int, _Item]]:
        constraint, graph, budget = clause.constraint, self._graph, self._evaluator.budget
        source = self._catalogue.definitions[constraint.shape]
        path = self._catalogue.bodies[constraint.shape].path
        if constraint.sparql:
            yield from ((node, item) for node in nodes for item in self._query_items(constraint, node))
            return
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

    def _query_items(self, constraint: Constraint, node: int) -> Iterator[_Item]:
        """Solutions that would read the same are one result. A query that was given up has none."""
        graph, source = self._graph, self._catalogue.definitions[constraint.shape]
        focus, results = graph.term(node), dict[object, _Item]()
        solutions = self._evaluator.objections[constraint].get(node, ())
        for solution in sorted(tuple(sorted(each.items())) for each in solutions):
            values = dict(solution)
            path = (PathPart(values["?path"]),) if is_iri(values.get("?path", "_")) else source.path
            value = values.get("?value", None if source.path else focus)
            result = Violation(
                focus, constraint, source, self._targeted, self._status, path, value, solution=solution
            )
            if value and (value != focus or path):
                result = result._replace(triple=self._triple_to(node, path, graph.table.number(value)))
            results.setdefault((path, value, result.messages), _Item(result))
        return iter(results.values())

    def _triple_to(self, node: int, path: Path | None, value: int) -> Triple | None:
        """A query may name any node as its value."""
        graph, budget = self._graph, self._evaluator.budget
        if path and value in (automaton := Automaton(path)).values(graph, node, budget):
            return automaton.last_triples(graph, node, [value], budget).get(value)
        predicates = [predicate for predicate, ends in graph.outgoing(node).items() if value in ends]
        return (graph.term(node), min(predicates), graph.term(value)) if predicates else None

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
            elif constraint.parameter in (SH.xone, SH["or"]):
                members = constraint.arguments
                holding = sum(len(self._evaluator.bounds(Reference(m), [value]).lower) for m in members)
                failing = (
                    []
                    if holding
                    else [(m, value) for m in members[:_MOST_OPTIONS] if self._failing(Reference(m), {value})]
                )
                yield _Item(result._replace(counted=holding), options=failing)
            elif constraint.parameter == SH.closed:
                allowed = allowed_at(constraint, self._graph, value)
                yield from (
                    _Item(result._replace(path=(PathPart(name),), value=end, triple=(term(value), name, end)))
                    for name, ends in sorted(self._graph.outgoing(value).items())
                    if name not in allowed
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
