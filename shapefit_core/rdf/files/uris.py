"""Paths to `file:` URIs and back, on POSIX and on Windows."""

import os
import re
from pathlib import Path, PurePath, PurePosixPath, PureWindowsPath
from urllib.parse import unquote

_FILE_URI = re.compile(r"file:(?://(?P<host>[^/?#]*))?(?P<path>[^?#]*)", re.IGNORECASE)
_DRIVE = re.compile(r"/?([A-Za-z])[:|](?=[/\\]|$)")


def uri_to_path(uri: str) -> Path | None:
    """The path that `uri` names, or None if it is no file URI that this system can open."""
    path = uri_to_pure_path(uri, windows=os.name == "nt")
    return None if path is None else Path(path)


def path_to_uri(path: Path) -> str:
    return path.absolute().as_uri()


def uri_to_pure_path(uri: str, windows: bool) -> PurePath | None:
    """Editors differ in the case of a drive letter and in whether they escape its colon."""
    match = _FILE_URI.match(uri)
    if match is None:
        return None
    host, path = (unquote(part or "", errors="surrogateescape") for part in match.group("host", "path"))
    # On Windows, this host has shares like any other.
    if host.lower() == "localhost" and (not windows or _DRIVE.match(path)):
        host = ""
    if "\0" in path:
        return None
    if not windows:
        return PurePosixPath(path) if not host and path.startswith("/") else None
    if drive := _DRIVE.match(host + path):
        return PureWindowsPath(f"{drive[1].upper()}:{(host + path)[drive.end() :] or '/'}")
    return PureWindowsPath(f"//{host}{path}" if host else path)
