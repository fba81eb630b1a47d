"""Replaces a file in one step, so that it is at every moment either wholly old or wholly new."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from hashlib import file_digest
from pathlib import Path

from shapefit_core.common.signals import signals_held
from shapefit_core.rdf.files.links import real_path
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Finding, InputError, Location

#: It leads to the file that a shell has put there with `<`.
_STANDARD_INPUT = "/dev/stdin"


def replace_file(source: Source, new_text: str) -> None:
    """Store `new_text` as the source was stored. Raises `InputError`, and then the file is as it was."""
    replace_files([(source, new_text)])


def replace_files(changes: Iterable[tuple[Source, str]]) -> None:
    """As `replace_file`, but none is replaced until all are known to be writable."""
    with ExitStack() as stack:
        for source, new_text in changes:
            stack.enter_context(_staged(source, new_text))


@contextmanager
def _staged(source: Source, new_text: str) -> Iterator[None]:
    if source.path is None or source.storage is None or not source.path.is_file():
        raise _refusal(source.name, "it is not a file on disk")
    path = real_path(source.path)
    try:
        content = source.storage.encode(new_text)
        if not os.access(path, os.W_OK) or not path.stat().st_mode & 0o222:
            raise _refusal(source.name, "it is read-only")
        with _replacing(path, content):
            # This comes last, to leave the least time in which another program's change could be lost.
            with path.open("rb") as current:
                if file_digest(current, "sha256").digest() != source.storage.digest:
                    raise _refusal(source.name, "it has changed since it was read. Run the command again")
            yield
    except UnicodeEncodeError as error:
        raise _refusal(source.name, f"{error.encoding} cannot hold {error.object[error.start]!a}") from None
    except OSError as error:
        raise _refusal(source.name, (error.strerror or str(error)).lower()) from None


def check_output(path: Path, inputs: Iterable[Path]) -> None:
    """Raises `InputError` if writing to `path` would destroy an input, or is bound to fail."""
    # Even beside files that are named, shapefit.toml says where local copies are.
    if path.is_file() and (path.name == "shapefit.toml" or any(_is_same(path, each) for each in inputs)):
        raise _refusal(str(path), "it is part of the input. Name another file")
    if path.is_dir() or not path.parent.is_dir():
        raise _refusal(str(path), "it is a folder" if path.is_dir() else "its folder does not exist")


def _is_same(path: Path, other: Path) -> bool:
    with suppress(OSError):
        return path.samefile(_STANDARD_INPUT if str(other) == "-" else other)
    return False


def write_output(path: Path, text: str) -> None:
    """As UTF-8. Raises `InputError`, and then a file that was there is as it was."""
    try:
        if path.is_file() and path.stat().st_size:
            with _replacing(real_path(path), text.encode(errors="backslashreplace")):
                return
        path.write_bytes(text.encode(errors="backslashreplace"))
    except OSError as error:
        raise _refusal(str(path), (error.strerror or str(error)).lower()) from None


@contextmanager
def _replacing(path: Path, content: bytes) -> Iterator[None]:
    """Once the block has ended without an error, `content` takes the place of the file."""
    # Stopped in between, the process would leave the draft behind.
    with signals_held():
        descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".shapefit-", suffix=".tmp")
        try:
            _write(descriptor, content)
            _copy_permissions(path, Path(draft))
            yield
            Path(draft).replace(path)
        finally:
            Path(draft).unlink(missing_ok=True)


def _write(descriptor: int, content: bytes) -> None:
    with os.fdopen(descriptor, "wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(descriptor)


def _copy_permissions(original: Path, draft: Path) -> None:
    if hasattr(os, "chown"):
        status = original.stat()
        # Only root may give a file away, but anyone may keep a group that they belong to.
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(draft, owner, group)
    # `copystat` brings access lists and other attributes along, but also the old time of change.
    shutil.copystat(original, draft)
    os.utime(draft)


def _refusal(file: str, reason: str) -> InputError:
    return InputError([Finding("write", f"The file was not written: {reason}.", Location(file))])
