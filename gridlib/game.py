"""The game, the leader's tariff and an equilibrium of the two."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from gridlib.arrays import Array, Indices, read_only
from gridlib.errors import LARGEST, InputError, PandasIndex, as_vector, fitting, require
from gridlib.labels import NO_LABELS, Labels, in_slots, shared_index, warn_of_hole
from gridlib.schedules import CHUNK_ENTRIES as CHUNK_ENTRIES
from gridlib.schedules import MAX_SCHEDULE_ENTRIES as MAX_SCHEDULE_ENTRIES
from gridlib.schedules import SparseSchedule as SparseSchedule
from gridlib.schedules import Users as Users
from gridlib.schedules import bills_at, blocks, picked, require_table_fits, whole_table
from gridlib.schedules import chunks as chunks
from gridlib.stays import Stays

if TYPE_CHECKING:
    import pandas as pd

Times: TypeAlias = ArrayLike | datetime | Sequence[datetime]

# Memory grows with the users, with the slots, and by about 100 bytes with each slot of a stay.
MAX_USERS = 5_000_000
MAX_SLOTS = 500_000
MAX_STAY_SLOTS = 50_000_000
# With everybody present, a scale that varies takes one bit for each user and slot.
MAX_VARYING_ENTRIES = 25_000_000_000
CAP_ROUNDING = 1e-9


def _is_one_number(values: Any) -> bool:
    return bool(values.shape == ()) if hasattr(values, "shape") else np.isscalar(values)


def _require_same_length(item: str, first: str, left: Array, second: str, right: Array) -> None:
    if left.size != right.size:
        raise InputError(
            f"{first} has length {left.size} but {second} has length {right.size}: "
            f"give both one number per {item}."
        )


def _require_positive(
    name: str, values: Array, item: str, mend: str, enlarge: str, labels: PandasIndex
) -> None:
    """Raise with the advice ``mend`` at 0 or less, and with ``enlarge`` below 1 / LARGEST."""
    if values.min() < 1 / LARGEST:
        require(values > 0, name, values, item, mend, labels)
        require(values >= 1 / LARGEST, name, values, item, enlarge, labels)


def _read(
    item: str, given: Mapping[str, Any], first: str, labels: PandasIndex, *, repeat: bool = True
) -> dict[str, Array]:
    """Read arguments that list the same slots or users as the one named ``first``.

    If ``repeat``, each of the others may be one number for all.
    """
    read = {first: as_vector(first, given[first], item, labels=labels)}
    size, limit = read[first].size, MAX_SLOTS if item == "slot" else MAX_USERS
    if size > limit:
        mend = "use longer slots or a shorter window" if item == "slot" else "merge similar users"
        raise InputError(f"{first} has {size:,} {item}s; the limit is {limit:,}: {mend}.")
    for name, values in given.items():
        if name != first:
            listed = np.full(size, values) if repeat and _is_one_number(values) else values
            # A cap may be infinite, and a user's times are held to the window later.
            read[name] = as_vector(name, listed, item, infinite=item == "user", labels=labels)
            _require_same_length(item, first, read[first], name, read[name])
    return read


@dataclass(frozen=True, init=False, eq=False)
class Game:
    """The data of the Stackelberg game (1)-(2), all in one unit of energy.

    Each argument is a list, an array or a pandas Series, and becomes a read-only array of the same
    name. A Series lends its index to errors and to the result's tables. Series are paired by
    position, with a warning if their indexes differ or the slots' index has a hole.

    Parameters
    ----------
    renewable, regular
        Uncontrollable supply w(t) and regular demand r(t), as energy per slot. One of the two may
        be a single number, which serves all slots.
    demand
        The energy g_i > 0 that each flexible user needs over the whole window.
    cap
        The most energy that each user can take in one whole slot: at least ``demand / T``, or
        ``demand / (departure - arrival)``, and ``inf`` for no cap. A single number serves all
        users.
    arrival, departure
        When each user comes and goes, in slots from the start, with
        ``0 <= arrival < departure <= T``. A single number serves all users, and the defaults are
        0 and T, as in the paper. They may be fractions: a user who is present for a part of a
        slot has that part of the cap in it. The attributes are None if neither is given.

        They may also be timestamps, if ``renewable`` or ``regular`` has an evenly spaced
        ``DatetimeIndex`` of the times at which the slots begin. Where the clocks change, give
        both with their time zone.
    labels
        The indexes ``labels.slots`` and ``labels.users``. Leave this out: it is how
        ``dataclasses.replace`` hands them on to a changed copy.

    Raises
    ------
    InputError
        If the data makes no game, as when a cap is too low to finish in time.

    References
    ----------
    Cheng, Chen, Wu and Mu (2024), An Optimal Pricing Formula for Smart Grid based on Stackelberg
    Game, arXiv:2407.09948, problems (1) and (2). Arrival and departure are this book's addition.

    Examples
    --------
    >>> game = Game(renewable=[5, 3, 1], regular=1, demand=[4, 2], cap=[2, 4])
    >>> game.n_users, game.n_slots, game.surplus
    (2, 3, array([4., 2., 0.]))

    The first user leaves after slot 2, and the second comes halfway through it:

    >>> stays = {"arrival": [0, 1.5], "departure": [2, 3]}
    >>> cars = Game(renewable=[5, 3, 1], regular=1, demand=[3, 2], cap=2, **stays)
    >>> cars.slot_caps()
    array([[2., 2., 0.],
           [0., 1., 2.]])

    With times on the slots, a stay can be given in times too:

    >>> import pandas as pd
    >>> sun = pd.Series([5, 3, 1], pd.date_range("2025-06-01 12:00", periods=3, freq="h"))
    >>> comes = pd.Timestamp("2025-06-01 13:30")
    >>> Game(renewable=sun, regular=1, demand=[2], cap=2, arrival=comes).arrival
    array([1.5])
    """

    renewable: Array
    regular: Array
    demand: Array
    cap: Array
    arrival: Array | None = field(default=None, kw_only=True)
    departure: Array | None = field(default=None, kw_only=True)
    labels: Labels = field(default=NO_LABELS, kw_only=True, repr=False)

    def __init__(
        self,
        *,
        renewable: ArrayLike,
        regular: ArrayLike,
        demand: ArrayLike,
        cap: ArrayLike,
        arrival: Times | None = None,
        departure: Times | None = None,
        labels: Labels = NO_LABELS,
    ) -> None:
        grid = {"renewable": renewable, "regular": regular}
        slots = shared_index("slot", grid, labels.slots)
        listed = "regular" if _is_one_number(renewable) else "renewable"
        vars(self).update(_read("slot", grid, listed, slots))
        slots = fitting(slots, self.n_slots)
        warn_of_hole(slots)

        fleet: dict[str, Any] = {"demand": demand, "cap": cap}
        if arrival is not None or departure is not None:
            fleet["arrival"] = 0 if arrival is None else arrival
            fleet["departure"] = self.n_slots if departure is None else departure
        users = shared_index("user", fleet, labels.users)
        for name in ("arrival", "departure"):
            if name in fleet:
                fleet[name] = in_slots(name, fleet[name], Labels(slots, users))
        vars(self).update(_read("user", fleet, "demand", users))
        vars(self).update(labels=Labels(slots, fitting(users, self.n_users)))

        mend = "give a positive demand, or leave the user out"
        enlarge = "use a unit in which it is 1e-100 or more"
        _require_positive("demand", self.demand, "user", mend, enlarge, self.labels.users)
        if self.arrival is not None:
            self._require_stays()
        self._require_time_to_finish()

    def __post_init__(self) -> None:
        """A subclass that is a dataclass gets an ``__init__`` of its own, which only calls this."""
        Game.__init__(self, **{each.name: getattr(self, each.name) for each in fields(Game)})

    def _require_stays(self) -> None:
        self.stays.require_inside_window(self.labels.users)
        touched = int((self.stays.end_slot - self.stays.first_slot).sum())
        if self.has_stays and touched > MAX_STAY_SLOTS:
            raise InputError(
                f"the stays add up to {touched:,} slots; the limit is {MAX_STAY_SLOTS:,}: "
                "use longer slots or a shorter window, or merge similar users."
            )

    def _require_time_to_finish(self) -> None:
        can_finish = self.cap >= self.even_load * (1 - CAP_ROUNDING)
        if can_finish.all():
            return
        needed = f"{self.even_load[can_finish.argmin()]:.10g}"
        if self.has_stays:
            rule = f"demand / (departure - arrival) = {needed}, lengthen the stay"
        else:
            rule = f"demand / T = {needed}"
        mend = f"raise it to at least {rule}, or lower the demand"
        require(can_finish, "cap", self.cap, "user", mend, self.labels.users)

    @cached_property
    def stays(self) -> Stays:
        """Every user's stay. Without ``arrival`` and ``departure`` it is the whole window."""
        if self.arrival is None or self.departure is None:
            start, end = np.broadcast_to([[0.0], [self.n_slots]], (2, self.n_users))
            return Stays(start, end, self.n_slots)
        return Stays(self.arrival, self.departure, self.n_slots)

    @property
    def even_load(self) -> Array:
        """Each user's energy per whole slot, if they spread their demand over their stay."""
        return self.demand / (self.stays.duration if self.has_stays else self.n_slots)

    @cached_property
    def has_stays(self) -> bool:
        """Whether some user arrives after the start or leaves before the end."""
        if self.arrival is None or self.departure is None:
            return False
        return bool(self.arrival.max() > 0 or self.departure.min() < self.n_slots)

    @property
    def n_users(self) -> int:
        """The number n of flexible users."""
        return self.demand.size

    @property
    def n_slots(self) -> int:
        """The number T of slots."""
        return self.renewable.size

    @cached_property
    def total_demand(self) -> float:
        """The energy g_N of all flexible users together."""
        return float(self.demand.sum())

    @cached_property
    def surplus(self) -> Array:
        """Renewable supply less regular demand, w(t) - r(t)."""
        return read_only(self.renewable - self.regular)

    @cached_property
    def surplus_rounding(self) -> float:
        """How far the rounding of w(t) and r(t) may have moved the surplus, up to 1e-7 g_N / T."""
        grid = max(np.abs(self.renewable).max(), np.abs(self.regular).max())
        return min(2 * float(np.spacing(grid)), 1e-7 * self.total_demand / self.n_slots)

    @cached_property
    def usable_cap(self) -> Array:
        """The caps, moved into [demand / T, demand]: finite, and allowing the same schedules.

        With stays the range is from the cap that just finishes in time, to the one that gives
        the whole demand in the user's shortest part of a slot.
        """
        most = self.demand / self.stays.shortest_part if self.has_stays else self.demand
        return read_only(np.minimum(np.maximum(self.cap, self.even_load), most))

    def slot_caps(self, users: Users = slice(None)) -> Array:
        """The most that each user can take in each slot.

        It is the cap times the part of the slot for which the user is present, and never more
        than the demand.

        Parameters
        ----------
        users
            An index from 0, a slice, a list of indices or a mask. By default all users.

        Returns
        -------
        numpy.ndarray
            One row for each of these users. An index alone gives that row, shape (T,).
        """
        rows = picked(users, self.n_users, self.n_slots)
        return self.caps_in(rows[..., None], np.arange(self.n_slots))

    def caps_in(self, users: Indices, slots: Indices) -> Array:
        """The entries of ``slot_caps`` for these pairs of a user and a slot (indices from 0)."""
        caps = self.usable_cap[users] * self.stays.presence(users, slots)
        return np.asarray(np.minimum(caps, self.demand[users]))

    def require_everybody_present(self, what: str) -> None:
        """Raise if the game has stays, for which ``what`` does not hold."""
        if self.has_stays:
            raise InputError(
                f"{what} assumes that every user is present in every slot, but this game has "
                "stays (arrival and departure): use gridlib.stackelberg_equilibrium or "
                "gridlib.nash_equilibrium, which honour them."
            )

    def cost(self, flexible: ArrayLike) -> float:
        """The leader's cost (1) of a total that the flexible users might take.

        Parameters
        ----------
        flexible
            The users' total in each slot.

        Returns
        -------
        float
            The variance of the controllable supply ``flexible - surplus``.
        """
        total = self.read_slots("flexible", flexible)
        return float(np.var(total - (self.surplus - self.surplus.mean())))

    def read_slots(self, name: str, values: ArrayLike) -> Array:
        """The argument ``name`` as a read-only array. Raise unless it has one number per slot."""
        vector = as_vector(name, values, "slot")
        self.require_slots(name, vector)
        return vector

    def require_slots(self, name: str, values: Array) -> None:
        """Raise unless ``values`` has one entry per slot."""
        if values.size != self.n_slots:
            raise InputError(
                f"{name} has length {values.size} but the game has {self.n_slots} slots: "
                "give one number per slot."
            )

    def require_schedule_fits(self) -> None:
        """Raise if a table of all users by all slots is too large to build."""
        require_table_fits(self.n_users, self.n_slots)


