"""Published shapes with their data, and the constraints in them that the data puts to the test."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from shapefit_core.common.budget import Budget
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.source import Source, read_source
from shapefit_core.rdf.terms import Term, Triple, is_blank, is_iri, is_literal, literal, literal_parts
from shapefit_core.rdf.vocabulary import RDF, SH, XSD
from shapefit_core.repairing.tightening import parts_of
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.reading.definitions import Constraint, Definition
from shapefit_core.shacl.reading.drafts import integer
from shapefit_core.shacl.validation.targets import focus_nodes
from shapefit_core.shacl.validation.validation import settle

SETS = {
    "dcat-ap": ["dcat-ap-SHACL.ttl", "shapes.ttl"],
    "vocpub": ["vocpub.ttl"],
    "aas": ["shapes.ttl"],
    "case-uco": ["shapes.ttl"],
    "rml-core": ["shapes.ttl"],
}
COPY = "<urn:benchmark:copy>"

_FEWEST_TARGETS = 3
_MOST_POSITIVES = 5


@dataclass(frozen=True)
class Case:
    """`constraint` is one of `source`, a property shape that the targeted `shape` asks for."""

    project: Project
    shape: Term
    source: Definition
    constraint: Constraint
    positives: Sequence[Term]

    @cached_property
    def values(self) -> list[list[Term]]:
        """Of each positive."""
        graph, path = self.project.dataset.data, self.project.catalogue.bodies[self.source.shape].path
        assert path is not None
        nodes = map(graph.table.numbers.__getitem__, self.positives)
        return [sorted(map(graph.term, path.values(graph, node, Budget()))) for node in nodes]

    def broken_copy(self, draw: random.Random) -> list[Triple] | None:
        """A copy of the first positive that breaks just this constraint, by one of the slips that do."""
        graph, original = self.project.dataset.data, self.positives[0]
        edges = graph.outgoing(graph.table.numbers[original])
        triples = sorted((COPY, p, graph.term(end)) for p, ends in edges.items() for end in ends)
        on_path = {term for term, operands in self.source.path or () if not operands}
        own, rest = ([t for t in triples if (t[1] in on_path) == side] for side in (True, False))
        slips = list(self._slips(own)) if own else []
        draw.shuffle(slips)
        return next(
            (rest + slip for slip in slips if self._broken_by(rest + slip) == {self.constraint}), None
        )

    def _slips(self, own: list[Triple]) -> Iterator[list[Triple]]:
        """No value, one value too many, or one wrong value."""
        (_, predicate, value), wrong = (
            own[0],
            [literal("see the notes"), integer(-7), "<urn:benchmark:other>"],
        )
        yield []
        others = [other for values in self.values for other in values if other != value][:1]
        if is_literal(value):
            lexical, datatype, language = literal_parts(value)
            others += [literal(f"{lexical}2", datatype, language)]
            limit = (
                int(literal_parts(self.constraint.value).lexical)
                if self.constraint.parameter == SH.maxLength
                else 9
            )
            texts = ("", "?! ?!", f"{lexical}\x01", (lexical * (limit + 1))[: limit + 1])
            wrong += [literal(text, datatype, language) for text in texts]
            wrong += [literal(lexical, XSD.anyURI if datatype == XSD.string else XSD.string)]
        else:
            wrong += ["_:benchmark", self.positives[-1]]
        yield from ([*own, (COPY, predicate, other)] for other in others)
        yield from ([(COPY, predicate, other), *own[1:]] for other in wrong)

    def _broken_by(self, triples: list[Triple]) -> set[Constraint]:
        graph = self.project.dataset.data.changed(triples)
        assignments, node = (
            Assignments(self.project.catalogue, graph, "supported", Budget()),
            graph.table.number(COPY),
        )
        return {
            each.constraint
            for part in parts_of(self.project.catalogue, self.project.catalogue.definitions[self.shape])
            for each in settle(assignments, part.shape, {node})[0].get(node, ())
            if part.path or each.constraint.parameter not in (SH.node, SH["and"], SH.property)
        }


def published(folder: Path, name: str) -> Project:
    """The blank nodes of the data have names, and the nodes that each data file describes are its own."""
    files = sorted((folder / name / "data").glob("*.ttl"))
    triples = [t for number, path in enumerate(files) for t in _named(path, number, len(files) > 1)]
    data = Source.from_text("".join(f"{s} {p} {o} .\n" for s, p, o in triples), "data.ttl")
    texts = {file: (folder / name / "shapes" / file).read_text(encoding="utf-8") for file in SETS[name]}
    shapes = [Source.from_text(text, file) for file, text in texts.items()]
    return Project(Dataset.index([*shapes, data]), semantics="supported")


def cases(project: Project, draw: random.Random) -> Iterator[Case]:
    """Each Core constraint once, if its path has values at enough targets that conform."""
    catalogue, graph = project.catalogue, project.dataset.data
    assignments, seen = Assignments(catalogue, graph, "supported", Budget()), set[Constraint]()
    for shape in catalogue.named:
        targets = focus_nodes(catalogue.definitions[shape], graph, project.classes)
        conforming = sorted(filter(is_iri, map(graph.term, assignments.upper(shape, targets))))
        for source in (part for part in parts_of(catalogue, catalogue.definitions[shape]) if part.path):
            for constraint in (each for each in source.constraints if each not in seen):
                case = Case(project, shape, source, constraint, conforming)
                filled = [node for node, values in zip(conforming, case.values, strict=True) if values]
                if len(filled) >= _FEWEST_TARGETS:
                    seen.add(constraint)
                    yield replace(case, positives=draw.sample(filled, min(len(filled), _MOST_POSITIVES)))


def _named(path: Path, number: int, is_one_of_many: bool) -> list[Triple]:
    source = read_source(path, path.name)
    triples = [] if source.errors else sorted(source.triples())
    own = {subject for subject, _, _ in triples if is_one_of_many}
    blanks = {term: index for index, term in enumerate(term for t in triples for term in t if is_blank(term))}

    def name(term: Term) -> Term:
        if is_blank(term):
            return f"<urn:benchmark:{number}:{blanks[term]}>"
        return f"{term[:-1]}-{number}>" if term in own else term

    return [(name(s), p, o if p == RDF.type else name(o)) for s, p, o in triples]
