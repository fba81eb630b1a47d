"""Namespaces that are nearly one of those that SHACL gives a meaning to."""

import re
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from shapefit_core.rdf.terms import Term, is_iri, split_iri
from shapefit_core.rdf.vocabulary import OWL, RDF, RDFS, SH, XSD

_KNOWN = {"SHACL": SH, "XML Schema": XSD, "RDF": RDF, "RDF Schema": RDFS, "OWL": OWL}
_INESSENTIAL = re.compile(r"^https?:/*(?:www\.)?|[#/]+$")
#: One slip of a finger stays above this, and the W3C's other namespaces stay below.
_LEAST_LIKENESS = 0.92


class NearMiss(NamedTuple):
    written: str
    meant: str
    name: str


@lru_cache(maxsize=1 << 12)
def near_miss(term: Term) -> NearMiss | None:
    if not is_iri(term) or "w3" not in term.lower() or any(term in each for each in _KNOWN.values()):
        return None
    written = split_iri(term)[0]
    for name, known in _KNOWN.items():
        bare = known.base_iri.removesuffix("#")
        if SequenceMatcher(None, _essence(written), _essence(bare)).ratio() >= _LEAST_LIKENESS:
            return NearMiss(written, known.base_iri, name)
        if term.startswith(bare, 1) and term[1 + len(bare) : -1].isalpha():
            return NearMiss(bare, known.base_iri, name)
    return None


def is_meant_as_shacl(term: Term) -> bool:
    return (miss := near_miss(term)) is not None and miss.meant == SH.base_iri


def _essence(namespace: str) -> str:
    return _INESSENTIAL.sub("", namespace.lower())
