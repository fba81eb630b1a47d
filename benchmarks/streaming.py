"""The memory and the requests of `check` and `infer` on a store, as the graph grows."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.harness import SHAPEFIT, Options, Row, Run, ratio_row, run
from benchmarks.relay import relayed
from tests.store import servers

_SIZES = (10_000, 100_000)
_PREFIXES = """
@prefix : <http://example.org/> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
_SIMPLE = """
:Person sh:targetClass :Person ;
    sh:property [ sh:path :name ; sh:minCount 1 ; sh:maxCount 1 ; sh:datatype xsd:string ] ,
        [ sh:path :knows ; sh:class :Person ] , [ sh:path :code ; sh:pattern "^P-[0-9]+$" ] .
"""
#: No store is asked to test `sh:disjoint` or `sh:closed`.
_NESTED = """
:Person sh:property [ sh:path :code ; sh:disjoint :name ] .
:Address sh:targetObjectsOf :address ; sh:closed true ; sh:property [ sh:path :number ] .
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
    asked: dict[str, list[str]] = {work: [] for work in commands}
    for people in _SIZES:
        with servers.oxigraph() as server:
            [graph] = server.load(_PREFIXES + "".join(_people(people))).graphs
            for work, command in commands.items():
                with _counted(server.url) as (url, rows):
                    where = "--endpoint", url, "--graph", graph
                    runs[work].append(
                        run(options, *SHAPEFIT, *command, *where, exit_code=int("check" in command))
                    )
                asked[work].append(f"{len(rows):,} requests for {sum(rows):,} rows")
    for work, (small, large) in runs.items():
        yield ratio_row(
            f"Memory of {work} on a store, at {_SIZES[1]:,} people against {_SIZES[0]:,}",
            large.megabytes / small.megabytes,
            f"{large.megabytes:.0f} MB against {small.megabytes:.0f} MB;"
            f" {large.seconds:.1f} s against {small.seconds:.1f} s",
        )
        yield Row(f"What {work} asks, at {_SIZES[0]:,} and {_SIZES[1]:,} people", "; ".join(asked[work]))


@contextmanager
def _counted(url: str) -> Iterator[tuple[str, list[int]]]:
    """Another URL of the store, and the number of rows in each reply that it has given."""
    rows: list[int] = []
    with relayed(url, lambda reply: rows.append(len(json.loads(reply)["results"]["bindings"]))) as other:
        yield other, rows


def _people(people: int) -> Iterator[str]:
    """Ten have no name, whatever their number. Every fifth has a blank node as an address."""
    for n in range(people):
        name = f'; :name "Person {n}"' * (n >= 10)
        address = f"; :address [ :number {n % 200} ]" * (n % 5 == 0)
        yield f':p{n} a :Person ; :code "P-{n:06}" ; :knows :p{n * 7 % people} {name} {address} .\n'
