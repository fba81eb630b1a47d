"""The constraints that the instances of a class keep: all of them, or all but a few outliers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeVar

from shapefit_core.common.memo import Memo
from shapefit_core.constraints.breaches import Breach, breaches_at
from shapefit_core.constraints.candidate import (
    PEER_WEIGHT,
    Candidate,
    breaking,
    implies,
    in_writing_order,
    priced,
)
from shapefit_core.constraints.kinds.count import MinCount
from shapefit_core.constraints.profile import describing, is_worth_saying, own_places
from shapefit_core.constraints.reasons import examples_behind
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.rdf.terms import Term

#: Fewer instances than this make no rule to which there could be an exception.
FEWEST_KEEPERS = 20
#: Candidates are proposed from a sample, in which the outliers may be this much more common than they are.
_LEEWAY = 3
_WEIGHT_OF_OTHER_CLASSES = 2

_Member = TypeVar("_Member")


@dataclass(frozen=True)
class Habit:
    constraint: Candidate
    #: How many instances have what the constraint is about and keep it, and the ones that break it.
    keepers: int
    breakers: tuple[Term, ...] = ()


@dataclass(frozen=True)
class Outlier:
    node: Term
    habit: Habit
    breach: Breach


class Score(NamedTuple):
    keepers: int = 0
    breakers: int = 0


class Learned(NamedTuple):
    class_: Term
    instances: int
    habits: tuple[Habit, ...]
    outliers: tuple[Outlier, ...]


def habits_of(
    scope: Scope,
    instances: set[int],
    tolerance: float,
    inherited: Sequence[Habit] = (),
    subclasses: Sequence[set[int]] = (),
) -> tuple[Habit, ...]:
    """Those that `inherited` does not imply, on the properties that are not left to the `subclasses`."""
    everyone = Survey.of(scope, instances, leeway_of(len(instances), tolerance))
    habits: list[Habit] = []
    for place in own_places(everyone):
        users = everyone.along(place[0]).column.with_at_least(1) if subclasses else set()
        if not is_left_to(subclasses, users, len(instances), len):
            survey, subjects = everyone.at(place), scope.some_subjects[place[0].predicate]
            others = [node for node in subjects if len(place) == 1 and node not in instances]
            candidates = filter(is_worth_saying, priced_beside(describing(survey), survey, others))
            habits += _chosen_habits(survey, candidates, tolerance, inherited)
    return in_order(habits)


def _chosen_habits(
    survey: Survey, candidates: Iterable[Candidate], tolerance: float, inherited: Sequence[Habit]
) -> list[Habit]:
    habits = Memo(partial(tested, survey=survey))

    def score(candidate: Candidate) -> Score:
        return Score(habits[candidate].keepers, len(habits[candidate].breakers))

    return [habits[each] for each in chosen(survey.scope, candidates, score, tolerance, inherited)]


def leeway_of(instances: int, tolerance: float) -> float:
    return min(0.45, _LEEWAY * tolerance) * (instances > FEWEST_KEEPERS)


def in_order(habits: Iterable[Habit]) -> tuple[Habit, ...]:
    by_constraint = {habit.constraint: habit for habit in habits}
    return tuple(map(by_constraint.__getitem__, in_writing_order(by_constraint)))


def outliers_of(scope: Scope, habits: Iterable[Habit]) -> tuple[Outlier, ...]:
    """Once for each property at which a node is one."""
    outliers: dict[object, Outlier] = {}
    for habit in habits:
        for node in habit.breakers:
            if (node, habit.constraint.place) not in outliers:
                [breach] = breaches_at(scope, [habit.constraint], scope.graph.table.numbers[node])
                outliers[node, habit.constraint.place] = Outlier(node, habit, breach)
    return tuple(sorted(outliers.values(), key=lambda outlier: outlier.node))


def is_left_to(
    subclasses: Sequence[set[_Member]],
    users: set[_Member],
    instances: int,
    size: Callable[[set[_Member]], int],
) -> bool:
    """A property belongs to the one subclass that uses it, or to the two that do if most instances do not."""
    if not subclasses:
        return False
    for _ in range(2 if 2 * size(users) < instances else 1):
        users = min(map(users.difference, subclasses), key=size)
    return not users


def chosen(
    scope: Scope,
    candidates: Iterable[Candidate],
    test: Callable[[Candidate], Score],
    tolerance: float,
    inherited: Sequence[Habit],
) -> list[Candidate]:
    """Those of the candidates at one place that become habits."""
    kept: list[Candidate] = []
    for candidate in candidates:
        above = [habit.constraint for habit in inherited if habit.constraint.place == candidate.place]
        # What a warning implies goes too: a wider list or choice would only make room for the outliers.
        if not any(implies(old, candidate, scope) for old in (*above, *kept)):
            score = test(candidate)
            if not score.breakers or _is_tolerated(score, tolerance):
                staying = (old for old in kept if score.breakers or not implies(candidate, old, scope))
                kept = [*staying, candidate]
    return kept


def priced_beside(
    candidates: Iterable[Candidate], survey: Survey, others: Sequence[int]
) -> Iterator[Candidate]:
    """How other classes use the same property counts too, though never for more than a few instances."""
    peers = Survey.of(survey.scope, others).at(survey.place)
    weight = min(PEER_WEIGHT, _WEIGHT_OF_OTHER_CLASSES / max(1, len(others)))
    for candidate in candidates:
        # They were chosen for having a value, so they cannot show that one is required.
        yield priced(candidate, survey, peers, 0 if isinstance(candidate.test, MinCount) else weight)


def _is_tolerated(score: Score, tolerance: float) -> bool:
    keepers, breakers = score
    return keepers >= max(FEWEST_KEEPERS, breakers + 1) and breakers <= tolerance * (keepers + breakers)


def tested(candidate: Candidate, survey: Survey) -> Habit:
    broken = breaking(candidate, survey)
    concerned = survey.column.with_at_least(1) | broken if broken or len(survey.place) > 1 else None
    breakers = examples_behind(survey, broken)
    keepers = survey.filled if concerned is None else len(examples_behind(survey, concerned) - breakers)
    return Habit(candidate, keepers, tuple(sorted(map(survey.scope.graph.term, breakers))))
