"""pyoxigraph's store, in the process that `engine.py` starts. Terms go in and out as they were written."""

import os
import pickle
import re
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from itertools import count
from queue import SimpleQueue
from typing import Any

import pyoxigraph as oxigraph

from shapefit_core.rdf.terms import Term, Triple, is_blank
from shapefit_core.shacl.sparql import rewriting
from shapefit_core.shacl.sparql.query import Query
from shapefit_core.shacl.sparql.rewriting import GIVEN, KEPT

#: The values of a query's inputs, and those of its variables in a solution.
Row = tuple[Term, ...]
Solution = dict[str, Term]

_TRIPLE_TERM = re.compile(r"((?:<<\( \S+ \S+ )+)(.*?)((?: \)>>)+)", re.DOTALL)


def serve() -> None:
    """Answers each call of a method of `Store` with its result, or with why it failed."""
    calls: SimpleQueue[tuple[str, tuple[Any, ...]]] = SimpleQueue()

    def listen() -> None:
        """Input ends when the parent does, even in the middle of a query."""
        try:
            while True:
                calls.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    store = Store()
    threading.Thread(target=listen, daemon=True).start()
    with suppress(ImportError):
        import resource

        # From here on, no socket or file can be opened.
        resource.setrlimit(resource.RLIMIT_NOFILE, (0, 0))
    while True:
        method, arguments = calls.get()
        answer: tuple[object, str | None]
        try:
            answer = getattr(store, method)(*arguments), None
        except (SyntaxError, OSError, RuntimeError, ValueError) as error:
            answer = None, str(error)
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()


class Store:
    def __init__(self) -> None:
        self._store = oxigraph.Store()
        self._runs = count()
        #: What stands for each literal that has been seen.
        self._spellings: dict[str, str] = {}
        self._has_kept = False

    def change(self, graph: Term, added: Sequence[Triple], removed: Sequence[Triple]) -> None:
        """`graph` is empty for the default graph."""
        for quad in self._quads(graph, removed):
            self._store.remove(quad)
        self._store.bulk_extend(self._quads(graph, added))

    def solve(self, query: Query, rows: Sequence[Row]) -> dict[Row, list[Solution]]:
        """The solutions for those of `rows` that have any. An ASK that holds has one."""
        self._learn(token.text for token in query.tokens if token.kind == "literal")
        self._learn(term for row in (*rows, dict(query.constants).values()) for term in row)
        for pattern, flags in query.regular_expressions:
            # To the store it would be an error like any other, which a FILTER takes for false.
            with suppress(SyntaxError):
                if not self._store.query(
                    f'ASK {{ FILTER (STRLEN(STR(REGEX("", {pattern}, {flags}))) > 0) }}'
                ):
                    raise ValueError(f"the regular expression {pattern} is not supported")
        texts = rewriting.spelled(query, self._kept, self._has_kept)
        try:
            return self._solve(query, texts, rows, query.runs_together and bool(query.inputs))
        except SyntaxError:
            with suppress(SyntaxError):
                return self._solve(query, rewriting.unselected(query, texts), rows, together=False)
        # The position that the store names is in a text that the author has never seen.
        raise ValueError("it is not valid SPARQL")

    def _solve(
        self, query: Query, texts: Sequence[str], rows: Sequence[Row], together: bool
    ) -> dict[Row, list[Solution]]:
        if not together:
            return {row: solutions for row in rows if (solutions := self._run_alone(query, texts, row))}
        found: dict[Row, list[Solution]] = {}
        for solution in self._run(query, texts, rows, together):
            found.setdefault(tuple(solution[name] for name in query.inputs), []).append(solution)
        return found

    def _run_alone(self, query: Query, texts: Sequence[str], row: Row) -> list[Solution]:
        values = {name: self._kept(term) for name, term in zip(query.inputs, row, strict=True)}
        values |= {name: term for name, term in query.constants if is_blank(term)}
        return list(self._run(query, rewriting.for_one_row(query, texts, values), [row], together=False))

    def _run(
        self, query: Query, texts: Sequence[str], rows: Sequence[Row], together: bool
    ) -> Iterator[Solution]:
        run = next(self._runs)
        self._store.extend(self._quads(GIVEN, rewriting.given(query, rows, run)))
        result = self._store.query(
            rewriting.bound(query, texts, run, together),
            custom_functions=_FUNCTIONS,
            custom_aggregate_functions=_AGGREGATES,
        )
        if not isinstance(result, oxigraph.QuerySolutions):
            yield from [{}] * bool(result)
            return
        names = list(map(str, result.variables))
        for solution in result:
            yield {name: _term(node) for name, node in zip(names, solution, strict=True) if node is not None}

    def _quads(self, graph: Term, triples: Sequence[Triple]) -> Iterator[oxigraph.Quad]:
        self._learn(triple[2] for triple in triples)
        text = "".join([f"{s} {p} {self._kept(o)} {graph} .\n" for s, p, o in triples])
        return oxigraph.parse(text, oxigraph.RdfFormat.N_QUADS, lenient=True)

    def _kept(self, term: str) -> str:
        if term.startswith("<<("):
            before, innermost, after = _around_object(term)
            return before + self._spellings.get(innermost, innermost) + after
        return self._spellings.get(term, term)

    def _learn(self, terms: Iterable[str]) -> None:
        """Finds out which of these literals the store would respell, by trying."""
        plain = {_around_object(term)[1] if term.startswith("<<(") else term for term in terms}
        typed = [term for term in plain if term not in self._spellings and _may_be_respelled(term)]
        text = "".join([f"<urn:{number}> <urn:is> {term} .\n" for number, term in enumerate(typed)])
        written, trial = list(oxigraph.parse(text, oxigraph.RdfFormat.TURTLE, lenient=True)), oxigraph.Store()
        trial.extend(written)
        stored = {quad.subject: quad.object for quad in trial}
        for term, (subject, _, node, _) in zip(typed, written, strict=True):
            is_respelled = stored[subject] != node
            self._has_kept |= is_respelled
            self._spellings[term] = f"^^<{KEPT}".join(str(node).rsplit("^^<", 1)) if is_respelled else term


