"""The layer of each box and its place along it, by a tidy tree that reaches all boxes."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from shapefit_core.render.picture.tidy_tree import centres

#: Each leads from one box to another, by their numbers.
Arrows = Sequence[tuple[int, int]]
#: The children of each box, and each parent before its children.
_Tree = dict[int, list[int]]

_BETWEEN_BOXES = 16
_ROUNDS_OF_SORTING = 8


def place(arrows: Arrows, widths: Sequence[int]) -> tuple[dict[int, int], dict[int, float]]:
    """The layer of each box, and its centre in a picture that starts at 0."""
    tree, layers = _spanning_tree(arrows, len(widths))
    xs = _untangled(tree, arrows, widths)
    _centre_leaves(tree, arrows, layers, xs, widths)
    return layers, xs


def _spanning_tree(arrows: Arrows, count: int) -> tuple[_Tree, dict[int, int]]:
    """Breadth first, with the layer of each box. What no arrow joins to the root hangs below it too."""
    neighbours = _neighbours(arrows)
    tree: _Tree = {}
    layers, reached = {0: 0}, [0]
    for box in reached:
        tree[box] = [other for other in dict.fromkeys(neighbours[box]) if other not in layers]
        layers |= dict.fromkeys(tree[box], layers[box] + 1)
        reached += tree[box]
        if box == reached[-1] and len(reached) < count:
            loose = min(set(range(count)) - set(reached))
            layers[loose] = 1
            tree[0].append(loose)
            reached.append(loose)
    return tree, layers


def _neighbours(arrows: Arrows) -> dict[int, list[int]]:
    """Where a box's arrows lead, and then where those to it come from."""
    neighbours = defaultdict(list)
    for start, end in (*arrows, *(arrow[::-1] for arrow in arrows)):
        neighbours[start].append(end)
    return neighbours


def _untangled(tree: _Tree, arrows: Arrows, widths: Sequence[int]) -> dict[int, float]:
    """The centre of each box, from 0 on. Subtrees change places to shorten the arrows between them."""
    others = [(start, end) for start, end in arrows if end not in tree[start] and start not in tree[end]]
    breadths = [width + _BETWEEN_BOXES for width in widths]
    tried = [centres(tree, breadths)]
    for _ in range(_ROUNDS_OF_SORTING if others else 0):
        tree = _drawn_together(tree, others, tried[-1])
        tried.append(centres(tree, breadths))
    best = min(tried, key=lambda xs: sum(abs(xs[start] - xs[end]) for start, end in arrows))
    left = min(best[box] - width / 2 for box, width in enumerate(widths))
    return {box: x - left for box, x in best.items()}


def _drawn_together(tree: _Tree, arrows: Arrows, xs: dict[int, float]) -> _Tree:
    """Orders siblings by where the middles of the `arrows` that touch their subtrees lie."""
    pulls: dict[int, list[float]] = {box: [] for box in tree}
    for arrow in arrows:
        for box in arrow:
            pulls[box].append(fmean(xs[each] for each in arrow))
    for box in reversed(tree):
        pulls[box] += (pull for child in tree[box] for pull in pulls[child])
    return {
        box: sorted(children, key=lambda child: (fmean(pulls[child] or [xs[child]]), not pulls[child]))
        for box, children in tree.items()
    }


def _centre_leaves(
    tree: _Tree, arrows: Arrows, layers: dict[int, int], xs: dict[int, float], widths: Sequence[int]
) -> None:
    """Moves each leaf that closes a cycle between the boxes that it joins, as far as there is room."""
    right = max(xs[box] + width / 2 for box, width in enumerate(widths))
    for leaf, joined in _neighbours(arrows).items():
        if tree[leaf] or len(set(joined)) < 2:
            continue
        low, high = 0.0, right
        for box in (box for box in tree if layers[box] == layers[leaf] and box != leaf):
            if xs[box] < xs[leaf]:
                low = max(low, xs[box] + widths[box] / 2 + _BETWEEN_BOXES)
            else:
                high = min(high, xs[box] - widths[box] / 2 - _BETWEEN_BOXES)
        middle, half = fmean(xs[box] for box in joined), widths[leaf] / 2
        xs[leaf] = max(low + half, min(middle, high - half))
