"""A shape before and after its repair, byte for byte."""

import json
import subprocess

import pytest
import rdflib

from shapefit_core import InputError, check, repair
from tests.cli.running import shapefit
from tests.files import PREFIXES, written

VOCABULARY = """
ex:x a ex:A . ex:y a ex:B . ex:z a ex:Above . ex:A rdfs:subClassOf ex:Above .
"""


def repaired(folder, shapes, positives, negatives=(), more=""):
    """The examples are given by what is said of them."""
    sides = [("positive", said) for said in positives] + [("negative", said) for said in negatives]
    data = "".join(
        f"ex:n{n} a ex:Node ; {said} . ex:S fit:{side} ex:n{n} .\n" for n, (side, said) in enumerate(sides)
    )
    files = written(folder, VOCABULARY + data + more, "data.ttl"), written(folder, shapes, "shapes.ttl")
    [outcome] = repair(*files, shape="ex:S")
    outcome.write()
    if outcome.status == "repaired":
        assert repair(*files, shape="ex:S")[0].status == "passes"
    return outcome, files[1].read_bytes().decode().removeprefix(PREFIXES)


@pytest.mark.parametrize(
    ("old", "values", "new", "words"),
    [
        ("sh:minCount 3", "1, 2", "sh:minCount 2", "Require only 2 ex:p values"),
        ("sh:maxCount 1", "1, 2, 3", "sh:maxCount 3", "Allow 3 ex:p values"),
        ("sh:minInclusive 0", "-3, -1", "sh:minInclusive -3", "Allow values from -3 as ex:p"),
        ("sh:maxExclusive 10", "10", "sh:maxInclusive 10", "Allow values up to 10 as ex:p"),
        ("sh:maxLength 2", '"abcd"', "sh:maxLength 4", "Allow 4 characters as ex:p"),
        ('sh:in ( "a" "b" )', '"c"', 'sh:in ( "a" "b" "c" )', 'Allow "c" as ex:p'),
        ("sh:class ( ex:A ex:C )", "ex:y", "sh:class ( ex:A ex:C ex:B )", "Allow an ex:B as ex:p"),
        (
            "sh:datatype ( xsd:date )",
            "1",
            "sh:datatype ( xsd:date xsd:integer )",
            "Allow an xsd:integer as ex:p",
        ),
        (
            "sh:datatype ( xsd:date )",
            "ex:y",
            "sh:nodeKind sh:IRIOrLiteral",
            "Allow anything that is an IRI or a literal as ex:p",
        ),
        (
            "sh:nodeKind ( sh:IRI )",
            "1",
            "sh:nodeKind sh:IRIOrLiteral",
            "Allow anything that is an IRI or a literal as ex:p",
        ),
        ("sh:in ()", "ex:x", "sh:in ( ex:x )", "Allow ex:x as ex:p"),
        ('sh:languageIn ("en")', '"a"@de-at', 'sh:languageIn ("en" "de")', "Allow text in de as ex:p"),
        ("sh:class ex:A", "ex:z", "sh:class ex:Above", "Allow any ex:Above as ex:p"),
        ("sh:class ex:A", "ex:y", "sh:or ( [ sh:class ex:A ] [ sh:class ex:B ] )", "Allow an ex:B as ex:p"),
        (
            "sh:class ex:A",
            "ex:untyped",
            "sh:nodeKind sh:BlankNodeOrIRI",
            "Allow anything that is a blank node or an IRI as ex:p",
        ),
        (
            "sh:or ([sh:datatype xsd:date] [sh:class ex:A])",
            "1",
            "sh:or ([sh:datatype xsd:date] [sh:class ex:A] [ sh:datatype xsd:integer ])",
            "Allow an xsd:integer as ex:p",
        ),
        (
            "sh:nodeKind sh:IRI",
            "[]",
            "sh:nodeKind sh:BlankNodeOrIRI",
            "Allow anything that is a blank node or an IRI as ex:p",
        ),
        (
            'sh:pattern "^[0-9]{3}$"',
            '"12345"',
            'sh:pattern "^[0-9]{3,5}$"',
            'Allow text like "12345" as ex:p',
        ),
        (
            'sh:pattern "^[0-9]+$"',
            '"A-1"',
            'sh:pattern "^[0-9]+$|^[A-Z]-[0-9]$"',
            'Allow text like "A-1" as ex:p',
        ),
        ("sh:lessThan ex:q", "1 ; ex:q 1", "sh:lessThanOrEquals ex:q", "Allow ex:p to equal ex:q"),
        (
            "sh:xone ( [ sh:class ex:A ] [ sh:class ex:Above ] )",
            "ex:x",
            "sh:or ( [ sh:class ex:A ] [ sh:class ex:Above ] )",
            "Allow more than one of the shapes under sh:xone on ex:p",
        ),
        (
            "sh:or ( [ sh:class ex:A ] [ sh:datatype xsd:integer ; sh:maxInclusive 5 ] )",
            "7",
            "sh:or ( [ sh:class ex:A ] [ sh:datatype xsd:integer ; sh:maxInclusive 7 ] )",
            "Allow values up to 7 for ex:p",
        ),
        (
            "sh:node [ sh:property [ sh:path ex:q ; sh:maxCount 1 ] ]",
            "[ ex:q 1, 2 ]",
            "sh:node [ sh:property [ sh:path ex:q ; sh:maxCount 2 ] ]",
            "Allow 2 ex:q values",
        ),
        (
            "sh:qualifiedValueShape [ sh:class ex:A ] ; sh:qualifiedMinCount 2",
            "ex:x, ex:y",
            "sh:qualifiedValueShape [ sh:class ex:A ] ; sh:qualifiedMinCount 1",
            "Require only 1 qualified ex:p value",
        ),
        (
            'sh:name "p" ; sh:uniqueLang true',
            '"a"@en, "b"@en',
            'sh:name "p"',
            "Remove sh:uniqueLang true from ex:p",
        ),
        (
            'sh:pattern "^a" ; sh:flags "i" ; sh:name "p"',
            '"two words"',
            'sh:name "p"',
            'Remove sh:pattern "^a" from ex:p',
        ),
        ("sh:hasValue 1", "2", "sh:minCount 1", "Require any ex:p, in place of 1"),
        (
            "sh:xone ( [ sh:class ex:A ] )",
            "ex:y",
            "sh:xone ( [ sh:class ex:A ] [ sh:class ex:B ] )",
            "Allow an ex:B as ex:p",
        ),
        (
            "sh:qualifiedValueShape [ sh:class ex:A ] ; sh:qualifiedMinCount 1",
            "ex:y",
            "sh:qualifiedValueShape [ sh:class ex:A ] ; sh:qualifiedMinCount 0",
            "Make the qualified ex:p value optional",
        ),
        ("sh:in (\n  1 # one\n)", "2", "sh:in (\n  1 # one\n  2\n)", "Allow 2 as ex:p"),
        ("sh:hasValue 1, 2", "2", "sh:hasValue 2", "Remove sh:hasValue 1 from ex:p"),
    ],
)
def test_a_constraint_gives_as_little_as_will_do(tmp_path, old, values, new, words):
    shape = "ex:S sh:property [ sh:path ex:p ; {} ] . # why\n"
    outcome, text = repaired(tmp_path, shape.format(old), [f"ex:p {values}"])
    assert (text, outcome.changes) == (shape.format(new), (words,))


