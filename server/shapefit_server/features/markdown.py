"""Names and triples in Markdown. Whatever a file holds stays text, and never becomes markup."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from shapefit_core.common.words import listed
from shapefit_core.rdf.findings import Location
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import RDF
from shapefit_server.features.words import shape_name
from shapefit_server.workspace.study import Study

Address = Callable[[Location], str]

_MARKUP = re.compile(r"[\\`*_\[\]<>&~$|#!]|:(?=//)")


@dataclass(frozen=True)
class Markdown:
    """Links lead to where the files of `study` state something."""

    study: Study
    address: Address

    def node(self, term: Term) -> str:
        return self._link(self.study.project.prefixes.shorten(term), self.study.dataset.locate_node(term))

    def nodes(self, terms: Sequence[Term]) -> str:
        return listed([code(self.study.project.prefixes.shorten(term)) for term in terms], most=20)

    def shapes(self, shapes: Sequence[Term]) -> str:
        return listed([code(shape_name(shape, self.study.project.prefixes)) for shape in shapes], most=20)

    def triple(self, triple: Triple) -> str:
        subject, predicate, object_ = map(self.study.project.prefixes.shorten, triple)
        text = f"{subject} {'a' if triple[1] == RDF.type else predicate} {object_}"
        return self._link(text, self.study.dataset.locate(triple))

    def _link(self, text: str, location: Location | None) -> str:
        return f"[{code(text)}](<{self.address(location)}>)" if location else code(text)


def escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text)


def code(text: str) -> str:
    ticks, space = _fence(text, 1), " " * ("`" in text)
    return f"{ticks}{space}{text}{space}{ticks}"


def code_block(text: str, language: str = "") -> str:
    return f"{_fence(text, 3)}{language}\n{text}\n{_fence(text, 3)}"


def _fence(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])
