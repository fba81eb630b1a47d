import pytest

from shapefit_core.rdf.findings import Replacement
from shapefit_server.features.completion import MOST_TERMS, completions
from tests.server.editing import ORDERS, PREFIXES, check, opened

EX = "@prefix ex: <http://example.org/> .\n"


def offered(folder, text, **files):
    return [suggestion.text for suggestion in completions(*opened(folder, text, **files)).suggestions]


def accept_first(snapshot, file, position):
    typed, (first, *_) = completions(snapshot, file, position)
    return [*filter(None, [first.declaration]), Replacement(typed, first.text)]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("ex:P fit:positive ex:ord$0", ["ex:Order", "ex:order1", "ex:order2", "ex:order3"]),
        ("ex:P fit:positive ex:order1, ex:DON$0 .", ["ex:done"]),
        ("ex:P fit:positive ex:order1$0 .", ["ex:order1"]),
        ("ex:P fit:positive step$0", ["ex:step2"]),
        ("ex:P fit:positive <http://example.org/ste$0>", ["<http://example.org/step2>"]),
        ("ex:ste$0", ["ex:step2"]),
        ("ex:P fit:neg$0", ["fit:negative"]),
        ("ex:P fit:neg$0 ex:order1 .", ["fit:negative"]),
        ("ex:a ex:$0", ["ex:next"]),
        ("ex:a ex:nex$0 ex:b .", ["ex:next"]),
        ('ex:a ex:p "1"^^ex:t, "x"@en, ( [ ex:q 1 ] ) ; # note\n  ex:$0', ["ex:next"]),
        ("ex:S sh:property [ sh:minc$0 ] .", ["sh:minCount", "sh:qualifiedMinCount"]),
        ("ex:S sh:severity sh:$0", ["sh:Info", "sh:Warning", "sh:Violation"]),
        ('ex:a ex:p "1"^^xsd:dat$0', ["xsd:date", "xsd:dateTime", "xsd:dateTimeStamp"]),
        ('ex:P fit:language "$0" .', ['"EL"', '"ELI"', '"EL*"', '"ELI*"', '"SHACL"']),
        ("@pr$0", ["@prefix"]),
        ("PREFIX sk$0", ["skos: <http://www.w3.org/2004/02/skos/core#>"]),
        ("@prefix sh$0", []),
        ("# see ex:$0", []),
        ('ex:a ex:p "ex:$0" .', []),
        ('ex:a ex:p "x"@$0', []),
        ("ex:a ex:p ex:b $0", []),
        ("ex:a ex:p ex:b .\nex:a ex:p 1$0", []),
        ("ex:a unknown:$0", []),
    ],
)
def test_offers_what_can_stand_at_the_cursor(tmp_path, typed, expected):
    assert offered(tmp_path, f"{PREFIXES}{typed}\n{ORDERS}") == expected


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("ex:a $0", ["a", "ex:next"]),
        ("ex:a a $0", ["ex:Abort", "ex:Order"]),
        ("ex:a a sh:No$0", ["sh:NodeShape"]),
        ("ex:S sh:path ( ex:next ex:$0 ) .", ["ex:next"]),
        ("ex:a sk$0", ["skos:"]),
    ],
)
def test_the_likeliest_come_first(tmp_path, typed, first):
    assert offered(tmp_path, f"{PREFIXES}{ORDERS}{typed}")[: len(first)] == first


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (EX + "ex:P fit:pos$0", EX + "@prefix fit: <urn:shapefit:> .\nex:P fit:positive"),
        (
            "PREFIX : <x:>\r\n:S minCo$0",
            "PREFIX : <x:>\r\nPREFIX sh: <http://www.w3.org/ns/shacl#>\r\n:S sh:minCount",
        ),
        ("@prefix f: <urn:shapefit:> . <P> posi$0", "@prefix f: <urn:shapefit:> . <P> f:positive"),
        (PREFIXES + 'ex:P fit:allow "v$0" .', PREFIXES + 'ex:P fit:allow "values" .'),
        (EX + "ex:a\\/b ex:p 1 . ex:a\\/b ex:p ex:$0", EX + "ex:a\\/b ex:p 1 . ex:a\\/b ex:p ex:p"),
        (
            EX + "ex:a\\/b ex:p 1 . ex:c ex:p ex:a$0",
            EX + "ex:a\\/b ex:p 1 . ex:c ex:p <http://example.org/a/b>",
        ),
    ],
)
def test_accepting_writes_valid_turtle_in_the_files_own_prefixes(tmp_path, before, after):
    check(tmp_path, accept_first, before, after)


def test_a_node_of_a_data_file_brings_its_prefix_along(tmp_path):
    head, body = "@prefix fit: <urn:shapefit:> .\n", '<> fit:data "data.ttl" .\n<#P> fit:positive '
    data = "@prefix shop: <urn:shop:> . shop:order1 a shop:Thing ."
    after = f"{head}@prefix shop: <urn:shop:> .\n{body}shop:order1"
    check(tmp_path, accept_first, f"{head}{body}orde$0", after, data=data)


def test_terms_come_with_their_meaning(tmp_path):
    text = PREFIXES + 'ex:ada a ex:Person ; rdfs:label "Ada" .\n'
    (node,) = completions(*opened(tmp_path, text + "ex:b ex:p ex:ad$0")).suggestions
    (term,) = completions(*opened(tmp_path, text + "ex:b sh:xo$0")).suggestions
    assert (node.kind, node.detail, node.meaning) == ("node", "ex:Person", "Ada")
    assert (term.kind, term.meaning) == (
        "predicate",
        "Each value conforms to exactly one shape in this list.",
    )


def test_a_long_list_is_cut_but_keeps_the_exact_match(tmp_path):
    data = "".join(f"ex:n{n} a ex:T .\n" for n in reversed(range(2000)))
    found = offered(tmp_path, f"{EX}{data}ex:a ex:p ex:n1$0")
    assert (found[:2], len(found)) == (["ex:n1", "ex:n10"], MOST_TERMS)


def test_any_place_in_any_text_gets_an_answer_on_its_own_line(tmp_path):
    text = EX + 'ex:a ex:p [ ex:q ( 1 """x\ny"""^^ex:t ) ] ] ~ {| <<( ex:b "\n<x: _:b ) ^^ . 😀 @base'
    snapshot, file, _ = opened(tmp_path, text)
    for position in map(snapshot.document(file).position, range(len(text) + 1)):
        typed, suggestions = completions(snapshot, file, position)
        assert typed.start <= position <= typed.end
        assert typed.start.line == typed.end.line or not suggestions
