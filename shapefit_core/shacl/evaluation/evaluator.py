"""Where shapes hold, in three values: a set of nodes at a time, and only where it is asked."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import islice

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.column import MANY_NODES
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import RDF, SH
from shapefit_core.shacl.evaluation.conditions import offenders, value_test
from shapefit_core.shacl.evaluation.walks import Walks, perhaps_with_values
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.definitions import COMPARISONS, Constraint, Sparql
from shapefit_core.shacl.reading.expressions import (
    ALWAYS,
    Along,
    AtLeast,
    Condition,
    Expression,
    Not,
    Reference,
    references,
)
from shapefit_core.shacl.recursion.bounds import Bounds, Evaluation, Result
from shapefit_core.shacl.recursion.circuit import FALSE, TRUE, UNDEFINED, three_valued
from shapefit_core.shacl.recursion.grounding import Grounder, Wires

_TESTS_BETWEEN_POLLS = 100


class _Known:
    """The value of one shape at the nodes that were `asked` about. Most hold, so the others are listed."""

    def __init__(self) -> None:
        self.asked: set[int] = set()
        self._failing: set[int] = set()
        self._undefined: set[int] = set()

    def note(self, nodes: set[int], bounds: Bounds) -> None:
        self.asked |= nodes
        if len(bounds.upper) < len(nodes):
            self._failing |= nodes - bounds.upper
        if len(bounds.lower) < len(bounds.upper):
            self._undefined |= bounds.upper - bounds.lower

    def note_one(self, node: int, holds: bool, fails: bool) -> None:
        self.asked.add(node)
        if not holds:
            (self._failing if fails else self._undefined).add(node)

    def bounds(self, nodes: set[int]) -> Bounds:
        upper = nodes - self._failing if self._failing else nodes
        return Bounds(upper - self._undefined if self._undefined else upper, upper)


class Evaluator:
    """Evaluates in the well-founded model if `founded`, and else in the least three-valued fixpoint.

    `chosen` gives values to variables that would be undefined. Only finished results are remembered,
    so running out of budget loses no more than the work in hand.
    """

    def __init__(
        self,
        catalogue: Catalogue,
        graph: Graph,
        founded: bool,
        budget: Budget,
        chosen: Iterable[tuple[tuple[Term, int], bool]] = (),
    ) -> None:
        self.catalogue = catalogue
        self.graph = graph
        self.founded = founded
        self.budget = budget
        #: The patterns and queries that were given up, and why. They have counted as undefined since.
        self.runaway: dict[Triple, str] = {}
        #: At the focus nodes where a constraint in SPARQL has been evaluated, the solutions that are results.
        self.objections: Mapping[Constraint, dict[int, list[Mapping[str, Term]]]] = Memo(lambda _: {})
        classes = self._classes = Classes(graph)
        self._known: Mapping[Term, _Known] = Memo(lambda _: _Known())
        self._tests: Mapping[Constraint, Callable[[int], bool]] = Memo(
            lambda constraint: value_test(constraint, graph, classes)
        )
        self._walks: Mapping[Along, Walks] = Memo(lambda along: Walks(along, graph, budget))
        self._is_on_cycle: dict[tuple[Expression, frozenset[Term]], bool] = {}
        for (shape, node), holds in chosen:
            self._known[shape].note_one(node, holds, not holds)

    def bounds(self, expression: Expression, nodes: Iterable[int]) -> Bounds:
        return self.run(self.evaluate(expression, set(nodes)))

    def run(self, evaluation: Evaluation[Result]) -> Result:
        """Answer each question of `evaluation`. Nested shapes wait on a list, not on Python's stack."""
        try:
            question = next(evaluation)
            while True:
                question = evaluation.send(self._answer(*question))
        except StopIteration as finished:
            result: Result = finished.value
            return result

    def evaluate(self, expression: Expression, nodes: set[int]) -> Evaluation[Bounds]:
        self.budget.spend(2 + len(nodes) // 2)
        if not nodes or expression is ALWAYS:
            return Bounds(nodes, nodes)
        match expression:
            case Reference(shape):
                return (yield shape, nodes)
            case Condition():
                return self._test(expression, nodes)
            case Not(inner):
                lower, upper = yield from self.evaluate(inner, nodes)
                failing = nodes - upper if upper else nodes
                return Bounds(failing, failing if len(lower) == len(upper) else nodes - lower)
            case AtLeast():
                return (yield from self._at_least(expression, nodes))
            case Along(path) if path.is_short and len(nodes) >= MANY_NODES:
                return (yield from self._over_column(expression, nodes))
            case Along(path) if path.is_single_step:
                return (yield from self._one_step(expression, nodes))
            case Along(_, _, inner):
                predecessors, ends = self._walks[expression].explore(nodes)
                at_ends = yield from self.evaluate(inner, ends)
                return self._walks[expression].counted(nodes, predecessors, at_ends)
        return Bounds(set(), nodes)

    def _answer(self, shape: Term, nodes: set[int]) -> Bounds:
        waiting = [self._shape(shape, nodes)]
        answer: Bounds | None = None
        while waiting:
            try:
                question = next(waiting[-1]) if answer is None else waiting[-1].send(answer)
            except StopIteration as finished:
                waiting.pop()
                answer = finished.value
            else:
                waiting.append(self._shape(*question))
                answer = None
        assert answer is not None
        return answer

    def _shape(self, shape: Term, nodes: set[int]) -> Evaluation[Bounds]:
        known = self._known[shape]
        fresh = nodes - known.asked if known.asked else nodes
        if fresh and shape in self.catalogue.variables:
            yield from self._solve_cycle(shape, fresh)
        elif fresh:
            bounds = yield from self.evaluate(self.catalogue.bodies[shape].expression, fresh)
            known.note(fresh, bounds)
        return known.bounds(nodes)

    def _solve_cycle(self, shape: Term, nodes: set[int]) -> Evaluation[None]:
        settle = partial(self._settle_off_cycle, self.catalogue.cycles[shape])
        grounder = Grounder(self.catalogue, self.graph, settle, self.budget, by_name=False)
        yield from grounder.ground(shape, nodes)
        holding = three_valued(grounder.circuit, self.founded, self.budget)
        for gate, (name, node) in grounder.circuit.variables.items():
            self._known[name].note_one(node, gate in holding, -gate in holding)

    def _settle_off_cycle(
        self, cycle: frozenset[Term], expression: Expression, nodes: set[int]
    ) -> Evaluation[Wires]:
        if isinstance(expression, Reference) and expression.shape in cycle:
            known = self._known[expression.shape]
            settled = nodes & known.asked
            return constants(settled, known.bounds(settled))
        if (expression, cycle) not in self._is_on_cycle:
            self._is_on_cycle[expression, cycle] = any(shape in cycle for shape, _ in references(expression))
        if self._is_on_cycle[expression, cycle]:
            return {}
        return constants(nodes, (yield from self.evaluate(expression, nodes)))

    def _at_least(self, expression: AtLeast, nodes: set[int]) -> Evaluation[Bounds]:
        needed, members = expression.needed, expression.members
        if needed == len(members):
            lower, upper = nodes, nodes
            for member in members:
                bounds = yield from self.evaluate(member, upper)
                lower = bounds.lower if len(lower) == len(upper) else lower & bounds.lower
                upper = bounds.upper
            return Bounds(lower, upper)
        surely: Counter[int] = Counter()
        possibly: Counter[int] = Counter()
        short = nodes if needed else set()
        for member in members:
            bounds = yield from self.evaluate(member, short)
            surely.update(bounds.lower)
            possibly.update(bounds.upper)
            short = short.difference([node for node in bounds.lower if surely[node] >= needed])
        return Bounds(nodes - short, {node for node in nodes if possibly.get(node, 0) >= needed})

    def _one_step(self, expression: Along, nodes: set[int]) -> Evaluation[Bounds]:
        needed, (_, _, predicate, inverse) = expression.needed, expression.path.moves[0]
        edges = self.graph.incoming if inverse else self.graph.outgoing
        values = {node: ends for node in nodes if len(ends := edges(node).get(predicate, ())) >= needed}
        if expression.inner is ALWAYS:
            return Bounds(set(values), set(values))
        inner = yield from self.evaluate(expression.inner, set().union(*values.values()))

        def with_enough(holding: set[int]) -> set[int]:
            if needed == 1:
                return {node for node, ends in values.items() if not holding.isdisjoint(ends)}
            return {node for node, ends in values.items() if len(holding.intersection(ends)) >= needed}

        lower = with_enough(inner.lower)
        return Bounds(lower, lower if len(inner.lower) == len(inner.upper) else with_enough(inner.upper))

    def _over_column(self, expression: Along, nodes: set[int]) -> Evaluation[Bounds]:
        """No Python runs for a node, and each distinct value is tested once."""
        needed, column = expression.needed, expression.path.column(self.graph, nodes)
        if expression.inner is ALWAYS:
            enough = column.with_at_least(needed)
            return Bounds(enough, enough)
        inner = yield from self.evaluate(expression.inner, column.distinct())
        lower = column.with_at_least(needed, inner.lower)
        is_decided = len(inner.lower) == len(inner.upper)
        return Bounds(lower, lower if is_decided else column.with_at_least(needed, inner.upper))

    def _test(self, test: Condition, nodes: set[int]) -> Bounds:
        constraint, budget = test.constraint, self.budget
        if constraint.triple in self.runaway:
            return Bounds(set(), nodes)
        if constraint.sparql:
            return self._query(constraint.sparql, test, nodes)
        if constraint.parameter in COMPARISONS:
            return self._compare(test, nodes)
        if constraint.parameter == SH["class"] and len(nodes) >= MANY_NODES:
            return self._instances_among(constraint, nodes)
        passing: set[int] = set()
        passes = self._tests[constraint]
        try:
            untested = iter(nodes)
            while batch := list(islice(untested, _TESTS_BETWEEN_POLLS)):
                budget.spend(2 * len(batch))
                passing.update(filter(passes, batch))
        except TimeoutError:
            self.runaway[constraint.triple] = "it runs too long; avoid nested repeats such as (a+)+"
            return Bounds(set(), nodes)
        return Bounds(passing, passing)

    def _compare(self, test: Condition, nodes: set[int]) -> Bounds:
        constraint, path, graph, budget = test.constraint, test.path, self.graph, self.budget
        fewest_to_clash = {SH.equals: 0, SH.uniqueLang: 2}.get(constraint.parameter, 1)
        passing = set(nodes)
        for node in perhaps_with_values(path, graph, nodes, fewest_to_clash):
            values = path.values(graph, node, budget) if path else (node,)
            if any(offenders(constraint, graph, node, values, budget)):
                passing.remove(node)
        return Bounds(passing, passing)

    def _instances_among(self, constraint: Constraint, nodes: set[int]) -> Bounds:
        """What `value_test` does for `sh:class`, with one look at each distinct type."""
        self.budget.spend(2 * len(nodes))
        wanted = {self.graph.table.numbers[each] for each in constraint.arguments or (constraint.value,)}
        types, above = self.graph.column(RDF.type, nodes), self._classes.superclasses
        fitting = [type_ for type_ in types.distinct() if any(each in above(type_) for each in wanted)]
        passing = types.with_at_least(1, fitting)
        return Bounds(passing, passing)

    def _query(self, sparql: Sparql, test: Condition, nodes: set[int]) -> Bounds:
        from shapefit_core.shacl.evaluation.queries import objections
        from shapefit_core.shacl.sparql.tokens import QueryError

        known = self.objections[test.constraint]
        try:
            known.update(objections(sparql, test.path, nodes.difference(known), self.graph, self.budget))
        except QueryError as error:
            self.runaway[sparql.use] = f"its query cannot be run: {error}"
            return Bounds(set(), nodes)
        passing = {node for node in nodes if not known[node]}
        return Bounds(passing, passing)


def constants(nodes: set[int], bounds: Bounds) -> Wires:
    wires = dict.fromkeys(nodes, FALSE)
    wires.update(dict.fromkeys(bounds.upper, UNDEFINED))
    wires.update(dict.fromkeys(bounds.lower, TRUE))
    return wires
