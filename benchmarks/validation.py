"""Validation beside `shacl` and pySHACL, recursion along a chain, and fitting over 2^1000 assignments."""

import re
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.harness import (
    SHAPEFIT,
    Options,
    Row,
    Run,
    generated_people,
    has_module,
    ratio_row,
    run,
    seconds,
)
from shapefit_core.common.budget import Budget
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import load_dataset
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.recursion.semantics import Semantics
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task

_HEADER = "@prefix : <urn:x:> . @prefix sh: <http://www.w3.org/ns/shacl#> . @prefix fit: <urn:shapefit:> .\n"

#: Each peer's program takes the data and the shapes, and prints its number of results.
_RUST = "import sys, shacl; print(len(shacl.Shapes.from_file(sys.argv[2]).validate_file(sys.argv[1])))"
_PYSHACL = (
    "import sys, pyshacl, rdflib; "
    "report = pyshacl.validate(sys.argv[1], shacl_graph=sys.argv[2], do_owl_imports=False)[1]; "
    "print(len(list(report.objects(None, rdflib.SH.result))))"
)
_ENDS_TOO_EARLY = """:EventShape sh:targetClass :Event ; sh:sparql [ sh:select '''
    SELECT $this ?value WHERE { $this <urn:x:start> ?start ; <urn:x:end> ?value . FILTER (?value < ?start) }
''' ] ."""
_RESULT = re.compile(r"^.*?:\d+:\d+: (?:error|warning|information): ", re.MULTILINE)


def measure(options: Options) -> Iterator[Row]:
    people, folder = generated_people(options), options.data / "real" / "skos-physh"
    physh = folder / "data" / "physh_skos_compat.ttl", folder / "shapes" / "vocpub.ttl"
    yield from _beside_rust(options, "1,000,000 triples", people, people.with_name("shapes.ttl"), turns=3)
    yield from _beside_rust(options, "PhySH", *physh, turns=9)
    yield _beside_pyshacl(options, "PhySH", *physh)
    yield _beside_pyshacl(
        options, "a SPARQL constraint at 10,000 focus nodes", *_events(options.scratch, 10_000)
    )
    short, long = (_chain_seconds(options.scratch, length) for length in (10_000, 100_000))
    work = "Well-founded “no successor has this shape”, a chain of 100,000 against 10,000"
    yield ratio_row(work, long / short, f"{long:.2f} s, {short:.2f} s")
    yield _many_assignments(options.scratch, "stable")
    yield _many_assignments(options.scratch, "supported")


def _beside_rust(options: Options, name: str, data: Path, shapes: Path, turns: int) -> Iterator[Row]:
    """The two take turns, so that a drift in the machine's speed meets both."""
    work = f"`check` on {name} ÷ the Rust validator"
    if not has_module(options.shacl_python, "shacl"):
        yield Row(work, f"`shacl` is not installed ({_check(options, data, shapes).seconds:.2f} s)")
        return
    ours, theirs = [], []
    for _ in range(turns):
        ours.append(_check(options, data, shapes))
        theirs.append(run(options, options.shacl_python, "-c", _RUST, data, shapes))
    results = _agreed(ours[0], theirs[0])
    own, other = (median(each.seconds for each in runs) for runs in (ours, theirs))
    yield ratio_row(work, own / other, f"{own:.2f} s ÷ {other:.2f} s; {results:,} results each")
    own, other = (median(each.processor_seconds for each in runs) for runs in (ours, theirs))
    yield ratio_row("The same in processor time", own / other, f"{own:.2f} s ÷ {other:.2f} s")
    own, other = (max(each.megabytes for each in runs) for runs in (ours, theirs))
    yield Row("Their peak memory", f"`check` {own:.0f} MB, the Rust validator {other:.0f} MB")


def _beside_pyshacl(options: Options, name: str, data: Path, shapes: Path) -> Row:
    work = f"pySHACL ÷ `check` on {name}"
    ours = sorted(_check(options, data, shapes) for _ in range(3))[1]
    if not has_module(sys.executable, "pyshacl"):
        return Row(work, f"pySHACL is not installed ({ours.seconds:.2f} s)")
    theirs = run(options, sys.executable, "-c", _PYSHACL, data, shapes)
    detail = f"{theirs.seconds:.1f} s ÷ {ours.seconds:.2f} s; {_agreed(ours, theirs):,} results each"
    return ratio_row(work, theirs.seconds / ours.seconds, detail)


def _check(options: Options, data: Path, shapes: Path) -> Run:
    return run(options, *SHAPEFIT, "check", data, "-s", shapes, exit_code=1)


def _agreed(ours: Run, theirs: Run) -> int:
    """The number of results. Ours count only if they have a position."""
    results = len(_RESULT.findall(ours.out))
    if results != int(theirs.out):
        raise RuntimeError(f"shapefit reports {results} results, and its peer {theirs.out}")
    return results


def _events(scratch: Path, count: int) -> tuple[Path, Path]:
    """The data and the shapes. One event in a hundred ends before it starts."""
    data, shapes = scratch / "events.ttl", scratch / "event-shapes.ttl"
    events = (f":e{n} a :Event ; :start {n} ; :end {n + (5 if n % 100 else -5)} .\n" for n in range(count))
    data.write_text(_HEADER + "".join(events), encoding="utf-8")
    shapes.write_text(_HEADER + _ENDS_TOO_EARLY, encoding="utf-8")
    return data, shapes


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
