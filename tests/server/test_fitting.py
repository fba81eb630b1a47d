"""From examples to a written shape, through a real connection."""

import pyshacl
import pytest
import rdflib
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from tests.server.editing import ORDERS, PREFIXES, PROBLEM

SH = rdflib.Namespace("http://www.w3.org/ns/shacl#")
EX = rdflib.Namespace("http://example.org/")
# Each of these is counted differently by some encoding, or is a line end to Python but not to editors.
ODD = 'ex:x rdfs:label "🚀é\u2028\u0085" . '
TEXT = PREFIXES + ODD + PROBLEM + "\n" + ODD + ORDERS


def accepted_by_pyshacl(text, nodes):
    graph = rdflib.Graph().parse(data=text, format="turtle")
    shapes = graph + rdflib.Graph()
    for node in nodes:
        shapes.add((EX.Aborted, SH.targetNode, EX[node]))
    report = pyshacl.validate(graph, shacl_graph=shapes)[1]
    return [node for node in nodes if EX[node] not in report.objects(None, SH.focusNode)]


@pytest.mark.parametrize(
    ("profile", "encoding", "newline"),
    [("neovim", "utf-8", "\n"), ("visual-studio-code", "utf-16", "\r\n"), ("plain", "utf-32", "\n")],
)
async def test_each_action_is_applied_and_the_diagnostics_follow(start, profile, encoding, newline):
    editor = await start(profile, encoding)
    assert editor.initialized.capabilities.position_encoding == encoding
    for name, title in (("a.ttl", "smallest"), ("b.ttl", "what the positives share")):
        editor.open(name, TEXT.replace("\n", newline))
        (available,) = await editor.diagnostics(name)
        assert (available.code, available.severity) == (
            "fitting-available",
            lsp.DiagnosticSeverity.Information,
        )
        assert editor.text_at(name, available.range) == "ex:Aborted"
        assert "zero or more ex:next steps to an ex:Abort" in available.message

        await editor.choose(name, "ex:order3", title)
        assert await editor.codes(name) == []
        assert accepted_by_pyshacl(editor.texts[name], ["order1", "order2", "order3"]) == ["order1", "order2"]

        editor.replace(name, "ex:next ex:abort1", "ex:next ex:done")
        unfitted, mismatch = await editor.diagnostics(name)
        assert (unfitted.code, mismatch.code) == ("no-fitting", "example-mismatch")
        assert editor.text_at(name, mismatch.range) == "ex:order1"
        clash = [
            editor.text_at(name, related.location.range) for related in unfitted.related_information or ()
        ]
        assert clash == ([] if profile == "plain" else ["ex:order1", "ex:order3"])


async def test_marking_goes_from_nothing_to_a_passing_shape_in_a_plain_editor(start):
    editor = await start("neovim@v0.7.0")
    editor.open("a.ttl", "PREFIX ex: <http://example.org/>\n\n" + ORDERS)
    assert await editor.codes("a.ttl") == []
    await editor.choose("a.ttl", "ex:order1", "positive example of a new shape")
    await editor.choose("a.ttl", "ex:order2", "positive example of ex:OrderShape")
    await editor.choose("a.ttl", "ex:order3", "negative example of ex:OrderShape")
    assert await editor.codes("a.ttl") == ["fitting-available"]
    await editor.choose("a.ttl", "ex:OrderShape", "smallest")
    assert await editor.codes("a.ttl") == []
    assert "PREFIX fit: <urn:shapefit:>" in editor.texts["a.ttl"]

    await editor.choose("a.ttl", "ex:step2", "negative example")
    assert await editor.codes("a.ttl") == ["example-mismatch"]
    editor.reply = lsp.MessageActionItem("Write it anyway")
    await editor.choose(
        "a.ttl", "ex:OrderShape", "Replace the 1 constraint of ex:OrderShape with the smallest"
    )
    assert await editor.codes("a.ttl") == []
    assert not [
        action for action in await editor.actions("a.ttl", "ex:OrderShape") if "smallest" in action.title
    ]


async def test_an_edit_for_an_older_version_is_not_applied(start):
    editor = await start("neovim@v0.7.0")
    editor.open("a.ttl", TEXT)
    stale = (await editor.actions("a.ttl", "ex:Aborted"))[0]
    editor.replace("a.ttl", "ex:Aborted", "\n\nex:Aborted")
    assert not editor.apply(stale.edit)


