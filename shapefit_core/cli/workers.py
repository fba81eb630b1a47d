"""Working through a list of jobs, on more cores once that has taken long enough to pay for them."""

from __future__ import annotations

import os
import signal
import sys
import time
from collections.abc import Callable, Generator
from contextlib import suppress
from queue import Empty
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from shapefit_core.common.terminal import guarded_terminal

if TYPE_CHECKING:
    from multiprocessing.process import BaseProcess
    from multiprocessing.queues import Queue
    from multiprocessing.sharedctypes import Synchronized

Done = TypeVar("Done")

#: Does the job with a given number, calling the function often and stopping if it returns true.
Work = Callable[[int, Callable[[], bool]], Done]

#: A forked worker shares the loaded graph. Elsewhere forking is unsafe or absent, and each loads its own.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"

#: Each worker has a memory budget of its own.
_MOST_WORKERS = 3
_SECONDS_BETWEEN_LOOKS = 0.05


def in_order(
    count: int,
    work: Work[Done],
    prepare_worker: Callable[[], Work[Done]],
    seconds_alone: float,
    on_poll: Callable[[], None],
) -> Generator[Done, None, None]:
    """The results of jobs 0 to `count - 1`. Close the iterator to be sure that no worker is left."""
    crew = _Crew(count, prepare_worker)
    call_for_help_at = time.monotonic() + seconds_alone

    def poll() -> bool:
        nonlocal call_for_help_at
        on_poll()
        if time.monotonic() >= call_for_help_at:
            call_for_help_at = float("inf")
            crew.start()
        return False

    try:
        for job in range(count):
            while job not in crew.results:
                mine = crew.claim()
                if mine is None and crew.collect(_SECONDS_BETWEEN_LOOKS):
                    on_poll()
                elif mine is not None or job not in crew.results:
                    # With nothing left to claim, this is the job of a worker that has died.
                    mine = job if mine is None else mine
                    crew.results[mine] = work(mine, poll)
                    crew.collect(0)
            yield crew.results.pop(job)
    finally:
        crew.stop()


def spare_cores() -> int:
    return (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1) - 1


class _Crew(Generic[Done]):
    def __init__(self, count: int, prepare_worker: Callable[[], Work[Done]]) -> None:
        self.results: dict[int, Done] = {}
        self._count = count
        self._prepare_worker = prepare_worker
        self._next_job = 0
        self._workers: list[BaseProcess] = []
        self._shared: tuple[Synchronized[int], Queue[tuple[int, Done]]] | None = None

    def start(self) -> None:
        wanted = min(spare_cores(), self._count - self._next_job, _MOST_WORKERS)
        if wanted <= 0:
            return
        import multiprocessing

        context: Any = multiprocessing.get_context(START_METHOD)
        # Where the system refuses processes or locks, this process does all the work.
        with suppress(OSError, ImportError):
            self._shared = context.Value("i", self._next_job), context.Queue()
            for _ in range(wanted):
                arguments = (self._count, self._prepare_worker, *self._shared)
                worker = context.Process(target=_serve, args=arguments, daemon=True)
                worker.start()
                self._workers.append(worker)

    def claim(self) -> int | None:
        if self._shared:
            return _claim(self._count, self._shared[0])
        self._next_job += 1
        return self._next_job - 1

    def collect(self, seconds: float) -> bool:
        """Take in what the workers have finished, and say whether more may come."""
        are_working = any(worker.is_alive() for worker in self._workers)
        with suppress(Empty):
            while self._shared:
                job, result = self._shared[1].get(timeout=seconds)
                self.results[job], seconds = result, 0
        return are_working

    def stop(self) -> None:
        for worker in self._workers:
            worker.kill()
            worker.join()


def _claim(count: int, next_job: Synchronized[int]) -> int | None:
    with next_job.get_lock():
        job = next_job.value
        next_job.value = min(job + 1, count)
    return job if job < count else None


def _serve(
    count: int,
    prepare_worker: Callable[[], Work[Done]],
    next_job: Synchronized[int],
    results: Queue[tuple[int, Done]],
) -> None:
    import multiprocessing
    import threading

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_with_parent, daemon=True).start()
    # Whatever goes wrong here, the parent does the job again and is the one to report it.
    with suppress(Exception), guarded_terminal():
        work = prepare_worker()
        while (job := _claim(count, next_job)) is not None:
            results.put((job, work(job, lambda: False)))
