"""Checks RDF/XML before pyoxigraph reads it, which would accept a cut-off file and expand any entity."""

import re
from xml.parsers import expat

from shapefit_core.rdf import limits
from shapefit_core.rdf.parsing.parser import ParseError, offset_at
from shapefit_core.rdf.parsing.tokens import Span

_ENTITY = r"""<!ENTITY\s*+%?\s*+(?P<name>[^\s"']++)\s*+(?P<value>"[^"]*+"|'[^']*+')"""
_REFERENCE = r"&([^\s&;]++);"
_ENCODING = r"""(?<=\s)encoding\s*=\s*["'][^"']*["'](?=[^<>]*\?>)"""


def checked_xml(text: str) -> str:
    """`text` as pyoxigraph needs it. Raises `ParseError`."""
    _check_entity_sizes(text)
    _check_well_formed(text)
    # XML reads every line end as LF. The text is decoded by now, whatever its declaration says.
    declaration, end, rest = text.replace("\r\n", "\n").replace("\r", "\n").partition(">")
    return re.sub(_ENCODING, "", declaration + end) + rest


def _check_entity_sizes(text: str) -> None:
    sizes: dict[str, int] = {}

    def expanded(part: str) -> int:
        size = len(part) + sum(sizes.get(reference[1], 0) for reference in re.finditer(_REFERENCE, part))
        if size > limits.MOST_TEXT_BYTES:
            raise ParseError(f"{limits.TOO_MUCH_TEXT.partition(' Split')[0]} Its XML entities make it so.")
        return size

    for entity in re.finditer(_ENTITY, text):
        sizes[entity["name"]] = expanded(entity["value"])
    if sizes:
        expanded(text)


def _check_well_formed(text: str) -> None:
    parser, depth = expat.ParserCreate(), 0

    def refusal(message: str) -> ParseError:
        offset = offset_at(text, parser.CurrentLineNumber, parser.CurrentColumnNumber + 1)
        return ParseError(message, Span(offset, offset))

    def enter(_name: str, _attributes: object) -> None:
        nonlocal depth
        depth += 1
        if depth > limits.MOST_NESTING:
            raise refusal(limits.TOO_DEEP.replace("Brackets", "Elements"))

    def leave(_name: str) -> None:
        nonlocal depth
        depth -= 1

    def declare(name: str, _is_parameter: bool, value: str | None, *_identifiers: object) -> None:
        if value is None:
            raise refusal(f"The external XML entity {name} is refused. Put its text in this file.")

    parser.StartElementHandler, parser.EndElementHandler, parser.EntityDeclHandler = enter, leave, declare
    try:
        parser.Parse(text.encode(errors="replace").decode(), True)
    except expat.ExpatError as error:
        cause = "the file ends too early" if depth and error.code == 3 else expat.ErrorString(error.code)
        raise refusal(f"Not valid XML: {cause}.") from None
