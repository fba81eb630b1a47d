from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.rdf.vocabulary import RDF, SH
from shapefit_core.shacl.evaluation.assignments import Choices
from shapefit_core.shacl.recursion.semantics import SEMANTICS
from shapefit_core.shacl.validation.validation import validate
from tests.shacl.catalogues import NAMES, Writer, columns_for_any_nodes, paths, predicates, settings, term

semantics = st.sampled_from(SEMANTICS)
many_valued = st.sampled_from(["stable", "supported"])


@given(settings(most_nodes=6), semantics, st.data())
def test_the_bounds_are_the_fixpoints_whatever_is_asked_first(setting, semantics, data):
    lower, upper = setting.bounds(semantics)
    subject = setting.subject(semantics)
    questions = st.tuples(st.sampled_from(NAMES), st.sets(st.sampled_from(setting.nodes)))
    for name, nodes in [*data.draw(st.lists(questions, max_size=3)), *((n, setting.nodes) for n in NAMES)]:
        assert subject.lower(name, nodes) == {node for node in nodes if (name, node) in lower}
        assert subject.upper(name, nodes) == {node for node in nodes if (name, node) in upper}


@given(settings(most_nodes=6), semantics)
def test_whole_columns_give_the_same_bounds(setting, semantics):
    subject = setting.subject(semantics)
    with columns_for_any_nodes():
        for name in NAMES:
            expected = [{n for n in setting.nodes if (name, n) in each} for each in setting.bounds(semantics)]
            assert list(subject.bounds(name, setting.nodes)) == expected


@given(settings(most_nodes=5), semantics)
def test_interrupted_evaluation_can_be_taken_up_again(setting, semantics):
    subject, work, found = setting.subject(semantics), 1, None
    while found is None:
        with subject.budget.turn(work):
            found = subject.lower(NAMES[0], setting.nodes)
        work += 1 + work // 3
    assert found == {node for node in setting.nodes if (NAMES[0], node) in setting.bounds(semantics)[0]}


@given(settings(), many_valued, st.data())
def test_the_models_are_the_assignments_as_the_circuit_grows(setting, semantics, data):
    choices, assignments = Choices(setting.subject(semantics)), setting.assignments(semantics)
    wires = {}
    for name, node in data.draw(st.permutations(setting.atoms))[:4]:
        wires[name, node] = choices.wires(name, [node])[node]
        found, blocked = set(), []
        while (model := choices.find(blocked)) is not None:
            found.add(frozenset(atom for atom, wire in wires.items() if wire in model))
            blocked.append(-choices.circuit.all([w if w in model else -w for w in wires.values()]))
        assert found == {assignment.intersection(wires) for assignment in assignments}


@given(settings(), many_valued)
def test_a_loop_is_named_exactly_when_there_is_no_assignment(setting, semantics):
    loop = setting.subject(semantics).loop
    assert bool(loop) == (not setting.assignments(semantics))
    lower, upper = setting.bounds(semantics)
    assert {(name, setting.graph.node(node)) for name, node in loop} <= upper - lower


@given(settings(), semantics, st.data())
def test_the_data_conforms_if_one_assignment_satisfies_all_targets(setting, semantics, data):
    targets = data.draw(st.sets(st.tuples(st.sampled_from(NAMES), st.sampled_from(setting.nodes))))
    catalogue = setting.catalogue((name, SH.targetNode, term(node)) for name, node in targets)
    validation = validate(catalogue, setting.graph, semantics, Budget())
    assignments = setting.assignments(semantics)
    assert bool(validation.loop) == (not assignments)
    if assignments:
        failing = {(v.targeted.shape, setting.graph.node(v.focus)) for v in validation.violations}
        met = [targets & assignment for assignment in assignments]
        assert targets - failing in met
        assert not any(targets - failing < other for other in met)


@given(settings(most_nodes=5))
def test_each_status_says_how_the_target_fails(setting):
    catalogue = setting.catalogue((name, SH.targetSubjectsOf, "<self>") for name in NAMES)
    (_, possible), (_, supportable) = setting.bounds("well-founded"), setting.bounds("supported")
    for violation in validate(catalogue, setting.graph, "well-founded", Budget()).violations:
        atom = violation.targeted.shape, setting.graph.node(violation.focus)
        expected = "undefined" if atom in possible else "unfounded" if atom in supportable else "violated"
        assert violation.status == expected


@given(settings(most_nodes=5), semantics, st.data())
def test_an_updated_validation_equals_a_fresh_one(setting, semantics, data):
    node = st.sampled_from([term(node) for node in range(setting.size + 1)])
    kinds = [(SH.targetSubjectsOf, "<self>"), (SH.targetObjectsOf, "<s>"), (SH.targetClass, "<A>")]
    catalogue = setting.catalogue((name, *data.draw(st.sampled_from(kinds))) for name in NAMES)
    graph, triples = setting.graph, set(setting.data_triples())
    validation = validate(catalogue, graph, semantics, Budget())
    for _ in range(3):
        drawn = st.tuples(node, predicates, node) | st.tuples(node, st.just(RDF.type), st.just("<A>"))
        changed = data.draw(st.sets(drawn | st.sampled_from(setting.data_triples()), min_size=1, max_size=3))
        graph, triples = graph.changed(changed - triples, changed & triples), triples ^ changed
        validation = validation.updated(graph, changed, Budget())
        fresh = validate(catalogue, graph, semantics, Budget())
        assert (validation.violations, validation.loop) == (fresh.violations, fresh.loop)


@given(settings(most_nodes=5), paths, st.data())
def test_each_value_that_fails_is_reported_with_a_triple_that_leads_to_it(setting, path, data):
    nodes = data.draw(st.sets(st.sampled_from(setting.nodes), min_size=1))
    setting = replace(setting, constraints=(("class",), ("class",)))
    writer = Writer("_:p")
    triples = [("<P>", SH.path, writer.path(path)), ("<P>", SH["class"], "<A>"), *writer.triples]
    catalogue = setting.catalogue([*triples, *(("<P>", SH.targetNode, term(node)) for node in nodes)])
    violations = validate(catalogue, setting.graph, "well-founded", Budget()).violations
    assert [(v.focus, v.value) for v in violations] == sorted(
        (term(node), term(value))
        for node in nodes
        for value in setting.values(path, {node}) - setting.members
    )
    for violation in violations:
        assert violation.triple or violation.value == violation.focus
        assert not violation.triple or (
            violation.triple in setting.data_triples() and violation.value in violation.triple
        )
