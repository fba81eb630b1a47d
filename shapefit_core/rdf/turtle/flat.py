"""Where the terms of a statement without brackets stand. Most have none, and need not wait for lark."""

import re

from shapefit_core.rdf.parsing import tokens as t
from shapefit_core.rdf.parsing.tokens import Span

_LITERAL = (
    rf"(?:{t.LONG_STRING}|{t.SHORT_STRING})(?:{t.TRIVIA}(?:{t.AT_WORD}|\^\^{t.TRIVIA}(?:{t.NAME}|{t.IRI})))?"
)
_PART = (
    rf"{t.TRIVIA}(?:(?P<term>{t.NAME}|{t.IRI}|{t.BLANK}|{_LITERAL}|{t.NUMBER}|{t.WORD})"
    r"|(?P<mark>[.;,]|\Z)|.)"
)
#: How many terms of the last triple each mark carries over to the next.
_CARRIED = {",": 2, ";": 1, ".": 0, "": 0}


def flat_spans(text: str) -> list[tuple[Span, Span, Span]] | None:
    """For each triple of a valid statement, in order. None if it has more than terms, commas and the like."""
    spans: list[tuple[Span, Span, Span]] = []
    terms: list[Span] = []
    for part in re.finditer(_PART, text):
        if part.lastgroup is None:
            return None
        if part.lastgroup == "term":
            terms.append(Span(*part.span("term")))
            continue
        if len(terms) == 3:
            spans.append((terms[0], terms[1], terms[2]))
        del terms[_CARRIED[part["mark"]] :]
    return spans
