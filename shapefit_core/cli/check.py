"""`shapefit check`: validate the data, and test each written shape against its examples."""

import gc
import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from shapefit_core.cli.arguments import add_common_arguments

_EXIT_CODES = {True: 0, False: 1, None: 3}
_BAD_INPUT = 2


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-s",
        "--shapes",
        action="append",
        default=[],
        metavar="SHAPES_FILE",
        help="a file that gives shapes and no data; may be repeated",
    )
    add_common_arguments(parser)
    parser.add_argument(
        "--format",
        type=str.lower,
        choices=("text", "json", "turtle"),
        default="text",
        help="turtle is a W3C validation report",
    )


def run(arguments: Namespace) -> int:
    from shapefit_core.cli.load import names_a_manifest

    is_project = names_a_manifest(arguments.files) and not arguments.shapes
    return _check_suites(arguments) if is_project else _check_files(arguments)


def _check_files(arguments: Namespace) -> int:
    from shapefit_core.checking.check import check
    from shapefit_core.cli.load import load_project
    from shapefit_core.cli.progress import waiting
    from shapefit_core.common.budget import Budget
    from shapefit_core.render.report import finding_line, report_json, report_text
    from shapefit_core.render.turtle.report import report_turtle

    project = load_project(arguments.files, arguments.shapes, semantics=arguments.semantics)
    render = {"text": report_text, "json": report_json, "turtle": report_turtle}[arguments.format]
    with _keeping_all(), waiting("Checking"):
        report = check(project, Budget(arguments.timeout))
        output = render(report)
    print(output)
    if arguments.format == "turtle":
        for remark in report.remarks:
            print(finding_line(remark), file=sys.stderr)
    return _EXIT_CODES[report.conforms]


def _check_suites(arguments: Namespace) -> int:
    from shapefit_core.checking.suites import run_suites
    from shapefit_core.cli.load import load_bases, print_notices
    from shapefit_core.cli.progress import waiting
    from shapefit_core.common.budget import Budget
    from shapefit_core.render.report import finding_line
    from shapefit_core.render.suites import run_json, run_text, run_turtle

    with _keeping_all(), waiting("Checking"):
        checked = run_suites(
            load_bases(arguments.files, arguments.semantics), lambda: Budget(arguments.timeout)
        )
        if arguments.format == "json":
            output = json.dumps(run_json(checked), ensure_ascii=False)
        else:
            output = run_text(checked) if arguments.format == "text" else run_turtle(checked)
    print_notices(checked.notices)
    print(output)
    if arguments.format == "turtle":
        for remark in checked.remarks:
            print(finding_line(remark), file=sys.stderr)
    return _BAD_INPUT if checked.errors else _EXIT_CODES[checked.conforms]


@contextmanager
def _keeping_all() -> Iterator[None]:
    """Nearly all that a check allocates lives until the end, so looking for garbage only takes time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
