"""The diagnostics that the editor has. Those of closed cases are kept apart, so no edit goes through them."""

from collections.abc import Callable, Iterable, Mapping

from lsprotocol import types as lsp

from shapefit_server.workspace.snapshot import Buffer

#: By URI, diagnostics and the buffer that they are about, if the file is open.
Entries = dict[str, tuple[list[lsp.Diagnostic], Buffer | None]]


class Shown:
    def __init__(self, publish: Callable[[lsp.PublishDiagnosticsParams], None]) -> None:
        self._publish = publish
        self._near: Entries = {}
        self._far: Mapping[str, list[lsp.Diagnostic]] = {}
        self._sent: Entries = {}

    def __contains__(self, uri: str) -> bool:
        return uri in self._sent

    def set_near(self, near: Entries) -> None:
        """Those of the open files, and of what their graphs hold."""
        uris, self._near = self._near | near, near
        self._send(uris)

    def set_far(self, far: Mapping[str, list[lsp.Diagnostic]]) -> None:
        """Those of the closed cases."""
        uris, self._far = {**self._far, **far}, far
        self._send(uris)

    def _send(self, uris: Iterable[str]) -> None:
        for uri in uris:
            near, buffer = self._near.get(uri, ([], None))
            found = near if buffer else near + [each for each in self._far.get(uri, ()) if each not in near]
            earlier = self._sent.pop(uri, ([], None))
            if found or buffer:
                self._sent[uri] = found, buffer
            if (found, buffer) != earlier:
                self._publish(lsp.PublishDiagnosticsParams(uri, found, buffer.version if buffer else None))
