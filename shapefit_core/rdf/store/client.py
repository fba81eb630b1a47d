"""Questions to a store, each answered in whole or not at all.

A pattern is SPARQL text. Every term in it must come from `written` or `values`.
"""

import json
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import pyoxigraph

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.rdf.store.endpoint import Endpoint
from shapefit_core.rdf.store.transport import PartialReplyError, Transport
from shapefit_core.rdf.terms import Term, iri, is_iri, is_literal, literal, literal_parts
from shapefit_core.rdf.vocabulary import XSD

#: The terms of the variables that were asked for, with "" for one that is unbound.
Row = tuple[Term, ...]

#: The cap on the rows that one piece of work may read.
MOST_READS = 250_000
#: No reply is asked to hold more.
MOST_ROWS = 50_000

_PAGE_ROWS = 5_000
_SECONDS_UNLESS_TOLD = 30.0
_SECONDS_BETWEEN_POLLS = 0.02


@dataclass
class _Allowance:
    budget: Budget
    reads: float


_ALLOWANCE = ContextVar[_Allowance | None]("allowance", default=None)


@contextmanager
def reading(budget: Budget, most_reads: float | None = None) -> Iterator[None]:
    """In this block and thread, requests keep to `budget`, and stop after so many rows in all.

    Outside any such block, each request has 30 seconds.
    """
    token = _ALLOWANCE.set(_Allowance(budget, MOST_READS if most_reads is None else most_reads))
    try:
        yield
    finally:
        _ALLOWANCE.reset(token)


class Lock:
    """Another thread may hold it for the length of a request, so the wait keeps to the budget."""

    def __init__(self) -> None:
        self._lock = threading.RLock()

    def __enter__(self) -> None:
        while not self._lock.acquire(timeout=_SECONDS_BETWEEN_POLLS):
            if allowance := _ALLOWANCE.get():
                try:
                    allowance.budget.check()
                except OutOfBudgetError as stop:
                    raise OutOfBudgetError("slow" if stop.cause == "time" else stop.cause) from None

    def __exit__(self, *_: object) -> None:
        self._lock.release()


