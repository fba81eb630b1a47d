"""Validation beside pyrudof and pySHACL, recursion along a chain, and fitting over 2^1000 assignments."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from benchmarks.harness import Options, Row, ratio_row, seconds
from shapefit_core.common.budget import Budget
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import load_dataset
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.recursion.semantics import Semantics
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task

_PHYSH_RESULTS = 11_909
_HEADER = "@prefix : <urn:x:> . @prefix sh: <http://www.w3.org/ns/shacl#> . @prefix fit: <urn:shapefit:> .\n"

_SHAPEFIT = "import sys; from shapefit_core.cli.main import main; main(sys.argv[1:])"
#: Each peer's program, which prints its number of results, and how many times it is run.
_PEERS = {
    "pyrudof": (
        "import sys, pyrudof; rudof = pyrudof.Rudof(pyrudof.RudofConfig()); rudof.read_data(sys.argv[1]); "
        "rudof.read_shacl(sys.argv[2]); print(len(rudof.validate_shacl().violations))",
        3,
    ),
    "pySHACL": (
        "import sys, pyshacl, rdflib; "
        "report = pyshacl.validate(sys.argv[1], shacl_graph=sys.argv[2], do_owl_imports=False)[1]; "
        "print(len(list(report.objects(None, rdflib.SH.result))))",
        1,
    ),
}


def measure(options: Options) -> Iterator[Row]:
    yield from _physh(options.data / "real" / "skos-physh")
    short, long = (_chain_seconds(options.scratch, length) for length in (10_000, 100_000))
    work = "Well-founded “no successor has this shape”, a chain of 100,000 against 10,000"
    yield ratio_row(work, long / short, f"{long:.2f} s, {short:.2f} s")
    yield _many_assignments(options.scratch, "stable")
    yield _many_assignments(options.scratch, "supported")


def _physh(folder: Path) -> Iterator[Row]:
    data, shapes = str(folder / "data" / "physh_skos_compat.ttl"), str(folder / "shapes" / "vocpub.ttl")
    check = ("check", data, "-s", shapes, "--format")
    ours = {
        "a W3C report": _process_seconds(_SHAPEFIT, (*check, "turtle"), "sh:conforms false", repeats=3),
        "text with positions": _process_seconds(
            _SHAPEFIT, (*check, "text"), f"{_PHYSH_RESULTS:,} violations", repeats=3
        ),
    }
    for peer, (program, repeats) in _PEERS.items():
        if find_spec(peer.lower()) is None:
            yield Row(f"Validating PhySH against {peer}", f"{peer} is not installed")
            continue
        theirs = _process_seconds(program, (data, shapes), str(_PHYSH_RESULTS), repeats)
        for output, own in ours.items():
            work = f"Validating PhySH to {output}, whole process, faster than {peer}"
            yield ratio_row(work, theirs / own, f"{own:.2f} s, {theirs:.2f} s")


def _process_seconds(program: str, arguments: tuple[str, ...], expected: str, repeats: int) -> float:
    def run() -> None:
        command = [sys.executable, "-c", program, *arguments]
        output = subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout
        if expected not in output:
            raise RuntimeError(f"{expected!r} is not in the output of {command}")

    return seconds(run, repeats)


def _chain_seconds(scratch: Path, length: int) -> float:
    def evaluate(project: Project) -> None:
        graph = project.dataset.data
        nodes = [graph.table.numbers[f"<urn:x:n{index}>"] for index in range(length)]
        holding = Assignments(project.catalogue, graph, "well-founded", Budget()).lower("<urn:x:S>", nodes)
        if holding != set(nodes[::-2]):
            raise RuntimeError("the shape must hold at every other node of the chain")

    text = ":S sh:property [ sh:path :next ; sh:not :S ] .\n" + _chain("n", length)
    # A graph remembers the nodes that it has decoded, so each run has its own.
    return sorted(seconds(partial(evaluate, _project(scratch, text))) for _ in range(3))[1]


def _many_assignments(scratch: Path, semantics: Semantics) -> Row:
    problem = f':P fit:positive :a0 ; fit:negative :b0 ; fit:semantics "{semantics}" .\n'
    project = _project(
        scratch, f":S sh:not :T . :T sh:not :S . {problem}{_chain('a', 500)}{_chain('b', 500)}"
    )
    budget = Budget(30)
    answer = solve(Task(project, project.annotations.problems[0], budget), "smallest", budget)
    is_proved = answer.result is not None and answer.result.kind == "smallest"
    work = f"Two exclusive shapes on 1,000 nodes, {semantics} semantics"
    return Row(work, f"{answer.seconds:.2f} s, smallest fitting {'proved' if is_proved else 'not proved'}")


def _chain(prefix: str, length: int) -> str:
    return "".join(f":{prefix}{index} :next :{prefix}{index + 1} .\n" for index in range(length - 1))


def _project(scratch: Path, text: str) -> Project:
    path = scratch / "generated.ttl"
    path.write_text(_HEADER + text, encoding="utf-8")
    return Project(load_dataset([path]))
