"""Cut series into local days, and refuse a day that is not whole."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gridlib.arrays import Array
from gridlib.tables.messages import AS_DATAFRAME, either, setting, warn
from gridlib.tables.read.columns import Column, kind_of
from gridlib.tables.read.repeats import tell_apart
from gridlib.tables.read.values import doubts
from gridlib.tables.time.stamps import DAY, HOUR, day_name, hour_name, usual_step
from gridlib.tables.time.zones import some_clock_moves

MAX_WINDOW_SLOTS = 5_000
SHORTEST_NIGHT = 4 * HOUR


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
    """One column over all files. ``rows`` is sorted by instant, with each instant's repeats.

    A source may stand still for hours, but a series that ``is_load`` should not.
    """

    columns: list[Column]
    rows: "np.recarray[Any, Any]"
    dated: bool
    blank_as_zero: bool = False
    is_load: bool = False

    def __post_init__(self) -> None:
        # A stamp at midnight that ends a slot belongs to the day before.
        days = (self.rows.clock - self.rows.ends) // DAY if self.dated else np.zeros(len(self.rows))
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
                if self.blank_as_zero:
                    keep[day] = (rows.instant[day] - rows.instant[filled[0]]) % gaps[0] == 0
                table, header = self.columns[rows.source[day[0]]]
                table.warn(
                    f"{table.name}, column {header!r} has a value only every {gaps[0] / 60:g} "
                    "minutes, so that was taken as the length of its slots."
                )
            elif filled.size and partial_days and not self.blank_as_zero:
                keep[day] = (filled[0] <= day) & (day <= filled[-1])
        return replace(self, rows=rows[keep].view(np.recarray))

    def flag_doubts(self) -> None:
        """Spoil the days whose values are surely no measurements, and warn of lesser doubts."""
        known = np.flatnonzero(~np.isnan(self.rows.value))
        known = known[np.unique(self.rows.instant[known], return_index=True)[1]]
        rows: Any = self.rows[known]
        span = np.ptp(rows.instant) / DAY if known.size else 0
        energy = not rows.power.any()
        found = doubts(rows.written, rows.value, span, self.is_load, energy)
        for flags, cause, mend, sure in found:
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

    def _clock_may_move(self, before: Any, after: Any, by: float) -> bool:
        """Whether some ``--timezone`` would put a change of the clock at two rows."""
        if not self.dated or self.columns[after.source].table.zoned:
            return False
        return some_clock_moves(before.clock - HOUR, after.clock + HOUR, by)

    def _clash(self, first: Any, second: Any) -> str:
        (table, header), other = self.columns[first.source], self.columns[second.source].table
        if table is other:
            went_back = self._clock_may_move(first, second, -HOUR)
            return tell_apart(table, [first.row, second.row], went_back)
        both = f"{self._cell(first)} but {self._cell(second)} at the same time: leave one out"
        if not table.path or table.path == other.path:
            return f"{both}, or give the columns different names to add them up"
        example = f"{table.path.name}:{header}"
        return f"{both}, or name each as FILE:COLUMN ({example!r}) to add them up"

    def _gap(self, gaps: Any, day: Any, may_rest: bool) -> str:
        """Why the rows with no number spoil their day."""
        table, header = self.columns[gaps[0].source]
        if self.dated and day.blank.all():
            unused = ", or name the other columns without it" if self.rows.blank.all() else ""
            return f"{table.name}, column {header!r} has no values for it: add them{unused}"
        found = f"{self._cell(gaps[0])}: put the measured value there, as a plain number"
        filled = day.instant[~day.blank]
        if not (gaps.blank.all() and filled.size):
            return found
        early, late = gaps.instant < filled.min(), gaps.instant > filled.max()
        at_both_edges = early.any() and late.any()
        for_hours = gaps.size * usual_step(day.instant) >= SHORTEST_NIGHT
        zero = partial = None
        if may_rest and for_hours and (at_both_edges or kind_of(header) == "solar"):
            # With no row in it, the reason is the same on each day, and so is given once.
            found = f"{table.name}, column {header!r} is blank for hours: add the values"
            zero = f"pass {setting('blank_as_zero', header)} if it yields nothing then, as at night"
        # To cut the night off both ends of a day would hide the cause.
        if self.dated and (early | late).all() and not (zero and at_both_edges):
            partial = f"pass {setting('partial_days', True)}"
        return either(found, zero, partial)

    def _uneven(self, before: Any, after: Any, step: float) -> str:
        """Why two rows that are not one ``step`` apart spoil their day."""
        table, header = self.columns[after.source]
        apart = after.instant - before.instant
        skips = apart == after.clock - before.clock == step + HOUR
        changed = skips and self._clock_may_move(before, after, HOUR)
        mend = either(
            "fill the gap",
            "give the day one slot length",
            f"pass {setting('timezone')} if the clocks changed" if changed else None,
        )
        return (
            f"{table.name}, row {self._place(after)}, column {header!r} comes {apart / 60:g} "
            f"minutes after the row before, not {step / 60:g}: {mend}"
        )

    def _distinct(self, day: int, may_rest: bool = False) -> Any:
        rows = self.rows[self.days[day]]
        if fault := next(filter(None, rows.fault), None):
            raise Unusable(fault)
        unknown = np.isnan(rows.value)
        if unknown.any():
            # Where files overlap, a number in one makes up for a placeholder in the other.
            gaps = unknown & ~np.isin(rows.instant, rows.instant[~unknown])
            if self.blank_as_zero:
                rows.value[gaps & rows.blank] = 0
                gaps &= ~rows.blank
            if gaps.any():
                raise Unusable(self._gap(rows[gaps], rows, may_rest))
            rows = rows[~np.isnan(rows.value)]
        repeats = np.diff(rows.instant) == 0
        for index in np.flatnonzero(repeats):
            if not np.isclose(rows[index].value, rows[index + 1].value, rtol=1e-9, atol=0):
                raise Unusable(self._clash(rows[index], rows[index + 1]))
        return rows[np.append(True, ~repeats)]

    def has_no_blank(self, day: int) -> bool:
        """Whether all the rows of a day are filled in."""
        return day in self.days and not self.rows["blank"][self.days[day]].any()

    def slots(self, day: int, lone_step: float, load_known: bool = False) -> Slots:
        """The energy in each slot of a day.

        ``load_known`` says that the load has no blanks. Those of a source may then be its night.
        """
        if day not in self.days:
            table, header = self.columns[0]
            raise Unusable(f"{table.name} has no rows for it in {header!r}: add them")
        rows = self._distinct(day, may_rest=load_known and not self.is_load)
        table, header = self.columns[rows[0].source]
        if self.dated and len(rows) == 1:
            mend = "give several slots a day"
            closes_a_run = len(self.days.get(day - 1, ())) > 1 and day + 1 not in self.days
            if closes_a_run and rows[0].clock % DAY == 0 and not rows[0].ends:
                mend += f", or pass {setting('stamps', 'end')} if this stamp ends the day before"
            raise Unusable(f"{table.name}, row {self._place(rows[0])} is its only row: {mend}")
        step = usual_step(rows.instant) if len(rows) > 1 else lone_step
        uneven = np.flatnonzero(np.diff(rows.instant) != step)
        if uneven.size:
            raise Unusable(self._uneven(rows[uneven[0]], rows[uneven[0] + 1], step))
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
        written = [header for header in table.times if table.made_from.get(header) != []]
        stamp = " ".join(table.as_written.get(h, table.cells[h])[row.row] for h in written)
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
            raise Unusable(f"the files have different offsets from UTC: pass {setting('timezone')}")
        skip, each = (begin - slots.instant) / slots.step, step / slots.step
        same_span = partial_days or (skip == 0 and slots.energy.size == size * each)
        if skip % 1 or each % 1 or size < 1 or not same_span:
            raise Unusable("the columns' slots do not line up: give them the same times")
        rows.append(slots.energy[int(skip) :][: size * int(each)].reshape(size, -1).sum(axis=1))
    if size > MAX_WINDOW_SLOTS:
        dates = "add a column of dates" if size * step > 2 * DAY else None
        mend = either("use longer slots", dates, AS_DATAFRAME)
        raise Unusable(f"it has {size:,} slots, over the limit of {MAX_WINDOW_SLOTS:,}: {mend}")
    return Slots(begin, latest.clock + begin - latest.instant, step, np.array(rows), coarse.lack)
