"""Takes out of a fitting whatever the negatives do not need. That only widens it, so the positives stay."""

from collections.abc import Callable, Iterable, Iterator

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.calls import Call, run
from shapefit_core.fitting.evaluate import holds_at
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.shape import Branch, Shape
from shapefit_core.fitting.structure import Structure


def without_needless_parts(
    structure: Structure, shape: Shape, examples: Examples, budget: Budget, is_smallest: bool = False
) -> Shape:
    """A part of `shape` that fits too, and from which no atom or branch can be dropped."""
    if any(branch.at_least > 1 for part in shape.parts() for branch in part.branches):
        return _loosened(structure, shape, examples.negatives, budget)
    return run(_simplified(structure, shape, set(examples.negatives), budget, not is_smallest))


def _simplified(
    structure: Structure, shape: Shape, avoid: set[int], budget: Budget, may_shrink: bool
) -> Call[Shape]:
    """`shape` holds nowhere in `avoid`, and neither will the result."""
    budget.spend(20)
    if not avoid:
        return Shape()
    branches = list(shape.branches)
    labels = structure.atoms_at(avoid if shape.atoms else ())

    def let_in(nodes: set[int], by: list[Branch]) -> set[int]:
        return holds_at(structure, Shape(branches=by), nodes, budget) if nodes and by else nodes

    # Branches go first, the largest first, since they cost steps.
    unlabelled = {node for node in avoid if shape.atoms and not labels[node].issuperset(shape.atoms)}
    for branch in sorted(branches, key=lambda branch: -branch.shape.size) if may_shrink else ():
        if not let_in(avoid - unlabelled, [other for other in branches if other != branch]):
            branches.remove(branch)

    threats = {labels[node] for node in let_in(unlabelled, branches)}
    atoms = set(shape.atoms)
    lacking = [atoms - label for label in threats]
    for atom in reversed(shape.atoms):
        if {atom} not in lacking:
            atoms.remove(atom)
            for each in lacking:
                each.discard(atom)

    labelled = {node for node in avoid if not atoms or labels[node] >= atoms}
    for index, (step, below, _) in enumerate(branches):
        left_to_it = let_in(labelled, branches[:index] + branches[index + 1 :])
        below = yield _simplified(
            structure, below, structure.image(step, left_to_it, budget), budget, may_shrink
        )
        branches[index] = Branch(step, below)
    return Shape(atoms, branches)


def _loosened(structure: Structure, shape: Shape, negatives: tuple[int, ...], budget: Budget) -> Shape:
    """A count can fail with some successors matching, so there is no set to avoid: try each change."""
    while True:
        looser = (
            other for other in variants(shape, _looser) if not holds_at(structure, other, negatives, budget)
        )
        if (found := next(looser, None)) is None:
            return shape
        shape = found


def _looser(part: Shape) -> Iterator[Shape]:
    """The shapes with one atom, branch or unit of a count less at the root."""
    yield from (Shape(set(part.atoms) - {atom}, part.branches) for atom in reversed(part.atoms))
    for branch in part.branches:
        others = [other for other in part.branches if other != branch]
        yield Shape(part.atoms, others)
        if branch.at_least > 1:
            yield Shape(part.atoms, [*others, branch._replace(at_least=branch.at_least - 1)])


def variants(shape: Shape, changes: Callable[[Shape], Iterable[Shape]]) -> list[Shape]:
    """The shapes in which one part, at one place, gives way to one of its `changes`."""
    changed: dict[Shape, list[Shape]] = {}
    for part in shape.parts():
        changed[part] = list(changes(part))
        for branch in part.branches:
            others = [other for other in part.branches if other != branch]
            branches = (branch._replace(shape=below) for below in changed[branch.shape])
            changed[part] += [Shape(part.atoms, [*others, each]) for each in branches]
    return changed[shape]
