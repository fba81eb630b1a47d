"""A project of many small files: its cost grows with their number, and its shapes are read once."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Options, Row, ratio_row, seconds
from shapefit_core.checking.outcome import Outcome
from shapefit_core.checking.suites import run_suites
from shapefit_core.common.budget import Budget
from shapefit_core.manifest.basis import Basis
from shapefit_core.manifest.reading import read_manifest
from shapefit_core.rdf.files.source import Source, read_source
from shapefit_core.render.report.formats import rendered

_PREFIXES = "PREFIX : <http://example.org/> PREFIX sh: <http://www.w3.org/ns/shacl#>\n"
_MANIFEST = '[[check]]\nshapes = ["shapes.ttl"]\nvocabulary = ["terms.ttl"]\ndata = ["data/*.ttl"]\n'


def measure(options: Options) -> Iterator[Row]:
    small, large = (_project(options.scratch / str(count), count) for count in (100, 1000))
    few, many = (seconds(partial(_check, each), repeats=3) for each in (small, large))
    yield ratio_row("Check a project of 1,000 files, against 100", many / few, f"{many:.2f} s, {few:.2f} s")
    reads, catalogues = _check(large)
    yield Row("Its shapes file: times read, and times compiled", f"{reads}, {catalogues}")


def _project(folder: Path, count: int) -> Path:
    (folder / "data").mkdir(parents=True)
    shape = ":S{0} sh:targetClass :C{0} ; sh:property [ sh:path :term ; sh:minCount 1 ; sh:class :Term ] .\n"
    (folder / "shapes.ttl").write_text(_PREFIXES + "".join(map(shape.format, range(50))))
    (folder / "terms.ttl").write_text(_PREFIXES + "".join(f":t{n} a :Term .\n" for n in range(5000)))
    for file in range(count):
        nodes = (f":n{file}_{n} a :C{(file + n) % 50} ; :term :t{file + n} .\n" for n in range(10))
        broken = ":bare a :C0 .\n" * (file % 10 == 0)
        (folder / "data" / f"{file}.ttl").write_text(_PREFIXES + "".join(nodes) + broken)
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
