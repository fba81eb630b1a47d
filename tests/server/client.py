"""An editor that talks to a real server process. SHAPEFIT_LSP names another executable than ours."""

import asyncio
import os
import re
import sysconfig
from ast import literal_eval
from pathlib import Path

from lsprotocol import types as lsp
from pytest_lsp import client_capabilities, make_test_lsp_client

from shapefit_core.rdf.files.uris import uri_to_path

SERVER = os.environ.get("SHAPEFIT_LSP") or str(Path(sysconfig.get_path("scripts")) / "shapefit-lsp")
PATIENCE = 60
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Editor:
    """Files are named by their path from the workspace folder."""

    def __init__(self, folder, encoding):
        self.folder, self.encoding = folder, encoding
        self.texts, self.versions = {}, {}
        self.published, self.statuses, self.registrations, self.questions = {}, {}, [], []
        self.reply, self.waiting_stores = None, []
        #: Most test files declare more prefixes than they use.
        self.unseen_codes = {"unused-prefix"}
        self.client = client = make_test_lsp_client()
        # lsprotocol takes an action that has a command for a bare command.
        converter = client.protocol._converter
        converter.register_structure_hook(
            lsp.Command | lsp.CodeAction,
            lambda it, _: converter.structure(
                it, lsp.Command if isinstance(it.get("command"), str) else lsp.CodeAction
            ),
        )
        del client.protocol.fm.features[lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS]
        client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda params: self._on_diagnostics(params))
        client.feature("shapefit/status")(lambda status: self.statuses.update({status.uri: status}))
        client.feature("shapefit/storesWaiting")(lambda p: setattr(self, "waiting_stores", p.stores))
        client.feature(lsp.CLIENT_REGISTER_CAPABILITY)(lambda p: self.registrations.extend(p.registrations))
        client.feature(lsp.WORKSPACE_APPLY_EDIT)(lambda p: lsp.ApplyWorkspaceEditResult(self.apply(p.edit)))
        client.feature(lsp.WINDOW_SHOW_MESSAGE_REQUEST)(lambda p: self.questions.append(p) or self.reply)
        for method in (lsp.WORKSPACE_CODE_LENS_REFRESH, lsp.WORKSPACE_INLAY_HINT_REFRESH):
            client.feature(method)(lambda _: None)

    async def start(self, profile, settings=None, **parameters):
        capabilities = lsp.ClientCapabilities() if profile == "plain" else client_capabilities(profile)
        capabilities.general = lsp.GeneralClientCapabilities(position_encodings=[self.encoding])
        await self.client.start_io(SERVER, "--stdio", cwd=self.folder)
        parameters = {"root_uri": self.folder.as_uri(), "initialization_options": settings} | parameters
        self.initialized = await self.client.initialize_session(
            lsp.InitializeParams(capabilities, **parameters)
        )

    async def stop(self):
        if self.client._server.returncode is None:
            await asyncio.wait_for(self.client.shutdown_session(), PATIENCE)
        await self.client.stop()
        assert [each for each in self.client.messages if each.type == lsp.MessageType.Error] == []

    def uri(self, name):
        return name if ":" in name else (self.folder / name).as_uri()

    def document(self, name):
        return lsp.TextDocumentIdentifier(self.uri(name))

    def open(self, name, text=None):
        """With `text`, the file is written first."""
        if text is not None and ":" not in name:
            (self.folder / name).write_bytes(text.encode())
        text = (self.folder / name).read_bytes().decode() if text is None else text
        self.texts[name], self.versions[name] = text, 1
        item = lsp.TextDocumentItem(self.uri(name), "turtle", 1, text)
        self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))

    def close(self, name):
        del self.texts[name], self.versions[name]
        self.client.text_document_did_close(lsp.DidCloseTextDocumentParams(self.document(name)))

    def replace(self, name, old, new):
        self._change(name, [lsp.TextEdit(self.range_of(name, old), new)])

    def range_of(self, name, text):
        start = self.texts[name].index(text)
        return lsp.Range(self._position(name, start), self._position(name, start + len(text)))

    def text_at(self, name, range_):
        return self.texts[name][self._offset(name, range_.start) : self._offset(name, range_.end)]

    def apply(self, edit):
        """Whether it was applied. As in real editors, an edit for an older version is not."""
        changes = [(uri, None, edits) for uri, edits in (edit.changes or {}).items()]
        for change in edit.document_changes or ():
            if isinstance(change, lsp.CreateFile):
                uri_to_path(change.uri).parent.mkdir(parents=True, exist_ok=True)
                uri_to_path(change.uri).touch(exist_ok=False)
            else:
                changes.append((change.text_document.uri, change.text_document.version, change.edits))
        for uri, version, edits in changes:
            on_disk = (path.relative_to(self.folder).as_posix() for path in self.folder.rglob("*"))
            name = next(each for each in [*self.texts, *on_disk] if self.uri(each) == uri)
            if name not in self.texts:
                self.open(name)
            if version not in (None, self.versions[name]):
                return False
            self._change(name, edits)
        return True

    async def diagnostics(self, name):
        """Once the server has finished with the current text."""
        uri = self.uri(name)

        def is_settled():
            is_current = uri in self.published and self.published[uri].version == self.versions[name]
            return is_current and uri in self.statuses and not self.statuses[uri].busy

        await self.until(is_settled)
        return list(self.published[uri].diagnostics)

    async def codes(self, name):
        return [diagnostic.code for diagnostic in await self.diagnostics(name)]

    async def until_codes(self, name, codes):
        """For what follows from a change elsewhere, and for files that are not open."""
        uri = self.uri(name)
        await self.until(
            lambda: uri in self.published and [d.code for d in self.published[uri].diagnostics] == codes
        )
        return list(self.published[uri].diagnostics)

    async def until(self, condition):
        try:
            async with asyncio.timeout(PATIENCE):
                while not condition():
                    await asyncio.sleep(0.005)
        except TimeoutError:
            raise AssertionError(f"Waited in vain. The diagnostics are {self.published}") from None

    async def actions(self, name, text, only=None):
        params = lsp.CodeActionParams(
            self.document(name), self.range_of(name, text), lsp.CodeActionContext([], only)
        )
        return await self.client.text_document_code_action_async(params)

    async def choose(self, name, text, title):
        """Carries out the first action at `text` whose title holds `title`."""
        actions = await self.actions(name, text)
        action = next((action for action in actions if title in action.title), None)
        assert action, [action.title for action in actions]
        if isinstance(action, lsp.Command):
            # lsprotocol reads an action that has a command as if it were that command.
            command = lsp.Command(**literal_eval(action.command)) if action.command[0] == "{" else action
            action = lsp.CodeAction(action.title, command=command)
        assert await self.run(action.command) if action.command else self.apply(action.edit)
        return action

    async def run(self, command):
        return await self.client.workspace_execute_command_async(
            lsp.ExecuteCommandParams(command.command, command.arguments)
        )

    async def command(self, name, /, **arguments):
        return await self.run(lsp.Command("", f"shapefit.{name}", arguments=[arguments]))

    async def request(self, method, params):
        return await self.client.protocol.send_request_async(method, params)

    async def hover(self, name, text):
        params = lsp.HoverParams(self.document(name), self.range_of(name, text).start)
        return await self.client.text_document_hover_async(params)

    async def lenses(self, name, having):
        """As soon as one of their titles holds `having`."""
        async with asyncio.timeout(PATIENCE):
            while True:
                lenses = await self.client.text_document_code_lens_async(
                    lsp.CodeLensParams(self.document(name))
                )
                if any(having in lens.command.title for lens in lenses):
                    return lenses
                await asyncio.sleep(0.02)

    def _on_diagnostics(self, params):
        params.diagnostics = [each for each in params.diagnostics if each.code not in self.unseen_codes]
        self.published[params.uri] = params
        self.statuses.pop(params.uri, None)

    def _change(self, name, edits):
        events = []
        for edit in sorted(edits, key=lambda edit: edit.range.start)[::-1]:
            text, (start, end) = (
                self.texts[name],
                (self._offset(name, p) for p in (edit.range.start, edit.range.end)),
            )
            self.texts[name] = text[:start] + edit.new_text + text[end:]
            events.append(lsp.TextDocumentContentChangePartial(edit.range, edit.new_text))
        self.versions[name] += 1
        identifier = lsp.VersionedTextDocumentIdentifier(self.versions[name], self.uri(name))
        self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(identifier, events))

    def _position(self, name, offset):
        codec, width = _CODECS[self.encoding]
        lines = re.split(r"\r\n|\r|\n", self.texts[name][:offset])
        return lsp.Position(len(lines) - 1, len(lines[-1].encode(codec)) // width)

    def _offset(self, name, position):
        codec, width = _CODECS[self.encoding]
        text = self.texts[name]
        start = [0, *(end.end() for end in re.finditer(r"\r\n|\r|\n", text))][position.line]
        return start + len(text[start:].encode(codec)[: position.character * width].decode(codec))
