"""Find the shapes of a graph and read their definitions. What cannot be read becomes a mistake."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import product

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, Triple, is_blank, is_iri, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import RDF, SH
from shapefit_core.shacl.reading import definitions as vocabulary
from shapefit_core.shacl.reading import ignored
from shapefit_core.shacl.reading.closure import allowed_by_type, allowed_everywhere
from shapefit_core.shacl.reading.definitions import (
    Constraint,
    Definition,
    IllFormedError,
    Mistake,
    Sparql,
    UnevaluableError,
)
from shapefit_core.shacl.reading.namespaces import is_meant_as_shacl
from shapefit_core.shacl.reading.queries import Queries
from shapefit_core.shacl.reading.syntax import CHOICES, Syntax
from shapefit_core.shacl.xsd.patterns import BadPatternError, compile_pattern

_STATING_A_CONSTRAINT = vocabulary.CORE_PARAMETERS - vocabulary.MODIFIERS - {SH.qualifiedValueShape}
_UNKNOWN_CONSTRAINTS = vocabulary.FOREIGN_PARAMETERS | vocabulary.DASH_PARAMETERS
_MARKING_A_SHAPE = vocabulary.CONSTRAINT_PARAMETERS | vocabulary.TARGETS | {SH.rule}
_SHAPE_CLASSES = (SH.ShapeClass, f"<{vocabulary.DASH}ShapeClass>")


class Reader:
    def __init__(self, graph: Graph, prefixes: Mapping[str, str]) -> None:
        self.prefixes = prefixes
        self.syntax = Syntax(graph)
        self.mistakes: list[Mistake] = []
        self._errors = 0
        self._graph = graph
        self._classes = Classes(graph)
        self._queries = Queries(self.syntax, prefixes)
        #: The classes whose instances were looked for.
        self.shape_classes: set[Term] = set()
        self._own_targets = self._instances(*_SHAPE_CLASSES)
        self._declared = self._instances(SH.NodeShape, SH.PropertyShape) | self._own_targets
        components = sorted(each for each in self._instances(SH.ConstraintComponent) if each not in SH)
        #: The custom constraint components.
        self.custom = {each: its for each in components if (its := self._queries.parameters(each)).mandatory}

    def definitions(self, known: Mapping[Term, Definition]) -> dict[Term, Definition]:
        """Those that are `known` are not read again."""
        graph = self._graph
        marking = _MARKING_A_SHAPE.intersection(graph.predicates)
        subjects = {graph.term(node) for predicate in marking for node in graph.subjects_of(predicate)}
        unread = list(self._declared | subjects)
        definitions: dict[Term, Definition] = {}
        while unread:
            shape = unread.pop()
            if shape not in definitions:
                definitions[shape] = known.get(shape) or self._definition(shape)
                unread += [used for c in definitions[shape].constraints for used in shapes_in(c)]
        self.mistakes += ignored.on_validators(self.syntax, self.custom)
        return definitions | dict(self._with_volunteers(definitions))

    def _with_volunteers(self, definitions: Mapping[Term, Definition]) -> Iterator[tuple[Term, Definition]]:
        """The shapes that nodes name with `sh:shape`. A shape that says so means `sh:node`."""
        graph = self._graph
        for number in graph.objects_of(SH.shape):
            shape, nodes = graph.term(number), []
            for node in sorted(map(graph.term, graph.subjects(SH.shape, number))):
                if node in definitions:
                    message = f"{SH.shape} means nothing on a shape and is ignored; did you mean {SH.node}?"
                    self.mistakes.append(Mistake((node, SH.shape, shape), message, "ignored"))
                elif shape not in definitions:
                    message = f"this {SH.shape} names no shape that is defined here, and is ignored"
                    self.mistakes.append(Mistake((node, SH.shape, shape), message, "ignored"))
                else:
                    nodes.append((SH.targetNode, node))
            if nodes and not self.syntax.says(shape, SH.deactivated):
                yield shape, replace(definitions[shape], targets=(*definitions[shape].targets, *nodes))

    def _definition(self, shape: Term) -> Definition:
        predicates = sorted(self._graph.outgoing(self._graph.table.numbers[shape]))
        components = {name: its for name, its in self.custom.items() if its.mandatory.issubset(predicates)}
        unknown = _UNKNOWN_CONSTRAINTS.intersection(predicates).difference(
            *(its.mandatory for its in components.values())
        )
        is_constrained = bool(components or unknown) or not vocabulary.CONSTRAINT_PARAMETERS.isdisjoint(
            predicates
        )
        errors_before = self._errors
        constraints: list[Constraint] = []
        path, severity = None, SH.Violation
        with self._noting_mistake(shape):
            path = self.syntax.path(shape)
            if self.syntax.is_true(shape, SH.deactivated):
                return Definition(shape, path, is_constrained=is_constrained)
            severity = next(iter(self.syntax.values(shape, SH.severity)), severity)
            for read in (
                *(self._constraints(shape, each) for each in predicates if each in _STATING_A_CONSTRAINT),
                *(
                    self._queries.constraints((shape, SH.sparql, each), path)
                    for each in self._active(shape, SH.sparql)
                ),
                *(self._queries.uses_of(name, its, shape, path) for name, its in components.items()),
                *(self._unknown_constraints(shape, each) for each in sorted(unknown)),
            ):
                with self._noting_mistake(shape):
                    constraints += filter(self._is_in_force, read)
        self.mistakes += ignored.on_shape(self.syntax, shape)
        definition = Definition(
            shape,
            path,
            tuple(constraints),
            severity=severity,
            messages=tuple(filter(is_literal, self.syntax.objects(shape, SH.message))),
            is_constrained=is_constrained,
            is_complete=self._errors == errors_before,
            rules=tuple(self._active(shape, SH.rule)),
        )
        return self._with_targets(definition, predicates)

    def _with_targets(self, definition: Definition, predicates: list[Term]) -> Definition:
        shape, errors_before = definition.shape, self._errors
        targets: list[tuple[Term, Term]] = []
        selectors: list[Sparql] = []
        for kind in filter(vocabulary.TARGETS.__contains__, predicates):
            with self._noting_mistake(shape):
                for value in self.syntax.values(shape, kind):
                    is_expression = kind == SH.targetNode and self.syntax.is_computed(value)
                    if kind in vocabulary.CORE_TARGETS and not is_expression:
                        targets.append((kind, value))
                    elif kind == SH.targetWhere:
                        raise UnevaluableError((shape, kind, value), "it is of SHACL 1.2")
                    else:
                        selectors += self._queries.targets((shape, kind, value))
        is_class = shape in self._declared and self._classes.is_declared_class(
            self._graph.table.numbers[shape]
        )
        if is_class or shape in self._own_targets:
            targets.append((SH.targetClass, shape))
        has_foreign_target = self._errors != errors_before
        if not (targets or selectors or has_foreign_target):
            return definition
        return replace(
            definition,
            targets=tuple(targets),
            selectors=tuple(selectors),
            has_foreign_target=has_foreign_target,
        )

    def _active(self, shape: Term, parameter: Term) -> list[Term]:
        return [
            each
            for each in self.syntax.objects(shape, parameter)
            if not self.syntax.says(each, SH.deactivated)
        ]

    def _is_in_force(self, constraint: Constraint) -> bool:
        """SHACL 1.2 lets an annotation of the triple switch one constraint off."""
        graph = self._graph
        node = (
            graph.node(f"<<( {' '.join(constraint.triple)} )>>") if RDF.reifies in graph.predicates else None
        )
        reifiers = [] if node is None else sorted(map(graph.term, graph.subjects(RDF.reifies, node)))
        for reifier, predicate in product(reifiers, (SH.severity, SH.message)):
            message = f"{predicate} on a single constraint is of SHACL 1.2, and is ignored"
            self.mistakes += [Mistake(constraint.triple, message, "ignored")] * bool(
                self.syntax.objects(reifier, predicate)
            )
        return not any(self.syntax.says(reifier, SH.deactivated) for reifier in reifiers)

    def _constraints(self, shape: Term, parameter: Term) -> Iterator[Constraint]:
        for value in self.syntax.values(shape, parameter):
            if parameter in (SH.closed, SH.uniqueLang) and not value.startswith(('"true"', SH.ByTypes)):
                continue
            by_type = self._allowed_by_type if value == SH.ByTypes and parameter == SH.closed else None
            constraint = Constraint(
                shape, parameter, value, self._arguments((shape, parameter, value)), by_type=by_type
            )
            if parameter in vocabulary.QUALIFIED_COUNTS and not constraint.arguments:
                message = f"{parameter} has no effect without an {SH.qualifiedValueShape}"
                self.mistakes.append(Mistake(constraint.triple, message, "ignored"))
            elif parameter == SH.property and not self.syntax.objects(value, SH.path):
                self._refuse_pathless(constraint.triple)
            else:
                yield constraint

    @cached_property
    def _allowed_by_type(self) -> Mapping[Term, frozenset[Term]]:
        return allowed_by_type(self.syntax)

    def _arguments(self, triple: Triple) -> tuple[Term, ...]:
        shape, parameter, value = triple
        if parameter in vocabulary.MANY_SHAPES or parameter in (SH["in"], SH.languageIn):
            return self.syntax.members(triple)
        if parameter in CHOICES and is_blank(value):
            return self.syntax.members(triple)
        if parameter in vocabulary.QUALIFIED_COUNTS:
            return self._qualified_shapes(shape)
        if parameter == SH.pattern:
            return (self._flags(triple),)
        return allowed_everywhere(self.syntax, shape, value) if parameter == SH.closed else ()

    def _refuse_pathless(self, triple: Triple) -> None:
        """Published shapes name property shapes that they never define. Those ask for nothing."""
        shape = triple[2]
        name = shape if is_iri(shape) else "this property shape"
        if any(predicate in SH for predicate in self._graph.outgoing(self._graph.table.numbers[shape])):
            raise IllFormedError(triple, f"{name} has no {SH.path}; give it one, or use {SH.node} instead")
        self.mistakes.append(Mistake(triple, f"{name} is not defined anywhere, and is ignored", "ignored"))

    def _flags(self, triple: Triple) -> Term:
        flags = next(iter(self.syntax.values(triple[0], SH.flags)), '""')
        try:
            compile_pattern(literal_parts(triple[2]).lexical, literal_parts(flags).lexical)
        except BadPatternError as error:
            raise IllFormedError(triple, f"this is not a valid regular expression: {error}") from error
        return flags

    def _qualified_shapes(self, shape: Term) -> tuple[Term, ...]:
        """The qualified value shape, if there is one, and then the siblings that it must be disjoint from."""
        graph, syntax = self._graph, self.syntax
        own = syntax.values(shape, SH.qualifiedValueShape)
        if not own or not syntax.is_true(shape, SH.qualifiedValueShapesDisjoint):
            return tuple(own)
        siblings = {
            sibling
            for parent in graph.subjects(SH.property, graph.table.numbers[shape])
            for other in syntax.objects(graph.term(parent), SH.property)
            for sibling in syntax.objects(other, SH.qualifiedValueShape)
        }
        return (*own, *sorted(siblings.difference(own)))

    def _unknown_constraints(self, shape: Term, parameter: Term) -> Iterator[Constraint]:
        for value in self.syntax.objects(shape, parameter):
            if not (value.startswith('"false"^^') and parameter != SH.expression):
                reason = (
                    "it is not SHACL Core or SPARQL" if parameter in SH else "the shapes do not define it"
                )
                raise UnevaluableError((shape, parameter, value), reason)
        yield from ()

    def misnamed(self) -> frozenset[Term]:
        graph = self._graph
        predicates = filter(is_meant_as_shacl, graph.predicates)
        subjects = {graph.term(node) for predicate in predicates for node in graph.subjects_of(predicate)}
        return frozenset(filter(is_iri, subjects)) or frozenset(subjects)

    def global_rules(self) -> tuple[Triple, ...]:
        """The triples that declare a rule which no shape has. In SHACL 1.2 it applies to the whole graph."""
        graph = self._graph
        return tuple(
            (graph.term(rule), RDF.type, kind)
            for kind in (SH.SPARQLRule, SH.TripleRule)
            for rule in sorted(graph.subjects(RDF.type, graph.table.number(kind)), key=graph.term)
            if not graph.subjects(SH.rule, rule) and not self.syntax.says(graph.term(rule), SH.deactivated)
        )

    def entailments(self) -> tuple[Triple, ...]:
        graphs = sorted(map(self._graph.term, self._graph.subjects_of(SH.entailment)))
        return tuple(
            (graph, SH.entailment, regime)
            for graph in graphs
            for regime in self.syntax.objects(graph, SH.entailment)
        )

    def _instances(self, *classes: Term) -> set[Term]:
        nodes = [node for node in map(self._graph.node, classes) if node is not None]
        self.shape_classes.update(
            classes, *(map(self._graph.term, self._classes.subclasses(node)) for node in nodes)
        )
        return {self._graph.term(instance) for node in nodes for instance in self._classes.instances(node)}

    @contextmanager
    def _noting_mistake(self, shape: Term) -> Iterator[None]:
        try:
            yield
        except IllFormedError as error:
            self.mistakes.append(error.mistake._replace(shape=shape))
            self._errors += 1


def shapes_in(constraint: Constraint) -> tuple[Term, ...]:
    """The shapes that a constraint refers to."""
    if constraint.parameter in vocabulary.ONE_SHAPE:
        return (constraint.value,)
    qualified = constraint.parameter in vocabulary.QUALIFIED_COUNTS
    return constraint.arguments if qualified or constraint.parameter in vocabulary.MANY_SHAPES else ()
