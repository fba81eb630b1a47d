"""Reading and indexing, editing, and finding triples in the text."""

import random
import subprocess
import sys
import time
import tracemalloc
from array import array
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

import pyoxigraph

from benchmarks.harness import Options, Row, ratio_row, seconds
from shapefit_core.rdf.files.load import dataset_of, load_dataset
from shapefit_core.rdf.files.source import Source

_HEADER = "@prefix ex: <http://example.org/> .\n"
_PEAK_MEMORY = """
import sys, psutil
from shapefit_core.rdf.files.load import load_dataset
load_dataset([sys.argv[1]])
if sys.platform == "win32":
    print(psutil.Process().memory_info().peak_wset)
elif sys.platform == "linux":
    print(1024 * int(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0]))
else:
    import resource
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def measure(options: Options) -> Iterator[Row]:
    small, large = (_write(options.scratch, named_nodes, triples) for triples in (100_000, 1_000_000))
    ours, bare = _against_pyoxigraph(large)
    yield ratio_row(
        "Reading and indexing 1,000,000 triples, against bare pyoxigraph",
        ours / bare,
        f"{ours:.1f} s, {bare:.1f} s",
    )
    megabytes = _peak_megabytes(large)
    yield Row("Peak memory of that process", f"{megabytes:.0f} MB")
    tenth = seconds(lambda: load_dataset([small]), repeats=3)
    yield ratio_row("Reading 10 times more triples: time", ours / tenth, f"{ours:.1f} s, {tenth:.2f} s")
    growth = _allocated(large) / _allocated(small)
    yield ratio_row("Reading 10 times more triples: memory", growth, "peak allocation")

    anonymous = _write(options.scratch, anonymous_nodes, 1_000_000)
    ours, bare = _against_pyoxigraph(anonymous)
    detail = f"{ours / bare:.2f}× ({ours:.1f} s, {bare:.1f} s), {_peak_megabytes(anonymous):.0f} MB"
    yield Row("Reading 1,000,000 triples, 4 in 5 with an anonymous node, against bare pyoxigraph", detail)

    short, long = _seconds_per_edit(10_000), _seconds_per_edit(100_000)
    detail = f"{long * 1000:.2f} ms, {short * 1000:.2f} ms"
    yield ratio_row("One edit and its new graph, at 100,000 triples against 10,000", long / short, detail)
    yield _locating(options.data / "real/skos-physh/data/physh_skos_compat.ttl")


def named_nodes(node: int, nodes: int) -> str:
    """Five triples."""
    return (
        f'ex:node{node} a ex:Class{node % 20} ;\n    ex:name "Node number {node}" ;\n'
        f"    ex:size {node % 997} ;\n"
        f"    ex:next ex:node{(node * 7 + 1) % nodes} ;\n    ex:knows ex:node{(node * 13 + 5) % nodes} .\n"
    )


def anonymous_nodes(node: int, nodes: int) -> str:
    """Five triples."""
    return (
        f'ex:node{node} a ex:Class{node % 20} ;\n    ex:reading [ ex:name "Reading {node}" ; '
        f"ex:size {node % 997} ; ex:of ex:node{(node * 7 + 1) % nodes} ] .\n"
    )


def into_integers(path: Path) -> "array[int]":
    """The least that any reader built on pyoxigraph has to do."""
    numbers: dict[object, int] = {}
    rows = array("i")
    for quad in pyoxigraph.parse(path=path):
        rows.append(numbers.setdefault(quad.subject, len(numbers)))
        rows.append(numbers.setdefault(quad.predicate, len(numbers)))
        rows.append(numbers.setdefault(quad.object, len(numbers)))
    return rows


def _text(statement: Callable[[int, int], str], triples: int) -> str:
    return _HEADER + "".join(statement(node, triples // 5) for node in range(triples // 5))


def _write(folder: Path, statement: Callable[[int, int], str], triples: int) -> Path:
    path = folder / f"{statement.__name__}-{triples}.ttl"
    path.write_text(_text(statement, triples), encoding="utf-8")
    return path


def _against_pyoxigraph(path: Path) -> tuple[float, float]:
    """The two take turns, so that a busy spell of the machine slows both."""
    runs = [(seconds(lambda: load_dataset([path])), seconds(lambda: into_integers(path))) for _ in range(3)]
    return median(ours for ours, _ in runs), median(bare for _, bare in runs)


def _peak_megabytes(path: Path) -> float:
    return int(subprocess.check_output([sys.executable, "-c", _PEAK_MEMORY, str(path)])) / 1e6


def _allocated(path: Path) -> int:
    tracemalloc.start()
    load_dataset([path])
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def _seconds_per_edit(triples: int) -> float:
    """Each edit changes one digit of a link, somewhere in the file."""
    text = _text(named_nodes, triples)
    source = Source.from_text(text, "edited.ttl")
    dataset, draw, times = dataset_of([source]), random.Random(0), []
    for _ in range(300):
        at = text.index(" .\n", draw.randrange(len(_HEADER), len(text) - 3))
        start = time.perf_counter()
        source, added, removed = source.edited(at - 1, at, str((int(text[at - 1]) + 1) % 10))
        dataset = dataset.with_source(source, added, removed)
        assert not dataset.findings
        times.append(time.perf_counter() - start)
    return median(times)


def _locating(path: Path) -> Row:
    work = "Finding 12,000 triples in the text of PhySH"
    if not path.exists():
        return Row(work, "not measured: the data is absent")
    dataset = load_dataset([path])
    triples = random.Random(0).sample(sorted(dataset.data), 12_000)
    return Row(work, f"{seconds(lambda: list(map(dataset.locate, triples))):.2f} s")
