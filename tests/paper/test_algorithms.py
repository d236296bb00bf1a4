import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gridlib import ConvergenceError, Game, InputError, Tariff, paper
from gridlib.fleet import regret
from gridlib.paper import algorithms
from gridlib.solve.reference import nash_schedule

PAIR = Game(renewable=[16, 8], regular=[7, 5], demand=[4, 8], cap=[4, 8])
MIXED = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
CAPPED = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[8 / 3, 4 / 3])
EVEN = Tariff(offset=[1, 1, 1], scale=[1, 1, 1])


@st.composite
def games(draw, ratios=(1, 1.2, 2, 4, np.inf), swing=3):
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    users, slots = draw(st.integers(1, 5)), draw(st.integers(1, 6))
    demand = random.uniform(0.1, 1, users) * draw(st.sampled_from([1e-9, 1, 1e12]))
    mean = demand.sum() / slots
    renewable, regular = mean * swing * random.random((2, slots))
    cap = random.choice(ratios, users) * demand / slots
    tariff = Tariff(mean * random.uniform(-2, 2, slots), mean * random.uniform(0.3, 3, slots))
    return Game(renewable=renewable, regular=regular, demand=demand, cap=cap), tariff


def assert_same_schedule(game, *schedules):
    for other in schedules[1:]:
        np.testing.assert_allclose(other, schedules[0], rtol=0, atol=1e-5 * game.total_demand)


@given(games())
def test_algorithm1_finds_the_reference_equilibrium(case):
    game, tariff = case
    run = paper.algorithm1(game, tariff)
    assert_same_schedule(game, run.schedule, nash_schedule(game, tariff))
    assert regret(game, tariff, run.schedule).max() <= 1e-8 * game.total_demand


@given(games(ratios=(3, np.inf), swing=0.3), st.floats(-0.3, 0.3))
def test_theorems_algorithm1_and_the_reference_agree(case, error):
    game, _ = case
    forecast = error * game.total_demand / game.n_slots - game.surplus.mean()
    for formula in paper.perfect_equilibrium(game), paper.forecast_equilibrium(game, forecast):
        run = paper.algorithm1(game, formula.tariff)
        reference = nash_schedule(game, formula.tariff)
        assert_same_schedule(game, formula.schedule, run.schedule, reference)
    size = (game.total_demand / game.n_slots) ** 2
    assert run.cost == pytest.approx(paper.forecast_cost(game, forecast), abs=1e-7 * size)


@given(games(ratios=(np.inf,)))
def test_formula7_is_the_equilibrium_where_no_bound_binds(case):
    game, drawn = case
    tariff = Tariff(offset=drawn.offset / 1000 + 5 * drawn.scale, scale=drawn.scale)
    run = paper.algorithm1(game, tariff)
    formula = paper.uncapped_schedule(game, tariff)
    assert_same_schedule(game, formula, run.schedule, nash_schedule(game, tariff))


def test_a_sweep_is_sequential_and_its_error_is_the_entrywise_sum():
    with pytest.raises(paper.IterationLimitError, match="limit of 1 sweeps") as stop:
        paper.algorithm1(PAIR, paper.optimal_tariff(PAIR), max_iterations=1)
    run = stop.value.run
    np.testing.assert_allclose(run.schedule, [[4, 0], [5.5, 2.5]])
    np.testing.assert_allclose(run.totals, [[6, 6], [9.5, 2.5]])
    np.testing.assert_allclose(run.errors, [7])
    np.testing.assert_allclose(run.costs, [9, 0.25])


def test_algorithm1_started_at_the_equilibrium_stops_at_once_and_keeps_off_the_start():
    start = np.array([[3.0, 1], [6, 2]])
    assert paper.algorithm1(PAIR, paper.optimal_tariff(PAIR), start=start).iterations == 1
    assert start.flags.writeable


@pytest.mark.parametrize("warm_start", [False, True])
def test_algorithm2_stops_the_first_time_it_is_near_the_target(warm_start):
    run = paper.algorithm2(CAPPED, 0.05, warm_start=warm_start)
    misses = abs(run.totals - [4, 1.5, 0.5]).max(axis=1)
    np.testing.assert_allclose(run.errors, misses, atol=1e-12)
    assert misses[-1] < 0.05 <= misses[:-1].min()
    assert (run.route, run.costs.size) == ("Algorithm 2", run.iterations + 1)
    np.testing.assert_allclose(run.schedule, nash_schedule(CAPPED, run.tariff), atol=0.05)


def test_algorithm2_steps_by_the_tolerance_and_leaves_a_tie_alone():
    game = Game(renewable=[3, 2, 1], regular=[0, 0, 0], demand=[6], cap=[6])
    with pytest.raises(paper.IterationLimitError, match="limit of 1 iterations") as stop:
        paper.algorithm2(game, 0.1, start=EVEN, max_iterations=1)
    np.testing.assert_allclose(stop.value.run.tariff.offset, [0.9, 1, 1.1])
    np.testing.assert_array_equal(stop.value.run.tariff.scale, EVEN.scale)


