"""Which literals are valid for their XML Schema datatype, and how SPARQL orders them."""

import math
import re
from collections.abc import Hashable
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from shapefit_core.rdf.terms import Term, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import RDF, XSD

_INTEGER_RANGES: dict[Term, tuple[float, float]] = {
    XSD.integer: (-math.inf, math.inf),
    XSD.nonNegativeInteger: (0, math.inf),
    XSD.positiveInteger: (1, math.inf),
    XSD.nonPositiveInteger: (-math.inf, 0),
    XSD.negativeInteger: (-math.inf, -1),
    **{
        XSD[name]: limits
        for size, bits in {"byte": 8, "short": 16, "int": 32, "long": 64}.items()
        for name, limits in {
            size: (-(1 << bits - 1), (1 << bits - 1) - 1),
            f"unsigned{size.title()}": (0, (1 << bits) - 1),
        }.items()
    },
}

_DECIMAL = r"[+-]?(\d+(\.\d*)?|\.\d+)"
_YEAR = r"(?P<year>-?([1-9]\d{4,17}|\d{4}))"
_MONTH = r"(?P<month>0[1-9]|1[0-2])"
_DAY = r"(?P<day>0[1-9]|[12]\d|3[01])"
_TIME = r"(?P<time>([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?|24:00:00(\.0+)?)"
_ZONE = r"(?P<zone>Z|[+-]((0\d|1[0-3]):[0-5]\d|14:00))"
_MONTHS = r"((?P<years>\d+)Y)?((?P<months>\d+)M)?"
_SECONDS = r"((?P<days>\d+)D)?(T(?=.)((?P<hours>\d+)H)?((?P<minutes>\d+)M)?((?P<seconds>\d+(\.\d+)?)S)?)?"
_MOMENTS = {
    XSD.dateTime: f"{_YEAR}-{_MONTH}-{_DAY}T{_TIME}{_ZONE}?",
    XSD.dateTimeStamp: f"{_YEAR}-{_MONTH}-{_DAY}T{_TIME}{_ZONE}",
    XSD.date: f"{_YEAR}-{_MONTH}-{_DAY}{_ZONE}?",
    XSD.time: f"{_TIME}{_ZONE}?",
    XSD.gYear: f"{_YEAR}{_ZONE}?",
    XSD.gYearMonth: f"{_YEAR}-{_MONTH}{_ZONE}?",
    XSD.gMonthDay: f"--{_MONTH}-{_DAY}{_ZONE}?",
    XSD.gMonth: f"--{_MONTH}{_ZONE}?",
    XSD.gDay: f"---{_DAY}{_ZONE}?",
}
_DURATIONS = {
    XSD.duration: f"-?P(?=.){_MONTHS}{_SECONDS}",
    XSD.yearMonthDuration: f"-?P(?=.){_MONTHS}",
    XSD.dayTimeDuration: f"-?P(?=.){_SECONDS}",
}
_LEXICAL_FORMS = {
    **dict.fromkeys(_INTEGER_RANGES, r"[+-]?\d+"),
    **dict.fromkeys([XSD.float, XSD.double], rf"{_DECIMAL}([eE][+-]?\d+)?|[+-]?INF|NaN"),
    **_MOMENTS,
    **_DURATIONS,
    XSD.decimal: _DECIMAL,
    XSD.boolean: "true|false|1|0",
    XSD.hexBinary: "([0-9a-fA-F]{2})*",
    XSD.base64Binary: r"(([A-Za-z0-9+/] ?){4})*(([A-Za-z0-9+/] ?){2}([A-Za-z0-9+/] ?=|= ?=))?",
    XSD.language: "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    XSD.normalizedString: r"[^\t\n\r]*",
    XSD.token: r"([^ \t\n\r]+( [^ \t\n\r]+)*)?",
}

_DAY_SECONDS = 86_400
_DAYS_IN_400_YEARS = 146_097
_WIDEST_ZONE_SECONDS = 14 * 3600


class _Value(NamedTuple):
    """Values compare within a family. The amount lies between `least` and `most`."""

    family: Term
    least: Any
    most: Any


def has_datatype(term: Term, datatype: Term) -> bool:
    """Whether `term` is a literal of `datatype`, and a valid one if the datatype is known."""
    if term[-1] == '"':
        return datatype == XSD.string
    if not is_literal(term):
        return False
    parts = literal_parts(term)
    if parts.datatype != datatype or (datatype == RDF.langString and not parts.language):
        return False
    return datatype not in _LEXICAL_FORMS or _value(term) is not None


def is_well_formed(literal: Term) -> bool:
    return has_datatype(literal, literal_parts(literal).datatype)


def is_integer(term: Term) -> bool:
    return is_literal(term) and literal_parts(term).datatype in _INTEGER_RANGES and _value(term) is not None


