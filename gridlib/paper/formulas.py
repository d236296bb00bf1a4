"""The paper's closed forms and the conditions under which they apply."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from gridlib.arrays import Array
from gridlib.errors import InputError, as_vector
from gridlib.game import Equilibrium, Game, Tariff, Users
from gridlib.labels import Labels, first_index, require_fit

ROUNDING = 1e-12
_MAX_RUNS_NAMED = 12


class ConditionError(InputError):
    """A formula was asked for where the paper's condition for it fails."""


@dataclass(frozen=True)
class Condition:
    """Whether a condition of the paper holds. It is true or false in an ``if``.

    Attributes
    ----------
    equation
        Its printed number.
    reason
        Why it fails, naming slots from 1 as the paper does; empty if it holds.
    too_low, too_high
        The slots, as indices from 0, that break its lower and its upper bound.
    """

    equation: str
    reason: str = ""
    too_low: tuple[int, ...] = ()
    too_high: tuple[int, ...] = ()

    @property
    def holds(self) -> bool:
        return not self.reason

    @property
    def slots(self) -> tuple[int, ...]:
        """All slots where it fails, as indices from 0."""
        return tuple(sorted({*self.too_low, *self.too_high}))

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        return f"condition {self.equation} " + ("holds" if self else f"fails: {self.reason}")

    def require(self) -> None:
        """Raise a ``ConditionError`` if it fails."""
        if not self:
            raise ConditionError(
                f"{self}. Use gridlib.stackelberg_equilibrium for the best tariff, or "
                "gridlib.nash_equilibrium for a given one: neither needs a condition."
            )


def name_slots(indices: ArrayLike) -> str:
    """Name slots from 1, as the paper does, with runs joined.

    >>> from gridlib.paper.formulas import name_slots
    >>> name_slots([0, 1, 2, 6])
    'slots 1-3, 7'
    """
    slots = np.asarray(indices) + 1
    starts = np.flatnonzero(np.diff(slots) != 1) + 1
    # One run more than is named shows whether some are left out.
    runs = np.split(slots, starts[: _MAX_RUNS_NAMED + 1])
    names = [f"{run[0]}-{run[-1]}" if run.size > 1 else f"{run[0]}" for run in runs]
    if len(names) > _MAX_RUNS_NAMED:
        names = [*names[:_MAX_RUNS_NAMED], "..."]
    listed = ", ".join(names)
    return f"slots {listed}" if slots.size > 1 else f"slot {listed}"


def _between(equation: str, name: str, values: Array, total: float, game: Game) -> Condition:
    """Test 0 < values <= total * min(cap / demand), the shape of (12), (13) and (17)."""
    game.require_everybody_present(f"condition {equation}")
    limit = total * float((game.cap / game.demand).min()) if total else 0.0
    # A value that is zero but for rounding must not pass a strict inequality.
    low = np.flatnonzero(values <= ROUNDING * np.abs(values).max() + game.surplus_rounding)
    high = np.flatnonzero((values > limit * (1 + ROUNDING)) & (total > 0))
    reasons = []
    if low.size:
        reasons.append(f"{name} is not positive in {name_slots(low)}")
    if high.size:
        reasons.append(f"{name} is above the caps' limit of {limit:.6g} in {name_slots(high)}")
    return Condition(equation, " and ".join(reasons), tuple(low.tolist()), tuple(high.tolist()))


def _shared_out(game: Game, tariff: Tariff, route: str) -> Equilibrium:
    """The equilibrium in which every user follows the shape of the tariff's scale."""
    shape = tariff.scale / tariff.scale.sum()
    rows = partial(_proportional_rows, game.demand, shape)
    total = game.total_demand * shape
    residual = abs(float(total.sum()) - game.total_demand)
    return Equilibrium(
        game=game, tariff=tariff, flexible=total, schedule_of=rows, route=route, residual=residual
    )


def _proportional_rows(demand: Array, shape: Array, users: Users) -> Array:
    return np.asarray(np.multiply.outer(demand[users], shape))


def _flat_price_tariff(game: Game, equation: str, scale: Array) -> Tariff:
    if (scale <= 0).any():
        raise ConditionError(
            f"the price {equation} is not a tariff here, because its denominator is not positive "
            f"in {name_slots(np.flatnonzero(scale <= 0))}. Use gridlib.stackelberg_equilibrium."
        )
    return Tariff(offset=(1 + 1 / game.n_users) * scale, scale=scale, labels=game.labels)


