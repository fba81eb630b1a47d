"""Matrices of bits, held as one Python integer per row."""

from collections.abc import Iterator, Sequence

import numpy as np

from shapefit_core.budget import Budget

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


def ones(bits: int) -> Iterator[int]:
    """The places of the set bits, from the lowest."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
