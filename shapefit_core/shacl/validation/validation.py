"""Validate every target, and after an edit only those that it can affect."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.common.memo import cached_property
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import RDFS
from shapefit_core.shacl.evaluation.assignments import Assignments, Choices, Loop
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.expressions import Reference
from shapefit_core.shacl.recursion.semantics import Semantics
from shapefit_core.shacl.validation.entailment import entailed, nearest_stated, unsupported_regimes
from shapefit_core.shacl.validation.extent import EVERYTHING, Extent
from shapefit_core.shacl.validation.targets import Dependents, focus_nodes, focus_nodes_among, selected_nodes
from shapefit_core.shacl.validation.violations import Violation, violations_at
from shapefit_core.shacl.validation.vocabulary import Vocabulary

_Results = dict[int, list[Violation]]


class UnfinishedError(OutOfBudgetError):
    """`validation` holds the results that were found in time."""

    def __init__(self, stop: OutOfBudgetError, validation: Validation) -> None:
        super().__init__(stop.cause)
        self.validation = validation


def validate(
    catalogue: Catalogue,
    graph: Graph,
    semantics: Semantics,
    budget: Budget,
    vocabulary: Vocabulary | None = None,
    extent: Extent = EVERYTHING,
) -> Validation:
    """The own nodes of `vocabulary` are no focus nodes."""
    validation = Validation(catalogue, catalogue, graph, semantics, vocabulary=vocabulary, extent=extent)
    if refusals := unsupported_regimes(catalogue):
        return replace(validation, catalogue=replace(catalogue, mistakes=catalogue.mistakes + refusals))
    try:
        if (closure := entailed(catalogue, graph, budget)) is not graph:
            validation = replace(validation, graph=closure, stated=graph)
        classes, runaway = Classes(closure), dict[Triple, str]()
        targeted = {
            shape: nodes
            for shape, definition in catalogue.definitions.items()
            if (
                nodes := focus_nodes(definition, closure, classes)
                | selected_nodes(definition, closure, budget, runaway)
            )
        }
        focus = {shape: nodes for shape, nodes in validation.asked_for(targeted, budget).items() if nodes}
    except OutOfBudgetError as stop:
        raise UnfinishedError(stop, validation) from stop
    if runaway:
        return validation.without(runaway, budget)
    if extent.focus is not None:
        met = frozenset(closure.term(node) for nodes in focus.values() for node in nodes)
        validation = replace(validation, untargeted=extent.focus - met)
    return validation.redone(focus, focus, budget)


@dataclass(frozen=True, eq=False)
class Validation:
    #: The catalogue as it was read, and as it is evaluated: without what ran away.
    given: Catalogue
    catalogue: Catalogue
    graph: Graph
    semantics: Semantics
    #: For each targeted shape, its results at the focus nodes that the bounds settle.
    settled: Mapping[Term, _Results] = field(default_factory=dict)
    #: The other focus nodes: the solver decides them, or their shape cannot be evaluated.
    unsettled: Mapping[Term, set[int]] = field(default_factory=dict)
    #: The results of the solver's choice, and why it had none to make.
    conflicts: tuple[Violation, ...] = ()
    loop: Loop = ()
    dependents: Dependents | None = None
    vocabulary: Vocabulary | None = None
    extent: Extent = EVERYTHING
    #: The nodes of `extent` that no shape targets.
    untargeted: frozenset[Term] = frozenset()
    #: Whether it stopped at the first failure, as `extent` may ask.
    is_aborted: bool = False
    #: The triples of the files, where `graph` has inferred ones too.
    stated: Graph | None = None

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """By shape and then by focus node. Undefined results are among them."""
        settled = (
            violation
            for _, results in sorted(self.settled.items())
            for node in sorted(results, key=self.graph.term)
            for violation in results[node]
        )
        found = (*settled, *self.conflicts)
        return found if self.stated is None else tuple(as_stated(v, self.stated, self.graph) for v in found)

    @cached_property
    def failures(self) -> tuple[Violation, ...]:
        """The results whose severity is not allowed."""
        allowed = self.extent.allowed
        return tuple(v for v in self.violations if v.severity not in allowed) if allowed else self.violations

    @cached_property
    def unevaluated(self) -> tuple[Term, ...]:
        """The shapes that may have focus nodes which were not fully checked."""
        catalogue = self.catalogue
        if refusals := unsupported_regimes(catalogue):
            targeted = [s for s, d in catalogue.definitions.items() if d.is_targeted]
            return tuple(sorted(targeted)) or (refusals[0].triple[0],)
        blind = {
            shape for shape, nodes in self.unsettled.items() if nodes and not catalogue.is_evaluable(shape)
        }
        return tuple(sorted(blind | catalogue.unchecked))

    def updated(self, graph: Graph, changed: Iterable[Triple], budget: Budget) -> Validation:
        """The same as validating `graph` afresh, if the triples `changed` leave the catalogue alone."""
        changed, theirs = list(changed), self.vocabulary.nodes if self.vocabulary else ()
        if (
            self.catalogue is not self.given
            or self.stated is not None
            or self.extent != EVERYTHING
            or graph.table is not self.graph.table
            or any(p == RDFS.subClassOf or graph.table.numbers.get(s) in theirs for s, p, _ in changed)
        ):
            return validate(self.given, graph, self.semantics, budget, self.vocabulary, self.extent)
        dependents, classes = self.dependents or Dependents(self.catalogue), Classes(graph)
        stale = dependents.of(changed, graph, budget)
        focus = {
            shape: focus_nodes_among(nodes, self.catalogue.definitions[shape], graph, classes)
            for shape, nodes in stale.items()
            if self.catalogue.definitions[shape].targets
        }
        moved, runaway = replace(self, graph=graph, dependents=dependents), dict[Triple, str]()
        definitions = self.catalogue.definitions
        for shape in dependents.wholly(changed).union(each for each in stale if definitions[each].selectors):
            if (definition := definitions[shape]).is_targeted:
                focus[shape] = focus_nodes(definition, graph, classes) | selected_nodes(
                    definition, graph, budget, runaway
                )
                stale[shape] = focus[shape].union(self.settled.get(shape, ()), self.unsettled.get(shape, ()))
        if runaway:
            return moved.without(runaway, budget)
        return moved.redone(stale, moved.asked_for(focus, budget), budget)

    def asked_for(self, focus: dict[Term, set[int]], budget: Budget) -> dict[Term, set[int]]:
        """The focus nodes that are within the extent, and are not the vocabulary's own."""
        if self.extent.focus is not None:
            chosen = set(map(self.graph.table.number, self.extent.focus))
            focus = {shape: nodes & chosen for shape, nodes in focus.items()}
        if vocabulary := self.vocabulary:
            if self.stated is not None:
                vocabulary = Vocabulary(entailed(self.catalogue, vocabulary.graph, budget))
            focus = vocabulary.without_own(focus, self.catalogue, self.graph)
        return focus

    def redone(
        self, stale: Mapping[Term, set[int]], focus: Mapping[Term, set[int]], budget: Budget
    ) -> Validation:
        """Forget what was found at the `stale` nodes, and validate those of them that are in `focus`."""
        assignments = Assignments(self.catalogue, self.graph, self.semantics, budget)
        settled, unsettled = dict(self.settled), dict(self.unsettled)
        validation = replace(self, settled=settled, unsettled=unsettled)
        try:
            for shape in sorted(focus):
                results, undecided = settle(assignments, shape, focus[shape])
                kept = {node: old for node, old in settled.get(shape, {}).items() if node not in stale[shape]}
                settled[shape] = kept | results
                unsettled[shape] = unsettled.get(shape, set()) - stale[shape] | undecided
                if self.extent.aborts and not assignments.runaway and (first := self._first_failure(results)):
                    return replace(validation, settled=settled | {shape: first}, is_aborted=True)
            if assignments.reads_whole_graph or any(map(assignments.can_vary, focus)):
                loop = assignments.loop
                conflicts = () if loop else _conflicts(assignments, unsettled)
                validation = replace(validation, loop=loop, conflicts=conflicts)
        except OutOfBudgetError as stop:
            raise UnfinishedError(stop, validation) from stop
        return self.without(assignments.runaway, budget) if assignments.runaway else validation

    def without(self, runaway: Mapping[Triple, str], budget: Budget) -> Validation:
        """All over again, since nothing is proved that rests on a pattern or a query that was given up."""
        calmer, graph = self.catalogue.giving_up(runaway), self.graph if self.stated is None else self.stated
        try:
            again = validate(calmer, graph, self.semantics, budget, self.vocabulary, self.extent)
        except UnfinishedError as stop:
            stop.validation = replace(stop.validation, given=self.given)
            raise
        return replace(again, given=self.given)

    def _first_failure(self, results: _Results) -> _Results:
        for node in sorted(results, key=self.graph.term):
            for violation in results[node]:
                if violation.severity not in self.extent.allowed:
                    return {node: [violation]}
        return {}


