"""Which files a `fit:data` or `owl:imports` triple names, and whether they may be read."""

import errno
import glob
import os
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from fnmatch import fnmatch
from itertools import islice
from pathlib import Path, PurePath, PureWindowsPath
from typing import NamedTuple

from shapefit_core.rdf import limits
from shapefit_core.rdf.files.uris import uri_to_path
from shapefit_core.rdf.parsing.formats import is_rdf_file
from shapefit_core.rdf.terms import Term, iri_text, is_iri, is_literal, literal_parts

_WHERE_PATHS_START = "Paths start from the folder of this file."


class BadLinkError(Exception):
    """Its text tells the user why the link is not followed."""


class File(NamedTuple):
    """A real path, and the file as the user knows it."""

    path: Path
    name: str


@dataclass(frozen=True)
class Link:
    """A path or glob as `written` in a file of `folder`."""

    folder: Path
    written: str

    @staticmethod
    def of(value: Term, folder: Path) -> "Link":
        """From a string or a `file:` IRI."""
        written = literal_parts(value).lexical.strip() if is_literal(value) else iri_text(value)
        path = uri_to_path(written)
        link = Link.to(written, folder)
        if (path is None and not is_literal(value)) or not written or "\0" in written:
            raise BadLinkError('fit:data takes a path or a glob in quotes, such as "data/*.ttl".')
        if path is not None and is_iri(value) and path.is_relative_to(folder):
            return Link(folder, str(path.relative_to(folder)))
        return link

    @staticmethod
    def to(written: str, folder: Path) -> "Link":
        """From a path, a glob or a `file:` URI."""
        path = uri_to_path(written)
        if (path is None and "://" in written) or is_on_another_share(str(path or written), folder):
            raise BadLinkError(f"{written} is not read, as shapefit fetches nothing. Name a local copy.")
        # A file that was written on Windows means the same everywhere.
        return Link(folder, str(path) if path else written.replace("\\", "/"))

    @property
    def is_glob(self) -> bool:
        return glob.has_magic(self.written) and not os.path.lexists(self.folder / self.written)

    def could_name(self, path: Path) -> bool:
        """Errs on the side of yes."""
        pattern = real_path(Path(glob.escape(str(self.folder))) / self.written)
        matches = fnmatch(str(path).lower(), str(pattern).lower().replace(f"**{os.sep}", "*"))
        return matches or path == real_path(self.folder / self.written)

    def files(self, roots: Sequence[Path] | None, buffers: Container[Path] = ()) -> list[str]:
        """Their paths as seen from `folder`. With `roots`, only RDF files inside them may be named."""
        try:
            names = self._expanded(roots) if self.is_glob else [self.written]
            for name in names:
                self._check_file(name, roots, buffers)
        except OSError as error:
            raise BadLinkError(f'"{self.written}" cannot be read: {error.strerror}.') from None
        return names

    def named_from(self, holder: str, roots: Sequence[Path] | None, buffers: Container[Path]) -> list[File]:
        """The same files, as the user would reach them from the file that they know as `holder`."""
        files, start = [], Path(holder).parent
        for each in self.files(roots, buffers):
            path, name = real_path(self.folder / each), os.path.normpath(start / each)
            # A symbolic link can make that way lead elsewhere.
            files.append(File(path, name if real_path(Path(name)) == path else str(path)))
        return files

    def _expanded(self, roots: Sequence[Path] | None) -> list[str]:
        fixed_parts = Path(self.written).parts
        fixed = next(index for index, part in enumerate(fixed_parts) if glob.has_magic(part))
        self._check_inside(str(Path(*fixed_parts[:fixed])), roots)
        matches = sorted(islice(self._matches(), limits.MOST_FILES + 1))
        if not matches:
            raise BadLinkError(f'No RDF file matches "{self.written}". {_WHERE_PATHS_START}')
        if len(matches) > limits.MOST_FILES:
            raise BadLinkError(limits.TOO_MANY_FILES)
        return matches

    def _matches(self) -> Iterator[str]:
        names = _walk(self.folder, Path(), Path(self.written).parts)
        return (str(name) for name in names if is_rdf_file(name) and (self.folder / name).is_file())

    def _check_file(self, name: str, roots: Sequence[Path] | None, buffers: Container[Path]) -> None:
        path = real_path(self.folder / name)
        self._check_inside(name, roots)
        if path.is_dir():
            raise BadLinkError(
                f'"{name}" is a folder. Name the files in it, as in "{name.rstrip("/")}/*.ttl".'
            )
        if roots is not None and not is_rdf_file(path):
            raise BadLinkError(f'"{name}" is not read, as its extension is not that of an RDF file.')
        if path not in buffers and not path.is_file():
            close = get_close_matches(path.name, _names_in(path.parent), n=1, cutoff=0.75)
            hint = f'Did you mean "{Path(name).with_name(close[0]).as_posix()}"?' if close else ""
            raise BadLinkError(f'There is no file "{name}". {hint or _WHERE_PATHS_START}')

    def _check_inside(self, name: str, roots: Sequence[Path] | None) -> None:
        path = real_path(self.folder / name)
        # Past a loop of symbolic links `real_path` gives up, and may leave a link that leads out.
        if roots is not None and not (path == real_path(path) and any(map(path.is_relative_to, roots))):
            raise BadLinkError(f'"{name}" lies outside the workspace. To read it, add its folder there.')


#: The local copy of what an IRI names, if there is one.
Copies = Callable[[str], Link | None]


def real_path(path: Path) -> Path:
    """Unlike `Path.resolve`, this does not raise on a loop of symbolic links."""
    return Path(os.path.realpath(path))


def is_on_another_share(written: str, folder: PurePath) -> bool:
    """Windows connects to the host of a UNC path. That is no news only to the share that `folder` is on."""
    if not isinstance(folder, PureWindowsPath) or not written.replace("\\", "/").startswith("//"):
        return False
    return not (share := _share_of(PureWindowsPath(written))) or share != _share_of(folder)


def _share_of(path: PureWindowsPath) -> str:
    """WSL has two names."""
    return path.drive.lower().replace("\\\\wsl$\\", "\\\\wsl.localhost\\")


def _walk(folder: Path, found: Path, pattern: tuple[str, ...]) -> Iterator[Path]:
    """`glob` would do, but its `**` follows symbolic links, round in circles and out of the workspace."""
    seen, waiting = set(), [(found, 0)]
    while waiting:
        state = found, index = waiting.pop()
        if state in seen:
            continue
        seen.add(state)
        if index == len(pattern):
            yield found
        elif not glob.has_magic(pattern[index]):
            waiting.append((found / pattern[index], index + 1))
        elif pattern[index] != "**":
            waiting += [(found / name, index + 1) for name in _matching(folder / found, pattern[index])]
        else:
            names = _matching(folder / found, "*")
            waiting.append((found, index + 1))
            waiting += [(found / name, index) for name in names if not (folder / found / name).is_symlink()]


def _matching(folder: Path, pattern: str) -> list[str]:
    """In any case, so that `*.ttl` finds `DATA.TTL` on every system. Hidden files must be asked for."""
    names = (name for name in _names_in(folder) if pattern[0] == "." or name[0] != ".")
    return [name for name in names if fnmatch(name.lower(), pattern.lower())]


def _names_in(folder: Path) -> list[str]:
    try:
        return sorted(path.name for path in folder.iterdir())
    except OSError as error:
        if error.errno in (errno.ENOENT, errno.ENOTDIR, errno.ELOOP):
            return []
        raise
