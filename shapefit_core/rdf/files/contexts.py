"""JSON-LD contexts that are files. pyoxigraph loads none, so each is put in the place that names it."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple
from urllib.parse import unquote

from pyoxigraph import RdfFormat

from shapefit_core.rdf import limits
from shapefit_core.rdf.files.bulk import Packed, read_bulk
from shapefit_core.rdf.files.links import BadLinkError
from shapefit_core.rdf.files.source import Bulk, Source
from shapefit_core.rdf.files.storage import end_of
from shapefit_core.rdf.findings import Finding, Location, Severity
from shapefit_core.rdf.parsing.formats import syntax_of
from shapefit_core.rdf.parsing.json_keys import STRING
from shapefit_core.rdf.parsing.json_ld import spliced
from shapefit_core.rdf.parsing.parser import ParseError
from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.prefixes import Prefixes

#: The file that a source means by a reference. Raises `BadLinkError`.
Finder = Callable[[Source, str], Source]

#: In one `@context`. Files that each name the next twice would otherwise fill the memory.
_MOST_REFERENCES = 1000


class _Splice(NamedTuple):
    span: Span
    text: str


def with_contexts(source: Source, find: Finder) -> Source:
    """Read again with the contexts that it names, if it is JSON-LD that could not be read without."""
    text = source.text
    if not source.errors or syntax_of(source.path, text) != RdfFormat.JSON_LD:
        return source
    splices: list[_Splice] = []

    def finding(error: ParseError, severity: Severity) -> Finding:
        start, end = (end_of(text[: _before(splices, offset)]) for offset in error.span or (0, 0))
        message = error.message if error.message.endswith(".") else f"Not valid JSON-LD: {error.message}."
        return Finding("syntax", message, Location(source.name, start, end), severity)

    try:
        splices += list(_splices(source, find))
        if not splices:
            return source
        packed, prefixes, ignored = read_bulk(spliced(text, splices), RdfFormat.JSON_LD, source.base)
    except ParseError as error:
        return replace(
            source, content=Bulk(Packed.of([]), Prefixes(), text, errors=(finding(error, "error"),))
        )
    warnings = tuple(finding(each, "warning") for each in ignored)
    return replace(source, content=Bulk(packed, prefixes, text, warnings=warnings))


def path_in(reference: str) -> str:
    """A reference is an IRI, in which a space is `%20`."""
    return reference if reference.lower().startswith("file:") else unquote(reference.partition("#")[0])


def _splices(source: Source, find: Finder) -> Iterator[_Splice]:
    text, end, size = source.text, 0, 0
    inlined: dict[str, str | None] = {}
    for key in STRING.finditer(text):
        if key[1] != '"@context"' or not key[2] or key.start() < end:
            continue
        try:
            value, end = json.JSONDecoder().raw_decode(text, key.end())
        except (ValueError, RecursionError):
            return
        span, written = Span(key.end(), end), text[key.end() : end]
        try:
            if written not in inlined:
                whole = _Inliner(find).context(value, (source,))
                inlined[written] = None if whole == value else json.dumps(whole)
        except BadLinkError as error:
            raise ParseError(str(error), span) from None
        except RecursionError:
            raise ParseError("This context is nested too deep.", span) from None
        if new := inlined[written]:
            if (size := size + len(new)) > limits.MOST_REPEATED_TEXT:
                raise ParseError(limits.TOO_MANY_CONTEXTS, span)
            yield _Splice(span, new)


class _Inliner:
    """A `trail` is the files that led to a context, ending with the one that holds it."""

    def __init__(self, find: Finder) -> None:
        self._find, self._references, self._size = find, count(1), 0

    def context(self, value: Any, trail: tuple[Source, ...]) -> Any:
        if isinstance(value, str):
            return self._named(value, trail)
        if isinstance(value, list):
            parts = (self.context(each, trail) for each in value)
            return [each for part in parts for each in (part if isinstance(part, list) else [part])]
        if not isinstance(value, dict):
            return value
        # JSON-LD ignores the @base of a context that is loaded.
        terms: dict[str, Any] = {
            term: each | {"@context": self.context(each["@context"], trail)}
            if isinstance(each, dict) and "@context" in each
            else each
            for term, each in value.items()
            if term != "@base" or len(trail) == 1
        }
        if not isinstance(terms.get("@import"), str):
            return terms
        imported = self._named(reference := terms.pop("@import"), trail)
        if not isinstance(imported, dict):
            raise BadLinkError(f'@import takes a single context, which "{reference}" is not.')
        return imported | terms

    def _named(self, reference: str, trail: tuple[Source, ...]) -> Any:
        file = self._find(trail[-1], reference)
        if any(file.path == each.path for each in trail):
            raise BadLinkError(f"The context in {file.name} includes itself.")
        if next(self._references) > _MOST_REFERENCES:
            raise BadLinkError(f"This context includes more than {_MOST_REFERENCES:,}, which is the limit.")
        self._size += len(file.text)
        if self._size > limits.MOST_REPEATED_TEXT:
            raise BadLinkError(limits.TOO_MANY_CONTEXTS)
        if not file.text and file.errors:
            raise BadLinkError(f"The context cannot be read. {file.errors[0]}")
        try:
            document = json.loads(file.text)
        except ValueError as error:
            raise BadLinkError(f"The context in {file.name} is not valid JSON: {error}.") from None
        if not isinstance(document, dict) or "@context" not in document:
            raise BadLinkError(f'{file.name} is no context, as it has no "@context" at its top.')
        return self.context(document["@context"], (*trail, file))


def _before(splices: list[_Splice], offset: int) -> int:
    """Where `offset` was before the splices. What is inside one counts as at its start."""
    for span, new in splices:
        if offset < span.start + len(new):
            return min(offset, span.start)
        offset -= len(new) - (span.end - span.start)
    return offset
