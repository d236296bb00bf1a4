"""Plausible power curves for one day. The paper gives no data for its own."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from gridlib.arrays import Array, read_only
from gridlib.errors import InputError, as_vector
from gridlib.game import MAX_SLOTS

HOURS = read_only((np.arange(24 * 60) + 0.5) / 60)


def _bump(peak_hour: float, width: float) -> Array:
    """A bell of height 1 that wraps round midnight."""
    drop: Array = 1 - np.cos((HOURS - peak_hour) * np.pi / 12)
    return np.exp(-drop * (12 / np.pi / width) ** 2)


def regular_power(energy: float) -> Array:
    """Power in each minute of a day that uses ``energy``: a morning and an evening peak.

    Parameters
    ----------
    energy
        The day's regular demand, such as GWh.

    Returns
    -------
    numpy.ndarray
        1,440 readings, in that unit per hour.

    Examples
    --------
    >>> from gridlib.paper.curves import regular_power
    >>> round(float(regular_power(48).mean()), 6)
    2.0
    """
    shape = 1 + 0.24 * _bump(9, 2) + 0.34 * _bump(19, 2.2)
    return energy / 24 * shape / float(shape.mean())


def renewable_power(energy: float, solar_share: float = 0.2, cloud: float = 0.0) -> Array:
    """Power in each minute of a day that yields ``energy``: sun from 6 to 18 h, and wind.

    Parameters
    ----------
    energy
        The day's renewable supply, such as GWh.
    solar_share
        The sun's part of that energy, from 0 to 1.
    cloud
        The part of the sunlight that a cloud takes every second hour, from 0 to 1.

    Returns
    -------
    numpy.ndarray
        1,440 readings, in that unit per hour.

    Examples
    --------
    >>> from gridlib.paper.curves import renewable_power
    >>> float(renewable_power(48, solar_share=1)[0])
    0.0
    """
    for name, share in {"solar_share": solar_share, "cloud": cloud}.items():
        if not 0 <= share <= 1:
            raise InputError(f"{name} is {share}: give a fraction from 0 to 1.")
    sun = np.maximum(np.sin((HOURS - 6) * np.pi / 12), 0) ** 4
    sun *= 1 - cloud * np.sin(HOURS * np.pi / 2) ** 2
    wind = 1 + 0.18 * _bump(7.5, 2) + 0.45 * _bump(19.5, 2.6)
    shape: Array = solar_share * sun / sun.mean() + (1 - solar_share) * wind / wind.mean()
    return energy / 24 * shape


def require_slot_count(slots: int) -> None:
    """Raise unless a day can be cut into this many slots."""
    if isinstance(slots, bool) or not isinstance(slots, Integral) or not 1 <= slots <= MAX_SLOTS:
        raise InputError(f"slots is {slots!r}: give a whole number from 1 to {MAX_SLOTS:,}.")


def slot_energy(power: ArrayLike, slots: int) -> Array:
    """Integrate a day's evenly spaced ``power`` readings over each of ``slots`` equal slots.

    Parameters
    ----------
    power
        Readings that cover 24 hours. Each holds until the next.
    slots
        The number T of equal slots in the day.

    Returns
    -------
    numpy.ndarray
        The energy in each slot: the unit of ``power`` times hours.

    Examples
    --------
    >>> from gridlib.paper.curves import slot_energy
    >>> slot_energy([1, 2], 3)
    array([ 8., 12., 16.])
    """
    require_slot_count(slots)
    readings = as_vector("power", power, "reading")
    so_far = np.concatenate([[0], readings.cumsum()]) * 24 / readings.size
    edges = np.linspace(0, readings.size, slots + 1)
    energy: Array = np.diff(np.interp(edges, np.arange(so_far.size), so_far))
    return energy
