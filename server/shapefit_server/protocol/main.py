"""`shapefit-lsp`: the language server, on standard input and output."""

import argparse
import logging
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import BinaryIO

from shapefit_core.cli.abbreviations import spelled_out
from shapefit_core.common.terminal import guarded_terminal

#: How long a waking thread waits for a busy one. The default of 5 ms is longer than most requests take.
_SWITCH_INTERVAL_SECONDS = 0.0002


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="shapefit-lsp", description="The shapefit language server. Your editor starts it."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('shapefit')}")
    parser.add_argument("--stdio", action="store_true", help="use standard input and output (the default)")
    parser.add_argument("--clientProcessId", type=int, metavar="PID", help="end when this process does")
    return parser.parse_args(spelled_out(parser.prog, argv))


def main() -> None:
    stdout = sys.stdout.buffer
    with guarded_terminal():
        _run(stdout)


def _run(stdout: BinaryIO) -> None:
    arguments = parse_arguments(sys.argv[1:])

    from shapefit_server.protocol.lifecycle import serve  # Only now, so that --version answers at once.

    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    sys.setswitchinterval(_SWITCH_INTERVAL_SECONDS)
    # A stray `print` would corrupt the protocol.
    sys.stdout = sys.stderr
    status = serve(sys.stdin.buffer, stdout, arguments.clientProcessId)
    # An orderly exit would wait for every thread, and the server has nothing to save.
    os._exit(status)
