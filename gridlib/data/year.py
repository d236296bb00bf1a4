"""A year of hourly load, wind and solar: benchmark profiles from SimBench, under the ODbL."""

from dataclasses import dataclass
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray

from gridlib.arrays import Array, read_only
from gridlib.data.fleet import CAP_RATIOS, game_with_share
from gridlib.game import Game

HOURS = 24


@dataclass(frozen=True, eq=False)
class Year:
    """Energy per slot, with one row for each of the ``dates`` and one column for each slot.

    Attributes
    ----------
    dates
        The days, as ``numpy.datetime64``.
    load, wind, solar
        All demand, and the two renewable supplies.
    """

    dates: NDArray[np.datetime64]
    load: Array
    wind: Array
    solar: Array

    def games(self, share: float, cap_ratios: tuple[float, float] = CAP_RATIOS) -> list[Game]:
        """One game a day, in which ``share`` of each slot's load goes to the default fleet.

        Parameters
        ----------
        share
            The flexible part of the load, above 0 and at most 1.
        cap_ratios
            The lowest and the highest cap, as multiples of a user's mean load.

        Returns
        -------
        list of Game
            The games, in the order of ``dates``.

        Examples
        --------
        >>> from gridlib.data.year import benchmark_year
        >>> benchmark_year().games(share=0.1)[0].n_users
        20
        """
        days = zip(self.wind + self.solar, self.load, strict=True)
        return [game_with_share(*day, share, cap_ratios=cap_ratios) for day in days]


def benchmark_year() -> Year:
    """The 366 days of 2016 in MWh per hour, with wind at 40% and solar at 20% of the load.

    The credit, the terms and the recipe are in ``LICENSE-year.txt``, beside this module.

    Returns
    -------
    Year
        Read-only arrays of 366 days by 24 hours.

    Examples
    --------
    >>> from gridlib.data.year import benchmark_year
    >>> benchmark_year().load.shape
    (366, 24)
    """
    rows = (files("gridlib") / "data" / "year.csv").read_text(encoding="utf-8").splitlines()[2:]
    dates = np.array([row[:10] for row in rows[::HOURS]], dtype="datetime64[D]")
    columns = np.loadtxt(rows, delimiter=",", usecols=(1, 2, 3), unpack=True)
    return Year(dates, *(read_only(column.reshape(-1, HOURS)) for column in columns))
