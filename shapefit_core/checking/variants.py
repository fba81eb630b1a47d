"""One graph to learn from, made of files that may tell variants of one story with the same IRIs.

Each example is read from one file, and keeps its IRI there. Where the files of the examples disagree, the
others get namesakes. So every example sees what it sees in `shapefit check`, and no more.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from shapefit_core.checking.contents import Descriptions, contents_of, described_in
from shapefit_core.checking.examples import check_examples
from shapefit_core.checking.namesakes import namesake, shared_terms
from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.manifest.basis import Basis
from shapefit_core.manifest.manifest import Case
from shapefit_core.manifest.reading import CODE
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.bulk import Packed
from shapefit_core.rdf.files.dataset import Dataset, LinkFinding
from shapefit_core.rdf.files.source import Bulk, Source
from shapefit_core.rdf.findings import Severity
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import FIT

#: The search for the file that decides a mark runs at each edit.
_MOST_TRIED, _SECONDS = 32, 2.0

_Needed = Mapping[Case, Descriptions]
#: The cases that use a node, the largest first.
_Reused = Mapping[Term, Sequence[Case]]
_Renamed = Mapping[Case, set[Term]]


class Variant(NamedTuple):
    """A file in which the nodes `renamed` are other nodes than elsewhere."""

    source: Source
    number: int
    renamed: frozenset[Term]

    def stand_in(self) -> Source:
        """Its name leads to the file but is not the file's, so that no edit to the file is applied to it."""
        source, names = self.source, {node: namesake(node, self.number) for node in self.renamed}
        packed = Packed.of((names.get(s, s), p, names.get(o, o)) for s, p, o in source.triples())
        name = f"{Path(source.name).parent}/./{Path(source.name).name}"
        content = Bulk(packed, source.prefixes, source.text, source.syntax, source.errors)
        return Source(name, source.path, source.base, content)


class Note(NamedTuple):
    mark: Triple
    message: str
    severity: Severity


class Selection(NamedTuple):
    """Beside the files that are taken as they are."""

    variants: tuple[Variant, ...] = ()
    notes: tuple[Note, ...] = ()

    @property
    def ambiguous(self) -> frozenset[Term]:
        """A shape that named one of these would speak of all that are called so."""
        pairs = ((node, namesake(node, each.number)) for each in self.variants for node in each.renamed)
        return frozenset(term for pair in pairs for term in pair)

    def noted_in(self, dataset: Dataset) -> Dataset:
        notes = ((dataset.source_of(note.mark), note) for note in self.notes)
        found = (LinkFinding(s.name, note.mark, CODE, note.message, note.severity) for s, note in notes if s)
        return replace(dataset, link_findings=(*dataset.link_findings, *found))


@dataclass(frozen=True)
class Files:
    """The cases of a manifest, as the caller has them."""

    bases: Sequence[Basis]
    sources_of: Callable[[Case], Sequence[Source]]
    #: The case in each `[[check]]` that has it.
    projects_of: Callable[[Case], Iterable[Project]]

    def name(self, case: Case) -> str:
        return self.bases[0].manifest.short_name(case.files[0].path)

    def shorten(self, node: Term, case: Case) -> str:
        return self.sources_of(case)[0].prefixes.shorten(node)


def select(
    files: Files, homes: Mapping[Triple, Sequence[Case]], others: Iterable[Case]
) -> tuple[list[Source], Selection]:
    """Of the `homes` of a mark, earlier ones are preferred. The `others` join as far as they agree."""
    chosen, owners, budget = dict[Triple, Case](), dict[Term, Case](), Budget(_SECONDS)
    for mark in sorted(filter(homes.get, homes), key=lambda mark: (len(homes[mark]), mark)):
        in_order = sorted(homes[mark], key=lambda case: case != owners.get(mark[2]))
        chosen[mark] = _deciding(files, mark, in_order, budget)
        owners.setdefault(mark[2], chosen[mark])
    needed = {case: described_in(files.sources_of(case)) for case in sorted(set(chosen.values()))}
    reused = _reused(files, needed)
    renamed = _renamed(files, needed, reused, owners)
    joined = [*(case for case in needed if case not in renamed), *_agreeing(files, needed, renamed, others)]
    variants = tuple(
        Variant(source, number, frozenset(nodes))
        for number, (case, nodes) in enumerate(sorted(renamed.items()))
        for source in files.sources_of(case)
    )
    notes = [*_clashes(files, chosen, needed, reused, renamed), *_choices(files, chosen, homes, set(joined))]
    return [source for case in joined for source in files.sources_of(case)], Selection(variants, tuple(notes))


def _deciding(files: Files, mark: Triple, homes: Sequence[Case], budget: Budget) -> Case:
    """One that gives the verdict of `check_marks`: where a positive fails, or a negative is rejected."""
    shape, sign, node = mark
    is_written = any(basis.common.catalogue.has_constraints(shape) for basis in files.bases)
    # A positive that only invalid files have must hold in one of them.
    is_to_hold = sign == FIT.positive and homes[0].is_invalid
    with suppress(OutOfBudgetError):
        for case in homes[:_MOST_TRIED] if is_written and len(homes) > 1 else ():
            for project in files.projects_of(case):
                if project.catalogue.has_constraints(shape) and project.dataset.data.node(node) is not None:
                    problem = Problem(shape, (node,), semantics=project.annotations.semantics)
                    if check_examples(project, problem, budget).fails != is_to_hold:
                        return case
    return homes[0]


