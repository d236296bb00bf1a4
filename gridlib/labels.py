"""The users' names and the slots' times, which come from the index of a pandas Series.

gridlib pairs everything by position, and never reorders. Wherever two labelled things meet, the
rule of this module checks that this pairing is right:

- A label that stands at different places in the two is an error.
- Labels that differ otherwise, such as those of another day, get a warning.
- A list, an array and the default index 0, 1, 2, ... carry no labels, and fit anything.

Those numbers in another order betray a table that was sorted again. Beside a Series with the
default index that is an error, and beside a game or a tariff with no labels it gets a warning.

A game of lists or arrays never makes this module import pandas.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any, Literal, TypeAlias

import numpy as np

from gridlib.errors import InputError, PandasIndex, fitting, warn

Item: TypeAlias = Literal["slot", "user"]

_ALIGN = "align the two, or pass .to_numpy() to pair them by position"
_RELABEL = "align the two, or pass labels=None to pair them by position and keep the new labels"
_ORIGINAL = "the original"


@dataclass(frozen=True, eq=False)
class Labels:
    """The pandas index of the ``slots`` and that of the ``users``, or None where none was given."""

    slots: PandasIndex = None
    users: PandasIndex = None

    def of(self, item: Item) -> PandasIndex:
        return self.slots if item == "slot" else self.users


# What a game or a tariff inherits if it is no copy of another.
NO_LABELS = Labels()


def _is_index(index: object) -> bool:
    return hasattr(index, "to_flat_index")


def as_labels(given: object) -> Labels:
    """The argument ``labels``, which ``dataclasses`` has perhaps turned into a dict or a tuple."""
    labels = NO_LABELS if given is None else given
    if isinstance(given, Mapping) and set(given) == {"slots", "users"}:
        labels = Labels(**given)
    if isinstance(given, tuple) and len(given) == 2:
        labels = Labels(*given)
    if isinstance(labels, Labels) and all(
        index is None or _is_index(index) for index in (labels.slots, labels.users)
    ):
        return labels
    raise InputError("labels is not that of a game or a tariff: leave it out, and give Series.")


def _index_of(item: Item, values: Any) -> PandasIndex:
    """The index of a Series, a table of users by slots, a game or a tariff, and otherwise None."""
    if isinstance(getattr(values, "labels", None), Labels):
        return values.labels.of(item)
    is_table = getattr(values, "ndim", None) == 2
    index = getattr(values, "columns" if is_table and item == "slot" else "index", None)
    # A list has an ``index`` too, which is a method.
    return index if _is_index(index) else None


def _indexes(item: Item, given: Mapping[str, Any]) -> dict[str, PandasIndex]:
    found = {name: _index_of(item, values) for name, values in given.items()}
    return {name: index for name, index in found.items() if index is not None}


def _only_counts(index: PandasIndex) -> bool:
    """Whether it is 0, 1, 2, ..., which a Series gets when nobody has labelled it."""
    return index.dtype.kind == "i" and np.array_equal(index, np.arange(len(index)))


def _has_labels(index: PandasIndex) -> bool:
    return index is not None and not _only_counts(index)


def _is_sorted_again(index: PandasIndex) -> bool:
    """Whether it is 0, 1, 2, ... in another order."""
    return index.dtype.kind == "i" and _has_labels(index) and _only_counts(index.sort_values())


def _first_difference(left: PandasIndex, right: PandasIndex) -> tuple[int, bool] | None:
    """Where two indexes first differ, and whether some label stands at different places."""
    if left.equals(right):
        return None
    size = min(len(left), len(right))
    left = left.to_flat_index().astype(object)
    right = right.to_flat_index().astype(object)
    differs = left[:size] != right[:size]
    if not differs.any():
        return None
    is_in_both = left[:size].isin(right) | right[:size].isin(left)
    return int(differs.argmax()), bool((differs & is_in_both).any())


def _require_alike(item: Item, indexes: Mapping[str, PandasIndex]) -> None:
    """Apply the rule to each two of these named indexes. Only the first doubt gets a warning."""
    doubts = []
    for (first, left), (second, right) in combinations(indexes.items(), 2):
        are_labelled = _has_labels(left) and _has_labels(right)
        if not (are_labelled or _is_sorted_again(left) or _is_sorted_again(right)):
            continue
        difference = _first_difference(left, right)
        if difference is None:
            continue
        at, has_moved = difference
        example = f"{item} {at + 1} is {left[at]} in {first} but {right[at]} in {second}"
        mend = _RELABEL if first == _ORIGINAL else _ALIGN
        if has_moved:
            raise InputError(
                f"{first} and {second} have the same {item} at different places of their index "
                f"({example}): {mend}."
            )
        doubts.append(f"{example}: {mend}.")
    if doubts:
        warn(doubts[0])


def require_fit(item: Item, owner: str, labels: Labels, given: Mapping[str, Any]) -> None:
    """Apply the rule where the arguments ``given`` meet a game or a tariff, named ``owner``."""
    own = labels.of(item)
    labelled = {name: index for name, index in _indexes(item, given).items() if _has_labels(index)}
    if _has_labels(own):
        _require_alike(item, {owner: own, **labelled})
        return
    _require_alike(item, labelled)
    # Hours from 22 round to 21 look like this too, and so it is no error.
    if sorted_again := [name for name, index in labelled.items() if _is_sorted_again(index)]:
        warn(
            f"{sorted_again[0]} has the {item}s 0, 1, 2, ... in another order than {owner}: use "
            ".sort_index(), or pass .to_numpy() to pair them by position."
        )


def first_index(item: Item, given: Mapping[str, Any], inherited: Labels = NO_LABELS) -> PandasIndex:
    """The first index among ``given`` and then ``inherited`` that has labels, or else any."""
    indexes = [*_indexes(item, given).values(), inherited.of(item)]
    return next(filter(_has_labels, indexes), indexes[0])


def _lists_in_order(values: object) -> bool:
    """Whether it may be an array of a game or tariff, and one in which the order matters."""
    return isinstance(values, np.ndarray) and values.ndim == 1 and bool((values != values[0]).any())


def shared_index(
    item: Item, given: Mapping[str, Any], size: int, inherited: Labels, *, is_tied: bool = False
) -> PandasIndex:
    """The index of a new game or tariff, whose arguments ``given`` list ``size`` slots or users.

    A changed copy has ``inherited`` the labels of its original, and gets that one's arrays as
    arguments. So its new Series must fit those labels, if such an array is left among ``given``
    or if something else ``is_tied`` to them.
    """
    indexes = _indexes(item, given)
    _require_alike(item, indexes)
    if indexes and inherited is not NO_LABELS:
        is_as_long = inherited.of(item) is None or len(inherited.of(item)) == size
        if is_tied or (is_as_long and any(map(_lists_in_order, given.values()))):
            require_fit(item, _ORIGINAL, inherited, given)
    index = fitting(first_index(item, given, inherited), size)
    return next(iter(indexes.values()), None) if index is None else index
