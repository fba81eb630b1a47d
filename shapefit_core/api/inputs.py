"""From what a caller passes, paths, rdflib graphs and names, to sources and terms."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from shapefit_core.rdf.files.links import File, real_path
from shapefit_core.rdf.files.source import Source, read_source
from shapefit_core.rdf.findings import Finding, InputError
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term

if TYPE_CHECKING:
    import rdflib

    from shapefit_core.rdf.store.endpoint import Endpoint

Input: TypeAlias = "str | os.PathLike[str] | rdflib.Graph"


def sources_of(inputs: Iterable[Input], label: str, as_text: bool = False) -> list[Source]:
    """A graph has no file name, so messages call it `label` and its number. `as_text` makes it editable."""
    sources = []
    for number, given in enumerate(inputs, start=1):
        if isinstance(given, str | os.PathLike):
            sources.append(read_source(real_path(Path(given)), os.fspath(given)))
            continue
        import rdflib

        from shapefit_core.rdf.files.interop import source_from_rdflib

        if not isinstance(given, rdflib.Graph):
            raise TypeError(f"expected a path or an rdflib.Graph, not {type(given).__name__}")
        sources.append(source_from_rdflib(given, f"<{label} {number}>", as_text))
    return sources


def files_of(inputs: Iterable[Input]) -> list[File]:
    """For a project, which reads its files itself."""
    files = []
    for given in inputs:
        if not isinstance(given, str | os.PathLike):
            raise TypeError(f"with a project, expected a path, not {type(given).__name__}")
        files.append(File(real_path(Path(given)), os.fspath(given)))
    return files


def endpoint_of(given: str | Endpoint | None) -> Endpoint | None:
    if not isinstance(given, str):
        return given
    from shapefit_core.rdf.store.endpoint import Endpoint

    return Endpoint(str(given))


def name_of(node: str) -> str:
    """For prefixes that are not known yet: an rdflib term as a term, and any other name as it is."""
    return node if type(node) is str else term_of(node, Prefixes())


def term_of(node: str, prefixes: Prefixes) -> Term:
    """`node` is an rdflib term, an IRI or a prefixed name."""
    if type(node) is not str:
        from rdflib.term import Node

        from shapefit_core.rdf.files.interop import term_from_rdflib

        if isinstance(node, Node):
            return term_from_rdflib(node)
    if term := prefixes.expand(node) or prefixes.expand(f"<{node}>"):
        return term
    raise InputError([Finding("annotation", f"{node!r} is neither an IRI nor a prefixed name.", None)])
