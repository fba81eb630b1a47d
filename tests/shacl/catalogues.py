"""Random catalogues on small graphs, and the three semantics written out from their definitions.

A constraint is a tuple such as `("not", inner)`. A path is a predicate or a tuple such as `("star", p)`.
"""

from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import count, product
from unittest.mock import patch

from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import TermTable, literal
from shapefit_core.rdf.vocabulary import RDF, SH, XSD
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.reading.catalogue import read_catalogue

NAMES = ("<S>", "<T>")
PATH_OPERATORS = {
    "inverse": SH.inversePath,
    "star": SH.zeroOrMorePath,
    "plus": SH.oneOrMorePath,
    "maybe": SH.zeroOrOnePath,
}


@contextmanager
def columns_for_any_nodes():
    with (
        patch("shapefit_core.shacl.evaluation.evaluator.MANY_NODES", 0),
        patch("shapefit_core.shacl.evaluation.walks.MANY_NODES", 0),
        patch("shapefit_core.rdf.graph.graph.MANY_NODES", 0),
    ):
        yield


def term(node):
    return f"<n{node}>"


@dataclass(frozen=True)
class Setting:
    size: int
    members: frozenset  # the instances of <A>
    edges: tuple
    constraints: tuple  # one for each of NAMES

    @property
    def nodes(self):
        return range(self.size)

    def data_triples(self):
        return [
            *((term(node), "<self>", term(node)) for node in self.nodes),
            *((term(start), predicate, term(end)) for start, predicate, end in self.edges),
            *((term(node), RDF.type, "<A>") for node in self.members),
        ]

    @cached_property
    def graph(self):
        """Node `i` has the number `i`, and <A> is the next node."""
        table = TermTable()
        for name in [*map(term, self.nodes), "<A>"]:
            table.number(name)
        return Graph.of(self.data_triples(), table)

    def catalogue(self, extra=()):
        writer = Writer()
        for name, constraint in zip(NAMES, self.constraints, strict=True):
            writer.triples += [(name, RDF.type, SH.NodeShape), (name, SH.node, writer.shape(constraint))]
        return read_catalogue(Graph.of([*writer.triples, *extra], self.graph.table))

    def subject(self, semantics):
        return Assignments(self.catalogue(), self.graph, semantics, Budget())

    def values(self, path, nodes, inverse=False):
        if isinstance(path, str):
            pairs = [(b, a) if inverse else (a, b) for a, p, b in self.edges if p == path]
            return {end for start, end in pairs if start in nodes}
        kind, first, *rest = path
        if kind == "inverse":
            return self.values(first, nodes, not inverse)
        if kind == "then":
            early, late = (rest[0], first) if inverse else (first, rest[0])
            return self.values(late, self.values(early, nodes, inverse), inverse)
        if kind == "either":
            return self.values(first, nodes, inverse) | self.values(rest[0], nodes, inverse)
        reached = self.values(first, nodes, inverse)
        while kind != "maybe" and not (more := self.values(first, reached, inverse)) <= reached:
            reached |= more
        return reached if kind == "plus" else reached | nodes

    def holds(self, constraint, node, x, y):
        """Names are read from `x` where they are positive and from `y` where they are negative."""
        kind, *operands = constraint
        if kind in ("class", "name"):
            return node in self.members if kind == "class" else (operands[0], node) in x
        if kind == "not":
            return not self.holds(operands[0], node, y, x)
        if kind in ("and", "or"):
            return (all if kind == "and" else any)(self.holds(member, node, x, y) for member in operands)
        if kind == "xone":
            return any(
                self.holds(
                    ("and", member, *(("not", o) for j, o in enumerate(operands) if j != i)), node, x, y
                )
                for i, member in enumerate(operands)
            )
        path, inner, *rest = operands
        values = self.values(path, {node})
        if kind == "every":
            return all(self.holds(inner, value, x, y) for value in values)
        if kind == "most":
            return sum(self.holds(inner, value, y, x) for value in values) <= rest[0]
        counted = ("and", inner, ("not", rest[1])) if kind == "disjoint" else inner
        return sum(self.holds(counted, value, x, y) for value in values) >= rest[0]

    @cached_property
    def atoms(self):
        """<A> is a node too, if it has an instance."""
        return list(product(NAMES, range(self.size + bool(self.members))))

    def step(self, x, y):
        constraints = dict(zip(NAMES, self.constraints, strict=True))
        return frozenset(
            (name, node) for name, node in self.atoms if self.holds(constraints[name], node, x, y)
        )

    def least(self, y):
        return fixpoint(lambda x: self.step(x, y), frozenset())

    def bounds(self, semantics):
        if semantics == "supported":
            start = frozenset(), frozenset(self.atoms)
            return fixpoint(lambda pair: (self.step(*pair), self.step(*pair[::-1])), start)
        lower = fixpoint(lambda x: self.least(self.least(x)), frozenset())
        return lower, self.least(lower)

    def assignments(self, semantics):
        if semantics == "well-founded":
            return [self.bounds(semantics)[0]]
        candidates = (
            frozenset(atom for atom, is_in in zip(self.atoms, choice, strict=True) if is_in)
            for choice in product([False, True], repeat=len(self.atoms))
        )
        supported = [x for x in candidates if self.step(x, x) == x]
        return supported if semantics == "supported" else [x for x in supported if self.least(x) == x]


