"""A small world of the fitting tests, stated as a file with one problem."""

from tests.files import project_of, task_of, written


def stated(folder, world, examples):
    """The task of ex:P. Node 3 is ex:n3, and the ignored class ex:Node makes every node occur."""
    lines = [f"ex:n{node} a ex:Node ." for node in world.nodes]
    lines += [f"ex:n{node} a ex:{atom.name} ." for node in world.nodes for atom in world.labels[node]]
    lines += [f"ex:n{start} ex:{predicate} ex:n{end} ." for start, predicate, end in world.edges]
    lines += [f"ex:P fit:positive ex:n{node} ." for node in examples.positives]
    lines += [f"ex:P fit:negative ex:n{node} ." for node in examples.negatives]
    lines += [f'ex:P fit:language "{world.language}" ; fit:ignore ex:Node .']
    return task_of(project_of(written(folder, "\n".join(lines))))


def node_number(term):
    return int(term.removeprefix("<http://example.org/n").removesuffix(">"))
