"""A shape as the shapes graph defines it, and the vocabulary of SHACL Core."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.paths import Path

if TYPE_CHECKING:
    from shapefit_core.rdf.graph.graph import Graph
    from shapefit_core.shacl.sparql.query import Query


def _terms(names: str) -> frozenset[Term]:
    return frozenset(SH[name] for name in names.split())


COUNTS = _terms("minCount maxCount minLength maxLength qualifiedMinCount qualifiedMaxCount")
QUALIFIED_COUNTS = _terms("qualifiedMinCount qualifiedMaxCount")
RANGES = _terms("minExclusive minInclusive maxExclusive maxInclusive")
PAIRS = _terms("equals disjoint lessThan lessThanOrEquals")
#: The parameters that compare the value nodes with other nodes, or with each other.
COMPARISONS = PAIRS | {SH.uniqueLang}
#: The parameters whose value is a shape, and those whose value is a list of shapes.
ONE_SHAPE = _terms("node property not someValue qualifiedValueShape")
MANY_SHAPES = _terms("and or xone")
#: The parameters that only modify another one.
MODIFIERS = _terms("flags ignoredProperties qualifiedValueShapesDisjoint")
CORE_PARAMETERS = COUNTS.union(
    RANGES,
    PAIRS,
    ONE_SHAPE,
    MANY_SHAPES,
    MODIFIERS,
    _terms("class datatype nodeKind pattern languageIn uniqueLang closed hasValue in"),
)
#: Constraints that are not evaluated: those of SHACL-JS, the Advanced Features and SHACL 1.2.
FOREIGN_PARAMETERS = _terms(
    "js expression memberShape minListLength maxListLength uniqueMembers singleLine subsetOf "
    "rootClass nodeByExpression reifierShape reificationRequired uniqueValuesFor values"
)
DASH = "http://datashapes.org/dash#"
#: These are evaluated only where the shapes hold DASH's own definitions.
DASH_PARAMETERS = frozenset(
    f"<{DASH}{name}>"
    for name in [
        "closedByTypes",
        "coExistsWith",
        "hasValueIn",
        "hasValueWithClass",
        "nonRecursive",
        "reifiableBy",
        "rootClass",
        "singleLine",
        "stem",
        "subSetOf",
        "symmetric",
        "uniqueValueForClass",
        "uriStart",
    ]
)
CONSTRAINT_PARAMETERS = CORE_PARAMETERS | FOREIGN_PARAMETERS | {SH.sparql}
CORE_TARGETS = _terms("targetNode targetClass targetSubjectsOf targetObjectsOf")
FOREIGN_TARGETS = _terms("target targetWhere")
TARGETS = CORE_TARGETS | FOREIGN_TARGETS
#: All that a shape may say with the `sh:` vocabulary.
SHAPE_PREDICATES = CONSTRAINT_PARAMETERS.union(
    CORE_TARGETS,
    FOREIGN_TARGETS,
    _terms(
        "path severity message deactivated name description order group defaultValue optional rule shape "
        "declare prefixes labelTemplate parameter validator nodeValidator propertyValidator select ask "
        "condition returnType resultAnnotation entailment shapesGraph codeIdentifier unit intent"
    ),
)


@dataclass(frozen=True, slots=True)
class Sparql:
    """A query as one shape uses it, by the triple `use`. That of a target has no component."""

    query: Query = field(hash=False)
    use: Triple
    component: Term | None
    messages: tuple[Term, ...]
    #: By variable, the values of its parameters.
    constants: tuple[tuple[str, Term], ...]
    #: Only for a query that reads them.
    shapes: Graph | None = field(compare=False)

    def reads(self, predicate: Term) -> bool:
        return self.query.predicates is None or predicate in self.query.predicates


@dataclass(frozen=True, slots=True)
class Constraint:
    """What the triple `shape parameter value` asks for.

    `arguments` is what goes with the value: the members of a list, the flags of a pattern, the
    predicates that a closed shape allows, or the qualified value shape and then its disjoint siblings.
    """

    shape: Term
    parameter: Term
    value: Term
    arguments: tuple[Term, ...] = ()
    sparql: Sparql | None = None
    #: Under `sh:closed sh:ByTypes`, what a node of each type may have besides.
    by_type: Mapping[Term, frozenset[Term]] | None = field(default=None, hash=False)

    @property
    def triple(self) -> Triple:
        return self.shape, self.parameter, self.value

    @property
    def component(self) -> Term:
        if self.sparql and self.sparql.component:
            return self.sparql.component
        name = self.parameter[len(SH.base_iri) + 1 : -1]
        return SH[f"{name[0].upper()}{name[1:]}ConstraintComponent"]


@dataclass(frozen=True, slots=True)
class Definition:
    """A deactivated shape is read as one that has no constraints and no targets."""

    shape: Term
    path: Path | None = None
    constraints: tuple[Constraint, ...] = ()
    #: Pairs such as `sh:targetClass` and a class.
    targets: tuple[tuple[Term, Term], ...] = ()
    severity: Term = SH.Violation
    messages: tuple[Term, ...] = ()
    #: Whether the graph states any constraint, even one that is deactivated or cannot be read.
    is_constrained: bool = False
    #: False if `constraints` leaves out one that is ill-formed or cannot be evaluated.
    is_complete: bool = True
    #: Whether it has a target that is ill-formed or cannot be evaluated.
    has_foreign_target: bool = False
    #: Its targets in SPARQL.
    selectors: tuple[Sparql, ...] = ()
    #: The values of `sh:rule`, none of which is run.
    rules: tuple[Term, ...] = ()

    @property
    def is_targeted(self) -> bool:
        return bool(self.targets or self.selectors or self.has_foreign_target)

    @property
    def queries(self) -> tuple[Sparql, ...]:
        return (*self.selectors, *(each.sparql for each in self.constraints if each.sparql))


class Mistake(NamedTuple):
    """IRIs in `message` are written in full, in angle brackets."""

    triple: Triple
    message: str
    #: The first two keep the shape from being evaluated.
    code: Literal["ill-formed", "not-evaluated", "ignored"] = "ill-formed"
    #: The shape that could not be read in full, if any. The triple may be one of its path.
    shape: Term = ""


class IllFormedError(Exception):
    def __init__(self, triple: Triple, message: str) -> None:
        super().__init__(triple, message)
        self.mistake = Mistake(triple, message)


class UnevaluableError(IllFormedError):
    """What `triple` says may be well-formed, but shapefit cannot evaluate it."""

    def __init__(self, triple: Triple, reason: str) -> None:
        super().__init__(triple, reason)
        self.mistake = not_evaluated(triple, reason)


def not_evaluated(triple: Triple, reason: str) -> Mistake:
    consequence = "selects nodes that are not checked" if triple[1] in TARGETS else "is not evaluated"
    return Mistake(triple, f"{triple[1]} {consequence}: {reason}", "not-evaluated")
