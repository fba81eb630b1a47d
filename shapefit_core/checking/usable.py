"""Whether a project can be worked on, for callers that stop at bad input rather than work around it."""

from collections.abc import Iterable

from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.project.spelling import nearest_word
from shapefit_core.rdf.findings import Finding, InputError, Location
from shapefit_core.rdf.terms import iri
from shapefit_core.rdf.vocabulary import FIT


def notices_about(project: Project) -> list[Finding]:
    """Raises `InputError` for the first kind of mistake, since one kind brings on the next."""
    notices = _without_errors(project.dataset.findings) + _without_errors(project.annotations.findings)
    if project.catalogue.mistakes:
        from shapefit_core.checking.check import catalogue_findings

        notices += _without_errors(catalogue_findings(project.dataset, project.catalogue))
    return notices


def chosen_problems(project: Project, shape: str | None) -> tuple[Problem, ...]:
    """All problems, or the one that `shape` names in full or by a prefix. Raises `InputError` for none."""
    problems, prefixes = project.annotations.problems, project.dataset.prefixes
    if not problems:
        raise _error(
            project,
            "No examples are marked. Name a shape and its examples, as in `ex:MyShape fit:positive ex:a ;"
            f" fit:negative ex:b .`, with `@prefix fit: <{FIT.base_iri}> .`",
        )
    if shape is None:
        return problems
    for term in (iri(shape), prefixes.expand(shape)):
        if problem := term and project.annotations.problem(term):
            return (problem,)
    names = [prefixes.shorten(problem.shape) for problem in problems]
    nearest = nearest_word(prefixes.shorten(iri(shape.strip("<>"))) if "/" in shape else shape, names, 0)
    raise _error(project, f"{shape} has no {project.prefixes.shorten(FIT.positive)}. Did you mean {nearest}?")


def require_constraints(project: Project, problems: Iterable[Problem], goal: str) -> None:
    """A goal that learns constraints implies their language, unless another was asked for."""
    for problem in problems:
        if problem.is_language_given and problem.language != "SHACL":
            stated = [
                triple
                for triple in project.dataset.annotations
                if triple[:2] == (problem.shape, FIT.language)
            ]
            location = project.dataset.locate(stated[0]) if stated and not project.language else None
            message = (
                f'The goal {goal} needs the language "SHACL", but {project.prefixes.shorten(problem.shape)}'
                f' has "{problem.language}". Change the language, or the goal.'
            )
            raise InputError([Finding("annotation", message, location)])


def _without_errors(findings: Iterable[Finding]) -> list[Finding]:
    findings = list(findings)
    if errors := [finding for finding in findings if finding.severity == "error"]:
        raise InputError(errors)
    return findings


def _error(project: Project, message: str) -> InputError:
    location = next((Location(source.name) for source in project.dataset.sources), None)
    return InputError([Finding("annotation", message, location)])
