"""The text of a row of blocks, addressed by offset or by line and column."""

from bisect import bisect_left, bisect_right
from itertools import accumulate

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf.findings import Location, Position
from shapefit_core.rdf.parsing.tokens import LINE_END, Span
from shapefit_core.rdf.turtle.blocks import Block


class LinedText:
    """Lines end at LF, CRLF or CR, and nowhere else."""

    def __init__(self, name: str, blocks: tuple[Block, ...]) -> None:
        self.name = name
        self.blocks = blocks
        self.block_starts = list(accumulate([block.length for block in blocks], initial=0))
        self.length = self.block_starts[-1]
        self._lines_before = list(accumulate([block.line_ends for block in blocks], initial=0))
        self.line_count = self._lines_before[-1] + 1

    @cached_property
    def text(self) -> str:
        return "".join(block.text for block in self.blocks)

    @property
    def newline(self) -> str:
        """The line end that the first line has."""
        found = (LINE_END.search(block.text) for block in self.blocks)
        return next((line_end[0] for line_end in found if line_end), "\n")

    def block_at(self, offset: int) -> int:
        return min(bisect_right(self.block_starts, offset), len(self.blocks)) - 1

    def slice(self, start: int, end: int) -> str:
        first = self.block_at(start)
        text = "".join(block.text for block in self.blocks[first : self.block_at(end) + 1])
        return text[start - self.block_starts[first] : end - self.block_starts[first]]

    def line(self, number: int) -> str:
        """Without its line end. Lines past the last are empty."""
        return self.slice(self._line_start(number), self._line_start(number + 1)).rstrip("\r\n")

    def position(self, offset: int) -> Position:
        index = self.block_at(offset)
        within = bisect_right(self.blocks[index].line_starts, offset - self.block_starts[index])
        line = self._lines_before[index] + within
        return Position(line, offset - self._line_start(line))

    def offset(self, position: Position) -> int:
        """A position past the end of its line, or of the text, means that end."""
        return self._line_start(position.line) + min(position.column, len(self.line(position.line)))

    def location(self, span: Span) -> Location:
        return Location(self.name, self.position(span.start), self.position(span.end))

    def _line_start(self, line: int) -> int:
        if not 0 < line < self.line_count:
            return 0 if line <= 0 else self.length
        index = bisect_left(self._lines_before, line) - 1
        return self.block_starts[index] + self.blocks[index].line_starts[line - self._lines_before[index] - 1]
