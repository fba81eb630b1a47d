"""Checks the terms of a lenient parser. A strict one would drop some in silence, and refuse good ones."""

import re
from collections.abc import Iterator
from functools import cache

from pyoxigraph import BlankNode, Literal, NamedNode, QuadParser, RdfFormat

from shapefit_core.rdf.parsing.parser import ParseError
from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.terms import Term, Triple, literal

#: As Turtle has it. Published RDF/XML also has the likes of `en_US`, which are kept as they are.
LANGUAGE = re.compile(r"[A-Za-z]+(?:-[A-Za-z0-9]+)*")
_XML_LANGUAGE = re.compile(r'[^"\x00-\x1f]+')
_UNFIT_FOR_A_LABEL = re.compile(r"[\x00- ]")


def checked_triples(quads: QuadParser, text: str, syntax: RdfFormat) -> Iterator[Triple]:
    """Raises `ParseError`, placed in `text` if the term stands there as it is."""

    language = _XML_LANGUAGE if syntax == RdfFormat.RDF_XML else LANGUAGE

    @cache
    def checked(term: object) -> Term:
        if isinstance(term, NamedNode):
            return checked_iri(term.value)
        if isinstance(term, BlankNode):
            return _UNFIT_FOR_A_LABEL.sub(lambda found: f"%{ord(found[0]):02X}", str(term))
        if not isinstance(term, Literal):
            return f"<<( {' '.join(map(checked, term))} )>>"  # type: ignore[call-overload]
        if term.language is None:
            checked(term.datatype)
            return str(term)
        if term.language and not language.fullmatch(term.language):
            raise ParseError(f'"{term.language}" is not a language tag.', quoted_span(term.language, text))
        # JSON-LD 1.1 leaves the direction of a string out of its triples.
        has_direction = term.language and term.direction and syntax != RdfFormat.JSON_LD
        return literal(term.value, language=str(term).rpartition("@")[2] if has_direction else term.language)

    def checked_iri(iri: str) -> Term:
        try:
            return str(NamedNode(iri))
        except ValueError as error:
            raise ParseError(f"<{iri}> is not a valid IRI: {error}.", quoted_span(iri, text)) from None

    for quad in quads:
        yield checked(quad.subject), checked(quad.predicate), checked(quad.object)


def quoted_span(string: str, text: str) -> Span | None:
    """Where `string` first stands in quotes."""
    start = text.find(f'"{string}"')
    return Span(start, start + len(string) + 2) if start >= 0 else None
