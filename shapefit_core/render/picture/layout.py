"""Places boxes and routes arrows. It is given sizes alone, so no text or font reaches it.

A box lies in the layer of its distance from the first box, whichever way the arrows point. So no arrow
skips a layer, and each can run in the gap between two, where there are no boxes. That holds for the arrows
that close a cycle as it does for those of the tree by which the boxes are placed.

All is worked out from the top down. A layout from the left is the mirror image of one.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from shapefit_core.render.picture.placing import Arrows, place
from shapefit_core.render.picture.ports import ports_of

Point = tuple[float, float]
Size = tuple[int, int]

#: A layout from the top down is kept if it is at most this wide, or narrower than one from the left.
_COMFORTABLE_WIDTH = 900
_ARROWHEAD = 6
#: The gap between two layers grows with the way that its arrows go sideways, to keep them apart.
_NARROWEST_GAP, _WIDEST_GAP, _GAP_PER_SIDEWAYS = 22, 120, 0.14


class Route(NamedTuple):
    """A chain of cubic Bézier curves, and the tip of the arrowhead that follows it."""

    curve: list[Point]
    tip: Point


class Layout(NamedTuple):
    width: int
    height: int
    #: The top left corner of each box.
    corners: list[Point]
    routes: list[Route]


class _End(NamedTuple):
    """Where an arrow meets a box. It runs straight from there into the gap, which it then crosses."""

    x: float
    at_box: float
    in_gap: float
    mid_gap: float


def lay_out(sizes: Sequence[Size], arrows: Arrows) -> Layout:
    """The first box is the root."""
    downwards = _downwards(sizes, arrows)
    if downwards.width <= _COMFORTABLE_WIDTH:
        return downwards
    rightwards = _mirrored(_downwards([(height, width) for width, height in sizes], arrows))
    return min(downwards, rightwards, key=lambda layout: layout.width)


def _downwards(sizes: Sequence[Size], arrows: Arrows) -> Layout:
    widths = [width for width, _ in sizes]
    layers, xs = place(arrows, widths)
    ports = ports_of(arrows, layers, xs, widths)
    heights = [0] * (max(layers.values()) + 1)
    gaps = [_NARROWEST_GAP] * (len(heights) - 1) + [0]
    for box, layer in layers.items():
        heights[layer] = max(heights[layer], sizes[box][1])
    for start, end in arrows:
        layer = min(layers[start], layers[end])
        wanted = _NARROWEST_GAP + _GAP_PER_SIDEWAYS * abs(xs[start] - xs[end])
        gaps[layer] = max(gaps[layer], round(min(wanted, _WIDEST_GAP)))
    tops = list(accumulate(map(sum, zip(heights, gaps, strict=True)), initial=0.0))

    def end_of(arrow: int, which: int) -> _End:
        box, other = arrows[arrow][which], arrows[arrow][1 - which]
        x, layer, top = ports[arrow, which], layers[box], tops[layers[box]]
        if layers[other] < layer:
            return _End(x, top, top - _ARROWHEAD, top - gaps[layer - 1] / 2)
        bottom = top + heights[layer]
        return _End(x, top + sizes[box][1], bottom + _ARROWHEAD, bottom + gaps[layer] / 2)

    return Layout(
        math.ceil(max(xs[box] + width / 2 for box, width in enumerate(widths))),
        math.ceil(tops[-1]),
        [(xs[box] - width / 2, tops[layers[box]]) for box, width in enumerate(widths)],
        [_route(end_of(arrow, 0), end_of(arrow, 1)) for arrow in range(len(arrows))],
    )


def _route(start: _End, end: _End) -> Route:
    before_tip = end.at_box + math.copysign(_ARROWHEAD, end.in_gap - end.at_box)
    leaving = [(start.x, y) for y in (start.at_box, start.at_box, start.in_gap, start.in_gap, start.mid_gap)]
    arriving = [(end.x, y) for y in (end.mid_gap, end.in_gap, end.in_gap, before_tip, before_tip)]
    return Route(leaving + arriving, (end.x, end.at_box))


def _mirrored(layout: Layout) -> Layout:
    routes = [Route([(y, x) for x, y in curve], tip[::-1]) for curve, tip in layout.routes]
    return Layout(layout.height, layout.width, [(y, x) for x, y in layout.corners], routes)
