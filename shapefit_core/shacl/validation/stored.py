"""Validate a graph in a store: list the nodes of each target, and judge them a batch at a time."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from math import inf
from typing import NamedTuple

from shapefit_core.common.budget import GAPS, Budget, Cause, OutOfBudgetError
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.store import listing
from shapefit_core.rdf.store.client import can_be_written
from shapefit_core.rdf.store.endpoint import StoreError
from shapefit_core.rdf.store.graph import StoreGraph
from shapefit_core.rdf.store.listing import Batch, Batches, Selection, store_of
from shapefit_core.rdf.store.reader import Side
from shapefit_core.rdf.store.transport import PartialReplyError
from shapefit_core.rdf.terms import Term, Triple, is_blank
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.validation.entailment import infers, unsupported_regimes
from shapefit_core.shacl.validation.suspects import may_fail
from shapefit_core.shacl.validation.targets import focus_nodes_among, with_class_targets
from shapefit_core.shacl.validation.validation import Validation, settle
from shapefit_core.shacl.validation.violations import Violation
from shapefit_core.shacl.validation.vocabulary import Vocabulary

#: Such as `sh:targetClass` and a class. In `Reading.unread`, `sh:targetNode` comes with its shape.
Target = tuple[Term, Term]

_SELECTIONS = {
    SH.targetClass: listing.instances,
    SH.targetSubjectsOf: listing.subjects,
    SH.targetObjectsOf: listing.objects,
}
#: A target is given up after so many nodes that lead to something that cannot be read.
_MOST_UNREADABLE = 20


class Reading(NamedTuple):
    """The results that were found, and what stands between them and the whole truth."""

    validation: Validation
    stopped_by: Cause | None = None
    #: The targets whose nodes could not all be read, while others could.
    unread: Mapping[Target, Cause] = {}
    #: Why the store could no longer be used.
    error: StoreError | None = None
    #: For each blank focus node with a result, triples by which to find it.
    anchors: Mapping[Term, Sequence[Triple]] = {}

    def ended_by(self, error: StoreError) -> "Reading":
        """Raises it if the store has not answered at all, since that is a mistake in the input."""
        if store_of(self.validation.graph).client.read_at is None:
            raise error
        return self._replace(stopped_by="partial", error=error)


def validate_store(blank: Validation, budget: Budget) -> Reading:
    """`blank` has no results yet. Raises `StoreError` only if the store has not answered at all."""
    catalogue = blank.catalogue
    if refusals := unsupported_regimes(catalogue):
        return Reading(replace(blank, catalogue=replace(catalogue, mistakes=catalogue.mistakes + refusals)))
    if infers(catalogue):
        return Reading(blank, "everything")
    catalogue = with_class_targets(catalogue, blank.graph.aliases)
    blank.graph.table.number_all([value for _, value in _shapes_by_target(catalogue)])
    queries = (query.use for each in catalogue.definitions.values() for query in each.queries)
    runaway = dict.fromkeys(queries, "queries of shapes are not run on a store")
    while True:
        catalogue = catalogue.giving_up(runaway)
        run = _Run(replace(blank, catalogue=catalogue), budget)
        reading = run.to_its_end()._replace(anchors=run.anchors)
        if not (runaway := run.runaway):
            return reading


class _Run:
    def __init__(self, blank: Validation, budget: Budget) -> None:
        self._blank, self._catalogue, self._budget = blank, blank.catalogue, budget
        self._home = store_of(blank.graph)
        self._batches = Batches(self._home)
        self._assignments = Assignments(self._catalogue, self._home, blank.semantics, budget)
        self._going_back = self._catalogue.referring_to(
            shape
            for shape, definition in self._catalogue.definitions.items()
            if any(part.term == SH.inversePath for part in definition.path or ())
        )
        self._settled: dict[Term, dict[int, list[Violation]]] = {}
        self._unsettled: dict[Term, set[int]] = {}
        self._unread: dict[Target, Cause] = {}
        self._met: set[Term] = set()
        self._is_aborted = False
        #: The patterns that were given up. Nothing that was found holds then.
        self.runaway: dict[Triple, str] = {}
        self.anchors: dict[Term, Sequence[Triple]] = {}

    def to_its_end(self) -> Reading:
        try:
            with self._home.reading(self._budget, inf):
                self._validate()
        except OutOfBudgetError as stop:
            return Reading(self._validation(), stop.cause, self._unread)
        except StoreError as error:
            return Reading(self._validation(), unread=self._unread).ended_by(error)
        untargeted = frozenset() if self._unread else (self._blank.extent.focus or frozenset()) - self._met
        cause = next(iter(self._unread.values()), "everything" if self._needs_every_node else None)
        return Reading(replace(self._validation(), untargeted=untargeted), cause, self._unread)

    @property
    def _needs_every_node(self) -> bool:
        """A choice among assignments holds for the whole graph, so no batch can make it."""
        catalogue, undecided = self._catalogue, filter(self._catalogue.is_evaluable, self._unsettled)
        has_choice = bool(catalogue.self_denying) or not catalogue.negating_recursion.isdisjoint(undecided)
        return self._blank.semantics != "well-founded" and has_choice

    @property
    def _is_over(self) -> bool:
        return self._is_aborted or bool(self.runaway)

    def _validation(self) -> Validation:
        return replace(
            self._blank, settled=self._settled, unsettled=self._unsettled, is_aborted=self._is_aborted
        )

    def _validate(self) -> None:
        targets, focus = _shapes_by_target(self._catalogue), self._blank.extent.focus
        named = sorted(focus if focus is not None else {v for kind, v in targets if kind == SH.targetNode})
        for graph, nodes in self._batches.of_terms(named):
            graph.prefetch(nodes)
            graph.prefetch(nodes if focus else (), inverse=True)
            classes = Classes(graph)
            for shape, definition in sorted(self._catalogue.definitions.items()):
                own = [each for each in definition.targets if focus is not None or each[0] == SH.targetNode]
                chosen = focus_nodes_among(nodes, replace(definition, targets=tuple(own)), graph, classes)
                with self._noting((SH.targetNode, shape)):
                    self._judge_all([Batch(graph, chosen)], [shape], (SH.targetNode, shape))
        for target in self._inhabited(sorted(targets)) if focus is None else ():
            if not self._is_over:
                with self._noting(target):
                    self._validate_target(target, targets[target])

    @contextmanager
    def _noting(self, target: Target) -> Iterator[None]:
        try:
            yield
        except OutOfBudgetError as stop:
            if stop.cause not in GAPS:
                raise
            self._unread[target] = stop.cause

    def _inhabited(self, targets: list[Target]) -> list[Target]:
        """Most targets of a large ontology select nothing, and a few requests show that for all."""
        targets = [each for each in targets if each[0] != SH.targetNode]
        predicates = {value for kind, value in targets if kind != SH.targetClass and can_be_written(value)}
        try:
            listing.read_subclasses(self._home, (value for kind, value in targets if kind == SH.targetClass))
            unused = predicates - self._home.used(predicates)
        except OutOfBudgetError as stop:
            if stop.cause not in GAPS:
                raise
            return targets
        return [(kind, value) for kind, value in targets if kind == SH.targetClass or value not in unused]

    def _validate_target(self, target: Target, shapes: list[Term]) -> None:
        selection = _SELECTIONS[target[0]](self._home, target[1])
        batches = self._suspects(selection, shapes) if selection.few is None else self._batches.of(selection)
        self._judge_all(batches, shapes, target)

    def _judge_all(self, batches: Iterable[Batch], shapes: list[Term], target: Target) -> None:
        """A batch that cannot be read is tried in parts, so that one node does not hide the others."""
        waiting, unreadable = [iter(batches)], 0
        while waiting and not self._is_over:
            if (batch := next(waiting[-1], None)) is None:
                waiting.pop()
                continue
            try:
                self._judge(batch, shapes)
            except OutOfBudgetError as stop:
                if stop.cause in ("reads", "unnamed") and len(batch.nodes) > 1:
                    waiting.append(self._batches.parts_of(batch))
                elif stop.cause == "unnamed" and (unreadable := unreadable + 1) < _MOST_UNREADABLE:
                    self._unread[target] = stop.cause
                else:
                    raise

    def _suspects(self, selection: Selection, shapes: list[Term]) -> Iterator[Batch]:
        """The store leaves out nodes that surely conform, if it can tell them in time."""
        with suppress(PartialReplyError):
            if condition := may_fail(self._catalogue, shapes, self._home):
                yield from self._batches.of(selection.where(condition))
                self._settled |= {shape: {} for shape in shapes if shape not in self._settled}
                return
        yield from self._batches.of(selection)

    def _judge(self, batch: Batch, shapes: list[Term]) -> None:
        graph, blank = batch.graph, self._blank
        if not batch.nodes or self._is_over:
            return
        if self._assignments.graph is not graph:
            self._assignments = Assignments(self._catalogue, graph, blank.semantics, self._budget)
        assignments = self._assignments
        with graph.reading(self._budget):
            graph.prefetch(batch.nodes)
            graph.prefetch(() if self._going_back.isdisjoint(shapes) else batch.nodes, inverse=True)
            for shape in shapes:
                targets = self._catalogue.definitions[shape].targets
                nodes = _without_own(blank.vocabulary, batch, targets) if blank.vocabulary else batch.nodes
                if nodes and not self._is_over:
                    results, undecided = settle(assignments, shape, nodes)
                    self.runaway = assignments.runaway
                    self._keep(graph, shape, results, undecided)
                    self._met.update(map(graph.term, nodes) if blank.extent.focus else ())

    def _keep(
        self, graph: StoreGraph, shape: Term, results: Mapping[int, list[Violation]], undecided: set[int]
    ) -> None:
        number, extent = self._home.table.number, self._blank.extent
        kept = self._settled.setdefault(shape, {})
        # One is enough to show that the shape is left open.
        if undecided and shape not in self._unsettled:
            self._unsettled[shape] = {number(min(map(graph.term, undecided)))}
        for node in sorted(results, key=graph.term):
            failures = [each for each in results[node] if each.severity not in extent.allowed]
            if is_blank(term := graph.term(node)):
                self.anchors[term] = listing.anchor_of(graph.reader, term)
            self._is_aborted = extent.aborts and bool(failures)
            kept[number(graph.term(node))] = failures[:1] if self._is_aborted else results[node]
            if self._is_aborted:
                return


def _shapes_by_target(catalogue: Catalogue) -> dict[Target, list[Term]]:
    shapes: dict[Target, list[Term]] = {}
    for shape, definition in sorted(catalogue.definitions.items()):
        for target in definition.targets:
            shapes.setdefault(target, []).append(shape)
    return shapes


def _without_own(vocabulary: Vocabulary, batch: Batch, targets: tuple[Target, ...]) -> set[int]:
    """As `Vocabulary.without_own`, but a node at a time. The users of a hub are only counted."""
    (graph, nodes), known = batch, vocabulary.graph
    using = [predicate for kind, predicate in targets if kind == SH.targetObjectsOf]

    def is_used_anew(node: int, predicate: Term) -> bool:
        old = set(known.subjects(predicate, node))
        stored = graph.reader.sizes(Side(graph.term(node), True)).get(predicate, 0)
        return stored > len(old) or not old.issuperset(graph.subjects(predicate, node))

    def is_own(node: int) -> bool:
        edges = graph.outgoing(node).items()
        is_described = any(len(ends) > len(known.objects(node, name)) for name, ends in edges)
        return not is_described and not any(is_used_anew(node, each) for each in using)

    graph.prefetch(nodes & vocabulary.nodes if using else (), inverse=True)
    return nodes - {node for node in nodes & vocabulary.nodes if is_own(node)}