def _reused(files: Files, needed: _Needed) -> _Reused:
    """The nodes that one file describes and another uses. The largest file is not gone through."""
    by_size, users = sorted(needed, key=lambda case: -len(needed[case])), dict[Term, list[Case]]()
    for case in by_size[1:]:
        mentions = (+contents_of(source).mentions for source in files.sources_of(case))
        for node in set(needed[case]).union(*mentions):
            users.setdefault(node, []).append(case)
    for case in by_size[:1]:
        for node in _used_in(files.sources_of(case), users.keys()):
            users[node].insert(0, case)
    return {n: cases for n, cases in users.items() if len(cases) > 1 and any(n in needed[c] for c in cases)}


def _renamed(files: Files, needed: _Needed, reused: _Reused, owners: Mapping[Term, Case]) -> _Renamed:
    """Nothing if the files agree. Else every node that they share, since any may lead to one that differs."""
    differing = {n for n, cases in reused.items() if len({_said(needed[c], n) for c in cases}) > 1}
    if not differing:
        return {}
    triples = [triple for case in needed for source in files.sources_of(case) for triple in source.triples()]
    shared = set[Term]().union(*(shared_terms(basis.common, triples) for basis in files.bases))
    renamed: dict[Case, set[Term]] = {}
    for node in reused.keys() - shared if differing - shared else ():
        # A variant is indexed anew at each edit, so the largest file keeps what no example needs.
        for case in set(reused[node]) - {owners.get(node, reused[node][0])}:
            renamed.setdefault(case, set()).add(node)
    return renamed


def _agreeing(files: Files, needed: _Needed, renamed: _Renamed, others: Iterable[Case]) -> Iterator[Case]:
    """Those that contradict no file before them, and add nothing to a node that an example's file has."""
    sources, earlier = [s for case in needed for s in files.sources_of(case)], dict[Term, Descriptions]()
    for case, described in needed.items():
        earlier |= dict.fromkeys(described.keys() - renamed.get(case, ()), described)
    for case in (each for each in dict.fromkeys(others) if each not in needed):
        described = described_in(files.sources_of(case))
        known = described.keys() & earlier.keys()
        is_same = all(_said(earlier[node], node) == _said(described, node) for node in known)
        if is_same and _used_in(sources, described.keys()) <= known:
            earlier |= dict.fromkeys(described, described)
            yield case


def _clashes(
    files: Files, chosen: Mapping[Triple, Case], needed: _Needed, reused: _Reused, renamed: _Renamed
) -> Iterator[Note]:
    """What namesakes cannot keep apart: two examples with one IRI, and the terms that stay shared."""
    for mark, case in chosen.items():
        if mark[2] in renamed.get(case, ()):
            other = next(c for m, c in chosen.items() if m[2] == mark[2] and m[2] not in renamed.get(c, ()))
            yield _clash(files, mark, mark[2], other, case)
    for node, cases in sorted(reused.items()):
        describing = (case for case in cases if node in needed[case] and node not in renamed.get(case, ()))
        if len(versions := {_said(needed[case], node): case for case in describing}) > 1:
            one, other, *_ = versions.values()
            yield _clash(files, next(m for m, case in chosen.items() if case == other), node, one, other)
            return


def _clash(files: Files, mark: Triple, node: Term, one: Case, other: Case) -> Note:
    message = (
        f"The examples need {files.shorten(node, other)} both as in {files.name(one)} and as in"
        f" {files.name(other)}, so nothing is proved. Give one of the two another IRI."
    )
    return Note(mark, message, "error")


def _choices(
    files: Files, chosen: Mapping[Triple, Case], homes: Mapping[Triple, Sequence[Case]], joined: set[Case]
) -> Iterator[Note]:
    for mark, case in chosen.items():
        if len(homes[mark]) > 1 and not joined.issuperset(homes[mark]):
            is_negative = mark[1] == FIT.negative
            rule = "fail in one" if is_negative else f"hold in {'one' if case.is_invalid else 'each'}"
            message = (
                f"{len(homes[mark]):,} files describe {files.shorten(mark[2], case)}, and it must {rule}."
                f" Shapes are learned from it as it is in {files.name(case)}."
            )
            yield Note(mark, message, "information")


def _used_in(sources: Iterable[Source], nodes: Collection[Term]) -> set[Term]:
    found = set[Term]()
    for described, mentions in map(contents_of, sources):
        found |= described.keys() & nodes
        found.update(node for node in mentions.keys() & nodes if mentions[node])
    return found


def _said(described: Descriptions, node: Term) -> frozenset[Triple]:
    return frozenset(described.get(node, ()))
