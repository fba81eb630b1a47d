"""Validating a data file against shapes of the workspace, by entering it in `shapefit.toml`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from shapefit_core.common.words import counted, listed
from shapefit_core.manifest.enlisting import enlisted, has_hierarchy
from shapefit_core.manifest.manifest import FILE_NAME, Manifest
from shapefit_core.rdf.files.links import BadLinkError, File, Link
from shapefit_core.rdf.findings import Finding, InputError, Position, Replacement
from shapefit_server.features.action import Action, Spelling
from shapefit_server.features.diagnostics import place, top_of
from shapefit_server.features.refusal import RefusalError
from shapefit_server.workspace.aims import focus_counts, has_shapes_for
from shapefit_server.workspace.snapshot import Snapshot

_MOST_ACTIONS = 8


class ShapesFile(NamedTuple):
    path: Path
    #: As it would be written in `shapefit.toml`.
    name: str
    focus_nodes: int


class ValidateAgainst(NamedTuple):
    uris: tuple[str, ...]

    def spelled(self) -> Spelling:
        return "validateAgainst", {"shapes": list(self.uris)}


class Enlistment(NamedTuple):
    """What is to change in a `shapefit.toml`, which need not exist yet, and what to tell the user then."""

    manifest: Manifest
    replacements: tuple[Replacement, ...]
    #: Editors would leave a closed file unsaved. But outside the workspace, only the user may save one.
    goes_to_disk: bool
    message: str


def unchecked(snapshot: Snapshot, file: str) -> Finding | None:
    """For a file that no shapes apply to, although the workspace has some for it."""
    studies = snapshot.studies_holding(file)
    if any(study.frame.part != "lone" or study.project.catalogue.definitions for study in studies):
        return None
    if not has_shapes_for(snapshot, file):
        return None
    message = "This file is not validated, but the workspace has shapes for it. A quick fix chooses them."
    return Finding("unchecked", message, top_of(studies[0]), "hint")


def enlisting_actions(snapshot: Snapshot, file: str, position: Position) -> Iterator[Action]:
    """From the top of the file to the hint, so that they are at hand where a file opens."""
    if position.line > top_of(snapshot.studies[file]).end.line or not (hint := unchecked(snapshot, file)):
        return
    for path, name, count in shapes_for(snapshot, file)[:_MOST_ACTIONS]:
        title = f"Validate against {name} ({counted(count, 'focus node')})"
        yield Action(title, command=ValidateAgainst((snapshot.uri(str(path)),)), finding=hint)


def manifest_fixes(snapshot: Snapshot, file: str, start: Position, end: Position) -> Iterator[Action]:
    """For the mistakes on those lines of an open `shapefit.toml`."""
    for finding in snapshot.rosters[Path(file)].manifest.findings:
        if start.line <= place(finding).end.line and place(finding).start.line <= end.line:
            yield from (Action(fix.title, fix.replacements, finding=finding) for fix in finding.fixes)


def shapes_for(snapshot: Snapshot, file: str) -> list[ShapesFile]:
    """Those that target its nodes, best first."""
    if (path := snapshot.sources[file].path) is None:
        return []
    manifest = _manifest_for(snapshot, path)
    return [ShapesFile(p, manifest.short_name(p), n) for p, n in focus_counts(snapshot, file).items()]


def enlistment(snapshot: Snapshot, file: str, shapes: Sequence[Path]) -> Enlistment:
    if (path := snapshot.sources[file].path) is None:
        raise RefusalError(f"Save this file first, so that {FILE_NAME} can name it.")
    manifest = _manifest_for(snapshot, path)
    at, names = manifest.file.path, [manifest.short_name(each) for each in shapes]
    try:
        for name in (manifest.short_name(path), *names):
            Link.to(name, at.parent).files(snapshot.reach(at), set(map(Path, snapshot.buffers)))
        hierarchies = [each for each in shapes if has_hierarchy(snapshot.read(each))]
        replacements = enlisted(manifest, path, shapes, hierarchies)
    except BadLinkError as error:
        raise RefusalError(str(error)) from None
    except InputError as error:
        raise RefusalError(f"{FILE_NAME}: {error.findings[0].message}") from None
    pair = f"{manifest.short_name(path)} against {listed(names)}"
    goes_to_disk = snapshot.holds(at) and not snapshot.buffer(manifest.file.name)
    message = f"{FILE_NAME} {'now' if replacements else 'already'} validates {pair}."
    if replacements and not goes_to_disk:
        message += " Save it to keep that."
    return Enlistment(manifest, replacements, goes_to_disk, message)


def _manifest_for(snapshot: Snapshot, path: Path) -> Manifest:
    """The nearest, or else a new one at the top of the workspace folder."""
    folder = next((each for each in path.parents if each in snapshot.folders), path.parent)
    return snapshot.manifest_above(path) or Manifest(File(folder / FILE_NAME, str(folder / FILE_NAME)))
