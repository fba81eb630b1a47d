import gzip
from itertools import chain

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import RdfFormat

from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.turtle.formatting import formatted, respacings
from tests.rdf.invariants import assert_formatting_is_safe, parse
from tests.rdf.texts import HEADER, valid_texts, valid_trig_texts
from tests.shared import shared

TOP = HEADER + "\n"
LONG = ":" + "x" * 50


def trig(text):
    return parse(text, syntax=RdfFormat.TRIG)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (':a   a :T;:p "x" @en ,"1" ^^ :t,( ).', ':a a :T ; :p "x"@en, "1"^^:t, () .\n'),
        (
            ":a a :T;\n:p 1; :q 2.:b a :T. :c a :T.",
            ":a a :T ;\n    :p 1 ;\n    :q 2 .\n\n:b a :T .\n:c a :T .\n",
        ),
        (":a\n:p 1,\n2;\n.\n\n\n", ":a\n    :p 1,\n        2 ;\n.\n"),
        (":a a :T; :p [:q 1;:r 2].", ":a a :T ;\n    :p [ :q 1 ; :r 2 ] .\n"),
        (":a :p [:q 1;:r 2;:s 3].", ":a :p [\n    :q 1 ;\n    :r 2 ;\n    :s 3\n] .\n"),
        (
            ":a :p\n[:q 1\n],[\n:q 2]; :r 3.",
            ":a\n    :p [\n        :q 1\n    ], [\n        :q 2\n    ] ;\n    :r 3 .\n",
        ),
        (":a :p [:q 1\n], 2.", ":a :p\n    [\n        :q 1\n    ],\n    2 .\n"),
        (
            f":a :p ({LONG} {LONG}), (1 2).",
            f":a :p\n    (\n        {LONG}\n        {LONG}\n    ),\n    ( 1 2 ) .\n",
        ),
        (f":a :p {LONG},{LONG}.", f":a :p {LONG},\n    {LONG} .\n"),
        (":a :p <<(:s :p 1)>>~:r{|:q 1|}.", ":a :p <<( :s :p 1 )>> ~ :r {| :q 1 |} .\n"),
        (':a :p """x \n  y"""  .', ':a :p """x \n  y""" .\n'),
        (
            "  # top\n:a :p [ #one\n\n:q 1; # two \n\n\n# three\n"
            ":r 2\n# four\n\n]. # five\n#six\n:b :p 1.\n  #end",
            "# top\n:a :p [ #one\n    :q 1 ; # two \n\n    # three\n"
            "    :r 2\n    # four\n] . # five\n\n#six\n:b :p 1 .\n#end\n",
        ),
        (
            "GRAPH\n:g{:a :p 1;\n:q 2.:b :p 1}{}",
            "GRAPH :g {\n    :a :p 1 ;\n        :q 2 .\n\n    :b :p 1\n}\n\n{\n}\n",
        ),
    ],
)
def test_the_layout(before, after):
    assert assert_formatting_is_safe(trig(HEADER + before)) == TOP + after


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", ""),
        (" \n\n", ""),
        ("\n#a", "#a\n"),
        ("\ufeff <a> a <b>.\r\n<c> a <d>.", "\ufeff<a> a <b> .\r\n<c> a <d> .\r\n"),
    ],
)
def test_the_ends_of_a_text(before, after):
    assert assert_formatting_is_safe(parse(before)) == after


@given(valid_texts().map(parse) | valid_trig_texts().map(trig), st.sampled_from(["  ", "\t"]), st.booleans())
def test_any_valid_text_keeps_its_graph_and_comments(document, indent, is_flat):
    """Random gaps break nearly every bracket, so half the texts are put on one line first."""
    if is_flat:
        tokens = (token for statement in document.statements() for token in statement.tokens)
        document = trig(" ".join(token.text for token in tokens if token.kind != "comment"))
    assert_formatting_is_safe(document, indent)


@given(valid_trig_texts(), st.floats(0, 1), st.floats(0, 1))
def test_a_range_gets_the_changes_of_the_whole_that_lie_in_its_statements(text, one, other):
    document = trig(text)
    start, end = sorted(round(share * len(text)) for share in (one, other))
    some, every = respacings(document, "  ", Span(start, end)), respacings(document, "  ")
    assert (
        {each for each in every if start < each.span.start and each.span.end < end} <= set(some) <= set(every)
    )
    first, last = document.statement_at(start), document.statement_at(end)
    assert all(first.start <= span.start and span.end <= last.end for span, _ in some)


def test_the_deepest_nesting_is_formatted():
    assert formatted(parse("<a> <p> " + "[<p>" * 999 + "1" + "]" * 999 + "."), " ").count("[ <p>") == 999


def test_all_public_files_keep_their_graph_and_comments():
    """Of a large file only the start is taken, unless the Hypothesis profile is the thorough one."""
    checked = 0
    for path in sorted(chain(shared("data").rglob("*.ttl"), shared("data").rglob("*.ttl.gz"))):
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        text = content.decode(errors="replace")
        if len(text) > 4000 and settings().max_examples < 1000:
            start = parse(text[:4000])
            text = text[: start.statement_at(start.length).start]
        document = parse(text, path.as_uri())
        if not document.errors:
            assert_formatting_is_safe(document)
            checked += 1
    assert checked > 700
