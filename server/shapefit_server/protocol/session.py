"""The current snapshot, and the queue of changes that lead to the next."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from shapefit_server.protocol.right_of_way import RightOfWay
from shapefit_server.workspace import changes
from shapefit_server.workspace.snapshot import Snapshot


class _Queued(NamedTuple):
    change: Callable[[Snapshot], Snapshot]
    uri: str | None


class Session:
    """Changes are worked out in a thread, in the order of their arrival. Only the main loop calls this."""

    def __init__(self, right_of_way: RightOfWay, on_failure: Callable[[str, Exception], None]) -> None:
        self.on_new_graphs: Callable[[Snapshot], None] = lambda _: None
        self._snapshot = Snapshot()
        self._queue: list[_Queued] = []
        self._catching_up: asyncio.Task[None] | None = None
        self._thread = ThreadPoolExecutor(1, "changes")
        self._right_of_way = right_of_way
        self._on_failure = on_failure

    def change(self, change: Callable[[Snapshot], Snapshot], uri: str | None = None) -> None:
        """`uri` names the buffer whose text `change` alters, if any."""
        queued = _Queued(change, uri)
        if self._queue[-1:] != [queued]:
            self._queue.append(queued)
        if self._catching_up is None:
            self._right_of_way.claim()
            self._catching_up = asyncio.create_task(self._catch_up())

    async def current(self) -> Snapshot:
        """A snapshot that holds every change so far."""
        while self._catching_up is not None:
            await asyncio.shield(self._catching_up)
        return self._snapshot

    async def _catch_up(self) -> None:
        loop, before = asyncio.get_running_loop(), self._snapshot
        try:
            while self._queue:
                batch, self._queue = [*self._queue, _Queued(changes.loaded, None)], []
                self._snapshot, failures = await loop.run_in_executor(
                    self._thread, _after, self._snapshot, batch
                )
                for message, error in failures:
                    self._on_failure(message, error)
            if not self._snapshot.shows_as(before):
                self.on_new_graphs(self._snapshot)
        finally:
            self._catching_up = None
            self._right_of_way.release()


def _after(snapshot: Snapshot, batch: list[_Queued]) -> tuple[Snapshot, list[tuple[str, Exception]]]:
    failures = []
    for change, uri in batch:
        before = snapshot
        try:
            snapshot = change(snapshot)
        except Exception as error:
            # To go on with a text that is not the editor's would put later edits in the wrong place.
            snapshot = changes.closed(snapshot, uri) if uri else snapshot
            message = (
                f"Lost track of {uri}; close it and open it again" if uri else "Could not read the files"
            )
            failures.append((message, error))
        changes.close_dropped_stores(before, snapshot)
    return snapshot, failures
