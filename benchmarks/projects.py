"""Many small files: a check grows with their number, an edit does not, and the shapes are read once."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import cycle
from pathlib import Path
from statistics import median

from benchmarks.editing import PAUSES, editing, ms
from benchmarks.harness import Options, Row, ratio_row, seconds
from shapefit_core.checking.outcome import Outcome
from shapefit_core.checking.suites import run_suites
from shapefit_core.common.budget import Budget
from shapefit_core.manifest.basis import Basis
from shapefit_core.manifest.reading import read_manifest
from shapefit_core.rdf.files.source import Source, read_source
from shapefit_core.render.report.formats import rendered

_PREFIX = "PREFIX : <http://example.org/>\n"
_PREFIXES = _PREFIX + "PREFIX sh: <http://www.w3.org/ns/shacl#>\n"
_MANIFEST = '[[check]]\nshapes = ["shapes.ttl"]\nvocabulary = ["terms.ttl"]\ndata = ["data/*.ttl"]\n'

#: A line, and the diagnostics that it leads to. The last is how the file starts out.
_States = Sequence[tuple[str, tuple[str, ...]]]
_DATA_STATES = ((":bare a :C0 ; :term :t0 .", ()), (":bare a :C0 .", ("violation",)))
_SHAPES_STATES = ((":Odd sh:minLength 1 .", ()), (":Odd sh:minLength 1 ; sh:minLenght 1 .", ("ignored",)))


def measure(options: Options) -> Iterator[Row]:
    small, large = (_project(options.scratch / str(count), count) for count in (100, 1000))
    few, many = (seconds(partial(_check, each), repeats=3) for each in (small, large))
    yield ratio_row("Check a project of 1,000 files, against 100", many / few, f"{many:.2f} s, {few:.2f} s")
    reads, catalogues = _check(large)
    yield Row("Its shapes file: times read, and times compiled", f"{reads}, {catalogues}")
    yield _edit_row("data", small, large, "data/0.ttl", ":bare", _DATA_STATES)
    yield _edit_row("shapes", small, large, "shapes.ttl", ":Odd", _SHAPES_STATES)


def _edit_row(kind: str, small: Path, large: Path, name: str, start: str, states: _States) -> Row:
    """The edits meet the background work on closed files that the edit before has left."""
    times: dict[Path, list[float]] = {small: [], large: []}
    for manifest in (small, large) * 2:
        folder = manifest.parent
        with editing(folder / name, folder, states[-1][1][0]) as editor:
            editor.wait_for_closed(folder / "data" / "10.ttl")
            for pause, (text, codes) in zip(PAUSES, cycle(states), strict=False):
                time.sleep(pause)
                began = time.perf_counter()
                editor.rewrite(editor.line_of(start), text)
                editor.wait_for(*codes)
                times[manifest].append(time.perf_counter() - began)
    few, many = median(times[small]), median(times[large])
    work = f"Edit to its {kind} until the diagnostics, among 1,000 files against 100"
    return ratio_row(work, many / few, f"{ms(many)}, {ms(few)}")


def _project(folder: Path, count: int) -> Path:
    (folder / "data").mkdir(parents=True)
    shape = ":S{0} sh:targetClass :C{0} ; sh:property [ sh:path :term ; sh:minCount 1 ; sh:class :Term ] .\n"
    shapes = "".join(map(shape.format, range(50))) + _SHAPES_STATES[-1][0]
    (folder / "shapes.ttl").write_text(_PREFIXES + shapes)
    (folder / "terms.ttl").write_text(_PREFIXES + "".join(f":t{n} a :Term .\n" for n in range(5000)))
    for file in range(count):
        nodes = (f":n{file}_{n} a :C{(file + n) % 50} ; :term :t{file + n} .\n" for n in range(10))
        broken = ":bare a :C0 .\n" * (file % 10 == 0)
        (folder / "data" / f"{file}.ttl").write_text(_PREFIX + "".join(nodes) + broken)
    (folder / "shapefit.toml").write_text(_MANIFEST)
    return folder / "shapefit.toml"


def _check(path: Path) -> tuple[int, int]:
    reads = Counter[str]()

    def read(file: Path, name: str) -> Source:
        reads[file.name] += 1
        return read_source(file, name)

    manifest = read_manifest(path, str(path))
    run = run_suites([Basis(manifest, suite, read) for suite in manifest.suites], Budget)
    rendered(Outcome.of_run(run), "text")
    return reads["shapes.ttl"], len({report.project.catalogue for report in run.reports})
