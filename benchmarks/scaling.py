"""How solving grows with its input, how it stops on problems built to explode, and how soon it starts."""

import random
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

import psutil

from benchmarks.harness import ROOT, Options, Row, ratio_row, seconds
from benchmarks.solving import Solved, solved
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import load_dataset

SHAPEFIT = str(Path(sys.executable).with_name("shapefit"))
DEADLINE = 10
Lines = Iterator[str]


def measure(options: Options) -> Iterator[Row]:
    small, large = (_time_and_memory(options, _with_unrelated_data(size))[0] for size in (10_000, 100_000))
    yield ratio_row("10 examples, 10× the unrelated data: time", large / small, _milliseconds(large, small))
    yield from _tenfold(options, "A star along a chain of", _chain, 10_000)
    yield from _tenfold(options, "A hub whose equal children number", _hub, 10_000)
    yield from _tenfold(options, "A list of examples that number", _examples, 2_000)
    yield from _exploding(options, "Prime cycles up to 23", _prime_cycles())
    yield from _exploding(options, "200 positives in a dense random graph", _dense_random_graph())
    yield _start_up()


def _tenfold(options: Options, work: str, lines: Callable[[int], Lines], size: int) -> Iterator[Row]:
    (small_time, small_bytes), (time_, bytes_) = (
        _time_and_memory(options, lines(n)) for n in (size, 10 * size)
    )
    work = f"{work} {10 * size:,} ÷ {size:,}"
    yield ratio_row(f"{work}: time", time_ / small_time, _milliseconds(time_, small_time))
    megabytes = f"{bytes_ / 1e6:.1f} MB ÷ {small_bytes / 1e6:.1f} MB"
    yield ratio_row(f"{work}: memory", bytes_ / small_bytes, megabytes)


def _time_and_memory(options: Options, lines: Lines) -> tuple[float, int]:
    """The median time of five solutions, and the most memory that one allocates. Each reads the file anew."""
    path = _written(options, lines)

    def solution(traced: bool) -> Solved:
        project = Project(load_dataset([path]))
        [problem] = project.annotations.problems
        if traced:
            tracemalloc.start()
        run = solved(project, problem)
        if run.answer.result is None or run.answer.result.kind != "smallest":
            raise RuntimeError(f"no smallest fitting was proved: {run.answer}")
        return run

    median = sorted(solution(traced=False).seconds for _ in range(5))[2]
    solution(traced=True)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return median, peak


def _exploding(options: Options, work: str, lines: Lines) -> Iterator[Row]:
    path = _written(options, lines)
    for goal in ("smallest", "specific"):
        start, peak = time.perf_counter(), 0
        command = [SHAPEFIT, "fit", str(path), "--goal", goal, "--timeout", str(DEADLINE)]
        process = psutil.Popen(command, stdout=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        ratio = (time.perf_counter() - start) / DEADLINE
        yield Row(
            f"{work}, `--goal {goal}`: whole process ÷ its {DEADLINE} s deadline",
            f"{ratio:.2f}×, {peak / 1e6:.0f} MB, exit {process.returncode}",
        )


def _start_up() -> Row:
    def whole_process(*command: str) -> float:
        return seconds(lambda: subprocess.run(command, cwd=ROOT, stdout=subprocess.DEVNULL, check=True), 9)

    ours = whole_process(SHAPEFIT, "fit", "examples/orders.ttl")
    theirs = whole_process(sys.executable, "-c", "import pyshacl")
    return ratio_row(
        "`shapefit fit` on the README example ÷ `import pyshacl`",
        ours / theirs,
        _milliseconds(ours, theirs),
    )


def _with_unrelated_data(size: int) -> Lines:
    """The other nodes use the same predicates and classes, but no path leads to them."""
    yield from _examples(10)
    yield from (f":x{n} a :Order ; :item :y{n} . :y{n} a :Book ; :by :x{n // 2} ." for n in range(size // 4))


def _chain(length: int) -> Lines:
    for name in "pn":
        yield from (f":{name}{n} :next :{name}{n + 1} ." for n in range(length))
    yield f":p{length} a :End ."
    yield _problem(["p0", f"p{length // 2}"], ["n0"])


def _hub(children: int) -> Lines:
    for name in "pqn":
        yield from (
            f":{name} :has :{name}{n} . :{name}{n} a :Part ; :made :{name}steel ." for n in range(children)
        )
    yield ":psteel a :Certified . :qsteel a :Certified ."
    yield _problem(["p", "q"], ["n"])


def _examples(count: int) -> Lines:
    for n in range(count):
        kind, author = [("Book", "Poet"), ("Book", "Cook"), ("Book", "Poet"), ("Film", "Poet")][n % 4]
        yield f":o{n} a :Order ; :item :i{n} . :i{n} a :{kind} ; :by :a{n} . :a{n} a :{author} ."
    yield _problem((f"o{n}" for n in range(0, count, 2)), (f"o{n}" for n in range(1, count, 2)))


def _prime_cycles() -> Lines:
    primes = [2, 3, 5, 7, 11, 13, 17, 19, 23]
    for prime in primes:
        yield from (f":c{prime}_{n} :r :c{prime}_{(n + 1) % prime} ." for n in range(prime))
        yield f":c{prime}_{prime - 1} a :A ."
    yield ':loop :r :loop . :Shape fit:language "EL" .'
    yield _problem((f"c{prime}_0" for prime in primes), ["loop"])


def _dense_random_graph() -> Lines:
    chance, nodes = random.Random(0), range(400)
    for node in nodes:
        yield from (f":n{node} a :{name} ." for name in "ABCDEF" if chance.random() < 0.5)
        yield from (f":n{node} :{name} :n{end} ." for name in "rs" for end in chance.sample(nodes, 20))
    yield _problem((f"n{node}" for node in nodes[:200]), (f"n{node}" for node in nodes[200:210]))


def _problem(positives: Iterable[str], negatives: Iterable[str]) -> str:
    return f":Shape fit:positive :{', :'.join(positives)} ; fit:negative :{', :'.join(negatives)} ."


def _written(options: Options, lines: Lines) -> Path:
    path = options.scratch / "problem.ttl"
    prefixes = ["@prefix : <http://example.org/> .", "@prefix fit: <urn:shapefit:> ."]
    path.write_text("\n".join(chain(prefixes, lines)), encoding="utf-8")
    return path


def _milliseconds(time_: float, other_time: float) -> str:
    return f"{1000 * time_:.1f} ms ÷ {1000 * other_time:.1f} ms"
