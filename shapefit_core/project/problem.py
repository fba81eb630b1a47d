"""A problem as the user states it: a shape to learn, its examples, and what the shape may mention."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from shapefit_core.rdf.terms import Term
from shapefit_core.shacl.recursion.semantics import SEMANTICS as SEMANTICS
from shapefit_core.shacl.recursion.semantics import Semantics as Semantics

Language = Literal["EL", "ELI", "EL*", "ELI*", "SHACL"]
Goal = Literal["smallest", "specific", "recursive", "closest", "alternatives", "likeliest", "profile"]
Allowance = Literal["values", "datatypes", "counts"]

LANGUAGES: tuple[Language, ...] = get_args(Language)
GOALS: tuple[Goal, ...] = get_args(Goal)
#: These learn constraints, and so need the language `"SHACL"`.
CONSTRAINT_GOALS: tuple[Goal, ...] = ("likeliest", "profile")
ALLOWANCES: tuple[Allowance, ...] = get_args(Allowance)

DEFAULT_LANGUAGE: Language = "ELI*"
DEFAULT_SEMANTICS: Semantics = "well-founded"
DEFAULT_TIMEOUT = 30.0
#: The share of a class's instances that may break a constraint which is inferred for it.
DEFAULT_TOLERANCE = 0.02


@dataclass(frozen=True)
class Problem:
    """Examples are sorted. `only` is None where there is no `fit:only`."""

    shape: Term
    positives: tuple[Term, ...]
    negatives: tuple[Term, ...] = ()
    language: Language = DEFAULT_LANGUAGE
    semantics: Semantics = DEFAULT_SEMANTICS
    only: frozenset[Term] | None = None
    ignored: frozenset[Term] = frozenset()
    allowed: frozenset[Allowance] = frozenset()
    #: Whether an annotation or an option gives the language, which is otherwise a default.
    is_language_given: bool = False

    @property
    def tree_language(self) -> Language:
        """The language of the steps that a tree may take. `"SHACL"` has them all."""
        return "ELI*" if self.language == "SHACL" else self.language


class Marked(NamedTuple):
    """Some of a problem's examples."""

    positives: tuple[Term, ...] = ()
    negatives: tuple[Term, ...] = ()
