"""`fit`, `repair`, `infer` and `check`, as the commands do them."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeVar

from shapefit_core.api.inference import Inference
from shapefit_core.api.inputs import Input, endpoint_of, files_of, name_of, sources_of, term_of
from shapefit_core.api.repairs import Repair
from shapefit_core.api.results import Fit, Report, reading
from shapefit_core.checking.check import check as check_project
from shapefit_core.checking.options import Options, project_of
from shapefit_core.checking.outcome import Outcome
from shapefit_core.checking.suites import run_suites
from shapefit_core.checking.together import beside_store
from shapefit_core.checking.usable import chosen_problems, notices_about, require_constraints
from shapefit_core.common.budget import Budget
from shapefit_core.editing.offers import offers_for_problems, offers_for_run
from shapefit_core.inferring.classes import chosen_classes
from shapefit_core.inferring.infer import infer as infer_shapes
from shapefit_core.inferring.remarks import remarks_on
from shapefit_core.manifest.basis import Basis, bases_of
from shapefit_core.manifest.manifest import Manifest
from shapefit_core.manifest.reading import copies_near, is_manifest, read_manifest
from shapefit_core.project.problem import (
    CONSTRAINT_GOALS,
    DEFAULT_TIMEOUT,
    DEFAULT_TOLERANCE,
    GOALS,
    LANGUAGES,
    SEMANTICS,
    Goal,
    Language,
    Semantics,
)
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.bulk import Packed
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.source import Bulk, Source
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Triple
from shapefit_core.rdf.vocabulary import FIT
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task

if TYPE_CHECKING:
    from shapefit_core.rdf.store.endpoint import Endpoint

Choice = TypeVar("Choice", bound=str)

_UNNAMED_SHAPE = "urn:example:Shape"


def fit(
    *data: Input,
    shape: str | None = None,
    positives: Iterable[str] = (),
    negatives: Iterable[str] = (),
    goal: Goal | None = None,
    depth: int | None = None,
    language: Language | None = None,
    semantics: Semantics | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    endpoint: str | Endpoint | None = None,
) -> list[Fit]:
    """Learn a shape for each problem that `data` marks, in the order of their IRIs, or for `shape` alone.

    `data` is any number of paths and rdflib graphs, which form one graph. `positives` and `negatives` add
    examples to `shape`, which need not occur in the data. Nodes are rdflib terms, IRIs or prefixed names.
    `timeout` is in seconds, for each problem. Raises `InputError` for a mistake in the data.
    `endpoint` is a SPARQL query URL or an `Endpoint`, whose triples join the data.
    """
    goal = _one_of(GOALS, goal)
    if depth is not None and (depth < 0 or goal not in (None, "specific")):
        raise ValueError('depth must be at least 0, and applies only to the goal "specific"')
    dataset, shape = _marked(_project(data, endpoint=endpoint).dataset, shape, positives, negatives)
    project = Project(dataset, language=_one_of(LANGUAGES, language), semantics=_one_of(SEMANTICS, semantics))
    with reading(project, timeout):
        notices = tuple(map(str, notices_about(project)))
    problems = chosen_problems(project, shape)
    if goal in CONSTRAINT_GOALS:
        require_constraints(project, problems, goal)
    tasks = (Task(project, problem, Budget(timeout)) for problem in problems)
    return [Fit(project, solve(task, goal, task.budget, depth=depth), notices, timeout) for task in tasks]


def repair(
    *data: Input,
    shape: str | None = None,
    positives: Iterable[str] = (),
    negatives: Iterable[str] = (),
    semantics: Semantics | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    endpoint: str | Endpoint | None = None,
) -> list[Repair]:
    """Find the least change after which each written shape passes its examples. No file is changed.

    The arguments are those of `fit`. Each repair builds on those before it in the list.
    Given the path of a `shapefit.toml`, the examples are its valid and invalid files.
    """
    if is_manifest(data) and endpoint is None:
        if list(_many(positives)) or list(_many(negatives)):
            raise ValueError("a project has its own examples, so positives and negatives do not apply")
        run = run_suites(_bases(data[0], semantics), lambda: Budget(timeout))
        return [Repair(offer, tuple(map(str, run.notices))) for offer in offers_for_run(run, shape, timeout)]
    dataset, shape = _marked(
        _project(data, as_text=True, endpoint=endpoint).dataset, shape, positives, negatives
    )
    project = Project(dataset, semantics=_one_of(SEMANTICS, semantics))
    with reading(project, timeout):
        notices = tuple(map(str, notices_about(project)))
    offers = offers_for_problems(project, chosen_problems(project, shape), timeout)
    return [Repair(offer, notices) for offer in offers]


def infer(
    *data: Input,
    classes: Iterable[str] = (),
    tolerance: float = DEFAULT_TOLERANCE,
    endpoint: str | Endpoint | None = None,
) -> Inference:
    """Learn a shape for each class of `data`, or for `classes` alone, from what its instances have in common.

    `tolerance` is the share of them that may break a constraint, as outliers. Raises `InputError`,
    and `TimeoutError` if the store at `endpoint` cannot be read in full.
    """
    if not 0 <= tolerance < 1:
        raise ValueError(f"tolerance must be a share from 0 to below 1, not {tolerance!r}")
    project = _project(data, endpoint=endpoint)
    with reading(project, DEFAULT_TIMEOUT):
        notices = notices_about(project)
        chosen = chosen_classes(project, map(str, _many(classes)))
        shapes = infer_shapes(project, chosen, tolerance, Budget(memory_bytes=sys.maxsize))
    return Inference(project, shapes, tuple(map(str, [*notices, *remarks_on(project, shapes)])))


def check(
    *data: Input,
    shapes: Input | list[Input] | None = None,
    vocabulary: Input | list[Input] | None = None,
    inference: Literal["none", "rdfs"] | None = None,
    allow_warnings: bool = False,
    allow_infos: bool = False,
    focus: Iterable[str] | None = None,
    abort: bool = False,
    semantics: Semantics | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    endpoint: str | Endpoint | None = None,
) -> Report:
    """Validate `data`, and test each written shape against its examples.

    `shapes` gives shapes and no data. `vocabulary` joins the data, but its own nodes are not validated.
    `focus` names the only nodes to check, and `abort` stops at the first failure. Results that are allowed
    are reported, and fail nothing. Raises `InputError` for a mistake in the input.
    Given the path of a `shapefit.toml`, it runs every `[[check]]`. An RDF file with a mistake is then
    among the `notes`, and the report is not known to conform.
    """
    inference = _one_of(("none", "rdfs"), inference) or "none"
    nodes = None if focus is None else list(map(name_of, _many(focus)))
    options = Options(allow_warnings, allow_infos, inference, nodes, abort)
    if is_manifest(data):
        if shapes is not None:
            raise ValueError("a project names its own shapes, so shapes does not apply")
        bases = options.for_suites(_bases(data[0], semantics), files_of(_listed(vocabulary)))
        return Report(Outcome.of_run(run_suites(bases, lambda: Budget(timeout), endpoint_of(endpoint))))
    project = _project(data, _listed(shapes), _listed(vocabulary), endpoint=endpoint)
    project = options.for_files(replace(project, semantics=_one_of(SEMANTICS, semantics)))
    with reading(project, timeout):
        notices = notices_about(project)
    return Report(Outcome.of_files(check_project(project, Budget(timeout)), notices))


def _bases(manifest: Input, semantics: Semantics | None) -> list[Basis]:
    return bases_of(_manifest(manifest), _one_of(SEMANTICS, semantics))


def _manifest(path: Input) -> Manifest:
    assert isinstance(path, str | os.PathLike)
    return read_manifest(Path(path), os.fspath(path))


def _project(
    data: Sequence[Input],
    shapes: Sequence[Input] = (),
    vocabulary: Sequence[Input] = (),
    as_text: bool = False,
    endpoint: str | Endpoint | None = None,
) -> Project:
    store = endpoint_of(endpoint)
    if store and is_manifest(data) and not shapes and not vocabulary:
        return beside_store(_manifest(data[0])).with_store(store)
    if not data and not store:
        raise TypeError("expected at least one path or rdflib.Graph")
    if is_manifest(data):
        raise ValueError("only check and repair take a shapefit.toml. Name the RDF files to learn from")
    copies = copies_near(
        [each for each in (*data, *shapes, *vocabulary) if isinstance(each, str | os.PathLike)]
    )
    return project_of(
        sources_of(data, "graph", as_text),
        sources_of(shapes, "shapes"),
        sources_of(vocabulary, "vocabulary"),
        copies,
    ).with_store(store)


def _listed(inputs: Input | list[Input] | None) -> list[Input]:
    return [] if inputs is None else inputs if isinstance(inputs, list) else [inputs]


def _marked(
    dataset: Dataset, shape: str | None, positives: Iterable[str], negatives: Iterable[str]
) -> tuple[Dataset, str | None]:
    """With the examples that the caller gives, and the shape that they are of."""
    marks = [(FIT.positive, node) for node in _many(positives)] + [
        (FIT.negative, n) for n in _many(negatives)
    ]
    if not marks:
        return dataset, shape
    shape = term_of(shape or _UNNAMED_SHAPE, dataset.prefixes)
    return _with_annotations(
        dataset, [(shape, mark, term_of(node, dataset.prefixes)) for mark, node in marks]
    ), shape


def _with_annotations(dataset: Dataset, triples: list[Triple]) -> Dataset:
    source = Source("<arguments>", None, "", Bulk(Packed.of(triples), Prefixes()))
    return replace(dataset, sources=(*dataset.sources, source)).with_source(source, triples, [])


def _many(nodes: Iterable[str]) -> Iterable[str]:
    """A string is iterable too, but means one node."""
    return [nodes] if isinstance(nodes, str) else nodes


def _one_of(choices: Sequence[Choice], given: str | None) -> Choice | None:
    chosen = next((choice for choice in choices if given and choice.lower() == given.lower()), None)
    if given is not None and chosen is None:
        raise ValueError(f"expected one of {', '.join(map(repr, choices))}, not {given!r}")
    return chosen
