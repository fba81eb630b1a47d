import json
import pickle

import pytest

from shapefit_core import InputError, fit
from shapefit_core.common.budget import OutOfBudgetError
from shapefit_core.constraints.reasons import ReasonSearch
from shapefit_core.fitting.outcome import Outcome
from shapefit_core.solving import closest, likeliest
from shapefit_core.solving.assignments.fittings import Found, smallest_over_assignments
from tests.cli.running import shapefit
from tests.files import answer_of, project_of, written
from tests.shared import ROOT, shared

EX, SH = "http://example.org/", "http://www.w3.org/ns/shacl#"
PEOPLE = """
ex:a a ex:Person ; ex:name "Ana" ; ex:age 31 ; ex:worksFor ex:acme .
ex:b a ex:Person ; ex:name "Ben" ; ex:age 45 .
ex:acme a ex:Company .
ex:P fit:positive ex:a, ex:b .
"""
TWO_NAMES = 'ex:c a ex:Person ; ex:name "Cy", "Cyd" ; ex:age 22 . ex:P fit:negative ex:c .'


def learned(folder, text, **options):
    [answer] = fit(written(folder, text), **{"language": "SHACL"} | options)
    return answer


def test_json_lists_the_constraints_and_has_no_nodes(tmp_path):
    answer = learned(tmp_path, PEOPLE + TWO_NAMES).json()
    constraint = {
        "path": f"{EX}name",
        "component": f"{SH}MaxCountConstraintComponent",
        "value": 1,
        "support": 2,
        "rejects": [f"{EX}c"],
        "text": "it has at most one ex:name",
    }
    assert (answer["language"], answer["result"]["kind"]) == ("SHACL", "likeliest")
    assert answer["result"]["constraints"] == [constraint]
    assert answer["reasons"][f"{EX}c"][0] == constraint
    assert "nodes" not in answer["result"]


def test_each_negative_has_its_own_reason_though_one_accident_rejects_both(tmp_path):
    text = """
    ex:c a ex:Person ; ex:name "Cy" ; ex:age 22, 23 ; rdfs:comment "bad" .
    ex:d a ex:Person ; ex:name 4 ; ex:age 22 ; rdfs:comment "bad" . ex:P fit:negative ex:c, ex:d ."""
    assert learned(tmp_path, PEOPLE + text).formula == "ex:age sh:maxCount 1 ∧ ex:name sh:datatype xsd:string"


def test_a_reason_that_is_as_cheap_for_both_is_shared(tmp_path):
    text = "ex:c a ex:Person . ex:d a ex:Person ; ex:age 5 . ex:P fit:negative ex:c, ex:d ."
    assert learned(tmp_path, PEOPLE + text).formula == "ex:name sh:minCount 1"


def test_another_reason_can_be_picked(tmp_path):
    answer = learned(tmp_path, PEOPLE + "ex:c a ex:Person . ex:P fit:negative ex:c .")
    assert answer.reasons == {f"{EX}c": ("it has an ex:age", "it has an ex:name")}
    assert answer.with_reason("ex:c", 1).formula == "ex:name sh:minCount 1"
    with pytest.raises(ValueError, match="has 2 reasons"):
        answer.with_reason("ex:c", 2)


def test_the_next_example_tells_the_leading_reasons_apart(tmp_path):
    text = """ex:c a ex:Person . ex:P fit:negative ex:c .
    ex:full a ex:Person ; ex:name "F" ; ex:age 1 .
    ex:nameless a ex:Person ; ex:age 2 . ex:bare a ex:Person ."""
    assert learned(tmp_path, PEOPLE + text).next_example() == f"{EX}nameless"


def test_a_tree_wins_where_the_examples_are_told_apart_by_their_paths():
    [answer] = fit(ROOT / "examples/orders.ttl", language="SHACL")
    assert (answer.kind, answer.formula) == ("likeliest", "∃ex:next*.ex:Abort")
    assert answer.json()["result"]["constraints"] == []
    assert len(answer.json()["result"]["nodes"]) == 2


