"""Small labelled graphs, Hypothesis strategies for them, and the definitions written out naively."""

from dataclasses import dataclass
from itertools import combinations

from hypothesis import strategies as st

from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.shape import Atom, Branch, Shape, Step
from shapefit_core.fitting.structure import Structure

A, B = Atom("class", "A"), Atom("class", "B")
R, S = Step("r"), Step("s")
LANGUAGES = ["EL", "ELI", "EL*", "ELI*"]


@dataclass(frozen=True)
class World:
    labels: tuple  # of frozensets of atoms, one per node
    edges: tuple  # of (start, predicate, end)
    language: str = "ELI*"

    @property
    def nodes(self):
        return frozenset(range(len(self.labels)))

    @property
    def steps(self):
        return [
            Step(predicate, inverse, star)
            for predicate in sorted({predicate for _, predicate, _ in self.edges})
            for inverse in (False, True)[: 1 + ("I" in self.language)]
            for star in (False, True)[: 1 + ("*" in self.language)]
        ]

    def structure(self, labels_are_cheap=True):
        outgoing, incoming = [{} for _ in self.labels], [{} for _ in self.labels]
        for start, predicate, end in dict.fromkeys(self.edges):
            outgoing[start].setdefault(predicate, []).append(end)
            incoming[end].setdefault(predicate, []).append(start)
        return Structure(
            self.steps,
            outgoing.__getitem__,
            incoming.__getitem__,
            lambda nodes: [self.labels[node] for node in nodes],
            labels_are_cheap=labels_are_cheap,
        )

    def relation(self, step):
        pairs = {(b, a) if step.inverse else (a, b) for a, p, b in self.edges if p == step.predicate}
        if step.star:
            pairs |= {(node, node) for node in self.nodes}
            for _ in self.nodes:
                pairs |= {(a, d) for a, b in pairs for c, d in pairs if b == c}
        return pairs

    def extension(self, shape):
        holding = {node for node in self.nodes if set(shape.atoms) <= self.labels[node]}
        for step, below, at_least in shape.branches:
            pairs, ends = self.relation(step), self.extension(below)
            holding = {node for node in holding if sum((node, end) in pairs for end in ends) >= at_least}
        return frozenset(holding)

    def fits(self, shape, examples):
        return separates(self.extension(shape), examples)

    def definable(self, most_counted=1):
        """Every set of nodes that some shape defines, with the fewest steps that it takes."""
        atoms = sorted(frozenset().union(*self.labels))
        cost = {
            self.extension(Shape(chosen)): 0
            for size in range(len(atoms) + 1)
            for chosen in combinations(atoms, size)
        }
        relations = [
            (self.relation(step), at_least)
            for step in self.steps
            for at_least in range(1, 1 + (1 if step.star else most_counted))
        ]
        while True:
            offers = [(x & y, cost[x] + cost[y]) for x, y in combinations(cost, 2)]
            offers += [
                (frozenset(a for a in self.nodes if sum((a, b) in pairs for b in x) >= n), cost[x] + 1)
                for x in cost
                for pairs, n in relations
            ]
            better = [(x, steps) for x, steps in offers if steps < cost.get(x, steps + 1)]
            if not better:
                return cost
            cost.update(sorted(better, key=lambda offer: -offer[1]))

    def fewest_steps(self, examples, most_counted=1):
        """The size of the smallest fitting, or None where nothing fits."""
        sizes = (steps for x, steps in self.definable(most_counted).items() if separates(x, examples))
        return min(sizes, default=None)


def separates(nodes, examples):
    return nodes.issuperset(examples.positives) and nodes.isdisjoint(examples.negatives)


@st.composite
def worlds(draw, most_nodes=6, languages=LANGUAGES):
    size = draw(st.integers(2, most_nodes))
    node = st.integers(0, size - 1)
    labels = draw(st.lists(st.frozensets(st.sampled_from([A, B])), min_size=size, max_size=size))
    edge = st.tuples(node, st.sampled_from("rrs"), node)
    edges = draw(st.lists(edge, min_size=size - 1, max_size=2 * size, unique=True))
    return World(tuple(labels), tuple(edges), draw(st.sampled_from(languages)))


@st.composite
def problems(draw, most_nodes=6, languages=LANGUAGES, fewest_negatives=1):
    """A world and examples in it."""
    world = draw(worlds(most_nodes, languages))
    nodes = draw(st.permutations(sorted(world.nodes)))
    positives = draw(st.integers(1, min(3, len(nodes) - 1)))
    negatives = draw(st.integers(fewest_negatives, 3))
    return world, Examples(tuple(nodes[:positives]), tuple(nodes[positives : positives + negatives]))


def shapes(steps):
    atoms = st.frozensets(st.sampled_from([A, B]))

    def extend(below):
        return st.builds(
            Shape, atoms, st.lists(st.builds(Branch, st.sampled_from(steps), below, st.just(1)), max_size=2)
        )

    return st.recursive(st.builds(Shape, atoms), extend, max_leaves=5)
