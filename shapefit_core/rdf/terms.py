"""RDF terms, and the table that numbers them.

A term is its canonical N-Triples text: `<iri>`, `_:label`, `"text"`, `"text"@en`, `"1"^^<iri>` or
`<<( s p o )>>`. Terms therefore compare as written, sort the same way in every run, and cost one string.
"""

import re
import threading
from collections.abc import Sequence
from itertools import count, filterfalse
from typing import NamedTuple

Term = str
Triple = tuple[Term, Term, Term]

_XSD_STRING = "<http://www.w3.org/2001/XMLSchema#string>"
_LANG_STRING = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>"
_DIR_LANG_STRING = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#dirLangString>"

_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)")
_ESCAPED = {"b": "\b", "t": "\t", "n": "\n", "f": "\f", "r": "\r", '"': '"', "\\": "\\"}
_ESCAPES = {
    **{code: f"\\u{code:04X}" for code in (*range(0x20), 0x7F, 0xFFFE, 0xFFFF)},
    **{ord(character): f"\\{letter}" for letter, character in _ESCAPED.items()},
}

#: One lock for all tables, so that a table can be pickled.
_GROWING = threading.Lock()


class Literal(NamedTuple):
    lexical: str
    datatype: Term
    language: str = ""


def iri(text: str) -> Term:
    return f"<{text}>"


def literal(lexical: str, datatype: Term = _XSD_STRING, language: str = "") -> Term:
    quoted = f'"{lexical.translate(_ESCAPES)}"'
    if language:
        return f"{quoted}@{language.lower()}"
    return quoted if datatype == _XSD_STRING else f"{quoted}^^{datatype}"


def is_iri(term: Term) -> bool:
    return term[0] == "<" and term[1] != "<"


def is_blank(term: Term) -> bool:
    return term[0] == "_"


def is_literal(term: Term) -> bool:
    return term[0] == '"'


def iri_text(term: Term) -> str:
    """An IRI without its angle brackets. Any other term is returned as it is."""
    return term[1:-1] if is_iri(term) else term


def split_iri(term: Term) -> tuple[str, str]:
    """The namespace and the local name of an IRI."""
    cut = max(*map(term.rfind, "#/:"), 0) + 1
    return term[1:cut], term[cut:-1]


def literal_parts(term: Term) -> Literal:
    quoted, _, suffix = term.rpartition('"')
    lexical = quoted[1:]
    if "\\" in lexical:
        lexical = _ESCAPE.sub(lambda match: _ESCAPED.get(match[1]) or chr(int(match[1][1:], 16)), lexical)
    if suffix.startswith("@"):
        language, _, direction = suffix[1:].partition("--")
        return Literal(lexical, _DIR_LANG_STRING if direction else _LANG_STRING, language)
    return Literal(lexical, suffix[2:] or _XSD_STRING)


class TermTable:
    """Numbers terms from 0. It only grows, so the snapshots of a graph can share one, in any thread."""

    def __init__(self) -> None:
        self.terms: list[Term] = []
        self.numbers: dict[Term, int] = {}

    def number(self, term: Term) -> int:
        number = self.numbers.get(term)
        return self.number_all([term])[0] if number is None else number

    def number_all(self, distinct_terms: list[Term]) -> Sequence[int]:
        with _GROWING:
            first = len(self.terms)
            new = list(filterfalse(self.numbers.__contains__, distinct_terms)) if first else distinct_terms
            self.terms += new
            self.numbers.update(zip(new, count(first)))
        if len(new) == len(distinct_terms):
            return range(first, first + len(new))
        return list(map(self.numbers.__getitem__, distinct_terms))
