"""`shapefit infer` on a million triples beside sheXer, and how often what is learned is what authors mean."""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import pyoxigraph

from benchmarks.harness import SHAPEFIT, Options, Row, generated_people, has_module, ratio_row, run

_PEOPLE = 140_000
_SHEXER = (
    "import sys; from shexer.consts import NT; from shexer.shaper import Shaper; "
    "shaper = Shaper(graph_file_input=sys.argv[1], input_format=NT, all_classes_mode=True); "
    "print(shaper.shex_graph(string_output=True))"
)
_PLANTED = re.compile(r'^(ex:p\d+) .* ex:age "old"', re.MULTILINE)
_REPORTED = re.compile(r": warning: (\S+) ")


def measure(options: Options) -> Iterator[Row]:
    yield from _people(options)
    reasons = _score(options, "score-reasons", "reasons", "fit", "{}", "--language=SHACL", "--format=turtle")
    agreed = reasons["the authors' reason"]
    yield Row(
        "Invalid files of published projects: the authors' reason", f"{agreed} of {reasons['problems']}"
    )
    alarms = _score(options, "score-inferred", "inference", "infer", "{}")
    yield Row(
        "Shapes inferred from half of a data set, on the other half",
        "{caught} of {broken} defects caught; {false_alarms} false alarms on {valid} valid nodes".format_map(
            alarms
        ),
    )


def _people(options: Options) -> Iterator[Row]:
    small, large = (generated_people(options, people) for people in (_PEOPLE // 10, _PEOPLE))
    tenth, ours = (
        sorted(run(options, *SHAPEFIT, "infer", path) for _ in range(3))[1] for path in (small, large)
    )
    work = "`infer` on 1,000,000 triples, whole process, faster than sheXer"
    if not has_module(options.shexer_python, "shexer"):
        yield Row(work, f"sheXer is not installed ({ours.seconds:.1f} s)")
    else:
        theirs = run(options, options.shexer_python, "-c", _SHEXER, _as_ntriples(large))
        if "worksFor" not in theirs.out:
            raise RuntimeError("sheXer gave no shape for the people")
        yield ratio_row(work, theirs.seconds / ours.seconds, f"{ours.seconds:.1f} s, {theirs.seconds:.1f} s")
        yield Row("Peak memory of sheXer", f"{theirs.megabytes:.0f} MB")
    yield Row("Peak memory of `infer`", f"{ours.megabytes:.0f} MB")
    planted, reported = set(_PLANTED.findall(large.read_text("utf-8"))), set(_REPORTED.findall(ours.err))
    found = f"{len(planted & reported)} of {len(planted)}, and {len(reported - planted)} others"
    yield Row("Planted outliers that it reports", found)
    detail = f"{ours.seconds:.1f} s, {tenth.seconds:.2f} s"
    yield ratio_row("`infer` on 10 times more triples: time", ours.seconds / tenth.seconds, detail)
    detail = f"{ours.megabytes:.0f} MB, {tenth.megabytes:.0f} MB"
    yield ratio_row("`infer` on 10 times more triples: memory", ours.megabytes / tenth.megabytes, detail)


def _as_ntriples(turtle: Path) -> Path:
    path = turtle.with_suffix(".nt")
    pyoxigraph.serialize(pyoxigraph.parse(path=turtle), path)
    return path


def _score(options: Options, script: str, folder: str, *arguments: str) -> dict[str, int]:
    scored = run(
        options, sys.executable, options.script(script), options.data / folder, *SHAPEFIT, *arguments
    )
    totals: dict[str, int] = json.loads(scored.out.splitlines()[-1])
    return totals
