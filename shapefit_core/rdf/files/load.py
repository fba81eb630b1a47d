"""From the files that a user names to their graph, by `fit:data`, `owl:imports` and `sh:shapesGraph`."""

import os
import re
from collections.abc import Callable, Container, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from shapefit_core.rdf import limits
from shapefit_core.rdf.files.contexts import path_in, with_contexts
from shapefit_core.rdf.files.dataset import Dataset, LinkFinding
from shapefit_core.rdf.files.links import BadLinkError, Copies, File, Link, real_path
from shapefit_core.rdf.files.source import Source, read_source, read_standard_input, unreadable
from shapefit_core.rdf.files.uris import uri_to_path
from shapefit_core.rdf.terms import Term, Triple, iri_text, is_iri
from shapefit_core.rdf.vocabulary import FIT, OWL, RDF, SH

Reader = Callable[[Path, str], Source]
FileName = str | os.PathLike[str]


def load_dataset(
    paths: Iterable[FileName],
    shape_paths: Iterable[FileName] = (),
    *,
    read: Reader = read_source,
    roots: Iterable[Path] | None = None,
    copies: Copies | None = None,
) -> Dataset:
    """Never raises for bad input: see `Dataset.findings`. The path `-` is standard input.

    `read` gets each file's real path and its name. Links lead only to RDF files inside `roots`, if given.
    """
    data, shapes = read_named([paths, shape_paths], read)
    return dataset_of(data, shapes, read=read, roots=roots, copies=copies)


def read_named(groups: Iterable[Iterable[FileName]], read: Reader = read_source) -> list[list[Source]]:
    """The sources of each group. A file is read once, however often it is named."""
    names = [[os.fspath(path) for path in group] for group in groups]
    every = {name: None if name == "-" else real_path(Path(name)) for group in names for name in group}
    if len(set(every.values())) > limits.MOST_FILES:
        refusal = unreadable(None, list(every)[limits.MOST_FILES], limits.TOO_MANY_FILES)
        return [[refusal], *([] for _ in names[1:])]
    sources: dict[Path | None, Source] = {}
    for name, path in every.items():
        if path not in sources:
            sources[path] = read_standard_input() if path is None else read(_openable(path, name), name)
    return [[sources[every[name]] for name in group] for group in names]


def dataset_of(
    sources: Iterable[Source],
    shape_sources: Iterable[Source] = (),
    *,
    read: Reader = read_source,
    roots: Iterable[Path] | None = None,
    buffers: Container[Path] = (),
    copies: Copies | None = None,
    apart: Container[Path] = (),
) -> Dataset:
    """Like `load_dataset`, for files that have been read. `buffers` count as files even if not on disk.

    No link leads to the files that are kept `apart`.
    """
    shape_sources = list(shape_sources)
    walk = _Walk(read, roots, buffers, copies, apart)
    data = walk.follow(sources, leave_out={source.path for source in shape_sources})
    shape_sources = shape_sources or walk.shapes_named_by(data)
    return walk.noted_in(Dataset.index(data, walk.follow(shape_sources, leave_out=set())))


def dataset_with(
    dataset: Dataset,
    sources: Iterable[Source],
    *,
    read: Reader = read_source,
    roots: Iterable[Path] | None = None,
    buffers: Container[Path] = (),
    copies: Copies | None = None,
) -> Dataset:
    """`dataset` with more data: `sources`, and the new files that they lead to."""
    walk = _Walk(
        read, roots, buffers, copies, apart={source.path for source in dataset.sources if source.path}
    )
    return walk.noted_in(dataset.joined(walk.follow(sources, leave_out=set())))


def linked_files(source: Source, roots: Iterable[Path] | None = None) -> list[Path]:
    """The real paths of the files that `source` itself links to."""
    walk = _Walk(read_source, roots)
    return [path for triple in _links_in(source) for path, _ in walk.targets(source, triple)]


def affects_links(triples: Iterable[Triple]) -> bool:
    """Whether adding or removing `triples` can change the files of a graph, or what is said about them."""
    return any(
        p in (FIT.data, OWL.imports, OWL.versionIRI, SH.shapesGraph) or o == OWL.Ontology
        for _, p, o in triples
    )


