"""Which syntax a file is in, and what must be refused before it is parsed."""

import json
import re
from pathlib import PurePath

from pyoxigraph import RdfFormat

from shapefit_core.rdf import limits
from shapefit_core.rdf.parsing import ParseError
from shapefit_core.rdf.tokens import Span

_SYNTAXES = {
    **dict.fromkeys([".ttl", ".turtle", ".shacl", ".nt", ".ntriples", ".n3"], RdfFormat.TURTLE),
    **dict.fromkeys([".rdf", ".rdfs", ".owl", ".xml"], RdfFormat.RDF_XML),
    **dict.fromkeys([".jsonld", ".json"], RdfFormat.JSON_LD),
    **dict.fromkeys([".nq", ".nquads"], RdfFormat.N_QUADS),
    ".trig": RdfFormat.TRIG,
}
_XML_START = re.compile(r"\s*+<(?:\?xml\s|!--|!DOCTYPE\s|[\w.:-]++\s++[\w.:-]++\s*+=)")
_JSON_START = re.compile(r'\s*+(?:\[\s*+)?\{\s*+"')
_REMOTE_CONTEXT = r'"@(?:context|import)"\s*+:\s*+(?:\[\s*+)?("(?:[^"\\]|\\.)*+")'
_ENTITY = (
    r"""<!ENTITY\s++(?:%\s++)?(?P<name>[^\s"']++)\s++(?:(?P<external>SYSTEM|PUBLIC)|"(?P<value>[^"]*+)")"""
)
_REFERENCE = r"&([^\s&;]++);"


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


def prepared_xml(text: str) -> str:
    """`text` as pyoxigraph needs it, provided that its entities are all inside it and of bearable size."""
    sizes: dict[str, int] = {}
    for entity in re.finditer(_ENTITY, text):
        if entity["external"]:
            message = (
                f"The external XML entity {entity['name']} is refused: shapefit reads nothing "
                "that a file only points to. Put its text in the file."
            )
            raise ParseError(message, Span(*entity.span()))
        sizes[entity["name"]] = _expanded_size(entity["value"], sizes)
        if sizes[entity["name"]] > limits.MOST_TEXT_BYTES // 2:
            break
    if sizes and sum(sizes.values()) + _expanded_size(text, sizes) > limits.MOST_TEXT_BYTES:
        raise ParseError(f"With its XML entities written out, t{limits.TOO_MUCH_TEXT[1:]}")
    # The text is decoded by now, whatever its declaration says.
    declared = re.match(r"""\s*<\?xml[^>]*?(encoding\s*=\s*["'][^"']*["'])""", text)
    return text.replace(declared[1], " " * len(declared[1]), 1) if declared else text


def remote_context_error(text: str) -> ParseError:
    """Names the context that pyoxigraph asked for in vain."""
    found = re.search(_REMOTE_CONTEXT, text)
    written = found[1] if found else next(iter(_later_contexts(text)), "")
    start = found.start(1) if found else max(0, text.find(written))
    message = (
        f"The remote JSON-LD context {written} is refused: shapefit fetches nothing. "
        "Put the context itself in the file."
    )
    return ParseError(message, Span(start, start + len(written)))


def _later_contexts(text: str) -> list[str]:
    """The references in lists of contexts."""
    references = []
    for key in re.finditer(r'"@context"\s*+:\s*+(?=\[)', text):
        try:
            contexts, _ = json.JSONDecoder().raw_decode(text, key.end())
        except (ValueError, RecursionError):
            continue
        references += [f'"{context}"' for context in contexts if isinstance(context, str)]
    return references


def _expanded_size(text: str, sizes: dict[str, int]) -> int:
    return len(text) + sum(sizes.get(reference[1], 0) for reference in re.finditer(_REFERENCE, text))


def _suffix(path: PurePath) -> str:
    return PurePath(path.name.lower().removesuffix(".gz") or ".").suffix
