"""The solvers against CVXPY, and against best responses computed in exact rationals."""

import dataclasses
import pickle
import tracemalloc
from fractions import Fraction
from functools import partial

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
    fleet,
    nash_equilibrium,
    paper,
    stackelberg_equilibrium,
)
from gridlib.convex import clarabel
from gridlib.fleet import regret
from gridlib.solve import (
    best_total,
    chunked,
    intervals,
    newton,
    optimality_gap,
    perfect_equilibrium_exists,
    reference,
)
from gridlib.solve._stays.users import UsersWithStays

seeds = st.integers(0, 2**32 - 1)

DEMANDS = {
    "similar": lambda rng, n: rng.uniform(0.5, 2, n),
    "identical": lambda rng, n: np.ones(n),
    "whole": lambda rng, n: rng.integers(1, 5, n).astype(float),
    "six orders apart": lambda rng, n: rng.permutation(np.geomspace(1e-6, 1, n)),
}
CAP_RATIOS = {
    "mixed": lambda rng, n, slots: rng.uniform(1.1, 6, n),
    "equal": lambda rng, n, slots: np.full(n, 2.0),
    "whole slots": lambda rng, n, slots: slots / rng.integers(1, slots + 1, n),
    "rigid": lambda rng, n, slots: np.ones(n),
    "nearly rigid": lambda rng, n, slots: 1 + 10 ** rng.uniform(-14, -2, n),
    "uncapped": lambda rng, n, slots: np.full(n, np.inf),
    "all kinds": lambda rng, n, slots: rng.choice([1, 1 + 1e-9, 1.5, 4, np.inf], n),
}
SURPLUSES = {
    "noisy": lambda rng, slots: rng.normal(size=slots),
    "tied": lambda rng, slots: rng.integers(0, 3, slots).astype(float),
    "nearly tied": lambda rng, slots: rng.integers(0, 3, slots) + 1e-8 * rng.normal(size=slots),
}
SCALES = {
    "constant": lambda rng, slots: np.ones(slots),
    "varying": lambda rng, slots: rng.uniform(0.5, 2, slots),
    "wild": lambda rng, slots: 10 ** rng.uniform(-3, 3, slots),
}


def game_of(surplus, demand, cap):
    return Game(renewable=surplus, regular=np.zeros(len(surplus)), demand=demand, cap=cap)


def draw(seed, users, slots, demands="similar", caps="mixed", surplus="noisy", unit=1, grid=1):
    rng = np.random.default_rng(seed)
    demand = unit * DEMANDS[demands](rng, users)
    swing = grid * demand.sum() / slots * SURPLUSES[surplus](rng, slots)
    return game_of(swing, demand, demand / slots * CAP_RATIOS[caps](rng, users, slots))


def draw_tariff(game, kind, seed=0):
    shape = SCALES[kind](np.random.default_rng(seed), game.n_slots)
    return Tariff(offset=-game.surplus, scale=shape * game.total_demand / game.n_slots)


def kinds(table):
    return st.sampled_from(list(table))


small_games = st.builds(
    draw,
    seeds,
    st.integers(1, 6),
    st.integers(1, 7),
    st.sampled_from(["similar", "identical", "whole"]),
    st.sampled_from(["mixed", "equal", "whole slots", "uncapped"]),
    st.sampled_from(["noisy", "tied"]),
    grid=st.sampled_from([0.3, 1, 3]),
)
hard_games = st.builds(
    draw,
    seeds,
    st.sampled_from([1, 2, 7, 150]),
    st.sampled_from([1, 2, 3, 24]),
    kinds(DEMANDS),
    kinds(CAP_RATIOS),
    kinds(SURPLUSES),
    st.sampled_from([1e-9, 1, 1e12]),
    st.sampled_from([0.3, 1, 3, 1e3, 1e9]),
)


def exact_best_response(result, user):
    """Solve one user's problem in rationals, sharing no code with the library."""
    game, tariff = result.game, result.tariff
    others = result.schedule.sum(axis=0) - result.schedule[user]
    floors = [(Fraction(a) + Fraction(b)) / 2 for a, b in zip(others, tariff.offset, strict=True)]
    slots = list(zip(floors, map(Fraction, tariff.scale), strict=True))
    demand = Fraction(game.demand[user])
    cap = max(Fraction(min(game.cap[user], game.demand[user])), demand / len(slots))

    def taken(level):
        return [min(max(level * width - floor, 0), cap) for floor, width in slots]

    knots = sorted((floor + height) / width for floor, width in slots for height in (0, cap))
    while len(knots) > 2:
        middle = len(knots) // 2
        knots = knots[middle:] if sum(taken(knots[middle])) < demand else knots[: middle + 1]
    low, high = (sum(taken(knot)) for knot in knots)
    level = knots[0] + (knots[1] - knots[0]) * (demand - low) / (high - low)
    return np.array(taken(level), dtype=float)


