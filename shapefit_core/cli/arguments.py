"""The arguments that several commands take."""

from argparse import ArgumentParser, ArgumentTypeError

from shapefit_core.project.problem import DEFAULT_TIMEOUT, SEMANTICS


def add_files(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="RDF files that form one graph; - is Turtle on standard input",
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
        help="the time limit, which fit has for each problem (default: %(default)g)",
    )


def _seconds(text: str) -> float:
    try:
        if float(text) >= 0:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"expected a number of seconds, not {text!r}")