def as_stated(violation: Violation, stated: Graph, closure: Graph) -> Violation:
    """An inferred triple is in no file, so one that is stands in for it."""
    return violation._replace(
        triple=violation.triple and nearest_stated(violation.triple, stated, closure),
        cause=violation.cause and as_stated(violation.cause, stated, closure),
    )


def settle(assignments: Assignments, shape: Term, nodes: set[int]) -> tuple[_Results, set[int]]:
    """The results of `shape` at `nodes` as far as the bounds give them, and the nodes that are left open."""
    evaluator, lenient, catalogue = assignments.evaluator, assignments.lenient, assignments.catalogue
    lower, upper = assignments.bounds(shape, nodes)
    results = violations_at(evaluator, shape, nodes - upper, "violated")
    if results and evaluator.founded and catalogue.is_recursive(shape):
        failing = results.keys() - lenient.bounds(Reference(shape), results).upper
        firm = violations_at(lenient, shape, failing, "violated")
        results = {node: _with_unfounded(found, firm.get(node, [])) for node, found in results.items()}
    if not catalogue.is_evaluable(shape):
        return results, nodes
    if assignments.semantics == "well-founded":
        return results | violations_at(evaluator, shape, upper - lower, "undefined"), set()
    return results, upper - lower


def _with_unfounded(found: list[Violation], firm: list[Violation]) -> list[Violation]:
    def key(violation: Violation) -> object:
        return violation.focus, violation.constraint.triple, violation.path, violation.value, violation.others

    firm_by_key = {key(violation): violation for violation in firm}
    return [
        violation._replace(cause=firm_by_key[key(violation)].cause)
        if key(violation) in firm_by_key
        else violation._replace(status="unfounded", cause=None)
        for violation in found
    ]


def _conflicts(assignments: Assignments, unsettled: Mapping[Term, set[int]]) -> tuple[Violation, ...]:
    shapes = [s for s, nodes in sorted(unsettled.items()) if nodes and assignments.catalogue.is_evaluable(s)]
    # Without negation the upper bound is itself an assignment, and it satisfies all that is undecided.
    if not assignments.reads_whole_graph and assignments.catalogue.negating_recursion.isdisjoint(shapes):
        return ()
    choices = Choices(assignments)
    wires = {shape: choices.wires(shape, unsettled[shape]) for shape in shapes}
    model = choices.find_most(sorted(wire for of_shape in wires.values() for wire in of_shape.values()))
    evaluator = choices.evaluator(model)
    conflicts: list[Violation] = []
    for shape in shapes:
        failing = {node for node, wire in wires[shape].items() if wire not in model}
        results = violations_at(evaluator, shape, failing, "conflict")
        conflicts += [
            found for node in sorted(failing, key=assignments.graph.term) for found in results[node]
        ]
    return tuple(conflicts)
