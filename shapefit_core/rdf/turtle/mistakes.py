"""Says what is wrong with a broken statement and how to put it right."""

from __future__ import annotations

import re
from difflib import get_close_matches

from shapefit_core.rdf import limits
from shapefit_core.rdf.findings import Finding, QuickFix, Replacement
from shapefit_core.rdf.parsing.tokens import Span, Token
from shapefit_core.rdf.prefixes import WELL_KNOWN
from shapefit_core.rdf.turtle.declare import declare_prefixes
from shapefit_core.rdf.turtle.splitter import without_marks
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_core.rdf.turtle.statements import Statements
from shapefit_core.rdf.turtle.token_mistakes import (
    Mistake,
    merge_conflict,
    misspelt,
    odd_character,
    unescaped_in_iri,
)

_CLOSERS = {"[": "]", "(": ")", "{|": "|}", "<<": ">>", "<<(": ")>>"}


def syntax_finding(document: Statements, statement: Statement) -> Finding:
    span, message, fix = _first_mistake(document, statement)
    fixes = (QuickFix(fix[0], (Replacement(document.location(fix[1]), fix[2]),)),) if fix else ()
    return Finding("syntax", message, document.location(span), fixes=fixes)


def _first_mistake(document: Statements, statement: Statement) -> Mistake:
    from shapefit_core.rdf.turtle.syntax import (
        first_unexpected,  # Runs that report no position start without lark.
    )

    error = statement.piece.error
    assert error is not None
    span = error.span.shifted(statement.start) if error.span else statement.span
    if error.message in (limits.TOO_DEEP, limits.TOKEN_TOO_LONG):
        return Mistake(span, error.message)
    tokens = [token for token in statement.tokens if token.kind != "comment"]
    plain = Mistake(span, error.message.rstrip(".") + ".")
    refused = next((token for token in tokens if token.span.end > span.start), None)
    if mistake := merge_conflict(statement) or (refused and odd_character(refused)):
        return mistake
    if statement.form == "quad":
        return plain
    if statement.form == "opening":
        message = "A graph starts with { or NAME {, and a statement before it ends with a dot."
        is_about_name = (
            refused and refused.kind in ("name", "iri") and refused == tokens[-2] and len(tokens) < 4
        )
        return _bad_token(document, statement, refused, plain) if is_about_name else Mistake(span, message)
    unexpected = first_unexpected(without_marks(statement.text))
    may_end = statement.form == "dotless" and unexpected and "DOT" in unexpected.expected
    if unexpected is not None and not (may_end and unexpected.token is None):
        at = statement.start + unexpected.token.span.start if unexpected.token else statement.end
        before = [token for token in tokens if token.span.start < at]
        if not before or span.start >= before[-1].span.end or _is_sound(before[-1], refused, statement):
            token = tokens[len(before)] if unexpected.token else None
            return _out_of_place(statement, before, token, unexpected.expected)
    return _bad_token(document, statement, refused, plain)


def _is_sound(token: Token, refused: Token | None, statement: Statement) -> bool:
    """pyoxigraph sometimes blames a good token for what follows it."""
    return token == refused and (token.kind == "at" or statement.term(token) is not None)


def _bad_token(document: Statements, statement: Statement, token: Token | None, plain: Mistake) -> Mistake:
    """The token is in its place, but pyoxigraph refuses what it holds."""
    if token is None:
        return plain
    if token.kind == "name" and "has not been declared" in plain.message:
        return _undeclared_prefix(document, statement, token)
    if token.text == "[" and re.search(r"~\s*$", statement.text[: token.span.start - statement.start]):
        return Mistake(token.span, "[] cannot be read after ~. Leave it out: ~ alone means the same.")
    if token.kind == "string" and "quoted triple" in plain.message:
        return Mistake(token.span, 'A long string cannot be read inside << >>. Write it as "…", with \\n.')
    if token.kind == "string" and "\\" in token.text:
        return Mistake(plain.span, f"{plain.message} A backslash in a string is written \\\\.")
    if token.kind == "iri" and (bad := re.search(r'["{}|^`]', token.text)):
        return unescaped_in_iri(token.span.start + bad.start(), bad[0])
    return plain


def _undeclared_prefix(document: Statements, statement: Statement, token: Token) -> Mistake:
    name = token.text.partition(":")[0]
    span = Span(token.span.start, token.span.start + len(name) + 1)
    if statement.text.startswith("//", span.end - statement.start):
        return Mistake(span, f"A full IRI goes in angle brackets: <{name}://…>.")
    opening = f"The prefix {name}: is not declared."
    if name in WELL_KNOWN:
        location, text = declare_prefixes(document, {name: WELL_KNOWN[name]})
        place = Span(document.offset(location.start), document.offset(location.end))
        return Mistake(span, f"{opening} Add: {text.strip()}", (f"Declare the prefix {name}:", place, text))
    declared = {known.lower(): known for known in sorted(statement.prefixes.namespaces)}
    if close := get_close_matches(name.lower(), declared, n=1):
        meant = f"{declared[close[0]]}:"
        return Mistake(span, f"{opening} Did you mean {meant}?", (f"Change to {meant}", span, meant))
    return Mistake(span, f"{opening} Add a line above: @prefix {name}: <…> .")


def _out_of_place(
    statement: Statement, before: list[Token], token: Token | None, expected: frozenset[str]
) -> Mistake:
    if token is not None and (mistake := misspelt(statement, before[-1] if before else None, token)):
        return mistake
    unclosed = _unclosed_bracket(before)
    could_close = any(terminal.startswith("CLOSE_") for terminal in expected)
    if unclosed is not None and could_close and (token is None or token.text == "."):
        return Mistake(unclosed.span, f"This {unclosed.text} is not closed. Add {_CLOSERS[unclosed.text]}.")
    if token is None:
        last = before[-1].span
        if "DOT" in expected:
            fix = ("Add the dot", Span(last.end, last.end), " .")
            return Mistake(last, "This statement has no dot at its end. Add one.", fix)
        return Mistake(last, f"This statement is unfinished: {_wanted(before, expected)} should follow.")
    if token.text == "." and not before:
        message = "This dot ends no statement. PREFIX and BASE take none."
        return Mistake(token.span, message, ("Delete the dot", token.span, ""))
    return Mistake(token.span, f"Expected {_wanted(before, expected)}, but found {_shown(token.text)}.")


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
