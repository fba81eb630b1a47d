"""Where other validators, pySHACL among them, may judge a candidate otherwise than the standard does."""

from collections.abc import Collection, Iterator

from shapefit_core.constraints.candidate import Candidate
from shapefit_core.constraints.survey import Survey
from shapefit_core.rdf.terms import Term, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import SH, XSD
from shapefit_core.shacl.reading.drafts import Draft, Part, integer
from shapefit_core.shacl.xsd import literals
from shapefit_core.shacl.xsd.spellings import confusable, is_misjudged, is_respelled

_OF_TEXT = (SH.pattern, SH.minLength, SH.maxLength)
_OF_ORDER = (SH.minInclusive, SH.maxInclusive, SH.lessThan, SH.lessThanOrEquals)
_OF_PAIRS = (SH.lessThan, SH.lessThanOrEquals, SH.equals, SH.disjoint)
_OF_IDENTITY = (SH.minCount, SH.maxCount, SH.hasValue, SH["in"], SH.equals, SH.disjoint)
_OF_PRESENCE = (Part(SH.minCount, integer(1)), Part(SH.maxCount, integer(0)))


def disputes(candidate: Candidate, survey: Survey) -> dict[int, Term]:
    """The holders at which a validator may differ, each with a literal that is the cause."""
    part, scope = candidate.test.part, survey.scope
    graph, found = scope.graph, {}
    for holder, nodes in survey.runs_with_literals.items():
        beside = graph.objects(holder, str(part.value)) if part.parameter in _OF_PAIRS else ()
        values = set(filter(is_literal, map(graph.term, (*nodes, *beside))))
        scope.budget.spend(3 * len(values))
        if cause := min(_causes(part, values), default=None):
            found[holder] = cause
    return found


def _causes(part: Part, values: Collection[Term]) -> Iterator[Term]:
    parameter = part.parameter
    if parameter == SH["or"]:
        for option in part.arguments:
            yield from _causes(option.parts[0], values) if isinstance(option, Draft) else ()
    elif parameter == SH.datatype:
        yield from (
            each for each in values if literal_parts(each).datatype == part.value and is_misjudged(each)
        )
    elif parameter in _OF_TEXT:
        # To many engines, `$` matches before a last line break too.
        yield from (each for each in values if is_respelled(each) or literal_parts(each).lexical[-1:] == "\n")
    elif parameter in _OF_ORDER:
        yield from filter(is_misjudged, values)
        yield from _ordered_otherwise(values) if parameter in _OF_PAIRS else ()
    elif parameter in _OF_IDENTITY and part not in _OF_PRESENCE:
        named = (part.value, *part.arguments) if parameter in (SH.hasValue, SH["in"]) else ()
        terms = {*values, *(each for each in named if isinstance(each, str) and each and is_literal(each))}
        yield from confusable(terms) if len(terms) > 1 else ()


def _ordered_otherwise(values: Collection[Term]) -> Collection[Term]:
    """All agree on numbers, on plain dates, and on times that all have a zone or all have none."""

    def sort_of(value: Term) -> object:
        lexical, datatype, _ = literal_parts(value)
        if literals.number(value) is not None:
            return "number"
        has_zone = lexical.endswith("Z") or (lexical[-6:-5] in ("+", "-") and lexical[-3:-2] == ":")
        is_plain = datatype == XSD.dateTime or (datatype == XSD.date and not has_zone)
        return (datatype, has_zone) if is_plain and literals.is_well_formed(value) else value

    return values if len(set(map(sort_of, values))) > 1 else ()
