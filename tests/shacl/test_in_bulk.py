"""What is done for many nodes at once gives what going from node to node does."""

from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.recursion.semantics import SEMANTICS
from shapefit_core.shacl.validation.templates import Templates
from shapefit_core.shacl.validation.validation import settle, validate
from shapefit_core.shacl.validation.words import describe
from tests.shacl.catalogues import NAMES, columns_for_any_nodes, settings
from tests.shacl.turtle import project_of

NODES = st.sampled_from([":a", ":b", ":c", ":d"])
VALUES = NODES | st.sampled_from(["1", "2", '"x"@en', '"y"@en', '"y"@de'])
CLASSES = st.sampled_from([":A", ":B", ":C"])
FACTS = st.lists(
    st.tuples(NODES, st.sampled_from([":p", ":q"]), VALUES)
    | st.tuples(NODES, st.just("a"), CLASSES)
    | st.tuples(CLASSES, st.just("rdfs:subClassOf"), CLASSES),
    max_size=16,
)
PATHS = st.sampled_from(
    [":p", "[ sh:inversePath :p ]", "[ sh:alternativePath ( :p :q [ sh:inversePath :p ] ) ]", "( :p :q )"]
)
OF_VALUES = st.sampled_from(
    [
        "sh:class :A",
        "sh:class ( :A :B )",
        "sh:hasValue :a",
        "sh:equals :q",
        "sh:disjoint :q",
        "sh:minLength 21",
    ]
)
OF_PATHS = OF_VALUES | st.sampled_from(
    ["sh:minCount 1", "sh:minCount 3", "sh:maxCount 1", "sh:uniqueLang true", "sh:lessThan :q"]
)
SIMPLE = OF_VALUES | st.builds("sh:path {} ; sh:message 'Say so.' ; {}".format, PATHS, OF_PATHS)
CONSTRAINTS = (
    st.builds("sh:property [ sh:path {} ; {} ]".format, PATHS, OF_PATHS)
    | st.builds("sh:{} ( [ {} ] [ {} ] )".format, st.sampled_from(["or", "xone", "and"]), SIMPLE, SIMPLE)
    | st.builds("sh:node [ sh:property [ sh:path {} ; {} ] ]".format, PATHS, OF_PATHS)
    | OF_VALUES
)


def name(term):
    return f"({term})"


def assert_worded_alike(violations):
    templates = Templates(name)
    assert list(map(templates.describe, violations)) == [describe(each, name) for each in violations]


@given(FACTS, st.lists(CONSTRAINTS, min_size=2, max_size=5))
def test_columns_and_templates_change_no_result_and_no_word(facts, constraints):
    shape = f":S sh:targetNode :a, :b, :c, :d, :S ; {' ; '.join(constraints)} ."
    project = project_of(shape + "".join(f" {s} {p} {o} ." for s, p, o in facts))

    def violations():
        return validate(project.catalogue, project.dataset.data, "well-founded", Budget()).violations

    expected = violations()
    with columns_for_any_nodes():
        assert violations() == expected
    assert_worded_alike(expected)


@given(settings(most_nodes=5), st.sampled_from(SEMANTICS))
def test_recursive_shapes_give_each_node_the_results_that_it_has_alone(setting, semantics):
    for shape in NAMES:
        with columns_for_any_nodes():
            together, _ = settle(setting.subject(semantics), shape, set(setting.nodes))
        alone = setting.subject(semantics)
        for node in setting.nodes:
            assert together.get(node) == settle(alone, shape, {node})[0].get(node)
    catalogue = setting.catalogue((shape, SH.targetSubjectsOf, "<self>") for shape in NAMES)
    assert_worded_alike(validate(catalogue, setting.graph, semantics, Budget()).violations)
