"""One file of a graph, read from disk or held in an editor."""

from __future__ import annotations

import stat
import sys
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO
from urllib.parse import quote

from pyoxigraph import RdfFormat

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf import limits
from shapefit_core.rdf.files.bulk import Packed, read_bulk
from shapefit_core.rdf.files.storage import Storage, UnreadableError, end_of, read_text
from shapefit_core.rdf.files.uris import path_to_uri
from shapefit_core.rdf.findings import Finding, Location, Position, Severity
from shapefit_core.rdf.parsing.formats import TURTLE_FAMILY, impostor, syntax_of
from shapefit_core.rdf.parsing.parser import ParseError
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, Triple, is_iri, is_literal
from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.subjects import Subjects
from shapefit_core.rdf.vocabulary import RDF

STANDARD_INPUT = "<stdin>"


@dataclass(frozen=True)
class Bulk:
    """What reading a file in one go leaves. Only Turtle's family can be turned into a `Document` later."""

    packed: Packed
    prefixes: Prefixes
    text: str = ""
    syntax: RdfFormat | None = None
    errors: tuple[Finding, ...] = ()
    warnings: tuple[Finding, ...] = ()


@dataclass(frozen=True, eq=False)
class Source:
    """`name` is the file as the user knows it, and `base` its IRI. Only files on disk have `storage`."""

    name: str
    path: Path | None
    base: str
    content: Bulk | Document
    storage: Storage | None = None

    @staticmethod
    def from_text(text: str, name: str, path: Path | None = None) -> Source:
        """A source that is ready for edits."""
        base, text_syntax = base_of(path, name), syntax_of(path, text)
        if text_syntax in TURTLE_FAMILY:
            return Source(name, path, base, Document.parse(text, name, base, text_syntax))
        return Source(name, path, base, _read_content(text, text_syntax, name, base))

    @property
    def text(self) -> str:
        return self.content.text

    @property
    def syntax(self) -> RdfFormat | None:
        """None for a file that could not be read at all."""
        return self.content.syntax

    @property
    def prefixes(self) -> Prefixes:
        return self.content.prefixes

    @property
    def errors(self) -> tuple[Finding, ...]:
        return self.content.errors

    @property
    def warnings(self) -> tuple[Finding, ...]:
        return self.content.warnings if isinstance(self.content, Bulk) else ()

    @cached_property
    def document(self) -> Document | None:
        if isinstance(self.content, Document):
            return self.content
        syntax = self.syntax
        return (
            Document.parse(self.text, self.name, self.base, syntax)
            if syntax and syntax in TURTLE_FAMILY
            else None
        )

    def finder(self, *terms: Term) -> Document | Subjects | None:
        """The quickest way to the place of a triple or a subject that is made of `terms`."""
        is_plain = is_iri(terms[0]) and all(is_iri(term) or is_literal(term) for term in terms)
        return (self._subjects if is_plain else None) or self.document

    @cached_property
    def _subjects(self) -> Subjects | None:
        content = self.content
        if (
            isinstance(content, Bulk)
            and content.syntax == RdfFormat.TURTLE
            and RDF.reifies not in content.packed.terms
        ):
            return Subjects(self.text, self.name, self.base)
        return None

    @cached_property
    def packed(self) -> Packed:
        return self.content.packed if isinstance(self.content, Bulk) else Packed.of(self.content.triples())

    def triples(self) -> Iterable[Triple]:
        return self.content.packed.triples() if isinstance(self.content, Bulk) else self.content.triples()

    def states(self, triple: Triple) -> bool:
        if isinstance(self.content, Bulk):
            return triple in self.content.packed
        return self.content.statement_of(triple) is not None

    def edited(self, start: int, end: int, new_text: str) -> tuple[Source, list[Triple], list[Triple]]:
        """The source with `new_text` from `start` to `end`, the triples it gains, and those it loses."""
        if self.document is not None:
            document, added, removed = self.document.edited(start, end, new_text)
            return replace(self, content=document), added, removed
        source = Source.from_text(self.text[:start] + new_text + self.text[end:], self.name, self.path)
        before, after = Counter(self.triples()), Counter(source.triples())
        return source, list((after - before).elements()), list((before - after).elements())

    def with_text(self, text: str) -> tuple[Source, list[Triple], list[Triple]]:
        """Like `edited`, for the stretch in which `text` differs."""
        old = self.text
        start = _common_length(old, text)
        kept = _common_length(old[start:][::-1], text[start:][::-1])
        return self.edited(start, len(old) - kept, text[start : len(text) - kept])


def read_source(path: Path, name: str) -> Source:
    """Never raises: a file that cannot be read is empty and has `errors`."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            return unreadable(path, name, "This is a folder. Name the files in it.")
        if status.st_size > limits.MOST_TEXT_BYTES:
            return unreadable(path, name, limits.TOO_MUCH_TEXT)
        with path.open("rb") as stream:
            return _read_stream(stream, path, name)
    except FileNotFoundError:
        return unreadable(path, name, "There is no such file.")
    except OSError as error:
        return unreadable(path, name, f"This file cannot be read: {error.strerror}.")


def read_standard_input() -> Source:
    if sys.stdin is None:
        return unreadable(None, STANDARD_INPUT, "Standard input is closed.")
    return _read_stream(sys.stdin.buffer, None, STANDARD_INPUT)


def unreadable(path: Path | None, name: str, message: str, at: Position | None = None) -> Source:
    at = at or Position(0, 0)
    error = Finding("syntax", message, Location(name, at, at))
    return Source(name, path, base_of(path, name), Bulk(Packed.of([]), Prefixes(), errors=(error,)))


def base_of(path: Path | None, name: str) -> str:
    """Text that is in no file counts as lying in the working directory."""
    if path is not None:
        return path_to_uri(path)
    return f"{path_to_uri(Path.cwd()).rstrip('/')}/{quote(name, safe='', errors='replace')}"


def _read_stream(stream: BinaryIO, path: Path | None, name: str) -> Source:
    try:
        text, storage = read_text(stream)
    except UnreadableError as error:
        return unreadable(path, name, str(error), error.position)
    if message := impostor(text):
        return unreadable(path, name, message)
    base = base_of(path, name)
    return Source(name, path, base, _read_content(text, syntax_of(path, text), name, base), storage)


def _read_content(text: str, syntax: RdfFormat, name: str, base: str) -> Bulk | Document:
    def finding(error: ParseError, severity: Severity) -> Finding:
        start, end = (end_of(text[:offset]) for offset in error.span or (0, 0))
        message = (
            error.message if error.message.endswith(".") else f"Not valid {syntax.name}: {error.message}."
        )
        return Finding("syntax", message, Location(name, start, end), severity)

    try:
        packed, prefixes, ignored = read_bulk(text, syntax, base)
    except ParseError as error:
        if syntax in TURTLE_FAMILY:
            return Document.parse(text, name, base, syntax)
        return Bulk(Packed.of([]), Prefixes(), text, syntax, errors=(finding(error, "error"),))
    return Bulk(packed, prefixes, text, syntax, warnings=tuple(finding(each, "warning") for each in ignored))


def _common_length(one: str, other: str) -> int:
    """Of their common start. Halving keeps the comparing of characters out of Python."""
    low, high = 0, min(len(one), len(other))
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if one[low:middle] == other[low:middle] else (low, middle - 1)
    return low
