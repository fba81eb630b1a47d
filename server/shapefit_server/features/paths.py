"""The files and folders that could follow what is typed of a `fit:data` path."""

import os
from contextlib import suppress
from itertools import islice
from pathlib import Path

from shapefit_core.common.controls import has_controls
from shapefit_core.rdf.files.links import real_path
from shapefit_core.rdf.parsing.formats import is_rdf_file
from shapefit_server.workspace.snapshot import Snapshot

_MOST_ENTRIES = 10_000


def paths_after(snapshot: Snapshot, file: str, typed: str) -> list[str]:
    """Each is a last segment, and a folder's ends in `/`. Nothing outside the workspace is looked at."""
    own = snapshot.sources[file].path
    roots = snapshot.reach(own)
    home = own.parent if own else next(iter(roots), None)
    if home is None or has_controls(typed):
        return []
    before, slash, part = typed.rpartition("/")

    def is_inside(path: Path) -> bool:
        return any(map(real_path(path).is_relative_to, roots))

    folder, names = home / (before + slash), []
    if not any(map(Path(os.path.normpath(folder)).is_relative_to, roots)) or not is_inside(folder):
        return []
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in islice(entries, _MOST_ENTRIES):
            path = Path(entry.path)
            if _is_offered(entry.name, part) and (not entry.is_symlink() or is_inside(path)):
                if entry.is_dir():
                    names.append(f"{entry.name}/")
                elif is_rdf_file(path) and real_path(path) != own:
                    names.append(entry.name)
    return sorted(names, key=lambda name: (name.endswith("/"), name))


def _is_offered(name: str, part: str) -> bool:
    """Hidden names must be asked for. One that a string cannot hold as it is, is left to the user."""
    is_plain = name.isprintable() and not {'"', "'", "\\"} & set(name)
    return is_plain and part.lower() in name.lower() and (part.startswith(".") or not name.startswith("."))
