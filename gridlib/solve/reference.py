"""The same problems as quadratic programs in CVXPY: slow, short, and independent of the solver.

Each works in units of a mean user's mean load. Further keywords go to ``Problem.solve``.
"""

from typing import Any

import cvxpy as cp
import numpy as np
from scipy.sparse import csr_array

from gridlib.arrays import Array, Indices
from gridlib.convex import clarabel, minimise
from gridlib.game import Game, Tariff

TIGHT = clarabel(1e-11)


def _unit(game: Game) -> float:
    arrival, departure = game.stays.arrival, game.stays.departure
    return game.total_demand / float((departure - arrival).sum())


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
    """The Nash equilibrium, as the minimum of the game's potential, shape (n, T)."""
    game.require_slots("tariff", tariff.scale)
    game.require_schedule_fits()
    schedule, total, constraints, slot = _program(game)
    weight = tariff.scale.mean() / tariff.scale
    level = (game.total_demand + tariff.offset.sum()) / tariff.scale.sum()
    centred = (tariff.offset - level * tariff.scale) / _unit(game)
    squares = cp.square(schedule) @ weight[slot] + cp.square(total) @ weight
    potential = squares / 2 + (centred * weight) @ total
    minimise("the users' game", potential, constraints, options or TIGHT)
    return _table(game, schedule)


def leader_total(game: Game, **options: Any) -> Array:
    """The total with the least cost (1) over all feasible schedules, shape (T,)."""
    _, total, constraints, _ = _program(game)
    mean = game.total_demand / game.n_slots / _unit(game)
    flat = (game.surplus - game.surplus.mean()) / _unit(game) + mean
    cost = cp.sum_squares(total - flat) / mean
    minimise("the leader's problem", cost, constraints, options or TIGHT)
    return np.asarray(total.value * _unit(game))


def steering_tariff(game: Game, target: Array, **options: Any) -> tuple[Tariff, Array]:
    """One of the tariffs with scale g_N / T that reach ``target``, and its schedule."""
    game.require_schedule_fits()
    schedule, total, constraints, _ = _program(game)
    reached = total == target / _unit(game)
    squares = cp.sum_squares(schedule) / 2
    minimise("the program for the price", squares, [*constraints, reached], options or TIGHT)
    scale = np.full(game.n_slots, game.total_demand / game.n_slots)
    tariff = Tariff(offset=reached.dual_value * _unit(game) - target, scale=scale)
    return tariff, _table(game, schedule)
