"""An answer as `shapefit fit` prints it for a person."""

from collections.abc import Iterator

from shapefit_core.common.words import counted
from shapefit_core.project.problem import Marked
from shapefit_core.project.project import Project
from shapefit_core.render.drafts import indented
from shapefit_core.render.turtle.document import turtle_statements, wrapped
from shapefit_core.render.words.english import english, lead, outline, reason_text
from shapefit_core.render.words.fixes import constraint_offer
from shapefit_core.render.words.formula import formula
from shapefit_core.render.words.notes import notes_on
from shapefit_core.render.words.verdict import headline, shortfall
from shapefit_core.solving.answer import Answer, Result

_WIDTH = 98
_MOST_REJECTIONS = 5
_MOST_STEPS_IN_A_SENTENCE = 2
#: Past this, neither English nor a formula is easier to read than the SHACL.
_MOST_STEPS_IN_WORDS = 60


def answer_text(project: Project, answer: Answer, in_shacl: Answer | None = None) -> str:
    """`in_shacl` is shown beside it, and first if it fits where `answer` does not."""
    title = f"{project.prefixes.shorten(answer.problem.shape)}: {headline(answer, in_shacl)}"
    blocks = [paragraph(shortfall(answer, project.prefixes))]
    if answer.result and answer.result.is_writable:
        blocks += [_in_words(project, answer, answer.result), turtle_statements(project, answer)]
    blocks += _other_reasons(project, answer)
    blocks += [paragraph(f"Note: {note}") for note in notes_on(project, answer)]
    offer = _in_shacl_text(project, answer, in_shacl)
    return f"{title}\n{section([*blocks, *offer] if answer.fitting == 'exists' else [*offer, *blocks])}"


def section(blocks: list[str]) -> str:
    """Blocks of lines, each after an empty line and indented under a title."""
    lines = (line.rstrip() for block in blocks if block for line in ("", *indented(block, "  ").split("\n")))
    return "".join(f"{line}\n" for line in lines)


def paragraph(text: str) -> str:
    return "\n".join(wrapped(text, _WIDTH))


def bullet(text: str) -> str:
    return "- " + "\n  ".join(wrapped(text, _WIDTH - 2))


def _in_shacl_text(project: Project, answer: Answer, in_shacl: Answer | None) -> list[str]:
    if in_shacl is None:
        return []
    how = '--language SHACL learns this shape, as does fit:language "SHACL" in the file:'
    return [
        paragraph(f"{constraint_offer(answer, in_shacl, project.prefixes)} {how}"),
        turtle_statements(project, in_shacl),
    ]


def _in_words(project: Project, answer: Answer, result: Result) -> str:
    lines = []
    if max(result.steps, len(result.constraints or ())) <= _MOST_STEPS_IN_A_SENTENCE:
        lines.append(paragraph(f"{lead(result)} {english(result, project.prefixes)}."))
    elif result.steps <= _MOST_STEPS_IN_WORDS:
        lines += [lead(result), *outline(result, project.prefixes)]
    if lines and not result.constraints:
        lines.append(f"As a formula: {formula(result, project.prefixes)}")
    if result.missed == Marked():
        lines.append(f"It {_how_it_fares(answer)}.")
    return "\n".join(lines)


def _other_reasons(project: Project, answer: Answer) -> Iterator[str]:
    prefixes = project.prefixes
    for negative, reasons in [each for each in answer.rejections if len(each.reasons) > 1][:_MOST_REJECTIONS]:
        first, *others = (reason_text(reason, prefixes) for reason in reasons)
        opening = f"{prefixes.shorten(negative)} breaks the rule that {first}. Less likely reasons:"
        yield "\n".join([paragraph(opening), *map(bullet, others)])


def _how_it_fares(answer: Answer) -> str:
    positives, negatives = len(answer.problem.positives), len(answer.problem.negatives)
    rejection = f" and rejects {_all_of(negatives, 'negative example')}" if negatives else ""
    return f"accepts {_all_of(positives, 'positive example')}{rejection}"


def _all_of(number: int, noun: str) -> str:
    return {1: f"the {noun}", 2: f"both {noun}s"}.get(number) or f"all {counted(number, noun)}"
