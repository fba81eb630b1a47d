"""Where each problem stands, in a word, in a line and in full."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from shapefit_core.common.words import counted
from shapefit_core.project.problem import Marked, Problem
from shapefit_core.rdf.findings import Location
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term
from shapefit_core.render.words.english import english, lead
from shapefit_core.render.words.fixes import constraint_offer
from shapefit_core.render.words.notes import notes_on
from shapefit_core.render.words.verdict import headline, misses, shortfall, size_of
from shapefit_core.solving.answer import Answer, Result
from shapefit_server.features.words import cut, hedged, is_worded, provisional_note, short_form
from shapefit_server.workspace.questions import Standing, standing
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

State = Literal["exists", "none", "unknown", "pending"]

_LONGEST_SENTENCE = 400


class Summary(NamedTuple):
    shape: Term
    name: str
    location: Location
    fitting: State
    text: str
    #: Whether a written shape gets examples wrong. `fitting` then says whether another would not.
    fails: bool


def summaries(snapshot: Snapshot, file: str) -> Iterator[Summary]:
    """Of the problems whose graph holds `file`, its own first."""
    for study in snapshot.studies_holding(file):
        for problem, at in study.problems.items():
            now, name = standing(study, problem), study.project.prefixes.shorten(problem.shape)
            text = verdict_line(study, problem, now)
            yield Summary(problem.shape, name, at, _state(study, now), text, now.fails)


def status(snapshot: Snapshot, file: str) -> dict[str, int]:
    """A written shape counts as fitted only if it passes its examples."""
    studies = snapshot.studies_holding(file)
    standings = [(study, standing(study, problem)) for study in studies for problem in study.problems]
    states = [
        "none" if now.fails and study.dataset.is_complete else _state(study, now) for study, now in standings
    ]
    counts: dict[str, State] = {"fitted": "exists", "unfitted": "none", "undecided": "unknown"}
    return {"problems": len(states)} | {key: states.count(value) for key, value in counts.items()}


def _state(study: Study, now: Standing) -> State:
    """Nothing is proved while part of the graph is unreadable."""
    verdict: State = "exists" if now.passes else now.answer.fitting if now.answer else "unknown"
    if verdict == "unknown" and not now.is_final:
        return "pending"
    return verdict if study.dataset.is_complete else "unknown"


def verdict_line(study: Study, problem: Problem, now: Standing) -> str:
    """Such as "✗ fails 1 of 3 examples · to replace it: smallest fitting, 1 step: it is an ex:Order"."""
    proposal = proposal_line(now)
    if now.result:
        shape = short_form(now.result, study.project.prefixes, formulas=study.settings.formulas)
        proposal += f": {shape}" * (shape != size_of(now.result))
    if not now.is_written:
        return hedged(proposal, study.dataset)
    return hedged(
        written_line(problem, now) + f" · to replace it: {proposal}" * bool(now.answer), study.dataset
    )


def first_line(study: Study, problem: Problem, now: Standing) -> str:
    """About the written shape if there is one, and then about nothing else."""
    return hedged(written_line(problem, now) if now.is_written else proposal_line(now), study.dataset)


def written_line(problem: Problem, now: Standing) -> str:
    """How the shape that is in the file fares."""
    if now.examples is None:
        in_time = " in time" * (now.stopped_by in (None, "time"))
        return f"not tested{in_time}" if now.is_final else "testing…"
    examples = counted(len(problem.positives) + len(problem.negatives), "example")
    if missed := len(now.examples.missed_positives) + len(now.examples.missed_negatives):
        return f"✗ fails {missed} of {examples}"
    if now.passes:
        return f"✓ passes its {examples}"
    return "✗ cannot be evaluated" if now.fails else "cannot be evaluated in full"


def proposal_line(now: Standing) -> str:
    """What was learned from the examples, whatever is in the file."""
    if now.answer and now.result:
        return kind_of(now.answer, now.is_final)
    if now.answer and now.answer.fitting != "unknown":
        return "✗ " * (now.answer.fitting == "none" and not now.is_written) + headline(
            now.answer, now.way_out
        )
    return "undecided" if now.is_final else "searching…"


def kind_of(answer: Answer, is_final: bool) -> str:
    if is_final or answer.result is None:
        return headline(answer)
    return f"best so far, {size_of(answer.result)}"


def explanation(snapshot: Snapshot, file: str, shape: Term) -> str | None:
    """The verdict with its reasons, as one paragraph."""
    # Only the graph of the file that has the marks is asked about them.
    for study in sorted(snapshot.studies_marking(file), key=lambda study: study.place_of(shape) is None):
        if problem := study.project.annotations.problem(shape):
            return " ".join(filter(None, _explained(study, problem)))
    return None


def _explained(study: Study, problem: Problem) -> Iterator[str]:
    now, prefixes = standing(study, problem), study.project.prefixes
    yield f"{prefixes.shorten(problem.shape)}: {first_line(study, problem, now)}."
    yield as_written(now, prefixes)
    if now.is_written and now.result:
        yield f"To replace it ({proposal_line(now)}):"
    if now.result:
        yield in_words(now.result, prefixes) or "The hover on its name shows the shape."
    if now.result and not is_worded(now.result, study.settings.formulas):
        yield f"As a formula: {short_form(now.result, prefixes, _LONGEST_SENTENCE, formulas=True)}."
    yield from remarks(study, now)


def as_written(now: Standing, prefixes: Prefixes) -> str:
    """Empty unless the written shape gets examples wrong."""
    if now.examples is None or not now.fails or now.examples.loop:
        return ""
    missed = Marked(now.examples.missed_positives, now.examples.missed_negatives)
    return f"As written, it {misses(missed, prefixes)}."


def in_words(result: Result, prefixes: Prefixes) -> str:
    """Empty where that would be too long to help."""
    words = english(result, prefixes)
    return f"{lead(result)} {words}." if len(words) <= _LONGEST_SENTENCE else ""


def remarks(study: Study, now: Standing) -> list[str]:
    """Why the answer is not more than it is, and what to know before relying on it."""
    notes = [_way_out(study, now), provisional_note(study.dataset)]
    if now.answer:
        is_told = now.is_final or now.answer.fitting == "none"
        notes.append(shortfall(now.answer, study.project.prefixes) if is_told else "The search goes on.")
        notes += notes_on(study.project, now.answer)
    return list(filter(None, notes))


def _way_out(study: Study, now: Standing) -> str:
    if now.answer is None or now.way_out is None:
        return ""
    offer = cut(constraint_offer(now.answer, now.way_out, study.project.prefixes), _LONGEST_SENTENCE)
    return f'{offer} A quick fix writes this, with fit:language "SHACL".'
