"""Declares prefixes in a document, in its own style."""

import re
from collections.abc import Mapping
from itertools import takewhile

from shapefit_core.rdf.findings import Replacement
from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_core.rdf.turtle.statements import Statements

_DECLARATION = re.compile(r"(?P<keyword>@?\w+[ \t]+)(?P<name>\S*:)(?P<gap>[ \t]*)<[^>]*>(?P<dot>[ \t]*\.|)")
_REST_OF_LINE = re.compile(r"[ \t]*(#.*)?")


def declare_prefixes(document: Statements, namespaces: Mapping[str, str]) -> Replacement:
    """An insertion after the directives that open the document, or else before its first statement."""
    leading = list(takewhile(lambda statement: statement.kind == "directive", document.statements()))
    newline = document.newline
    lines = newline.join(_declaration(name, namespace, leading) for name, namespace in namespaces.items())
    if not lines:
        return Replacement(document.location(Span(0, 0)), "")
    if not leading:
        at = int(document.slice(0, 1) == "\ufeff")
        return Replacement(document.location(Span(at, at)), lines + newline * (2 if document.line(0) else 1))
    at = leading[-1].end
    line, column = document.position(at)
    if rest := _REST_OF_LINE.fullmatch(document.line(line), column):
        at += len(rest[0])
    return Replacement(document.location(Span(at, at)), newline + lines)


def _declaration(name: str, namespace: str, leading: list[Statement]) -> str:
    sound = [statement for statement in leading if not statement.is_broken]
    found = (_DECLARATION.fullmatch(each.text, each.span.start - each.start) for each in sound)
    models = [model for model in found if model]
    if not models:
        return f"@prefix {name}: <{namespace}> ."
    last = models[-1]
    widths = {len(model["name"] + model["gap"]) for model in models}
    is_aligned = len(widths) == 1 and any(len(model["gap"]) > 1 for model in models)
    label = f"{name}: ".ljust(min(widths)) if is_aligned else f"{name}:{last['gap'][:1]}"
    return f"{last['keyword']}{label}<{namespace}>{last['dot']}"
