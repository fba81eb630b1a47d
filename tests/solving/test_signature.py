import pytest

from shapefit_core.render.words.formula import step_text
from shapefit_core.solving.solve import solve
from tests.files import ex, learned, project_of, task_of, written

DATA = """
ex:a a ex:A ; ex:knows ex:b ; ex:age 3 ; ex:list ( ex:b ) ; sh:name "a" .
ex:b ex:age ex:unknown .
ex:A rdfs:subClassOf ex:Thing .
"""
HAS_AGE = "sh:property [ sh:path ex:age ; sh:minCount 1 ]"


def task_with(folder, text):
    return task_of(project_of(written(folder, DATA + text)))


def steps_with(folder, settings):
    task = task_with(folder, f"ex:P fit:positive ex:a ; {settings} .")
    return sorted(step_text(step, task.project.prefixes) for step in task.signature.steps)


def atoms_with(folder, text):
    task = task_with(folder, text)
    atoms = task.structure.atoms(task.examples.positives[0])
    return sorted(f"{atom.kind} {task.project.prefixes.shorten(atom.name)}" for atom in atoms)


def test_default_steps_leave_out_types_shacl_and_ways_back_from_literals_and_lists(tmp_path):
    expected = ["ex:age", "ex:knows", "ex:knows⁻", "ex:list", "ex:list⁻", "rdf:first", "rdf:rest"]
    assert steps_with(tmp_path, 'fit:language "ELI"') == expected


def test_a_predicate_in_only_gets_every_step_of_the_language(tmp_path):
    assert steps_with(tmp_path, "fit:only ex:age") == ["ex:age", "ex:age*", "ex:age⁻", "ex:age⁻*"]
    assert steps_with(tmp_path, 'fit:only rdfs:subClassOf ; fit:language "EL"') == ["rdfs:subClassOf"]
    assert steps_with(tmp_path, 'fit:only ex:age, ex:knows ; fit:ignore ex:age ; fit:language "EL*"') == [
        "ex:knows",
        "ex:knows*",
    ]


def test_classes_come_with_their_superclasses_but_not_blank_or_shacl_ones(tmp_path):
    text = "ex:a a [ rdfs:subClassOf ex:Above ], sh:Whatever . ex:P fit:positive ex:a ; fit:ignore ex:A ."
    assert atoms_with(tmp_path, text) == ["class ex:Above", "class ex:Thing"]


def test_named_node_shapes_are_atoms_unless_they_are_classes_or_cannot_be_evaluated(tmp_path):
    text = f"""ex:P fit:positive ex:a ; fit:ignore ex:Thing .
        ex:S a sh:NodeShape ; {HAS_AGE} .
        ex:A a sh:NodeShape ; {HAS_AGE} .
        ex:Property sh:path ex:age ; sh:minCount 1 .
        ex:Sparql a sh:NodeShape ; sh:sparql [ sh:select "SELECT $this WHERE {{}}" ] ."""
    assert atoms_with(tmp_path, text) == ["class ex:A", "shape ex:S"]


def test_a_problem_never_sees_itself_its_helpers_or_what_refers_to_them(tmp_path):
    text = f"""ex:a a ex:P .
        ex:P fit:positive ex:a ; fit:only ex:P, ex:Part, ex:User, ex:Far, ex:S ; sh:node ex:Part .
        ex:Part fit:helperOf ex:P ; {HAS_AGE} .
        ex:User sh:node ex:P .
        ex:Far sh:or ( ex:User ex:S ) .
        ex:S {HAS_AGE} ."""
    assert atoms_with(tmp_path, text) == ["shape ex:S"]


def test_other_problems_are_atoms_only_where_only_names_them(tmp_path):
    other = f"ex:Q fit:positive ex:a ; sh:node ex:Part . ex:Part fit:helperOf ex:Q ; {HAS_AGE} . "
    assert atoms_with(tmp_path, other + "ex:P fit:positive ex:a .") == ["class ex:A", "class ex:Thing"]
    assert atoms_with(tmp_path, other + "ex:P fit:positive ex:a ; fit:only ex:Q .") == ["shape ex:Q"]


def test_a_result_lists_no_superclass_of_a_class_that_it_lists(tmp_path):
    text = """ex:x a ex:Dog, ex:Pet . ex:P fit:positive ex:x .
        ex:Dog rdfs:subClassOf ex:Animal, ex:Hound . ex:Hound rdfs:subClassOf ex:Dog ."""
    assert learned(tmp_path, text) == "ex:Dog ∧ ex:Pet"


def test_only_the_nodes_near_the_examples_are_read(tmp_path):
    crowd = "".join(f"ex:n{number} a ex:A ; ex:knows ex:n{number + 1} .\n" for number in range(500))
    task = task_with(tmp_path, crowd + "ex:P fit:positive ex:a ; fit:negative ex:b .")
    graph, read = task.graph, set()
    outgoing = graph.outgoing
    graph.outgoing = lambda node: read.add(graph.term(node)) or outgoing(node)
    assert solve(task, None, task.budget).fitting == "exists"
    assert ex("a") in read
    assert not any(term.startswith(ex("n")[:-1]) for term in read)


INVOICES = """
ex:ana a ex:Person ; ex:name "Ana" . ex:ben a ex:Person ; ex:name "Ben" ; ex:total 1, 2 .
ex:Invoices sh:targetClass ex:Invoice ; sh:property [ sh:path ex:total ; sh:maxCount 1 ] .
ex:P fit:positive ex:ana .
"""


@pytest.mark.parametrize("goal", ["specific", "recursive"])
@pytest.mark.parametrize("kind", ["", "sh:IRI", "sh:BlankNodeOrLiteral"])
def test_a_most_specific_shape_names_no_targeted_shape_that_a_bare_node_has(tmp_path, goal, kind):
    text = INVOICES + f"ex:Invoices sh:nodeKind {kind} ." * bool(kind)
    assert learned(tmp_path, text, goal) == "ex:Person ∧ ∃ex:name.⊤"


@pytest.mark.parametrize(
    "text",
    [
        INVOICES + "ex:P fit:negative ex:ben .",
        INVOICES + "ex:P fit:only ex:Invoices .",
        INVOICES + "ex:Invoices sh:class ex:Person .",
        INVOICES.replace("sh:targetClass ex:Invoice", "a sh:NodeShape"),
    ],
    ids=["needed", "asked for", "not vacuous", "no target"],
)
def test_other_shapes_stay_in_a_most_specific_shape(tmp_path, text):
    assert "ex:Invoices" in learned(tmp_path, text, "specific")
