from unittest.mock import patch

import pytest

from shapefit_core.rdf.terms import literal
from shapefit_core.rdf.vocabulary import XSD
from shapefit_core.shacl.xsd import patterns
from shapefit_core.shacl.xsd.literals import compare, is_well_formed
from shapefit_core.shacl.xsd.patterns import Matcher
from tests.shacl.turtle import ex, report_of


def typed(text):
    lexical, _, datatype = text.rpartition(" ")
    return literal(lexical, XSD[datatype])


@pytest.mark.parametrize(
    ("datatype", "valid", "invalid"),
    [
        ("integer", ["+01", "9" * 5000], ["1.0", " 1", "", "1_0", "١"]),
        ("byte", ["-128", "127"], ["128"]),
        ("unsignedLong", [str(2**64 - 1)], ["-1", str(2**64)]),
        ("decimal", [".5", "5."], ["1e1", "."]),
        ("double", ["1e400", "-INF", "NaN"], ["inf", "1e"]),
        ("boolean", ["1", "false"], ["True"]),
        (
            "date",
            ["2024-02-29", "-0044-03-15Z", "12000-02-29"],
            ["2023-02-29", "2024-1-1", "2024-01-01T00:00:00"],
        ),
        ("dateTime", ["2024-01-01T24:00:00+14:00"], ["2024-01-01", "2024-01-01T10:00"]),
        ("gMonthDay", ["--02-29"], ["--04-31"]),
        ("duration", ["-P1Y2DT0.5S"], ["P", "P1YT", "P1S"]),
        ("base64Binary", ["", "YQ==", "YWI=", "YWJj"], ["YQ", "Y==="]),
        ("anyURI", ["not checked"], []),
    ],
)
def test_lexical_forms(datatype, valid, invalid):
    assert [text for text in valid + invalid if is_well_formed(literal(text, XSD[datatype]))] == valid


@pytest.mark.parametrize(
    ("left", "right", "order"),
    [
        ("01 integer", "1.0 decimal", 0),
        ("0.1 decimal", "0.1 double", 0),
        ("9007199254740992 integer", "9007199254740993 long", -1),
        ("NaN double", "1 integer", None),
        ("1 integer", "1 string", None),
        ("B string", "a string", -1),
        ("false boolean", "1 boolean", -1),
        ("2024-01-01T00:00:00-00:30 dateTime", "2024-01-01T00:30:00Z dateTimeStamp", 0),
        ("2024-01-01T00:00:00 dateTime", "2024-01-01T00:00:01 dateTime", -1),
        ("2024-01-01T00:00:00 dateTime", "2024-01-01T13:00:00Z dateTime", None),
        ("2024-01-01T00:00:00 dateTime", "2024-01-01T15:00:00Z dateTime", -1),
        ("-0001-12-31 date", "0400-01-01 date", -1),
        ("2024-01-01 date", "2025-01-01T00:00:00 dateTime", None),
        ("P12M duration", "P1Y yearMonthDuration", 0),
        ("P11M duration", "P1Y duration", -1),
        ("P1M duration", "P30D duration", None),
        ("PT25H duration", "P1D duration", 1),
    ],
)
def test_order(left, right, order):
    assert compare(typed(left), typed(right)) == order
    assert compare(typed(right), typed(left)) == (order and -order)


@pytest.mark.parametrize(
    ("pattern", "flags", "matching", "other"),
    [
        ("^a$", "", "a", "a\n"),
        ("^b$", "m", "a\nb\nc", "ab"),
        ("a.b", "", "a b", "a\rb"),
        ("a.b", "s", "a\nb", "ab"),
        ("straße", "i", "STRAßE", "STRASSE"),
        ("a b [ ]#", "x", "ab #", "a b #"),
        ("a.b", "q", "a.b", "axb"),
        ("^[a-z-[aeiou]]+$", "", "xyz", "xaz"),
        ("^[a-z]+-[0-9]$", "", "ab-1", "ab1"),
        ("^[+--]$", "", ",", "a"),
        ("^[a-]$", "", "-", "b"),
        ("^[[|&&~]+$", "", "[|&~", "a"),
        (r"^\i\c*$", "", "a-1", "1a"),
        (r"^[\w.]+$", "", "é.+", "a_b"),
        (r"^\s$", "", "\t", "\u00a0"),
        (r"^\p{IsBasicLatin}+$", "", "abc", "é"),
        (r"^(a|b)\1$", "", "aa", "ab"),
    ],
)
def test_patterns_are_those_of_xpath(pattern, flags, matching, other):
    matcher = Matcher(pattern, flags)
    assert (matcher.matches(matching), matcher.matches(other)) == (True, False)


def test_a_runaway_pattern_is_given_up_and_the_rest_still_works(monkeypatch):
    monkeypatch.setattr(patterns, "_SECONDS_ALLOWED", 0.05)
    values = ", ".join(f'"{"a" * length}!"' for length in range(60, 300))
    text = f':S sh:targetNode :a ; sh:path :p ; sh:pattern "^(a|aa)+$" . :a :p {values} .'
    report = report_of(text)
    assert (report.conforms, report.validation.unevaluated) == (None, (ex("S"),))
    assert "runs too long" in report.findings[0].message
    assert len(report_of(f"{text} :T sh:targetNode :a ; sh:class :A .").violations) == 1


@pytest.mark.parametrize(
    "pattern", ["^(a+)+$", "^a*a*b", "a+b", "^a{1,9}a{1,9}", "^a|b+c", r"^[a]+[a]+$", "^a{2}+b*"]
)
def test_a_pattern_that_could_run_away_is_timed(pattern):
    with patch("shapefit_core.shacl.xsd.patterns._SECONDS_ALLOWED", -1):
        assert patterns.Matcher(r"^[0-9]{3}-[a-z]+\.$", "").matches("123-ab.")
        with pytest.raises(TimeoutError):
            patterns.Matcher(pattern, "").matches("a")
