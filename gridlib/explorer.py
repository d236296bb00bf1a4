"""What the book's explorer shows: one day under the exact price, (15), and no forecast at all."""

from dataclasses import dataclass

import numpy as np

from gridlib import paper
from gridlib.data.fleet import game_with_share
from gridlib.display import number
from gridlib.errors import InputError
from gridlib.game import Equilibrium, Game
from gridlib.paper.formulas import name_slots
from gridlib.solve import nash_equilibrium, no_forecast_tariff, stackelberg_equilibrium

# The sliders' stops, and where they start.
SHARES = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5)
CAP_RATIOS = (1, 1.25, 1.5, 2, 2.5, 3, 4)
ERRORS = tuple(range(-30, 31, 5))
START = (0.3, 3, 0)
CAP_SPREAD = 3
# Each button's share, cap ratio and error. Its name is a heading of the chapter.
EXPERIMENTS = {
    "Perfect forecast": (0.3, 3, 0),
    "Tight caps": (0.3, 1.5, 0),
    "Tighter caps": (0.3, 1, 0),
    "Gloomy forecast": (0.3, 4, 15),
    "Hopeful forecast": (0.3, 4, -15),
    "Wild forecast": (0.3, 4, -25),
    "Little flexibility": (0.1, 3, 0),
}


@dataclass(frozen=True)
class Outcome:
    """The users' equilibrium under one tariff, and how the paper's condition for it fares.

    Attributes
    ----------
    result
        The equilibrium, or None where the tariff is not defined.
    holds
        Whether the condition is met.
    verdict, explanation
        The same in a few words, and in a sentence or two.
    """

    result: Equilibrium | None
    holds: bool
    verdict: str
    explanation: str


def day_game(share: float, cap_ratio: float) -> Game:
    """The day of Figure 2, in GWh, with ``share`` of its demand given to the default fleet.

    Parameters
    ----------
    share
        The flexible part of each slot's demand, above 0 and at most 1.
    cap_ratio
        The lowest cap, as a multiple of at least 1 of its user's mean load. The highest cap ratio
        is three times that.

    Returns
    -------
    Game
        Twenty users in 24 hourly slots.

    Examples
    --------
    >>> from gridlib.explorer import day_game
    >>> day_game(share=0.3, cap_ratio=3).n_users
    20
    """
    if not 1 <= cap_ratio < np.inf:
        raise InputError(f"cap_ratio is {cap_ratio}: give a finite number of at least 1.")
    day = paper.figure2()
    load = day.regular * (1 + day.total_demand / day.regular.sum())
    ratios = (cap_ratio, CAP_SPREAD * cap_ratio)
    return game_with_share(day.renewable, load, share, cap_ratios=ratios)


def forecast_with(game: Game, error: float) -> float:
    """The forecast b whose error (16), summed over the window, is T delta = ``error``.

    Parameters
    ----------
    game
        A game in which everybody is present throughout, such as a ``day_game``.
    error
        By how much the forecast overstates regular demand less renewable supply, over the window.

    Returns
    -------
    float
        The ``forecast`` to pass to ``paper.forecast_tariff``.

    References
    ----------
    Equation (16) of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.explorer import forecast_with
    >>> forecast_with(Game(renewable=[5, 3], regular=2, demand=[4], cap=4), error=1)
    -1.5
    """
    game.require_everybody_present("the explorer")
    return error / game.n_slots - float(game.surplus.mean())


def exact_outcome(game: Game) -> Outcome:
    """The leader's true optimum, and condition (12).

    Parameters
    ----------
    game
        A game in which everybody is present throughout, such as a ``day_game``.

    Returns
    -------
    Outcome
        Its ``result`` is that of ``stackelberg_equilibrium``.

    References
    ----------
    Theorem 3.1 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib.explorer import day_game, exact_outcome
    >>> exact_outcome(day_game(share=0.3, cap_ratio=1)).verdict
    '(12) fails'
    """
    best, condition = stackelberg_equilibrium(game), paper.condition12(game)
    if condition:
        why = "The capacity condition (12) holds, so this is the paper's formula (9)."
        return Outcome(best, True, "(12) holds", why)
    why = f"The capacity condition (12) fails in {name_slots(condition.slots)}."
    rest = "Another tariff still makes" if best.perfect else "No tariff makes"
    return Outcome(best, False, "(12) fails", f"{why} {rest} supply flat.")


