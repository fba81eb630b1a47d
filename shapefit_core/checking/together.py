"""The files of a manifest as one graph, for the commands that learn. Only files that agree are joined."""

from collections.abc import Sequence
from dataclasses import replace

from shapefit_core.checking.marks import Home, homes_of, marks_of, own_home
from shapefit_core.manifest.basis import Basis, bases_of
from shapefit_core.manifest.manifest import Manifest, Suite
from shapefit_core.manifest.reading import CODE
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import dataset_of
from shapefit_core.rdf.findings import Finding, InputError, Location
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.shacl.validation.vocabulary import Vocabulary


def all_data(bases: Sequence[Basis]) -> Project:
    """The `data` of every suite, with the vocabularies. Raises `InputError`."""
    homes = [home for home in _homes(bases) if not home.is_invalid]
    if not homes:
        raise _refusal(bases, "No [[check]] has data. Add some, or name the files on the command line.")
    _require_agreement(bases, homes)
    return _joined(bases, homes)


def beside_store(manifest: Manifest) -> Project:
    """All files but the invalid ones, for a store to join. There need be no suite. Raises `InputError`."""
    suites = manifest.suites or (Suite(0, Location(manifest.file.name)),)
    bases = bases_of(replace(manifest, suites=suites), None)
    homes = [home for home in _homes(bases) if not home.is_invalid]
    _require_agreement(bases, homes)
    return _joined(bases, homes)


def marked_data(bases: Sequence[Basis]) -> Project:
    """The marks, the files of their nodes, and the other `data` if it agrees. Raises `InputError`."""
    homes, marking = _homes(bases), [basis for basis in bases if basis.annotations.names]
    own = [own_home(basis) for basis in marking[:1]]
    marks = {
        mark for basis in marking for problem in basis.annotations.problems for mark in marks_of(problem)
    }
    meant = {home for mark in marks for home in homes_of(mark, homes + own)}
    needed = [home for home in homes if home in meant or home.project.annotations.names] + own
    if not needed:
        for basis in bases:
            if errors := [each for each in basis.common.dataset.findings if each.severity == "error"]:
                raise InputError(errors)
        raise _refusal(
            bases,
            "No examples are marked in this project. To learn from its valid and invalid files,"
            " run shapefit fit --repair. To learn a shape for each class, run shapefit infer.",
        )
    _require_agreement(bases, needed)
    usable = [h for h in homes if h not in needed and not h.is_invalid and h.project.dataset.is_complete]
    chosen = needed if _clash(needed + usable) else needed + usable
    return _joined([b for b in bases if b in marking or any(h.basis is b for h in needed)], chosen)


def _homes(bases: Sequence[Basis]) -> list[Home]:
    cases = {case: basis for basis in reversed(bases) for case in basis.suite.cases}
    return [Home(basis, basis.project_of(case), case.is_invalid) for case, basis in cases.items()]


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


def _joined(bases: Sequence[Basis], homes: Sequence[Home]) -> Project:
    manifest = bases[0].manifest
    examples = [
        s for s in bases[0].common.dataset.sources if manifest.examples and s.path == manifest.examples.path
    ]
    own = [source for home in homes for source in home.basis.own_sources(home.project.dataset)]
    common = [(s, s.name in b.common.dataset.shapes_only) for b in bases for s in b.common.dataset.sources]
    vocabulary = [source for source, is_shapes in common if not is_shapes]
    dataset = dataset_of(
        [*own, *examples, *vocabulary],
        [source for source, is_shapes in common if is_shapes],
        copies=manifest.copy_of,
        apart={file.path for suite in manifest.suites for file in suite.data + suite.invalid},
    )
    graph = Graph.of((triple for source in vocabulary for triple in source.triples()), dataset.data.table)
    return replace(bases[0].common, dataset=dataset, vocabulary=Vocabulary(graph) if vocabulary else None)


def _refusal(bases: Sequence[Basis], message: str) -> InputError:
    return InputError([Finding(CODE, message, Location(bases[0].manifest.file.name))])
