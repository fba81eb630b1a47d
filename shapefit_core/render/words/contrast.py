"""Why nothing fits, for an author who can see that the two nodes differ."""

from shapefit_core.common.words import counted, listed
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, is_blank
from shapefit_core.rdf.vocabulary import RDF
from shapefit_core.solving.answer import Answer
from shapefit_core.solving.contrast import Contrast, Difference

_MOST_DIFFERENCES = 3
_LONGEST_VALUE = 40


def contrast_text(answer: Answer, contrast: Contrast, prefixes: Prefixes) -> str:
    """Sentences that follow the verdict."""
    positive, negative = map(prefixes.shorten, contrast[:2])
    # That other values differ goes without saying, unless there is nothing else to say.
    differences = [each for each in contrast.differences if each.weight > 1] or contrast.differences
    shown = [_difference(each, prefixes) for each in differences[:_MOST_DIFFERENCES]]
    if hidden := len(differences) - len(shown):
        shown.append(f"and differs in {counted(hidden, 'more property', 'more properties')}")
    if answer.clash and len(answer.clash.positives) > 1:
        positive += " (the nearest positive)"
    if not shown:
        return f"{negative} has the same properties and values as {positive}."
    unlike = f"Unlike {positive}, {negative} {'; '.join(shown)}."
    return unlike if answer.language == "SHACL" else f"{unlike} {_blind_spot(answer, contrast)}".rstrip()


def _blind_spot(answer: Answer, contrast: Contrast) -> str:
    """Empty where `fit:allow` lets the language see a difference of this kind."""
    language, problem = answer.language, answer.problem
    _, at_positive, at_negative = weightiest = contrast.differences[0]
    if weightiest.predicate in problem.ignored or weightiest.predicate not in (problem.only or weightiest):
        return f"{'fit:ignore' if weightiest.predicate in problem.ignored else 'fit:only'} hides that."
    if not at_positive:
        return f"{language} says only what must exist, so it cannot rule out a property or a value."
    if not at_negative or (answer.clash and len(answer.clash.positives) > 1):
        return f"{language} can ask only for what all positives have."
    if weightiest.predicate == RDF.type:
        return f"{language} can ask for a class, but cannot rule one out."
    if len(at_negative) > len(at_positive):
        return f"{language} says only what must exist, so it cannot limit the number of values."
    if len(at_negative) < len(at_positive):
        return (
            "" if "counts" in problem.allowed else f"{language} sees that there is a value, and not how many."
        )
    if "values" in problem.allowed:
        return ""
    return f"{language} sees that there is a value and what its classes are, and not which value it is."


def _difference(difference: Difference, prefixes: Prefixes) -> str:
    predicate, at_positive, at_negative = difference
    name = prefixes.shorten(predicate)
    if not at_negative:
        return f"has no {name}"
    if not at_positive:
        return f"has {name} {_values(at_negative, prefixes)}"
    if len(at_negative) != len(at_positive):
        return f"has {counted(len(at_negative), f'{name} value')}, not {len(at_positive)}"
    if all(map(is_blank, at_positive + at_negative)):
        return f"has another blank node as its {name}"
    return f"has {name} {_values(at_negative, prefixes)}, not {_values(at_positive, prefixes)}"


def _values(values: tuple[Term, ...], prefixes: Prefixes) -> str:
    def brief(value: Term) -> str:
        text = prefixes.shorten(value)
        return text if len(text) <= _LONGEST_VALUE or text[0] != '"' else f'{text[:_LONGEST_VALUE]}…"'

    return listed(values, most=3, name=brief)
