"""Says what is wrong with a broken statement and how to put it right."""

from __future__ import annotations

import re
import unicodedata
from difflib import get_close_matches
from typing import TYPE_CHECKING, NamedTuple

from shapefit_core.rdf import limits
from shapefit_core.rdf.declare import declare_prefixes
from shapefit_core.rdf.findings import Finding, QuickFix, Replacement
from shapefit_core.rdf.prefixes import WELL_KNOWN
from shapefit_core.rdf.statement import Statement
from shapefit_core.rdf.tokens import Span, Token

if TYPE_CHECKING:
    from shapefit_core.rdf.document import Document

_CLOSERS = {"[": "]", "(": ")", "{|": "|}", "<<": ">>", "<<(": ")>>"}
_ESCAPABLE = "~!$&'()*+=/?#@"


class _Mistake(NamedTuple):
    span: Span
    message: str
    #: The title of a fix, the span that it replaces, and the text that it puts there.
    fix: tuple[str, Span, str] | None = None


def syntax_finding(document: Document, statement: Statement) -> Finding:
    span, message, fix = _first_mistake(document, statement)
    fixes = (QuickFix(fix[0], (Replacement(document.location(fix[1]), fix[2]),)),) if fix else ()
    return Finding("syntax", message, document.location(span), fixes=fixes)


def _first_mistake(document: Document, statement: Statement) -> _Mistake:
    from shapefit_core.rdf.syntax import first_unexpected  # Runs that report no position start without lark.

    error = statement.piece.error
    assert error is not None
    span = error.span.shifted(statement.start) if error.span else statement.span
    if error.message in (limits.TOO_DEEP, limits.TOKEN_TOO_LONG):
        return _Mistake(span, error.message)
    tokens = [token for token in statement.tokens if token.kind != "comment"]
    unexpected = first_unexpected(statement.text)
    if unexpected is not None:
        at = statement.start + unexpected.token.span.start if unexpected.token else statement.end
        before = [token for token in tokens if token.span.start < at]
        if not before or span.start >= before[-1].span.end or _is_cut_short(before[-1], at, statement):
            token = tokens[len(before)] if unexpected.token else None
            return _out_of_place(statement, before, token, unexpected.expected)
    token = next((token for token in tokens if token.span.end > span.start), None)
    return _bad_token(document, statement, token, _Mistake(span, error.message.rstrip(".") + "."))


def _is_cut_short(token: Token, at: int, statement: Statement) -> bool:
    return token.span.end == at and statement.term(token) is not None


def _bad_token(document: Document, statement: Statement, token: Token | None, plain: _Mistake) -> _Mistake:
    """The token is in its place, but pyoxigraph refuses what it holds."""
    if token is None:
        return plain
    if token.kind == "name" and statement.term(token) is None and statement.kind == "triples":
        if token.text.isascii() or "has not been declared" in plain.message:
            return _undeclared_prefix(document, statement, token)
        return plain
    if token.text == "[" and re.search(r"~\s*$", statement.text[: token.span.start - statement.start]):
        return _Mistake(token.span, "[] cannot be read after ~. Leave it out: ~ alone means the same.")
    if token.kind == "string" and "quoted triple" in plain.message:
        return _Mistake(token.span, 'A long string cannot be read inside << >>. Write it as "…", with \\n.')
    if token.kind == "string" and "\\" in token.text:
        return _Mistake(plain.span, f"{plain.message} A backslash in a string is written \\\\.")
    if token.kind == "iri" and (bad := re.search(r'["{}|^`]', token.text)):
        return _unescaped_in_iri(token.span.start + bad.start(), bad[0])
    return plain


def _undeclared_prefix(document: Document, statement: Statement, token: Token) -> _Mistake:
    name = token.text.partition(":")[0]
    span = Span(token.span.start, token.span.start + len(name) + 1)
    if statement.text.startswith("//", span.end - statement.start):
        return _Mistake(span, f"A full IRI goes in angle brackets: <{name}://…>.")
    opening = f"The prefix {name}: is not declared."
    if name in WELL_KNOWN:
        location, text = declare_prefixes(document, {name: WELL_KNOWN[name]})
        place = Span(document.offset(location.start), document.offset(location.end))
        return _Mistake(span, f"{opening} Add: {text.strip()}", (f"Declare the prefix {name}:", place, text))
    declared = {known.lower(): known for known in sorted(statement.prefixes.namespaces)}
    if close := get_close_matches(name.lower(), declared, n=1):
        meant = f"{declared[close[0]]}:"
        return _Mistake(span, f"{opening} Did you mean {meant}?", (f"Change to {meant}", span, meant))
    return _Mistake(span, f"{opening} Add a line above: @prefix {name}: <…> .")


