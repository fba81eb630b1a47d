"""Where the lines of one valid statement break, and how deep each is indented.

What its author wrote on several lines is laid out on several, and what is too long or too rich for one as
well. No choice depends on a column, and each leaves the breaks that lead to it again.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from shapefit_core.rdf.parsing.tokens import Token

#: Brackets and lists of objects up to this long stay on one line.
WIDEST_INLINE = 88
_WIDEST_RECORD = 100

_OPENING = ("[", "(", "{|", "<<", "<<(")
_CLOSING = ("]", ")", "|}", ">>", ")>>")


class Gap(NamedTuple):
    """What goes before a token: nothing, a space or a line end. `depth` is for a line that starts there."""

    text: str
    depth: int


class _Part(NamedTuple):
    """The tokens from `first` to `last`. A *block* has brackets whose content stands on lines of its own."""

    first: int
    last: int
    is_block: bool = False


def gaps(tokens: Sequence[Token], written: Sequence[str]) -> list[Gap]:
    """`tokens` lack the comments. `written` is the text before each, with its comments."""
    return _Breaker(tokens, written).gaps()


def fits_one_line(pairs: int, width: int) -> bool:
    """Whether square brackets with that many pairs of predicate and objects may stand on one line."""
    return pairs == 1 or (pairs == 2 and width <= WIDEST_INLINE)


class _Breaker:
    """Works from the inside out, without recursion."""

    def __init__(self, tokens: Sequence[Token], written: Sequence[str]) -> None:
        self._texts = texts = [token.text for token in tokens]
        self._written = written
        self._gaps = ["", *("" if _are_joined(one, other) else " " for one, other in pairwise(tokens))]
        self._was_broken = ["\n" in gap or "\r" in gap for gap in written]
        lines = (
            was or "\n" in text or "\r" in text for was, text in zip(self._was_broken, texts, strict=True)
        )
        self._lines = list(accumulate(lines))
        self._columns = list(accumulate(len(gap + text) for gap, text in zip(self._gaps, texts, strict=True)))
        self._changes_of_depth = [0] * (len(texts) + 1)
        self._is_broken = bytearray(len(texts))

    def gaps(self) -> list[Gap]:
        stack: list[list[_Part]] = [[]]
        for index, text in enumerate(self._texts):
            part = _Part(index, index)
            if text in _OPENING:
                stack.append([part])
                continue
            if text in _CLOSING:
                opening, *inside = stack.pop()
                part = _Part(opening.first, index, self._brackets(_Part(opening.first, index), inside))
            elif stack[-1] and not self._gaps[index] and text != ",":
                part = _Part(stack[-1].pop().first, index)
            stack[-1].append(part)
        self._statement(stack[0])
        texts = (
            "\n" if is_broken else gap for gap, is_broken in zip(self._gaps, self._is_broken, strict=True)
        )
        return list(map(Gap, texts, accumulate(self._changes_of_depth)))

    def _statement(self, parts: list[_Part]) -> None:
        has_dot = self._texts[-1] == "."
        rest = parts[1 : len(parts) - has_dot]
        if not rest:
            return
        whole = _Part(0, parts[-1].last)
        pairs = self._split(rest, ";")
        has_block = [self._pair(pair) for pair in pairs]
        is_record = "[" not in self._texts and self._width(whole) <= _WIDEST_RECORD
        if len(pairs) > 1 and (self._spans_lines(whole) or not is_record):
            self._break(pairs[1:])
        if self._was_broken[rest[0].first] or (len(pairs) > 1 and has_block[0]):
            self._break(pairs[:1])
        if len(pairs) > 1 or self._was_broken[rest[0].first]:
            self._indent(rest[0].first, rest[-1].last)
        if has_dot and self._texts[-2] == ";" and self._was_broken[-1]:
            self._break([parts[-1:]])

    def _brackets(self, whole: _Part, inside: list[_Part]) -> bool:
        """Whether they become a block."""
        opening = self._texts[whole.first]
        self._indent(whole.first + 1, whole.last - 1)
        if not inside or opening.startswith("<<"):
            return False
        if opening == "(":
            lines, fits = [[part] for part in inside], self._width(whole) <= WIDEST_INLINE
        else:
            lines = self._split(inside, ";")
            fits = fits_one_line(len(lines), self._width(whole))
            for pair in lines:
                self._pair(pair)
        if fits and not self._spans_lines(whole):
            return False
        self._break([*lines, [_Part(whole.last, whole.last)]])
        return True

    def _pair(self, pair: list[_Part]) -> bool:
        """Lays out a predicate with its objects. Returns whether it has blocks that open on its own line."""
        objects = self._split(pair[1:], ",")
        whole = _Part(pair[1].first, pair[-1].last)
        are_blocks = [any(part.is_block for part in each) for each in objects]
        if all(are_blocks) and not any("#" in self._written[each[0].first] for each in objects):
            return True
        hangs = any(are_blocks) or self._was_broken[whole.first]
        is_long = len(objects) > 1 and (self._spans_lines(whole) or self._width(whole) > WIDEST_INLINE)
        self._break(objects[0 if hangs else 1 : None if is_long else 1])
        self._indent(whole.first, whole.last)
        return False

    def _split(self, parts: list[_Part], separator: str) -> list[list[_Part]]:
        groups: list[list[_Part]] = [[]]
        for part in parts:
            if self._texts[part.first] == separator:
                groups.append([])
            else:
                groups[-1].append(part)
        return list(filter(None, groups))

    def _spans_lines(self, part: _Part) -> bool:
        """As written, or by now."""
        was_broken = self._lines[part.last] > self._lines[part.first]
        return was_broken or self._is_broken.find(1, part.first + 1, part.last + 1) >= 0

    def _width(self, part: _Part) -> int:
        return self._columns[part.last] - self._columns[part.first] + len(self._texts[part.first])

    def _break(self, lines: Sequence[Sequence[_Part]]) -> None:
        for line in lines:
            self._is_broken[line[0].first] = True

    def _indent(self, first: int, last: int) -> None:
        self._changes_of_depth[first] += 1
        self._changes_of_depth[last + 1] -= 1


def _are_joined(one: Token, other: Token) -> bool:
    is_empty = one.text + other.text in ("[]", "()")
    return is_empty or other.text in (",", "^^") or one.text == "^^" or other.kind == "at"
