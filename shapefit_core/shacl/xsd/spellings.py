"""The literals that RDF libraries read otherwise than XML Schema does.

Many turn a literal into a value of their language, and keep that. So they forgive some mistakes, lose the
spelling, and have no room for some dates.
"""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Iterator

from shapefit_core.rdf.terms import Term, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import RDF, RDFS, XSD
from shapefit_core.shacl.xsd import literals

_PLAIN_MOMENTS = (XSD.date, XSD.dateTime, XSD.time)
_LIKE_A_MOMENT = re.compile(r"\s*[-+T]?\d[-+\d:.,TWZ ]*\s*", re.IGNORECASE)
_NO_SUCH_MOMENT = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d)?")
_BEYOND_THE_CALENDAR = re.compile(r"^-|^0000|^\d{5}|24:00:00")
_KEPT_SPELLINGS = {
    XSD.integer: r"0|-?[1-9]\d*",
    XSD.decimal: r"-?(0|[1-9]\d*)\.\d+",
    XSD.boolean: "true|false",
    XSD.date: r"\d{4}-\d\d-\d\d",
}
_ALSO_RESPELLED = (XSD.boolean, XSD.hexBinary, XSD.base64Binary, RDF.XMLLiteral, RDF.HTML)


def is_misjudged(term: Term) -> bool:
    """Whether a valid literal may be taken for an invalid one, or the other way round."""
    if not is_literal(term):
        return False
    lexical, datatype, _ = literal_parts(term)
    if literals.is_well_formed(term):
        is_moment = datatype in _PLAIN_MOMENTS
        return bool(_BEYOND_THE_CALENDAR.search(lexical)) if is_moment else datatype == RDFS.Literal
    if datatype in _PLAIN_MOMENTS:
        written_out = _NO_SUCH_MOMENT.fullmatch(lexical)
        is_impossible = written_out and datatype == (XSD.dateTime if written_out[1] else XSD.date)
        return not is_impossible and bool(_LIKE_A_MOMENT.fullmatch(lexical))
    if literals.sort_of(datatype) == "number":
        return _is_float(lexical)
    return datatype != XSD.boolean


def is_respelled(term: Term) -> bool:
    """Whether it may come back in another spelling, as `1.0e0` does as `1.0`."""
    if not is_literal(term):
        return False
    lexical, datatype, _ = literal_parts(term)
    if not literals.is_well_formed(term):
        return datatype == XSD.boolean or is_misjudged(term)
    if spelling := _KEPT_SPELLINGS.get(XSD.integer if literals.is_integer(term) else datatype):
        return not re.fullmatch(spelling, lexical)
    return datatype in _ALSO_RESPELLED or literals.is_ordered(datatype)


def confusable(terms: Collection[Term]) -> Iterator[Term]:
    """Those of these literals that may be taken for another of them."""
    by_datatype = Counter(literal_parts(term).datatype for term in terms)
    by_value = Counter(map(_kept_value, terms))
    for term in filter(is_respelled, terms):
        is_valid = literals.is_well_formed(term)
        if (by_value[_kept_value(term)] if is_valid else by_datatype[literal_parts(term).datatype]) > 1:
            yield term


def _kept_value(term: Term) -> tuple[Term, Hashable]:
    lexical, datatype, _ = literal_parts(term)
    if datatype in (XSD.date, XSD.hexBinary):
        return datatype, lexical[: len("yyyy-mm-dd")] if datatype == XSD.date else lexical.lower()
    return datatype, literals.amount(term)


def _is_float(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True
