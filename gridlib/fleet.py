"""What users can do: one best response, their regret, and the totals that they can reach."""

import numpy as np
from numpy.typing import ArrayLike

from gridlib.arrays import Array, Indices
from gridlib.errors import InputError, as_vector, name_entry
from gridlib.game import Game, Tariff, chunks
from gridlib.game.pricing import require_tariff
from gridlib.labels import require_fit

FEASIBLE = 1e-6
_MAX_ANCHORS = 16
# A table of levels by slots with this many entries is faster than another bisection.
_TRIED_AT_ONCE = 2048


def fill(floor: Array, width: Array, demand: float, cap: float | Array) -> Array:
    """Return ``clip(level * width - floor, 0, cap)`` at the level where it sums to ``demand``.

    This is water-filling: the level rises until the slots hold the demand.

    Parameters
    ----------
    floor, width
        Where each slot starts to fill, and how fast it fills as the level rises (positive).
    demand
        The amount to share out.
    cap
        The most that a slot takes: one number, or one for each slot.

    Returns
    -------
    numpy.ndarray
        The amount in each slot.

    Examples
    --------
    >>> import numpy as np
    >>> from gridlib.fleet import fill
    >>> fill(np.array([0.0, 1, 9]), np.ones(3), demand=3, cap=5)
    array([2., 1., 0.])
    """
    cap = np.minimum(cap, demand)
    opens = floor / width
    # The level is measured from the slot that opens nearest to it. From any other, the rounding
    # of a large floor or of a far level could swallow the demand.
    order = opens.argsort()
    filled = np.full(opens.shape, cap)[order].cumsum()
    anchor = order[min(int(filled.searchsorted(demand)), opens.size - 1)]
    for _ in range(_MAX_ANCHORS):
        above = opens - opens[anchor]
        taken, level = _fill_from_anchor(above, width, demand, cap)
        if abs(level) * width.max() <= 100 * demand:
            break
        anchor = np.abs(above - level).argmin()
        if above[anchor] == 0:
            break
    return taken


def _fill_from_anchor(
    opens: Array, width: Array, demand: float, cap: float | Array
) -> tuple[Array, float]:
    """Search the levels at which slots open and close, and interpolate between two of them."""
    knots = np.concatenate([opens, opens + cap / width])
    knots.sort()

    def taken_at(levels: Array) -> Array:
        taken = levels - opens
        taken *= width
        return np.minimum(np.maximum(taken, 0.0, out=taken), cap, out=taken)

    while knots.size > 2 and knots.size * opens.size > _TRIED_AT_ONCE:
        middle = (knots.size - 1) // 2
        knots = knots[middle:] if taken_at(knots[middle]).sum() < demand else knots[: middle + 1]
    taken = taken_at(knots[:, None])
    totals = taken.sum(axis=1)
    upper = 1 + totals[1:-1].searchsorted(demand)
    lower = upper - 1
    rise = totals[upper] - totals[lower]
    share = min((demand - totals[lower]) / rise, 1.0) if rise > 0 else 0.0
    below, above = taken[lower], taken[upper]
    return below + share * (above - below), knots[lower] + share * (knots[upper] - knots[lower])


def best_response(tariff: Tariff, others: ArrayLike, demand: float, cap: float = np.inf) -> Array:
    """The schedule that solves one user's problem (2) when the others take ``others`` in total.

    Parameters
    ----------
    tariff
        The price rule (28), with one entry for each slot.
    others
        The other users' total in each slot.
    demand, cap
        This user's demand, and the most that they can take in one slot.

    Returns
    -------
    numpy.ndarray
        The user's energy in each slot, shape (T,).

    References
    ----------
    Problem (2) of arXiv:2407.09948. It is solved by water-filling, with ``fill``.

    Examples
    --------
    >>> from gridlib import Tariff
    >>> from gridlib.fleet import best_response
    >>> best_response(Tariff(offset=[0, 2], scale=[1, 1]), others=[0, 0], demand=3)
    array([2., 1.])
    """
    require_tariff("tariff", tariff)
    taken = as_vector("others", others, "slot")
    alone = Game(renewable=taken, regular=taken, demand=[demand], cap=[cap])
    alone.require_slots("tariff", tariff.scale)
    require_fit("slot", "the tariff", tariff.labels, {"others": others})
    return fill((taken + tariff.offset) / 2, tariff.scale, demand, alone.usable_cap[0])