def assert_equilibrium(result):
    game, schedule = result.game, result.schedule
    allowed = 1e-8 * game.total_demand / game.n_slots
    assert_allclose(schedule.sum(axis=1), game.demand, rtol=1e-8)
    assert schedule.min() >= 0
    assert (schedule.max(axis=1) <= game.cap + 1e-8 * game.demand).all()
    assert_allclose(schedule.sum(axis=0), result.flexible, rtol=0, atol=allowed)
    assert result.residual <= allowed
    some = {0, game.demand.argmin(), game.demand.argmax()}
    for user in range(game.n_users) if game.n_users < 8 else some:
        assert_allclose(schedule[user], exact_best_response(result, user), rtol=0, atol=allowed)


def assert_optimal(game):
    best = stackelberg_equilibrium(game)
    assert_equilibrium(best)
    allowed = 1e-8 * game.total_demand / game.n_slots
    assert_allclose(best.flexible, best_total(game), rtol=0, atol=allowed)
    assert_allclose(nash_equilibrium(game, best.tariff).schedule, best.schedule, 0, allowed)
    assert best.gap <= allowed * (np.ptp(best.controllable) + allowed)
    assert best.price.min() == pytest.approx(2 + 1 / game.n_users, rel=1e-12)


@settings(max_examples=120)
@given(hard_games, kinds(SCALES), seeds)
def test_nash_is_every_users_best_response(game, scale, seed):
    assert_equilibrium(nash_equilibrium(game, draw_tariff(game, scale, seed)))


@settings(max_examples=120)
@given(hard_games)
def test_the_leaders_tariff_reaches_the_optimum(game):
    assert_optimal(game)


@pytest.mark.parametrize(
    ("users", "slots", "demands", "caps"),
    [(40, 288, "six orders apart", "all kinds"), (40_000, 24, "six orders apart", "mixed")],
)
def test_many_slots_and_many_users(users, slots, demands, caps):
    game = draw(1, users, slots, demands, caps)
    assert_optimal(game)
    varying = nash_equilibrium(game, draw_tariff(game, "varying"))
    assert_equilibrium(varying)
    assert varying.iterations <= 25


@pytest.mark.parametrize("seed", range(12))
def test_a_scale_that_spans_eleven_orders(seed):
    game = draw(seed, 5, 6)
    scale = np.random.default_rng(seed).permutation([1e-11, 1e-11, 1e-11, 1, 2, 0.7])
    assert_equilibrium(nash_equilibrium(game, Tariff(-game.surplus * scale * 1e11, scale)))


@given(small_games, st.sampled_from(["constant", "varying"]), seeds)
def test_nash_agrees_with_cvxpy(game, scale, seed):
    tariff = draw_tariff(game, scale, seed)
    expected = reference.nash_schedule(game, tariff)
    assert_allclose(nash_equilibrium(game, tariff).schedule, expected, atol=2e-5)


@given(small_games)
def test_the_optimum_agrees_with_cvxpy(game):
    best, expected = stackelberg_equilibrium(game), reference.leader_total(game)
    assert_allclose(best.flexible, expected, atol=2e-5)
    assert best.cost == pytest.approx(game.cost(expected), abs=1e-8)
    assert best.perfect == (best.cost < 1e-20)
    assert_allclose(best.bills, best.schedule @ best.price)


@pytest.mark.parametrize("options", [{"verbose": False}, {"solver": "clarabel"}, {"solver": None}])
def test_an_option_keeps_the_tight_settings(options):
    game = draw(0, 6, 7)
    tariff, target = draw_tariff(game, "varying"), np.full(7, game.total_demand / 7)
    for program in (
        partial(reference.nash_schedule, game, tariff),
        partial(reference.leader_total, game),
        lambda **given: reference.steering_tariff(game, target, **given)[1],
    ):
        assert np.array_equal(program(**options), program())


