"""Running the command in this process, or in one of its own."""

import io
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from shapefit_core.cli.main import main
from tests.shared import ROOT

ORDERS = ROOT / "examples" / "orders.ttl"
TICKETS = ROOT / "examples" / "tickets.ttl"
PACKAGES = ROOT / "examples" / "packages.ttl"


class Run(NamedTuple):
    code: int
    out: str
    err: str


def shapefit(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            code = main(list(map(str, arguments)))
        except SystemExit as stop:
            code = stop.code
    return Run(code, out.getvalue(), err.getvalue())


def command(*arguments, prelude=""):
    script = f"import sys\n{prelude}\nfrom shapefit_core.cli.main import main\nsys.exit(main())"
    return [sys.executable, "-c", script, *map(str, arguments)]


def shapefit_process(*arguments, prelude="", **options):
    done = subprocess.run(command(*arguments, prelude=prelude), capture_output=True, timeout=120, **options)
    return Run(done.returncode, done.stdout.decode(), done.stderr.decode())


def endless_problems(count=1):
    """Cycles of prime length, on which the smallest fitting has hundreds of millions of steps."""
    primes = (2, 3, 5, 7, 11, 13, 17, 19, 23)
    text = "".join(f"ex:c{p}_{n} ex:r ex:c{p}_{(n + 1) % p} .\n" for p in primes for n in range(p))
    text += "".join(f"ex:c{p}_{p - 1} a ex:A .\n" for p in primes) + "ex:loop ex:r ex:loop .\n"
    positives = ", ".join(f"ex:c{p}_0" for p in primes)
    problem = f'fit:positive {positives} ; fit:negative ex:loop ; fit:language "EL" .\n'
    return text + "".join(f"ex:P{number} {problem}" for number in range(count))
