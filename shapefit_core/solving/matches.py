"""Where a result holds."""

from collections.abc import Iterable

from shapefit_core.common.budget import Budget
from shapefit_core.constraints.assembly import assembled
from shapefit_core.fitting.evaluate import holds_at
from shapefit_core.fitting.shape import TOP
from shapefit_core.fitting.structure import Structure
from shapefit_core.rdf.terms import Term
from shapefit_core.solving.answer import Result, Table
from shapefit_core.solving.assignments.fittings import structure_where_it_fits
from shapefit_core.solving.task import Task


def structure_for(task: Task, result: Result | None, budget: Budget) -> Structure:
    """The graph as labelled by one assignment: one under which `result` fits, if it is a fitting."""
    shape = result.shape if result and result.shape else TOP
    rejected = (term for each in (result and result.constraints) or () for term in each.rejects)
    examples = task.examples.without(map(task.graph.table.numbers.__getitem__, rejected))
    return structure_where_it_fits(task.labelling, shape, examples, budget)


def matching_nodes(
    task: Task, result: Result, budget: Budget, among: Iterable[int] | None = None
) -> set[int]:
    """The nodes of the whole graph, or those `among`, at which `result` holds."""
    structure = structure_for(task, result, budget)
    nodes = _every_node(task, result) if among is None else set(among)
    if result.constraints is not None:
        nodes -= task.scope.trial.failing(assembled(result.constraints), nodes)
        return holds_at(structure, result.shape, nodes, budget) if result.shape else nodes
    if result.recursive:
        return _greatest_fixpoint(structure, result.recursive, nodes, budget)
    return set().union(*(holds_at(structure, tree, nodes, budget) for tree in result.trees))


def undefined_negatives(task: Task, result: Result | None, budget: Budget) -> tuple[Term, ...]:
    """Those that `result` would accept if what the well-founded semantics leaves undefined were to hold."""
    if result is None or task.problem.semantics != "well-founded":
        return ()
    if not any(map(task.project.catalogue.is_recursive, task.signature.shapes)):
        return ()
    upper, negatives = task.labelling.upper, task.examples.negatives
    possible = set().union(*(holds_at(upper, tree, negatives, budget) for tree in result.trees))
    rejected = (term for each in result.constraints or () for term in each.rejects)
    return tuple(sorted(set(map(task.graph.term, possible)).difference(result.missed.negatives, rejected)))


def _every_node(task: Task, result: Result) -> set[int]:
    if not task.graph.is_remote:
        return task.graph.nodes()
    from shapefit_core.solving.possible_matches import possible_matches

    return possible_matches(task, result)


def _greatest_fixpoint(structure: Structure, table: Table, nodes: set[int], budget: Budget) -> set[int]:
    """Gather the nodes that each row is asked about, then strike out failures until none is left."""
    holding: list[set[int]] = [set() for _ in table]
    asked = [(0, nodes)]
    while asked:
        row, candidates = asked.pop()
        atoms, wanted = structure.atoms_at(candidates), frozenset(table[row].atoms)
        if fresh := {node for node in candidates - holding[row] if wanted <= atoms[node]}:
            holding[row] |= fresh
            asked += [(link.to, structure.image(link.step, fresh, budget)) for link in table[row].links]

    has_shrunk = True
    while has_shrunk:
        has_shrunk = False
        for row in reversed(range(len(table))):
            for step, to, _ in table[row].links:
                kept = structure.preimage(step, holding[to], holding[row], budget)
                has_shrunk |= len(kept) < len(holding[row])
                holding[row] = kept
    return holding[0] & nodes
