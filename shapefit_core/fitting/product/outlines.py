"""Outlines: what can be said of a node, or of several at once, within a given depth.

An outline is a tree in which no branch implies a sibling, stored once however often it occurs. Nodes
that look alike to that depth therefore have the same outline, and a hub of them has one branch.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.calls import Call, run
from shapefit_core.fitting.shape import Atom, Step

#: The step that goes nowhere. Any star that an outline does not list leads just where this does.
STAY = Step("", star=True)


@dataclass(eq=False, slots=True)
class Outline:
    atoms: frozenset[Atom]
    branches: Mapping[Step, frozenset[Outline]]
    #: One bit for each atom and step, and for each that occurs below a step. An outline implies
    #: another only if it has all its bits, which settles most comparisons at once.
    traits: int

    def ends(self, step: Step) -> frozenset[Outline]:
        return self.branches.get(step) or self.branches.get(STAY if step.star else step) or frozenset()


class Outlines:
    """Makes and compares outlines. Those that meet here must have been cut at the same depth."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._made: dict[object, Outline] = {}
        self._bits: dict[object, int] = {}
        self._implies: dict[tuple[Outline, Outline], bool] = {}
        self._shared: dict[tuple[Outline, Outline], Outline] = {}
        self._strongest: dict[frozenset[Outline], frozenset[Outline]] = {}
        self._traits_below: dict[tuple[Step, Outline], int] = {}

    def make(self, atoms: frozenset[Atom], branches: Mapping[Step, frozenset[Outline]]) -> Outline:
        """The outline with `branches`, whose ends have been through `strongest`."""
        self._budget.spend(3 + len(branches))
        if here := branches.get(STAY):
            branches = {s: ends for s, ends in branches.items() if ends != here or s is STAY or not s.star}
        key = atoms, frozenset(branches.items())
        outline = self._made.get(key)
        if outline is None:
            outline = self._made[key] = Outline(atoms, branches, self._traits(atoms, branches))
        return outline

    def strongest(self, outlines: frozenset[Outline]) -> frozenset[Outline]:
        """Those of `outlines` that no other implies."""
        if len(outlines) == 1:
            return outlines
        if outlines not in self._strongest:
            kept: list[Outline] = []
            for outline in sorted(outlines, key=lambda outline: -outline.traits.bit_count()):
                self._budget.spend(2 + len(kept) // 4)
                if not self._any_implies(kept, outline):
                    traits = outline.traits
                    kept = [k for k in kept if k.traits != traits or not self.implies(outline, k)]
                    kept.append(outline)
            self._strongest[outlines] = frozenset(kept)
        return self._strongest[outlines]

    def implies(self, specific: Outline, general: Outline) -> bool:
        known = self._implies.get((specific, general))
        return run(self._decide(specific, general)) if known is None else known

    def shared(self, first: Outline, second: Outline) -> Outline:
        """The most specific outline that both imply."""
        return run(self._share(first, second))

    def _any_implies(self, candidates: Iterable[Outline], general: Outline) -> bool:
        traits = general.traits
        return any(self.implies(c, general) for c in candidates if c.traits & traits == traits)

    def _decide(self, specific: Outline, general: Outline) -> Call[bool]:
        implied = general.atoms <= specific.atoms
        for step, targets in general.branches.items() if implied else ():
            answers = specific.ends(step)
            for target in targets - answers:
                self._budget.spend(2 + len(answers) // 8)
                traits = target.traits
                for answer in answers:
                    if answer.traits & traits == traits:
                        known = self._implies.get((answer, target))
                        if known or (known is None and (yield self._decide(answer, target))):
                            break
                else:
                    self._implies[specific, general] = False
                    return False
        self._budget.spend(3 + len(general.branches))
        self._implies[specific, general] = implied
        return implied

    def _share(self, first: Outline, second: Outline) -> Call[Outline]:
        branches = {}
        for step in {**first.branches, **second.branches}:
            left, right = first.ends(step), second.ends(step)
            self._budget.spend(2 + len(left) * len(right) // 4)
            if not left or not right:
                continue
            # An end that the other side implies is shared whole, and implies all else it could share.
            whole_left = {end for end in left if end in right or self._any_implies(right, end)}
            whole_right = {end for end in right if end in left or self._any_implies(left, end)}
            ends = whole_left | whole_right
            for one in left - whole_left:
                for other in right - whole_right:
                    self._budget.spend()
                    ends.add(self._shared.get((one, other)) or (yield self._share(one, other)))
            branches[step] = self.strongest(frozenset(ends))
        outline = self._shared[first, second] = self.make(first.atoms & second.atoms, branches)
        return outline

    def _traits(self, atoms: frozenset[Atom], branches: Mapping[Step, frozenset[Outline]]) -> int:
        traits = self._bits_of(None, atoms, branches)
        for step, ends in branches.items():
            self._budget.spend(1 + len(ends) // 2)
            # What lies below a star may lie below `STAY` in an outline that implies this one.
            above = STAY if step.star else step
            for end in ends:
                if (above, end) not in self._traits_below:
                    self._traits_below[above, end] = self._bits_of(above, end.atoms, end.branches)
                traits |= self._traits_below[above, end]
        return traits

    def _bits_of(self, above: Step | None, atoms: Iterable[Atom], steps: Iterable[Step]) -> int:
        bits = 0
        for trait in (*atoms, *(step for step in steps if not step.star)):
            self._budget.spend()
            bits |= 1 << self._bits.setdefault((above, trait), len(self._bits) % 2048)
        return bits
