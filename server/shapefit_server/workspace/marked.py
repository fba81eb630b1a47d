"""The graph in which the marks of a `shapefit.toml` are learned from: as `shapefit fit` has it, but bounded.

It has a file for each marked node, an open one if there is a choice. The other open files join as far as they
agree, and so does all other data of a small project.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

from shapefit_core.checking.contents import contents_of
from shapefit_core.checking.variants import Files, select
from shapefit_core.manifest.manifest import Case
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import Reader, dataset_of
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import FIT
from shapefit_server.workspace.frame import Frame
from shapefit_server.workspace.roster import Roster
from shapefit_server.workspace.settings import Settings
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

_SIGNS = FIT.positive, FIT.negative
#: Up to these sizes, a project is small.
_MOST_PEER_FILES, _MOST_PEER_BYTES = 64, 1 << 20


def marking_files(roster: Roster) -> dict[str, Source]:
    """The `examples` file if it exists, and the files of shapes or vocabulary that have marks."""
    examples, found = roster.manifest.examples, {}
    for docket in roster.dockets:
        has_marks = not docket.dataset.annotations.predicates.keys().isdisjoint(_SIGNS)
        for source in docket.dataset.sources:
            is_examples = examples and source.path == examples.path
            if is_examples or (has_marks and any(map(source.packed.with_predicate, _SIGNS))):
                found[source.name] = source
    return found


def marked_frame(snapshot: Snapshot, roster: Roster) -> Frame:
    marks = {t for docket in roster.dockets for t in docket.dataset.annotations if t[1] in _SIGNS}
    are_open = [case for docket, case in snapshot.open_cases() if docket in roster.dockets]
    are_open.sort(key=lambda case: case.is_invalid)
    sources_of = cache(lambda case: [snapshot.read(*file) for file in case.files])

    def projects_of(case: Case) -> Iterator[Project]:
        having = (docket for docket, its in roster.cases_of(case.files[0].path) if its == case)
        return (snapshot.study_of_case(docket, case).project for docket in having)

    mentions = _mentions(snapshot, roster) if marks else {}
    homes = {
        mark: _homes(roster, mark, {c: sources_of(c) for c in (*are_open, *mentions.get(mark[2], ()))})
        for mark in marks
    }
    peers = (case for case in _peers(snapshot, roster) if not any(each.errors for each in sources_of(case)))
    files = Files([docket.basis for docket in roster.dockets], sources_of, projects_of)
    # Whether an invalid file agrees with a store is not known, and most likely it is a variant of its data.
    joining = [case for case in are_open if not (case.is_invalid and roster.connection)]
    sources, selection = select(files, homes, [*joining, *peers])
    data, shapes = _files(roster, sources)
    return Frame.under(roster.manifest)._replace(part="marks", files=data, shapes=shapes, selection=selection)


def marked_study(roster: Roster, frame: Frame, file: str, read: Reader, settings: Settings) -> Study:
    manifest = roster.manifest
    data, shapes = ([read(Path(name), name) for name in some] for some in (frame.files, frame.shapes))
    dataset = dataset_of(
        [*data, *(variant.stand_in() for variant in frame.selection.variants)],
        shapes,
        read=read,
        roots=roster.roots,
        buffers=roster.unsaved,
        copies=manifest.copy_of,
        apart={each.path for suite in manifest.suites for each in suite.data + suite.invalid},
    )
    return Study(file, frame.selection.noted_in(dataset.led_by(file)), settings, None, frame)


def _files(roster: Roster, of_cases: Iterable[Source]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Those that are data, and those that give only shapes."""
    examples = roster.manifest.examples
    data, shapes = {str(source.path) for source in of_cases}, set[str]()
    for docket in roster.dockets:
        for source in docket.dataset.sources:
            is_examples = examples and source.path == examples.path
            is_shapes = source.name in docket.dataset.shapes_only and not is_examples
            (shapes if is_shapes else data).add(source.name)
    return tuple(sorted(data)), tuple(sorted(shapes - data))


def _homes(roster: Roster, mark: Triple, candidates: Mapping[Case, Sequence[Source]]) -> list[Case]:
    """As `checking.marks.homes_of`. Of the files that only mention the node, one is enough."""
    _, sign, node = mark
    contents = {case: list(map(contents_of, sources)) for case, sources in candidates.items()}
    describing = [case for case, its in contents.items() if any(node in each.described for each in its)]
    if not describing and any(docket.dataset.data.node(node) is not None for docket in roster.dockets):
        return []
    found = describing or [case for case, its in contents.items() if any(each.mentions[node] for each in its)]
    found = [case for case in found if case.is_invalid == (sign == FIT.negative)] or found
    return found if describing else found[:1]


def _mentions(snapshot: Snapshot, roster: Roster) -> Mapping[Term, list[Case]]:
    if roster.census.mentions is None:
        mentions: dict[Term, list[Case]] = {}
        closed = (case for docket, case, fits in snapshot.closed_cases() if fits and docket in roster.dockets)
        for case in dict.fromkeys(closed):
            for term in {term for file in case.files for term in snapshot.read(*file).packed.terms}:
                mentions.setdefault(term, []).append(case)
        roster.census.mentions = mentions
    return roster.census.mentions


def _peers(snapshot: Snapshot, roster: Roster) -> list[Case]:
    if roster.census.peers is None:
        cases = [case for case in _cases(roster) if not case.is_invalid]
        are_few = sum(len(case.files) for case in cases) <= _MOST_PEER_FILES
        is_small = are_few and sum(map(snapshot.size_of, cases)) <= _MOST_PEER_BYTES
        roster.census.peers = cases if is_small else []
    return roster.census.peers


def _cases(roster: Roster) -> Iterable[Case]:
    return dict.fromkeys(case for suite in roster.manifest.suites for case in suite.cases)
