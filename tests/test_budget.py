import pytest

from shapefit_core.common.budget import Budget, OutOfBudgetError


def spend_for_ever(budget):
    while True:
        budget.spend()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"seconds": 0}, "time"),
        ({"cancelled": lambda: True}, "cancelled"),
        ({"memory_bytes": -1e12}, "memory"),
    ],
)
def test_work_stops_and_says_why(options, cause):
    with pytest.raises(OutOfBudgetError) as stop:
        spend_for_ever(Budget(**options))
    assert stop.value.cause == cause


def test_a_turn_ends_after_its_work_and_an_outer_turn_ends_an_inner_one():
    budget = Budget()
    with budget.turn(1000):
        with budget.turn(10):
            spend_for_ever(budget)
        assert budget.spent == 10
        with budget.turn(5000):
            spend_for_ever(budget)
        pytest.fail("the outer turn should be over")
    assert budget.spent == 1000


def test_an_earlier_deadline_holds_only_inside_its_block():
    budget = Budget()
    with pytest.raises(OutOfBudgetError), budget.within(0):
        budget.check()
    assert budget.seconds_left > 0
