from hypothesis import given

from shapefit_core.advice import next_example as module
from shapefit_core.advice.next_example import Suggestion, next_example
from shapefit_core.common.budget import Budget
from shapefit_core.fitting.outcome import Examples
from shapefit_core.render.words.why import suggestion_question
from shapefit_core.solving.solve import solve
from tests.files import ex, project_of, task_of, written
from tests.fitting.worlds import problems
from tests.stated import node_number, stated

PETS = """
ex:a a ex:Dog ; ex:owner ex:kim . ex:b a ex:Cat .
ex:likeA a ex:Dog ; ex:owner ex:kim . ex:likeB a ex:Cat . ex:stray a ex:Dog . [] a ex:Dog .
ex:P fit:positive ex:a ; fit:negative ex:b .
"""


def suggested(task, budget=None):
    return next_example(task, solve(task, "smallest", task.budget), budget or task.budget)


@given(problems())
def test_either_mark_on_the_suggested_node_leaves_a_fitting(tmp_path_factory, case):
    world, (positives, negatives) = case[0], (case[1].positives, case[1].negatives)
    suggestion = suggested(stated(tmp_path_factory.mktemp("next"), world, case[1]))
    if suggestion:
        node = node_number(suggestion.node)
        assert node not in positives + negatives
        assert world.fewest_steps(Examples((*positives, node), negatives)) is not None
        assert world.fewest_steps(Examples(positives, (*negatives, node))) is not None


def test_the_node_that_tells_two_fittings_apart_is_suggested(tmp_path):
    task = task_of(project_of(written(tmp_path, PETS)))
    assert suggested(task) == Suggestion(ex("stray"), matches=True)
    assert suggestion_question(suggested(task), task.problem, task.project.prefixes) == (
        "Should ex:stray match ex:P? This shape says yes, but others that fit say no."
    )


def test_in_a_large_graph_it_is_found_near_the_examples(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "_MOST_TRIPLES", 1)
    assert suggested(task_of(project_of(written(tmp_path, PETS)))).node == ex("stray")


def test_there_is_none_where_the_fittings_agree_or_time_is_up(tmp_path):
    assert (
        suggested(
            task_of(project_of(written(tmp_path, PETS + 'ex:P fit:negative ex:stray ; fit:language "ELI" .')))
        )
        is None
    )
    assert suggested(task_of(project_of(written(tmp_path, PETS))), Budget(seconds=0)) is None


def test_without_negatives_the_question_is_about_a_node_of_the_same_kind_and_not_a_class(tmp_path):
    text = "ex:a a ex:Dog ; ex:owner ex:kim . ex:stray a ex:Dog . ex:P fit:positive ex:a ."
    assert suggested(task_of(project_of(written(tmp_path, text)))).node == ex("stray")
