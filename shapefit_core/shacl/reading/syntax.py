"""The lists and paths of a shapes graph, and the rules for what each parameter may be."""

from collections.abc import Callable

from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, Triple, is_blank, is_iri, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import RDF, SH, XSD
from shapefit_core.shacl.reading.definitions import (
    COUNTS,
    ONE_SHAPE,
    PAIRS,
    RANGES,
    IllFormedError,
    UnevaluableError,
)
from shapefit_core.shacl.reading.paths import SEQUENCE, Path, PathPart
from shapefit_core.shacl.xsd import literals

#: Parts that are shared count each time, so a short text can describe a longer path than this.
MOST_PATH_PARTS = 10_000

#: The first characters of the terms that each kind admits. A bracket stands for a triple term.
NODE_KINDS = {
    SH.IRI: "<",
    SH.BlankNode: "_",
    SH.Literal: '"',
    SH.BlankNodeOrIRI: "_<",
    SH.BlankNodeOrLiteral: '_"',
    SH.IRIOrLiteral: '<"',
    SH.TripleTerm: "(",
}

_SHACL_AND_EXTENSIONS = ("<http://www.w3.org/ns/shacl", "<http://www.w3.org/ns/sparql#")
_PATH_OPERATORS = (SH.inversePath, SH.alternativePath, SH.zeroOrMorePath, SH.oneOrMorePath, SH.zeroOrOnePath)
_FLAGS = {SH.closed, SH.uniqueLang, SH.qualifiedValueShapesDisjoint, SH.deactivated}
_SINGLE_VALUED = COUNTS.union(
    RANGES,
    _FLAGS,
    {SH.path, SH.datatype, SH.nodeKind, SH.flags, SH.languageIn, SH["in"], SH.severity},
    {SH.ignoredProperties, SH.qualifiedValueShape},
)
_COMPUTABLE = PAIRS | {SH.deactivated}
_NEEDING_A_PATH = {SH.minCount, SH.maxCount, SH.lessThan, SH.lessThanOrEquals, SH.uniqueLang}


def _is_string(term: Term) -> bool:
    return literals.has_datatype(term, XSD.string)


def _is_count(term: Term) -> bool:
    return literals.is_integer(term) and not literal_parts(term).lexical.startswith("-")


_Rule = tuple[Callable[[Term], bool], str]
_VALUE_RULES: dict[Term, _Rule] = {
    **dict.fromkeys(COUNTS, (_is_count, "a whole number without quotes, such as 1")),
    **dict.fromkeys(RANGES, (is_literal, "a literal")),
    **dict.fromkeys(ONE_SHAPE, (lambda term: not is_literal(term), "a shape, not a literal")),
    **dict.fromkeys(_FLAGS, (lambda term: literals.has_datatype(term, XSD.boolean), "true or false")),
    **dict.fromkeys([SH.pattern, SH.flags], (_is_string, "a string")),
    **dict.fromkeys([*PAIRS, SH.severity, SH.targetSubjectsOf, SH.targetObjectsOf], (is_iri, "an IRI")),
    SH.targetClass: (lambda term: not is_literal(term), "a class"),
    SH["class"]: (is_iri, f"the IRI of a class; for a choice of classes use {SH['or']}"),
    SH.datatype: (is_iri, f"the IRI of a datatype; for a choice of datatypes use {SH['or']}"),
    SH.closed: (lambda term: term == SH.ByTypes or literals.has_datatype(term, XSD.boolean), "true or false"),
    SH.nodeKind: (NODE_KINDS.__contains__, f"one of {', '.join(NODE_KINDS)}"),
}
#: In SHACL 1.2 the value of these may be a list, of which one member must hold.
CHOICES = frozenset([SH["class"], SH.datatype, SH.nodeKind])
_MEMBER_RULES: dict[Term, _Rule] = {
    **dict.fromkeys([SH["class"], SH.datatype], (is_iri, "IRIs")),
    SH.nodeKind: (NODE_KINDS.__contains__, "kinds of node"),
    **dict.fromkeys([SH["and"], SH["or"], SH.xone], (lambda term: not is_literal(term), "shapes")),
    SH.languageIn: (_is_string, 'strings such as "en"'),
    SH.ignoredProperties: (is_iri, "IRIs"),
}