def test_an_option_can_loosen_the_settings_or_name_another_solver():
    game = draw(0, 6, 7)
    tight, loose, other = (
        np.abs(reference.leader_total(game, **options) - best_total(game)).max()
        for options in ({}, clarabel(1e-3), {"solver": "OSQP"})
    )
    assert 100 * tight < loose
    assert other < 1e-3


def test_cvxpy_finds_a_tariff_that_reaches_the_same_schedule():
    game = game_of([5, 3, 1], [6, 3], [3, 3])
    tariff, schedule = reference.steering_tariff(game, np.array([4.0, 3, 2]))
    assert_allclose(schedule.sum(axis=0), [4, 3, 2], atol=1e-7)
    assert_allclose(nash_equilibrium(game, tariff).schedule, schedule, atol=1e-7)


@given(small_games)
def test_the_tariff_is_the_formula_or_else_the_lowest(game):
    best = stackelberg_equilibrium(game)
    assert (best.route == "formula") == paper.condition12(game).holds
    if best.route == "formula":
        assert np.array_equal(best.tariff.scale, paper.optimal_tariff(game).scale)
        assert np.array_equal(best.tariff.offset, paper.optimal_tariff(game).offset)
        return
    mean, unit = game.total_demand / game.n_slots, np.eye(game.n_slots)
    assert (best.tariff.scale == mean).all()
    # No user may gain by moving energy from a slot in use to one with room.
    moves = [
        (unit[source] - unit[sink], (row[sink] - row[source]) / mean + 1e-12)
        for row, cap in zip(best.schedule, game.cap, strict=True)
        for source in np.flatnonzero(row > 1e-9)
        for sink in np.flatnonzero(row < cap - 1e-9)
    ] or [(0 * unit[0], 0)]
    matrix, bound = zip(*moves, strict=True)
    lowest = linprog(unit.sum(axis=0), matrix, bound, bounds=(2 + 1 / game.n_users, None))
    assert_allclose(best.price, lowest.x, atol=1e-7)


@given(hard_games, seeds)
def test_prices_do_not_depend_on_order_or_unit(game, seed):
    rng = np.random.default_rng(seed)
    users, slots = rng.permutation(game.n_users), rng.permutation(game.n_slots)
    other = game_of(1024 * game.surplus[slots], 1024 * game.demand[users], 1024 * game.cap[users])
    best, same = stackelberg_equilibrium(game), stackelberg_equilibrium(other)
    assert_allclose(same.price, best.price[slots], rtol=1e-7)
    assert_allclose(same.bills, 1024 * best.bills[users], rtol=1e-7)


def test_an_unreachable_target():
    game = game_of([5, 1, 0], [4, 2], [2, 4])
    best = stackelberg_equilibrium(game)
    assert_allclose(best.schedule, [[2, 1.5, 0.5], [2, 0, 0]], atol=1e-12)
    assert (best.route, best.perfect, best.cost) == ("projection", False, pytest.approx(0.5))
    assert perfect_equilibrium_exists(game).too_high == (0,)


def test_perfect_although_condition_12_fails():
    best = stackelberg_equilibrium(game_of([5, 3, 1], [6, 3], [3, 3]))
    assert (best.route, best.perfect) == ("projection", True)
    assert_allclose(best.flexible, [5, 3, 1])


def test_the_perfect_test_is_sharp():
    assert perfect_equilibrium_exists(game_of([4, 2, 0], [4, 2], [2, 4]))
    assert not perfect_equilibrium_exists(game_of([4 + 1e-9, 1 - 1e-9, 1], [4, 2], [2, 4]))


def test_a_trough_is_named_rather_than_all_other_slots():
    verdict = perfect_equilibrium_exists(game_of([3, 3, -1, 3], [8], [4]))
    assert verdict.slots == verdict.too_low == (2,)
    assert "needs -1 in slot 3, where the users must take at least 0" in str(verdict)


@given(small_games, st.floats(0, 1))
def test_the_gap_bounds_the_loss_of_any_reachable_total(game, share):
    best = best_total(game)
    total = share * best + (1 - share) * best.mean()
    assert optimality_gap(game, total) >= game.cost(total) - game.cost(best) - 1e-12


