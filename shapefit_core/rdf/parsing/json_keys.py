"""The keys of a JSON-LD document that pyoxigraph must not meet.

Only its lenient parser keeps every triple, and that one reads what is under an undefined key as well. Under
`@nest`, it forgets the context of a type. Under a key with a context of its own, it keeps that of a type one
level too long, and then drops both. A `@set` makes it forget that a term's values are a list.
This follows the expansion algorithm of JSON-LD 1.1 just far enough to tell which terms are in force.
"""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

from shapefit_core.rdf import limits
from shapefit_core.rdf.parsing.parser import ParseError
from shapefit_core.rdf.parsing.tokens import bracket_past_limit

#: A string, and its colon if it is a key. One that is left open matches too, so that it is read once.
STRING = re.compile(r'("(?:[^"\\]++|\\.)*+"?)(\s*+:\s*+)?', re.DOTALL)

_LIKE_A_KEYWORD = re.compile("@[A-Za-z]+")
_HOLDING_NODES = ("@graph", "@included", "@reverse", "@list", "@set", "@nest")
_MAPS = ("@language", "@index", "@id", "@type")
_KEYWORDS = (*_HOLDING_NODES, "@context", "@id", "@type", "@value", "@language", "@direction", "@index")


class Key(NamedTuple):
    name: str
    start: int
    #: The members of a `nest` can stand in its place. A `first` key is that of a node which must be told its
    #: `contexts`, and a `told` one is such a node's own `@context`. A `list` is a `@set` that stands for one.
    kind: Literal["undefined", "nest", "context", "first", "told", "list"]
    contexts: tuple[Any, ...] = ()


def awkward_keys(text: str) -> list[Key]:
    """In order, and without those under an undefined one. Empty if the parser is bound to refuse the text."""
    numbered = STRING.sub(lambda found: f'"{found.start()} {found[0][1:]}' if found[2] else found[0], text)
    try:
        document = json.loads(numbered, object_pairs_hook=_Object, parse_int=float)
        return sorted(_awkward_in(document), key=lambda key: key.start)
    except (ValueError, _NotLoadedError):
        return []
    except RecursionError:
        bracket = bracket_past_limit(text)
        raise ParseError(limits.TOO_DEEP if bracket else "This JSON is nested too deep.", bracket) from None


class _NotLoadedError(Exception):
    """A context is in another file."""


class _Object(dict[str, Any]):
    """From pairs whose keys start with their offset. `members` also has a key that is written twice."""

    __slots__ = ("members",)

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        self.members = [(*key.split(" ", 1), value) for key, value in pairs]
        super().__init__((name, value) for _, name, value in self.members)


class _Context(NamedTuple):
    terms: Mapping[str, Any]
    has_vocabulary: bool = False
    #: What nested nodes go back to, if this one does not propagate.
    previous: "_Context | None" = None
    #: The contexts that it is made of, as they are written.
    parts: tuple[Any, ...] = ()
    #: Once the parser has been told the `parts`, it no longer knows of `previous`.
    hides_previous: bool = False

    def updated(self, local: Any, propagates: bool = True) -> "_Context":
        terms, has_vocabulary, previous, parts, hides_previous = self
        if not (local.get("@propagate", propagates) if isinstance(local, dict) else propagates):
            previous, propagates = previous or self, False
        for each in _listed(local):
            if isinstance(each, str) or (isinstance(each, dict) and "@import" in each):
                raise _NotLoadedError
            if isinstance(each, dict):
                terms = {**terms, **each}
                has_vocabulary = each["@vocab"] is not None if "@vocab" in each else has_vocabulary
            else:
                terms, has_vocabulary, previous = {}, False, None if propagates else previous
        return _Context(terms, has_vocabulary, previous, (*parts, *_listed(local)), hides_previous)

    def scoped(self, definition: Mapping[str, Any], propagates: bool = True) -> "_Context":
        return self.updated(definition["@context"], propagates) if "@context" in definition else self

    def definition(self, term: Any) -> Mapping[str, Any]:
        written = self.terms.get(term, {}) if isinstance(term, str) else {}
        return written if isinstance(written, dict) else {"@id": written}

    def keyword(self, key: str) -> str | None:
        """The one that `key` is or stands for."""
        if key not in self.terms:
            return key if key in _KEYWORDS else None
        seen = set()
        while key not in _KEYWORDS and key not in seen:
            seen.add(key)
            meant = self.definition(key).get("@id")
            if not isinstance(meant, str):
                return None
            key = meant
        return key if key in _KEYWORDS else None

    def defines(self, key: str) -> bool:
        """A term that is defined as `null` is left out on purpose, and a blank node is no predicate."""
        meant = self.definition(key).get("@id") or self.definition(key).get("@reverse") or key
        if not isinstance(meant, str):
            return True
        if _LIKE_A_KEYWORD.fullmatch(meant):
            return self.has_vocabulary and meant != key
        return not meant.startswith("_:") and (self.has_vocabulary or key in self.terms or ":" in key)


