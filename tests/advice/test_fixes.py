from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.advice.fixes import find_fixes
from shapefit_core.common.budget import Budget
from shapefit_core.fitting.outcome import Examples
from shapefit_core.rdf.vocabulary import RDF
from shapefit_core.render.words.fixes import fix_title
from shapefit_core.solving.solve import solve
from tests.files import ex, project_of, task_of, written
from tests.fitting.worlds import World, problems
from tests.stated import node_number, stated


def titles(folder, text):
    task = task_of(project_of(written(folder, text)))
    answer = solve(task, "smallest", task.budget)
    return [fix_title(fix, task.project.prefixes) for fix in find_fixes(task, answer, task.budget)]


def has_fitting_by_brute_force(world, problem):
    examples = Examples(*(tuple(map(node_number, side)) for side in (problem.positives, problem.negatives)))
    labels = [{atom for atom in label if ex(atom.name) not in problem.ignored} for label in world.labels]
    edges = tuple(edge for edge in world.edges if ex(edge[1]) not in problem.ignored)
    seen = World(tuple(map(frozenset, labels)), edges, problem.language)
    return seen.fewest_steps(examples, len(labels) if "counts" in problem.allowed else 1) is not None


def without(problem, terms):
    positives, negatives = (
        tuple(t for t in side if t not in terms) for side in (problem.positives, problem.negatives)
    )
    return replace(problem, positives=positives, negatives=negatives)


@given(problems(5), st.sampled_from(["r", "s", "A"]))
def test_every_fix_leads_to_a_fitting_and_every_example_of_the_clash_is_needed(
    tmp_path_factory, case, ignored
):
    world, examples = case
    task = stated(tmp_path_factory.mktemp("fixes"), world, examples)
    problem = replace(task.problem, ignored=task.problem.ignored | {ex(ignored)})
    task = replace(task, problem=problem)
    answer = solve(task, "smallest", task.budget)
    fixes = find_fixes(task, answer, task.budget)
    assert bool(fixes) == (answer.fitting == "none") == (not has_fitting_by_brute_force(world, problem))
    if not fixes:
        return

    clash = replace(problem, positives=answer.clash.positives, negatives=answer.clash.negatives)
    assert answer.clash_is_minimal
    assert not has_fitting_by_brute_force(world, clash)
    for term in clash.positives + clash.negatives:
        assert clash.positives == (term,) or has_fitting_by_brute_force(world, without(clash, [term]))

    for fix in fixes:
        goal = "likeliest" if fix.problem.language == "SHACL" else "smallest"
        assert solve(replace(task, problem=fix.problem), goal, task.budget).fitting == "exists"
        if "values" not in fix.problem.allowed and not {ex("Node"), RDF.type, "SHACL"} & set(fix.terms):
            assert has_fitting_by_brute_force(world, fix.problem)
        if fix.kind == "drop":
            fewer = combinations(problem.positives + problem.negatives, len(fix.terms) - 1)
            rests = (without(problem, terms) for terms in fewer)
            assert fix.fewest
            assert not any(rest.positives and has_fitting_by_brute_force(world, rest) for rest in rests)


def test_only_the_narrowest_language_that_works_is_offered(tmp_path):
    text = """
    ex:a ex:r ex:end . ex:b ex:r [ ex:r ex:end ] . ex:c ex:r [ ex:r [] ] . ex:end a ex:End .
    ex:P fit:positive ex:a, ex:b ; fit:negative ex:c ; fit:language "EL" ."""
    assert titles(tmp_path, text) == [
        'Use fit:language "EL*" (also follow a property any number of times)',
        'Use fit:language "SHACL" (learn counts, datatypes, patterns and other everyday constraints)',
        "Drop the example ex:c",
        "Drop the example ex:a",
        "Drop the example ex:b",
    ]


def test_the_signature_can_be_widened(tmp_path):
    text = "ex:a a ex:A . ex:b ex:r [] . ex:P fit:positive ex:a ; fit:negative ex:b ; {} ."
    assert titles(tmp_path, text.format("fit:ignore ex:A, ex:r"))[0] == "Stop ignoring ex:A"
    assert titles(tmp_path, text.format("fit:only ex:r"))[0] == "Add ex:A to fit:only"


def test_each_allowance_that_works_is_offered(tmp_path):
    text = 'ex:a ex:r 1, 2 . ex:b ex:r "x" . ex:P fit:positive ex:a ; fit:negative ex:b .'
    offered = [title.split('"')[1] for title in titles(tmp_path, text) if "fit:allow" in title]
    assert offered == ["values", "datatypes", "counts"]


def test_a_catalogue_without_an_assignment_is_fixed_by_another_semantics_and_not_by_dropping(tmp_path):
    text = """
    <> fit:semantics "stable" . ex:S a sh:NodeShape ; sh:not ex:S .
    ex:a a ex:A . ex:b a ex:B . ex:P fit:positive ex:a ; fit:negative ex:b ."""
    assert titles(tmp_path, text) == ['Use fit:semantics "well-founded"']


def test_two_separate_clashes_take_two_examples(tmp_path):
    text = """
    ex:a a ex:A . ex:b a ex:A . ex:c a ex:A . ex:x a ex:A . ex:y a ex:A .
    ex:P fit:positive ex:a, ex:b, ex:c ; fit:negative ex:x, ex:y ."""
    assert titles(tmp_path, text) == ["Drop 2 examples (the fewest possible): ex:x and ex:y"]


def test_out_of_time_nothing_unchecked_is_offered(tmp_path):
    task = task_of(
        project_of(
            written(tmp_path, "ex:a a ex:A . ex:b a ex:A . ex:P fit:positive ex:a ; fit:negative ex:b .")
        )
    )
    assert find_fixes(task, solve(task, "smallest", task.budget), Budget(seconds=0)) == ()


@pytest.mark.parametrize(
    ("data", "terms", "step"),
    [
        ("ex:a a ex:K . ex:b a ex:a . ex:K a ex:Top . ex:c a ex:c .", "ex:K and rdf:type", "rdf:type"),
        ("ex:a rdfs:subClassOf ex:b . ex:b rdfs:subClassOf ex:c .", "rdfs:subClassOf", "rdfs:subClassOf"),
        ("ex:x a ex:a, ex:b . ex:c ex:r [] .", "rdf:type", "rdf:type"),
    ],
)
def test_steps_over_classes_are_offered_where_they_help(tmp_path, data, terms, step):
    text = f"@prefix rdf: <{RDF.type[1:-5]}> . {data} ex:P fit:positive ex:a, ex:b ; fit:negative ex:c ."
    assert titles(tmp_path, text)[0] == f"Add {terms} to fit:only (follow {step} like any property)"