def _read_schedule(game: Game, tariff: Tariff, schedule: ArrayLike) -> Array:
    """The schedule as an array. Raise unless it, the tariff and the game fit one another."""
    game.require_schedule_fits()
    require_tariff("tariff", tariff)
    game.require_slots("tariff", tariff.scale)
    shape = game.n_users, game.n_slots
    wanted = f"give one row per user and one column per slot, {shape}"
    try:
        rows = np.asarray(schedule, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"schedule cannot be read as real numbers ({error}): {wanted}.") from error
    if rows.shape != shape:
        raise InputError(f"schedule has shape {rows.shape}: {wanted}.")
    require_fit("slot", "the game", game.labels, {"tariff": tariff, "schedule": schedule})
    require_fit("user", "the game", game.labels, {"schedule": schedule})
    return rows


def _require_feasible(game: Game, rows: Array, caps: Array) -> None:
    off_demand = np.abs(rows.sum(axis=1) - game.demand)
    below_zero = -rows.min(axis=1)
    above_cap = (rows - caps).max(axis=1)
    feasible = np.max([off_demand, below_zero, above_cap], axis=0) <= FEASIBLE * game.demand
    if not feasible.all():
        first, names = int(feasible.argmin()), game.labels.users
        who = f"user {first + 1}" if names is None else name_entry("user", first, names)
        within = ", within the stay" if game.has_stays else ""
        raise InputError(
            f"schedule of {who} is not feasible: make it sum to the demand and stay between 0 "
            f"and the cap{within}."
        )


def best_responses(game: Game, tariff: Tariff, schedule: ArrayLike) -> Array:
    """Each user's best response to the rest of a feasible ``schedule``, shape (n, T).

    Parameters
    ----------
    game
        Any game, with stays or without.
    tariff
        The price rule (28), with one entry for each slot.
    schedule
        Each user's energy in each slot, shape (n, T). It must meet the demands and keep the bounds.

    Returns
    -------
    numpy.ndarray
        Row i is user i's best schedule while the other rows stay as they are.

    References
    ----------
    Problem (2) of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game, Tariff
    >>> from gridlib.fleet import best_responses
    >>> game = Game(renewable=[0, 0], regular=0, demand=[2, 2], cap=2)
    >>> tariff = Tariff(offset=[0, 0], scale=[1, 1])
    >>> best_responses(game, tariff, [[2, 0], [2, 0]])
    array([[0.5, 1.5],
           [0.5, 1.5]])
    """
    rows = _read_schedule(game, tariff, schedule)
    caps = game.slot_caps() if game.has_stays else game.usable_cap[:, None]
    _require_feasible(game, rows, caps)
    numerator = rows.sum(axis=0) + tariff.offset
    best = np.zeros_like(rows)
    for user, stay in enumerate(map(slice, game.stays.first_slot, game.stays.end_slot)):
        others, cap = numerator[stay] - rows[user, stay], caps[user, stay]
        best[user, stay] = fill(others / 2, tariff.scale[stay], game.demand[user], cap)
    return best


def regret(game: Game, tariff: Tariff, schedule: ArrayLike) -> Array:
    """What each user would save by changing their own schedule alone, shape (n,).

    It is zero for every user exactly at the Nash equilibrium (3).

    Parameters
    ----------
    game
        Any game, with stays or without.
    tariff
        The price rule (28), with one entry for each slot.
    schedule
        Each user's energy in each slot, shape (n, T). It must meet the demands and keep the bounds.

    Returns
    -------
    numpy.ndarray
        Each user's bill less that of their best response.

    References
    ----------
    Definition (3) of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game, Tariff
    >>> from gridlib.fleet import regret
    >>> game = Game(renewable=[0, 0], regular=0, demand=[2, 2], cap=2)
    >>> tariff = Tariff(offset=[0, 0], scale=[1, 1])
    >>> regret(game, tariff, [[2, 0], [2, 0]]), regret(game, tariff, [[1, 1], [1, 1]])
    (array([4.5, 4.5]), array([0., 0.]))
    """
    best = best_responses(game, tariff, schedule)
    rows = np.asarray(schedule, dtype=float)
    marginal = (rows.sum(axis=0) + best + tariff.offset) / tariff.scale
    # Both schedules have the same sum, so any constant may be taken off. This one spares digits.
    marginal -= np.take_along_axis(marginal, np.abs(rows - best).argmax(axis=1)[:, None], axis=1)
    saving: Array = np.maximum(((rows - best) * marginal).sum(axis=1), 0)
    return saving


