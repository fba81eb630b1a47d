from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.advice.why import why
from shapefit_core.render.words.why import why_sentence
from shapefit_core.solving.matches import matching_nodes
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task
from tests.files import project_of, task_of, written
from tests.fitting.worlds import problems
from tests.stated import stated


def sentences(folder, text, goal="smallest"):
    task = task_of(project_of(written(folder, text)))
    answer = solve(task, goal, task.budget)
    return [
        why_sentence(each, answer.result, task.project.prefixes) for each in why(task, answer, task.budget)
    ]


@given(problems(4), st.sampled_from(["smallest", "recursive"]))
def test_the_triples_given_are_stated_and_are_enough_by_themselves(tmp_path_factory, case, goal):
    folder = tmp_path_factory.mktemp("why")
    task = stated(folder, *case)
    answer = solve(task, goal, task.budget)
    whys = why(task, answer, task.budget)
    assert len(whys) == (len(case[1].nodes) if answer.result else 0)
    for each in whys:
        assert each.holds == (each.node in task.problem.positives) == (not each.failures)
        assert why_sentence(each, answer.result, task.project.prefixes).endswith(".")
    for each in whys[:1]:
        assert set(each.triples) <= set(task.graph)
        triples = [*each.triples, (each.node, "ex:occurs", "true")]
        project = project_of(written(folder, "".join(f"{s} {p} {o} .\n" for s, p, o in triples), "only.ttl"))
        alone = Task(project, replace(task.problem, positives=(each.node,), negatives=()), task.budget)
        assert alone.graph.node(each.node) in matching_nodes(alone, answer.result, task.budget)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            """ex:a a ex:Dog . ex:b a ex:Animal . ex:c a ex:Plant . ex:Dog rdfs:subClassOf ex:Animal .
            ex:P fit:positive ex:a, ex:b ; fit:negative ex:c .""",
            [
                "ex:a matches: ex:a a ex:Dog; ex:Dog rdfs:subClassOf ex:Animal.",
                "ex:b matches: ex:b a ex:Animal.",
                "ex:c does not match: ex:c is not an ex:Animal.",
            ],
        ),
        (
            """ex:a ex:next ex:a1 . ex:a1 ex:next ex:end . ex:end a ex:Abort . ex:c ex:next ex:d .
            ex:P fit:positive ex:a, ex:end ; fit:negative ex:c, ex:d .""",
            [
                "ex:a matches: ex:a ex:next ex:a1; ex:a1 ex:next ex:end; ex:end a ex:Abort.",
                "ex:end matches: ex:end a ex:Abort.",
                "ex:c does not match: ex:c leads to 2 nodes by zero or more ex:next steps, but none will do;"
                " for example, ex:c is not an ex:Abort.",
                "ex:d does not match: ex:d has no other ex:next value, and ex:d is not an ex:Abort.",
            ],
        ),
        (
            """ex:boss a ex:Boss ; ex:pays ex:a . ex:x ex:pays ex:b . ex:c ex:pays ex:x .
            ex:P fit:positive ex:a ; fit:negative ex:b, ex:c .""",
            [
                "ex:a matches: ex:boss ex:pays ex:a; ex:boss a ex:Boss.",
                "ex:b does not match: ex:b is the ex:pays value of only one node,"
                " and ex:x is not an ex:Boss.",
                "ex:c does not match: ex:c is the ex:pays value of no node.",
            ],
        ),
        (
            """ex:a ex:r 1, 2 . ex:b ex:r 1 .
            ex:P fit:positive ex:a ; fit:negative ex:b ; fit:allow "counts" .""",
            [
                "ex:a matches: ex:a ex:r 1; ex:a ex:r 2.",
                "ex:b does not match: ex:b has only 1 ex:r value, not 2.",
            ],
        ),
        (
            """ex:a ex:r ex:red . ex:b ex:r ex:blue .
            ex:P fit:positive ex:a ; fit:negative ex:b ; fit:allow "values" .""",
            [
                "ex:a matches: ex:a ex:r ex:red.",
                "ex:b does not match: ex:b has only one ex:r value, and ex:blue is not ex:red.",
            ],
        ),
    ],
    ids=["subclass", "star", "inverse", "count", "value"],
)
def test_the_reasons_in_words(tmp_path, text, expected):
    assert sentences(tmp_path, text) == expected


def test_a_negative_fails_each_alternative(tmp_path):
    text = """
    ex:a1 a ex:A . ex:a2 a ex:A . ex:b1 a ex:B . ex:b2 a ex:B . ex:c a ex:C .
    ex:P fit:positive ex:a1, ex:a2, ex:b1, ex:b2 ; fit:negative ex:c ."""
    assert sentences(tmp_path, text, "alternatives")[3:] == [
        "ex:b2 matches alternative 2: ex:b2 a ex:B.",
        "ex:c matches no alternative: (1) ex:c is not an ex:A; (2) ex:c is not an ex:B.",
    ]


def test_a_long_path_is_shortened_in_the_middle(tmp_path):
    chain = " ".join(f"ex:n{index} ex:r ex:n{index + 1} ." for index in range(3000))
    text = f"{chain} ex:n3000 a ex:A . ex:c a ex:C . ex:P fit:positive ex:n0, ex:n3000 ; fit:negative ex:c ."
    assert sentences(tmp_path, text)[0].endswith("ex:n5 ex:r ex:n6; (2,994 more); ex:n3000 a ex:A.")
