"""Algorithms 1 and 2 as printed, with their histories."""

from dataclasses import dataclass, field, replace
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from gridlib.arrays import Array, read_only
from gridlib.errors import ConvergenceError, InputError
from gridlib.fleet import best_responses, fill, overloaded_slots, steepest_total
from gridlib.game import Equilibrium, Game, Tariff
from gridlib.paper.formulas import name_slots
from gridlib.paper.relaxation import water_filled_total

TIE = 1e-9
MAX_SWEEPS = 10_000


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Run(Equilibrium):
    """Where an algorithm ended, as an approximate ``Equilibrium``, and how it got there.

    Attributes
    ----------
    totals
        The users' total at k = 0, ..., ``iterations``, one row each.
    errors
        The paper's ``er`` each time it was computed: from k = 1 in Algorithm 1 and from k = 0 in
        Algorithm 2. The last is ``residual``.
    sweeps
        The rounds of best responses that were played in all.
    """

    totals: Array = field(repr=False)
    errors: Array = field(repr=False)
    sweeps: int

    @property
    def costs(self) -> Array:
        """The leader's cost (1) at k = 0, ..., ``iterations``."""
        return np.array([self.game.cost(total) for total in self.totals])


class StoppedError(ConvergenceError):
    """An algorithm of the paper ended short of its tolerance. ``run`` is the history so far."""

    run: Run


class UnreachableError(StoppedError):
    """The users cannot come within the tolerance of the solution of (27)."""


class CycleError(StoppedError):
    """Algorithm 2 came back to where it had been."""


class IterationLimitError(StoppedError):
    """The iterations ran out."""


def _stopped(kind: type[StoppedError], message: str, run: Run) -> StoppedError:
    error = kind(message)
    error.run = run
    return error


def _run(
    game: Game, tariff: Tariff, rows: Array, totals: list[Array], errors: list[float], sweeps: int
) -> Run:
    return Run(
        game=game,
        tariff=tariff,
        flexible=totals[-1],
        schedule_of=read_only(rows).__getitem__,
        route="Algorithm 1",
        iterations=len(totals) - 1,
        residual=errors[-1],
        totals=read_only(np.array(totals)),
        errors=read_only(np.array(errors)),
        sweeps=sweeps,
    )


def _require_settings(tolerance: float, max_iterations: int) -> None:
    if not (isinstance(tolerance, Real) and 0 < tolerance < np.inf):
        raise InputError(f"tolerance is {tolerance!r}: give a positive, finite energy.")
    if not (isinstance(max_iterations, Integral) and max_iterations >= 1):
        raise InputError(f"max_iterations is {max_iterations!r}: give a whole number from 1.")


def algorithm1(
    game: Game,
    tariff: Tariff,
    tolerance: float | None = None,
    max_iterations: int = MAX_SWEEPS,
    start: ArrayLike | None = None,
) -> Run:
    """Algorithm 1: the users take turns at their best response until the schedule settles.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.
    tariff
        The price rule (28), with one entry for each slot.
    tolerance
        The paper's epsilon_0, an energy; by default 1e-9 g_N. It bounds the change in the last
        sweep, summed over all users and slots. It does not bound the distance to the equilibrium.
    max_iterations
        The most sweeps. Past them an ``IterationLimitError`` is raised.
    start
        A feasible schedule, shape (n, T). By default the paper's: g_i / T in every slot.

    Returns
    -------
    Run
        The last schedule, and the total after each sweep.

    References
    ----------
    Algorithm 1 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game, Tariff
    >>> from gridlib.paper import algorithm1
    >>> game = Game(renewable=[5, 3], regular=[2, 2], demand=[1, 3], cap=[1, 3])
    >>> algorithm1(game, Tariff(offset=[0, 0], scale=[3, 1])).schedule.round(6)
    array([[0.75, 0.25],
           [2.25, 0.75]])
    """
    game.require_everybody_present("Algorithm 1")
    tolerance = 1e-9 * game.total_demand if tolerance is None else tolerance
    _require_settings(tolerance, max_iterations)
    if start is None:
        game.require_tariff(tariff)
    else:
        best_responses(game, tariff, start)  # Refuses a tariff or a schedule that does not fit.
    run = _take_turns(game, tariff, tolerance, max_iterations, start)
    if run.residual < tolerance:
        return run
    message = (
        f"Algorithm 1 reached its limit of {max_iterations:,} sweeps with a change of "
        f"{run.residual:.3g}, not below {tolerance:.3g}: raise the limit or the tolerance, or use "
        "gridlib.nash_equilibrium."
    )
    raise _stopped(IterationLimitError, message, run)


def _take_turns(
    game: Game, tariff: Tariff, tolerance: float, limit: int, start: ArrayLike | None
) -> Run:
    game.require_schedule_fits()
    uniform = np.outer(game.demand / game.n_slots, np.ones(game.n_slots))
    rows = uniform if start is None else np.asarray(start, dtype=float)
    # Removing a multiple of the scale changes no schedule, and spares digits.
    offset = tariff.offset - np.median(tariff.offset / tariff.scale) * tariff.scale
    totals: list[Array] = [rows.sum(axis=0)]
    errors: list[float] = []
    while len(errors) < limit and not (errors and errors[-1] < tolerance):
        before, rows = rows, np.empty_like(rows)
        numerator = totals[-1] + offset
        for user, (demand, cap) in enumerate(zip(game.demand, game.usable_cap, strict=True)):
            others = numerator - before[user]
            rows[user] = fill(others / 2, tariff.scale, demand, cap)
            numerator = others + rows[user]
        totals.append(rows.sum(axis=0))
        errors.append(float(np.abs(rows - before).sum()))
    return _run(game, tariff, rows, totals, errors, len(errors))


