"""The protocol as it is specified, for editors that declare much or little."""

import asyncio

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from shapefit_server.features.markdown import code, code_block, escaped
from shapefit_server.protocol.fallbacks import for_editor
from shapefit_server.protocol.view import View
from shapefit_server.workspace.snapshot import Snapshot
from tests.server.client import PATIENCE
from tests.server.editing import ORDERS, PREFIXES, PROBLEM
from tests.server.raw import RawServer
from tests.server.test_faults import ENDLESS

HOVER = {"textDocument": {"uri": "untitled:a"}, "position": {"line": 5, "character": 4}}
CLASH = "ex:S fit:positive ex:a ; fit:negative ex:b . ex:a a ex:A . ex:b a ex:A ."


def test_requests_out_of_turn_get_their_error_codes():
    with RawServer(is_started=False) as server:
        server.open(PREFIXES + PROBLEM + ORDERS)
        for method in ("textDocument/hover", "shutdown", "no/such/method"):
            assert server.ask(method, HOVER if "hover" in method else None)["error"]["code"] == -32002
        assert server.ask("initialize", {"capabilities": 1})["error"]["code"] == -32602
        assert "result" in server.ask("initialize", {"processId": None, "capabilities": {}})
        assert server.ask("initialize", {"processId": None, "capabilities": {}})["error"]["code"] == -32600
        assert server.ask("textDocument/hover", HOVER)["result"] is None
        assert server.ask("shutdown", None)["result"] is None
        assert server.ask("textDocument/hover", HOVER)["error"]["code"] == -32600
        server.send({"method": "exit"})
        assert server.process.wait(PATIENCE) == 0


def test_values_from_a_later_protocol_are_passed_over():
    numbers = {"valueSet": [1, 99]}
    capabilities = {
        "general": {"positionEncodings": ["utf-7", "utf-8"]},
        "workspace": {
            "workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "retry"},
            "symbol": {"symbolKind": numbers, "tagSupport": numbers},
        },
        "textDocument": {
            "hover": {"contentFormat": ["html", "markdown"]},
            "completion": {
                "completionItemKind": numbers,
                "insertTextMode": 9,
                "completionItem": {"documentationFormat": ["html"], "tagSupport": numbers},
            },
            "documentSymbol": {"symbolKind": numbers},
            "publishDiagnostics": {"tagSupport": numbers},
            "rename": {"prepareSupportDefaultBehavior": 7},
            "foldingRange": {"foldingRangeKind": {"valueSet": ["chapter"]}},
            "semanticTokens": {"requests": {}, "tokenTypes": [], "tokenModifiers": [], "formats": ["flat"]},
        },
    }
    with RawServer(is_started=False) as server:
        answer = server.ask(
            "initialize", {"processId": None, "capabilities": capabilities, "trace": "compact"}
        )
        assert answer["result"]["capabilities"]["positionEncoding"] == "utf-8"
        server.open(PREFIXES + PROBLEM + ORDERS)
        assert server.ask("textDocument/hover", HOVER)["result"]["contents"]["kind"] == "markdown"
        completions = server.ask("textDocument/completion", HOVER | {"context": {"triggerKind": 9}})
        assert completions["result"]["items"]


async def test_an_editor_that_declares_nothing_gets_plain_answers_and_can_still_insert(start):
    editor = await start("plain")
    assert editor.initialized.capabilities.code_action_provider is True
    editor.open("clash.ttl", PREFIXES + CLASH)
    [clash] = await editor.diagnostics("clash.ttl")
    assert (clash.code, clash.related_information) == ("no-fitting", None)
    editor.open("a.ttl", PREFIXES + PROBLEM + ORDERS)
    await editor.diagnostics("a.ttl")
    contents = (await editor.hover("a.ttl", "ex:Aborted")).contents
    assert (contents.kind, contents.value[:11]) == (lsp.MarkupKind.PlainText, "ex:Aborted ")
    assert "sh:property [" in contents.value
    assert not {"`", "\\"} & set(contents.value) and "file:" not in contents.value

    outdated = (await editor.actions("a.ttl", "ex:Aborted"))[0]
    editor.replace("a.ttl", "@prefix ex", "\n@prefix ex")
    with pytest.raises(JsonRpcException, match="changed meanwhile"):
        await editor.run(outdated)
    await editor.diagnostics("a.ttl")
    actions = await editor.actions("a.ttl", "ex:Aborted")
    assert {type(action) for action in actions} == {lsp.Command}
    assert await editor.run(actions[0])
    assert "sh:property" in editor.texts["a.ttl"]
    assert await editor.codes("a.ttl") == []


