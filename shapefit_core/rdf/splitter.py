"""Cuts Turtle into statements without parsing it, and finds the next statement after a broken one.

A statement ends at its dot. One that lacks a dot ends before the next line that is indented no deeper
and starts with a directive or with three terms in a row. Valid Turtle has three terms in a row only at
the start of a statement and inside `( )` or `<< >>`, so this rule never cuts a valid statement.
"""

import re
from typing import NamedTuple

from shapefit_core.rdf import tokens as t

#: Where a statement ends depends on no text beyond this many further statements, unless it `looks_far`.
STATEMENTS_OF_LOOKAHEAD = 5

_NODE = rf"(?:{t.NAME}|{t.IRI}|{t.BLANK})"
_KEYWORD_END = r"(?=[ \t\r\n#<\"'])"
_OPENS_STATEMENT = (
    rf"(?:(?:{_NODE}|\[[ \t]*+\]){t.TRIVIA}(?:{_NODE}|a(?=[ \t\r\n])){t.TRIVIA}[\w:<\"'\[(+-]"
    rf"|(?:@prefix|@base|(?i:prefix|base)){_KEYWORD_END}(?!{t.TRIVIA}[.,;\]]))"
)
_NEXT_STATEMENT = re.compile(rf"(?:\r\n?+|\n)(?P<indent>[ \t]*+)(?={_OPENS_STATEMENT})")
_TRIVIA = re.compile(t.TRIVIA)
_DOTLESS_DIRECTIVE = re.compile(
    rf"(?i:prefix)(?=[ \t\r\n#]){t.TRIVIA}{t.PREFIX}{t.TRIVIA}{t.IRI}"
    rf"|(?i:base){t.TRIVIA}{t.IRI}|(?i:version){t.TRIVIA}(?:{t.SHORT_STRING})"
)
#: Everything up to a dot, a line end, a long string, or a bracket that may hold terms in a row.
_PLAIN_RUN = re.compile(
    rf"(?:[ \t;,]++|{t.NAME}|{t.IRI}|{t.SHORT_STRING}|{t.BLANK}|{t.NUMBER}|{t.AT_WORD}|{t.WORD}|{t.COMMENT}"
    rf"""|(?!\"\"\"|''')(?:{t.UNCLOSED_STRING})|{t.UNCLOSED_IRI}|>(?!>)|\\["']|[^.\r\n"'()<>])*+"""
    r"(?P<stop>\.++|\r\n?|\n|<<|>>|[\"'()]|\Z)"
)
_LONG_STRING = re.compile(t.LONG_STRING)
_MAY_FOLLOW_STRING = re.compile(rf"{t.TRIVIA}[.,;\]@^~{{|]")
_OPENERS, _CLOSERS = ("(", "<<"), (")", ">>")


class Cut(NamedTuple):
    end: int
    #: A long string or a list is left open, so text at any distance could move `end` by closing it.
    looks_far: bool = False


def cut_statement(text: str, start: int, never_closed: set[int]) -> Cut:
    """Where the statement ends that begins at `start`, blanks and comments first.

    `never_closed` remembers lists between calls for one text, so that no stretch is searched twice.
    """
    first = skip_trivia(text, start)
    if directive := _DOTLESS_DIRECTIVE.match(text, first):
        return Cut(directive.end())
    at, looks_far = first, False
    while True:
        stop, stop_start, at = _next_stop(text, at)
        if not stop or stop[0] == ".":
            return Cut(at, looks_far)
        if stop[0] in "\r\n":
            line = _NEXT_STATEMENT.match(text, stop_start)
            if line and len(line["indent"]) <= _indent(text[start:first]):
                return Cut(stop_start, looks_far)
        elif stop in "\"'":
            at, is_closed = _end_of_long_string(text, stop_start)
            looks_far |= not is_closed
        elif stop in _OPENERS:
            end = None if at in never_closed else _end_of_list(text, at, never_closed)
            at, looks_far = end or at, looks_far or end is None


def skip_trivia(text: str, start: int = 0) -> int:
    trivia = _TRIVIA.match(text, start)
    assert trivia is not None
    return trivia.end()


def _next_stop(text: str, start: int) -> tuple[str, int, int]:
    run = _PLAIN_RUN.match(text, start)
    assert run is not None
    return run["stop"], run.start("stop"), run.end()


def _indent(trivia: str) -> int:
    return len(trivia) - len(trivia.rstrip(" \t"))


def _end_of_long_string(text: str, start: int) -> tuple[int, bool]:
    """Quotes that lie beyond another statement, and that nothing fitting follows, open a later string."""
    string = _LONG_STRING.match(text, start)
    if string and _MAY_FOLLOW_STRING.match(text, string.end()):
        return string.end(), True
    line = _NEXT_STATEMENT.search(text, start, string.end() if string else len(text))
    if line:
        return line.start(), False
    return (string.end(), True) if string else (len(text), False)


def _end_of_list(text: str, at: int, never_closed: set[int]) -> int | None:
    """The end of the `( )` or `<< >>` that opens just before `at`, if it closes before a dot."""
    opened = [at]
    while opened:
        stop, stop_start, at = _next_stop(text, at)
        if stop in _OPENERS:
            opened.append(at)
        elif stop in _CLOSERS:
            opened.pop()
        elif stop in ('"', "'") and (string := _LONG_STRING.match(text, stop_start)):
            at = string.end()
        elif not stop.isspace():
            never_closed.update(opened)
            return None
    return at
