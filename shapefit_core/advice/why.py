"""Why a result holds at a node, triple by triple, or which part of it fails there."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.constraints.breaches import Breach, breaches_at, tested_triples
from shapefit_core.fitting.evaluate import extensions
from shapefit_core.fitting.product.diagram import Diagram
from shapefit_core.fitting.product.simulation import Simulation
from shapefit_core.fitting.shape import Atom, Link, Shape, Step
from shapefit_core.fitting.structure import Structure
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import RDF, RDFS
from shapefit_core.solving.answer import Answer, Result, Table
from shapefit_core.solving.matches import structure_for
from shapefit_core.solving.task import Task


@dataclass(frozen=True)
class Match:
    """A row of the shape's table holds at `node`."""

    row: int
    node: Term
    #: The index of the match that leads here, and the link of its row that does. None at the root.
    parent: int | None
    link: Link | None
    #: The triples walked from the parent's node, as stated. Empty where a star is taken zero times.
    path: tuple[Triple, ...]
    #: The `rdf:type` and `rdfs:subClassOf` triples that give `node` the row's classes.
    typing: tuple[Triple, ...]


@dataclass(frozen=True)
class Failure:
    """A row of the shape's table fails at `node`, for want of `atom` or else of `link`."""

    row: int
    node: Term
    #: The triples walked from the node of the failure before this one.
    path: tuple[Triple, ...]
    atom: Atom | None = None
    link: Link | None = None
    #: How many nodes `link` leads to, and at how many of them its row holds.
    ends: int = 0
    matching: int = 0


@dataclass(frozen=True)
class Why:
    """The result holds if there are no `failures` and no `breaches`. Rows are those of `result.tables`."""

    node: Term
    #: The table that holds, and its matches with parents first. A row is followed on from a node once.
    table: int = 0
    matches: tuple[Match, ...] = ()
    #: For each table, a trail from its root to a part that fails, through the most promising nodes.
    failures: tuple[tuple[Failure, ...], ...] = ()
    #: The constraints that the node breaks. If it breaks none, the triples of its own that they test.
    breaches: tuple[Breach, ...] = ()
    tested: tuple[Triple, ...] = ()

    @property
    def holds(self) -> bool:
        return not (self.failures or self.breaches)

    @property
    def triples(self) -> tuple[Triple, ...]:
        """The triples that make the shape hold, each once."""
        walked = (triple for match in self.matches for triple in match.path + match.typing)
        return tuple(dict.fromkeys((*self.tested, *walked))) if self.holds else ()


def why(task: Task, answer: Answer, budget: Budget, nodes: Sequence[Term] | None = None) -> tuple[Why, ...]:
    """Explain `nodes`, or else the positives and then the negatives, for as long as `budget` lasts."""
    result, numbers = answer.result, task.graph.table.numbers
    terms = task.problem.positives + task.problem.negatives if nodes is None else nodes
    explained = []
    with suppress(OutOfBudgetError):
        if result is not None and result.is_writable:
            explainers = list(_explainers(task, result, [numbers[term] for term in terms], budget))
            for term in terms:
                of_tables, node = _explain(explainers, term, numbers[term]), numbers[term]
                breaches = breaches_at(task.scope, result.constraints, node) if result.constraints else ()
                tested = tested_triples(task.graph, result.constraints or (), node)
                explained.append(replace(of_tables, breaches=breaches, tested=tested))
    return tuple(explained)


def _explain(explainers: Sequence["_Explainer"], term: Term, node: int) -> Why:
    for index, explainer in enumerate(explainers):
        if explainer.holds(0, node):
            return Why(term, index, explainer.matches(node))
    return Why(term, failures=tuple(explainer.failures(node) for explainer in explainers))


def _explainers(task: Task, result: Result, nodes: Sequence[int], budget: Budget) -> Iterator["_Explainer"]:
    structure = structure_for(task, result, budget)
    for tree in result.trees:
        yield _Explainer(task, structure, tree.rows(), _tree_test(structure, tree, nodes, budget), budget)
    if result.recursive:
        holds = Simulation(Diagram.of_rows(result.recursive), Diagram.of_structure(structure)).simulates
        yield _Explainer(task, structure, result.recursive, lambda row, n: holds(n, row, budget), budget)


