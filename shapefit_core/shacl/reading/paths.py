"""Property paths, and the automata that walk them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, TypeVar

from shapefit_core.common.budget import Budget
from shapefit_core.common.components import reachable
from shapefit_core.common.memo import cached_property
from shapefit_core.rdf.graph.column import Column
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import RDF, SH

Folded = TypeVar("Folded")


class PathPart(NamedTuple):
    """A predicate if it has no operands. Otherwise `SEQUENCE`, or the `sh:` term of an operator."""

    term: Term
    operands: int = 0


#: Operators come before their operands. A path is flat because paths may nest a thousand deep.
Path = tuple[PathPart, ...]
#: A state of an automaton, and the node at which a walk is in that state.
Position = tuple[int, int]

SEQUENCE = RDF.List
START, END = 0, 1


def fold(path: Path, combine: Callable[[Term, list[Folded]], Folded]) -> Folded:
    """Apply `combine` to each part and the results of its operands, from the predicates upwards."""
    results: list[Folded] = []
    for term, operands in reversed(path):
        results.append(combine(term, [results.pop() for _ in range(operands)]))
    return results[0]


class Move(NamedTuple):
    """A move with no predicate stays at the same node."""

    start: int
    end: int
    predicate: Term = ""
    inverse: bool = False

    def triple(self, start: Term, end: Term) -> Triple:
        return (end, self.predicate, start) if self.inverse else (start, self.predicate, end)


class Automaton:
    """The value nodes of a path are where a walk from `START` at the focus node can be at `END`."""

    def __init__(self, path: Path) -> None:
        self.moves = _moves(path)
        self._leaving: dict[int, list[Move]] = {}
        self._entering: dict[int, list[Move]] = {}
        for move in self.moves:
            self._leaving.setdefault(move.start, []).append(move)
            self._entering.setdefault(move.end, []).append(move)
        #: Whether the path is one predicate, forwards or backwards.
        self.is_single_step = len(self.moves) == 1
        #: Whether it is that, or a choice between such.
        self.is_short = all(move[:2] == (START, END) and move.predicate for move in self.moves)

    def column(self, graph: Graph, nodes: Collection[int]) -> Column:
        """The value nodes of all of `nodes`, if the path `is_short`."""
        return Column.merged([graph.column(move.predicate, nodes, move.inverse) for move in self.moves])

    def values(self, graph: Graph, node: int, budget: Budget) -> Sequence[int]:
        """Each value node of `node` once."""
        if self.is_single_step:
            _, _, predicate, inverse = self.moves[0]
            return (graph.incoming if inverse else graph.outgoing)(node).get(predicate, ())
        return [end for state, end in self._walked(graph, node, budget) if state == END]

    def last_triples(
        self, graph: Graph, node: int, values: Iterable[int], budget: Budget
    ) -> dict[int, Triple]:
        """For each of `values` that takes a step to reach, a triple by which a walk from `node` arrives."""
        triples: dict[int, Triple] = {}
        forwards: dict[int, list[tuple[Move, int]]] | None = None
        for value in values:
            if self.is_single_step:
                arrivals = [(self.moves[0], node)]
            else:
                # A value may have very many edges to it, so look back only to see whether it has just one.
                backwards = (
                    (move, start)
                    for move in self._last_moves
                    for start in _neighbours(graph, value, move.predicate, not move.inverse)
                )
                arrivals = list(islice(backwards, 2))
                budget.spend(2)
                if len(arrivals) > 1 or value == node:
                    forwards = forwards or self._arrivals(graph, node, budget)
                    arrivals = forwards.get(value, [])
            if arrivals:
                triples[value] = min(
                    move.triple(graph.term(start), graph.term(value)) for move, start in arrivals
                )
        return triples

    def _arrivals(self, graph: Graph, node: int, budget: Budget) -> dict[int, list[tuple[Move, int]]]:
        """For each value node, the last steps of the walks to it, and the nodes at which those start."""
        arrivals: dict[int, list[tuple[Move, int]]] = {}
        for state, start in self._walked(graph, node, budget):
            for move in self._last_moves.intersection(self._leaving.get(state, ())):
                for end in _neighbours(graph, start, move.predicate, move.inverse):
                    arrivals.setdefault(end, []).append((move, start))
        return arrivals

    @cached_property
    def _last_moves(self) -> set[Move]:
        final = reachable([END], lambda to: (m.start for m in self._entering.get(to, ()) if not m.predicate))
        return {move for move in self.moves if move.predicate and move.end in final}

    def _walked(self, graph: Graph, node: int, budget: Budget) -> set[Position]:
        positions = reachable([(START, node)], lambda position: self.after(graph, position))
        budget.spend(2 * len(positions))
        return positions

    def after(self, graph: Graph, position: Position) -> Iterator[Position]:
        state, node = position
        for move in self._leaving.get(state, ()):
            for neighbour in _neighbours(graph, node, move.predicate, move.inverse):
                yield move.end, neighbour

    def before(self, graph: Graph, position: Position) -> Iterator[Position]:
        state, node = position
        for move in self._entering.get(state, ()):
            for neighbour in _neighbours(graph, node, move.predicate, not move.inverse):
                yield move.start, neighbour


def _neighbours(graph: Graph, node: int, predicate: Term, inverse: bool) -> Iterable[int]:
    if not predicate:
        return (node,)
    return (graph.incoming if inverse else graph.outgoing)(node).get(predicate, ())


def _moves(path: Path) -> list[Move]:
    moves: list[Move] = []
    # The states between which each of the parts to come must lead, the next part's last.
    gaps = [(START, END, False)]
    fresh = END + 1
    for term, operands in path:
        start, end, inverse = gaps.pop()
        if not operands:
            moves.append(Move(start, end, term, inverse))
        elif term == SH.inversePath:
            gaps.append((start, end, not inverse))
        elif term == SH.alternativePath:
            gaps += [(start, end, inverse)] * operands
        elif term == SEQUENCE:
            states = [start, *range(fresh, fresh + operands - 1), end]
            links = [(states[index], states[index + 1], inverse) for index in range(operands)]
            gaps += links if inverse else reversed(links)
        elif term == SH.zeroOrOnePath:
            moves.append(Move(start, end))
            gaps.append((start, end, inverse))
        elif term == SH.zeroOrMorePath:
            moves += [Move(start, fresh), Move(fresh, end)]
            gaps.append((fresh, fresh, inverse))
        else:
            moves += [Move(start, fresh), Move(fresh + 1, fresh), Move(fresh + 1, end)]
            gaps.append((fresh, fresh + 1, inverse))
        fresh += operands + 1
    return moves
