"""Slots whose labels are times: holes between them, and timestamps counted in slots."""

from collections.abc import Collection
from datetime import date
from typing import Any

import numpy as np

from gridlib.errors import InputError, PandasIndex, require, warn
from gridlib.labels import Labels


def _as_times(slots: PandasIndex) -> PandasIndex:
    return slots.to_timestamp() if hasattr(slots, "to_timestamp") else slots


def _first_hole(slots: PandasIndex) -> int | None:
    """The first slot that the next does not follow at the usual step, if the labels have steps."""
    is_counted = slots.dtype.kind in "iu" and slots.is_monotonic_increasing
    if len(slots) < 2 or not (slots.dtype.kind in "mM" or is_counted):
        return None
    odd = slots[1:] <= slots[:-1]
    if getattr(slots, "freq", None) is None:
        steps = slots[1:] - slots[:-1]
        odd |= steps != steps.sort_values()[(len(steps) - 1) // 2]
    return int(odd.argmax()) if odd.any() else None


def warn_of_hole(slots: PandasIndex) -> None:
    """Warn if the slots' labels skip or repeat a step."""
    if slots is not None and (at := _first_hole(_as_times(slots))) is not None:
        warn(
            f"the slots' index is not evenly spaced: {slots[at]} is followed by {slots[at + 1]}. "
            "The game takes them for neighbours of equal length: fill the hole, give the time "
            "zone if the clocks changed, or pass .to_numpy() if this is meant."
        )


def _holds_timestamps(name: str, values: Any) -> bool:
    kind = getattr(getattr(values, "dtype", None), "kind", "O")
    if kind != "O":
        return kind == "M"
    is_listed = isinstance(values, Collection) and not isinstance(values, str)
    first = next(iter(values), None) if is_listed else values
    if isinstance(first, str) and ":" in first:
        raise InputError(f"{name} holds text, such as {first!r}: convert it with pd.to_datetime.")
    return isinstance(first, date | np.datetime64)


def in_slots(name: str, times: Any, labels: Labels) -> Any:
    """Count ``times`` in slots from the start, if they are timestamps.

    Each label of the slots is the time at which one begins.
    """
    if not _holds_timestamps(name, times):
        return times
    import pandas as pd

    slots = _as_times(labels.slots)
    has_step = isinstance(slots, pd.DatetimeIndex) and (len(slots) > 1 or slots.freq)
    if not has_step or _first_hole(slots) is not None:
        raise InputError(
            f"{name} cannot be read as slots, because it holds timestamps and the slots have no "
            "evenly spaced DatetimeIndex: give renewable or regular as a Series with one, or "
            f"convert with ({name} - start) / pd.Timedelta('1h') if a slot is an hour."
        )
    edges = pd.date_range(slots[0], periods=len(slots) + 1, freq=slots.freq or slots[1] - slots[0])
    start, step = edges[0], edges[1] - edges[0]
    try:
        stamps: Any = pd.Series(times)
        # Timestamps with different offsets from UTC stay objects, and must be taken one by one.
        since = stamps.map(lambda time: time - start) if stamps.dtype == object else stamps - start
        elapsed = (since / step).to_numpy(float)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} cannot be compared with the slots' start, {start} ({error}): give only "
            "timestamps, and a time zone to both or to neither, as with .dt.tz_localize(zone)."
        ) from error
    # Slots of a calendar day differ in length when the clocks change.
    known = np.asarray((edges - start) / step)
    inside = (elapsed >= 0) & (elapsed <= known[-1])
    mend = f"give a time from {start} to {edges[-1]}, or add slots"
    require(inside, name, stamps.array, "user", mend, labels.users)
    counted = np.interp(elapsed, known, np.arange(edges.size))
    return counted if np.ndim(times) else counted[0]
