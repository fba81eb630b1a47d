"""For a constraint on how a value is written: a test in SPARQL that only values pass which meet it.

Stores differ in their regular expressions, their numbers and their Unicode, so each test keeps to what
they agree on. A good value may fail it, or raise an error.
"""

import re

from shapefit_core.rdf.store.client import can_be_written, written
from shapefit_core.rdf.terms import Term, is_iri, is_literal, literal, literal_parts
from shapefit_core.rdf.vocabulary import RDF, SH, XSD
from shapefit_core.shacl.reading.syntax import NODE_KINDS
from shapefit_core.shacl.xsd import literals

_MOST_MEMBERS = 50

_KINDS = {"<": "isIRI(?value)", "_": "isBlank(?value)", '"': "isLiteral(?value)"}
_ORDERS = {SH.minInclusive: ">=", SH.maxInclusive: "<=", SH.minExclusive: ">", SH.maxExclusive: "<"}
_TEXT = "STR(?value)"
_IS_ASCII = f'!REGEX({_TEXT}, "[^ -~]")'

_DECIMAL = "-?[0-9]{1,18}([.][0-9]{1,15})?"
_DATE = (
    "([12][0-9]{3}-((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
    "|([12][0-9](0[48]|[2468][048]|[13579][26])|2000)-02-29)"
)
_TIME = "([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]+)?"
_ZONE = "(Z|[+-](0[0-9]|1[0-3]):[0-5][0-9])?"
#: The usual ones among the valid spellings.
_SPELLINGS = {
    **dict.fromkeys([XSD.integer, XSD.long], "-?[0-9]{1,18}"),
    **dict.fromkeys([XSD.float, XSD.double], "-?[0-9]+([.][0-9]+)?([eE][+-]?[0-9]{1,2})?"),
    XSD.int: "-?[0-9]{1,9}",
    XSD.nonNegativeInteger: "[0-9]{1,18}",
    XSD.positiveInteger: "[1-9][0-9]{0,17}",
    XSD.decimal: _DECIMAL,
    XSD.boolean: "true|false|1|0",
    XSD.date: _DATE + _ZONE,
    XSD.dateTime: f"{_DATE}T{_TIME}{_ZONE}",
    XSD.time: _TIME + _ZONE,
    XSD.gYear: "[12][0-9]{3}",
}

_IN_A_CLASS = r"(?:[0-9]-[0-9]|[a-z]-[a-z]|[A-Z]-[A-Z]|[\w @.,/+#%=]|:(?!\]))"
_ATOM = rf"""(?:[\w !"#%&',./:;<=>@~-]|\\[d\\|.?*+(){{}}$^\[\]-]|\[\^?+(?![:.=]){_IN_A_CLASS}+-?\])"""
_RUNS = rf"(?:{_ATOM}(?:[?*+]|\{{\d{{1,2}}(?:,\d{{0,2}})?\}})?)++"
_BRANCH = rf"\^?(?:{_RUNS}|\({_RUNS}(?:\|{_RUNS})*\)\??)++\$?"
#: On printable ASCII, these patterns mean the same to XPath, PCRE, Java and Rust.
_PORTABLE = re.compile(rf"{_BRANCH}(?:\|{_BRANCH})*", re.ASCII)


def surely(parameter: Term, value: Term, arguments: tuple[Term, ...]) -> str | None:
    """Of `?value`. None if there is no such test."""
    if parameter == SH["in"] and len(arguments) <= _MOST_MEMBERS:
        return _any(*map(_is, arguments))
    if parameter == SH.languageIn:
        return _any(*(_in_language(literal_parts(each).lexical) for each in arguments))
    if parameter == SH.pattern and arguments == (literal(""),):
        is_portable = _PORTABLE.fullmatch(pattern := literal_parts(value).lexical)
        return f"{_is_text()} && {_matches(pattern)}" if is_portable else None
    if arguments:
        return None
    if parameter == SH.nodeKind:
        return _any(*(test for start, test in _KINDS.items() if start in NODE_KINDS[value]))
    if parameter == SH.datatype:
        return _has_datatype(value)
    if parameter in _ORDERS:
        return _is_within(_ORDERS[parameter], value)
    # A store may count bytes, of which there are no fewer than characters.
    if parameter == SH.maxLength:
        return f"{_is_text()} && STRLEN({_TEXT}) <= {literals.count(value)}"
    if parameter == SH.minLength:
        least = literals.count(value)
        return f"{_is_text()} && STRLEN({_TEXT}) >= {least}" + f" && {_IS_ASCII}" * (least > 1)
    return None


def _any(*tests: str | None) -> str | None:
    some = [f"COALESCE({each}, false)" for each in tests if each]
    return f"({' || '.join(some)})" if some else None


def _is_text() -> str | None:
    """`STR` may spell any other value otherwise than a reply does."""
    return _any("isIRI(?value)", *map(_has_datatype, (XSD.string, RDF.langString, XSD.anyURI)))


def _matches(pattern: str) -> str:
    return f"{_IS_ASCII} && REGEX({_TEXT}, {written(literal(pattern))})"


def _has_datatype(datatype: Term) -> str | None:
    if datatype == RDF.langString:
        is_plain = f"COALESCE(DATATYPE(?value) != {RDF.dirLangString}, true)"
        return f'isLiteral(?value) && LANG(?value) != "" && {is_plain}'
    if not can_be_written(datatype):
        return None
    is_named = f'isLiteral(?value) && LANG(?value) = "" && DATATYPE(?value) = {written(datatype)}'
    if datatype in _SPELLINGS:
        return f"{is_named} && {_matches(f'^({_SPELLINGS[datatype]})$')}"
    # Each datatype that has rules for its spelling forbids a lone line break.
    return is_named if literals.has_datatype(literal("\n", datatype), datatype) else None


def _is(member: Term) -> str | None:
    if not can_be_written(member):
        return None
    if is_iri(member):
        return f"isIRI(?value) && ?value = {written(member)}"
    lexical, datatype, _ = literal_parts(member)
    # Beyond ASCII, Virtuoso finds no result of STR equal to a string. Numbers are equal in any spelling.
    compared = {XSD.string: "?value", XSD.integer: _TEXT}.get(datatype)
    return compared and f"{_has_datatype(datatype)} && {compared} = {written(literal(lexical))}"


def _in_language(tag: str) -> str | None:
    is_plain = re.fullmatch("[a-zA-Z]+(-[a-zA-Z0-9]+)*", tag)
    return f'isLiteral(?value) && REGEX(LCASE(LANG(?value)), "^{tag.lower()}(-|$)")' if is_plain else None


def _is_within(order: str, limit: Term) -> str | None:
    lexical, datatype, _ = literal_parts(limit) if is_literal(limit) else ("", "", "")
    is_exact = datatype in (XSD.integer, XSD.decimal) and literals.is_well_formed(limit)
    if not is_exact or not re.fullmatch(_DECIMAL, lexical):
        return None
    datatypes = [XSD.integer, XSD.decimal, XSD.int, XSD.nonNegativeInteger]
    # A reply may round these to six digits, which takes none past such a limit.
    if "=" in order and re.fullmatch("-?[0-9]{1,6}", lexical):
        datatypes += [XSD.float, XSD.double]
    return f"{_any(*map(_has_datatype, datatypes))} && ?value {order} {lexical}"
