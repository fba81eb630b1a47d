"""What holds of every shape that is learned in the language "SHACL"."""

from dataclasses import replace
from itertools import product

import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st

from shapefit_core import check, fit
from shapefit_core.constraints.assembly import assembled
from shapefit_core.constraints.candidate import proposed
from shapefit_core.constraints.place import MEMBERS, MOST_LEGS, Leg, length_of, may_extend
from shapefit_core.constraints.reasons import ReasonSearch
from shapefit_core.constraints.survey import Survey
from shapefit_core.solving.solve import solve
from tests.constraints.records import ODD_COLUMNS, problems
from tests.files import PREFIXES, project_of, task_of, written
from tests.fitting import worlds
from tests.judges import pyshacl_accepts
from tests.stated import stated

SHAPE = "http://example.org/P"


def examples_in(lines, side):
    return {f"http://example.org/{line.split()[2][3:]}" for line in lines if f"fit:{side}" in line}


@given(problems(fewest_negatives=0), st.sampled_from(["likeliest", "profile", "closest"]))
def test_pyshacl_judges_the_examples_as_we_say_under_each_reason(tmp_path_factory, lines, goal):
    folder = tmp_path_factory.mktemp("judged")
    [first] = fit(written(folder, "\n".join(lines)), goal=goal, language="SHACL", timeout=10)
    data = rdflib.Graph().parse(data=PREFIXES + "\n".join(line for line in lines if "fit:" not in line))
    positives, negatives = examples_in(lines, "positive"), examples_in(lines, "negative")
    assert first.fitting != "unknown"
    others = [first.with_reason(node, i) for node, its in first.reasons.items() for i in range(1, len(its))]
    for answer in [first, *others] if first.kind else ():
        accepted = pyshacl_accepts(
            data, answer.graph(), SHAPE, positives | negatives, max_validation_depth=99
        )
        assert accepted == positives ^ set(answer.missed), answer.turtle()
        assert accepted == {each.node for each in answer.explain() if each.holds}
        assert accepted == answer.matches() & (positives | negatives)
        shapes = written(folder, answer.turtle(), "shapes.ttl")
        is_unchecked = answer.formula == "⊤"
        assert check(folder / "main.ttl", shapes=shapes).conforms == (is_unchecked or not answer.missed)


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(problems(0, ODD_COLUMNS, most_options=0), st.sampled_from(["likeliest", "profile"]))
def test_on_odd_literals_pyshacl_agrees_or_a_note_warns(tmp_path_factory, lines, goal):
    [first] = fit(written(tmp_path_factory.mktemp("odd"), "\n".join(lines)), goal=goal)
    data = rdflib.Graph().parse(data=PREFIXES + "\n".join(line for line in lines if "fit:" not in line))
    positives, negatives = examples_in(lines, "positive"), examples_in(lines, "negative")
    others = [first.with_reason(node, i) for node, its in first.reasons.items() for i in range(1, len(its))]
    for answer in [first, *others] if first.kind else ():
        if not any("pySHACL" in note for note in answer.notes):
            shapes = rdflib.Graph().parse(data=answer.turtle())
            assert pyshacl_accepts(data, shapes, SHAPE, positives | negatives) == positives, answer.turtle()


@given(problems(fewest_negatives=0), st.randoms(), st.sampled_from(["likeliest", "profile"]))
def test_the_order_of_triples_has_no_effect(tmp_path_factory, lines, random, goal):
    def learned(in_order):
        [answer] = fit(written(folder, "\n".join(in_order)), goal=goal)
        return answer.json() | {"seconds": 0}, answer.kind and answer.next_example()

    folder = tmp_path_factory.mktemp("order")
    assert learned(lines) == learned(random.sample(lines, len(lines)))


@given(worlds.problems(5, languages=["ELI*"]))
def test_whatever_a_tree_fits_the_language_fits(tmp_path_factory, case):
    world, examples = case
    task = stated(tmp_path_factory.mktemp("trees"), world, examples)
    answer = solve(replace(task, problem=replace(task.problem, language="SHACL")), None, task.budget)
    assert answer.fitting in (["exists"] if world.fewest_steps(examples) is not None else ["exists", "none"])


def every_place(scope):
    each_way = (Leg(p, way) for p in scope.graph.predicates for way in ("forwards", "backwards"))
    legs = [*filter(scope.allows_leg, each_way), MEMBERS]
    for length in range(MOST_LEGS + 2):
        for place in product(legs, repeat=length):
            if length_of(place) <= MOST_LEGS and all(may_extend(place[:i], place[i]) for i in range(length)):
                yield place


@given(problems())
def test_the_walk_finds_a_reason_for_each_negative_that_some_candidate_rejects(tmp_path_factory, lines):
    task = task_of(project_of(written(tmp_path_factory.mktemp("walk"), "\n".join(lines))))
    scope, positives, negatives = task.scope, set(task.examples.positives), set(task.examples.negatives)
    kept, suspect, rejected = Survey.of(scope, positives), Survey.of(scope, negatives), set()
    for place in every_place(scope):
        if rejected != negatives and (
            not place or (kept.at(place[:-1]).seen and suspect.at(place[:-1]).seen)
        ):
            for candidate in proposed(kept.at(place), suspect.at(place)):
                failing = scope.trial.failing(assembled([candidate]), positives | negatives)
                rejected |= failing if failing <= negatives else set()

    search = ReasonSearch(scope, positives, task.examples.negatives, ())
    search.run()
    assert {negative for negative, reasons in search.reasons.items() if reasons} == rejected
    for negative, reasons in search.reasons.items():
        for reason in reasons:
            assert scope.trial.failing(assembled([reason]), positives | {negative}) == {negative}
