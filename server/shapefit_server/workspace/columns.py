"""Columns as editors count them, in UTF-8, UTF-16 or UTF-32 code units, and as shapefit does."""

from shapefit_core.rdf.findings import Position
from shapefit_core.rdf.turtle.document import Document

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


def code_units(text: str, encoding: str) -> int:
    codec, unit_bytes = _CODECS[encoding]
    return len(text) if text.isascii() else len(text.encode(codec)) // unit_bytes


def to_code_units(document: Document, position: Position, encoding: str) -> Position:
    before = document.slice(document.offset(Position(position.line, 0)), document.offset(position))
    return Position(position.line, code_units(before, encoding))


def from_code_units(document: Document, position: Position, encoding: str) -> Position:
    """A place past the end of a line or of the text means that end; one inside a character, its start."""
    codec, unit_bytes = _CODECS[encoding]
    start = document.offset(Position(position.line, 0))
    enough = document.slice(start, document.offset(position)).encode(codec)
    return document.position(start + len(enough[: position.column * unit_bytes].decode(codec, "ignore")))
