"""The seeded families of games that the benchmarks, the soak run and the tests share.

The tests name seeds that once gave trouble, so the order of the random draws must not change.
"""

import numpy as np
import pandas as pd

from gridlib import Game, paper
from gridlib.data.sessions import simulated_sessions
from gridlib.data.year import benchmark_year

SESSIONS_A_DAY, SHARE_OF_LOAD = 80, 0.25


def mixed_game(users, slots=96, seed=0, ratios=(1.1, 6)):
    """A sunny, noisy day, with caps of 1.1 to 6 times each user's mean load."""
    noise, fleet = np.random.default_rng(seed), np.random.default_rng([seed, users])
    hours = (np.arange(slots) + 0.5) * 24 / slots
    sun = np.maximum(np.sin((hours - 6) * np.pi / 12), 0) ** 2
    renewable = 2 + 3 * sun + 0.2 * noise.standard_normal(slots)
    regular = 6 + np.exp(-((hours - 19) ** 2) / 8) + 0.5 * np.exp(-((hours - 8) ** 2) / 8)
    demand = fleet.lognormal(size=users)
    demand *= slots / demand.sum()
    cap = demand / slots * fleet.uniform(*ratios, users)
    game = Game(renewable=renewable, regular=regular, demand=demand, cap=cap)
    assert not paper.condition12(game)
    return game


def home_charging(days, slots_an_hour=1, seed=0):
    """The last ``days`` of the book's year, with simulated sessions as a quarter of the load."""
    year = benchmark_year()
    start, slot = pd.Timestamp(year.dates[-days]), pd.Timedelta(hours=1) / slots_an_hour
    log = simulated_sessions(str(start.date()), days, SESSIONS_A_DAY, seed=seed)
    hours = (np.arange(24 * days * slots_an_hour) + 0.5) / slots_an_hour
    load, renewable = (
        np.interp(hours, np.arange(24 * days) + 0.5, values[-days:].ravel())
        for values in (year.load, year.wind + year.solar)
    )
    size = log.kwh.sum() / SHARE_OF_LOAD / load.sum()
    return Game(
        renewable=size * renewable,
        regular=size * (1 - SHARE_OF_LOAD) * load,
        demand=log.kwh,
        cap=log.kw / slots_an_hour,
        arrival=(log.plug_in - start) / slot,
        departure=(log.plug_out - start) / slot,
    )


def long_stays(users, some_rigid=False, seed=0):
    """Stays of any length in six slots for each user, under a noisy supply."""
    rng, slots = np.random.default_rng(seed), 6 * users
    arrival = rng.integers(0, slots, users)
    departure = np.minimum(arrival + rng.integers(1, slots + 1, users), slots)
    renewable = 2 * users / slots * rng.random(slots)
    cap_over_load = rng.choice([1, 2, 1e6] if some_rigid else [2, 1e6], users)
    return Game(
        renewable=renewable,
        regular=np.full(slots, users / slots),
        demand=np.ones(users),
        cap=cap_over_load / (departure - arrival),
        arrival=arrival,
        departure=departure,
    )


def tied_stays(users, seed=0):
    """Stays of one to five slots, tied together by three large users who never leave.

    There are as many slots as users, and the supply is noise.
    """
    rng, slots, residents = np.random.default_rng(seed), users, 3
    is_resident = np.arange(users) < residents
    start, wished = rng.uniform(0, slots - 1, users), rng.uniform(1, 5, users)
    arrival = np.where(is_resident, 0, start)
    departure = np.where(is_resident, slots, np.minimum(start + wished, slots))
    demand = rng.uniform(0.5, 2, users) * np.where(is_resident, 0.2 * users / residents, 1)
    noise, cap_over_load = rng.normal(size=slots), rng.uniform(1.1, 6, users)
    return Game(
        renewable=demand.sum() / slots * noise,
        regular=np.zeros(slots),
        demand=demand,
        cap=demand / (departure - arrival) * cap_over_load,
        arrival=arrival,
        departure=departure,
    )


def near_ties(seed=0):
    """A small game with three levels of surplus and many rigid users, slightly blurred.

    So its slots nearly tie, and those users have next to no choice.
    """
    rng = np.random.default_rng(seed)
    users, slots = rng.choice([3, 6, 12, 30]), rng.choice([24, 48, 96, 300])
    arrival = rng.integers(0, slots, users)
    departure = rng.integers(arrival + 1, slots + 1)
    demand = rng.integers(1, 4, users)
    mean_load = demand.sum() / slots
    blur = rng.choice([_add_noise, _store_as_float32, _keep_six_decimals], p=[0.6, 0.2, 0.2])
    level_spacing = mean_load * rng.choice([0.3, 1, 3])
    surplus = level_spacing * rng.integers(0, 3, slots)
    cap_over_load = rng.choice([1, 1, 1.5, 4, np.inf], users)
    blurred = blur(rng, surplus, demand / (departure - arrival) * cap_over_load, mean_load)
    return Game(**blurred, demand=demand, arrival=arrival, departure=departure)


def _add_noise(rng, surplus, cap, mean_load):
    spread = mean_load * 10.0 ** rng.choice([-9, -8, -7])
    return {
        "renewable": surplus + spread * rng.normal(size=surplus.size),
        "regular": np.zeros(surplus.size),
        "cap": cap * (1 + rng.choice([0, 1e-9, 1e-8, 1e-7], cap.size)),
    }


def _store_as_float32(rng, surplus, cap, mean_load):
    regular = mean_load * rng.random(surplus.size)
    return {
        "renewable": np.float32(surplus + regular),
        "regular": np.float32(regular),
        "cap": np.nextafter(np.float32(cap), np.float32(np.inf)),
    }


def _keep_six_decimals(rng, surplus, cap, mean_load):
    regular = mean_load * rng.random(surplus.size)
    return {
        "renewable": np.round(surplus + regular, 6),
        "regular": np.round(regular, 6),
        "cap": np.ceil(1e6 * cap) / 1e6,
    }
