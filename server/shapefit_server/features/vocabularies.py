"""The well-known vocabularies that rdflib lists. Its source is read, since only that has the definitions."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import RDF, SH, XSD

_NAMESPACE = re.compile(r'_NS = Namespace\("([^"]+)"\)')
#: A name that Python reserves is commented out.
_TERM = re.compile(r"(?m)^    (?:# )?(\w+): (?:\(\s*)?URIRef(?:  # (.*))?")
_EXTRAS = re.compile(r"_extras = \[(.*?)\]", re.DOTALL)
#: These are written with either scheme.
_ALIASES = {
    "http://schema.org/": "https://schema.org/",
    "http://www.w3.org/2003/01/geo/wgs84_pos#": "https://www.w3.org/2003/01/geo/wgs84_pos#",
}
_NEWER_THAN_RDFLIB = {RDF.base_iri: ("reifies", "dirLangString"), SH.base_iri: ("shape", "values")}


class Vocabulary(NamedTuple):
    #: The definition of each term, which may be empty.
    meanings: Mapping[Term, str]
    #: Otherwise it has grown, or may have, since rdflib listed it.
    is_closed: bool


def namespace_of(term: Term) -> str:
    """Of an IRI, up to its last `#` or `/`."""
    return term[1 : max(term.rfind("#"), term.rfind("/")) + 1]


def well_known(namespace: str) -> Vocabulary | None:
    return _read(namespace) if _ALIASES.get(namespace, namespace) in _sources() else None


@cache
def _sources() -> dict[str, str]:
    """By namespace. To import rdflib would take many times as long."""
    package, sources = find_spec("rdflib"), {}
    for folder in (package and package.submodule_search_locations) or ():
        for path in sorted(Path(folder, "namespace").glob("_[A-Z]*.py")):
            with suppress(OSError):
                text = path.read_text(encoding="utf-8")
                sources.update(dict.fromkeys(_NAMESPACE.findall(text), text))
    return sources


@cache
def _read(namespace: str) -> Vocabulary:
    source = _sources()[_ALIASES.get(namespace, namespace)]
    extras = re.findall(r'"([^"]+)"', "".join(_EXTRAS.findall(source)))
    comments = dict.fromkeys([*extras, *_NEWER_THAN_RDFLIB.get(namespace, ())], "") | dict(
        _TERM.findall(source)
    )
    meanings = {f"<{namespace}{name}>": _tidied(comment) for name, comment in comments.items()}
    return Vocabulary(meanings, "_fail = True" in source or namespace == XSD.base_iri)


def _tidied(comment: str) -> str:
    """Without schema.org's wiki marks."""
    return " ".join(re.sub(r"\[\[|\]\]|\\(?=\()", "", comment.replace("\\n", " ")).split())
