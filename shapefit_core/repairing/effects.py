"""What follows from a repair for the nodes that are no examples."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from shapefit_core.common.budget import Budget
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.repairing.change import Effects
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.reading.definitions import Definition
from shapefit_core.shacl.validation.targets import all_focus_nodes


def changed_shapes(before: Project, after: Project) -> set[Term]:
    """Those of `before` that say something else now, or that use one which does."""
    old, new = before.catalogue.definitions, after.catalogue.definitions
    return before.catalogue.referring_to(shape for shape in old if new.get(shape) != old[shape])


def effects_of(before: Project, after: Project, problem: Problem, budget: Budget) -> Effects:
    shifts = list(_shifts(before, after, problem, changed_shapes(before, after), budget))
    [(parameter, class_), *others] = {target for each in shifts for target in each.targets} or [("", "")]
    return Effects(
        tuple(sorted({node for each in shifts for node in each.failing})),
        tuple(sorted({node for each in shifts for node in each.passing})),
        class_ if parameter == SH.targetClass and not others else None,
    )


def spills_over(before: Project, after: Project, problem: Problem, budget: Budget) -> bool:
    """Whether nodes come to fail that the problem's shape has nothing to do with."""

    def failing(shapes: Collection[Term]) -> set[Term]:
        return {node for each in _shifts(before, after, problem, shapes, budget) for node in each.failing}

    own = before.catalogue.referring_to([problem.shape])
    of_others = failing(changed_shapes(before, after) - own)
    return bool(of_others) and not of_others <= failing(own)


def _targets(definition: Definition) -> tuple[tuple[Term, str], ...]:
    """A query is known by its text, since the node that states it may be anonymous."""
    queries = (f"{each.query.tokens} {each.query.constants}" for each in definition.selectors)
    return (*definition.targets, *((SH.target, text) for text in sorted(queries)))


class _Shift(NamedTuple):
    targets: tuple[tuple[Term, str], ...]
    failing: list[Term]
    passing: list[Term]


def _shifts(
    before: Project, after: Project, problem: Problem, shapes: Collection[Term], budget: Budget
) -> Iterator[_Shift]:
    """For each of `shapes` whose targets fare otherwise."""
    graph, left_out = before.dataset.data, before.catalogue.definitions.keys() - shapes
    examples = set(map(graph.table.numbers.__getitem__, problem.positives + problem.negatives))
    old, new = (_Targeted(each, problem, left_out, budget) for each in (before, after))
    for key, (definition, *_) in old.groups.items():
        nodes = all_focus_nodes(definition, graph, before.classes, budget) - examples
        held, holds = old.conforming(key, nodes), new.conforming(key, nodes)
        if held != holds:
            yield _Shift(
                _targets(definition), *(list(map(graph.term, n)) for n in (held - holds, holds - held))
            )


class _Targeted:
    """Shapes with targets. An edit renames the anonymous ones, so those are known by their targets."""

    def __init__(self, project: Project, problem: Problem, left_out: set[Term], budget: Budget) -> None:
        self._assignments = Assignments(project.catalogue, project.dataset.data, problem.semantics, budget)
        self.groups: dict[object, list[Definition]] = {}
        for shape, definition in project.catalogue.definitions.items():
            if _targets(definition) and shape not in left_out:
                self.groups.setdefault(shape if is_iri(shape) else _targets(definition), []).append(
                    definition
                )

    def conforming(self, key: object, nodes: set[int]) -> set[int]:
        return nodes.intersection(
            *(self._assignments.upper(d.shape, nodes) for d in self.groups.get(key, ()))
        )
