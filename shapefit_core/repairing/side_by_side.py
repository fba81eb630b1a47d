"""Several graphs in one, such that a learner can compare their nodes, though they use the same IRIs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from shapefit_core.checking.namesakes import namesake, shared_terms
from shapefit_core.manifest.basis import Basis
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.bulk import Packed
from shapefit_core.rdf.files.source import Bulk, Source
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import FIT


class SideBySide:
    """Classes, the vocabulary, and values that shapes name stay shared, as do nodes that nobody describes.

    A path that leads back from those can cross into another graph. So whatever is learned here
    must be checked in the graphs themselves.
    """

    def __init__(self, basis: Basis, projects: Sequence[Project]) -> None:
        owned = {each: basis.own_sources(each.dataset) for each in projects}
        graphs = {each: _triples(sources) for each, sources in owned.items()}
        uses = Counter(
            node for triples in graphs.values() for node in {t[n] for t in triples for n in (0, 2)}
        )
        shared = shared_terms(basis.common, [triple for triples in graphs.values() for triple in triples])
        self._names: dict[Project, dict[Term, Term]] = {}
        sources = []
        for number, (project, triples) in enumerate(graphs.items()):
            reused = {subject for subject, _, _ in triples if uses[subject] > 1} - shared
            names = self._names[project] = {term: namesake(term, number) for term in reused}
            packed = Packed.of((names.get(s, s), p, names.get(o, o)) for s, p, o in triples)
            sources.append(Source(f"<graph {number}>", None, "", Bulk(packed, project.dataset.prefixes)))
        dataset = basis.unmarked.joined(sources)
        # The shapes come first, so that messages have the prefixes that the edit will have.
        dataset = replace(dataset, sources=(*dataset.sources[len(sources) :], *sources))
        self.project = replace(basis.common, dataset=dataset, tolerated=basis.suite.tolerated)
        #: A constraint must name none of these, since it would then speak of all that are called so.
        self.namesakes = frozenset(each for names in self._names.values() for each in names.values())

    def term(self, project: Project, term: Term) -> Term:
        return self._names[project].get(term, term)


def _triples(sources: Sequence[Source]) -> list[Triple]:
    return [triple for source in sources for triple in source.triples() if triple[1] not in FIT]
