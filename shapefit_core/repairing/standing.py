"""How a written shape fares, judged by as much of it as can be evaluated."""

from collections.abc import Iterable, Iterator

from shapefit_core.checking.examples import check_examples
from shapefit_core.common.budget import Budget
from shapefit_core.common.words import listed
from shapefit_core.project.problem import Marked, Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.repairing.change import ObstacleError
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.syntax import Syntax
from shapefit_core.shacl.validation.entailment import entailed, unsupported_regimes
from shapefit_core.shacl.validation.words import describe_loop


def missed_examples(project: Project, problem: Problem, budget: Budget) -> Marked:
    """A negative counts as missed unless a constraint that is evaluated rejects it."""
    if unsupported_regimes(project.catalogue):
        raise ObstacleError(
            "The shapes ask for an entailment regime that is not supported, so none can be tested."
        )
    result = check_examples(project, problem, budget)
    if result.loop:
        raise ObstacleError(describe_loop(result.loop, problem.semantics, project.prefixes.shorten))
    if result.is_evaluated:
        return Marked(result.missed_positives, result.missed_negatives)
    graph = entailed(project.catalogue, project.dataset.data, budget)
    numbers, assignments = (
        graph.table.numbers,
        Assignments(project.catalogue, graph, problem.semantics, budget),
    )
    possible = assignments.upper(problem.shape, map(numbers.__getitem__, problem.negatives))
    return Marked(result.missed_positives, tuple(n for n in problem.negatives if numbers[n] in possible))


def is_right(project: Project, problem: Problem, budget: Budget) -> bool:
    try:
        return not any(missed_examples(project, problem, budget))
    except ObstacleError:
        return False


def unevaluated_notes(project: Project, shape: Term) -> Iterator[str]:
    parts, name = project.catalogue.used_by([shape]), project.prefixes.shorten
    foreign = [each.triple for each in project.catalogue.mistakes if each.code == "not-evaluated"]
    if places := [
        f"{name(t[1])} at {project.dataset.locate(t, 'predicate')}" for t in foreign if t[0] in parts
    ]:
        verb = "is" if len(places) == 1 else "are"
        yield f"{listed(places, most=4)} {verb} not evaluated, and {verb} left out of account."


def is_deactivated(project: Project, shape: Term) -> bool:
    return Syntax(project.dataset.shapes).is_true(shape, SH.deactivated)


def other_users(catalogue: Catalogue, parts: Iterable[Term], shape: Term) -> tuple[Term, ...]:
    """The named shapes outside `shape` that have one of `parts`, and those inside it that have a target."""
    inside, definitions = catalogue.used_by([shape]), catalogue.definitions
    users = catalogue.referring_to(parts) - {shape} - (catalogue.referring_to([shape]) - inside)
    return tuple(sorted(u for u in users if is_iri(u) and (u not in inside or definitions[u].is_targeted)))
