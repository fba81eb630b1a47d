"""The validation results of a shape at the focus nodes where it does not hold."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import repeat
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
_MAXIMA = (SH.maxCount, SH.qualifiedMaxCount)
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


_Items = dict[_Pair, list[_Item]]
#: A focus node, a value node that breaks a constraint, and the result.
_Broken = tuple[int, int, Violation]


def violations_at(
    evaluator: Evaluator, shape: Term, nodes: set[int], status: Status
) -> dict[int, list[Violation]]:
    """The results at `nodes`, where `shape` is false, or is undefined if that is the status."""
    if not nodes:
        return {}
    items = _Finder(evaluator, evaluator.catalogue.definitions[shape], status).items(nodes)
    # Where property shapes fail only through each other, the references to them take the blame.
    found = {
        node: _through_properties(evaluator, items, (shape, node)) or items[shape, node] for node in nodes
    }
    causes = _nearest_causes(
        items, {pair for some in found.values() for _, below, options in some for pair in below or options}
    )

    def explained(violation: Violation, below: Sequence[_Pair], options: Sequence[_Pair]) -> Violation:
        reasons = tuple(filter(None, map(causes.get, below or options)))
        return (
            violation._replace(cause=next(iter(reasons), None))
            if below
            else violation._replace(options=reasons)
        )

    return {
        node: [explained(*item) if item.below or item.options else item.violation for item in some]
        for node, some in found.items()
    }


def _through_properties(evaluator: Evaluator, items: _Items, start: _Pair) -> list[_Item]:
    """As in SHACL, a property shape that is reached twice is reported twice. One on a cycle is not."""
    found, seen, stack = [], {start}, items[start][::-1]
    while stack:
        item = stack.pop()
        if not item.below or item.violation.constraint.parameter != SH.property:
            found.append(item)
        elif (pair := item.below[0]) not in seen:
            if pair[0] in evaluator.catalogue.cycles:
                seen.add(pair)
            evaluator.budget.spend(1 + len(items[pair]))
            stack += reversed(items[pair])
    return found


def _nearest_causes(items: _Items, wanted: set[_Pair]) -> dict[_Pair, Violation]:
    """For those of `wanted` that come down to a constraint which is broken outright."""
    above: dict[_Pair, list[_Pair]] = {pair: [] for pair in wanted}
    causes: dict[_Pair, Violation] = {}
    stack = list(wanted)
    while stack:
        pair = stack.pop()
        for violation, below, _ in items[pair]:
            if not below:
                causes[pair] = violation
                break
        else:
            for lower in (lower for item in items[pair] for lower in item.below):
                if lower not in above:
                    stack.append(lower)
                above.setdefault(lower, []).append(pair)
    level = dict(causes)
    while level:
        pairs = {pair for lower in level for pair in above[lower] if pair not in causes}
        level = {
            pair: next(level[p] for item in items[pair] for p in item.below if p in level) for pair in pairs
        }
        causes.update(level)
    return causes


class _Finder:
    """Goes a constraint at a time, so that the evaluator is asked about all its nodes at once."""

    def __init__(self, evaluator: Evaluator, targeted: Definition, status: Status) -> None:
        self._evaluator, self._graph, self._catalogue = evaluator, evaluator.graph, evaluator.catalogue
        self._targeted = targeted
        self._status = status
        self._waiting: dict[Term, set[int]] = {}

    def items(self, nodes: set[int]) -> _Items:
        """What the targeted shape finds at `nodes`, and so on for each shape that this comes down to."""
        items: _Items = {}
        self._look_into(self._targeted.shape, nodes)
        while self._waiting:
            shape, nodes = self._waiting.popitem()
            found: dict[int, list[_Item]] = {node: [] for node in nodes if (shape, node) not in items}
            nodes = set(found)
            for clause in self._catalogue.bodies[shape].clauses:
                if failing := self._failing(clause.whole, nodes):
                    for node, item in self._clause_items(clause, failing):
                        self._evaluator.budget.spend(5)
                        found[node].append(item)
            items.update(zip(zip(repeat(shape), found), found.values(), strict=True))
        return items

    def _look_into(self, shape: Term, nodes: set[int]) -> None:
        if nodes:
            self._waiting.setdefault(shape, set()).update(nodes)

    def _clause_items(self, clause: Clause, nodes: set[int]) -> Iterable[tuple[int, _Item]]:
        constraint, graph, budget = clause.constraint, self._graph, self._evaluator.budget
        if constraint.sparql:
            return ((node, item) for node in nodes for item in self._query_items(constraint, node))
        source, terms = self._catalogue.definitions[constraint.shape], graph.table.terms
        path = self._catalogue.bodies[constraint.shape].path
        common = constraint, source, self._targeted, self._status, source.path
        chosen = chosen_values(path, graph, nodes, partial(self._involved, clause), budget)
        found: list[tuple[int, _Item]] = []
        broken: list[_Broken] = []
        is_comparison, is_excess = constraint.parameter in COMPARISONS, constraint.parameter in _MAXIMA
        for node in nodes:
            budget.spend()
            values = sorted(chosen[node], key=terms.__getitem__) if node in chosen else []
            triples = path.last_triples(graph, node, values, budget) if path and values else {}
            if clause.each is not None:
                broken += [
                    (node, v, Violation(terms[node], *common, terms[v], triples.get(v))) for v in values
                ]
            elif is_comparison:
                clashes = self._clash_items(Violation(terms[node], *common), node, values, triples)
                found += zip(repeat(node), clashes)
            else:
                triple = triples.get(values[-1]) if is_excess and values else None
                found.append((node, _Item(Violation(terms[node], *common, None, triple, len(values)))))
        return self._value_items(constraint, broken) if broken else found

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

    def _value_items(self, constraint: Constraint, broken: list[_Broken]) -> Iterable[tuple[int, _Item]]:
        values = {value for _, value, _ in broken}
        if constraint.parameter in (SH.node, SH.property):
            self._look_into(constraint.value, values)
            return ((node, _Item(result, ((constraint.value, value),))) for node, value, result in broken)
        if constraint.parameter == SH["and"]:
            below = self._failing_members(constraint.arguments, values)
            return ((node, _Item(result, below[value])) for node, value, result in broken)
        if constraint.parameter in (SH.xone, SH["or"]):
            holding: Counter[int] = Counter()
            for member in constraint.arguments:
                holding.update(self._evaluator.bounds(Reference(member), values).lower)
            options = self._failing_members(constraint.arguments[:_MOST_OPTIONS], values.difference(holding))
            return (
                (
                    node,
                    _Item(result, (), options[value])
                    if value in options
                    else _Item(result._replace(counted=holding[value])),
                )
                for node, value, result in broken
            )
        if constraint.parameter == SH.closed:
            return (
                (node, item) for node, value, result in broken for item in self._closed_items(result, value)
            )
        return ((node, _Item(result)) for node, _, result in broken)

    def _failing_members(self, members: Sequence[Term], values: set[int]) -> dict[int, list[_Pair]]:
        pairs: dict[int, list[_Pair]] = {value: [] for value in values}
        for member in members:
            failing = self._failing(Reference(member), values)
            self._look_into(member, failing)
            for value in failing:
                pairs[value].append((member, value))
        return pairs

    def _closed_items(self, result: Violation, value: int) -> Iterator[_Item]:
        allowed, term = allowed_at(result.constraint, self._graph, value), self._graph.term
        return (
            _Item(result._replace(path=(PathPart(name),), value=end, triple=(term(value), name, end)))
            for name, ends in sorted(self._graph.outgoing(value).items())
            if name not in allowed
            for end in sorted(map(term, ends))
        )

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
