"""The one object that each of shapefit's own commands and requests takes."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from lsprotocol import converters
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, iri

Choice = TypeVar("Choice", bound=str)
T = TypeVar("T")


class Arguments:
    """Whatever is missing or malformed fails the request with `InvalidParams`."""

    def __init__(self, *given: Any) -> None:
        self._values = _as_mapping(given[0]) if len(given) == 1 else {}
        self.uri = self._required("uri", self.text("uri"))

    def text(self, key: str) -> str | None:
        value = self._values.get(key)
        if value is not None and not isinstance(value, str):
            raise JsonRpcInvalidParams(f"{key} must be a string.")
        return value or None

    def term(self, key: str) -> Term | None:
        """An IRI is given bare, and any other node as in N-Triples."""
        text = self.text(key)
        return text and (text if text.startswith(('"', "_:", "<")) else iri(text))

    def flag(self, key: str) -> bool:
        return self._values.get(key) is True

    def shape(self) -> Term:
        return self._required("shape", self.term("shape"))

    def iri(self, key: str) -> Term:
        term = self._required(key, self.term(key))
        if Prefixes().expand(term) != term:
            raise JsonRpcInvalidParams(f"{key} must be an IRI.")
        return term

    def choice(self, key: str, choices: Sequence[Choice]) -> Choice:
        for choice in choices:
            if choice == self.text(key):
                return choice
        raise JsonRpcInvalidParams(f"{key} must be one of {', '.join(choices)}.")

    @property
    def has_position(self) -> bool:
        return self._values.get("position") is not None

    def position(self) -> lsp.Position:
        try:
            return lsp.Position(**_as_mapping(self._values.get("position")))
        except (TypeError, ValueError):
            raise JsonRpcInvalidParams("position must have a line and a character.") from None

    def structured(self, key: str, kind: type[T]) -> T:
        try:
            return converters.get_converter().structure(self._values[key], kind)
        except Exception:  # The hooks of lsprotocol raise errors of many kinds.
            raise JsonRpcInvalidParams(f"{key} is missing or malformed.") from None

    def _required(self, key: str, value: str | None) -> str:
        if value is None:
            raise JsonRpcInvalidParams(f"{key} is missing.")
        return value


def _as_mapping(value: Any) -> Mapping[str, Any]:
    """pygls turns the parameters of a method that it does not know into named tuples."""
    value = value._asdict() if hasattr(value, "_asdict") else value
    return value if isinstance(value, Mapping) else {}
