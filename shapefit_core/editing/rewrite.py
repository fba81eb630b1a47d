"""Changing what a Turtle file says about a subject while leaving every other byte, and every comment."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from pyoxigraph import RdfFormat

from shapefit_core.common.memo import Memo
from shapefit_core.editing.layout import Layout
from shapefit_core.editing.patch import Patch
from shapefit_core.rdf.blanks import is_anonymous
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Replacement
from shapefit_core.rdf.parsing.tokens import Span, Token
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.turtle.declare import declare_prefixes
from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.statement import Statement, WrittenTriple
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.render.drafts import indented
from shapefit_core.render.turtle.naming import Namer
from shapefit_core.render.turtle.shacl import continuation

#: A predicate with its objects: the written triples that share a predicate token.
Pair = list[WrittenTriple]


class NotEditableError(Exception):
    """The change cannot be written. The text says why, in a sentence."""


class Rewrites(Memo[Source, "Rewrite"]):
    """One `Rewrite` for each file that is asked for."""

    def __init__(self, dataset: Dataset) -> None:
        super().__init__(lambda source: Rewrite(dataset, source))

    def replacements(self) -> tuple[Replacement, ...]:
        return tuple(replacement for rewrite in self.values() for replacement in rewrite.replacements())


class Rewrite:
    """Gathers the changes to one file. Text is given with LF, and written with the file's line ends."""

    def __init__(self, dataset: Dataset, source: Source) -> None:
        self.document = turtle_document_of(source)
        self._on_offer = dataset.prefixes
        self._namers: list[Namer] = []
        self._layout, self._patch = Layout(self.document), Patch(self.document)

    def namer(self, in_force: Prefixes) -> Namer:
        """Any prefix that the namer comes to need is declared with the other changes."""
        self._namers.append(Namer(in_force, self._on_offer))
        return self._namers[-1]

    def indent(self, near: Statement | None) -> str:
        return self._layout.indent(near)

    def change(
        self,
        statement: Statement,
        subject: Term,
        is_removed: Callable[[Triple], bool],
        new_pairs: Sequence[str] = (),
        new_objects: Mapping[Term, Sequence[str]] | None = None,
    ) -> None:
        """Remove some triples of `subject`, add pairs in their place, and add objects to pairs that stay."""
        self.refuse_annotated(statement)
        pairs = _pairs_of(statement, subject)
        stays = [not all(is_removed(written.triple) for written in pair) for pair in pairs]
        for pair in (pair for pair, does_stay in zip(pairs, stays, strict=True) if does_stay):
            kept = [not is_removed(written.triple) for written in pair]
            self._erase_items(statement, [written.object for written in pair], kept)
        for predicate, objects in (new_objects or {}).items():
            last = [
                w for pair in pairs for w in pair if w.triple[1] == predicate and not is_removed(w.triple)
            ][-1]
            separator = self._separator_before(last)
            self._patch.insert(last.object.end, "".join(separator + text for text in objects))

        spans = [Span(pair[0].predicate.start, pair[-1].object.end) for pair in pairs]
        if new_pairs and all(stays):
            more = continuation(new_pairs, self.indent(statement))
            self._patch.insert(spans[-1].end, _continued(more, self._layout.graph_margin(statement)))
        elif new_pairs:
            last_removed = max(index for index, does_stay in enumerate(stays) if not does_stay)
            stays[last_removed] = True
            self._overwrite(statement, spans[last_removed], " ;\n".join(new_pairs))
        if any(stays):
            self._erase_items(statement, spans, stays)
        elif is_anonymous(subject):
            self._erase(statement, Span(spans[0].start, pairs[0][0].subject.end - 1))
        else:
            self._erase(statement, statement.span)

    def refuse_annotated(self, statement: Statement) -> None:
        if note := next((token for token in statement.tokens if token.text in ("~", "{|")), None):
            raise NotEditableError(
                f"The statement at {self.document.location(note.span)} has RDF 1.2 annotations, which an edit"
                " could lose or attach to another triple. Move them to a statement of their own."
            )

    def add_pairs(self, statement: Statement, subject: Term, texts: Sequence[str]) -> None:
        """Laid out like the subject's other pairs, and where possible so that no line of theirs changes."""
        *earlier, last = _pairs_of(statement, subject)
        start, end = last[0].predicate.start, last[-1].object.end
        margin = self._layout.margin_before(start)
        if (
            margin is None
            and not any("\n" in text for text in texts)
            and "\n" not in self.document.slice(start, end)
        ):
            self._patch.insert(end, "".join(f" ; {text}" for text in texts))
            return
        if margin is None:
            margin = self._layout.indentation_at(start) + self.indent(statement)
        elif earlier and not self._has_comment(statement, Span(earlier[-1][-1].object.end, start)):
            semicolon = self.document.slice(earlier[-1][-1].object.end, start).rstrip()
            is_in_order = last[0].triple[1] != SH.property and semicolon.strip() == ";" and len(semicolon) < 3
            if is_in_order:
                self._patch.insert(
                    start, "".join(f"{_continued(text, margin)}{semicolon}\n{margin}" for text in texts)
                )
                return
        lines, rest = [f"\n{margin}{_continued(text, margin)}" for text in texts], self._layout.line_tail(end)
        if rest is None:
            self._patch.insert(end, "".join(f" ;{line}" for line in lines))
        elif rest.lstrip().startswith(";"):
            self._patch.insert(end + len(rest), "".join(f"{line} ;" for line in lines))
        else:
            self._patch.insert(end, " ;")
            self._patch.insert(end + len(rest), " ;".join(lines))

    def extend_list(
        self, statement: Statement, last: Triple | None, rest: Triple, texts: Sequence[str]
    ) -> None:
        """`rest` is the triple that ends a list with `rdf:nil`, and `last` gives its last member."""
        item, end = last and statement.find(last), statement.find(rest)
        assert end is not None
        if item and self.document.slice(*end.object) == ")":
            margin = self._layout.margin_before(item.object.start)
            separator = " " if margin is None else f"\n{margin}"
            tail = "" if margin is None else self._layout.line_tail(item.object.end) or ""
            text = "".join(separator + _continued(text, margin or "") for text in texts)
            self._patch.insert(item.object.end + len(tail), text)
        else:
            self.overwrite(statement, end.object, f"( {' '.join(texts)} )")

    def overwrite(self, statement: Statement, span: Span, text: str) -> None:
        """The comments within `span` go above the statement."""
        self.refuse_annotated(statement)
        self.add_comments(statement, [t.text for t in _tokens_in(statement, span) if t.kind == "comment"])
        self._patch.put(span, _continued(text, self._layout.indentation_at(span.start)))

    def add_comments(self, statement: Statement, lines: Sequence[str]) -> None:
        if lines:
            margin = self._layout.graph_margin(statement)
            self._patch.insert(statement.span.start, "".join(f"{line}\n{margin}" for line in lines))

    def add_pair_before(self, statement: Statement, triples: Collection[Triple], pair: str) -> None:
        """Before the first of `triples` that the statement has, and on a line of its own if that is."""
        start = min(written.predicate.start for written in statement.written if written.triple in triples)
        margin = self._layout.margin_before(start)
        self._patch.insert(start, f"{pair} ; " if margin is None else f"{pair} ;\n{margin}")

    def add_statements(self, texts: Sequence[str], after: Statement | None) -> None:
        """On lines of their own after a statement, or at the end of the file."""
        document, text = self.document, "\n\n".join(texts)
        if not texts:
            return
        if after is None:
            ending = document.slice(max(0, document.length - 4), document.length).replace(
                document.newline, "\n"
            )
            blank_lines = 2 - min(2, len(ending) - len(ending.rstrip("\n"))) if ending else 0
            self._patch.insert(document.length, "\n" * blank_lines + text + "\n")
            return
        if after.form == "dotless":
            self._patch.insert(after.end, " .")
        text = "\n\n".join(indented(each, self._layout.graph_margin(after)) for each in texts)
        line, rest = document.position(after.span.end).line, self._layout.rest_of_line(after.span.end)
        if rest.strip() and not rest.lstrip().startswith("#"):
            self._patch.insert(after.span.end, f"\n\n{text}\n")
        else:
            is_crowded = line + 1 < document.line_count and document.line(line + 1).strip() not in ("", "}")
            self._patch.insert(after.span.end + len(rest), f"\n\n{text}" + "\n" * is_crowded)

    def replacements(self) -> list[Replacement]:
        """In text order, and none touches another."""
        undeclared = {name: iri for namer in self._namers for name, iri in namer.undeclared.items()}
        declarations = (
            [declare_prefixes(self.document, dict(sorted(undeclared.items())))] if undeclared else []
        )
        return self._patch.replacements(declarations)

    def _separator_before(self, written: WrittenTriple) -> str:
        """A comma, and a new line as well where the objects stand one to a line."""
        margin = self._layout.margin_before(written.object.start)
        return ", " if margin is None else f",\n{margin}"

    def _has_comment(self, statement: Statement, span: Span) -> bool:
        return any(token.kind == "comment" for token in _tokens_in(statement, span))

    def _overwrite(self, statement: Statement, span: Span, text: str) -> None:
        comments = [token.text for token in _tokens_in(statement, span) if token.kind == "comment"]
        indent = self._layout.graph_margin(statement) + self.indent(statement)
        self._patch.put(span, indented("\n".join([*comments, text]), indent).removeprefix(indent))

    def _erase_items(self, statement: Statement, items: Sequence[Span], kept: Sequence[bool]) -> None:
        """Each goes with the separator after it, or before it where no later item is kept."""
        last_kept = max(index for index, is_kept in enumerate(kept) if is_kept)
        for index, item in enumerate(items[:last_kept]):
            if not kept[index]:
                self._erase(statement, Span(item.start, items[index + 1].start))
        self._erase(statement, Span(items[last_kept].end, items[-1].end))

    def _erase(self, statement: Statement, span: Span) -> None:
        self._patch.erase(token.span for token in _tokens_in(statement, span) if token.kind != "comment")


