"""The files of a manifest as one graph, for the commands that learn."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from shapefit_core.checking.marks import Home, homes_of, marks_in, own_home
from shapefit_core.checking.variants import Files, Selection, select
from shapefit_core.manifest.basis import Basis, bases_of
from shapefit_core.manifest.manifest import Case, Manifest, Suite
from shapefit_core.manifest.reading import CODE
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import dataset_of
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Finding, InputError, Location
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.shacl.validation.vocabulary import Vocabulary


def all_data(bases: Sequence[Basis]) -> Project:
    """The `data` of every suite, with the vocabularies. Raises `InputError`."""
    homes = [home for home in _homes(bases).values() if not home.is_invalid]
    if not homes:
        raise _refusal(bases, "No [[check]] has data. Add some, or name the files on the command line.")
    return _as_one(bases, homes)


def beside_store(manifest: Manifest) -> Project:
    """All files but the invalid ones, for a store to join. There need be no suite. Raises `InputError`."""
    suites = manifest.suites or (Suite(0, Location(manifest.file.name)),)
    bases = bases_of(replace(manifest, suites=suites), None)
    return _as_one(bases, [home for home in _homes(bases).values() if not home.is_invalid])


def marked_data(bases: Sequence[Basis]) -> Project:
    """The marks, the files of their nodes, and the other `data` that agrees. Raises `InputError`."""
    homes, marking = _homes(bases), [basis for basis in bases if basis.annotations.names]
    cases, own = {home: case for case, home in homes.items()}, [own_home(basis) for basis in marking[:1]]
    meant = {
        mark: [cases[home] for home in homes_of(mark, [*cases, *own]) if home in cases]
        for basis in marking
        for mark in marks_in(basis.annotations)
    }
    with_marks = [case for case, home in homes.items() if home.project.annotations.names]
    meant |= {mark: [case] for case in with_marks for mark in marks_in(homes[case].project.annotations)}
    if not marking and not with_marks:
        raise _nothing_marked(bases)
    needed = [homes[case] for case in dict.fromkeys([*with_marks, *chain(*meant.values())])]
    for home in needed:
        _require_agreement(bases, [home, *own])
    data = (home for home in cases if not home.is_invalid and home.project.dataset.is_complete)
    others = [*with_marks, *(cases[home] for home in data if not _clash([home, *own]))]
    files = Files(
        bases,
        lambda case: homes[case].own_sources,
        lambda case: (basis.project_of(case) for basis in bases if case in basis.suite.cases),
    )
    used = [basis for basis in bases if basis in marking or any(home.basis is basis for home in needed)]
    return _joined(used, *select(files, meant, others))


def _nothing_marked(bases: Sequence[Basis]) -> InputError:
    for basis in bases:
        if errors := [each for each in basis.common.dataset.findings if each.severity == "error"]:
            return InputError(errors)
    return _refusal(
        bases,
        "No examples are marked in this project. To learn from its valid and invalid files,"
        " run shapefit fit --repair. To learn a shape for each class, run shapefit infer.",
    )


def _homes(bases: Sequence[Basis]) -> dict[Case, Home]:
    cases = {case: basis for basis in reversed(bases) for case in basis.suite.cases}
    return {case: Home(basis, basis.project_of(case), case.is_invalid) for case, basis in cases.items()}


def _require_agreement(bases: Sequence[Basis], homes: Sequence[Home]) -> None:
    if clash := _clash(homes):
        node, one, other = clash
        files = " and ".join(home.project.dataset.sources[0].name for home in (one, other))
        raise _refusal(
            bases,
            f"{files} both describe {one.project.prefixes.shorten(node)}, so they are not read as one graph."
            " Name the files to learn from on the command line, or set merge = true.",
        )


def _clash(homes: Sequence[Home]) -> tuple[Term, Home, Home] | None:
    """A node that two graphs describe differently."""
    first: dict[Term, Home] = {}
    for home in homes:
        for node in sorted(filter(is_iri, home.described)):
            earlier = first.setdefault(node, home)
            if earlier is not home and _description(earlier, node) != _description(home, node):
                return node, earlier, home
    return None


def _description(home: Home, node: Term) -> set[tuple[Term, Term]]:
    graph = home.project.dataset.data
    return {
        (p, graph.term(o))
        for p, objects in graph.outgoing(graph.table.numbers[node]).items()
        for o in objects
    }


def _as_one(bases: Sequence[Basis], homes: Sequence[Home]) -> Project:
    _require_agreement(bases, homes)
    return _joined(bases, [source for home in homes for source in home.own_sources], Selection())


def _joined(bases: Sequence[Basis], own: Sequence[Source], selection: Selection) -> Project:
    manifest = bases[0].manifest
    examples = [
        s for s in bases[0].common.dataset.sources if manifest.examples and s.path == manifest.examples.path
    ]
    common = [(s, s.name in b.common.dataset.shapes_only) for b in bases for s in b.common.dataset.sources]
    vocabulary = [source for source, is_shapes in common if not is_shapes]
    dataset = dataset_of(
        [*own, *examples, *vocabulary, *(variant.stand_in() for variant in selection.variants)],
        [source for source, is_shapes in common if is_shapes],
        copies=manifest.copy_of,
        apart={file.path for suite in manifest.suites for file in suite.data + suite.invalid},
    )
    graph = Graph.of((triple for source in vocabulary for triple in source.triples()), dataset.data.table)
    return replace(
        bases[0].common,
        dataset=selection.noted_in(dataset),
        vocabulary=Vocabulary(graph) if vocabulary else None,
        ambiguous=selection.ambiguous,
    )


def _refusal(bases: Sequence[Basis], message: str) -> InputError:
    return InputError([Finding(CODE, message, Location(bases[0].manifest.file.name))])
