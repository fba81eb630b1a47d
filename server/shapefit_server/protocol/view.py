"""A snapshot as the editor sees it: URIs for files, and columns in its own units."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from lsprotocol import types as lsp

from shapefit_core.rdf.findings import Finding, Location, Position, Replacement
from shapefit_core.rdf.parsing.formats import TURTLE_FAMILY
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.stores import with_stores
from shapefit_server.protocol.capabilities import capability
from shapefit_server.workspace.columns import from_code_units, to_code_units
from shapefit_server.workspace.effort import NO_EFFORT, Effort
from shapefit_server.workspace.snapshot import Snapshot

T = TypeVar("T")


@dataclass(frozen=True)
class View:
    snapshot: Snapshot
    #: The file that the request is about.
    file: str
    capabilities: lsp.ClientCapabilities
    #: What the request may spend on a search.
    effort: Effort = NO_EFFORT

    def with_stores(self, work: Callable[["View"], T]) -> T:
        return with_stores(self.snapshot, self.file, self.effort.budget(), lambda: work(self))

    def position(self, position: lsp.Position) -> Position:
        in_units = Position(position.line, position.character)
        return from_code_units(self.snapshot.document(self.file), in_units, self.snapshot.encoding)

    def uri(self, file: str) -> str:
        return self.snapshot.uri(file)

    def file_of(self, uri: str | None) -> str:
        """The file at `uri` if it has a graph, or else the file of the request."""
        return next((file for file in self.snapshot.studies if self.uri(file) == uri), self.file)

    def range(self, location: Location) -> lsp.Range:
        source, ends = self.snapshot.sources.get(location.file), [location.start, location.end]
        if source and location.has_position and source.document:
            ends = [to_code_units(source.document, end, self.snapshot.encoding) for end in ends]
        return lsp.Range(*(lsp.Position(*end) for end in ends))

    def location(self, location: Location) -> lsp.Location:
        return lsp.Location(self.uri(location.file), self.range(location))

    def diagnostic(self, finding: Finding) -> lsp.Diagnostic:
        related = [lsp.DiagnosticRelatedInformation(self.location(at), text) for at, text in finding.related]
        can_relate = capability(self.capabilities, "text_document.publish_diagnostics.related_information")
        can_tag = capability(self.capabilities, "text_document.publish_diagnostics.tag_support")
        return lsp.Diagnostic(
            self.range(finding.location or Location(self.file)),
            finding.message + self._note_on_place(finding),
            lsp.DiagnosticSeverity[finding.severity.title()],
            finding.code,
            source="shapefit",
            tags=[lsp.DiagnosticTag.Unnecessary] if can_tag and finding.code == "unused-prefix" else None,
            related_information=related if can_relate and related else None,
        )

    def text_edit(self, replacement: Replacement) -> lsp.TextEdit:
        return lsp.TextEdit(self.range(replacement.location), replacement.text)

    def workspace_edit(self, replacements: Iterable[Replacement]) -> lsp.WorkspaceEdit:
        """It names the version of each open file, so the editor refuses it once the text has moved on.

        A file that does not exist is created.
        """
        edits: dict[str, list[lsp.TextEdit]] = {}
        for replacement in sorted(replacements, key=lambda replacement: replacement.location):
            edits.setdefault(replacement.location.file, []).append(self.text_edit(replacement))
        new = [file for file in edits if file not in self.snapshot.sources and not Path(file).exists()]
        operations = capability(self.capabilities, "workspace.workspace_edit.resource_operations") or ()
        if new and lsp.ResourceOperationKind.Create not in operations:
            raise RefusalError(f"This editor cannot create files. Create {new[0]}, and try again.")
        if not (operations or capability(self.capabilities, "workspace.workspace_edit.document_changes")):
            return lsp.WorkspaceEdit(changes={self.uri(file): some for file, some in edits.items()})
        return lsp.WorkspaceEdit(
            document_changes=[
                *(lsp.CreateFile(self.uri(file)) for file in new),
                *(lsp.TextDocumentEdit(self._versioned(file), some) for file, some in edits.items()),
            ]
        )

    def _note_on_place(self, finding: Finding) -> str:
        """A diagnostic must have a range, even where the file's syntax gives none."""
        at = finding.location
        source = self.snapshot.sources.get(at.file) if at and not at.has_position else None
        if source is None or source.syntax is None or source.syntax in TURTLE_FAMILY:
            return ""
        return f"\nThis is somewhere in the file: {source.syntax.name} is read without positions."

    def _versioned(self, file: str) -> lsp.OptionalVersionedTextDocumentIdentifier:
        buffer = self.snapshot.buffer(file)
        return lsp.OptionalVersionedTextDocumentIdentifier(self.uri(file), buffer.version if buffer else None)
