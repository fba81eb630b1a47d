"""What a check found, in the user's words and at its place in their files."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from shapefit_core.checking.blind_spots import blind_spots
from shapefit_core.checking.examples import ExampleResult
from shapefit_core.common.words import listed
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.findings import Finding, Location, Severity
from shapefit_core.rdf.terms import Term, Triple, is_iri
from shapefit_core.rdf.vocabulary import FIT, SH
from shapefit_core.shacl.evaluation.assignments import Loop
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.definitions import Mistake
from shapefit_core.shacl.recursion.semantics import Semantics
from shapefit_core.shacl.validation.templates import Templates
from shapefit_core.shacl.validation.validation import Validation
from shapefit_core.shacl.validation.violations import Violation
from shapefit_core.shacl.validation.words import (
    Name,
    brief,
    describe,
    describe_loop,
    describe_mistake,
    what_is_wrong,
)

_SEVERITIES: dict[Term, Severity] = {SH.Warning: "warning", SH.Info: "information"}


class Wording:
    """Words and locates results. One of these remembers names and places across many."""

    def __init__(self, dataset: Dataset, anchors: Mapping[Term, Sequence[Triple]] | None = None) -> None:
        self._anchors = anchors
        self._has_store = dataset.data.is_remote
        # Only files have places, and to word a result must take no request.
        self._dataset = dataset = _files_of(dataset) if self._has_store else dataset
        self.name: Name = cache(dataset.prefixes.with_well_known().shorten)
        self._templates = Templates(self.name)
        self._locate: Callable[..., Location | None] = cache(dataset.locate)
        self._locate_node = cache(dataset.locate_node)

    def violation(self, violation: Violation) -> Finding:
        """With the places of its constraint and its cause."""
        constraint, cause = violation.constraint, violation.cause
        related = [
            (
                self._locate(constraint.triple, "predicate"),
                f"the {self.name(constraint.parameter)} constraint",
            ),
            *(
                (self.place(each), what_is_wrong(each, self.name))
                for each in (cause, *violation.options)
                if each
            ),
        ]
        return replace(
            self.brief(violation), related=tuple((place, text) for place, text in related if place)
        )

    def brief(self, violation: Violation) -> Finding:
        message = self._templates.describe(violation)
        if self._anchors and (anchor := self._anchors.get(violation.focus)):
            message += f". That blank node {self._whereabouts(anchor)}"
        return Finding(
            "undefined" if violation.status == "undefined" else "violation",
            message,
            self.place(violation),
            _SEVERITIES.get(violation.severity, "error"),
        )

    def remarks(self, validation: Validation) -> Iterator[Finding]:
        """All that a validation has to say beside its violations and the mistakes that reading found."""
        if validation.loop:
            yield self._loop("violation", validation.loop, validation.semantics, validation.loop[0][0])
        for mistake in sorted(set(validation.catalogue.mistakes) - set(validation.given.mistakes)):
            yield self.mistake(validation.catalogue, mistake)
        yield from blind_spots(self._dataset, validation.catalogue, self.name)
        for shape in validation.unevaluated:
            if not validation.catalogue.is_evaluable(shape):
                message = (
                    f"{self._shape(shape)} has targets but cannot be evaluated in full, "
                    "so they are not known to conform"
                )
                yield Finding("not-evaluated", message, self._locate_node(shape), "warning")

    def mistake(self, catalogue: Catalogue, mistake: Mistake, is_stray: bool = False) -> Finding:
        message = describe_mistake(mistake, self.name)
        if mistake.code == "ill-formed" and is_stray:
            message += ". No target or example leads to this shape, so it is left out"
            return Finding(mistake.code, message, self._locate(mistake.triple), "warning")
        if mistake.code == "ill-formed":
            return Finding(mistake.code, message, self._locate(mistake.triple))
        users = (
            catalogue.referring_to([mistake.triple[0]])
            if mistake.code == "not-evaluated" and mistake.triple[1] != SH.rule
            else set()
        )
        if names := [self.name(user) for user in sorted(users) if is_iri(user)]:
            message += f". This affects {listed(names)}"
        return Finding(mistake.code, message, self._locate(mistake.triple, "predicate"), "warning")

    def examples(self, result: ExampleResult) -> Iterator[Finding]:
        problem, shape = result.problem, self.name(result.problem.shape)
        if result.loop:
            yield self._loop("example-mismatch", result.loop, problem.semantics, problem.shape)
        for mark, missed in (
            (FIT.positive, result.missed_positives),
            (FIT.negative, result.missed_negatives),
        ):
            for node in missed:
                reason = result.reasons.get(node)
                place = reason and self.place(reason)
                related = ((place, what_is_wrong(reason, self.name)),) if reason and place else ()
                location = self._locate((problem.shape, mark, node))
                yield Finding(
                    "example-mismatch", self._mismatch(result, mark, node), location, related=related
                )
        for node in result.undefined_negatives:
            message = (
                f"{shape} is undefined at the negative example {self.name(node)}, and passes only for that"
            )
            yield Finding(
                "undefined", message, self._locate((problem.shape, FIT.negative, node)), "information"
            )
        if not result.is_evaluated:
            message = f"{shape} cannot be evaluated in full, so it is not known to pass its examples"
            yield Finding("not-evaluated", message, self._locate_node(problem.shape), "warning")

    def _mismatch(self, result: ExampleResult, mark: Term, node: Term) -> str:
        shape, example = self.name(result.problem.shape), self.name(node)
        if node in result.conflicting:
            return f"no assignment lets {shape} get {example} right together with its other examples"
        if mark == FIT.negative:
            return f"{example} is a negative example, but conforms to {shape}"
        reason = result.reasons[node]
        verb = (
            f"{shape} is undefined there" if reason.status == "undefined" else f"does not conform to {shape}"
        )
        return f"{example} is a positive example, but {verb}: {describe(reason, self.name, with_shape=False)}"

    def _loop(self, code: str, loop: Loop, semantics: Semantics, shape: Term) -> Finding:
        places = ((self._locate_node(node), f"{self.name(node)} is on the loop") for _, node in loop[:10])
        related = tuple(dict.fromkeys((location, text) for location, text in places if location))
        return Finding(
            code, describe_loop(loop, semantics, self.name), self._locate_node(shape), related=related
        )

    def place(self, violation: Violation) -> Location | None:
        if violation.triple:
            is_closed = violation.constraint.parameter == SH.closed
            is_inverse = violation.triple[0] == violation.value != violation.triple[2]
            return self._locate(
                violation.triple, "predicate" if is_closed else "subject" if is_inverse else "object"
            )
        graph = self._dataset.data
        node = graph.table.number(violation.focus)
        for kind, predicate in violation.targeted.targets:
            if kind == SH.targetObjectsOf and (subjects := graph.subjects(predicate, node)):
                return self._locate((min(map(graph.term, subjects)), predicate, violation.focus))
        return None if self._has_store and not graph.outgoing(node) else self._locate_node(violation.focus)

    def _whereabouts(self, anchor: Sequence[Triple]) -> str:
        name = self.name
        if is_iri(start := anchor[0][0]):
            return f"is a {'/'.join(name(predicate) for _, predicate, _ in anchor)} value of {name(start)}"
        return f"has {', '.join(f'{name(predicate)} {brief(name(value))}' for _, predicate, value in anchor)}"

    def _shape(self, shape: Term) -> str:
        return self.name(shape) if is_iri(shape) else "this shape"


def _files_of(dataset: Dataset) -> Dataset:
    from shapefit_core.rdf.store.listing import store_of

    return replace(dataset, data=store_of(dataset.data).files)
