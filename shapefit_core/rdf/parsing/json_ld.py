"""Reads JSON-LD without the silence that its specification allows about what it leaves out."""

import json
import re
from collections.abc import Iterator

from pyoxigraph import Literal, NamedNode, QuadParser, Triple

from shapefit_core.rdf.parsing.parser import ParseError
from shapefit_core.rdf.parsing.tokens import Span

_REMOTE_CONTEXT = r'"@(?:context|import)"\s*+:\s*+(?=[\["])'
_LANGUAGE = re.compile(r"[A-Za-z]+(?:-[A-Za-z0-9]+)*")


def checked_triples(quads: QuadParser, text: str, unknown_keys: set[str]) -> Iterator[Triple]:
    """From a lenient parser, as a strict one drops bad IRIs. Keys that mean nothing go to `unknown_keys`."""
    try:
        for quad in quads:
            key = quad.predicate.value
            if ":" not in key or key.startswith("_:"):
                unknown_keys.add(key)
                continue
            for term in quad.triple:
                _check(term, text)
            yield quad.triple
    except SyntaxError as error:
        if "LoadDocumentCallback" not in error.msg:
            raise
        context = next(_remote_contexts(text), "")
        message = f'The remote JSON-LD context "{context}" is refused: shapefit fetches nothing.'
        raise ParseError(f"{message} Put the context itself in this file.", _span_of(context, text)) from None


def about_keys(unknown_keys: set[str], text: str) -> ParseError | None:
    if not unknown_keys:
        return None
    first, *others = sorted(unknown_keys)
    keys = f'"{first}" and other keys' if others else f'the key "{first}"'
    return ParseError(
        f"The @context gives no IRI to {keys}, whose values are left out.", _span_of(first, text)
    )


def _span_of(string: str, text: str) -> Span | None:
    """Where `string` first stands in quotes."""
    start = text.find(f'"{string}"')
    return Span(start, start + len(string) + 2) if start >= 0 else None


def _check(term: object, text: str) -> None:
    if isinstance(term, Literal):
        if term.language and not _LANGUAGE.fullmatch(term.language):
            raise ParseError(f'"{term.language}" is not a language tag.', _span_of(term.language, text))
        term = term.datatype
    if isinstance(term, NamedNode):
        try:
            NamedNode(term.value)
        except ValueError as error:
            raise ParseError(
                f"<{term.value}> is not a valid IRI: {error}.", _span_of(term.value, text)
            ) from None


def _remote_contexts(text: str) -> Iterator[str]:
    for key in re.finditer(_REMOTE_CONTEXT, text):
        try:
            value, _ = json.JSONDecoder().raw_decode(text, key.end())
        except (ValueError, RecursionError):
            continue
        yield from (each for each in (value if isinstance(value, list) else [value]) if isinstance(each, str))
