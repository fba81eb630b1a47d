"""The kinds of test, one to a file. To add one, write its file and list it here."""

from shapefit_core.constraints.kinds.bound import Bound
from shapefit_core.constraints.kinds.choice import Choice
from shapefit_core.constraints.kinds.closed import Closed
from shapefit_core.constraints.kinds.comparison import Comparison
from shapefit_core.constraints.kinds.conforms import Conforms
from shapefit_core.constraints.kinds.count import MaxCount, MinCount
from shapefit_core.constraints.kinds.datatype import Datatype
from shapefit_core.constraints.kinds.either import Either
from shapefit_core.constraints.kinds.has_value import HasValue
from shapefit_core.constraints.kinds.instance import Instance, NoInstance
from shapefit_core.constraints.kinds.languages import LanguageIn, UniqueLanguage
from shapefit_core.constraints.kinds.length import Length
from shapefit_core.constraints.kinds.member import Member
from shapefit_core.constraints.kinds.node_kind import NodeKind
from shapefit_core.constraints.kinds.pattern import Pattern
from shapefit_core.constraints.kinds.qualified import QualifiedCount
from shapefit_core.constraints.test import Test

#: In the order in which they are written, which also breaks ties.
KINDS: tuple[type[Test], ...] = (
    MinCount,
    MaxCount,
    Instance,
    Datatype,
    Choice,
    Member,
    NodeKind,
    Conforms,
    HasValue,
    QualifiedCount,
    Pattern,
    Bound,
    Length,
    LanguageIn,
    UniqueLanguage,
    Comparison,
    NoInstance,
    Either,
    Closed,
)
