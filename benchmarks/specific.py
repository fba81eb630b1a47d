"""The most specific goal on the planted problems."""

from collections import Counter
from collections.abc import Iterator
from statistics import median

from benchmarks.harness import Options, Row
from benchmarks.planted import planted_projects
from benchmarks.solving import solved


def measure(options: Options) -> Iterator[Row]:
    runs = [
        solved(project, problem, "specific")
        for project in planted_projects(options.data)
        for problem in project.annotations.problems
    ]
    results = [run.answer.result for run in runs]
    shapes = sum(
        result is not None and result.kind in ("most-specific", "depth-bounded") for result in results
    )
    verdicts = Counter(run.answer.msf for run in runs)
    times = [run.seconds for run in runs]
    work = f"`--goal specific` on the {len(runs)} planted problems"
    yield Row(f"{work}: a most specific or depth-bounded shape", str(shapes))
    yield Row(
        f"{work}: `msf` is `unknown`",
        f"{verdicts['unknown']} ({verdicts['exists']} `exists`, {verdicts['none']} `none`)",
    )
    yield Row(f"{work}: time", f"median {median(times):.2f} s, longest {max(times):.1f} s")