class _Visit(NamedTuple):
    value: Any
    context: _Context
    #: The one that holds the value.
    key: str | None
    keeps_context: bool = False


def _awkward_in(document: Any) -> Iterator[Key]:
    waiting = [_Visit(document, _Context({}), None)]
    while waiting:
        visit = waiting.pop()
        if isinstance(visit.value, list):
            waiting += [_Visit(each, *visit[1:]) for each in visit.value if isinstance(each, list | dict)]
        elif isinstance(visit.value, _Object):
            before_types = _context_before_types(visit)
            context, is_misread = _with_types(before_types, visit.value), _is_misread(visit)
            if is_misread:
                yield Key("", int(visit.value.members[0][0]), "first", before_types.parts)
                context = context._replace(hides_previous=before_types.previous is not None)
            for start, key, value in visit.value.members:
                keyword = context.keyword(key)
                if not keyword and not context.defines(key):
                    yield Key(key, int(start), "undefined")
                elif keyword == "@context":
                    yield Key(key, int(start), "told" if is_misread else "context")
                elif keyword in ("@list", "@set"):
                    yield from _as_list(visit, key, int(start), value)
                    waiting.append(_Visit(value, context, visit.key))
                elif keyword in _HOLDING_NODES:
                    if keyword == "@nest" and _is_plain_nest(value, context.definition(key)):
                        yield Key(key, int(start), "nest")
                    waiting.append(_Visit(value, context, key, keyword == "@nest"))
                elif not keyword and isinstance(value, list | dict):
                    waiting += _values(value, context, key)


def _as_list(visit: _Visit, key: str, start: int, value: Any) -> Iterator[Key]:
    if isinstance(value, list) and "@list" in _listed(visit.context.definition(visit.key).get("@container")):
        yield Key(key, start, "list")


def _is_plain_nest(value: Any, definition: Mapping[str, Any]) -> bool:
    return isinstance(value, dict) and bool(value) and "@context" not in (*value, *definition)


def _outer_context(visit: _Visit) -> _Context:
    """That of a type reaches values and references, but no other nodes."""
    node, context, _, keeps_context = visit
    if not context.previous or keeps_context:
        return context
    keywords = list(map(context.keyword, node))
    return context if "@value" in keywords or keywords == ["@id"] else context.previous


def _is_misread(visit: _Visit) -> bool:
    node, context, holder, _ = visit
    is_at_risk = "@context" in context.definition(holder) or context.hides_previous
    return is_at_risk and bool(node) and _outer_context(visit) is not context


def _context_before_types(visit: _Visit) -> _Context:
    return _outer_context(visit).scoped(visit.context.definition(visit.key)).scoped(visit.value)


def _with_types(before_types: _Context, node: _Object) -> _Context:
    context = before_types
    for key in sorted(key for key in node if before_types.keyword(key) == "@type"):
        for name in sorted(each for each in _listed(node[key]) if isinstance(each, str)):
            context = context.scoped(before_types.definition(name), propagates=False)
    return context


def _values(value: Any, context: _Context, key: str) -> Iterator[_Visit]:
    definition = context.definition(key)
    containers = _listed(definition.get("@container"))
    if definition.get("@id", "") is None or definition.get("@type") == "@json":
        return
    if isinstance(value, list) or not any(each in containers for each in _MAPS):
        yield _Visit(value, context, key)
    elif "@language" not in containers:
        # In an index map too, as in pyoxigraph and rdflib, though the specification makes an exception there.
        outer = context.previous or context
        for _, index, each in value.members:
            inner = outer.scoped(outer.definition(index)) if "@type" in containers else outer
            yield _Visit(each, inner, key, keeps_context=True)


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
