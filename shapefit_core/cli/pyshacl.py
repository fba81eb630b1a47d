"""What to tell those who type a flag or a value of pySHACL's that `shapefit check` does not have."""

import os
import re
from argparse import SUPPRESS, Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence

_BY_EXTENSION = "is not needed: a file's syntax is known by its extension, or by how the file starts"
_NO_RULES = "has no counterpart: shapefit runs no rules, and names each sh:rule as not run"
_FLAGS = {
    "-m --metashacl": "is not needed: shapes are always checked first, and an ill-formed one is reported",
    "-im --imports": "is not needed: owl:imports of local files are always followed. Nothing is fetched,"
    " so name a copy of any other under [local] in shapefit.toml",
    "-a --advanced": "is not needed for SPARQL targets, which are always evaluated."
    " Rules, functions and expressions are never run, and are named as not evaluated",
    "-j --js": "has no counterpart: shapefit runs no JavaScript, and names each sh:js as not evaluated",
    "-it --iterate-rules": _NO_RULES,
    "--rules": _NO_RULES,
    "-q --sparql-mode": "is --endpoint URL here, in place of the file of data",
    "--max-depth": "is not needed: shapes may nest and recur to any depth. See --semantics and --timeout",
    "-d --debug": "has no counterpart. --format json gives all that is known of each result",
    "--validate-each": "has no flag here: files that are named form one graph. In shapefit.toml,"
    " which `shapefit init` writes, each data file is validated by itself",
    "-df --data-file-format": _BY_EXTENSION,
    "-sf --shacl-file-format": _BY_EXTENSION,
    "-ef --ont-file-format": _BY_EXTENSION,
    "-V --version": "goes before the command here: shapefit --version",
    "--server": "has no counterpart: there is no HTTP server. For editors, there is shapefit-lsp",
}
_NO_OWL = "shapefit has no OWL inference. Use -i rdfs, or name a file that has the inferred triples as well"
_VALUES = {
    "owlrl": _NO_OWL,
    "both": _NO_OWL,
    "table": "shapefit has no table. text has one line for each result, and json has their parts",
}


def add_refused_flags(parser: ArgumentParser) -> None:
    for flags in _FLAGS:
        parser.add_argument(*flags.split(), action=_Refuse, nargs="?", default=SUPPRESS, help=SUPPRESS)


def in_our_words(value: str) -> str:
    """For the values of `--format` and `--inference`."""
    value = value.lower()
    if value in _VALUES:
        raise ArgumentTypeError(f"{value}: {_VALUES[value]}")
    return "text" if value == "human" else value


def misnamed_file(arguments: Namespace, words: Sequence[str]) -> str | None:
    """pySHACL takes URLs for files. Its `--shape` takes IRIs, where ours is short for `--shapes`."""
    has_shape_flag = any(word.partition("=")[0] == "--shape" for word in words)
    for name in (*arguments.shapes, *arguments.vocabulary, *arguments.files):
        if os.path.lexists(name):
            continue
        if has_shape_flag and name in arguments.shapes and re.match(r"<?(\w[\w.-]+)?:", name):
            return (
                "pySHACL's --shape has no counterpart: here it is short for --shapes, and names a file."
                " To leave a shape out, give it sh:deactivated true. --focus chooses nodes"
            )
        if re.match("(?i)https?://", name):
            return f"shapefit fetches nothing. Save {name} as a file, and name that"
    return None


class _Refuse(Action):
    def __call__(self, parser: ArgumentParser, _: Namespace, __: object, flag: str | None = None) -> None:
        answer = _FLAGS[" ".join(self.option_strings)]
        parser.exit(2, f"{parser.prog}: error: pySHACL's {flag} {answer}.\n")