def fixpoint(function, value):
    while (following := function(value)) != value:
        value = following
    return value


class Writer:
    def __init__(self, prefix="_:b"):
        self._prefix = prefix
        self.triples = []
        self._numbers = count()

    def node(self, *pairs):
        blank = f"{self._prefix}{next(self._numbers)}"
        self.triples += [(blank, predicate, value) for predicate, value in pairs]
        return blank

    def list(self, members):
        return self.node((RDF.first, members[0]), (RDF.rest, self.list(members[1:]))) if members else RDF.nil

    def path(self, path):
        if isinstance(path, str):
            return path
        kind, *operands = path
        if kind in PATH_OPERATORS:
            return self.node((PATH_OPERATORS[kind], self.path(operands[0])))
        members = self.list([self.path(operand) for operand in operands])
        return members if kind == "then" else self.node((SH.alternativePath, members))

    def shape(self, constraint):
        kind, *operands = constraint
        if kind in ("class", "name"):
            return self.node((SH["class"], "<A>") if kind == "class" else (SH.node, operands[0]))
        if kind == "not":
            return self.node((SH["not"], self.shape(operands[0])))
        if kind in ("and", "or", "xone"):
            return self.node((SH[kind], self.list([self.shape(member) for member in operands])))
        path, inner, *rest = operands
        pairs = [
            (SH.path, self.path(path)),
            (SH.node if kind == "every" else SH.qualifiedValueShape, self.shape(inner)),
        ]
        if kind != "every":
            limit = SH.qualifiedMaxCount if kind == "most" else SH.qualifiedMinCount
            pairs.append((limit, literal(str(rest[0]), XSD.integer)))
        if kind != "disjoint":
            return self.node((SH.property, self.node(*pairs)))
        own = self.node(*pairs, (SH.qualifiedValueShapesDisjoint, literal("true", XSD.boolean)))
        sibling = self.node((SH.path, "<r>"), (SH.qualifiedValueShape, self.shape(rest[1])))
        return self.node((SH.property, own), (SH.property, sibling))


def tagged(kinds, *operands):
    return st.tuples(st.sampled_from(kinds.split()), *operands)


predicates = st.sampled_from(["<r>", "<r>", "<s>"])
paths = predicates | st.recursive(
    predicates,
    lambda inner: tagged("inverse star plus maybe", inner) | tagged("then either", inner, inner),
    max_leaves=3,
)
names = tagged("name", st.sampled_from(NAMES))
constraints = st.recursive(
    st.one_of(names, tagged("not", names), st.just(("class",))),
    lambda inner: st.one_of(
        tagged("not", inner),
        tagged("and or xone", inner, inner),
        tagged("xone", inner, inner, inner),
        tagged("every", paths, inner),
        tagged("least most", paths, inner, st.sampled_from([1, 1, 0, 2])),
        tagged("disjoint", paths, inner, st.integers(1, 2), inner),
    ),
    max_leaves=4,
)


@st.composite
def exclusive_constraints(draw):
    """S and T exclude each other where some condition holds, which gives many assignments."""
    rivals = [("not", ("name", name)) for name in reversed(NAMES)]
    return tuple(draw(st.just(rival) | tagged("and or", st.just(rival), constraints)) for rival in rivals)


@st.composite
def settings(draw, most_nodes=3):
    size = draw(st.integers(2, most_nodes))
    node = st.integers(0, size - 1)
    edges = draw(st.lists(st.tuples(node, predicates, node), min_size=1, max_size=2 * size, unique=True))
    pair = draw(st.tuples(constraints, constraints) | exclusive_constraints())
    return Setting(size, draw(st.frozensets(node)), tuple(edges), pair)
