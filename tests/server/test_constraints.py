"""Problems in the language "SHACL", and the ways into it."""

from xml.etree import ElementTree

import pytest

from shapefit_server.features.action import AddTarget, Insert
from shapefit_server.features.diagnostics import diagnostics
from shapefit_server.features.hover import hover
from shapefit_server.features.insert import insert_actions, insertion
from shapefit_server.features.lenses import hints, lenses
from shapefit_server.features.mark import marking
from shapefit_server.features.overview import status, summaries
from shapefit_server.features.picture import picture
from shapefit_server.features.quick_fixes import quick_fixes
from shapefit_server.features.targets import target_actions
from tests.server.editing import EFFORT, ORDERS, PREFIXES, PROBLEM, analysed, applied

DATA = """
ex:a a ex:Item ; ex:code "A1" ; ex:size 3 .
ex:b a ex:Item ; ex:code "B2" ; ex:size 4 .
ex:c a ex:Item ; ex:code "C3", "C4" ; ex:size 5 .
ex:d a ex:Item ; ex:code "D5" ; ex:size "6" .
"""
P, A, C = (f"<http://example.org/{name}>" for name in "Pac")
ONE_CODE = "it has at most one ex:code"


def problem(folder, statement, data=DATA):
    return analysed(folder, f"{PREFIXES}$0{statement}\n{data}")


def findings(at):
    return diagnostics(at.snapshot)[at.file]


def lens_titles(at):
    return [lens.title for lens in lenses(at.snapshot, at.file)]


def after(folder, at, replacements):
    text = applied(at, replacements)["main"]
    return text, analysed(folder, text)


def test_constraints_are_shown_in_words_everywhere(tmp_path):
    at = problem(tmp_path, 'ex:P fit:language "SHACL" ; fit:positive ex:a, ex:b ; fit:negative ex:c .')
    (finding,) = findings(at)
    assert finding.message.startswith(f"A node conforms if {ONE_CODE}. This fits the examples of ex:P")
    assert lens_titles(at)[:2] == [
        "likeliest fitting, 1 constraint · matches 3 of 4 ex:Item",
        f"Insert “{ONE_CODE}”",
    ]
    assert next(hints(at.snapshot, at.file)).title == "has at most one ex:code · 3 of 4 ex:Item"
    assert next(summaries(at.snapshot, at.file)).text == f"likeliest fitting, 1 constraint: {ONE_CODE}"
    assert status(at.snapshot, at.file)["fitted"] == 1
    shown = hover(*at, EFFORT, str).markdown
    assert ONE_CODE in shown
    assert shown.count("sh:maxCount 1") == 1
    assert "has at most one ex:code" in picture(at.snapshot, at.file, None, None, EFFORT).picture.svg


def test_the_picture_breaks_long_constraints_into_lines(tmp_path):
    name = "ex:" + "aVeryLongName" * 4
    statement = 'ex:P fit:language "SHACL" ; fit:positive ex:a, ex:b ; fit:negative ex:c .'
    at = problem(tmp_path, statement, DATA.replace("ex:code", name))
    svg = ElementTree.fromstring(picture(at.snapshot, at.file, None, None, EFFORT).picture.svg)
    bold = "".join(text.text for text in svg.iterfind(".//*[@font-weight]"))
    assert f"has at most one {name}" in bold


def test_other_reasons_come_after_the_likeliest_and_before_the_trees(tmp_path):
    data = DATA + 'ex:e a ex:Item ; ex:size "7" .'
    at = problem(tmp_path, 'ex:P fit:language "SHACL" ; fit:positive ex:a, ex:b ; fit:negative ex:e .', data)
    actions = list(insert_actions(*at, EFFORT))
    assert [action.title.partition(":")[0] for action in actions] == [
        "Insert the likeliest shape",
        *["Insert a shape with another reason for ex"] * 2,
        "Insert the profile",
        "Insert the smallest fitting shape",
        "Insert the most specific fitting shape",
    ]
    assert len({action.replacements for action in actions[:3]}) == 3
    for action in actions:
        assert findings(after(tmp_path, at, action.replacements)[1]) == []


@pytest.mark.parametrize(
    "statement",
    [
        "ex:P fit:positive ex:a, ex:b ; fit:negative ex:c .",
        'ex:P fit:positive ex:a, ex:b ; fit:negative ex:c ; fit:language "EL" .',
        'ex:P fit:positive ex:a, ex:b ; fit:negative ex:c ; fit:language "EL" ; sh:class ex:Item .',
        "ex:P sh:class ex:Item ;\n\tfit:positive ex:a, ex:b ;\n\tsh:nodeKind sh:IRI ;\n\tfit:negative ex:c .",
        'ex:P fit:positive ex:a, ex:b ; fit:negative ex:c .\nex:P a sh:NodeShape ; fit:language "ELI*" .',
    ],
)
def test_where_no_tree_fits_one_edit_writes_a_constraint_and_its_language(tmp_path, statement):
    at = problem(tmp_path, statement)
    (message,) = (finding.message for finding in findings(at) if finding.code == "no-fitting")
    assert message.startswith(f"A constraint fits: {ONE_CODE}.")
    first = next(insert_actions(*at, EFFORT))
    command = next(each.command for each in lenses(at.snapshot, at.file) if isinstance(each.command, Insert))
    assert command[:2] == (P, "likeliest")
    assert insertion(at.snapshot.studies[at.file], command, EFFORT).replacements == first.replacements
    assert not any("SHACL" in fix.title for fix in quick_fixes(*at, at.position, EFFORT))
    text, at = after(tmp_path, at, first.replacements)
    assert (text.count("fit:language"), text.count('fit:language "SHACL"')) == (1, 1)
    assert "sh:maxCount 1" in text
    assert findings(at) == []


