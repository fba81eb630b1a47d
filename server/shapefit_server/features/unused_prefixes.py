"""The prefixes that are declared and not used before the file ends or they are declared again."""

import re
from collections.abc import Iterator
from itertools import groupby
from weakref import WeakKeyDictionary

from shapefit_core.rdf.findings import Finding, Location, Position, QuickFix, Replacement
from shapefit_core.rdf.parsing import tokens as t
from shapefit_core.rdf.turtle.blocks import Block
from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.pieces import Piece, declared_prefix
from shapefit_core.rdf.turtle.statement import Statement

_PREFIX_OR_STRING = (
    rf"(?=({t.PREFIX})){t.NAME}|{t.IRI}|({t.LONG_STRING}|{t.SHORT_STRING})"
    rf"|{t.COMMENT}|{t.BLANK}|{t.NUMBER}|{t.AT_WORD}|{t.WORD}"
)
_SIGN_OF_SPARQL = re.compile(r"[?$]\w")

#: In order: a prefix with the piece that declares it, or the prefixes that a run of pieces uses.
_Events = list[tuple[str, int] | set[str]]
_of_blocks: WeakKeyDictionary[Block, _Events] = WeakKeyDictionary()


def unused_prefixes(document: Document, most: int) -> list[Finding]:
    waiting: dict[str, int] = {}
    unused: list[tuple[int, str]] = []
    for block, start in zip(document.blocks, document.block_starts, strict=False):
        for event in _events(block):
            if isinstance(event, set):
                for name in event & waiting.keys():
                    del waiting[name]
                continue
            name, index = event
            if name in waiting:
                unused.append((waiting[name], name))
            waiting[name] = start + block.starts[index]
    unused += [(offset, name) for name, offset in waiting.items()]
    found = [(name, document.statement_at(offset)) for offset, name in sorted(unused)[:most]]
    removals = tuple(Replacement(_with_its_line(document, statement), "") for _, statement in found)
    every = (QuickFix("Remove all unused prefixes", removals),) if 1 < len(unused) <= most else ()
    return [
        Finding(
            "unused-prefix",
            f"The prefix {name} is not used.",
            document.location(statement.span),
            "hint",
            fixes=(QuickFix(f"Remove the unused prefix {name}", (removal,)), *every),
        )
        for (name, statement), removal in zip(found, removals, strict=True)
    ]


def _events(block: Block) -> _Events:
    if block not in _of_blocks:
        events: _Events = []
        for name, run in groupby(enumerate(block.pieces), lambda each: declared_prefix(each[1])):
            if name is None:
                events.append({prefix for _, piece in run for prefix in _used_in(piece)})
            else:
                events += [(name, index) for index, piece in run if not piece.error]
        _of_blocks[block] = events
    return _of_blocks[block]


def _used_in(piece: Piece) -> Iterator[str]:
    """Validators give a query the prefixes of its file, and a stray quote may hide any name."""
    for prefix, string in set(re.findall(_PREFIX_OR_STRING, piece.text.replace("\ufeff", " "))):
        yield prefix
        if piece.error or _SIGN_OF_SPARQL.search(string):
            yield from (name for name in re.findall(rf"{t.PREFIX}|{t.WORD}", string) if name.endswith(":"))


def _with_its_line(document: Document, statement: Statement) -> Location:
    """The whole line if nothing else stands on it. A comment after the declaration stays."""
    at = document.location(statement.span)
    before, after = (
        document.line(at.start.line)[: at.start.column],
        document.line(at.end.line)[at.end.column :],
    )
    if before.strip() or after.strip():
        return at._replace(end=Position(at.end.line, at.end.column + len(after) - len(after.lstrip())))
    end = document.position(document.offset(Position(at.end.line + 1, 0)))
    return at._replace(start=Position(at.start.line, 0), end=end)