def _continued(text: str, margin: str) -> str:
    return text.replace("\n", f"\n{margin}")


def _tokens_in(statement: Statement, span: Span) -> Sequence[Token]:
    first, last = (bisect_left(statement.tokens, at, key=lambda token: token.span.start) for at in span)
    return statement.tokens[first:last]


def source_named(dataset: Dataset, file: str) -> Source:
    if source := dataset.source(file):
        return source
    raise NotEditableError(f"{file} is not a file of this graph.")


def turtle_document_of(source: Source) -> Document:
    # N-Triples is read as Turtle, but other programs would not read Turtle in such a file.
    is_n_triples = source.name.lower().removesuffix(".gz").endswith((".nt", ".ntriples"))
    if source.document is None or is_n_triples or source.syntax == RdfFormat.N_QUADS:
        raise NotEditableError(f"{source.name} is not a Turtle or TriG file, and only those can be edited.")
    return source.document


def _pairs_of(statement: Statement, subject: Term) -> list[Pair]:
    about = (written for written in statement.written if written.triple[0] == subject)
    in_order = sorted(about, key=lambda written: written.object)
    return [list(pair) for _, pair in groupby(in_order, key=lambda written: written.predicate)]


def statements_about(dataset: Dataset, triples: Iterable[Triple]) -> list[tuple[Source, Statement]]:
    """Each statement that states one of `triples`, in the order of the files and of their text."""
    found: list[tuple[Source, Statement]] = []
    triples = set(triples)
    for source in dataset.sources:
        stated = set(filter(source.states, triples))
        if stated:
            document = turtle_document_of(source)
            by_start = {
                statement.start: statement
                for subject in {triple[0] for triple in stated}
                for statement in document.statements_mentioning(subject)
                if not stated.isdisjoint(statement.triples)
            }
            found += [(source, by_start[start]) for start in sorted(by_start)]
    return found


def edited(dataset: Dataset, replacements: Iterable[Replacement]) -> Dataset:
    """The dataset after some replacements."""
    return edited_with_difference(dataset, replacements)[0]


def edited_with_difference(
    dataset: Dataset, replacements: Iterable[Replacement]
) -> tuple[Dataset, list[Triple]]:
    """The dataset after some replacements, and the triples that they add or remove."""
    by_file: dict[str, list[Replacement]] = {}
    for replacement in replacements:
        by_file.setdefault(replacement.location.file, []).append(replacement)
    difference: list[Triple] = []
    for file, in_file in by_file.items():
        source = source_named(dataset, file)
        document, added, removed = turtle_document_of(source).replaced(in_file)
        dataset = dataset.with_source(replace(source, content=document), added, removed)
        difference += added + removed
    return dataset, difference
