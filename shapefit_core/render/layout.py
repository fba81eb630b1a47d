"""Which parts of a shape get a name of their own, and how the rest is written out without recursion."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from typing import TypeVar

from shapefit_core.fitting.shape import Link
from shapefit_core.solving.answer import Table

Part = TypeVar("Part")

#: A reader follows a short part twice more easily than a name for it.
_MOST_REPEATED_STEPS = 2


def named_rows(table: Table, deepest: float = math.inf) -> list[int]:
    """The rows to define separately: enough to cut every cycle, long repeat and nesting past `deepest`."""
    uses = Counter(link.to for row in table for link in row.links)
    # Every cycle has a link that does not lead to a later row.
    named = {link.to for index, row in enumerate(table) for link in row.links if link.to <= index}
    named = {row for row in named if table[row].links}
    steps: dict[int, int] = {}
    for index in reversed(range(len(table))):
        steps[index] = sum(1 + (0 if to in named else steps.get(to, 0)) for _, to, _ in table[index].links)
        if uses[index] > 1 and steps[index] > _MOST_REPEATED_STEPS:
            named.add(index)
    depth = [0] * len(table)
    for index, row in enumerate(table):
        if depth[index] >= deepest and row.links:
            named.add(index)
        for link in row.links:
            depth[link.to] = max(depth[link.to], 1 if index in named else depth[index] + 1)
    return sorted(named)


def is_written_flat(table: Table, link: Link) -> bool:
    """Whether `sh:minCount` or `sh:hasValue` says it all, with no qualified shape."""
    atoms, links = table[link.to]
    is_one_value = len(atoms) == 1 and atoms[0].kind == "value" and not atoms[0].other_names
    return not links and (not atoms or (is_one_value and link.at_least == 1))


def spelled_out(root: Part, pieces: Callable[[Part], Iterable[str | Part]]) -> str:
    """Join the pieces of `root`. A piece is text, or another part whose pieces stand in its place."""
    text: list[str] = []
    stack = [iter(pieces(root))]
    while stack:
        for piece in stack[-1]:
            if not isinstance(piece, str):
                stack.append(iter(pieces(piece)))
                break
            text.append(piece)
        else:
            stack.pop()
    return "".join(text)
