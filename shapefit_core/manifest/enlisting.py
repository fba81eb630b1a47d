"""The edit that has a data file validated against shapes. All else in `shapefit.toml` stays as it is."""

import json
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from shapefit_core.manifest.manifest import Manifest, Suite
from shapefit_core.manifest.reading import CODE, location_in, plain_toml
from shapefit_core.manifest.toml import Toml, parse_toml
from shapefit_core.rdf.files.save import replace_file
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.files.storage import UnreadableError, read_text
from shapefit_core.rdf.findings import Finding, InputError, Location, Replacement
from shapefit_core.rdf.parsing.tokens import LINE_END, Span
from shapefit_core.rdf.terms import is_iri
from shapefit_core.rdf.vocabulary import RDFS

_Insertion = tuple[int, str]


def enlisted(
    manifest: Manifest, data: Path, shapes: Sequence[Path], vocabulary: Sequence[Path] = ()
) -> tuple[Replacement, ...]:
    """Extends a `[[check]]` that has just these shapes, or adds one with `vocabulary`. Raises `InputError`.

    There are no replacements where that is so already. For a file that is yet to be created, pass
    `Manifest(file)`, and the one replacement is its text. All paths are real paths.
    """
    text = manifest.text
    toml = parse_toml(plain_toml(text))
    if toml.errors or (manifest.findings and not text):
        raise _refusal(manifest, "Correct the mistakes in this file first.")
    if data in shapes:
        raise _refusal(manifest, "A file cannot be both the shapes and the data of a [[check]].")
    if manifest.examples and manifest.examples.path == data:
        raise _refusal(manifest, "The examples file cannot be the data of a [[check]].")
    alike = [suite for suite in manifest.suites if {file.path for file in suite.shapes} == set(shapes)]
    if any(suite.case_of(data) for suite in alike):
        return ()
    entry = toml_string(manifest.short_name(data))
    with_room = (each for each in alike if not each.merge and data not in dict(each.vocabulary))
    if suite := next(with_room, None):
        insertions = _into(suite, entry, toml, text)
    else:
        roles = {"shapes": shapes, "vocabulary": vocabulary, "data": [data]}
        lines = [f"{role} = {_array(manifest, paths)}\n" for role, paths in roles.items() if paths]
        gap = "" if not text.strip() else "\n" if text.endswith(("\n", "\r")) else "\n\n"
        insertions = [(len(text), "".join([gap, "[[check]]\n", *lines]))]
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


def save_enlisted(manifest: Manifest, insertions: Sequence[Replacement]) -> None:
    """Writes what `enlisted` gave, unless the file has changed since it was read. Raises `InputError`."""
    path, text = manifest.file.path, manifest.text
    line_starts = [0, *(found.end() for found in LINE_END.finditer(text))]
    for location, new in reversed(insertions):
        offset = line_starts[location.start.line] + location.start.column
        text = text[:offset] + new + text[offset:]
    try:
        if not os.path.lexists(path):
            with path.open("xb") as stream:
                stream.write(text.encode())
            return
        with path.open("rb") as stream:
            stored, storage = read_text(stream)
    except (OSError, UnreadableError, UnicodeError) as error:
        raise _refusal(
            manifest, f"This file cannot be written: {getattr(error, 'strerror', error)}."
        ) from None
    if path.is_symlink():
        raise _refusal(
            manifest, "This is a symbolic link, and is not written through. Open it, and try again."
        )
    if stored != manifest.text:
        raise _refusal(manifest, "This file has changed meanwhile, so nothing was written. Try again.")
    replace_file(replace(Source.from_text("", manifest.file.name, path), storage=storage), text)


def has_hierarchy(shapes: Source) -> bool:
    """Then the file is vocabulary too, or `sh:class` and `sh:targetClass` would not see its subclasses."""
    return any(is_iri(above) for *_, above in shapes.packed.with_predicate(RDFS.subClassOf))


def toml_string(text: str) -> str:
    """TOML has the escapes of JSON, and needs one more."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007F")


def _array(manifest: Manifest, paths: Sequence[Path]) -> str:
    return f"[{', '.join(toml_string(manifest.short_name(path)) for path in dict.fromkeys(paths))}]"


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
