import pytest

from shapefit_core.common.budget import Budget
from shapefit_core.solving.answer import Answer, Result
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task
from shapefit_server.features.action import Insert
from shapefit_server.features.diagnostics import diagnostics
from shapefit_server.features.insert import insert_actions, insertion
from shapefit_server.features.refusal import RefusalError
from shapefit_server.workspace import questions
from tests.server.editing import EFFORT, ORDERS, PREFIXES, PROBLEM, analysed, applied, check, opened

ABORTED = "<http://example.org/Aborted>"
SMALLEST = """
ex:Aborted a sh:NodeShape ;
    sh:property [
        sh:path [ sh:zeroOrMorePath ex:next ] ;
        sh:qualifiedValueShape [ sh:class ex:Abort ] ;
        sh:qualifiedMinCount 1
    ] .
"""


def titled(part):
    def feature(*at):
        return next((each.replacements for each in insert_actions(*at, EFFORT) if part in each.title), None)

    return feature


def titles(folder, text):
    return [action.title for action in insert_actions(*opened(folder, PREFIXES + text), EFFORT)]


def codes(folder, text):
    at = analysed(folder, text)
    return [finding.code for finding in diagnostics(at.snapshot)[at.file]]


def test_the_smallest_shape_is_offered_from_anywhere_in_the_statement(tmp_path):
    for cut in range(len(PROBLEM)):
        before = f"{PREFIXES}{PROBLEM[:cut]}$0{PROBLEM[cut:]}\n{ORDERS}"
        at = opened(tmp_path, before)
        first = next(insert_actions(*at, EFFORT))
        assert first.title == "Insert the smallest fitting shape: it reaches an ex:Abort by ex:next*"
        assert applied(at, first.replacements) == {"main": f"{PREFIXES}{PROBLEM}{SMALLEST}\n{ORDERS}"}


@pytest.mark.parametrize(
    "text",
    [
        f"{PROBLEM}$0{ORDERS}",
        f"{PROBLEM}$0\n{ORDERS}",
        f"$0{PROBLEM}{SMALLEST}{ORDERS}",
        f"$0{PROBLEM}{ORDERS}ex:order3 ex:next ex:abort1, ex:step2 .",
        f"$0{PROBLEM}{ORDERS}ex:Aborted fit:negative ex:order1 .",
    ],
    ids=["other statement", "blank line", "written so", "no fitting", "mistake"],
)
def test_where_it_is_not_offered(tmp_path, text):
    check(tmp_path, titled("smallest"), PREFIXES + text, None)


def test_without_negatives_only_the_most_specific_shape_is_offered(tmp_path):
    text = '$0ex:P fit:positive ex:a ; fit:language "EL" . ex:a ex:r [ a ex:A ] .'
    assert titles(tmp_path, text) == [
        "Insert the most specific fitting shape: it has an ex:r value that is an ex:A"
    ]


def test_a_brave_shape_says_so_and_comes_with_one_that_fits_under_all_assignments(tmp_path):
    text = """<> fit:semantics "stable" .
        ex:S a sh:NodeShape ; sh:not ex:T . ex:T a sh:NodeShape ; sh:not ex:S .
        $0ex:P fit:positive ex:a ; fit:negative ex:b .
        ex:a ex:r [ a ex:A ] . ex:b ex:r ex:c ."""
    assert titles(tmp_path, text)[:2] == [
        "Insert the smallest fitting shape (fits under some assignments only): it conforms to ex:S",
        "Insert the smallest shape that fits under all assignments: it has an ex:r value that is an ex:A",
    ]


def test_positives_in_two_groups_get_a_choice_of_shapes(tmp_path):
    text = """$0ex:P fit:positive ex:a1, ex:a2, ex:b1, ex:b2 ; fit:negative ex:c .
        ex:a1 a ex:A . ex:a2 a ex:A . ex:b1 a ex:B . ex:b2 a ex:B . ex:c a ex:C ."""
    assert codes(tmp_path, PREFIXES + text) == ["no-fitting"]
    at = opened(tmp_path, PREFIXES + text)
    constraint, *_, choice = insert_actions(*at, EFFORT)
    assert constraint.title.startswith("Insert the likeliest shape")
    assert choice.title == "Insert a choice (sh:or) of 2 shapes: it is an ex:A; or it is an ex:B"
    assert codes(tmp_path, applied(at, choice.replacements)["main"]) == []


def test_the_recursive_shape_comes_with_the_semantics_that_it_needs(tmp_path):
    text = "$0ex:P fit:positive ex:a ; fit:negative ex:b .\nex:a ex:r ex:a . ex:b ex:r ex:c ."
    at = opened(tmp_path, PREFIXES + text)
    *_, recursive = insert_actions(*at, EFFORT)
    assert recursive.title == "Insert the exact recursive shape, and switch to the supported semantics…"
    after = applied(at, insertion(at.snapshot.studies[at.file], recursive.command, EFFORT).replacements)[
        "main"
    ]
    assert '<> fit:semantics "supported" .' in after
    assert codes(tmp_path, after) == []
    assert codes(tmp_path, after.replace("supported", "stable"))[0] == "example-mismatch"


def test_a_shape_that_would_break_another_problem_is_refused_with_the_reason(tmp_path):
    other = "ex:Any sh:node ex:Aborted ; fit:positive ex:order3 .\n"
    first = next(insert_actions(*opened(tmp_path, f"{PREFIXES}$0{PROBLEM}{ORDERS}{other}"), EFFORT))
    assert (first.replacements, first.refusal) == (
        (),
        "With this shape, the examples of ex:Any would no longer pass.",
    )


def test_a_command_replaces_constraints_only_if_it_says_so(tmp_path):
    at = opened(tmp_path, f"{PREFIXES}{PROBLEM}{ORDERS}ex:Aborted sh:class ex:Order .")
    study = at.snapshot.studies[at.file]
    with pytest.raises(RefusalError, match="already has constraints"):
        insertion(study, Insert(ABORTED, "smallest", replace=False), EFFORT)
    after = applied(at, insertion(study, Insert(ABORTED, "smallest", replace=True), EFFORT).replacements)
    assert "sh:class ex:Order" not in after["main"]


def test_a_search_that_goes_on_offers_its_best_shape_so_far(tmp_path):
    at = opened(tmp_path, f"{PREFIXES}$0{PROBLEM}{ORDERS}")
    study, seen = at.snapshot.studies[at.file], []
    (problem,) = study.problems

    def search(task, note):
        note(Answer(problem, "smallest", "exists", Result("fitting", final.result.shape)))
        seen.append(diagnostics(at.snapshot)[at.file][0].message)
        seen.append(next(insert_actions(*at, EFFORT)).title)
        return final

    final = solve(Task(study.project, problem, Budget()), "smallest", Budget())
    study.ask(problem, "smallest", EFFORT, search)
    assert seen[0].startswith("A node conforms if it leads by zero or more ex:next steps to an ex:Abort.")
    assert "fits the examples of ex:Aborted (best so far, 1 step)." in seen[0]
    assert seen[1] == "Insert the smallest fitting shape found so far: it reaches an ex:Abort by ex:next*"
    assert questions.standing(study, problem).answer == final
