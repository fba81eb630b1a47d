import pickle
import random

import pytest

from shapefit_core.project.problem import Marked
from shapefit_core.rdf.terms import iri_text
from shapefit_core.render.json import answer_json
from shapefit_core.render.turtle.document import turtle_document
from shapefit_core.render.words.formula import formula
from shapefit_core.render.words.notes import notes_on
from shapefit_core.render.words.verdict import shortfall
from shapefit_core.solving.matches import matching_nodes
from tests.files import PREFIXES, answer_of, ex, learned, project_of, task_of, written
from tests.judges import pyrudof_accepts

TWO_KINDS = """ex:a1 a ex:A . ex:a2 a ex:A . ex:a3 a ex:A . ex:b1 a ex:B . ex:b2 a ex:B .
    ex:c a ex:C . ex:d a ex:D .
    ex:P fit:positive ex:a1, ex:a2, ex:a3, ex:b1, ex:b2 ; fit:negative ex:c, ex:d, ex:A ."""
RIVALS = """<> fit:semantics "stable" . ex:S sh:not ex:T . ex:T sh:not ex:S .
    ex:a ex:r ex:x . ex:b ex:s ex:x . ex:P fit:positive ex:a ; fit:negative ex:b ."""


def json_of(folder, text, goal=None, **options):
    project = project_of(written(folder, text))
    answer = answer_of(project, goal, **options)
    assert pickle.loads(pickle.dumps(answer)) == answer
    return answer_json(project, answer)


def test_the_goal_is_most_specific_only_without_negatives(tmp_path):
    data = "ex:a a ex:A, ex:B . ex:b a ex:B . ex:P fit:positive ex:a"
    assert learned(tmp_path, data + " .") == "ex:A ∧ ex:B"
    assert learned(tmp_path, data + " ; fit:negative ex:b .") == "ex:A"


def test_no_fitting_names_a_minimal_clash(tmp_path):
    json = json_of(tmp_path, TWO_KINDS)
    assert (json["fitting"], json["result"], json["clash"]["minimal"]) == ("none", None, True)
    assert "each one that accepts ex:a" in json["reason"]
    assert [len(json["clash"][side]) for side in ("positives", "negatives")] == [2, 1]


def test_the_closest_shape_names_what_it_misses_and_the_verdict_stays(tmp_path):
    json = json_of(tmp_path, TWO_KINDS, "closest")
    assert (json["fitting"], json["result"]["kind"], json["result"]["text"]) == ("none", "closest", "ex:A")
    assert json["result"]["missed"] == ["http://example.org/b1", "http://example.org/b2"]
    assert "inexact: it rejects the positives ex:b1 and ex:b2" in json["reason"]


def test_alternatives_fit_where_no_one_shape_does(tmp_path):
    json = json_of(tmp_path, TWO_KINDS, "alternatives")
    assert (json["fitting"], json["result"]["text"]) == ("none", "ex:A ∨ ex:B")


def test_more_examples_are_asked_for_only_where_a_choice_lacks_them(tmp_path):
    text = """ex:a a ex:A . ex:b a ex:B . ex:c a ex:C . ex:d a ex:{} .
        ex:P fit:positive ex:a, ex:b, ex:c ; fit:negative ex:d ."""
    assert "only 3: add more examples" in json_of(tmp_path, text.format("D"), "alternatives")["reason"]
    assert "more examples" not in json_of(tmp_path, text.format("C"), "alternatives")["reason"]


@pytest.mark.parametrize("goal", ["closest", "alternatives"])
def test_an_inexact_goal_gives_the_smallest_fitting_where_there_is_one(tmp_path, goal):
    json = json_of(tmp_path, "ex:a a ex:A . ex:P fit:positive ex:a ; fit:negative ex:A .", goal)
    assert (json["fitting"], json["result"]["kind"]) == ("exists", "smallest")


def test_a_depth_that_lets_a_negative_in_is_marked_as_inexact(tmp_path):
    text = """ex:a ex:r ex:a . ex:b ex:r ex:c .
        ex:P fit:positive ex:a ; fit:negative ex:b ; fit:language "EL" ."""
    shallow, deep = (json_of(tmp_path, text, depth=depth)["result"] for depth in (1, 3))
    assert (shallow["text"], shallow["missed"]) == ("∃ex:r.⊤", ["http://example.org/b"])
    assert (deep["kind"], deep["depth"], "missed" in deep) == ("depth-bounded", 3, False)


@pytest.mark.parametrize("goal", ["smallest", "specific", "recursive", "closest", "alternatives"])
def test_without_time_nothing_is_claimed(tmp_path, goal):
    json = json_of(tmp_path, TWO_KINDS, goal, seconds=0)
    assert (json["fitting"], json.get("msf", "unknown")) == ("unknown", "unknown")
    assert json["reason"].startswith("Time ran out")


