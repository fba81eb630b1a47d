import pytest

from tests.rdf.invariants import parse

HEADER = "@prefix ex: <http://example.org/> .\n"


@pytest.mark.parametrize(
    ("marked", "message", "fixed"),
    [
        ("ex:a ex:p ‹ex:b›", "This statement has no dot at its end. Add one.", "ex:a ex:p ex:b ."),
        ("ex:a ex:p ex:b ‹;›", "This statement has no dot at its end. Add one.", "ex:a ex:p ex:b ; ."),
        ("ex:a ‹ex:p›", "This statement is unfinished: an object should follow.", None),
        ("ex:a ex:p ex:b, ‹.›", "Expected an object, but found '.'.", None),
        ("ex:a ex:p ex:b\n  ‹ex:q› ex:c .", "Expected ',' or ';' or '.', but found 'ex:q'.", None),
        ('ex:a ‹"p"› ex:b .', "Expected a predicate, but found '\"p\"'.", None),
        ("‹1› ex:p ex:b .", "Expected a subject or a directive, but found '1'.", None),
        ("ex:a ex:p ‹[› ex:q 1 .", "This [ is not closed. Add ].", None),
        ("ex:a ex:p ‹(› 1\n 2", "This ( is not closed. Add ).", None),
        ("ex:a ex:p [ ex:q 1 ‹)› .", "Expected ',' or ';' or ']', but found ')'.", None),
        ('ex:a ex:p ‹"one. two .›', 'This string is not closed. Add " at its end. Text of several', None),
        ('ex:a ex:p ‹"""one›\ntwo. three .', 'This string is not closed. Add """ at its end.', None),
        ("ex:a ex:p ‹<http://e/b› .", "This IRI is not closed. Add > at its end.", None),
        ("ex:a ex:p <b‹ ›c.d> .", "An IRI cannot hold a space. Write %20.", "ex:a ex:p <b%20c.d> ."),
        ("ex:a ex:p <b‹|›c> .", "An IRI cannot hold |. Write %7C.", "ex:a ex:p <b%7Cc> ."),
        ("ex:a ex:p ex:b‹/›c/d .", "/ cannot stand bare in a prefixed name.", r"ex:a ex:p ex:b\/c\/d ."),
        ("ex:a ex:p ‹http:›//e/b .", "A full IRI goes in angle brackets: <http://…>.", None),
        ("ex:a ex:p ‹Ex:›b .", "The prefix Ex: is not declared. Did you mean ex:?", "ex:a ex:p ex:b ."),
        ("ex:a ex:p ‹my:›b .", "The prefix my: is not declared. Add a line above: @prefix my: <…> .", None),
        (
            "ex:a ex:p ‹“›b” .",
            "Turtle does not allow U+201C (left double quotation mark) here. Use str",
            None,
        ),
        (
            "ex:a‹\u00a0›ex:p ex:b .",
            "Turtle does not allow U+00A0 (no-break space) here.",
            "ex:a ex:p ex:b .",
        ),
        ("ex:a ‹\ufeff›ex:p ex:b .", "Turtle does not allow U+FEFF", "ex:a ex:p ex:b ."),
        ("ex:a ex:p ‹TRUE› .", "Write true in lower case.", "ex:a ex:p true ."),
        ("‹@PREFIX› a: <a> .", "Write @prefix in lower case.", "@prefix a: <a> ."),
        ("PREFIX a: <a> ‹.›", "This dot ends no statement. PREFIX and BASE take none.", "PREFIX a: <a> "),
        ("@prefix ‹a› <a> .", "Expected a prefix such as ex:, but found 'a'.", None),
        ('ex:a ex:p "C:‹\\d›ir" .', "A backslash in a string is written \\\\.", None),
        ('ex:a ex:p "x"@en‹_›GB .', "A language tag takes a hyphen", 'ex:a ex:p "x"@en-GB .'),
        ("‹//› ex:a ex:p ex:b .", "A comment starts with #.", None),
        ("‹<<<<<<<› HEAD", "This is the mark of a merge conflict.", None),
        ("ex:g ‹{› ex:a ex:p ex:b }", "Turtle has no { }. If this is TriG, name the file *.trig.", None),
        ('ex:a ex:p <<( ex:a ex:p ‹"""b"""› )>> .', "A long string cannot be read inside << >>.", None),
        ("ex:a ex:p ex:b ~ ‹[›] .", "[] cannot be read after ~.", None),
    ],
)
def test_one_error_marks_the_mistake_and_says_what_to_do(marked, message, fixed):
    document = parse(HEADER + marked.replace("‹", "").replace("›", ""))
    (error,) = document.errors
    start, end = document.offset(error.location.start), document.offset(error.location.end)
    text = document.text
    assert f"{text[:start]}‹{text[start:end]}›{text[end:]}" == HEADER + marked
    assert message in error.message
    results = [document.replaced(fix.replacements)[0].text for fix in error.fixes]
    assert results == ([HEADER + fixed] if fixed else [])


SH = "<http://www.w3.org/ns/shacl#>"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", f"@prefix sh: {SH} .\n\n"),
        ("\ufeff", f"\ufeff@prefix sh: {SH} .\n\n"),
        ("\ufeffPREFIX a: <a>\n", f"\ufeffPREFIX a: <a>\nPREFIX sh: {SH}\n"),
        ("@prefix a: <a>. # why\r\n\r\n", f"@prefix a: <a>. # why\r\n@prefix sh: {SH}.\r\n\r\n"),
        ("prefix a:<a>\nBASE <b>\n", f"prefix a:<a>\nBASE <b>\nprefix sh:{SH}\n"),
        ("PREFIX a:    <a>\nPREFIX long: <b>\n", f"PREFIX a:    <a>\nPREFIX long: <b>\nPREFIX sh:   {SH}\n"),
        ("@prefix a: <a> . ", f"@prefix a: <a> .\n@prefix sh: {SH} . "),
    ],
)
def test_a_well_known_prefix_is_declared_in_the_style_of_the_file(before, after):
    document = parse(before + "<s> a sh:NodeShape .")
    (error,) = document.errors
    fixed, added, _ = document.replaced(error.fixes[0].replacements)
    assert (fixed.text, fixed.errors, len(added)) == (after + "<s> a sh:NodeShape .", (), 1)


def test_a_slip_in_a_directive_does_not_make_each_use_an_error():
    document = parse("@prefix a: <http://a/>\na:s a:p a:o .")
    assert [error.location.start.line for error in document.errors] == [0]
    assert list(document.triples()) == [("<http://a/s>", "<http://a/p>", "<http://a/o>")]