class _Walk:
    """Follows links breadth first, reading each file once."""

    def __init__(
        self,
        read: Reader,
        roots: Iterable[Path] | None,
        buffers: Container[Path] = (),
        copies: Copies | None = None,
        apart: Container[Path] = (),
    ) -> None:
        self.links: list[Link] = []
        self.link_findings: list[LinkFinding] = []
        #: The notice for each import that was not followed, should no file declare it.
        self.imports: dict[Term, LinkFinding] = {}
        self._read, self._buffers, self._apart = read, buffers, apart
        self._roots = None if roots is None else list(map(real_path, roots))
        self._copies: Copies = copies or (lambda _: None)
        self._contexts: dict[Path, Source] = {}
        self._seen: set[Path | str] = set()

    def follow(self, given: Iterable[Source], leave_out: set[Path | None]) -> list[Source]:
        """Those of `given` that are new, and all that they lead to. Imports skip the paths in `leave_out`."""
        sources = [
            with_contexts(each, self._context) for each in given if self._is_new(each.path or each.name)
        ]
        for source in sources:
            for triple in _links_in(source):
                for path, name in self.targets(source, triple):
                    is_left_out = path in self._apart or (path in leave_out and triple[1] == OWL.imports)
                    if path in self._seen or is_left_out:
                        continue
                    if len(self._seen) >= limits.MOST_FILES:
                        self.link_findings.append(
                            LinkFinding(source.name, triple, "annotation", limits.TOO_MANY_FILES, "error")
                        )
                        return sources
                    self._seen.add(path)
                    sources.append(with_contexts(self._read(path, name), self._context))
        return sources

    def shapes_named_by(self, sources: Iterable[Source]) -> list[Source]:
        links = [
            (each, triple)
            for each in sources
            for triple in sorted(set(each.packed.with_predicate(SH.shapesGraph)))
        ]
        files = dict(file for link in links for file in self.targets(*link))
        return [
            self._read(*file)
            for file in files.items()
            if file[0] not in self._seen and file[0] not in self._apart
        ]

    def noted_in(self, dataset: Dataset) -> Dataset:
        notices = [notice for term, notice in sorted(self.imports.items()) if not _is_declared(term, dataset)]
        findings = (*dataset.link_findings, *self.link_findings, *notices)
        return replace(dataset, links=(*dataset.links, *self.links), link_findings=findings)

    def _is_new(self, file: Path | str) -> bool:
        file = real_path(file) if isinstance(file, Path) else file
        is_new = file not in self._seen
        self._seen.add(file)
        return is_new

    def targets(self, source: Source, triple: Triple) -> list[File]:
        _, predicate, value = triple
        is_remote = predicate != FIT.data and not (is_iri(value) and value.lower().startswith("<file:"))
        copy = self._copies(iri_text(value)) if is_remote and is_iri(value) else None
        try:
            if is_remote and not copy:
                raise BadLinkError(
                    "shapefit fetches nothing. To use it, name a local copy with fit:data,"
                    " or under [local] in shapefit.toml."
                )
            return self._files(copy or Link.of(value, _folder_of(source)), source)
        except BadLinkError as error:
            if predicate == FIT.data or copy:
                self.link_findings.append(LinkFinding(source.name, triple, "annotation", str(error), "error"))
            else:
                is_import = predicate == OWL.imports
                what = f"{'import' if is_import else 'shapes graph'} {source.prefixes.shorten(value)}"
                message = f"The {what} is left out. {error}"
                notice = LinkFinding(
                    source.name, triple, "import", message, "information" if is_import else "warning"
                )
                self.imports.setdefault(value, notice)
            return []

    def _context(self, source: Source, reference: str) -> Source:
        link = self._copies(reference) if ":" in reference else None
        if link is None and re.match(r"(?i)(?!file:)[a-z][a-z0-9+.-]+:|//", reference):
            raise BadLinkError(
                f'The remote JSON-LD context "{reference}" is refused: shapefit fetches nothing. Save a copy,'
                f' and name it in shapefit.toml, under [local]: "{reference}" = "context.jsonld".'
            )
        if "\0" in path_in(reference):
            raise BadLinkError("This context is not the name of a file.")
        file, *others = self._files(link or Link.to(path_in(reference), _folder_of(source)), source)
        if others:
            raise BadLinkError(f'The context "{reference}" must be one file, not a pattern.')
        if file.path not in self._contexts:
            self._contexts[file.path] = self._read(*file)
        return self._contexts[file.path]

    def _files(self, link: Link, source: Source) -> list[File]:
        self.links.append(link)
        holder = source.name
        if link.folder != _folder_of(source):
            with suppress(ValueError):
                way = os.path.relpath(link.folder, _folder_of(source))
                holder = str(Path(holder).parent / way / "shapefit.toml")
        return link.named_from(holder, self._roots, self._buffers)


def _folder_of(source: Source) -> Path:
    path = source.path or uri_to_path(source.base)
    return path.parent if path else Path.cwd()


def _openable(path: Path, name: str) -> Path:
    """A pipe, such as `<(command)` in a shell, can be opened only by the name that it was given."""
    return Path(name) if os.access(name, os.F_OK) and not os.access(path, os.F_OK) else path


def _links_in(source: Source) -> list[Triple]:
    return sorted({*source.packed.with_predicate(FIT.data), *source.packed.with_predicate(OWL.imports)})


def _is_declared(ontology: Term, dataset: Dataset) -> bool:
    graph = dataset.shapes
    bare = ontology[:-1].rstrip("#/")
    nodes = (graph.node(spelling) for spelling in (f"{bare}>", f"{bare}#>", f"{bare}/>"))
    return any(
        graph.subjects(OWL.versionIRI, node) or OWL.Ontology in map(graph.term, graph.objects(node, RDF.type))
        for node in nodes
        if node is not None
    )