class Syntax:
    """Reads by terms, in the order of their names. Every method may raise `IllFormedError`."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        #: The nodes that were read as part of a list or a path.
        self.cells: set[Term] = set()

    def objects(self, subject: Term, predicate: Term) -> list[Term]:
        return sorted(map(self.graph.term, self.graph.objects(self.graph.table.numbers[subject], predicate)))

    def values(self, shape: Term, parameter: Term) -> list[Term]:
        """The values of a parameter, if they are as many and of the kind that SHACL asks for."""
        values = self.objects(shape, parameter)
        if len(values) > 1 and parameter in _SINGLE_VALUED:
            message = f"a shape can have only one {parameter}, and this one has {len(values)}; keep one"
            raise IllFormedError((shape, parameter, values[-1]), message)
        if values and parameter in _NEEDING_A_PATH and not self.objects(shape, SH.path):
            message = f"{parameter} needs a shape with an {SH.path}; move it into an {SH.property}"
            raise IllFormedError((shape, parameter, values[0]), message)
        if parameter in _VALUE_RULES:
            is_allowed, allowed = _VALUE_RULES[parameter]
            for value in values:
                if parameter in CHOICES and self.is_list(value):
                    continue
                if parameter in _COMPUTABLE and self.is_computed(value):
                    reason = "its value is a path or an expression of SHACL 1.2"
                    raise UnevaluableError((shape, parameter, value), reason)
                if not is_allowed(value):
                    raise IllFormedError((shape, parameter, value), f"{parameter} must be {allowed}")
        return values

    def is_true(self, shape: Term, flag: Term) -> bool:
        # SHACL names the term `true`, so "1"^^xsd:boolean switches nothing on.
        return any(value.startswith('"true"') for value in self.values(shape, flag))

    def says(self, subject: Term, flag: Term) -> bool:
        """The same, of what is no shape and need not be well-formed."""
        return any(value.startswith('"true"') for value in self.objects(subject, flag))

    def is_list(self, term: Term) -> bool:
        return is_blank(term) and bool(self.objects(term, RDF.first))

    def is_computed(self, term: Term) -> bool:
        """Whether `term` is a path or a node expression, and so stands for other nodes."""
        predicates = self.graph.outgoing(self.graph.table.numbers[term]) if is_blank(term) else ()
        return any(each == RDF.first or each.startswith(_SHACL_AND_EXTENSIONS) for each in predicates)

    def members(self, triple: Triple) -> tuple[Term, ...]:
        """The members of the list that is the object of `triple`."""
        _, parameter, cell = triple
        members: dict[Term, Term] = {}
        while cell != RDF.nil:
            self.cells.add(cell)
            if cell in members:
                raise IllFormedError(triple, f"the list of {parameter} is cyclic; end it with {RDF.nil}")
            first, rest = self.objects(cell, RDF.first), self.objects(cell, RDF.rest)
            if len(first) != 1 or len(rest) != 1:
                raise IllFormedError(triple, f"{parameter} must be a well-formed list, written ( … )")
            members[cell], cell = first[0], rest[0]
        if parameter in _MEMBER_RULES:
            is_allowed, allowed = _MEMBER_RULES[parameter]
            if not all(map(is_allowed, members.values())):
                raise IllFormedError(triple, f"the members of {parameter} must be {allowed}")
        return tuple(members.values())

    def path(self, shape: Term) -> Path | None:
        roots = self.values(shape, SH.path)
        if not roots:
            return None
        triple = shape, SH.path, roots[0]
        parts: list[PathPart] = []
        enclosing: dict[Term, None] = {}
        stack = [(roots[0], 0)]
        while stack:
            term, depth = stack.pop()
            while len(enclosing) > depth:
                enclosing.popitem()
            if term in enclosing:
                raise IllFormedError(triple, f"this path contains itself; repeat with {SH.zeroOrMorePath}")
            if len(parts) == MOST_PATH_PARTS:
                raise IllFormedError(triple, f"this path has over {MOST_PATH_PARTS:,} parts, the limit")
            enclosing[term] = None
            operator, operands = self._path_part(triple, term)
            parts.append(PathPart(operator, len(operands)))
            stack += [(operand, depth + 1) for operand in reversed(operands)]
        return tuple(parts)

    def _path_part(self, triple: Triple, term: Term) -> tuple[Term, tuple[Term, ...]]:
        if is_iri(term) and term != RDF.nil:
            return term, ()
        self.cells.add(term)
        operators = [(name, operand) for name in _PATH_OPERATORS for operand in self.objects(term, name)]
        if self.objects(term, RDF.first):
            operator, operands = SEQUENCE, self.members((triple[0], SH.path, term))
        elif len(operators) != 1 or not is_blank(term):
            names = ", ".join(_PATH_OPERATORS)
            raise IllFormedError(triple, f"a path must be an IRI, a list of paths, or have one of {names}")
        elif operators[0][0] == SH.alternativePath:
            operator, operands = SH.alternativePath, self.members((term, *operators[0]))
        else:
            return operators[0][0], (operators[0][1],)
        if len(operands) < 2:
            raise IllFormedError(triple, "a list of paths needs two or more; write a single one without ( )")
        return operator, operands
