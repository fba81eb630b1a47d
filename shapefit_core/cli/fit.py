"""`shapefit fit`: answer each problem, print the answers in order, and write them if asked to."""

import gc
import json
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial

from shapefit_core.checking.usable import chosen_problems, require_constraints
from shapefit_core.cli import workers
from shapefit_core.cli.job import Solved, solve_and_render
from shapefit_core.cli.load import load_project, load_together, names_a_manifest
from shapefit_core.cli.progress import Progress
from shapefit_core.manifest.reading import copies_near
from shapefit_core.project.problem import CONSTRAINT_GOALS, Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import load_dataset
from shapefit_core.render.turtle.document import turtle_document
from shapefit_core.solving.answer import Answer

_SECONDS_TO_FORK = 0.15
_SECONDS_TO_START_PYTHON = 0.6


def run(arguments: Namespace) -> int:
    start = time.perf_counter()
    if names_a_manifest(arguments.files) and not arguments.store:
        from shapefit_core.checking.together import marked_data

        project = load_together(arguments.files, marked_data, arguments.language, arguments.semantics)
    else:
        project = load_project(
            arguments.files, arguments.language, arguments.semantics, arguments.store, arguments.timeout
        )
    problems = chosen_problems(project, arguments.shape)
    if arguments.goal in CONSTRAINT_GOALS:
        require_constraints(project, problems, arguments.goal)
    load_seconds = time.perf_counter() - start
    # What is loaded stays to the end, so the garbage collector need not walk it again and again.
    gc.freeze()

    solved: list[Solved] = []
    for each in _solve_all(project, problems, arguments, load_seconds):
        if arguments.format == "text":
            print("\n" * bool(solved) + each.text, end="", flush=True)
        solved.append(each)
    answers = [each.answer for each in solved]

    if arguments.write:
        from shapefit_core.cli.write import write_shapes

        written = write_shapes(project, answers, arguments.replace, arguments.timeout)
        for each in solved:
            each.json["written"] = each.answer.problem.shape in written
    print(_ending(project, solved, arguments, load_seconds), end="")
    verdicts = {answer.fitting for answer in answers}
    return 1 if "none" in verdicts else 3 if "unknown" in verdicts else 0


def _solve_all(
    project: Project, problems: Sequence[Problem], arguments: Namespace, load_seconds: float
) -> Iterator[Solved]:
    work = partial(_work, project, problems, arguments)
    prepare_worker: Callable[[], workers.Work[Solved]]
    if arguments.store:
        # Problems share what has been read, and the store gets one request at a time.
        prepare_worker, seconds_alone = lambda: work, float("inf")
    elif workers.START_METHOD == "fork":
        prepare_worker, seconds_alone = lambda: work, _SECONDS_TO_FORK
    else:
        prepare_worker = partial(_load_again, problems, arguments, _digests(project))
        can_load_again = all(source.path and source.path.is_file() for source in project.dataset.sources)
        can_load_again &= not names_a_manifest(arguments.files)
        seconds_alone = _SECONDS_TO_START_PYTHON + load_seconds if can_load_again else float("inf")
    with (
        closing(Progress("Fitting", len(problems))) as progress,
        closing(
            workers.in_order(len(problems), work, prepare_worker, seconds_alone, progress.draw)
        ) as results,
    ):
        for solved in results:
            progress.clear()
            progress.done += 1
            yield solved


def _work(
    project: Project, problems: Sequence[Problem], arguments: Namespace, job: int, poll: Callable[[], bool]
) -> Solved:
    return solve_and_render(project, problems[job], arguments, poll)


def _load_again(
    problems: Sequence[Problem], arguments: Namespace, digests: list[object]
) -> workers.Work[Solved]:
    project = Project(
        load_dataset(arguments.files, copies=copies_near(arguments.files)),
        language=arguments.language,
        semantics=arguments.semantics,
    )
    if _digests(project) != digests:
        raise OSError("a file has changed since it was first read")
    return partial(_work, project, problems, arguments)


def _digests(project: Project) -> list[object]:
    return [source.storage and source.storage.digest for source in project.dataset.sources]


def _ending(project: Project, solved: Sequence[Solved], arguments: Namespace, load_seconds: float) -> str:
    """All of the output, in every format but text."""
    if arguments.format == "json":
        sys.set_int_max_str_digits(0)  # Shared parts can make the number of steps astronomical.
        document = {"load_seconds": round(load_seconds, 6), "problems": [each.json for each in solved]}
        return json.dumps(document, ensure_ascii=False, indent=2) + "\n"
    if arguments.format == "turtle":
        return turtle_document(project, *(each.answer for each in solved))
    if arguments.format == "svg":
        from shapefit_core.render.picture.svg import pictures_svg

        return pictures_svg([each.picture for each in solved if each.picture]).rstrip("\n") + "\n"
    fitted = [each.answer.problem.shape for each in solved if _passes_as_written(each.answer)]
    empty = [shape for shape in fitted if not project.catalogue.has_constraints(shape)]
    if arguments.write or not empty or "-" in arguments.files:
        return ""
    shapes = "the shape to its file" if len(empty) == 1 else "the shapes to their files"
    return f"\nTo add {shapes}, run again with --write.\n"


def _passes_as_written(answer: Answer) -> bool:
    result = answer.result
    if result is None or not result.is_writable or any(result.missed):
        return False
    return result.kind != "recursive" or answer.problem.semantics == "supported"
