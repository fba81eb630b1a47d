"""`shapefit fit --repair`: mend each written shape, in the graph that the repairs before it leave."""

import json
import sys
import time
from argparse import Namespace
from collections.abc import Sequence

from shapefit_core.checking.usable import chosen_problems
from shapefit_core.cli.load import load_project
from shapefit_core.cli.progress import waiting
from shapefit_core.common.budget import Budget
from shapefit_core.common.controls import escape_controls
from shapefit_core.common.terminal import print_patch
from shapefit_core.editing.difference import changed_sources, diff_between
from shapefit_core.editing.repair import repair
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.save import replace_file
from shapefit_core.render.constraints_json import Json
from shapefit_core.render.repair import repair_json, repair_text
from shapefit_core.repairing.change import Repair


def run(arguments: Namespace) -> int:
    start = time.perf_counter()
    project = original = load_project(
        arguments.files, language=arguments.language, semantics=arguments.semantics
    )
    problems = chosen_problems(project, arguments.shape)
    load_seconds = time.perf_counter() - start
    repairs, entries = list[Repair](), list[Json]()
    for problem in problems:
        start = time.perf_counter()
        with waiting("Repairing"):
            repaired = repair(project, problem, Budget(arguments.timeout))
        diff, project = diff_between(project.dataset, repaired.project.dataset), repaired.project
        if arguments.format == "json":
            entries.append(
                repair_json(repaired.repair, diff) | {"seconds": round(time.perf_counter() - start, 6)}
            )
        else:
            text = repair_text(project, repaired.repair, "" if arguments.diff else diff)
            print(
                "\n" * bool(repairs) + text,
                end="",
                file=sys.stderr if arguments.diff else sys.stdout,
                flush=True,
            )
        repairs.append(repaired.repair)
    if arguments.write:
        _write(original, project)
        entries = [entry | {"written": entry["repair"]["status"] == "repaired"} for entry in entries]
    if arguments.format == "json":
        print(
            json.dumps(
                {"load_seconds": round(load_seconds, 6), "problems": entries}, ensure_ascii=False, indent=2
            )
        )
    elif arguments.diff:
        print_patch(diff_between(original.dataset, project.dataset))
    elif not arguments.write and project is not original and "-" not in arguments.files:
        print("\nTo make these changes, run again with --write.")
    return _exit_code(repairs)


def _write(original: Project, repaired: Project) -> None:
    for old, new in changed_sources(original.dataset, repaired.dataset):
        replace_file(old, new.text)
        print(escape_controls(f"Wrote {old.name}."), file=sys.stderr)


def _exit_code(repairs: Sequence[Repair]) -> int:
    statuses = {each.status for each in repairs}
    return 1 if "impossible" in statuses else 3 if "unknown" in statuses else 0
