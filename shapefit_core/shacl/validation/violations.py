"""The validation results of a shape at the focus nodes where it does not hold."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import repeat, starmap
from typing import Literal, NamedTuple

from shapefit_core.common.memo import Memo, cached_property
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


#: A shape and a node.
_Pair = tuple[Term, int]
#: A result, and the shapes whose failure at a node it comes down to. Last come the members of a choice,
#: of which none holds. There may be millions, and a plain tuple is the quickest to make.
_Item = tuple[Violation, Sequence[_Pair], Sequence[_Pair]]
#: By shape and then by node.
_Items = dict[Term, dict[int, list[_Item]]]
#: Each item with its focus node.
_Found = Iterable[tuple[int, _Item]]
#: Value nodes, each with the triple that leads to it.
_Values = dict[int, Triple | None]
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
    found = {node: _through_properties(evaluator, items, shape, node) or items[shape][node] for node in nodes}
    causes = _Causes(items)
    return {node: list(starmap(causes.explained, some)) for node, some in found.items()}


def _through_properties(evaluator: Evaluator, items: _Items, shape: Term, node: int) -> list[_Item]:
    """As in SHACL, a property shape that is reached twice is reported twice. One on a cycle is not."""
    found, seen, stack = [], {(shape, node)}, items[shape][node][::-1]
    while stack:
        violation, below, _ = item = stack.pop()
        if not below or violation.constraint.parameter != SH.property:
            found.append(item)
        elif below[0] not in seen:
            shape, node = below[0]
            if shape in evaluator.catalogue.cycles:
                seen.add(below[0])
            evaluator.budget.spend(2)
            stack += reversed(items[shape][node])
    return found


def _counting(result: Violation, values: _Values) -> Violation:
    """Where there are too many, the last is shown."""
    is_excess = result.constraint.parameter in (SH.maxCount, SH.qualifiedMaxCount)
    return result._replace(counted=len(values), triple=next(reversed(values.values())) if is_excess else None)


class _Causes:
    """Finds for a shape at a node the nearest constraint that is broken outright, if there is one."""

    def __init__(self, items: _Items) -> None:
        self._items = items

    def explained(self, violation: Violation, below: Sequence[_Pair], options: Sequence[_Pair]) -> Violation:
        if not below and not options:
            return violation
        causes = filter(None, starmap(self._of, below or options))
        if below:
            return violation._replace(cause=next(causes, None))
        return violation._replace(options=tuple(causes))

    def _of(self, shape: Term, node: int) -> Violation | None:
        for violation, below, _ in self._items[shape][node]:
            if not below:
                return violation
        return self._nearest.get((shape, node))

    @cached_property
    def _nearest(self) -> dict[_Pair, Violation]:
        items = {(shape, node): some for shape, found in self._items.items() for node, some in found.items()}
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
                pair: next(level[p] for _, below, _ in items[pair] for p in below if p in level)
                for pair in pairs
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
            found = items.setdefault(shape, {})
            nodes = nodes.difference(found)
            found.update({node: [] for node in nodes})
            for clause in self._catalogue.bodies[shape].clauses:
                if failing := self._failing(clause.whole, nodes):
                    for node, item in self._clause_items(clause, failing):
                        self._evaluator.budget.spend(5)
                        found[node].append(item)
        return items

    def _look_into(self, shape: Term, nodes: set[int]) -> None:
        if nodes:
            self._waiting.setdefault(shape, set()).update(nodes)

    def _clause_items(self, clause: Clause, nodes: set[int]) -> _Found:
        if clause.each is not None:
            return self._value_items(clause.constraint, self._broken_values(clause, nodes))
        return ((node, (result, (), ())) for node, result in self._results_in_all(clause, nodes))

    def _broken_values(self, clause: Clause, nodes: set[int]) -> list[_Broken]:
        """For a constraint on each value node."""
        terms, source = self._graph.table.terms, self._catalogue.definitions[clause.constraint.shape]
        common = clause.constraint, source, self._targeted, self._status, source.path
        if source.path is None:
            return [(node, node, Violation(terms[node], *common, terms[node])) for node in nodes]
        return [
            (node, value, Violation(terms[node], *common, terms[value], triple))
            for node, values in self._involved_values(clause, nodes).items()
            for value, triple in values.items()
        ]

    def _results_in_all(self, clause: Clause, nodes: set[int]) -> Iterator[tuple[int, Violation]]:
        """For a constraint on the value nodes as a whole."""
        constraint, terms = clause.constraint, self._graph.table.terms
        source = self._catalogue.definitions[constraint.shape]
        involved = {} if constraint.sparql else self._involved_values(clause, nodes)
        for node in nodes:
            bare = Violation(terms[node], constraint, source, self._targeted, self._status, source.path)
            if constraint.sparql:
                yield from zip(repeat(node), self._query_results(bare, node))
            elif constraint.parameter in COMPARISONS:
                yield from zip(repeat(node), self._clashes(bare, node, involved.get(node, {})))
            else:
                yield node, _counting(bare, involved[node]) if node in involved else bare

    def _involved_values(self, clause: Clause, nodes: set[int]) -> dict[int, _Values]:
        """In the order of their names, for those of `nodes` that have any."""
        graph, budget = self._graph, self._evaluator.budget
        path = self._catalogue.bodies[clause.constraint.shape].path
        by_node = chosen_values(path, graph, nodes, partial(self._involved, clause), budget)
        involved: dict[int, _Values] = {}
        for node, chosen in by_node.items():
            budget.spend(1 + len(chosen))
            if values := sorted(chosen, key=graph.term):
                triples = path.last_triples(graph, node, values, budget) if path else {}
                involved[node] = {value: triples.get(value) for value in values}
        return involved

    def _query_results(self, bare: Violation, node: int) -> Iterable[Violation]:
        """Solutions that would read the same are one result. A query that was given up has none."""
        results: dict[object, Violation] = {}
        solutions = self._evaluator.objections[bare.constraint].get(node, ())
        reached: Mapping[Path | None, _Values] = Memo(partial(self._reached, node))
        for solution in sorted(tuple(sorted(each.items())) for each in solutions):
            values = dict(solution)
            path = (PathPart(values["?path"]),) if is_iri(values.get("?path", "_")) else bare.path
            value, triple = values.get("?value", None if bare.path else bare.focus), None
            if value and (value != bare.focus or path):
                # A query may name any node as its value. One that is off the path may still be an object.
                number = self._graph.table.number(value)
                triple = reached[path if number in reached[path] else None].get(number)
            result = bare._replace(path=path, value=value, triple=triple, solution=solution)
            results.setdefault((path, value, result.messages), result)
        return results.values()

    def _reached(self, node: int, path: Path | None) -> _Values:
        """The value nodes of `path`, or without one all objects of `node`."""
        graph, budget = self._graph, self._evaluator.budget
        if path is None:
            edges = sorted(graph.outgoing(node).items(), reverse=True)
            return {end: (graph.term(node), name, graph.term(end)) for name, ends in edges for end in ends}
        automaton = Automaton(path)
        values = automaton.values(graph, node, budget)
        triples = automaton.last_triples(graph, node, values, budget)
        return {value: triples.get(value) for value in values}

    def _involved(self, clause: Clause, values: set[int]) -> set[int]:
        """The values that break the constraint, or else those that it compares or counts."""
        if clause.each is not None:
            return self._failing(clause.each, values)
        if clause.constraint.parameter in COMPARISONS:
            return values
        return self._evaluator.bounds(counted_values(clause.constraint), values).lower

    def _value_items(self, constraint: Constraint, broken: list[_Broken]) -> _Found:
        parameter, values = constraint.parameter, {value for _, value, _ in broken}
        if parameter in (SH.node, SH.property):
            self._look_into(constraint.value, values)
            return ((node, (result, ((constraint.value, value),), ())) for node, value, result in broken)
        if parameter == SH["and"]:
            below = self._failing_members(constraint.arguments, values)
            return ((node, (result, below[value], ())) for node, value, result in broken)
        if parameter in (SH.xone, SH["or"]):
            return self._choice_items(constraint.arguments, broken, values)
        if parameter == SH.closed:
            return (
                (node, (each, (), ()))
                for node, value, result in broken
                for each in self._extras(result, value)
            )
        return ((node, (result, (), ())) for node, _, result in broken)

    def _choice_items(self, members: Sequence[Term], broken: list[_Broken], values: set[int]) -> _Found:
        holding: Counter[int] = Counter()
        for member in members:
            holding.update(self._evaluator.bounds(Reference(member), values).lower)
        options = self._failing_members(members[:_MOST_OPTIONS], values.difference(holding))
        for node, value, result in broken:
            if value in holding:
                yield node, (result._replace(counted=holding[value]), (), ())
            else:
                yield node, (result, (), options[value])

    def _failing_members(self, members: Sequence[Term], values: set[int]) -> dict[int, list[_Pair]]:
        pairs: dict[int, list[_Pair]] = {value: [] for value in values}
        for member in members:
            failing = self._failing(Reference(member), values)
            self._look_into(member, failing)
            for value in failing:
                pairs[value].append((member, value))
        return pairs

    def _extras(self, result: Violation, value: int) -> Iterator[Violation]:
        """A result for each triple of `value` that its closed shape does not allow."""
        allowed, term = allowed_at(result.constraint, self._graph, value), self._graph.term
        return (
            result._replace(path=(PathPart(name),), value=end, triple=(term(value), name, end))
            for name, ends in sorted(self._graph.outgoing(value).items())
            if name not in allowed
            for end in sorted(map(term, ends))
        )

    def _clashes(self, bare: Violation, node: int, values: _Values) -> Iterator[Violation]:
        constraint, term = bare.constraint, self._graph.term
        clashes = offenders(constraint, self._graph, node, list(values), self._evaluator.budget)
        for value, other in sorted(clashes, key=lambda clash: (term(clash[0]), term(clash[1]))):
            result = bare._replace(value=term(value), triple=values.get(value), others=(term(other),))
            if constraint.parameter == SH.uniqueLang:
                result = result._replace(value=None, others=(term(other), term(value)))
            elif constraint.parameter == SH.equals and value not in values:
                result = result._replace(triple=(term(node), constraint.value, term(value)), others=())
            yield result

    def _failing(self, expression: Expression, nodes: set[int]) -> set[int]:
        lower, upper = self._evaluator.bounds(expression, nodes)
        return upper - lower if self._status == "undefined" else nodes - upper