PUBLISHED = """\
ex:S a sh:NodeShape ;
\tsh:targetClass ex:Node ;
\tsh:property [
\t\t# Everybody needs one.
\t\tsh:minCount 1 ;
\t\tsh:name "title" ;
\t\tsh:path ex:title
\t], [
\t\tsh:nodeKind sh:Literal ;
\t\tsh:path ex:issued
\t], ex:Keyword .

ex:Keyword sh:path ex:keyword;
  sh:minCount 0;
  sh:name "keyword" .
"""
FULL = 'ex:title "t" ; ex:issued 1 ; ex:keyword "k" ; ex:publisher ex:x'


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("positive", "negative", "old", "new"),
    [
        ("ex:issued 1", None, "\t\tsh:minCount 1 ;\n", ""),
        (
            FULL,
            f"{FULL} ; ex:issued 2",
            "\t\tsh:path ex:issued",
            "\t\tsh:maxCount 1 ;\n\t\tsh:path ex:issued",
        ),
        (FULL, FULL.replace('ex:keyword "k" ;', ""), "sh:minCount 0", "sh:minCount 1"),
        (
            FULL,
            f"{FULL} ; ex:keyword 1",
            '  sh:name "keyword"',
            '  sh:datatype xsd:string;\n  sh:name "keyword"',
        ),
        (
            FULL,
            FULL.rpartition(";")[0],
            "ex:Keyword .",
            "ex:Keyword ;\n\tsh:property [ sh:path ex:publisher ; sh:minCount 1 ] .",
        ),
    ],
)
def test_no_other_byte_changes(tmp_path, positive, negative, old, new, newline):
    shapes = PUBLISHED.replace("\n", newline)
    path = written(tmp_path, shapes, "shapes.ttl", PREFIXES.replace("\n", newline))
    negatives = f"ex:c {negative} . ex:S fit:negative ex:c ." if negative else ""
    data = written(
        tmp_path, f"ex:a {positive} . ex:b {positive} . ex:S fit:positive ex:a, ex:b . {negatives}"
    )
    [outcome] = repair(data, path)
    assert outcome.texts() == {str(path): (PREFIXES + PUBLISHED.replace(old, new)).replace("\n", newline)}


