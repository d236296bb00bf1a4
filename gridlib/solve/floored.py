"""The paper's tariff, with a floor under its denominator so that it exists in every game."""

import numpy as np

from gridlib.errors import LARGEST, InputError, is_number
from gridlib.game import Game, Tariff
from gridlib.paper.formulas import flat_supply_total


def floored_tariff(game: Game, floor: float = 0.1) -> Tariff:
    """The paper's tariff (9), with its denominator raised to at least ``floor`` times its mean.

    The price (9) is ``1 + 1/n + flexible(t) / w~*(t)``. It is no tariff if the target w~* of (10)
    is zero or less in some slot. Here the denominator is ``max(w~*(t), floor * g_N / T)``, and
    nothing else changes. So every slot in which the target reaches the floor keeps the rule (9).

    Parameters
    ----------
    game
        Any game. Only n, g_N, the supply and the regular demand are read: no cap and no stay.
    floor
        The least denominator, as a part of the target's mean g_N / T: above 0, and at most 1.

    Returns
    -------
    Tariff
        Its scale is the raised denominator, and its offset is 1 + 1/n times that.

    Notes
    -----
    It comes with no promise of the least cost; ``stackelberg_equilibrium`` has that. The price
    lies between 1 + 1/n and ``1 + 1/n + flexible(t) / (floor * g_N / T)``. So a low floor makes
    a slot very dear if the caps force users into it.

    References
    ----------
    Equations (9) and (10) of arXiv:2407.09948. The floor is this book's addition.

    Examples
    --------
    The target is (5, 2, -1), so (9) does not exist. Its mean is 2, and the floor a tenth of that:

    >>> from gridlib import Game, floored_tariff, nash_equilibrium
    >>> game = Game(renewable=[6, 3, 0], regular=0, demand=[4, 2], cap=4)
    >>> tariff = floored_tariff(game)
    >>> tariff.scale
    array([5. , 2. , 0.2])
    >>> nash_equilibrium(game, tariff).flexible.round(2)
    array([4.17, 1.67, 0.17])
    """
    if not (is_number(floor) and 1 / LARGEST <= float(floor) <= 1):
        raise InputError(f"floor is {floor!r}: give one number from 1e-100 to 1, such as 0.1.")
    scale = np.maximum(flat_supply_total(game), float(floor) * game.total_demand / game.n_slots)
    return Tariff(offset=(1 + 1 / game.n_users) * scale, scale=scale, labels=game.labels)
