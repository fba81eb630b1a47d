"""Each kind of mistake gets the constraint that an author would have written."""

import pytest

from shapefit_core import fit
from tests.files import written
from tests.shared import shared

VOCABULARY = """
ex:x a ex:A . ex:x2 a ex:A . ex:y a ex:B . ex:y2 a ex:B . ex:z a ex:C . ex:sub a ex:Sub .
ex:Sub rdfs:subClassOf ex:A . ex:both a ex:A, ex:C .
"""


def learned(folder, *descriptions, more=""):
    """The last description is that of the negative."""
    nodes = [f"ex:n{number}" for number in range(len(descriptions))]
    text = "".join(f"{node} a ex:Node ; {said} .\n" for node, said in zip(nodes, descriptions, strict=True))
    marks = f"ex:P fit:positive {', '.join(nodes[:-1])} ; fit:negative {nodes[-1]} ."
    [answer] = fit(written(folder, VOCABULARY + text + marks + more), language="SHACL")
    return answer


def formula(folder, *descriptions, more=""):
    answer = learned(folder, *descriptions, more=more)
    return " ".join(answer.formula.split()) if answer.kind else answer.fitting


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("ex:x | ex:sub | ex:z", "sh:class ex:A"),
        ("ex:sub | ex:sub | ex:z", "sh:class ex:Sub"),
        ('1 | 2 | "x"^^xsd:integer', "sh:datatype xsd:integer"),
        ('ex:u | ex:v | "text"', "sh:nodeKind sh:BlankNodeOrIRI"),
        ("ex:x | ex:y | ex:x2 | ex:y2 | ex:z", "sh:or ( [ sh:class ex:A ] [ sh:class ex:B ] )"),
        ("1 | 2.5 | 3 | 4.5 | true", "sh:or ( [ sh:datatype xsd:decimal ] [ sh:datatype xsd:integer ] )"),
        ("ex:x | ex:x2 | ex:both", "sh:not [ sh:class ex:C ]"),
        ('"new" | "open" | "new" | "open" | "opne"', 'sh:in ( "new" "open" )'),
        ('"AB-12" | "CD-34" | "EF-56" | "ab-12"', 'sh:pattern "^[A-Z]{2}-[0-9]{2}$"'),
        ('"A1" | "B22" | "C333" | "44"', 'sh:pattern "^[A-Z][0-9]+$"'),
        ('"1.0" | "2.1" | "3.4" | "3x4"', r'sh:pattern "^[0-9]\\.[0-9]$"'),
        ('"a@x.org" | "b.c@y.co.uk" | "d@z.de" | "e.org"', 'sh:pattern "^[^@ ]+@[^@ ]+$"'),
        ('"https://a.org" | "https://b.org/c" | "https://d.e.f" | "ftp://g"', 'sh:pattern "^https://"'),
        ("31 | 45 | 22 | -3", "sh:minInclusive 0"),
        ("3 | 5 | 2 | 0", "sh:minInclusive 1"),
        ("31 | 45 | 22 | 250", "sh:maxInclusive 100"),
        ("0.3 | 0.5 | 0.9 | 1.5", "sh:maxInclusive 1"),
        ("-33.9 | 51.5 | 40.7 | -95.0", "sh:minInclusive -90"),
        ('"Ana Lima" | "Ben" | "Cy Young" | ""', "sh:minLength 1"),
        (f'"Ana Lima" | "Ben" | "Cy Young" | "{"long " * 30}"', "sh:maxLength 10"),
        ('"a"@en | "b"@de | "c"@en-GB | "d"@de | "e"@fr', 'sh:languageIn ( "de" "en" )'),
        ('"a"@en, "b"@de | "c"@en | "d"@en, "e"@en', "sh:uniqueLang true"),
        ("1 | 2 | 3, 4", "sh:maxCount 1"),
        ("1, 2 | 3, 4 | 5", "sh:minCount 2"),
        ("ex:u, ex:v | ex:u, ex:w | ex:u | ex:v, ex:w", "sh:hasValue ex:u"),
        (
            "ex:x, [] | ex:x2, ex:u | ex:sub | ex:v",
            "sh:qualifiedValueShape [ sh:class ex:A ] ; sh:qualifiedMinCount 1",
        ),
    ],
)
def test_a_test_of_one_property(tmp_path, values, expected):
    assert formula(tmp_path, *(f"ex:p {each}" for each in values.split(" | "))) == f"ex:p {expected}"


