"""Games with stays, against CVXPY, linear programs and best responses in exact rationals."""

import math
import pickle
import tracemalloc
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import linprog

from gridlib import (
    ConvergenceError,
    Game,
    InputError,
    Tariff,
    nash_equilibrium,
    no_forecast_tariff,
    stackelberg_equilibrium,
)
from gridlib.fleet import regret
from gridlib.solve import (
    best_total,
    optimality_gap,
    perfect_equilibrium_exists,
    reference,
)
from gridlib.solve._stays import active_set, interior_point, links
from gridlib.solve._stays.entries import Entries
from tests.benchmarks import games, soak


def scattered(rng, n, slots):
    return np.sort(rng.uniform(0, slots, (2, n)), axis=0)


def whole_slots(rng, n, slots):
    arrival = rng.integers(0, slots, n)
    return arrival, rng.integers(arrival + 1, slots + 1)


def inside_one_slot(rng, n, slots):
    return np.where(
        rng.random(n) < 0.3,
        scattered(rng, n, slots),
        rng.integers(0, slots, n) + scattered(rng, n, 1),
    )


def chain(rng, n, slots):
    edges = np.linspace(0, slots, n + 2)
    return edges[:-2], edges[2:]


def separate_groups(rng, n, slots):
    return (scattered(rng, n, 0.6) + rng.integers(0, 3, n)) * slots / 3


def one_throughout(rng, n, slots):
    arrival = rng.uniform(0, slots - 0.5, n)
    departure = np.minimum(arrival + rng.uniform(0.3, 5, n), slots)
    arrival[1:2], departure[1:2] = 0, slots
    return arrival, departure


STAYS = [scattered, whole_slots, inside_one_slot, chain, separate_groups, one_throughout]
DEMANDS = {
    "similar": lambda rng, n: rng.uniform(0.5, 2, n),
    "whole": lambda rng, n: rng.integers(1, 4, n).astype(float),
    "six orders apart": lambda rng, n: rng.permutation(np.geomspace(1e-6, 1, n)),
}
CAP_RATIOS = {
    "mixed": lambda rng, n: rng.uniform(1.1, 6, n),
    "double": lambda rng, n: np.full(n, 2.0),
    "rigid": lambda rng, n: np.ones(n),
    "uncapped": lambda rng, n: np.full(n, np.inf),
    "all kinds": lambda rng, n: rng.choice([1, 1 + 1e-9, 1.5, 4, np.inf], n),
}
SURPLUSES = {
    "noisy": lambda rng, slots: rng.normal(size=slots),
    "tied": lambda rng, slots: rng.integers(0, 3, slots).astype(float),
    "nearly tied": lambda rng, slots: rng.integers(0, 3, slots) + 1e-8 * rng.normal(size=slots),
    "rising": lambda rng, slots: np.linspace(0, 3, slots),
    "none": lambda rng, slots: np.zeros(slots),
}
SCALES = {
    "constant": lambda rng, slots: np.ones(slots),
    "varying": lambda rng, slots: rng.uniform(0.5, 2, slots),
    "wild": lambda rng, slots: 10 ** rng.uniform(-3, 3, slots),
}


def game_of(surplus, demand, cap, arrival, departure):
    grid = {"renewable": surplus, "regular": np.zeros(len(surplus))}
    return Game(**grid, demand=demand, cap=cap, arrival=arrival, departure=departure)


def draw(seed, n, slots, stays, demands="similar", caps="mixed", surplus="noisy", unit=1, grid=1):
    rng = np.random.default_rng(seed)
    arrival, departure = stays(rng, n, slots)
    demand = unit * DEMANDS[demands](rng, n)
    swing = grid * demand.sum() / slots * SURPLUSES[surplus](rng, slots)
    cap = demand / (departure - arrival) * CAP_RATIOS[caps](rng, n)
    return game_of(swing, demand, cap, arrival, departure)


def draw_tariff(game, kind, seed=0):
    shape = SCALES[kind](np.random.default_rng(seed), game.n_slots)
    return Tariff(offset=-game.surplus, scale=shape * game.total_demand / game.n_slots)


def one_of(*choices):
    return st.sampled_from(choices)


