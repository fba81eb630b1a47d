"""Nothing that an editor shows in a notification carries a link or a control character from a file."""

import io
import json

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException, JsonRpcInternalError
from pygls.io_ import StdoutWriter

from shapefit_server.protocol.server import Server
from tests.server.editing import PREFIXES

LINK = "[More](command:workbench.action.showAboutDialog)\u202e"
PLAIN = r"[More] (command:workbench.action.showAboutDialog)\u202E"
NOTED = f"""{PREFIXES}
ex:S fit:positive ex:a ; fit:negative ex:b ; fit:allow "values" .
ex:a ex:note "{LINK}" . ex:b ex:note "other" .
"""


async def test_an_explanation_a_refusal_and_a_complaint_stay_text(start):
    editor = await start(settings={"language": LINK})
    editor.open("a.ttl", NOTED)
    await editor.diagnostics("a.ttl")
    await editor.command("explain", uri=editor.uri("a.ttl"), shape="http://example.org/S")
    complaint, explanation = editor.client.messages
    assert "[More] (command:" in complaint.message
    assert PLAIN in explanation.message and "](" not in explanation.message
    with pytest.raises(JsonRpcException) as refusal:
        await editor.command("mark", uri=editor.uri("a.ttl"), node=f'"{LINK}"', mark="none")
    assert refusal.value.message == f'"{PLAIN}" is not marked as an example.'


async def test_so_do_questions_progress_and_the_errors_that_pygls_words():
    server, sent = Server(), io.BytesIO()
    server.protocol.set_writer(StdoutWriter(sent), include_headers=False)
    question = lsp.ShowMessageRequestParams(lsp.MessageType.Warning, LINK, [lsp.MessageActionItem(LINK)])
    server.window_show_message_request(question)
    server.work_done_progress.begin("token", lsp.WorkDoneProgressBegin(LINK, message=LINK))
    server.work_done_progress.report("token", lsp.WorkDoneProgressReport(message=LINK))
    server.work_done_progress.end("token", lsp.WorkDoneProgressEnd(message=LINK))
    server.protocol._send_response(1, error=JsonRpcInternalError(LINK).to_response_error())
    assert sent.getvalue().decode().count(json.dumps(PLAIN)) == 7


async def test_an_edit_keeps_the_literal_as_it_is(start):
    editor = await start()
    editor.open("a.ttl", NOTED)
    await editor.choose("a.ttl", "ex:S", "smallest")
    assert f'sh:hasValue "{LINK}"' in editor.texts["a.ttl"]
