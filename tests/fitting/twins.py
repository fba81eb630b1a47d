"""The product, simulation, folding and implication, written straight from their definitions."""

from functools import cache
from itertools import product

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.evaluate import holds_at, missed
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.shape import Branch, Shape
from tests.fitting.worlds import World


def fits(structure, shape, examples, budget):
    return missed(structure, shape, examples, budget) == Examples((), ())


class FullProduct:
    """Every tuple that the root reaches, with an edge for every allowed step, the starred ones too."""

    def __init__(self, world, nodes):
        relations = {step: world.relation(step) for step in world.steps}
        self.root, self.atoms, self.edges = tuple(nodes), {}, {}
        unread = [self.root]
        while unread:
            if (members := unread.pop()) not in self.edges:
                self.atoms[members] = frozenset.intersection(*(world.labels[member] for member in members))
                self.edges[members] = {
                    step: list(product(*([b for a, b in pairs if a == member] for member in members)))
                    for step, pairs in relations.items()
                }
                unread += [end for ends in self.edges[members].values() for end in ends]

    def simulation_by(self, other):
        """The pairs (y, x) where y, a node of `other`, simulates x."""
        pairs = {(y, x) for y in other.atoms for x in self.atoms if self.atoms[x] <= other.atoms[y]}
        while failing := {
            (y, x)
            for y, x in pairs
            if not all(
                any((answer, end) in pairs for answer in other.edges[y].get(step, ()))
                for step, ends in self.edges[x].items()
                for end in ends
            )
        }:
            pairs -= failing
        return pairs

    def is_simulated_by(self, world, node):
        return ((node,), self.root) in self.simulation_by(FullProduct(world, [node]))

    def unravelled(self, depth):
        @cache
        def cut(node, depth):
            edges = self.edges[node].items() if depth else ()
            return Shape(
                self.atoms[node], [Branch(s, cut(end, depth - 1)) for s, ends in edges for end in ends]
            )

        return cut(self.root, depth)

    def folds(self):
        simulates = self.simulation_by(self)

        @cache
        def leads_to(start, step, wanted):
            """`start` is a neighbour by `step`, and meets the demand for `wanted`."""
            return any(
                (end, wanted) in simulates for end in (self.edges[start][step] if step.star else [start])
            )

        def meets(place, step, wanted):
            node, parent, entered_by = place
            ways = {step, step.plain}
            return (
                (step.star and (node, wanted) in simulates)
                or (parent and entered_by.reversed in ways and leads_to(parent, step, wanted))
                or any(
                    (child, node, way) in finite and leads_to(child, step, wanted)
                    for way in ways
                    for child in self.edges[node][way]
                )
            )

        top, finite = (self.root, None, None), set()
        places = {top} | {
            (end, n, s) for n in self.edges for s, ends in self.edges[n].items() for end in ends
        }
        while fresh := {
            place
            for place in places - finite
            if all(meets(place, step, end) for step, ends in self.edges[place[0]].items() for end in ends)
        }:
            finite |= fresh
        return top in finite


def stretched(shape, lengths, language="ELI*"):
    """A world in which `shape` holds at node 0, with each star as a chain of the next of `lengths`."""
    labels, edges, lengths = [frozenset()], [], iter(lengths)

    def add(node, part):
        labels[node] = labels[node].union(part.atoms)
        for step, below, _ in part.branches:
            end = node
            for _ in range(next(lengths) if step.star else 1):
                start, end = end, len(labels)
                labels.append(frozenset())
                edges.append((end, step.predicate, start) if step.inverse else (start, step.predicate, end))
            add(end, below)

    add(0, shape)
    # A node apart from the rest, so that the world has the steps of both predicates.
    apart = len(labels)
    return World((*labels, frozenset()), (*edges, (apart, "r", apart), (apart, "s", apart)), language)


def holds_at_root(world, shape):
    return bool(holds_at(world.structure(), shape, [0], Budget()))


def star_count(shape):
    return sum(step.star + star_count(below) for step, below, _ in shape.branches)


def implies_by_stretching(specific, general, longest):
    every_choice = product(range(longest + 1), repeat=star_count(specific))
    return all(holds_at_root(stretched(specific, lengths), general) for lengths in every_choice)


def with_one_branch_less(shape):
    for branch in shape.branches:
        others = [other for other in shape.branches if other != branch]
        yield Shape(shape.atoms, others)
        for below in with_one_branch_less(branch.shape):
            yield Shape(shape.atoms, [*others, Branch(branch.step, below)])


def renumbered(world, examples, order):
    """The same problem, with node n called `order[n]` and the edges the other way up."""
    labels = tuple(world.labels[order.index(node)] for node in range(len(order)))
    edges = tuple((order[a], predicate, order[b]) for a, predicate, b in reversed(world.edges))
    sides = (tuple(order[node] for node in side) for side in (examples.positives, examples.negatives))
    return World(labels, edges, world.language), type(examples)(*sides)