@dataclass(frozen=True, init=False, eq=False)
class Tariff:
    """The leader's price rule (28): ``price(t) = (flexible(t) + offset(t)) / scale(t)``.

    Parameters
    ----------
    offset, scale
        The paper's r~(t) and w~(t) > 0, as energy per slot. The offset moves a slot's price up or
        down. The scale is the energy that raises it by 1.

    References
    ----------
    Equation (28) of arXiv:2407.09948, which is the price (4) in the notation (5).

    Examples
    --------
    >>> Tariff(offset=[1, 2], scale=[2, 4]).price([3, 2])
    array([2., 1.])
    """

    offset: Array
    scale: Array

    def __init__(self, offset: ArrayLike, scale: ArrayLike) -> None:
        given = {"offset": offset, "scale": scale}
        slots = shared_index("slot", given)
        read = _read("slot", given, "offset", slots, repeat=False)
        mend = "give a positive scale, so that the price rises with demand"
        _require_positive("scale", read["scale"], "slot", mend, "make it 1e-100 or more", slots)
        vars(self).update(read)

    def price(self, flexible: ArrayLike) -> Array:
        """The price at a total that the flexible users might take.

        Parameters
        ----------
        flexible
            The users' total in each slot.

        Returns
        -------
        numpy.ndarray
            The price in each slot, shape (T,).
        """
        total = as_vector("flexible", flexible, "slot")
        _require_same_length("slot", "flexible", total, "scale", self.scale)
        return (total + self.offset) / self.scale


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
    >>> from gridlib import nash_equilibrium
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
        rows = blocks(self.schedule_of, self.game.n_users, self.game.n_slots)
        level, bill = np.hstack([(self._levels(block), block @ self.price) for block in rows])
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
