"""Solve 20,000 seeded games, check every answer, and report the steps and the failures.

Name families, as in ``python -m tests.benchmarks.soak near-ties``, to run only those.
"""

import statistics
import sys
from functools import partial

import numpy as np

from gridlib import ConvergenceError, nash_equilibrium, stackelberg_equilibrium
from gridlib.convex import clarabel
from gridlib.solve import reference
from tests.benchmarks import games

MOST_STEPS = 300
# In units of g_N / T: the accuracy that gridlib promises, and the one that CVXPY is trusted to.
ACCURACY, AGREEMENT = 1e-8, 1e-3
# CVXPY solves one game in so many, if its stays add up to no more than so many slots.
COMPARE_EVERY, LARGEST_COMPARED = 50, 50_000

# Each family's game for a seed, and the number of seeds.
FAMILIES = {
    "near-ties": (games.near_ties, 12_000),
    "tied-100": (partial(games.tied_stays, 100), 2_000),
    "tied-300": (partial(games.tied_stays, 300), 2_000),
    "tied-1000": (partial(games.tied_stays, 1_000), 1_000),
    "tied-10000": (partial(games.tied_stays, 10_000), 10),
    "long-30": (partial(games.long_stays, 30, False), 500),
    "long-30-rigid": (partial(games.long_stays, 30, True), 500),
    "long-100": (partial(games.long_stays, 100, False), 150),
    "long-100-rigid": (partial(games.long_stays, 100, True), 150),
    "long-400": (partial(games.long_stays, 400, False), 2),
    "long-400-rigid": (partial(games.long_stays, 400, True), 2),
    "home-week": (partial(games.home_charging, 7, 1), 450),
    "home-week-quarters": (partial(games.home_charging, 7, 4), 200),
    "home-91-days": (partial(games.home_charging, 91, 1), 36),
    "no-stays": (partial(games.mixed_game, 1_000, 96), 1_000),
}


def checked_optimum(game):
    """The game's Stackelberg equilibrium, once it has passed the checks that need no peer."""
    best, allowed = stackelberg_equilibrium(game), ACCURACY * game.total_demand / game.n_slots
    assert best.iterations <= MOST_STEPS, f"it took {best.iterations} steps"
    assert best.gap <= allowed * (np.ptp(best.controllable) + allowed), f"its gap is {best.gap}"
    steered = nash_equilibrium(game, best.tariff).flexible
    assert np.abs(steered - best.flexible).max() <= allowed, "its tariff leads to another total"
    return best


def compare_with_cvxpy(best):
    # On near ties, Clarabel cannot always reach the tolerance that ``reference`` would ask of it.
    total = reference.leader_total(best.game, **clarabel(1e-9))
    difference = np.abs(total - best.flexible).max()
    assert difference <= AGREEMENT * best.flexible.mean(), f"CVXPY differs by {difference:.1e}"


def soak(name):
    """Print one line for the family and one for each failure. Return the number of failures."""
    draw, count = FAMILIES[name]
    steps, compared = [], 0
    for seed in range(count):
        game = draw(seed)
        try:
            best = checked_optimum(game)
            if seed % COMPARE_EVERY == 0 and game.stays.duration.sum() <= LARGEST_COMPARED:
                compare_with_cvxpy(best)
                compared += 1
        except (ConvergenceError, AssertionError) as error:
            print(f"{name}, seed {seed}, FAILED: {error}", flush=True)
        else:
            steps.append(best.iterations)
    report = f"{name}: {len(steps):,} of {count:,} passed, {compared} of them beside CVXPY."
    if steps:
        report += f" Steps: median {statistics.median(steps):g}, most {max(steps)}."
    print(report, flush=True)
    return count - len(steps)


def main(names):
    if unknown := set(names) - set(FAMILIES):
        sys.exit(f"There is no family {min(unknown)}: name some of {', '.join(FAMILIES)}.")
    names = names or list(FAMILIES)
    failures = sum(map(soak, names))
    print(f"{failures} of {sum(FAMILIES[name][1] for name in names):,} games failed.")
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main(sys.argv[1:])