def _around_object(triple_term: Term) -> tuple[str, ...]:
    """Its innermost object, which is all that can be a literal, between the text before and after it."""
    found = _TRIPLE_TERM.fullmatch(triple_term)
    return found.groups() if found else ("", triple_term, "")


def _may_be_respelled(term: str) -> bool:
    return term[0] in "+-.0123456789" or (term[0] in "\"'" and term[-1] == ">")


def _term(node: object) -> Term:
    text = f"<<( {node} )>>" if isinstance(node, oxigraph.Triple) else str(node)
    return text.replace(f'"^^<{KEPT}', '"^^<')


def _datatype_of(node: object) -> oxigraph.NamedNode | None:
    if not isinstance(node, oxigraph.Literal):
        return None
    return oxigraph.NamedNode(node.datatype.value.removeprefix(KEPT))


def _value_of(node: Any) -> Any:
    is_kept = isinstance(node, oxigraph.Literal) and node.datatype.value.startswith(KEPT)
    return oxigraph.Literal(node.value, datatype=_datatype_of(node)) if is_kept else node


@lru_cache(maxsize=16)
def _term_of(text: Any) -> Any:
    [quad] = oxigraph.parse(f"<urn:a> <urn:is> {text.value} .", oxigraph.RdfFormat.N_TRIPLES, lenient=True)
    return quad.object


class _First:
    """MIN or MAX, but it gives the term as it was written. The store is asked for the order."""

    def __init__(self, direction: str) -> None:
        self._direction = direction
        self._nodes: dict[object, None] = {}

    def accumulate(self, node: object) -> None:
        self._nodes[node] = None

    def finish(self) -> object:
        nodes = sorted(self._nodes, key=str)
        if len(nodes) < 2:
            return next(iter(nodes), None)
        numbers = " ".join(map(str, range(len(nodes))))
        solutions: Any = oxigraph.Store().query(
            f"SELECT ?n {{ VALUES ?n {{ {numbers} }} }} ORDER BY {self._direction}(<urn:at>(?n)) ?n LIMIT 1",
            custom_functions={oxigraph.NamedNode("urn:at"): lambda n: _value_of(nodes[int(n.value)])},
        )
        return nodes[int(next(solutions)[0].value)]


_AGGREGATES: Any = {
    oxigraph.NamedNode(rewriting.LEAST[1:-1]): partial(_First, "ASC"),
    oxigraph.NamedNode(rewriting.GREATEST[1:-1]): partial(_First, "DESC"),
}
_FUNCTIONS: Any = {
    oxigraph.NamedNode(rewriting.TERM_OF[1:-1]): _term_of,
    oxigraph.NamedNode(rewriting.VALUE_OF[1:-1]): _value_of,
    oxigraph.NamedNode(rewriting.DATATYPE_OF[1:-1]): _datatype_of,
}
