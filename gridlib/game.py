"""The game, the leader's tariff and an equilibrium of the two."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from gridlib.arrays import Array, Indices, read_only
from gridlib.errors import LARGEST, InputError, as_vector, require
from gridlib.stays import Stays

# Memory grows with the users, with the slots, and by about 100 bytes with each slot of a stay.
MAX_USERS = 5_000_000
MAX_SLOTS = 500_000
MAX_STAY_SLOTS = 50_000_000
MAX_SCHEDULE_ENTRIES = 200_000_000
# With everybody present, a scale that varies takes one bit for each user and slot.
MAX_VARYING_ENTRIES = 25_000_000_000
CAP_ROUNDING = 1e-9
CHUNK_ENTRIES = 2**17


def _require_pair(item: str, limit: int, **given: tuple[ArrayLike, Array]) -> None:
    """Check two arguments that list the same slots or users."""
    (first, (first_given, first_read)), (second, (second_given, second_read)) = given.items()
    if first_read.size != second_read.size:
        raise InputError(
            f"{first} has length {first_read.size} but {second} has length {second_read.size}: "
            f"give both one number per {item}."
        )
    if first_read.size > limit:
        mend = "use longer slots or a shorter window" if item == "slot" else "merge similar users"
        raise InputError(
            f"{first} has {first_read.size:,} {item}s; the limit is {limit:,}: {mend}."
        )
    left, right = (getattr(series, "index", None) for series in (first_given, second_given))
    if left is None or right is None or callable(left) or callable(right) or left.equals(right):
        return
    if (left.isin(right) & (left != right)).any():
        raise InputError(
            f"{first} and {second} have the same {item} at different places of their index: "
            "align the two Series, or pass .to_numpy() to pair them by position."
        )


def _per_user(name: str, given: ArrayLike, demand: tuple[ArrayLike, Array]) -> Array:
    """Read one number for each user, or one for all."""
    is_single = np.isscalar(given) or getattr(given, "shape", None) == ()
    values = np.full(demand[1].size, given) if is_single else given
    read = as_vector(name, values, "user", infinite=True)
    _require_pair("user", MAX_USERS, demand=demand, **{name: (given, read)})
    return read


@dataclass(frozen=True, init=False, eq=False)
class Game:
    """The data of the Stackelberg game (1)-(2), all in one unit of energy.

    Parameters
    ----------
    renewable, regular
        Uncontrollable supply w(t) and regular demand r(t), as energy per slot.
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

    Examples
    --------
    >>> game = Game(renewable=[5, 3, 1], regular=[1, 1, 1], demand=[4, 2], cap=[2, 4])
    >>> game.n_users, game.n_slots, game.surplus
    (2, 3, array([4., 2., 0.]))

    The first user leaves after slot 2, and the second comes halfway through it:

    >>> cars = Game(renewable=[5, 3, 1], regular=[1, 1, 1], demand=[3, 2], cap=2,
    ...             arrival=[0, 1.5], departure=[2, 3])
    >>> cars.slot_caps()
    array([[2., 2., 0.],
           [0., 1., 2.]])
    """

    renewable: Array
    regular: Array
    demand: Array
    cap: Array
    arrival: Array | None = field(default=None, kw_only=True)
    departure: Array | None = field(default=None, kw_only=True)

    def __init__(
        self,
        *,
        renewable: ArrayLike,
        regular: ArrayLike,
        demand: ArrayLike,
        cap: ArrayLike,
        arrival: ArrayLike | None = None,
        departure: ArrayLike | None = None,
    ) -> None:
        w, r = as_vector("renewable", renewable, "slot"), as_vector("regular", regular, "slot")
        _require_pair("slot", MAX_SLOTS, renewable=(renewable, w), regular=(regular, r))
        g = as_vector("demand", demand, "user")
        caps = _per_user("cap", cap, (demand, g))
        require(g > 0, "demand", g, "user", "give a positive demand, or leave the user out")
        require(g >= 1 / LARGEST, "demand", g, "user", "use a unit in which it is 1e-100 or more")
        vars(self).update(renewable=w, regular=r, demand=g, cap=caps)
        if arrival is not None or departure is not None:
            comes = _per_user("arrival", 0 if arrival is None else arrival, (demand, g))
            goes = _per_user("departure", w.size if departure is None else departure, (demand, g))
            given: dict[str, tuple[Any, Array]] = {
                "cap": (cap, caps),
                "arrival": (arrival, comes),
                "departure": (departure, goes),
            }
            for pair in combinations(given.items(), 2):
                _require_pair("user", MAX_USERS, **dict(pair))
            vars(self).update(arrival=comes, departure=goes)
            self.stays.require_inside_window()
            self._require_stays_fit()
        self._require_time_to_finish()

    def _require_stays_fit(self) -> None:
        touched = int((self.stays.end_slot - self.stays.first_slot).sum())
        if self.has_stays and touched > MAX_STAY_SLOTS:
            raise InputError(
                f"the stays add up to {touched:,} slots; the limit is {MAX_STAY_SLOTS:,}: "
                "use longer slots or a shorter window, or merge similar users."
            )

    def _require_time_to_finish(self) -> None:
        needed = self.even_load
        can_finish = self.cap >= needed * (1 - CAP_ROUNDING)
        time = "(departure - arrival)" if self.has_stays else "T"
        mend = (
            f"raise it to at least demand / {time} = {needed[np.argmin(can_finish)]:.10g}, "
            f"{'lengthen the stay, ' if self.has_stays else ''}or lower the demand"
        )
        require(can_finish, "cap", self.cap, "user", mend)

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

    def slot_caps(self, users: slice = slice(None)) -> Array:
        """The most that each of these users can take in each slot, one row per user.

        It is the cap times the part of the slot for which the user is present, and never more
        than the demand.
        """
        rows = np.arange(*users.indices(self.n_users))
        _require_table_fits(rows.size, self.n_slots)
        return self.caps_in(rows[:, None], np.arange(self.n_slots))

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
        """The leader's cost (1) when the flexible users take ``flexible`` in total."""
        total = as_vector("flexible", flexible, "slot")
        self.require_slots("flexible", total)
        return float(np.var(total - (self.surplus - self.surplus.mean())))

    def require_slots(self, name: str, values: Array) -> None:
        """Raise unless ``values`` has one entry per slot."""
        if values.size != self.n_slots:
            raise InputError(
                f"{name} has length {values.size} but the game has {self.n_slots} slots: "
                "give one number per slot."
            )

    def require_schedule_fits(self) -> None:
        """Raise if a table of all users by all slots is too large to build."""
        _require_table_fits(self.n_users, self.n_slots)