def uniform_total(game: Game) -> Array:
    """The users' total if each spreads their demand evenly over their stay, shape (T,).

    Parameters
    ----------
    game
        Any game, with stays or without.

    Returns
    -------
    numpy.ndarray
        The total in each slot.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.fleet import uniform_total
    >>> uniform_total(Game(renewable=[0, 0], regular=[0, 0], demand=[3], cap=2, arrival=0.5))
    array([1., 2.])
    """
    if not game.has_stays:
        return np.full(game.n_slots, game.total_demand / game.n_slots)
    user, slot = game.stays.entries()
    taken = game.even_load[user] * game.stays.presence(user, slot)
    return np.asarray(np.bincount(slot, taken, game.n_slots), dtype=float)


def marginal_rank(game: Game) -> Indices:
    """For each user, the slot (index from 0) in which they would finish if they ran at full cap."""
    game.require_everybody_present("marginal_rank")
    last = np.minimum(np.ceil(game.demand / game.usable_cap), game.n_slots) - 1
    return last.astype(np.intp)


def steepest_total(game: Game) -> Array:
    """The total f(k) - f(k - 1) when every user takes the earliest slots at full cap.

    Here f(k) = sum_i min(g_i, k cap_i). The reachable totals are the averages of its orderings.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.

    Returns
    -------
    numpy.ndarray
        The total in each slot, shape (T,). It never rises from one slot to the next.

    References
    ----------
    The book's chapter on the exact price, which describes the reachable totals by f.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.fleet import steepest_total
    >>> steepest_total(Game(renewable=[0, 0, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4]))
    array([4., 2., 0.])
    """
    game.require_everybody_present("steepest_total")
    slots = game.n_slots
    total, marginal = np.zeros(slots), marginal_rank(game)
    for users in chunks(game.n_users, 8):
        demand, cap, full = game.demand[users], game.usable_cap[users], marginal[users]
        # A slot gets the whole cap of everybody who finishes in a later one.
        caps_finishing = np.bincount(full, cap, slots)
        total[:-1] += caps_finishing[1:][::-1].cumsum()[::-1]
        total += np.bincount(full, (demand - full * cap).clip(0, cap), slots)
    return total


def overloaded_slots(game: Game, total: ArrayLike, tolerance: float | None = None) -> list[int]:
    """The slots (indices from 0) that together ask for more than the users can put into them.

    The list is empty exactly when ``total`` is reachable. Otherwise it is the smallest set with
    the largest excess.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.
    total
        The energy wanted in each slot. It must sum to g_N.
    tolerance
        An excess up to this energy counts as rounding. By default it is 1e-12 g_N.

    Returns
    -------
    list of int
        The slots, in rising order.

    References
    ----------
    Gale (1957). A theorem on flows in networks. Pacific Journal of Mathematics 7, 1073-1082.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.fleet import overloaded_slots
    >>> game = Game(renewable=[5, 1, 0], regular=0, demand=[4, 2], cap=[2, 4])
    >>> overloaded_slots(game, [5, 1, 0]), overloaded_slots(game, [4, 1, 1])
    ([0], [])
    """
    game.require_everybody_present("overloaded_slots")
    wanted = game.read_slots("total", total)
    if not abs(wanted.sum() - game.total_demand) <= FEASIBLE * np.abs(wanted).sum():
        raise InputError(
            f"total sums to {wanted.sum():.10g}: make it sum to the users' demand, "
            f"{game.total_demand:.10g}."
        )
    rounding = 1e-12 * game.total_demand if tolerance is None else tolerance
    order = (-wanted).argsort(kind="stable")
    return first_with_most_excess(order, wanted[order] - steepest_total(game), rounding)


def first_with_most_excess(order: Indices, excesses: Array, rounding: float) -> list[int]:
    """The shortest start of ``order`` at which the sum of ``excesses`` peaks above ``rounding``."""
    excess = excesses.cumsum()[:-1]
    most = excess.max(initial=-np.inf)
    if most <= rounding:
        return []
    count = int((excess >= most - rounding).argmax()) + 1
    return sorted(order[:count].tolist())
