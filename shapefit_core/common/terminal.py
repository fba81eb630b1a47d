"""The one way to the terminal. It escapes control characters, so that no file can command the screen."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO, cast

from shapefit_core.common.controls import escape_controls

#: Escaping and encoding each make a copy, which is quick while it fits into the processor's cache.
_CHARACTERS_AT_ONCE = 1 << 15


@contextmanager
def guarded_terminal() -> Iterator[None]:
    """Within it, all that is printed is escaped, whether by shapefit or by a library."""
    before = sys.stdout, sys.stderr
    sys.stdout, sys.stderr = (stream and _guarded(stream, keep="\n") for stream in before)
    try:
        yield
    finally:
        sys.stdout, sys.stderr = before


def status_line() -> TextIO:
    """Standard error for a line that is drawn over and over, by going back to its start."""
    return _guarded(sys.stderr, keep="\r")


def print_patch(text: str) -> None:
    """With its tabs and its CRLFs, without which it would not apply. Neither can hide or move any text."""
    guard = cast(_Guard, _guarded(sys.stdout, keep="\r\n\t"))
    if isinstance(guard.unguarded, io.TextIOWrapper):
        guard.unguarded.reconfigure(newline="\n")  # Windows would add a CR to each LF.
    guard.write(as_patch(text))


def as_patch(text: str) -> str:
    """What `print_patch` makes of it."""
    return "\r\n".join(escape_controls(line, keep="\n\t") for line in text.split("\r\n"))


def _guarded(stream: TextIO, keep: str) -> TextIO:
    return cast(TextIO, _Guard(stream.unguarded if isinstance(stream, _Guard) else stream, keep))


class _Guard:
    """It has no `buffer`, through which bytes would get past it."""

    def __init__(self, stream: TextIO, keep: str) -> None:
        self.unguarded, self._keep = stream, keep
        self.encoding = stream.encoding
        self.flush, self.fileno, self.isatty = stream.flush, stream.fileno, stream.isatty

    def write(self, text: str) -> int:
        for start in range(0, len(text), _CHARACTERS_AT_ONCE):
            self.unguarded.write(escape_controls(text[start : start + _CHARACTERS_AT_ONCE], self._keep))
        return len(text)
