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

_NAME_START = (
    r"A-Z_:a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    r"\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_NAME = rf"{_NAME_START}0-9.\-\xb7\u0300-\u036f\u203f\u2040"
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
#: In a class, these mean more to `regex` than to XPath.
_SET_SYNTAX = {character: f"\\{character}" for character in "[]&|~:^-"}
_TOKEN = re.compile(r"\\[pP]\{[^}]*\}|\\[1-9]\d*|\\.|\{\d+(?:,\d*)?\}|.", re.DOTALL)
_CLASS_TOKEN = re.compile(r"\\[pP]\{[^}]*\}|\\.|-\[|.", re.DOTALL)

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
    try:
        translated = regex.escape(pattern) if "q" in flags else _translated(pattern, flags)
        return regex.compile(f"(?V1)(?-f){translated}", regex.IGNORECASE if "i" in flags else 0)
    except regex.error as error:
        raise BadPatternError(error.msg) from error  # type: ignore[attr-defined]
    except (RecursionError, OverflowError, ValueError, KeyError) as error:
        raise BadPatternError("it cannot be compiled") from error


def _translated(pattern: str, flags: str) -> str:
    ignores_case = "i" in flags
    meanings = {
        ".": "(?s:.)" if "s" in flags else r"[^\n\r]",
        # A line break at the very end opens no further line.
        "^": r"(?:^|(?<=\n)(?!\Z))" if "m" in flags else "^",
        "$": r"(?:(?=\n)|(?<!\n)\Z)" if "m" in flags else r"\Z",
    }
    pattern = _without_blanks(pattern) if "x" in flags else pattern
    parts: list[str] = []
    at = groups = 0
    while found := _TOKEN.match(pattern, at):
        token, at = found[0], found.end()
        if token == "[":
            part, at = _class(pattern, at, ignores_case)
        elif category := _category(token):
            part = _case_kept(category) if ignores_case else category
        elif token[0] == "\\" and token[1:2] in tuple("123456789"):
            # Further digits belong to it only while there are that many groups.
            number = token[1 : 1 + len(str(groups))]
            number = number[:-1] if len(number) > 1 and int(number) > groups else number
            # A group that took no part in the match counts as empty.
            part, at = f"(?({number})\\g<{number}>)", found.start() + 1 + len(number)
        else:
            groups += token == "(" and not pattern.startswith("?", at)
            part = meanings.get(token, token)
        parts.append(part)
    if _unrolled_size(parts) > MOST_UNROLLED_PARTS:
        raise BadPatternError(f"its repetitions add up to over {MOST_UNROLLED_PARTS:,} parts, the limit")
    return "".join(parts)


def _class(pattern: str, at: int, ignores_case: bool) -> tuple[str, int]:
    """The class whose bracket is just before `at`, and where it ends."""
    is_negated = pattern.startswith("^", at)
    tokens: list[str] = []
    for found in _CLASS_TOKEN.finditer(pattern, at + is_negated):
        token, at = found[0], found.end()
        if token in ("]", "-[") and tokens:
            break
        tokens += ["-", "["] if token == "-[" else [token]
    else:
        raise BadPatternError("a [ is not closed")
    whole = _group(tokens, is_negated, ignores_case)
    if token == "]":
        return whole, at
    subtracted, at = _class(pattern, at, ignores_case)
    if not pattern.startswith("]", at):
        raise BadPatternError("a subtraction must come last in its [ ]")
    return f"(?:(?!{subtracted}){whole})", at + 1


def _group(tokens: list[str], is_negated: bool, ignores_case: bool) -> str:
    characters, categories, at = "", "", 0
    while at < len(tokens):
        ends = tokens[at : at + 3 : 2]
        is_range = len(ends) == 2 and tokens[at + 1] == "-" and not any(map(_category, ends))
        if category := _category(tokens[at]):
            categories += category
        else:
            characters += "-".join(_SET_SYNTAX.get(end, end) for end in ends[: 1 + is_range])
        at += 3 if is_range else 1
    if not categories or not (ignores_case or is_negated):
        return f"[{'^' * is_negated}{characters}{categories}]"
    either = _case_kept(f"[{categories}]")
    either = f"(?>[{characters}]|{either})" if characters else either
    return f"(?:(?!{either})(?s:.))" if is_negated else either


def _case_kept(categories: str) -> str:
    """The flag `i` leaves these as they are. Unless it looks behind, `regex` seeks their start with it."""
    return f"(?:(?s:.)(?<=(?-i:{categories})))"


def _category(token: str) -> str | None:
    if token[:3] not in (r"\p{", r"\P{"):
        return _CLASSES.get(token)
    return f"{token[:3]}Block={token[5:]}" if token.startswith("Is", 3) else token


def _without_blanks(pattern: str) -> str:
    """Those in a class stay."""
    kept, depth, is_escaped = "", 0, False
    for character in pattern:
        if depth or character not in " \t\n\r":
            if not is_escaped:
                depth += character == "[" and (not depth or kept.endswith("-"))
                depth -= character == "]" and depth > 0
            kept += character
            is_escaped = character == "\\" and not is_escaped
    return kept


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
