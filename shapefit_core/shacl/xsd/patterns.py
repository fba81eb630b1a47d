"""`sh:pattern`: XPath regular expressions, run by the `regex` library because it can be stopped."""

import re
import time
from functools import lru_cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import regex

#: `regex` writes out a counted repetition in full when it compiles one.
MOST_UNROLLED_PARTS = 100_000

_SECONDS_ALLOWED = 1.0
_SECONDS_EARNED_PER_CHARACTER = 2e-6

_NAME_START = r"\p{L}\p{Nl}_:"
_NAME = rf"{_NAME_START}\p{{M}}\p{{Nd}}.\-\xb7\u203f\u2040"
_CLASSES = {
    r"\s": r"[ \t\n\r]",
    r"\S": r"[^ \t\n\r]",
    r"\w": r"[^\p{P}\p{Z}\p{C}]",
    r"\W": r"[\p{P}\p{Z}\p{C}]",
    r"\i": f"[{_NAME_START}]",
    r"\I": f"[^{_NAME_START}]",
    r"\c": f"[{_NAME}]",
    r"\C": f"[^{_NAME}]",
}
_TOKEN = re.compile(r"\\[pP]\{[^}]*\}|\\.|\{\d+(?:,\d*)?\}|-\[|.", re.DOTALL)

_ONE_CHARACTER = r"(?:[^\\\[()|*+?{}]|\\[^1-9pP]|\[[^\]\[\\]+\])"
_FIXED_RUN = rf"(?:{_ONE_CHARACTER}(?:\{{\d+\}})?)*+"
#: A pattern with one start and one repetition at most cannot run away. Watching the clock would cost more.
_LINEAR = re.compile(rf"\^{_FIXED_RUN}(?:(?<![}}^])[*+?]{_FIXED_RUN})?")


class BadPatternError(Exception):
    """Its text says what is wrong with the pattern or its flags."""


class Matcher:
    """Matches one pattern, and raises `TimeoutError` once that takes far longer than reading the texts."""

    def __init__(self, pattern: str, flags: str) -> None:
        self._search = compile_pattern(pattern, flags).search
        self._seconds_left = _SECONDS_ALLOWED
        self._is_linear = not flags and bool(_LINEAR.fullmatch(pattern))

    def matches(self, text: str) -> bool:
        if self._is_linear:
            return self._search(text) is not None
        self._seconds_left += (50 + len(text)) * _SECONDS_EARNED_PER_CHARACTER
        if self._seconds_left <= 0:
            raise TimeoutError
        start = time.thread_time()
        try:
            found = self._search(text, timeout=self._seconds_left)
        except MemoryError as error:
            raise TimeoutError from error
        self._seconds_left = min(_SECONDS_ALLOWED, self._seconds_left - (time.thread_time() - start))
        return found is not None


@lru_cache(maxsize=1 << 10)
def compile_pattern(pattern: str, flags: str) -> "regex.Pattern[str]":
    import regex

    if unknown := sorted(set(flags) - set("smixq")):
        raise BadPatternError(f"{unknown[0]!r} is no flag; the flags are s, m, i, x and q")
    translated = regex.escape(pattern) if "q" in flags else _translated(pattern, flags)
    try:
        return regex.compile(f"(?V1)(?-f){translated}", regex.IGNORECASE if "i" in flags else 0)
    except regex.error as error:
        raise BadPatternError(error.msg) from error  # type: ignore[attr-defined]
    except (RecursionError, OverflowError, ValueError, KeyError) as error:
        raise BadPatternError("it cannot be compiled") from error


def _translated(pattern: str, flags: str) -> str:
    outside = {
        ".": "(?s:.)" if "s" in flags else r"[^\n\r]",
        "^": "(?m:^)" if "m" in flags else "^",
        "$": "(?m:$)" if "m" in flags else r"\Z",
        **dict.fromkeys(" \t\n\r" if "x" in flags else "", ""),
    }
    inside = {"-[": "--[", "[": r"\[", "&": r"\&", "|": r"\|", "~": r"\~", ":": r"\:"}
    parts: list[str] = []
    open_classes = 0
    for token in _TOKEN.findall(pattern):
        if token[:5] in (r"\p{Is", r"\P{Is"):
            part = f"{token[:3]}Block={token[5:]}"
        elif token == "-" and open_classes and parts[-1][-1] == "-" and parts[-1] != r"\-":
            part = r"\-"
        else:
            part = _CLASSES.get(token) or (inside if open_classes else outside).get(token, token)
        if open_classes:
            parts[-1] += part
        else:
            parts.append(part)
        open_classes += token == "-[" or (token == "[" and not open_classes)
        open_classes -= token == "]" and open_classes > 0
    if _unrolled_size(parts) > MOST_UNROLLED_PARTS:
        raise BadPatternError(f"its repetitions add up to over {MOST_UNROLLED_PARTS:,} parts, the limit")
    return "".join(parts)


def _unrolled_size(parts: list[str]) -> float:
    sizes, last = [0.0], 0.0
    for part in filter(None, parts):
        if part == "(":
            sizes.append(0)
            continue
        if part == ")" and len(sizes) > 1:
            last = added = sizes.pop()
        elif part == "+" or (part[0] == "{" and len(part) > 1):
            added = last * (1 if part == "+" else float(part[1:-1].partition(",")[0]))
            last += added
        else:
            last = added = 1
        sizes[-1] += added
    return sum(sizes)
