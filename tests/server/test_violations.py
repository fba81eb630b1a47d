import pytest

from shapefit_server.features.repair import repairing
from shapefit_server.features.violations import violation_actions
from tests.server.editing import EFFORT, PREFIXES, applied, opened

HEAD = f"@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n{PREFIXES}"
FINE = "This data is fine"


def offered(at):
    return list(violation_actions(*at, at.position, EFFORT))


def shape(constraints):
    return f"{HEAD}ex:S sh:targetClass ex:C ; {constraints} .\n"


def on_p(constraints):
    return f"sh:property [ sh:path ex:p ; {constraints} ]"


def corrections(folder, constraints, said):
    """Each title, with what `ex:a` says afterwards."""
    before = f"{shape(constraints)}ex:a a ex:C"
    at = opened(folder, f"{before}$0{said} .")
    return {
        each.title: applied(at, each.replacements)["main"].removeprefix(before).removesuffix(" .")
        for each in offered(at)
        if each.replacements and not each.title.startswith(FINE)
    }


@pytest.mark.parametrize(
    ("constraints", "old", "new"),
    [
        ("sh:datatype xsd:integer", '"38"', "38"),
        ("sh:datatype xsd:integer", "38.0", "38"),
        ("sh:datatype ( xsd:date xsd:integer )", '"38"', "38"),
        ("sh:datatype xsd:string", "38", '"38"'),
        ("sh:datatype xsd:boolean", '" True"', "true"),
        ("sh:datatype xsd:date", '"2020-02-29"', '"2020-02-29"^^xsd:date'),
        ("sh:or ( [ sh:datatype xsd:date ] [ sh:datatype xsd:gYear ] )", '"2020"', '"2020"^^xsd:gYear'),
        ("sh:node [ sh:datatype xsd:integer ]", '"38"', "38"),
        ("sh:nodeKind sh:IRI", '"http://example.org/b"', "ex:b"),
        ('sh:in ( "open" "closed" )', '"Clsoed"', '"closed"'),
        ("sh:in ( ex:Open ex:Closed )", '"open"', "ex:Open"),
        ("sh:in ( ex:Open rdfs:Open )", "ex:Opne", "ex:Open"),
        ("sh:in ( 1 2 )", "2.0", "2"),
    ],
)
def test_a_value_is_corrected(tmp_path, constraints, old, new):
    found = corrections(tmp_path, on_p(constraints), f" ; ex:p {old}")
    assert found == {f"Change {old} to {new}": f" ; ex:p {new}"}


@pytest.mark.parametrize(
    ("constraints", "values"),
    [
        ("sh:datatype xsd:integer", '"old"'),
        ("sh:datatype xsd:date", '"2021-02-29"'),
        ('sh:in ( "open" "closed" )', '"pending"'),
        ('sh:in ( "open" ) ; sh:minLength 5', '"opens"'),
        ("sh:datatype xsd:integer ; sh:minCount 2", '"1", 1'),
        ("sh:nodeKind sh:IRI", '"see: the notes"'),
        ("sh:maxCount 1", "1, 2"),
    ],
)
def test_nothing_is_guessed_and_no_violation_is_traded_for_another(tmp_path, constraints, values):
    assert corrections(tmp_path, on_p(constraints), f" ; ex:p {values}") == {}


def test_a_closed_shape_offers_its_nearest_property(tmp_path):
    closed = "sh:closed true ; sh:ignoredProperties ( <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> ) ; "
    closed += "sh:property [ sh:path ex:name ], [ sh:path ex:age ]"
    assert corrections(tmp_path, closed, " ; ex:nmae 1, 2") == {
        "Change ex:nmae to ex:name": " ; ex:name 1, 2"
    }
    assert corrections(tmp_path, closed, " ; ex:colour 1") == {}


@pytest.mark.parametrize(
    ("constraints", "values"),
    [
        (on_p("sh:minCount 1"), ['"TODO"']),
        (on_p("sh:minCount 1") + " ; " + on_p("sh:datatype xsd:date"), ['"TODO"^^xsd:date']),
        (on_p('sh:minCount 1 ; sh:languageIn ( "de" )'), ['"TODO"@de']),
        (on_p("sh:minCount 1 ; sh:class ex:D"), ["<urn:TODO>"]),
        (on_p("sh:minCount 1 ; sh:defaultValue 7"), ["7"]),
        (on_p("sh:minCount 1 ; sh:in ( ex:x ex:y )"), ["ex:x", "ex:y"]),
        (on_p("sh:hasValue ex:x"), ["ex:x"]),
        ("sh:property [ sh:path [ sh:inversePath ex:p ] ; sh:minCount 1 ]", []),
    ],
)
def test_a_missing_property_is_added(tmp_path, constraints, values):
    assert list(corrections(tmp_path, constraints, "").values()) == [f" ; ex:p {each}" for each in values]