def test_the_option_that_can_move_gives_before_one_that_would_lose_a_constraint(tmp_path):
    shape = """ex:S sh:or ( [ sh:path ex:q ; sh:minCount 1 ; sh:nodeKind sh:IRI ]
        [ sh:path ex:p ; sh:minCount {} ] ) ."""
    assert repaired(tmp_path, shape.format(2), ["ex:p 1"])[1] == shape.format(1)


def test_a_closed_shape_gains_a_property(tmp_path):
    shape = "ex:S sh:closed true ;\n    sh:property [ sh:path ex:p ] .\n"
    assert repaired(tmp_path, shape, ["ex:p 1 ; ex:q 1"])[1] == (
        "ex:S sh:closed true ;\n    sh:property [ sh:path ex:p ] ;\n    sh:property [ sh:path ex:q ] ;\n"
        "    sh:ignoredProperties ( rdf:type ) .\n"
    ).replace("ex:S", "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\nex:S")
    listed = "ex:S sh:closed true ; sh:ignoredProperties (\n    ex:p\n) ."
    assert "(\n    ex:p\n    ex:q\n    rdf:type\n)" in repaired(tmp_path, listed, ["ex:q 1"])[1]


def test_what_is_removed_leaves_its_comments_and_messages(tmp_path):
    shape = 'ex:S sh:class ex:Node ; sh:not [ # never\n sh:message "No nodes" ; sh:class ex:Node ] .\n'
    text = repaired(tmp_path, shape, [""])[1]
    assert all(kept in text for kept in ("# never", '# sh:message "No nodes"'))
    assert "sh:not" not in text


def test_the_only_constraint_of_a_nested_shape_can_go(tmp_path):
    assert repaired(tmp_path, "ex:S sh:node [ sh:hasValue 1 ] .", [""])[1] == "ex:S sh:node [ ] ."


def test_a_shape_that_loses_its_last_constraint_stays_a_shape_and_says_so(tmp_path):
    outcome, text = repaired(tmp_path, "ex:S sh:hasValue 1 .", [""])
    assert (text, outcome.notes) == (
        "ex:S a sh:NodeShape .",
        ("This leaves the shape with no constraint at all.",),
    )


def test_a_constraint_that_is_stated_twice_changes_in_both_files(tmp_path):
    shape = "ex:S sh:property ex:P . ex:P sh:path ex:p ; sh:maxCount 1 ."
    outcome, text = repaired(tmp_path, shape, ["ex:p 1, 2"], more="ex:P sh:maxCount 1 .")
    assert (text, len(outcome.texts())) == (shape.replace("1", "2"), 2)


def test_a_negative_that_a_relaxation_lets_in_gets_its_own_reason(tmp_path):
    shape = "ex:S sh:property [ sh:path ex:p ; sh:maxCount 1 ] ."
    _, text = repaired(tmp_path, shape, ["ex:p 1, 2"], ["ex:p 1, true"])
    assert text == "ex:S sh:property [ sh:path ex:p ; sh:maxCount 2 ; sh:datatype xsd:integer ] ."


