"""Among the fittings of one size, finds one that a person would rather read."""

import math
from collections.abc import Callable, Iterator

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.evaluate import extensions, missed
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.search.deepening import Search
from shapefit_core.fitting.shape import Atom, Shape, Step
from shapefit_core.fitting.simplify import variants, without_needless_parts
from shapefit_core.fitting.structure import Structure

#: Whether an atom or a step is of a kind that is better left out.
Blemish = Callable[[Atom | Step], bool]


def ever_plainer(
    structure: Structure, fitting: Shape, examples: Examples, budget: Budget, counts: bool
) -> Iterator[Shape]:
    """`fitting` is smallest, and has only plain forward steps if any of its size does.

    In the last shape, no kind of blemish can be lost without gaining another, and no class can be narrower.
    """
    blemishes: list[Blemish] = [_is_value, structure.hierarchy.universal.__contains__, _is_star, _is_backward]
    banned = _lacking(fitting, blemishes)
    for blemish in blemishes:
        was_searched = blemish in (_is_star, _is_backward) and (_is_star in banned or _is_backward in banned)
        if blemish not in banned and not was_searched:
            search = Search(_without(structure, [*banned, blemish]), examples, budget, counts)
            search.advance(math.inf, up_to=fitting.size)
            if search.fitting is not None:
                yield (fitting := without_needless_parts(structure, search.fitting, examples, budget, True))
                banned = _lacking(fitting, blemishes)
    while narrower := _with_a_narrower_class(structure, fitting, examples, budget):
        yield (fitting := without_needless_parts(structure, narrower, examples, budget, True))


def _is_value(part: Atom | Step) -> bool:
    return isinstance(part, Atom) and part.kind == "value"


def _is_star(part: Atom | Step) -> bool:
    return isinstance(part, Step) and part.star


def _is_backward(part: Atom | Step) -> bool:
    return isinstance(part, Step) and part.inverse


def _lacking(shape: Shape, blemishes: list[Blemish]) -> list[Blemish]:
    parts = shape.parts()
    used: set[Atom | Step] = {atom for part in parts for atom in part.atoms}
    used.update(branch.step for part in parts for branch in part.branches)
    return [blemish for blemish in blemishes if not any(map(blemish, used))]


def _without(structure: Structure, blemishes: list[Blemish]) -> Structure:
    def is_kept(part: Atom | Step) -> bool:
        return not any(blemish(part) for blemish in blemishes)

    return structure.narrowed(_is_star not in blemishes, _is_backward not in blemishes, is_kept)


def _with_a_narrower_class(
    structure: Structure, fitting: Shape, examples: Examples, budget: Budget
) -> Shape | None:
    """A subclass lets no negative in, and can only be one that the first positive leads to."""
    superclasses, universal = structure.hierarchy
    if superclasses is None or not any(a.kind == "class" for part in fitting.parts() for a in part.atoms):
        return None
    holding = extensions(structure, fitting, examples.positives[:1], budget)

    def narrowings(part: Shape) -> Iterator[Shape]:
        labels = set(map(structure.atoms_at(holding[part]).__getitem__, holding[part]))
        classes = (atom for atom in frozenset().union(*labels) - universal if atom.kind == "class")
        for below in sorted(classes, key=lambda atom: (-len(superclasses(atom)), atom)):
            for atom in part.atoms:
                if atom in superclasses(below) and below not in superclasses(atom):
                    yield Shape({*part.atoms, below} - {atom}, part.branches)

    positives = Examples(examples.positives)
    fits = (s for s in variants(fitting, narrowings) if not missed(structure, s, positives, budget).positives)
    return next(fits, None)
