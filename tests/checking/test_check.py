import pytest

from shapefit_core.checking.check import check
from shapefit_core.common.budget import Budget
from tests.shacl.turtle import marked, project_of, report_of

FRIENDS = """
    :Person sh:targetNode :alice ; sh:property [ sh:path :knows ; sh:node :Person ] .
    :alice :knows :bob . :bob :knows :alice ."""
EXCLUSIVE = ":S sh:not :T . :T sh:not :S . :a :p :b ."


def said(text, semantics=None):
    return [(f.code, marked(text, f.location), f.message) for f in report_of(text, semantics).findings]


@pytest.mark.parametrize(
    ("constraint", "data", "token", "message"),
    [
        ("sh:minCount 1", ":a :q 1", ":a", "has no :p value, but needs at least 1"),
        ("sh:maxCount 1", ":a :p 1, 2", "2", "has 2 :p values, but may have at most 1"),
        ("sh:class :A", ":a :p :b", ":b", "has :p :b, which must be an instance of :A"),
        (
            "sh:datatype xsd:integer",
            ':a :p "1"',
            '"1"',
            'has :p "1", which must be a literal of datatype xsd:integer',
        ),
        (
            "sh:datatype xsd:int",
            ':a :p "x"^^xsd:int',
            '"x"^^xsd:int',
            'has :p "x"^^xsd:int, which is not a valid xsd:int',
        ),
        ("sh:nodeKind sh:IRI", ":a :p 1", "1", "has :p 1, which must be an IRI"),
        ("sh:minExclusive 1", ":a :p 1", "1", "has :p 1, which must be greater than 1"),
        (
            "sh:maxInclusive 1",
            ":a :p :b",
            ":b",
            "has :p :b, which must be at most 1, and cannot be compared with it",
        ),
        (
            "sh:maxLength 2",
            ':a :p "abc"',
            '"abc"',
            'has :p "abc", which must have at most 2 characters, not 3',
        ),
        ('sh:pattern "^a"', ':a :p "b"', '"b"', 'has :p "b", which must match the pattern "^a"'),
        (
            'sh:languageIn ( "en" )',
            ':a :p "x"@de',
            '"x"@de',
            'has :p "x"@de, which must have as its language one of "en"',
        ),
        (
            "sh:uniqueLang true",
            ':a :p "x"@en, "y"@en',
            '"y"@en',
            'has :p "x"@en and "y"@en, but may have only one in each language',
        ),
        ("sh:equals :q", ":a :p 1", "1", "has :p 1, which must be its :q too"),
        ("sh:equals :q", ":a :q 1", "1", "has :q 1, which must be its :p too"),
        ("sh:disjoint :q", ":a :p 1 ; :q 1", "1", "has :p 1, which must not be its :q too"),
        ("sh:lessThan :q", ":a :p 2 ; :q 1", "2", "has :p 2, which must be less than its :q 1"),
        ("sh:hasValue :b", ":a :p :c", ":a", "must have :p :b"),
        ("sh:in ( 1 2 )", ":a :p 3", "3", "has :p 3, which must be one of 1 or 2"),
        ("sh:not :U", ":a :p :b", ":b", "has :p :b, which must not conform to :U"),
        (
            "sh:xone ( :U :V )",
            ":a :p :b",
            ":b",
            "has :p :b, which must conform to exactly one of :U and :V, not to 2",
        ),
        ("sh:someValue :U", ":a :q :b", ":a", "has no :p value conforming to :U, but needs at least 1"),
        (
            "sh:node :U",
            ":a :p :b . :U sh:and ( [ sh:class :A ] )",
            ":b",
            "has :p :b, which does not conform to :U: :b must be an instance of :A",
        ),
    ],
)
def test_a_violation_says_what_is_wrong_on_the_offending_triple(constraint, data, token, message):
    text = f":S sh:targetNode :a ; sh:property [ sh:path :p ; {constraint} ] .\n{data} ."
    assert said(text) == [("violation", token, f":a {message} (:S)")]
    assert report_of(text).findings[0].location.start.line == 2


def test_a_long_path_points_at_its_last_triple():
    text = """:S sh:targetNode :a ; sh:path ( [ sh:oneOrMorePath :p ] [ sh:inversePath :q ] ) ; sh:class :A .
        :a :p :b . :b :p :c . :d :q :c ."""
    assert said(text) == [("violation", ":d", ":a has :p+/^:q :d, which must be an instance of :A (:S)")]


