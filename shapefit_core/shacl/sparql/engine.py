"""Running queries. A query cannot be interrupted, so it runs in a child process, which can be killed.

A process is kept between queries. It is sent only the predicates that they read, and then only what changes.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np
import psutil
from numpy.typing import NDArray

from shapefit_core.common.budget import DEFAULT_MEMORY_BYTES, Budget
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, TermTable, Triple
from shapefit_core.shacl.sparql.query import Query
from shapefit_core.shacl.sparql.rewriting import SHAPES
from shapefit_core.shacl.sparql.store import Row, Solution
from shapefit_core.shacl.sparql.tokens import QueryError

_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; from shapefit_core.shacl.sparql.store import serve; serve()"
)
_SECONDS_BETWEEN_POLLS = 0.01
_TRIPLES_AT_ONCE = 50_000
#: The store never frees what it was given, so a process is replaced once it holds this much that is stale.
_MOST_STALE = 300_000
#: One query may take this share of the time that is left, so that the other constraints are still checked.
_SHARE_OF_TIME = 0.6
_NO_EDGES = np.empty(0, np.int64)

_idle: list["_Process"] = []


def solve(
    query: Query, rows: Sequence[Row], data: Graph, shapes: Graph | None, budget: Budget
) -> dict[Row, list[Solution]]:
    """The solutions for those of `rows` that have any. Raises `QueryError`."""
    budget.spend(100 + 10 * len(rows))
    with _process(data.table) as process:
        process.mirror("", data, query.predicates, budget)
        if shapes:
            process.mirror(SHAPES, shapes, query.predicates, budget)
        process.stale += len(rows)
        solutions: dict[Row, list[Solution]] = process.call("solve", (query, rows), budget, _SHARE_OF_TIME)
    return solutions


@contextmanager
def _process(table: TermTable) -> Iterator["_Process"]:
    """For the use of one thread."""
    try:
        process = _idle.pop()
    except IndexError:
        process = _Process(table)
    if process.table() is not table or process.stale > _MOST_STALE or not process.is_alive:
        process.stop()
        process = _Process(table)
    try:
        yield process
    except BaseException:
        process.stop()
        raise
    _idle.append(process)


class _Mirror:
    """What the store holds of one graph: for each predicate, its subjects and objects as sorted numbers."""

    def __init__(self) -> None:
        self.edges: dict[Term, NDArray[np.int64]] = {}
        self.original: weakref.ref[Graph] | None = None
        self.current: set[Term] = set()

    def differences(
        self, graph: Graph, predicates: Collection[Term] | None
    ) -> tuple[list[Triple], list[Triple]]:
        """What to add and to remove, so that the store has the triples of `graph` with `predicates`."""
        if self.original is None or self.original() is not graph:
            self.original, self.current = weakref.ref(graph), set()
        known = graph.predicates.keys() | self.edges.keys()
        wanted = (known if predicates is None else known.intersection(predicates)) - self.current
        added: list[Triple] = []
        removed: list[Triple] = []
        if wanted:
            rows = graph.rows().astype(np.int64)
            rows = rows[rows[:, 1].argsort(kind="stable")]
            for predicate in sorted(wanted):
                number, terms = graph.table.number(predicate), graph.table.terms
                its = rows[slice(*rows[:, 1].searchsorted([number, number + 1]))]
                old, new = self.edges.get(predicate, _NO_EDGES), its[:, 0] << 32 | its[:, 2]
                for triples, some, others in ((added, new, old), (removed, old, new)):
                    edges = np.setdiff1d(some, others, assume_unique=True).tolist()
                    triples += [(terms[edge >> 32], predicate, terms[edge & 0xFFFFFFFF]) for edge in edges]
                self.edges[predicate] = new
            self.current |= wanted
        return added, removed


class _Process:
    def __init__(self, table: TermTable) -> None:
        self.table = weakref.ref(table)
        self.stale = 0
        self._mirrors = {"": _Mirror(), SHAPES: _Mirror()}
        command = [sys.executable, "-I", "-c", _PROGRAM, *filter(None, sys.path)]
        try:
            self._child = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
            )
        except OSError as error:
            raise QueryError(f"no process could be started for it: {error}") from error

    @property
    def is_alive(self) -> bool:
        return self._child.poll() is None

    def mirror(self, name: Term, graph: Graph, predicates: Collection[Term] | None, budget: Budget) -> None:
        added, removed = self._mirrors[name].differences(graph, predicates)
        self.stale += len(removed)
        for start in range(0, max(len(added), len(removed)), _TRIPLES_AT_ONCE):
            part = slice(start, start + _TRIPLES_AT_ONCE)
            self.call("change", (name, added[part], removed[part]), budget)

    def call(self, method: str, arguments: tuple[object, ...], budget: Budget, share: float = 2) -> Any:
        """Gives up after that `share` of the budget's time."""
        answers: SimpleQueue[tuple[Any, str | None]] = SimpleQueue()
        threading.Thread(target=lambda: answers.put(self._exchange((method, arguments))), daemon=True).start()
        deadline, most_bytes = (
            time.monotonic() + share * budget.seconds_left,
            self._bytes() + DEFAULT_MEMORY_BYTES,
        )
        while True:
            with suppress(Empty):
                result, failure = answers.get(timeout=_SECONDS_BETWEEN_POLLS)
                break
            budget.check()
            if time.monotonic() > deadline:
                raise QueryError("it takes too long; simplify it, or allow more time")
            if self._bytes() > most_bytes:
                raise QueryError("it takes too much memory")
        if failure is not None:
            raise QueryError(failure)
        return result

    def stop(self) -> None:
        self._child.kill()
        with suppress(OSError), self._child:
            pass

    def _exchange(self, call: object) -> tuple[Any, str | None]:
        assert self._child.stdin and self._child.stdout
        try:
            pickle.dump(call, self._child.stdin)
            self._child.stdin.flush()
            answer: tuple[Any, str | None] = pickle.load(self._child.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            return None, "the process that ran it has ended"
        return answer

    def _bytes(self) -> int:
        try:
            return int(psutil.Process(self._child.pid).memory_info().rss)
        except psutil.Error:
            return 0


@atexit.register
def _stop_all() -> None:
    while _idle:
        _idle.pop().stop()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)
