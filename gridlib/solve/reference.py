"""The same problems as quadratic programs in CVXPY: slow, short, and independent of the solver.

Each works in units of a mean user's mean load, and by default runs Clarabel's interior-point
method at the tolerances ``TIGHT``.
"""

from typing import Any

import cvxpy as cp
import numpy as np
from scipy.sparse import csr_array

from gridlib.arrays import Array, Indices
from gridlib.convex import clarabel, minimise
from gridlib.game import Game, Tariff

TIGHT = clarabel(1e-11)


def _settings(options: dict[str, Any]) -> dict[str, Any]:
    """The options on top of ``TIGHT``, whose keywords no other solver would understand."""
    solver = options.get("solver") or options.get("solver_path") or TIGHT["solver"]
    if str(solver).upper() != TIGHT["solver"]:
        return options
    return {**TIGHT, **options, "solver": TIGHT["solver"]}


def _unit(game: Game) -> float:
    return game.total_demand / float(game.stays.duration.sum())


def _program(game: Game) -> tuple[Any, Any, list[Any], Indices]:
    """Variables for the schedule and its total, the constraints of (2), and each entry's slot.

    The schedule is one list that holds each user's own slots only.
    """
    if not game.has_stays:
        game.require_schedule_fits()
    user, slot = game.stays.entries()
    caps = game.caps_in(user, slot) / _unit(game)
    schedule, total = cp.Variable(slot.size, bounds=[0 * caps, caps]), cp.Variable(game.n_slots)
    ones, entry = np.ones(slot.size), np.arange(slot.size)
    per_user = csr_array((ones, (user, entry)), (game.n_users, slot.size))
    per_slot = csr_array((ones, (slot, entry)), (game.n_slots, slot.size))
    constraints = [per_user @ schedule == game.demand / _unit(game), per_slot @ schedule == total]
    return schedule, total, constraints, slot


def _table(game: Game, schedule: Any) -> Array:
    table = np.zeros((game.n_users, game.n_slots))
    table[game.stays.entries()] = schedule.value * _unit(game)
    return table


def nash_schedule(game: Game, tariff: Tariff, **options: Any) -> Array:
    """The Nash equilibrium, as the minimum of the game's potential, shape (n, T).

    Parameters
    ----------
    game, tariff
        As for ``nash_equilibrium``.
    **options
        Keywords for ``cvxpy.Problem.solve``, on top of ``TIGHT`` unless they name another solver.

    Returns
    -------
    ndarray
        Each user's energy in each slot.

    References
    ----------
    Monderer and Shapley (1996). Potential games. Games and Economic Behavior 14, 124-143.

    Examples
    --------
    >>> from gridlib import Game, Tariff
    >>> from gridlib.solve.reference import nash_schedule
    >>> game = Game(renewable=[0, 0], regular=[0, 0], demand=[3], cap=3)
    >>> nash_schedule(game, Tariff(offset=[0, 2], scale=[1, 1])).round(4)
    array([[2., 1.]])
    """
    game.require_tariff(tariff)
    game.require_schedule_fits()
    schedule, total, constraints, slot = _program(game)
    weight = tariff.scale.mean() / tariff.scale
    level = (game.total_demand + tariff.offset.sum()) / tariff.scale.sum()
    centred = (tariff.offset - level * tariff.scale) / _unit(game)
    squares = cp.square(schedule) @ weight[slot] + cp.square(total) @ weight
    potential = squares / 2 + (centred * weight) @ total
    minimise("the users' game", potential, constraints, _settings(options))
    return _table(game, schedule)


def leader_total(game: Game, **options: Any) -> Array:
    """The total with the least cost (1) over all feasible schedules, shape (T,).

    Parameters
    ----------
    game
        Any game, with or without stays.
    **options
        Keywords for ``cvxpy.Problem.solve``, on top of ``TIGHT`` unless they name another solver.

    Returns
    -------
    ndarray
        The users' energy in each slot, as from ``best_total``.

    References
    ----------
    The paper's cost (1), under the constraints of (2).

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.solve.reference import leader_total
    >>> game = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
    >>> leader_total(game).round(4)
    array([4. , 1.5, 0.5])
    """
    _, total, constraints, _ = _program(game)
    mean = game.total_demand / game.n_slots / _unit(game)
    flat = (game.surplus - game.surplus.mean()) / _unit(game) + mean
    cost = cp.sum_squares(total - flat) / mean
    minimise("the leader's problem", cost, constraints, _settings(options))
    return np.asarray(total.value * _unit(game))


def steering_tariff(game: Game, target: Array, **options: Any) -> tuple[Tariff, Array]:
    """One of the tariffs with scale g_N / T that reach ``target``, and its schedule.

    Parameters
    ----------
    game
        Any game, with or without stays.
    target
        A total that the users can reach, shape (T,).
    **options
        Keywords for ``cvxpy.Problem.solve``, on top of ``TIGHT`` unless they name another solver.

    Returns
    -------
    tariff : Tariff
        Its offset comes from the multipliers of the constraint that the total is ``target``.
    schedule : ndarray
        The schedule with the least sum of squares that has this total, shape (n, T).

    References
    ----------
    The book's chapter on the exact tariff derives this program.

    Examples
    --------
    >>> import numpy as np
    >>> from gridlib import Game
    >>> from gridlib.solve.reference import steering_tariff
    >>> game = Game(renewable=[0, 0], regular=[0, 0], demand=[3, 1], cap=3)
    >>> steering_tariff(game, np.array([2.5, 1.5]))[1].round(4)
    array([[1.75, 1.25],
           [0.75, 0.25]])
    """
    target = game.read_slots("target", target)
    game.require_schedule_fits()
    schedule, total, constraints, _ = _program(game)
    reached = total == target / _unit(game)
    squares = cp.sum_squares(schedule) / 2
    minimise("the program for the price", squares, [*constraints, reached], _settings(options))
    scale = np.full(game.n_slots, game.total_demand / game.n_slots)
    tariff = Tariff(reached.dual_value * _unit(game) - target, scale, labels=game.labels)
    return tariff, _table(game, schedule)
