"""An editor that sees the server's JSON as it is sent, and runs in a release's own environment."""

import json
import subprocess
import threading
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from tests.released.uses.programs import executable

_PATIENCE = 120
_CAPABILITIES = {
    "workspace": {"applyEdit": True, "workspaceEdit": {"documentChanges": True}},
    "textDocument": {
        "codeAction": {
            "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "refactor"]}}
        },
        "hover": {"contentFormat": ["markdown"]},
        "publishDiagnostics": {"relatedInformation": True, "versionSupport": True},
    },
}


@contextmanager
def started(*flags, settings=None, encoding="utf-16", capabilities=_CAPABILITIES):
    command = [executable("shapefit-lsp"), *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        watchdog = threading.Timer(_PATIENCE, process.kill)
        watchdog.start()
        try:
            editor = Editor(process)
            capabilities = capabilities | {"general": {"positionEncodings": [encoding]}}
            editor.initialized = editor.request(
                "initialize",
                processId=None,
                rootUri=Path.cwd().as_uri(),
                capabilities=capabilities,
                initializationOptions=settings,
            )
            editor.notify("initialized")
            yield editor
        finally:
            watchdog.cancel()
            process.kill()


class Editor:
    """One ASCII file is open at a time. An edit from the server is kept in `edit`, and not made."""

    def __init__(self, process):
        self.process, self._numbers = process, count(1)
        self.uri = self.text = self.edit = None
        self.messages = []

    def open(self, name, text=None):
        """The diagnostics and the status, once they are complete."""
        if self.uri:
            self.notify("textDocument/didClose", textDocument={"uri": self.uri})
        self.uri, self.text = Path(name).resolve().as_uri(), text or Path(name).read_text()
        document = {
            "uri": self.uri,
            "languageId": "turtle",
            "version": next(self._numbers),
            "text": self.text,
        }
        self.notify("textDocument/didOpen", textDocument=document)
        diagnostics = None
        while True:
            message = self._receive()
            method, params = message.get("method"), message.get("params")
            if method == "textDocument/publishDiagnostics" and params.get("version") == document["version"]:
                diagnostics = params["diagnostics"]
            elif method == "shapefit/status" and diagnostics is not None and not params["busy"]:
                return diagnostics, params

    def at(self, word):
        lines = self.text[: self.text.rindex(word)].split("\n")
        return {"line": len(lines) - 1, "character": len(lines[-1])}

    def ask(self, feature, **params):
        return self.request(f"textDocument/{feature}", textDocument={"uri": self.uri}, **params)

    def execute(self, command, **argument):
        self.edit = None
        return self.request(
            "workspace/executeCommand", command=command, arguments=[{"uri": self.uri} | argument]
        )

    def outcomes(self, word):
        """The kind of each code action at `word` that edits, and the text that it leads to."""
        place = {"start": self.at(word), "end": self.at(word)}
        for action in self.ask("codeAction", range=place, context={"diagnostics": []}):
            self.edit = action.get("edit")
            if command := action.get("command"):
                self.request(
                    "workspace/executeCommand", command=command["command"], arguments=command.get("arguments")
                )
            if self.edit:
                yield action["kind"], self.edited(self.edit)

    def edited(self, edit):
        changes = {each["textDocument"]["uri"]: each["edits"] for each in edit.get("documentChanges", ())}
        edits, text = (changes or edit["changes"]).get(self.uri, ()), self.text
        for each in sorted(edits, key=lambda each: self._offset(each["range"]["start"]))[::-1]:
            start, end = (self._offset(each["range"][side]) for side in ("start", "end"))
            text = text[:start] + each["newText"] + text[end:]
        return text

    def request(self, method, /, **params):
        """The result, or else the error."""
        number = next(self._numbers)
        self._send(id=number, method=method, params=params or None)
        while True:
            message = self._receive()
            if "method" not in message and message["id"] == number:
                error = message.get("error")
                return {key: error[key] for key in ("code", "message")} if error else message["result"]

    def notify(self, method, /, **params):
        self._send(method=method, params=params)

    def _offset(self, position):
        return sum(map(len, self.text.splitlines(keepends=True)[: position["line"]])) + position["character"]

    def _send(self, **message):
        body = json.dumps({"jsonrpc": "2.0"} | message).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def _receive(self):
        headers = dict(
            line.split(b": ") for line in iter(lambda: self.process.stdout.readline().strip(), b"")
        )
        assert headers, "The server has ended, or took too long."
        message = json.loads(self.process.stdout.read(int(headers[b"Content-Length"])))
        match message:
            case {"method": "window/showMessage", "params": params}:
                self.messages.append(params)
            case {"method": "workspace/applyEdit", "params": params}:
                self.edit = params["edit"]
                self._send(id=message["id"], result={"applied": True})
            case {"method": "window/showMessageRequest", "params": params}:
                self._send(id=message["id"], result=params["actions"][0])
            case {"method": _, "id": number}:
                self._send(id=number, result=None)
        return message
