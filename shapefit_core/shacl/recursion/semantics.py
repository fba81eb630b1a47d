"""The three readings of recursive shapes."""

from typing import Literal

Semantics = Literal["well-founded", "stable", "supported"]

SEMANTICS: tuple[Semantics, ...] = ("well-founded", "stable", "supported")
