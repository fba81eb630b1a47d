"""For negatives that pass: add their reasons, each inside the `sh:property` for its path if there is one."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from shapefit_core.constraints.assembly import assembled, may_repeat
from shapefit_core.constraints.candidate import Candidate
from shapefit_core.constraints.kinds.node_kind import NodeKind
from shapefit_core.constraints.peers import MOST_PEERS, as_evidence
from shapefit_core.constraints.place import Leg, path_to
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.repairing.change import Change
from shapefit_core.repairing.standing import is_deactivated, other_users
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.definitions import COUNTS, QUALIFIED_COUNTS, RANGES, Constraint, Definition
from shapefit_core.shacl.reading.drafts import Part
from shapefit_core.shacl.reading.reader import shapes_in
from shapefit_core.shacl.reading.syntax import NODE_KINDS, Syntax
from shapefit_core.shacl.validation.targets import all_focus_nodes
from shapefit_core.solving.task import Task

_NARROWABLE = (COUNTS - QUALIFIED_COUNTS) | RANGES | {SH.uniqueLang}
#: What is written with a parameter, and would change its meaning if the shape had it already.
_COMPANIONS: dict[Term, Collection[Term]] = {
    SH.pattern: [SH.flags],
    SH.closed: [SH.ignoredProperties],
    **dict.fromkeys(QUALIFIED_COUNTS, QUALIFIED_COUNTS | {SH.qualifiedValueShape}),
}


def task_for(task: Task, passing: Sequence[Term]) -> Task:
    """The problem of rejecting the negatives that pass, with all that the written shape has to tell."""
    catalogue, problem = task.project.catalogue, task.problem
    definition = catalogue.definitions[problem.shape]
    targets = set[int]()
    with as_evidence(task.scope):
        found = all_focus_nodes(definition, task.graph, task.project.classes, task.budget)
        targets = found.difference(task.examples.nodes)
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
    definition = home.definition
    if home.legs == len(reason.place) and _has_room(task, definition, reason):
        old, new = _rival(task, definition, reason.test.part), reason.test.part
    else:
        old, new = None, _nested(home, reason)
    return Change(
        definition.shape,
        old,
        new,
        words,
        path_to(reason.place),
        reason.test.part.parameter,
        is_relaxation=False,
        shared_with=other_users(catalogue, [definition.shape], shape),
        message=next(iter(definition.messages), None) if new.parameter != SH.property else None,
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
        if each.severity == SH.Violation and not is_deactivated(task.project, each.shape)
        if not is_last or reason.test.about == "shape" or _has_room(task, each, reason)
    ]
    shared = {each.shape: _is_shared(catalogue, each.shape, shape) for each in fitting}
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


def _is_shared(catalogue: Catalogue, part: Term, shape: Term) -> bool:
    """Whether `part` judges other nodes than those at one place of `shape`."""
    way = catalogue.referring_to([part]) & catalogue.used_by([shape]) - {shape}
    return any(len(catalogue.users[each]) > 1 or catalogue.definitions[each].is_targeted for each in way)


def _nested(home: _Home, reason: Candidate) -> Part:
    """The reason in a shape of its own, which goes into its home."""
    rest = assembled([replace(reason, place=reason.place[home.legs :])])
    is_property = rest.parts[0].parameter == SH.property and not home.definition.path
    return rest.parts[0] if is_property else Part(SH.node, rest)


def _has_room(task: Task, definition: Definition, reason: Candidate) -> bool:
    """A shape takes most parameters once. A limit, kind or flag that it has is narrowed in its place."""
    test, parameter = reason.test, reason.test.part.parameter
    if definition.path and test.about == "shape":
        return False
    if rival := _rival(task, definition, test.part):
        if isinstance(test, NodeKind):
            return rival.value in NODE_KINDS and test.is_within(rival.value)
        return parameter in _NARROWABLE
    return not any(_stated(task, definition, each) for each in _COMPANIONS.get(parameter, ()))


def _rival(task: Task, definition: Definition, part: Part) -> Constraint | None:
    """Even one that asks for nothing, such as `sh:uniqueLang false`."""
    values = [] if may_repeat(part.parameter) else _stated(task, definition, part.parameter)
    return Constraint(definition.shape, part.parameter, values[0]) if values else None


def _stated(task: Task, definition: Definition, parameter: Term) -> list[Term]:
    return Syntax(task.project.dataset.shapes).objects(definition.shape, parameter)


def _is_allowed(task: Task, definition: Definition) -> bool:
    predicates = {term for term, operands in definition.path or () if not operands}
    return predicates.isdisjoint(task.problem.ignored) and predicates <= (task.problem.only or predicates)
