"""The values of one predicate at many nodes, in arrays, so that counting runs no Python for a node."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

#: From this many nodes on, arrays are quicker than going from node to node.
MANY_NODES = 500
#: Below this many values, a call to sort them costs more than looking each one up.
_FEW_VALUES = 200


class Column(NamedTuple):
    """`nodes[i]` has `counts[i]` values, which follow those of the nodes before it in `values`."""

    nodes: NDArray[Any]
    counts: NDArray[Any]
    values: NDArray[Any]

    @staticmethod
    def of(values: Mapping[int, Sequence[int]]) -> Column:
        runs = values.values()
        return Column(as_array(values), as_array(list(map(len, runs))), as_array(list(chain(*runs))))

    @staticmethod
    def of_themselves(nodes: Collection[int]) -> Column:
        """Each node is its own only value."""
        numbers = as_array(nodes)
        return Column(numbers, np.ones_like(numbers), numbers)

    @staticmethod
    def merged(columns: Sequence[Column]) -> Column:
        """Of columns for the same nodes in the same order. A value that several give a node counts once."""
        if len(columns) == 1:
            return columns[0]
        pairs = np.concatenate([each.owners() << 32 | each.values for each in columns])
        pairs.sort()
        pairs, nodes = pairs[np.diff(pairs, prepend=-1) > 0], columns[0].nodes
        return Column(nodes, np.bincount(pairs >> 32, minlength=len(nodes)), pairs & 0xFFFFFFFF)

    def owners(self) -> NDArray[np.int64]:
        """For each value, the place of its node."""
        return np.repeat(np.arange(len(self.nodes), dtype=np.int64), self.counts)

    def distinct(self) -> set[int]:
        return set(self.values.tolist())

    def uses(self) -> dict[int, int]:
        """Each distinct value, and how many nodes have it."""
        return _tally(self.values)

    def sizes(self) -> dict[int, int]:
        """Each number of values that a node has, and how many nodes have so many."""
        return _tally(self.counts)

    def with_at_least(self, needed: int, among: Collection[int] | None = None) -> set[int]:
        """The nodes that have `needed` values, counting only those `among` if that is given."""
        if needed and among is not None and not among:
            return set()
        counts = self.counts if among is None else self.counts_among(among)
        return set(self.nodes[counts >= needed].tolist())

    def counts_among(self, among: Collection[int]) -> NDArray[Any]:
        owners = self.owners()
        if len(self.values) < _FEW_VALUES:
            is_among = np.fromiter(map(set(among).__contains__, self.values.tolist()), bool, len(owners))
        else:
            is_among = np.isin(self.values, as_array(among))
        return np.bincount(owners[is_among], minlength=len(self.nodes))


def as_array(numbers: Collection[int]) -> NDArray[np.int32]:
    return np.fromiter(numbers, dtype=np.int32, count=len(numbers))


def _tally(numbers: NDArray[Any]) -> dict[int, int]:
    distinct, counts = np.unique(numbers, return_counts=True)
    return dict(zip(distinct.tolist(), counts.tolist(), strict=True))
