"""Places boxes and routes arrows with Graphviz. It is given sizes alone, so no text or font reaches it."""

import math
import threading
from collections.abc import Sequence
from typing import NamedTuple

Point = tuple[float, float]

#: A layout from the top down is kept if it is at most this wide, or narrower than one from the left.
_COMFORTABLE_WIDTH = 900
_POINTS_PER_INCH = 72
#: Graphviz keeps its state in globals.
_GRAPHVIZ = threading.Lock()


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


def lay_out(sizes: Sequence[tuple[int, int]], arrows: Sequence[tuple[int, int]]) -> Layout:
    downwards = _lay_out(sizes, arrows, "TB")
    if downwards.width <= _COMFORTABLE_WIDTH:
        return downwards
    return min(downwards, _lay_out(sizes, arrows, "LR"), key=lambda layout: layout.width)


def _lay_out(sizes: Sequence[tuple[int, int]], arrows: Sequence[tuple[int, int]], direction: str) -> Layout:
    import pygraphviz

    with _GRAPHVIZ, pygraphviz.AGraph(directed=True, rankdir=direction, nodesep=0.22, ranksep=0.28) as graph:
        graph.node_attr.update(shape="box", fixedsize="true", label="")
        graph.edge_attr.update(arrowsize=0.6)
        for box, (width, height) in enumerate(sizes):
            graph.add_node(box, width=width / _POINTS_PER_INCH, height=height / _POINTS_PER_INCH)
        graph.add_edges_from(arrows)
        graph.layout("dot")
        left, bottom, right, top = map(float, graph.graph_attr["bb"].split(","))

        def point(text: str) -> Point:
            x, y = text.removeprefix("e,").split(",")
            return float(x) - left, top - float(y)

        centres = [point(graph.get_node(box).attr["pos"]) for box in range(len(sizes))]
        splines = [list(map(point, graph.get_edge(*arrow).attr["pos"].split())) for arrow in arrows]
    corners = [
        (x - width / 2, y - height / 2) for (x, y), (width, height) in zip(centres, sizes, strict=True)
    ]
    routes = [Route(curve, tip) for tip, *curve in splines]
    return Layout(math.ceil(right - left), math.ceil(top - bottom), corners, routes)
