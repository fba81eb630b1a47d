"""A progress report that the user can cancel."""

from concurrent.futures import Future
from uuid import uuid4

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer


class Progress:
    """Nothing appears before the first `show`, so quick work leaves no trace."""

    def __init__(self, server: LanguageServer) -> None:
        window = server.client_capabilities.window
        self._is_supported = bool(window and window.work_done_progress)
        self._reports = server.work_done_progress
        self._token = str(uuid4())
        self._message: str | None = None
        self._cancellation: Future[None] | None = None
        self._has_ended = False

    @property
    def is_cancelled(self) -> bool:
        """Safe to read from any thread."""
        return self._cancellation is not None and self._cancellation.cancelled()

    def show(self, message: str) -> None:
        earlier, self._message = self._message, message
        if earlier is None and self._is_supported:
            self._reports.create(self._token, lambda _: self._begin())
        elif message != earlier and self._cancellation is not None:
            self._reports.report(self._token, lsp.WorkDoneProgressReport(cancellable=True, message=message))

    def end(self) -> None:
        self._has_ended = True
        if self._cancellation is not None:
            self._reports.end(self._token, lsp.WorkDoneProgressEnd())

    def _begin(self) -> None:
        begin = lsp.WorkDoneProgressBegin(title="shapefit", cancellable=True, message=self._message)
        self._reports.begin(self._token, begin)
        self._cancellation = self._reports.tokens[self._token]
        if self._has_ended:
            self.end()
