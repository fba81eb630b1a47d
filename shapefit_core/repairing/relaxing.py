"""For positives that fail: relax just the constraints that they break, as little as will do."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from shapefit_core.common.components import reachable
from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.kinds import KINDS
from shapefit_core.rdf.terms import Term, is_blank, is_iri
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.repairing.blame import Blame
from shapefit_core.repairing.change import Change, ObstacleError
from shapefit_core.repairing.standing import other_users
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.definitions import MANY_SHAPES, Constraint
from shapefit_core.shacl.reading.drafts import Draft, Part
from shapefit_core.shacl.reading.reader import shapes_in
from shapefit_core.shacl.reading.syntax import CHOICES
from shapefit_core.shacl.validation.violations import Violation
from shapefit_core.shacl.validation.words import path_text
from shapefit_core.solving.task import Task

_LISTS = MANY_SHAPES | CHOICES | {SH["in"], SH.languageIn}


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
    return [
        _change(task, Broken(task.scope, name, broken[constraint]), rejected.get(constraint, ()))
        for constraint in _apart(task.project.catalogue, broken)
    ]


def _change(task: Task, broken: Broken, of_negatives: Sequence[Violation]) -> Change:
    catalogue, old, source = task.project.catalogue, broken.constraint, broken.violations[0].source
    if old.sparql:
        place = task.project.dataset.locate(old.triple, "predicate")
        raise ObstacleError(
            f"{broken.name(broken.violations[0].focus)} breaks the {broken.name(old.parameter)} at {place}."
            " It is written in SPARQL, which shapefit does not change."
        )
    new, words = _least_relaxation(broken, of_negatives)
    is_list_longer = new and new.parameter == old.parameter and not new.value
    changed = _with_same_list(catalogue, old) if is_list_longer else [old.shape]
    return Change(
        old.shape,
        old,
        new,
        words + _whereabouts(task, old.shape) * (not source.path),
        source.path,
        old.parameter,
        is_relaxation=True,
        shared_with=other_users(catalogue, changed, task.problem.shape),
        message=next(iter(source.messages), None),
    )


def _list_of(constraint: Constraint) -> Term | None:
    """Its first cell, which several constraints may share."""
    return constraint.value if constraint.parameter in _LISTS and constraint.arguments else None


def _with_same_list(catalogue: Catalogue, constraint: Constraint) -> list[Term]:
    cell, constraints = (
        _list_of(constraint),
        (c for d in catalogue.definitions.values() for c in d.constraints),
    )
    return [constraint.shape, *(each.shape for each in constraints if cell and each.value == cell)]


def _whereabouts(task: Task, shape: Term) -> str:
    """For a shape with no path: the nearest path or name around it, short of the shape under repair."""
    catalogue, name, seen = task.project.catalogue, task.project.prefixes.shorten, {task.problem.shape}
    while shape not in seen:
        seen.add(shape)
        if path := catalogue.definitions[shape].path:
            return f" for {path_text(path, name)}"
        if is_iri(shape):
            return f" in {name(shape)}"
        shape = catalogue.users[shape][0]
    return ""


def _apart(catalogue: Catalogue, constraints: Collection[Constraint]) -> Iterator[Constraint]:
    """One of each shape and of each list, and none written inside another, so that no two edits meet."""

    def blanks_in(constraints: Iterable[Constraint]) -> Iterator[Term]:
        return (shape for each in constraints for shape in shapes_in(each) if is_blank(shape))

    inner = reachable(
        blanks_in(constraints), lambda shape: blanks_in(catalogue.definitions[shape].constraints)
    )
    taken: set[Term] = set()
    for each in [each for each in constraints if each.shape not in inner] or list(constraints)[:1]:
        if taken.isdisjoint(texts := {each.shape, _list_of(each) or each.shape}):
            taken |= texts
            yield each


def _by_constraint(blame: Blame, task: Task, nodes: Iterable[Term]) -> dict[Constraint, list[Violation]]:
    found: dict[Constraint, list[Violation]] = {}
    for node in nodes:
        for violation in blame.at(task.problem.shape, task.graph.table.numbers[node]):
            found.setdefault(violation.constraint, []).append(violation)
    return found


def _least_relaxation(broken: Broken, of_negatives: Sequence[Violation]) -> Relaxation:
    """The first that lets the nodes pass, and if possible one that keeps the negatives out as well."""
    options = (option for kind in KINDS for option in kind.relaxed(broken))
    if broken.constraint.by_type is not None:
        # A draft cannot say what each type allows, and to allow the properties at fault always does.
        return next(options)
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
