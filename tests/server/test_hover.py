"""Hovers, lenses and hints."""

import pytest

from shapefit_server.features.hover import hover
from shapefit_server.features.lenses import hints, lenses
from shapefit_server.features.markdown import code, escaped
from shapefit_server.features.overview import explanation
from tests.server.editing import EFFORT, ORDERS, PREFIXES, PROBLEM, analysed, opened


def hovered(at):
    found = hover(*at, EFFORT, lambda location: f"line {location.start.line + 1}")
    return found and found.markdown


def test_a_problem_shows_its_shape_in_three_forms_and_why_with_links(tmp_path):
    text = hovered(analysed(tmp_path, f"{PREFIXES}$0{PROBLEM}{ORDERS}"))
    title, shacl, words, formula, reasons = text.split("\n\n")
    assert title == "**`ex:Aborted`** smallest fitting, 1 step"
    assert words.startswith("A node conforms if it")
    assert formula == "`∃ex:next*.ex:Abort`"
    assert shacl.startswith("```turtle\nex:Aborted a sh:NodeShape ;")
    first, _, negative = reasons.splitlines()
    assert first == (
        "- ✓ [`ex:order1`](<line 9>) matches: [`ex:order1 ex:next ex:abort1`](<line 9>), "
        "[`ex:abort1 a ex:Abort`](<line 13>)"
    )
    assert negative.startswith("- ✗ [`ex:order3`](<line 12>) does not: ")


def test_a_problem_without_a_fitting_shows_the_clash_the_fixes_and_the_closest_shape(tmp_path):
    noise = "ex:order4 a ex:Order ; ex:next ex:done . ex:Aborted fit:positive ex:order4 .\n"
    noise += "ex:order5 a ex:Order . ex:order6 a ex:Order ; ex:next ex:done .\n"
    noise += "ex:Aborted fit:negative ex:order5, ex:order6 ."
    text = hovered(analysed(tmp_path, f"{PREFIXES}$0{PROBLEM}{ORDERS}{noise}"))
    assert "each one that accepts ex:order4 accepts ex:order3 too" in text
    assert "- Drop the example ex:order4" in text
    assert text.endswith(
        "closest shape found is “it reaches an ex:Abort by ex:next\\*”. It rejects the positive ex:order4."
    )


def test_a_node_shows_its_classes_and_only_the_shapes_that_target_it(tmp_path):
    text = """$0ex:ann a ex:Student . ex:Student rdfs:subClassOf ex:Person .
        ex:Human sh:targetClass ex:Person ; sh:class ex:Person .
        ex:Robot sh:targetNode ex:ann ; sh:class ex:Machine .
        ex:Liar sh:targetClass ex:Student ; sh:not ex:Liar .
        ex:Queried sh:targetNode ex:ann ; sh:js [] .
        ex:Chosen sh:target [ sh:select "SELECT ?this { ?this a ex:Student }" ] ; sh:nodeKind sh:IRI .
        ex:Untargeted a sh:NodeShape ; sh:nodeKind sh:IRI .
        ex:Elsewhere sh:targetClass ex:Machine ; sh:nodeKind sh:IRI ."""
    assert hovered(opened(tmp_path, PREFIXES + text)).split("\n\n") == [
        "**`ex:ann`**",
        "Classes: `ex:Person` and `ex:Student`",
        "Conforms to: `ex:Chosen` and `ex:Human`",
        "Does not conform to: `ex:Robot`",
        "Not evaluated in full: `ex:Queried`",
        "Undefined: `ex:Liar`",
    ]


def test_an_example_shows_what_the_written_shape_makes_of_it_before_any_proposal(tmp_path):
    text = f"{PREFIXES}{PROBLEM}ex:Aborted sh:class ex:Order .\n{ORDERS.replace('ex:order3', '$0ex:order3')}"
    assert hovered(analysed(tmp_path, text)).split("\n\n")[2:5] == [
        "A negative example of `ex:Aborted`.",
        "✗ As written, the shape accepts it.",
        "Under the shape that could replace it:",
    ]


def test_a_term_shows_its_meaning(tmp_path):
    text = hovered(opened(tmp_path, f"{PREFIXES}ex:P fit:$0positive ex:a ."))
    assert text == "`fit:positive`\n\nA node at which the shape must hold."


