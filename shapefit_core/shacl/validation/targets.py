"""The focus nodes of shapes, and those of them that a change to the graph can affect."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from shapefit_core.common.budget import Budget
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, Triple, is_iri
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.definitions import PAIRS, Definition, Sparql
from shapefit_core.shacl.reading.paths import END, START, Position

#: Stands for every predicate, which is what a closed shape reads.
_ANY = ""


def all_focus_nodes(definition: Definition, graph: Graph, classes: Classes, budget: Budget) -> set[int]:
    """A query that cannot be run selects nothing. It is for validation to say so."""
    return focus_nodes(definition, graph, classes) | selected_nodes(definition, graph, budget, {})


def focus_nodes(definition: Definition, graph: Graph, classes: Classes) -> set[int]:
    """Those of its targets in SHACL Core."""
    nodes: set[int] = set()
    for kind, value in definition.targets:
        if kind == SH.targetNode:
            nodes.add(graph.table.numbers[value])
        elif kind == SH.targetClass:
            nodes |= classes.instances(graph.table.numbers[value])
        else:
            nodes |= graph.subjects_of(value) if kind == SH.targetSubjectsOf else graph.objects_of(value)
    return nodes


def selected_nodes(
    definition: Definition, graph: Graph, budget: Budget, runaway: dict[Triple, str]
) -> set[int]:
    """Those of its targets in SPARQL. A query that is given up is noted in `runaway`."""
    nodes: set[int] = set()
    for selector in definition.selectors if definition.is_constrained else ():
        from shapefit_core.shacl.evaluation.queries import selected
        from shapefit_core.shacl.sparql.tokens import QueryError

        try:
            nodes |= selected(selector, graph, budget)
        except QueryError as error:
            runaway[selector.use] = f"its query cannot be run: {error}"
    return nodes


def focus_nodes_among(nodes: set[int], definition: Definition, graph: Graph, classes: Classes) -> set[int]:
    found: set[int] = set()
    for kind, value in definition.targets:
        if kind == SH.targetNode:
            found |= nodes & {graph.table.numbers[value]}
        elif kind == SH.targetClass:
            found.update(node for node in nodes if graph.table.numbers[value] in classes.of(node))
        else:
            edges = graph.outgoing if kind == SH.targetSubjectsOf else graph.incoming
            found.update(node for node in nodes if value in edges(node))
    return found


def class_query(class_: Term, aliases: Mapping[Term, Term]) -> str:
    """A target for data with other predicates than the two that `sh:targetClass` follows."""
    type_, subclass = (aliases.get(each, each) for each in (RDF.type, RDFS.subClassOf))
    return f"SELECT ?this WHERE {{ ?this {type_}/{subclass}* {class_} }}"


def with_class_targets(catalogue: Catalogue, aliases: Mapping[Term, Term]) -> Catalogue:
    """With `sh:targetClass` for each `class_query`, which means the same in a graph with `aliases`."""

    def class_of(selector: Sparql) -> Term | None:
        texts = [RDF.type if each.text == "a" else each.text for each in selector.query.tokens]
        texts = [text for text in texts if text != "."]
        class_ = "".join(texts[-2:-1])
        is_one = is_iri(class_) and "".join(texts) == class_query(class_, aliases).replace(" ", "")
        return class_ if is_one else None

    definitions = dict(catalogue.definitions)
    for shape, old in catalogue.definitions.items():
        if classes := list(filter(None, map(class_of, old.selectors))):
            targets = tuple(dict.fromkeys([*old.targets, *((SH.targetClass, each) for each in classes)]))
            selectors = tuple(each for each in old.selectors if not class_of(each))
            definitions[shape] = replace(old, targets=targets, selectors=selectors)
    return replace(catalogue, definitions=definitions)


class Dependents:
    """Walks the shapes backwards from a changed triple. Changes to the class hierarchy are beyond it."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        targeted = [definition for definition in catalogue.definitions.values() if definition.is_targeted]
        self._needed = catalogue.used_by(definition.shape for definition in targeted)
        self._queries = [each for shape in self._needed for each in catalogue.definitions[shape].queries]
        #: For each predicate: who reads it, in which state of its path, and whether from the object's end.
        self._readers: dict[Term, list[tuple[Term, int, bool]]] = {}
        for shape in self._needed:
            for predicate, state, inverse in self._reads(catalogue.definitions[shape]):
                self._readers.setdefault(predicate, []).append((shape, state, inverse))

    def of(self, changed: Iterable[Triple], graph: Graph, budget: Budget) -> dict[Term, set[int]]:
        """Where the value or the results of each shape may differ in `graph`, which is after the change.

        The old graph is not needed: a walk in it is still there up to its first changed triple.
        """
        number = graph.table.number
        stack = [
            (shape, (state, number(object_ if inverse else subject)))
            for subject, predicate, object_ in changed
            for shape, state, inverse in (*self._readers.get(predicate, ()), *self._readers.get(_ANY, ()))
        ]
        seen: set[tuple[Term, Position]] = set()
        affected: dict[Term, set[int]] = {}
        while stack:
            budget.spend(2)
            shape, position = entry = stack.pop()
            if entry in seen:
                continue
            seen.add(entry)
            path, (state, node) = self._catalogue.bodies[shape].path, position
            if path and state != START:
                stack += [(shape, earlier) for earlier in path.before(graph, position)]
            else:
                affected.setdefault(shape, set()).add(node)
                stack += [(u, (END, node)) for u in self._catalogue.users.get(shape, ()) if u in self._needed]
        return affected

    def wholly(self, changed: Iterable[Triple]) -> set[Term]:
        """The shapes that depend on a query which the change can affect. It may do so at any node."""
        predicates = {predicate for _, predicate, _ in changed}
        affected = (each.use[0] for each in self._queries if any(map(each.reads, predicates)))
        return self._catalogue.referring_to(affected)

    def _reads(self, definition: Definition) -> Iterator[tuple[Term, int, bool]]:
        for kind, value in definition.targets:
            if kind != SH.targetNode:
                yield RDF.type if kind == SH.targetClass else value, START, kind == SH.targetObjectsOf
        for constraint in definition.constraints:
            if constraint.parameter in (SH["class"], SH.closed):
                yield _ANY if constraint.parameter == SH.closed else RDF.type, END, False
            elif constraint.parameter in PAIRS:
                yield constraint.value, START, False
        if path := self._catalogue.bodies[definition.shape].path:
            yield from ((move.predicate, move.start, move.inverse) for move in path.moves if move.predicate)
