"""Cuts Turtle into statements without parsing it, and finds the next statement after a broken one.

A statement ends at its dot. One that lacks a dot ends before the next line that is indented no deeper
and starts with a directive or with three terms in a row. Valid Turtle has three terms in a row only at
the start of a statement and inside `( )` or `<< >>`, so this rule never cuts a valid statement.

In TriG, `ex:graph {` and `}` count as statements of their own. So a cut never depends on whether it lies
inside a graph, and an edit in a large graph costs no more than any other.
"""

import re
from functools import cache
from typing import Literal, NamedTuple

from pyoxigraph import RdfFormat

from shapefit_core.rdf.parsing import tokens as t

#: Where a statement ends depends on no text beyond this many further statements, or beyond its `reach`.
STATEMENTS_OF_LOOKAHEAD = 5
#: The most characters after a dot that decide whether it ends a statement, as in `1.e+5`.
_LOOKAHEAD_OF_TOKEN = 4

_NODE = rf"(?:{t.NAME}|{t.IRI}|{t.BLANK})"
_KEYWORD_END = r"(?=[ \t\r\n#<\"'])"
_OPENS_STATEMENT = (
    rf"(?:(?:{_NODE}|\[[ \t]*+\]){t.TRIVIA}(?:{_NODE}|a(?=[ \t\r\n])){t.TRIVIA}[\w:<\"'\[(+-]"
    rf"|(?:@prefix|@base|(?i:prefix|base)){_KEYWORD_END}(?!{t.TRIVIA}[.,;\]]))"
)
_OPENS_GRAPH = rf"(?:(?i:graph)(?![\w:.-]){t.TRIVIA})?(?:(?:{_NODE}|\[{t.TRIVIA}\]){t.TRIVIA})?\{{(?!\|)"
_OPENS_DIRECTIVE = re.compile(r"@|(?i:prefix|base|version)(?![^ \t\r\n#<\"'])")
#: Editors may send a byte-order mark as text, and joining files leaves one before a later statement.
LEADING_TRIVIA = rf"{t.TRIVIA}(?:\ufeff{t.TRIVIA})*+"
_TRIVIA = re.compile(LEADING_TRIVIA)
DOTLESS_DIRECTIVE = (
    rf"(?i:prefix)(?=[ \t\r\n#]){t.TRIVIA}{t.PREFIX}{t.TRIVIA}{t.IRI}"
    rf"|(?i:base){t.TRIVIA}{t.IRI}|(?i:version){t.TRIVIA}(?:{t.SHORT_STRING})"
)
_DOTLESS_DIRECTIVE = re.compile(DOTLESS_DIRECTIVE)
_PLAIN = (
    rf"[ \t;,]++|{t.NAME}|{t.IRI}|{t.SHORT_STRING}|{t.BLANK}|{t.NUMBER}|{t.AT_WORD}|{t.WORD}|{t.COMMENT}"
    rf"""|(?!\"\"\"|''')(?:{t.UNCLOSED_STRING})|{t.UNCLOSED_IRI}|>(?!>)|\\["']"""
)
_LONG_STRING = re.compile(t.LONG_STRING)
_MAY_FOLLOW_STRING = re.compile(rf"{t.TRIVIA}[.,;\]@^~{{|}}]")
_OPENERS, _CLOSERS = ("(", "<<"), (")", ">>")


#: A statement is `plain` Turtle or a `quad`. In TriG it may also be `dotless`, as the last of a graph,
#: or the `opening` or `closing` of a graph, or a `directive`, which may not stand in one.
Form = Literal["plain", "quad", "dotless", "opening", "closing", "directive"]


class Cut(NamedTuple):
    end: int
    #: Where a long string or a list is left open: the offset up to which text could close it. Otherwise 0.
    reach: int = 0
    form: Form = "plain"


class _Patterns(NamedTuple):
    #: Everything up to a dot, a line end, a long string, a bracket that may hold terms in a row, or a brace.
    plain_run: re.Pattern[str]
    next_statement: re.Pattern[str]
    #: The line before which a long string that is left open is taken to end.
    after_string: re.Pattern[str]


@cache
def _patterns(has_graphs: bool) -> _Patterns:
    plain, braces = (rf"\{{\||\|\}}|{_PLAIN}", "{}") if has_graphs else (_PLAIN, "")
    opens = f"{_OPENS_STATEMENT}|{_OPENS_GRAPH}" if has_graphs else _OPENS_STATEMENT
    stop = rf"""(?P<stop>\.++|\r\n?|\n|<<|>>|["'(){braces}]|\Z)"""
    line = r"(?:\r\n?+|\n)(?P<indent>[ \t]*+)"
    return _Patterns(
        re.compile(rf"""(?:{plain}|[^.\r\n"'()<>{braces}])*+{stop}"""),
        re.compile(rf"{line}(?={opens})"),
        re.compile(rf"{line}(?={opens}|\}})" if has_graphs else rf"{line}(?={opens})"),
    )


