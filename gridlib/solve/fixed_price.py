"""The users' answer to prices that do not depend on what they take."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from gridlib.arrays import Array, Indices, read_only
from gridlib.errors import InputError
from gridlib.fleet import steepest_total
from gridlib.game import Game
from gridlib.game.arguments import is_one_number
from gridlib.game.schedules import ScheduleOf, SparseSchedule, Users, bills_at, picked, whole_table
from gridlib.solve._stays.entries import Entries
from gridlib.solve.newton import ranks


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class FixedPriceResponse:
    """What the flexible users do under fixed prices. Its names mean what they do in an Equilibrium.

    ``fixed_price_response`` returns one, so there is no need to build it yourself.

    Attributes
    ----------
    game
        The game whose users answer.
    price
        The price in each slot, shape (T,).
    flexible
        The users' total in each slot, shape (T,).
    schedule_of
        ``schedule_of(users)`` is ``schedule[users]``, without building the other rows.

    Examples
    --------
    >>> from gridlib import Game, fixed_price_response
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=2)
    >>> response = fixed_price_response(game, [1, 2])
    >>> response
    FixedPriceResponse(cost=0, n_users=2, n_slots=2)
    >>> response.flexible, response.bills
    (array([3., 1.]), array([1., 4.]))
    """

    game: Game
    price: Array
    flexible: Array
    schedule_of: ScheduleOf

    def __repr__(self) -> str:
        size = f"n_users={self.game.n_users}, n_slots={self.game.n_slots}"
        return f"{type(self).__name__}(cost={self.cost:.6g}, {size})"

    @cached_property
    def schedule(self) -> Array:
        """Each user's energy in each slot, shape (n, T). Built on first use."""
        return whole_table(self.schedule_of, self.game.n_users, self.game.n_slots)

    @property
    def sparse_schedule(self) -> csr_array:
        """The schedule as a new ``scipy.sparse.csr_array``, which holds no zeros."""
        if isinstance(self.schedule_of, SparseSchedule):
            return self.schedule_of.without_zeros()
        return csr_array(self.schedule)

    @cached_property
    def controllable(self) -> Array:
        """The controllable supply c(t) that balances each slot, shape (T,). May be negative."""
        return read_only(self.flexible - self.game.surplus)

    @cached_property
    def bills(self) -> Array:
        """What each user pays, shape (n,)."""
        return bills_at(self.price, self.schedule_of, self.game.n_users)

    @property
    def cost(self) -> float:
        """The leader's cost (1): the variance of ``controllable``."""
        return self.game.cost(self.flexible)


def fixed_price_response(
    game: Game, price: ArrayLike, *, ties: Literal["evenly", "earliest"] = "evenly"
) -> FixedPriceResponse:
    """The users' cheapest schedules under prices that do not depend on what they take.

    Each user takes the cheapest slot of their stay at full cap, then the next cheapest, and so on
    until they are done. Nobody's choice affects anybody else's bill.

    Parameters
    ----------
    game
        Any game, with or without stays.
    price
        The price in each slot. A single number serves all slots. Only the order of the prices
        matters for the schedules, and two slots tie only if their prices are exactly equal.
    ties
        What a user does with slots of the same price, which the bill does not decide. With
        ``"evenly"`` they draw the same power in all of them, for as long as they are present.
        With ``"earliest"`` they fill the earlier slot first.

    Returns
    -------
    FixedPriceResponse
        The users' total, schedules and bills, and the leader's cost.

    Raises
    ------
    InputError
        If ``price`` does not fit the game's slots, or ``ties`` is neither of the two rules.

    Notes
    -----
    With everybody present, the total takes O(n + T log T) steps, and no schedule is built until
    it is asked for. With stays, the work grows with the slots of all stays added up.

    References
    ----------
    Problem (2) of arXiv:2407.09948, with a price that stays as it is. It is then a continuous
    knapsack problem, which the greedy method solves.

    Examples
    --------
    Slots 2 and 3 are cheap. The first user needs both and more, and the second has a choice:

    >>> from gridlib import Game, fixed_price_response
    >>> game = Game(renewable=[1, 5, 3], regular=0, demand=[5, 2], cap=2)
    >>> fixed_price_response(game, [2, 1, 1]).schedule
    array([[1., 2., 2.],
           [0., 1., 1.]])
    >>> fixed_price_response(game, [2, 1, 1], ties="earliest").flexible
    array([1., 4., 2.])
    """
    if not isinstance(ties, str) or ties not in ("evenly", "earliest"):
        raise InputError(f"ties is {ties!r}: give 'evenly' or 'earliest'.")
    listed = np.full(game.n_slots, price) if is_one_number(price) else price
    prices = game.read_slots("price", listed)
    # Users fill the slots tier by tier, from tier 0 up, and the slots of one tier together.
    rank = ranks(prices.argsort(kind="stable"))
    tier = rank if ties == "earliest" else np.unique(prices, return_inverse=True)[1]
    fill_tiers = _fill_within_stays if game.has_stays else _fill_whole_window
    total, schedule_of = fill_tiers(game, rank, tier)
    return FixedPriceResponse(
        game=game, price=prices, flexible=read_only(total), schedule_of=schedule_of
    )


def _fill_whole_window(game: Game, rank: Indices, tier: Indices) -> tuple[Array, ScheduleOf]:
    size = np.bincount(tier)
    n_tied, n_cheaper = size[tier], (size.cumsum() - size)[tier]
    total = np.bincount(tier, steepest_total(game)[rank])[tier] / n_tied
    return total, partial(_rows, game, n_cheaper, n_tied)


def _rows(game: Game, n_cheaper: Indices, n_tied: Indices, users: Users) -> Array:
    rows = picked(users, game.n_users, game.n_slots)[..., None]
    demand, cap = game.demand[rows], game.usable_cap[rows]
    return np.asarray(np.clip((demand - cap * n_cheaper) / n_tied, 0, cap))


def _fill_within_stays(game: Game, rank: Indices, tier: Indices) -> tuple[Array, ScheduleOf]:
    entries = Entries.of(game)
    last_tier = entries.of_users(np.sort(tier)[entries.last_rank(rank)])
    own_tier = entries.of_slots(tier)
    full = entries.cap * (own_tier < last_tier)
    rest = np.maximum(game.demand - entries.sum_by_user(full), 0)
    time_in_last = game.stays.presence(entries.user, entries.slot) * (own_tier == last_tier)
    power = rest / entries.sum_by_user(time_in_last)
    taken = np.minimum(full + entries.of_users(power) * time_in_last, entries.cap)
    return entries.sum_by_slot(taken), entries.schedule(taken)
