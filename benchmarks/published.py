"""Published shapes with their data, and the constraints in them that the data puts to the test."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from shapefit_core.common.budget import Budget
from shapefit_core.common.components import reachable
from shapefit_core.common.memo import cached_property
from shapefit_core.editing.changes import change_replacements
from shapefit_core.editing.edit import after
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.source import Source, read_source
from shapefit_core.rdf.terms import Term, Triple, is_blank, is_iri
from shapefit_core.rdf.vocabulary import RDF
from shapefit_core.repairing.change import Change
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.definitions import Constraint, Definition
from shapefit_core.shacl.reading.drafts import Part
from shapefit_core.shacl.reading.reader import shapes_in
from shapefit_core.shacl.validation.targets import focus_nodes

SETS = {
    "dcat-ap": ["dcat-ap-SHACL.ttl", "ranges.ttl", "shapes.ttl", "range.ttl", "shapes_recommended.ttl"],
    "vocpub": ["vocpub.ttl"],
    "aas": ["shapes.ttl"],
    "case-uco": ["shapes.ttl"],
    "rml-core": ["shapes.ttl"],
}

_FEWEST_TARGETS = 3
_MOST_POSITIVES = 5


@dataclass(frozen=True)
class Case:
    """`constraint` is one of `source`, a property shape that judges the targets of `shape`."""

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

    def changed_to(self, new: Part | None) -> Project:
        """With `new` in place of the constraint."""
        old = self.constraint
        change = Change(old.shape, old, new, "", self.source.path, old.parameter, is_relaxation=True)
        return after(self.project, change_replacements(self.project, [change]))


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
        for source in _property_shapes(catalogue, shape):
            for constraint in (each for each in source.constraints if each not in seen):
                case = Case(project, shape, source, constraint, conforming)
                filled = [node for node, values in zip(conforming, case.values, strict=True) if values]
                if len(filled) >= _FEWEST_TARGETS:
                    seen.add(constraint)
                    yield replace(case, positives=draw.sample(filled, min(len(filled), _MOST_POSITIVES)))


def _property_shapes(catalogue: Catalogue, shape: Term) -> list[Definition]:
    """Those whose paths start where `shape` applies, in the options of a choice too."""

    def below(part: Term) -> Iterator[Term]:
        definition = catalogue.definitions[part]
        return (inner for each in definition.constraints if not definition.path for inner in shapes_in(each))

    parts = map(catalogue.definitions.__getitem__, sorted(reachable([shape], below)))
    return [each for each in parts if each.path]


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
