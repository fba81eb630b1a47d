"""Shapes that no graph states yet. The same draft is evaluated, and then written as Turtle."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from shapefit_core.rdf.terms import Term, literal
from shapefit_core.rdf.vocabulary import XSD
from shapefit_core.shacl.reading.paths import Path

TRUE = literal("true", XSD.boolean)


class Part(NamedTuple):
    """A `definitions.Constraint` without its shape. A list has no `value`, only `arguments`."""

    parameter: Term
    value: Term | Draft = ""
    arguments: tuple[Term | Draft, ...] = ()


@dataclass(frozen=True)
class Draft:
    """An anonymous shape. Drafts nest only a few deep, so code may recurse on them."""

    parts: tuple[Part, ...]
    path: Path | None = None

    def values_of(self, parameter: Term) -> Iterator[Term]:
        """The terms that it gives to `parameter`, at any depth."""
        for part in self.parts:
            for value in (part.value, *part.arguments):
                if isinstance(value, Draft):
                    yield from value.values_of(parameter)
                elif part.parameter == parameter:
                    yield value


def integer(number: int) -> Term:
    return literal(str(number), XSD.integer)
