"""The wording, place and quick fix of each mistake that annotations can hold."""

from collections.abc import Sequence

from shapefit_core.project.spelling import nearest_name, nearest_word, unseen_difference
from shapefit_core.project.terms import TERMS, is_in_our_urn
from shapefit_core.rdf.files.dataset import Dataset, Part
from shapefit_core.rdf.findings import Finding, Location, QuickFix, Replacement, Severity
from shapefit_core.rdf.terms import Term, Triple, is_blank, is_literal, literal, literal_parts, split_iri
from shapefit_core.rdf.vocabulary import FIT

#: So many absent names mean a missing file and not misspellings, and each search takes time.
_MOST_NAME_SEARCHES = 20


class Mistakes:
    """Collects findings, and remembers which problems they spoil."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._name = dataset.prefixes.with_well_known().shorten
        self._findings: list[Finding] = []
        self._faulty: set[tuple[Term, Term]] = set()

    def in_order(self) -> tuple[Finding, ...]:
        return tuple(sorted(self._findings, key=lambda finding: finding.location or Location("")))

    def spoil(self, problem: Term) -> bool:
        return any(subject == problem or term == FIT.semantics for subject, term in self._faulty)

    def unknown_term(self, triple: Triple) -> None:
        names = [split_iri(term)[1] for term in TERMS]
        nearest = nearest_word(split_iri(triple[1])[1], names)
        message = f"{self._name(triple[1])} is not a shapefit term."
        if nearest is None:
            message += f" The terms are {', '.join(map(self._name, TERMS))}."
        self._add(triple, message, "predicate", meant=nearest and FIT[nearest])

    def misplaced_term(self, triple: Triple, part: Part) -> None:
        if part == "predicate":
            exact = f"The namespace of shapefit's terms is exactly <{FIT.base_iri}>."
            # Any other namespace may belong to a vocabulary of the user's.
            severity: Severity = "error" if is_in_our_urn(triple[1]) else "warning"
            self._add(triple, f"{triple[1]} is not a shapefit term. {exact}", part, severity)
        else:
            self._add(triple, f"{self._name(triple[2])} is not a shapefit class. A problem needs no type.")

    def unknown_value(self, triple: Triple, choices: Sequence[str]) -> None:
        _, term, value = triple
        word = literal_parts(value).lexical if is_literal(value) else split_iri(value)[1]
        nearest = nearest_word(word, choices)
        listed = ", ".join(map(literal, choices[:-1])) + f" or {literal(choices[-1])}"
        message = f"{self._name(term)} takes {listed}, not {self._described(value)}."
        self._add(triple, message, meant=nearest and literal(nearest))

    def several_values(self, triples: Sequence[Triple]) -> None:
        values = " and ".join(self._name(triple[2]) for triple in triples)
        message = f"{self._name(triples[0][1])} takes one value, but has {values}. Keep one of them."
        self._add(triples[-1], message, other=(triples[0], "the other value"))

    def not_an_iri(self, triple: Triple) -> None:
        _, term, value = triple
        advice = "Write it without quotes." if is_literal(value) else "Separate several with commas."
        self._add(triple, f"{self._name(term)} takes an IRI, not {self._described(value)}. {advice}")

    def unused_name(self, triple: Triple) -> None:
        message = f"{self._name(triple[2])} is no class, predicate or shape of this graph."
        self._add(triple, message, severity="warning", meant=self._nearest(triple[2], predicates_too=True))

    def absent_example(self, triple: Triple) -> None:
        meant = self._nearest(triple[2])
        message = f"The example {self._name(triple[2])} occurs nowhere else in the graph."
        if meant is None and self._dataset.data.is_remote:
            message += " If it is in a named graph of the store, name that with --graph or in shapefit.toml."
        elif meant is None:
            message += f" Describe it here, or name its file with {self._name(FIT.data)}."
        self._add(triple, message, meant=meant)

    def homeless_example(self, triple: Triple) -> None:
        self._add(triple, f"The example {self._name(triple[2])} occurs in no data file of shapefit.toml.")

    def list_as_example(self, triple: Triple) -> None:
        message = "This list is one example. To mark its members, separate them with commas instead."
        self._add(triple, message, severity="warning")

    def marked_both_ways(self, negative: Triple, positive: Triple) -> None:
        shape, _, node = map(self._name, negative)
        message = f"{node} is both a positive and a negative example of {shape}. Keep one of the two."
        self._add(negative, message, other=(positive, "marked as positive here"))

    def no_positive(self, triple: Triple) -> None:
        shape, term, _ = map(self._name, triple)
        message = f"{shape} has {term} but no {self._name(FIT.positive)}. Mark a node that should conform."
        self._add(triple, message, "predicate", "error" if triple[1] == FIT.negative else "warning")

    def unnamed_problem(self, triple: Triple) -> None:
        self._add(triple, "A shape that has examples needs an IRI as its name, not a blank node.", "subject")

    def _described(self, value: Term) -> str:
        return "a list or blank node" if is_blank(value) else self._name(value)

    def _nearest(self, term: Term, predicates_too: bool = False) -> Term | None:
        if len(self._findings) >= _MOST_NAME_SEARCHES:
            return None
        return nearest_name(term, self._dataset.data, predicates_too)

    def _add(
        self,
        triple: Triple,
        message: str,
        part: Part = "object",
        severity: Severity = "error",
        meant: Term | None = None,
        other: tuple[Triple, str] | None = None,
    ) -> None:
        location = self._dataset.locate(triple, part)
        fixes: tuple[QuickFix, ...] = ()
        if meant:
            message += f" Did you mean {self._name(meant)}?"
            if part == "object" and (difference := unseen_difference(triple[2], meant)):
                message += f" {difference}"
        source = self._dataset.source_of(triple)
        if meant and source and location and location.start != location.end:
            text = source.prefixes.shorten(meant)
            fixes = (QuickFix(f"Change to {text}", (Replacement(location, text),)),)
        other_location = other and self._dataset.locate(other[0])
        related = ((other_location, other[1]),) if other and other_location else ()
        self._findings.append(Finding("annotation", message, location, severity, related, fixes))
        if severity == "error":
            self._faulty.add(triple[:2])
