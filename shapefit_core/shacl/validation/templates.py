"""Words thousands of results at the cost of a few, where they differ only in their focus node."""

from collections.abc import Hashable

from shapefit_core.rdf.terms import Term
from shapefit_core.shacl.reading.definitions import MANY_SHAPES, ONE_SHAPE
from shapefit_core.shacl.validation.violations import Violation
from shapefit_core.shacl.validation.words import Name, brief, describe

#: Stands for the focus node. It is half of a character, which no file that was read can hold.
_GAP = "\ud800"
#: The words for these name the value, and say nothing else of it.
_ABOUT_SHAPES = ONE_SHAPE | MANY_SHAPES


class Templates:
    def __init__(self, name: Name) -> None:
        self._name = name
        #: The words around the gaps. The result is kept too, so that nothing else gets the ids in the key.
        self._known: dict[Hashable, tuple[list[str], Violation]] = {}

    def describe(self, violation: Violation) -> str:
        """The same as `words.describe`."""
        likeness = _likeness(violation, violation.focus)
        if likeness is None:
            return describe(violation, self._name)
        if (known := self._known.get(likeness)) is None:
            words = describe(_with_gaps(violation), lambda term: term if term == _GAP else self._name(term))
            known = self._known[likeness] = words.split(_GAP), violation
        return brief(self._name(violation.focus)).join(known[0])


def _likeness(violation: Violation, focus: Term) -> Hashable:
    """All but `focus` that its words depend on. None if they may name another node of the data."""
    constraint, value = violation.constraint, violation.value
    if violation.focus != focus or violation.triple or violation.others or constraint.sparql:
        return None
    if value is not None and (value != focus or constraint.parameter not in _ABOUT_SHAPES):
        return None
    own = id(constraint), id(violation.targeted), violation.status, violation.counted
    below = (violation.cause,) if violation.cause else violation.options
    if not below:
        return own
    reasons = tuple([_likeness(each, focus) for each in below])
    return None if None in reasons else (own, reasons)


def _with_gaps(violation: Violation) -> Violation:
    """A cause has no cause of its own, so this goes one level deep."""
    return violation._replace(
        focus=_GAP,
        value=violation.value and _GAP,
        cause=violation.cause and _with_gaps(violation.cause),
        options=tuple(map(_with_gaps, violation.options)),
    )
