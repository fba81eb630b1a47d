import pytest

from shapefit_core.checking.check import catalogue_findings, check
from shapefit_core.common.budget import Budget
from shapefit_core.rdf.terms import literal
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH
from shapefit_core.shacl.evaluation.assignments import Assignments
from tests.shacl.turtle import ex, marked, project_of, report_of


def findings_of(text):
    project = project_of(text)
    return catalogue_findings(project.dataset, project.catalogue)


@pytest.mark.parametrize(
    ("text", "token", "message"),
    [
        (":S sh:path :p, :q ; sh:minCount 1 .", ":q", "only one sh:path"),
        (":S sh:in _:x . _:x rdf:first 1 ; rdf:rest _:x .", "_:x", "is cyclic"),
        (":S sh:or :T .", ":T", "well-formed list"),
        (":S sh:or ( 1 ) .", "( 1 )", "must be shapes"),
        (':S sh:pattern "(a" .', '"(a"', "not a valid regular expression"),
        (':S sh:pattern "a" ; sh:flags "g" .', '"a"', "'g' is no flag"),
        (':S sh:pattern "(a{9999}){9999}" .', '"(a{9999}){9999}"', "the limit"),
        (':S sh:path :p ; sh:minCount "1" .', '"1"', "whole number"),
        (":S sh:path :p ; sh:maxCount -1 .", "-1", "whole number"),
        (":S sh:minCount 1 .", "1", "needs a shape with an sh:path"),
        (":S sh:property :T . :T sh:class :A .", ":T", ":T has no sh:path"),
        (":S sh:class ( :A 1 ) .", "( :A 1 )", "must be IRIs"),
        (":S sh:nodeKind sh:Iri .", "sh:Iri", "one of sh:IRI"),
        (':S sh:node "T" .', '"T"', "a shape, not a literal"),
        (':S sh:closed "yes" .', '"yes"', "true or false"),
        (':S sh:path "p" ; sh:minCount 1 .', '"p"', "a path must be"),
        (":S sh:path ( :p ) ; sh:minCount 1 .", "( :p )", "two or more"),
        (":S sh:path _:p ; sh:minCount 1 . _:p sh:inversePath _:p .", "_:p", "contains itself"),
    ],
)
def test_an_ill_formed_shape_is_an_error_at_its_source(text, token, message):
    (finding,) = findings_of(f"{text} :User sh:targetNode :a ; sh:node :S .")
    assert (finding.code, finding.severity, marked(text, finding.location)) == ("ill-formed", "error", token)
    assert message in finding.message
    assert not project_of(text).catalogue.is_evaluable(ex("S"))
    assert [each.severity for each in findings_of(text)] == ["warning"]


@pytest.mark.parametrize("use", ['sh:targetSubjectsOf "p"', "<urn:shapefit:positive> :a ; sh:minCount 1"])
def test_a_bad_target_or_an_example_makes_an_ill_formed_shape_an_error(use):
    assert [each.severity for each in findings_of(f":S {use} .")] == ["error"]


def test_a_path_that_doubles_at_each_level_is_refused():
    levels = "".join(f"_:p{i} sh:alternativePath ( _:p{i + 1} _:p{i + 1} ) ." for i in range(60))
    (finding,) = findings_of(f":S sh:path _:p0 ; sh:minCount 1 . {levels} _:p60 sh:inversePath :p .")
    assert "over 10,000 parts" in finding.message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (":S sh:path :p ; sh:class :A ; sh:mincount 1 .", "did you mean sh:minCount?"),
        (":S sh:class :A ; sh:shape :T . :T sh:class :B .", "did you mean sh:node?"),
        (":S sh:property :Missing .", ":Missing is not defined anywhere"),
        (":S sh:path :p ; sh:qualifiedMinCount 1 .", "no effect without an sh:qualifiedValueShape"),
    ],
)
def test_what_is_ignored_is_named(text, message):
    (finding,) = findings_of(text)
    assert (finding.code, finding.severity) == ("ignored", "warning")
    assert message in finding.message
    assert project_of(text).catalogue.is_evaluable(ex("S"))


@pytest.mark.parametrize(
    "foreign",
    [
        ":S sh:js [] .",
        ":S <http://datashapes.org/dash#singleLine> true .",
        ":S sh:equals [ sh:inversePath :p ] .",
        ":S :even true . :Even a sh:ConstraintComponent ; sh:parameter [ sh:path :even ] .",
    ],
)
def test_a_foreign_constraint_is_named_with_the_shapes_that_depend_on_it(foreign):
    text = f"{foreign} :User sh:node :S ; sh:targetNode :a . :Other sh:class :A ."
    (finding,) = findings_of(text)
    assert " is not evaluated: " in finding.message and finding.message.endswith("This affects :S and :User")
    assert [project_of(text).catalogue.is_evaluable(ex(n)) for n in ("S", "User", "Other")] == [
        False,
        False,
        True,
    ]
    assert report_of(text).conforms is None
    assert report_of(f"{text} :Other sh:targetNode :a .").conforms is False
    assert report_of(f"{text} :S sh:class :A .").conforms is False