def test_a_closed_shape_points_at_the_predicate():
    text = ":S sh:targetNode :a ; sh:closed true . :a :p 1 ."
    assert said(text) == [("violation", ":p", ":a has :p, which its closed shape does not allow (:S)")]


def test_the_message_and_severity_are_the_shapes_own():
    text = ':S sh:targetNode :a ; sh:class :A ; sh:severity sh:Info ; sh:message "Nein"@de, "No."@en .'
    (finding,) = report_of(text).findings
    assert (finding.severity, finding.message) == ("information", "No. :a must be an instance of :A (:S)")


@pytest.mark.parametrize("semantics", ["well-founded", "stable"])
def test_an_unfounded_cycle_is_named_as_such(semantics):
    ((_, token, message),) = said(FRIENDS, semantics)
    assert token == ":bob"
    assert 'switch to fit:semantics "supported"' in message
    assert report_of(FRIENDS, "supported").conforms


def test_a_cycle_with_a_real_fault_is_blamed_on_that_fault():
    text = f"{FRIENDS} :bob :knows :carol . :carol :knows 1 . :Person sh:nodeKind sh:IRI ."
    ((_, _, message),) = said(text)
    assert message == ":alice has :knows :bob, which does not conform to :Person: 1 must be an IRI (:Person)"


def test_an_unfounded_result_is_told_from_a_real_one_at_the_same_node():
    text = f"{FRIENDS} :Person sh:targetNode 1, :carol ; sh:nodeKind sh:IRI . :carol :knows :alice, 1 ."
    statuses = {v.value: v.status for v in report_of(text).violations if "carol" in v.focus}
    assert sorted(statuses.values()) == ["unfounded", "violated"]


def test_an_undefined_target_is_reported_as_undefined():
    text = f"{EXCLUSIVE} :S sh:targetNode :a ."
    assert said(text) == [
        ("undefined", ":a", ":T is undefined at :a, through a shape that rests on its own negation (:S)")
    ]
    assert (report_of(text).conforms, report_of(text, "stable").conforms) == (False, True)


@pytest.mark.parametrize("semantics", ["stable", "supported"])
def test_targets_must_hold_under_one_assignment(semantics):
    ((code, _, message),) = said(f"{EXCLUSIVE} :S sh:targetNode :a . :T sh:targetNode :a .", semantics)
    assert code == "violation"
    assert "No assignment of the recursive shapes satisfies all targets" in message


def test_the_loop_at_fault_is_named_and_not_a_harmless_one():
    text = f"""{EXCLUSIVE} :Harmless sh:not :Harmless ; sh:node :S .
        :Odd sh:class :A ; sh:property [ sh:path :r ; sh:not :Odd ] .
        :x a :A ; :r :y . :y a :A ; :r :z . :z a :A ; :r :x ."""
    ((_, token, message),) = said(text, "stable")
    assert token == ":Odd"
    assert "because :Odd at :x depends on its own negation, through :Odd at :y and :Odd at :z." in message


def test_a_mismatch_is_on_the_example():
    text = ":P sh:class :A ; fit:positive :a, :b ; fit:negative :c, :d . :a a :A . :c a :A . :b :p :d ."
    assert said(text) == [
        (
            "example-mismatch",
            ":b",
            ":b is a positive example, but does not conform to :P: :b must be an instance of :A",
        ),
        ("example-mismatch", ":c", ":c is a negative example, but conforms to :P"),
    ]


def test_undefined_is_not_holding():
    text = f"{EXCLUSIVE} :P sh:node :S ; fit:positive :a ; fit:negative :b ."
    assert [found[:2] for found in said(text)] == [("example-mismatch", ":a"), ("undefined", ":b")]
    assert report_of(text, "stable").conforms


def test_examples_must_pass_under_one_assignment():
    text = """:S sh:not :T . :T sh:not :S . :a :p :c . :b :p :c .
        :P sh:property [ sh:path :p ; sh:node :S ] ; fit:positive :a ; fit:negative :b ."""
    ((code, _, message),) = said(text, "supported")
    assert code == "example-mismatch"
    assert message.startswith("no assignment lets :P get")


def test_a_shape_that_cannot_be_evaluated_does_not_pass_its_examples():
    assert report_of(":P sh:sparql [] ; fit:positive :a . :a :p :b .").conforms is None


def test_out_of_time_nothing_is_said_to_conform():
    report = check(project_of(":S sh:targetNode :a ; sh:nodeKind sh:IRI ."), Budget(0))
    assert (report.conforms, [finding.code for finding in report.findings]) == (None, ["undecided"])
