"""Find the shapes of a graph and read their definitions. What cannot be read becomes a mistake."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches

from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, Triple, is_iri, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading import definitions as vocabulary
from shapefit_core.shacl.reading.definitions import Constraint, Definition, IllFormedError, Mistake
from shapefit_core.shacl.reading.syntax import Syntax
from shapefit_core.shacl.xsd.patterns import BadPatternError, compile_pattern

_STATING_A_CONSTRAINT = vocabulary.CORE_PARAMETERS - vocabulary.MODIFIERS - {SH.qualifiedValueShape}
_MARKING_A_SHAPE = vocabulary.CONSTRAINT_PARAMETERS | vocabulary.CORE_TARGETS | vocabulary.FOREIGN_TARGETS


class Reader:
    def __init__(self, graph: Graph) -> None:
        self.syntax = Syntax(graph)
        self.mistakes: list[Mistake] = []
        self._errors = 0
        self._graph = graph
        self._classes = Classes(graph)
        #: The classes whose instances were looked for.
        self.shape_classes: set[Term] = set()
        self._declared = self._instances(SH.NodeShape) | self._instances(SH.PropertyShape)
        #: The custom constraint components, each with its mandatory parameters.
        self.custom = dict(self._custom_components())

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
        return definitions

    def _definition(self, shape: Term) -> Definition:
        predicates = sorted(self._graph.outgoing(self._graph.table.numbers[shape]))
        foreign = list(self._foreign_constraints(shape, predicates))
        is_constrained = bool(foreign) or not vocabulary.CORE_PARAMETERS.isdisjoint(predicates)
        errors_before = self._errors
        constraints: list[Constraint] = []
        targets: tuple[tuple[Term, Term], ...] = ()
        path, severity = None, SH.Violation
        with self._noting_mistake():
            path = self.syntax.path(shape)
            if self.syntax.is_true(shape, SH.deactivated):
                return Definition(shape, path, is_constrained=is_constrained)
            severity = next(iter(self.syntax.values(shape, SH.severity)), severity)
            for parameter in filter(_STATING_A_CONSTRAINT.__contains__, predicates):
                with self._noting_mistake():
                    constraints += self._constraints(shape, parameter)
        with self._noting_mistake():
            targets = tuple(self._targets(shape, predicates))
        self.mistakes += [*foreign, *self._ignored_triples(shape, predicates)]
        return Definition(
            shape,
            path,
            tuple(constraints),
            targets,
            severity,
            tuple(filter(is_literal, self.syntax.objects(shape, SH.message))),
            is_constrained,
            is_complete=self._errors == errors_before and not foreign,
            has_foreign_target=not vocabulary.FOREIGN_TARGETS.isdisjoint(predicates),
        )

    def _targets(self, shape: Term, predicates: list[Term]) -> Iterator[tuple[Term, Term]]:
        for kind in filter(vocabulary.CORE_TARGETS.__contains__, predicates):
            yield from ((kind, value) for value in self.syntax.values(shape, kind))
        if shape in self._declared and self._classes.is_declared_class(self._graph.table.numbers[shape]):
            yield SH.targetClass, shape

    def _constraints(self, shape: Term, parameter: Term) -> Iterator[Constraint]:
        if parameter in (SH.closed, SH.uniqueLang) and not self.syntax.is_true(shape, parameter):
            return
        for value in self.syntax.values(shape, parameter):
            constraint = Constraint(shape, parameter, value, self._arguments((shape, parameter, value)))
            if parameter in vocabulary.QUALIFIED_COUNTS and not constraint.arguments:
                message = f"{parameter} has no effect without an {SH.qualifiedValueShape}"
                self.mistakes.append(Mistake(constraint.triple, message, "ignored"))
            elif parameter == SH.property and not self.syntax.objects(value, SH.path):
                self._refuse_pathless(constraint.triple)
            else:
                yield constraint

    def _arguments(self, triple: Triple) -> tuple[Term, ...]:
        shape, parameter, _ = triple
        if parameter in vocabulary.MANY_SHAPES or parameter in (SH["in"], SH.languageIn):
            return self.syntax.members(triple)
        if parameter in vocabulary.QUALIFIED_COUNTS:
            return self._qualified_shapes(shape)
        if parameter == SH.pattern:
            return (self._flags(triple),)
        return self._allowed_predicates(shape) if parameter == SH.closed else ()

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

    def _allowed_predicates(self, shape: Term) -> tuple[Term, ...]:
        syntax = self.syntax
        allowed = {
            path for below in syntax.objects(shape, SH.property) for path in syntax.objects(below, SH.path)
        }
        for ignored in syntax.values(shape, SH.ignoredProperties):
            allowed.update(syntax.members((shape, SH.ignoredProperties, ignored)))
        return tuple(sorted(filter(is_iri, allowed)))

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

    def _foreign_constraints(self, shape: Term, predicates: list[Term]) -> Iterator[Mistake]:
        used = {predicate: predicate for predicate in vocabulary.FOREIGN_PARAMETERS.intersection(predicates)}
        used |= {min(needed): name for name, needed in self.custom.items() if needed.issubset(predicates)}
        for predicate, name in used.items():
            for value in self.syntax.objects(shape, predicate):
                if predicate != SH.sparql or not any(
                    flag.startswith('"true"') for flag in self.syntax.objects(value, SH.deactivated)
                ):
                    message = f"{name} is not SHACL Core, so it is not evaluated"
                    yield Mistake((shape, predicate, value), message, "not-evaluated")

    def _ignored_triples(self, shape: Term, predicates: list[Term]) -> Iterator[Mistake]:
        for predicate in predicates:
            if predicate in vocabulary.FOREIGN_TARGETS:
                message = f"{predicate} is not SHACL Core, so the nodes that it selects are not checked"
            elif predicate in SH and predicate not in vocabulary.SHAPE_PREDICATES:
                message = f"{predicate} means nothing on a shape and is ignored{_suggestion(predicate)}"
            else:
                continue
            yield Mistake((shape, predicate, self.syntax.objects(shape, predicate)[0]), message, "ignored")

    def entailments(self) -> tuple[Triple, ...]:
        graphs = sorted(map(self._graph.term, self._graph.subjects_of(SH.entailment)))
        return tuple(
            (graph, SH.entailment, regime)
            for graph in graphs
            for regime in self.syntax.objects(graph, SH.entailment)
        )

    def _custom_components(self) -> Iterator[tuple[Term, frozenset[Term]]]:
        objects = self.syntax.objects
        for component in sorted(self._instances(SH.ConstraintComponent)):
            mandatory = frozenset(
                path
                for parameter in objects(component, SH.parameter)
                if not any(flag.startswith('"true"') for flag in objects(parameter, SH.optional))
                for path in objects(parameter, SH.path)
            )
            if component not in SH and mandatory:
                yield component, mandatory

    def _instances(self, class_: Term) -> set[Term]:
        node = self._graph.node(class_)
        if node is None:
            return set()
        self.shape_classes.update(map(self._graph.term, self._classes.subclasses(node)))
        return set(map(self._graph.term, self._classes.instances(node)))

    @contextmanager
    def _noting_mistake(self) -> Iterator[None]:
        try:
            yield
        except IllFormedError as error:
            self.mistakes.append(error.mistake)
            self._errors += 1


def shapes_in(constraint: Constraint) -> tuple[Term, ...]:
    """The shapes that a constraint refers to."""
    if constraint.parameter in vocabulary.ONE_SHAPE:
        return (constraint.value,)
    qualified = constraint.parameter in vocabulary.QUALIFIED_COUNTS
    return constraint.arguments if qualified or constraint.parameter in vocabulary.MANY_SHAPES else ()


def _suggestion(predicate: Term) -> str:
    start = len(SH.base_iri) + 1
    known = {term[start:-1].lower(): term for term in sorted(vocabulary.SHAPE_PREDICATES)}
    nearest = get_close_matches(predicate[start:-1].lower(), known, n=1, cutoff=0.8)
    return f"; did you mean {known[nearest[0]]}?" if nearest else ""
