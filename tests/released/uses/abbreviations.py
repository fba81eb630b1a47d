"""Which spellings of a flag do just what the flag does."""

from functools import partial
from pathlib import Path

from tests.released.uses.programs import run

#: The last flag of each line is the one to abbreviate. A usage error will do, since it names the flag.
_LINES = """
shapefit --help
shapefit --version
shapefit fit --help
shapefit fit narrowed.ttl --shape ex:Only
shapefit fit deep.ttl --goal specific
shapefit fit ring.ttl --depth 1
shapefit fit orders.ttl --format turtle --language EL
shapefit fit ring.ttl --goal recursive --semantics supported
shapefit fit linked.ttl --timeout never
shapefit fit linked.ttl --format turtle
shapefit fit outdated.ttl --explain
shapefit fit outdated.ttl --write
shapefit fit outdated.ttl --write --replace
shapefit check --help
shapefit check people.ttl --shapes people-shapes.ttl
shapefit check friends.ttl --semantics supported
shapefit check people.ttl --timeout never
shapefit check people.ttl --format json
shapefit-lsp --help
shapefit-lsp --version
shapefit-lsp --stdio=never
shapefit-lsp --clientProcessId never
"""


def _spellings(line):
    start, _, last = line.rpartition(" --")
    name, *value = last.replace("=", " ").split()
    endings = dict.fromkeys([last.removeprefix(name), *(f"={each}" for each in value)])
    spellings = [f"--{name[:length]}{ending}" for length in range(1, len(name) + 1) for ending in endings]
    expected = _outcome(line)
    alike = [each for each in spellings if _outcome(f"{start} {each}") == expected]
    return {"exit": expected.code, "including": alike}


def _outcome(line):
    files = {path: path.read_bytes() for path in map(Path, line.split()) if path.is_file()}
    outcome = run(line)
    for path, content in files.items():
        path.write_bytes(content)
    return outcome


USES = {line: partial(_spellings, line) for line in _LINES.strip().splitlines()}
