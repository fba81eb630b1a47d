import unicodedata
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import literal
from shapefit_core.rdf.vocabulary import SH, XSD
from shapefit_core.shacl.evaluation.conditions import offenders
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
        ("P6M duration", "P180D duration", 1),
        ("P6M duration", "P181D duration", None),
        ("P6M duration", "P185D duration", -1),
        ("P1Y duration", "P366D duration", None),
        ("P8Y duration", "P2920D duration", 1),
        ("-P2M duration", "-P58D dayTimeDuration", -1),
        ("P1M1D duration", "P1MT23H duration", 1),
        ("P1000YT0.0000001S duration", "P1000Y duration", 1),
        ("24:00:00 time", "00:00:00 time", 0),
        ("16777217 float", "16777216 float", 0),
        ("16777217 integer", "16777216 float", 0),
        ("16777217.0000000000001 float", "16777218 double", 0),
        ("0.1 float", "0.1 decimal", 0),
        ("0.1 float", "0.1 double", 1),
        ("1e39 float", "INF double", 0),
        ("1e-46 float", "0 integer", 0),
        ("NaN float", "NaN float", None),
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
        (r"^(a)?b\1$", "", "b", "ab"),
        (r"^(a)\10$", "i", "aA0", "aa"),
        ("^[^a-z-[0-9]]$", "", "A", "5"),
        ("^[a-z-[^a-f-[x]]]$", "", "x", "g"),
        (r"^\p{Lu}b$", "i", "AB", "ab"),
        (r"^[\P{Lu}]$", "i", "a", "A"),
        (r"^[^\p{Ll}x]$", "i", "A", "X"),
        ("^[A-Z-[IO]]$", "i", "a", "i"),
        (r"^[\w-.]+$", "", "a-.", "a,"),
        (r"^a{2, 3} \ d$", "x", "aa1", "a1"),
        ("^$", "m", "a\n\nb", "a\n"),
    ],
)
def test_patterns_are_those_of_xpath(pattern, flags, matching, other):
    matcher = Matcher(pattern, flags)
    assert (matcher.matches(matching), matcher.matches(other)) == (True, False)


ALPHABET = "abcABZ05é É_-^[\n"
CATEGORIES = {
    r"\p{Lu}": lambda c: unicodedata.category(c) == "Lu",
    r"\P{Ll}": lambda c: unicodedata.category(c) != "Ll",
    r"\d": str.isdigit,
    r"\s": str.isspace,
    r"\S": lambda c: not c.isspace(),
    r"\w": lambda c: unicodedata.category(c)[0] not in "PZC",
    r"\W": lambda c: unicodedata.category(c)[0] in "PZC",
}
RANGES = {"a-b": "ab", "B-Z": "BZ", "0-9": "05", "é": "é", "c": "c", r"\-": "-", r"\^": "^", r"\[": "["}
groups = st.tuples(st.booleans(), st.lists(st.sampled_from([*CATEGORIES, *RANGES]), min_size=1, max_size=3))


@given(st.lists(groups, min_size=1, max_size=3), st.sampled_from(["", "i"]))
def test_a_class_is_its_group_less_what_is_subtracted(nested, flags):
    def is_in(part, character):
        if part in CATEGORIES:
            return CATEGORIES[part](character)
        members = RANGES[part] + "C" * (part == "B-Z")
        return character in members or bool(flags and character.swapcase() in members)

    members = set()
    for is_negated, parts in reversed(nested):
        members = {c for c in ALPHABET if any(is_in(part, c) for part in parts) != is_negated} - members
    pattern = "-".join(f"[{'^' * is_negated}{''.join(parts)}" for is_negated, parts in nested) + "]" * len(
        nested
    )
    assert set(filter(Matcher(pattern, flags).matches, ALPHABET)) == members


LITERALS = [
    [
        f"{n} {type_}"
        for n in ("0.1", "1", "16777216", "16777217", "NaN")
        for type_ in ("decimal", "float", "double")
    ],
    [f"{each} duration" for each in ("P1M", "P27D", "P28D", "P30D", "P32D", "P1M1D", "P2M", "P59D", "-P1M")],
    [
        f"2024-01-01T{hour}:00:00{zone} dateTime"
        for hour in ("00", "12", "23")
        for zone in ("", "Z", "+09:00")
    ],
    ["a string", "b string", "1 integer", "01 integer", "2 integer", "x integer", "true boolean"],
]


@given(st.data(), st.sampled_from(["lessThan", "lessThanOrEquals"]))
def test_many_values_clash_as_each_pair_does(data, parameter):
    pool = st.sampled_from([typed(text) for text in data.draw(st.sampled_from(LITERALS))])
    lows, highs = (data.draw(st.sets(pool, min_size=4)) for _ in range(2))
    graph = Graph.of(
        [(ex("a"), ex(name), term) for name, terms in (("low", lows), ("high", highs)) for term in terms]
    )
    focus, allowed = graph.node(ex("a")), (-1,) if parameter == "lessThan" else (-1, 0)
    constraint = SimpleNamespace(parameter=SH[parameter], value=ex("high"))
    found = offenders(constraint, graph, focus, graph.objects(focus, ex("low")), Budget())
    assert sorted(tuple(map(graph.term, pair)) for pair in found) == sorted(
        (low, high) for low in lows for high in highs if compare(low, high) not in allowed
    )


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