def test_algorithm2_may_stop_at_once_or_on_its_last_iteration():
    run = paper.algorithm2(CAPPED, 0.1)
    assert paper.algorithm2(CAPPED, 0.1, start=run.tariff).iterations == 0
    assert paper.algorithm2(CAPPED, 0.1, max_iterations=run.iterations).residual == run.residual


def test_the_seed_decides_the_start():
    first, again, other = (paper.algorithm2(CAPPED, 0.2, seed=seed) for seed in (1, 1, 2))
    np.testing.assert_array_equal(first.totals, again.totals)
    assert not np.allclose(first.tariff.scale, other.tariff.scale)


def test_neither_the_unit_nor_the_last_bits_change_the_counts():
    day, counts = paper.figure5(), set()
    for unit in 1, 1e-9, 1e12 / 7:
        energies = "renewable", "regular", "demand", "cap"
        data = {name: unit * getattr(day, name) for name in energies}
        run = paper.algorithm2(Game(**data), 0.3 * unit)
        counts.add((run.iterations, run.sweeps))
    assert len(counts) == 1


def test_an_unreachable_target_is_named_at_once():
    pattern = r"unreachable.* 1 more in slot 1 .*gridlib.stackelberg_equilibrium"
    with pytest.raises(paper.UnreachableError, match=pattern) as stop:
        paper.algorithm2(MIXED)
    assert isinstance(stop.value, ConvergenceError)
    assert stop.value.run.iterations == 0


def test_it_can_be_left_to_stall():
    with pytest.raises(paper.UnreachableError) as stop:
        paper.algorithm2(MIXED, 0.1, max_iterations=60, give_up_early=False)
    assert stop.value.run.iterations == 60
    assert stop.value.run.errors.min() == pytest.approx(1)
    assert pickle.loads(pickle.dumps(stop.value)).run.iterations == 60


def test_a_target_out_of_reach_by_less_than_the_tolerance_can_be_met():
    game = Game(renewable=[4.05, 1.5, 0.45], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
    assert paper.algorithm2(game, 0.1).residual < 0.1
    with pytest.raises(paper.UnreachableError):
        paper.algorithm2(game, 0.04)


def test_an_excess_shared_by_two_slots_counts_half():
    game = Game(renewable=[3.08, 3.08, 0.92, 0.92], regular=[0] * 4, demand=[4, 4], cap=[1, 4])
    with pytest.raises(paper.UnreachableError, match=r"0.16 more in slots 1-2 .* 0.08 or more"):
        paper.algorithm2(game, 0.07)
    assert paper.algorithm2(game, 0.1).residual < 0.1


@pytest.mark.parametrize("warm_start", [False, True])
def test_a_cycle_has_its_own_message(warm_start):
    game = Game(renewable=[90] * 5, regular=[0] * 5, demand=[50] * 9, cap=20)
    scale, miss = np.array([4, 6, 8, 3, 1]), np.array([0.2, -0.1, -1.1, 0.7, 0.3])
    start = Tariff(offset=200 * scale - (90 + miss) / 0.9, scale=scale)
    with pytest.raises(paper.CycleError, match="cycle of 2 iterations") as stop:
        paper.algorithm2(game, 1, start=start, warm_start=warm_start)
    totals = stop.value.run.totals
    np.testing.assert_allclose(totals[-1], totals[-3])
    assert stop.value.run.errors.min() > 1


def test_algorithm2_keeps_its_own_history_when_algorithm1_runs_out(monkeypatch):
    monkeypatch.setattr(algorithms, "MAX_SWEEPS", 1)
    with pytest.raises(paper.IterationLimitError, match="Algorithm 1 did not settle") as stop:
        paper.algorithm2(CAPPED, 1e-6)
    assert stop.value.run.route == "Algorithm 2"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("tolerance", 0),
        ("tolerance", np.nan),
        ("tolerance", "0.1"),
        ("max_iterations", 0),
        ("max_iterations", 2.5),
    ],
)
def test_bad_settings_are_refused(name, value):
    with pytest.raises(InputError, match=name):
        paper.algorithm1(CAPPED, EVEN, **{name: value})
    with pytest.raises(InputError, match=name):
        paper.algorithm2(CAPPED, **{name: value})


def test_bad_starts_are_refused():
    with pytest.raises(InputError, match="user 1 is not feasible"):
        paper.algorithm1(CAPPED, EVEN, start=[[4, 0, 0], [1, 1, 0]])
    with pytest.raises(InputError, match="has length 3"):
        paper.algorithm2(PAIR, start=EVEN)
    with pytest.raises(InputError, match="give a Tariff"):
        paper.algorithm2(PAIR, start=[1, 1])
    with pytest.raises(InputError, match="seed"):
        paper.algorithm2(PAIR, seed=-1)