def adjusted_tariff(game: Game, a1: ArrayLike, a2: ArrayLike) -> Tariff:
    """The price (4) with adjustable terms a1(t) and a2(t), written as (28) through (5).

    Parameters
    ----------
    game
        A game in which everybody is present throughout.
    a1, a2
        What the leader adds to the renewable supply and to the regular demand in each slot.

    Returns
    -------
    Tariff
        Its scale is w + a1, which must be positive, and its offset is r + a2.

    References
    ----------
    Equations (4) and (5) of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import adjusted_tariff
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> adjusted_tariff(game, a1=[1, 0], a2=[0, 1])
    Tariff(offset=array([2., 3.]), scale=array([6., 3.]))
    """
    game.require_everybody_present("the price (4)")
    first, second = as_vector("a1", a1, "slot"), as_vector("a2", a2, "slot")
    game.require_slots("a1", first)
    game.require_slots("a2", second)
    terms = {"a1": a1, "a2": a2}
    require_fit("slot", "the game", game.labels, terms)
    labels = Labels(first_index("slot", {"game": game, **terms}))
    return Tariff(offset=game.regular + second, scale=game.renewable + first, labels=labels)


def uncapped_schedule(game: Game, tariff: Tariff) -> Array:
    """The Nash equilibrium (7) of model (6), shape (n, T).

    Model (6) has no bounds, so an entry may be negative or above the user's cap.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.
    tariff
        The price rule (28), with one entry for each slot.

    Returns
    -------
    numpy.ndarray
        Each user's energy in each slot.

    References
    ----------
    Proposition 3.1 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game, Tariff
    >>> from gridlib.paper import uncapped_schedule
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> uncapped_schedule(game, Tariff(offset=[0, 6], scale=[1, 1]))
    array([[ 1.5, -0.5],
           [ 2.5,  0.5]])
    """
    game.require_everybody_present("the equilibrium (7)")
    game.require_tariff(tariff)
    game.require_schedule_fits()
    shape = tariff.scale / tariff.scale.sum()
    shift = (shape * tariff.offset.sum() - tariff.offset) / (game.n_users + 1)
    return np.asarray(np.outer(game.demand, shape) + shift)


def flattening_total(game: Game) -> Array:
    """The w~*(t) of (10): the flexible total that would make controllable supply constant.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.

    Returns
    -------
    numpy.ndarray
        The total in each slot, shape (T,). It sums to g_N, and may be negative in a slot.

    References
    ----------
    Equation (10) of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import flattening_total
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> flattening_total(game)
    array([3., 1.])
    """
    game.require_everybody_present("the target (10)")
    return flat_supply_total(game)


def flat_supply_total(game: Game) -> Array:
    """The total of ``flattening_total`` for any game. It reads no cap and no stay."""
    slots = game.n_slots
    swing = game.surplus - game.surplus.sum() / slots
    # Centring twice removes what rounding left of a surplus much larger than the fleet.
    return np.asarray(game.total_demand / slots + (swing - swing.sum() / slots))


def condition12(game: Game) -> Condition:
    """Condition (12), under which the price (9) is optimal.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.

    Returns
    -------
    Condition
        True in an ``if`` when it holds. Otherwise it names the slots in which it fails.

    References
    ----------
    Theorem 3.1 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import condition12
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> print(condition12(game))
    condition (12) holds
    """
    return _between("(12)", "w~*", flat_supply_total(game), game.total_demand, game)


def optimal_tariff(game: Game) -> Tariff:
    """The optimal pricing formula (9). Raises unless (12) holds.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.

    Returns
    -------
    Tariff
        Its scale is the w~* of (10), and its offset is 1 + 1/n times that.

    References
    ----------
    Theorem 3.1 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import optimal_tariff
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> optimal_tariff(game)
    Tariff(offset=array([4.5, 1.5]), scale=array([3., 1.]))
    """
    condition12(game).require()
    return _flat_price_tariff(game, "(9)", flattening_total(game))


def perfect_equilibrium(game: Game) -> Equilibrium:
    """Theorem 3.1: the price (9) with the schedules (11). Raises unless (12) holds.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.

    Returns
    -------
    Equilibrium
        Every user takes a fixed share of w~*, and controllable supply is constant.

    References
    ----------
    Theorem 3.1 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import perfect_equilibrium
    >>> game = Game(renewable=[5, 3], regular=[2, 2], demand=[1, 3], cap=[1, 3])
    >>> perfect_equilibrium(game).schedule
    array([[0.75, 0.25],
           [2.25, 0.75]])
    """
    return _shared_out(game, optimal_tariff(game), "formula")


def condition13(game: Game) -> Condition:
    """Condition (13): every slot has a surplus, and one that the users can take.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.

    Returns
    -------
    Condition
        True in an ``if`` when it holds. Otherwise it names the slots in which it fails.

    References
    ----------
    Corollary 3.1 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import condition13
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> print(condition13(game))
    condition (13) holds
    """
    return _between("(13)", "w - r", game.surplus, game.total_demand, game)