seeds = st.integers(0, 2**32 - 1)
small_games = st.builds(
    draw,
    seeds,
    st.integers(1, 6),
    st.integers(1, 8),
    one_of(*STAYS),
    one_of("similar", "whole"),
    one_of("mixed", "double", "uncapped"),
    one_of("noisy", "tied", "none"),
    grid=one_of(0.3, 1, 3),
).filter(lambda game: game.has_stays)
hard_games = st.builds(
    draw,
    seeds,
    one_of(1, 2, 7, 60),
    one_of(1, 2, 5, 30),
    one_of(*STAYS),
    one_of(*DEMANDS),
    one_of(*CAP_RATIOS),
    one_of(*SURPLUSES),
    one_of(1e-9, 1, 1e12),
    one_of(0.3, 1, 3, 1e3, 1e6),
).filter(lambda game: game.has_stays)

# With these limits no game counts as small enough for dense matrices.
SPARSE = {"SMALL_PRODUCT": 0, "DENSE_GAIN": 0, "WIDEST_BAND": 0}

CARS = game_of([3, 0, 2, 1, 0], demand=[3, 2], cap=2, arrival=[0, 1.5], departure=[2, 4])


def exact_caps(game, user):
    """One user's bound in each slot of their stay, sharing no code with the library."""
    come, go, demand = (Fraction(v[user]) for v in (game.arrival, game.departure, game.demand))
    parts = {t: min(go, t + 1) - max(come, t) for t in range(math.floor(come), math.ceil(go))}
    if game.cap[user] == np.inf:
        return dict.fromkeys(parts, demand)
    cap = max(Fraction(game.cap[user]), demand / (go - come))
    return {t: cap * part for t, part in parts.items()}


def cap_table(game):
    table = np.zeros((game.n_users, game.n_slots))
    for user, row in enumerate(table):
        for slot, cap in exact_caps(game, user).items():
            row[slot] = cap
    return table


def exact_best_response(result, user, row):
    tariff, caps = result.tariff, exact_caps(result.game, user)
    others, demand = result.flexible - row, Fraction(result.game.demand[user])
    slots = [
        ((Fraction(others[t]) + Fraction(tariff.offset[t])) / 2, Fraction(tariff.scale[t]), cap)
        for t, cap in caps.items()
    ]

    def taken(level):
        return [min(max(level * width - floor, 0), cap) for floor, width, cap in slots]

    knots = sorted((floor + height) / width for floor, width, cap in slots for height in (0, cap))
    while len(knots) > 2:
        middle = len(knots) // 2
        knots = knots[middle:] if sum(taken(knots[middle])) < demand else knots[: middle + 1]
    low, high = (sum(taken(knot)) for knot in knots)
    best = np.zeros(row.size)
    best[list(caps)] = taken(knots[0] + (knots[1] - knots[0]) * (demand - low) / (high - low))
    return best


def allowed_error(game):
    return 1e-8 * game.total_demand / game.n_slots


def assert_equilibrium(result):
    game, schedule = result.game, result.schedule
    assert_allclose(schedule.sum(axis=1), game.demand, rtol=1e-8)
    assert_allclose(schedule.sum(axis=0), result.flexible, rtol=0, atol=allowed_error(game))
    assert schedule.min() >= 0
    assert (schedule <= game.slot_caps()).all()
    some = {0, 1, game.demand.argmin(), game.demand.argmax()}
    for user in range(game.n_users) if game.n_users < 8 else some:
        best = exact_best_response(result, user, schedule[user])
        assert_allclose(schedule[user], best, rtol=0, atol=allowed_error(game))


def assert_optimal(game):
    best, allowed = stackelberg_equilibrium(game), allowed_error(game)
    assert_equilibrium(best)
    assert_allclose(nash_equilibrium(game, best.tariff).schedule, best.schedule, 0, allowed)
    assert best.gap <= allowed * (np.ptp(best.controllable) + allowed)
    assert best.price.min() == pytest.approx(2 + 1 / game.n_users, rel=1e-9)
    return best


def dense_optimum(game, objective):
    schedule = cp.Variable((game.n_users, game.n_slots), nonneg=True)
    rules = [schedule <= cap_table(game), cp.sum(schedule, axis=1) == game.demand]
    cp.Problem(cp.Minimize(objective(schedule)), rules).solve(**reference.TIGHT)
    return schedule.value


