"""The fleet that stands in when no users are given."""

import numpy as np

from gridlib.arrays import Array
from gridlib.errors import InputError
from gridlib.game import MAX_USERS, Game

FLEET_SIZE = 20
CAP_RATIOS = (1.1, 6.0)


def default_fleet(
    energy: float,
    n_slots: int,
    n_users: int = FLEET_SIZE,
    cap_ratios: tuple[float, float] = CAP_RATIOS,
) -> tuple[Array, Array]:
    """The ``demand`` and ``cap`` of users who share ``energy`` equally over ``n_slots`` slots.

    Parameters
    ----------
    energy, n_slots, n_users
        What the whole fleet needs in a window, the number of slots T, and the number of users.
    cap_ratios
        A user's cap is a multiple of their mean load g_i / T. The multiples run in equal
        ratios from the first of these two numbers to the second.

    Returns
    -------
    demand, cap
        One number for each user, as ``Game`` takes them.

    Examples
    --------
    >>> from gridlib.tables import default_fleet
    >>> default_fleet(72, n_slots=24, n_users=3, cap_ratios=(1, 4))
    (array([24., 24., 24.]), array([1., 2., 4.]))
    """
    if not 0 < energy < np.inf:
        raise InputError(f"the fleet's energy is {energy:.10g}: give a positive number.")
    if n_slots < 1 or not 1 <= n_users <= MAX_USERS:
        raise InputError(
            f"the fleet has {n_users:,} users and {n_slots:,} slots: "
            f"give 1 to {MAX_USERS:,} users and at least one slot."
        )
    if not all(1 <= ratio < np.inf for ratio in cap_ratios):
        raise InputError(f"cap_ratios is {cap_ratios}: give two finite numbers of at least 1.")
    demand = np.full(n_users, energy / n_users)
    return demand, demand / n_slots * np.geomspace(*cap_ratios, n_users, dtype=float)


def game_with_share(
    renewable: Array,
    load: Array,
    share: float,
    n_users: int = FLEET_SIZE,
    cap_ratios: tuple[float, float] = CAP_RATIOS,
) -> Game:
    """The game in which ``share`` of each slot's ``load`` goes to the default fleet."""
    if not 0 < share <= 1:
        raise InputError(f"share is {share}: give a number above 0 and at most 1, such as 0.1.")
    demand, cap = default_fleet(share * load.sum(), load.size, n_users, cap_ratios)
    return Game(renewable=renewable, regular=(1 - share) * load, demand=demand, cap=cap)
