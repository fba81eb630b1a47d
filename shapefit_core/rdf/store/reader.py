"""What has been read of a store, and what to read along with the next question.

A *side* is a node's outgoing or incoming triples, and a *run* is those of one predicate. To read a side
tells its predicates. An incoming side is only counted at first, so that a hub costs one row.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple, TypeVar

from shapefit_core.common.budget import OutOfBudgetError
from shapefit_core.rdf.store.blanks import Cluster, read_clusters
from shapefit_core.rdf.store.client import Client, Lock, can_be_written, integer, values, written
from shapefit_core.rdf.store.transport import PartialReplyError
from shapefit_core.rdf.terms import Term, is_blank, is_iri, is_literal

#: Nodes in one request.
BATCH = 500
#: Nothing is read ahead through a longer run.
HUB = 100

#: Of a reply: the rows of runs whose size is known, and all rows.
_ROWS_OF_RUNS, _MOST_ROWS = 8_000, 30_000
_PREDICATES_AHEAD = 60


class Side(NamedTuple):
    node: Term
    inverse: bool


class Run(NamedTuple):
    node: Term
    inverse: bool
    predicate: Term


_Item = TypeVar("_Item")


class Reader:
    """In the store's own terms. All is kept, and threads may share it."""

    def __init__(self, client: Client, class_predicates: Collection[Term]) -> None:
        self.client = client
        self._class_predicates = class_predicates
        self._lock = Lock()
        #: For each side that was read, about how long its runs are.
        self._sizes: dict[Side, dict[Term, int]] = {}
        self._ends: dict[Run, tuple[Term, ...]] = {}
        #: The other ends of runs whose blank nodes are still to be read.
        self._named_ends: dict[Run, list[Term]] = {}
        self._blank_ends: defaultdict[Run, list[Term]] = defaultdict(list)
        self._clusters: set[str] = set()
        #: What to read ahead, nearest first. A run has its size.
        self._sides_ahead: dict[Side, None] = {}
        self._runs_ahead: dict[Run, int] = {}
        #: Incoming triples are read ahead only once someone has shown an interest in any.
        self._goes_back = False
        #: The nodes that each was found with. Who asks about one will ask about the others.
        self._siblings: dict[Term, Sequence[Term]] = {}
        #: A run that led to each literal. If none leads back, the store does not know it as it spells it.
        self._met_by: dict[Term, Run] = {}
        self._samples: dict[object, list[Term]] = {}
        self._is_used: dict[Term, bool] = {}
        self._has_literals: dict[Term, bool] = {}
        self._batch, self._predicates_ahead = BATCH, _PREDICATES_AHEAD

    def sizes(self, side: Side) -> dict[Term, int]:
        """The predicates of a side, and at most how many triples each has."""
        if side not in self._sizes:
            self.read_sides([side])
        if side not in self._sizes:
            raise OutOfBudgetError("unnamed")
        if side.inverse and (run := self._met_by.get(side.node)) and run.predicate not in self._sizes[side]:
            raise OutOfBudgetError("unnamed")
        return self._sizes[side]

    def ends(self, run: Run) -> tuple[Term, ...]:
        """Sorted."""
        if run not in self._ends:
            self.read_runs([run])
        if not self._ends.get(run) and run.predicate in self.sizes(Side(run.node, run.inverse)):
            raise OutOfBudgetError("changed")
        back = self._met_by.get(run.node) if run.inverse else None
        if back and back.predicate == run.predicate and back.node not in self._ends[run]:
            raise OutOfBudgetError("unnamed")
        return self._ends.get(run, ())

    def expect(self, nodes: Iterable[Term], goes_back: bool = False) -> None:
        """These go along with the next request."""
        with self._lock:
            sides = (Side(node, inverse) for node in filter(is_iri, nodes) for inverse in (False, True))
            self._sides_ahead = dict.fromkeys(sides) | self._sides_ahead
            self._goes_back |= goes_back

    def read_like(self, other: Reader, sides: Iterable[Side], runs: Iterable[Run]) -> None:
        """Reads `sides`, and with them those of `runs` that were short and had a name in `other`."""
        for run in runs:
            if not is_blank(run.node) and 0 < (size := len(other._ends.get(run, ()))) <= HUB:
                self._runs_ahead[run] = size
        self.read_sides(side for side in sides if side in other._sizes)

    def read_sides(self, sides: Iterable[Side]) -> None:
        with self._lock:
            wanted = list(filter(self._is_unread, dict.fromkeys(sides)))
            while wanted := [side for side in wanted if side not in self._sizes]:
                first = wanted[0]
                near = (Side(node, first.inverse) for node in self._siblings.get(first.node, ()))
                alike = (side for side in near if is_literal(side.node) == is_literal(first.node))
                batch = self._sides_with(chain(wanted, alike))
                if not self._could_fetch(batch, self._runs_with([])):
                    self._in_halves(lambda some: self._fetch(some, [], only_counts=True), batch)

    def read_runs(self, runs: Iterable[Run]) -> None:
        with self._lock:
            runs = list(dict.fromkeys(runs))
            self.read_sides(Side(run.node, run.inverse) for run in runs)
            wanted = [run for run in runs if run.predicate in self.sizes(Side(run.node, run.inverse))]
            if rows := sum(self._size(run) for run in wanted if run not in self._ends):
                self.client.expect(rows)
            while wanted := [run for run in wanted if run not in self._ends]:
                first = wanted[0]
                if not can_be_written(first.predicate):
                    raise OutOfBudgetError("unnamed")
                self._goes_back |= first.inverse and first.predicate not in self._class_predicates
                if first in self._named_ends:
                    ahead = filter(self._is_short, self._named_ends)
                    waiting = filter(self._named_ends.__contains__, chain(wanted, ahead))
                    self._in_halves(self._fetch_blanks, _first(waiting, self._batch))
                    continue
                batch = self._runs_with(wanted)
                if not self._could_fetch(self._sides_with([]) if len(batch) > 1 else [], batch):
                    self._in_halves(self._fetch_runs, batch)

    def blank_nodes(self, pattern: Callable[[str], str]) -> list[Term]:
        """Those that a variable takes in `pattern(variable)`. They can then be asked about like any node."""
        with self._lock:
            clusters = read_clusters(self.client, pattern)
            self._keep_clusters(clusters)
        return sorted(node for cluster in clusters for node in cluster.found)

    def some_ends(self, runs: Sequence[Run], most: int) -> list[Term]:
        """Up to `most` of their IRIs, whichever the store finds first."""
        with self._lock:
            if (key := (*runs[:BATCH], most)) not in self._samples:
                pattern = f"{_runs_pattern(runs[:BATCH], '?end')} FILTER(isIRI(?end))"
                self._samples[key] = sorted(end for (end,) in self.client.sample("?end", pattern, most))
        return self._samples[key]

    def uses(self, predicates: Sequence[Term], with_literals: bool) -> list[bool]:
        """Whether each has a triple anywhere in the store, or one whose object is a literal."""
        with self._lock:
            known = self._has_literals if with_literals else self._is_used
            if wanted := [predicate for predicate in predicates if predicate not in known]:
                # Whatever leads to a node will soon be met backwards, and be asked about then.
                ahead = sorted(self._is_used.keys() - known.keys() - set(self._class_predicates))
                asked = list(filter(can_be_written, dict.fromkeys(wanted + ahead[: self._predicates_ahead])))
                try:
                    known |= self._matches(asked, with_literals)
                except PartialReplyError:
                    # The one that is too much for the store may be one that nobody has asked about.
                    if asked == wanted:
                        raise
                    self._predicates_ahead = 0
                    known |= self._matches(wanted, with_literals)
        return [known[predicate] for predicate in predicates]

    def _matches(self, predicates: Sequence[Term], with_literals: bool) -> dict[Term, bool]:
        test = " FILTER(isLiteral(?o))" * with_literals
        matches = self.client.which([f"?s {written(each)} ?o{test}" for each in predicates])
        return dict(zip(predicates, matches, strict=True))

    def _is_unread(self, side: Side) -> bool:
        """And can be read. Settles on the way what needs no request."""
        node, inverse = side
        if side in self._sizes:
            return False
        may_have_triples = is_iri(node) or (inverse and not is_blank(node))
        if may_have_triples and can_be_written(node):
            return True
        # The store may hold an IRI that is not valid. Its triples then stay unknown.
        if not may_have_triples or node not in self._siblings:
            self._sizes[side] = {}
        return False

    def _size(self, run: Run) -> int:
        return self._sizes[Side(run.node, run.inverse)][run.predicate]

    def _is_short(self, run: Run) -> bool:
        size = self._sizes.get(Side(run.node, run.inverse), {}).get(run.predicate, 0)
        return 0 < size <= HUB and can_be_written(run.predicate)

    def _sides_with(self, wanted: Iterable[Side]) -> list[Side]:
        ahead = (side for side in self._sides_ahead if self._goes_back or not side.inverse)
        return _first(filter(self._is_unread, chain(wanted, ahead)), self._batch * (1 + self._goes_back))

    def _runs_with(self, wanted: Iterable[Run]) -> list[Run]:
        batch, nodes, rows = dict[Run, None](), set[Term](), 0
        for run in chain(wanted, self._runs_ahead):
            if (
                run in batch
                or run in self._ends
                or run in self._named_ends
                or not can_be_written(run.predicate)
            ):
                continue
            rows += self._runs_ahead.get(run) or self._size(run)
            nodes.add(run.node)
            is_full = len(nodes) > self._batch or len(batch) == 4 * self._batch
            if batch and (is_full or rows * BATCH > _ROWS_OF_RUNS * self._batch):
                break
            batch[run] = None
        return list(batch)

    def _could_fetch(self, sides: Sequence[Side], runs: Sequence[Run]) -> bool:
        """What the store fails on, or takes too long for, does not go along with every later request."""
        try:
            self._fetch(sides, runs)
        except OutOfBudgetError as stop:
            if stop.cause in ("partial", "slow"):
                self._batch = max(self._batch // 2, BATCH // 16)
                for side in sides:
                    self._sides_ahead.pop(side, None)
                for run in runs:
                    self._runs_ahead.pop(run, None)
            if not isinstance(stop, PartialReplyError):
                raise
            return False
        return True

    def _in_halves(self, fetch: Callable[[Sequence[_Item]], None], batch: Sequence[_Item]) -> None:
        """Reads at least the first."""
        while True:
            try:
                return fetch(batch)
            except PartialReplyError:
                if len(batch) == 1:
                    raise
                batch = batch[: len(batch) // 2]

    def _fetch(self, sides: Sequence[Side], runs: Sequence[Run], only_counts: bool = False) -> None:
        """In one request. Rows are told by a number, as a store may spell a literal otherwise than asked."""
        branches = [*_side_patterns(sides, len(runs), only_counts), *_run_patterns(runs, "?end")]
        sizes: dict[Side, dict[Term, int]] = {side: {} for side in sides}
        ends: dict[Run, list[Term]] = {run: [] for run in runs}
        of_sides: defaultdict[Run, list[Term]] = defaultdict(list)
        for number, predicate, end, count in self.client.select(
            "?i ?p ?end ?n", _union(branches), _MOST_ROWS
        ):
            if (index := integer(number)) < len(runs):
                ends[runs[index]].append(end)
                continue
            side = sides[index - len(runs)]
            sizes[side][predicate] = sizes[side].get(predicate, 0) + (1 if end else integer(count))
            if end:
                of_sides[Run(*side, predicate)].append(end)
        self._keep_runs(ends | of_sides)
        for side, its in sizes.items():
            self._sides_ahead.pop(side, None)
            self._is_used |= dict.fromkeys(its, True)
            for predicate, size in sorted(its.items()):
                run = Run(*side, predicate)
                is_wanted = self._goes_back and predicate not in self._class_predicates
                if (
                    size <= HUB
                    and (is_wanted or not side.inverse)
                    and run not in ends
                    and run not in of_sides
                ):
                    self._runs_ahead[run] = size
        self._sizes |= sizes

    def _fetch_runs(self, runs: Sequence[Run]) -> None:
        if len(runs) > 1:
            return self._fetch([], runs)
        named = chain.from_iterable(self.client.pages("?end", _runs_pattern(runs, "?end")))
        return self._keep_runs({runs[0]: [*named, "_:perhaps"]})

    def _fetch_blanks(self, runs: Sequence[Run]) -> None:
        groups: defaultdict[tuple[bool, bool], list[Run]] = defaultdict(list)
        for run in runs:
            groups[run.inverse, max(self._sizes[Side(run.node, run.inverse)].values()) > HUB].append(run)
        for (_, is_at_hubs), alike in groups.items():
            pattern = _runs_pattern if is_at_hubs else _loose_pattern
            self._keep_clusters(read_clusters(self.client, partial(pattern, alike)))
        for run in runs:
            self._ends[run] = tuple(sorted(self._named_ends.pop(run) + self._blank_ends[run]))

    def _keep_runs(self, found: Mapping[Run, list[Term]]) -> None:
        for run, ends in sorted(found.items()):
            named = sorted(end for end in ends if not is_blank(end))
            self._runs_ahead.pop(run, None)
            if len(named) == len(ends):
                self._ends[run] = tuple(named)
            else:
                self._named_ends[run] = named
            self._look_ahead(run, named)

    def _keep_clusters(self, clusters: Iterable[Cluster]) -> None:
        ends: defaultdict[Run, list[Term]] = defaultdict(list)
        for cluster in sorted(clusters):
            for subject, predicate, object_ in () if cluster.name in self._clusters else cluster.triples:
                ends[Run(subject, False, predicate)].append(object_)
                ends[Run(object_, True, predicate)].append(subject)
            self._clusters.add(cluster.name)
        sizes: defaultdict[Side, dict[Term, int]] = defaultdict(dict)
        for run, its in ends.items():
            if is_blank(run.node):
                self._ends[run] = tuple(its)
                sizes[Side(run.node, run.inverse)][run.predicate] = len(its)
                self._look_ahead(run, [end for end in its if not is_blank(end)])
            else:
                self._blank_ends[run] += its
        self._sizes |= sizes

    def _look_ahead(self, run: Run, ends: Sequence[Term]) -> None:
        """To count the instances of a class would take the store long, and few ask for them."""
        is_class = run.predicate in self._class_predicates and not run.inverse
        if literals := list(filter(is_literal, ends)):
            self._has_literals[run.predicate] = True
            self._met_by.update(dict.fromkeys(literals, run))
        for end in ends:
            self._siblings.setdefault(end, ends)
            for inverse in (False,) if is_class else (False, True):
                if len(ends) <= HUB and is_iri(end) and Side(end, inverse) not in self._sizes:
                    self._sides_ahead[Side(end, inverse)] = None


def _first(items: Iterable[_Item], most: int) -> list[_Item]:
    """Distinct ones."""
    seen: dict[_Item, None] = {}
    for item in items:
        seen[item] = None
        if len(seen) == most:
            break
    return list(seen)


def _triple(inverse: bool, end: str) -> str:
    return f"{end} ?p ?node ." if inverse else f"?node ?p {end} ."


def _side_patterns(sides: Sequence[Side], first_number: int, only_counts: bool) -> Iterator[str]:
    for inverse in (False, True):
        if rows := [(i, side.node) for i, side in enumerate(sides, first_number) if side.inverse == inverse]:
            table = values("?i ?node", rows)
            counted = f"SELECT ?i ?p (COUNT(*) AS ?n) WHERE {{ {table} {_triple(inverse, '?x')} }}"
            yield (
                f"{counted} GROUP BY ?i ?p"
                if inverse or only_counts
                else f"{table} {_triple(inverse, '?end')}"
            )


def _run_patterns(runs: Sequence[Run], end: str) -> Iterator[str]:
    for inverse in (False, True):
        if rows := [(i, run.node, run.predicate) for i, run in enumerate(runs) if run.inverse == inverse]:
            yield f"{values('?i ?node ?p', rows)} {_triple(inverse, end)}"


def _runs_pattern(runs: Sequence[Run], end: str) -> str:
    return _union(list(_run_patterns(runs, end)))


def _loose_pattern(runs: Sequence[Run], end: str) -> str:
    """Each of their nodes with each of their predicates. Virtuoso plans that ten times as fast as a table."""
    nodes = " ".join(dict.fromkeys(written(run.node) for run in runs))
    predicates = ", ".join(dict.fromkeys(written(run.predicate) for run in runs))
    return f"VALUES ?node {{ {nodes} }} {_triple(runs[0].inverse, end)} FILTER(?p IN ({predicates}))"


def _union(branches: Sequence[str]) -> str:
    return branches[0] if len(branches) == 1 else " UNION ".join(f"{{ {each} }}" for each in branches)
