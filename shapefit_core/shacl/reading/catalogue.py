"""The shapes of a graph, and how they depend on each other."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from shapefit_core.common.components import components, reachable
from shapefit_core.common.memo import Memo, cached_property
from shapefit_core.common.words import counted
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, Triple, is_iri
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH
from shapefit_core.shacl.reading.definitions import (
    DASH_PARAMETERS,
    TARGETS,
    Definition,
    Mistake,
    Sparql,
    not_evaluated,
)
from shapefit_core.shacl.reading.expressions import Body, compile_shape, references
from shapefit_core.shacl.reading.namespaces import is_meant_as_shacl
from shapefit_core.shacl.reading.queries import Parameters
from shapefit_core.shacl.reading.reader import Reader, shapes_in


def read_catalogue(graph: Graph, prefixes: Mapping[str, str] | None = None) -> Catalogue:
    """`prefixes` serve queries that do not declare theirs."""
    return _read(Reader(graph, prefixes or {}), {}, frozenset())


def _read(reader: Reader, known: Mapping[Term, Definition], watched: frozenset[Term]) -> Catalogue:
    definitions = reader.definitions(known)
    parameters = (some for both in reader.custom.values() for some in both)
    watched = watched.union(reader.syntax.cells, reader.shape_classes, *parameters)
    global_rules = reader.global_rules()
    mistakes = tuple(sorted({*reader.mistakes, *_rules_not_run(definitions.values(), global_rules)}))
    return Catalogue(
        definitions,
        mistakes,
        watched,
        reader.custom,
        reader.entailments(),
        reader.misnamed(),
        reader.prefixes,
        frozenset(rule for rule, _, _ in global_rules),
    )


def _rules_not_run(definitions: Iterable[Definition], global_rules: Iterable[Triple]) -> Iterator[Mistake]:
    """One for all, since an ontology may have thousands."""
    rules = [(each.shape, SH.rule, rule) for each in definitions if each.is_targeted for rule in each.rules]
    if rules := [*sorted(rules), *global_rules]:
        others = f", nor {counted(len(rules) - 1, 'other')}" * (len(rules) > 1)
        message = f"this {SH.rule} is not run{others}, so the triples that rules would add are not checked"
        yield Mistake(rules[0], message, "not-evaluated")


@dataclass(frozen=True, eq=False)
class Catalogue:
    definitions: Mapping[Term, Definition]
    mistakes: tuple[Mistake, ...] = ()
    #: What the reading depended on outside `sh:`: list cells, subclasses of shapes, custom parameters.
    watched: frozenset[Term] = field(default=frozenset(), repr=False)
    #: The custom constraint components.
    custom: Mapping[Term, Parameters] = field(default_factory=dict, repr=False)
    #: The triples that ask for an entailment regime.
    entailments: tuple[Triple, ...] = ()
    #: What would be shapes, had their author got SHACL's namespace right.
    misnamed: frozenset[Term] = frozenset()
    prefixes: Mapping[str, str] = field(default_factory=dict, repr=False)
    #: The rules that belong to no shape, none of which is run.
    global_rules: frozenset[Term] = frozenset()

    def __contains__(self, shape: Term) -> bool:
        return shape in self.definitions

    @cached_property
    def named(self) -> tuple[Term, ...]:
        """The node shapes that have an IRI."""
        return tuple(sorted(name for name, d in self.definitions.items() if is_iri(name) and not d.path))

    @cached_property
    def unchecked(self) -> frozenset[Term]:
        """The shapes whose rules might fire, or whose constraints might fail unseen."""
        return (self.misnamed | self.global_rules).union(
            shape
            for shape, each in self.definitions.items()
            if (each.has_foreign_target and each.is_constrained) or (each.rules and each.is_targeted)
        )

    @cached_property
    def mentioned(self) -> Mapping[Term, Term]:
        """The IRIs that targets, paths and constraints name, each with the first shape that does."""
        found: dict[Term, Term] = {}
        for shape, each in sorted(self.definitions.items(), reverse=True):
            values = (
                term for constraint in each.constraints for term in (constraint.value, *constraint.arguments)
            )
            terms = [*(value for _, value in each.targets), *(part.term for part in each.path or ()), *values]
            found |= dict.fromkeys(filter(is_iri, terms), shape)
        return found

    @cached_property
    def querying(self) -> set[Term]:
        """The shapes that depend on a constraint in SPARQL."""
        definitions = self.definitions.values()
        return self.referring_to(d.shape for d in definitions if any(c.sparql for c in d.constraints))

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
            or predicate in DASH_PARAMETERS
            or is_meant_as_shacl(predicate)
            or (predicate == RDF.reifies and SH.base_iri in object_)
            or any(each.reads(predicate) for each in self._reading_shapes)
            or not self.watched.isdisjoint((subject, predicate, object_))
            or (predicate == RDF.type and subject in self)
            or (predicate == RDFS.subClassOf and bool(self.definitions))
            for subject, predicate, object_ in changed
        )

    def updated(self, graph: Graph, changed: Collection[Triple]) -> Catalogue:
        """That of `graph`, which differs from this one's by `changed`. Few shapes are read again."""
        reader, subjects = Reader(graph, self.prefixes), {triple[0] for triple in changed}
        if (
            reader.custom != self.custom
            or any(triple[1] == RDFS.subClassOf for triple in changed)
            or RDF.reifies in {*graph.predicates, *(triple[1] for triple in changed)}
        ):
            return _read(reader, {}, frozenset())

        def readers_of(term: Term) -> Iterable[Term]:
            is_read = term in subjects or term in self.watched
            edges = graph.incoming(graph.table.number(term)) if is_read else {}
            return (graph.term(start) for starts in edges.values() for start in starts)

        # Some shapes depend on triples that they do not lead to, and a mistake is noted only by reading.
        stale = reachable(subjects, readers_of).union(
            map(graph.term, graph.subjects_of(SH.qualifiedValueShapesDisjoint)),
            map(graph.term, graph.objects_of(SH.shape)),
            (object_ for _, predicate, object_ in changed if predicate == SH.shape),
            (
                d.shape
                for d in self.definitions.values()
                if d.queries or any(c.by_type for c in d.constraints)
            ),
            (mistake.shape or mistake.triple[0] for mistake in self.mistakes),
        )
        known = {shape: d for shape, d in self.definitions.items() if d.is_complete and shape not in stale}
        return _read(reader, known, self.watched)

    def giving_up(self, runaway: Mapping[Triple, str]) -> Catalogue:
        """This catalogue without the patterns and queries of `runaway`, which has the reason for each."""
        definitions, mistakes = dict(self.definitions), list(self.mistakes)
        for triple, reason in runaway.items():
            old = definitions[triple[0]]
            if triple[1] in TARGETS:
                selectors = tuple(each for each in old.selectors if each.use != triple)
                definitions[old.shape] = replace(old, selectors=selectors, has_foreign_target=True)
            else:
                constraints = tuple(each for each in old.constraints if each.triple != triple)
                definitions[old.shape] = replace(old, constraints=constraints, is_complete=False)
            mistakes.append(not_evaluated(triple, reason))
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
    def _reading_shapes(self) -> list[Sparql]:
        return [
            each for definition in self.definitions.values() for each in definition.queries if each.shapes
        ]

    @cached_property
    def _unevaluable(self) -> set[Term]:
        return self.referring_to(shape for shape, d in self.definitions.items() if not d.is_complete)


def _cycles(shapes: Iterable[Term], uses: Callable[[Term], Iterable[Term]]) -> list[frozenset[Term]]:
    return [
        frozenset(group) for group in components(shapes, uses) if len(group) > 1 or group[0] in uses(group[0])
    ]
