"""What the benchmark topics share: their options, the rows they yield, and the clock."""

import gc
import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

ROOT = Path(__file__).resolve().parents[1]
SHAPEFIT = (sys.executable, "-c", "import sys; from shapefit_core.cli.main import main; sys.exit(main())")


@dataclass(frozen=True)
class Options:
    #: The folder that holds `learning/`, `planted/` and `real/`.
    data: Path
    #: An empty folder for generated files.
    scratch: Path
    #: A checkout of SPELL, and the Python that has its dependencies.
    spell: Path | None
    spell_python: str
    #: Pythons that have sheXer, and the Rust validator `shacl`.
    shexer_python: str
    shacl_python: str

    def script(self, name: str) -> Path:
        return self.data.parent / "bin" / name


@dataclass(frozen=True)
class Row:
    """One line of the table."""

    work: str
    measured: str


class Run(NamedTuple):
    """Of a whole process. `seconds` are by the wall clock, and `megabytes` are the peak."""

    seconds: float
    processor_seconds: float
    megabytes: float
    out: str
    err: str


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


def run(options: Options, *command: str | Path, exit_code: int = 0) -> Run:
    out, err = options.scratch / "out.txt", options.scratch / "err.txt"
    with out.open("wb") as stdout, err.open("wb") as stderr:
        start, spent, peak = time.perf_counter(), _spent_by_children(), 0
        process = psutil.Popen(list(map(str, command)), stdout=stdout, stderr=stderr)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.005)
        elapsed, spent = time.perf_counter() - start, _spent_by_children() - spent
    if process.returncode != exit_code:
        raise RuntimeError(f"{command} ended with {process.returncode}: {err.read_text('utf-8')}")
    return Run(elapsed, spent, peak / 1e6, out.read_text("utf-8"), err.read_text("utf-8"))


def has_module(python: str, module: str) -> bool:
    return not subprocess.run([python, "-c", f"import {module}"], capture_output=True, check=False).returncode


def generated_people(options: Options, people: int = 140_000) -> Path:
    """The data, of about seven triples for each person. `shapes.ttl` is beside it."""
    folder = options.scratch / str(people)
    run(options, sys.executable, options.script("make-people"), folder, str(people))
    return folder / "data.ttl"


def _spent_by_children() -> float:
    times = os.times()
    return times.children_user + times.children_system
