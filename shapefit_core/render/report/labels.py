"""What the formats for CI call a rule and a file."""

import os
from pathlib import Path

from shapefit_core.checking.outcome import Entry
from shapefit_core.rdf.terms import iri_text, split_iri
from shapefit_core.rdf.vocabulary import SH


def rule_of(entry: Entry) -> str:
    """The constraint component or the diagnostic code. It is the same whatever prefixes the files have."""
    if entry.violation is None or entry.violation.status == "undefined":
        return entry.finding.code
    component = entry.violation.component
    return f"sh:{split_iri(component)[1]}" if component in SH else iri_text(component)


class RepositoryPaths(dict[str, str | None]):
    """The path of each file from GitHub's checkout if it lies there, and else from the working directory.

    It is None for what is no file, such as standard input.
    """

    def __missing__(self, name: str) -> str | None:
        path, checkout = Path(os.path.normpath(Path.cwd() / name)), os.environ.get("GITHUB_WORKSPACE")
        root = Path(checkout) if checkout and path.is_relative_to(checkout) else Path.cwd()
        relative = Path(os.path.relpath(path, root)) if path.drive == root.drive else path
        self[name] = None if name.startswith("<") and name.endswith(">") else relative.as_posix()
        return self[name]
