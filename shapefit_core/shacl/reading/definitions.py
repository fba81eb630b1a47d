"""A shape as the shapes graph defines it, and the vocabulary of SHACL Core."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.paths import Path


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
#: Constraints of SHACL-SPARQL, SHACL-JS, the Advanced Features and SHACL 1.2.
FOREIGN_PARAMETERS = _terms(
    "sparql js expression memberShape minListLength maxListLength uniqueMembers singleLine subsetOf "
    "rootClass nodeByExpression reifierShape reificationRequired uniqueValuesFor values"
)
CONSTRAINT_PARAMETERS = CORE_PARAMETERS | FOREIGN_PARAMETERS
CORE_TARGETS = _terms("targetNode targetClass targetSubjectsOf targetObjectsOf")
FOREIGN_TARGETS = _terms("target targetWhere")
#: All that a shape may say with the `sh:` vocabulary.
SHAPE_PREDICATES = CONSTRAINT_PARAMETERS.union(
    CORE_TARGETS,
    FOREIGN_TARGETS,
    _terms(
        "path severity message deactivated name description order group defaultValue optional rule "
        "declare prefixes labelTemplate parameter validator nodeValidator propertyValidator"
    ),
)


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

    @property
    def triple(self) -> Triple:
        return self.shape, self.parameter, self.value

    @property
    def component(self) -> Term:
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
    #: False if `constraints` leaves out one that is ill-formed or is not SHACL Core.
    is_complete: bool = True
    #: Whether `targets` leaves out one that is not SHACL Core.
    has_foreign_target: bool = False


class Mistake(NamedTuple):
    """IRIs in `message` are written in full, in angle brackets."""

    triple: Triple
    message: str
    #: The first two keep the shape from being evaluated.
    code: Literal["ill-formed", "not-evaluated", "ignored"] = "ill-formed"


class IllFormedError(Exception):
    def __init__(self, triple: Triple, message: str) -> None:
        super().__init__(triple, message)
        self.mistake = Mistake(triple, message)
