"""One graph with what its problems share: annotations, classes and catalogue, each read when first needed."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from shapefit_core.common.memo import cached_property
from shapefit_core.project.annotations import Annotations, read_annotations
from shapefit_core.project.problem import DEFAULT_LANGUAGE, DEFAULT_SEMANTICS, Language, Semantics
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.catalogue import Catalogue, read_catalogue
from shapefit_core.shacl.validation.entailment import asking_for_rdfs
from shapefit_core.shacl.validation.extent import EVERYTHING, Extent
from shapefit_core.shacl.validation.vocabulary import Vocabulary

if TYPE_CHECKING:
    from shapefit_core.rdf.store.endpoint import Endpoint

Inference = Literal["none", "rdfs"]


@dataclass(frozen=True, eq=False)
class Project:
    """The defaults hold where the files say nothing. `language` and `semantics` override the files."""

    dataset: Dataset
    default_language: Language = DEFAULT_LANGUAGE
    default_semantics: Semantics = DEFAULT_SEMANTICS
    language: Language | None = None
    semantics: Semantics | None = None
    #: Stands in for reading the catalogue, where the caller has it already.
    known_catalogue: Catalogue | None = None
    #: The part of the data whose own nodes are not validated.
    vocabulary: Vocabulary | None = None
    #: Constraints of these severities are left out of the catalogue that is read.
    tolerated: frozenset[Term] = frozenset()
    #: What a check infers, beside what the shapes ask for with `sh:entailment`.
    inference: Inference = "none"
    extent: Extent = EVERYTHING
    #: IRIs that stand for several nodes, so that no learned shape may name them.
    ambiguous: frozenset[Term] = frozenset()

    def with_store(self, endpoint: Endpoint | None) -> Project:
        """The store joins the data, and gives no shapes. The caller has the user's consent to ask it."""
        if endpoint is None:
            return self
        from shapefit_core.rdf.store.graph import StoreGraph

        data = StoreGraph.open(endpoint, self.dataset.data, self.prefixes)
        return replace(self, dataset=replace(self.dataset, data=data))

    @cached_property
    def annotations(self) -> Annotations:
        stated = read_annotations(self.dataset, self.default_language, self.default_semantics)
        return stated.overridden(self.language, self.semantics)

    @cached_property
    def prefixes(self) -> Prefixes:
        """For messages: the user's own, and the well-known ones that they leave free."""
        return self.dataset.prefixes.with_well_known()

    @cached_property
    def classes(self) -> Classes:
        return Classes(self.dataset.data)

    @cached_property
    def catalogue(self) -> Catalogue:
        catalogue, prefixes = self.known_catalogue, _prefixes_for_queries(self.dataset)
        if catalogue is None or catalogue.prefixes != prefixes:
            catalogue = read_catalogue(self.dataset.shapes, prefixes).tolerating(self.tolerated)
        return asking_for_rdfs(catalogue) if self.inference == "rdfs" else catalogue


def with_annotations(project: Project, annotations: Annotations) -> Project:
    """In place of those that it would read itself."""
    vars(project)["annotations"] = annotations
    return project


def _prefixes_for_queries(dataset: Dataset) -> dict[str, str]:
    """Those on which the files of shapes agree."""
    if dataset.shapes.predicates.keys().isdisjoint((SH.select, SH.ask)):
        return {}
    sources = [each for each in dataset.sources if each.name in dataset.shapes_only] or dataset.sources
    declared = {pair for each in sources for pair in each.prefixes.namespaces.items()}
    meanings = Counter(name for name, _ in declared)
    return {name: namespace for name, namespace in declared if meanings[name] == 1}