def _require_table_fits(users: int, slots: int) -> None:
    if users * slots > MAX_SCHEDULE_ENTRIES:
        raise InputError(
            f"a schedule of {users:,} users by {slots:,} slots is too large; the "
            f"limit is {MAX_SCHEDULE_ENTRIES:,} entries: use flexible and bills, or take a "
            "slice of the users at a time from schedule_of."
        )


@dataclass(frozen=True, eq=False)
class SparseSchedule:
    """A ``schedule_of`` that keeps only the slots in which each user takes something."""

    entries: csr_array

    def __call__(self, users: slice) -> Array:
        rows = self.entries[users]
        _require_table_fits(*rows.shape)
        return np.asarray(rows.toarray(), dtype=float)


def chunks(n_users: int, entries_per_user: int) -> Iterator[slice]:
    """Slices of the users, each small enough for its work to stay in the processor's cache."""
    size = max(1, CHUNK_ENTRIES // entries_per_user)
    return (slice(start, start + size) for start in range(0, n_users, size))


@dataclass(frozen=True, init=False, eq=False)
class Tariff:
    """The leader's price rule (28): ``price(t) = (flexible(t) + offset(t)) / scale(t)``.

    Parameters
    ----------
    offset, scale
        The paper's r~(t) and w~(t) > 0, as energy per slot.

    Examples
    --------
    >>> Tariff(offset=[1, 2], scale=[2, 4]).price([3, 2])
    array([2., 1.])
    """

    offset: Array
    scale: Array

    def __init__(self, offset: ArrayLike, scale: ArrayLike) -> None:
        offsets, scales = as_vector("offset", offset, "slot"), as_vector("scale", scale, "slot")
        _require_pair("slot", MAX_SLOTS, offset=(offset, offsets), scale=(scale, scales))
        mend = "give a positive scale, so that the price rises with demand"
        require(scales > 0, "scale", scales, "slot", mend)
        require(scales >= 1 / LARGEST, "scale", scales, "slot", "make it 1e-100 or more")
        vars(self).update(offset=offsets, scale=scales)

    def price(self, flexible: ArrayLike) -> Array:
        """The price in each slot when the flexible users take ``flexible`` in total."""
        total = as_vector("flexible", flexible, "slot")
        _require_pair("slot", MAX_SLOTS, flexible=(total, total), scale=(self.scale, self.scale))
        return (total + self.offset) / self.scale


@dataclass(frozen=True, eq=False, kw_only=True)
class Equilibrium:
    """What the flexible users do under a tariff, and what it costs everyone.

    Attributes
    ----------
    game
        The game that was solved.
    tariff
        The tariff that the users answer.
    flexible
        The users' total in each slot, shape (T,).
    schedule_of
        ``schedule_of(slice(0, 10))`` gives ten rows of the schedule without building the rest.
    route
        The method that gave the answer.
    iterations
        The steps that it took; 0 for a formula.
    residual
        The largest error left in the equations for the total, in energy per slot.
    """

    game: Game = field(repr=False)
    tariff: Tariff = field(repr=False)
    flexible: Array
    schedule_of: Callable[[slice], Array] = field(repr=False)
    route: str
    iterations: int = 0
    residual: float = 0.0

    def __post_init__(self) -> None:
        read_only(self.flexible)

    @cached_property
    def schedule(self) -> Array:
        """Each user's energy in each slot, shape (n, T). Built on first use."""
        self.game.require_schedule_fits()
        schedule = np.empty((self.game.n_users, self.game.n_slots))
        for users in chunks(*schedule.shape):
            schedule[users] = self.schedule_of(users)
        return read_only(schedule)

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
        if isinstance(self.schedule_of, SparseSchedule):
            return read_only(self.schedule_of.entries @ self.price)
        slices = chunks(self.game.n_users, self.game.n_slots)
        return read_only(np.concatenate([self.schedule_of(users) @ self.price for users in slices]))

    @property
    def cost(self) -> float:
        """The leader's cost (1): the variance of ``controllable``."""
        return self.game.cost(self.flexible)
