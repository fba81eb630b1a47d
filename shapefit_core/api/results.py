"""What `fit` and `check` return. A node is its IRI as a string, or else its N-Triples form."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar

from shapefit_core.advice.fixes import find_fixes
from shapefit_core.advice.next_example import next_example
from shapefit_core.advice.plainer import plainer_answer
from shapefit_core.advice.targets import targets_for
from shapefit_core.advice.why import why
from shapefit_core.api.inputs import term_of
from shapefit_core.checking.outcome import Outcome
from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.common.words import counted
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import iri_text
from shapefit_core.render.json import answer_json
from shapefit_core.render.report.formats import FORMATS, Format, rendered
from shapefit_core.render.report.json import outcome_json
from shapefit_core.render.text import answer_text
from shapefit_core.render.turtle.document import turtle_document
from shapefit_core.render.words.english import english, reason_text
from shapefit_core.render.words.fixes import fix_title, target_title
from shapefit_core.render.words.formula import formula
from shapefit_core.render.words.notes import notes_on
from shapefit_core.render.words.verdict import STOPS, headline, shortfall
from shapefit_core.render.words.why import why_sentence
from shapefit_core.solving.answer import Answer, Result
from shapefit_core.solving.likeliest import with_reason
from shapefit_core.solving.matches import matching_nodes
from shapefit_core.solving.task import Task

if TYPE_CHECKING:
    import rdflib


_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


@contextmanager
def reading(project: Project, timeout: float) -> Iterator[None]:
    """Bounds the wait for a store, and raises `TimeoutError` where the work has to stop."""
    try:
        with project.dataset.data.reading(Budget(timeout)):
            yield
    except OutOfBudgetError as stop:
        raise TimeoutError(f"{STOPS[stop.cause]}.") from None


def _within_limits(
    method: Callable[Concatenate[Fit, _Arguments], _Result],
) -> Callable[Concatenate[Fit, _Arguments], _Result]:
    @wraps(method)
    def limited(fit: Fit, /, *arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        with reading(fit._project, fit._timeout):
            return method(fit, *arguments, **options)

    return limited


class Fit:
    """The answer to one problem. `str` gives it as `shapefit fit` prints it.

    The methods that say more about it each have the time limit anew.
    """

    def __init__(self, project: Project, answer: Answer, notices: tuple[str, ...], timeout: float) -> None:
        self._project, self._answer, self._notices, self._timeout = project, answer, notices, timeout
        result = answer.result
        #: The IRI of the shape.
        self.shape = iri_text(answer.problem.shape)
        #: Whether a fitting exists, and a most specific one if that was asked. Only `unknown` is not proved.
        self.fitting, self.msf = answer.fitting, answer.msf
        #: Why the answer falls short of what was asked, or empty.
        self.reason = shortfall(answer, project.prefixes)
        #: What to know about the input, and before relying on the shape.
        self.notes = (*notices, *notes_on(project, answer))
        #: These four describe the shape, and are None where there is none.
        self.kind = result.kind if result else None
        self.steps = result.steps if result else None
        self.formula = formula(result, project.prefixes) if result else None
        self.english = english(result, project.prefixes) if result else None
        #: Where constraints were learned: for each negative, the rule that it breaks and the next likeliest.
        self.reasons = {
            iri_text(negative): tuple(reason_text(reason, project.prefixes) for reason in reasons)
            for negative, reasons in answer.rejections
        }
        #: The examples that the shape gets wrong.
        self.missed = tuple(iri_text(node) for side in result.missed for node in side) if result else ()

    @_within_limits
    def __str__(self) -> str:
        task = self._task()
        return answer_text(self._project, self._answer, plainer_answer(task, self._answer, task.budget))

    def __repr__(self) -> str:
        return f"<Fit {self.shape}: {headline(self._answer)}>"

    def turtle(self) -> str:
        """The shape as a SHACL document. Raises `ValueError` where there is none."""
        self._result()
        return turtle_document(self._project, self._answer)

    def graph(self) -> rdflib.Graph:
        """The same as an rdflib graph."""
        return as_graph(self.turtle())

    def json(self) -> dict[str, Any]:
        """This problem's entry in the output of `shapefit fit --format json`."""
        return answer_json(self._project, self._answer)

    @_within_limits
    def svg(self) -> str:
        """A picture of the shape, with each example's match or point of failure."""
        from shapefit_core.render.picture.svg import answer_picture

        task = self._task()
        return answer_picture(task, self._answer, task.budget, with_links=False).svg

    @_within_limits
    def explain(self, *nodes: str) -> list[Explanation]:
        """Why the shape holds or fails at `nodes`, or else at each example."""
        task, result, prefixes = self._task(), self._result(), self._project.prefixes
        terms = [term_of(node, prefixes) for node in nodes] or [
            *task.problem.positives,
            *task.problem.negatives,
        ]
        if absent := [iri_text(term) for term in terms if task.graph.node(term) is None]:
            raise ValueError(f"not in the graph: {', '.join(absent)}")
        whys = why(task, self._answer, task.budget, terms)
        if len(whys) < len(terms):
            raise TimeoutError("time ran out before every node was explained")
        return [
            Explanation(
                iri_text(each.node),
                each.holds,
                why_sentence(each, result, prefixes),
                tuple((iri_text(s), iri_text(p), iri_text(o)) for s, p, o in each.triples),
            )
            for each in whys
        ]

    @_within_limits
    def matches(self) -> set[str]:
        """The nodes of the graph at which the shape holds."""
        task = self._task()
        return {iri_text(task.graph.term(node)) for node in matching_nodes(task, self._result(), task.budget)}

    @_within_limits
    def fixes(self) -> list[str]:
        """Where nothing fits: changes to the problem, each checked to give a fitting."""
        task = self._task()
        return [fix_title(fix, self._project.prefixes) for fix in find_fixes(task, self._answer, task.budget)]

    @_within_limits
    def next_example(self) -> str | None:
        """The unmarked node on which the fittings disagree most, if one is found."""
        task = self._task()
        suggestion = next_example(task, self._answer, task.budget)
        return iri_text(suggestion.node) if suggestion else None

    @_within_limits
    def with_reason(self, negative: str, index: int) -> Fit:
        """The answer in which `reasons[negative][index]` is what rejects that negative."""
        term = term_of(negative, self._project.prefixes)
        reasons = dict(self._answer.rejections).get(term, ())
        if not 0 <= index < len(reasons):
            raise ValueError(f"{negative} has {counted(len(reasons), 'reason')}, so there is none at {index}")
        answer = with_reason(self._task(), self._answer, term, reasons[index])
        return Fit(self._project, answer, self._notices, self._timeout)

    @_within_limits
    def targets(self) -> list[str]:
        """For a shape that has none: targets that select the positives, with how many nodes would fail."""
        task = self._task()
        found = targets_for(task, self._result(), task.budget)
        return [target_title(target, self._project.prefixes) for target in found]

    def _task(self) -> Task:
        return Task(self._project, self._answer.problem, Budget(self._timeout))

    def _result(self) -> Result:
        if self._answer.result is None or not self._answer.result.is_writable:
            raise ValueError(f"there is no shape to give for {self.shape}. {self.reason}")
        return self._answer.result


