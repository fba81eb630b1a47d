"""Parses one statement with lark, to say where the terms of its triples stand or where it goes wrong."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple

import lark
from lark.lexer import Lexer

from shapefit_core.rdf.blanks import is_anonymous
from shapefit_core.rdf.parsing.tokens import Span, Token, tokenize
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.turtle.splitter import skip_trivia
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

#: Of an object. A *cell* is a list that has items.
_Kind = Literal["node", "triple", "cell"]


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
    kind: _Kind
    #: The token at or after this offset completes the triple.
    known_at: int


class _Part(NamedTuple):
    """A subject or object, and the triples written inside it."""

    span: Span
    inside: list[_Written]
    known_at: int
    kind: _Kind = "node"


def spans_of(triples: Sequence[Triple], text: str, prefixes: Prefixes) -> list[tuple[Span, Span, Span]]:
    """The spans of `triples`, which pyoxigraph read from `text`.

    It yields each triple at the token that completes it. Where one token completes several, they differ in
    their predicate or their kind of object, or else the one whose object ends last comes first.
    """
    written: list[_Written] = _parser().parse(text)  # type: ignore[assignment]
    predicate_of = cache(lambda verb: RDF.type if verb == "a" else prefixes.expand(verb))
    # `[ rdf:rest … ]` makes a cell just as `( … )` does.
    spelled_cells = {
        each.subject
        for each in written
        if predicate_of(each.verb) == RDF.rest and text.startswith(each.verb, each.predicate.start)
    }
    groups: dict[tuple[Term | None, _Kind], list[_Written]] = defaultdict(list)
    for each in sorted(written, key=lambda each: (-skip_trivia(text, each.known_at), each.object.end)):
        is_cell = each.kind == "node" and each.object in spelled_cells and text[each.object.start] == "["
        predicate = predicate_of(each.verb)
        groups[_group(predicate, "cell" if is_cell else each.kind)].append(each)
    cells = {subject for subject, predicate, _ in triples if predicate == RDF.rest and is_anonymous(subject)}
    return [groups[_group(p, "cell" if o in cells else _kind(o))].pop()[:3] for _, p, o in triples]


def _kind(term: Term) -> _Kind:
    return "triple" if term.startswith("<<") else "node"


def _group(predicate: Term | None, kind: _Kind) -> tuple[Term | None, _Kind]:
    return predicate, "node" if kind == "cell" and predicate != RDF.first else kind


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
    return _Written(subject, predicate, object_.span, verb, object_.kind, object_.known_at)


def _reifies(reifier: Span, triple: Span, known_at: int) -> _Written:
    return _Written(reifier, reifier, triple, RDF.reifies, "triple", known_at)


def _about(subject: Span, properties: list[Any]) -> list[_Written]:
    """The triples that `properties` state of `subject`, and those inside their objects and annotations."""
    written = []
    for verb, *objects in properties:
        for object_, *remarks in objects:
            written += object_.inside
            written.append(_triple(subject, _span(verb, verb), verb.value, object_))
            written += _annotating(object_.span, remarks)
    return written


def _annotating(triple: Span, remarks: list[tuple[Span, list[_Written] | None]]) -> Iterator[_Written]:
    """A remark is `~`, or else a `{| |}` with its triples, which pyoxigraph gives to the last `~` if any."""
    reifier = None
    for span, block in remarks:
        if block is None:
            reifier = span
        if block is None or reifier is None:
            yield _reifies(span, triple, span.start)
        for each in block or ():
            yield each._replace(subject=reifier) if reifier and each.subject == span else each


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
        return _Part(_span(children[0], children[-1]), [], children[-1].start_pos)

    def literal(self, tokens: list[Any]) -> _Part:
        literal = self.node(tokens)
        # Only the next token shows that a string has no language or datatype.
        return literal._replace(known_at=literal.span.end) if tokens[-1].type == "STRING" else literal

    def triple_term(self, children: list[Any]) -> _Part:
        return self.node(children)._replace(kind="triple")

    def reifier(self, children: list[Any]) -> tuple[Span, None]:
        tilde, node = children
        return node.span if node else _span(tilde, tilde), None

    def block(self, children: list[Any]) -> tuple[Span, list[_Written]]:
        span = _span(children[0], children[-1])
        return span, _about(span, children[1])

    def described(self, children: list[Any]) -> _Part:
        span = _span(children[0], children[-1])
        return _Part(span, _about(span, children[1]), children[-1].start_pos)

    def reified(self, children: list[Any]) -> _Part:
        opening, subject, _, object_, _, closing = children
        span = _span(opening, closing)
        return _Part(
            span,
            [*subject.inside, *object_.inside, _reifies(span, span, closing.start_pos)],
            closing.start_pos,
        )

    def collection(self, children: list[Any]) -> _Part:
        opening, *items, closing = children
        span, end = _span(opening, closing), _span(closing, closing)
        cells = [span, *(item.span for item in items[1:]), end]
        written = []
        for item, cell, rest in zip(items, cells, cells[1:], strict=False):
            written += item.inside
            written.append(_triple(cell, item.span, RDF.first, item))
            written.append(_Written(cell, item.span, rest, RDF.rest, "node", rest.start))
        return _Part(span, written, span.start, "cell") if items else _Part(span, [], end.start)
