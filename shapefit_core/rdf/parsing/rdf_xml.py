"""Rewrites RDF/XML in the plain form that pyoxigraph reads rightly.

pyoxigraph knows the grammar of RDF/XML, but little of XML itself: it would accept a cut-off file, take an
entity from a comment, and refuse text that a comment interrupts. So expat reads the XML first.
"""

import re
from collections import ChainMap
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple
from xml.parsers import expat

from shapefit_core.rdf import limits
from shapefit_core.rdf.parsing.parser import ParseError, offset_at
from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.vocabulary import RDF

_XML = "http://www.w3.org/XML/1998/namespace"
#: How many times longer than the file its tags may become. expat allows entities the same.
_MOST_GROWTH = 100
#: Old files write these without `rdf:`, which the specification tells readers to accept.
_BARE_ATTRIBUTES = ("ID", "about", "resource", "parseType", "type")
#: For RDF's namespace. Turtle has no such prefix, so it does not come to be among those of the file.
_OWN_PREFIX = "_rdf"
_PARSE_TYPES_OF_RDF = ("Resource", "Collection", "Triple")
_REFERENCE = re.compile(r"&([^\s&;#]++);")
_COMMENT_OR_REFERENCE = re.compile(
    rf"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)|<\?.*?(?:\?>|\Z)|{_REFERENCE.pattern}", re.DOTALL
)
#: Searching is far quicker than translating.
_NOT_PLAIN_TEXT = re.compile(r"[&<>\r]")
_NOT_PLAIN_ATTRIBUTE = re.compile(r'[&<"\t\n\r]')
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;"})
_IN_ATTRIBUTE = str.maketrans(
    {"&": "&amp;", "<": "&lt;", '"': "&quot;", "\t": "&#x9;", "\n": "&#xA;", "\r": "&#xD;"}
)


def plain_xml(text: str, base: str) -> str:
    """Without entities, comments, CDATA, relative bases and XML literals. Raises `ParseError`."""
    return _Rewriter(text, base).rewritten()


class _Name(NamedTuple):
    namespace: str
    local: str
    prefix: str = ""

    def __str__(self) -> str:
        return f"{self.prefix}:{self.local}" if self.prefix else self.local


def _rdf(local: str) -> _Name:
    return _Name(RDF.base_iri, local, _OWN_PREFIX)


_BASE = _Name(_XML, "base", "xml")
_PARSE_TYPE, _TYPE = _rdf("parseType"), _rdf("type")
_OF_THE_TRIPLE = (_rdf("ID"), _rdf("annotation"), _rdf("annotationNodeID"), _rdf("version"))


@dataclass(frozen=True, eq=False)
class _Scope:
    """The namespaces in force. Left to expat, they would make it refuse a name such as `ex:3d`."""

    namespaces: ChainMap[str, str]

    def name(self, written: str, is_attribute: bool = False) -> _Name:
        """Its namespace is empty if it has none."""
        prefix, colon, local = written.partition(":")
        if colon:
            return _Name(self.namespaces.get(prefix, ""), local, prefix)
        return _Name("" if is_attribute else self.namespaces.get("", ""), written)


class _Element(NamedTuple):
    name: str
    scope: _Scope
    base: str
    holds_properties: bool = False
    #: If its content is part of an XML literal: the namespaces that the literal has declared so far.
    in_literal: dict[str, str] | None = None


