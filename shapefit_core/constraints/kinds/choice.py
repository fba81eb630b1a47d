"""`sh:or` of up to three classes or datatypes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from shapefit_core.common.words import listed
from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.kinds.datatype import Datatype, datatypes_of
from shapefit_core.constraints.kinds.instance import VAGUE_CLASSES, Instance
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.drafts import Draft, Part

_MOST_OPTIONS = 3


@dataclass(frozen=True)
class Choice(Test):
    about = "node"

    options: tuple[Instance | Datatype, ...]

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterable[Test]:
        """The narrowest classes of the values, and the widest that they do not all share."""
        shared = VAGUE_CLASSES.union(kept.common(kept.classes_of))
        options: dict[Term, list[Instance | Datatype]] = {
            value: [
                *(Instance(class_) for class_ in kept.classes_of(value) if class_ not in shared),
                *map(Datatype, filter(kept.scope.may_name, datatypes_of(value))),
            ]
            for value in kept.sample
        }
        narrowest = {value: its_options[:1] for value, its_options in options.items()}
        covers = dict.fromkeys(_cover(kept, each) for each in (narrowest, options))
        return [cls(cover) for cover in covers if len(cover) > 1]

    @property
    def part(self) -> Part:
        return Part(SH["or"], arguments=tuple(Draft((option.part,)) for option in self.options))

    @property
    def rarity(self) -> float:
        return 4

    def words(self, name: Name, path: str) -> str:
        return "is " + listed([option.words(name, path).removeprefix("is ") for option in self.options], "or")

    def surprises(self, kept: Survey) -> float:
        """Where there are two sorts there may be a third, above all if one was seen just once."""
        sorts = kept.tally(lambda value: [*kept.classes_of(value), *datatypes_of(value)])
        names = (o.class_ if isinstance(o, Instance) else o.datatype for o in self.options)
        return 0.25 * (len(self.options) + sum(sorts[name] == 1 for name in names))

    def describes(self, kept: Survey) -> bool:
        return True

    def implies(self, other: Test, scope: Scope) -> bool:
        wider = other.options if isinstance(other, Choice) else (other,)
        return all(any(o == w or o.implies(w, scope) for w in wider) for o in self.options)

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        """A class or a datatype becomes a choice, and a choice gains an option."""
        constraint = broken.constraint
        if broken.parameter in (SH["class"], SH.datatype) and constraint.arguments:
            yield from _longer_list(broken)
            return
        if broken.parameter in (SH["class"], SH.datatype):
            old: tuple[Term | Draft, ...] = (Draft((Part(broken.parameter, constraint.value),)),)
        elif broken.parameter == SH.xone and max(broken.counts) > 1:
            where = f" on {broken.path}" * bool(broken.path)
            words = f"Allow more than one of the shapes under sh:xone{where}"
            yield Relaxation(Part(SH["or"], arguments=constraint.arguments), words)
            return
        elif broken.parameter in (SH["or"], SH.xone):
            old = constraint.arguments
        else:
            return
        sorts = [_sort_of(broken, value) for value in broken.values]
        new = list(dict.fromkeys(filter(None, sorts)))
        if all(sorts) and len(new) <= _MOST_OPTIONS:
            parameter = SH.xone if broken.parameter == SH.xone else SH["or"]
            part = Part(parameter, arguments=(*old, *(Draft((option.part,)) for option in new)))
            yield broken.allowing(part, *(each.words(broken.name, "").removeprefix("is ") for each in new))


def _longer_list(broken: Broken) -> Iterator[Relaxation]:
    """For a list of classes or of datatypes, as SHACL 1.2 has them."""
    sorts = dict.fromkeys(_sort_of(broken, value) for value in broken.values)
    new = [each for each in sorts if each and each.part.parameter == broken.parameter]
    if len(new) == len(sorts) <= _MOST_OPTIONS:
        members = (*broken.constraint.arguments, *(each.part.value for each in new))
        words = (each.words(broken.name, "").removeprefix("is ") for each in new)
        yield broken.allowing(Part(broken.parameter, arguments=members), *words)


def _cover(kept: Survey, options: dict[Term, list[Instance | Datatype]]) -> tuple[Instance | Datatype, ...]:
    """Chosen greedily. Empty where a few do not cover the values."""
    cover: list[Instance | Datatype] = []
    spare = kept.leeway * sum(kept.sample.values())
    while options and len(cover) < _MOST_OPTIONS:
        uses = kept.tally(lambda value, left=options: left.get(value, ()))  # type: ignore[misc]
        if not uses:
            break
        cover.append(uses.most_common(1)[0][0])
        options = {value: its for value, its in options.items() if cover[-1] not in its}
    return tuple(sorted(cover, key=repr)) if sum(map(kept.sample.__getitem__, options)) <= spare else ()


def _sort_of(broken: Broken, value: Term) -> Instance | Datatype | None:
    classes = (Instance(class_) for class_ in broken.classes_of(value) if class_ not in VAGUE_CLASSES)
    return next(classes, None) or next(map(Datatype, datatypes_of(value)), None)
