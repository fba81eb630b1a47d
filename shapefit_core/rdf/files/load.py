"""From the files that a user names to their graph, by way of `fit:data` and `owl:imports`."""

import os
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from shapefit_core.rdf import limits
from shapefit_core.rdf.files.dataset import Dataset, LinkFinding
from shapefit_core.rdf.files.links import BadLinkError, Link, real_path
from shapefit_core.rdf.files.source import Source, read_source, read_standard_input, unreadable
from shapefit_core.rdf.terms import Term, Triple, is_iri
from shapefit_core.rdf.vocabulary import FIT, OWL, RDF

Reader = Callable[[Path, str], Source]
FileName = str | os.PathLike[str]


def load_dataset(
    paths: Iterable[FileName],
    shape_paths: Iterable[FileName] = (),
    *,
    read: Reader = read_source,
    roots: Iterable[Path] | None = None,
) -> Dataset:
    """Never raises for bad input: see `Dataset.findings`. The path `-` is standard input.

    `read` gets each file's real path and its name. Links lead only to RDF files inside `roots`, if given.
    """
    names, shape_names = ([os.fspath(path) for path in some] for some in (paths, shape_paths))
    every = {name: None if name == "-" else real_path(Path(name)) for name in names + shape_names}
    if len(set(every.values())) > limits.MOST_FILES:
        return Dataset.index([unreadable(None, list(every)[limits.MOST_FILES], limits.TOO_MANY_FILES)])
    sources: dict[Path | None, Source] = {}
    for name, path in every.items():
        if path not in sources:
            sources[path] = read_standard_input() if path is None else read(_openable(path, name), name)
    data, shapes = ([sources[every[name]] for name in some] for some in (names, shape_names))
    return dataset_of(data, shapes, read=read, roots=roots)


def dataset_of(
    sources: Iterable[Source],
    shape_sources: Iterable[Source] = (),
    *,
    read: Reader = read_source,
    roots: Iterable[Path] | None = None,
    buffers: Container[Path] = (),
) -> Dataset:
    """Like `load_dataset`, for files that have been read. `buffers` count as files even if not on disk."""
    shape_sources = list(shape_sources)
    walk = _Walk(read, None if roots is None else list(map(real_path, roots)), buffers)
    data = walk.follow(sources, leave_out={source.path for source in shape_sources})
    dataset = Dataset.index(data, walk.follow(shape_sources, leave_out=set()))
    notices = [notice for term, notice in sorted(walk.imports.items()) if not _is_declared(term, dataset)]
    return replace(dataset, links=tuple(walk.links), link_findings=(*walk.link_findings, *notices))


def linked_files(source: Source, roots: Iterable[Path] | None = None) -> list[Path]:
    """The real paths of the files that `source` itself links to."""
    walk = _Walk(read_source, None if roots is None else list(map(real_path, roots)), ())
    return [path for triple in _links_in(source) for path, _ in walk.targets(source, triple)]


def affects_links(triples: Iterable[Triple]) -> bool:
    """Whether adding or removing `triples` can change the files of a graph, or what is said about them."""
    return any(p in (FIT.data, OWL.imports, OWL.versionIRI) or o == OWL.Ontology for _, p, o in triples)


class _Walk:
    """Follows links breadth first, reading each file once."""

    def __init__(self, read: Reader, roots: Sequence[Path] | None, buffers: Container[Path]) -> None:
        self.links: list[Link] = []
        self.link_findings: list[LinkFinding] = []
        #: The notice for each import that was not followed, should no file declare it.
        self.imports: dict[Term, LinkFinding] = {}
        self._read, self._roots, self._buffers = read, roots, buffers
        self._seen: set[Path | str] = set()

    def follow(self, given: Iterable[Source], leave_out: set[Path | None]) -> list[Source]:
        """Those of `given` that are new, and all that they lead to. Imports skip the paths in `leave_out`."""
        sources = [source for source in given if self._is_new(source.path or source.name)]
        for source in sources:
            for triple in _links_in(source):
                for path, name in self.targets(source, triple):
                    if path in self._seen or (path in leave_out and triple[1] == OWL.imports):
                        continue
                    if len(self._seen) >= limits.MOST_FILES:
                        self.link_findings.append(
                            LinkFinding(source.name, triple, "annotation", limits.TOO_MANY_FILES, "error")
                        )
                        return sources
                    self._seen.add(path)
                    sources.append(self._read(path, name))
        return sources

    def _is_new(self, file: Path | str) -> bool:
        file = real_path(file) if isinstance(file, Path) else file
        is_new = file not in self._seen
        self._seen.add(file)
        return is_new

    def targets(self, source: Source, triple: Triple) -> list[tuple[Path, str]]:
        _, predicate, value = triple
        folder = source.path.parent if source.path else Path.cwd()
        try:
            if predicate == OWL.imports and not (is_iri(value) and value.lower().startswith("<file:")):
                raise BadLinkError("shapefit fetches nothing. To use it, name a local copy with fit:data.")
            link = Link.of(value, folder)
            self.links.append(link)
            files = link.files(self._roots, self._buffers)
        except BadLinkError as error:
            if predicate == FIT.data:
                self.link_findings.append(LinkFinding(source.name, triple, "annotation", str(error), "error"))
            else:
                message = f"The import {source.prefixes.shorten(value)} is left out. {error}"
                self.imports.setdefault(
                    value, LinkFinding(source.name, triple, "import", message, "information")
                )
            return []
        return [_with_name(real_path(folder / file), Path(source.name).parent / file) for file in files]


def _openable(path: Path, name: str) -> Path:
    """A pipe, such as `<(command)` in a shell, can be opened only by the name that it was given."""
    return Path(name) if os.access(name, os.F_OK) and not os.access(path, os.F_OK) else path


def _links_in(source: Source) -> list[Triple]:
    return sorted({*source.packed.with_predicate(FIT.data), *source.packed.with_predicate(OWL.imports)})


def _with_name(path: Path, as_reached: Path) -> tuple[Path, str]:
    """The way that the user would reach the file, unless a symbolic link makes that lead elsewhere."""
    name = os.path.normpath(as_reached)
    return path, name if real_path(Path(name)) == path else str(path)


def _is_declared(ontology: Term, dataset: Dataset) -> bool:
    graph = dataset.shapes
    bare = ontology[:-1].rstrip("#/")
    nodes = (graph.node(spelling) for spelling in (f"{bare}>", f"{bare}#>", f"{bare}/>"))
    return any(
        graph.subjects(OWL.versionIRI, node) or OWL.Ontology in map(graph.term, graph.objects(node, RDF.type))
        for node in nodes
        if node is not None
    )
