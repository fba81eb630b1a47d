"""The text that the store runs: with its variables bound beforehand, and literals as they were written.

SHACL joins the given values into every group of a query. Here they are triples of a graph of their own.
Unlike `VALUES`, those can hold blank nodes, and a group that runs for each row finds its own by the index.

The store respells a literal by its value, so that `"01"^^xsd:int` becomes `1`. Such a literal is *kept*: it
goes in under a datatype that the store does not know, and an expression reads it through `VALUE_OF`.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

from shapefit_core.rdf.terms import Term, is_blank
from shapefit_core.shacl.sparql.query import SHAPES_GRAPH, Query
from shapefit_core.shacl.sparql.tokens import Token

OWN = "urn:shapefit:sparql:"
SHAPES, GIVEN, VALUE_OF, DATATYPE_OF = (f"<{OWN}{name}>" for name in ("shapes", "given", "value", "datatype"))
KEPT = f"{OWN}kept:"

#: These ask about a term, and not about its value.
_OF_TERMS = {"BOUND", "COUNT", "DATATYPE", "GROUP_CONCAT", "SAMETERM", "SAMPLE", "STR"}


def given(run: int, variable: str) -> Term:
    """The predicate by which the graph `GIVEN` holds the values of `variable` in one run."""
    return f"<{OWN}{run}:{variable[1:]}>"


def spelled(query: Query, kept: Callable[[str], str], has_kept: bool) -> list[str]:
    """The text of each token, for a store that may hold kept literals."""
    tokens, constants = query.tokens, dict(query.constants)
    texts = [token.text for token in tokens]
    for index, token in enumerate(tokens):
        is_value = token.place == "expression" and not _stands_for_itself(tokens, index)
        if token.kind == "literal" and not is_value and token.place != "clause":
            texts[index] = kept(token.text)
        elif token.kind == "variable" and texts[index - 1] == "GRAPH":
            texts[index] = SHAPES if token.text == SHAPES_GRAPH else f"<{OWN}nothing>"
        elif token.kind == "variable" and is_value:
            # Written in place, a constant is also seen by HAVING.
            constant = constants.get(token.text)
            if constant and not is_blank(constant):
                texts[index] = constant
            elif has_kept:
                texts[index] = f"{VALUE_OF}({token.text})"
        elif token.text == "DATATYPE" and has_kept:
            texts[index] = DATATYPE_OF
    return texts


def unselected(query: Query, texts: Sequence[str]) -> list[str]:
    """For a run on one row. A bound variable may be selected beside an aggregate, though it is no key."""
    names, texts, is_selecting = {*query.inputs, *dict(query.constants)}, list(texts), False
    for index, token in enumerate(query.tokens):
        if token.place == "clause" and token.text in ("SELECT", "{"):
            is_selecting = token.text == "SELECT"
        elif token.place == "clause" and is_selecting and token.text in names:
            texts[index] = f"(true AS ?_selected{index})"
    return texts


def bound(query: Query, texts: Sequence[str], run: int) -> str:
    """A group that names no bound variable gets its values from the group around it."""
    names, texts = {*query.inputs, *dict(query.constants)}, list(texts)
    groups: list[tuple[int, set[str]]] = [(-1, set())]
    for index, token in enumerate(query.tokens):
        if token.text == "{":
            groups.append((index, set(names) if token.place == "clause" else set()))
        elif token.text == "}":
            start, named = groups.pop()
            groups[-1][1].update(named)
            if named and query.tokens[start + 1].text != "SELECT":
                texts[start] = f"{{ GRAPH {GIVEN} {{ {_patterns(query, named, run)} }}"
        elif token.text in names:
            groups[-1][1].add(token.text)
    if query.is_ask and query.runs_together:
        texts[texts.index("ASK")] = f"SELECT DISTINCT {' '.join(query.inputs)}"
    # The store's grammar allows no space between some functions and their arguments.
    is_call = [one.kind == "word" and other.text == "(" for one, other in pairwise(query.tokens)]
    return "".join(text + " " * (not tight) for text, tight in zip(texts, [*is_call, True], strict=True))


def _patterns(query: Query, named: set[str], run: int) -> str:
    rows = [[name] for name in sorted(named.difference(query.inputs))]
    rows += [list(query.inputs)] * (not named.isdisjoint(query.inputs))
    return " . ".join("[] " + " ; ".join(f"{given(run, name)} {name}" for name in row) for row in rows)


def _stands_for_itself(tokens: Sequence[Token], index: int) -> bool:
    before, after = tokens[index - 1].text, tokens[index + 1].text if index + 1 < len(tokens) else ""
    if before == "AS" or (before, after) == ("(", "AS"):
        return True
    return tokens[index].caller in _OF_TERMS and before in ("(", ",", "DISTINCT") and after in (")", ",", ";")
