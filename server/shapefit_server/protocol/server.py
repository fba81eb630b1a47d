"""The pygls server, and the way in which every request is answered."""

import asyncio
import logging
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from typing import Any, TypeVar

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from shapefit_server.features.refusal import RefusalError
from shapefit_server.protocol.conformance import ConformingProtocol, tolerant_converter
from shapefit_server.protocol.fallbacks import for_editor
from shapefit_server.protocol.progress import Progress
from shapefit_server.protocol.right_of_way import RightOfWay
from shapefit_server.protocol.session import Session
from shapefit_server.protocol.view import View
from shapefit_server.workspace.effort import Effort, SupersededError

T = TypeVar("T")
Handler = TypeVar("Handler", bound=Callable[[View, Any], Any])

#: Work that takes longer shows its progress, and what it has so far.
PATIENCE_SECONDS = 0.5

_log = logging.getLogger(__name__)


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__(
            "shapefit",
            version("shapefit"),
            protocol_cls=ConformingProtocol,
            converter_factory=tolerant_converter,
        )
        self.has_started = asyncio.Event()
        #: The settings as the editor has sent them so far.
        self.given_settings: dict[str, object] = {}
        self.right_of_way = RightOfWay()
        self.session = Session(self.right_of_way, self.report_failure)
        self._request_threads = ThreadPoolExecutor(8, "request")
        self._reported: set[str] = set()

    def answer(self, method: str, options: object = None) -> Callable[[Handler], Handler]:
        """Registers a function from a view and the parameters of a `textDocument` request to its result."""

        def register(handler: Handler) -> Handler:
            async def respond(params: Any) -> Any:
                return await self.work_on(
                    params.text_document.uri, lambda view: for_editor(view, handler(view, params))
                )

            self.feature(method, options)(respond)
            return handler

        return register

    async def work_on(
        self, uri: str, work: Callable[[View], T], progress: Progress | None = None
    ) -> T | None:
        """Runs `work` in a thread once all edits so far are in. None for a file that is not open."""
        is_abandoned = threading.Event()

        def poll() -> bool:
            if is_abandoned.is_set():
                raise SupersededError
            return progress is not None and progress.is_cancelled

        with self.right_of_way.claimed():
            snapshot = await self.session.current()
            file = snapshot.open_file(uri)
            if file is None or file not in snapshot.studies:
                return None
            view = View(snapshot, file, self.client_capabilities, Effort(snapshot.settings.time_limit, poll))
            try:
                return await asyncio.get_running_loop().run_in_executor(self._request_threads, work, view)
            except RefusalError as refusal:
                raise refused(str(refusal)) from None
            finally:
                is_abandoned.set()

    def report_failure(self, message: str, error: Exception) -> None:
        """For a fault of the server's own. It is logged each time, and shown once."""
        _log.error(message, exc_info=error)
        if message not in self._reported:
            self._reported.add(message)
            self.show(
                f"{message}. This is a fault in shapefit; its log has the details.", lsp.MessageType.Error
            )

    def report_server_error(self, error: Exception, source: object) -> None:
        """A failed request has had its response, and the user can do nothing about a bad notification."""
        if getattr(error, "code", None) != lsp.LSPErrorCodes.RequestFailed:
            _log.error("%s", error)

    def show(self, message: str, kind: lsp.MessageType) -> None:
        self.window_show_message(lsp.ShowMessageParams(kind, message))


def refused(reason: str) -> JsonRpcException:
    """Editors show the text of this error to the user."""
    return JsonRpcException(reason, lsp.LSPErrorCodes.RequestFailed)