def condition14(game: Game) -> Condition:
    """Condition (14): over the window, renewable supply equals all demand.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.

    Returns
    -------
    Condition
        True in an ``if`` when it holds. Otherwise it says by how much the two differ.

    References
    ----------
    Corollary 3.1 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import condition14
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> print(condition14(game))
    condition (14) holds
    """
    game.require_everybody_present("condition (14)")
    excess = float(game.surplus.sum()) - game.total_demand
    if abs(excess) <= ROUNDING * game.total_demand + game.n_slots * game.surplus_rounding:
        return Condition("(14)")
    return Condition("(14)", f"renewable supply less all demand is {excess:.6g}, not 0")


def renewable_only_equilibrium(game: Game) -> Equilibrium:
    """Corollary 3.1: no controllable supply at all. Raises unless (13) and (14) hold.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.

    Returns
    -------
    Equilibrium
        The users together take exactly the surplus of each slot.

    References
    ----------
    Corollary 3.1 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import renewable_only_equilibrium
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> renewable_only_equilibrium(game).controllable
    array([0., 0.])
    """
    condition13(game).require()
    condition14(game).require()
    return _shared_out(game, _flat_price_tariff(game, "(9)", game.surplus), "formula")


def forecast_error(game: Game, forecast: float) -> float:
    """The error delta of (16), where ``forecast`` is b, the predicted mean of r(t) - w(t).

    Parameters
    ----------
    game
        A game in which everybody is present throughout.
    forecast
        The paper's b: the predicted mean of r(t) - w(t), as energy per slot.

    Returns
    -------
    float
        The forecast less the true mean of r(t) - w(t).

    References
    ----------
    Equation (16) of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import forecast_error
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> forecast_error(game, forecast=-1)
    1.0
    """
    game.require_everybody_present("the forecast of (15) and (16)")
    if not np.isfinite(forecast):
        raise InputError(f"forecast is {forecast}: give a finite mean of regular - renewable.")
    return forecast + float(game.surplus.mean())


def forecast_scale(game: Game, forecast: float) -> Array:
    """The denominator of (15).

    Parameters
    ----------
    game
        A game in which everybody is present throughout.
    forecast
        The paper's b: the predicted mean of r(t) - w(t), as energy per slot.

    Returns
    -------
    numpy.ndarray
        The w~* of (10) plus the error delta, shape (T,).

    References
    ----------
    Equation (15) of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import forecast_scale
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> forecast_scale(game, forecast=-1)
    array([4., 2.])
    """
    return flat_supply_total(game) + forecast_error(game, forecast)


def forecast_tariff(game: Game, forecast: float) -> Tariff:
    """The price (15). Raises unless its denominator is positive in every slot.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.
    forecast
        The paper's b: the predicted mean of r(t) - w(t), as energy per slot.

    Returns
    -------
    Tariff
        Its scale is ``forecast_scale``, and its offset is 1 + 1/n times that.

    References
    ----------
    Equation (15) of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import forecast_tariff
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> forecast_tariff(game, forecast=-1)
    Tariff(offset=array([6., 3.]), scale=array([4., 2.]))
    """
    return _flat_price_tariff(game, "(15)", forecast_scale(game, forecast))


def condition17(game: Game, forecast: float) -> Condition:
    """Condition (17), under which Theorem 3.2 applies.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.
    forecast
        The paper's b: the predicted mean of r(t) - w(t), as energy per slot.

    Returns
    -------
    Condition
        True in an ``if`` when it holds. Otherwise it names the slots in which it fails.

    References
    ----------
    Theorem 3.2 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import condition17
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> print(condition17(game, forecast=-3))
    condition (17) fails: the denominator of (15) is not positive in slot 2
    """
    scale = forecast_scale(game, forecast)
    return _between("(17)", "the denominator of (15)", scale, float(scale.sum()), game)


def forecast_equilibrium(game: Game, forecast: float) -> Equilibrium:
    """Theorem 3.2: the price (15) with the schedules sigma. Raises unless (17) holds.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.
    forecast
        The paper's b: the predicted mean of r(t) - w(t), as energy per slot.

    Returns
    -------
    Equilibrium
        Every user follows the shape of the denominator of (15).

    References
    ----------
    Theorem 3.2 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import forecast_equilibrium
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> forecast_equilibrium(game, forecast=0).flexible
    array([2.5, 1.5])
    """
    condition17(game, forecast).require()
    return _shared_out(game, forecast_tariff(game, forecast), "formula")


def forecast_cost(game: Game, forecast: float) -> float:
    """The leader's cost (18) under the price (15). Raises unless (17) holds.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.
    forecast
        The paper's b: the predicted mean of r(t) - w(t), as energy per slot.

    Returns
    -------
    float
        The variance of controllable supply. It is zero if the forecast is right.

    References
    ----------
    Theorem 3.2 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.paper import forecast_cost
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> forecast_cost(game, forecast=0)
    0.25
    """
    condition17(game, forecast).require()
    missed = game.n_slots * forecast_error(game, forecast)
    return (missed / (game.total_demand + missed)) ** 2 * float(game.surplus.var())
