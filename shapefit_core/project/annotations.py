"""The problems that the `fit:` triples of a graph state, and the mistakes in those triples."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from shapefit_core.project.mistakes import Mistakes
from shapefit_core.project.problem import (
    ALLOWANCES,
    DEFAULT_LANGUAGE,
    DEFAULT_SEMANTICS,
    LANGUAGES,
    SEMANTICS,
    Language,
    Problem,
    Semantics,
)
from shapefit_core.project.terms import TERMS, is_in_our_urn
from shapefit_core.rdf.files.dataset import Dataset, Part
from shapefit_core.rdf.findings import Finding
from shapefit_core.rdf.terms import Term, Triple, is_iri, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import FIT, RDF

Choice = TypeVar("Choice", bound=str)

_PROBLEM_TERMS = (FIT.positive, FIT.negative, FIT.language, FIT.only, FIT.ignore, FIT.allow)


@dataclass(frozen=True)
class Annotations:
    #: Sorted by IRI. A problem with a mistake is left out, since what it asks is not known.
    problems: tuple[Problem, ...]
    semantics: Semantics
    #: The IRI of every problem, with a mistake or without.
    names: frozenset[Term]
    #: Each helper shape, and the problem that it belongs to.
    helpers: Mapping[Term, Term]
    findings: tuple[Finding, ...]

    def problem(self, shape: Term) -> Problem | None:
        return next((problem for problem in self.problems if problem.shape == shape), None)

    def helpers_of(self, shape: Term) -> set[Term]:
        return {helper for helper, owner in self.helpers.items() if owner == shape}

    def overridden(self, language: Language | None, semantics: Semantics | None) -> Annotations:
        problems = tuple(
            replace(
                problem,
                language=language or problem.language,
                semantics=semantics or problem.semantics,
                is_language_given=problem.is_language_given or bool(language),
            )
            for problem in self.problems
        )
        return replace(self, problems=problems, semantics=semantics or self.semantics)


def read_annotations(
    dataset: Dataset,
    default_language: Language = DEFAULT_LANGUAGE,
    default_semantics: Semantics = DEFAULT_SEMANTICS,
    has_examples: bool = True,
) -> Annotations:
    """Without `has_examples`, the marked nodes are in other graphs, and are not looked for."""
    mistakes = Mistakes(dataset)
    stated: dict[Term, dict[Term, list[Triple]]] = {}
    for triple in sorted(dataset.annotations):
        stated.setdefault(triple[0], {}).setdefault(triple[1], []).append(triple)
        if triple[1] not in TERMS:
            mistakes.unknown_term(triple)

    for triple, part in _misplaced_terms(dataset):
        mistakes.misplaced_term(triple, part)

    def every(predicate: Term) -> list[Triple]:
        return [triple for triples in stated.values() for triple in triples.get(predicate, ())]

    by_file = _semantics_by_file(dataset, every(FIT.semantics), mistakes)
    semantics = next(iter(by_file.values()), default_semantics)
    dataset.data.expect(triple[2] for triple in every(FIT.positive) + every(FIT.negative) if has_examples)
    problems = []
    for subject, triples in stated.items():
        if has_examples:
            _check_names(dataset, triples, mistakes)
        if problem := _read_problem(subject, triples, default_language, mistakes):
            file = _file_of(dataset, triples[FIT.positive][0]) if len(by_file) > 1 else ""
            problems.append(replace(problem, semantics=by_file.get(file, semantics)))
    return Annotations(
        problems=tuple(problem for problem in problems if not mistakes.spoil(problem.shape)),
        semantics=semantics,
        names=frozenset(triple[0] for triple in every(FIT.positive) + every(FIT.negative)),
        helpers={triple[0]: triple[2] for triple in every(FIT.helperOf) if _names_an_iri(triple, mistakes)},
        findings=mistakes.in_order(),
    )


def stated_choice(value: Term, choices: Sequence[Choice]) -> Choice | None:
    """The choice that a string spells, in any letter case."""
    text = literal_parts(value).lexical.strip().lower() if is_literal(value) else None
    return next((choice for choice in choices if choice.lower() == text), None)


def _misplaced_terms(dataset: Dataset) -> Iterator[tuple[Triple, Part]]:
    """One triple for each `fit:` class, and each predicate whose namespace is nearly right."""
    graph, term = dataset.shapes, dataset.shapes.term
    for predicate in sorted(p for p in graph.predicates if _is_meant_for_shapefit(p, dataset)):
        subject = min(graph.subjects_of(predicate), key=term)
        yield (term(subject), predicate, min(map(term, graph.objects(subject, predicate)))), "predicate"
    for cls in sorted((node for node in graph.objects_of(RDF.type) if term(node) in FIT), key=term):
        yield (min(map(term, graph.subjects(RDF.type, cls))), RDF.type, term(cls)), "object"


def _is_meant_for_shapefit(predicate: Term, dataset: Dataset) -> bool:
    """Another vocabulary may well be called `fit:` and have a `language`, so only the marks tell."""
    if is_in_our_urn(predicate):
        return True
    if not predicate.endswith(("positive>", "negative>")):
        return False
    namespace = predicate[1 : -len("positive>")]
    return "shapefit" in namespace.lower() or any(
        source.prefixes.namespaces.get("fit") == namespace for source in dataset.sources
    )


def _read_problem(
    subject: Term,
    triples: Mapping[Term, list[Triple]],
    default_language: Language,
    mistakes: Mistakes,
) -> Problem | None:
    positives, negatives, languages, only, ignored, allowed = (triples.get(t, []) for t in _PROBLEM_TERMS)
    language = _one_choice(languages, LANGUAGES, mistakes) or default_language
    allowances = _choices(allowed, ALLOWANCES, mistakes)
    _check_signs(positives, negatives, mistakes)
    for triple in only + ignored:
        _names_an_iri(triple, mistakes)
    if not positives:
        if strays := negatives or languages + only + ignored + allowed:
            mistakes.no_positive(strays[0])
        return None
    if not is_iri(subject):
        mistakes.unnamed_problem(positives[0])
    return Problem(
        subject,
        positives=tuple(triple[2] for triple in positives),
        negatives=tuple(triple[2] for triple in negatives),
        language=language,
        only=frozenset(triple[2] for triple in only) or None,
        ignored=frozenset(triple[2] for triple in ignored),
        allowed=frozenset(allowances),
        is_language_given=bool(languages),
    )


def _check_names(dataset: Dataset, triples: Mapping[Term, list[Triple]], mistakes: Mistakes) -> None:
    graph = dataset.data
    for triple in triples.get(FIT.positive, []) + triples.get(FIT.negative, []):
        node = graph.node(triple[2])
        if node is None:
            mistakes.absent_example(triple)
        elif RDF.first in graph.outgoing(node) and not graph.incoming(node) and not is_iri(triple[2]):
            mistakes.list_as_example(triple)
    listed = [each for each in triples.get(FIT.only, []) + triples.get(FIT.ignore, []) if is_iri(each[2])]
    names = {triple[2] for triple in listed}
    predicates = dataset.shapes.used(names) | graph.used(names)
    graph.expect(names - predicates)
    for triple in listed:
        if triple[2] not in predicates and all(g.node(triple[2]) is None for g in (dataset.shapes, graph)):
            mistakes.unused_name(triple)


def _check_signs(positives: list[Triple], negatives: list[Triple], mistakes: Mistakes) -> None:
    marked_positive = {triple[2]: triple for triple in positives}
    for triple in negatives:
        if triple[2] in marked_positive:
            mistakes.marked_both_ways(triple, marked_positive[triple[2]])


def _semantics_by_file(dataset: Dataset, triples: list[Triple], mistakes: Mistakes) -> dict[str, Semantics]:
    """In the order of the sources, so that a file has the say over those that it brings in."""
    by_file: dict[str, list[Triple]] = {source.name: [] for source in dataset.sources} if triples else {}
    for triple in triples:
        by_file.setdefault(_file_of(dataset, triple), []).append(triple)
    return {
        file: semantics
        for file, in_file in by_file.items()
        if (semantics := _one_choice(in_file, SEMANTICS, mistakes))
    }


def _file_of(dataset: Dataset, triple: Triple) -> str:
    source = dataset.source_of(triple)
    return source.name if source else ""


def _one_choice(triples: list[Triple], choices: Sequence[Choice], mistakes: Mistakes) -> Choice | None:
    chosen = _choices(triples, choices, mistakes)
    if len(chosen) > 1:
        mistakes.several_values(list(chosen.values()))
    return next(iter(chosen), None)


def _choices(triples: list[Triple], choices: Sequence[Choice], mistakes: Mistakes) -> dict[Choice, Triple]:
    chosen: dict[Choice, Triple] = {}
    for triple in triples:
        if choice := stated_choice(triple[2], choices):
            chosen.setdefault(choice, triple)
        else:
            mistakes.unknown_value(triple, choices)
    return chosen


def _names_an_iri(triple: Triple, mistakes: Mistakes) -> bool:
    if not is_iri(triple[2]):
        mistakes.not_an_iri(triple)
    return is_iri(triple[2])
