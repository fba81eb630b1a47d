"""On a problem, its shape and why it fits. On any other node, its classes and the shapes that concern it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from shapefit_core.common.budget import OutOfBudgetError
from shapefit_core.rdf.findings import Location, Position
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.validation.entailment import entailed, unsupported_regimes
from shapefit_server.features import glossary
from shapefit_server.features.cursor import node_at, term_at
from shapefit_server.features.hover_problem import about_example, about_problem
from shapefit_server.features.markable import marks_of
from shapefit_server.features.markdown import Address, Markdown, code, escaped
from shapefit_server.features.meanings import meaning_of
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.stores import with_stores
from shapefit_server.features.targets import shapes_that_target
from shapefit_server.features.words import cut, label_of
from shapefit_server.workspace.effort import Effort
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

#: A hover that takes longer is gone before it is seen.
_SECONDS = 0.5
#: Each of a few requests to a store takes a part of this.
_SECONDS_FOR_STORES = 2.0


class Hover(NamedTuple):
    markdown: str
    location: Location


def hover(
    snapshot: Snapshot, file: str, position: Position, effort: Effort, address: Address
) -> Hover | None:
    """It shows what searches have found so far, and starts none. `address` gives the target of a link."""
    found = term_at(snapshot, file, position) or node_at(snapshot, file, position)
    if found is None:
        return None
    (term, location), studies = found, snapshot.studies_holding(file)
    name = code(studies[0].project.prefixes.shorten(term))
    if (meaning := glossary.MEANINGS.get(term)) and not any(
        s.project.annotations.problem(term) for s in studies
    ):
        return Hover(f"{name}\n\n{meaning}", location)
    has_store = any(study.store for study in snapshot.studies_marking(file))
    brief = effort.at_most(_SECONDS_FOR_STORES if has_store else _SECONDS)
    try:
        markdown = with_stores(
            snapshot, file, brief.budget(), lambda: _about(snapshot, file, term, brief, address)
        )
    except RefusalError as refusal:
        markdown = _joined([_without_stores(snapshot, file, term, effort, address), escaped(str(refusal))])
    return Hover(markdown, location) if markdown else None


def _without_stores(snapshot: Snapshot, file: str, term: Term, effort: Effort, address: Address) -> str:
    """A file of data is validated alone, so most of what is said of its nodes needs no store."""
    studies = {name: study for name, study in snapshot.studies.items() if not study.store}
    if file in studies:
        return _about(replace(snapshot, studies=studies), file, term, effort.at_most(_SECONDS), address)
    name = code(snapshot.studies[file].project.prefixes.shorten(term))
    return _joined([f"**{name}**", escaped(meaning_of(snapshot.datasets_holding(file), term) or "")])


def _about(snapshot: Snapshot, file: str, term: Term, effort: Effort, address: Address) -> str:
    studies = snapshot.studies_holding(file)
    for study in studies:
        if problem := study.project.annotations.problem(term):
            return _joined(about_problem(study, problem, Markdown(study, address), effort))
    # The graph of a file that uses this one knows the shapes as well. A store has no say in a file's verdict.
    studies = [study for study in studies if not (study.store and studies[0].frame.is_case)]
    targeting = {study: shapes_that_target(study.project, term, effort) for study in studies}
    widest = max(studies, key=lambda study: (len(targeting[study]), len(study.dataset.sources)))
    paragraphs = list(_about_node(widest, term, targeting[widest], Markdown(widest, address), effort))
    if meaning := meaning_of(snapshot.datasets_holding(file), term):
        paragraphs.insert(0, escaped(meaning))
    for study in snapshot.studies_marking(file):
        for problem in study.problems:
            if marks_of(study, problem.shape, term) and study.reads_from(file, term):
                paragraphs += about_example(study, problem, term, Markdown(study, address), effort)
    if not paragraphs:
        return ""
    return _joined([f"**{code(widest.project.prefixes.shorten(term))}**", *paragraphs])


def _about_node(
    study: Study, term: Term, targeting: list[Term], markdown: Markdown, effort: Effort
) -> Iterator[str]:
    project, graph = study.project, study.graph
    node = graph.node(term)
    if node is None:
        return
    if label := label_of(graph, term):
        yield escaped(cut(label, 200))
    if classes := sorted(filter(is_iri, map(graph.term, project.classes.of(node)))):
        yield f"Classes: {markdown.nodes(classes)}"
    try:
        graph = entailed(project.catalogue, graph, effort.budget())
    except OutOfBudgetError:
        return
    assignments = Assignments(project.catalogue, graph, project.annotations.semantics, effort.budget())
    verdicts: dict[str, list[Term]] = {}
    for shape in filter(project.catalogue.has_constraints, targeting):
        try:
            verdict = _verdict(assignments, shape, node)
        except OutOfBudgetError:
            verdict = "Is a target of"
        verdicts.setdefault(verdict, []).append(shape)
    yield from (f"{verdict}: {markdown.shapes(shapes)}" for verdict, shapes in sorted(verdicts.items()))


def _verdict(assignments: Assignments, shape: Term, node: int) -> str:
    if unsupported_regimes(assignments.catalogue):
        return "Is a target of"
    surely, possibly = assignments.bounds(shape, [node])
    if surely or not possibly:
        return "Conforms to" if surely else "Does not conform to"
    if not assignments.catalogue.is_evaluable(shape) or assignments.runaway:
        return "Not evaluated in full"
    return "Undefined" if assignments.semantics == "well-founded" else "Depends on the assignment"


def _joined(paragraphs: Iterable[str]) -> str:
    return "\n\n".join(filter(None, paragraphs))
