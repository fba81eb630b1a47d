"""`sh:languageIn` and `sh:uniqueLang`: which languages there are, and that none is there twice."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from shapefit_core.common.words import listed
from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.kinds.datatype import Datatype
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import Term, literal
from shapefit_core.rdf.vocabulary import RDF, SH
from shapefit_core.shacl.evaluation.conditions import language
from shapefit_core.shacl.reading.drafts import TRUE, Part

_MOST_LANGUAGES = 12


@dataclass(frozen=True)
class LanguageIn(Test):
    languages: tuple[str, ...]

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterable[Test]:
        languages = kept.tally(_main_language)
        is_worthwhile = len(languages) <= _MOST_LANGUAGES and kept.mostly(language)
        return [cls(tuple(sorted(languages)))] if is_worthwhile else []

    @property
    def part(self) -> Part:
        return Part(SH.languageIn, arguments=tuple(map(literal, self.languages)))

    @property
    def rarity(self) -> float:
        return 5

    def words(self, name: Name, path: str) -> str:
        return f"is in the language {listed(self.languages, 'or')}"

    def surprises(self, kept: Survey) -> float:
        return 0.5 + sum(uses == 1 for uses in kept.tally(_main_language).values())

    def describes(self, kept: Survey) -> bool:
        return True

    def implies(self, other: Test, scope: Scope) -> bool:
        if isinstance(other, LanguageIn):
            return set(self.languages) <= set(other.languages)
        tagged = Datatype(RDF.langString)
        return other == tagged or tagged.implies(other, scope)

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        if broken.parameter == SH.languageIn and all(map(language, broken.values)):
            new = sorted({tag for value in broken.values for tag in _main_language(value)})
            part = Part(SH.languageIn, arguments=(*broken.constraint.arguments, *map(literal, new)))
            yield broken.allowing(part, *(f"text in {tag}" for tag in new))


@dataclass(frozen=True)
class UniqueLanguage(Test):
    about = "property"

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterable[Test]:
        return [cls()] if any(map(language, kept.sample)) else []

    @property
    def part(self) -> Part:
        return Part(SH.uniqueLang, TRUE)

    @property
    def rarity(self) -> float:
        return 3.5

    def words(self, name: Name, path: str) -> str:
        return f"has at most one {path} in each language"

    def surprises(self, kept: Survey) -> float:
        return 0.2

    def support(self, survey: Survey) -> int:
        return survey.filled

    def describes(self, kept: Survey) -> bool:
        return True


def _main_language(term: Term) -> list[str]:
    """`en` admits `en-GB` too."""
    return [tag.partition("-")[0]] if (tag := language(term)) else []
