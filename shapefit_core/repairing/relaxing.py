"""For positives that fail: relax just the constraints that they break, as little as will do."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from shapefit_core.common.components import reachable
from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.kinds import KINDS
from shapefit_core.rdf.terms import Term, is_blank
from shapefit_core.repairing.blame import Blame
from shapefit_core.repairing.change import Change, ObstacleError
from shapefit_core.repairing.standing import other_users
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.definitions import Constraint
from shapefit_core.shacl.reading.drafts import Draft, Part
from shapefit_core.shacl.reading.reader import shapes_in
from shapefit_core.shacl.validation.violations import Violation
from shapefit_core.solving.task import Task


def relaxations(task: Task, failing: Sequence[Term], rank: int) -> list[Change]:
    """Changes that can be made together. More may be needed after them.

    `rank` says which option of each choice gives way. Raises `ObstacleError`.
    """
    problem, name = task.problem, task.project.prefixes.shorten
    # A cycle that fails only for resting on itself is a matter of semantics, and no constraint is to blame.
    blame = Blame(task.assignments.lenient, rank)
    broken = _by_constraint(blame, task, failing)
    if not broken:
        raise ObstacleError(
            f"{name(failing[0])} breaks no one constraint. It fails by the way in which {name(problem.shape)}"
            f' depends on itself, under the "{problem.semantics}" semantics.'
        )
    rejected = _by_constraint(blame, task, problem.negatives)
    changes = []
    for constraint in _apart(task.project.catalogue, broken):
        violations = broken[constraint]
        part, words = _least_relaxation(Broken(task.scope, name, violations), rejected.get(constraint, ()))
        users = other_users(task.project.catalogue, constraint.shape, problem.shape)
        path = violations[0].source.path
        changes.append(
            Change(constraint.shape, constraint, part, words, path, constraint.parameter, True, users)
        )
    return changes


def _apart(catalogue: Catalogue, constraints: Collection[Constraint]) -> list[Constraint]:
    """One of each shape, and none that is written inside another, so that no two edits meet."""
    inner = reachable(
        (shape for constraint in constraints for shape in shapes_in(constraint) if is_blank(shape)),
        lambda shape: (
            s for c in catalogue.definitions[shape].constraints for s in shapes_in(c) if is_blank(s)
        ),
    )
    outer = [each for each in constraints if each.shape not in inner] or list(constraints)[:1]
    return list({each.shape: each for each in reversed(outer)}.values())[::-1]


def _by_constraint(blame: Blame, task: Task, nodes: Iterable[Term]) -> dict[Constraint, list[Violation]]:
    found: dict[Constraint, list[Violation]] = {}
    for node in nodes:
        for violation in blame.at(task.problem.shape, task.graph.table.numbers[node]):
            found.setdefault(violation.constraint, []).append(violation)
    return found


def _least_relaxation(broken: Broken, of_negatives: Sequence[Violation]) -> Relaxation:
    """The first that lets the nodes pass, and if possible one that keeps the negatives out as well."""
    options = (option for kind in KINDS for option in kind.relaxed(broken))
    working = [each for each in options if not any(_still_broken(broken, each.part, broken.violations))]
    safe = (each for each in working if all(_still_broken(broken, each.part, of_negatives)))
    return next(safe, None) or next(iter(working), None) or _removal(broken)


def _still_broken(broken: Broken, part: Part | None, violations: Sequence[Violation]) -> Iterator[bool]:
    """For each focus node."""
    nodes = {broken.scope.graph.table.numbers[each.focus] for each in violations}
    draft = Draft((part,) if part else (), broken.violations[0].source.path)
    return map(broken.scope.trial.failing(draft, nodes).__contains__, nodes)


def _removal(broken: Broken) -> Relaxation:
    value = broken.constraint.value
    written = broken.name(broken.parameter) + f" {broken.name(value)}" * (not is_blank(value))
    return Relaxation(None, f"Remove {written}" + f" from {broken.path}" * bool(broken.path))
