"""`shapefit format`: lay out Turtle files, changing nothing but white space."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from shapefit_core.common.controls import escape_controls
from shapefit_core.common.terminal import as_patch, print_patch
from shapefit_core.rdf.findings import Finding, InputError, Location

DESCRIPTION = """Lay out Turtle, TriG, N-Triples and N-Quads files in place. Only white space changes.
Exits with 0, with 1 if --check finds a file that would change, and with 2 on bad input."""

_WOULD_CHANGE, _BAD_INPUT = 1, 2


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="each is formatted alone; - is standard input and output"
    )
    parser.add_argument(
        "--check", action="store_true", help="write nothing, and list the files that would change"
    )
    parser.add_argument(
        "--indent", type=_indent, default="4", metavar="N", help="spaces for each level, or tab (default: 4)"
    )


def run(arguments: Namespace) -> int:
    """A file that is refused does not keep the others from being formatted."""
    exit_code = 0
    for name in dict.fromkeys(arguments.files):
        try:
            if _format(name, arguments.indent, arguments.check) and arguments.check:
                print(escape_controls(f"{name} is not formatted."))
                exit_code = max(exit_code, _WOULD_CHANGE)
        except InputError as error:
            print(error, file=sys.stderr)
            exit_code = _BAD_INPUT
    return exit_code


def _format(name: str, indent: str, only_check: bool) -> bool:
    """Whether the text changes."""
    from pyoxigraph import RdfFormat

    from shapefit_core.rdf.files.save import replace_file
    from shapefit_core.rdf.files.source import read_source, read_standard_input
    from shapefit_core.rdf.turtle.document import Document
    from shapefit_core.rdf.turtle.formatting import formatted

    source = read_standard_input() if name == "-" else read_source(Path(name), name)
    document = source.document
    if document is None:
        if source.syntax is None:
            raise InputError(source.errors)
        raise _refusal(source.name, f"This is {source.syntax.name}, which is not formatted.")
    if name == "-" and document.errors:
        # Standard input has no extension to tell its syntax.
        syntaxes = (RdfFormat.TRIG, RdfFormat.N_QUADS)
        others = (Document.parse(source.text, source.name, source.base, syntax) for syntax in syntaxes)
        document = min(document, *others, key=lambda each: len(each.errors))
    if document.errors:
        raise _refusal(source.name, "The file is left as it is.", *document.errors)
    text = formatted(document, indent)
    if not only_check and name == "-":
        if as_patch(text) != text:
            message = "This text has control characters, which cannot be printed. Format its file in place."
            raise _refusal(source.name, message)
        print_patch("\ufeff" * bool(source.storage and source.storage.mark) + text)
    elif not only_check and text != source.text:
        replace_file(source, text)
        print(escape_controls(f"Formatted {name}."), file=sys.stderr)
    return text != source.text


def _refusal(file: str, message: str, *causes: Finding) -> InputError:
    return InputError([*causes, Finding("syntax", message, Location(file))])


def _indent(text: str) -> str:
    if text.lower() == "tab":
        return "\t"
    if not text.isdecimal() or not 1 <= int(text) <= 16:
        raise ArgumentTypeError(f"expected a number from 1 to 16, or tab, not {text!r}")
    return " " * int(text)
