"""Reads statements for their triples. A piece does not know where it stands, so edits elsewhere keep it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from sys import intern
from types import MappingProxyType
from typing import NamedTuple

from pyoxigraph import QuadParser, RdfFormat

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf import blanks
from shapefit_core.rdf.parsing import tokens as t
from shapefit_core.rdf.parsing.parser import ParseError, parse_with
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Triple
from shapefit_core.rdf.turtle.flat import flat_spans
from shapefit_core.rdf.turtle.splitter import Form, without_marks

_DIRECTIVE = re.compile(
    rf"{t.TRIVIA}(?:(?P<keyword>@?(?i:prefix))(?![\w.-])(?!(?<=\w)(?<!@prefix):){t.TRIVIA}(?P<name>{t.PREFIX})"
    rf"|@?(?i:base)){t.TRIVIA}(?P<iri>{t.IRI})"
)

#: pyoxigraph reads many statements in one call, with this triple between them to tell them apart.
_SEPARATOR = "<urn:shapefit:end-of-statement>"
_STATEMENTS_IN_A_CALL = 64
_ENDINGS = {"dotless": " .", "opening": " }"}
_SYNTAXES = {"opening": RdfFormat.TRIG, "quad": RdfFormat.N_QUADS}
_NO_CLUSTERS: Mapping[str, int] = MappingProxyType({})


class Unread(NamedTuple):
    """A statement with the blanks and comments before it, and the prefixes in force at its start."""

    text: str
    prefixes: Prefixes
    #: How far from its start an edit could close a long string or list that it leaves open, or else 0.
    reach: int
    form: Form = "plain"


@dataclass(frozen=True, eq=False)
class Piece:
    """Anonymous nodes are named as if no other piece came before. A piece with an error has no triples."""

    text: str
    prefixes: Prefixes
    reach: int
    form: Form
    triples: tuple[Triple, ...] = ()
    clusters: Mapping[str, int] = field(default_factory=lambda: _NO_CLUSTERS)
    error: ParseError | None = None

    @cached_property
    def places(self) -> dict[Triple, int]:
        """Where each triple first comes among `triples`."""
        return {triple: index for index, triple in reversed(list(enumerate(self.triples)))}

    @cached_property
    def spans(self) -> list[tuple[t.Span, t.Span, t.Span]]:
        """Where the terms of each triple stand in `text`."""
        text = _without_graph(self.text) if self.form == "quad" else _completed(self)
        if (spans := flat_spans(text)) is not None and len(spans) == len(self.triples):
            return spans
        from shapefit_core.rdf.turtle.syntax import spans_of  # Most runs get by without lark.

        return spans_of(self.triples, text, self.prefixes)


def _completed(statement: Unread | Piece) -> str:
    """Its text as it can be read alone. Offsets stay the same."""
    text = without_marks(statement.text)
    return f"{text[:-1]} " if statement.form == "closing" else text + _ENDINGS.get(statement.form, "")


def _without_graph(quad: str) -> str:
    text = without_marks(quad)
    tokens = [token for token in t.tokenize(text) if token.kind != "comment"]
    has_graph = len(tokens) > 4 and tokens[-2].kind in ("iri", "blank") and tokens[-3].text != "^^"
    return f"{text[: tokens[-2].span.start]} ." if has_graph else text


def prefixes_after(statement: Unread | Piece) -> Prefixes:
    """A directive counts even with a slip in its dot or its case, or each use would be one more error."""
    before = statement.prefixes
    directive = None if statement.form == "quad" else _DIRECTIVE.match(without_marks(statement.text))
    if directive is None or (term := before.expand(directive["iri"])) is None:
        return before
    if directive["name"] is None:
        return Prefixes(before.namespaces, term[1:-1])
    name = directive["name"][:-1]
    if before.namespaces.get(name) == term[1:-1] or not is_prefix_name(name):
        return before
    return before.including(name, term[1:-1])


def declared_prefix(piece: Piece) -> str | None:
    """With its colon."""
    directive = _DIRECTIVE.match(without_marks(piece.text))
    return directive["name"] if directive else None


@lru_cache(maxsize=1024)
def is_prefix_name(name: str) -> bool:
    try:
        parse_with(list, f"PREFIX {name}: <x:>", RdfFormat.TURTLE, "")
    except ParseError:
        return False
    return True


def read_pieces(statements: Sequence[Unread], file: str) -> list[Piece]:
    """`file` is what blank node labels are local to."""
    pieces = []
    for _, group in groupby(statements, key=lambda each: (id(each.prefixes), _SYNTAXES.get(each.form))):
        alike = list(group)
        for start in range(0, len(alike), _STATEMENTS_IN_A_CALL):
            pieces += _read_together(alike[start : start + _STATEMENTS_IN_A_CALL], file)
    return pieces


def _read_together(statements: list[Unread], file: str) -> list[Piece]:
    text = f"\n{_SEPARATOR} {_SEPARATOR} {_SEPARATOR} .\n".join(map(_completed, statements))
    prefixes, syntax = statements[0].prefixes, _SYNTAXES.get(statements[0].form, RdfFormat.TURTLE)
    header = "".join(f"PREFIX {name}:<{iri}>" for name, iri in prefixes.used_in(text).items())

    def consume(quads: QuadParser) -> list[list[Triple]]:
        triples = _triples((quad.triple for quad in quads) if syntax.supports_datasets else quads)
        return _by_statement(triples) if len(statements) > 1 else [triples]

    try:
        groups = parse_with(consume, header + text, syntax, prefixes.base)
    except ParseError as error:
        if len(statements) == 1:
            length = len(statements[0].text)
            span = error.span and t.Span(*(min(max(0, at - len(header)), length) for at in error.span))
            return [Piece(*statements[0], error=ParseError(error.message, span))]
        groups = []
    if len(groups) != len(statements):
        return [piece for statement in statements for piece in _read_together([statement], file)]
    return [_piece(statement, triples, file) for statement, triples in zip(statements, groups, strict=True)]


def _triples(quads: Iterable[object]) -> list[Triple]:
    return [(intern(s), intern(p), intern(o)) for s, p, o in (str(quad).split(" ", 2) for quad in quads)]


def _by_statement(triples: list[Triple]) -> list[list[Triple]]:
    groups: list[list[Triple]] = [[]]
    for triple in triples:
        if triple[0] == _SEPARATOR:
            groups.append([])
        else:
            groups[-1].append(triple)
    return groups


def _piece(statement: Unread, triples: list[Triple], file: str) -> Piece:
    if not any(s[0] == "_" or o.startswith(blanks.MAY_HOLD_BLANK) for s, _, o in triples):
        return Piece(*statement, tuple(triples), _NO_CLUSTERS)
    names, clusters = blanks.name_blanks(triples, file, blanks.labels_like_random_ones(statement.text))
    return Piece(*statement, tuple((names.get(s, s), p, names.get(o, o)) for s, p, o in triples), clusters)
