"""Working on the newest snapshot in the background, and telling the editor what comes of it."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from lsprotocol import types as lsp

from shapefit_server.features.diagnostics import diagnostics
from shapefit_server.features.overview import status
from shapefit_server.protocol.capabilities import capability
from shapefit_server.protocol.progress import Progress
from shapefit_server.protocol.server import PATIENCE_SECONDS, Server
from shapefit_server.protocol.view import View
from shapefit_server.workspace import analysis
from shapefit_server.workspace.effort import Effort, SupersededError
from shapefit_server.workspace.snapshot import Snapshot

_REFRESHES = {
    "workspace.code_lens.refresh_support": lsp.WORKSPACE_CODE_LENS_REFRESH,
    "workspace.inlay_hint.refresh_support": lsp.WORKSPACE_INLAY_HINT_REFRESH,
}


class Publisher:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._thread = ThreadPoolExecutor(1, "analysis")
        self._following: asyncio.Task[None] | None = None
        #: By URI, what the editor shows.
        self._shown: dict[str, lsp.PublishDiagnosticsParams] = {}

    def follow(self, snapshot: Snapshot) -> None:
        """Cancels the work on the snapshot before."""
        self.stop()
        self._following = asyncio.create_task(self._follow(snapshot))

    def stop(self) -> None:
        if self._following is not None:
            self._following.cancel()

    async def _follow(self, snapshot: Snapshot) -> None:
        progress, is_superseded, activity = Progress(self._server), threading.Event(), ["Reading"]

        def poll() -> bool:
            self._server.right_of_way.give_way()
            if is_superseded.is_set():
                raise SupersededError
            return progress.is_cancelled

        def start(stage: Callable[[Snapshot, Effort, Callable[[str], None]], None]) -> asyncio.Future[None]:
            def work() -> None:
                with suppress(SupersededError):
                    stage(snapshot, Effort(snapshot.settings.time_limit, poll), activity.append)

            return asyncio.get_running_loop().run_in_executor(self._thread, work)

        try:
            diagnosing = start(analysis.diagnose)
            while not (await asyncio.wait([diagnosing], timeout=PATIENCE_SECONDS))[0]:
                progress.show(activity[-1])
                await self._publish(snapshot, is_busy=True)
            await self._publish(snapshot, is_busy=False)
            await diagnosing
            enriching = start(analysis.enrich)
            while not (await asyncio.wait([enriching], timeout=PATIENCE_SECONDS))[0]:
                progress.show(activity[-1])
                self._refresh()
            self._refresh()
            await enriching
        except Exception as error:
            self._server.report_failure("The analysis failed", error)
        finally:
            is_superseded.set()
            progress.end()

    async def _publish(self, snapshot: Snapshot, is_busy: bool) -> None:
        def describe() -> tuple[dict[str, lsp.PublishDiagnosticsParams], list[dict[str, object]]]:
            view = View(snapshot, "", self._server.client_capabilities)
            files = [file for file in snapshot.buffers if file in snapshot.studies]
            statuses = [{"uri": view.uri(f), "busy": is_busy, **status(snapshot, f)} for f in files]
            return _diagnostics(view), statuses

        with self._server.right_of_way.claimed():
            current, statuses = await asyncio.to_thread(describe)
        # If an edit has come in meanwhile, this task is cancelled here.
        await self._server.session.current()
        for uri in self._shown.keys() - current.keys():
            self._server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, []))
        for uri, params in current.items():
            if params != self._shown.get(uri):
                self._server.text_document_publish_diagnostics(params)
        self._shown = current
        for each in statuses:
            self._server.protocol.notify("shapefit/status", each)
        if is_busy:
            self._refresh()

    def _refresh(self) -> None:
        for support, method in _REFRESHES.items():
            if capability(self._server.client_capabilities, support):
                self._server.protocol.send_request(method)


def _diagnostics(view: View) -> dict[str, lsp.PublishDiagnosticsParams]:
    published = {}
    for file, findings in diagnostics(view.snapshot).items():
        uri, buffer = view.uri(file), view.snapshot.buffers.get(file)
        found = list(map(view.diagnostic, findings))
        published[uri] = lsp.PublishDiagnosticsParams(uri, found, buffer.version if buffer else None)
    return published
