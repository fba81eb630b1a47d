"""Exact learning on the public problems, beside SPELL."""

from collections import Counter
from collections.abc import Iterator
from statistics import geometric_mean
from typing import TypeVar

from benchmarks.harness import Options, Row, ratio_row
from benchmarks.solving import PublicProblem, Solved, public_problems, solved
from benchmarks.spell import SpellRun, run_spell, write_owl
from shapefit_core.common.budget import Budget
from shapefit_core.fitting.outcome import Outcome
from shapefit_core.fitting.smallest import any_fitting
from shapefit_core.project.problem import DEFAULT_TIMEOUT
from shapefit_core.solving.task import Task

HARD_TEN = (
    *(f"owl2bench-{variant}" for variant in ("1-subprop", "3", "6")),
    *(f"yago-descendant-{depth}" for depth in range(3, 8)),
    *(f"yago-paths-{variant}" for variant in ("var1", "var3")),
)
#: Where SPELL has not given up by then, its time counts as no more than this.
SECONDS_TO_GIVE_UP = 20
_RUNS = 3

Timed = TypeVar("Timed", Solved, SpellRun)


def measure(options: Options) -> Iterator[Row]:
    problems = public_problems(options.data)
    yield from _hard_ten(options, [problem for problem in problems if problem.name in HARD_TEN])
    yield from _without_fitting(options, [problem for problem in problems if problem.fewest_el_steps is None])


def _hard_ten(options: Options, problems: list[PublicProblem]) -> Iterator[Row]:
    el, full, spell = [], [], []
    for problem in problems:
        el_runs, full_runs, spell_runs = [], [], []
        # They take turns, so that a busy spell of the machine slows all three.
        for _ in range(_RUNS):
            full_runs.append(solved(*problem.load("ELI*")))
            el_runs.append(solved(*problem.load("EL")))
            spell_runs += [_spell(options, problem, timeout=120)] if options.spell else []
        el.append(_median(el_runs))
        full.append(_median(full_runs))
        spell += [_median(spell_runs)] if spell_runs else []
    for index, problem in enumerate(problems):
        figures = [f"EL {_summary(el[index])}", f"ELI* {_summary(full[index])}"]
        figures += [f"SPELL {_time(spell[index].seconds)}, {spell[index].shape.size} steps"] if spell else []
        yield Row(f"`{problem.name}`", "; ".join(figures))

    sizes = [peer.shape.size for peer in spell] or [problem.fewest_el_steps or 0 for problem in problems]
    yield _all("Hard ten, EL: proved, and no larger than SPELL's", list(map(_is_proved_at, el, sizes)))
    yield _all("Hard ten, ELI*: proved smallest", list(map(_is_proved_at, full, sizes)))
    el_seconds, full_seconds = (geometric_mean(run.seconds for run in runs) for runs in (el, full))
    first = geometric_mean(run.seconds_to_first_fitting for run in full)
    yield ratio_row("Hard ten, ELI*: first fitting ÷ our EL", first / el_seconds, _against(first, el_seconds))
    if spell:
        peer = geometric_mean(run.seconds for run in spell)
        yield ratio_row("Hard ten: SPELL ÷ our EL", peer / el_seconds, _against(peer, el_seconds))
        yield ratio_row("Hard ten: SPELL ÷ our ELI*", peer / full_seconds, _against(peer, full_seconds))


def _without_fitting(options: Options, problems: list[PublicProblem]) -> Iterator[Row]:
    el = [_median([solved(*problem.load("EL")) for _ in range(_RUNS)]) for problem in problems]
    yield _all("No EL fitting: proved `none`", [run.answer.fitting == "none" for run in el])
    if options.spell:
        peer = [_spell(options, problem, SECONDS_TO_GIVE_UP).seconds for problem in problems]
        ratios = [seconds / run.seconds for seconds, run in zip(peer, el, strict=True)]
        detail = f"the least of {len(ratios)}; geometric mean {geometric_mean(ratios):.0f}×"
        yield ratio_row("No EL fitting: SPELL giving up ÷ our proof", min(ratios), detail)
    outcomes = {problem.name: _decided(problem) for problem in problems}
    verdicts = Counter(outcome.verdict for outcome in outcomes.values())
    figures = [f"{count} `{verdict}`" for verdict, count in sorted(verdicts.items())]
    figures += [
        f"`{name}` needs at least {outcome.lower_bound} steps"
        for name, outcome in outcomes.items()
        if outcome.verdict == "unknown"
    ]
    yield Row(f"The same problems in ELI*, within {DEFAULT_TIMEOUT:g} s each", "; ".join(figures))


def _decided(public: PublicProblem) -> Outcome:
    task = Task(*public.load("ELI*"), Budget(DEFAULT_TIMEOUT))
    return any_fitting(task.structure, task.examples, task.budget)


def _median(runs: list[Timed]) -> Timed:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def _spell(options: Options, public: PublicProblem, timeout: float) -> SpellRun:
    project, problem = public.load("EL")
    owl_file = write_owl(project.dataset.data, options.scratch / "data.owl")
    return run_spell(options, owl_file, problem, timeout, exact=True)


def _is_proved_at(run: Solved, most_steps: int) -> bool:
    result = run.answer.result
    return result is not None and result.kind == "smallest" and result.steps <= most_steps


def _all(work: str, passes: list[bool]) -> Row:
    return Row(work, f"{sum(passes)} of {len(passes)}")


def _summary(run: Solved) -> str:
    result = run.answer.result
    return f"{_time(run.seconds)}, {f'{result.steps} steps' if result else run.answer.fitting}"


def _against(seconds: float, other_seconds: float) -> str:
    return f"{_time(seconds)} ÷ {_time(other_seconds)}"


def _time(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"
