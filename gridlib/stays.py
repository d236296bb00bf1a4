"""When the users are present. A user's time from arrival to departure is their *stay*."""

from dataclasses import dataclass

import numpy as np

from gridlib.arrays import Array, Indices, runs
from gridlib.errors import LARGEST, PandasIndex, require


@dataclass(frozen=True, eq=False)
class Stays:
    """Every user's stay, as ``Game.stays`` gives it.

    Attributes
    ----------
    arrival, departure
        When each user comes and goes, in slots from the start.
    n_slots
        The number T of slots.

    Examples
    --------
    >>> import numpy as np
    >>> from gridlib.stays import Stays
    >>> stays = Stays(np.array([0, 1.5]), np.array([2, 3]), n_slots=3)
    >>> user, slot = stays.entries()
    >>> user, slot, stays.presence(user, slot)
    (array([0, 0, 1, 1]), array([0, 1, 1, 2]), array([1. , 1. , 0.5, 1. ]))
    """

    arrival: Array
    departure: Array
    n_slots: int

    @property
    def duration(self) -> Array:
        """The length of each stay, in slots."""
        return self.departure - self.arrival

    @property
    def first_slot(self) -> Indices:
        """The first slot (index from 0) that each stay touches."""
        return np.floor(self.arrival).astype(np.intp)

    @property
    def end_slot(self) -> Indices:
        """The slot after the last that each stay touches."""
        return np.ceil(self.departure).astype(np.intp)

    @property
    def shortest_part(self) -> Array:
        """The smallest part of a slot for which each user is present."""
        of_first = self.first_slot + 1 - self.arrival
        of_last = self.departure - (self.end_slot - 1)
        return np.asarray(np.minimum(np.minimum(of_first, of_last), self.duration))

    def entries(self) -> tuple[Indices, Indices]:
        """The user and the slot of every slot of every stay, user after user.

        Returns
        -------
        user, slot : numpy.ndarray
            Indices from 0, one pair for each slot of each stay.
        """
        length = self.end_slot - self.first_slot
        return np.repeat(np.arange(length.size), length), runs(self.first_slot, length)

    def presence(self, users: Indices, slots: Indices) -> Array:
        """The part of each of these slots for which the user beside it is present.

        Parameters
        ----------
        users, slots
            Indices from 0, which are broadcast against each other.

        Returns
        -------
        numpy.ndarray
            A number from 0 to 1 for each pair.
        """
        until = np.minimum(self.departure[users], slots + 1)
        return np.asarray(np.maximum(until - np.maximum(self.arrival[users], slots), 0))

    def require_inside_window(self, names: PandasIndex = None) -> None:
        """Raise unless ``0 <= arrival < departure <= T`` for every user."""
        arrival, departure, slots = self.arrival, self.departure, self.n_slots
        mend = f"count in slots from the start, and give a number from 0 to below T = {slots:,}"
        require((arrival >= 0) & (arrival < slots), "arrival", arrival, "user", mend, names)
        late = departure[np.argmin(departure <= slots)] - slots
        mend = (
            f"give at most T = {slots:,}, by ending the stay there or adding slots "
            f"(it is {late:.3g} too late)"
        )
        require(departure <= slots, "departure", departure, "user", mend, names)
        in_order = self.duration >= 1 / LARGEST
        mend = (
            f"give a time after the arrival at {arrival[np.argmin(in_order)]:.10g}, counting on "
            "from the start when a stay crosses midnight"
        )
        require(in_order, "departure", departure, "user", mend, names)
