"""Test the shapes of a `[[check]]` against examples that lie in its graphs, each graph by itself.

Test files often tell variants of one story, with the same IRIs. So a positive is meant in the valid files
that describe it, and must hold in all. A negative is meant in an invalid file, and must fail in one.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import NamedTuple

from shapefit_core.checking.check import Report, store_failure
from shapefit_core.checking.examples import check_examples
from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.common.memo import cached_property
from shapefit_core.manifest.basis import Basis
from shapefit_core.project.annotations import Annotations
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import InputError
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import FIT
from shapefit_core.shacl.validation.validation import Validation


@dataclass(frozen=True, eq=False)
class Home:
    """A graph in which marked nodes may be."""

    basis: Basis
    project: Project
    is_invalid: bool = False

    @cached_property
    def own_sources(self) -> list[Source]:
        return self.basis.own_sources(self.project.dataset)

    @cached_property
    def described(self) -> set[Term]:
        graph = self.project.dataset.data
        return set(map(graph.term, graph.subjects_beyond(self.basis.common.dataset.data)))

    def describes(self, node: Term) -> bool:
        graph = self.project.dataset.data
        if not graph.is_remote:
            return node in self.described
        known, number = self.basis.common.dataset.data, graph.table.number(node)
        edges = graph.outgoing(number)
        return any(
            p not in known.outgoing(number) or len(edges[p]) > len(known.objects(number, p)) for p in edges
        )


class Tested(NamedTuple):
    #: With examples, and no validation.
    reports: tuple[Report, ...]
    #: The marks whose nodes are in none of the graphs.
    homeless: frozenset[Triple]


def marks_in(annotations: Annotations) -> list[Triple]:
    return [mark for problem in annotations.problems for mark in marks_of(problem)]


def marks_of(problem: Problem) -> Iterator[Triple]:
    yield from ((problem.shape, FIT.positive, node) for node in problem.positives)
    yield from ((problem.shape, FIT.negative, node) for node in problem.negatives)


def own_home(basis: Basis) -> Home:
    """The vocabulary, and what the `examples` file describes itself."""
    examples = basis.manifest.examples
    sources = [each for each in basis.common.dataset.sources if examples and each.path == examples.path]
    return Home(basis, basis.project_with(sources))


def homes_of(mark: Triple, homes: Sequence[Home]) -> list[Home]:
    """Where the node is described, or else mentioned. Files of the mark's own sign go before the others."""
    _, sign, node = mark
    found = [home for home in homes if home.describes(node)]
    found = found or [home for home in homes if home.project.dataset.data.node(node) is not None]
    return [home for home in found if home.is_invalid == (sign == FIT.negative)] or found


def check_marks(basis: Basis, marks: set[Triple], homes: Sequence[Home], budget: Budget) -> Tested:
    """Out of budget, the last report says so."""
    reports, homeless = list[Report](), set[Triple]()
    try:
        with ExitStack() as stack:
            for graph in (home.project.dataset.data for home in homes if home.project.dataset.data.is_remote):
                stack.enter_context(graph.reading(budget))
                graph.expect(sorted(node for _, _, node in marks))
            for problem in basis.annotations.problems:
                placed: dict[Home, list[Triple]] = {}
                for mark in filter(marks.__contains__, marks_of(problem)):
                    if not (found := homes_of(mark, homes)):
                        homeless.add(mark)
                    elif basis.common.catalogue.has_constraints(problem.shape):
                        for home in _meant(problem, mark, found, budget):
                            placed.setdefault(home, []).append(mark)
                for home, its in placed.items():
                    result = check_examples(home.project, _with_only(problem, its), budget)
                    reports.append(Report(home.project, _no_validation(home.project), (result,)))
    except OutOfBudgetError as stop:
        reports.append(Report(basis.common, _no_validation(basis.common), (), stop.cause))
    except InputError as error:
        reports.append(
            Report(basis.common, _no_validation(basis.common), (), "partial", store_failure(error))
        )
    return Tested(tuple(reports), frozenset(homeless))


def _meant(problem: Problem, mark: Triple, homes: list[Home], budget: Budget) -> list[Home]:
    if len(homes) == 1 or (mark[1] == FIT.positive and not homes[0].is_invalid):
        return homes
    alone = _with_only(problem, [mark])
    return [next((home for home in homes if not check_examples(home.project, alone, budget).fails), homes[0])]


def _with_only(problem: Problem, marks: Sequence[Triple]) -> Problem:
    return replace(
        problem,
        positives=tuple(node for _, sign, node in marks if sign == FIT.positive),
        negatives=tuple(node for _, sign, node in marks if sign == FIT.negative),
    )


def _no_validation(project: Project) -> Validation:
    return Validation(project.catalogue, project.catalogue, project.dataset.data, project.default_semantics)
