"""Put a table's columns of times together into one time for each row."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from gridlib.arrays import Array
from gridlib.errors import InputError
from gridlib.tables.options import Options, listed, warn
from gridlib.tables.read.cells import is_number, words
from gridlib.tables.read.header import ONE_TABLE
from gridlib.tables.read.table import Table
from gridlib.tables.read.time_columns import HOURS, counts, says_end
from gridlib.tables.time.stamps import (
    DAY,
    HOUR,
    MAX_OFFSET,
    both_instants,
    on_clock,
    read_stamps,
    unread_word,
)

USUAL_SLOTS = (300, 600, 900, 1800, HOUR)
MAX_WINDOW_SLOTS = 5_000
# The Australian market operator's names for the end of a slot.
KNOWN_ENDS = ("settlementdate", "intervaldatetime")


@dataclass(eq=False)
class Timeline:
    """When each row of a table is, in seconds: on the ``clock``, and its ``offset`` from UTC.

    ``offset`` is None for stamps that carry none. A table with no dates starts on day 0, and
    one that only counts its slots is not ``timed``: the length of a slot is then assumed.
    ``part`` is the column that numbers the slots within an hour, and ``beyond`` has the rows whose
    number lies past the end of their day. An offset is ``apart`` if it has a column of its own.
    """

    columns: list[str]
    clock: Array
    offset: Array | None = None
    dated: bool = True
    timed: bool = True
    ends: bool = False
    part: str | None = None
    beyond: list[int] = field(default_factory=list)
    apart: bool = False

    @property
    def instant(self) -> Array:
        """The times in UTC, or as written if they have no offset."""
        return self.clock if self.offset is None else self.clock - self.offset


def usual_step(times: Array) -> float:
    """The commonest distance between neighbouring times, the shortest among equals."""
    steps, sizes = np.unique(np.diff(np.unique(times[~np.isnan(times)])), return_counts=True)
    return float(steps[sizes.argmax()]) if steps.size else HOUR


def read_timeline(table: Table, options: Options) -> Timeline:
    """Read the ``times`` of a tidy table. Rows with no time are dropped."""
    dates, clocks, numbered = (
        _without_ends([header for header, shape in table.times.items() if shape == wanted])
        for wanted in ("date", "clock", "count")
    )
    if dates:
        line = _read_dates(table, dates, options)
    elif len(table.cells) <= MAX_WINDOW_SLOTS:
        line = Timeline([], np.zeros(len(table.cells)), dated=False)
    else:
        raise InputError(
            f"{table.name} has no dates to cut it into days, and more than the limit of "
            f"{MAX_WINDOW_SLOTS:,} slots in one window: add a column of dates, or name it with "
            "--time."
        )
    if not np.nansum(line.clock % DAY):
        if clocks:
            _add_clock(table, line, clocks)
        elif numbered or not line.dated:
            _add_numbered_slots(table, line, options)
    _drop_timeless_rows(table, line)
    _remove_jitter(table, line)
    _run_past_midnight(line)
    _settle_ends(table, line, options)
    line.clock = line.clock + _within_the_hour(table, line, line.clock, options)
    used = [*line.columns, line.part]
    table.times = {h: shape for h, shape in table.times.items() if h in used or shape == "zone"}
    return line


def _without_ends(columns: list[str]) -> list[str]:
    return [column for column in columns if not says_end(column)] or columns


def _repeat(*keys: Array) -> bool:
    """Whether many rows have the keys of an earlier row."""
    return bool(pd.DataFrame(np.column_stack(keys)).duplicated().mean() > 0.4)


def _read_dates(table: Table, columns: list[str], options: Options) -> Timeline:
    lines = []
    for column in columns:
        clock, offset = read_stamps(table, column, options.date_order)
        lines.append(Timeline([column], clock, None if np.isnan(offset).all() else offset))
    # A column such as "downloaded on", or a date beside a full stamp, changes less often.
    variety = [pd.Series(line.clock).nunique() for line in lines]
    lines = [line for line, n in zip(lines, variety, strict=True) if n >= 0.9 * max(variety)]
    if len(lines) == 2:
        for line in lines:
            if line.offset is None and "utc" in words(line.columns[0]):
                line.offset = np.zeros(line.clock.size)
        utc, local = sorted(lines, key=lambda one: one.offset is None or np.any(one.offset).item())
        offset = local.clock - utc.clock
        is_utc = utc.offset is not None and not np.any(utc.offset)
        if is_utc and max(variety) and np.nanmax(abs(offset)) <= MAX_OFFSET:
            return Timeline(local.columns + utc.columns, local.clock, offset)
    if len(lines) > 1 and max(variety):
        found = listed(line.columns[0] for line in lines)
        raise InputError(
            f"{table.name} has times in {found}: choose the slot's start with --time. "
            f"If each has values of its own beside it, {ONE_TABLE}."
        )
    return lines[0]


def _add_clock(table: Table, line: Timeline, clocks: list[str]) -> None:
    if len(clocks) > 1:
        raise InputError(f"{table.name} has times in {listed(clocks)}: choose with --time.")
    times, offset = read_stamps(table, clocks[0], None, dated=False)
    line.columns, line.clock = line.columns + clocks, line.clock + times
    line.offset = None if np.isnan(offset).all() or not line.dated else offset


def _add_numbered_slots(table: Table, line: Timeline, options: Options) -> None:
    """Add the time of day that a column gives as the number of an hour or a slot."""
    numbers = {h: counts(table.cells[h]) for h, shape in table.times.items() if shape == "count"}
    minutes = [header for header in numbers if words(header) == ["minute"]]
    is_hours = {header: bool(HOURS.intersection(words(header))) for header in numbers}

    def rank(header: str) -> tuple[bool, bool, bool, int]:
        coarse = _repeat(line.clock, numbers[header])
        variety = coarse * pd.Series(numbers[header]).nunique()
        return coarse, not is_hours[header], says_end(header), -variety

    column = min(numbers, key=rank, default="")
    count, hourly = numbers.get(column, np.arange(float(line.clock.size))), is_hours.get(column)
    line.columns += [column] * bool(column)
    if np.isnan(count).all():
        line.clock = count
        return
    first, step = np.nanmin(count), usual_step(count) if count.size > 1 else 1
    from_one = hourly and first == 1 and (np.nanmax(count) >= 24 or says_end(column))
    if minutes and (column in minutes or (hourly and not from_one)):
        line.clock += count * HOUR * bool(hourly) + numbers[minutes[0]] * 60
        line.columns += minutes[: bool(hourly)]
        return
    length = step * HOUR * bool(hourly and step < 24)
    if not _repeat(line.clock, count) or len(numbers) == 1:
        length = (options.slot_minutes or 0) * 60 or length
    if line.dated:
        _count_from_midnight(table, line, count / step, length, options)
        return
    line.timed = bool(length)
    line.clock += np.round((count - first) / step * (length or HOUR))
    if not (column or options.where) and (holes := np.diff(table.cells.index) > 1).any():
        warn(f"{table.name}, row {table.first(holes) + 1} is empty, and counts as no slot.")
    if not column and count.size > 25:
        warn(
            f"{table.name} has no column of times, so its {count.size:,} rows are one window. "
            "If it has, name the date and the hour with --time."
        )


def _count_from_midnight(
    table: Table, line: Timeline, slot: Array, length: float, options: Options
) -> None:
    days = line.clock
    last = pd.Series(slot).groupby(days).transform("max")
    usual = last.groupby(days).max().mode().max()
    # Slots numbered 1 to 24 or 1 to 96 give their ends.
    line.ends = bool(np.nanmin(slot) == 1 or usual * length == DAY)
    fitting = [size for size in USUAL_SLOTS if abs(size * (usual + 1 - line.ends) - DAY) <= HOUR]
    if not (length := length or max(fitting, default=0)):
        column = line.columns[-1]
        raise InputError(f"{table.name} numbers its slots in {column!r}: pass --slot-minutes.")
    passed = np.round(slot * length)
    within = _within_the_hour(table, line, days + passed, options)
    # A 25th hour that no change of the clock explains spoils only its own day.
    latest = DAY - length * (not line.ends)
    line.clock, beyond = days + np.minimum(passed, latest) + within, passed > latest
    if zone := options.timezone:
        begin, end = (both_instants(midnight, zone)[0] for midnight in (days, days + DAY))
        through = ((last.to_numpy() + 1 - line.ends) * length == end - begin) & (end - begin != DAY)
        if through.any():
            line.clock[through] = on_clock((begin + passed + within)[through], zone)
            warn(f"{table.name}: slots were read as numbered straight through the clock's change.")
            beyond &= ~through
    line.beyond = table.cells.index[beyond].tolist()


def _within_the_hour(table: Table, line: Timeline, hours: Array, options: Options) -> Array:
    """The seconds by which a further column, such as that of quarters, moves each hour's stamp."""
    spare = [h for h, shape in table.times.items() if shape == "count" and h not in line.columns]
    if spare and not line.part and line.timed and usual_step(hours) == HOUR and _repeat(hours):
        for column in spare:
            part = counts(table.cells[column])
            values = np.unique(part)
            steps = np.unique(np.diff(values))
            even = values.size in (2, 4, 6, 12, 60) and steps.size == 1 and values[0] in (0, *steps)
            if even and steps[0] in (1, 60 / values.size) and not _repeat(hours, part):
                line.part, length = column, HOUR / values.size
                if not options.time:
                    warn(f"{table.name}: {column!r} was read as {length / 60:g}-minute slots.")
                ends = options.stamps == "end" if options.stamps else line.ends
                return np.asarray(np.searchsorted(values, part) * length + (length - HOUR) * ends)
    return np.zeros(hours.size)


