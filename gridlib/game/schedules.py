"""Tables of users by slots, which are built only as far as they are asked for."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from scipy.sparse import csr_array

from gridlib.arrays import Array, Indices, read_only
from gridlib.errors import InputError

# Whatever picks rows of an array: an index from 0, a slice, a list of indices or a mask.
Users: TypeAlias = Any
ScheduleOf: TypeAlias = Callable[[Users], Array]

MAX_SCHEDULE_ENTRIES = 200_000_000
CHUNK_ENTRIES = 2**17


def chunks(n_users: int, entries_per_user: int) -> Iterator[slice]:
    """Slices of the users, each small enough for its work to stay in the processor's cache."""
    size = max(1, CHUNK_ENTRIES // entries_per_user)
    return (slice(start, start + size) for start in range(0, n_users, size))


def require_table_fits(n_users: int, n_slots: int) -> None:
    """Raise if a table of these users by these slots is too large to build."""
    if n_users * n_slots > MAX_SCHEDULE_ENTRIES:
        raise InputError(
            f"a schedule of {n_users:,} users by {n_slots:,} slots is too large; the "
            f"limit is {MAX_SCHEDULE_ENTRIES:,} entries: use flexible and bills, take a "
            "slice of the users at a time from schedule_of, or with stays use sparse_schedule."
        )


def picked(users: Users, n_users: int, n_slots: int) -> Indices:
    """The indices of these users. Raise if a table of them by all slots is too large."""
    if isinstance(users, slice):
        # A slice of a large fleet lists none but its own.
        rows = np.arange(*users.indices(n_users))
    else:
        rows = np.arange(n_users)[users]
    require_table_fits(rows.size, n_slots)
    return np.asarray(rows)


@dataclass(frozen=True, eq=False)
class SparseSchedule:
    """A ``schedule_of`` that keeps only the slots in which each user takes something."""

    entries: csr_array

    def __call__(self, users: Users) -> Array:
        n_users, n_slots = self.entries.shape
        rows = picked(users, n_users, n_slots)
        return np.asarray(self.entries[rows.ravel()].toarray()).reshape(*rows.shape, n_slots)

    def without_zeros(self) -> csr_array:
        """A copy of the entries that holds no zeros."""
        entries = self.entries.copy()
        entries.eliminate_zeros()
        return entries


def whole_table(schedule_of: ScheduleOf, n_users: int, n_slots: int) -> Array:
    """All rows as one read-only array. Raise if that is too large."""
    require_table_fits(n_users, n_slots)
    schedule = np.empty((n_users, n_slots))
    for users in chunks(n_users, n_slots):
        schedule[users] = schedule_of(users)
    return read_only(schedule)


def blocks(schedule_of: ScheduleOf, n_users: int, n_slots: int) -> Iterable[Array | csr_array]:
    """All rows, in blocks that fit into memory."""
    if isinstance(schedule_of, SparseSchedule):
        return [schedule_of.without_zeros()]
    return map(schedule_of, chunks(n_users, n_slots))


def bills_at(price: Array, schedule_of: ScheduleOf, n_users: int) -> Array:
    """What each user pays at this price, as a read-only array."""
    rows = blocks(schedule_of, n_users, price.size)
    return read_only(np.concatenate([block @ price for block in rows]))