def test_a_missing_property_may_be_there_under_a_wrong_name(tmp_path):
    found = corrections(tmp_path, "sh:property [ sh:path ex:title ; sh:minCount 1 ]", " ; ex:titel 1")
    assert list(found) == ["Change ex:titel to ex:title", "Add ex:title with a value to fill in"]


def test_a_value_inside_an_anonymous_node_is_corrected(tmp_path):
    nested = on_p("sh:node [ sh:property [ sh:path ex:q ; sh:datatype xsd:integer ] ]")
    assert list(corrections(tmp_path, nested, ' ; ex:p [ ex:q "1" ]').values()) == [" ; ex:p [ ex:q 1 ]"]


def test_correcting_a_negative_example_says_what_follows(tmp_path):
    marks = "; fit:positive ex:b ; fit:negative ex:a . ex:b ex:p 1"
    [title] = corrections(tmp_path, on_p("sh:datatype xsd:integer") + marks, ' ; ex:p "1"')
    assert title == 'Change "1" to 1 (it is a negative example of ex:S, and would then conform)'


def test_fine_data_is_marked_and_the_shape_relaxed_in_one_edit(tmp_path):
    shapes = shape(on_p("sh:maxCount 1"))
    data = f'{HEAD}<> fit:data "shapes.ttl" .\nex:a a ex:C ; ex:p 1, $02 .\nex:b a ex:C ; ex:p 3, 4 .\n'
    [action] = offered(at := opened(tmp_path, data, shapes=shapes))
    assert action.title == f"{FINE}: Allow 2 ex:p values (1 other ex:C node would pass)"
    assert action.finding.code == "violation"
    assert applied(at, action.replacements) == {
        "main": data.replace("$0", "") + '\nex:S\n    fit:language "SHACL" ;\n    fit:positive ex:a .\n',
        "shapes": shapes.replace("sh:maxCount 1", "sh:maxCount 2"),
    }


def test_in_a_long_file_the_edit_is_made_once_it_is_chosen(tmp_path):
    text = shape(on_p("sh:maxCount 1")) + f"# {'-' * 100_000}\n$0ex:a a ex:C ; ex:p 1, 2 ."
    [action] = offered(at := opened(tmp_path, text))
    assert (action.title, action.replacements) == (
        f"{FINE}: Allow 2 ex:p values (no other node is affected)",
        (),
    )
    after = applied(at, repairing(at.snapshot, at.file, action.command, EFFORT))["main"]
    assert "sh:maxCount 2" in after
    assert "fit:positive ex:a" in after


def test_fine_data_keeps_the_negatives_out(tmp_path):
    text = shape(on_p("sh:maxCount 1") + " ; fit:positive ex:b ; fit:negative ex:c")
    text += "ex:b ex:p 1 .\nex:c a ex:C ; ex:p 1, 2 .\n$0ex:a a ex:C ; ex:p 1, 2 ."
    [action] = offered(opened(tmp_path, text))
    assert action.title.startswith("Cannot accept ex:a: sh:maxCount on ex:p")
    assert not action.replacements


def test_an_anonymous_node_relaxes_the_shape_without_a_mark(tmp_path):
    text = shape(on_p("sh:maxCount 1")) + "$0[ a ex:C ; ex:p 1, 2 ] ."
    [action] = offered(at := opened(tmp_path, text))
    assert action.title.endswith(". A blank node gets no mark")
    assert applied(at, action.replacements) == {"main": text.replace("$0", "").replace("Count 1", "Count 2")}


def test_an_anonymous_shape_asks_for_a_name(tmp_path):
    text = shape(on_p("sh:maxCount 1")).replace("ex:S", "[]") + "$0ex:a a ex:C ; ex:p 1, 2 ."
    [action] = offered(opened(tmp_path, text))
    assert "has no IRI" in action.title


def test_only_the_lines_at_the_cursor_count(tmp_path):
    assert offered(opened(tmp_path, shape(on_p("sh:maxCount 1")) + "$0ex:a a ex:C ;\n ex:p 1, 2 .")) == []


@pytest.mark.parametrize(
    ("constraints", "said", "corrected"),
    [
        (on_p("sh:minCount 1 ; sh:datatype ( xsd:date xsd:gYear )"), "", '"TODO"^^xsd:date'),
        (on_p("sh:minCount 1 ; sh:nodeKind ( sh:IRI sh:BlankNode )"), "", "<urn:TODO>"),
        ("sh:closed sh:ByTypes . ex:C sh:property [ sh:path ex:title ]", " ; $0ex:titel 1", "ex:title 1"),
    ],
)
def test_corrections_follow_shacl_1_2(tmp_path, constraints, said, corrected):
    at = opened(tmp_path, f"{shape(constraints)}{'' if said else '$0'}ex:a a ex:C{said} .")
    assert corrected in applied(at, offered(at)[0].replacements)["main"]