def test_a_foreign_target_is_never_counted_as_conforming():
    assert report_of(":S sh:class :A ; sh:target [ a sh:SPARQLTarget ] .").conforms is None


def test_a_deactivated_shape_holds_everywhere_whatever_it_says():
    text = ":S sh:deactivated true ; sh:sparql [] ; sh:class :A . :U sh:targetNode :a ; sh:node :S ."
    assert report_of(text).conforms is True
    assert project_of(text).catalogue.has_constraints(ex("S"))


def test_named_node_shapes_are_found_without_a_type():
    text = ":S sh:node :T ; sh:property :P . :P sh:path :p . :U sh:targetNode :a . [] sh:class :A ."
    assert project_of(text).catalogue.named == (ex("S"), ex("T"), ex("U"))


@pytest.mark.parametrize(
    ("triple", "outdates"),
    [
        ((ex("a"), ex("p"), ex("b")), False),
        ((ex("a"), RDF.type, ex("A")), False),
        ((ex("a"), SH.node, ex("S")), True),
        ((ex("a"), RDF.type, ex("Kind")), True),
        ((ex("S"), RDF.type, RDFS.Class), True),
        ((ex("cell"), RDF.first, literal("x")), True),
        ((ex("a"), ex("even"), ex("b")), True),
    ],
)
def test_only_an_edit_to_shapes_outdates_the_catalogue(triple, outdates):
    text = """:S sh:class :A ; sh:in :cell .
        :cell rdf:first 1 ; rdf:rest () . :Kind rdfs:subClassOf sh:NodeShape .
        :Even a sh:ConstraintComponent ; sh:parameter [ sh:path :even ] ."""
    assert project_of(text).catalogue.is_outdated_by([triple]) == outdates


@pytest.mark.parametrize(
    ("semantics", "conforms"), [("well-founded", False), ("stable", False), ("supported", True)]
)
def test_a_cycle_of_anonymous_shapes_is_recursion_like_any_other(semantics, conforms):
    text = ":S sh:targetNode :a ; sh:property _:p . _:p sh:path :r ; sh:property _:p . :a :r :a ."
    assert report_of(text, semantics).conforms is conforms


@pytest.mark.parametrize(
    "link", ["sh:node :S{next}", "sh:or ( :S{next} :S{this} )", "sh:and ( :S{next} :S{next} )"]
)
def test_shapes_may_be_thousands_deep(link):
    links = "".join(f":S{i} {link.format(this=i, next=i + 1)} .\n" for i in range(2000))
    report = report_of(f"{links} :S2000 sh:class :A . :S0 sh:targetNode :a, :b . :a a :A .")
    assert {violation.focus for violation in report.violations} == {ex("b")}


def test_paths_may_be_nested_as_deep_as_brackets():
    path = "[ sh:inversePath " * 990 + ":r" + " ]" * 990
    (finding,) = report_of(f":S sh:targetNode :a ; sh:path {path} ; sh:class :A . :a :r :b .").findings
    assert finding.message.endswith(":r :b, which must be an instance of :A (:S)")


@pytest.mark.parametrize(
    "shape",
    [
        "sh:property [ sh:path :r ; sh:not :S ]",
        "sh:or ( [ sh:node :S ] [ sh:property [ sh:path :r ; sh:not :S ] ] )",
        "sh:property [ sh:path [ sh:zeroOrMorePath :r ] ; sh:someValue [ sh:class :A ] ]",
        "sh:or ( [ sh:class :A ] [ sh:property [ sh:path [ sh:oneOrMorePath :r ] ; sh:someValue :S ] ] )",
    ],
)
@pytest.mark.parametrize("one_at_a_time", [False, True])
def test_the_work_along_a_chain_is_linear(shape, one_at_a_time):
    def work(length):
        project = project_of(
            f":S {shape} . :n{length} a :A ." + "".join(f":n{i} :r :n{i + 1} ." for i in range(length))
        )
        graph, budget = project.dataset.data, Budget()
        assignments = Assignments(project.catalogue, graph, "well-founded", budget)
        nodes = [graph.node(ex(f"n{i}")) for i in range(length + 1)]
        batches = [[node] for node in nodes] if one_at_a_time else [nodes]
        holding = set().union(*(assignments.lower(ex("S"), batch) for batch in batches))
        assert holding == set(nodes[::2] if "sh:not" in shape else nodes)
        return budget.spent

    assert work(1200) < 5 * work(300)


@pytest.mark.parametrize("constraint", ["sh:nodeKind sh:IRI", "sh:hasValue :nowhere"])
def test_reporting_on_a_star_at_every_node_of_a_chain_is_linear(constraint):
    def work(length):
        chain = "".join(f":n{i} :r :n{i + 1} ." for i in range(length - 1)) + f":n{length - 1} :r 1 ."
        shape = f":S sh:targetSubjectsOf :r ; sh:path [ sh:zeroOrMorePath :r ] ; {constraint} ."
        budget = Budget()
        assert len(check(project_of(shape + chain), budget).violations) == length
        return budget.spent

    assert work(1200) < 5 * work(300)
