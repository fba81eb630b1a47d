from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import RdfFormat

from shapefit_core.rdf.turtle import pieces
from tests.rdf import invariants
from tests.rdf.texts import HEADER, edits, valid_trig_texts

QUADS = """\
<x:a> <x:p> <x:b> <x:g> . # A comment.
_:a <x:p> "1"^^<x:t> .
_:a <x:p> "2"^^<x:t> _:g.
<x:a> <x:p> "v" <x:g> .
<x:a> <x:p> <<( <x:a> <x:p> "v"@en )>> <x:g> .
"""


def parse(text):
    return invariants.parse(text, syntax=RdfFormat.TRIG)


@given(valid_trig_texts())
def test_valid_trig_in_any_layout_is_read_as_a_whole_file_is(text):
    document = invariants.assert_readers_agree(text, syntax=RdfFormat.TRIG)
    assert not document.errors
    invariants.assert_spans_are_right(document)


@given(valid_trig_texts(), st.lists(edits, min_size=1, max_size=6), st.sampled_from([10, 60, 4096]))
def test_any_edits_to_trig_leave_what_a_fresh_parse_gives(text, edits, block_length):
    document = invariants.assert_edits_equal_fresh_parses(text, edits, block_length, RdfFormat.TRIG)
    invariants.assert_readers_agree(document.text, syntax=RdfFormat.TRIG)


def test_quads_have_positions():
    document = invariants.assert_readers_agree(QUADS, syntax=RdfFormat.N_QUADS)
    assert len(list(document.triples())) == 5
    invariants.assert_spans_are_right(document)


@given(st.lists(edits, min_size=1, max_size=4))
def test_any_edits_to_quads_leave_what_a_fresh_parse_gives(edits):
    document = invariants.assert_edits_equal_fresh_parses(QUADS, edits, syntax=RdfFormat.N_QUADS)
    invariants.assert_spans_are_right(document)


@pytest.mark.parametrize("after", ["\n    :after :p 2\n}\n", "\n}\n:h { :after :p 2 }"])
def test_a_statement_in_a_graph_spares_the_rest_at_every_stage_of_typing(after):
    before, statement = HEADER + ":g {\n    :before :p 1 .\n    ", ':typed :p [ :q ( 1 "x" ) ], """y""" .'
    others = set(parse(before + after).triples())
    for length in range(1, len(statement)):
        document = parse(before + statement[:length] + after)
        assert len(document.errors) <= 1, statement[:length]
        assert others <= set(document.triples()), statement[:length]


@pytest.mark.parametrize(
    ("marked", "message", "fixed"),
    [
        (":g ‹{› :a :p 1 .\n", "This { is not closed", ":g { :a :p 1 .\n}\n"),
        (":g ‹{› :a :p 1 .\n:h { }", "This { is not closed", ":g { :a :p 1 .\n}\n:h { }"),
        (":a :p 1 . ‹}›", "This } closes no graph", ":a :p 1 . "),
        ("{ ‹PREFIX a: <a>› }", "A directive cannot stand inside a graph", None),
        ("GRAPH ‹exx:›g { :a :p 1 }", "The prefix exx: is not declared", "GRAPH ex:g { :a :p 1 }"),
        ("{ :a :p ‹exx:›b }", "The prefix exx: is not declared", "{ :a :p ex:b }"),
        ("{ :a ‹:p› }", "This statement is unfinished: an object", None),
        (":a :p ‹1›\n:g { }", "This statement has no dot", ":a :p 1 .\n:g { }"),
        (":a :p 1 ‹:g› { }", "A graph starts with { or NAME {", None),
    ],
)
def test_a_mistake_in_trig_is_named_at_its_place(marked, message, fixed):
    document = parse(HEADER + marked.replace("‹", "").replace("›", ""))
    (error,) = document.errors
    start, end = (document.offset(at) - len(HEADER) for at in error.location[1:])
    assert (start, end) == (marked.index("‹"), marked.index("›") - 1)
    assert error.message.startswith(message)
    results = [document.replaced(fix.replacements)[0].text for fix in error.fixes]
    assert results == ([HEADER + fixed] if fixed else [])


def test_an_edit_in_a_large_graph_reads_only_the_statement_that_it_touches():
    document = parse(HEADER + ":g {\n" + "".join(f":n{n} :p {n} .\n" for n in range(3000)) + "}")
    at = document.text.index(":p 1500")
    with patch.object(pieces, "parse_with", wraps=pieces.parse_with) as reader:
        document.edited(at, at + 2, ":r")
    assert [call.args[1].split("\n")[1:] for call in reader.call_args_list] == [[":n1500 :r 1500 ."]]
