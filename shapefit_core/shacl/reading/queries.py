"""The parts of a shape that are written in SPARQL: constraints, custom components and targets."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from shapefit_core.common.components import reachable
from shapefit_core.common.memo import cached_property
from shapefit_core.rdf.terms import Term, Triple, is_iri, is_literal, literal_parts, split_iri
from shapefit_core.rdf.vocabulary import OWL, RDF, RDFS, SH, XSD
from shapefit_core.shacl.reading.definitions import Constraint, Sparql, UnevaluableError
from shapefit_core.shacl.reading.paths import SEQUENCE, Path, fold
from shapefit_core.shacl.reading.syntax import Syntax

_USUAL_PREFIXES = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD, "sh": SH}
#: A namespace is written into the query, where it must not be able to end its IRI.
_IRI_TEXT = re.compile(r'[^<>"{}|^`\\\x00-\x20]*')
_AFTER_A_PATH = {SH.zeroOrMorePath: "*", SH.oneOrMorePath: "+", SH.zeroOrOnePath: "?"}


class Parameters(NamedTuple):
    """Those of a custom component, or of a kind of target."""

    mandatory: frozenset[Term]
    optional: frozenset[Term]


class Queries:
    """Every method may raise `UnevaluableError`."""

    def __init__(self, syntax: Syntax, prefixes: Mapping[str, str]) -> None:
        self._prefixes_of_files = prefixes
        self._syntax, self._objects = syntax, syntax.objects

    def parameters(self, owner: Term) -> Parameters:
        declared = self._objects(owner, SH.parameter)
        paths = [
            (path, self._syntax.says(each, SH.optional))
            for each in declared
            for path in self._objects(each, SH.path)
        ]
        return Parameters(
            *(frozenset(p for p, is_optional in paths if is_optional == wanted) for wanted in (False, True))
        )

    def constraints(self, triple: Triple, path: Path | None) -> Iterator[Constraint]:
        """For a value of `sh:sparql`."""
        shape, _, node = triple
        messages = self._messages(node, shape)
        yield Constraint(
            *triple, sparql=self._read(triple, node, path, {}, SH.SPARQLConstraintComponent, messages)
        )

    def uses_of(
        self, component: Term, parameters: Parameters, shape: Term, path: Path | None
    ) -> Iterator[Constraint]:
        """One constraint for each choice among the shape's values of the parameters."""
        first = min(parameters.mandatory)
        validators = (
            validator
            for kind in (SH.propertyValidator if path else SH.nodeValidator, SH.validator)
            for validator in self._objects(component, kind)
            if self._objects(validator, SH.select) or self._objects(validator, SH.ask)
        )
        validator = next(validators, None)
        for values in self._choices(shape, parameters):
            triple = shape, first, values[first]
            if validator is None:
                kind = "property" if path else "node"
                raise UnevaluableError(triple, f"{component} has no SPARQL validator for a {kind} shape")
            messages = self._messages(shape, validator, component)
            yield Constraint(*triple, sparql=self._read(triple, validator, path, values, component, messages))

    def targets(self, triple: Triple) -> Iterator[Sparql]:
        """For a value of `sh:target`, which has a query, or is of a kind that has one."""
        node = triple[2]
        owner = next((o for o in (node, *self._objects(node, RDF.type)) if self._objects(o, SH.select)), None)
        choices = list(self._choices(node, self.parameters(owner))) if owner else []
        if owner is None or not choices:
            raise UnevaluableError(triple, "it has no SPARQL query, or lacks a parameter")
        for values in choices:
            yield self._read(triple, owner, None, values, None, ())

    def _choices(self, node: Term, parameters: Parameters) -> Iterator[dict[Term, Term]]:
        names = sorted(
            parameters.mandatory | {each for each in parameters.optional if self._objects(node, each)}
        )
        for values in product(*(self._objects(node, name) for name in names)):
            yield dict(zip(names, values, strict=True))

    def _read(
        self,
        use: Triple,
        owner: Term,
        path: Path | None,
        values: Mapping[Term, Term],
        component: Term | None,
        messages: tuple[Term, ...],
    ) -> Sparql:
        """`owner` states the query. One without a `component` is a target."""
        from shapefit_core.shacl.sparql.query import CURRENT_SHAPE, SHAPES_GRAPH, THIS, VALUE, read_query
        from shapefit_core.shacl.sparql.rewriting import SHAPES
        from shapefit_core.shacl.sparql.tokens import QueryError

        is_ask = use[1] != SH.sparql and bool(component) and not self._objects(owner, SH.select)
        predicate = SH.ask if is_ask else SH.select
        texts = self._objects(owner, predicate)
        if len(texts) != 1 or not is_literal(texts[0]):
            raise UnevaluableError(use, f"it needs one string as its {predicate}")
        constants = {f"?{split_iri(name)[1]}": value for name, value in values.items()}
        constants |= {SHAPES_GRAPH: SHAPES, CURRENT_SHAPE: use[0]}
        inputs = (THIS, VALUE) if is_ask else (THIS,) if component else ()
        text, form = literal_parts(texts[0]).lexical, "ASK" if is_ask else "SELECT"
        try:
            query = read_query(
                text, form, self._prefixes(owner), inputs, constants, fold(path, _path_text) if path else None
            )
        except QueryError as error:
            raise UnevaluableError(use, f"its query cannot be run: {error}") from error
        if component is None and not query.selects_this:
            raise UnevaluableError(use, "its query does not select ?this")
        shapes = self._syntax.graph if SHAPES_GRAPH in query.texts else None
        return Sparql(query, use, component, messages, tuple(sorted(constants.items())), shapes)

    def _messages(self, *owners: Term) -> tuple[Term, ...]:
        """Those of the first that has any."""
        stated = (tuple(filter(is_literal, self._objects(owner, SH.message))) for owner in owners)
        return next(filter(None, stated), ())

    def _prefixes(self, owner: Term) -> dict[str, str]:
        named = reachable(self._objects(owner, SH.prefixes), lambda each: self._objects(each, OWL.imports))
        self._syntax.cells.update(named)
        return self._prefixes_at_large | self._declared(sorted(named))

    @cached_property
    def _prefixes_at_large(self) -> dict[str, str]:
        """Published queries count on these, and other validators let them."""
        graph = self._syntax.graph
        usual = {name: namespace.base_iri for name, namespace in _USUAL_PREFIXES.items()}
        return (
            usual
            | self._declared(sorted(map(graph.term, graph.subjects_of(SH.declare))))
            | dict(self._prefixes_of_files)
        )

    def _declared(self, owners: Sequence[Term]) -> dict[str, str]:
        """A prefix that is given two meanings has none."""
        meanings: dict[str, set[str]] = {}
        for each in (declaration for owner in owners for declaration in self._objects(owner, SH.declare)):
            for name, namespace in product(self._objects(each, SH.prefix), self._objects(each, SH.namespace)):
                text = namespace[1:-1] if is_iri(namespace) else literal_parts(namespace).lexical
                if _IRI_TEXT.fullmatch(text):
                    meanings.setdefault(literal_parts(name).lexical, set()).add(text)
        return {name: min(texts) for name, texts in meanings.items() if len(texts) == 1}


def _path_text(term: Term, operands: list[str]) -> str:
    if not operands:
        return term
    if term in (SEQUENCE, SH.alternativePath):
        return f"({('/' if term == SEQUENCE else '|').join(operands)})"
    return f"(^{operands[0]})" if term == SH.inversePath else f"({operands[0]}{_AFTER_A_PATH[term]})"