@lru_cache(maxsize=1 << 8)
def count(term: Term) -> int:
    """The value of an integer literal, capped far above the size of any graph."""
    return int(min(Decimal(literal_parts(term).lexical), Decimal(1 << 62)))


def sort_of(datatype: Term) -> str:
    """What the datatypes that stand in for each other in practice have in common. Any other is its own."""
    if datatype in _INTEGER_RANGES or datatype in (XSD.decimal, XSD.float, XSD.double):
        return "number"
    if datatype in (XSD.string, RDF.langString, XSD.normalizedString, XSD.token):
        return "text"
    return "moment" if datatype in _MOMENTS else "duration" if datatype in _DURATIONS else datatype


def is_ordered(datatype: Term) -> bool:
    return sort_of(datatype) in ("number", "moment", "duration")


def number(term: Term) -> float | None:
    """The value of a numeric literal, as near as a float comes."""
    value = _value(term)
    return (
        float(value.least) if value and value.family == XSD.decimal and not math.isnan(value.least) else None
    )


def amount(term: Term) -> Hashable:
    """The same for all spellings of one value. None where the literal is invalid, or its datatype unknown."""
    return _value(term)


def compare(left: Term, right: Term) -> int | None:
    """-1, 0 or 1 as `left` is less than, equal to or greater than `right`. None if it is none of them."""
    one, other = _value(left), _value(right)
    if one is None or other is None or one.family != other.family:
        return None
    if isinstance(one.least, float) or isinstance(other.least, float):
        one, other = (_Value(v.family, float(v.least), float(v.most)) for v in (one, other))
    if one.least < other.least and one.most < other.most and not _overlap(one, other):
        return -1
    if one.least > other.least and one.most > other.most and not _overlap(one, other):
        return 1
    return 0 if one.least == other.least and one.most == other.most else None


def _overlap(one: _Value, other: _Value) -> bool:
    """Two values that are both inexact, such as two local times, are inexact in the same way."""
    if (one.least == one.most) == (other.least == other.most):
        return False
    return bool(one.least <= other.most and other.least <= one.most)


@lru_cache(maxsize=1 << 12)
def _value(term: Term) -> _Value | None:
    if not is_literal(term):
        return None
    lexical, datatype, _ = literal_parts(term)
    if datatype == XSD.string:
        return _Value(datatype, lexical, lexical)
    match = re.fullmatch(_LEXICAL_FORMS[datatype], lexical, re.ASCII) if datatype in _LEXICAL_FORMS else None
    if match is None:
        return None
    if datatype in _MOMENTS:
        return _moment(XSD.dateTime if datatype == XSD.dateTimeStamp else datatype, match.groupdict())
    if datatype in _DURATIONS:
        return _duration(-1 if lexical[0] == "-" else 1, match.groupdict())
    if datatype in (XSD.float, XSD.double):
        return _Value(XSD.decimal, float(lexical), float(lexical))
    if datatype in _INTEGER_RANGES or datatype == XSD.decimal:
        number = Decimal(lexical)
        least, most = _INTEGER_RANGES.get(datatype, (-math.inf, math.inf))
        return _Value(XSD.decimal, number, number) if least <= number <= most else None
    amount = lexical in ("true", "1") if datatype == XSD.boolean else lexical
    return _Value(datatype, amount, amount)


def _moment(family: Term, fields: dict[str, str]) -> _Value | None:
    # The calendar repeats every 400 years, which brings any year into the range of `date`.
    cycles, year = divmod(int(fields.get("year", 0)), 400)
    try:
        day = date(2000 + year, int(fields.get("month", 1)), int(fields.get("day", 1))).toordinal()
    except ValueError:
        return None
    hours, minutes, seconds = map(Decimal, fields.get("time", "0:0:0").split(":"))
    seconds += (cycles * _DAYS_IN_400_YEARS + day) * _DAY_SECONDS + hours * 3600 + minutes * 60
    zone = fields["zone"]
    if zone is None:
        return _Value(family, seconds - _WIDEST_ZONE_SECONDS, seconds + _WIDEST_ZONE_SECONDS)
    if zone != "Z":
        seconds -= int(zone[:3]) * 3600 + int(zone[0] + zone[4:]) * 60
    return _Value(family, seconds, seconds)


def _duration(sign: int, fields: dict[str, str]) -> _Value:
    years, months, days, hours, minutes, seconds = (
        float(fields.get(name) or 0) for name in ("years", "months", "days", "hours", "minutes", "seconds")
    )
    seconds += days * _DAY_SECONDS + hours * 3600 + minutes * 60
    years, months = divmod(years * 12 + months, 12)
    ends = (
        sign * (seconds + (years * year_days + months * month_days) * _DAY_SECONDS)
        for year_days, month_days in ((365, 28), (366, 31))
    )
    return _Value(XSD.duration, *sorted(ends))
