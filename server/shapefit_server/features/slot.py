"""What Turtle expects at the cursor, read from tokens alone, since a statement being typed does not parse."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from shapefit_core.rdf.parsing.tokens import Token
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.turtle.statement import Statement

Role = Literal["subject", "predicate", "object", "item", "datatype", "punctuation"]

_ROLE_AFTER_TERM: dict[Role, Role] = {"subject": "predicate", "predicate": "object", "item": "item"}
_ROLE_AFTER_MARK: dict[str, Role] = {";": "predicate", ",": "object", "~": "object"}
_ROLE_INSIDE: dict[str, Role] = {
    "[": "predicate",
    "{|": "predicate",
    "(": "item",
    "<<": "subject",
    "<<(": "subject",
}
_CLOSING = ("]", "|}", ")", ">>", ")>>")


@dataclass(frozen=True)
class Slot:
    """An `item` stands in a list. `predicate` is that of an object or item, if it is known."""

    role: Role = "subject"
    predicate: Term | None = None


def slot_after(statement: Statement, tokens: list[Token]) -> Slot:
    """`tokens` are the first ones of `statement`."""
    *_, last = slots(statement, tokens)
    return last


def slots(statement: Statement, tokens: Iterable[Token]) -> Iterator[Slot]:
    """The slot of each of `tokens`, and then the one after them."""
    stack = [Slot()]
    for token in tokens:
        yield (slot := stack[-1])
        if token.text in _ROLE_INSIDE:
            stack.append(Slot(_ROLE_INSIDE[token.text], slot.predicate))
        elif token.text in _CLOSING and len(stack) > 1:
            stack.pop()
            stack[-1] = _after_term(stack[-1], None)
        elif token.text in (".", "{", "}") or token.text.upper() == "GRAPH":
            stack = [Slot()]
        elif token.text == "^^":
            stack.append(Slot("datatype"))
        elif slot.role == "datatype":
            stack.pop()
        elif token.text in _ROLE_AFTER_MARK:
            stack[-1] = replace(slot, role=_ROLE_AFTER_MARK[token.text])
        elif token.kind not in ("comment", "at"):
            stack[-1] = _after_term(slot, statement.term(token))
    yield stack[-1]


def _after_term(slot: Slot, term: Term | None) -> Slot:
    role = _ROLE_AFTER_TERM.get(slot.role, "punctuation")
    return Slot(role, term if slot.role == "predicate" else slot.predicate)
