"""Reading the arguments that list a game's or a tariff's slots or users."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gridlib.arrays import Array
from gridlib.errors import LARGEST, InputError, PandasIndex, as_vector, require
from gridlib.labels import Item

# Memory grows with the users and with the slots.
MAX_USERS = 5_000_000
MAX_SLOTS = 500_000


def is_one_number(values: Any) -> bool:
    return bool(values.shape == ()) if hasattr(values, "shape") else np.isscalar(values)


def require_same_length(item: Item, first: str, left: Array, second: str, right: Array) -> None:
    if left.size != right.size:
        raise InputError(
            f"{first} has length {left.size} but {second} has length {right.size}: "
            f"give both one number per {item}."
        )


def require_positive(
    name: str, values: Array, item: Item, mend: str, enlarge: str, labels: PandasIndex
) -> None:
    """Raise with the advice ``mend`` at 0 or less, and with ``enlarge`` below 1 / LARGEST."""
    if values.min() < 1 / LARGEST:
        require(values > 0, name, values, item, mend, labels)
        require(values >= 1 / LARGEST, name, values, item, enlarge, labels)


def read_lists(
    item: Item, given: Mapping[str, Any], first: str, labels: PandasIndex
) -> dict[str, Array]:
    """Read arguments that list the same slots or users as the one named ``first``.

    Each of the others may be one number for all.
    """
    read = {first: as_vector(first, given[first], item, labels=labels)}
    size, limit = read[first].size, MAX_SLOTS if item == "slot" else MAX_USERS
    if size > limit:
        mend = "use longer slots or a shorter window" if item == "slot" else "merge similar users"
        raise InputError(f"{first} has {size:,} {item}s; the limit is {limit:,}: {mend}.")
    for name, values in given.items():
        if name != first:
            listed = np.full(size, values) if is_one_number(values) else values
            # A cap may be infinite, and a user's times are held to the window later.
            read[name] = as_vector(name, listed, item, infinite=item == "user", labels=labels)
            require_same_length(item, first, read[first], name, read[name])
    return read


def set_fields(frozen: object, values: Mapping[str, Any]) -> None:
    """Fill the fields of a frozen dataclass, as the ``__init__`` that Python writes would."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)
