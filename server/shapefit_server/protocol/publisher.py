"""Working on the newest snapshot in the background, and telling the editor what comes of it."""

import asyncio
import gc
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from weakref import WeakKeyDictionary

from lsprotocol import types as lsp

from shapefit_core.rdf.findings import Finding
from shapefit_server.features.diagnostics import closed_studies, diagnostics, findings_of, place, too_large
from shapefit_server.features.overview import status
from shapefit_server.features.proofreading import with_slips
from shapefit_server.protocol.capabilities import capability
from shapefit_server.protocol.progress import Progress
from shapefit_server.protocol.server import PATIENCE_SECONDS, Server
from shapefit_server.protocol.shown import Entries, Shown
from shapefit_server.protocol.view import View
from shapefit_server.workspace import analysis
from shapefit_server.workspace.effort import Effort, SupersededError
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

#: The extras read the whole graph, so they wait for a pause in the typing.
_PAUSE_SECONDS = 0.15
_REFRESHES = {
    "workspace.code_lens.refresh_support": lsp.WORKSPACE_CODE_LENS_REFRESH,
    "workspace.inlay_hint.refresh_support": lsp.WORKSPACE_INLAY_HINT_REFRESH,
}

_Far = dict[str, list[lsp.Diagnostic]]


class Publisher:
    def __init__(self, server: Server) -> None:
        self._server = server
        # With two, new work need not wait for superseded work to poll.
        self._threads = ThreadPoolExecutor(2, "analysis")
        self._following: asyncio.Task[None] | None = None
        self._shown = Shown(server.text_document_publish_diagnostics)
        #: A closed case is worded once.
        self._worded: WeakKeyDictionary[Study, _Far] = WeakKeyDictionary()
        self._frozen: object = None

    def follow(self, snapshot: Snapshot) -> None:
        """Cancels the work on the snapshot before."""
        self.stop()
        self._following = asyncio.create_task(self._follow(snapshot))

    def stop(self) -> None:
        if self._following is not None:
            self._following.cancel()

    async def _follow(self, snapshot: Snapshot) -> None:
        progress, is_superseded, titles = Progress(self._server), threading.Event(), ["Reading"]

        def poll() -> bool:
            self._server.right_of_way.give_way()
            if is_superseded.is_set():
                raise SupersededError
            return progress.is_cancelled

        def start(jobs: Iterator[analysis.Job]) -> asyncio.Future[None]:
            return asyncio.get_running_loop().run_in_executor(
                self._threads, analysis.run, jobs, titles.append
            )

        effort = Effort(snapshot.settings.time_limit, poll)
        try:
            work = start(analysis.verdicts(snapshot, effort))
            while await _goes_on(work):
                progress.show(titles[-1])
                await self._publish(snapshot, is_busy=True)
                self._refresh()
            await self._publish(snapshot, is_busy=False)
            await work
            await asyncio.sleep(_PAUSE_SECONDS)
            if not progress.is_cancelled:
                work = start(analysis.closed_verdicts(snapshot, effort))
            while await _goes_on(work):
                progress.show(titles[-1])
                self._refresh()
            await self._publish_closed(snapshot, poll)
            await work
            self._spare_graphs_from_collection(snapshot)
            if not progress.is_cancelled:
                work = start(analysis.extras(snapshot, effort))
            while await _goes_on(work):
                progress.show(titles[-1])
                self._refresh()
            self._refresh()
            await work
            # What a search leaves behind refers to itself, and holds on to the graph that it read.
            gc.collect()
        except Exception as error:
            self._server.report_failure("The analysis failed", error)
        finally:
            is_superseded.set()
            progress.end()

    async def _publish(self, snapshot: Snapshot, is_busy: bool) -> None:
        view = View(snapshot, "", self._server.client_capabilities)
        with self._server.right_of_way.claimed():
            shown, statuses = await asyncio.to_thread(_describe, view)
        # If an edit has come in meanwhile, this task is cancelled here.
        await self._server.session.current()
        if is_busy:
            # To publish nothing for a file would look like a verdict.
            shown = {
                uri: each
                for uri, each in shown.items()
                if _says_more_than_hints(each[0]) or uri in self._shown
            }
        self._shown.set_near(shown)
        for uri, counts in statuses.items():
            self._server.protocol.notify("shapefit/status", {"uri": uri, "busy": is_busy, **counts})

    async def _publish_closed(self, snapshot: Snapshot, poll: Callable[[], object]) -> None:
        view = View(snapshot, "", self._server.client_capabilities)
        far = await asyncio.get_running_loop().run_in_executor(self._threads, self._closed, view, poll)
        await self._server.session.current()
        self._shown.set_far(far)

    def _closed(self, view: View, poll: Callable[[], object]) -> _Far:
        far = _by_uri(view, too_large(view.snapshot))
        with suppress(SupersededError):
            for study in closed_studies(view.snapshot):
                poll()
                if study not in self._worded:
                    with_its_files = replace(view.snapshot, studies={study.file: study})
                    self._worded[study] = _by_uri(replace(view, snapshot=with_its_files), findings_of(study))
                for uri, found in self._worded[study].items():
                    earlier = far.get(uri, [])
                    far[uri] = earlier + [each for each in found if each not in earlier]
        return far

    def _refresh(self) -> None:
        for support, method in _REFRESHES.items():
            if capability(self._server.client_capabilities, support):
                self._server.protocol.send_request(method)

    def _spare_graphs_from_collection(self, snapshot: Snapshot) -> None:
        """A full garbage collection stops every thread, for longer the larger the graphs that it visits."""
        tables = {id(study.dataset.data.table) for study in snapshot.studies.values()}
        graphs = tables, [len(docket.studies) for docket in snapshot.dockets]
        if graphs != self._frozen:
            self._frozen = graphs
            gc.unfreeze()
            gc.collect()
            gc.freeze()


def _by_uri(view: View, findings: Iterable[Finding]) -> _Far:
    by_uri: _Far = {}
    for finding in sorted(findings, key=place):
        by_uri.setdefault(view.uri(place(finding).file), []).append(view.diagnostic(finding))
    return by_uri


def _says_more_than_hints(found: list[lsp.Diagnostic]) -> bool:
    return any(each.severity != lsp.DiagnosticSeverity.Hint for each in found)


async def _goes_on(work: asyncio.Future[None]) -> bool:
    _, pending = await asyncio.wait([work], timeout=PATIENCE_SECONDS)
    return bool(pending)


def _describe(view: View) -> tuple[Entries, dict[str, dict[str, int]]]:
    snapshot = view.snapshot
    shown = {
        view.uri(file): (list(map(view.diagnostic, findings)), snapshot.buffer(file))
        for file, findings in with_slips(snapshot, diagnostics(snapshot)).items()
    }
    return shown, {view.uri(file): status(snapshot, file) for file in snapshot.buffers}