def test_a_negative_stays_out_by_the_choice_of_relaxation(tmp_path):
    more = "ex:B rdfs:subClassOf ex:Above . ex:other a ex:C . ex:C rdfs:subClassOf ex:Above ."
    text = repaired(
        tmp_path,
        "ex:S sh:property [ sh:path ex:p ; sh:class ex:A ] .",
        ["ex:p ex:y"],
        ["ex:p ex:other"],
        more,
    )[1]
    assert "sh:or ( [ sh:class ex:A ] [ sh:class ex:B ] )" in text


def test_a_tree_is_added_where_no_constraint_will_do(tmp_path):
    chain = "ex:p [ ex:p [ ex:p [ ex:p [ ex:p {} ] ] ] ]"
    outcome, text = repaired(
        tmp_path, "ex:S sh:class ex:Node .\n", [chain.format("ex:x")], [chain.format("ex:y")]
    )
    assert outcome.changes == ("Require that it leads by zero or more ex:p steps to an ex:A",)
    assert text.startswith(
        "ex:S sh:class ex:Node ;\n    sh:property [\n        sh:path [ sh:zeroOrMorePath ex:p ]"
    )


SHARED = """ex:S sh:property ex:P . ex:T sh:property ex:P ; sh:targetClass ex:Other .
ex:P sh:path ex:p ; sh:maxCount 1 ."""


def test_what_follows_is_said_for_other_nodes_and_for_other_shapes(tmp_path):
    outcome, _ = repaired(tmp_path, SHARED, ["ex:p 1, 2"], more="ex:o a ex:Other ; ex:p 3, 4 .")
    assert "1 other ex:Other node would pass; this also changes ex:T." in str(outcome)
    assert outcome.json()["repair"]["would_pass"] == ["http://example.org/o"]


def test_a_shared_shape_is_not_tightened_at_the_cost_of_others(tmp_path):
    examples = ["ex:p 1"], [""]
    assert repaired(tmp_path, SHARED, *examples, "ex:o a ex:Other ; ex:p 3 .")[1].endswith("sh:minCount 1 .")
    assert repaired(tmp_path, SHARED, *examples, "ex:o a ex:Other .")[1].startswith(
        "ex:S sh:property ex:P ; sh:property [ sh:path ex:p ; sh:minCount 1 ] ."
    )


def test_a_shape_that_is_closed_by_types_stays_so(tmp_path):
    shapes = "ex:S sh:closed sh:ByTypes . ex:Node sh:property [ sh:path ex:p ] ."
    _, text = repaired(tmp_path, shapes, ["ex:p 1 ; ex:q 1"], ["ex:r 1"])
    assert text.startswith("ex:S sh:closed sh:ByTypes ; sh:ignoredProperties ( ex:q ) .")


def test_a_list_of_kinds_of_node_stays_when_its_shape_is_tightened(tmp_path):
    shapes = "ex:S sh:property [ sh:path ex:p ; sh:nodeKind ( sh:IRI sh:Literal ) ] ."
    outcome, text = repaired(tmp_path, shapes, ["ex:p ex:u", "ex:p ex:v", "ex:p ex:w"], ["ex:p 1"])
    assert (outcome.status, "sh:nodeKind ( sh:IRI sh:Literal )" in text) == ("repaired", True)


@pytest.mark.parametrize("shape", ["ex:S", "[] sh:node ex:S ;"])
def test_the_nodes_of_a_target_in_sparql_count(tmp_path, shape):
    shapes = "ex:S sh:property [ sh:path ex:p ; sh:maxCount 1 ] .\n"
    shapes += f'{shape} sh:target [ sh:select "SELECT ?this {{ ?this a ex:Other }}" ] .'
    outcome, _ = repaired(tmp_path, shapes, ["ex:p 1"], [""], "ex:o a ex:Other .")
    assert "1 other node would fail." in str(outcome)


def test_an_anonymous_shape_with_a_target_counts_like_any_other(tmp_path):
    shapes = "ex:S sh:property ex:P . ex:P sh:path ex:p ; sh:maxCount 1 . [] sh:targetClass ex:Other ; {} ."
    outcome, _ = repaired(tmp_path, shapes.format("sh:node ex:S"), ["ex:p 1"], [""], "ex:o a ex:Other .")
    assert "1 other ex:Other node would fail." in str(outcome)
    _, text = repaired(tmp_path, shapes.format("sh:property ex:P"), ["ex:p 1"], [""], "ex:o a ex:Other .")
    assert text.startswith("ex:S sh:property ex:P ; sh:property [ sh:path ex:p ; sh:minCount 1 ] .")


