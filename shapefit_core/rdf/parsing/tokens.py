"""Turtle's tokens, matched loosely: any text can be cut into them, and valid text is cut rightly."""

import re
from collections.abc import Iterator
from typing import Literal as OneOf
from typing import NamedTuple, cast

from shapefit_core.rdf.limits import MOST_NESTING

# Negated classes stand for "these ASCII characters and all others", and compile far faster.
_LETTER = r"[^\x00-@\[-`{-\x7f]"
_NAME_CHARACTER = r"[^\x00-,./:-@\[-^`{-\x7f]"
_LOCAL_PART = rf"(?:{_NAME_CHARACTER}++|[:%]|\\[^\r\n])"

COMMENT = r"#[^\r\n]*+"
TRIVIA = rf"(?:[ \t\r\n]++|{COMMENT})*+"
IRI = r"<[^<>\x00-\x20]*+>"
PREFIX = rf"(?:{_LETTER}(?:\.*+{_NAME_CHARACTER}++)*+)?+:"
NAME = rf"{PREFIX}(?:(?!-){_LOCAL_PART}(?:\.*+{_LOCAL_PART})*+)?+"
BLANK = rf"_:(?:{_NAME_CHARACTER}(?:\.*+{_NAME_CHARACTER}++)*+)?+"
NUMBER = r"[+-]?(?:[0-9]++\.[0-9]*+(?=[eE][+-]?[0-9])|[0-9]*+\.[0-9]++|[0-9]++)(?:[eE][+-]?[0-9]++)?+"
AT_WORD = r"@[A-Za-z]*+(?:--?[A-Za-z0-9]++)*+"
WORD = rf"{_LETTER}(?:\.*+{_NAME_CHARACTER}++)*+"
LONG_STRING = "|".join(rf"{q}{q}{q}(?:[^{q}\\]++|\\[\s\S]|{q}(?!{q}{q}))*+{q}{q}{q}" for q in "\"'")
SHORT_STRING = "|".join(rf"{q}(?!{q}{q})(?:[^{q}\\\r\n]++|\\[^\r\n])*+{q}" for q in "\"'")
UNCLOSED_STRING = r"""["'][^\r\n]*+"""
UNCLOSED_IRI = r"<(?!<)[^<>\x00-\x20]*+"
OPENING = r"<<\(|<<|\{\||[\[(]"
CLOSING = r"\)>>|>>|\|\}|[\])]"

LINE_END = re.compile(r"\r\n?|\n")

TokenKind = OneOf["iri", "name", "blank", "string", "number", "word", "at", "comment", "punctuation", "stray"]

_TOKEN = (
    rf"(?P<name>{NAME})|(?P<iri>{IRI})|(?P<blank>{BLANK})|(?P<string>{LONG_STRING}|{SHORT_STRING})"
    rf"|(?P<number>{NUMBER})|(?P<word>{WORD})|(?P<at>{AT_WORD})|(?P<comment>{COMMENT})"
    rf"|(?P<punctuation>{OPENING}|{CLOSING}|\^\^|[.,;~{{}}])"
    rf"|(?P<stray>{UNCLOSED_STRING}|{UNCLOSED_IRI}|[^ \t\r\n])"
)
_NEXT_BRACKET = (
    rf"""(?:[^"'<>#\\\[\](){{}}]++|{IRI}|{LONG_STRING}|{SHORT_STRING}|{UNCLOSED_STRING}|{COMMENT}"""
    rf"|\\[\s\S]?|{UNCLOSED_IRI}|>(?!>))*+(<<\(|\)>>|<<|>>|[\[\](){{}}]|\Z)"
)
_DEPTH_CHANGE = {"": 0} | dict.fromkeys(["<<(", "<<", *"[({"], 1) | dict.fromkeys([")>>", ">>", *"])}"], -1)


class Span(NamedTuple):
    """Offsets in code points. `end` is excluded."""

    start: int
    end: int

    def shifted(self, by: int) -> "Span":
        return Span(self.start + by, self.end + by)


class Token(NamedTuple):
    kind: TokenKind
    text: str
    span: Span


def tokenize(text: str, offset: int = 0) -> Iterator[Token]:
    """The tokens of `text`, which stands at `offset`."""
    for match in re.finditer(_TOKEN, text):
        span = Span(match.start() + offset, match.end() + offset)
        yield Token(cast(TokenKind, match.lastgroup), match[0], span)


def bracket_past_limit(text: str) -> Span | None:
    """The first bracket that is nested too deep, in Turtle or in JSON."""
    if len(text) <= MOST_NESTING or sum(map(text.count, ["<<", *"[({"])) <= MOST_NESTING:
        return None
    depth = 0
    for match in re.finditer(_NEXT_BRACKET, text):
        depth = max(0, depth + _DEPTH_CHANGE[match[1]])
        if depth > MOST_NESTING:
            return Span(*match.span(1))
    return None
