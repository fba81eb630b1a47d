"""Parses one statement with lark, to say where the terms of its triples stand or where it goes wrong."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import lark
from lark.lexer import Lexer

from shapefit_core.rdf.blanks import is_anonymous
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.tokens import Span, Token, tokenize
from shapefit_core.rdf.vocabulary import RDF

_TERMINALS_BY_KIND = {"at": "LANGUAGE"} | {k: k.upper() for k in ("name", "iri", "blank", "string", "number")}
_TERMINALS_BY_TEXT = {
    ".": "DOT",
    ",": "COMMA",
    ";": "SEMICOLON",
    "~": "TILDE",
    "^^": "CARETS",
    "a": "A",
    "[": "OPEN_SQUARE",
    "(": "OPEN_ROUND",
    "{|": "OPEN_BLOCK",
    "<<": "OPEN_REIFIED",
    "<<(": "OPEN_TRIPLE",
    "]": "CLOSE_SQUARE",
    ")": "CLOSE_ROUND",
    "|}": "CLOSE_BLOCK",
    ">>": "CLOSE_REIFIED",
    ")>>": "CLOSE_TRIPLE",
    "true": "BOOLEAN",
    "false": "BOOLEAN",
    "@prefix": "AT_PREFIX",
    "@base": "AT_BASE",
    "@version": "AT_VERSION",
}
_KEYWORDS = ("PREFIX", "BASE", "VERSION")


class Unexpected(NamedTuple):
    """`token` is None at the end of the text. `expected` holds terminals of the grammar."""

    token: Token | None
    expected: frozenset[str]


class _Written(NamedTuple):
    subject: Span
    predicate: Span
    object: Span
    #: A predicate as written, which for those that the syntax implies is a full IRI.
    verb: str
    #: Whether the object is a list with items.
    opens_list: bool
    #: Where a reader that goes from left to right knows the whole triple.
    known_at: int


class _Part(NamedTuple):
    """A subject or object, and the triples written inside it."""

    span: Span
    inside: list[_Written]
    is_list: bool = False


def spans_of(triples: Sequence[Triple], text: str, prefixes: Prefixes) -> list[tuple[Span, Span, Span]]:
    """The spans of `triples`, which pyoxigraph read from `text`.

    It yields a triple as soon as it knows it, but those that one token completes come in no useful order.
    Such triples differ in their predicate, or else one leads to a list and the other does not.
    """
    written: list[_Written] = _parser().parse(text)  # type: ignore[assignment]
    predicate_of = cache(lambda verb: RDF.type if verb == "a" else prefixes.expand(verb))
    cells = {subject for subject, predicate, _ in triples if predicate == RDF.rest and is_anonymous(subject)}
    # `[ rdf:rest … ]` makes a cell just as `( … )` does.
    spelled_out = {
        each.subject
        for each in written
        if predicate_of(each.verb) == RDF.rest and text.startswith(each.verb, each.predicate.start)
    }
    queues: dict[tuple[Term | None, bool], list[_Written]] = defaultdict(list)
    for each in sorted(written, key=lambda each: each.known_at)[::-1]:
        predicate = predicate_of(each.verb)
        is_cell = each.opens_list or (each.object in spelled_out and text[each.object.start] == "[")
        queues[predicate, predicate == RDF.first and is_cell].append(each)
    return [queues[p, p == RDF.first and o in cells].pop()[:3] for _, p, o in triples]


def first_unexpected(text: str) -> Unexpected | None:
    """The first token of `text` that the grammar does not allow."""
    parser = _parser().parse_interactive()
    for token in (token for token in tokenize(text) if token.kind != "comment"):
        try:
            parser.feed_token(_lark_token(token))
        except lark.UnexpectedToken as error:
            return Unexpected(token, frozenset(error.expected))
    try:
        parser.feed_token(lark.Token("$END", ""))
    except lark.UnexpectedToken as error:
        return Unexpected(None, frozenset(error.expected))
    return None


@cache
def _parser() -> lark.Lark:
    options: dict[str, Any] = {"parser": "lalr", "lexer": _Lexer, "transformer": _Collector()}
    return lark.Lark.open_from_package(__package__, "turtle.lark", **options)


class _Lexer(Lexer):
    """Gives lark the tokens that the splitter goes by, so that the two cannot disagree."""

    def __init__(self, _configuration: object) -> None:
        pass

    def lex(self, text: str) -> Iterator[lark.Token]:  # type: ignore[override]
        return (_lark_token(token) for token in tokenize(text) if token.kind != "comment")


def _lark_token(token: Token) -> lark.Token:
    terminal = _TERMINALS_BY_TEXT.get(token.text) or _TERMINALS_BY_KIND.get(token.kind)
    if terminal is None:
        terminal = token.text.upper() if token.text.upper() in _KEYWORDS else "STRAY"
    return lark.Token(terminal, token.text, token.span.start, end_pos=token.span.end)


def _span(first: Any, last: Any) -> Span:
    return Span(first.start_pos, last.end_pos)


def _triple(subject: Span, predicate: Span, verb: str, object_: _Part) -> _Written:
    known_at = object_.span.start if object_.is_list else object_.span.end
    return _Written(subject, predicate, object_.span, verb, object_.is_list, known_at)


def _reifies(reifier: Span, triple: Span, known_at: int) -> _Written:
    return _Written(reifier, reifier, triple, RDF.reifies, False, known_at)


def _about(subject: Span, properties: list[Any]) -> list[_Written]:
    """The triples that `properties` state of `subject`, and those inside their objects and annotations."""
    written = []
    for verb, *objects in properties:
        for object_, *remarks in objects:
            written += object_.inside
            written.append(_triple(subject, _span(verb, verb), verb.value, object_))
            reifier = None
            for kind, span, inner in remarks:
                if kind == "reifier" or reifier is None:
                    reifier = span
                    written.append(_reifies(span, object_.span, span.start + 1))
                if kind == "block":
                    written += [
                        each._replace(subject=reifier) if each.subject == span else each for each in inner
                    ]
                    reifier = None
    return written


class _Collector(lark.Transformer[lark.Token, list[_Written]]):
    """Lark calls these as it reduces each rule, so no tree is built and no depth is too great."""

    def start(self, statements: list[list[_Written]]) -> list[_Written]:
        return [each for statement in statements for each in statement]

    def directive(self, _tokens: list[Any]) -> list[_Written]:
        return []

    def triples(self, children: list[Any]) -> list[_Written]:
        subject, properties = children
        return [*subject.inside, *_about(subject.span, properties or [])]

    def properties(self, children: list[Any]) -> list[Any]:
        return children

    property = annotated = properties

    def verb(self, tokens: list[lark.Token]) -> lark.Token:
        return tokens[0]

    def node(self, children: list[Any]) -> _Part:
        return _Part(_span(children[0], children[-1]), [])

    literal = triple_term = node

    def reifier(self, children: list[Any]) -> tuple[str, Span, None]:
        tilde, node = children
        return "reifier", node.span if node else _span(tilde, tilde), None

    def block(self, children: list[Any]) -> tuple[str, Span, list[_Written]]:
        span = _span(children[0], children[-1])
        return "block", span, _about(span, children[1])

    def described(self, children: list[Any]) -> _Part:
        span = _span(children[0], children[-1])
        return _Part(span, _about(span, children[1]))

    def reified(self, children: list[Any]) -> _Part:
        opening, subject, _, object_, _, closing = children
        span = _span(opening, closing)
        return _Part(span, [*subject.inside, *object_.inside, _reifies(span, span, span.end)])

    def collection(self, children: list[Any]) -> _Part:
        opening, *items, closing = children
        span, end = _span(opening, closing), _span(closing, closing)
        cells = [span, *(item.span for item in items[1:]), end]
        written = []
        for item, cell, rest in zip(items, cells, cells[1:], strict=False):
            written += item.inside
            written.append(_triple(cell, item.span, RDF.first, item))
            written.append(_Written(cell, item.span, rest, RDF.rest, False, rest.start))
        return _Part(span, written, is_list=bool(items))