@dataclass(frozen=True)
class Explanation:
    """Where the shape holds, `triples` make it so. Where it fails, `text` names the part that does."""

    node: str
    holds: bool
    text: str
    triples: tuple[tuple[str, str, str], ...]


class Report:
    """The outcome of `check`. `str` gives it as `shapefit check` prints it."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        #: None where nothing is known to be wrong, but not everything could be checked.
        self.conforms = outcome.conforms
        #: What to know about the input.
        self.notes = tuple(map(str, outcome.notices))

    def __str__(self) -> str:
        return self.formatted("text")

    def __repr__(self) -> str:
        return f"<Report conforms={self.conforms}>"

    def graph(self) -> rdflib.Graph:
        """The W3C validation report."""
        return as_graph(self.formatted("turtle"))

    def json(self) -> dict[str, Any]:
        """The output of `shapefit check --format json`."""
        return outcome_json(self._outcome)

    def formatted(self, format: Format) -> str:
        """The output of `shapefit check` with this `--format`, such as `sarif` or `junit`."""
        if format not in FORMATS:
            raise ValueError(f"expected one of {', '.join(map(repr, FORMATS))}, not {format!r}")
        return rendered(self._outcome, format)


def as_graph(turtle: str) -> rdflib.Graph:
    from shapefit_core.rdf.files.interop import rdflib_from_turtle

    return rdflib_from_turtle(turtle)
