"""Violations, loops and mistakes in words, with each term as `name` writes it."""

import re
from collections.abc import Callable
from functools import lru_cache

from shapefit_core.common.words import listed
from shapefit_core.rdf.terms import Term, is_blank, is_iri, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.evaluation.assignments import Loop
from shapefit_core.shacl.evaluation.conditions import language, text
from shapefit_core.shacl.reading.definitions import QUALIFIED_COUNTS, RANGES, Mistake
from shapefit_core.shacl.reading.paths import SEQUENCE, Path, fold
from shapefit_core.shacl.reading.syntax import CHOICES
from shapefit_core.shacl.recursion.semantics import Semantics
from shapefit_core.shacl.validation.violations import Violation
from shapefit_core.shacl.xsd import literals

Name = Callable[[Term], str]

_LONGEST_VALUE = 80

ORDERS_IN_WORDS = {
    SH.minExclusive: "greater than",
    SH.minInclusive: "at least",
    SH.maxExclusive: "less than",
    SH.maxInclusive: "at most",
    SH.lessThan: "less than",
    SH.lessThanOrEquals: "at most",
}
NODE_KINDS_IN_WORDS = {
    SH.IRI: "an IRI",
    SH.BlankNode: "a blank node",
    SH.Literal: "a literal",
    SH.BlankNodeOrIRI: "a blank node or an IRI",
    SH.BlankNodeOrLiteral: "a blank node or a literal",
    SH.IRIOrLiteral: "an IRI or a literal",
    SH.TripleTerm: "a triple term",
}
_REPEATS = {SH.zeroOrMorePath: "*", SH.oneOrMorePath: "+", SH.zeroOrOnePath: "?"}
_EXPLANATIONS = {
    "unfounded": "This comes only from a cycle of nodes that each conform if the next does. "
    'To accept such cycles, switch to fit:semantics "supported"',
    "conflict": "No assignment of the recursive shapes satisfies all targets at once",
}


def describe(violation: Violation, name: Name, with_shape: bool = True) -> str:
    """The author's own `sh:message` comes first. The targeted shape is named at the end."""
    sentences = [what_is_wrong(violation, name), _EXPLANATIONS.get(violation.status)]
    if messages := violation.messages_naming(name):
        sentences.insert(0, _own_message(messages))
    targeted = violation.targeted.shape
    return ". ".join(filter(None, sentences)) + (
        f" ({name(targeted)})" if with_shape and is_iri(targeted) else ""
    )


def what_is_wrong(violation: Violation, name: Name) -> str:
    focus, constraint = brief(name(violation.focus)), violation.constraint
    path = path_text(violation.path, name) if violation.path else ""
    if violation.status == "undefined":
        where = f"the {path} {brief(name(violation.value))} of " if path and violation.value else ""
        what = name(constraint.value if is_iri(constraint.value) else constraint.parameter)
        return f"{what} is undefined at {where}{focus}, through a shape that rests on its own negation"
    if constraint.sparql:
        return _wrong_by_query(violation, focus, path, name)
    if constraint.parameter == SH.closed:
        subject = name(violation.triple[0]) if violation.triple else focus
        return f"{subject} has {path}, which its closed shape does not allow"
    if violation.value is None:
        return f"{focus} {_wrong_in_all(violation, path, name)}"
    value = brief(name(violation.value))
    if constraint.parameter == SH.equals and not violation.others:
        expected = f"its {path} too" if path else focus
        return f"{focus} has {name(constraint.value)} {value}, which must be {expected}"
    wrong = f"{f'{focus} has {path} {value}, which' if path else focus} {_wrong_value(violation, name)}"
    reasons = [_reason(each, name) for each in ([violation.cause] if violation.cause else violation.options)]
    reasons += ["…"] * (0 < len(violation.options) < len(constraint.arguments))
    return f"{wrong}: {'; '.join(reasons)}" if reasons else wrong


def _reason(violation: Violation, name: Name) -> str:
    wrong, messages = what_is_wrong(violation, name), violation.messages_naming(name)
    return f"{_own_message(messages)} ({wrong})" if messages else wrong


def _wrong_by_query(violation: Violation, focus: str, path: str, name: Name) -> str:
    constraint, value = violation.constraint, violation.value
    rule = _shape(constraint.value, name, "a SPARQL constraint")
    if constraint.parameter != SH.sparql:
        rule = name(constraint.parameter) + f" {brief(name(constraint.value))}" * (
            not is_blank(constraint.value)
        )
    if value in (None, violation.focus):
        return f"{focus} breaks {rule}" + f" on {path}" * bool(path)
    shown = brief(name(value or ""))
    return (
        f"{focus} has {path} {shown}, which breaks {rule}" if path else f"{focus} breaks {rule}, with {shown}"
    )


def describe_loop(loop: Loop, semantics: Semantics, name: Name) -> str:
    first, *others = (f"{_shape(shape, name)} at {name(node)}" for shape, node in loop)
    through = f", through {listed(others)}" if others else ""
    return (
        f"The shapes have no {semantics} assignment, because {first} depends on its own negation{through}. "
        'Break that loop, or use fit:semantics "well-founded", which leaves it undefined.'
    )


def describe_mistake(mistake: Mistake, name: Name) -> str:
    return re.sub(r"<[^<>\s]+>", lambda match: name(match[0]), mistake.message)