@settings(max_examples=60)
@given(hard_games, one_of(*SCALES), seeds)
def test_nash_is_every_users_best_response(game, scale, seed):
    assert_equilibrium(nash_equilibrium(game, draw_tariff(game, scale, seed)))


@settings(max_examples=60)
@given(hard_games)
def test_the_leaders_tariff_reaches_the_optimum(game):
    assert_optimal(game)


@settings(max_examples=20)
@given(hard_games, one_of(*SCALES), seeds)
def test_the_sparse_methods_solve_the_hard_games_too(game, scale, seed):
    with pytest.MonkeyPatch.context() as patch:
        for name, value in SPARSE.items():
            patch.setattr(links, name, value)
        assert_equilibrium(nash_equilibrium(game, draw_tariff(game, scale, seed)))
        assert_optimal(game)


@settings(max_examples=20)
@given(small_games, one_of("constant", "varying"), seeds)
def test_nash_agrees_with_cvxpy(game, scale, seed):
    tariff = draw_tariff(game, scale, seed)

    def potential(schedule):
        squares = cp.sum(schedule**2, axis=0) + (cp.sum(schedule, axis=0) + tariff.offset) ** 2
        return squares @ (1 / tariff.scale)

    result = nash_equilibrium(game, tariff)
    assert_allclose(result.schedule, dense_optimum(game, potential), atol=3e-5)
    assert_allclose(result.schedule, reference.nash_schedule(game, tariff), atol=3e-5)
    assert_allclose(result.bills, result.schedule @ result.price, atol=1e-12)
    assert regret(game, tariff, result.schedule).max() < 1e-10


@settings(max_examples=25)
@given(small_games)
def test_the_optimum_agrees_with_cvxpy(game):
    best = stackelberg_equilibrium(game)
    rows = dense_optimum(game, lambda rows: cp.sum_squares(cp.sum(rows, axis=0) - game.surplus))
    for total in rows.sum(axis=0), reference.leader_total(game), best_total(game):
        assert_allclose(best.flexible, total, atol=5e-5)
        assert best.cost == pytest.approx(game.cost(total), abs=1e-8)
    assert best.perfect == (best.cost < 1e-20) == perfect_equilibrium_exists(game).holds


@given(small_games)
def test_the_price_is_the_lowest_that_keeps_every_user_in_place(game):
    best = stackelberg_equilibrium(game)
    mean, unit = game.total_demand / game.n_slots, np.eye(game.n_slots)
    assert (best.tariff.scale == mean).all()
    moves = [
        (unit[source] - unit[sink], (row[sink] - row[source]) / mean + 1e-12)
        for row, caps in zip(best.schedule, cap_table(game), strict=True)
        for source in np.flatnonzero(row > 1e-9)
        for sink in np.flatnonzero(row < caps - 1e-9)
    ] or [(0 * unit[0], 0)]
    matrix, bound = zip(*moves, strict=True)
    lowest = linprog(unit.sum(axis=0), matrix, bound, bounds=(2 + 1 / game.n_users, None))
    assert_allclose(best.price, lowest.x, atol=1e-7)


@given(small_games, st.floats(0, 1))
def test_the_gap_bounds_the_loss_of_any_reachable_total(game, share):
    best, other = best_total(game), nash_equilibrium(game, draw_tariff(game, "wild")).flexible
    total = share * best + (1 - share) * other
    assert optimality_gap(game, total) >= game.cost(total) - game.cost(best) - 1e-10


@pytest.mark.parametrize(
    ("n", "slots", "stays", "surplus"),
    [
        (400, 401, chain, "none"),
        (400, 401, chain, "rising"),
        (300, 600, one_throughout, "noisy"),
        (40, 400, scattered, "noisy"),
        (3_000, 12, scattered, "noisy"),
    ],
)
def test_long_chains_long_stays_and_crowds(n, slots, stays, surplus):
    game = draw(0, n, slots, stays, surplus=surplus)
    assert_optimal(game)
    assert_equilibrium(nash_equilibrium(game, draw_tariff(game, "varying")))


@pytest.mark.parametrize("some_rigid", [False, True])
@pytest.mark.parametrize(("n", "seed", "most"), [(100, 0, 70), (100, 38, 70), (200, 26, 100)])
def test_long_stays_with_mixed_caps_take_few_steps(some_rigid, n, seed, most):
    best = stackelberg_equilibrium(games.long_stays(n, some_rigid, seed))
    assert best.iterations < most
    assert best.gap < 1e-11 * best.cost
    assert regret(best.game, best.tariff, best.schedule).max() < 1e-12