async def test_lenses_insert_the_shape_and_ask_for_the_next_example(start):
    editor = await start()
    editor.open("a.ttl", PREFIXES + PROBLEM + ORDERS)
    _, _, yes, no = await editor.lenses("a.ttl", having="Yes")
    node = no.command.arguments[0]["node"].replace(str(EX), "ex:")
    assert yes.command.title == f"Should {node} conform? Yes"
    assert await editor.run(no.command)
    assert f"fit:negative ex:order3, {node}" in editor.texts["a.ttl"]

    verdict, insert, *_ = await editor.lenses("a.ttl", having="matches")
    assert await editor.run(insert.command)
    verdict, *_ = await editor.lenses("a.ttl", having="✓ passes its 4 examples · matches")
    await editor.run(verdict.command)
    assert editor.client.messages[-1].message.startswith("ex:Aborted: ✓ passes its 4 examples")
    whole = lsp.Range(lsp.Position(0, 0), lsp.Position(99, 0))
    hint, *_ = await editor.client.text_document_inlay_hint_async(
        lsp.InlayHintParams(editor.document("a.ttl"), whole)
    )
    assert hint.label[0].value.startswith("✓ ")
    assert hint.label[0].command.command == "shapefit.explain"


async def test_the_requests_and_commands_of_the_extension(start):
    editor = await start()
    editor.open("a.ttl", PREFIXES + ORDERS)
    uri, position = editor.uri("a.ttl"), editor.range_of("a.ttl", "ex:order1").start
    assert await editor.command("mark", uri=uri, position=position, mark="positive", name="Aborted")
    for node, mark in (
        ("order2", "positive"),
        ("order3", "negative"),
        ("done", "negative"),
        ("done", "none"),
    ):
        assert await editor.command("mark", uri=uri, node=str(EX[node]), shape=str(EX.Aborted), mark=mark)
    await editor.diagnostics("a.ttl")
    assert editor.texts["a.ttl"].endswith(PROBLEM.replace("\n", '\n    fit:language "SHACL" ;\n', 1))
    counts = {"problems": 1, "fitted": 1, "unfitted": 0, "undecided": 0}
    assert editor.statuses[uri]._asdict() == {"uri": uri, "busy": False, **counts}

    (problem,) = await editor.request("shapefit/problems", {"uri": uri})
    assert (problem["shape"], problem["name"], problem["fitting"]) == (
        str(EX.Aborted),
        "ex:Aborted",
        "exists",
    )
    drawn = await editor.request("shapefit/picture", {"uri": uri})
    assert "ex:Abort" in drawn.svg
    assert {link.uri for link in drawn.links} == {uri}

    with pytest.raises(JsonRpcException, match="Put the cursor on a subject or an object"):
        await editor.command("mark", uri=uri, position=lsp.Position(0, 0), mark="positive")
    with pytest.raises(JsonRpcException, match="goal must be one of"):
        await editor.command("insert", uri=uri, shape=str(EX.Aborted), goal="best")


async def test_a_shape_that_is_a_class_is_written_only_after_a_warning(start):
    editor = await start()
    editor.open("a.ttl", PREFIXES + PROBLEM + ORDERS + "ex:Aborted a rdfs:Class .")
    assert "warning" in (await editor.actions("a.ttl", "ex:Aborted"))[0].title
    arguments = {"uri": editor.uri("a.ttl"), "shape": str(EX.Aborted), "goal": "smallest"}
    assert not await editor.command("insert", **arguments)
    assert "is also a class" in editor.questions[0].message
    assert editor.versions["a.ttl"] == 1
    editor.reply = editor.questions[0].actions[0]
    assert await editor.command("insert", **arguments)


async def test_settings_apply_where_the_file_is_silent_and_bad_ones_fall_back(start):
    editor = await start(settings={"language": "el", "timeLimit": "soon"})
    editor.open("a.ttl", PREFIXES + PROBLEM + ORDERS)
    assert await editor.codes("a.ttl") == ["no-fitting"]
    assert [message.message for message in editor.client.messages] == [
        "shapefit.timeLimit must be a positive number of seconds, not 'soon'. Using 10."
    ]
    editor.client.workspace_did_change_configuration(lsp.DidChangeConfigurationParams({"other": 1}))
    editor.replace("a.ttl", "ex:done", "ex:finished")
    assert await editor.codes("a.ttl") == ["no-fitting"]
    editor.client.workspace_did_change_configuration(lsp.DidChangeConfigurationParams({"language": None}))
    await editor.until_codes("a.ttl", ["fitting-available"])
