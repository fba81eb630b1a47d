"""Words come first, and what is said of a written shape is kept apart from what is said of a proposal."""

import re
from dataclasses import replace

import pytest

from shapefit_server.features.action import Insert
from shapefit_server.features.diagnostics import diagnostics
from shapefit_server.features.hover import hover
from shapefit_server.features.insert import insert_actions, insertion
from shapefit_server.features.lenses import hints, lenses
from shapefit_server.features.overview import explanation, summaries
from shapefit_server.features.quick_fixes import quick_fixes
from shapefit_server.workspace import analysis, changes
from tests.server.editing import EFFORT, ORDERS, PREFIXES, PROBLEM, analysed, applied, opened

LOGIC = re.compile("[∃⊤⁻∧∨≥]")
P = "<http://example.org/P>"
A_NOT_B = "ex:P fit:positive ex:a ; fit:negative ex:b"
RING = "ex:P fit:positive ex:a, ex:b .\nex:a ex:knows ex:b . ex:b ex:knows ex:a .\n"
LONG = "".join(f"ex:a ex:property{n} [ a ex:Class{n} ] .\n" for n in range(30))
TREES = {
    "star": PROBLEM.replace("Aborted", "P") + ORDERS,
    "backwards": f"{A_NOT_B} .\nex:c ex:r ex:a . ex:b ex:r ex:d .",
    "count": f'{A_NOT_B} ; fit:allow "counts" .\nex:a ex:r 1, 2 . ex:b ex:r 1 .',
    "tree as a reason": PROBLEM.replace("Aborted", 'P fit:language "SHACL" ;') + ORDERS,
    "depth-bounded": f'{RING}ex:P fit:language "ELI*" .',
    "long": f'ex:P fit:positive ex:a ; fit:language "EL" .\n{LONG}',
    "written": f"{A_NOT_B} ; sh:class ex:A .\nex:a ex:r ex:c . ex:b a ex:A .",
    "brave": f"""{A_NOT_B} . <> fit:semantics "stable" .
        ex:S a sh:NodeShape ; sh:not ex:T . ex:T a sh:NodeShape ; sh:not ex:S .
        ex:a ex:r [ a ex:A ] . ex:b ex:r ex:c .""",
}
CHOICE = """ex:P fit:positive ex:a1, ex:a2, ex:b1, ex:b2 ; fit:negative ex:c .
    ex:a1 a ex:A . ex:a2 a ex:A . ex:b1 a ex:B . ex:b2 a ex:B . ex:c a ex:C ."""


def lens_titles(at):
    return [lens.title for lens in lenses(at.snapshot, at.file)]


@pytest.mark.parametrize("text", [*TREES.values(), CHOICE], ids=[*TREES, "choice"])
def test_nothing_but_the_hover_has_a_symbol_of_logic(tmp_path, text):
    at = analysed(tmp_path, f"{PREFIXES}$0{text}")
    lines = [
        *lens_titles(at),
        *(hint.title for hint in hints(at.snapshot, at.file)),
        *(action.title for action in insert_actions(*at, EFFORT)),
        *(action.title for action in quick_fixes(*at, at.position, EFFORT)),
        *(summary.text for summary in summaries(at.snapshot, at.file)),
    ]
    paragraphs = [
        explanation(at.snapshot, at.file, P),
        *(f.message for f in diagnostics(at.snapshot)[at.file]),
    ]
    assert any(line.startswith(("Insert", "Replace")) for line in lines)
    assert list(filter(LOGIC.search, lines + paragraphs)) == []
    assert max(map(len, lens_titles(at))) <= 100


@pytest.mark.parametrize("name", ["star", "backwards", "count", "written"])
def test_the_hover_keeps_the_formula_and_a_setting_brings_it_back(tmp_path, name):
    at = analysed(tmp_path, f"{PREFIXES}$0{TREES[name]}")
    assert LOGIC.search(hover(*at, EFFORT, str).markdown)
    at = at._replace(
        snapshot=changes.loaded(changes.configured(at.snapshot, replace(at.snapshot.settings, formulas=True)))
    )
    analysis.run(analysis.verdicts(at.snapshot, EFFORT))
    assert any(map(LOGIC.search, lens_titles(at)))
    assert LOGIC.search(next(summaries(at.snapshot, at.file)).text)
    assert LOGIC.search(explanation(at.snapshot, at.file, P))
    assert any(LOGIC.search(action.title) for action in insert_actions(*at, EFFORT))
    assert name == "written" or LOGIC.search(diagnostics(at.snapshot)[at.file][0].message)


def test_a_shape_is_not_called_most_specific_where_none_is(tmp_path):
    at = analysed(tmp_path, PREFIXES + TREES["depth-bounded"])
    (finding,) = diagnostics(at.snapshot)[at.file]
    assert "there is no most specific fitting" in finding.message
    assert finding.message.count("most specific") == 1


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (CHOICE, "ELI* can ask only for what all positives have."),
        (
            f"{A_NOT_B} . ex:a a ex:A . ex:b a ex:A, ex:B .",
            "ELI* can ask for a class, but cannot rule one out.",
        ),
        (f'{A_NOT_B} ; fit:allow "values" . ex:a ex:r ex:a . ex:b ex:r ex:b .', "has ex:r ex:b, not ex:a."),
    ],
)
def test_a_language_is_not_called_blind_to_what_it_sees(tmp_path, text, reason):
    at = analysed(tmp_path, PREFIXES + text)
    (finding,) = diagnostics(at.snapshot)[at.file]
    assert finding.message.endswith(reason)


def test_the_first_lens_of_a_written_shape_says_nothing_of_a_proposal(tmp_path):
    at = analysed(tmp_path, PREFIXES + TREES["written"])
    assert lens_titles(at)[:3] == [
        "✗ fails 2 of 2 examples",
        "Repair it",
        "Replace its constraints with “it has an ex:r value”, which would match 1 node",
    ]
    (summary,) = summaries(at.snapshot, at.file)
    assert (summary.fitting, summary.fails) == ("exists", True)
    at = analysed(tmp_path, f"{PREFIXES}{A_NOT_B} ; sh:class ex:A . ex:a a ex:A . ex:b a ex:A .")
    assert lens_titles(at) == ["✗ fails 1 of 2 examples", "Repair it", "To replace it: no fitting"]


def test_a_recursive_shape_that_passes_is_not_said_to_match_nothing(tmp_path):
    at = opened(tmp_path, PREFIXES + RING)
    edit = insertion(at.snapshot.studies[at.file], Insert(P, "recursive", replace=False), EFFORT)
    at = analysed(tmp_path, applied(at, edit.replacements)["main"])
    assert lens_titles(at)[0] == "✓ passes its 2 examples"
    assert next(hints(at.snapshot, at.file)).title == "✓"
