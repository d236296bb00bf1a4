"""Games with stays: simulated charging over a quarter or a year, and long overlapping stays."""

import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
from solvers import AGREEMENT, PEERS, fresh, solve_afresh, timed

from gridlib import ConvergenceError, Game, nash_equilibrium
from gridlib.data.sessions import simulated_sessions
from gridlib.data.year import benchmark_year
from gridlib.fleet import uniform_total
from gridlib.solve import reference

RIVALS = ("PIQP", "Clarabel")
SESSIONS_A_DAY, SHARE = 80, 0.25


def sessions_game(days, slots_an_hour=1):
    """The last ``days`` of the book's year, with the sessions as a quarter of the load."""
    year = benchmark_year()
    start, slot = pd.Timestamp(year.dates[-days]), pd.Timedelta(hours=1) / slots_an_hour
    log = simulated_sessions(str(start.date()), days, SESSIONS_A_DAY)
    hours = (np.arange(24 * days * slots_an_hour) + 0.5) / slots_an_hour
    load, renewable = (
        np.interp(hours, np.arange(24 * days) + 0.5, values[-days:].ravel())
        for values in (year.load, year.wind + year.solar)
    )
    size = log.kwh.sum() / SHARE / load.sum()
    return Game(
        renewable=size * renewable,
        regular=size * (1 - SHARE) * load,
        demand=log.kwh,
        cap=log.kw / slots_an_hour,
        arrival=(log.plug_in - start) / slot,
        departure=(log.plug_out - start) / slot,
    )


def long_stays_game(users, slots, ratios):
    """Stays of any length under a noisy supply. A cap is one of ``ratios`` times the mean load."""
    rng = np.random.default_rng(0)
    come = rng.integers(0, slots, users)
    go = np.minimum(come + rng.integers(1, slots + 1, users), slots)
    return Game(
        renewable=2 * users / slots * rng.random(slots),
        regular=np.full(slots, users / slots),
        demand=np.ones(users),
        cap=rng.choice(ratios, users) / (go - come),
        arrival=come,
        departure=go,
    )


def two_programs(game, solver):
    target = reference.leader_total(game, **PEERS[solver])
    # The leader's answer may lie a rounding outside the reachable set; this brings it inside.
    target += 1e-6 * (uniform_total(game) - target)
    target *= game.total_demand / target.sum()
    return reference.steering_tariff(game, target, **PEERS[solver])[1].sum(axis=0)


def race(job, game):
    """A race to the leader's total and its tariff, in the form of ``solvers.race``."""
    seconds, best = timed(partial(solve_afresh, game), 9)
    row = {"job": job, "gridlib": seconds, "peers": {}}
    for solver in RIVALS:
        try:
            peer_seconds, total = timed(partial(two_programs, game, solver))
        except ConvergenceError:
            continue
        if (error := np.abs(total - best.flexible).max() / total.mean()) <= AGREEMENT:
            row["peers"][solver] = (peer_seconds, error)
    assert row["peers"], f"no peer confirms {job}"
    return row


def against_cvxpy(days=91):
    game = sessions_game(days)
    return race(f"Stackelberg, {game.n_users:,} stays", game)


def long_stays(sizes=((100, 600), (200, 1_200), (400, 2_400))):
    kinds = {"": [2, 1e6], ", some rigid": [1, 2, 1e6]}
    return [
        race(f"{users} × {slots:,}{kind}", long_stays_game(users, slots, ratios))
        for users, slots in sizes
        for kind, ratios in kinds.items()
    ]


def horizons(cases=((91, 1), (366, 1), (91, 4), (366, 4))):
    """Rows of days, slots, users, seconds for Stackelberg and for Nash, and peak bytes."""
    rows = []
    for days, slots_an_hour in cases:
        game = sessions_game(days, slots_an_hour)
        seconds, best = timed(partial(solve_afresh, game))
        nash_seconds, same = timed(partial(nash_equilibrium, fresh(game), best.tariff))
        assert best.gap <= 1e-8 * best.cost
        assert np.abs(same.flexible - best.flexible).max() <= 1e-7 * best.flexible.mean()
        tracemalloc.start()
        assert solve_afresh(game).bills.size == game.n_users
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        rows.append((days, game.n_slots, game.n_users, seconds, nash_seconds, peak))
    return rows
