"""Where arrows meet their boxes: apart from each other, and so that as many as possible run straight."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from shapefit_core.render.picture.placing import Arrows

_BETWEEN_ARROWS = 14
#: The share of a box's side at which arrows may meet it.
_SIDE_FOR_ARROWS = 0.7


def ports_of(
    arrows: Arrows, layers: dict[int, int], xs: dict[int, float], widths: Sequence[int]
) -> dict[tuple[int, int], float]:
    """By the number of an arrow, and 0 for its start or 1 for its end. The wider box gives way."""
    sides = defaultdict(list)
    for arrow, pair in enumerate(arrows):
        for which, (box, other) in enumerate((pair, pair[::-1])):
            sides[box, layers[other] < layers[box]].append((xs[other], arrow, which))
    ports: dict[tuple[int, int], float] = {}
    for (box, _), met in sorted(sides.items(), key=lambda side: widths[side[0][0]]):
        ends = [(arrow, which) for _, arrow, which in sorted(met)]
        wanted = [ports.get((arrow, 1 - which), xs[box]) for arrow, which in ends]
        ports.update(zip(ends, _spread(wanted, xs[box], _SIDE_FOR_ARROWS * widths[box]), strict=True))
    return ports


def _spread(wanted: Sequence[float], centre: float, room: float) -> list[float]:
    """Places in this order, apart from each other, within `room`, and near to those `wanted`."""
    apart = min(_BETWEEN_ARROWS, room / len(wanted))
    slack = (room - apart * (len(wanted) - 1)) / 2
    # With the distances between them taken out, the places need only be in order.
    steps = [apart * (rank - (len(wanted) - 1) / 2) for rank in range(len(wanted))]
    bare = [
        centre + max(-slack, min(x - step - centre, slack)) for x, step in zip(wanted, steps, strict=True)
    ]
    highs, lows = accumulate(bare, max), reversed(list(accumulate(reversed(bare), min)))
    return [(high + low) / 2 + step for high, low, step in zip(highs, lows, steps, strict=True)]
