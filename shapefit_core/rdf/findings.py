"""What shapefit has to say about a place in a file."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from shapefit_core.common.controls import escape_controls

Severity = Literal["error", "warning", "information", "hint"]


class Position(NamedTuple):
    """Counted from 0. Columns count code points, and lines end at LF, CRLF or CR."""

    line: int
    column: int


class Location(NamedTuple):
    """`file` is a `Source.name`. The range excludes `end`. Without one, it is the file as a whole."""

    file: str
    start: Position = Position(0, 0)
    end: Position = Position(0, 0)

    @property
    def has_position(self) -> bool:
        return self.end != (0, 0)

    def __str__(self) -> str:
        return (
            f"{self.file}:{self.start.line + 1}:{self.start.column + 1}" if self.has_position else self.file
        )


class Replacement(NamedTuple):
    location: Location
    text: str


@dataclass(frozen=True)
class QuickFix:
    title: str
    replacements: tuple[Replacement, ...]


@dataclass(frozen=True)
class Finding:
    """`code` is the diagnostic code in the editor, such as `syntax` or `annotation`."""

    code: str
    message: str
    location: Location | None
    severity: Severity = "error"
    related: tuple[tuple[Location, str], ...] = ()
    fixes: tuple[QuickFix, ...] = ()

    def __str__(self) -> str:
        """One line, even if the file's name has a line break."""
        return escape_controls(f"{self.location}: {self.message}" if self.location else self.message)


class InputError(Exception):
    """The input cannot be used. Its text is one `file:line:column: message` line per mistake."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))
