"""Diagnostics, and the quick fixes that lead out of them."""

from shapefit_server.features.diagnostics import MOST_VIOLATIONS, diagnostics
from shapefit_server.features.overview import status
from shapefit_server.features.quick_fixes import quick_fixes
from tests.server.editing import EFFORT, ORDERS, PREFIXES, PROBLEM, analysed, applied

HALF_TYPED = "ex:order9 ex:next\n"
FRIENDS = """ex:Person sh:property [ sh:path ex:knows ; sh:node ex:Person ] .
ex:ann ex:knows ex:bob . ex:bob ex:knows ex:ann .
"""


def shown(at):
    return [
        (each.code, each.severity, at.text_of(each.location)) for each in diagnostics(at.snapshot)[at.file]
    ]


def fixed(folder, text, **files):
    """The diagnostic codes after each quick fix at the cursor, by its title."""
    at = analysed(folder, text, **files)
    texts = {
        fix.title: applied(at, fix.replacements)["main"] for fix in quick_fixes(*at, at.position, EFFORT)
    }
    return {title: [each[0] for each in shown(analysed(folder, text))] for title, text in texts.items()}


def test_a_half_typed_statement_is_one_error_and_the_rest_goes_on_provisionally(tmp_path):
    at = analysed(tmp_path, PREFIXES + PROBLEM + ORDERS + HALF_TYPED)
    available, syntax = diagnostics(at.snapshot)[at.file]
    assert (available.code, syntax.code) == ("fitting-available", "syntax")
    assert "Provisional: part of the graph is unreadable until the error in main.ttl" in available.message
    assert status(at.snapshot, at.file) == {"problems": 1, "fitted": 0, "unfitted": 0, "undecided": 1}


def test_nothing_is_an_error_that_may_be_due_to_an_unreadable_statement(tmp_path):
    written = "ex:Aborted sh:targetNode ex:order1 ; sh:property [ sh:path ex:none ; sh:minCount 1 ] .\n"
    settings = 'ex:Aborted fit:language "EL" . <> fit:data "data.ttl" .'
    absent = "ex:Other fit:positive ex:order9 .\n"
    text = f"{PREFIXES}{PROBLEM}{ORDERS}{written}{absent}{settings}"
    codes = ["example-mismatch", "example-mismatch", "violation", "annotation"]
    whole = shown(analysed(tmp_path, text, data=PREFIXES))
    assert [each[:2] for each in whole] == [(code, "error") for code in ["no-fitting", *codes]]
    broken = shown(analysed(tmp_path, text, data=PREFIXES + HALF_TYPED))
    assert [each[:2] for each in broken] == [(code, "warning") for code in ["undecided", *codes]]


def test_a_written_shape_that_passes_is_green_even_beyond_the_language(tmp_path):
    text = "ex:P sh:not [ sh:class ex:B ] ; fit:positive ex:a ; fit:negative ex:b ."
    text += " ex:a a ex:A . ex:b a ex:A, ex:B ."
    assert shown(analysed(tmp_path, PREFIXES + text)) == []


def test_violations_have_the_severity_of_their_shape_and_a_limit(tmp_path):
    shape = "ex:S sh:targetObjectsOf ex:r ; sh:nodeKind sh:IRI ; sh:severity sh:Warning .\n"
    shape += "ex:Z sh:targetNode ex:a599 ; sh:class ex:Rare .\n"
    at = analysed(tmp_path, PREFIXES + shape + "".join(f"ex:a{n} ex:r {n} .\n" for n in range(600)))
    count, *violations = diagnostics(at.snapshot)[at.file]
    assert count.message.startswith(f"{MOST_VIOLATIONS} of 601 violations are shown")
    assert len(violations) == MOST_VIOLATIONS
    assert shown(at)[1] == ("violation", "warning", "0")
    assert shown(at)[-1] == ("violation", "error", "ex:a599")


def test_what_two_graphs_say_of_one_file_is_shown_once(tmp_path):
    text = f"{PREFIXES}ex:S sh:targetObjectsOf ex:r ; sh:nodeKind sh:IRI .\nex:a ex:r 1 ."
    at = analysed(tmp_path, text, user='PREFIX fit: <urn:shapefit:> <> fit:data "main.ttl" .')
    assert len(at.snapshot.studies) == 2
    assert shown(at) == [("violation", "error", "1")]


def test_every_fix_for_a_clash_leads_to_a_fitting(tmp_path):
    after = fixed(tmp_path, f'{PREFIXES}$0{PROBLEM}{ORDERS}ex:Aborted fit:language "EL" .')
    assert [title for title in after if '"EL*"' in title or "ex:order3" in title]
    assert all(codes == ["fitting-available"] for codes in after.values())


def test_an_unfounded_cycle_offers_the_supported_semantics(tmp_path):
    switched = {'Switch to the "supported" semantics, which accepts such cycles': []}
    assert (
        fixed(
            tmp_path,
            f"{PREFIXES}{FRIENDS}ex:Person sh:targetNode ex:ann .".replace("ex:ann ", "$0ex:ann ", 1),
        )
        == switched
    )
    assert fixed(tmp_path, f"{PREFIXES}{FRIENDS}ex:Person fit:positive $0ex:ann .") == switched


def test_an_example_from_another_file_offers_to_name_that_file(tmp_path):
    text = PREFIXES + PROBLEM.replace("ex:order3", "$0ex:order3")
    files = {"orders": PREFIXES + ORDERS, "mention": f"{PREFIXES}ex:a ex:r ex:order3 .", "other": PREFIXES}
    assert fixed(tmp_path, text, **files) == {'Add fit:data "orders.ttl"': ["fitting-available"]}


def test_mistakes_bring_their_own_fixes(tmp_path):
    misspelt = PREFIXES + PROBLEM.replace("fit:negative", "$0fit:negativ") + ORDERS
    assert fixed(tmp_path, misspelt) == {"Change to fit:negative": ["fitting-available"]}
    assert list(fixed(tmp_path, f"{PREFIXES}ex:a $0skos:broader ex:b .").values()) == [[]]
    assert fixed(tmp_path, f"$0{PREFIXES}ex:a skos:broader ex:b .") == {}


def test_shapes_that_miss_all_the_data_say_so_and_why(tmp_path):
    def codes(text):
        at = analysed(tmp_path, f"{PREFIXES}ex:S sh:targetClass ex:A ; sh:nodeKind sh:IRI . {text}")
        return sorted(finding.code for finding in diagnostics(at.snapshot)[at.file])

    assert codes("") == codes("ex:a a ex:A .") == []
    assert codes("ex:a a ex:B .") == ["no-focus"]
    assert codes("ex:a a <https://example.org/A> .") == ["namespace", "no-focus"]
