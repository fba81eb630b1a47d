from shapefit_core.advice.next_example import next_example
from shapefit_core.common.budget import Budget
from shapefit_core.fitting.shape import Atom
from shapefit_core.solving.matches import matching_nodes
from shapefit_core.solving.solve import solve
from tests.files import ex, project_of, task_of, written

CHAIN = "".join(
    f"ex:C{n + 1} <http://www.w3.org/2000/01/rdf-schema#subClassOf> ex:C{n} . ex:i{n + 1} a ex:C{n + 1} .\n"
    for n in range(320)
)
PROBLEM = "ex:P fit:positive ex:i300, ex:i200 ; fit:negative ex:i1 ; fit:ignore ex:C7 ."


def chain_task(folder, more=""):
    return task_of(project_of(written(folder, CHAIN + PROBLEM + more)))


def test_sifting_many_nodes_agrees_with_their_labels(tmp_path):
    task = chain_task(tmp_path, "ex:S a sh:NodeShape ; sh:not [ sh:class ex:C100 ] .")
    structure, nodes = task.structure, task.graph.nodes()
    assert structure.sifts(nodes)
    labels = structure.atoms_at(nodes)
    classes = [Atom("class", ex(name)) for name in ("C0", "C7", "C50", "C320", "Absent")]
    for atoms in [*zip(classes), (classes[2], Atom("shape", ex("S"))), (Atom("shape", ex("P")),)]:
        assert structure.having(atoms, nodes) == {node for node in nodes if labels[node].issuperset(atoms)}


def test_a_long_chain_of_classes_is_solved_and_advised_on(tmp_path):
    task = chain_task(tmp_path)
    answer = solve(task, "smallest", task.budget)
    matching = matching_nodes(task, answer.result, Budget())
    assert set(map(task.graph.term, matching)) == {ex(f"i{n}") for n in range(200, 321)}
    assert next_example(task, answer, Budget()).node in {ex(f"i{n}") for n in range(2, 200)}
