"""The memory of `check` and `infer` on a store, as the graph grows."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import SHAPEFIT, Options, Row, Run, ratio_row, run
from tests.store import servers

_SIZES = (6_000, 30_000)
_PREFIXES = """
@prefix : <http://example.org/> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
_SIMPLE = """
:Person sh:targetClass :Person ;
    sh:property [ sh:path :name ; sh:minCount 1 ; sh:maxCount 1 ; sh:datatype xsd:string ] ,
        [ sh:path :knows ; sh:class :Person ] .
"""
_NESTED = """
:Person sh:property [ sh:path :code ; sh:pattern "^P-[0-9]+$" ] .
:Address sh:targetObjectsOf :address ; sh:property [ sh:path :number ; sh:minInclusive 0 ] .
"""


def measure(options: Options) -> Iterator[Row]:
    if not servers.OXIGRAPH.exists():
        print("Run scripts/install-stores to measure stores.", file=sys.stderr)
        return
    simple, nested = options.scratch / "simple.ttl", options.scratch / "nested.ttl"
    simple.write_text(_PREFIXES + _SIMPLE, "utf-8")
    nested.write_text(_PREFIXES + _SIMPLE + _NESTED, "utf-8")
    commands: dict[str, list[str | Path]] = {
        "`check` of simple constraints": ["check", "--timeout", "600", "-s", simple],
        "`check` that reads every node": ["check", "--timeout", "600", "-s", nested],
        "`infer`": ["infer"],
    }
    runs: dict[str, list[Run]] = {work: [] for work in commands}
    for people in _SIZES:
        with servers.oxigraph() as server:
            [graph] = server.load(_PREFIXES + "".join(_people(people))).graphs
            for work, command in commands.items():
                where = "--endpoint", server.url, "--graph", graph
                runs[work].append(
                    run(options, *SHAPEFIT, *command, *where, exit_code=int("check" in command))
                )
    for work, (small, large) in runs.items():
        yield ratio_row(
            f"Memory of {work} on a store, at {_SIZES[1]:,} people against {_SIZES[0]:,}",
            large.megabytes / small.megabytes,
            f"{large.megabytes:.0f} MB against {small.megabytes:.0f} MB;"
            f" {large.seconds:.1f} s against {small.seconds:.1f} s",
        )


def _people(people: int) -> Iterator[str]:
    """Ten have no name, whatever their number. Every fifth has a blank node as an address."""
    for n in range(people):
        name = f'; :name "Person {n}"' * (n >= 10)
        address = f"; :address [ :number {n % 200} ]" * (n % 5 == 0)
        yield f':p{n} a :Person ; :code "P-{n:06}" ; :knows :p{n * 7 % people} {name} {address} .\n'
