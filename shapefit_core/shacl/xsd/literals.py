"""Which literals are valid for their XML Schema datatype, and how SPARQL orders them."""

import math
import re
import struct
from collections.abc import Hashable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from operator import eq, gt, lt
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
#: XML Schema orders durations by where they end from the start of each of these months.
_STARTS_OF_DURATIONS = ((1696, 9), (1697, 2), (1903, 3), (1903, 7))
_EXACT, _SINGLE, _DOUBLE = range(3)


class _Value(NamedTuple):
    """Values compare within a family, and only if all their `amounts` compare alike.

    A moment has two, the earliest and the latest that it may be. A duration has one for each start.
    """

    family: Term
    amounts: tuple[Any, ...]
    #: Two numbers are compared at the later precision of the two.
    precision: int = _EXACT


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
    if value is None or value.family != XSD.decimal or math.isnan(value.amounts[0]):
        return None
    # As it is written: 0.1, and not the 0.10000000149 of 32 bits.
    return float(literal_parts(term).lexical if value.precision == _SINGLE else value.amounts[0])


def amount(term: Term) -> Hashable:
    """The same for all spellings of one value. None where the literal is invalid, or its datatype unknown."""
    return _value(term)


def compare(left: Term, right: Term) -> int | None:
    """-1, 0 or 1 as `left` is less than, equal to or greater than `right`. None if it is none of them."""
    return _order(_value(left), _value(right))


class Ranking:
    """Sorts literals, to find those that are not greater than another without a look at each."""

    def __init__(self, terms: Sequence[Term]) -> None:
        self._unordered: list[int] = []
        alike: dict[tuple[Term, int], list[tuple[_Value, int]]] = {}
        for index, value in enumerate(map(_value, terms)):
            if value is None or _order(value, value) is None:
                self._unordered.append(index)
            else:
                alike.setdefault((value.family, value.precision), []).append((value, index))
        #: Rising, each with a floor under itself and all after it. In a total order that is its own value.
        self._runs: list[list[tuple[_Value, int]]] = []
        for run in alike.values():
            values, indexes = zip(*sorted(run, reverse=True), strict=True)
            self._runs.append(list(zip(accumulate(values, _floor), indexes, strict=True))[::-1])

    def perhaps_not_above(self, term: Term) -> Iterator[int]:
        """Places among the terms. Those that are left out are greater than `term`."""
        yield from self._unordered
        value = _value(term)
        for run in self._runs:
            for floor, index in run:
                if _order(value, floor) == -1:
                    break
                yield index


def _floor(one: _Value, other: _Value) -> _Value:
    return one._replace(amounts=tuple(map(min, one.amounts, other.amounts)))


def _order(one: _Value | None, other: _Value | None) -> int | None:
    if one is None or other is None or one.family != other.family:
        return None
    left, right = one.amounts, other.amounts
    if one.precision != other.precision:
        rounded = float if _DOUBLE in (one.precision, other.precision) else _single
        left, right = (rounded(left[0]),), (rounded(right[0]),)
    if all(map(lt, left, right)):
        return -1
    if all(map(gt, left, right)):
        return 1
    return 0 if all(map(eq, left, right)) else None


def _single(number: str | float | Decimal) -> float:
    """The nearest float of 32 bits."""
    double = float(number)
    # Rounding twice could go wrong at a tie, unless an inexact first step lands on an odd last bit.
    if double and math.isfinite(double) and not struct.pack("<d", double)[0] & 1:
        exact, rounded = Decimal(number), Decimal(double)
        if exact != rounded:
            double = math.nextafter(double, math.inf if exact > rounded else -math.inf)
    try:
        return float(struct.unpack("<f", struct.pack("<f", double))[0])
    except OverflowError:
        return math.copysign(math.inf, double)


@lru_cache(maxsize=1 << 12)
def _value(term: Term) -> _Value | None:
    if not is_literal(term):
        return None
    lexical, datatype, _ = literal_parts(term)
    if datatype == XSD.string:
        return _Value(datatype, (lexical,))
    match = re.fullmatch(_LEXICAL_FORMS[datatype], lexical, re.ASCII) if datatype in _LEXICAL_FORMS else None
    if match is None:
        return None
    if datatype in _MOMENTS:
        return _moment(XSD.dateTime if datatype == XSD.dateTimeStamp else datatype, match.groupdict())
    if datatype in _DURATIONS:
        return _duration(-1 if lexical[0] == "-" else 1, match.groupdict())
    if datatype == XSD.float:
        return _Value(XSD.decimal, (_single(lexical),), _SINGLE)
    if datatype == XSD.double:
        return _Value(XSD.decimal, (float(lexical),), _DOUBLE)
    if datatype in _INTEGER_RANGES or datatype == XSD.decimal:
        number = Decimal(lexical)
        least, most = _INTEGER_RANGES.get(datatype, (-math.inf, math.inf))
        return _Value(XSD.decimal, (number,)) if least <= number <= most else None
    amount = lexical in ("true", "1") if datatype == XSD.boolean else lexical
    return _Value(datatype, (amount,))


def _moment(family: Term, fields: dict[str, str]) -> _Value | None:
    try:
        day = _day(int(fields.get("year", 0)), int(fields.get("month", 1)), int(fields.get("day", 1)))
    except ValueError:
        return None
    hours, minutes, seconds = map(Decimal, fields.get("time", "0:0:0").split(":"))
    # With no day to carry into, 24:00:00 is 00:00:00.
    seconds += day * _DAY_SECONDS + (hours % 24 if family == XSD.time else hours) * 3600 + minutes * 60
    zone = fields["zone"]
    if zone is None:
        return _Value(family, (seconds - _WIDEST_ZONE_SECONDS, seconds + _WIDEST_ZONE_SECONDS))
    if zone != "Z":
        seconds -= int(zone[:3]) * 3600 + int(zone[0] + zone[4:]) * 60
    return _Value(family, (seconds, seconds))


def _duration(sign: int, fields: dict[str, str]) -> _Value:
    years, months, days, hours, minutes = (
        int(Decimal(fields.get(name) or 0)) for name in ("years", "months", "days", "hours", "minutes")
    )
    seconds = (
        Fraction(Decimal(fields.get("seconds") or 0)) + days * _DAY_SECONDS + hours * 3600 + minutes * 60
    )

    def end_from(year: int, month: int) -> Fraction:
        year, month = divmod(12 * year + month - 1 + sign * (12 * years + months), 12)
        return _day(year, month + 1, 1) * _DAY_SECONDS + sign * seconds

    return _Value(XSD.duration, tuple(end_from(*start) for start in _STARTS_OF_DURATIONS))


def _day(year: int, month: int, day: int) -> int:
    # The calendar repeats every 400 years, which brings any year into the range of `date`.
    cycles, year = divmod(year, 400)
    return cycles * _DAYS_IN_400_YEARS + date(2000 + year, month, day).toordinal()
