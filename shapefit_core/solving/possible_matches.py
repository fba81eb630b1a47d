"""Where in a store a result may hold, found without a pass over all its nodes."""

from itertools import chain

from shapefit_core.common.budget import OutOfBudgetError
from shapefit_core.fitting.shape import Shape, Step
from shapefit_core.rdf.store.client import can_be_written
from shapefit_core.rdf.store.graph import StoreGraph
from shapefit_core.rdf.store.listing import store_of
from shapefit_core.solving.answer import Result
from shapefit_core.solving.task import Task


def possible_matches(task: Task, result: Result) -> set[int]:
    """All its matches are among them. Stops the work if any node at all may match, or too many to read."""
    graph, nodes = store_of(task.graph), set[int]()
    waiting, steps = list(result.trees), set[Step]()
    if not waiting:
        raise OutOfBudgetError("everything")
    for tree in waiting:
        if (named := _named_by(task, tree)) is not None:
            nodes |= named
        elif tree.branches:
            step, below, _ = min(tree.branches, key=lambda branch: (branch[0].star, branch[0]))
            steps.add(step.plain)
            # A star is taken at least once, or not at all.
            waiting += [below] * step.star
        else:
            raise OutOfBudgetError("everything")
    for step in sorted(steps):
        nodes |= _starts(graph, step)
    return nodes


def _starts(graph: StoreGraph, step: Step) -> set[int]:
    if not can_be_written(step.predicate):
        raise OutOfBudgetError("unnamed")
    verb = graph.written(step.predicate)

    def pattern(node: str) -> str:
        return f"?other {verb} {node} ." if step.inverse else f"{node} {verb} ?other ."

    graph.client.expect(graph.client.count("?node", pattern("?node")))
    stored = chain(*graph.client.pages("?node", pattern("?node")), graph.reader.blank_nodes(pattern))
    in_files = (graph.files.objects_of if step.inverse else graph.files.subjects_of)(step.predicate)
    return in_files.union(map(graph.table.number, stored))


def _named_by(task: Task, tree: Shape) -> set[int] | None:
    """The values or instances that one of the atoms at its root asks for."""
    number = task.graph.table.number
    for atom in sorted(tree.atoms, key=lambda atom: atom.kind != "value"):
        if atom.kind == "value":
            return set(map(number, (atom.name, *atom.other_names)))
        if atom.kind == "class":
            return task.project.classes.instances(number(atom.name))
    return None
