"""A tariff that the leader can post from the present slot's readings alone."""

from gridlib.errors import LARGEST, InputError, is_number
from gridlib.game import Game, Tariff


def no_forecast_tariff(game: Game, *, scale: float = 1.0, level: float = 0.0) -> Tariff:
    """A tariff (28) that needs only n and each slot's own supply and regular demand.

    Its offset is ``(n + 1) / n * (regular - renewable) + level * scale``, and its scale is the
    same in every slot. It uses no other slot, and no user's demand, cap or stay. If everybody is
    present throughout and no user meets a bound, it makes controllable supply constant.

    Parameters
    ----------
    game
        The game, of which only n, the supply and the regular demand are read.
    scale
        The energy per slot that raises the price by 1. It changes no schedule.
    level
        Added to the price in every slot. It changes no schedule.

    Returns
    -------
    Tariff
        The price rule, to pass to ``nash_equilibrium``.

    Notes
    -----
    The price is ``level + (c(t) + (r(t) - w(t)) / n) / scale``, where c is the controllable
    supply. So with ``level=0`` it is negative roughly where renewable supply exceeds all demand,
    and exactly where the flexible users take less than (n + 1) / n times the surplus w - r.
    A ``level`` of (n + 1) / n times the largest possible surplus, over ``scale``, rules that out.

    References
    ----------
    The form (28) is the paper's. The book's chapter on a price with no forecast derives the offset.

    Examples
    --------
    The surplus of 6 is more than the users' demand of 4, so they are paid to take it:

    >>> from gridlib import Game, nash_equilibrium, no_forecast_tariff
    >>> game = Game(renewable=[5, 3], regular=[1, 1], demand=[2, 2], cap=2)
    >>> result = nash_equilibrium(game, no_forecast_tariff(game))
    >>> result.controllable.round(6), result.price.round(6)
    (array([-1., -1.]), array([-3., -2.]))
    >>> nash_equilibrium(game, no_forecast_tariff(game, scale=2, level=3)).price.round(6)
    array([1.5, 2. ])
    """
    if not (is_number(scale) and 1 / LARGEST <= float(scale) <= LARGEST):
        raise InputError(f"scale is {scale!r}: give one positive number, from 1e-100 to 1e100.")
    if not (is_number(level) and abs(float(level)) * float(scale) <= LARGEST):
        raise InputError(
            f"level is {level!r}: give one finite number, at most 1e100 / scale in size."
        )
    offset = float(level) * float(scale) - (game.n_users + 1) / game.n_users * game.surplus
    return Tariff(offset=offset, scale=float(scale), labels=game.labels)
