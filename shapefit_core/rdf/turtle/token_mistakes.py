"""Recognises the common ways to mistype a Turtle token."""

import re
import unicodedata
from typing import NamedTuple

from shapefit_core.rdf.parsing.tokens import Span, Token
from shapefit_core.rdf.turtle.statement import Statement

_ESCAPABLE = "~!$&'()*+=/?#@"
_NOT_TURTLE = {
    r"//|/\*": "A comment starts with #.",
    r"\{(?!\|)": "Turtle has no { }. If this is TriG, name the file *.trig.",
}


class Mistake(NamedTuple):
    span: Span
    message: str
    #: The title of a fix, the span that it replaces, and the text that it puts there.
    fix: tuple[str, Span, str] | None = None


def merge_conflict(statement: Statement) -> Mistake | None:
    mark = re.search(r"(?m)^(?:<{7}|={7}|>{7})(?!\S)", statement.text)
    if mark is None:
        return None
    return Mistake(
        Span(*mark.span()).shifted(statement.start), "This is the mark of a merge conflict. Resolve it."
    )


def odd_character(token: Token) -> Mistake | None:
    """What word processors and web pages leave behind: curly quotes, and spaces that cannot be seen."""
    if token.kind in ("string", "iri") or token.text[0] in "\"'":
        return None
    for offset, character in enumerate(token.text, token.span.start):
        category = unicodedata.category(character)
        if category[0] in "ZC" or category in ("Pi", "Pf"):
            span, name = Span(offset, offset + 1), unicodedata.name(character, "a control character").lower()
            message = f"Turtle does not allow U+{ord(character):04X} ({name}) here."
            if category[0] == "P":
                return Mistake(span, f'{message} Use straight quotes: "…".')
            title, text = ("Use a plain space", " ") if category[0] == "Z" else ("Delete it", "")
            return Mistake(span, f"{message} {title}.", (title, span, text))
    return None


def misspelt(statement: Statement, previous: Token | None, token: Token) -> Mistake | None:
    """Why the grammar has no use for `token`, if the fault is in the token and not in its place."""
    text, start = token.text, token.span.start
    onwards = statement.text[start - statement.start :]
    if previous and previous.span.end == start and (mistake := _cut_short(statement, previous, onwards)):
        return mistake
    for pattern, message in _NOT_TURTLE.items():
        if sign := re.match(pattern, onwards):
            return Mistake(Span(start, start + len(sign[0])), message)
    if token.kind == "stray" and text[0] in "\"'":
        quotes = text[0] * 3 if text.startswith(text[0] * 3) else text[0]
        hint = "" if len(quotes) == 3 else f" Text of several lines goes between {quotes * 3}."
        return Mistake(token.span, f"This string is not closed. Add {quotes} at its end.{hint}")
    if token.kind == "stray" and text[0] == "<":
        if re.match(r" [^<>\r\n]*>", onwards[len(text) :]):
            return unescaped_in_iri(token.span.end, " ")
        return Mistake(token.span, "This IRI is not closed. Add > at its end.")
    if text.lower() in ("@prefix", "@base", "true", "false") and not text.islower():
        fix = (f"Change to {text.lower()}", token.span, text.lower())
        return Mistake(token.span, f"Write {text.lower()} in lower case.", fix)
    return None


def unescaped_in_iri(offset: int, character: str) -> Mistake:
    span, escape = Span(offset, offset + 1), f"%{ord(character):02X}"
    shown = "a space" if character == " " else character
    return Mistake(span, f"An IRI cannot hold {shown}. Write {escape}.", (f"Write {escape}", span, escape))


def _cut_short(statement: Statement, token: Token, onwards: str) -> Mistake | None:
    """`token` was meant to go on, but the first character of `onwards` ends it."""
    character, span = onwards[0], Span(token.span.end, token.span.end + 1)
    if token.kind == "at" and character == "_":
        return Mistake(span, "A language tag takes a hyphen, as in @en-GB.", ("Change to -", span, "-"))
    if token.kind != "name" or character not in _ESCAPABLE or character == ")" or not statement.term(token):
        return None
    rest = re.split(r'[\s,;\]"<>]', onwards, maxsplit=1)[0].rstrip(".")
    escaped = re.sub(rf"(?<!\\)[{re.escape(_ESCAPABLE)}]", r"\\\g<0>", rest)
    message = (
        f"{character} cannot stand bare in a prefixed name. "
        f"Write {token.text}{escaped}, or the full IRI in angle brackets."
    )
    return Mistake(
        span, message, (f"Escape the {character}", Span(span.start, span.start + len(rest)), escaped)
    )
