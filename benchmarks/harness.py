"""What the benchmark topics share: their options, the rows they yield, and the clock."""

import gc
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Options:
    #: The folder that holds `learning/`, `planted/` and `real/`.
    data: Path
    #: An empty folder for generated files.
    scratch: Path
    #: A checkout of SPELL, and the Python that has its dependencies.
    spell: Path | None
    spell_python: str


@dataclass(frozen=True)
class Row:
    """One line of the table. `met` is None where there is no target or it could not be measured."""

    work: str
    measured: str
    target: str = ""
    met: bool | None = None


def at_most(work: str, ratio: float, limit: float, detail: str) -> Row:
    return Row(work, f"{ratio:.2f}× ({detail})", f"at most {limit:g}×", ratio <= limit)


def at_least(work: str, ratio: float, limit: float, detail: str) -> Row:
    return Row(work, f"{ratio:.1f}× ({detail})", f"at least {limit:g}×", ratio >= limit)


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median wall-clock time of `work`."""
    times = []
    for _ in range(repeats):
        gc.collect()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)
