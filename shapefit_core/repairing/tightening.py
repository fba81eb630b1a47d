"""For negatives that pass: add their reasons, each inside the `sh:property` for its path if there is one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from shapefit_core.constraints.assembly import assembled, may_repeat
from shapefit_core.constraints.candidate import Candidate
from shapefit_core.constraints.kinds.node_kind import NodeKind
from shapefit_core.constraints.peers import MOST_PEERS
from shapefit_core.constraints.place import Leg, path_to
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.repairing.change import Change
from shapefit_core.repairing.standing import other_users
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.definitions import COUNTS, QUALIFIED_COUNTS, RANGES, Constraint, Definition
from shapefit_core.shacl.reading.drafts import Part
from shapefit_core.shacl.reading.reader import shapes_in
from shapefit_core.shacl.validation.targets import focus_nodes
from shapefit_core.solving.task import Task


def task_for(task: Task, passing: Sequence[Term]) -> Task:
    """The problem of rejecting the negatives that pass, with all that the written shape has to tell."""
    catalogue, problem = task.project.catalogue, task.problem
    definition = catalogue.definitions[problem.shape]
    targets = focus_nodes(definition, task.graph, task.project.classes).difference(task.examples.nodes)
    peers = task.assignments.upper(problem.shape, task.scope.sampled(targets, 4 * MOST_PEERS))
    paths = {each.path for each in parts_of(catalogue, definition) if each.path and _is_allowed(task, each)}
    legs = map(Leg.of, sorted(paths))
    return replace(
        task,
        problem=replace(problem, negatives=tuple(passing), language="SHACL"),
        written_legs=tuple(legs),
        peers=tuple(task.scope.sampled(peers, MOST_PEERS)),
    )


def addition(task: Task, reason: Candidate, words: str, may_share: bool) -> Change | None:
    """Only with `may_share` does it go into a shape that others use. None where it has no place at all."""
    catalogue, shape = task.project.catalogue, task.problem.shape
    home = _Home(catalogue.definitions[shape], 0)
    if path := home.definition.path:
        if not reason.place or reason.place[0].path != path:
            return None
        home = _Home(home.definition, 1)
    while deeper := _next_home(task, home, reason, may_share):
        home = deeper
    old, new = _placed(home, reason)
    users = other_users(catalogue, home.definition.shape, shape)
    return Change(
        home.definition.shape,
        old,
        new,
        words,
        path_to(reason.place),
        reason.test.part.parameter,
        False,
        users,
    )


class _Home(NamedTuple):
    """A written shape whose values are the nodes at the first `legs` of a place."""

    definition: Definition
    legs: int


def _next_home(task: Task, home: _Home, reason: Candidate, may_share: bool) -> _Home | None:
    """The property shape for the next leg. One of the shape's own that is a plain error comes first."""
    catalogue, shape = task.project.catalogue, task.problem.shape
    if home.legs == len(reason.place):
        return None
    is_last = home.legs + 1 == len(reason.place)
    fitting = [
        each
        for each in parts_of(catalogue, home.definition)
        if each.path == reason.place[home.legs].path and each is not home.definition
        if each.severity == SH.Violation and not _is_deactivated(task, each)
        if not is_last or _has_room(each, reason)
    ]
    shared = {each.shape: bool(other_users(catalogue, each.shape, shape)) for each in fitting}
    allowed = [each for each in fitting if may_share or not shared[each.shape]]
    best = min(
        allowed,
        key=lambda each: (shared[each.shape], bool(each.constraints), -len(each.constraints)),
        default=None,
    )
    return _Home(best, home.legs + 1) if best else None


def parts_of(catalogue: Catalogue, definition: Definition) -> Iterator[Definition]:
    """The shapes that each of its values must conform to. A property shape's own parts are further away."""
    found, seen = [definition], {definition.shape}
    for each in found:
        yield each
        for constraint in each.constraints if each is definition or not each.path else ():
            if constraint.parameter in (SH.property, SH.node, SH["and"]):
                fresh = [shape for shape in shapes_in(constraint) if shape not in seen]
                found += map(catalogue.definitions.__getitem__, fresh)
                seen.update(fresh)


def _placed(home: _Home, reason: Candidate) -> tuple[Constraint | None, Part]:
    """The constraint that the reason outdoes, if any, and the part that says it at its home."""
    definition, part = home.definition, reason.test.part
    if (
        home.legs == len(reason.place)
        and _has_room(definition, reason)
        and not (definition.path and reason.test.about == "shape")
    ):
        return _rival(definition, part), part
    rest = assembled([replace(reason, place=reason.place[home.legs :])])
    return None, rest.parts[0] if rest.parts[0].parameter == SH.property and not definition.path else Part(
        SH.node, rest
    )


def _has_room(definition: Definition, reason: Candidate) -> bool:
    """A shape takes most parameters once. A limit or a kind that is there can be narrowed in its place."""
    test, rival = reason.test, _rival(definition, reason.test.part)
    if rival is None:
        return True
    if isinstance(test, NodeKind):
        return test.is_within(rival.value)
    return rival.parameter in (COUNTS | RANGES) - QUALIFIED_COUNTS


def _rival(definition: Definition, part: Part) -> Constraint | None:
    group = QUALIFIED_COUNTS if part.parameter in QUALIFIED_COUNTS else {part.parameter}
    rivals = (each for each in definition.constraints if each.parameter in group)
    return None if may_repeat(part.parameter) else next(rivals, None)


def _is_deactivated(task: Task, definition: Definition) -> bool:
    graph = task.project.dataset.shapes
    return SH.deactivated in graph.outgoing(graph.table.numbers[definition.shape])


def _is_allowed(task: Task, definition: Definition) -> bool:
    predicates = {term for term, operands in definition.path or () if not operands}
    return predicates.isdisjoint(task.problem.ignored) and predicates <= (task.problem.only or predicates)
