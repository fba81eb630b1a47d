"""Hovers, lenses and hints."""

import pytest

from shapefit_server.features.hover import hover
from shapefit_server.features.lenses import hints, lenses
from shapefit_server.features.markdown import code, escaped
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


def test_a_node_shows_its_classes_and_shapes(tmp_path):
    text = """$0ex:ann a ex:Student . ex:Student rdfs:subClassOf ex:Person .
        ex:Human a sh:NodeShape ; sh:class ex:Person . ex:Robot a sh:NodeShape ; sh:class ex:Machine .
        ex:Liar a sh:NodeShape ; sh:not ex:Liar ."""
    assert hovered(opened(tmp_path, PREFIXES + text)).split("\n\n") == [
        "**`ex:ann`**",
        "Classes: `ex:Person` and `ex:Student`",
        "Conforms to: `ex:Human`",
        "Undefined: `ex:Liar`",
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
    assert [each.title for each in hints(at.snapshot, at.file)] == [hint]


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
