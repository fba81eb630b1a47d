"""Replaces a file in one step, so that it is at every moment either wholly old or wholly new."""

import os
import shutil
import tempfile
from contextlib import suppress
from hashlib import file_digest
from pathlib import Path

from shapefit_core.rdf.files.links import real_path
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Finding, InputError, Location


def replace_file(source: Source, new_text: str) -> None:
    """Store `new_text` as the source was stored. Raises `InputError`, and then the file is as it was."""
    if source.path is None or source.storage is None or not source.path.is_file():
        raise _refusal(source, "it is not a file on disk")
    path = real_path(source.path)
    try:
        content = source.storage.encode(new_text)
        if not os.access(path, os.W_OK) or not path.stat().st_mode & 0o222:
            raise _refusal(source, "it is read-only")
        descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".shapefit-", suffix=".tmp")
        try:
            _write(descriptor, content)
            _copy_permissions(path, Path(draft))
            # This comes last, to leave the least time in which another program's change could be lost.
            with path.open("rb") as current:
                if file_digest(current, "sha256").digest() != source.storage.digest:
                    raise _refusal(source, "it has changed since it was read. Run the command again")
            Path(draft).replace(path)
        finally:
            Path(draft).unlink(missing_ok=True)
    except UnicodeEncodeError as error:
        raise _refusal(source, f"{error.encoding} cannot hold {error.object[error.start]!a}") from None
    except OSError as error:
        raise _refusal(source, (error.strerror or str(error)).lower()) from None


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


def _refusal(source: Source, reason: str) -> InputError:
    return InputError([Finding("write", f"The file was not written: {reason}.", Location(source.name))])
