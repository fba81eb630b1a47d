"""A number for each node that depends on its name alone, so that a sample does not depend on any order."""

from operator import methodcaller
from weakref import WeakKeyDictionary
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from shapefit_core.rdf.terms import Term, TermTable

_ENCODE = methodcaller("encode", "utf-8", "replace")
#: By node, and 0 where not yet worked out. An editor samples the same large class after each edit.
_known: WeakKeyDictionary[TermTable, NDArray[np.uint32]] = WeakKeyDictionary()


def checksum(term: Term) -> int:
    return crc32(_ENCODE(term))


def checksums(table: TermTable, nodes: NDArray[np.int32]) -> NDArray[np.uint32]:
    known = _known.get(table, np.zeros(0, np.uint32))
    if len(known) < len(table.terms):
        known = _known[table] = np.pad(known, (0, len(table.terms) - len(known)))
    fresh = nodes[known[nodes] == 0]
    names = map(table.terms.__getitem__, fresh.tolist())
    known[fresh] = np.fromiter(map(crc32, map(_ENCODE, names)), np.uint32, len(fresh))
    return known[nodes]
