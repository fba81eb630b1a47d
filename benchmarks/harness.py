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
    shexer_python: str


@dataclass(frozen=True)
class Row:
    """One line of the table."""

    work: str
    measured: str


def ratio_row(work: str, ratio: float, detail: str) -> Row:
    """`detail` gives the figures behind the ratio."""
    return Row(work, f"{ratio:.{1 if ratio >= 10 else 2}f}× ({detail})")


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median wall-clock time of `work`."""
    times = []
    for _ in range(repeats):
        gc.collect()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)
