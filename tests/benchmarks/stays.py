"""Games with stays: simulated home charging, long stays, and short stays tied by long ones.

Each kind of game is drawn many times, and each draw is timed once.
"""

import tracemalloc
from functools import partial
from typing import NamedTuple

import games
import numpy as np
from solvers import AGREEMENT, PEERS, fresh, solve_afresh, timed

from gridlib import ConvergenceError, nash_equilibrium
from gridlib.fleet import uniform_total
from gridlib.solve import reference


class Draw(NamedTuple):
    """The times for one game. PIQP has none if it failed, or if its total is not gridlib's."""

    seconds: float
    steps: int
    piqp_seconds: float | None = None
    difference: float | None = None


def two_programs(game):
    target = reference.leader_total(game, **PEERS["PIQP"])
    # The leader's answer may lie a rounding outside the reachable set; this brings it inside.
    target += 1e-6 * (uniform_total(game) - target)
    target *= game.total_demand / target.sum()
    return reference.steering_tariff(game, target, **PEERS["PIQP"])[1].sum(axis=0)


def timed_optimum(game):
    seconds, best = timed(partial(solve_afresh, game), 1)
    assert best.gap <= 1e-8 * best.cost
    return seconds, best


def race(game):
    """A race to the leader's total and its tariff."""
    seconds, best = timed_optimum(game)
    try:
        piqp_seconds, total = timed(partial(two_programs, game), 1)
    except ConvergenceError:
        return Draw(seconds, best.iterations)
    difference = np.abs(total - best.flexible).max() / total.mean()
    if difference > AGREEMENT:
        return Draw(seconds, best.iterations)
    return Draw(seconds, best.iterations, piqp_seconds, difference)


def races(game_of_seed, count):
    race(games.tied_stays(100))  # What either side loads on its first call is not timed.
    return [race(game_of_seed(seed)) for seed in range(count)]


def home_charging(days=91, count=10):
    return {f"{days} days": races(partial(games.home_charging, days, 1), count)}


def long_stays(sizes=((100, 20), (200, 7), (400, 3))):
    return {
        f"{users} × {6 * users:,}{kind}": races(partial(games.long_stays, users, rigid), count)
        for users, count in sizes
        for kind, rigid in {"": False, ", some rigid": True}.items()
    }


def tied_stays(sizes=((1_000, 50), (10_000, 10))):
    return {f"{users:,}": races(partial(games.tied_stays, users), count) for users, count in sizes}


def horizons(cases=((91, 1), (366, 1), (91, 4), (366, 4)), count=7):
    """Rows of days, slots, users, each draw's seconds for Stackelberg, and for the first draw the
    seconds for Nash and the peak bytes."""
    rows = []
    for days, slots_an_hour in cases:
        game_of_seed = partial(games.home_charging, days, slots_an_hour)
        seconds = [timed_optimum(game_of_seed(seed))[0] for seed in range(count)]
        game = game_of_seed(0)
        tracemalloc.start()
        best = solve_afresh(game)
        assert best.bills.size == game.n_users
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        nash_seconds, same = timed(partial(nash_equilibrium, fresh(game), best.tariff))
        assert np.abs(same.flexible - best.flexible).max() <= 1e-7 * best.flexible.mean()
        rows.append((days, game.n_slots, game.n_users, seconds, nash_seconds, peak))
    return rows