def test_a_list_that_is_shared_grows_once_and_spoils_nothing(tmp_path):
    shapes = """@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
    ex:S sh:property [ sh:path ex:p ; sh:in _:list ], [ sh:path ex:q ; sh:in _:list ] .
    ex:T sh:targetNode ex:o ; sh:property [ sh:path ex:p ; sh:in _:list ] .
    _:list rdf:first 1 ; rdf:rest ( 2 ) ."""
    outcome, text = repaired(tmp_path, shapes, ["ex:p 3 ; ex:q 3"], more="ex:o ex:p 3 .")
    assert text == shapes.replace("( 2 )", "( 2 3 )")
    assert "1 other node would pass; this also changes ex:T." in str(outcome)
    marks = "ex:o ex:p 3 . ex:T fit:positive ex:x ; fit:negative ex:o ."
    assert repaired(tmp_path, shapes, ["ex:p 3"], more=marks)[0].reason.endswith("the examples of ex:T.")


def test_a_shape_that_is_used_on_two_paths_is_not_tightened_for_one(tmp_path):
    shapes = """ex:S sh:property [ sh:path ex:p ; sh:node ex:N{} ], [ sh:path ex:r ; sh:node ex:N ] .
    ex:N sh:property [ sh:path ex:q ; sh:maxCount 1 ] ."""
    _, text = repaired(tmp_path, shapes.format(""), ["ex:p [ ex:q 1 ] ; ex:r []"] * 2, ["ex:p [] ; ex:r []"])
    assert text == shapes.format(" ; sh:node [ sh:property [ sh:path ex:q ; sh:minCount 1 ] ]")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("; sh:uniqueLang false", "; sh:uniqueLang true"),
        ("; sh:deactivated false", "; sh:deactivated false ; sh:uniqueLang true"),
        (";\n  sh:minCount 1 # one\n", ";\n  sh:uniqueLang true ;\n  sh:minCount 1 # one\n"),
        ("; # p\n  sh:minCount 1 # one\n", "; # p\n  sh:minCount 1 ; # one\n  sh:uniqueLang true\n"),
        ("; # p\n  sh:minCount 1 ; # one\n", "; # p\n  sh:minCount 1 ; # one\n  sh:uniqueLang true ;\n"),
    ],
)
def test_a_new_constraint_fits_in_with_what_is_there(tmp_path, old, new):
    shape = "ex:S sh:property [ sh:path ex:p {} ] ."
    examples = ['ex:p "a"@en, "b"@de', 'ex:p "c"@en, "d"@de, "e"@fr'], ['ex:p "a"@en, "b"@en']
    assert repaired(tmp_path, shape.format(old), *examples)[1] == shape.format(new)


def test_a_deactivated_shape_is_named_as_such(tmp_path):
    outcome, _ = repaired(tmp_path, "ex:S sh:deactivated true ; sh:class ex:A .", ["ex:p 1"], [""])
    assert outcome.reason == "ex:S has sh:deactivated true, so it accepts every node."


def test_a_message_that_may_be_outdated_is_pointed_out(tmp_path):
    shape = 'ex:S sh:property [ sh:path ex:p ; sh:maxCount 1 ; sh:message "Just one" ] .'
    outcome, _ = repaired(tmp_path, shape, ["ex:p 1, 2"])
    assert outcome.notes == ('The message "Just one" is kept, and may need new words.',)


def test_no_file_is_written_unless_all_can_be(tmp_path):
    shape = "ex:S sh:property ex:P ; fit:positive ex:a . ex:a ex:p 1, 2 . ex:P sh:path ex:p ; sh:maxCount 1 ."
    first, second = written(tmp_path, shape), written(tmp_path, shape, "other.ttl")
    second.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        repair(first, second)[0].write()
    assert (first.read_text(), len(list(tmp_path.iterdir()))) == (PREFIXES + shape, 2)


