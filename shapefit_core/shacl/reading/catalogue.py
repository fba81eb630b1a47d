"""The shapes of a graph, and how they depend on each other."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from shapefit_core.common.components import components, reachable
from shapefit_core.common.memo import Memo
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, Triple, is_iri
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH
from shapefit_core.shacl.reading.definitions import Definition, Mistake
from shapefit_core.shacl.reading.expressions import Body, compile_shape, references
from shapefit_core.shacl.reading.reader import Reader, shapes_in


def read_catalogue(graph: Graph) -> Catalogue:
    return _read(Reader(graph), {}, frozenset())


def _read(reader: Reader, known: Mapping[Term, Definition], watched: frozenset[Term]) -> Catalogue:
    definitions = reader.definitions(known)
    watched = watched.union(reader.syntax.cells, reader.shape_classes, *reader.custom.values())
    return Catalogue(
        definitions, tuple(sorted(set(reader.mistakes))), watched, reader.custom, reader.entailments()
    )


@dataclass(frozen=True, eq=False)
class Catalogue:
    definitions: Mapping[Term, Definition]
    mistakes: tuple[Mistake, ...] = ()
    #: What the reading depended on outside `sh:`: list cells, subclasses of shapes, custom parameters.
    watched: frozenset[Term] = field(default=frozenset(), repr=False)
    #: The custom constraint components, each with its mandatory parameters.
    custom: Mapping[Term, frozenset[Term]] = field(default_factory=dict, repr=False)
    #: The triples that ask for an entailment regime.
    entailments: tuple[Triple, ...] = ()

    def __contains__(self, shape: Term) -> bool:
        return shape in self.definitions

    @cached_property
    def named(self) -> tuple[Term, ...]:
        """The node shapes that have an IRI."""
        return tuple(sorted(name for name, d in self.definitions.items() if is_iri(name) and not d.path))

    @cached_property
    def foreignly_targeted(self) -> frozenset[Term]:
        """The shapes with a target that is not SHACL Core, and with constraints that could fail there."""
        return frozenset(s for s, d in self.definitions.items() if d.has_foreign_target and d.is_constrained)

    @cached_property
    def bodies(self) -> Mapping[Term, Body]:
        """A term that is no shape has no constraints."""
        definitions = self.definitions
        return Memo(lambda shape: compile_shape(definitions.get(shape) or Definition(shape)))

    def has_constraints(self, shape: Term) -> bool:
        return shape in self.definitions and self.definitions[shape].is_constrained

    def is_evaluable(self, shape: Term) -> bool:
        return shape not in self._unevaluable

    def is_recursive(self, shape: Term) -> bool:
        """Whether `shape` is on a cycle of references or depends on one."""
        return shape in self.recursive

    def referring_to(self, shapes: Iterable[Term]) -> set[Term]:
        """`shapes`, and all that depend on one of them."""
        return reachable(shapes, lambda shape: self.users.get(shape, ()))

    def used_by(self, shapes: Iterable[Term]) -> set[Term]:
        """`shapes`, and all that one of them depends on."""
        return reachable(shapes, lambda shape: self._uses.get(shape, ()))

    def is_outdated_by(self, changed: Iterable[Triple]) -> bool:
        """Whether adding or removing these triples can change the catalogue."""
        return any(
            predicate in SH
            or object_ in SH
            or not self.watched.isdisjoint((subject, predicate, object_))
            or (predicate == RDF.type and subject in self)
            or (predicate == RDFS.subClassOf and bool(self.definitions))
            for subject, predicate, object_ in changed
        )

    def updated(self, graph: Graph, changed: Collection[Triple]) -> Catalogue:
        """That of `graph`, which differs from this one's by `changed`. Few shapes are read again."""
        reader, subjects = Reader(graph), {triple[0] for triple in changed}
        if reader.custom != self.custom or any(triple[1] == RDFS.subClassOf for triple in changed):
            return _read(reader, {}, frozenset())

        def readers_of(term: Term) -> Iterable[Term]:
            is_read = term in subjects or term in self.watched
            edges = graph.incoming(graph.table.number(term)) if is_read else {}
            return (graph.term(start) for starts in edges.values() for start in starts)

        # A disjoint shape depends on its siblings, and a mistake is noted only by reading.
        stale = reachable(subjects, readers_of).union(
            map(graph.term, graph.subjects_of(SH.qualifiedValueShapesDisjoint)),
            (mistake.triple[0] for mistake in self.mistakes),
        )
        known = {shape: d for shape, d in self.definitions.items() if d.is_complete and shape not in stale}
        return _read(reader, known, self.watched)

    def giving_up(self, runaway: Iterable[Triple]) -> Catalogue:
        """This catalogue, with the `sh:pattern` constraints of `runaway` no longer evaluated."""
        definitions, mistakes = dict(self.definitions), list(self.mistakes)
        for triple in runaway:
            definition = definitions[triple[0]]
            kept = tuple(constraint for constraint in definition.constraints if constraint.triple != triple)
            definitions[triple[0]] = replace(definition, constraints=kept, is_complete=False)
            message = "this pattern runs too long, so it is not evaluated; avoid nested repeats such as (a+)+"
            mistakes.append(Mistake(triple, message, "not-evaluated"))
        return replace(self, definitions=definitions, mistakes=tuple(sorted(mistakes)))

    def tolerating(self, severities: frozenset[Term]) -> Catalogue:
        """Without the constraints whose results have these severities.

        Below `sh:node` and the like, any result fails the shape that refers to it. Those stay.
        """
        if not severities:
            return self
        constraints = (c for each in self.definitions.values() for c in each.constraints)
        referred = self.used_by(s for c in constraints if c.parameter != SH.property for s in shapes_in(c))
        lenient = {
            shape: replace(each, constraints=tuple(c for c in each.constraints if c.parameter == SH.property))
            for shape, each in self.definitions.items()
            if each.severity in severities and shape not in referred
        }
        return replace(self, definitions={**self.definitions, **lenient})

    @cached_property
    def users(self) -> Mapping[Term, list[Term]]:
        """The shapes that refer directly to each shape."""
        users: dict[Term, list[Term]] = {}
        for shape in sorted(self._uses):
            for used in self._uses[shape]:
                users.setdefault(used, []).append(shape)
        return users

    @cached_property
    def cycles(self) -> Mapping[Term, frozenset[Term]]:
        """For each shape that depends on itself, the shapes that share a cycle with it."""
        return {shape: cycle for cycle in _cycles(self._uses, self._uses.__getitem__) for shape in cycle}

    @cached_property
    def recursive(self) -> set[Term]:
        return self.referring_to(self.cycles)

    @cached_property
    def variables(self) -> frozenset[Term]:
        """The shapes on cycles to which an assignment gives a value. The others are read in place.

        These are the named ones, and the anonymous ones that cannot be read in place because they
        lie on a cycle that has no named shape.
        """
        anonymous = {shape for shape in self.cycles if not is_iri(shape)}
        nameless_cycles = _cycles(anonymous, lambda shape: anonymous.intersection(self._uses[shape]))
        return frozenset(self.cycles.keys() - anonymous).union(*nameless_cycles)

    @cached_property
    def self_denying(self) -> tuple[Term, ...]:
        """The evaluable variables that depend on their own negation. Only they can rule out an assignment."""

        def signed_uses(signed: tuple[Term, bool]) -> Iterable[tuple[Term, bool]]:
            shape, positive = signed
            uses = references(self.bodies[shape].expression, positive)
            return (use for use in uses if use[0] in self.cycles[shape])

        roots = [(shape, True) for shape in self.variables if self.is_evaluable(shape)]
        groups = map(set, components(roots, signed_uses))
        denying = {shape for group in groups for shape, sign in group if (shape, not sign) in group}
        return tuple(sorted(denying & self.variables))

    @cached_property
    def negating_recursion(self) -> set[Term]:
        """The shapes that depend on the negation of a recursive one. The others are monotone in them."""
        uses = ((shape, references(self.bodies[shape].expression)) for shape in self.recursive)
        return self.referring_to(
            shape for shape, used in uses if any(not sign and other in self.recursive for other, sign in used)
        )

    @cached_property
    def _uses(self) -> Mapping[Term, frozenset[Term]]:
        return {
            shape: frozenset(used for constraint in definition.constraints for used in shapes_in(constraint))
            for shape, definition in self.definitions.items()
        }

    @cached_property
    def _unevaluable(self) -> set[Term]:
        return self.referring_to(shape for shape, d in self.definitions.items() if not d.is_complete)


def _cycles(shapes: Iterable[Term], uses: Callable[[Term], Iterable[Term]]) -> list[frozenset[Term]]:
    return [
        frozenset(group) for group in components(shapes, uses) if len(group) > 1 or group[0] in uses(group[0])
    ]
