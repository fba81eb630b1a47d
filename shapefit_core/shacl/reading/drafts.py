"""Shapes that no graph states yet. The same draft is evaluated, and then written as Turtle."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from shapefit_core.rdf.terms import Term, literal
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH, XSD
from shapefit_core.shacl.reading.paths import SEQUENCE, Path, PathPart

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


def in_own_terms(part: Part, aliases: Mapping[Term, Term]) -> Part:
    """With a path for each `sh:class`, if the data has `aliases` for `rdf:type` and `rdfs:subClassOf`."""

    def inner(value: Term | Draft) -> Term | Draft:
        if isinstance(value, Draft):
            return Draft(tuple(in_own_terms(each, aliases) for each in value.parts), value.path)
        return value

    if not aliases:
        return part
    if part.parameter != SH["class"]:
        return Part(part.parameter, inner(part.value), tuple(map(inner, part.arguments)))
    type_, subclass = (PathPart(aliases.get(each, each)) for each in (RDF.type, RDFS.subClassOf))
    path = PathPart(SEQUENCE, 2), type_, PathPart(SH.zeroOrMorePath, 1), subclass
    return Part(SH.property, Draft((Part(SH.hasValue, part.value),), path))
