"""The users' answer to fixed prices, against a loop over users and slots."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gridlib import Game, InputError, fixed_price_response
from gridlib.fleet import uniform_total


def random_game(rng, with_stays):
    users, slots = rng.integers(1, 6), rng.integers(1, 8)
    stays, duration = {}, slots
    if with_stays:
        # Thirds of a slot make users finish exactly at the end of a slot, too.
        ends = np.sort([rng.choice(3 * slots + 1, 2, replace=False) for _ in range(users)]) / 3
        stays, duration = {"arrival": ends[:, 0], "departure": ends[:, 1]}, np.ptp(ends, axis=1)
    demand = 10.0 ** rng.integers(-6, 7, users)
    cap = demand / duration * rng.choice([1, 1.5, 2, np.pi, np.inf], users)
    return Game(renewable=rng.random(slots), regular=0, demand=demand, cap=cap, **stays)


def one_user_at_a_time(game, price, ties):
    slots = np.arange(game.n_slots)
    tiers = [slots[price == level] for level in np.unique(price)]
    if ties == "earliest":
        tiers = [[slot] for tier in tiers for slot in tier]
    schedule = np.zeros((game.n_users, game.n_slots))
    for user, left in enumerate(game.demand):
        present = game.stays.presence(user, slots)
        for tier in tiers:
            if present[tier].any():
                power = min(game.cap[user], left / present[tier].sum())
                schedule[user, tier] = power * present[tier]
                left -= schedule[user, tier].sum()
    return schedule


@pytest.mark.parametrize("ties", ["evenly", "earliest"])
@pytest.mark.parametrize("with_stays", [False, True])
def test_each_user_fills_the_cheapest_slots_first(with_stays, ties):
    rng = np.random.default_rng(0)
    for _ in range(100):
        game = random_game(rng, with_stays)
        price = rng.integers(-1, 3, game.n_slots)
        response = fixed_price_response(game, price, ties=ties)
        expected, size = one_user_at_a_time(game, price, ties), game.demand[:, None]
        assert_allclose(response.schedule / size, expected / size, atol=1e-12)
        assert_allclose(response.schedule_of(-1), response.schedule[-1])
        assert_allclose(response.sparse_schedule.toarray(), response.schedule)
        assert_allclose(response.flexible, expected.sum(axis=0), atol=1e-12 * game.total_demand)
        assert_allclose(response.bills / game.demand, expected @ price / game.demand, atol=1e-11)
        assert response.cost == pytest.approx(response.controllable.var())


def test_one_price_for_all_slots_gives_uniform_use_or_charging_on_arrival():
    game = Game(renewable=[0, 0, 0], regular=0, demand=[3, 1], cap=2, arrival=[0.5, 1])
    assert_allclose(fixed_price_response(game, 1).flexible, uniform_total(game))
    on_arrival = fixed_price_response(game, 1, ties="earliest")
    assert_allclose(on_arrival.schedule, [[1, 2, 0], [0, 1, 0]])


def test_a_total_needs_no_table_of_users_by_slots():
    game = Game(renewable=np.zeros(20_000), regular=0, demand=np.full(20_000, 3), cap=2)
    response = fixed_price_response(game, np.arange(20_000))
    assert response.flexible[:3].tolist() == [40_000, 20_000, 0]
    with pytest.raises(InputError, match="too large"):
        _ = response.schedule


@pytest.mark.parametrize(
    ("price", "ties", "message"),
    [
        ([1, 2, 3], "evenly", "price has length 3"),
        ([1, np.nan], "evenly", "price of slot 2"),
        ([1, 2], "latest", "ties is 'latest'"),
    ],
)
def test_bad_input_is_named(price, ties, message):
    game = Game(renewable=[1, 2], regular=0, demand=[1], cap=1)
    with pytest.raises(InputError, match=message):
        fixed_price_response(game, price, ties=ties)
