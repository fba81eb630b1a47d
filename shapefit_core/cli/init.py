"""`shapefit init`: look at the working directory, and write a first `shapefit.toml`."""

import os
import sys
from argparse import Namespace
from pathlib import Path


def run(_: Namespace) -> int:
    from shapefit_core.cli.progress import waiting
    from shapefit_core.manifest.drafting import draft_manifest
    from shapefit_core.manifest.manifest import FILE_NAME
    from shapefit_core.manifest.reading import parse_manifest
    from shapefit_core.rdf.findings import Finding, InputError

    path = Path.cwd() / FILE_NAME
    if os.path.lexists(path):
        raise InputError([Finding("write", f"{FILE_NAME} exists already, and is left as it is.", None)])
    with waiting("Reading"):
        text = draft_manifest(path.parent)
    with path.open("x", encoding="utf-8") as stream:
        stream.write(text)
    print(text, flush=True)
    if parse_manifest(text, path, FILE_NAME).suites:
        advice = "Correct what was guessed wrong, and run: shapefit check"
    else:
        advice = "No RDF files were found, so it holds only an example."
    print(f"Wrote {FILE_NAME}. {advice}", file=sys.stderr)
    return 0