def _drop_timeless_rows(table: Table, line: Timeline) -> None:
    """Drop a subtotal or a remark; refuse a row of numbers whose time cannot be read."""
    lost = np.isnan(line.clock)
    for row in table.cells.index[lost]:
        stamp = " ".join(table.cells.loc[row, line.columns])
        others = table.cells.loc[row].drop(line.columns)
        if lost.all() or (re.search(r"\d\D+\d|\d{5}", stamp) and any(map(is_number, others))):
            word = unread_word(stamp) if line.dated else None
            cause = f"where {word!r} is no English month" if word else "which is no time"
            form = "" if word or lost.all() else " in the form of the other rows"
            raise InputError(
                f"{table.name}, row {table.row(row)}, column {listed(line.columns)} is "
                f"{listed([stamp])}, {cause}{form}: write every time in one form, such as "
                f"2024-03-27 13:00{'' if word else ', or check --date-order'}."
            )
    if lost.any():
        rows = table.cells.index[lost]
        more = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
        place = f"{table.name}, row {table.row(rows[0])}{more}"
        warn(f"{place}: left out, with no time in {listed(line.columns)}.")
        table.cells, line.clock = table.cells[~lost], line.clock[~lost]
        line.offset = None if line.offset is None else line.offset[~lost]


def _remove_jitter(table: Table, line: Timeline) -> None:
    """Move stamps that a logger wrote some seconds early or late to their slot's minute."""
    gaps = np.diff(np.unique(line.clock))
    if not (gaps % 60).any() or not (minutes := round(np.median(gaps) / 60)):
        return
    grid, most = (60, 15) if minutes % 5 else (300, 60)
    error = (line.clock + grid / 2) % grid - grid / 2
    if abs(np.median(gaps) - 60 * minutes) <= most / 3 and (near := abs(error) < most).any():
        line.clock, worst = line.clock - error * near, abs(error[near]).max()
        warn(f"{table.name}: stamps were rounded to the minute, by up to {worst:g} seconds.")