@pytest.mark.parametrize(
    ("seed", "n", "slots", "stays", "grid"),
    [(201, 30, 700, scattered, 0.3), (259, 30, 300, whole_slots, 1), (423, 100, 300, chain, 3)],
)
def test_nearly_tied_slots_with_nearly_rigid_users(seed, n, slots, stays, grid):
    assert_optimal(draw(seed, n, slots, stays, "whole", "all kinds", "nearly tied", grid=grid))


@pytest.mark.parametrize(
    ("n", "slots", "settings"),
    [
        pytest.param(5, 30, {**SPARSE, "WELL_CONDITIONED": 1e9}, id="no factors"),
        pytest.param(5, 30, {}, id="dense"),
        pytest.param(60, 8, {**SPARSE, "WIDEST_BAND": 8}, id="band"),
        pytest.param(
            60, 12, {**SPARSE, "WIDEST_BAND": 8, "SMALL_PRODUCT": 10**4}, id="band, dense"
        ),
        pytest.param(5, 30, SPARSE, id="slots eliminated"),
        pytest.param(60, 8, SPARSE, id="users eliminated"),
        pytest.param(60, 8, {**SPARSE, "LONGEST_FACTORED": 4}, id="long stays left out"),
    ],
)
def test_every_way_to_solve_a_step_gives_the_same(n, slots, settings, monkeypatch):
    for name, value in settings.items():
        monkeypatch.setattr(links, name, value)
    rng, entries = np.random.default_rng(0), Entries.of(draw(0, n, slots, scattered))
    slope = rng.choice([0, 0.01, 1], entries.slot.size) * (entries.user > 0)
    table = np.zeros((n, slots))
    table[entries.user, entries.slot] = slope
    moves = sum(np.diag(row) - np.outer(row, row) / row.sum() for row in table if row.any())
    extra, rise = np.full(slots, 1e-3), rng.normal(size=slots)
    found = links.Links(entries, slope).inverse(extra, accuracy=1e-13)(moves @ rise + extra * rise)
    assert_allclose(found, rise, atol=1e-8)


@pytest.mark.parametrize(
    ("n", "seed", "cost"), [(1000, 2, 0.811943491), (1000, 40, 0.62117136), (300, 112, 0.75245612)]
)
def test_short_stays_tied_together_by_a_few_long_ones(n, seed, cost):
    best = assert_optimal(games.tied_stays(n, seed))
    assert best.cost == pytest.approx(cost, abs=1e-8)
    assert best.iterations < 70
    soak.compare_with_cvxpy(best)


@pytest.mark.parametrize("rounds", [active_set.MAX_ROUNDS, 0], ids=["both methods", "no rounds"])
@pytest.mark.parametrize("seed", [203, 1028, 1914])
def test_slots_that_tie_but_for_noise_or_rounding(seed, rounds, monkeypatch):
    monkeypatch.setattr(active_set, "MAX_ROUNDS", rounds)
    soak.compare_with_cvxpy(assert_optimal(games.near_ties(seed)))


@pytest.mark.parametrize(
    ("family", "count"),
    [("near-ties", 60), ("tied-300", 10), ("long-30-rigid", 10), ("home-week", 3), ("no-stays", 3)],
)
def test_a_sample_of_the_soak_run(family, count):
    game_of_seed, _ = soak.FAMILIES[family]
    for seed in range(count):
        soak.checked_optimum(game_of_seed(seed))


def test_the_soak_run_names_the_games_that_fail(monkeypatch, capsys):
    monkeypatch.setattr(soak, "FAMILIES", {"two": (games.near_ties, 2)})
    monkeypatch.setattr(soak, "MOST_STEPS", 1)
    with pytest.raises(SystemExit, match="1"):
        soak.main([])
    assert "two, seed 1, FAILED: it took" in capsys.readouterr().out


def test_home_charging_needs_no_interior_point_steps(monkeypatch):
    monkeypatch.setattr(interior_point, "MAX_STEPS", 0)
    assert_optimal(games.home_charging(7, slots_an_hour=4))


