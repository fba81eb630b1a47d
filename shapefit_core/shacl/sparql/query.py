"""A query that SHACL allows, with what can be known of it before it runs."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import RDF
from shapefit_core.shacl.sparql.tokens import QueryError, Token, read_tokens

THIS, VALUE, SHAPES_GRAPH, CURRENT_SHAPE = "?this", "?value", "?shapesGraph", "?currentShape"

_NOTHING = Token("mark", "")
#: The functions that take a regular expression, and how many tokens later its flags stand.
_FLAGS_AFTER = {"REGEX": 2, "REPLACE": 4}


@dataclass(frozen=True)
class Query:
    tokens: tuple[Token, ...] = field(repr=False)
    #: The variables that are bound before it runs: those that differ from run to run, and the others.
    inputs: tuple[str, ...] = ()
    constants: tuple[tuple[str, Term], ...] = ()

    @cached_property
    def texts(self) -> frozenset[str]:
        return frozenset(token.text for token in self.tokens)

    @property
    def is_ask(self) -> bool:
        return "ASK" in self.texts

    @cached_property
    def runs_together(self) -> bool:
        """Whether one run on all inputs gives what one run on each would, and tells their solutions apart."""
        if self.is_ask:
            return self.texts.isdisjoint(("SELECT", "GROUP", "HAVING", "LIMIT", "OFFSET"))
        return self.texts.isdisjoint(("LIMIT", "OFFSET")) and self.selects_this

    @cached_property
    def selects_this(self) -> bool:
        names = next(_projections(self.tokens), set())
        return THIS in names or ("*" in names and THIS in {*self.texts, *self.inputs})

    @property
    def regular_expressions(self) -> Iterator[tuple[str, str]]:
        """Those that are known before it runs, each with its flags. Both are literals."""
        constants = dict(self.constants)
        texts = [constants.get(token.text, token.text) for token in self.tokens]
        for index, token in enumerate(self.tokens[:-1]):
            is_whole = texts[index - 1] == "," and texts[index + 1] in (",", ")")
            if token.caller in _FLAGS_AFTER and token.argument == 1 and is_whole and texts[index][0] in "\"'":
                at = index + _FLAGS_AFTER[token.caller]
                has_flags = ")" not in texts[index:at] and texts[at - 1] == "," and texts[at][0] in "\"'"
                yield texts[index], texts[at] if has_flags else '""'

    @cached_property
    def predicates(self) -> frozenset[Term] | None:
        """No triple with another predicate can change its solutions. None if any might."""
        if not self.texts.isdisjoint(("BASE", "<<", "{|", "~")) or any(
            map(self._reads_any, range(len(self.tokens)))
        ):
            return None
        iris = {token.text for token in self.tokens if token.kind == "iri"}
        if any("\\" in iri for iri in iris):
            return None
        has_list = any(one.text == "(" and other.place == "pattern" for one, other in pairwise(self.tokens))
        iris.update(term for _, term in self.constants)
        return frozenset([*iris, *[RDF.type] * ("a" in self.texts), *[RDF.first, RDF.rest] * has_list])

    def _reads_any(self, index: int) -> bool:
        far, before, token, after = (
            self.tokens[i] if 0 <= i < len(self.tokens) else _NOTHING for i in range(index - 2, index + 2)
        )
        if token.place != "pattern":
            return False
        if token.text in ("*", "?"):
            # A path that may be empty leads from each node of the graph to itself, unless a step precedes it.
            return not (before.kind == "iri" and far.text == "/")
        if token.kind == "variable" and token.text not in dict(self.constants):
            follows_subject = before.is_term or before.text in (";", "[", "]", ")", ")>>")
            return follows_subject and (after.is_term or after.text in ("[", "(", "<<("))
        return token.text == "!"


def read_query(
    text: str,
    form: str,
    prefixes: Mapping[str, str],
    inputs: Sequence[str],
    constants: Mapping[str, Term],
    path: str | None = None,
) -> Query:
    """`form` is SELECT or ASK. Raises `QueryError`."""
    tokens = read_tokens(text, prefixes, path)
    words = [token.text for token in tokens if token.kind == "word" and token.text != "BASE"]
    # The store would find the keyword even where no space sets it off.
    if any("SERVICE" in word or word == "FROM" for word in words):
        raise QueryError("it has SERVICE or FROM, and a query may read only the graph that is validated")
    if words[:1] != [form]:
        raise QueryError(f"it must start with {form}")
    used = tuple(
        (name, term) for name, term in sorted(constants.items()) if any(t.text == name for t in tokens)
    )
    if inputs or used:
        _check_binding(tokens, [*inputs, *dict(used)])
    return Query(tokens, tuple(inputs), used)


def _check_binding(tokens: Sequence[Token], bound: Collection[str]) -> None:
    """These would give a variable that is bound beforehand two meanings."""
    for token, following in pairwise(tokens):
        if token.text in ("MINUS", "VALUES"):
            other = "FILTER NOT EXISTS" if token.text == "MINUS" else "FILTER with IN"
            raise QueryError(f"SHACL forbids {token.text}; use {other}")
        if token.text == "AS" and following.text in bound:
            raise QueryError(f"SHACL forbids AS {following.text}, since that variable has a value already")
    first = next(index for index, token in enumerate(tokens) if token.text in ("SELECT", "ASK"))
    if THIS in bound and any(THIS not in names for names in _projections(tokens[first + 1 :])):
        raise QueryError("SHACL demands that each nested SELECT names $this")


def _projections(tokens: Sequence[Token]) -> Iterator[set[str]]:
    """What each SELECT lists, leaving out its expressions."""
    names: set[str] | None = None
    for token in tokens:
        if token.text == "SELECT":
            names = set()
        elif names is not None and token.place == "clause":
            names.add(token.text)
            if token.text == "{":
                yield names
                names = None
    if names is not None:
        yield names
