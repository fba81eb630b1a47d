"""`shapefit infer`: a shape for each class, and the instances that are unlike the rest."""

import gc
import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress
from pathlib import Path

from shapefit_core.cli.arguments import add_files
from shapefit_core.project.problem import DEFAULT_TOLERANCE


def add_arguments(parser: ArgumentParser) -> None:
    add_files(parser)
    parser.add_argument(
        "--class",
        dest="classes",
        action="append",
        default=[],
        metavar="IRI",
        help="only this class; a prefixed name will do; may be repeated",
    )
    parser.add_argument(
        "--tolerance",
        type=_share,
        default=DEFAULT_TOLERANCE,
        metavar="SHARE",
        help="the share of instances that may break a constraint, as outliers (default: %(default)g)",
    )
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write to this file")
    parser.add_argument("--format", type=str.lower, choices=("turtle", "json"), default="turtle")


def run(arguments: Namespace) -> int:
    from shapefit_core.checking.together import all_data
    from shapefit_core.cli.load import load_project, load_together, names_a_manifest
    from shapefit_core.cli.progress import waiting
    from shapefit_core.common.budget import Budget, OutOfBudgetError
    from shapefit_core.inferring.classes import chosen_classes, count_instances
    from shapefit_core.inferring.infer import infer
    from shapefit_core.inferring.remarks import remarks_on
    from shapefit_core.rdf.files.save import check_output, write_output
    from shapefit_core.render.inferred import inferred_json, inferred_turtle, outlier_findings
    from shapefit_core.render.report.text import finding_line

    files = arguments.files
    if names_a_manifest(files) and not arguments.store:
        project = load_together(files, all_data)
    else:
        project = load_project(files, store=arguments.store)
    if arguments.output:
        check_output(arguments.output, project.dataset.paths)
    try:
        classes = chosen_classes(project, arguments.classes)
    except OutOfBudgetError as stop:
        if arguments.classes or stop.cause != "partial":
            raise
        print("shapefit: The store could not list its classes. Name some with --class.", file=sys.stderr)
        return 3
    # What is loaded stays to the end, so the garbage collector need not walk it again and again.
    gc.freeze()
    with waiting("Inferring", sum(count_instances(project, each) for each in classes)) as progress:
        shapes = infer(
            project, classes, arguments.tolerance, Budget(memory_bytes=sys.maxsize), progress.advance
        )
        if arguments.format == "json":
            output = json.dumps(inferred_json(project, shapes), ensure_ascii=False, indent=2) + "\n"
            outliers = []
        else:
            output = inferred_turtle(project, shapes)
            outliers = [finding for _, _, finding in outlier_findings(project, shapes)]
    if arguments.output:
        write_output(arguments.output, output)
    else:
        print(output, end="", flush=True)
    for outlier in sorted(outliers, key=lambda finding: finding.location or ()):
        print(finding_line(outlier), file=sys.stderr)
    if not shapes:
        print("No class has instances that share enough to make a shape.", file=sys.stderr)
    for remark in remarks_on(project, shapes):
        print(finding_line(remark), file=sys.stderr)
    return 0


def _share(text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) < 1:
            return float(text)
    raise ArgumentTypeError(f"expected a share from 0 to below 1, such as 0.02, not {text!r}")
