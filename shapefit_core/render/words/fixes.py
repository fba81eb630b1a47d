"""What is offered beside an answer, in words."""

from shapefit_core.advice.fixes import Fix
from shapefit_core.advice.targets import Target
from shapefit_core.common.words import counted, listed
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.vocabulary import RDF, RDFS
from shapefit_core.render.words.english import english
from shapefit_core.solving.answer import Answer

_LANGUAGES = {
    "SHACL": "learn counts, datatypes, patterns and other everyday constraints",
    "ELI": "also follow properties backwards",
    "EL*": "also follow a property any number of times",
    "ELI*": "follow properties in both directions and any number of times",
}
_ALLOWANCES = {
    "values": "require particular values",
    "datatypes": "require datatypes",
    "counts": "require at least some number of values",
}


def fix_title(fix: Fix, prefixes: Prefixes) -> str:
    """What to do, as the title of an action or the text of a bullet."""
    if fix.kind == "language":
        return f'Use fit:language "{fix.terms[0]}" ({_LANGUAGES[fix.terms[0]]})'
    if fix.kind == "allow":
        return f'Add fit:allow "{fix.terms[0]}" ({_ALLOWANCES[fix.terms[0]]})'
    if fix.kind == "semantics":
        return f'Use fit:semantics "{fix.terms[0]}"'
    names = listed([prefixes.shorten(term) for term in fix.terms], most=4)
    if fix.kind == "unignore":
        return f"Stop ignoring {names}"
    if fix.kind == "include":
        steps = [prefixes.shorten(term) for term in fix.terms if term in (RDF.type, RDFS.subClassOf)]
        return f"Add {names} to fit:only" + f" (follow {listed(steps)} like any property)" * bool(steps)
    if len(fix.terms) == 1:
        return f"Drop the example {names}"
    return f"Drop {len(fix.terms):,} examples (the fewest {'possible' if fix.fewest else 'found'}): {names}"


def constraint_offer(answer: Answer, in_shacl: Answer, prefixes: Prefixes) -> str:
    """A sentence on what the language `"SHACL"` has to say, beside `answer`."""
    assert in_shacl.result is not None
    said = english(in_shacl.result, prefixes)
    if answer.fitting == "exists":
        return f"One plain constraint fits as well: {said}."
    several = len(in_shacl.result.constraints or ()) + len(in_shacl.result.trees) > 1
    return f"{'Constraints fit' if several else 'A constraint fits'}: {said}."


def target_title(target: Target, prefixes: Prefixes) -> str:
    parameter, value = map(prefixes.shorten, target[:2])
    if not target.failing:
        return f"Add {parameter} {value} (none of {counted(target.nodes, 'node')} would fail)"
    return f"Add {parameter} {value} ({target.failing:,} of {counted(target.nodes, 'node')} would fail)"
