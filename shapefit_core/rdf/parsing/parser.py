"""The one way in to pyoxigraph's parsers: strict, except about language tags and where `lenient` checks."""

import re
from collections import deque
from collections.abc import Callable
from typing import TypeVar

from pyoxigraph import QuadParser, RdfFormat, parse

from shapefit_core.rdf import limits
from shapefit_core.rdf.parsing.tokens import LINE_END, Span, bracket_past_limit

Result = TypeVar("Result")

_LANGUAGE_TAG = re.compile(
    r"""(?<=["' \t\r\n])@(?!prefix\b|base\b|version\b)[A-Za-z]++(?:-[A-Za-z0-9]++)*+"""
)
_ABOUT_LANGUAGE_TAG = re.compile(r"subtag|language tag|extlang|private use", re.IGNORECASE)
_POSITION_IN_WORDS = re.compile(r"^Parser error (?:at|between) line .*?: ")


class ParseError(Exception):
    """`span` is None where the parser does not say."""

    def __init__(self, message: str, span: Span | None = None) -> None:
        super().__init__(message, span)
        self.message, self.span = message, span


def parse_with(consume: Callable[[QuadParser], Result], text: str, syntax: RdfFormat, base: str) -> Result:
    """What `consume` makes of the quads in `text`. It may be called twice, and must then start afresh."""
    # Brackets nested deep enough overflow the native stack, so the limit comes first.
    if syntax != RdfFormat.RDF_XML and (bracket := bracket_past_limit(text)):
        raise ParseError(limits.TOO_DEEP, bracket)
    if syntax in (RdfFormat.JSON_LD, RdfFormat.RDF_XML):
        return _parse(consume, text, syntax, base, lenient=True)
    try:
        return _parse(consume, text, syntax, base, lenient=False)
    except ParseError as error:
        if not _ABOUT_LANGUAGE_TAG.search(error.message):
            raise
    # Published data has tags that Turtle's grammar allows and BCP 47 does not. Lenient parsing also lets
    # bad IRIs through, so the text must first pass strictly with its tags replaced.
    _parse(lambda quads: deque(quads, maxlen=0), _tidied(text), syntax, base, lenient=False)
    return _parse(consume, text, syntax, base, lenient=True)


def _tidied(text: str) -> str:
    """With valid tags of the same length, so that other errors keep their columns."""
    return _LANGUAGE_TAG.sub(
        lambda tag: (
            "@en" if len(tag[0]) < 4 else "@x" + "-a" * (len(tag[0]) // 2 - 1) + "a" * (len(tag[0]) % 2)
        ),
        text,
    )


def _parse(
    consume: Callable[[QuadParser], Result], text: str, syntax: RdfFormat, base: str, lenient: bool
) -> Result:
    try:
        # At the very end of its input, pyoxigraph drops the escaped dot of `ex:a\..`.
        ended = f"{text}\n" if text.endswith(".") else text
        return consume(parse(ended.encode(), syntax, base_iri=base or None, lenient=lenient))
    except UnicodeEncodeError as error:
        raise ParseError(
            "This is half of a character. Type it again.", Span(error.start, error.end)
        ) from None
    except MemoryError as error:
        if "buffer" not in str(error):
            raise
        raise ParseError(limits.TOKEN_TOO_LONG) from None
    except SyntaxError as error:
        message = _POSITION_IN_WORDS.sub("", error.msg)
        if error.lineno is None or error.offset is None:
            raise ParseError(message) from None
        start = offset_at(text, error.lineno, error.offset)
        end = offset_at(text, error.end_lineno or error.lineno, error.end_offset or error.offset)
        raise ParseError(message, Span(start, max(start, end))) from None


def offset_at(text: str, line: int, column: int) -> int:
    """Both count from 1."""
    line_start = 0
    for _ in range(line - 1):
        line_end = LINE_END.search(text, line_start)
        if line_end is None:
            return len(text)
        line_start = line_end.end()
    return min(line_start + column - 1, len(text))