@pytest.mark.parametrize(
    ("descriptions", "expected"),
    [
        ("ex:p 11 ; ex:q 20 | ex:p 30 ; ex:q 40 | ex:p 35 ; ex:q 12", "ex:p sh:lessThanOrEquals ex:q"),
        ("ex:p 11 ; ex:q 20 | ex:p 30 ; ex:q 40 | ex:p 35 ; ex:q 35", "ex:p sh:lessThan ex:q"),
        ("ex:p ex:u ; ex:q ex:u | ex:p ex:v ; ex:q ex:v | ex:p ex:u ; ex:q ex:v", "ex:p sh:equals ex:q"),
        ("ex:p ex:u ; ex:q ex:v | ex:p ex:v ; ex:q ex:u | ex:p ex:u ; ex:q ex:u", "ex:p sh:disjoint ex:q"),
        ("ex:p 1 | ex:q 1 | ", "sh:or ( [ sh:path ex:p ; sh:minCount 1 ] [ sh:path ex:q ; sh:minCount 1 ] )"),
        (
            "ex:p 1 | ex:q 1 | ex:p 1 ; ex:q 1",
            "sh:xone ( [ sh:path ex:p ; sh:minCount 1 ] [ sh:path ex:q ; sh:minCount 1 ] )",
        ),
        (
            "ex:name 1 | ex:name 1 ; ex:nmae 1 ; ex:namee 1",
            "sh:closed true ; sh:ignoredProperties ( ex:name rdf:type )",
        ),
        ("ex:name 1 | ex:name 1 ; ex:expires 1", "ex:expires sh:maxCount 0"),
        ("ex:p [ ex:q 1 ] | ex:p [ ex:q 2 ] | ex:p [ ex:q 1, 2 ]", "ex:p/ex:q sh:maxCount 1"),
        ("ex:p [ ex:q [ ex:r 1 ] ] | ex:p [ ex:q [ ex:r true ] ]", "ex:p/ex:q/ex:r sh:datatype xsd:integer"),
        (
            "ex:p ( ex:x ) | ex:p ( ex:x2 ex:sub ) | ex:p ( ex:x ex:z )",
            "ex:p/(rdf:rest*/rdf:first) sh:class ex:A",
        ),
        ("ex:p 1 ; ex:q 1.5 | ex:p true ; ex:q 1", "ex:p sh:datatype xsd:integer"),
        ("ex:p 1 ; rdfs:comment 1 | ex:p 1, 2", "ex:p sh:maxCount 1"),
    ],
)
def test_a_test_of_several_properties_or_further_away(tmp_path, descriptions, expected):
    assert formula(tmp_path, *descriptions.split(" | ")) == expected


def test_a_step_may_lead_backwards(tmp_path):
    more = "ex:x ex:owns ex:n0, ex:n2 . ex:x2 ex:owns ex:n1, ex:n2 ."
    assert formula(tmp_path, "", "", "", more=more) == "^ex:owns sh:maxCount 1"


def test_a_shape_that_the_author_has_is_reused_unless_it_is_meant_for_other_nodes(tmp_path):
    addresses = "ex:p [ ex:q 1 ]", "ex:p [ ex:q 2 ]", "ex:p []"
    shape = "ex:S a sh:NodeShape ; sh:property [ sh:path ex:q ; sh:minCount 1 ] ."
    assert formula(tmp_path, *addresses, more=shape) == "ex:p sh:node ex:S"
    assert (
        formula(tmp_path, *addresses, more=f"{shape} ex:S sh:targetClass ex:C .") == "ex:p/ex:q sh:minCount 1"
    )


@pytest.mark.parametrize(
    "values",
    [
        '"Ana" | "Ben" | "Cyd" | "dee"',
        '"A1" | "B2" | "33"',
        "11 | 12 | 13 | 14",
        '"a b" | "cd ef" | "gh ij" | "kl"',
    ],
)
def test_names_numbers_prose_and_few_values_get_no_pattern(tmp_path, values):
    answer = learned(tmp_path, *(f"ex:p {each}" for each in values.split(" | ")))
    assert not any("matches" in reason for reasons in answer.reasons.values() for reason in reasons)


def test_nothing_names_an_example_or_what_is_ignored(tmp_path):
    assert (
        formula(tmp_path, "ex:p ex:n0", "ex:p ex:n0", "ex:p ex:n1", more="ex:n1 ex:p ex:n1 .")
        != "ex:p sh:hasValue ex:n0"
    )
    assert formula(tmp_path, "ex:p 1", "ex:p 2", "ex:p 1, 2", more="ex:P fit:ignore ex:p .") == "none"
    both = "ex:p 1 ; ex:q 1", "ex:p 2 ; ex:q 2", "ex:p true ; ex:q 1, 2"
    assert formula(tmp_path, *both, more="ex:P fit:only ex:q .") == "ex:q sh:maxCount 1"
    assert formula(tmp_path, *both, more="ex:P fit:ignore xsd:integer .") == "ex:q sh:maxCount 1"


def test_unmarked_nodes_sway_the_choice_but_never_the_verdict(tmp_path):
    examples = "ex:p 1 ; ex:q 1", "ex:p 2 ; ex:q 2", ""
    for kept, lacking in ("pq", "qp"):
        peers = "".join(f"ex:peer{number} a ex:Node ; ex:{kept} 3 .\n" for number in range(5))
        assert formula(tmp_path, *examples, more=peers) == f"ex:{kept} sh:minCount 1"
        assert (
            formula(tmp_path, *examples, more=f"{peers} ex:P fit:ignore ex:{kept} .")
            == f"ex:{lacking} sh:minCount 1"
        )


