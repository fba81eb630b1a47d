"""The tokens of a query, each with its place. Whether they follow the grammar is left to the store."""

import re
from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

Kind = Literal["variable", "iri", "literal", "blank", "word", "mark"]
#: A clause is what stands around a pattern, such as the list after SELECT.
Place = Literal["clause", "pattern", "expression"]

_LETTER = r"\w\u00B7\u0300-\u036F\u203F\u2040"
_PREFIX = rf"[^\W\d_](?:[{_LETTER}.-]*[{_LETTER}-])?"
_LOCAL = rf"(?:[{_LETTER}:-]|%[0-9A-Fa-f]{{2}}|\\[_~.!$&'()*+,;=/?#@%-])"
_IRI = rf"""<(?:[^<>"{{}}|^`\\\x00-\x20]|\\[uU])*>|(?:{_PREFIX})?:(?:\.*{_LOCAL})*"""
_STRING = "|".join(
    [rf"{q * 3}(?:{q}{{0,2}}(?:[^{q}\\]|\\.))*{q * 3}|{q}(?:[^{q}\\\n\r]|\\.)*{q}" for q in "\"'"]
)
_SPACE = re.compile(r"(?:\s+|#[^\n\r]*)*+")
_TOKEN = re.compile(
    rf"""(?P<variable>[?$][{_LETTER}]+)
    | (?P<blank>_:(?:\.*[{_LETTER}-])+)
    | (?P<iri>{_IRI})
    | (?P<literal>
        (?P<string>{_STRING}) (?:\s*(?P<language>@[A-Za-z0-9-]+) | \s*\^\^\s*(?P<datatype>{_IRI}))?
      | [+-]?(?:(?:[0-9]+\.[0-9]*|\.?[0-9]+)[eE][+-]?[0-9]+|[0-9]*\.?[0-9]+)
      | (?i:true|false)\b)
    | (?P<word>[A-Za-z][A-Za-z0-9_]*)
    | (?P<mark><<\(|\)>>|<<|>>|\{{\||\|\}}|\|\||&&|[<>!]=|[-+*/|^?!=<>~.,;(){{}}\[\]])""",
    re.VERBOSE | re.DOTALL,
)
_LESS = re.compile(r"(?P<mark><=?)")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


class QueryError(Exception):
    """Why a query cannot be run, in words for its author."""


class Token(NamedTuple):
    kind: Kind
    #: A variable starts with `?`, an IRI is in full, and a word other than `a` is in capitals.
    text: str
    #: Of a bracket, the place around it.
    place: Place = "pattern"
    #: What stands before the bracket that holds it, such as the name of a function.
    caller: str = ""
    #: How many commas stand before it in that bracket.
    argument: int = 0

    @property
    def is_term(self) -> bool:
        return self.kind not in ("word", "mark")


class _Bracket(NamedTuple):
    place: Place
    closing: str = ""
    caller: str = ""
    commas: int = 0


def read_tokens(text: str, prefixes: Mapping[str, str], path: str | None = None) -> tuple[Token, ...]:
    """Without comments and `PREFIX` lines. `path` takes the place of `$PATH`. Raises `QueryError`."""
    scanner = _Scanner(prefixes)
    for kind, spelling in scanner.scan(text):
        is_path = path is not None and spelling == "?PATH"
        for each in scanner.scan(path or "") if is_path else [(kind, spelling)]:
            scanner.add(*each)
    if missing := scanner.open[-1].closing:
        raise QueryError(f"it lacks a closing {missing}")
    return tuple(scanner.tokens)


class _Scanner:
    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self.tokens: list[Token] = []
        self.open = [_Bracket("clause")]
        self._prefixes = dict(prefixes)
        self._expects_expression = False

    def scan(self, text: str) -> Iterator[tuple[Kind, str]]:
        matches = self._matches(text)
        for found in matches:
            if found[0].upper() != "PREFIX":
                yield found.lastgroup, self._spelling(found)  # type: ignore[misc]
                continue
            match next(matches, None), next(matches, None):
                case re.Match() as name, re.Match() as iri if name[0][-1] == ":" and iri[0][0] == "<":
                    self._prefixes[name[0][:-1]] = iri[0][1:-1]
                case _:
                    raise QueryError("PREFIX needs a name with a colon, and an IRI in angle brackets")

    def add(self, kind: Kind, text: str) -> None:
        before = self.tokens[-1].text if self.tokens else ""
        if text in _CLOSING.values():
            if self.open.pop().closing != text:
                raise QueryError(f"it has a {text} that closes nothing")
        elif text in ("SELECT", "ORDER"):
            self.open[-1] = self.open[-1]._replace(place="clause" if text == "SELECT" else "expression")
        place, _, caller, commas = self.open[-1]
        self.tokens.append(Token(kind, text, place, caller, commas))
        if text == ",":
            self.open[-1] = self.open[-1]._replace(commas=commas + 1)
        if text in _CLOSING:
            is_call = self._expects_expression or (place != "pattern" and before != "VALUES")
            self.open.append(
                _Bracket("expression" if text == "(" and is_call else "pattern", _CLOSING[text], before)
            )
        if text in _CLOSING or text in ("FILTER", "BIND"):
            self._expects_expression = kind == "word"

    def _matches(self, text: str) -> Iterator[re.Match[str]]:
        at = 0
        while (space := _SPACE.match(text, at)) and space.end() < len(text):
            at, last = space.end(), self.tokens[-1] if self.tokens else Token("word", "")
            # In `?a<?b&&?c>1` there is no IRI.
            follows_operand = self.open[-1].place == "expression" and (last.is_term or last.text == ")")
            found = (follows_operand and _LESS.match(text, at)) or _TOKEN.match(text, at)
            if found is None:
                raise QueryError(
                    f"its line {text.count(chr(10), 0, at) + 1} cannot be read from {text[at]!r} on"
                )
            at = found.end()
            yield found

    def _spelling(self, found: re.Match[str]) -> str:
        match found.lastgroup:
            case "variable":
                return f"?{found[0][1:]}"
            case "iri":
                return self._expanded(found[0])
            case "word":
                return found[0] if found[0] == "a" else found[0].upper()
            case "literal" if found["datatype"]:
                return f"{found['string']}^^{self._expanded(found['datatype'])}"
            case "literal" if found["language"]:
                return found["string"] + found["language"]
            case "literal" if found[0].isalpha():
                return found[0].lower()
        return found[0]

    def _expanded(self, name: str) -> str:
        if name[0] == "<":
            return name
        prefix, _, local = name.partition(":")
        if prefix not in self._prefixes:
            raise QueryError(f"it does not declare the prefix {prefix}: with PREFIX or with sh:prefixes")
        return f"<{self._prefixes[prefix]}{local.replace(chr(92), '')}>"
