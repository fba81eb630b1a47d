"""From the text of a `shapefit.toml` to a `Manifest`. It never fails: mistakes become findings."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Container, Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from shapefit_core.common.words import listed
from shapefit_core.manifest.manifest import FILE_NAME, LEVELS, ROLES, Manifest, Suite
from shapefit_core.manifest.toml import Keys, parse_toml
from shapefit_core.project.problem import LANGUAGES, SEMANTICS
from shapefit_core.project.spelling import nearest_word
from shapefit_core.rdf.files.links import BadLinkError, Copies, File, Link, real_path
from shapefit_core.rdf.files.storage import UnreadableError, end_of, read_text
from shapefit_core.rdf.findings import Finding, Location, QuickFix, Replacement
from shapefit_core.rdf.parsing.formats import syntax_of
from shapefit_core.rdf.parsing.tokens import Span

if TYPE_CHECKING:
    from shapefit_core.rdf.store.endpoint import Endpoint

Choice = TypeVar("Choice", bound=str)

#: The diagnostic code of every mistake in the file.
CODE = "project"

_STORE_KEYS = ("endpoint", "graphs", "type-predicate", "subclass-predicate")
_TOP_KEYS = ("language", "semantics", "examples", *_STORE_KEYS, "check", "local")
_CHECK_KEYS = (*ROLES, "merge", "fail-on")


def find_manifest(folder: Path, roots: Iterable[Path] | None = None) -> Path | None:
    """The nearest from `folder` upwards. With `roots`, only one inside them."""
    folder, roots = real_path(folder), None if roots is None else list(map(real_path, roots))
    paths = (each / FILE_NAME for each in (folder, *folder.parents))
    allowed = (path for path in paths if roots is None or any(map(path.is_relative_to, roots)))
    return next(filter(os.path.isfile, allowed), None)


def is_manifest(inputs: Sequence[object]) -> bool:
    """Whether a caller names a `shapefit.toml` in place of RDF files."""
    return len(inputs) == 1 and isinstance(inputs[0], str | os.PathLike) and Path(inputs[0]).suffix == ".toml"


def read_manifest(
    path: Path, name: str, roots: Iterable[Path] | None = None, buffers: Container[Path] = ()
) -> Manifest:
    try:
        with path.open("rb") as stream:
            text, _ = read_text(stream)
    except UnreadableError as error:
        finding = Finding(CODE, str(error), Location(name, error.position, error.position))
    except OSError as error:
        finding = Finding(CODE, f"This file cannot be read: {error.strerror}.", Location(name))
    else:
        return parse_manifest(text, path, name, roots, buffers)
    return Manifest(File(path, name), findings=(finding,))


def parse_manifest(
    text: str, path: Path, name: str, roots: Iterable[Path] | None = None, buffers: Container[Path] = ()
) -> Manifest:
    """`name` is the file as the user knows it. `roots` and `buffers` are as for `dataset_of`."""
    roots = None if roots is None else list(map(real_path, roots))
    return _Reader(text, File(real_path(path.parent) / path.name, name), roots, buffers).manifest()


def copies_near(files: Iterable[str | os.PathLike[str]]) -> Copies:
    """`[local]` for files that are named: that of the working directory, and then those above the files.

    Nothing is read until a copy is needed, and no other part of a `shapefit.toml` has any effect.
    """

    @cache
    def manifests() -> list[Manifest]:
        folders = dict.fromkeys([Path(), *(Path(file).parent for file in files)])
        paths = dict.fromkeys(filter(None, map(find_manifest, folders)))
        return [read_manifest(path, str(path)) for path in paths]

    return lambda iri: next(filter(None, (each.copy_of(iri) for each in manifests())), None)


def plain_toml(text: str) -> str:
    """Of the same length, with a byte-order mark as a space and with lines that end at LF."""
    return re.sub(r"\r(?!\n)", "\n", re.sub(r"^\ufeff", " ", text))


def location_in(name: str, text: str, span: Span) -> Location:
    return Location(name, end_of(text[: span.start]), end_of(text[: span.end]))


class _Reader:
    def __init__(self, text: str, file: File, roots: Sequence[Path] | None, buffers: Container[Path]) -> None:
        self._text, self._file, self._roots, self._buffers = text, file, roots, buffers
        self._toml = parse_toml(plain_toml(text))
        self._links: list[Link] = []
        self._findings = [
            Finding(CODE, self._syntax_message(error.message, span), self._location(span))
            for error in self._toml.errors
            if (span := error.span)
        ]

    def manifest(self) -> Manifest:
        top = self._toml.values
        self._check_keys((), top, _TOP_KEYS)
        language = self._choice(("language",), top.get("language"), LANGUAGES)
        semantics = self._choice(("semantics",), top.get("semantics"), SEMANTICS)
        examples, local = self._examples(top.get("examples")), self._local(top.get("local", {}))
        suites = tuple(self._suites(top.get("check", []), examples))
        endpoint = self._endpoint(top)
        findings = tuple(sorted(self._findings, key=lambda finding: finding.location or ()))
        links = tuple(self._links)
        at = self._location(self._toml.place(("endpoint",)).value) if endpoint else None
        return Manifest(
            self._file,
            self._text,
            language,
            semantics,
            examples,
            suites,
            local,
            links,
            findings,
            endpoint,
            at,
        )

    def _endpoint(self, top: dict[str, Any]) -> Endpoint | None:
        if "endpoint" not in top:
            for key in top.keys() & _STORE_KEYS:
                self._wrong((key,), f'{key} needs a line such as endpoint = "https://example.org/sparql".')
            return None
        from shapefit_core.rdf.store.endpoint import Endpoint

        for key in filter(top.__contains__, _STORE_KEYS):
            texts = top[key] if key == "graphs" and isinstance(top[key], list) else [top[key]]
            if not all(isinstance(text, str) for text in texts):
                self._wrong((key,), f"{key} takes {'IRIs' if key == 'graphs' else 'one address'} in quotes.")
                return None
        url, graphs, *predicates = map(top.get, _STORE_KEYS)
        key = "endpoint"
        try:
            if Endpoint(top[key]).has_login:
                raise ValueError("a project holds no login. Put it in your .netrc, or give it as a header")
            key = "graphs"
            return Endpoint(str(url), graphs or (), {}, *predicates)
        except ValueError as error:
            self._wrong((key,), f"This cannot be used: {error}.")
            return None

    def _suites(self, tables: object, examples: File | None) -> Iterable[Suite]:
        if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
            self._wrong(("check",), "Start each check with the line [[check]], in double brackets.")
            return
        for index, table in enumerate(tables):
            keys = ("check", index)
            self._check_keys(keys, table, _CHECK_KEYS)
            if not table and not self._toml.errors:
                self._wrong(keys, "This [[check]] names no files. Give it shapes and data.")
            merge = table.get("merge", False)
            if not isinstance(merge, bool):
                self._wrong((*keys, "merge"), "merge takes true or false, without quotes.")
            files = self._files_by_role(keys, table, examples)
            yield Suite(
                index,
                self._location(self._toml.place(keys).key),
                **files,
                merge=merge is True,
                fail_on=self._choice((*keys, "fail-on"), table.get("fail-on"), LEVELS) or "info",
            )

    def _files_by_role(
        self, keys: Keys, table: dict[str, Any], examples: File | None
    ) -> dict[str, tuple[File, ...]]:
        files: dict[str, tuple[File, ...]] = {}
        taken = {examples.path} if examples else set()
        for role in ROLES:
            found: dict[Path, File] = {}
            value = table.get(role, [])
            items = enumerate(value) if isinstance(value, list) else ()
            patterns = [((*keys, role, n), item) for n, item in items] or [((*keys, role), value)]
            for at, pattern in patterns if value != [] else ():
                matches = self._matches(at, self._link(at, pattern, f'{role} = ["{role}/*.ttl"]'))
                free = [
                    file for file in matches if role in ("shapes", "vocabulary") or file.path not in taken
                ]
                if matches and not free:
                    self._wrong(
                        at, f'"{pattern}" adds nothing to {role}: all that it names has another role.'
                    )
                found |= {file.path: file for file in free if file.path not in found}
            files[role] = tuple(found.values())
            taken |= found.keys()
        return files

    def _examples(self, value: object) -> File | None:
        keys = ("examples",)
        link = None if value is None else self._link(keys, value, 'examples = "examples.ttl"')
        if link is None:
            return None
        path = real_path(link.folder / link.written)
        if link.is_glob or syntax_of(path, "").name != "Turtle":
            self._wrong(keys, "examples takes one Turtle file, which is where new marks are written.")
            return None
        return next(iter(self._matches(keys, link, {path})), None)

    def _local(self, table: object) -> dict[str, Link]:
        example = '"https://schema.org/" = "vendor/schema.jsonld"'
        if not isinstance(table, dict):
            self._wrong(("local",), f"Start with the line [local], and go on as in {example}.")
            return {}
        local = {}
        for iri, value in table.items():
            keys = ("local", iri)
            if ":" not in iri:
                hint = _home_of(iri) or f"[local] takes an IRI in quotes and its copy, as in {example}."
                self._note(self._toml.place(keys).key, f'"{iri}" is not an IRI. {hint}')
            elif link := self._link(keys, value, example):
                self._matches(keys, link)
                local[iri] = link
        return local

    def _link(self, keys: Keys, value: object, example: str) -> Link | None:
        if isinstance(value, str) and re.search(r"[\b\t\n\f\r]", value):
            self._wrong(keys, "In double quotes a backslash starts an escape. Write paths with /.")
        elif not isinstance(value, str) or not value.strip() or "\0" in value:
            self._wrong(keys, f"A path in quotes belongs here, as in {example}.")
        else:
            try:
                self._links.append(Link.to(value.strip(), self._file.path.parent))
                return self._links[-1]
            except BadLinkError as error:
                self._wrong(keys, str(error))
        return None

    def _matches(self, keys: Keys, link: Link | None, buffers: Container[Path] | None = None) -> list[File]:
        try:
            return link.named_from(self._file.name, self._roots, buffers or self._buffers) if link else []
        except BadLinkError as error:
            self._wrong(keys, str(error))
            return []

    def _choice(self, keys: Keys, value: object, choices: Sequence[Choice]) -> Choice | None:
        chosen = next((each for each in choices if each.lower() == str(value).strip().lower()), None)
        if value is not None and chosen is None:
            nearest = nearest_word(value, choices) if isinstance(value, str) else None
            message = f"{keys[-1]} takes {listed(choices, 'or', name=_quoted)}."
            self._note(self._toml.place(keys).value, message, nearest and _quoted(nearest))
        return chosen

    def _check_keys(self, keys: Keys, table: dict[str, Any], known: Sequence[str]) -> None:
        for key in table.keys() - known:
            span, home = self._toml.place((*keys, key)).key, _home_of(key)
            nearest = None if home else nearest_word(key, known)
            hint = home or ("" if nearest else f"The keys here are {listed(known)}.")
            written = self._text[span.start : span.end]
            fix = nearest and (written.replace(key, nearest) if key in written else nearest)
            self._note(span, f'The key "{key}" is not known here. {hint}'.strip(), fix)

    def _wrong(self, keys: Keys, message: str) -> None:
        self._note(self._toml.place(keys).value, message)

    def _note(self, span: Span, message: str, meant: str | None = None) -> None:
        location = self._location(span)
        fixes = (QuickFix(f"Change to {meant}", (Replacement(location, meant),)),) if meant else ()
        message += f" Did you mean {meant}?" if meant else ""
        self._findings.append(Finding(CODE, message, location, fixes=fixes))

    def _syntax_message(self, message: str, span: Span) -> str:
        if "\\" in self._text[max(0, span.start - 2) : span.end] or "hex value" in message:
            return f"Not valid TOML: {message}. Write paths with /."
        character = self._text[span.start : span.start + 1]
        if character.isascii() or unicodedata.category(character)[0] not in "ZCP":
            return f"Not valid TOML: {message}."
        # Such as comes along with text from a web page, and is hard to see.
        name = unicodedata.name(character, "character").lower()
        return (
            f"Not valid TOML: there is a {name} here (U+{ord(character):04X}). Use plain spaces and quotes."
        )

    def _location(self, span: Span) -> Location:
        return location_in(self._file.name, self._text, span)


def _home_of(key: str) -> str | None:
    """For a key that is right, in another table."""
    if key in _CHECK_KEYS:
        return "It belongs below a line [[check]]."
    return "It belongs at the top, above the first table." if key in _TOP_KEYS else None


def _quoted(text: str) -> str:
    return f'"{text}"'