def test_the_seven_everyday_mistakes():
    answers = fit(shared("cases/everyday.ttl"), language="SHACL")
    assert {answer.shape.rpartition("/")[2]: answer.formula for answer in answers} == {
        "AtMostOne": "ex:code sh:maxCount 1",
        "WellFormed": 'ex:code sh:pattern "^[0-9]{3}-[0-9]{2}-[0-9]{4}$"',
        "Number": "ex:age sh:datatype xsd:integer",
        "NotNegative": "ex:age sh:minInclusive 0",
        "Employer": "ex:worksFor sh:class ex:Company",
        "KnownProperties": "sh:closed true ;"
        " sh:ignoredProperties ( ex:age ex:code ex:name ex:worksFor rdf:type )",
        "Named": "ex:name sh:minCount 1",
    }


def test_a_property_that_is_ignored_is_no_reason_to_close_a_shape(tmp_path):
    assert formula(tmp_path, "ex:p 1", "ex:p 1 ; ex:zip 1", more="ex:P fit:ignore ex:zip .") == "none"


def test_a_closed_shape_does_not_list_the_property_that_it_rules_out(tmp_path):
    peers = "".join(f"ex:peer{number} a ex:Node ; ex:name 1 ; ex:zip {number} .\n" for number in range(4))
    more = f"{peers} ex:P fit:negative ex:m . ex:m a ex:Node ; ex:name 1 ; ex:zip 5 ."
    answer = learned(tmp_path, "ex:name 1", "ex:name 1", 'ex:name 1 ; ex:zip "x"', more=more)
    assert answer.reasons["http://example.org/n2"][0] == "each ex:zip is an xsd:integer"
    assert answer.formula == "sh:closed true ; sh:ignoredProperties ( ex:name rdf:type )"


def test_addresses_need_their_at_sign_however_alike_they_are(tmp_path):
    addresses = '"ana@x.org"', '"ben@y.org"', '"cyd@z.org"', '"dee.org"'
    assert formula(tmp_path, *(f"ex:p {each}" for each in addresses)) == 'ex:p sh:pattern "^[^@ ]+@[^@ ]+$"'


@pytest.mark.parametrize(
    ("descriptions", "words"),
    [
        ("ex:p ( 1 2 ) | ex:p ( 3 4 ) | ex:p ( 1 2 3 )", "each ex:p has at most 2 members"),
        ("ex:p 11 ; ex:q 20 | ex:p 30 ; ex:q 40 | ex:p 35 ; ex:q 12", "it has no ex:p greater than its ex:q"),
        (" | ex:p 1", "it has no property but rdf:type"),
    ],
)
def test_reasons_in_words(tmp_path, descriptions, words):
    [reasons] = learned(tmp_path, *descriptions.split(" | ")).reasons.values()
    assert words in reasons


def test_a_profile_says_exactly_one(tmp_path):
    [answer] = fit(written(tmp_path, "ex:a ex:p 1 . ex:P fit:positive ex:a ."), language="SHACL")
    assert "it has exactly one ex:p" in str(answer)


def test_a_reason_on_which_validators_agree_comes_first(tmp_path):
    answer = learned(tmp_path, 'ex:p "AB-12"', 'ex:p "CD-34"', 'ex:p "EF-56"', r'ex:p "AB-12\n" ; ex:q 1')
    assert (answer.english, answer.notes) == ("it has no property but ex:p", ())


@pytest.mark.parametrize(
    ("values", "is_disputed"),
    [
        ('1 | 2 | "01"^^xsd:integer, 1', True),
        ('"2020"^^xsd:gYear | "2021"^^xsd:gYear | "21"^^xsd:gYear', True),
        ('"2020-01-01"^^xsd:date | "2021-01-01"^^xsd:date | "2021-13-01"^^xsd:date', False),
        ('"0A"^^xsd:hexBinary | "1B"^^xsd:hexBinary | "2C"^^xsd:hexBinary, "2c"^^xsd:hexBinary', True),
        ('1 | 2 | "old"^^xsd:integer', False),
        ("1e0 | 2e0 | 3e0, 4e0", False),
    ],
)
def test_a_note_tells_where_validators_may_differ(tmp_path, values, is_disputed):
    answer = learned(tmp_path, *(f"ex:p {each}" for each in values.split(" | ")))
    assert (answer.fitting, any("pySHACL" in note for note in answer.notes)) == ("exists", is_disputed)


def test_a_value_that_the_sample_misses_is_still_found(tmp_path):
    def tags(start):
        return ", ".join(f"ex:tag{number}" for number in range(start, start + 3000))

    answer = learned(tmp_path, f"ex:p {tags(0)}", f"ex:p {tags(2999)}", f"ex:p {tags(9000)}")
    assert answer.formula == "ex:p sh:hasValue ex:tag2999"
