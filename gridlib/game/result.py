"""What the users do under a tariff."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array

from gridlib.arrays import Array, read_only
from gridlib.game.data import Game
from gridlib.game.pricing import Tariff
from gridlib.game.schedules import SparseSchedule, Users, bills_at, blocks, whole_table

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Equilibrium:
    """What the flexible users do under a tariff, and what it costs everyone.

    ``nash_equilibrium`` returns one, so there is no need to build it yourself.

    Attributes
    ----------
    game
        The game that was solved.
    tariff
        The tariff that the users answer.
    flexible
        The users' total in each slot, shape (T,).
    schedule_of
        ``schedule_of(users)`` is ``schedule[users]``, without building the other rows. It takes
        an index from 0, a slice, a list of indices or a mask.
    route
        The method that gave the answer.
    iterations
        The steps that it took; 0 for a formula.
    residual
        The largest error left in the equations for the total, in energy per slot.

    References
    ----------
    Definition (3) of arXiv:2407.09948: no user can lower their bill by a change of their own.

    Examples
    --------
    >>> from gridlib import Game, Tariff, nash_equilibrium
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=3)
    >>> result = nash_equilibrium(game, Tariff(offset=[0, 0], scale=[1, 1]))
    >>> result
    Equilibrium(cost=1, n_users=2, n_slots=2, route='newton')
    >>> result.to_frame()[["flexible", "controllable", "price"]]
       flexible  controllable  price
    0       2.0          -1.0    2.0
    1       2.0           1.0    2.0
    """

    game: Game = field(repr=False)
    tariff: Tariff = field(repr=False)
    flexible: Array = field(repr=False)
    schedule_of: Callable[[Users], Array] = field(repr=False)
    route: str
    iterations: int = field(default=0, repr=False)
    residual: float = field(default=0.0, repr=False)

    def __post_init__(self) -> None:
        read_only(self.flexible)

    def __repr__(self) -> str:
        size = f"n_users={self.game.n_users}, n_slots={self.game.n_slots}"
        own = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
        return f"{type(self).__name__}(cost={self.cost:.6g}, {size}, {', '.join(own)})"

    @cached_property
    def schedule(self) -> Array:
        """Each user's energy in each slot, shape (n, T). Built on first use."""
        return whole_table(self.schedule_of, self.game.n_users, self.game.n_slots)

    @property
    def sparse_schedule(self) -> csr_array:
        """The schedule as a new ``scipy.sparse.csr_array``, which holds no zeros.

        For a game with stays it needs memory only for the slots of the stays, so it serves where
        ``schedule`` is too large.
        """
        if isinstance(self.schedule_of, SparseSchedule):
            return self.schedule_of.without_zeros()
        return csr_array(self.schedule)

    @cached_property
    def controllable(self) -> Array:
        """The controllable supply c(t) that balances each slot, shape (T,). May be negative."""
        return read_only(self.flexible - self.game.surplus)

    @cached_property
    def price(self) -> Array:
        """The price paid in each slot, shape (T,). A pure number: it carries no currency."""
        return read_only(self.tariff.price(self.flexible))

    @cached_property
    def bills(self) -> Array:
        """Each user's cost (2), shape (n,)."""
        return bills_at(self.price, self.schedule_of, self.game.n_users)

    @property
    def cost(self) -> float:
        """The leader's cost (1): the variance of ``controllable``."""
        return self.game.cost(self.flexible)

    def per_slot(self) -> dict[str, Array]:
        """The columns of ``to_frame`` as arrays, without pandas."""
        return {
            "renewable": self.game.renewable,
            "regular": self.game.regular,
            "flexible": self.flexible,
            "controllable": self.controllable,
            "price": self.price,
            "offset": self.tariff.offset,
            "scale": self.tariff.scale,
        }

    def per_user(self) -> dict[str, Array]:
        """The columns of ``bills_frame`` as arrays, without pandas."""
        levels, bills = [], []
        for block in blocks(self.schedule_of, self.game.n_users, self.game.n_slots):
            levels.append(self._levels(block))
            bills.append(block @ self.price)
        level, bill = np.concatenate(levels), np.concatenate(bills)
        return {"energy": self.game.demand, "cap": self.game.cap, "level": level, "bill": bill}

    def _levels(self, rows: Array | csr_array) -> Array:
        price, scale = self.price, self.tariff.scale
        if isinstance(rows, np.ndarray):
            return np.asarray(np.where(rows > 0, price + rows / scale, -np.inf).max(axis=1))
        marginal = price[rows.indices] + rows.data / scale[rows.indices]
        return np.asarray(np.maximum.reduceat(marginal, rows.indptr[:-1]))

    def to_frame(self) -> "pd.DataFrame":
        """A table with a row for each slot.

        Returns
        -------
        pandas.DataFrame
            The columns ``renewable``, ``regular``, ``flexible``, ``controllable``, ``price``,
            ``offset`` and ``scale``, as the command names them. The index is that of the Series
            given for the slots, or else counts from 0.
        """
        import pandas as pd

        return pd.DataFrame(self.per_slot(), index=self.game.labels.slots)

    def bills_frame(self) -> "pd.DataFrame":
        """A table with a row for each user.

        Returns
        -------
        pandas.DataFrame
            The columns ``energy`` (the demand), ``cap``, ``level`` and ``bill``, as the command
            names them. A user's level is their highest marginal cost in a slot that they use. The
            index is that of the Series given for the users, or else counts from 0.
        """
        import pandas as pd

        return pd.DataFrame(self.per_user(), index=self.game.labels.users)
