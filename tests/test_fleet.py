import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from gridlib import Game, InputError, Tariff, nash_equilibrium
from gridlib.fleet import best_response, fill, overloaded_slots, regret, uniform_total

GAME = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
TARIFF = Tariff(offset=[0, 3, 6], scale=[1, 1, 1])


@pytest.mark.parametrize(
    ("cap", "expected"), [(np.inf, [2.75, 1.25, 0]), (2, [2, 1.75, 0.25]), (4 / 3, [4 / 3] * 3)]
)
def test_best_response_by_hand(cap, expected):
    assert best_response(TARIFF, [0, 0, 0], 4, cap) == pytest.approx(expected)


def test_a_tiny_user_is_not_rounded_away():
    tariff = Tariff(offset=[1e9, 1e9, 2e9], scale=[1, 1, 1])
    assert best_response(tariff, [0, 0, 0], 2e-9) == pytest.approx([1e-9, 1e-9, 0], abs=1e-22)


@pytest.mark.parametrize("span", [1e10, 1e14, 1e30])
@pytest.mark.parametrize("cap", [1.5, np.inf])
def test_fill_keeps_its_digits_when_the_scale_spans_many_orders(span, cap):
    # The narrow slot opens first and takes 0.7. The two wide ones share the rest, 1 : 3.
    taken = fill(np.array([-0.7, 0, 0]), np.array([1 / span, 1, 3]), 2, cap)
    rest = 1.3 / (4 + 1 / span)
    assert taken == pytest.approx([0.7 + rest / span, rest, 3 * rest], rel=1e-14, abs=0)


@pytest.mark.parametrize("slots", [1, 2, 24, 100, 3000])
def test_fill_finds_a_known_level_with_few_slots_and_with_many(slots):
    floor, width, cap = np.random.default_rng(slots).uniform(0.1, 2, (3, slots))
    expected = np.clip(np.median(floor / width + 0.1) * width - floor, 0, cap)
    assert fill(floor, width, expected.sum(), cap) == pytest.approx(expected, abs=1e-10)


def test_uniform_use_is_even_within_each_stay():
    stays = {"demand": [3, 1], "cap": 9, "arrival": [0.5, 1.25], "departure": [2, 1.5]}
    assert uniform_total(Game(renewable=[0] * 3, regular=[0] * 3, **stays)).tolist() == [1, 3, 0]
    assert uniform_total(GAME).tolist() == [2, 2, 2]


def test_regret_is_the_saving_on_the_bill():
    schedule = np.array([[4 / 3] * 3, [2 / 3] * 3])
    better = best_response(TARIFF, schedule[1], 4, 2)
    saving = schedule[0] @ TARIFF.price([2, 2, 2]) - better @ TARIFF.price(better + schedule[1])
    assert saving > 1
    assert regret(GAME, TARIFF, schedule)[0] == pytest.approx(saving)
    assert regret(GAME, TARIFF, nash_equilibrium(GAME, TARIFF).schedule).max() < 1e-12


@pytest.mark.parametrize(
    "row",
    [[1, 1, 1], [3, 1, 0], [2, 2.5, -0.5], [np.nan, 2, 2]],
    ids=["short", "cap", "sign", "nan"],
)
def test_regret_needs_a_feasible_schedule(row):
    with pytest.raises(InputError, match="user 1 is not feasible"):
        regret(GAME, TARIFF, [row, [2, 0, 0]])


def test_a_total_must_sum_to_the_demand():
    with pytest.raises(InputError, match="sums to 3"):
        overloaded_slots(GAME, [1, 1, 1])


@given(st.integers(0, 2**32 - 1), st.integers(1, 4), st.integers(1, 5))
def test_reachable_totals_are_those_a_linear_program_can_split(seed, users, slots):
    rng = np.random.default_rng(seed)
    demand = rng.integers(1, 9, users)
    cap = np.ceil(demand / slots) + rng.integers(0, 3, users)
    total = rng.multinomial(demand.sum(), rng.dirichlet(np.full(slots, 3)))
    game = Game(renewable=total, regular=total, demand=demand, cap=cap)
    sums = np.vstack([np.kron(np.eye(users), np.ones(slots)), np.tile(np.eye(slots), users)])
    bounds = [(0, limit) for limit in np.repeat(cap, slots)]
    split = linprog(np.zeros(users * slots), A_eq=sums, b_eq=[*demand, *total], bounds=bounds)
    named = overloaded_slots(game, total)
    assert split.success == (not named)
    if named:
        assert total[named].sum() > np.minimum(demand, len(named) * cap).sum()


def test_regret_refuses_a_schedule_past_the_limit_before_it_builds_anything():
    size = 200_000
    game = Game(renewable=np.zeros(size), regular=0, demand=np.full(size, size), cap=1)
    with pytest.raises(InputError, match="limit is 200,000,000"):
        regret(game, Tariff(offset=0, scale=np.ones(size)), np.broadcast_to(1, (size, size)))


def test_a_schedule_of_text_is_refused():
    game = Game(renewable=[0, 0], regular=0, demand=[2], cap=2)
    with pytest.raises(InputError, match="schedule cannot be read"):
        regret(game, Tariff(offset=[0, 0], scale=1), [["one", 1]])