def _out_of_place(
    statement: Statement, before: list[Token], token: Token | None, expected: frozenset[str]
) -> _Mistake:
    if token is not None and (mistake := _misspelt(statement, before[-1] if before else None, token)):
        return mistake
    unclosed = _unclosed_bracket(before)
    is_complete = "DOT" in expected
    could_close = any(terminal.startswith("CLOSE_") for terminal in expected)
    if unclosed is not None and could_close and (token is None or token.text == "."):
        return _Mistake(unclosed.span, f"This {unclosed.text} is not closed. Add {_CLOSERS[unclosed.text]}.")
    if token is None:
        last = before[-1].span
        if is_complete:
            fix = ("Add the dot", Span(last.end, last.end), " .")
            return _Mistake(last, "This statement has no dot at its end. Add one.", fix)
        return _Mistake(last, f"This statement is unfinished: {_wanted(before, expected)} should follow.")
    wanted = _wanted(before, expected)
    return _Mistake(token.span, f"Expected {wanted}, but found {_shown(token.text)}.")


def _misspelt(statement: Statement, previous: Token | None, token: Token) -> _Mistake | None:
    """Tokens that are wrong wherever they stand."""
    text, character = token.text, token.text[0]
    first = Span(token.span.start, token.span.start + 1)
    if previous and previous.kind == "name" and previous.span.end == first.start and character in _ESCAPABLE:
        return _unescaped_in_name(statement, previous, token)
    if token.kind == "stray" and character in "\"'":
        quotes = character * 3 if text.startswith(character * 3) else character
        hint = "" if len(quotes) == 3 else f" Text of several lines goes between {character * 3}."
        return _Mistake(token.span, f"This string is not closed. Add {quotes} at its end.{hint}")
    if token.kind == "stray" and character == "<":
        if re.match(r" [^<>\r\n]*>", statement.text[token.span.end - statement.start :]):
            return _unescaped_in_iri(token.span.end, " ")
        return _Mistake(token.span, "This IRI is not closed. Add > at its end.")
    if not character.isascii() and not character.isalpha():
        return _Mistake(first, _odd_character(character))
    if text.lower() in ("@prefix", "@base", "true", "false") and not text.islower():
        return _Mistake(
            token.span, f"Write {text.lower()} in lower case.", ("Lower the case", token.span, text.lower())
        )
    return None


def _unescaped_in_name(statement: Statement, name: Token, token: Token) -> _Mistake | None:
    character, start = token.text[0], token.span.start
    if character in "()" or statement.term(name) is None:
        return None
    rest = re.match(r"[^\s,;\])\"<>]*(?<!\.)", statement.text[start - statement.start :])
    assert rest is not None
    escaped = re.sub(f"(?<!\\\\)[{re.escape(_ESCAPABLE)}]", r"\\\g<0>", rest[0])
    message = (
        f"{character} cannot stand bare in a prefixed name. "
        f"Write {name.text}{escaped}, or the full IRI in angle brackets."
    )
    fix = (f"Escape the {character}", Span(start, start + len(rest[0])), escaped)
    return _Mistake(Span(start, start + 1), message, fix)


def _unescaped_in_iri(offset: int, character: str) -> _Mistake:
    span, escape = Span(offset, offset + 1), f"%{ord(character):02X}"
    shown = "a space" if character == " " else character
    return _Mistake(span, f"An IRI cannot hold {shown}. Write {escape}.", (f"Write {escape}", span, escape))


def _odd_character(character: str) -> str:
    name = unicodedata.name(character, "this character").lower()
    category = unicodedata.category(character)
    advice = 'Use straight quotes: "…".' if category in ("Pi", "Pf") else "Delete it."
    return f"Turtle does not allow U+{ord(character):04X} ({name}) here. " + (
        "Use a plain space." if category[0] == "Z" else advice
    )


def _unclosed_bracket(tokens: list[Token]) -> Token | None:
    opened = []
    for token in tokens:
        if token.text in _CLOSERS:
            opened.append(token)
        elif token.text in _CLOSERS.values():
            opened.pop()
    return opened[-1] if opened else None


def _wanted(before: list[Token], expected: frozenset[str]) -> str:
    unclosed = _unclosed_bracket(before)
    ending = f"'{_CLOSERS[unclosed.text]}'" if unclosed else "'.'"
    if not before or before[-1].text == ".":
        return "a subject or a directive"
    if before[0].kind in ("at", "word"):
        return "a prefix such as ex:" if "NAME" in expected else "an <IRI>" if "IRI" in expected else ending
    if before[-1].text == "^^":
        return "a datatype"
    if unclosed and unclosed.text == "(":
        return "a list item or ')'"
    if "COMMA" in expected and before[-1].text != ";":
        return f"',' or ';' or {ending}"
    return "a predicate" if "A" in expected else "an object" if "STRING" in expected else ending


def _shown(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:39] + "…")
