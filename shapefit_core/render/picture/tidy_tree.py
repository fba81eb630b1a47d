"""Places the nodes of a tree side by side in their layers: subtrees packed close, each parent centred."""

from collections.abc import Mapping, Sequence

#: How far a subtree reaches to either side of its root, in each layer from the root's on.
_Outline = list[tuple[float, float]]


def centres(children: Mapping[int, Sequence[int]], breadths: Sequence[float]) -> dict[int, float]:
    """`children` has each parent before its children, and so starts with the root, which is placed at 0."""
    outlines: dict[int, _Outline] = {}
    offsets: dict[int, float] = {}
    for node in reversed(list(children)):
        places, below = _packed([outlines.pop(child) for child in children[node]])
        middle = (places[0] + places[-1]) / 2 if places else 0
        offsets |= {child: place - middle for child, place in zip(children[node], places, strict=True)}
        outlines[node] = [(-breadths[node] / 2, breadths[node] / 2), *_moved(below, -middle)]
    found: dict[int, float] = {}
    for node in children:
        centre = found.setdefault(node, 0)
        found |= {child: centre + offsets[child] for child in children[node]}
    return found


def _packed(subtrees: Sequence[_Outline]) -> tuple[list[float], _Outline]:
    """Where each root goes, and the outline of them all.

    Packed from one side only, a small subtree between two large ones would cling to the first.
    """
    forwards = _from_the_start(subtrees)
    backwards = _from_the_start([[(-high, -low) for low, high in each] for each in reversed(subtrees)])
    places = [(one - other) / 2 for one, other in zip(forwards, reversed(backwards), strict=True)]
    together: _Outline = []
    for subtree, place in zip(subtrees, places, strict=True):
        together = _joined(together, _moved(subtree, place))
    return places, together


def _from_the_start(subtrees: Sequence[_Outline]) -> list[float]:
    places: list[float] = []
    together: _Outline = []
    for subtree in subtrees:
        overlaps = (high - low for (_, high), (low, _) in zip(together, subtree, strict=False))
        places.append(max(overlaps, default=0))
        together = _joined(together, _moved(subtree, places[-1]))
    return places


def _joined(first: _Outline, second: _Outline) -> _Outline:
    shared = [(low, high) for (low, _), (_, high) in zip(first, second, strict=False)]
    return shared + first[len(shared) :] + second[len(shared) :]


def _moved(outline: _Outline, distance: float) -> _Outline:
    return [(low + distance, high + distance) for low, high in outline]