def test_a_plain_constraint_is_offered_beside_a_roundabout_tree(tmp_path):
    data = "ex:a ex:n 1 . ex:b ex:n 2 . ex:c ex:n 3, 4 . ex:x ex:has ex:a, ex:b ."
    at = problem(tmp_path, "ex:P fit:positive ex:a, ex:b ; fit:negative ex:c .", data)
    assert lens_titles(at)[1:3] == [
        "Insert “it is an ex:has value of something”",
        "Insert “it has at most one ex:n”",
    ]
    assert [action.title for action in insert_actions(*at, EFFORT)][:2] == [
        "Insert the smallest fitting shape: it is an ex:has value of something",
        'Insert the likeliest shape, with fit:language "SHACL": it has at most one ex:n',
    ]


def test_positives_alone_lead_with_their_profile_and_keep_the_most_specific_shape(tmp_path):
    at = problem(tmp_path, "ex:P fit:positive ex:a, ex:b .")
    assert "(profile, " in findings(at)[0].message
    assert lenses(at.snapshot, at.file)[1][1:] == ("Insert the profile", Insert(P, "profile", replace=False))
    profile, specific = insert_actions(*at, EFFORT)
    assert specific.title.startswith("Insert the most specific fitting shape")
    assert "fit:language" not in applied(at, specific.replacements)["main"]
    text, at = after(tmp_path, at, profile.replacements)
    assert 'ex:P fit:language "SHACL" ; fit:positive ex:a, ex:b .' in text
    assert findings(at) == []


def test_an_empty_profile_gives_way_to_the_most_specific_shape(tmp_path):
    at = problem(tmp_path, "ex:P fit:positive ex:a .", "ex:b ex:r ex:a .")
    assert "most specific" in findings(at)[0].message


def test_where_nothing_fits_the_closest_constraints_are_in_words(tmp_path):
    statement = 'ex:P fit:language "SHACL" ; fit:positive ex:a, ex:b ; fit:negative ex:c, ex:twin .'
    at = problem(tmp_path, statement, DATA + 'ex:twin a ex:Item ; ex:code "A1" ; ex:size 3 .')
    assert [finding.code for finding in findings(at)] == ["no-fitting"]
    assert f"The closest shape found is “{ONE_CODE}”" in hover(*at, EFFORT, str).markdown


def test_a_new_shape_states_its_language_and_takes_it_along_when_it_goes(tmp_path):
    at = analysed(tmp_path, PREFIXES + DATA)
    text, at = after(tmp_path, at, marking(at.snapshot, at.file, A, "positive", None))
    assert text.endswith('ex:ItemShape\n    fit:language "SHACL" ;\n    fit:positive ex:a .\n')
    assert applied(at, marking(at.snapshot, at.file, A, "none", None))["main"] == PREFIXES + DATA


def test_the_language_stays_while_an_example_does(tmp_path):
    at = problem(tmp_path, 'ex:P fit:language "SHACL" ; fit:positive ex:a ; fit:negative ex:c .')
    assert "fit:language" in applied(at, marking(at.snapshot, at.file, C, "none", None))["main"]


def test_a_written_shape_is_offered_a_target_with_the_nodes_that_would_fail(tmp_path):
    shape = "ex:P a sh:NodeShape ;\n  sh:property [ sh:path ex:code ; sh:maxCount 1 ] ."
    at = problem(tmp_path, f"ex:P fit:positive ex:a ; fit:negative ex:c .\n{shape}")
    (action,) = target_actions(*at, EFFORT)
    lens = lenses(at.snapshot, at.file)[1]
    assert action.title == lens.title == "Add sh:targetClass ex:Item (1 of 4 nodes would fail)"
    assert isinstance(lens.command, AddTarget)
    text, at = after(tmp_path, at, action.replacements)
    assert "a sh:NodeShape ;\n  sh:targetClass ex:Item ;\n  sh:property" in text
    assert [finding.code for finding in findings(at)] == ["violation"]
    assert not any("Add" in title for title in lens_titles(at))


async def test_the_commands_insert_constraints_and_add_a_target(start):
    editor = await start()
    editor.open("a.ttl", f"{PREFIXES}ex:P\n\tfit:positive ex:a ;\n\tfit:negative ex:c .{DATA}")
    assert await editor.command("insert", uri=editor.uri("a.ttl"), shape=P[1:-1], goal="likeliest")
    assert 'ex:P\n\tfit:language "SHACL" ;\n\tfit:positive' in editor.texts["a.ttl"]
    assert await editor.codes("a.ttl") == []
    assert await editor.run((await editor.lenses("a.ttl", "would fail"))[1].command)
    assert await editor.codes("a.ttl") == ["violation"]


@pytest.mark.parametrize(
    ("language", "is_stated"), [(None, True), ("nonsense", True), ("ELI*", False), ("SHACL", False)]
)
async def test_a_language_that_was_set_is_not_overruled(start, language, is_stated):
    editor = await start(settings={"language": language})
    editor.open("a.ttl", PREFIXES + PROBLEM + ORDERS)
    await editor.choose("a.ttl", "ex:abort1", "positive example of a new shape")
    assert ("fit:language" in editor.texts["a.ttl"]) == is_stated
    messages = [diagnostic.message for diagnostic in await editor.diagnostics("a.ttl")]
    assert ("profile" in messages[1]) == (language != "ELI*")
