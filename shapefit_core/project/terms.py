"""The `fit:` vocabulary, with what each term means."""

from shapefit_core.project.problem import ALLOWANCES, LANGUAGES, SEMANTICS
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import FIT

TERMS: dict[Term, str] = {
    FIT.positive: "A node at which the shape must hold.",
    FIT.negative: "A node at which the shape must not hold.",
    FIT.language: 'What the shape may say: "SHACL" has everyday constraints, I backward steps, * repeats.',
    FIT.only: "The only classes, predicates and shapes that the shape may mention.",
    FIT.ignore: "A class, predicate or shape that the shape must not mention.",
    FIT.allow: "Lets the shape mention values, datatypes or counts as well.",
    FIT.helperOf: "This shape was written as a part of that problem's shape, and is replaced with it.",
    FIT.data: "More files of the graph: a path or a glob, relative to this file.",
    FIT.semantics: "How recursive shapes are read in this file.",
}

#: The strings that a term takes, where it takes one of a few.
CHOICES: dict[Term, tuple[str, ...]] = {
    FIT.language: LANGUAGES,
    FIT.allow: ALLOWANCES,
    FIT.semantics: SEMANTICS,
}


def is_in_our_urn(term: Term) -> bool:
    """Also where the rest of the namespace is misspelled."""
    return term[:13].lower() == "<urn:shapefit"