def test_a_brave_result_is_flagged_and_comes_with_one_that_fits_under_all(tmp_path):
    json = json_of(tmp_path, RIVALS)
    assert (json["result"]["steps"], json["result"]["brave"]) == (0, True)
    assert (json["cautious"]["text"], "brave" in json["cautious"]) == ("∃ex:r.⊤", False)
    assert "two nodes that look the same" in json["notes"][0]


def test_a_negative_that_is_rejected_only_as_undefined_gets_a_notice(tmp_path):
    text = """ex:Odd sh:property [ sh:path ex:r ; sh:not ex:Odd ] .
        ex:a a ex:A . ex:loop a ex:A ; ex:r ex:loop .
        ex:P fit:positive ex:a ; fit:negative ex:loop ."""
    assert "rejects ex:loop only because it is undefined" in json_of(tmp_path, text)["notes"][0]
    assert "undefined there" not in str(json_of(tmp_path, text.replace("ex:r ex:loop", "ex:r ex:a"))["notes"])


def test_a_catalogue_without_an_assignment_is_blamed(tmp_path):
    text = '<> fit:semantics "stable" . ex:Liar sh:not ex:Liar . ex:a a ex:A . ex:P fit:positive ex:a .'
    for goal in ("smallest", "specific", "closest"):
        json = json_of(tmp_path, text, goal)
        assert (json["fitting"], json["result"]) == ("none", None)
        assert "ex:Liar" in json["reason"]


def test_a_shape_whose_pattern_runs_away_is_left_out(tmp_path):
    text = f"""ex:Slow sh:property [ sh:path ex:name ; sh:pattern "^(a|aa|(a))*(a|aa)*\\\\1$" ] .
        ex:a a ex:A ; ex:name "{"a" * 90}!" . ex:P fit:positive ex:a ; fit:language "EL" ."""
    project = project_of(written(tmp_path, text))
    answer = answer_of(project)
    assert formula(answer.result, project.prefixes) == "ex:A ∧ ∃ex:name.⊤"
    assert "took too long" in notes_on(project, answer)[0]


def random_triples(draw):
    nodes = [f"ex:n{number}" for number in range(6)]
    edges = {f"{node} ex:{draw.choice('rrs')} {draw.choice(nodes)} ." for node in nodes + nodes[:3]}
    return sorted(edges | {f"{draw.choice(nodes)} a ex:{name} ." for name in "AAAB"})


@pytest.mark.parametrize("goal", ["smallest", "specific", "recursive", "closest"])
@pytest.mark.parametrize("seed", range(10))
def test_the_order_of_triples_does_not_matter(tmp_path, goal, seed):
    draw = random.Random(seed)
    triples = [
        *random_triples(draw),
        "ex:P fit:negative ex:n5 .",
        "ex:P fit:positive ex:n0 .",
        "ex:P fit:positive ex:n1 .",
    ]
    first, second = (json_of(tmp_path, "\n".join(draw.sample(triples, len(triples))), goal) for _ in range(2))
    assert first | {"seconds": 0} == second | {"seconds": 0}


@pytest.mark.parametrize("language", ["EL", "ELI", "EL*"])
@pytest.mark.parametrize("seed", [0, 2, 4, 6])
def test_pyrudof_agrees_on_where_a_recursive_shape_holds(tmp_path, language, seed):
    data = "\n".join([*random_triples(random.Random(seed)), "ex:n0 ex:r ex:n1 . ex:n1 ex:r ex:n0 .\n"])
    project = project_of(
        written(tmp_path, data + f'ex:P fit:positive ex:n0, ex:n1 ; fit:language "{language}" .')
    )
    answer, task = answer_of(project, "recursive"), task_of(project)
    assert (answer.msf, answer.result.kind, answer.result.missed) == ("none", "recursive", Marked())
    assert "no most specific fitting" in shortfall(answer, project.prefixes)
    assert "supported semantics" in notes_on(project, answer)[0]

    nodes = {iri_text(ex(f"n{number}")) for number in range(6)}
    matching = {iri_text(task.graph.term(node)) for node in matching_nodes(task, answer.result, task.budget)}
    assert matching >= set(map(iri_text, answer.problem.positives))
    shapes = turtle_document(project, answer)
    # On some runs pyrudof keeps what it merely assumed inside a cycle. Only its rejections are final.
    accepted = nodes
    for _ in range(40):
        accepted = pyrudof_accepts(tmp_path, PREFIXES + data, shapes, iri_text(ex("P")), accepted)
        if accepted <= matching:
            break
    assert accepted == matching & nodes
