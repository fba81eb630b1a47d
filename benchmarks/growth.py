"""Inputs that invite quadratic work: what the whole process costs at ten times the size."""

import resource
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from benchmarks.harness import Options, Row, ratio_row

SHAPEFIT = str(Path(sys.executable).with_name("shapefit"))
_PREFIXES = [
    "@prefix : <http://example.org/> .",
    "@prefix fit: <urn:shapefit:> .",
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .",
    "@prefix sh: <http://www.w3.org/ns/shacl#> .",
]
_NEEDS_A_NAME = ":Shape sh:targetClass :Thing ; sh:property [ sh:path :name ; sh:minCount 1 ] ."

#: The lines of the main file, for a size and a folder that may take more files.
Input = Callable[[int, Path], Iterator[str]]


def measure(options: Options) -> Iterator[Row]:
    for work, lines, size, command, exit_code in CASES:
        small, large = (
            _cost(command, written(lines, each, options.scratch), exit_code) for each in (size // 10, size)
        )
        yield ratio_row(
            f"`{command}` on {size:,} {work} ÷ {size // 10:,}: CPU time",
            large / small,
            f"{large:.2f} s ÷ {small:.2f} s",
        )


def written(lines: Input, size: int, scratch: Path) -> Path:
    folder = scratch / f"{lines.__name__}-{size}"
    folder.mkdir(exist_ok=True)
    return _write(folder / "main.ttl", lines(size, folder))


def _cost(command: str, path: Path, exit_code: int) -> float:
    """The least CPU time of three runs, which other work on the machine disturbs least."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    def once() -> float:
        before = spent()
        run = subprocess.run([SHAPEFIT, *command.split(), str(path)], stdout=subprocess.DEVNULL, check=False)
        if run.returncode != exit_code:
            raise RuntimeError(f"{command} on {path} ended with {run.returncode}, not {exit_code}")
        return spent() - before

    return min(once() for _ in range(3))


def _write(path: Path, lines: Iterable[str]) -> Path:
    path.write_text("\n".join([*_PREFIXES, *lines, ""]), encoding="utf-8")
    return path


def _prefix_lines(size: int, _folder: Path) -> Iterator[str]:
    """The last statement has a violation, so that its position must be found."""
    yield _NEEDS_A_NAME
    for n in range(size):
        yield f'@prefix p{n}: <http://example.org/{n}/> .\np{n}:a :name "a" .'
    yield "[] a :Thing . :last a :Thing ."


def _prefixes_in_violations(size: int, _folder: Path) -> Iterator[str]:
    yield _NEEDS_A_NAME
    yield from (f"@prefix p{n}: <http://example.org/{n}/> ." for n in range(size))
    yield from (f"p{n}:a a :Thing ." for n in range(size))


def _files(size: int, folder: Path) -> Iterator[str]:
    for n in range(size):
        _write(folder / f"part-{n}.ttl", [f":a{n} a :Thing ."])
    yield _NEEDS_A_NAME
    yield '<> fit:data "part-*.ttl" .'


def _subclasses(size: int, _folder: Path) -> Iterator[str]:
    for n in range(size):
        yield f":C{n + 1} rdfs:subClassOf :C{n} . :i{n + 1} a :C{n + 1} ; :part :i{n + 1} ."
    yield ":Shape sh:targetClass :C0 ; sh:property [ sh:path :part ; sh:class :C0 ] ."


def _marked_subclasses(size: int, folder: Path) -> Iterator[str]:
    yield from _subclasses(size, folder)
    yield f":Deep fit:positive :i{size}, :i{size // 2} ; fit:negative :i1 ."


def _pairs(size: int, _folder: Path) -> Iterator[str]:
    yield ":Shape sh:targetNode :a ; sh:property [ sh:path :low ; sh:lessThan :high ] ."
    yield from (f":a :low {n} ; :high {size + n} ." for n in range(size))


def _missing_values(size: int, _folder: Path) -> Iterator[str]:
    yield _NEEDS_A_NAME
    yield from (f":a{n} a :Thing ." for n in range(size))


def _wrong_values(size: int, _folder: Path) -> Iterator[str]:
    yield ":Shape sh:targetClass :Thing ; sh:property [ sh:path :size ; sh:maxExclusive 0 ] ."
    yield from (f":a{n} a :Thing ; :size {n} ." for n in range(size))


def _wrong_values_of_one(size: int, _folder: Path) -> Iterator[str]:
    yield ":Shape sh:targetNode :a ; sh:property [ sh:path :part ; sh:nodeKind sh:IRI ] ."
    yield from (f":a :part {n} ." for n in range(size))


CASES: list[tuple[str, Input, int, str, int]] = [
    ("`@prefix` lines between statements", _prefix_lines, 20_000, "check", 1),
    ("prefixes with a violation each", _prefixes_in_violations, 4_000, "check", 1),
    ("files with a violation each", _files, 4_000, "check", 1),
    ("subclasses in a chain", _subclasses, 4_000, "check", 0),
    ("subclasses in a chain", _marked_subclasses, 4_000, "fit --explain", 0),
    ("values on each side of `sh:lessThan`", _pairs, 2_000, "check", 0),
    ("violations by a missing value", _missing_values, 100_000, "check", 1),
    ("violations by a wrong value", _wrong_values, 100_000, "check", 1),
    ("violations at one node", _wrong_values_of_one, 100_000, "check", 1),
]
