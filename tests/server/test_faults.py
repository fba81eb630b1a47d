"""The server outlives whatever it is sent, stops when asked to, and ends with its editor."""

import asyncio
import subprocess
import sys
from importlib.metadata import version

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from shapefit_server.features.diagnostics import diagnostics
from shapefit_server.protocol.right_of_way import RightOfWay
from shapefit_server.protocol.server import Server
from shapefit_server.protocol.session import Session
from shapefit_server.workspace import analysis, changes, disk
from tests.server.client import PATIENCE, SERVER
from tests.server.editing import ORDERS, PREFIXES, PROBLEM, opened
from tests.server.raw import RawServer

PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23]
#: Its smallest fitting has hundreds of millions of steps.
ENDLESS = (
    f"ex:Hard fit:positive {', '.join(f'ex:c{prime}_0' for prime in PRIMES)} ;\n"
    + '    fit:negative ex:n0, ex:n1 ; fit:language "EL" .\n'
    + "".join(f"ex:c{p}_{n} ex:r ex:c{p}_{(n + 1) % p} .\n" for p in PRIMES for n in range(p))
    + "".join(f"ex:c{p}_{p - 1} a ex:A .\n" for p in PRIMES)
    + "ex:n0 ex:r ex:n0 . ex:n1 ex:r ex:n1 .\n"
)


def test_malformed_messages_get_an_error_and_the_server_goes_on():
    with RawServer() as server:
        for body, code in (
            (b"{not json", -32700),
            (b"\xff", -32700),
            (b"[" * 10**5, -32700),
            (b"[1]", -32600),
        ):
            server.send(body)
            response = server.receive()
            assert (response["id"], response["error"]["code"]) == (None, code)
        server.send({"method": "textDocument/didChange", "params": {"textDocument": 1}})
        server.send({"method": "$/cancelRequest", "params": {"id": "nothing"}})
        server.send({"id": "never asked", "result": None})
        server.send({"id": 5})
        assert server.ask("textDocument/hover", {"position": "here"})["error"]["code"] == -32602
        assert server.ask("shapefit/problems", [])["error"]["code"] == -32602
        assert server.ask("no/such/method", {})["error"]["code"] == -32601
        far = {"textDocument": {"uri": "untitled:a"}, "position": {"line": 10**6, "character": 10**6}}
        assert server.ask("textDocument/hover", far)["result"] is None
        server.open(f'{PREFIXES}ex:a ex:b "half a pair: \ud83d" .\n{PROBLEM}{ORDERS}')
        found = server.notified("textDocument/publishDiagnostics")["diagnostics"]
        assert [diagnostic["code"] for diagnostic in found if diagnostic["severity"] < 4] == [
            "fitting-available"
        ]
        assert server.ask("textDocument/hover", far)["result"] is None
        server.send({"id": "last", "method": "shutdown"})
        assert server.receive()["result"] is None
        server.send({"method": "exit"})
        assert server.process.wait(PATIENCE) == 0


def test_the_server_ends_in_mid_search_when_its_input_does():
    with RawServer() as server:
        server.open(PREFIXES + ENDLESS)
        assert server.notified("shapefit/status")["busy"]
        server.process.stdin.close()
        assert server.process.wait(PATIENCE) == 1


def test_the_server_ends_with_its_editor_although_its_input_stays_open():
    editor = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    with RawServer(editor.pid) as server:
        server.open(PREFIXES + ENDLESS)
        assert server.notified("shapefit/status")["busy"]
        editor.communicate(b"\n")
        assert server.process.wait(PATIENCE) == 1


def test_version():
    assert (
        subprocess.check_output([SERVER, "--version"], text=True) == f"shapefit-lsp {version('shapefit')}\n"
    )


async def test_a_long_search_shows_progress_holds_up_nothing_and_can_be_cancelled(start):
    editor = await start(settings={"timeLimit": 3600})
    editor.open("a.ttl", PREFIXES + ENDLESS + PROBLEM + ORDERS)
    await editor.until_codes("a.ttl", ["fitting-available"])
    assert "searching…" in (await editor.hover("a.ttl", "ex:Hard")).contents.value
    reports = editor.client.progress_reports
    await editor.until(lambda: any(reports.values()))
    (token,) = reports
    assert reports[token][0].cancellable
    editor.client.window_work_done_progress_cancel(lsp.WorkDoneProgressCancelParams(token))
    undecided, _ = await editor.diagnostics("a.ttl")
    assert (undecided.code, undecided.severity) == ("undecided", lsp.DiagnosticSeverity.Warning)
    assert "No fitting has fewer than" in undecided.message
    await editor.until(lambda: reports[token][-1].kind == "end")


