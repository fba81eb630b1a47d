"""Matrices of bits, held as one Python integer per row."""

from collections.abc import Sequence
from functools import reduce
from operator import or_

import numpy as np

from shapefit_core.common.budget import Budget
from shapefit_core.common.components import components

#: NumPy spreads bits over bytes to turn them, which is fastest in blocks that fit the processor's cache.
_BLOCK = 512


def transposed(rows: Sequence[int], width: int, budget: Budget) -> list[int]:
    """The `width` columns of `rows`: bit `i` of column `j` is bit `j` of row `i`."""
    row_bytes = (width + 7) // 8
    packed = np.frombuffer(b"".join([row.to_bytes(row_bytes, "little") for row in rows]), np.uint8)
    packed = packed.reshape(len(rows), row_bytes)
    columns = np.empty((8 * row_bytes, (len(rows) + 7) // 8), np.uint8)
    for top in range(0, len(rows), _BLOCK):
        budget.spend(width // 2)
        by_byte = np.ascontiguousarray(packed[top : top + _BLOCK].T)
        for bit in range(8):
            turned = np.packbits(by_byte & (1 << bit), axis=1, bitorder="little")
            columns[bit::8, top // 8 : (top + _BLOCK) // 8] = turned
    data, size = columns.tobytes(), columns.shape[1]
    return [int.from_bytes(data[index * size : (index + 1) * size], "little") for index in range(width)]


class Relation:
    """Edges between rows. Its preimages act on every column at once."""

    def __init__(self) -> None:
        self.edges: dict[int, list[int]] = {}
        self._components: list[tuple[list[int], list[int]]] = []

    @property
    def degree(self) -> int:
        return max(map(len, self.edges.values()))

    def preimage(self, rows: list[int], budget: Budget) -> list[int]:
        """For each row, the bits that some successor has."""
        budget.spend(len(self.edges) // 2)
        preimage = [0] * len(rows)
        for start, ends in self.edges.items():
            preimage[start] = rows[ends[0]] if len(ends) == 1 else reduce(or_, map(rows.__getitem__, ends))
        return preimage

    def counted_preimages(self, rows: list[int], budget: Budget) -> list[list[int]]:
        """For n = 1, 2, …, and for each row: the bits that n or more successors have."""
        at_least = [[0] * len(rows) for _ in range(self.degree)]
        for start, ends in self.edges.items():
            for seen, end in enumerate(ends):
                budget.spend(1 + seen // 4)
                for n in range(seen, 0, -1):
                    at_least[n][start] |= at_least[n - 1][start] & rows[end]
                at_least[0][start] |= rows[end]
        return at_least

    def star_preimage(self, rows: list[int], budget: Budget) -> list[int]:
        """For each row, the bits that it or any row that it reaches has."""
        budget.spend(len(self.edges))
        preimage = list(rows)
        for members, sources in self._components or self._find_components(budget):
            bits = reduce(or_, map(preimage.__getitem__, sources))
            for member in members:
                preimage[member] = bits
        return preimage

    def _find_components(self, budget: Budget) -> list[tuple[list[int], list[int]]]:
        budget.spend(3 * len(self.edges))
        for members in components(self.edges, lambda row: self.edges.get(row, ())):
            if members[0] in self.edges:
                sources = set(members).union(*map(self.edges.__getitem__, members))
                self._components.append((members, list(sources)))
        return self._components
