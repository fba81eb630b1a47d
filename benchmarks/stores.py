"""What `fit` asks of a store: on real graphs, beside unrelated data, and over a slow line."""

import json
import os
import socket
import subprocess
import time
import tracemalloc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.harness import Options, Row, ratio_row
from benchmarks.relay import relayed
from shapefit_core.common.budget import Budget
from shapefit_core.project.annotations import read_annotations
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.load import load_dataset
from shapefit_core.rdf.store.endpoint import Endpoint
from shapefit_core.rdf.store.graph import StoreGraph
from shapefit_core.rdf.vocabulary import FIT, RDF
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task

OXIGRAPH = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "shapefit/oxigraph/bin/oxigraph"
DELAY = 0.05
UNRELATED_TRIPLES = 500_000, 5_000_000


class Cost(NamedTuple):
    requests: int
    rows: int
    seconds: float


def measure(options: Options) -> Iterator[Row]:
    if not OXIGRAPH.exists():
        yield Row("Stores", "left out: run scripts/install-stores")
        return
    yield from planted(options)
    yield from beside_unrelated_data(options)


def planted(options: Options) -> Iterator[Row]:
    rows = map(json.loads, (options.data / "planted/expected.jsonl").read_text(encoding="utf-8").splitlines())
    costs: list[Cost] = []
    for problems, data in dict.fromkeys((row["problems"], row["data"]) for row in rows):
        marks = load_dataset([options.data / "planted" / problems])
        lines = (" ".join(triple) for triple in load_dataset([options.data / data]).data)
        with (
            served(options.scratch / problems, lines) as url,
            relayed(url, lambda _: time.sleep(DELAY)) as slow_url,
        ):
            each = read_annotations(marks, has_examples=False).problems
            costs += (_cost(marks, problem, slow_url) for problem in each)
    requests, read, seconds = zip(*costs, strict=True)
    work = f"The {len(costs)} planted problems"
    yield Row(f"{work}: requests", f"median {median(requests):g}, most {max(requests)}")
    yield Row(f"{work}: rows read", f"median {median(read):,.0f}, most {max(read):,}")
    yield ratio_row(
        f"{work}, 50 ms added to each request: median time ÷ the delay of 12 requests",
        median(seconds) / (12 * DELAY),
        f"{median(seconds):.2f} s ÷ {12 * DELAY:.2f} s",
    )


def beside_unrelated_data(options: Options) -> Iterator[Row]:
    path = options.scratch / "marks.nt"
    signs = (FIT.positive, FIT.negative)
    path.write_text("".join(f"<urn:x:S> {signs[n % 2]} <urn:x:order{n}> .\n" for n in range(10)))
    marks, costs, peaks = load_dataset([path]), [], []
    [problem] = read_annotations(marks, has_examples=False).problems
    for triples in UNRELATED_TRIPLES:
        lines = chain.from_iterable(map(_order, range(10 + triples // 5)))
        with served(options.scratch / str(triples), lines) as url:
            costs.append(_cost(marks, problem, url))
            tracemalloc.start()
            _cost(marks, problem, url)
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
    (small, large), work = costs, "{1:,} unrelated triples ÷ {0:,}".format(*UNRELATED_TRIPLES)
    detail = f"{large.requests} ÷ {small.requests}, with {large.rows} and {small.rows} rows"
    yield ratio_row(f"{work}: requests", large.requests / small.requests, detail)
    yield ratio_row(
        f"{work}: memory", peaks[1] / peaks[0], f"{peaks[1] / 1e3:.0f} kB ÷ {peaks[0] / 1e3:.0f} kB"
    )
    yield ratio_row(
        f"{work}: time", large.seconds / small.seconds, f"{large.seconds:.2f} s ÷ {small.seconds:.2f} s"
    )


def _order(n: int) -> list[str]:
    """Every other one ends in an abort. All share their predicates and classes."""
    order, payment, end = (f"<urn:x:{name}{n}>" for name in ("order", "payment", "end"))
    return [
        f"{order} {RDF.type} <urn:x:Order>",
        f"{order} <urn:x:next> {payment}",
        f'{payment} <urn:x:amount> "{n}"',
        f"{payment} <urn:x:next> {end}",
        f"{end} {RDF.type} <urn:x:{'Delivery' if n % 2 else 'Abort'}>",
    ]


def _cost(marks: Dataset, problem: Problem, url: str) -> Cost:
    """From a cold start, with the look-up of the examples and the second reading of the result."""
    own = [triple for triple in marks.annotations if triple[0] == problem.shape]
    marks = replace(marks, annotations=marks.annotations.of(own, marks.data.table))
    start = time.perf_counter()
    project = Project(marks).with_store(Endpoint(url))
    task = Task(project, project.annotations.problems[0], Budget(120))
    answer = solve(task, "smallest", task.budget)
    if answer.result is None or answer.result.kind != "smallest":
        raise RuntimeError(f"no smallest fitting was proved: {answer}")
    assert isinstance(task.graph, StoreGraph)
    return Cost(task.graph.client.requests, task.graph.client.rows_read, time.perf_counter() - start)


@contextmanager
def served(folder: Path, triples: Iterable[str]) -> Iterator[str]:
    """The query URL of an Oxigraph on loopback, whose default graph is on disk in `folder`."""
    folder.mkdir()
    with (folder / "data.nt").open("w", encoding="utf-8") as file:
        file.writelines(f"{triple} .\n" for triple in triples)
    where = ["--location", str(folder / "database")]
    for command in (["load", "--lenient", "--file", str(folder / "data.nt")], ["optimize"]):
        subprocess.run([OXIGRAPH, *command, *where], check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = listener.getsockname()
    serve = [str(OXIGRAPH), "serve-read-only", *where, "--bind", f"127.0.0.1:{address[1]}"]
    with subprocess.Popen(serve, stderr=subprocess.DEVNULL) as server:
        try:
            while server.poll() is None:
                with suppress(OSError), socket.create_connection(address):
                    break
                time.sleep(0.05)
            yield f"http://127.0.0.1:{address[1]}/query"
        finally:
            server.kill()
