"""Candidates as one shape, laid out as authors do it: a property shape for each path, with all its tests."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from shapefit_core.constraints.candidate import Candidate, in_writing_order
from shapefit_core.constraints.place import Leg
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.definitions import MANY_SHAPES, PAIRS, QUALIFIED_COUNTS
from shapefit_core.shacl.reading.drafts import Draft, Part

#: A shape may have several values for these, and only one for any other parameter.
_REPEATABLE = PAIRS | MANY_SHAPES | {SH["class"], SH.node, SH["not"], SH.hasValue}


def assembled(candidates: Iterable[Candidate]) -> Draft:
    return _node_shape(in_writing_order(candidates), 0)


def may_repeat(parameter: Term) -> bool:
    return parameter in _REPEATABLE


def _node_shape(candidates: Sequence[Candidate], depth: int) -> Draft:
    """Of the candidates whose places all start with the same `depth` legs."""
    own, *overflow = _without_repeats([each.test.part for each in candidates if len(each.place) == depth])
    parts = [*own, *(Part(SH.node, Draft(more)) for more in overflow)]
    deeper = (each for each in candidates if len(each.place) > depth)
    for leg, group in groupby(deeper, key=lambda each: each.place[depth]):
        parts += (Part(SH.property, shape) for shape in _property_shapes(leg, list(group), depth + 1))
    return Draft(tuple(parts))


def _property_shapes(leg: Leg, candidates: Sequence[Candidate], depth: int) -> list[Draft]:
    here = [each for each in candidates if len(each.place) == depth and each.test.about != "shape"]
    parts = [each.test.part for each in here]
    if nested := [each for each in candidates if each not in here]:
        parts.append(Part(SH.node, _node_shape(nested, depth)))
    return [Draft(some, leg.path) for some in _without_repeats(parts)]


def _without_repeats(parts: Sequence[Part]) -> list[tuple[Part, ...]]:
    """As few groups as may each be one shape. There is at least one."""
    groups: list[list[Part]] = [[]]
    for part in parts:
        group = next((group for group in groups if not any(_clash(part, old) for old in group)), None)
        if group is None:
            groups.append(group := [])
        group.append(part)
    return list(map(tuple, groups))


def _clash(one: Part, other: Part) -> bool:
    if one.parameter == other.parameter:
        return not may_repeat(one.parameter)
    return {one.parameter, other.parameter} == QUALIFIED_COUNTS and one.arguments != other.arguments