def cut_statement(
    text: str, start: int, never_closed: dict[int, int], syntax: RdfFormat = RdfFormat.TURTLE
) -> Cut:
    """Where the statement ends that begins at `start`, blanks and comments first.

    `never_closed` remembers lists between calls for one text, so that no stretch is searched twice.
    """
    first = skip_trivia(text, start)
    if syntax != RdfFormat.TRIG:
        cut = _cut(text, start, first, never_closed, _patterns(False))
        return cut._replace(form="quad") if syntax == RdfFormat.N_QUADS else cut
    if opening := re.compile(_OPENS_GRAPH).match(text, first):
        return Cut(opening.end(), form="opening")
    cut = _cut(text, start, first, never_closed, _patterns(True))
    is_directive = cut.form == "plain" and _OPENS_DIRECTIVE.match(text, first, cut.end)
    return cut._replace(form="directive") if is_directive else cut


def _cut(text: str, start: int, first: int, never_closed: dict[int, int], patterns: _Patterns) -> Cut:
    if directive := _DOTLESS_DIRECTIVE.match(text, first):
        return Cut(directive.end())
    at, reach, indent = first, 0, _indent(text[start:first])
    while True:
        stop, stop_start, at = _next_stop(text, at, patterns)
        if not stop or stop[0] == ".":
            return Cut(at, reach)
        if stop == "{":
            return Cut(at, reach, "opening")
        if stop == "}":
            ends = [each.span.end for each in t.tokenize(text[first:stop_start]) if each.kind != "comment"]
            return Cut(first + ends[-1], reach, "dotless") if ends else Cut(at, reach, "closing")
        if stop[0] in "\r\n":
            line = patterns.next_statement.match(text, stop_start)
            if line and len(line["indent"]) <= indent:
                return Cut(stop_start, reach)
        elif stop not in _CLOSERS:
            part = (
                _cut_list(text, at, never_closed, patterns)
                if stop in _OPENERS
                else _cut_long_string(text, stop_start, patterns)
            )
            at, reach = part.end, max(reach, part.reach)


def skip_trivia(text: str, start: int = 0) -> int:
    trivia = _TRIVIA.match(text, start)
    assert trivia is not None
    return trivia.end()


def without_marks(statement: str) -> str:
    """With a blank for each byte-order mark before the first token."""
    if "\ufeff" not in statement:
        return statement
    first = skip_trivia(statement)
    return statement[:first].replace("\ufeff", " ") + statement[first:]


def _next_stop(text: str, start: int, patterns: _Patterns) -> tuple[str, int, int]:
    run = patterns.plain_run.match(text, start)
    assert run is not None
    return run["stop"], run.start("stop"), run.end()


def _indent(trivia: str) -> int:
    return len(trivia) - len(trivia.rstrip(" \t"))


def _cut_long_string(text: str, start: int, patterns: _Patterns) -> Cut:
    """Quotes that lie beyond another statement, and that nothing fitting follows, open a later string."""
    string = _LONG_STRING.match(text, start)
    if string and _MAY_FOLLOW_STRING.match(text, string.end()):
        return Cut(string.end())
    end = string.end() if string else len(text)
    line = patterns.after_string.search(text, start, end)
    return Cut(line.start() if line else end, reach=skip_trivia(text, end) + _LOOKAHEAD_OF_TOKEN)


def _cut_list(text: str, start: int, never_closed: dict[int, int], patterns: _Patterns) -> Cut:
    """The `( )` or `<< >>` that opens just before `start`. It is left open unless it closes before a dot."""
    at, opened = start, [start]
    while opened and start not in never_closed:
        stop, stop_start, at = _next_stop(text, at, patterns)
        if stop in _OPENERS:
            opened.append(at)
        elif stop in _CLOSERS:
            opened.pop()
        elif stop in ('"', "'") and (string := _LONG_STRING.match(text, stop_start)):
            at = string.end()
        elif not stop.isspace():
            searched = at if stop.startswith((".", "{", "}")) else len(text)
            never_closed.update(dict.fromkeys(opened, searched + _LOOKAHEAD_OF_TOKEN))
    return Cut(start, never_closed[start]) if opened else Cut(at)