def forecast_outcome(game: Game, error: float) -> Outcome:
    """The equilibrium under the tariff (15) when T delta = ``error``, and condition (17).

    Parameters
    ----------
    game
        A game in which everybody is present throughout, such as a ``day_game``.
    error
        By how much the forecast overstates regular demand less renewable supply, over the window.

    Returns
    -------
    Outcome
        Its ``result`` is None if the scale of (15) is not positive in some slot.

    References
    ----------
    Theorem 3.2 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib.explorer import day_game, forecast_outcome
    >>> forecast_outcome(day_game(share=0.3, cap_ratio=4), error=15).verdict
    '(17) holds'
    """
    forecast = forecast_with(game, error)
    condition = paper.condition17(game, forecast)
    if condition.too_low:
        why = f"Its scale is not positive in {name_slots(condition.too_low)}."
        return Outcome(None, False, "(15) is undefined", f"{why} There is nothing to draw.")
    result = nash_equilibrium(game, paper.forecast_tariff(game, forecast))
    if condition:
        why = "Its capacity condition (17) holds, so formula (18) gives this cost."
        return Outcome(result, True, "(17) holds", why)
    why = f"Its capacity condition (17) fails in {name_slots(condition.too_high)}."
    return Outcome(result, False, "(17) fails", f"{why} Formula (18) does not apply.")


def is_flat(result: Equilibrium) -> bool:
    """Whether controllable supply is the same in every slot, but for rounding.

    Parameters
    ----------
    result
        Any equilibrium.

    Returns
    -------
    bool
        True if the supply varies by at most 1e-9 g_N.

    Examples
    --------
    >>> from gridlib import paper
    >>> from gridlib.explorer import is_flat
    >>> is_flat(paper.perfect_equilibrium(paper.figure2()))
    True
    """
    return bool(np.ptp(result.controllable) <= 1e-9 * result.game.total_demand)


def cost_in_words(result: Equilibrium) -> str:
    """The leader's cost to three decimals. Only a flat supply is said to cost zero.

    Parameters
    ----------
    result
        An equilibrium of a game in GWh.

    Returns
    -------
    str
        The cost with its unit, or a bound on a cost that is too small to show.

    Examples
    --------
    >>> from gridlib.explorer import cost_in_words, day_game, exact_outcome
    >>> cost_in_words(exact_outcome(day_game(share=0.4, cap_ratio=1.25)).result)
    '< 0.001 GWh²'
    """
    rounded = number(result.cost, 3)
    return "< 0.001 GWh²" if rounded == "0.000" and not is_flat(result) else f"{rounded} GWh²"


def no_forecast_outcome(game: Game) -> Outcome:
    """The equilibrium under ``no_forecast_tariff``, and whether it is perfect.

    Its ``scale`` of 5 GWh and its ``level`` of 2 change no schedule.
    They put the price near the others.

    Parameters
    ----------
    game
        A game in which everybody is present throughout, such as a ``day_game``.

    Returns
    -------
    Outcome
        It ``holds`` if controllable supply is flat.

    Examples
    --------
    >>> from gridlib.explorer import day_game, no_forecast_outcome
    >>> no_forecast_outcome(day_game(share=0.3, cap_ratio=1)).verdict
    'not perfect'
    """
    game.require_everybody_present("the explorer")
    result = nash_equilibrium(game, no_forecast_tariff(game, scale=5, level=2))
    if is_flat(result):
        return Outcome(result, True, "perfect", "Every user can take an equal share of the swing.")
    why = "An equal share of the swing would take some user above their cap or below zero."
    return Outcome(result, False, "not perfect", why)
