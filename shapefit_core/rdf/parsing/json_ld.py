"""Reads JSON-LD without the silence that its specification allows about what it leaves out."""

import json
import re
from collections.abc import Iterable, Iterator

from shapefit_core.rdf import limits
from shapefit_core.rdf.parsing.json_keys import STRING, Key, awkward_keys
from shapefit_core.rdf.parsing.lenient import quoted_span
from shapefit_core.rdf.parsing.parser import ParseError
from shapefit_core.rdf.parsing.tokens import Span

_REMOTE_CONTEXT = r'"@(?:context|import)"\s*+:\s*+(?=[\["])'
#: JSON-LD ignores a key that looks like a keyword and is none, with all that is under it.
_IGNORED_KEY = '"@undefined"'


def plain_json(text: str) -> tuple[str, list[ParseError]]:
    """The text that is to be parsed, and a warning for what is left out. Raises `ParseError`."""
    keys = awkward_keys(text)
    if not any(key.kind == "first" for key in keys):
        keys = [key for key in keys if key.kind != "context"]
    changes, added = [], 0
    for span, new in (change for key in keys for change in _changes(key, text)):
        changes.append((span, new))
        if (added := added + len(new) - (span.end - span.start)) > limits.MOST_REPEATED_TEXT:
            raise ParseError(limits.TOO_MANY_CONTEXTS, span)
    undefined = [key for key in keys if key.kind == "undefined"]
    return spliced(text, sorted(changes)), [*_about_keys(undefined, text), *_about_direction(text)]


def spliced(text: str, changes: Iterable[tuple[Span, str]]) -> str:
    """The `changes` are in order."""
    parts, end = [], 0
    for span, new in changes:
        parts += [text[end : span.start], new]
        end = span.end
    return "".join([*parts, text[end:]])


def _changes(key: Key, text: str) -> list[tuple[Span, str]]:
    if key.kind == "first":
        return [
            (Span(key.start, key.start), f'"@context": {_unprotected(json.dumps([None, *key.contexts]))},')
        ]
    written = _written(key, text)
    if key.kind in ("undefined", "told", "list"):
        return [(Span(*written.span(1)), '"@list"' if key.kind == "list" else _IGNORED_KEY)]
    start, end = written.end(), json.JSONDecoder(parse_int=float).raw_decode(text, written.end())[1]
    if key.kind == "context":
        return [(Span(start, end), _unprotected(text[start:end]))]
    return [(Span(key.start, start + 1), ""), (Span(end - 1, end), "")]


def _unprotected(context: str) -> str:
    """A protected term would forbid starting afresh with `null`."""
    return re.sub(r'"@protected"\s*+:\s*+true', '"@protected": false', context)


def _about_keys(undefined: list[Key], text: str) -> Iterator[ParseError]:
    if undefined:
        first = min(undefined)
        has_others = any(key.name != first.name for key in undefined)
        named = f'"{first.name}" and other keys' if has_others else f'the key "{first.name}"'
        message = f"The @context gives no IRI to {named}, whose values are left out."
        yield ParseError(message, Span(*_written(first, text).span(1)))


def _about_direction(text: str) -> Iterator[ParseError]:
    if '"@direction"' in text and (span := quoted_span("rtl", text) or quoted_span("ltr", text)):
        yield ParseError("The @direction of strings is left out, as JSON-LD 1.1 gives it no triple.", span)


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
