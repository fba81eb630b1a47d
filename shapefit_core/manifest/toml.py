"""TOML with positions. tomllib reads the values; this finds where they stand, and goes on after a mistake."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from shapefit_core.rdf.parsing.parser import ParseError
from shapefit_core.rdf.parsing.tokens import Span

#: The way to a value, such as `("check", 0, "data", 1)`.
Keys = tuple[str | int, ...]

_MOST_ERRORS = 20
_TOKEN = re.compile(
    r"""\#[^\n]*+
    | "{3}(?:[^"\\]|\\[\s\S]|"(?!""))*+"{3,5} | '{3}(?:[^']|'(?!''))*+'{3,5}
    | "(?:[^"\\\n]|\\.)*+"? | '[^'\n]*+'?
    | [\[\]{}=,\n] | [^\[\]{}=,"'\#\ \t\r\n]++""",
    re.VERBOSE,
)
#: No line inside an array starts so. It ends one whose bracket was never closed.
_NEXT_STATEMENT = re.compile(
    r"""[ \t]*+(?:(?:[\w.-]++|"[^"\n]*+")[ \t]*+=|\[\[?(?!true|false|inf|nan)[A-Za-z]++\])"""
)
_WHERE = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")

_Tokens = Sequence[re.Match[str]]


class Place(NamedTuple):
    """An item of an array is its own key, and a table's header is both."""

    key: Span
    value: Span


@dataclass(frozen=True)
class Toml:
    """Without the statements that have `errors`, and without the tables whose headers do."""

    values: dict[str, Any]
    places: dict[Keys, Place]
    errors: tuple[ParseError, ...]

    def place(self, keys: Keys) -> Place:
        return self.places.get(keys, Place(Span(0, 0), Span(0, 0)))


def parse_toml(text: str) -> Toml:
    statements, errors = list(_statements(text)), list[ParseError]()
    while len(errors) < _MOST_ERRORS:
        try:
            values = _loaded(_only(statements, text), 0)
        except ParseError as of_all:
            index, error = _culprit(statements, text, of_all)
            errors.append(error)
            headers = (n for n in range(index + 1, len(statements)) if _is_header(statements[n]))
            end = next(headers, len(statements)) if _is_header(statements[index]) else index + 1
            del statements[index:end]
        else:
            return Toml(values, _places(statements, text), tuple(errors))
    return Toml({}, {}, tuple(errors))


def _statements(text: str) -> Iterator[_Tokens]:
    tokens: list[re.Match[str]] = []
    depth = 0
    for token in _TOKEN.finditer(text):
        if token[0] == "\n":
            if tokens and (depth <= 0 or _is_header(tokens) or _NEXT_STATEMENT.match(text, token.end())):
                yield tokens
                tokens, depth = [], 0
        elif token[0][0] != "#":
            tokens.append(token)
            depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
    if tokens:
        yield tokens


def _is_header(statement: _Tokens) -> bool:
    return statement[0][0] == "["


def _span(tokens: _Tokens) -> Span:
    return Span(tokens[0].start(), tokens[-1].end())


def _only(statements: Sequence[_Tokens], text: str) -> str:
    """The text with all else blanked, so that these statements stay where they are."""
    parts, end = [], 0
    for span in map(_span, statements):
        parts += [re.sub(r"[^\n]", " ", text[end : span.start]), text[span.start : span.end]]
        end = span.end
    return "".join(parts)


def _loaded(text: str, offset: int) -> dict[str, Any]:
    """Raises `ParseError`, with the span that the mistake has where `text` starts at `offset`."""
    import tomllib  # Files that are named on the command line are checked without it.

    try:
        return tomllib.loads(text)
    except RecursionError:
        raise ParseError("Brackets are nested too deep", Span(offset, offset)) from None
    except ValueError as error:
        where, start = _WHERE.search(str(error)), len(text)
        if where and where[1]:
            start = sum(len(line) + 1 for line in text.split("\n")[: int(where[1]) - 1]) + int(where[2]) - 1
        span = Span(offset + start, offset + min(start + 1, len(text)))
        raise ParseError(_WHERE.sub("", str(error)), span) from None


def _culprit(statements: Sequence[_Tokens], text: str, of_all: ParseError) -> tuple[int, ParseError]:
    """The first that is wrong by itself, or else the one that clashes with an earlier one."""
    for index, (start, end) in enumerate(map(_span, statements)):
        try:
            _loaded(text[start:end], start)
        except ParseError as error:
            return index, error
    assert of_all.span
    index = max(n for n, each in enumerate(statements) if each[0].start() <= of_all.span.start or not n)
    message = of_all.message.replace("Cannot overwrite a value", "This key has a value already")
    return index, ParseError(message, _span(statements[index]))


def _places(statements: Sequence[_Tokens], text: str) -> dict[Keys, Place]:
    places: dict[Keys, Place] = {}
    last_items: dict[Keys, int] = {}
    table: Keys = ()
    for statement in statements:
        if not _is_header(statement):
            _note_pair(statement, table, text, places)
            continue
        brackets = 2 if statement[1][0] == "[" else 1
        names, table = _names(statement[brackets:-brackets], text), ()
        header = Place(_span(statement), _span(statement))
        for count, name in enumerate(names, start=1):
            table += (name,)
            places.setdefault(table, header)
            if brackets == 2 and count == len(names):
                last_items[table] = last_items.get(table, -1) + 1
            if table in last_items:
                table += (last_items[table],)
                places.setdefault(table, header)
    return places


def _note_pair(pair: _Tokens, table: Keys, text: str, places: dict[Keys, Place]) -> None:
    waiting = [(table, pair, True)]
    while waiting:
        keys, tokens, has_key = waiting.pop()
        value = tokens
        if has_key:
            equals = next(n for n, token in enumerate(tokens) if token[0] == "=")
            tokens, value = tokens[:equals], tokens[equals + 1 :]
            for name in _names(tokens, text):
                keys += (name,)
                places.setdefault(keys, Place(_span(tokens), _span(value)))
        places[keys] = Place(_span(tokens), _span(value))
        if value[0][0] == "[":
            waiting += [((*keys, n), item, False) for n, item in enumerate(_items(value))]
        elif value[0][0] == "{":
            waiting += [(keys, item, True) for item in _items(value)]


def _items(bracketed: _Tokens) -> list[_Tokens]:
    items: list[list[re.Match[str]]] = [[]]
    depth = 0
    for token in bracketed[1:-1]:
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if token[0] == "," and not depth:
            items.append([])
        else:
            items[-1].append(token)
    return [item for item in items if item]


def _names(key: _Tokens, text: str) -> list[str]:
    """The parts of a dotted key."""
    start, end = _span(key)
    names, table = [], _loaded(f"{text[start:end]} = 0", start)
    while isinstance(table, dict):
        [(name, table)] = table.items()
        names.append(name)
    return names
