"""The prefixes and base in force at a place: from written names to terms, and back."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field

import pyoxigraph

from shapefit_core.common.controls import has_controls
from shapefit_core.common.memo import cached_property
from shapefit_core.rdf import blanks
from shapefit_core.rdf.terms import Term, iri, is_blank, is_iri, is_literal
from shapefit_core.rdf.vocabulary import FIT, OWL, RDF, RDFS, SH, XSD

WELL_KNOWN = {
    "fit": FIT.base_iri,
    "owl": OWL.base_iri,
    "rdf": RDF.base_iri,
    "rdfs": RDFS.base_iri,
    "sh": SH.base_iri,
    "xsd": XSD.base_iri,
    "adms": "http://www.w3.org/ns/adms#",
    "brick": "https://brickschema.org/schema/Brick#",
    "dash": "http://datashapes.org/dash#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcat": "http://www.w3.org/ns/dcat#",
    "dcterms": "http://purl.org/dc/terms/",
    "dct": "http://purl.org/dc/terms/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "geo": "http://www.opengis.net/ont/geosparql#",
    "org": "http://www.w3.org/ns/org#",
    "prov": "http://www.w3.org/ns/prov#",
    "qb": "http://purl.org/linked-data/cube#",
    "qudt": "http://qudt.org/schema/qudt/",
    "schema": "https://schema.org/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "sosa": "http://www.w3.org/ns/sosa/",
    "time": "http://www.w3.org/2006/time#",
    "vcard": "http://www.w3.org/2006/vcard/ns#",
    "void": "http://rdfs.org/ns/void#",
}

_MOST_COPIED = 48
_BEFORE_A_COLON = r"(?<![{0}])[{0}]*+(?=:)".format(r"-.\w\x80-\U0010ffff")
_ASCII_LOCAL_NAME = re.compile(r"(?![-.])(?:[A-Za-z0-9_:.-]++|%[0-9A-Fa-f]{2})*+(?<!\.)")
_BARE_LITERALS = {
    XSD.integer: re.compile(r"[+-]?[0-9]+"),
    XSD.decimal: re.compile(r"[+-]?[0-9]*\.[0-9]+"),
    XSD.double: re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+"),
    XSD.boolean: re.compile("true|false"),
}


@dataclass(frozen=True)
class Prefixes:
    """`namespaces` maps names, without their colon, to IRIs."""

    namespaces: Mapping[str, str] = field(default_factory=dict, hash=False)
    base: str = ""

    def shorten(self, term: Term) -> str:
        """`term` as a person would write it in Turtle under these prefixes."""
        if is_iri(term):
            return self._prefixed_name(term[1:-1]) or term
        if is_blank(term):
            return blanks.as_written(term)
        if not is_literal(term):
            return " ".join(
                part if part in ("<<(", ")>>") else self.shorten(part) for part in blanks.parts(term)
            )
        quoted, _, suffix = term.rpartition('"')
        if not suffix.startswith("^^"):
            return term
        bare = _BARE_LITERALS.get(suffix[2:])
        return quoted[1:] if bare and bare.fullmatch(quoted, 1) else f'{quoted}"^^{self.shorten(suffix[2:])}'

    def expand(self, written: str) -> Term | None:
        """The IRI that `ex:name` or `<reference>` stands for, if any."""
        if written.startswith("<"):
            return _read_iri(written, base=self.base)
        name, colon, local_name = written.partition(":")
        if not colon or name not in self.namespaces:
            return None
        return iri(self.namespaces[name] + local_name.replace("\\", ""))

    def name_of(self, namespace: str) -> str | None:
        return next(iter(self._names.get(namespace, ())), None)

    def used_in(self, text: str) -> dict[str, str]:
        """At least those that the Turtle in `text` needs."""
        namespaces = self.namespaces
        if not isinstance(namespaces, ChainMap):
            return {name: namespace for name, namespace in namespaces.items() if f"{name}:" in text}
        # A name may follow a number or a dot without a blank.
        words = set(re.findall(_BEFORE_A_COLON, text))
        names = {word[start:] for word in words for start in (0, *range(-min(len(word), 99), 0), len(word))}
        return {name: namespaces[name] for name in sorted(names) if name in namespaces}

    def including(self, name: str, namespace: str) -> Prefixes:
        """Shares most of itself with `self`, since a file may declare a prefix before each statement."""
        known = self.namespaces
        layers: list[Mapping[str, str]] = list(known.maps) if isinstance(known, ChainMap) else [known]
        newest = {name: namespace}
        while layers and len(layers[0]) <= max(len(newest), _MOST_COPIED):
            newest = {**layers.pop(0), **newest}
        return Prefixes(ChainMap(newest, *layers) if layers else newest, self.base)  # type: ignore[arg-type]

    def with_well_known(self) -> Prefixes:
        """Adds each well-known prefix whose name and namespace are both free."""
        namespaces = dict(self.namespaces)
        for name, namespace in WELL_KNOWN.items():
            if namespace not in namespaces.values():
                namespaces.setdefault(name, namespace)
        return Prefixes(namespaces, self.base)

    @cached_property
    def _names(self) -> dict[str, list[str]]:
        """Those of each namespace, the shortest first."""
        names: dict[str, list[str]] = {}
        for name in sorted(self.namespaces, key=lambda name: (len(name), name)):
            names.setdefault(self.namespaces[name], []).append(name)
        return names

    @cached_property
    def _lengths(self) -> tuple[int, dict[str, list[int]]]:
        """The least length of a namespace, and the lengths of those that start alike that far."""
        shortest, lengths = min(map(len, self._names), default=0), dict[str, set[int]]()
        for namespace in self._names:
            lengths.setdefault(namespace[:shortest], set()).add(len(namespace))
        return shortest, {start: sorted(some, reverse=True) for start, some in lengths.items()}

    def _prefixed_name(self, text: str) -> str | None:
        shortest, lengths = self._lengths
        for length in lengths.get(text[:shortest], ()):
            names = self._names.get(text[:length]) if length <= len(text) else None
            for name in names if names and _is_plain_local_name(text[length:]) else ():
                written = f"{name}:{text[length:]}"
                # Turtle allows one mark of direction in a name, where it could not be escaped.
                if written.isascii() or not has_controls(written):
                    return written
        return None


def _is_plain_local_name(text: str) -> bool:
    """Whether it needs no escape. A full IRI reads better than a name with escapes."""
    if text.isascii():
        return bool(_ASCII_LOCAL_NAME.fullmatch(text))
    return _read_iri(f":{text}", header="PREFIX : <x:>") == f"<x:{text}>"


def _read_iri(written: str, header: str = "", base: str = "") -> Term | None:
    text = f"{header} {written} a <x:> ."
    try:
        quads = list(pyoxigraph.parse(text.encode(), pyoxigraph.RdfFormat.TURTLE, base_iri=base or None))
    except (SyntaxError, ValueError, MemoryError):
        return None
    return str(quads[0].subject) if len(quads) == 1 else None