@pytest.mark.parametrize("text", ["ex:a ex:r ex:b . # ex:$0a", "ex:a ex:$0r ex:b .", "ex:a ex:r$0", "$0"])
def test_where_there_is_nothing_to_say(tmp_path, text):
    assert hovered(opened(tmp_path, PREFIXES + text)) is None


def test_text_from_a_file_never_becomes_markup():
    assert escaped("![x](http://a) <b>*") == r"\!\[x\](http\://a) \<b\>\*"
    assert code('"`[x](y)``"') == '``` "`[x](y)``" ```'


@pytest.mark.parametrize(
    ("more", "lens", "hint"),
    [
        (
            "",
            "smallest fitting, 1 step · matches 5 nodes",
            "reaches an ex:Abort by ex:next* · 5 nodes",
        ),
        ('ex:Aborted fit:language "EL" .', "✗ no fitting", "✗ no fitting"),
        (
            "ex:Aborted sh:in (ex:order1 ex:order2) .",
            "✓ passes its 3 examples · matches 2 nodes",
            "✓ 2 nodes",
        ),
        (
            'ex:Aborted sh:class ex:Order ; fit:language "EL" .',
            "✗ fails 1 of 3 examples",
            "✗",
        ),
    ],
)
def test_the_lens_and_the_hint_give_the_verdict(tmp_path, more, lens, hint):
    at = analysed(tmp_path, PREFIXES + PROBLEM + ORDERS + more)
    first = lenses(at.snapshot, at.file)[0]
    assert (first.title, at.text_of(first.location)) == (lens, "ex:Aborted")
    assert next(hints(at.snapshot, at.file)).title == hint


def hinted(at):
    """The lines that have hints, as an editor shows them."""
    lines = dict(enumerate(at.snapshot.document(at.file).text.splitlines()))
    shown = sorted(hints(at.snapshot, at.file), key=lambda hint: hint.location)[::-1]
    for (_, (line, column), *_), title, _ in shown:
        lines[line] = f"{lines[line][:column]}«{title}»{lines[line][column:]}"
    return [line for line in lines.values() if "«" in line]


def test_a_marked_node_shows_its_sign_and_verdict_in_a_file_without_marks(tmp_path):
    data = """ex:a a ex:A ;
    ex:name "Ann" .
ex:b a ex:B . ex:c a ex:A . ex:d a ex:B . ex:e a ex:A .
ex:a ex:age 3 .
"""
    marks = """<> fit:data "main.ttl" .
        ex:S sh:class ex:A ; fit:positive ex:a, ex:b ; fit:negative ex:c, ex:d .
        ex:Unwritten fit:positive "Ann" . ex:Unfinished fit:negative ex:a ."""
    at = analysed(tmp_path, PREFIXES + data, marks=PREFIXES + marks)
    assert hinted(at) == [
        "ex:a a ex:A ;«✓ positive of ex:S»«negative of ex:Unfinished»",
        '    ex:name "Ann"«positive of ex:Unwritten» .',
        "ex:b a ex:B .«✗ rejected positive of ex:S» ex:c a ex:A .«✗ accepted negative of ex:S»"
        " ex:d a ex:B .«✓ negative of ex:S» ex:e a ex:A .",
    ]
    shape = next(hints(at.snapshot, at.file)).command.shape
    assert explanation(at.snapshot, at.file, shape).startswith("ex:S: ✗ fails 2 of 4 examples.")


def test_a_lens_starts_no_search(tmp_path):
    at = opened(tmp_path, PREFIXES + PROBLEM + ORDERS)
    assert [lens.title for lens in lenses(at.snapshot, at.file)] == ["searching…"]


def test_the_next_example_is_asked_for_by_its_label(tmp_path):
    text = """ex:P fit:positive ex:a ; fit:negative ex:b ; fit:only ex:A, ex:B .
        ex:a a ex:A, ex:B . ex:b a ex:C . ex:n1 a ex:A ; rdfs:label "Haus"@de, "old\\nhouse"@en ."""
    at = analysed(tmp_path, PREFIXES + text)
    assert [lens.title for lens in lenses(at.snapshot, at.file)][2:] == [
        "Should “old house” (ex:n1) conform? Yes",
        "No",
    ]
