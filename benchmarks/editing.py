"""The language server as an editor meets it: a process at the other end of two pipes."""

import json
import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from statistics import median, quantiles
from typing import Any

import psutil

from benchmarks.harness import Options, Row, ratio_row, seconds
from benchmarks.reading import into_integers

Message = dict[str, Any]

_HEAD = """\
@prefix ex: <http://example.org/> .
@prefix fit: <urn:shapefit:> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
ex:OrderShape sh:targetClass ex:Order ; sh:property [ sh:path ex:next ; sh:minCount 1 ] .
"""
#: Seconds between edits, from fast typing to slow.
PAUSES = [0.05 * step for step in range(1, 13)]
#: Classes and the verdict that they lead to. With the first, a negative looks like a positive to ELI*.
_FLIPPED = (("ex:Done, ex:Abort", "no-fitting"), ("ex:Done", "fitting-available"))
_FITTED = (("ex:Step", "fitting-available"), ("ex:Done", "fitting-available"))
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23)


def measure(options: Options) -> Iterator[Row]:
    small, large = (_orders(options.scratch, triples) for triples in (10_000, 100_000))
    short, long, readings = [], [], []
    with editing(small) as few, editing(large) as many:
        # They take turns, so that a busy spell of the machine slows all three.
        for _ in range(5):
            short += _flips(few)
            long += _flips(many)
            readings.append(seconds(lambda: into_integers(large)))
    reading = median(readings)
    yield ratio_row(
        "Edit to flipped verdict in 100,000 triples, against pyoxigraph reading them",
        median(long) / reading,
        f"{ms(median(long))}, {ms(reading)}; 9 in 10 within {ms(quantiles(long, n=10)[-1])}",
    )
    detail = f"{ms(median(long))}, {ms(median(short))}"
    yield ratio_row("The same edit, in 100,000 triples against 10,000", median(long) / median(short), detail)
    yield _in_both_languages(large)
    yield _hover_during_search(options.scratch)
    yield _memory(small)


class Editor:
    """Has one file open."""

    def __init__(
        self, server: subprocess.Popen[bytes], path: Path, settings: Message, root: Path | None
    ) -> None:
        assert server.stdin and server.stdout
        self.process, self._input, self._output = psutil.Process(server.pid), server.stdin, server.stdout
        self.uri, self.version = path.as_uri(), 1
        text = path.read_text(encoding="utf-8")
        self.lines = text.splitlines()
        start: Message = {"capabilities": {}, "rootUri": root and root.as_uri()}
        self.ask("initialize", {**start, "initializationOptions": {"timeLimit": 3600, **settings}})
        item = {"uri": self.uri, "languageId": "turtle", "version": self.version, "text": text}
        self._send({"method": "textDocument/didOpen", "params": {"textDocument": item}})

    def ask(self, method: str, params: Message) -> Any:
        self._send({"id": method, "method": method, "params": params})
        return self._receive(lambda message: message.get("id") == method)["result"]

    def line_of(self, start: str) -> int:
        return next(number for number, line in enumerate(self.lines) if line.startswith(start))

    def rewrite(self, line: int, text: str) -> None:
        ends = [{"line": line, "character": column} for column in (0, len(self.lines[line]))]
        change = {"range": {"start": ends[0], "end": ends[1]}, "text": text}
        self.lines[line], self.version = text, self.version + 1
        document = {"uri": self.uri, "version": self.version}
        params = {"textDocument": document, "contentChanges": [change]}
        self._send({"method": "textDocument/didChange", "params": params})

    def wait_for(self, *codes: str) -> None:
        """Until the current text has just these diagnostics."""

        def is_awaited(message: Message) -> bool:
            params = message.get("params", {})
            found = tuple(diagnostic["code"] for diagnostic in params.get("diagnostics", ()))
            return params.get("version") == self.version and found == codes

        self._receive(is_awaited)

    def wait_for_closed(self, path: Path) -> None:
        """Until there are diagnostics for that file."""
        self._receive(lambda message: message.get("params", {}).get("uri") == path.as_uri())

    def _send(self, message: Message) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._input.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._input.flush()

    def _receive(self, is_awaited: Callable[[Message], bool]) -> Message:
        while True:
            length = int(self._output.readline().partition(b":")[2])
            while self._output.readline().strip():
                continue
            message: Message = json.loads(self._output.read(length))
            if is_awaited(message):
                return message


