"""`shapefit check`: validate the data, and test each written shape against its examples."""

from __future__ import annotations

import gc
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from shapefit_core.cli.arguments import add_common_arguments, expanded
from shapefit_core.cli.pyshacl import add_refused_flags, in_our_words, misnamed_file
from shapefit_core.render.report.formats import FOR_CI, FORMATS, W3C, rendered_in_parts

if TYPE_CHECKING:
    from shapefit_core.checking.options import Options
    from shapefit_core.checking.outcome import Outcome
    from shapefit_core.rdf.files.source import Source


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-s",
        "--shapes",
        "--shacl",
        action="append",
        default=[],
        metavar="FILE",
        help="a file that gives shapes and no data; may be repeated",
    )
    parser.add_argument(
        "-e",
        "--vocabulary",
        "--ont-graph",
        action="append",
        default=[],
        metavar="FILE",
        help="a file that joins the data, but whose own nodes are not validated; may be repeated",
    )
    parser.add_argument(
        "-i",
        "--inference",
        type=in_our_words,
        choices=("none", "rdfs"),
        default="none",
        help="what to infer first, beside what sh:entailment asks for",
    )
    parser.add_argument(
        "-w", "--allow-warnings", "--allow-warning", action="store_true", help="let warnings and infos pass"
    )
    parser.add_argument("--allow-infos", "--allow-info", action="store_true", help="let infos pass")
    parser.add_argument(
        "--focus",
        type=_names,
        action="extend",
        metavar="NODES",
        help="check only these nodes: IRIs or prefixed names, with commas between them",
    )
    parser.add_argument("--abort", action="store_true", help="stop at the first failure")
    add_common_arguments(parser)
    parser.add_argument(
        "-f",
        "--format",
        type=in_our_words,
        choices=FORMATS,
        default="text",
        metavar="FORMAT",
        help=f"text (the default) or json; for CI, {', '.join(FOR_CI)}; the W3C report as {', '.join(W3C)}",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write the report to this file")
    add_refused_flags(parser)


def complete(arguments: Namespace, words: Sequence[str]) -> str | None:
    """Expands patterns, and says what is wrong with the arguments as a whole."""
    arguments.shapes = list(expanded(arguments.shapes))
    arguments.vocabulary = list(expanded(arguments.vocabulary))
    if arguments.shapes and not arguments.files and not arguments.store:
        return "--shapes needs the files to check. Without either, shapefit.toml names both"
    if arguments.store and not arguments.shapes and not arguments.files:
        from shapefit_core.manifest.reading import find_manifest

        if find_manifest(Path()) is None:
            return "name the shapes with --shapes FILE, since those in a store are not read"
    return misnamed_file(arguments, words)


def run(arguments: Namespace) -> int:
    with nullcontext() if arguments.store else _keeping_all():
        return _run(arguments)


def _run(arguments: Namespace) -> int:
    from shapefit_core.checking.options import Options
    from shapefit_core.checking.outcome import Outcome
    from shapefit_core.cli.load import names_a_manifest, print_notices
    from shapefit_core.cli.progress import waiting
    from shapefit_core.rdf.findings import InputError

    options = Options(
        arguments.allow_warnings, arguments.allow_infos, arguments.inference, arguments.focus, arguments.abort
    )
    is_project = names_a_manifest(arguments.files) and not arguments.shapes
    output = _Output(arguments.output)
    output.keep([*arguments.files, *arguments.shapes, *arguments.vocabulary])
    try:
        outcome = (_check_suites if is_project else _check_files)(arguments, options, output)
    except InputError as error:
        code = error.findings[0].code
        if arguments.format not in FOR_CI or code == "write" or (code == "store" and output.path):
            raise
        outcome = Outcome(None, error.findings)
        print_notices(error.findings)
    with waiting("Reporting"):
        parts = rendered_in_parts(outcome, arguments.format)
    if output.path and _waited_in_vain(outcome):
        print_notices(outcome.remarks)
        return outcome.exit_code
    output.write(parts)
    _print_what_is_left(outcome, arguments.format, output)
    return outcome.exit_code


def _check_files(arguments: Namespace, options: Options, output: _Output) -> Outcome:
    from dataclasses import replace

    from shapefit_core.checking.check import check
    from shapefit_core.checking.outcome import Outcome
    from shapefit_core.checking.usable import notices_about
    from shapefit_core.cli.load import print_notices, read_project
    from shapefit_core.cli.progress import waiting
    from shapefit_core.common.budget import Budget

    with waiting("Reading"):
        project = read_project(arguments.files, arguments.shapes, arguments.vocabulary, arguments.store)
        output.keep(project.dataset.paths)
        project = options.for_files(replace(project, semantics=arguments.semantics))
        with project.dataset.data.reading(Budget(arguments.timeout)):
            notices = notices_about(project)
    print_notices(notices)
    with waiting("Checking"):
        return Outcome.of_files(check(project, Budget(arguments.timeout)), notices)


def _check_suites(arguments: Namespace, options: Options, output: _Output) -> Outcome:
    from dataclasses import replace

    from shapefit_core.checking.outcome import Outcome
    from shapefit_core.checking.suites import run_suites
    from shapefit_core.cli.load import load_manifest, print_notices
    from shapefit_core.cli.progress import waiting
    from shapefit_core.common.budget import Budget
    from shapefit_core.manifest.basis import bases_of
    from shapefit_core.rdf.files.links import File, real_path

    vocabulary = [File(real_path(Path(name)), name) for name in arguments.vocabulary]
    with waiting("Checking"):
        manifest = load_manifest(arguments.files)
        print_notices(() if arguments.store else manifest.notices_offline)
        output.keep([manifest.file.path, *manifest.paths])
        bases = [replace(each, read=output.read) for each in bases_of(manifest, arguments.semantics)]
        bases = options.for_suites(bases, vocabulary)
        checked = run_suites(bases, lambda: Budget(arguments.timeout), arguments.store)
    print_notices(checked.notices)
    return Outcome.of_run(checked)


def _waited_in_vain(outcome: Outcome) -> bool:
    """For a store that has given no answer at all."""
    stopped = (
        each.project.dataset.data for each in outcome.valid if each.stopped_by in ("slow", "busy", "partial")
    )
    if not (stores := [graph for graph in stopped if graph.is_remote]):
        return False
    from shapefit_core.rdf.store.listing import store_of

    return all(store_of(each).client.read_at is None for each in stores)


def _print_what_is_left(outcome: Outcome, format_: str, output: _Output) -> None:
    from shapefit_core.render.report.text import finding_line, summary

    for remark in outcome.remarks + outcome.idleness if format_ in W3C else ():
        print(finding_line(remark), file=sys.stderr)
    if output.path:
        print(summary(outcome), file=sys.stderr)


class _Output:
    """Standard output, or a file that is none of the inputs."""

    def __init__(self, name: str | None) -> None:
        self.path = None if name in (None, "-") else Path(name or "")

    def keep(self, inputs: Sequence[str | Path]) -> None:
        """Raises `InputError` if the report cannot be written, or would take the place of one of these."""
        if self.path:
            from shapefit_core.rdf.files.save import check_output

            check_output(self.path, map(Path, dict.fromkeys(inputs)))

    def read(self, path: Path, name: str) -> Source:
        """Reads an input, and keeps it."""
        from shapefit_core.rdf.files.source import read_source

        self.keep([path])
        return read_source(path, name)

    def write(self, parts: Iterable[str]) -> None:
        if self.path:
            from shapefit_core.common.controls import escape_controls
            from shapefit_core.rdf.files.save import write_output

            write_output(self.path, escape_controls("\n".join(parts), keep="\n") + "\n")
        else:
            for part in parts:
                print(part)


def _names(text: str) -> list[str]:
    """A comma between angle brackets is part of an IRI."""
    if names := re.findall(r"<[^<>]*>|[^,\s]+", text):
        return names
    raise ArgumentTypeError("expected IRIs or prefixed names, with commas between them")


@contextmanager
def _keeping_all() -> Iterator[None]:
    """Nearly all that a check allocates lives until the end, so looking for garbage only takes time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
