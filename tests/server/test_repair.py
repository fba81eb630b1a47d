import pytest
from lsprotocol import types as lsp

from shapefit_server.features.action import Repair
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.repair import repair_actions, repairing
from shapefit_server.workspace.effort import Effort
from tests.server.editing import EFFORT, PREFIXES, analysed, applied, opened

SHAPE = """\
ex:Book sh:targetClass ex:B ;
    sh:property [ sh:path ex:title ; sh:minCount 1 ; sh:maxCount 1 ] ;  # One edition each.
    sh:property [ sh:path ex:year ; sh:maxCount 1 ] .
"""
BOOKS = """\
ex:a a ex:B ; ex:title "A" ; ex:by ex:x .
ex:b a ex:B ; ex:title "B" ; ex:by ex:x .
ex:twice a ex:B ; ex:title "C", "D" ; ex:by ex:x .
ex:orphan a ex:B ; ex:title "E" .
ex:other a ex:B ; ex:title "F" .
"""
TOO_STRICT = "ex:Book fit:positive ex:a, $0ex:twice .\n"
TOO_LAX = "ex:Book fit:positive ex:a, ex:b ; fit:negative $0ex:orphan .\n"
TEXT = PREFIXES + SHAPE + BOOKS + TOO_LAX.replace("$0", "")


def offered(at, effort=EFFORT):
    return list(repair_actions(*at, effort))


def test_a_positive_that_fails_moves_one_count(tmp_path):
    text = PREFIXES + SHAPE + BOOKS + TOO_STRICT
    [action] = offered(at := opened(tmp_path, text))
    assert action.title == "Repair: Allow 2 ex:title values (no other node is affected)"
    assert (action.finding.code, at.text_of(action.finding.location)) == ("example-mismatch", "ex:twice")
    wanted = text.replace("$0", "").replace("1 ; sh:maxCount 1", "1 ; sh:maxCount 2")
    assert applied(at, action.replacements) == {"main": wanted}


def test_a_negative_that_passes_adds_a_constraint_to_the_file_that_has_the_shape(tmp_path):
    text = f'{PREFIXES}<> fit:data "shapes.ttl" .\n{BOOKS}{TOO_LAX}'
    action, *_ = offered(at := opened(tmp_path, text, shapes=PREFIXES + SHAPE))
    assert action.title == "Repair shapes.ttl: Require ex:by (1 other ex:B node would fail)"
    added = SHAPE.replace("] .", "] ;\n    sh:property [ sh:path ex:by ; sh:minCount 1 ] .")
    assert applied(at, action.replacements) == {"shapes": PREFIXES + added}


def test_it_is_offered_at_the_definition_too(tmp_path):
    at = opened(tmp_path, TEXT.replace("sh:minCount", "$0sh:minCount"))
    assert offered(at)[0].title.startswith("Repair: Require ex:by")


@pytest.mark.parametrize(
    "text",
    [
        f"{SHAPE}{BOOKS}$0ex:Book fit:positive ex:a .",
        BOOKS + TOO_LAX,
        f"{SHAPE}$0{BOOKS}ex:Book fit:positive ex:twice .",
    ],
    ids=["passes", "not written", "elsewhere"],
)
def test_where_it_is_not_offered(tmp_path, text):
    assert offered(opened(tmp_path, PREFIXES + text)) == []


def test_a_repair_that_empties_the_shape_says_so(tmp_path):
    text = f"{PREFIXES}ex:S sh:path ex:p ; sh:minCount 1 ; $0fit:positive ex:a . ex:a ex:q 1 ."
    assert offered(opened(tmp_path, text))[0].title.endswith(". No constraint is left")


def test_the_constraint_that_stands_in_the_way_is_named(tmp_path):
    other = "ex:Shelf sh:node ex:Book ; fit:positive ex:a ; fit:negative ex:twice .\n"
    [action] = offered(at := opened(tmp_path, PREFIXES + SHAPE + BOOKS + other + TOO_STRICT))
    assert action.title.startswith("Cannot repair: sh:maxCount on ex:title (main.ttl:7:54) stands in the way")
    with pytest.raises(RefusalError, match=r"would fail the examples of ex:Shelf\.$"):
        repairing(at.snapshot, at.file, action.command, EFFORT)


def test_a_search_that_takes_long_waits_until_it_is_chosen(tmp_path):
    at = analysed(tmp_path, PREFIXES + SHAPE + BOOKS + TOO_LAX)
    [action] = offered(at, Effort(1e-9))
    assert (action.title, action.command) == ("Repair ex:Book…", Repair("<http://example.org/Book>"))
    assert repairing(at.snapshot, at.file, action.command, EFFORT) == offered(at)[0].replacements


async def test_repairs_come_first_and_replacing_last(start):
    editor = await start()
    editor.open("a.ttl", TEXT)
    assert "example-mismatch" in await editor.codes("a.ttl")
    actions = await editor.actions("a.ttl", "fit:negative", [lsp.CodeActionKind.QuickFix])
    assert actions[0].title.startswith("Repair: Require ex:by")
    assert actions[-1].title.startswith("Replace the 3 constraints of ex:Book with ")
    assert await editor.command("repair", uri=editor.uri("a.ttl"), shape="http://example.org/Book")
    assert "example-mismatch" not in await editor.codes("a.ttl")


@pytest.mark.parametrize("way", ["action", "lens"])
async def test_replacing_asks_first(start, way):
    editor = await start()
    editor.open("a.ttl", TEXT)
    offers = await (
        editor.actions("a.ttl", "fit:negative") if way == "action" else editor.lenses("a.ttl", "Replace")
    )
    command = next(each.command for each in offers if each.command and "Replace" in each.command.title)
    assert (await editor.run(command), editor.texts["a.ttl"]) == (False, TEXT)
    [question] = editor.questions
    assert question.message.startswith("This removes the 3 constraints of ex:Book")
    editor.reply = question.actions[0]
    assert await editor.run(command)
    assert "ex:year" not in editor.texts["a.ttl"]


async def test_an_editor_that_cannot_ask_replaces_at_once(start):
    editor = await start("plain")
    editor.open("a.ttl", TEXT)
    await editor.choose("a.ttl", "fit:negative", "Replace the 3 constraints")
    assert ("ex:year" in editor.texts["a.ttl"], editor.questions) == (False, [])