def _run_past_midnight(line: Timeline) -> None:
    steps, size = np.unique(np.diff(line.clock) % DAY), line.clock.size
    # 23:45 followed by 00:00 on the same date means 24:00.
    moved = line.clock + DAY * (line.clock % DAY == 0)
    if not line.dated and line.timed and steps.size == 1 and 0 < steps[0] * size <= DAY:
        # With no dates, evenly spaced times run on past midnight.
        line.clock = line.clock[0] + steps[0] * np.arange(size)
    elif (np.diff(moved) > -HOUR).all() and not (np.diff(line.clock) > -HOUR).all():
        line.clock, line.ends = moved, True


def _settle_ends(table: Table, line: Timeline, options: Options) -> None:
    """Decide whether a stamp marks the start or the end of its slot."""
    step, first, last = usual_step(line.clock), line.clock.min(), line.clock.max()
    line.ends = line.ends or any(map(says_end, line.columns))
    if options.stamps:
        line.ends = options.stamps == "end"
    if options.stamps or line.ends or line.part or not line.timed:
        return
    late, whole_days = first % DAY == step, (last + step - first) % DAY == 0
    if "".join(words(" ".join(line.columns))) in KNOWN_ENDS:
        # Others use the name too, and a file of ends seldom begins at midnight.
        sign, line.ends = f"calls its times {listed(line.columns)}", bool(first % DAY)
    elif late and last % DAY == 0:
        sign, line.ends = "runs from one slot after midnight until midnight", True
    elif line.dated and (late or (whole_days and first % HOUR == step)):
        sign = f"begins one slot after {'midnight' if late else 'a full hour'}"
    else:
        return
    edge, other = ("end", "start") if line.ends else ("start", "end")
    warn(
        f"{table.name} {sign}, {'so' if line.ends else 'but'} its stamps were read as the {edge}s "
        f"of slots. If they are the {other}s, pass --stamps {other}."
    )
