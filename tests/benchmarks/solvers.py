"""The solver beside its peers. Every answer is checked before its time counts."""

import contextlib
import dataclasses
import io
import resource
import statistics
import sys
import time
from functools import partial

import numpy as np
from games import mixed_game

from gridlib import (
    ConvergenceError,
    Tariff,
    nash_equilibrium,
    paper,
    stackelberg_equilibrium,
)
from gridlib.convex import clarabel
from gridlib.solve import reference

# Each peer at its own default tolerances. Left alone, ``reference`` would tighten Clarabel's.
PEERS = {"PIQP": {"solver": "PIQP"}, "Clarabel": clarabel(1e-8), "OSQP": {"solver": "OSQP"}}
# In units of g_N / T. The peers' tolerances are looser than gridlib's.
AGREEMENT = 1e-3
PATIENCE = 4


def tariffs(game):
    """Two tariffs that favour sunny slots: one for each of the solver's two methods."""
    return {
        "constant scale": Tariff(offset=-game.surplus, scale=np.ones(game.n_slots)),
        "varying scale": Tariff(offset=game.regular, scale=game.renewable),
    }


def timed(job, repeats=3):
    """The median of the processor seconds that ``job`` takes, and its answer.

    A job is not repeated once it has taken ``PATIENCE`` seconds in all.
    """
    seconds = []
    while len(seconds) < repeats and sum(seconds) < PATIENCE:
        start = time.process_time()
        answer = job()
        seconds.append(time.process_time() - start)
    return statistics.median(seconds), answer


def fresh(game):
    """The same game with nothing cached, so that no timed run profits from an earlier one."""
    return dataclasses.replace(game)


def disagreement(schedule, ours):
    """The largest difference in any entry or any slot's total. The games have g_N / T = 1."""
    return max(np.abs(schedule - ours).max(), np.abs((schedule - ours).sum(axis=0)).max())


def race(name, ours, peer):
    """Time ``ours()`` and ``peer(solver)``. A peer that fails or disagrees is not ranked."""
    seconds, schedule = timed(ours, repeats=21)
    row = {"job": name, "gridlib": seconds, "peers": {}}
    for solver in PEERS:
        try:
            peer_seconds, answer = timed(partial(peer, solver))
        except ConvergenceError:
            continue
        if (error := disagreement(answer, schedule)) <= AGREEMENT:
            row["peers"][solver] = (peer_seconds, error)
    assert row["peers"], f"no peer confirms {name}"
    return row


def our_nash(game, tariff):
    return nash_equilibrium(fresh(game), tariff).schedule


def our_stackelberg(game):
    return stackelberg_equilibrium(fresh(game)).schedule


def peer_nash(game, tariff, solver):
    return reference.nash_schedule(game, tariff, **PEERS[solver])


def peer_stackelberg(game, solver):
    target = reference.leader_total(game, **PEERS[solver])
    # The leader's answer may lie a rounding outside the reachable set; this brings it inside.
    target = target - target.mean()
    return reference.steering_tariff(game, 1 + (1 - 1e-6) * target, **PEERS[solver])[1]


def against_cvxpy(users=1_000):
    game = mixed_game(users)
    rows = [
        race(f"Nash, {name}", partial(our_nash, game, tariff), partial(peer_nash, game, tariff))
        for name, tariff in tariffs(game).items()
    ]
    leader = race("Stackelberg", partial(our_stackelberg, game), partial(peer_stackelberg, game))
    return [*rows, leader]


def solve_afresh(game):
    return stackelberg_equilibrium(fresh(game))


def scaling(sizes=(100, 1_000, 10_000, 100_000, 1_000_000), seeds=(0, 1, 2)):
    """Mean seconds over three games of each size, the most steps, and the process's peak."""
    rows = []
    for users in sizes:
        games = [mixed_game(users, seed=seed) for seed in seeds]
        runs = [timed(partial(solve_afresh, game), 3 if users > 1e5 else 9) for game in games]
        for _, best in runs:
            assert best.residual <= 1e-8
            assert best.gap <= 1e-8
        # macOS counts bytes, and Linux kibibytes.
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        peak *= 1 if sys.platform == "darwin" else 1024
        seconds = statistics.mean(seconds for seconds, _ in runs)
        steps = max(best.iterations for _, best in runs)
        rows.append({"users": users, "seconds": seconds, "steps": steps, "bytes": peak})
    return rows


