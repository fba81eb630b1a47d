"""What differs between two versions of a graph's files: as replacements, and as a unified diff."""

import re
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher, unified_diff
from itertools import accumulate, takewhile
from operator import eq

from shapefit_core.editing.rewrite import turtle_document_of
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.save import replace_files
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Replacement
from shapefit_core.rdf.parsing.tokens import Span

#: As `diff` and `patch` have them, lines end at LF alone.
_LINE = re.compile(r"[^\n]*\n|[^\n]+")


def changed_sources(before: Dataset, after: Dataset) -> list[tuple[Source, Source]]:
    pairs = zip(before.sources, after.sources, strict=True)
    return [(old, new) for old, new in pairs if old is not new and old.text != new.text]


def save_changes(changed: Iterable[tuple[Source, Source]]) -> None:
    """Write all the files or none. Raises `InputError`."""
    replace_files((old, new.text) for old, new in changed)


def replacements_between(before: Dataset, after: Dataset) -> tuple[Replacement, ...]:
    return replacements_of(changed_sources(before, after))


def replacements_of(changed: Iterable[tuple[Source, Source]]) -> tuple[Replacement, ...]:
    """One for each run of changed lines."""
    return tuple(each for old, new in changed for each in _replacements(old, new.text))


def diff_between(before: Dataset, after: Dataset) -> str:
    return diff_of(changed_sources(before, after))


def diff_of(changed: Iterable[tuple[Source, Source]]) -> str:
    lines = (
        line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n"
        for old, new in changed
        for line in unified_diff(_LINE.findall(old.text), _LINE.findall(new.text), old.name, old.name)
    )
    return "".join(lines)


def _replacements(source: Source, text: str) -> Iterator[Replacement]:
    document, old, new = turtle_document_of(source), _LINE.findall(source.text), _LINE.findall(text)
    starts = list(accumulate(map(len, old), initial=0))
    # The matcher takes long on a large file, most of which is the same.
    same = _shared_lines(old, new)
    same_at_end = _shared_lines(old[same:][::-1], new[same:][::-1])
    matcher = SequenceMatcher(None, old[same : len(old) - same_at_end], new[same : len(new) - same_at_end])
    for tag, first, last, new_first, new_last in matcher.get_opcodes():
        if tag != "equal":
            location = document.location(Span(starts[same + first], starts[same + last]))
            yield Replacement(location, "".join(new[same + new_first : same + new_last]))


def _shared_lines(one: list[str], other: list[str]) -> int:
    return sum(takewhile(bool, map(eq, one, other)))