@settings(max_examples=40)
@given(hard_games)
def test_the_optimum_is_found_although_the_rounds_run_out(game):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(active_set, "MAX_ROUNDS", 0)
        assert_optimal(game)


def test_steps_that_run_out_raise_and_do_not_blame_the_game(monkeypatch):
    monkeypatch.setattr(active_set, "MAX_ROUNDS", 0)
    monkeypatch.setattr(interior_point, "MAX_STEPS", 1)
    with pytest.raises(ConvergenceError, match=r"from the leader's optimum.*limit of gridlib's"):
        stackelberg_equilibrium(draw(0, 25, 30, scattered))


def test_the_gap_reads_a_list_and_refuses_a_short_one():
    assert optimality_gap(CARS, [2, 1, 1.5, 0.5, 0]) == pytest.approx(0, abs=1e-12)
    with pytest.raises(InputError, match="total has length 1"):
        optimality_gap(CARS, [5])


def test_two_cars_by_hand():
    best = stackelberg_equilibrium(CARS)
    assert_allclose(best.schedule, [[2, 1, 0, 0, 0], [0, 0, 1.5, 0.5, 0]], atol=1e-12)
    # The second car's level is 4, which the half slot must match. The last slot has nobody.
    assert_allclose(best.price, [2.5, 4, 2.5, 3.5, 2.5])
    assert_allclose(best.bills, [9, 5.5])
    assert_allclose(best.schedule_of(slice(None, None, -1)), best.schedule[::-1])
    assert best.schedule_of(slice(5, 9)).shape == (0, 5)
    assert np.array_equal(pickle.loads(pickle.dumps(best)).schedule, best.schedule)


def test_a_cap_above_the_demand_still_counts_in_a_partial_slot():
    game = game_of([9, 0], demand=[2], cap=[3], arrival=0.5, departure=2)
    assert_allclose(stackelberg_equilibrium(game).schedule, [[1.5, 0.5]])


def test_the_perfect_test_is_sharp_and_names_the_slots():
    stays = {"demand": [3, 2], "cap": 2, "arrival": [0, 1], "departure": [2, 3]}
    assert stackelberg_equilibrium(game_of([2, 2, 1], **stays)).perfect
    verdict = perfect_equilibrium_exists(game_of([2 + 1e-9, 2 - 1e-9, 1], **stays))
    assert verdict.too_high == (0,)
    assert "in slot 1, where the users can take at most 2" in verdict.reason


def test_a_stay_that_misses_a_sliver_is_solved_like_no_stay():
    data = {"renewable": [5, 1, 0], "regular": [0, 0, 0], "demand": [4, 2], "cap": [2, 4]}
    whole, almost = (stackelberg_equilibrium(Game(**data, arrival=come)) for come in (0, 1e-13))
    assert (whole.game.has_stays, almost.game.has_stays) == (False, True)
    assert_allclose(almost.schedule, whole.schedule, atol=1e-10)
    assert_allclose(almost.price, whole.price)


def test_regret_keeps_a_user_within_the_stay():
    tariff = Tariff(offset=[0, 0, 9, 0, -99], scale=np.ones(5))
    saving = regret(CARS, tariff, [[1.5, 1.5, 0, 0, 0], [0, 0, 2, 0, 0]])
    # The second car would rather take 5/8 in its half slot, and 11/8 in its last.
    assert saving == pytest.approx([0, 22 - (5 / 8 * 17 / 8 + (11 / 8) ** 2)])
    for outside in [0, 0, 1, 0, 1], [0, 2, 0, 0, 0]:
        with pytest.raises(InputError, match=r"user 2 is not feasible.*within the stay"):
            regret(CARS, tariff, [[1.5, 1.5, 0, 0, 0], outside])


def test_a_year_of_quarter_hours_builds_no_large_table():
    game = draw(0, 6_000, 35_136, one_throughout)
    tracemalloc.start()
    best, plain = stackelberg_equilibrium(game), nash_equilibrium(game, no_forecast_tariff(game))
    bills = best.bills
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60e6
    assert best.iterations <= soak.MOST_STEPS
    assert best.gap < 1e-9 * best.cost < 1e-9 * plain.cost
    assert bills[:3] == pytest.approx(best.schedule_of(slice(3)) @ best.price)
    with pytest.raises(InputError, match="6,000 users by 35,136 slots"):
        _ = best.schedule
