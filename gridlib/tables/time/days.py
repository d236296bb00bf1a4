"""Cut series into local days, and refuse a day that is not whole."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gridlib.arrays import Array
from gridlib.tables.options import AS_DATAFRAME, warn
from gridlib.tables.read.columns import Column
from gridlib.tables.read.repeats import tell_apart
from gridlib.tables.read.values import doubts
from gridlib.tables.time.stamps import DAY, HOUR, day_name, hour_name, usual_step

MAX_WINDOW_SLOTS = 5_000


class Unusable(Exception):
    """Why one day cannot be solved, with the mend."""


class Slots(NamedTuple):
    """Equal slots of ``step`` seconds from an ``instant``, which the ``clock`` shows locally.

    ``lack`` says what is missing at the day's edges, if anything is.
    """

    instant: float
    clock: float
    step: float
    energy: Array
    lack: str


@dataclass(eq=False)
class Series:
    """One column over all files. ``rows`` is sorted by instant, with each instant's repeats."""

    columns: list[Column]
    rows: "np.recarray[Any, Any]"
    dated: bool

    def __post_init__(self) -> None:
        # A stamp at midnight that ends a slot belongs to the day before.
        days = (self.rows.clock - self.rows.ends) // DAY * self.dated
        self.days: dict[Any, Any] = pd.Series(days).groupby(days).indices

    def without_padding(self, partial_days: bool) -> "Series":
        """Drop the blank rows between evenly spaced values, and if asked those at a day's edges."""
        if not self.rows.blank.any():
            return self
        rows, keep = self.rows, np.ones(len(self.rows), bool)
        for day in self.days.values():
            filled = day[~rows.blank[day]]
            gaps = np.unique(np.diff(np.unique(rows.instant[filled])))
            even = filled.size > 3 and gaps.size == 1
            if even and usual_step(rows.instant[day]) < gaps[0] <= HOUR:
                keep[day] = ~rows.blank[day]
                table, header = self.columns[rows.source[day[0]]]
                warn(
                    f"{table.name}, column {header!r} has a value only every {gaps[0] / 60:g} "
                    "minutes, so that was taken as the length of its slots."
                )
            elif filled.size and partial_days:
                keep[day] = (filled[0] <= day) & (day <= filled[-1])
        return Series(self.columns, rows[keep].view(np.recarray), self.dated)

    def flag_doubts(self, load: bool) -> None:
        """Spoil the days whose values are surely no measurements, and warn of lesser doubts."""
        known = np.flatnonzero(~np.isnan(self.rows.value))
        known = known[np.unique(self.rows.instant[known], return_index=True)[1]]
        rows: Any = self.rows[known]
        span = np.ptp(rows.instant) / DAY if known.size else 0
        energy = not rows.power.any()
        for flags, cause, mend, sure in doubts(rows.written, rows.value, span, load, energy):
            flagged = known[flags]
            if sure and self.dated:
                for index in flagged:
                    cell = self._cell(self.rows[known[0] if flags.all() else index])
                    self.rows.fault[index] = f"{cell}, {cause}: {mend}"
            elif flagged.size:
                more = f" (with {flagged.size - 1:,} more)" if 1 < flagged.size < known.size else ""
                cell = self._cell(self.rows[flagged[0]])
                warn(f"{cell}{more}, {cause}, but was kept. If it is one, {mend}.")

    def _place(self, row: Any) -> str:
        return self.columns[int(row.source)].table.row(row.row)

    def _cell(self, row: Any) -> str:
        table, header = self.columns[int(row.source)]
        return table.at(row.row, header)

    def _clash(self, first: Any, second: Any) -> str:
        (table, header), other = self.columns[first.source], self.columns[second.source].table
        if table is other:
            return tell_apart(table, [first.row, second.row])
        both = f"{self._cell(first)} but {self._cell(second)} at the same time: leave one out"
        if not table.path or table.path == other.path:
            return f"{both}, or give the columns different names to add them up"
        example = f"{table.path.name}:{header}"
        return f"{both}, or name each as FILE:COLUMN ({example!r}) to add them up"

    def _gap(self, row: Any, day: Any) -> str:
        """Why a cell with no number spoils its day."""
        table, header = self.columns[row.source]
        if self.dated and day.blank.all():
            unused = ", or name the other columns without it" if self.rows.blank.all() else ""
            return f"{table.name}, column {header!r} has no values for it: add them{unused}"
        at_edge = day.blank[day.instant >= row.instant].all() or (row.blank and row == day[0])
        partial = ", or pass --partial-days" if at_edge and self.dated else ""
        return f"{self._cell(row)}: put the measured value there, as a plain number{partial}"

    def _distinct(self, day: int) -> Any:
        rows = self.rows[self.days[day]]
        for fault in filter(None, rows.fault):
            raise Unusable(fault)
        # Where files overlap, a number in one makes up for a placeholder in the other.
        for row in rows[np.isnan(rows.value)]:
            if np.isnan(rows.value[rows.instant == row.instant]).all():
                raise Unusable(self._gap(row, rows))
        rows = rows[~np.isnan(rows.value)]
        repeats = np.diff(rows.instant) == 0
        for index in np.flatnonzero(repeats):
            if not np.isclose(rows[index].value, rows[index + 1].value, rtol=1e-9, atol=0):
                raise Unusable(self._clash(rows[index], rows[index + 1]))
        return rows[np.append(True, ~repeats)]

    def slots(self, day: int, lone_step: float) -> Slots:
        """The energy in each slot of a day."""
        if day not in self.days:
            table, header = self.columns[0]
            raise Unusable(f"{table.name} has no rows for it in {header!r}: add them")
        rows = self._distinct(day)
        table, header = self.columns[rows[0].source]
        if self.dated and len(rows) == 1:
            mend = "give several slots a day"
            if rows[0].clock % DAY == 0 and not rows[0].ends:
                mend += ", or pass --stamps end if this stamp ends the day before"
            raise Unusable(f"{table.name}, row {self._place(rows[0])} is its only row: {mend}")
        step = usual_step(rows.instant) if len(rows) > 1 else lone_step
        for index in np.flatnonzero(np.diff(rows.instant) != step):
            before, after = rows[index], rows[index + 1]
            raise Unusable(
                f"{self.columns[after.source].table.name}, row {self._place(after)}, column "
                f"{header!r} comes {(after.instant - before.instant) / 60:g} minutes after the row "
                f"before, not {step / 60:g}: fill the gap, give the day one slot length, "
                "or pass --timezone if the clocks changed"
            )
        instant, clock = rows.instant - step * rows.ends, rows.clock - step * rows.ends
        # A clock that changes at midnight hides the day's edge, but the next row shows it.
        beside = self.rows.instant.take(self.days[day][[0, -1]] + [-1, 1], mode="wrap")
        begin, end = clock[0] - day * DAY, clock[-1] + step - day * DAY
        opens = begin < step or rows.instant[0] - beside[0] == step
        closes = end >= DAY or beside[1] - rows.instant[-1] == step
        lack = ""
        if self.dated and not (opens and closes):
            lack = (
                f"{table.name}, column {header!r} covers only {hour_name(begin)} to "
                f"{hour_name(end)} (rows {self._place(rows[0])} to {self._place(rows[-1])})"
            )
        around = [self.days[other] for other in (day - 1, day + 1) if other in self.days]
        if len(around) == 2 and all(step > usual_step(self.rows.instant[one]) for one in around):
            raise Unusable(
                f"{table.name}, column {header!r} has longer slots from row {self._place(rows[0])} "
                "than on the days before and after, so rows seem to be missing: add them"
            )
        energy = rows.value * np.where(rows.power, step / HOUR, 1)
        return Slots(instant[0], clock[0], step, energy, lack)

    def example(self, day: int, slots: Slots) -> tuple[str, str]:
        """The name of a file, and how its first row of a day was read."""
        row = self._distinct(day)[0]
        table, begin = self.columns[row.source].table, slots.clock - day * DAY
        stamp = " ".join(table.as_written.get(h, table.cells[h])[row.row] for h in table.times)
        slot = f"{hour_name(begin)}–{hour_name(begin + slots.step)} of {day_name(day)}"
        return table.name, f"row {self._place(row)}, {stamp!r}, is the slot {slot}"


