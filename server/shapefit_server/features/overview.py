"""Where each problem stands, in a word, in a line and in full."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from shapefit_core.checking.examples import ExampleResult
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
from shapefit_server.features.words import cut, hedged, provisional_note, short_form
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


def summaries(snapshot: Snapshot, file: str) -> Iterator[Summary]:
    """Of the problems whose graph holds `file`, its own first."""
    for study in snapshot.studies_holding(file):
        for problem, at in study.problems.items():
            now, name = standing(study, problem), study.project.prefixes.shorten(problem.shape)
            yield Summary(problem.shape, name, at, _state(study, now), verdict_line(study, problem, now))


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


def verdict_line(study: Study, problem: Problem, now: Standing, with_shape: bool = True) -> str:
    """Such as "✗ fails 1 of 3 examples · no fitting"."""
    parts = [_examples_line(problem, now.examples)] if now.examples else []
    if now.answer and now.result:
        kind, shape = kind_of(now.answer, now.is_final), short_form(now.result, study.project.prefixes)
        parts.append(f"{kind}: {shape}" if with_shape and shape != size_of(now.result) else kind)
    elif now.answer and now.way_out:
        parts.append("✗ " * (not parts) + f"no fitting in {now.answer.language}, but one in SHACL")
    elif now.answer and now.answer.fitting != "unknown":
        parts.append("✗ " * (now.answer.fitting == "none" and not parts) + headline(now.answer))
    elif not now.passes:
        parts.append("undecided" if now.is_final else "searching…")
    return hedged(" · ".join(parts), study.dataset)


def _examples_line(problem: Problem, result: ExampleResult) -> str:
    examples = counted(len(problem.positives) + len(problem.negatives), "example")
    if missed := len(result.missed_positives) + len(result.missed_negatives):
        return f"✗ fails {missed} of {examples}"
    return f"✓ passes its {examples}" if result.passes else "✗ cannot be evaluated"


def kind_of(answer: Answer, is_final: bool) -> str:
    if is_final or answer.result is None:
        return headline(answer)
    return f"best so far, {size_of(answer.result)}"


def explanation(snapshot: Snapshot, file: str, shape: Term) -> str | None:
    """The verdict with its reasons, as one paragraph."""
    study = snapshot.studies[file]
    problem = study.project.annotations.problem(shape)
    if problem is None:
        return None
    now, prefixes = standing(study, problem), study.project.prefixes
    parts = [f"{prefixes.shorten(shape)}: {verdict_line(study, problem, now)}."]
    if now.examples and now.fails and not now.examples.loop:
        missed = Marked(now.examples.missed_positives, now.examples.missed_negatives)
        parts.append(f"As written, it {misses(missed, prefixes)}.")
    if now.result:
        parts.append(in_words(now.result, prefixes))
    return " ".join(filter(None, [*parts, *remarks(study, now)]))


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
