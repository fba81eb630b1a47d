"""What all graphs of a `[[check]]` share, read and indexed once: its shapes and its vocabulary."""

from __future__ import annotations

import os
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from shapefit_core.common.memo import cached_property
from shapefit_core.manifest.manifest import Case, Manifest, Suite
from shapefit_core.manifest.reading import CODE
from shapefit_core.project.annotations import Annotations, read_annotations
from shapefit_core.project.problem import DEFAULT_LANGUAGE, DEFAULT_SEMANTICS, Semantics
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.load import Reader, dataset_of, dataset_with
from shapefit_core.rdf.files.source import Source, read_source
from shapefit_core.rdf.findings import Finding, InputError, Location
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import FIT, OWL, RDFS, SH
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.validation.vocabulary import Vocabulary

#: The annotations that hold in every graph. The others belong to problems, whose examples are in some only.
_SHARED_TERMS = (FIT.semantics, FIT.helperOf)


@dataclass(frozen=True, eq=False)
class Basis:
    """`read`, `roots` and `buffers` are as for `dataset_of`. `semantics` overrides the files.

    It is outdated once one of `common.dataset.sources` changes. Data files are read when asked for.
    """

    manifest: Manifest
    suite: Suite
    read: Reader = read_source
    roots: Sequence[Path] | None = None
    buffers: Container[Path] = ()
    semantics: Semantics | None = None
    #: Stands in for reading the shapes and the vocabulary, where the caller has them already.
    known_common: Project | None = None

    @cached_property
    def common(self) -> Project:
        """The vocabulary as data, with the shapes and the `examples` file. Its marks are `annotations`."""
        if self.known_common is not None:
            return self.known_common
        suite, examples = self.suite, self.manifest.examples
        exists = examples and (examples.path in self.buffers or os.path.lexists(examples.path))
        shapes = (*suite.shapes, examples) if examples and exists else suite.shapes
        dataset = dataset_of(
            [self.read(*file) for file in suite.vocabulary],
            [self.read(*file) for file in shapes],
            read=self.read,
            roots=self.roots,
            buffers=self.buffers,
            copies=self.manifest.copy_of,
            apart={file.path for file in suite.data + suite.invalid},
        )
        return Project(
            dataset,
            self.manifest.language or DEFAULT_LANGUAGE,
            self.manifest.semantics or DEFAULT_SEMANTICS,
            semantics=self.semantics,
            vocabulary=Vocabulary(dataset.data) if suite.vocabulary else None,
        )

    @cached_property
    def annotations(self) -> Annotations:
        """The problems that the shapes and the `examples` file state, about nodes of any file."""
        common = self.common
        stated = read_annotations(
            common.dataset, common.default_language, common.default_semantics, has_examples=False
        )
        return stated.overridden(None, self.semantics)

    def has_common_of(self, other: Basis) -> bool:
        """Whether `common` here can stand in for that of `other`, as long as no file has changed."""

        def premises(basis: Basis) -> object:
            manifest, suite = basis.manifest, basis.suite
            apart = {*suite.data, *suite.invalid} if self.common.dataset.links else None
            stated = manifest.language, manifest.semantics, manifest.examples, manifest.local
            return stated, suite.shapes, suite.vocabulary, apart, basis.roots, basis.buffers, basis.semantics

        return premises(self) == premises(other)

    def after_edit(self, source: Source, added: Sequence[Triple], removed: Sequence[Triple]) -> Basis:
        """For an edit to one of the common sources that leaves its links alone."""
        common, dataset = self.common, self.common.dataset.with_source(source, added, removed)
        catalogue, changed = common.catalogue, [t for t in (*added, *removed) if t[1] not in FIT]
        if catalogue.is_outdated_by(changed):
            catalogue = catalogue.updated(dataset.shapes, changed)
        edited = replace(
            common,
            dataset=dataset,
            known_catalogue=catalogue,
            vocabulary=common.vocabulary and Vocabulary(dataset.data),
        )
        return replace(self, known_common=edited)

    def project_of(self, case: Case) -> Project:
        return self.project_with([self.read(*file) for file in case.files])

    def project_with(self, sources: Iterable[Source], read: Reader | None = None) -> Project:
        """`sources` as one graph with the vocabulary, at a cost that depends on them alone.

        Its problems are only those that `sources` state themselves. `read` gets the files that they link to.
        """
        dataset = dataset_with(
            self.unmarked,
            sources,
            read=read or self.read,
            roots=self.roots,
            buffers=self.buffers,
            copies=self.manifest.copy_of,
        )
        return replace(self.common, dataset=dataset, known_catalogue=self._catalogue_for(dataset))

    def own_sources(self, dataset: Dataset) -> list[Source]:
        """Those that a graph has besides the common ones."""
        return [each for each in dataset.sources if self.common.dataset.source(each.name) is not each]

    def _catalogue_for(self, dataset: Dataset) -> Catalogue | None:
        """None where the data has a say about shapes, so that they must be read with it."""
        catalogue = self.common.catalogue
        for source in self.own_sources(dataset):
            if any(t in SH or t in catalogue.watched or t in catalogue for t in source.packed.terms):
                telling = (each for each in source.triples() if each[1] != RDFS.subClassOf)
                if catalogue.is_outdated_by(telling):
                    return None
            if any(above in self._metaclasses for *_, above in source.packed.with_predicate(RDFS.subClassOf)):
                return None
        return catalogue

    @cached_property
    def _metaclasses(self) -> set[Term]:
        """The classes whose instances are shapes, or are their own targets."""
        graph = self.common.dataset.shapes
        tops = (RDFS.Class, OWL.Class, SH.NodeShape, SH.PropertyShape, SH.ConstraintComponent)
        return {graph.term(n) for top in tops for n in Classes(graph).subclasses(graph.table.number(top))}

    @cached_property
    def unmarked(self) -> Dataset:
        """The common triples, without the problems."""
        dataset = self.common.dataset
        marks = [
            triple
            for source in dataset.sources
            for predicate in dataset.annotations.predicates.keys() - _SHARED_TERMS
            for triple in source.packed.with_predicate(predicate)
        ]
        return replace(dataset, annotations=dataset.annotations.changed(removed=marks))


def bases_of(manifest: Manifest, semantics: Semantics | None = None) -> list[Basis]:
    """For callers that stop at a mistake in the manifest. Raises `InputError`."""
    if manifest.findings:
        raise InputError(manifest.findings)
    if not manifest.suites:
        message = "There is no [[check]] yet. Add one that names shapes and data."
        raise InputError([Finding(CODE, message, Location(manifest.file.name))])
    return [Basis(manifest, suite, semantics=semantics) for suite in manifest.suites]