@contextmanager
def editing(
    path: Path, root: Path | None = None, first: str = "fitting-available", **settings: str
) -> Iterator[Editor]:
    command = [sys.executable, "-c", "from shapefit_server.protocol.main import main; main()"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        editor = Editor(server, path, settings, root)
        editor.wait_for(first)
        yield editor
        editor.ask("shutdown", {})


def _orders(folder: Path, triples: int) -> Path:
    """Ten triples an order, a targeted shape, and ten examples. Even orders end in an abort."""
    orders = triples // 10
    examples = range(orders // 2, orders // 2 + 10)
    positives, negatives = (", ".join(f"ex:order{n}" for n in examples[side::2]) for side in (0, 1))
    lines = [f"{_HEAD}ex:Aborted fit:positive {positives} ;\n    fit:negative {negatives} ."]
    for n in range(orders):
        first = f"ex:step{n}" if n % 4 < 2 else f"ex:end{n}"
        lines += [
            f'ex:order{n} a ex:Order ;\n    ex:label "Order {n}" ;\n    ex:total {n % 997} ;',
            f"    ex:customer ex:customer{n // 4} ;\n    ex:next {first} .",
            f"ex:step{n} a ex:Step ;\n    ex:day {n % 365} ;\n    ex:next ex:end{n} .",
            f"ex:end{n} a ex:{'Done' if n % 2 else 'Abort'} ;\n    ex:day {n % 365 + 1} .",
        ]
    path = folder / str(triples) / "orders.ttl"
    path.parent.mkdir()
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def _flips(editor: Editor, states: Sequence[tuple[str, str]] = _FLIPPED) -> list[float]:
    """A negative's last event changes its classes, and back. Most edits meet work left by the one before."""
    negative = editor.lines[editor.line_of("    fit:negative")].split()[1].rstrip(",")
    end = negative.replace("order", "end")
    line, times = editor.line_of(f"{end} "), []
    for pause, (classes, code) in zip(PAUSES, cycle(states), strict=False):
        time.sleep(pause)
        start = time.perf_counter()
        editor.rewrite(line, f"{end} a {classes} ;")
        editor.wait_for(code)
        times.append(time.perf_counter() - start)
    _wait_until_idle(editor)
    return times


def _in_both_languages(path: Path) -> Row:
    """The same edits to the same file, with the language as the only difference."""
    trees, constraints = [], []
    with editing(path) as in_trees, editing(path, language="SHACL") as in_constraints:
        for _ in range(3):
            trees += _flips(in_trees, _FITTED)
            constraints += _flips(in_constraints, _FITTED)
    work = 'Edit to verdict in 100,000 triples, in "SHACL" against ELI*'
    return ratio_row(
        work, median(constraints) / median(trees), f"{ms(median(constraints))}, {ms(median(trees))}"
    )


def _hover_during_search(folder: Path) -> Row:
    cycles = [f"ex:c{p}_{n} ex:r ex:c{p}_{(n + 1) % p} ." for p in _PRIMES for n in range(p)]
    cycles += [f"ex:c{p}_{p - 1} a ex:A ." for p in _PRIMES]
    positives = ", ".join(f"ex:c{p}_0" for p in _PRIMES)
    endless = f'ex:Hard fit:positive {positives} ; fit:negative ex:loop ; fit:language "EL" .'
    easy = "ex:Easy fit:positive ex:c2_1 ; fit:negative ex:loop ."
    path = folder / "cycles.ttl"
    path.write_text("\n".join([_HEAD, "#", easy, *cycles, "ex:loop ex:r ex:loop ."]), encoding="utf-8")
    idle, busy = [], []
    with editing(path) as editor:
        line, node = editor.line_of("#"), editor.line_of("ex:c5_4 a")
        for _ in range(5):
            _wait_until_idle(editor)
            idle += _hovers(editor, node)
            editor.rewrite(line, endless)
            editor.wait_for("fitting-available")
            busy += _hovers(editor, node)
            problems = editor.ask("shapefit/problems", {"uri": editor.uri})
            assert problems[0]["fitting"] == "pending", "the search must outlast the hovers"
            editor.rewrite(line, "#")
    detail = f"{ms(median(busy))}, {ms(median(idle))}"
    return ratio_row("Hover during a search, against an idle server", median(busy) / median(idle), detail)


def _hovers(editor: Editor, line: int) -> list[float]:
    params, times = {"textDocument": {"uri": editor.uri}, "position": {"line": line, "character": 1}}, []
    for _ in range(40):
        time.sleep(0.01)
        start = time.perf_counter()
        hover = editor.ask("textDocument/hover", params)
        times.append(time.perf_counter() - start)
        assert "ex:A" in hover["contents"]["value"]
    return times


def _memory(path: Path) -> Row:
    """Each edit brings a new literal, somewhere in the file, and is answered before the next is made."""
    draw, megabytes = random.Random(0), []
    with editing(path) as editor:
        labels = [number for number, line in enumerate(editor.lines) if "ex:label" in line]
        for edit in range(1, 7001):
            editor.rewrite(draw.choice(labels), f'    ex:label "Edit {edit}" ;')
            editor.wait_for("fitting-available")
            if edit % 250 == 0:
                # The pause lets the work for lenses run, which reads the whole graph.
                time.sleep(0.3)
                _wait_until_idle(editor)
                megabytes.append(editor.process.memory_info().rss / 1e6)
    before, after = median(megabytes[4:8]), median(megabytes[24:28])
    detail = f"{after:.0f} MB, {before:.0f} MB; {megabytes[0]:.0f} MB after 250 edits"
    work = "The server's memory during edits 6,000 to 7,000, against 5,000 edits earlier"
    return ratio_row(work, after / before, detail)


def _wait_until_idle(editor: Editor) -> None:
    while editor.process.cpu_percent(interval=0.2) > 10:
        continue


def ms(duration: float) -> str:
    return f"{duration * 1000:.3g} ms"
