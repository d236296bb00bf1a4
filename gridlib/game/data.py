"""The data of a game: the grid, and the flexible users."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import datetime
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from gridlib.arrays import Array, Indices, read_only
from gridlib.errors import InputError, PandasIndex, as_vector, require
from gridlib.game.arguments import is_one_number, read_lists, require_positive, set_fields
from gridlib.game.pricing import Tariff, require_tariff
from gridlib.game.schedules import Users, picked, require_table_fits
from gridlib.labels import NO_LABELS, Labels, as_labels, first_index, require_fit, shared_index
from gridlib.slot_times import in_slots, warn_of_hole
from gridlib.stays import Stays

Times: TypeAlias = ArrayLike | datetime | Sequence[datetime]

# Memory grows by about 100 bytes with each slot of a stay.
MAX_STAY_SLOTS = 50_000_000
# With everybody present, a scale that varies takes one bit for each user and slot.
MAX_VARYING_ENTRIES = 25_000_000_000
CAP_ROUNDING = 1e-9


def _is_counted(times: object, default: int) -> bool:
    """Whether ``times`` may be a game's own array of slots, and mean more than the default."""
    is_own = isinstance(times, np.ndarray) and times.ndim == 1 and times.dtype == float
    return is_own and bool(np.any(times != default))


@dataclass(frozen=True, init=False, eq=False)
class Game:
    """The data of the Stackelberg game (1)-(2), all in one unit of energy.

    Each argument is a list, an array or a pandas Series, and becomes a read-only array of the same
    name. A Series lends its index to errors and to the result's tables. Series are paired by
    position. A label that stands at different places in two of them is an error. Other differences
    get a warning, and so does a hole in the slots' index. The index 0, 1, 2, ... carries no labels.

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
        ``dataclasses.replace`` hands them on to a changed copy, whose new Series must fit them.
        To relabel a copy on purpose, give None.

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
    >>> from gridlib import Game
    >>> game = Game(renewable=[5, 3, 1], regular=1, demand=[4, 2], cap=[2, 4])
    >>> game.n_users, game.n_slots, game.surplus
    (2, 3, array([4., 2., 0.]))

    The first user leaves after slot 2, and the second comes halfway through it:

    >>> from gridlib import Game
    >>> stays = {"arrival": [0, 1.5], "departure": [2, 3]}
    >>> cars = Game(renewable=[5, 3, 1], regular=1, demand=[3, 2], cap=2, **stays)
    >>> cars.slot_caps()
    array([[2., 2., 0.],
           [0., 1., 2.]])

    With times on the slots, a stay can be given in times too:

    >>> import pandas as pd
    >>> from gridlib import Game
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
        labels: Labels | Mapping[str, PandasIndex] | None = NO_LABELS,
    ) -> None:
        self._take(renewable, regular, demand, cap, arrival, departure, labels)

    def __post_init__(self) -> None:
        """A subclass that is a dataclass has an ``__init__`` that only stores its arguments."""
        self._take(**{each.name: getattr(self, each.name) for each in fields(Game)})

    def _take(
        self,
        renewable: ArrayLike,
        regular: ArrayLike,
        demand: ArrayLike,
        cap: ArrayLike,
        arrival: Times | None,
        departure: Times | None,
        labels: Labels | Mapping[str, PandasIndex] | None,
    ) -> None:
        """Read the arguments into the fields, and raise unless they make a game."""
        inherited = as_labels(labels)
        self._take_grid({"renewable": renewable, "regular": regular}, inherited, arrival, departure)
        fleet = {"demand": demand, "cap": cap}
        if arrival is None and departure is None:
            self._take_fleet(fleet, inherited)
        else:
            comes = 0 if arrival is None else arrival
            goes = self.n_slots if departure is None else departure
            self._take_fleet({**fleet, "arrival": comes, "departure": goes}, inherited)
            self._require_stays()
        self._require_time_to_finish()

    def _take_grid(
        self, grid: Mapping[str, Any], inherited: Labels, arrival: object, departure: object
    ) -> None:
        listed = "regular" if is_one_number(grid["renewable"]) else "renewable"
        set_fields(self, read_lists("slot", grid, listed, first_index("slot", grid, inherited)))
        # Stays that are counted in the slots of the original would move with a new window.
        is_tied = _is_counted(arrival, default=0) or _is_counted(departure, default=self.n_slots)
        slots = shared_index("slot", grid, self.n_slots, inherited, is_tied=is_tied)
        warn_of_hole(slots)
        set_fields(self, {"labels": Labels(slots)})

    def _take_fleet(self, fleet: Mapping[str, Any], inherited: Labels) -> None:
        named = Labels(self.labels.slots, first_index("user", fleet, inherited))
        times = [name for name in ("arrival", "departure") if name in fleet]
        counted = {name: in_slots(name, fleet[name], named) for name in times}
        set_fields(self, read_lists("user", {**fleet, **counted}, "demand", named.users))
        users = shared_index("user", fleet, self.n_users, inherited)
        set_fields(self, {"labels": Labels(self.labels.slots, users)})
        mend = "give a positive demand, or leave the user out"
        enlarge = "use a unit in which it is 1e-100 or more"
        require_positive("demand", self.demand, "user", mend, enlarge, users)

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
            start = np.broadcast_to(0.0, self.n_users)
            end = np.broadcast_to(float(self.n_slots), self.n_users)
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
        """The argument ``name`` as a read-only array. Raise unless it fits the game's slots."""
        vector = as_vector(name, values, "slot", labels=first_index("slot", {name: values}))
        self.require_slots(name, vector)
        require_fit("slot", "the game", self.labels, {name: values})
        return vector

    def require_tariff(self, tariff: Tariff, name: str = "tariff") -> None:
        """Raise unless the argument ``name`` is a ``Tariff`` that fits the game's slots."""
        require_tariff(name, tariff)
        self.require_slots(name, tariff.scale)
        require_fit("slot", "the game", self.labels, {name: tariff})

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