def _tree_test(
    structure: Structure, tree: Shape, nodes: Sequence[int], budget: Budget
) -> Callable[[int, int], bool]:
    holding = extensions(structure, tree, nodes, budget)
    by_row = [holding[part] for part in reversed(tree.parts())]
    return lambda row, node: node in by_row[row]


@dataclass(frozen=True)
class _Explainer:
    task: Task
    structure: Structure
    table: Table
    holds: Callable[[int, int], bool]
    budget: Budget

    def matches(self, root: int) -> tuple[Match, ...]:
        term = self.task.graph.term
        found = [(root, Match(0, term(root), None, None, (), self._typing(0, root)))]
        followed = set()
        for index, (node, match) in enumerate(found):
            if (match.row, node) not in followed:
                followed.add((match.row, node))
                for link in self.table[match.row].links:
                    walk = _Walk(self, node, link.step)
                    for end in islice((end for end in walk if self.holds(link.to, end)), link.at_least):
                        typing = self._typing(link.to, end)
                        found.append((end, Match(link.to, term(end), index, link, walk.path(end), typing)))
        return tuple(match for _, match in found)

    def failures(self, node: int) -> tuple[Failure, ...]:
        trail: dict[tuple[int, int], Failure] = {}
        row = 0
        path: tuple[Triple, ...] = ()
        while (row, node) not in trail:
            term = self.task.graph.term(node)
            if lacking := self._lacking(row, node):
                trail[row, node] = Failure(row, term, path, atom=lacking[0])
                break
            link, walk, failing = self._failing_link(row, node)
            ends = len(walk.reached_from)
            trail[row, node] = Failure(row, term, path, None, link, ends, ends - len(failing))
            if not failing:
                break
            row = link.to
            node = min(failing, key=lambda end: len(self._lacking(link.to, end)))
            path = walk.path(node)
        return tuple(trail.values())

    def _lacking(self, row: int, node: int) -> list[Atom]:
        return [atom for atom in self.table[row].atoms if atom not in self.structure.atoms(node)]

    def _failing_link(self, row: int, node: int) -> tuple[Link, "_Walk", list[int]]:
        """Of the links that fail, the one with the fewest ends, as it is the quickest to check."""
        failed = []
        for link in self.table[row].links:
            walk = _Walk(self, node, link.step)
            failing = [end for end in walk if not self.holds(link.to, end)]
            if len(walk.reached_from) - len(failing) < link.at_least:
                failed.append((link, walk, failing))
        return min(failed, key=lambda failure: len(failure[2]))

    def _typing(self, row: int, node: int) -> tuple[Triple, ...]:
        graph, triples = self.task.graph, list[Triple]()
        for atom in self.table[row].atoms:
            if atom.kind == "class":
                goal, superclasses = graph.table.numbers[atom.name], self.task.project.classes.superclasses
                types = (cls for cls in graph.objects(node, RDF.type) if goal in superclasses(cls))
                stated = min(types, key=lambda cls: (cls != goal, graph.term(cls)))
                walk = _Walk(self, stated, Step(RDFS.subClassOf, star=True))
                superclass = next(end for end in walk if end == goal)
                triples += [(graph.term(node), RDF.type, graph.term(stated)), *walk.path(superclass)]
        return tuple(triples)


class _Walk:
    """Iterates once over where a step leads: the nearest first, and then by name."""

    def __init__(self, explainer: _Explainer, start: int, step: Step) -> None:
        self._explainer, self._start, self._step = explainer, start, step
        self.reached_from: dict[int, int] = {}

    def __iter__(self) -> Iterator[int]:
        successors, term = self._explainer.structure.successors[self._step], self._explainer.task.graph.term
        if self._step.star:
            self.reached_from[self._start] = self._start
            yield self._start
        unfollowed = deque([self._start])
        while unfollowed:
            node = unfollowed.popleft()
            self._explainer.budget.spend(3 + len(successors[node]))
            for end in sorted(successors[node], key=term):
                if end not in self.reached_from:
                    self.reached_from[end] = node
                    unfollowed += [end] * self._step.star
                    yield end

    def path(self, end: int) -> tuple[Triple, ...]:
        term, (predicate, inverse, star) = self._explainer.task.graph.term, self._step
        hops = [] if star else [(self._start, end)]
        while star and end != self._start:
            hops.append((self.reached_from[end], end))
            end = self.reached_from[end]
        pairs = (hop[::-1] if inverse else hop for hop in reversed(hops))
        return tuple((term(subject), predicate, term(object_)) for subject, object_ in pairs)