def align(series: list[Slots], partial_days: bool = False) -> Slots:
    """The coarsest slots, with a row of ``energy`` for each series added up into them.

    With ``partial_days``, the series are cut to the hours that they all have.
    """
    coarse = max(series, key=lambda slots: slots.step)
    latest = max(series, key=lambda slots: slots.instant)
    begin, step, size = coarse.instant, coarse.step, coarse.energy.size
    if partial_days:
        begin += np.ceil((latest.instant - begin) / step) * step
        size = int(min((s.instant + s.step * s.energy.size - begin) // step for s in series))
    rows = []
    for slots in series:
        if slots.clock - slots.instant != coarse.clock - coarse.instant:
            raise Unusable("the files have different offsets from UTC: pass --timezone")
        skip, each = (begin - slots.instant) / slots.step, step / slots.step
        same_span = partial_days or (skip == 0 and slots.energy.size == size * each)
        if skip % 1 or each % 1 or size < 1 or not same_span:
            raise Unusable("the columns' slots do not line up: give them the same times")
        rows.append(slots.energy[int(skip) :][: size * int(each)].reshape(size, -1).sum(axis=1))
    if size > MAX_WINDOW_SLOTS:
        raise Unusable(
            f"it has {size:,} slots, over the limit of {MAX_WINDOW_SLOTS:,}: use longer slots, "
            f"name a column of dates with --time and --time-format, or {AS_DATAFRAME}"
        )
    return Slots(begin, latest.clock + begin - latest.instant, step, np.array(rows), coarse.lack)
