"""The positives that were probably marked by mistake: each keeps a rule from rejecting several negatives."""

from collections.abc import Collection

from shapefit_core.constraints.candidate import breaking, proposed
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey

_LEEWAY = 0.5


def odd_positives(scope: Scope, positives: Collection[int], negatives: Collection[int]) -> set[int]:
    """Greedily, by the candidates on their own properties that put right more examples than they lose."""
    kept, suspect = Survey.of(scope, positives, _LEEWAY), Survey.of(scope, negatives)
    legs = [leg for leg in sorted({*kept.legs, *suspect.legs}) if leg.way != "backwards"]
    trades = [
        (breaking(candidate, here), breaking(candidate, there))
        for here, there in [(kept, suspect), *((kept.along(leg), suspect.along(leg)) for leg in legs)]
        for candidate in proposed(here, there)
    ]
    lost: set[int] = set()
    won: set[int] = set()
    while trades := [(loss, win) for loss, win in trades if len(loss | lost) < len(positives)]:
        scope.budget.spend(len(trades))
        loss, win = max(trades, key=lambda trade: len(trade[1] - won) - len(trade[0] - lost))
        if len(win - won) <= len(loss - lost):
            break
        lost, won = lost | loss, won | win
    return lost
