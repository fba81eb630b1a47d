"""Tables and attributes that fill themselves as they are read."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")

#: For a node, where each predicate leads from it.
Neighbours = Callable[[int], Mapping[str, Sequence[int]]]


if TYPE_CHECKING:
    from functools import cached_property as cached_property  # noqa: TID251
else:

    class cached_property:  # noqa: N801
        """Python 3.11's has one lock for all instances, so a wait for a store would hold up other threads."""

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self._compute, self.__doc__ = compute, compute.__doc__

        def __get__(self, instance: Any, _: object = None) -> Any:
            if instance is None:
                return self
            return vars(instance).setdefault(self._compute.__name__, self._compute(instance))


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
