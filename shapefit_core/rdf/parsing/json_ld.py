"""Reads JSON-LD without the silence that its specification allows about what it leaves out."""

import json
import re
from collections.abc import Iterator

from shapefit_core.rdf.parsing.json_keys import STRING, Key, awkward_keys
from shapefit_core.rdf.parsing.lenient import quoted_span
from shapefit_core.rdf.parsing.parser import ParseError
from shapefit_core.rdf.parsing.tokens import Span

_REMOTE_CONTEXT = r'"@(?:context|import)"\s*+:\s*+(?=[\["])'
#: JSON-LD ignores a key that looks like a keyword and is none, with all that is under it.
_IGNORED_KEY = '"@undefined"'


def plain_json(text: str) -> tuple[str, ParseError | None]:
    """The text that is to be parsed, and a warning if that leaves something out."""
    keys = awkward_keys(text)
    parts, end = [], 0
    for span, new in sorted(change for key in keys for change in _changes(key, text)):
        parts += [text[end : span.start], new]
        end = span.end
    return "".join([*parts, text[end:]]), _warning([key for key in keys if not key.is_nest], text)


def _changes(key: Key, text: str) -> list[tuple[Span, str]]:
    written = _written(key, text)
    if not key.is_nest:
        return [(Span(*written.span(1)), _IGNORED_KEY)]
    _, end = json.JSONDecoder(parse_int=float).raw_decode(text, written.end())
    return [(Span(key.start, written.end() + 1), ""), (Span(end - 1, end), "")]


def _warning(undefined: list[Key], text: str) -> ParseError | None:
    if not undefined:
        return None
    first = min(undefined)
    has_others = any(key.name != first.name for key in undefined)
    named = f'"{first.name}" and other keys' if has_others else f'the key "{first.name}"'
    message = f"The @context gives no IRI to {named}, whose values are left out."
    return ParseError(message, Span(*_written(first, text).span(1)))


def _written(key: Key, text: str) -> re.Match[str]:
    found = STRING.match(text, key.start)
    assert found is not None
    return found


def explained(error: ParseError, text: str) -> ParseError:
    if "LoadDocumentCallback" not in error.message:
        return error
    context = next(_remote_contexts(text), "")
    message = f'The remote JSON-LD context "{context}" is refused: shapefit fetches nothing.'
    return ParseError(f"{message} Put the context itself in this file.", quoted_span(context, text))


def _remote_contexts(text: str) -> Iterator[str]:
    for key in re.finditer(_REMOTE_CONTEXT, text):
        try:
            value, _ = json.JSONDecoder().raw_decode(text, key.end())
        except (ValueError, RecursionError):
            continue
        yield from (each for each in (value if isinstance(value, list) else [value]) if isinstance(each, str))
