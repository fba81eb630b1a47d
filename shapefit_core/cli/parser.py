"""The command line as a whole. Nothing slow is imported until a command runs."""

import gc
import sys
from argparse import SUPPRESS, Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence

from shapefit_core.cli import check, format, infer, init
from shapefit_core.cli.abbreviations import spelled_out
from shapefit_core.cli.arguments import add_common_arguments, expanded
from shapefit_core.cli.store import add_store_arguments, choose_store
from shapefit_core.project.problem import GOALS, LANGUAGES

_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000

_FIT = """Learn a shape for each IRI that has fit:positive examples. Exits with 0 if each has a fitting,
1 if one has none, 2 on bad input, and 3 if one is undecided."""
_INFER = """Print a shape for each class, with the constraints that its instances keep. What all but a few
keep becomes a warning, and those few are listed as outliers. Exits with 0, or with 2 on bad input."""
_CHECK = """Validate the data, and test each written shape against its examples. Exits with 0 if all conforms,
1 if something does not, 2 on bad input, and 3 if that is undecided."""
_INIT = """Look at the RDF files in and below this folder, and write a shapefit.toml that says which are
shapes, which are data, and which are meant to be invalid. Never overwrites one."""
_GOAL = """smallest: the fewest steps (the default). specific: all that the positives share (the default
without negatives). recursive: the same, as shapes that refer to each other where no tree says it all.
likeliest: the constraint that each negative most likely breaks (the default in SHACL). profile: those, and
the constraints that the positives keep (the default in SHACL without negatives).
closest: the fewest examples wrong. alternatives: an sh:or of a few shapes"""


def parse_arguments(argv: Sequence[str] | None) -> Namespace:
    parser = ArgumentParser(prog="shapefit", description="Learn SHACL shapes from examples.")
    parser.add_argument(
        "--version", action=_Version, nargs=0, default=SUPPRESS, help="show the version and exit"
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    fit_parser = commands.add_parser("fit", help="learn shapes from the marked examples", description=_FIT)
    _add_fit_arguments(fit_parser)
    fit_parser.set_defaults(run=_run_fit)
    infer_parser = commands.add_parser("infer", help="learn a shape for each class", description=_INFER)
    infer.add_arguments(infer_parser)
    infer_parser.set_defaults(run=infer.run)
    check_parser = commands.add_parser("check", help="validate data and test shapes", description=_CHECK)
    check.add_arguments(check_parser)
    check_parser.set_defaults(run=check.run)
    for each in (fit_parser, infer_parser, check_parser):
        add_store_arguments(each)
    init_parser = commands.add_parser("init", help="write a first shapefit.toml", description=_INIT)
    init_parser.set_defaults(run=init.run)
    format_parser = commands.add_parser("format", help="lay out Turtle files", description=format.DESCRIPTION)
    format.add_arguments(format_parser)
    format_parser.set_defaults(run=format.run)

    # Files may stand on both sides of an option, which argparse does not allow below a subcommand.
    words = sys.argv[1:] if argv is None else argv
    arguments, rest = parser.parse_known_args(spelled_out(parser.prog, words))
    if unknown := [
        word for word in rest if "files" not in arguments or (word.startswith("-") and word != "-")
    ]:
        # The value of a mistyped flag may be a password.
        parser.error(f"unrecognized arguments: {' '.join(word.partition('=')[0] for word in unknown)}")
    if "files" in arguments:
        arguments.files = list(expanded(arguments.files + rest))
    if "endpoint" in arguments and (conflict := choose_store(arguments)):
        parser.error(conflict)
    if arguments.run is check.run and (conflict := check.complete(arguments, words)):
        check_parser.error(conflict)
    if arguments.run is _run_fit and (conflict := _conflict(arguments)):
        fit_parser.error(conflict)
    return arguments


def _add_fit_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--shape", metavar="IRI", help="answer only this problem; a prefixed name will do")
    parser.add_argument("--goal", type=str.lower, choices=GOALS, metavar="GOAL", help=_GOAL)
    parser.add_argument("--depth", type=_depth, metavar="N", help="cut the most specific shape at this depth")
    parser.add_argument(
        "--language",
        type=str.upper,
        choices=LANGUAGES,
        help="SHACL has counts, datatypes, patterns and more. "
        "In the others, I adds backward steps and * repeated ones. Overrides the files (default: ELI*)",
    )
    add_common_arguments(parser)
    parser.add_argument("--format", type=str.lower, choices=("text", "turtle", "json", "svg"), default="text")
    parser.add_argument(
        "--explain",
        action="store_true",
        help="say why each example passes or fails, how many nodes match, and which node to mark next",
    )
    parser.add_argument(
        "--write", action="store_true", help="add each shape that has no constraints to its file"
    )
    parser.add_argument("--replace", action="store_true", help="with --write, replace constraints as well")
    parser.add_argument(
        "--repair",
        action="store_true",
        help="change each written shape as little as will make it pass its examples",
    )
    parser.add_argument(
        "--diff", action="store_true", help="with --repair, print only the changes, as a unified diff"
    )


def _conflict(arguments: Namespace) -> str | None:
    if arguments.repair:
        return _conflict_with_repair(arguments)
    if arguments.diff:
        return "--diff needs --repair"
    if arguments.replace and not arguments.write:
        return "--replace needs --write"
    if arguments.depth is not None and arguments.goal not in (None, "specific"):
        return "--depth applies only to --goal specific"
    if arguments.explain and arguments.format not in ("text", "json"):
        return "--explain applies only to --format text and json"
    return None


def _conflict_with_repair(arguments: Namespace) -> str | None:
    for flag in ("goal", "depth", "explain", "replace"):
        if getattr(arguments, flag) is not None and getattr(arguments, flag) is not False:
            return f"--{flag} does not apply to --repair"
    if arguments.format not in ("text", "json"):
        return "--repair applies only to --format text and json"
    if arguments.diff and (arguments.write or arguments.format == "json"):
        return "--diff goes with neither --write nor --format json"
    return None


def _run_fit(arguments: Namespace) -> int:
    if arguments.repair:
        from shapefit_core.cli import repair

        return repair.run(arguments)
    # Imports and searches make much that lasts, and little garbage.
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    from shapefit_core.cli import fit

    return fit.run(arguments)


def _depth(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"expected a number of steps, not {text!r}")
    return int(text)


class _Version(Action):
    """Looks the version up only when asked, since that takes longer than fitting a small file."""

    def __call__(self, parser: ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"shapefit {version('shapefit')}")
        parser.exit()