def test_positives_alone_get_a_profile_with_one_property_shape_for_each_path(tmp_path):
    answer = learned(tmp_path, PEOPLE)
    assert (answer.kind, answer.turtle().count("sh:property")) == ("profile", 3)
    assert answer.english == (
        "it is an ex:Person; it has exactly one ex:age; each ex:age is an xsd:integer;"
        " it has exactly one ex:name; each ex:name is an xsd:string;"
        " it has at most one ex:worksFor; and each ex:worksFor is an ex:Company"
    )


def test_a_profile_leaves_out_what_unmarked_nodes_often_break_and_adds_the_reasons(tmp_path):
    peers = "".join(f'ex:u{n} a ex:Person ; ex:name "U" .\n' for n in range(10))
    young = 'ex:c a ex:Person ; ex:name "C" ; ex:age -1 . ex:P fit:negative ex:c .'
    formula = learned(tmp_path, PEOPLE + peers + young, goal="profile").formula
    assert "ex:name sh:minCount 1" in formula
    assert "ex:age sh:minInclusive 0" in formula
    assert "ex:age sh:minCount" not in formula


def test_none_lists_how_the_negative_differs_from_the_nearest_positive(tmp_path):
    answer = learned(
        tmp_path, PEOPLE + 'ex:c a ex:Person ; ex:name "Cyd" ; ex:age 45 . ex:P fit:negative ex:c .'
    )
    assert (answer.fitting, answer.reason) == (
        "none",
        "No shape fits: neither a constraint nor an ELI* shape accepts ex:a and ex:b and rejects ex:c."
        ' Unlike ex:b (the nearest positive), ex:c has ex:name "Cyd", not "Ben".',
    )
    assert answer.fixes()[-1].startswith("Drop the example")


def test_the_closest_shape_gives_up_the_one_positive_that_is_like_the_negatives(tmp_path):
    nodes = "".join(f'ex:{node} a ex:Person ; ex:name "Xy", "Yz" ; ex:age 30 .\n' for node in "cde")
    answer = learned(
        tmp_path, f"{PEOPLE}{nodes} ex:P fit:positive ex:c ; fit:negative ex:d, ex:e .", goal="closest"
    )
    assert (answer.fitting, answer.kind, answer.missed) == ("none", "closest", (f"{EX}c",))
    assert answer.formula == "ex:name sh:maxCount 1"


def test_the_tree_goals_give_the_tree_answers(tmp_path):
    assert learned(tmp_path, PEOPLE + TWO_NAMES, goal="smallest").reason.startswith("No ELI* shape fits")
    assert (
        learned(tmp_path, PEOPLE, goal="specific").formula
        == learned(tmp_path, PEOPLE, language="ELI*").formula
    )


def test_out_of_time_is_unknown(tmp_path):
    assert learned(tmp_path, PEOPLE + TWO_NAMES, timeout=0).fitting == "unknown"


def test_a_goal_implies_its_language_unless_another_is_given(tmp_path):
    assert learned(tmp_path, PEOPLE, language=None, goal="profile").json()["language"] == "SHACL"
    with pytest.raises(InputError, match=r'main.ttl:\d+:\d+: The goal profile needs the language "SHACL"'):
        learned(tmp_path, PEOPLE + 'ex:P fit:language "EL" .', language=None, goal="profile")


def test_explanations_and_targets(tmp_path):
    answer = learned(tmp_path, PEOPLE + TWO_NAMES)
    assert [each.text for each in answer.explain("ex:a", "ex:c")] == [
        'ex:a matches: ex:a ex:name "Ana".',
        "ex:c does not match: ex:c has 2 ex:name values, but may have at most 1.",
    ]
    assert answer.targets() == ["Add sh:targetClass ex:Person (1 of 3 nodes would fail)"]
    assert all(text in answer.svg() for text in ("has at most one ex:name", "2 values"))


def test_an_answer_can_be_sent_between_processes(tmp_path):
    answer = answer_of(project_of(written(tmp_path, PEOPLE + TWO_NAMES), language="SHACL"), "profile")
    assert pickle.loads(pickle.dumps(answer)) == answer


