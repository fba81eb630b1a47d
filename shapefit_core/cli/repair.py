"""`shapefit fit --repair`: mend each written shape, in the graph that the repairs before it leave."""

import json
import sys
import time
from argparse import Namespace
from collections.abc import Iterator, Sequence

from shapefit_core.checking.suites import run_suites
from shapefit_core.checking.usable import chosen_problems
from shapefit_core.cli.load import load_bases, load_project, names_a_manifest, print_notices
from shapefit_core.cli.progress import waiting
from shapefit_core.cli.write import is_stalled
from shapefit_core.common.budget import Budget
from shapefit_core.common.controls import escape_controls
from shapefit_core.common.terminal import print_patch
from shapefit_core.editing.difference import diff_of, save_changes
from shapefit_core.editing.offers import Offer, offers_for_problems, offers_for_run
from shapefit_core.render.constraints_json import Json


def run(arguments: Namespace) -> int:
    start = time.perf_counter()
    offers = _offers(arguments)
    load_seconds = time.perf_counter() - start
    made, entries = list[Offer](), list[Json]()
    while True:
        start = time.perf_counter()
        with waiting("Repairing"):
            offer = next(offers, None)
        if offer is None:
            break
        if arguments.format == "json":
            entries.append(offer.json | {"seconds": round(time.perf_counter() - start, 6)})
        else:
            text = "\n" * bool(made) + offer.text("" if arguments.diff else offer.diff)
            print(text, end="", file=sys.stderr if arguments.diff else sys.stdout, flush=True)
        made.append(offer)
    changed = made[-1].changed if made else []
    if arguments.write and is_stalled(each.repair.stopped_by for each in made):
        entries = [entry | {"written": False} for entry in entries]
    elif arguments.write:
        save_changes(changed)
        for old, _ in changed:
            print(escape_controls(f"Wrote {old.name}."), file=sys.stderr)
        entries = [entry | {"written": entry["repair"]["status"] == "repaired"} for entry in entries]
    if arguments.format == "json":
        document = {"load_seconds": round(load_seconds, 6), "problems": entries}
        print(json.dumps(document, ensure_ascii=False, indent=2))
    elif arguments.diff:
        print_patch(diff_of(changed))
    elif not made:
        print("Nothing to repair: no data file fails, and no invalid file passes.")
    elif not arguments.write and changed and "-" not in arguments.files:
        print("\nTo make these changes, run again with --write.")
    return _exit_code(made)


def _offers(arguments: Namespace) -> Iterator[Offer]:
    if names_a_manifest(arguments.files) and not arguments.store:
        with waiting("Checking"):
            bases = load_bases(arguments.files, arguments.semantics)
            checked = run_suites(bases, lambda: Budget(arguments.timeout))
        offers = offers_for_run(checked, arguments.shape, arguments.timeout)
        print_notices(checked.notices)
        return offers
    project = load_project(
        arguments.files, arguments.language, arguments.semantics, arguments.store, arguments.timeout
    )
    return offers_for_problems(project, chosen_problems(project, arguments.shape), arguments.timeout)


def _exit_code(offers: Sequence[Offer]) -> int:
    statuses = {each.repair.status for each in offers}
    return 1 if "impossible" in statuses else 3 if "unknown" in statuses else 0