def test_no_table_of_users_by_slots_is_built():
    game = draw(0, 30_000, 96)
    tracemalloc.start()
    assert stackelberg_equilibrium(game).bills.shape == (30_000,)
    nash_equilibrium(game, Tariff(np.zeros(96), np.linspace(1, 1.01, 96)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30_000 * 96 * 8 / 2


@pytest.mark.parametrize("scale", ["constant", "varying"])
def test_a_long_window_builds_no_table_of_slots_by_slots(scale):
    game = draw(0, 40, 6_000)
    tracemalloc.start()
    result = nash_equilibrium(game, draw_tariff(game, scale))
    best = stackelberg_equilibrium(game)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 6_000**2 / 2
    assert_allclose(best.flexible, best_total(game), rtol=0, atol=1e-10)
    assert regret(game, result.tariff, result.schedule).max() < 1e-12


@settings(max_examples=40)
@given(hard_games, kinds(SCALES), seeds)
def test_the_methods_for_long_windows_solve_the_hard_games_too(game, scale, seed):
    with pytest.MonkeyPatch.context() as patch:
        for module in chunked, intervals:
            patch.setattr(module, "FEW_SLOTS", 1)
        assert_equilibrium(nash_equilibrium(game, draw_tariff(game, scale, seed)))
        assert_optimal(game)


@pytest.mark.parametrize("departure", [None, [5, 3.5, 4, 5]])
def test_a_step_undoes_a_small_rise_of_prices(departure):
    game = dataclasses.replace(draw(0, 4, 5, caps="uncapped"), departure=departure)
    users = (UsersWithStays if departure else chunked.ChunkedUsers)(game, np.linspace(1, 2, 5))
    prices, rise = newton.Prices.of(np.sin(np.arange(5)) / 3), np.arange(5) ** 2 / 1e7
    fall = -users.answer(prices + rise) + users.answer(prices)
    assert_allclose(users.solve(np.ones(5), fall + rise), rise, atol=1e-11)


def test_a_varying_scale_past_its_limit_is_refused():
    game = game_of(np.zeros(30_000), np.ones(1_000_000), np.inf)
    with pytest.raises(InputError, match=r"scale that varies.*limit is 25,000,000,000"):
        nash_equilibrium(game, Tariff(np.zeros(30_000), np.linspace(1, 2, 30_000)))


def test_the_steepest_total_is_computed_once(monkeypatch):
    calls, rank = [], fleet.marginal_rank
    monkeypatch.setattr(fleet, "marginal_rank", lambda game: calls.append(game) or rank(game))
    assert not stackelberg_equilibrium(draw(0, 20, 24, grid=3)).perfect
    assert len(calls) == 1


def test_a_schedule_too_large_is_refused_but_can_be_sliced():
    best = stackelberg_equilibrium(game_of(np.zeros(2016), np.ones(100_000), np.inf))
    with pytest.raises(InputError, match=r"100,000 users by 2,016 slots.*schedule_of"):
        _ = best.schedule
    assert_allclose(best.schedule_of(slice(2)), np.full((2, 2016), 1 / 2016))


def test_a_solver_that_does_not_converge_raises(monkeypatch):
    monkeypatch.setattr(newton, "MAX_STEPS", 1)
    with pytest.raises(ConvergenceError, match="Newton"):
        stackelberg_equilibrium(draw(0, 20, 24))


def test_a_tariff_of_another_length_is_refused():
    with pytest.raises(InputError, match="tariff has length 2 but the game has 3 slots"):
        nash_equilibrium(draw(0, 2, 3), Tariff([0, 0], [1, 1]))


@pytest.mark.parametrize("grid", [0.01, 3])
def test_results_survive_pickling(grid):
    best = stackelberg_equilibrium(draw(0, 4, 5, grid=grid))
    assert np.array_equal(pickle.loads(pickle.dumps(best)).schedule, best.schedule)


@pytest.mark.parametrize("grid", [0, 1e3, 1e4, 1e5, 1e6, 1e7])
def test_a_boundary_case_does_not_depend_on_the_size_of_the_grid(grid):
    game = Game(renewable=[grid + 0.3, grid + 0.1], regular=[grid, grid], demand=[0.2], cap=1)
    best = stackelberg_equilibrium(game)
    assert (best.route, best.perfect) == ("projection", True)
    assert best.price == pytest.approx([3, 5])


def test_a_result_keeps_no_table_of_slots_by_slots():
    assert len(pickle.dumps(stackelberg_equilibrium(draw(0, 5, 200)))) < 200 * 200
