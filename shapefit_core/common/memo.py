"""Tables that fill themselves as they are read."""

from collections.abc import Callable, Mapping, Sequence
from typing import Generic, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")

#: For a node, where each predicate leads from it.
Neighbours = Callable[[int], Mapping[str, Sequence[int]]]


class Memo(dict[Key, Value], Generic[Key, Value]):
    """A table that computes its missing entries, and costs only a dictionary look-up afterwards."""

    def __init__(self, compute: Callable[[Key], Value]) -> None:
        self._compute = compute

    def __missing__(self, key: Key) -> Value:
        value = self[key] = self._compute(key)
        return value


class Successors(dict[int, Sequence[int]]):
    """Where one predicate leads from each node: a `Memo` with one call less, since it is so hot."""

    def __init__(self, neighbours: Neighbours, predicate: str) -> None:
        self._neighbours, self._predicate = neighbours, predicate

    def __missing__(self, node: int) -> Sequence[int]:
        ends = self[node] = self._neighbours(node).get(self._predicate, ())
        return ends
