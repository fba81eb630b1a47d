"""A problem's shape in English, as a formula and as SHACL, and why each example fits it or not."""

from collections.abc import Iterator, Sequence

from shapefit_core.advice.why import Why, why
from shapefit_core.common.words import counted
from shapefit_core.project.problem import Problem
from shapefit_core.rdf.terms import Term
from shapefit_core.render.turtle.document import turtle_statements
from shapefit_core.render.words.english import lead, outline, reason_text
from shapefit_core.render.words.fixes import fix_title
from shapefit_core.render.words.verdict import headline, misses
from shapefit_core.render.words.why import failure_texts
from shapefit_core.solving.answer import Answer, Result
from shapefit_core.solving.task import Task
from shapefit_server.features.markdown import Markdown, code, code_block, escaped
from shapefit_server.features.overview import as_written, first_line, in_words, remarks
from shapefit_server.features.signs import is_judged_rightly
from shapefit_server.features.words import is_worded, short_form
from shapefit_server.workspace import questions
from shapefit_server.workspace.effort import NO_EFFORT, Effort
from shapefit_server.workspace.study import Study

_MOST_EXAMPLES_A_SIDE = 4
_MOST_TRIPLES = 8
_MOST_LINES = 24
_LONGEST_FORMULA = 600


def about_problem(study: Study, problem: Problem, markdown: Markdown, effort: Effort) -> Iterator[str]:
    """Paragraphs."""
    now, prefixes = questions.standing(study, problem), study.project.prefixes
    yield f"**{code(prefixes.shorten(problem.shape))}** {escaped(first_line(study, problem, now))}"
    yield escaped(as_written(now, prefixes))
    answer = now.answer
    if now.passes:
        answer = questions.answer(study, problem, questions.leading_goal(study, problem), NO_EFFORT).value
    if now.is_written and answer and answer.result:
        yield f"From the examples alone ({headline(answer)}):"
    yield from map(escaped, remarks(study, now))
    if answer and answer.result:
        yield from _about_result(study, answer, answer.result)
        shown = problem.positives[:_MOST_EXAMPLES_A_SIDE] + problem.negatives[:_MOST_EXAMPLES_A_SIDE]
        yield "\n".join(f"- {line}" for line in _reasons(study, answer, shown, markdown, effort))
    elif answer and not now.passes:
        if now.way_out and (statements := turtle_statements(study.project, now.way_out)):
            yield code_block("\n".join(_cut(statements.splitlines())), "turtle")
        yield from _ways_out(study, answer)


def about_example(
    study: Study, problem: Problem, node: Term, markdown: Markdown, effort: Effort
) -> Iterator[str]:
    side = "positive" if node in problem.positives else "negative"
    yield f"A {side} example of {markdown.shapes([problem.shape])}."
    now, prefixes = questions.standing(study, problem), study.project.prefixes
    if (is_right := is_judged_rightly(now, node)) is not None:
        verb = "accepts" if is_right == (side == "positive") else "rejects"
        yield f"{'✓' if is_right else '✗'} As written, the shape {verb} it."
    if (answer := now.answer) and answer.result:
        yield f"Under the {'shape that could replace it' if now.is_written else 'learned shape'}:"
        yield from _reasons(study, answer, [node], markdown, effort)
        if others := dict(answer.rejections).get(node, ())[1:]:
            lines = (f"- {escaped(reason_text(reason, prefixes))}" for reason in others)
            yield "\n".join(["It also breaks these less likely rules, which are quick fixes:", *lines])


def _about_result(study: Study, answer: Answer, result: Result) -> Iterator[str]:
    """SHACL comes first, as editors show the diagnostic, which has the words, right above."""
    prefixes = study.project.prefixes
    if statements := turtle_statements(study.project, answer):
        yield code_block("\n".join(_cut(statements.splitlines())), "turtle")
    if sentence := in_words(result, prefixes):
        yield escaped(sentence)
    else:
        yield f"{lead(result)}:\n" + "\n".join(map(escaped, _cut(outline(result, prefixes))))
    if not is_worded(result, formulas=True):
        yield code(short_form(result, prefixes, _LONGEST_FORMULA, formulas=True))


def _shown(study: Study, result: Result) -> str:
    formulas = study.settings.formulas
    text = short_form(result, study.project.prefixes, _LONGEST_FORMULA, formulas)
    return f"“{escaped(text)}”" if is_worded(result, formulas) else code(text)


def _ways_out(study: Study, answer: Answer) -> Iterator[str]:
    prefixes = study.project.prefixes
    if fixes := questions.fixes(study, answer, NO_EFFORT):
        titles = (f"- {escaped(fix_title(fix, prefixes))}" for fix in fixes)
        yield "\n".join(["Each of these quick fixes gives a fitting:", *titles])
    choice = questions.answer(study, answer.problem, "alternatives", NO_EFFORT).value
    if choice and choice.result and choice.result.alternatives:
        shapes = counted(len(choice.result.alternatives), "shape")
        yield f"A choice of {shapes} fits: {_shown(study, choice.result)}"
    closest = questions.answer(study, answer.problem, "closest", NO_EFFORT).value
    if closest and closest.result and closest.result.kind == "closest":
        shape = _shown(study, closest.result)
        yield f"The closest shape found is {shape}. It {escaped(misses(closest.result.missed, prefixes))}."


def _reasons(
    study: Study, answer: Answer, nodes: Sequence[Term], markdown: Markdown, effort: Effort
) -> Iterator[str]:
    budget = effort.budget()
    for each in why(Task(study.project, answer.problem, budget), answer, budget, nodes):
        yield _reason(study, each, markdown)


def _reason(study: Study, reason: Why, markdown: Markdown) -> str:
    if reason.holds:
        triples = [
            *map(markdown.triple, reason.triples[:_MOST_TRIPLES]),
            *"…" * (len(reason.triples) > _MOST_TRIPLES),
        ]
        return f"✓ {markdown.node(reason.node)} matches{': ' * bool(triples)}{', '.join(triples)}"
    failures = "; ".join(failure_texts(reason, study.project.prefixes))
    return f"✗ {markdown.node(reason.node)} does not: {escaped(failures)}"


def _cut(lines: list[str]) -> list[str]:
    return lines if len(lines) <= _MOST_LINES else [*lines[:_MOST_LINES], "…"]
