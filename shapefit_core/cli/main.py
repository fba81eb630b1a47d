"""The entry point: choose a command, and turn each way of failing into a message and an exit code."""

import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from shapefit_core.common.terminal import guarded_terminal

_BAD_INPUT = 2
_OUT_OF_RESOURCES = 3
_INTERNAL_ERROR = 70
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    # NumPy would start a thread for each core, which takes time and serves only linear algebra.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    with guarded_terminal():
        return _exit_code(argv)


def _exit_code(argv: Sequence[str] | None) -> int:
    try:
        return _run(argv)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except MemoryError:
        print("shapefit: out of memory", file=sys.stderr)
        return _OUT_OF_RESOURCES
    except OSError as error:
        # Python flushes standard output once more as it exits, and would complain again.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return _PIPE_CLOSED
        print(f"shapefit: {error}", file=sys.stderr)
        return _BAD_INPUT
    except Exception as error:
        # Left alone, Python would exit with 1, which a script would read as a verdict.
        if sys.flags.dev_mode:
            sys.excepthook(type(error), error, error.__traceback__)
        print(f"shapefit: internal error: {error!r}. PYTHONDEVMODE=1 shows where.", file=sys.stderr)
        return _INTERNAL_ERROR


def _run(argv: Sequence[str] | None) -> int:
    from shapefit_core.cli.parser import parse_arguments
    from shapefit_core.common.budget import STALLS, STORE_STOPS, OutOfBudgetError
    from shapefit_core.rdf.findings import InputError

    try:
        arguments = parse_arguments(argv)
        exit_code: int = arguments.run(arguments)
    except InputError as error:
        print(error, file=sys.stderr)
        return _BAD_INPUT
    except OutOfBudgetError as stop:
        why = STORE_STOPS.get(stop.cause, f"out of {stop.cause}")
        print(f"shapefit: {why}." + " --timeout allows more." * (stop.cause in STALLS), file=sys.stderr)
        return _OUT_OF_RESOURCES
    print(end="", flush=True)
    return exit_code
