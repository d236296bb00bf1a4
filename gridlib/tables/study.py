"""Solve every window of a grid, and sum the results up."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import numpy as np
import pandas as pd
from tqdm import tqdm

from gridlib.arrays import Array
from gridlib.data.fleet import FLEET_SIZE, game_with_share
from gridlib.display import number
from gridlib.errors import InputError
from gridlib.game import Game
from gridlib.solve import StackelbergEquilibrium, stackelberg_equilibrium
from gridlib.tables.grid import Grid, Window, report_skipped
from gridlib.tables.messages import listed, option, setting
from gridlib.tables.users import Users

if TYPE_CHECKING:
    from gridlib.plots.style import Picture

FORMAT = 1
MAX_USER_WINDOWS = 50_000_000

Day = TypeVar("Day")


@dataclass(frozen=True, eq=False)
class Solved:
    """One day under the leader's best tariff.

    Attributes
    ----------
    window
        The day's data.
    best
        Its ``StackelbergEquilibrium``.
    before
        The controllable supply in each slot before the tariff.
    """

    window: Window
    best: StackelbergEquilibrium = field(repr=False)
    before: Array = field(repr=False)

    def series(self) -> dict[str, Array]:
        """Everything that has one value per slot.

        Returns
        -------
        dict
            The columns of ``best.to_frame()``, as arrays.
        """
        return self.best.per_slot()


@dataclass(frozen=True, eq=False)
class Study:
    """What ``solve_grid`` found for a ``grid``.

    Attributes
    ----------
    days, skipped
        A ``Solved`` for each day that was solved, and for each of the others the reason why not.
    names
        The users, in the order of each day's schedule and bills.
    """

    grid: Grid
    days: list[Solved] = field(repr=False)
    skipped: dict[str, str]
    names: list[str] = field(repr=False)
    flexible_share: float | None
    inputs: list[Path] = field(repr=False)

    def table(self) -> pd.DataFrame:
        """One row per day. Cost is the variance (1); a peak is per hour (MW, if known).

        Returns
        -------
        pandas.DataFrame
            The columns ``slots``, ``cost_before``, ``cost_after``, ``peak_before``, ``peak_after``,
            ``formula`` (whether (9) applied) and ``perfect``, by date.
        """
        rows = {
            day.window.name: {
                "slots": day.before.size,
                "cost_before": day.before.var(),
                "cost_after": day.best.cost,
                "peak_before": day.before.max() / day.window.slot_hours,
                "peak_after": day.best.controllable.max() / day.window.slot_hours,
                "formula": day.best.route == "formula",
                "perfect": bool(day.best.perfect),
            }
            for day in self.days
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("day")

    def summary(self) -> str:
        """The few lines that the command prints.

        Returns
        -------
        str
            What was read, then the cost and the peak before and after the tariff.
        """
        return "\n".join([*self.reading(), "", *self._findings()])

    def reading(self) -> Iterator[str]:
        """Which columns, users and days were taken.

        Returns
        -------
        iterator of str
            The first lines of the summary.
        """
        for role, headers in self.grid.columns.items():
            yield f"{role.capitalize():<10} {listed(headers) or 'none'}"
        for file, example in self.grid.examples.items():
            yield f"Stamps     {f'{file}, ' if len(self.grid.examples) > 1 else ''}{example}"
        share = self.flexible_share
        fleet = f" (default fleet) with {100 * share:.10g}% of the load" if share else ""
        yield f"Users      {len(self.names):,}{fleet}"
        first, last = self.days[0].window.name, self.days[-1].window.name
        days = f"{len(self.days):,} days, {first} to {last}" if self.days[1:] else last
        minutes = sorted({day.window.slot_hours * 60 for day in self.days})
        lengths = f" of {' or '.join(f'{m:g}' for m in minutes)} minutes" if self.grid.timed else ""
        yield f"Solved     {days}: {sum(day.before.size for day in self.days):,} slots{lengths}"
        more = f" and {len(self.skipped) - 5:,} more" if len(self.skipped) > 5 else ""
        yield f"Skipped    {', '.join(list(self.skipped)[:5]) or 'nothing'}{more}"

    def _findings(self) -> Iterator[str]:
        table, known = self.table(), bool(self.grid.unit)
        cost = "cost (variance, MWh^2)" if known else "cost (variance)"
        peak = f"peak ({'MW' if known else 'per hour' if self.grid.timed else 'per slot'})"
        yield f"{'Controllable supply':<30}{'before':>18}{'after':>18}"
        costs = table[["cost_before", "cost_after"]].mean()
        peaks = table[["peak_before", "peak_after"]].max()
        for label, pair in ((f"mean {cost}" if self.days[1:] else cost, costs), (peak, peaks)):
            digits = int(np.clip(3 - np.floor(np.log10(pair.abs().max() or 1)), 0, 12))
            yield f"  {label:<28}" + "".join(f"{number(value, digits):>18}" for value in pair)
        yield ""
        for label, column in (
            ("The paper's formula (9) applied", "formula"),
            ("Controllable supply became flat", "perfect"),
        ):
            count = table[column].sum()
            answer = f"on {count:,} of {len(table):,} days"
            yield f"{label}: {answer if self.days[1:] else 'yes' if count else 'no'}"

    def plot(self) -> "Picture":
        """The day on which the tariff lowers the cost most, and the cost of every day.

        Returns
        -------
        Picture
            The command's ``plot.png``.
        """
        from gridlib.plots.report import report

        table = self.table()
        day = self.days[int(np.argmax(table["cost_before"] - table["cost_after"]))]
        title = ", ".join(path.name for path in self.grid.files).encode(errors="replace").decode()
        return report(
            day.best,
            day.before,
            title=": ".join(filter(None, [title, day.window.name if day.window.start else ""])),
            unit=self.grid.unit,
            slot_hours=day.window.slot_hours if self.grid.timed else None,
            days=table if len(table) > 1 else None,
        )


def with_bar(days: list[Day], task: str, progress: bool) -> Iterable[Day]:
    """Count the days on standard error, if it is a terminal and the work takes over a second."""
    return tqdm(days, task, unit="day", delay=1, leave=False, disable=None if progress else True)


def solve_grid(
    grid: Grid,
    users: Users | None = None,
    *,
    flexible_share: float | None = None,
    fleet_size: int = FLEET_SIZE,
    progress: bool = False,
) -> Study:
    """Find the leader's best tariff for each window of ``grid``.

    Parameters
    ----------
    grid
        From ``read_grid``.
    users
        From ``read_users``. They add to the load; before the tariff they spread their use evenly.
    flexible_share, fleet_size
        Instead of ``users``: move this share of each slot's load into ``default_fleet``.
        Before the tariff the load is as it was read.
    progress
        Show a bar if the run is long and standard error is a terminal.

    Returns
    -------
    Study
        Each day's equilibrium, with ``summary()``, ``table()`` and ``plot()``.

    Examples
    --------
    >>> from gridlib.tables import SAMPLE, read_grid, solve_grid
    >>> study = solve_grid(read_grid(SAMPLE), flexible_share=0.1)
    >>> study.days[0].window.name, study.days[0].best.price.shape
    ('2025-05-12', (24,))
    """
    require_one_fleet(users, flexible_share)
    size = len(users.names) if users else fleet_size
    if size * len(grid.windows) > MAX_USER_WINDOWS:
        raise InputError(
            f"{size:,} users on {len(grid.windows):,} days are over the limit of "
            f"{MAX_USER_WINDOWS:,} user-days: merge similar users, or solve fewer days."
        )
    days, skipped, share = [], {}, flexible_share or 0.0
    for window in with_bar(grid.windows, "Solving", progress):
        load, slots = window.regular, window.regular.size
        reason = users.too_slow(window) if users else None
        if reason or not (users or load.sum() > 0):
            skipped[window.name] = reason or "its load is not positive: check the column's sign"
            continue
        if users:
            cap, usual = users.max_power * window.slot_hours, load + users.energy.sum() / slots
            game = Game(renewable=window.renewable, regular=load, demand=users.energy, cap=cap)
        else:
            game, usual = game_with_share(window.renewable, load, share, size), load
        days.append(Solved(window, stackelberg_equilibrium(game), usual - window.renewable))
    report_skipped(skipped, bool(days))
    names = users.names if users else [f"user {index + 1}" for index in range(size)]
    inputs = grid.files + ([users.table.path] if users and users.table.path else [])
    skipped = dict(sorted((grid.skipped | skipped).items()))
    return Study(grid, days, skipped, names, flexible_share, inputs)


def require_one_fleet(users: object, flexible_share: float | None) -> None:
    """Raise unless there are either users or a share between 0 and 1."""
    if (users is None) == (flexible_share is None):
        raise InputError(
            f"give either {option('users')} or {setting('flexible_share')}, such as 0.1."
        )
    if flexible_share is not None and not 0 < flexible_share < 1:
        raise InputError(
            f"{option('flexible_share')} is {flexible_share:g}: give a number above 0 and "
            "below 1, such as 0.1 for 10%."
        )
