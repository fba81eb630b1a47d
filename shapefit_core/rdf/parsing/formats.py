"""Which syntax a file is in."""

import re
from pathlib import PurePath

from pyoxigraph import RdfFormat

from shapefit_core.rdf.parsing.tokens import TRIVIA

_SYNTAXES = {
    **dict.fromkeys([".ttl", ".turtle", ".shacl", ".nt", ".ntriples", ".n3"], RdfFormat.TURTLE),
    **dict.fromkeys([".rdf", ".rdfs", ".owl", ".xml"], RdfFormat.RDF_XML),
    **dict.fromkeys([".jsonld", ".json"], RdfFormat.JSON_LD),
    **dict.fromkeys([".nq", ".nquads"], RdfFormat.N_QUADS),
    ".trig": RdfFormat.TRIG,
}
#: Those that are read with positions, a statement at a time.
TURTLE_FAMILY = (RdfFormat.TURTLE, RdfFormat.TRIG, RdfFormat.N_QUADS)
_XML_START = re.compile(r"\s*+<(?:\?xml\s|!--|!DOCTYPE\s|[\w.:-]++\s++[\w.:-]++\s*+=)")
_JSON_START = re.compile(r'\s*+(?:\[\s*+)?\{\s*+"')
_XML_PROLOG = r"\s*+(?:(?:<\?[^>]*+>|<!--(?s:.*?)-->|<!DOCTYPE(?!\s++Ontology)[^>]*+>)\s*+)*+"
_NOT_RDF = "not RDF. Save it as Turtle or RDF/XML."
_IMPOSTORS = {
    r"(?i)\s*+<(?:!DOCTYPE\s+html|html[\s>])": "This is a web page, not RDF. Download the raw file.",
    rf"{_XML_PROLOG}<(?:!DOCTYPE\s++)?Ontology\s": f"This is OWL/XML, {_NOT_RDF}",
    rf"{TRIVIA}(?:Prefix|Ontology|Namespace):\s": f"This is OWL in Manchester syntax, {_NOT_RDF}",
    rf"{TRIVIA}(?:Prefix|Ontology)\s*+\(": f"This is OWL in functional syntax, {_NOT_RDF}",
    r"\s*+(?:format-version:\s|\[Term\])": f"This is an ontology in OBO format, {_NOT_RDF}",
    rf"(?i){_XML_PROLOG}<TriX[\s>]": "This is TriX, which is not read. Save it as TriG.",
    r"version https://git-lfs": "This is a Git LFS pointer, not the file itself. Run: git lfs pull",
}


def is_rdf_file(path: PurePath) -> bool:
    return _suffix(path) in _SYNTAXES


def syntax_of(path: PurePath | None, text: str) -> RdfFormat:
    """By the start of the text where that is telling, since `.owl` files come in every syntax."""
    if _XML_START.match(text):
        return RdfFormat.RDF_XML
    if _JSON_START.match(text):
        return RdfFormat.JSON_LD
    suffix = _suffix(path) if path else ""
    return (
        RdfFormat.TURTLE if suffix in (".owl", ".rdf", ".rdfs") else _SYNTAXES.get(suffix, RdfFormat.TURTLE)
    )


def impostor(text: str) -> str | None:
    """What a file is instead, if it is one of those that are often taken for RDF."""
    return next((message for start, message in _IMPOSTORS.items() if re.match(start, text)), None)


def _suffix(path: PurePath) -> str:
    return PurePath(path.name.lower().removesuffix(".gz") or ".").suffix
