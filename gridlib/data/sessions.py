"""Simulated home charging, for the chapter on arrivals and for the benchmark."""

from numbers import Integral

import numpy as np
import pandas as pd

from gridlib.errors import InputError


def simulated_sessions(start: str, days: int, per_day: int, seed: int = 0) -> pd.DataFrame:
    """A made-up log of home charging.

    Seven sessions in ten begin in the evening and end on a later morning, mostly the next. The
    others are a few hours in the daytime. All of them can finish, and end within the ``days``.

    Parameters
    ----------
    start
        The first day, such as ``"2016-04-01"``.
    days, per_day
        The length of the log, and the sessions drawn for each day. Those that would end after the
        last day are left out.
    seed
        The same seed gives the same log.

    Returns
    -------
    pandas.DataFrame
        A row for each session, in order of arrival: the timestamps ``plug_in`` and ``plug_out``,
        the energy ``kwh`` and the charger's power ``kw``.

    Examples
    --------
    >>> from gridlib.data.sessions import simulated_sessions
    >>> simulated_sessions("2016-04-01", days=30, per_day=20).shape
    (571, 4)
    """
    for name, value in {"days": days, "per_day": per_day}.items():
        if not (isinstance(value, Integral) and value >= 0):
            raise InputError(f"{name} is {value!r}: give a whole number from 0.")
    random, count = np.random.default_rng(seed), days * per_day
    midnight, overnight = 24 * random.integers(0, days, count), random.random(count) < 0.7
    evening = random.normal(18.5, 2.2, count).clip(0, 23.9)
    daytime = random.normal(13, 3, count).clip(0, 23.9)
    morning = 24 * random.geometric(0.8, count) + random.normal(8, 1.5, count).clip(4, 12)
    plug_in = midnight + np.where(overnight, evening, daytime)
    plug_out = np.where(overnight, midnight + morning, plug_in + 0.5 + random.gamma(2, 1.5, count))
    minutes = np.rint(60 * np.array([plug_in, plug_out])).astype(int)
    power = random.choice([3.7, 7.4, 11], count, p=[0.4, 0.4, 0.2])
    most = 0.9 * power * (minutes[1] - minutes[0]) / 60
    energy = np.minimum(1 + random.gamma(2, 6, count), most).round(1)
    times = np.datetime64(start, "m") + minutes
    log = pd.DataFrame({"plug_in": times[0], "plug_out": times[1], "kwh": energy, "kw": power})
    inside: pd.DataFrame = log[minutes[1] <= days * 24 * 60]
    return inside.sort_values("plug_in", kind="stable", ignore_index=True)