def jobs(game):
    """The three kinds of solve, none of which builds the schedule."""

    def nash_afresh(tariff):
        return nash_equilibrium(fresh(game), tariff)

    nash = {f"Nash, {name}": partial(nash_afresh, tariff) for name, tariff in tariffs(game).items()}
    return {"Stackelberg": partial(solve_afresh, game), **nash}


def checked(job, repeats):
    seconds, result = timed(job, repeats)
    assert result.residual <= 1e-8
    assert getattr(result, "gap", 0) <= 1e-8
    return seconds, result.iterations


def more_slots(sizes=(96, 960, 9_600), users=1_000):
    """For each job, its seconds at each number of slots."""
    rows = {}
    for slots in sizes:
        for name, job in jobs(mixed_game(users, slots)).items():
            rows.setdefault(name, {})[slots] = checked(job, 9)[0]
    return rows


def large_cases(users=1_000_000):
    """Rows of a job, its users and slots, its seconds and its Newton steps."""
    cases = [("Stackelberg", 2_016), ("Nash, constant scale", 96), ("Nash, varying scale", 96)]
    return [
        (name, users, slots, *checked(jobs(mixed_game(users, slots))[name], 1))
        for name, slots in cases
    ]


def peer_scaling(solver, sizes=(100, 300, 1_000, 3_000)):
    seconds = {}
    for users in sizes:
        game = mixed_game(users)
        seconds[users], answer = timed(partial(peer_stackelberg, game, solver), 1)
        assert disagreement(answer, our_stackelberg(game)) <= AGREEMENT
    return seconds


def nashopt_schedule(game, tariff):
    from nashopt import GNEP_LQ

    users, slots = game.n_users, game.n_slots
    units, weight = np.eye(users), np.diag(1 / tariff.scale)
    problem = GNEP_LQ(
        [slots] * users,
        [np.kron(unit[:, None] + unit, weight) for unit in units],
        [np.kron(unit, tariff.offset / tariff.scale) for unit in units],
        lb=np.zeros(users * slots),
        ub=np.repeat(game.cap, slots),
        Aeq=np.kron(units, np.ones(slots)),
        beq=np.array(game.demand),
        variational=True,
        solver="dr_daqp",
    )
    with contextlib.redirect_stdout(io.StringIO()):
        return np.reshape(problem.solve().x, (users, slots))


def other_methods(sizes=(10, 20, 50), slots=24):
    """Rows of method, users, seconds, gridlib's seconds and a remark on the answer."""
    rows = []
    small = mixed_game(3, slots)
    nashopt_schedule(small, tariffs(small)["varying scale"])  # Its import is not timed.
    for users in sizes:
        game = mixed_game(users, slots)
        tariff = tariffs(game)["varying scale"]
        ours, schedule = timed(partial(our_nash, game, tariff), 9)
        seconds, run = timed(partial(paper.algorithm1, game, tariff), 1)
        assert disagreement(run.schedule, schedule) <= AGREEMENT
        rows.append(("Algorithm 1", users, seconds, ours, f"{run.iterations:,} sweeps"))
        seconds, answer = timed(partial(nashopt_schedule, game, tariff), 1)
        error = disagreement(answer, schedule)
        assert error <= AGREEMENT
        rows.append(("nashopt", users, seconds, ours, f"agrees to {error:.0e}"))

        # Algorithm 2 can stop only if its target is reachable, which equal ratios ensure.
        game = mixed_game(users, slots, ratios=(2, 2))
        ours, schedule = timed(partial(our_stackelberg, game), 9)
        seconds, run = timed(partial(paper.algorithm2, game, tolerance=0.05), 1)
        assert np.abs(run.flexible - schedule.sum(axis=0)).max() < 0.05
        remark = f"{run.iterations} iterations, to within 0.05"
        rows.append(("Algorithm 2", users, seconds, ours, remark))
    return sorted(rows)
