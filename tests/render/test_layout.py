"""Whatever the boxes and arrows, nothing overlaps, and each arrow joins its own two boxes."""

import math
from itertools import combinations, pairwise

from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from shapefit_core.render.picture.layout import lay_out

ROUNDING = 1e-6
SIZES = st.tuples(st.integers(30, 600), st.integers(24, 250))


@st.composite
def figures(draw, is_tree=False):
    """A tree, perhaps with arrows missing and others added. Most go by way of a small box, as a step does."""
    sizes = draw(st.lists(SIZES, min_size=1, max_size=12))
    boxes = st.integers(0, len(sizes) - 1)
    pairs = [(draw(st.integers(0, box - 1)), box) for box in range(1, len(sizes))]
    if not is_tree:
        loose = draw(st.sets(boxes, max_size=2))
        pairs = [pair for pair in pairs if pair[1] not in loose]
        pairs += draw(st.lists(st.tuples(boxes, boxes), max_size=8))
    arrows = []
    for start, end in pairs:
        if draw(st.integers(0, 4)) < 4:
            arrows += [(start, len(sizes)), (len(sizes), end)]
            sizes.append((draw(st.integers(30, 200)), 24))
        else:
            arrows.append((start, end))
    return sizes, arrows


def frames(layout, sizes):
    return [(x, y, x + w, y + h) for (x, y), (w, h) in zip(layout.corners, sizes, strict=True)]


def distance(point, frame):
    """Negative inside the frame."""
    (x, y), (left, top, right, bottom) = point, frame
    return max(left - x, x - right, top - y, y - bottom)


def traced(route):
    points = []
    for first in range(0, len(route.curve) - 1, 3):
        controls = route.curve[first : first + 4]
        for t in (n / 12 for n in range(13)):
            weights = [math.comb(3, n) * t**n * (1 - t) ** (3 - n) for n in range(4)]
            points.append(
                [sum(w * c[axis] for w, c in zip(weights, controls, strict=True)) for axis in (0, 1)]
            )
    return [*points, route.tip]


def crosses(one, other):
    def turn(a, b, c):
        return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

    return all(turn(*a, b[0]) * turn(*a, b[1]) < -ROUNDING for a, b in ((one, other), (other, one)))


@given(figures())
def test_boxes_lie_apart_and_within_the_picture(figure):
    layout = lay_out(*figure)
    boxes = frames(layout, figure[0])
    for one, other in combinations(boxes, 2):
        assert max(other[0] - one[2], one[0] - other[2], other[1] - one[3], one[1] - other[3]) > 10
    corners = [corner for box in boxes for corner in (box[:2], box[2:])]
    for point in corners + [point for route in layout.routes for point in traced(route)]:
        assert distance(point, (0, 0, layout.width, layout.height)) < ROUNDING


@given(figures())
def test_an_arrow_joins_its_boxes_at_places_of_its_own_and_enters_no_box(figure):
    sizes, arrows = figure
    layout = lay_out(sizes, arrows)
    boxes = frames(layout, sizes)
    for (start, end), route in zip(arrows, layout.routes, strict=True):
        assert distance(route.curve[0], boxes[start]) == approx(0, abs=ROUNDING)
        assert distance(route.tip, boxes[end]) == approx(0, abs=ROUNDING)
        assert distance(route.curve[-1], boxes[end]) > 4, "room for the arrowhead"
        assert min(distance(point, box) for point in traced(route) for box in boxes) > -ROUNDING
    ends = [end for route in layout.routes for end in (route.curve[0], route.tip)]
    assert all(math.dist(*two) > 0.5 for two in combinations(ends, 2))


@given(figures(is_tree=True))
def test_in_a_tree_no_arrows_cross(figure):
    # The arrows in one gap all bend alike, so two cross just if the straight lines across it do.
    lines = [(route.curve[3], route.curve[6]) for route in lay_out(*figure).routes]
    assert not any(crosses(*two) for two in combinations(lines, 2))


def test_a_parent_is_centred_over_its_children_which_keep_their_order():
    layout = lay_out([(100, 30), (40, 30), (40, 30), (40, 30)], [(0, 1), (0, 2), (0, 3)])
    root, *children = layout.corners
    assert root[0] + 50 == children[1][0] + 20 == layout.width / 2
    assert all(one[0] < other[0] and root[1] < one[1] == other[1] for one, other in pairwise(children))


def test_a_wide_tree_grows_from_the_left():
    layout = lay_out([(200, 30)] * 11, [(0, child) for child in range(1, 11)])
    assert layout.width < 600 and layout.corners[0][0] == 0


def test_branches_that_an_arrow_joins_become_neighbours():
    arrows = [*((0, child) for child in range(1, 6)), (1, 6), (6, 5)]
    corners = lay_out([(60, 30)] * 7, arrows).corners
    order = sorted(range(1, 6), key=corners.__getitem__)
    assert abs(order.index(1) - order.index(5)) == 1
