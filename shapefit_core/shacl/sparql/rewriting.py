"""The text that the store runs: with its variables bound beforehand, and literals as they were written.

SHACL joins the given values into every group of a query. Here they are triples of a graph of their own.
Unlike `VALUES`, those can hold blank nodes, and a group that runs for each row finds its own by the index.

The store respells a literal by its value, so that `"01"^^xsd:int` becomes `1`. Such a literal is *kept*: it
goes in under a datatype that the store does not know, and an expression reads it through `VALUE_OF`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from shapefit_core.rdf.terms import Term, Triple, is_blank, literal
from shapefit_core.shacl.sparql.query import SHAPES_GRAPH, Query
from shapefit_core.shacl.sparql.tokens import Token

OWN = "urn:shapefit:sparql:"
SHAPES, GIVEN = f"<{OWN}shapes>", f"<{OWN}given>"
VALUE_OF, DATATYPE_OF, TERM_OF = (f"<{OWN}{name}>" for name in ("value", "datatype", "term"))
LEAST, GREATEST = f"<{OWN}least>", f"<{OWN}greatest>"
KEPT = f"{OWN}kept:"

#: These ask about a term, and not about its value.
_OF_TERMS = {"BOUND", "COUNT", "DATATYPE", "GROUP_CONCAT", "SAMETERM", "STR"}
#: These give one of their arguments back.
_CHOOSING = {"COALESCE", "IF", "MAX", "MIN", "SAMPLE"}


def spelled(query: Query, kept: Callable[[str], str], has_kept: bool) -> list[str]:
    """The text of each token, for a store that may hold kept literals."""
    tokens, constants = query.tokens, dict(query.constants)
    texts = [token.text for token in tokens]
    for index, token in enumerate(tokens):
        is_value = token.place == "expression" and not _stands_for_itself(tokens, index, index)
        if token.kind == "literal" and not is_value and token.place != "clause":
            texts[index] = kept(token.text)
        elif token.kind == "variable" and texts[index - 1] == "GRAPH":
            texts[index] = SHAPES if token.text == SHAPES_GRAPH else f"<{OWN}nothing>"
        elif _is_read(tokens, index) and (constant := constants.get(token.text)) and not is_blank(constant):
            # Written in place, a constant is also seen by HAVING.
            texts[index] = constant if is_value else kept(constant)
        elif token.kind == "variable" and is_value and has_kept:
            texts[index] = f"{VALUE_OF}({token.text})"
        elif token.text == "DATATYPE" and has_kept:
            texts[index] = DATATYPE_OF
        elif token.text == "DISTINCT" and token.caller in ("MIN", "MAX"):
            # It changes nothing there, and the store refuses it in an aggregate of ours.
            texts[index] = ""
        elif token.text in _CHOOSING and has_kept:
            texts[index] = {"MIN": LEAST, "MAX": GREATEST}.get(token.text, token.text)
            if not _stands_for_itself(tokens, index, last := _end_of_call(tokens, index)):
                texts[index], texts[last] = f"{VALUE_OF}({texts[index]}", "))"
    return texts


def for_one_row(query: Query, texts: Sequence[str], values: Mapping[str, Term]) -> list[str]:
    """With `values` in its expressions. Those around an aggregate would not see a variable that is no key."""
    return [
        text.replace(token.text, f"{TERM_OF}({literal(values[token.text])})")
        if token.text in values and token.text in text and _is_read(query.tokens, index)
        else text
        for index, (token, text) in enumerate(zip(query.tokens, texts, strict=True))
    ]


def unselected(query: Query, texts: Sequence[str]) -> list[str]:
    """For a run on one row. A bound variable may be selected beside an aggregate, though it is no key."""
    names, texts, is_selecting = {*query.inputs, *dict(query.constants)}, list(texts), False
    for index, token in enumerate(query.tokens):
        if token.place == "clause" and token.text in ("SELECT", "{"):
            is_selecting = token.text == "SELECT"
        elif token.place == "clause" and is_selecting and token.text in names:
            texts[index] = f"(true AS ?_selected{index})"
    return texts


@dataclass
class _Group:
    start: int
    #: Whether it stands in EXISTS, where the variables around it have their values already.
    is_test: bool
    #: The bound variables that it names, and those of them that stand outside its own expressions.
    named: set[str]
    matched: set[str] = field(default_factory=set)


def bound(query: Query, texts: Sequence[str], run: int, together: bool) -> str:
    """A group that names no bound variable gets its values from the group around it. Each is a key too."""
    names, texts, tokens = {*query.inputs, *dict(query.constants)}, list(texts), query.tokens
    groups = [_Group(-1, False, set())]
    for index, token in enumerate(tokens):
        if token.text == "{":
            is_test = groups[-1].is_test or tokens[index - 1].text == "EXISTS"
            groups.append(_Group(index, is_test, set(names) if token.place == "clause" else set()))
        elif token.text == "}":
            group = groups.pop()
            groups[-1].named |= group.named
            groups[-1].matched |= group.named
            needed = group.matched if _filters_see_around(tokens, group.start, index) else group.named
            if needed and tokens[group.start + 1].text != "SELECT":
                paired = query.inputs if together and not group.is_test else ()
                texts[group.start] = f"{{ GRAPH {GIVEN} {{ {_patterns(needed, paired, run)} }}"
        elif token.text == "BY" and tokens[index - 1].text == "GROUP":
            texts[index] = " ".join(["BY", *sorted(names)])
        elif token.text in names:
            groups[-1].named.add(token.text)
            groups[-1].matched.update([token.text] * (token.place != "expression"))
    if query.is_ask and together:
        texts[texts.index("ASK")] = f"SELECT DISTINCT {' '.join(query.inputs)}"
    # The store's grammar allows no space between some functions and their arguments.
    is_call = [one.kind == "word" and other.text == "(" for one, other in pairwise(tokens)]
    return "".join(text + " " * (not tight) for text, tight in zip(texts, [*is_call, True], strict=True))


def given(query: Query, rows: Sequence[Sequence[Term]], run: int) -> list[Triple]:
    """What the graph `GIVEN` holds for one run: the values of each variable, and the rows that pair them."""
    values = {*query.constants, *(pair for row in rows for pair in zip(query.inputs, row, strict=True))}
    triples = [(_own(run), _own(run, name), term) for name, term in values]
    for number, row in enumerate(rows if len(query.inputs) > 1 else ()):
        triples += [
            (f"_:row{run}x{number}", _own(run, name, "row"), term)
            for name, term in zip(query.inputs, row, strict=True)
        ]
    return triples


def _own(*parts: object) -> Term:
    return f"<{OWN}{':'.join(map(str, parts)).replace('?', '')}>"


def _patterns(needed: set[str], paired: Sequence[str], run: int) -> str:
    """The store takes a pattern whose subject is known for a small one, and so starts from these values."""
    row = paired if len(paired) > 1 and needed.issuperset(paired) else ()
    patterns = [f"{_own(run)} {_own(run, name)} {name}" for name in sorted(needed.difference(row))]
    patterns += ["[] " + " ; ".join(f"{_own(run, name, 'row')} {name}" for name in row)] * bool(row)
    return " . ".join(patterns)


def _filters_see_around(tokens: Sequence[Token], start: int, end: int) -> bool:
    """Those of an OPTIONAL do. To give them values of their own would pair every match with every node."""
    return tokens[start - 1].text == "OPTIONAL" and all(token.text != "BIND" for token in tokens[start:end])


def _is_read(tokens: Sequence[Token], index: int) -> bool:
    """Whether it is a variable in an expression that any other expression could take the place of."""
    token = tokens[index]
    is_operand = token.kind == "variable" and token.place == "expression"
    return is_operand and token.caller != "BOUND" and tokens[index - 1].text != "AS"


def _end_of_call(tokens: Sequence[Token], start: int) -> int:
    depth = 0
    for index in range(start + 1, len(tokens)):
        depth += (tokens[index].text == "(") - (tokens[index].text == ")")
        if depth <= 0:
            return index
    return start


def _stands_for_itself(tokens: Sequence[Token], first: int, last: int) -> bool:
    """Whether the expression from `first` to `last` is taken as a term, and not for its value."""
    before, after = tokens[first - 1].text, tokens[last + 1].text if last + 1 < len(tokens) else ""
    if before == "AS" or (before, after) == ("(", "AS"):
        return True
    caller, is_whole = tokens[first].caller, before in ("(", ",", "DISTINCT") and after in (")", ",", ";")
    return is_whole and caller in _OF_TERMS | _CHOOSING and (caller, tokens[first].argument) != ("IF", 0)
