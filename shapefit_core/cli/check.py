"""`shapefit check`: validate the data, and test each written shape against its examples."""

import gc
import sys
from argparse import ArgumentParser, Namespace

from shapefit_core.cli.arguments import add_common_arguments

_EXIT_CODES = {True: 0, False: 1, None: 3}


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
    from shapefit_core.checking.check import check
    from shapefit_core.cli.load import load_project
    from shapefit_core.cli.progress import waiting
    from shapefit_core.common.budget import Budget
    from shapefit_core.render.report import finding_line, report_json, report_text
    from shapefit_core.render.turtle.report import report_turtle

    project = load_project(arguments.files, arguments.shapes, semantics=arguments.semantics)
    render = {"text": report_text, "json": report_json, "turtle": report_turtle}[arguments.format]
    # Nearly all that a check allocates lives until the end, so looking for garbage only takes time.
    gc.disable()
    try:
        with waiting("Checking"):
            report = check(project, Budget(arguments.timeout))
            output = render(report)
    finally:
        gc.freeze()
        gc.enable()
    print(output)
    if arguments.format == "turtle":
        for remark in report.remarks:
            print(finding_line(remark), file=sys.stderr)
    return _EXIT_CODES[report.conforms]
