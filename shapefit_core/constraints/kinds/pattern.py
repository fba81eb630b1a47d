"""`sh:pattern`: each value is built like the others. Numbers, dates and prose get none."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, product
from typing import NamedTuple

from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.kinds.length import is_text
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import is_iri, literal, literal_parts
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.evaluation.conditions import text
from shapefit_core.shacl.reading.drafts import Part

_FEWEST_VALUES = 3
_MOST_FIELDS = 8
_MOST_WIDENING = 4
_REPEAT = re.compile(r"\\.|\[(?:\\.|[^\]\\])*\]|\{(?P<least>\d{1,4})(?:,(?P<most>\d{0,4}))?\}")
#: A value is split into fields at whatever is no ASCII letter or digit, and a field into runs.
_SEPARATOR = re.compile(r"([^A-Za-z0-9])")
_RUN = re.compile(r"([0-9]+)|([A-Z]+)|([a-z]+)")
_CLASSES = ("0-9", "A-Z", "a-z")
_PROSE = re.compile(r"[^\W\d_]{2}.*\s|\s.*[^\W\d_]{2}|^[^\W\d_][^\W\dA-Z_]+$", re.DOTALL)
#: These mean the same, once escaped, to XPath and to other engines.
_SPECIAL = re.compile(r"[\\|.?*+(){}$^\[\]]")


@dataclass(frozen=True)
class Pattern(Test):
    expression: str
    #: Whether it spells out the whole of a value, and which other patterns then follow from it.
    is_whole: bool = field(default=True, compare=False)
    looser: tuple[str, ...] = field(default=(), compare=False)

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterator[Test]:
        if kept.mostly(is_text):
            texts = [literal_parts(term).lexical for term in kept.sample if is_text(term)]
            whole, partial = ([], []) if _is_prose(texts) else _of_codes(texts, kept.leeway)
        else:
            texts = [term[1:-1] for term in kept.sample if is_iri(term) and kept.place]
            whole, partial = [], list(_shared_beginning(texts))
        for index, expression in enumerate(whole + partial if len(texts) >= _FEWEST_VALUES else ()):
            yield cls(expression, index < len(whole), tuple(whole[index + 1 :]))

    @property
    def part(self) -> Part:
        return Part(SH.pattern, literal(self.expression), (literal(""),))

    @property
    def rarity(self) -> float:
        return 4 if self.is_whole else 5

    def words(self, name: Name, path: str) -> str:
        return f"matches {name(literal(self.expression))}"

    def surprises(self, kept: Survey) -> float:
        """Nodes that were named in one place share the beginning of their IRIs, and that is no rule."""
        return 1 if kept.is_of_literals else 8

    def support(self, survey: Survey) -> int:
        return len(survey.uses)

    def describes(self, kept: Survey) -> bool:
        return self.is_whole

    def implies(self, other: Test, scope: Scope) -> bool:
        return isinstance(other, Pattern) and other.expression in self.looser

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        """One run gets a wider range of lengths, or else the pattern gains the form of each value."""
        if broken.parameter != SH.pattern or "q" in broken.constraint.arguments[0]:
            return
        old, texts = literal_parts(broken.constraint.value).lexical, [text(v) or "" for v in broken.values]
        forms = [_built_alike([each], 0)[:1] for each in texts if not _is_prose([each])]
        alternatives = ["|".join(dict.fromkeys([old, *chain(*forms)]))] * (len(forms) == len(texts))
        for expression in [*_with_wider_runs(old), *alternatives]:
            part = Part(SH.pattern, literal(expression), broken.constraint.arguments)
            yield broken.allowing(part, f"text like {broken.name(broken.values[0])}")


def _of_codes(texts: Sequence[str], leeway: float) -> tuple[list[str], list[str]]:
    """The patterns of whole values, and the others. That a few addresses are built alike is chance."""
    built_alike, partial = _built_alike(texts, leeway), list(_shared_beginning(texts))
    if address := list(_one_separator(texts, "@", leeway)):
        return address, built_alike + partial
    return built_alike, [*_one_separator(texts, ":/", leeway), *partial]


def _is_prose(texts: Sequence[str]) -> bool:
    """Words are, unless they are all of one length and case, as the codes of languages are."""
    is_coded = len(set(map(len, texts))) == 1 and all(each.isalpha() and each.islower() for each in texts)
    return not is_coded and 2 * sum(bool(_PROSE.search(each)) for each in texts) >= len(texts)


def _built_alike(texts: Sequence[str], leeway: float) -> list[str]:
    """For texts with the same separators: their fields with lengths, and then of any length."""
    rows = [_SEPARATOR.split(each) for each in texts]
    separators, _ = Counter(tuple(row[1::2]) for row in rows).most_common(1)[0]
    rows = [row for row in rows if tuple(row[1::2]) == separators]
    is_plain = len(separators) < _MOST_FIELDS and all(map(str.isprintable, separators))
    if len(rows) < (1 - leeway) * len(texts) or not is_plain:
        return []
    fields = [_runs(column, leeway) for column in list(zip(*rows, strict=True))[::2]]

    def spelled(with_lengths: bool) -> str:
        parts = ("".join(run.spelled(with_lengths) for run in runs) for runs in fields)
        return "^" + "".join(map(str.__add__, parts, [*map(_escaped, separators), ""])) + "$"

    return list(dict.fromkeys([spelled(with_lengths=True), spelled(with_lengths=False)]))


class _Run(NamedTuple):
    characters: str
    #: None where it varies.
    length: int | None
    may_be_empty: bool = False

    def spelled(self, with_length: bool) -> str:
        if with_length and self.length:
            return f"[{self.characters}]" + f"{{{self.length}}}" * (self.length > 1)
        return f"[{self.characters}]{'*' if self.may_be_empty else '+'}"


def _runs(fields: Sequence[str], leeway: float) -> list[_Run]:
    """The runs that one field has in every text, or else a single run of all its characters."""

    def usual(lengths: Iterable[int]) -> int | None:
        length, times = Counter(lengths).most_common(1)[0]
        return length if times >= (1 - leeway) * len(fields) else None

    split = [[(_CLASSES[(m.lastindex or 0) - 1], len(m[0])) for m in _RUN.finditer(each)] for each in fields]
    classes, times = Counter(tuple(name for name, _ in runs) for runs in split).most_common(1)[0]
    if times >= (1 - leeway) * len(fields) and len(classes) <= 4:
        alike = [runs for runs in split if tuple(name for name, _ in runs) == classes]
        return [_Run(name, usual(runs[i][1] for runs in alike)) for i, name in enumerate(classes)]
    characters = "".join(sorted({name for runs in split for name, _ in runs}))
    if "0-9" in characters and not re.search("[G-Zg-z]", "".join(fields)):
        characters = characters.replace("Z", "F").replace("z", "f")
    return [_Run(characters, usual(map(len, fields)), may_be_empty=not all(fields))]


def _one_separator(texts: Sequence[str], marks: str, leeway: float) -> Iterator[str]:
    """As addresses have their `@`, whatever else is in them."""
    for expression in (f"^[^{mark} ]+{mark}[^{mark} ]+$" for mark in marks):
        if sum(bool(re.fullmatch(expression, each)) for each in texts) >= (1 - leeway) * len(texts):
            yield expression


def _shared_beginning(texts: Sequence[str]) -> Iterator[str]:
    """Up to its last separator, and up to its first."""
    shared = os.path.commonprefix(list(texts))  # noqa: RUF071
    ends = [separator.end() for separator in re.finditer(r"[^A-Za-z0-9]+", shared)]
    for end in dict.fromkeys(ends[-1:] + ends[:1]):
        if end > 1 and shared[:end].isprintable():
            yield f"^{_escaped(shared[:end])}"


def _escaped(characters: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", characters)


def _with_wider_runs(expression: str) -> Iterator[str]:
    """With one counted repetition widened, the least first."""
    repeats = [each for each in _REPEAT.finditer(expression) if each["least"]][:_MOST_FIELDS]
    for change, repeat in product(range(1, _MOST_WIDENING + 1), repeats):
        least, most = int(repeat["least"]), repeat["least"] if repeat["most"] is None else repeat["most"]
        ranges = [f"{least - change},{most}"] * (least > change) + [
            f"{least},{int(most) + change}" for _ in most[:1]
        ]
        yield from (
            f"{expression[: repeat.start()]}{{{each}}}{expression[repeat.end() :]}" for each in ranges
        )