def test_the_constraint_that_stands_in_the_way_is_named(tmp_path):
    more = "ex:T fit:positive ex:x ; fit:negative ex:o . ex:o ex:p 3, 4 ."
    outcome, text = repaired(tmp_path, SHARED, ["ex:p 1, 2"], more=more)
    assert (outcome.status, text) == ("impossible", SHARED)
    assert outcome.reason.startswith("sh:maxCount on ex:p (")
    assert outcome.reason.endswith("stands in the way: changing it would fail the examples of ex:T.")
    outcome, _ = repaired(tmp_path, SHARED, ["ex:p 1, 2"], ["ex:p 1, 2"])
    assert "would have to give, and then nothing keeps ex:n1 out" in outcome.reason


def test_a_cycle_that_fails_by_the_semantics_is_not_cut(tmp_path):
    outcome, _ = repaired(tmp_path, "ex:S sh:property [ sh:path ex:p ; sh:node ex:S ] .", ["ex:p ex:n0"])
    assert (outcome.status, "well-founded" in outcome.reason) == ("impossible", True)


def test_a_constraint_that_is_not_evaluated_is_named_and_blocks_nothing(tmp_path):
    shape = 'ex:S sh:js [ sh:jsFunctionName "f" ] ; sh:property [ sh:path ex:p ; sh:maxCount 1 ] .'
    outcome, text = repaired(tmp_path, shape, ["ex:p 1, 2"], [""])
    assert text == shape.replace("sh:maxCount 1", "sh:maxCount 2 ; sh:minCount 1")
    assert outcome.notes[-1].startswith("sh:js at ")


def test_an_rdflib_graph_is_repaired_into_a_new_one():
    graph = rdflib.Graph().parse(
        data=PREFIXES + "ex:S sh:property [ sh:path ex:p ; sh:maxCount 1 ] . ex:a ex:p 1, 2 ."
    )
    [outcome] = repair(graph, shape="ex:S", positives="ex:a")
    assert list(outcome.graph().objects(None, rdflib.SH.maxCount)) == [rdflib.Literal(2)]
    assert check(outcome.graph()).conforms
    assert list(graph.objects(None, rdflib.SH.maxCount)) == [rdflib.Literal(1)]


def test_a_file_that_cannot_be_edited_is_told_what_to_change(tmp_path):
    graph = rdflib.Graph().parse(data=PREFIXES + "ex:S sh:property [ sh:path ex:p ; sh:maxCount 1 ] .")
    graph.serialize(tmp_path / "shapes.rdf", "xml")
    [outcome] = repair(
        written(tmp_path, "ex:a ex:p 1, 2 . ex:S fit:positive ex:a ."), tmp_path / "shapes.rdf"
    )
    assert outcome.reason.endswith("The repair would be: Allow 2 ex:p values.")


def test_the_diff_applies_and_is_what_write_does(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    marks = "ex:S fit:positive ex:a . ex:New fit:positive ex:a ; fit:negative ex:S ."
    path = written(tmp_path, f"{PUBLISHED}ex:a ex:issued 1 . {marks}".replace("\n", "\r\n"))
    before, run = path.read_bytes(), shapefit("fit", "main.ttl", "--repair", "--diff")
    assert (run.code, path.read_bytes()) == (0, before)
    subprocess.run(["git", "apply", "-p0"], input=run.out.encode(), check=True, capture_output=True)
    patched = path.read_bytes()
    path.write_bytes(before)
    problems = json.loads(shapefit("fit", "main.ttl", "--repair", "--write", "--format", "json").out)[
        "problems"
    ]
    assert [each["written"] for each in problems] == [True, True]
    assert path.read_bytes() == patched != before
    assert shapefit("fit", "main.ttl", "--repair").out.count("passes its examples") == 2


@pytest.mark.parametrize(
    "options",
    [
        "--diff",
        "--repair --diff --write",
        "--repair --goal smallest",
        "--repair --depth 0",
        "--repair --format svg",
    ],
)
def test_options_that_do_not_go_together_change_no_file(tmp_path, options):
    path = written(tmp_path, f"{PUBLISHED}ex:a ex:issued 1 . ex:S fit:positive ex:a .")
    before = path.read_bytes()
    assert (shapefit("fit", path, *options.split()).code, path.read_bytes()) == (2, before)


def test_exit_codes(tmp_path):
    path = written(
        tmp_path, f"{SHARED} ex:a ex:p 1 . ex:b ex:p 1 . ex:S fit:positive ex:a ; fit:negative ex:b ."
    )
    assert [shapefit("fit", path, "--repair", "--timeout", seconds).code for seconds in (9, 0)] == [1, 3]
