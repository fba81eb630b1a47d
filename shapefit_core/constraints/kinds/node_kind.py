"""`sh:nodeKind`: each value is an IRI, a blank node or a literal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.drafts import Part
from shapefit_core.shacl.reading.syntax import NODE_KINDS
from shapefit_core.shacl.validation.words import NODE_KINDS_IN_WORDS

#: Valid data seldom swaps a literal for a node, but it does give a name to a blank one.
_SURPRISES = {SH.Literal: 0.2, SH.IRI: 0.25, SH.BlankNodeOrIRI: 0.2, SH.BlankNode: 4, SH.IRIOrLiteral: 4}


@dataclass(frozen=True)
class NodeKind(Test):
    kind: Term

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterable[Test]:
        common = kept.common(lambda term: [kind for kind in _SURPRISES if term[0] in NODE_KINDS[kind]])
        return [cls(kind) for kind in _SURPRISES if kind in common]

    @property
    def part(self) -> Part:
        return Part(SH.nodeKind, self.kind)

    @property
    def rarity(self) -> float:
        return 2.5

    def words(self, name: Name, path: str) -> str:
        return f"is {NODE_KINDS_IN_WORDS[self.kind]}"

    def surprises(self, kept: Survey) -> float:
        return _SURPRISES[self.kind]

    def describes(self, kept: Survey) -> bool:
        return bool(kept.place) and self.kind not in (SH.BlankNode, SH.IRIOrLiteral)

    @property
    def caution(self) -> float:
        """To tell literals from nodes is as safe as to name a datatype."""
        return self.rarity if self.kind == SH.IRI else 0

    def implies(self, other: Test, scope: Scope) -> bool:
        return isinstance(other, NodeKind) and self.is_within(other.kind)

    def is_within(self, kind: Term) -> bool:
        return set(NODE_KINDS[self.kind]) <= set(NODE_KINDS[kind])

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        """A class or a datatype that can be widened no other way leaves a kind of node."""
        implied = {
            SH.nodeKind: broken.constraint.value,
            SH["class"]: SH.BlankNodeOrIRI,
            SH.datatype: SH.Literal,
        }
        if broken.parameter not in implied or broken.has_beside(SH.nodeKind):
            return
        listed = broken.constraint.arguments if broken.parameter == SH.nodeKind else ()
        allowed = "".join(NODE_KINDS[kind] for kind in listed or [implied[broken.parameter]])
        wanted = {*allowed, *(value[0] for value in broken.values)}
        for kind in (kind for kind, starts in NODE_KINDS.items() if set(starts) == wanted):
            yield broken.allowing(cls(kind).part, f"anything that is {NODE_KINDS_IN_WORDS[kind]}")
