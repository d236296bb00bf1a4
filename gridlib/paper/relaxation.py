"""Problem (27): the leader's problem with the users replaced by one user who has all their caps."""

import numpy as np

from gridlib.arrays import Array
from gridlib.fleet import fill
from gridlib.game import CAP_ROUNDING, Game
from gridlib.paper.formulas import flattening_total

ACCURACY = 1e-12


def _joint_cap(game: Game) -> float:
    """The sum of the caps, moved into [g_N / T, g_N]: finite, and allowing the same totals."""
    game.require_everybody_present("problem (27)")
    energy = game.total_demand
    return min(max(float(np.minimum(game.cap, energy).sum()), energy / game.n_slots), energy)


def relaxed_total(game: Game) -> Array:
    """Solve problem (27) with CVXPY. The users may be unable to deliver the total it returns.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.

    Returns
    -------
    numpy.ndarray
        The total in each slot, shape (T,).

    References
    ----------
    Problem (27) of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import relaxed_total
    >>> game = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
    >>> relaxed_total(game).round(4)
    array([5., 1., 0.])
    """
    import cvxpy as cp

    from gridlib.convex import clarabel, minimise

    unit = game.total_demand / game.n_slots
    cap = _joint_cap(game) / unit
    if cap <= 1 + CAP_ROUNDING:
        return np.full(game.n_slots, unit)
    # A slot whose surplus is a whole cap away from that of the last slot to be filled ends up
    # empty or full however far away it is. Clipping it keeps a small fleet visible to the solver.
    last = np.sort(game.surplus)[-min(int(np.ceil(game.n_slots / cap)), game.n_slots)]
    surplus = np.clip((game.surplus - last) / unit, -3 * cap, 3 * cap)
    total = cp.Variable(game.n_slots)
    # The mean of c(t) is fixed, so its sum of squares and its variance have the same minimiser.
    bounds = [cp.sum(total) == game.n_slots, total >= 0, total <= cap]
    minimise("problem (27)", cp.sum_squares(total - surplus), bounds, clarabel(ACCURACY))
    return np.asarray(unit * np.clip(total.value, 0, cap))


def water_filled_total(game: Game) -> Array:
    """Solve problem (27) without a solver: shift w~* of (10) and clip it to the bounds.

    This is exact to rounding, so a slot at a bound is at the bound, and not merely near it.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.

    Returns
    -------
    numpy.ndarray
        The total in each slot, shape (T,). The users may be unable to deliver it.

    References
    ----------
    Problem (27) of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import water_filled_total
    >>> game = Game(renewable=[5, 1, 0], regular=0, demand=[4, 2], cap=[2, 4])
    >>> water_filled_total(game).round(6)
    array([5., 1., 0.])
    """
    cap = _joint_cap(game)
    return fill(-flattening_total(game), np.ones(game.n_slots), game.total_demand, cap)
