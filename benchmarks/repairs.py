"""Whether a repair puts back a constraint that was deleted from published shapes, or made too strict."""

import random
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import NamedTuple

from benchmarks.harness import Options, Row
from benchmarks.published import SETS, Case, cases, published
from benchmarks.spoiling import COPY, accepts_copy, broken_copies, stricter_versions
from shapefit_core.common.budget import Budget
from shapefit_core.editing.difference import diff_between
from shapefit_core.editing.repair import repair
from shapefit_core.project.problem import DEFAULT_TIMEOUT, Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term, Triple, split_iri
from shapefit_core.repairing.change import Repair

_MOST_LINES = 6


@dataclass(frozen=True)
class Outcome:
    case: Case
    repair: Repair
    #: Those that the diff removes, and those that it adds.
    lines: int
    seconds: float

    @property
    def is_restored(self) -> bool:
        wanted = self.case.source.path, self.case.constraint.parameter
        return self.lines <= _MOST_LINES and wanted in [(c.path, c.parameter) for c in self.repair.changes]

    @property
    def touches_only_it(self) -> bool:
        constraint = self.case.constraint
        touched = [(c.path, c.old and c.old.parameter) for c in self.repair.changes]
        return touched == [(self.case.source.path, constraint.parameter)]


class Skip(NamedTuple):
    case: Case
    why: str


def measure(options: Options) -> Iterator[Row]:
    deletions, tightenings = list[Outcome | Skip](), list[Outcome | Skip]()
    for name in SETS:
        draw = random.Random(0)
        found = list(cases(published(options.data / "real", name), draw))
        of_set = [after_deleting(case, draw) for case in found]
        deletions += of_set
        tightenings += map(after_tightening, found)
        yield Row(
            f"`{name}`: deleted constraints that come back", _share([e.is_restored for e in _run(of_set)])
        )
    deleted, strict = _run(deletions), _run(tightenings)
    yield Row(
        f"All five: a constraint of the same kind on the same path, in at most {_MOST_LINES} changed lines",
        _share([each.is_restored for each in deleted]),
    )
    yield Row("The others, by kind", _kinds(each.case for each in deleted if not each.is_restored))
    yield from _skipped(deletions)
    yield Row(
        "One constraint too strict: only that one is touched", _share([e.touches_only_it for e in strict])
    )
    yield from _skipped(tightenings)
    times = [each.seconds for each in deleted + strict]
    yield Row("Time for one repair", f"median {median(times):.2f} s, longest {max(times):.1f} s")


def after_deleting(case: Case, draw: random.Random) -> Outcome | Skip:
    """A copy breaks just this constraint if the shape accepts it once the constraint is gone."""
    project, why = case.changed_to(None), "no slip on its path fails the shape"
    for copy in broken_copies(case, draw):
        if accepts_copy(project, case.shape, copy):
            return _repaired(case, _with_triples(project, copy), (COPY,))
        why = "every copy that fails also breaks another constraint"
    return Skip(case, why)


def after_tightening(case: Case) -> Outcome | Skip:
    why = "it has no narrower form"
    for project, triples in stricter_versions(case):
        outcome = _repaired(case, _with_triples(project, triples), ())
        if outcome.repair.status != "passes":
            return outcome
        why = "the positives pass its narrower forms too"
    return Skip(case, why)


def _repaired(case: Case, project: Project, negatives: tuple[Term, ...]) -> Outcome:
    problem = Problem(case.shape, tuple(sorted(case.positives)), negatives, semantics="supported")
    start = time.perf_counter()
    repaired = repair(project, problem, Budget(DEFAULT_TIMEOUT))
    seconds = time.perf_counter() - start
    diff = diff_between(project.dataset, repaired.project.dataset).splitlines()
    lines = sum(line[:1] in "+-" and line[:4] not in ("+++ ", "--- ") for line in diff)
    return Outcome(case, repaired.repair, lines, seconds)


def _with_triples(project: Project, triples: Sequence[Triple]) -> Project:
    """They are data, so the catalogue stays as it is."""
    data = project.dataset.sources[-1]
    text = "".join(f"{s} {p} {o} .\n" for s, p, o in triples)
    return replace(
        project, dataset=project.dataset.with_source(*data.edited(len(data.text), len(data.text), text))
    )


def _run(results: Sequence[Outcome | Skip]) -> list[Outcome]:
    return [each for each in results if isinstance(each, Outcome)]


def _skipped(results: Sequence[Outcome | Skip]) -> Iterator[Row]:
    skips = [each for each in results if isinstance(each, Skip)]
    for why, count in Counter(each.why for each in skips).most_common():
        kinds = _kinds(each.case for each in skips if each.why == why)
        yield Row(f"Skipped, since {why}", f"{count} of {len(results)}: {kinds}")


def _kinds(some: Iterable[Case]) -> str:
    kinds = Counter(split_iri(case.constraint.parameter)[1] for case in some)
    return ", ".join(f"{count} `{kind}`" for kind, count in kinds.most_common())


def _share(successes: Sequence[bool]) -> str:
    return f"{sum(successes)} of {len(successes)}" + f" ({sum(successes) / max(1, len(successes)):.0%})"