def test_a_written_shape_passes_and_is_then_up_to_date(tmp_path):
    path = written(tmp_path, PEOPLE + TWO_NAMES + 'ex:P fit:language "SHACL" .')
    assert "Wrote ex:P" in shapefit("fit", path, "--goal", "profile", "--write").err
    assert shapefit("check", path).out == "Conforms.\n"
    assert "is up to date" in shapefit("fit", path, "--goal", "profile", "--write").err


def test_where_no_tree_fits_the_constraint_comes_first_and_the_blind_spot_is_named(tmp_path):
    path = written(tmp_path, PEOPLE + TWO_NAMES)
    text = " ".join(shapefit("fit", path).out.split())
    assert text.startswith("ex:P: no fitting in ELI*, but one in SHACL A constraint fits: it has at most one")
    assert "ex:c has 2 ex:name values, not 1. ELI* says only what must exist, so it cannot limit" in text
    [problem] = json.loads(shapefit("fit", path, "--format", "json", "--explain").out)["problems"]
    assert (problem["fitting"], problem["in_shacl"]["text"]) == ("none", "ex:name sh:maxCount 1")


def test_beside_a_roundabout_tree_one_plain_constraint_is_offered(tmp_path):
    text = """ex:a ex:p 1 . ex:b ex:p 2 . ex:c ex:p true . ex:x ex:r ex:a, ex:b .
    ex:P fit:positive ex:a, ex:b ; fit:negative ex:c ."""
    printed = shapefit("fit", written(tmp_path, text)).out
    assert "∃ex:r⁻.⊤" in printed
    assert "One plain constraint fits as well: each ex:p is an xsd:integer." in printed


def test_a_small_tree_that_rejects_many_negatives_replaces_their_accidents():
    folder = shared("data/learning/owl2bench-1-subprop")
    [answer] = fit(*sorted(folder.glob("*.ttl*")), language="SHACL", timeout=120)
    result = answer.json()["result"]
    assert (result["constraints"], result["steps"]) == ([], 2)


def test_a_tree_is_kept_when_the_search_for_a_smaller_one_is_cut_short(tmp_path, monkeypatch):
    def then_out_of_time(labelling, *arguments):
        monkeypatch.setattr(likeliest, "smallest_over_assignments", lambda *_: stopped)
        found = smallest_over_assignments(labelling, *arguments)
        return Found(Outcome("exists", found.result.shape), labelling.lower)

    stopped = Found(Outcome("unknown", stopped_by="time"), None)
    monkeypatch.setattr(likeliest, "smallest_over_assignments", then_out_of_time)
    chains = "ex:a ex:p [ ex:p [ ex:p [ ex:p [ a ex:A ] ] ] ] . ex:b ex:p [ ex:p [ ex:p [ ex:p [] ] ] ] ."
    assert learned(tmp_path, f"{chains} ex:P fit:positive ex:a ; fit:negative ex:b .").fitting == "exists"


def out_of_time_once(monkeypatch, owner, name):
    original = getattr(owner, name)

    def interrupted(*_):
        monkeypatch.setattr(owner, name, original)
        raise OutOfBudgetError("time")

    monkeypatch.setattr(owner, name, interrupted)


def test_the_walk_goes_on_with_the_time_that_trees_leave(tmp_path, monkeypatch):
    out_of_time_once(monkeypatch, ReasonSearch, "_try_candidates")
    assert learned(tmp_path, PEOPLE + TWO_NAMES).formula == "ex:name sh:maxCount 1"


def test_the_closest_shape_is_sought_although_time_ran_out_for_a_fitting(tmp_path, monkeypatch):
    out_of_time_once(monkeypatch, closest, "answer_with_constraints")
    twin = 'ex:c a ex:Person ; ex:name "Ben" ; ex:age 45 . ex:P fit:negative ex:c .'
    assert len(learned(tmp_path, PEOPLE + twin, goal="closest").missed) == 1
