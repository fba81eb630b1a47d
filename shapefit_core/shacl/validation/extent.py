"""How much of a validation is asked for, and which of its results fail it."""

from dataclasses import dataclass

from shapefit_core.rdf.terms import Term


@dataclass(frozen=True)
class Extent:
    #: Only these of the focus nodes and examples are checked. None stands for all.
    focus: frozenset[Term] | None = None
    #: Results of these severities are reported, and fail nothing.
    allowed: frozenset[Term] = frozenset()
    #: Whether to stop at the first result that fails.
    aborts: bool = False

    def includes(self, node: Term) -> bool:
        return self.focus is None or node in self.focus


EVERYTHING = Extent()
