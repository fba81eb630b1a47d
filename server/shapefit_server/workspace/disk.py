"""The RDF files on disk: which there are, when they changed, and which files they name as data."""

import os
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Set
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from shapefit_core.manifest.manifest import FILE_NAME
from shapefit_core.rdf.files.links import BadLinkError, Link, real_path
from shapefit_core.rdf.files.source import Source, read_source
from shapefit_core.rdf.terms import Term, iri_text
from shapefit_core.rdf.vocabulary import FIT, SH

TURTLE_SUFFIXES = (".ttl", ".shacl", ".nt", ".trig", ".nq")

_SKIPPED_FOLDERS = {"node_modules", "site-packages", "__pycache__"}
_MOST_ENTRIES = 50_000
#: A file that nobody has opened or named is looked into only up to these sizes.
_MOST_BYTES_FOR_LINKS = 1 << 20
_MOST_BYTES_FOR_SHAPES = 4 << 20
_MOST_BYTES_FOR_NODES = 32 << 20


class Stamp(NamedTuple):
    """Changes whenever the file does."""

    modified: int
    changed: int
    size: int
    inode: int

    @staticmethod
    def of(path: Path) -> "Stamp":
        """Raises `OSError`."""
        status = path.stat()
        return Stamp(status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)


class DiskFile(NamedTuple):
    stamp: Stamp
    #: Its `fit:data`.
    links: tuple[Link, ...] = ()
    mentions_shacl: bool = False


Disk = Mapping[Path, DiskFile]


class Shelf:
    """The closed files that have been read, as long as they stay the same on disk. Threads share it."""

    def __init__(self) -> None:
        self._known: dict[Path, tuple[Stamp, Source]] = {}

    def read(self, path: Path) -> Source:
        try:
            # The stamp is taken first, so a write during the read is noticed the next time.
            stamp, known = Stamp.of(path), self._known.get(path)
        except OSError:
            return read_source(path, str(path))
        if known is None or known[0] != stamp:
            known = self._known[path] = stamp, read_source(path, str(path))
        return known[1]

    def keep_only(self, paths: Set[Path | None]) -> None:
        self._known = {path: known for path, known in self._known.copy().items() if path in paths}

    @property
    def paths(self) -> list[Path]:
        return list(self._known)


def survey(paths: Iterable[Path], earlier: Disk) -> Disk:
    """Those of `paths` that exist. Only the files that differ from `earlier` are opened."""
    disk = {}
    for path in paths:
        with suppress(OSError):
            stamp, known = Stamp.of(path), earlier.get(path)
            disk[path] = known if known and known.stamp == stamp else _looked_at(path, stamp)
    return disk


def turtle_files(folders: Iterable[Path], deep: bool) -> Iterator[Path]:
    """Nearest first, leaving out hidden folders and symbolic links, which could lead anywhere."""
    for entry in islice(_entries(folders, deep), _MOST_ENTRIES):
        if entry.name.lower().endswith(TURTLE_SUFFIXES):
            with suppress(OSError):
                if entry.is_file(follow_symlinks=False):
                    yield Path(entry.path)


def places_from(folder: Path) -> list[Path]:
    """Where the `shapefit.toml` of `folder` could be, from the nearest on."""
    return [each / FILE_NAME for each in (folder, *folder.parents)]


def linked_files(links: Iterable[Link], roots: list[Path]) -> Iterator[Path]:
    for link in links:
        with suppress(BadLinkError):
            yield from [real_path(link.folder / name) for name in link.files(roots)]


def may_mention(path: Path, file: DiskFile, node: Term) -> bool:
    """A test that costs far less than parsing: the last word of the IRI is in the file."""
    word = iri_text(node).rstrip("/#").replace("#", "/").replace(":", "/").rpartition("/")[2]
    return file.stamp.size <= _MOST_BYTES_FOR_NODES and _holds(_content(path), word)


def _entries(folders: Iterable[Path], deep: bool) -> Iterator[os.DirEntry[str]]:
    waiting = deque(map(str, folders))
    while waiting:
        with suppress(OSError), os.scandir(waiting.popleft()) as entries:
            for entry in sorted(entries, key=lambda entry: entry.name):
                yield entry
                is_skipped = entry.name.startswith(".") or entry.name in _SKIPPED_FOLDERS
                if deep and not is_skipped and entry.is_dir(follow_symlinks=False):
                    waiting.append(entry.path)


def _looked_at(path: Path, stamp: Stamp) -> DiskFile:
    content = _content(path) if stamp.size <= _MOST_BYTES_FOR_SHAPES and path.name != FILE_NAME else b""
    links = []
    if stamp.size <= _MOST_BYTES_FOR_LINKS and _holds(content, FIT.base_iri):
        for _, _, value in read_source(path, str(path)).packed.with_predicate(FIT.data):
            with suppress(BadLinkError):
                links.append(Link.of(value, path.parent))
    return DiskFile(stamp, tuple(links), _holds(content, SH.base_iri))


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes() if path.is_file() else b""
    except OSError:
        return b""


def _holds(content: bytes, text: str) -> bool:
    return any(text.encode(codec) in content for codec in ("utf-8", "utf-16-le", "utf-16-be"))
