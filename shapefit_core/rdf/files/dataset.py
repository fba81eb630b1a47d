"""The files that form one graph: their triples indexed together, and the way back to the text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf.files.links import Link
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Finding, Location, Severity
from shapefit_core.rdf.graph.adjacency import Numbers, distinct
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, TermTable, Triple
from shapefit_core.rdf.vocabulary import FIT

Part = Literal["subject", "predicate", "object"]

_FEW_FILES = 8
#: Laying one triple over an index is not worth it unless this many need not be indexed again.
_COST_OF_OVERLAYING = 50


class LinkFinding(NamedTuple):
    """A finding about a link, which is located when asked for because edits move it."""

    file: str
    triple: Triple
    code: str
    message: str
    severity: Severity


@dataclass(frozen=True, eq=False)
class Dataset:
    """The three graphs share one term table. `shapes` is `data` itself unless some files give only shapes.

    Where `data` is in a store, `shapes` has the triples of the files alone.
    """

    data: Graph
    shapes: Graph
    #: The triples whose predicate is a `fit:` term. They are in neither of the other graphs.
    annotations: Graph
    sources: tuple[Source, ...]
    #: The names of the sources that give shapes and no data.
    shapes_only: frozenset[str] = frozenset()
    links: tuple[Link, ...] = ()
    link_findings: tuple[LinkFinding, ...] = ()

    @staticmethod
    def index(sources: Sequence[Source], shape_sources: Sequence[Source] = ()) -> Dataset:
        """Of exactly these sources; `load` follows their links."""
        table = TermTable()
        data_rows, data_notes = _without_annotations(_rows(sources, table), table)
        shape_rows, shape_notes = _without_annotations(_rows(shape_sources, table), table)
        data = Graph(table, data_rows)
        if not shape_sources:
            shapes = data
        elif len(shape_rows) * _COST_OF_OVERLAYING < len(data_rows):
            shapes = data.joined(shape_rows)
        else:
            shapes = Graph(table, np.concatenate([data_rows, shape_rows]))
        annotations = Graph(table, np.concatenate([data_notes, shape_notes]))
        shapes_only = frozenset(source.name for source in shape_sources)
        return Dataset(data, shapes, annotations, (*sources, *shape_sources), shapes_only)

    def joined(self, sources: Sequence[Source]) -> Dataset:
        """With these as data too, and first among the sources. One that gave only shapes now gives both."""
        names = {source.name for source in sources}
        rows, notes = _without_annotations(_rows(sources, self.data.table), self.data.table)
        data = self.data.joined(rows)
        return replace(
            self,
            data=data,
            shapes=self.shapes.joined(rows) if self.shapes_only or data.is_remote else data,
            annotations=self.annotations.joined(notes),
            sources=(*sources, *(source for source in self.sources if source.name not in names)),
            shapes_only=self.shapes_only - names,
        )

    def led_by(self, name: str) -> Dataset:
        """With that source first, so that its prefixes and settings win."""
        return replace(self, sources=tuple(sorted(self.sources, key=lambda source: source.name != name)))

    def with_source(self, source: Source, added: Sequence[Triple], removed: Sequence[Triple]) -> Dataset:
        """After an edit to the source of that name. See `load.affects_links` for when this is not enough."""

        def changed(graph: Graph, is_annotations: bool) -> Graph:
            gained, lost = ([t for t in some if (t[1] in FIT) == is_annotations] for some in (added, removed))
            return graph.changed(gained, lost) if gained or lost else graph

        data = self.data if source.name in self.shapes_only else changed(self.data, False)
        return replace(
            self,
            data=data,
            shapes=changed(self.shapes, False) if self.shapes_only or data.is_remote else data,
            annotations=changed(self.annotations, True),
            sources=tuple(source if old.name == source.name else old for old in self.sources),
        )

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Syntax errors, links that could not be followed, and imports that were left out."""
        link_findings = (
            Finding(code, message, _locate(self._by_name[file], triple, "object"), severity)
            for file, triple, code, message, severity in self.link_findings
        )
        return (
            *(each for source in self.sources for each in source.errors + source.warnings),
            *link_findings,
        )

    @property
    def is_complete(self) -> bool:
        """Whether every file of the graph could be read in full."""
        has_bad_link = any(finding.severity == "error" for finding in self.link_findings)
        return not has_bad_link and not any(source.errors for source in self.sources)

    @cached_property
    def prefixes(self) -> Prefixes:
        """Those of the first file, and those of later files whose name and namespace are still free."""
        first = self.sources[0].prefixes if self.sources else Prefixes()
        namespaces, taken = dict(first.namespaces), set(first.namespaces.values())
        for source in self.sources[1:]:
            for name, namespace in sorted(source.prefixes.namespaces.items()):
                if name not in namespaces and namespace not in taken:
                    namespaces[name] = namespace
                    taken.add(namespace)
        return Prefixes(namespaces, first.base)

    def source(self, name: str) -> Source | None:
        return self._by_name.get(name)

    def source_of(self, triple: Triple) -> Source | None:
        """The first that states `triple`."""
        return next((source for source in self._may_describe(triple[0]) if source.states(triple)), None)

    @property
    def paths(self) -> list[Path]:
        """Of all that was read, which includes JSON-LD contexts."""
        linked = (link.folder / link.written for link in self.links)
        return [*(source.path for source in self.sources if source.path), *linked]

    def could_include(self, path: Path) -> bool:
        """Whether creating a file at `path` might add it to the graph."""
        return any(link.could_name(path) for link in self.links)

    def locate(self, triple: Triple, part: Part = "object") -> Location | None:
        """Where `triple` is first stated. In RDF/XML and JSON-LD, that is its file with no position."""
        is_plain = self._only_data and self.data.has(triple)
        source = self._only_data if is_plain else self.source_of(triple)
        return _locate(source, triple, part) if source else None

    def locate_node(self, term: Term) -> Location | None:
        """Where `term` is first described, or else a place where it is an object."""
        graphs, node = (self.shapes, self.annotations), self.shapes.table.numbers.get(term)
        if node is None:
            return None
        if source := self._first_describing(node):
            finder = source.finder(term)
            span = finder and finder.find_subject(term)
            return finder.location(span) if finder and span else Location(source.name)
        uses = [(min(map(g.term, starts)), p, term) for g in graphs for p, starts in g.incoming(node).items()]
        return self.locate(min(uses)) if uses else None

    @cached_property
    def _only_data(self) -> Source | None:
        """The first source, if it has all the data. The graph then tells what it states."""
        places = [index for index, source in enumerate(self.sources) if source.name not in self.shapes_only]
        return self.sources[0] if places == [0] and not self.data.is_remote else None

    def _first_describing(self, node: int) -> Source | None:
        if self._only_data and self.data.outgoing(node):
            return self._only_data
        term = self.shapes.term
        described = [
            (term(node), predicate, min(map(term, ends)))
            for graph in (self.shapes, self.annotations)
            for predicate, ends in graph.outgoing(node).items()
        ]
        sources = self._may_describe(term(node)) if described else ()
        return next((source for source in sources if any(map(source.states, described))), None)

    def _may_describe(self, term: Term) -> Sequence[Source]:
        """In order. Once searches have asked about as many files as there are terms, an index costs less."""
        files, terms = len(self.sources), len(self.data.table.terms)
        if files <= _FEW_FILES or next(self._searches) * files < terms:
            return self.sources
        return self._by_term.get(term, ())

    @cached_property
    def _searches(self) -> Iterator[int]:
        return count()

    @cached_property
    def _by_term(self) -> dict[Term, list[Source]]:
        by_term: dict[Term, list[Source]] = {}
        for source in self.sources:
            for term in source.packed.terms:
                by_term.setdefault(term, []).append(source)
        return by_term

    @cached_property
    def _by_name(self) -> dict[str, Source]:
        return {source.name: source for source in self.sources}


def _locate(source: Source, triple: Triple, part: Part) -> Location:
    finder = source.finder(*triple)
    written = finder and finder.find(triple)
    return finder.location(getattr(written, part)) if finder and written else Location(source.name)


def _rows(sources: Sequence[Source], table: TermTable) -> Numbers:
    rows = [
        np.array(table.number_all(source.packed.terms), np.int32)[source.packed.rows] for source in sources
    ]
    return np.concatenate(rows) if rows else np.empty((0, 3), dtype=np.int32)


def _without_annotations(rows: Numbers, table: TermTable) -> tuple[Numbers, Numbers]:
    """The other rows, and those of annotations."""
    is_annotation = np.isin(rows[:, 1], [p for p in distinct(rows[:, 1]).tolist() if table.terms[p] in FIT])
    return rows[~is_annotation], rows[is_annotation]