class _Rewriter:
    def __init__(self, text: str, base: str) -> None:
        self._text = text
        self._parts: list[str] = []
        self._open = [_Element("", _Scope(ChainMap({"xml": _XML})), base)]
        self._room = min(limits.MOST_REPEATED_TEXT + _MOST_GROWTH * len(text), limits.MOST_TEXT_BYTES)
        self._entities: dict[str, str] = {}
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.EntityDeclHandler, parser.EndDoctypeDeclHandler = self._entity, self._check_entities
        parser.StartElementHandler, parser.EndElementHandler = self._enter, self._leave
        parser.CharacterDataHandler = self._characters
        parser.CommentHandler = lambda comment: self._markup(f"<!--{comment}-->")
        parser.ProcessingInstructionHandler = lambda *parts: self._markup(
            f"<?{' '.join(filter(None, parts))}?>"
        )

    def rewritten(self) -> str:
        try:
            self._parser.Parse(self._text.encode(errors="replace").decode(), True)
        except expat.ExpatError as error:
            is_cut_off = len(self._open) > 1 and error.code == 3
            cause = "the file ends too early" if is_cut_off else expat.ErrorString(error.code)
            raise self._refusal(f"Not valid XML: {cause}.") from None
        return "".join(self._parts)

    def _entity(self, name: str, is_parameter: bool, value: str | None, *_identifiers: object) -> None:
        if value is None:
            raise self._refusal(f"The external XML entity {name} is refused. Put its text in this file.")
        if not is_parameter:
            self._entities[name] = value

    def _check_entities(self) -> None:
        """Their size, and that all are declared: beside an external DTD, expat reads others as no text."""
        sizes = dict.fromkeys(["amp", "lt", "gt", "quot", "apos"], 1)

        def size_of(text: str, at: Span | None) -> int:
            size = len(text)
            for found in _COMMENT_OR_REFERENCE.finditer(text):
                name, place = found[1], at or Span(*found.span())
                if name and name not in sizes:
                    if name not in self._entities:
                        raise ParseError(f"The XML entity {name} is not declared in this file.", place)
                    # An entity that holds itself is left for expat to refuse.
                    sizes[name] = 0
                    sizes[name] = size_of(self._entities[name], place)
                size += sizes.get(name, 0)
                if size > limits.MOST_TEXT_BYTES:
                    too_much = limits.TOO_MUCH_TEXT.partition(" Split")[0]
                    raise ParseError(f"{too_much} Its XML entities make it so.")
            return size

        start = self._offset()
        try:
            size_of(" " * start + self._text[start:], None)
        except RecursionError:
            raise self._refusal("XML entities are nested too deep in this file.") from None

    def _enter(self, written: str, pairs: dict[str, str]) -> None:
        if len(self._open) > limits.MOST_NESTING:
            raise self._refusal(limits.TOO_DEEP.replace("Brackets", "Elements"))
        _, scope, base, is_property, declared = self._open[-1]
        if declared is None and len(self._open) > 1 and (plain := _plain_tag(scope, written, *pairs)):
            tag = plain.format(*map(_in_attribute, pairs.values()))
            self._start(tag, _Element(written, scope, base, not is_property))
            return
        namespaces = {key[6:]: pairs.pop(key) for key in list(filter(_is_declaration, pairs))}
        scope = _Scope(scope.namespaces.new_child(namespaces)) if namespaces else scope
        name = scope.name(written)
        attributes = {scope.name(key, is_attribute=True): value for key, value in pairs.items()}
        for each in (name, *attributes):
            if each.prefix and not each.namespace:
                raise self._refusal(f"The prefix of {each} is not declared.")
        if declared is None:
            self._enter_rdf(name, scope, namespaces, attributes)
            return
        # An XML literal is in exclusive canonical form, which declares a namespace where it is first used.
        used = {each.prefix: each.namespace for each in (name, *(key for key in attributes if key.prefix))}
        new = {prefix: used[prefix] for prefix in sorted(used) if declared.get(prefix) != used[prefix]}
        tag = _start_tag(name, new, dict(sorted(attributes.items()))).translate(_IN_TEXT)
        self._start(tag, _Element(written, scope, "", in_literal=declared | new))

    def _enter_rdf(
        self, name: _Name, scope: _Scope, namespaces: dict[str, str], written: dict[_Name, str]
    ) -> None:
        if not name.namespace:
            raise self._refusal(f"The element {name} has no namespace, which RDF/XML requires.")
        _, _, base, is_property, _ = self._open[-1]
        attributes = dict(self._qualified(written))
        if _BASE in attributes:
            base = attributes[_BASE] = self._resolved(attributes[_BASE], base)
        about_the_value = [key for key in attributes if key.namespace != _XML and key not in _OF_THE_TRIPLE]
        content, in_literal = "", None
        if attributes.get(_PARSE_TYPE, "Resource") not in _PARSE_TYPES_OF_RDF:
            if about_the_value != [_PARSE_TYPE]:
                raise self._refusal(f"{name} holds an XML literal, and so its value can have no attributes.")
            del attributes[_PARSE_TYPE]
            attributes[_rdf("datatype")], in_literal = RDF.XMLLiteral[1:-1], {"": "", "xml": _XML}
        elif is_property and about_the_value == [_TYPE]:
            # pyoxigraph would drop the type, and make the value an empty string.
            attributes[_PARSE_TYPE] = "Resource"
            content = f"{_start_tag(_TYPE, {}, {_rdf('resource'): attributes.pop(_TYPE)})}</{_TYPE}>"
        if len(self._open) == 1:
            namespaces[_OWN_PREFIX] = RDF.base_iri
        is_node = not is_property and name[:2] != (RDF.base_iri, "RDF")
        holds_properties = is_node or attributes.get(_PARSE_TYPE) == "Resource"
        tag = _start_tag(name, namespaces, attributes) + content
        self._start(tag, _Element(str(name), scope, base, holds_properties, in_literal))

    def _start(self, tag: str, element: _Element) -> None:
        self._room -= len(tag)
        if self._room < 0:
            raise self._refusal(
                "Written out in each element, defaults, bases and namespaces take too much room."
            )
        self._parts.append(tag)
        self._open.append(element)

    def _qualified(self, attributes: dict[_Name, str]) -> Iterator[tuple[_Name, str]]:
        for key, value in attributes.items():
            if key.namespace == RDF.base_iri or (not key.namespace and key.local in _BARE_ATTRIBUTES):
                yield _rdf(key.local), value
            elif key.namespace:
                yield key, value
            elif not key.local.lower().startswith("xml"):
                raise self._refusal(f"The attribute {key} has no namespace, which RDF/XML requires.")

    def _leave(self, _name: str) -> None:
        tag = f"</{self._open.pop().name}>"
        self._parts.append(tag if self._open[-1].in_literal is None else tag.translate(_IN_TEXT))

    def _characters(self, text: str) -> None:
        text = text.translate(_IN_TEXT) if _NOT_PLAIN_TEXT.search(text) else text
        self._parts.append(text if self._open[-1].in_literal is None else text.translate(_IN_TEXT))

    def _markup(self, markup: str) -> None:
        """It counts only in an XML literal, whose text it becomes."""
        if self._open[-1].in_literal is not None:
            self._parts.append(markup.translate(_IN_TEXT))

    def _resolved(self, reference: str, base: str) -> str:
        if resolved := Prefixes(base=base).expand(f"<{reference}>"):
            return resolved[1:-1]
        raise self._refusal(f"The xml:base <{reference}> is not a valid IRI.")

    def _offset(self) -> int:
        return offset_at(self._text, self._parser.CurrentLineNumber, self._parser.CurrentColumnNumber + 1)

    def _refusal(self, message: str) -> ParseError:
        return ParseError(message, Span(self._offset(), self._offset()))


@lru_cache(maxsize=1 << 12)
def _plain_tag(scope: _Scope, written: str, *keys: str) -> str | None:
    """A format for a start tag that needs no rewriting, as most do."""
    name, attributes = scope.name(written), [scope.name(key, is_attribute=True) for key in keys]
    special = [each[:2] for each in (_BASE, _PARSE_TYPE, _TYPE, _rdf("RDF"))]
    if any(not each.namespace or each[:2] in special for each in (name, *attributes)):
        return None
    return _start_tag(name, {}, dict.fromkeys(attributes, "{}"))


def _is_declaration(key: str) -> bool:
    return key.partition(":")[0] == "xmlns"


def _in_attribute(value: str) -> str:
    return value.translate(_IN_ATTRIBUTE) if _NOT_PLAIN_ATTRIBUTE.search(value) else value


def _start_tag(name: _Name, namespaces: dict[str, str], attributes: dict[_Name, str]) -> str:
    declarations = [(f"xmlns:{prefix}".removesuffix(":"), iri) for prefix, iri in namespaces.items()]
    pairs = (*declarations, *attributes.items())
    written = "".join(f' {key}="{_in_attribute(value)}"' for key, value in pairs)
    return f"<{name}{written}>"