def path_text(path: Path, name: Name) -> str:
    """As SPARQL writes it."""

    def combine(term: Term, operands: list[tuple[str, bool]]) -> tuple[str, bool]:
        parts = [written if is_simple else f"({written})" for written, is_simple in operands]
        if not parts:
            return name(term), True
        if term in (SEQUENCE, SH.alternativePath):
            return ("/" if term == SEQUENCE else "|").join(parts), False
        inner = parts[0] if operands[0][0][-1] not in "*+?" or not operands[0][1] else f"({parts[0]})"
        return (f"^{inner}" if term == SH.inversePath else inner + _REPEATS[term]), True

    return fold(path, combine)[0] if len(path) > 1 else name(path[0].term)


@lru_cache(maxsize=1 << 10)
def _own_message(messages: tuple[Term, ...]) -> str:
    english = min(messages, key=lambda message: language(message).partition("-")[0] not in ("", "en"))
    return " ".join(literal_parts(english).lexical.split()).rstrip(".")


def _wrong_in_all(violation: Violation, path: str, name: Name) -> str:
    """For a constraint on the value nodes as a whole."""
    parameter, value, counted = violation.constraint.parameter, violation.constraint.value, violation.counted
    if parameter == SH.hasValue:
        return f"must have {path} {name(value)}" if path else f"must be {name(value)}"
    if parameter == SH.uniqueLang:
        first, second = (brief(name(other)) for other in violation.others)
        return f"has {path} {first} and {second}, but may have only one in each language"
    values = f"{counted or 'no'} {path}{' ' if path else ''}value{'s' if counted > 1 else ''}"
    if parameter == SH.someValue or parameter in QUALIFIED_COUNTS:
        own, *siblings = violation.constraint.arguments or (value,)
        values += f" conforming to {_shape(own, name, 'the qualified shape')}"
        values += " and to none of its siblings" if siblings else ""
    limit = 1 if parameter == SH.someValue else literals.count(value)
    if parameter in (SH.maxCount, SH.qualifiedMaxCount):
        return f"has {values}, but may have {f'at most {limit}' if limit else 'none'}"
    return f"has {values}, but needs at least {limit}"


def _wrong_value(violation: Violation, name: Name) -> str:
    constraint, value = violation.constraint, violation.value or violation.focus
    parameter, wanted = constraint.parameter, name(constraint.value)
    if parameter in ORDERS_IN_WORDS:
        limit = constraint.value if parameter in RANGES else violation.others[0]
        bound = name(limit) if parameter in RANGES else f"its {wanted} {name(limit)}"
        is_unordered = literals.compare(value, limit) is None
        return (
            f"must be {ORDERS_IN_WORDS[parameter]} {bound}{', and cannot be compared with it' * is_unordered}"
        )
    if parameter in CHOICES and constraint.arguments:
        wanted = listed(constraint.arguments, "or", name=name)
    if parameter == SH.datatype:
        datatype = literal_parts(value).datatype if is_literal(value) else ""
        if datatype in (constraint.value, *constraint.arguments):
            return f"is not a valid {name(datatype)}"
        return f"must be a literal of datatype {wanted}"
    if parameter in (SH.minLength, SH.maxLength):
        bound = f"{'at least' if parameter == SH.minLength else 'at most'} {literals.count(constraint.value)}"
        characters = text(value)
        return f"must have {bound} characters{'' if characters is None else f', not {len(characters)}'}"
    if parameter == SH.pattern:
        is_surprising = r"\\w" in constraint.value and "_" in (text(value) or "")
        return f"must match the pattern {wanted}" + r", where \w does not match _" * is_surprising
    return _wrong_by_list(violation, name) or {
        SH["class"]: f"must be an instance of {wanted}",
        SH.nodeKind: f"must be {NODE_KINDS_IN_WORDS.get(constraint.value, wanted)}",
        SH.equals: f"must be its {wanted} too",
        SH.disjoint: f"must not be its {wanted} too",
        SH["not"]: f"must not conform to {_shape(constraint.value, name, 'the shape under sh:not')}",
    }.get(parameter, f"does not conform to {_shape(constraint.value, name, 'a nested shape')}")


def _wrong_by_list(violation: Violation, name: Name) -> str | None:
    parameter, members = violation.constraint.parameter, violation.constraint.arguments
    if parameter in (SH["in"], SH.languageIn):
        options = listed(members, "or", name=name) or "()"
        return f"must {'be' if parameter == SH['in'] else 'have as its language'} one of {options}"
    if parameter not in (SH["and"], SH["or"], SH.xone):
        return None
    is_named = members and all(map(is_iri, members))
    shapes = listed(members, name=name) if is_named else f"the shapes under {name(parameter)}"
    if parameter == SH.xone:
        return f"must conform to exactly one of {shapes}, not to {violation.counted or 'none'}"
    return f"must conform to {'all' if parameter == SH['and'] else 'one'} of {shapes}"


def _shape(shape: Term, name: Name, otherwise: str = "an anonymous shape") -> str:
    return name(shape) if is_iri(shape) else otherwise


def brief(written: str) -> str:
    if len(written) <= _LONGEST_VALUE or written[0] != '"':
        return written
    return f"{written[: _LONGEST_VALUE // 2]}…{written[written.rindex(chr(34)) :]}"
