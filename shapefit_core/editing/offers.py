"""A series of repairs, each building on those before it, as the command and the API hand them out."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from shapefit_core.checking.suites import Run
from shapefit_core.common.budget import Budget
from shapefit_core.editing.difference import changed_sources, diff_between, diff_of
from shapefit_core.editing.repair import repair
from shapefit_core.editing.repair_suites import changed_between, repair_all
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.project.spelling import nearest_word
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Finding, InputError
from shapefit_core.rdf.terms import Term, iri
from shapefit_core.render.constraints_json import Json
from shapefit_core.render.mended import mended_json, mended_text
from shapefit_core.render.repair import repair_json, repair_text
from shapefit_core.repairing.change import Repair


@dataclass(frozen=True)
class Offer:
    repair: Repair
    #: Of this repair alone.
    diff: str
    #: In words, around the diff that it is given.
    text: Callable[[str], str]
    json: Json
    #: Each file as it was read, and as this repair and those before it leave it.
    changed: list[tuple[Source, Source]]
    #: The graph that holds the repaired shape.
    project: Project


def offers_for_problems(original: Project, problems: Iterable[Problem], seconds: float) -> Iterator[Offer]:
    project = original
    for problem in problems:
        repaired = repair(project, problem, Budget(seconds))
        found, diff = repaired.repair, diff_between(project.dataset, repaired.project.dataset)
        text, project = partial(repair_text, project, found), repaired.project
        changed = changed_sources(original.dataset, project.dataset)
        yield Offer(found, diff, text, repair_json(found, diff), changed, project)


def offers_for_run(original: Run, shape: str | None, seconds: float) -> Iterator[Offer]:
    """Raises `InputError` at once if a file has a mistake, since no repair could be checked against it."""
    if original.errors:
        raise InputError(original.errors)
    return _offers(original, _shape_named(original, shape) if shape else None, seconds)


def _offers(original: Run, only: Term | None, seconds: float) -> Iterator[Offer]:
    run = original
    for mended in repair_all(original, seconds, only):
        fault, found, diff = mended.fault, mended.repair, diff_of(changed_between(run, mended.run))
        text, run = partial(mended_text, run, fault, found), mended.run
        project = run.suites[fault.suite].basis.common
        yield Offer(
            found, diff, text, mended_json(fault, found, diff), changed_between(original, run), project
        )


def _shape_named(run: Run, name: str) -> Term:
    projects = [suite.basis.common for suite in run.suites]
    for project in projects:
        for term in (iri(name), project.prefixes.expand(name)):
            if term and term in project.catalogue:
                return term
    nearest = nearest_word(name, (p.prefixes.shorten(shape) for p in projects for shape in p.catalogue.named))
    message = f"{name} is not a shape of this project." + f" Did you mean {nearest}?" * bool(nearest)
    raise InputError([Finding("annotation", message, None)])
