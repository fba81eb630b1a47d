"""Matrices of bits: in NumPy a row is an array of words, and outside it a Python integer."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import cached_property

Bits = NDArray[np.uint64]
Places = NDArray[np.intp]

WORD = 64
#: NumPy spreads bits over bytes to turn them, which is fastest in blocks that fit the processor's cache.
_BYTES_IN_A_BLOCK = 1 << 17


def words(bits: int) -> int:
    return -(-bits // WORD)


def as_integer(row: Bits | NDArray[np.uint8]) -> int:
    return int.from_bytes(row.tobytes(), "little")


def as_flags(rows: Bits, width: int) -> NDArray[np.uint8]:
    """A byte for each of the first `width` bits of each row."""
    return np.unpackbits(np.ascontiguousarray(rows).view(np.uint8), axis=1, count=width, bitorder="little")


def as_matrix(rows: Sequence[int], width: int) -> Bits:
    data = b"".join([row.to_bytes(8 * words(width), "little") for row in rows])
    return np.frombuffer(data, np.uint64).reshape(len(rows), words(width))


def transposed(rows: Bits, width: int, budget: Budget) -> Bits:
    """The `width` columns of `rows`: bit `i` of column `j` is bit `j` of row `i`."""
    packed = np.ascontiguousarray(rows).view(np.uint8)[:, : (width + 7) // 8]
    columns = np.zeros((8 * packed.shape[1], 8 * words(len(rows))), np.uint8)
    height = WORD * (8 + _BYTES_IN_A_BLOCK // (WORD * packed.shape[1]))
    for top in range(0, len(rows), height):
        by_byte = np.ascontiguousarray(packed[top : top + height].T)
        budget.spend(30 + by_byte.size // 300)
        for bit in range(8):
            turned = np.packbits(by_byte & (1 << bit), axis=1, bitorder="little")
            columns[bit::8, top // 8 : top // 8 + turned.shape[1]] = turned
    return columns[:width].view(np.uint64)


class Relation:
    """Edges between rows, those of one start together. Its preimages act on every column at once."""

    def __init__(self, starts: Places, ends: Places) -> None:
        self._starts, self._ends = starts, ends
        self._firsts = _firsts_of_runs(starts)

    def __len__(self) -> int:
        return len(self._starts)

    @cached_property
    def degree(self) -> int:
        return int(np.diff(self._firsts, append=len(self)).max())

    def preimage(self, rows: Bits, budget: Budget) -> Bits:
        """For each row, the bits that some successor has."""
        budget.spend(10 + len(self) * (4 + rows.shape[1]) // 200)
        preimage = np.zeros_like(rows)
        preimage[self._starts[self._firsts]] = np.bitwise_or.reduceat(rows.take(self._ends, 0), self._firsts)
        return preimage

    def counted_preimages(self, rows: Bits, budget: Budget) -> Bits:
        """For n = 1, 2, …, and for each row: the bits that n or more successors have."""
        at_least = np.zeros((self.degree, *rows.shape), np.uint64)
        degrees = np.diff(self._firsts, append=len(self))
        for seen in range(self.degree):
            edges = self._firsts[degrees > seen] + seen
            budget.spend(15 + (1 + seen) * len(edges) * (4 + rows.shape[1]) // 200)
            starts, bits = self._starts[edges], rows[self._ends[edges]]
            at_least[1 : seen + 1, starts] |= at_least[:seen, starts] & bits
            at_least[0, starts] |= bits
        return at_least

    def star_preimage(self, rows: Bits, budget: Budget) -> Bits:
        """For each row, the bits that it or any row that it reaches has."""
        preimage = self._along_first_edges(rows, budget)
        starts, ends = self._starts, self._ends
        while True:
            budget.spend(20 + len(self) // 300 + len(ends) * (4 + rows.shape[1]) // 200)
            gains = preimage.take(ends, 0) & ~preimage.take(starts, 0)
            gaining = np.flatnonzero(gains.any(axis=1))
            if not len(gaining):
                return preimage
            firsts = _firsts_of_runs(starts[gaining])
            changed = starts[gaining[firsts]]
            preimage[changed] |= np.bitwise_or.reduceat(gains.take(gaining, 0), firsts)
            has_changed = np.zeros(len(rows), bool)
            has_changed[changed] = True
            stale = np.flatnonzero(has_changed[self._ends])
            starts, ends = self._starts[stale], self._ends[stale]

    def _along_first_edges(self, rows: Bits, budget: Budget) -> Bits:
        """Follows one edge from each row, in strides that double, so that a long chain takes few rounds."""
        strides = np.arange(len(rows))
        strides[self._starts[self._firsts]] = self._ends[self._firsts]
        while True:
            budget.spend(10 + rows.size // 500)
            wider = rows | rows.take(strides, 0)
            if np.array_equal(wider, rows):
                return wider
            rows, strides = wider, strides[strides]


def _firsts_of_runs(numbers: Places) -> Places:
    is_first = np.ones(len(numbers), bool)
    is_first[1:] = numbers[1:] != numbers[:-1]
    return np.flatnonzero(is_first)
