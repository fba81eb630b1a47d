"""The arguments that several commands take."""

import glob
import os
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from shapefit_core.project.problem import DEFAULT_TIMEOUT, SEMANTICS


def add_files(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="RDF files that form one graph; - is Turtle on standard input (default: see shapefit.toml)",
    )


def add_common_arguments(parser: ArgumentParser) -> None:
    add_files(parser)
    parser.add_argument(
        "--semantics",
        type=str.lower,
        choices=SEMANTICS,
        help="how to read recursive shapes; overrides the files",
    )
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="the time limit, which fit has for each problem and check for each graph (default: %(default)g)",
    )


def expanded(names: Iterable[str]) -> Iterator[str]:
    """The shells of Windows leave patterns to the program. One that matches nothing stays as it is."""
    for name in names:
        if glob.has_magic(name) and not os.path.lexists(name):
            from shapefit_core.rdf.files.links import BadLinkError, Link

            with suppress(BadLinkError):
                yield from Link(Path(), name).files(None)
                continue
        yield name


def _seconds(text: str) -> float:
    try:
        if float(text) >= 0:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"expected a number of seconds, not {text!r}")
