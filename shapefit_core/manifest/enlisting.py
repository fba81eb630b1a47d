"""The edit that has a data file validated against shapes. All else in `shapefit.toml` stays as it is."""

import json
from collections.abc import Sequence
from pathlib import Path

from shapefit_core.manifest.manifest import Manifest, Suite
from shapefit_core.manifest.reading import CODE, location_in, plain_toml
from shapefit_core.manifest.toml import Toml, parse_toml
from shapefit_core.rdf.findings import Finding, InputError, Location, Replacement
from shapefit_core.rdf.parsing.tokens import LINE_END, Span

_Insertion = tuple[int, str]


def enlisted(manifest: Manifest, data: Path, shapes: Sequence[Path]) -> tuple[Replacement, ...]:
    """Extends a `[[check]]` that has just these shapes, or adds one. Raises `InputError`.

    There are no replacements where that is so already. For a file that is yet to be created, pass
    `Manifest(file)`, and the one replacement is its text. All paths are real paths.
    """
    text = manifest.text
    toml = parse_toml(plain_toml(text))
    if toml.errors or (manifest.findings and not text):
        raise _refusal(manifest, "Correct the mistakes in this file first.")
    if data in shapes:
        raise _refusal(manifest, "A file cannot be both the shapes and the data of a [[check]].")
    alike = [suite for suite in manifest.suites if {file.path for file in suite.shapes} == set(shapes)]
    if any(suite.case_of(data) for suite in alike):
        return ()
    entry = toml_string(manifest.short_name(data))
    with_room = (each for each in alike if not each.merge and data not in dict(each.vocabulary))
    if suite := next(with_room, None):
        insertions = _into(suite, entry, toml, text)
    else:
        names = ", ".join(toml_string(manifest.short_name(path)) for path in dict.fromkeys(shapes))
        gap = "" if not text.strip() else "\n" if text.endswith(("\n", "\r")) else "\n\n"
        insertions = [(len(text), f"{gap}[[check]]\nshapes = [{names}]\ndata = [{entry}]\n")]
    changed = text
    for offset, new in reversed(insertions):
        changed = changed[:offset] + new + changed[offset:]
    if parse_toml(plain_toml(changed)).errors:
        raise _refusal(manifest, "Start each check with the line [[check]], so that more can be added.")
    line_end = found[0] if (found := LINE_END.search(text)) else "\n"
    return tuple(
        Replacement(location_in(manifest.file.name, text, Span(offset, offset)), new.replace("\n", line_end))
        for offset, new in insertions
    )


def toml_string(text: str) -> str:
    """TOML has the escapes of JSON, and needs one more."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007F")


def _into(suite: Suite, entry: str, toml: Toml, text: str) -> list[_Insertion]:
    keys, table = ("check", suite.index), toml.values["check"][suite.index]
    if "data" not in table:
        last = max((toml.place((*keys, key)) for key in table), default=toml.place(keys))
        return [(_end_of_line(text, last.value.end), f"\n{_indent(text, last.key.start)}data = [{entry}]")]
    value = toml.place((*keys, "data")).value
    if not isinstance(table["data"], list):
        return [(value.start, "["), (value.end, f", {entry}]")]
    if not table["data"]:
        return [(value.start + 1, entry)]
    item = toml.place((*keys, "data", len(table["data"]) - 1)).value
    line_end = _end_of_line(text, item.end)
    if line_end >= value.end:
        return [(item.end, f", {entry}")]
    line, rest = f"\n{_indent(text, item.start)}{entry}", text[item.end : line_end]
    if rest.lstrip().startswith(","):
        return [(line_end, f"{line},")]
    return [(item.end, ","), (line_end, line)] if rest else [(item.end, f",{line}")]


def _end_of_line(text: str, offset: int) -> int:
    return found.start() if (found := LINE_END.search(text, offset)) else len(text)


def _indent(text: str, offset: int) -> str:
    line = LINE_END.split(text[:offset])[-1]
    return line[: len(line) - len(line.lstrip(" \t"))]


def _refusal(manifest: Manifest, message: str) -> InputError:
    return InputError([Finding(CODE, message, Location(manifest.file.name))])
