"""Each command, flag, choice, exit code and JSON key."""

import io
import json
import os
import re
import signal
import subprocess
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from rdflib import RDF, SH, BNode

from tests.released.statements import graph_of
from tests.released.uses.programs import executable, run

_LINES = """
fit orders.ttl
fit orders.ttl --explain --format text
fit orders.ttl --format turtle
fit orders.ttl --format svg
fit orders.ttl --format json
fit orders.ttl --format json --explain --goal smallest --language ELI* --timeout 20.5
fit orders.ttl --format json --language EL*
fit orders.ttl --format json --language ELI
fit orders.ttl --format json --language EL --explain
fit --format JSON --language el* --goal SMALLEST --semantics Stable orders.ttl
fit mentors.ttl --format json --explain
fit mentors.ttl --format json --language EL
fit tickets.ttl
fit tickets.ttl --format json --explain
fit tickets.ttl --format json --goal closest
fit allowed.ttl --format json
fit narrowed.ttl --format json
fit narrowed.ttl --format json --shape ex:Only
fit narrowed.ttl --format json --shape http://example.org/Ignoring
fit too-narrow.ttl --format json --explain
fit repeated.ttl --format json
fit ring.ttl --format json --goal specific --depth 2
fit deep.ttl --format json --depth 1
fit ring.ttl --format json --goal recursive --semantics supported
fit friends.ttl --format json --semantics well-founded
fit friends.ttl --format json --semantics stable
fit friends.ttl --format json --semantics supported
fit paradox.ttl --format json --explain
fit linked.ttl --format json
fit unlinked.ttl --format json shop.ttl
fit orders.ttl --format json --write
fit outdated.ttl --format json --write
fit outdated.ttl --format json --write --replace
fit bad-syntax.ttl
fit bad-annotation.ttl
fit missing.ttl
fit people.ttl
fit orders.ttl --shape ex:Missing
fit orders.ttl --goal nonsense
fit orders.ttl --timeout -1
fit orders.ttl --nonsense
check people.ttl
check people.ttl -s people-shapes.ttl --format text
check people.ttl -speople-shapes.ttl --format json --timeout 20.5
check people.ttl --shapes people-shapes.ttl -s age-shapes.ttl --format JSON
check people.ttl -s age-shapes.ttl
check people.ttl --format json people-shapes.ttl
check people.ttl -s people-shapes.ttl -s age-shapes.ttl --format turtle
check people.ttl --format turtle
check outdated.ttl --format json
check tested.ttl --format json
check friends.ttl --format json --semantics well-founded
check friends.ttl --format json --semantics stable
check friends.ttl --format json --semantics supported
check rivals.ttl --format json
check unchecked.ttl --format json
check unchecked.ttl --format turtle
check bad-shape.ttl
check bad-syntax.ttl --format json
nonsense
"""


def _command(line, stdin=None):
    before = _files()
    code, out, err = run(f"shapefit {line}", stdin)
    chosen = re.search(r"--format (\w+)", line.lower())
    seen = {"exit": code, "changed": [name for name, text in _files().items() if text != before.get(name)]}
    if code == 2:
        return seen | {"stdout": out, "stderr": _text(err)}
    match chosen and chosen[1], line.split()[0]:
        case "json", _:
            return seen | {"json": json.loads(out)}
        case "turtle", "fit":
            return seen | {"turtle": out}
        case "turtle", "check":
            return seen | {"report": w3c_report(graph_of(out))}
        case "svg", _:
            return seen | {"root": ElementTree.fromstring(out).tag}
    return seen | {"stdout": _text(out)}


def _files():
    return {path.name: path.read_bytes() for path in sorted(Path().iterdir())}


def _text(text):
    """Editors and CI pick up the places at the starts of lines. 1:1 stands for no place."""
    places = re.findall(r"(?m)^\S+:\d+:\d+(?=: )", text)
    return {"text": text, "including": [place for place in places if not place.endswith(":1:1")]}


def w3c_report(graph):
    def properties(result):
        return {
            "message" if key == SH.resultMessage else key.fragment: "[]"
            if isinstance(value, BNode)
            else value
            for key, value in sorted(graph.predicate_objects(result))
        }

    report = graph.value(None, RDF.type, SH.ValidationReport)
    results = sorted(map(properties, graph.objects(report, SH.result)), key=str)
    return {"conforms": graph.value(report, SH.conforms).toPython(), "results": results}


def _help(line):
    code, out, _ = run(line)
    return {"exit": code, "including": sorted(set(re.findall(r"(?<![\w-])--?[a-z]\w*", out)))}


def _version(program):
    code, out, _ = run(f"{program} --version")
    return {"exit": code, "form": re.sub(r"\d\S*", "VERSION", out)}


def _standard_input():
    return _command("fit - --format json", io.BytesIO(Path("orders.ttl").read_bytes()))


def _conflict():
    """Which of the two targets is blamed is open."""
    code, out, _ = run("shapefit check rivals.ttl --format json --semantics stable")
    return {"exit": code, "statuses": [result["status"] for result in json.loads(out)["results"]]}


def _choice(flags):
    """Which of the examples are named as the clash is open."""
    seen = _command(f"fit pets.ttl --format json {flags}")
    del seen["json"]["problems"][0]["clash"]
    return seen


def write_long_problem():
    """Cycles of prime length. A fitting takes some work to find, but far less than the default limits."""
    primes = (2, 3, 5, 7)
    lines = ["@prefix ex: <http://example.org/> .", "@prefix fit: <urn:shapefit:> ."]
    lines += ['ex:Long fit:negative ex:loop ; fit:language "EL" .', "ex:loop ex:r ex:loop ."]
    for prime in primes:
        lines += [f"ex:Long fit:positive ex:c{prime}_0 .", f"ex:c{prime}_{prime - 1} a ex:Last ."]
        lines += [f"ex:c{prime}_{n} ex:r ex:c{prime}_{(n + 1) % prime} ." for n in range(prime)]
    Path("long.ttl").write_text("\n".join(lines))


def _out_of_time():
    write_long_problem()
    code, out, _ = run("shapefit fit long.ttl --format json --timeout 0")
    [problem] = json.loads(out)["problems"]
    return {"exit": code} | {key: problem[key] for key in ("fitting", "reason", "result")}


def _internal_error():
    class Faulty(io.BytesIO):
        def read(self, *_):
            raise ZeroDivisionError

    return {"exit": run("shapefit fit -", Faulty()).code}


def _interrupted():
    command = [executable("shapefit"), "check", "-"]
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # A job in the background ignores it.
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=heed) as process:
        process.stdin.write(b" " * 2**21)  # More than a pipe holds, so the command has started to read.
        process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=60)
    return {"exit": process.returncode, "stderr": err.decode()}


def _closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    command = [executable("shapefit"), "check", "people.ttl"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, timeout=60)
    os.close(writing)
    return {"exit": done.returncode, "stderr": done.stderr.decode()}


_COMMANDS = ("shapefit", "shapefit fit", "shapefit check", "shapefit-lsp")
USES = {
    **{line: partial(_command, line) for line in _LINES.strip().splitlines()},
    **{f"{command} -h": partial(_help, f"{command} -h") for command in _COMMANDS},
    **{f"{program} --version": partial(_version, program) for program in ("shapefit", "shapefit-lsp")},
    "standard input": _standard_input,
    "alternatives": partial(_choice, "--goal alternatives"),
    "alternatives as advice": partial(_choice, "--explain"),
    "conflicting targets": _conflict,
    "out of time": _out_of_time,
    "internal error": _internal_error,
    "interrupted": _interrupted,
    "closed pipe": _closed_pipe,
}