@given(*[st.text("a`*[]<>()\\ _", min_size=1).map(lambda text: f"x{text}") for _ in range(4)])
def test_markdown_becomes_the_text_that_it_was_made_of(first, second, third, fourth):
    markdown = (
        f"**{code(first)}** {escaped(second)} [{code(third)}](<file:///a>)\n\n{code_block(fourth, 'turtle')}"
    )
    hover = lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.Markdown, markdown))
    plain = for_editor(View(Snapshot(), "", lsp.ClientCapabilities()), hover)
    assert plain.contents.value == f"{first} {second} {third}\n\n{fourth}"


async def test_a_request_that_is_cancelled_makes_no_edit(start):
    editor = await start()
    editor.open("a.ttl", PREFIXES + PROBLEM + ORDERS)
    argument = {"uri": editor.uri("a.ttl"), "shape": "http://example.org/Aborted", "goal": "smallest"}
    params = lsp.ExecuteCommandParams("shapefit.insert", [argument])
    cancelled = editor.client.protocol.send_request(lsp.WORKSPACE_EXECUTE_COMMAND, params, msg_id="first")
    editor.client.cancel_request(lsp.CancelParams("first"))
    with pytest.raises(JsonRpcException) as raised:
        await asyncio.wrap_future(cancelled)
    assert raised.value.code == lsp.LSPErrorCodes.RequestCancelled
    await editor.lenses("a.ttl", "Insert")
    assert editor.versions["a.ttl"] == 1
    assert await editor.command("insert", **argument)


async def test_nor_does_one_whose_progress_the_user_cancels(start):
    editor = await start(settings={"timeLimit": 1000})
    editor.open("a.ttl", PREFIXES + ENDLESS)
    inserting = asyncio.ensure_future(
        editor.command("insert", uri=editor.uri("a.ttl"), shape="http://example.org/Hard", goal="smallest")
    )

    def tokens():
        reports = editor.client.progress_reports.items()
        return [token for token, said in reports if said and said[0].message == "Fitting"]

    await editor.until(tokens)
    editor.client.window_work_done_progress_cancel(lsp.WorkDoneProgressCancelParams(tokens()[0]))
    assert (await inserting, editor.versions["a.ttl"]) == (False, 1)


async def test_an_update_keeps_other_settings_and_an_empty_one_is_pulled(start):
    editor = await start(settings={"language": "EL"})
    chain = "ex:S fit:positive ex:a ; fit:negative ex:b . ex:x ex:r ex:a . ex:a a ex:A . ex:b a ex:A ."
    editor.open("a.ttl", PREFIXES + chain)

    async def after(settings, code):
        editor.client.workspace_did_change_configuration(lsp.DidChangeConfigurationParams(settings))
        await editor.request("shapefit/problems", {"uri": editor.uri("a.ttl")})
        editor.replace("a.ttl", "ex:S", "ex:S ")
        await editor.diagnostics("a.ttl")
        await editor.until_codes("a.ttl", [code])

    await after({"shapefit": {"timeLimit": 20}}, "no-fitting")
    await after({"language": None}, "fitting-available")
    editor.client.set_configuration({"language": "EL"}, section="shapefit")
    await after(None, "no-fitting")
    editor.client.set_configuration({"timeLimit": 5}, section="shapefit")
    await after({}, "fitting-available")
    editor.client.set_configuration({"language": "EL"}, section="shapefit")
    await after({"shapefit": None}, "no-fitting")