async def test_a_newer_edit_cancels_a_search_and_the_time_limit_ends_one(start):
    editor = await start(settings={"timeLimit": 3600})
    editor.open("a.ttl", PREFIXES + ENDLESS)
    await editor.until(lambda: editor.statuses)
    editor.replace("a.ttl", "ex:n0, ex:n1", "ex:other . ex:other a ex:B . ex:Hard fit:negative ex:other")
    assert await editor.codes("a.ttl") == ["fitting-available"]
    editor.client.workspace_did_change_configuration(lsp.DidChangeConfigurationParams({"timeLimit": 0.2}))
    editor.open("b.ttl", PREFIXES + ENDLESS)
    (undecided,) = await editor.diagnostics("b.ttl")
    assert undecided.message.startswith("Time ran out")


async def test_a_storm_of_edits_and_cancellations_ends_in_the_right_diagnostics(start):
    editor = await start()
    editor.open("a.ttl", PREFIXES + PROBLEM + ORDERS + "ex:order3 ex:next ex:x0 . # 🚀")
    requests = []
    for number in range(150):
        editor.replace("a.ttl", f"ex:x{number} .", f"ex:x{number + 1} ex:half")
        editor.replace("a.ttl", " ex:half", " .")
        params = lsp.CodeActionParams(
            editor.document("a.ttl"), editor.range_of("a.ttl", "ex:Aborted"), lsp.CodeActionContext([])
        )
        requests.append(
            editor.client.protocol.send_request_async(lsp.TEXT_DOCUMENT_CODE_ACTION, params, number)
        )
        await asyncio.sleep(0.001 * (number % 5))
        editor.client.cancel_request(lsp.CancelParams(number))
    editor.replace("a.ttl", "ex:x150", "ex:abort1, ex:step2")
    assert await editor.codes("a.ttl") == ["no-fitting"]
    responses = await asyncio.wait_for(asyncio.gather(*requests, return_exceptions=True), PATIENCE)
    assert {response.code for response in responses if isinstance(response, JsonRpcException)} <= {-32800}
    assert editor.client.messages == []


async def test_a_failing_edit_closes_its_buffer_and_spares_the_others():
    failures = []
    session = Session(RightOfWay(), lambda message, _: failures.append(message))
    for uri in ("untitled:a", "untitled:b"):
        session.change(lambda snapshot, uri=uri: changes.opened(snapshot, uri, 1, ""), uri)
    session.change(lambda _: 1 / 0, "untitled:a")
    assert list((await session.current()).studies) == ["untitled:b"]
    assert failures == ["Lost track of untitled:a; close it and open it again"]


async def test_a_failing_handler_fails_only_its_own_request():
    server = Server()
    server.protocol.client_capabilities = lsp.ClientCapabilities()
    server.session.change(lambda snapshot: changes.opened(snapshot, "untitled:a", 1, ""))
    with pytest.raises(ZeroDivisionError):
        await server.work_on("untitled:a", lambda _: 1 / 0)
    assert await server.work_on("untitled:a", lambda view: view.file) == "untitled:a"


def test_a_failing_job_does_not_keep_the_others_from_running():
    done = []
    with pytest.raises(ZeroDivisionError):
        analysis.run([analysis.Job("", lambda: 1 / 0), analysis.Job("", lambda: done.append(True))])
    assert done == [True]


def test_a_file_that_is_deleted_between_being_listed_and_being_read(tmp_path, monkeypatch):
    read_source = disk.read_source
    monkeypatch.setattr(disk, "read_source", lambda path, name: path.unlink() or read_source(path, name))
    snapshot, file, _ = opened(tmp_path, f'{PREFIXES}<> fit:data "data.ttl" .', data=PREFIXES + ORDERS)
    assert not snapshot.dataset(file).is_complete
    assert {
        file: [finding.code for finding in found]
        for file, found in diagnostics(changes.loaded(changes.surveyed(snapshot))).items()
    } == {file: ["annotation"]}
