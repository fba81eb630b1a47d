from unittest.mock import patch

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from shapefit_core.rdf.findings import Replacement
from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.turtle import pieces
from tests.rdf import invariants
from tests.rdf.invariants import parse
from tests.rdf.texts import HEADER, RDF, edits, valid_texts


@given(valid_texts())
@example(HEADER + ':a :p [ :p "x" ], ( "one" 2 ( 3 ) [ :p 4 ] ) .')
@example(HEADER + f":a :p [ <{RDF}rest> :b ] ~ .")
@example(HEADER + ":a :p :b ~ {| :p 1 |} {| :q 2 |} .")
def test_valid_text_in_any_layout_is_read_as_a_whole_file_is(text):
    document = invariants.assert_readers_agree(text)
    assert not document.errors
    invariants.assert_spans_are_right(document)


@given(valid_texts(), st.lists(edits, min_size=1, max_size=6), st.sampled_from([10, 60, 4096]))
def test_any_edits_leave_what_a_fresh_parse_gives(text, edits, block_length):
    document = invariants.assert_edits_equal_fresh_parses(text, edits, block_length)
    invariants.assert_lines_are_right(document)
    invariants.assert_readers_agree(document.text)


@given(valid_texts(), st.sampled_from([0, 500]))
def test_each_triple_is_found_in_the_first_statement_that_has_it(text, searches_before_index):
    with (
        patch("shapefit_core.rdf.turtle.blocks.BLOCK_LENGTH", 50),
        patch("shapefit_core.rdf.turtle.statements._SEARCHES_BEFORE_INDEX", searches_before_index),
    ):
        document = parse(text)
        statements = list(document.statements())
        assert [triple for each in statements for triple in each.triples] == list(document.triples())
        for triple in set(document.triples()):
            first = next(statement for statement in statements if triple in statement.triples)
            assert document.find(triple) in first.written
            assert first.start in [each.start for each in document.statements_mentioning(triple[2])]
            subjects = [w.subject for each in statements for w in each.written if w.triple[0] == triple[0]]
            assert document.find_subject(triple[0]) == min(subjects)
        assert document.find(("<http://e/a>", "<http://e/p>", "<http://e/absent>")) is None


BEFORE = HEADER + ":before :p 1 .\n\n"
AFTER = '\n\n:after\n    :p """two\nlines""" ;\n    :q ( 1 "x" ), [ :p <y> ] .\n\n:last a :Thing .\n'
STATEMENT = (
    ':typed a ex:Thing ;\n    :name "It\'s. Here"@en, """Long.\nText.""" ;\n'
    "    :part [ :list ( 1.5 <http://e/a.b#c> ) ] ;\n    :said << :a :b :c >> {| :by _:x |} ."
)


@pytest.mark.parametrize(
    "statement", [STATEMENT, "@prefix new: <http://new/> .", "PREFIX new: <http://new/>"]
)
def test_a_statement_is_one_error_at_every_stage_of_typing_and_spares_the_rest(statement):
    others = list(parse(BEFORE + AFTER).triples())
    for length in range(1, len(statement)):
        document = parse(BEFORE + statement[:length] + AFTER)
        assert len(document.errors) == 1, statement[:length]
        assert list(document.triples()) == others, statement[:length]
        assert len(BEFORE) <= document.offset(document.errors[0].location.start) <= len(BEFORE) + length


def test_an_edit_reads_only_the_statement_that_it_touches():
    document = parse(HEADER + "".join(f":n{n} :p [ :q {n} ] .\n" for n in range(3000)))
    at = document.text.index(":q 1500")
    with patch.object(pieces, "parse_with", wraps=pieces.parse_with) as reader:
        edited, added, removed = document.edited(at, at + 2, ":r")
    assert [call.args[1].split("\n")[1:] for call in reader.call_args_list] == [[":n1500 :p [ :r 1500 ] ."]]
    assert (len(added), len(removed)) == (2, 2)
    assert len(set(edited.blocks) - set(document.blocks)) <= 4


@pytest.mark.parametrize(("opening", "closing"), [("(", ")"), ('"""', '"""')])
def test_an_edit_far_away_closes_what_was_left_open(opening, closing):
    text = HEADER + f":a :p {opening}\n" + ":a :b :c\n" * 100 + ".\n" + ":d :e :f .\n" * 20
    at = (text.index(".\n:d")) / len(text)
    document = invariants.assert_edits_equal_fresh_parses(text, [(at, 0, closing)])
    assert not document.errors
    invariants.assert_edits_equal_fresh_parses(document.text, [(at, len(closing), "")])


def test_layout_and_comments_change_no_triple():
    document = parse(HEADER + ":a :p [ :q ( 1 2 ) ] .")
    at = document.text.index(":q")
    assert document.edited(at, at, "# why\n  ")[1:] == ([], [])


def test_spans_cover_whole_terms():
    document = parse(HEADER + ':a :p [ :q "x"@en ], ( 1 ) . # done')
    written = document.statement_at(len(HEADER)).written
    assert [[document.slice(*span) for span in each[1:]] for each in written] == [
        [":a", ":p", '[ :q "x"@en ]'],
        ['[ :q "x"@en ]', ":q", '"x"@en'],
        [":a", ":p", "( 1 )"],
        ["( 1 )", "1", "1"],
        ["( 1 )", "1", ")"],
    ]
    assert [each.kind for each in document.statements()] == ["directive", "directive", "triples", "trivia"]


def test_replacements_refer_to_the_text_before_any_of_them():
    document = parse("<a> <p> <b> .")
    changes = [(Span(11, 11), ", <d>"), (Span(0, 3), "<long>"), (Span(11, 11), ", <e>"), (Span(8, 11), "<c>")]
    edited, added, removed = document.replaced(Replacement(document.location(s), text) for s, text in changes)
    assert edited.text == "<long> <p> <c>, <d>, <e> ."
    assert (sorted(added), removed) == (sorted(edited.triples()), list(document.triples()))


def test_a_file_of_nothing_but_errors_lists_a_hundred():
    errors = parse("oops .\n" * 500).errors
    assert len(errors) == 101
    assert str(errors[-1]).startswith("file.ttl:101:1: There are more errors")
