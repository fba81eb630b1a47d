import pytest

from shapefit_server.features.mark import mark_actions, marking
from shapefit_server.features.refusal import RefusalError
from tests.server.editing import ORDERS, PREFIXES, PROBLEM, applied, check, opened

TEXT = PREFIXES + PROBLEM + "\n" + ORDERS


def titled(part):
    return lambda *at: next((each.replacements for each in mark_actions(*at) if part in each.title), None)


@pytest.mark.parametrize(
    ("cursor", "title", "positives", "negatives"),
    [
        (
            "ex:step2$0",
            "Mark ex:step2 as a positive example of ex:Aborted",
            "ex:order1, ex:order2, ex:step2",
            "ex:order3",
        ),
        (
            "ex:do$0ne",
            "Mark ex:done as a negative example of ex:Aborted",
            "ex:order1, ex:order2",
            "ex:order3, ex:done",
        ),
        (
            "$0ex:order1 a",
            "Flip ex:order1 to a negative example of ex:Aborted",
            "ex:order2",
            "ex:order3, ex:order1",
        ),
        ("$0ex:order2", "Unmark ex:order2 as an example of ex:Aborted", "ex:order1", "ex:order3"),
    ],
)
def test_mark_flip_and_unmark(tmp_path, cursor, title, positives, negatives):
    after = (
        f"{PREFIXES}ex:Aborted\n    fit:positive {positives} ;\n    fit:negative {negatives} .\n\n{ORDERS}"
    )
    check(tmp_path, titled(title), TEXT.replace(cursor.replace("$0", ""), cursor, 1), after)


@pytest.mark.parametrize(
    "cursor", ["ex:$0Aborted", "ex:ne$0xt", "fit:$0positive", "ex:order1 $0a", "@prefix $0ex:", '"E$0L"']
)
def test_only_nodes_can_be_marked(tmp_path, cursor):
    text = f'{TEXT}ex:Aborted fit:language "EL" .'
    check(tmp_path, titled(""), text.replace(cursor.replace("$0", ""), cursor, 1), None)


def test_a_new_shape_gets_a_free_name_and_a_prefix_in_the_files_style(tmp_path):
    before = "PREFIX : <http://example.org/>\n\n$0:a a :Thing ; :r :ThingShape .\n"
    after = """PREFIX : <http://example.org/>
PREFIX fit: <urn:shapefit:>

:a a :Thing ; :r :ThingShape .

:ThingShape2
    fit:language "SHACL" ;
    fit:positive :a .
"""
    check(tmp_path, titled("positive example of a new shape"), before, after)


def test_a_literal_can_be_marked_and_a_shape_without_examples_can_get_some(tmp_path):
    at = opened(tmp_path, f'{PREFIXES}ex:Name a sh:NodeShape .\nex:a ex:name "A$0nn"@en .\n')
    assert 'fit:positive "Ann"@en' in applied(at, titled("positive example of ex:Name")(*at))["main"]


def test_among_many_problems_those_that_mark_the_node_come_first_and_the_last_get_commands(tmp_path):
    problems = "".join(f"ex:P{number} fit:positive ex:order1 .\n" for number in range(10, 30))
    at = opened(tmp_path, f"{PREFIXES}{problems}{ORDERS}ex:Z fit:positive $0ex:done .")
    first, *_, last, _, _ = mark_actions(*at)
    assert (first.title, first.command) == ("Flip ex:done to a negative example of ex:Z", None)
    assert last.command == ("<http://example.org/P29>", "<http://example.org/done>", "negative", None)


def test_unmarking_without_a_shape_takes_the_node_out_of_every_problem(tmp_path):
    at = opened(tmp_path, f"{TEXT}ex:Other fit:positive ex:order2, ex:order3 .\n")
    after = applied(at, marking(at.snapshot, at.file, "<http://example.org/order2>", "none", None))["main"]
    assert after == TEXT.replace(", ex:order2", "") + "ex:Other fit:positive ex:order3 .\n"
    with pytest.raises(RefusalError, match="ex:done is not marked"):
        marking(at.snapshot, at.file, "<http://example.org/done>", "none", None)


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("Late", "ex:Late"),
        (" rdfs:Late ", "rdfs:Late"),
        ("https://a.example/S", "<https://a.example/S>"),
        ("two words", None),
        ("no:Prefix", None),
    ],
)
def test_the_name_that_the_user_gives_a_new_shape(tmp_path, name, written):
    at = opened(tmp_path, TEXT)
    arguments = at.snapshot, at.file, "<http://example.org/done>", "positive", None, name
    if written is None:
        with pytest.raises(RefusalError, match="cannot name a shape"):
            marking(*arguments)
    else:
        pairs = '    fit:language "SHACL" ;\n    fit:positive ex:done .\n'
        assert applied(at, marking(*arguments))["main"] == f"{TEXT}\n{written}\n{pairs}"