def _out_of_reach(game: Game, target: Array, tolerance: float) -> str:
    """Why no schedule's total is within ``tolerance`` of ``target`` in every slot, if none is."""
    slots = overloaded_slots(game, target, TIE * game.total_demand / game.n_slots)
    excess = np.cumsum(np.sort(target)[::-1] - steepest_total(game))[:-1]
    # What the k busiest slots cannot take is missing from them, and lands in the other T - k.
    busiest = np.arange(1, game.n_slots)
    miss = np.max(excess / np.minimum(busiest, game.n_slots - busiest), initial=0)
    if not slots or miss < tolerance * (1 - TIE):
        return ""
    return (
        f"Algorithm 2 cannot stop, because its target is unreachable: problem (27) asks for "
        f"{excess.max():.3g} more in {name_slots(slots)} than the users can take, so the error "
        f"stays at {miss:.3g} or more, and the tolerance is {tolerance:.3g}. "
        "Use gridlib.stackelberg_equilibrium, which finds the best total that they can reach."
    )


def algorithm2(
    game: Game,
    tolerance: float | None = None,
    seed: int = 0,
    max_iterations: int = 2_000,
    start: Tariff | None = None,
    warm_start: bool = False,
    give_up_early: bool = True,
) -> Run:
    """Algorithm 2: step the offset up where the users take more than (27) asks, down where less.

    The paper prints no rule for a tie. Here a slot within 1e-9 g_N / T of its target keeps its
    offset, and the target is ``water_filled_total``, so that no solver's rounding picks a step.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.
    tolerance
        The paper's epsilon_0, an energy; by default g_N / (20 T). As printed, it is the step, the
        largest miss that is accepted in a slot, and the tolerance of Algorithm 1.
    seed, start
        The first tariff is ``start``, or else drawn with ``seed``: each offset and scale uniform
        between 0.5 and 1.5 times g_N / T.
    max_iterations
        The most steps of the offset.
    warm_start
        Start Algorithm 1 from the previous schedule. The paper starts it afresh every time.
    give_up_early
        If false, a search that cannot stop runs all ``max_iterations`` before it raises.

    Returns
    -------
    Run
        The last tariff and schedule, and the total after each step.

    Raises
    ------
    UnreachableError, CycleError, IterationLimitError
        Each holds the history so far in its ``run``.

    References
    ----------
    Algorithm 2 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import algorithm2
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> algorithm2(game, tolerance=0.1).flexible.round()
    array([3., 1.])
    """
    game.require_everybody_present("Algorithm 2")
    mean = game.total_demand / game.n_slots
    tolerance = mean / 20 if tolerance is None else tolerance
    _require_settings(tolerance, max_iterations)
    if start is None:
        if not (isinstance(seed, Integral) and seed >= 0):
            raise InputError(f"seed is {seed!r}: give a whole number from 0.")
        offset, scale = mean * np.random.default_rng(seed).uniform(0.5, 1.5, (2, game.n_slots))
        start = Tariff(offset, scale)
    if not isinstance(start, Tariff):
        raise InputError("start is not a tariff: give a Tariff(offset, scale), or a seed instead.")
    game.require_tariff(start, "start")
    target = water_filled_total(game)
    unreachable = _out_of_reach(game, target, tolerance)
    steps = np.zeros(start.scale.size)
    totals, errors = [], []
    sweeps = 0
    period = 0
    previous = None
    seen: dict[int, int] = {}
    for k in range(max_iterations + 1):
        tariff = Tariff(start.offset + tolerance * steps, start.scale, labels=game.labels)
        play = _take_turns(game, tariff, tolerance, MAX_SWEEPS, previous)
        previous = play.schedule if warm_start else None
        miss = play.flexible - target
        totals.append(play.flexible)
        errors.append(float(np.abs(miss).max()))
        sweeps += play.sweeps
        state = steps.tobytes() + np.rint(play.schedule / (TIE * mean)).astype(int).tobytes()
        first_seen = seen.setdefault(hash(state), k)
        if not period:
            period = k - first_seen
        settled = play.residual < tolerance
        near = errors[-1] < tolerance and not unreachable
        if near or not settled or (give_up_early and (unreachable or period)):
            break
        steps += np.sign(miss) * (np.abs(miss) > TIE * mean)
    run = replace(_run(game, tariff, play.schedule, totals, errors, sweeps), route="Algorithm 2")
    if near and settled:
        return run
    if unreachable:
        raise _stopped(UnreachableError, unreachable, run)
    if not settled:
        cause = f"ended because Algorithm 1 did not settle in {MAX_SWEEPS:,} sweeps"
        mend = "raise the tolerance"
    elif period:
        cause = f"is in a cycle of {period} iterations"
        mend = "try another start"
    else:
        cause = f"reached its limit of {k:,} iterations"
        mend = "raise max_iterations"
    message = (
        f"Algorithm 2 {cause}, with an error of {run.residual:.3g} and a tolerance of "
        f"{tolerance:.3g}: {mend}, or use gridlib.stackelberg_equilibrium."
    )
    raise _stopped(CycleError if period and settled else IterationLimitError, message, run)
