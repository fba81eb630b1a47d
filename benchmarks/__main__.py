"""Run the benchmark topics and print one Markdown table."""

import argparse
import compileall
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import ROOT, Options

TOPICS = [
    "learning",
    "accuracy",
    "specific",
    "suggestions",
    "scaling",
    "growth",
    "reading",
    "validation",
    "inference",
    "streaming",
    "repairs",
    "projects",
    "editing",
    "stores",
]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=f"any of {', '.join(TOPICS)}; all if none")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data", help="the public data")
    parser.add_argument("--spell", type=Path, help="a checkout of SPELL")
    parser.add_argument("--spell-python", default=sys.executable, help="a Python with SPELL's dependencies")
    parser.add_argument("--shexer-python", default=sys.executable, help="a Python with sheXer")
    parser.add_argument("--shacl-python", default=sys.executable, help="a Python with the validator shacl")
    arguments = parser.parse_args()
    if unknown := sorted(set(arguments.topics) - set(TOPICS)):
        parser.error(f"no such topic: {', '.join(unknown)}")
    if not arguments.data.is_dir():
        parser.error(f"the public data is not in {arguments.data}; name its folder with --data")
    if arguments.spell is None:
        print("No SPELL checkout was given with --spell, so nothing is compared with it.\n")

    # The peers are installed with their bytecode, as shapefit is outside a checkout.
    for package in ("shapefit_core", "server"):
        compileall.compile_dir(ROOT / package, quiet=2)

    print("| Work | Measured |\n|---|---|")
    for topic in arguments.topics or TOPICS:
        with TemporaryDirectory() as scratch:
            options = Options(
                arguments.data,
                Path(scratch),
                arguments.spell,
                arguments.spell_python,
                arguments.shexer_python,
                arguments.shacl_python,
            )
            for row in import_module(f"benchmarks.{topic}").measure(options):
                print(f"| {row.work} | {row.measured} |", flush=True)


if __name__ == "__main__":
    main()