class Client:
    """Each method raises `StoreError` if the store cannot be used, and `OutOfBudgetError` to stop.

    One such stop is `PartialReplyError`, which a caller who can ask for less should catch.
    """

    def __init__(self, endpoint: Endpoint, transport: Transport | None = None) -> None:
        self.endpoint = endpoint
        self.rows_read = 0
        #: When the store last answered.
        self.read_at: datetime | None = None
        self._transport = transport or Transport(endpoint)
        self._from = "".join(f"FROM {written(iri(graph))} " for graph in endpoint.graphs)

    @property
    def requests(self) -> int:
        return self._transport.requests

    def select(self, variables: str, pattern: str, most: int = MOST_ROWS) -> list[Row]:
        """All distinct rows of `variables`, such as `"?s ?o"`. More than `most` are a partial reply.

        A store may drop rows in silence, so each reply has to bring their number along.
        """
        rows = f"SELECT DISTINCT {variables} WHERE {{ {pattern} }} LIMIT {most + 1}"
        count = f"SELECT (COUNT(*) AS ?rows) WHERE {{ {{ {rows} }} }}"
        reply = self._rows(f"?rows {variables}", f"{{ {{ {count} }} UNION {{ {rows} }} }}")
        found = [row[1:] for row in reply if not row[0]]
        if [integer(row[0]) for row in reply if row[0]] != [len(found)] or len(found) > most:
            raise PartialReplyError
        return found

    def sample(self, variables: str, pattern: str, most: int) -> list[Row]:
        """Any `most` of the rows, or fewer. It proves nothing of those that are not among them."""
        return self._rows(f"DISTINCT {variables}", f"{{ {pattern} }} LIMIT {most}")

    def count(self, variables: str, pattern: str) -> int:
        """Of the distinct rows."""
        rows = f"SELECT DISTINCT {variables} WHERE {{ {pattern} }}"
        reply = self._rows("(COUNT(*) AS ?rows)", f"{{ {{ {rows} }} }}", "?rows")
        if len(reply) != 1:
            raise PartialReplyError
        return integer(reply[0][0])

    def which(self, patterns: Sequence[str]) -> list[bool]:
        """Whether each pattern has a match, in one request if the store can."""
        asked = (
            f"{{ SELECT ({index} AS ?which) WHERE {{ {pattern} }} LIMIT 1 }}"
            for index, pattern in enumerate(patterns)
        )
        try:
            rows = self.select("?which", " UNION ".join(asked)) if patterns else []
        except PartialReplyError:
            if not (half := len(patterns) // 2):
                raise
            return self.which(patterns[:half]) + self.which(patterns[half:])
        matched = {integer(row[0]) for row in rows}
        return [index in matched for index in range(len(patterns))]

    def pages(self, variable: str, pattern: str, size: int = _PAGE_ROWS) -> Iterator[list[Term]]:
        """The IRIs and literals that `variable` takes, each once, paged by key. Blank nodes are left out.

        Only the end proves that none is missing: if one is, `PartialReplyError` follows the last page.
        """
        pattern = f"{pattern} FILTER(!isBlank({variable}))"
        missing, after, tied = self.count(variable, pattern), "", set[Term]()
        while missing > 0:
            body = f"{{ {pattern} {after} BIND(STR({variable}) AS ?key) }} ORDER BY ?key"
            try:
                rows = self._rows(f"DISTINCT {variable} ?key", f"{body} LIMIT {size + len(tied)}")
            except PartialReplyError:
                if not (size := size // 4):
                    raise
                continue
            if not (page := [term for term, _ in rows if term not in tied]):
                break
            # Literals can share their text, so the next page starts at the last key and not after it.
            last = rows[-1][1]
            tied = {term for term, key in rows if key == last} | (tied if rows[0][1] == last else set())
            # Without CONCAT, Virtuoso compares IRIs beyond ASCII in another order than it sorts them.
            after = f'FILTER(CONCAT(STR({variable}), "") >= {written(literal(literal_parts(last).lexical))})'
            missing -= len(page)
            yield page
        if missing:
            raise PartialReplyError

    def ping(self, budget: Budget) -> None:
        self._transport.ping(budget)

    def expect(self, rows: int) -> None:
        """Stops the work at once, if so many more rows would pass the cap."""
        if (allowance := _ALLOWANCE.get()) and rows > allowance.reads:
            raise OutOfBudgetError("reads")

    def _rows(self, projection: str, body: str, variables: str = "") -> list[Row]:
        allowance = _ALLOWANCE.get() or _Allowance(Budget(_SECONDS_UNLESS_TOLD), MOST_READS)
        self.expect(1)
        reply = self._transport.post(f"SELECT {projection} {self._from}WHERE {body}", allowance.budget)
        # So Virtuoso says that it ran out of time. Even its counts are then too low.
        if "X-SQL-State" in reply.headers:
            raise PartialReplyError
        names = [word[1:] for word in (variables or projection).split() if word[0] == "?"]
        rows = _parsed(reply.body, names)
        allowance.reads -= len(rows)
        self.rows_read += len(rows)
        self.read_at = datetime.now(UTC)
        return rows


def written(term: Term) -> str:
    """An IRI or a literal, for a query. Raises `ValueError` for all else, and for what no store can hold.

    A blank node would be a variable there, and match everything.
    """
    if is_iri(term):
        return str(pyoxigraph.NamedNode(term[1:-1]))
    if not is_literal(term) or term.endswith(("--ltr", "--rtl")):
        raise ValueError(f"{term} cannot be named in a query")
    lexical, datatype, language = literal_parts(term)
    if language:
        text = str(pyoxigraph.Literal(lexical, language=language))
    else:
        text = str(pyoxigraph.Literal(lexical, datatype=pyoxigraph.NamedNode(datatype[1:-1])))
    # Some stores replace \u escapes before they parse, even after an escaped backslash.
    return text.replace("\\\\u", "\\\\\\u0075").replace("\\\\U", "\\\\\\u0055")


def can_be_written(term: Term) -> bool:
    try:
        return bool(written(term))
    except ValueError:
        return False


def values(variables: str, rows: Iterable[Sequence[Term | int]]) -> str:
    cells = (" ".join(str(each) if isinstance(each, int) else written(each) for each in row) for row in rows)
    return f"VALUES ({variables}) {{ {' '.join(f'({row})' for row in cells)} }}"


def only_blank(variable: str) -> str:
    """Given a bare isBlank, Virtuoso joins each blank node with every other."""
    return f"FILTER(COALESCE(isBlank({variable}), false))"


def integer(term: Term) -> int:
    """A number in a reply."""
    text = literal_parts(term).lexical if term and is_literal(term) else ""
    if not text.isdecimal():
        raise PartialReplyError
    return int(text)


def _parsed(body: bytes, names: Sequence[str]) -> list[Row]:
    """Not with pyoxigraph, which refuses Virtuoso's blank nodes and overlooks an error after the rows."""
    try:
        rows = json.loads(body)["results"]["bindings"]
        return [tuple([_term(row[name]) if name in row else "" for name in names]) for row in rows]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise PartialReplyError from None


def _term(cell: dict[str, Any]) -> Term:
    kind, value = cell["type"], cell["value"]
    if kind == "triple":
        return f"<<( {' '.join(_term(value[part]) for part in ('subject', 'predicate', 'object'))} )>>"
    if kind in ("uri", "bnode"):
        return iri(value) if kind == "uri" else f"_:{value}"
    language = "--".join(cell[key] for key in ("xml:lang", "its:dir") if key in cell)
    return literal(value, iri(cell["datatype"]) if "datatype" in cell else XSD.string, language)
