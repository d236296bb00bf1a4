"""Put a table's columns of times together into one time for each row."""

import re

import numpy as np
import pandas as pd

from gridlib.arrays import Array
from gridlib.errors import InputError
from gridlib.tables.messages import AS_DATAFRAME, either, listed, setting, warn
from gridlib.tables.options import Options
from gridlib.tables.read.cells import MONTH, NAMED_DATE, is_number, words
from gridlib.tables.read.columns import spare_columns
from gridlib.tables.read.header import ONE_TABLE
from gridlib.tables.read.table import Table
from gridlib.tables.read.time_columns import HOURS, counts, edge_named, is_counter, quarters
from gridlib.tables.time.edges import stamps_are_ends
from gridlib.tables.time.stamps import (
    DAY,
    HOUR,
    MAX_OFFSET,
    PARTS_OF_AN_HOUR,
    Timeline,
    hour_name,
    read_stamps,
    rows_at_24,
    usual_step,
)
from gridlib.tables.time.zones import both_instants, on_clock, some_clock_moves

USUAL_SLOTS = (300, 600, 900, 1800, HOUR)
QUARTER = HOUR / 4


def read_timeline(table: Table, options: Options) -> Timeline:
    """Read the ``times`` of a tidy table. Rows with no time are dropped."""
    dates, clocks = _columns_of(table, "date"), _columns_of(table, "clock")
    undated = Timeline([], np.zeros(len(table.cells)), dated=False)
    line = _read_dates(table, dates, options) if dates else undated
    if not np.nansum(line.clock % DAY):
        if clocks:
            _add_clock(table, line, clocks)
        elif periods := _columns_of(table, "quarters"):
            _add_quarters(table, line, periods[0], options)
        elif "count" in table.times.values() or not line.dated:
            _add_numbered_slots(table, line, options)
    _drop_timeless_rows(table, line)
    line.closing = rows_at_24(table, line)
    _remove_jitter(table, line)
    _run_past_midnight(table, line)
    line.ends = stamps_are_ends(table, line, options.stamps)
    line.clock = line.clock + _within_the_hour(table, line, line.clock, options)
    used = [*line.columns, line.part, *(h for h, shape in table.times.items() if shape == "zone")]
    table.times = {header: table.times[header] for header in used if header}
    return line


def _columns_of(table: Table, shape: str) -> list[str]:
    """The columns of times that have a shape. Those of ends count only if there are no others."""
    columns = [header for header in table.times if table.times[header] == shape]
    return [column for column in columns if edge_named(column) != "end"] or columns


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
            f"{table.name} has times in {found}: choose the slot's start, as with "
            f"{_choosing_the_first(table, [line.columns[0] for line in lines])}. "
            f"If each has values of its own beside it, {ONE_TABLE}."
        )
    return lines[0]


def _choosing_the_first(table: Table, rivals: list[str]) -> str:
    """The option that keeps one of some columns of one shape, and the times of other shapes."""
    shape = table.times[rivals[0]]
    kept = [h for h in table.times if h == rivals[0] or table.times[h] != shape]
    names = table.as_named(kept)
    return setting("time", names if names[1:] else names[0])


def _add_clock(table: Table, line: Timeline, clocks: list[str]) -> None:
    if len(clocks) > 1:
        mend = f"choose one, as with {_choosing_the_first(table, clocks)}"
        raise InputError(f"{table.name} has times in {listed(clocks)}: {mend}.")
    times, offset = read_stamps(table, clocks[0], None, dated=False)
    line.columns, line.clock = line.columns + clocks, line.clock + times
    line.offset = None if np.isnan(offset).all() or not line.dated else offset


def _add_quarters(table: Table, line: Timeline, column: str, options: Options) -> None:
    """Add the time of day that a column gives as an hour and its quarter."""
    line.columns.append(column)
    line.ends = True
    _count_from_midnight(table, line, quarters(table.cells[column]), QUARTER, options)


def _add_numbered_slots(table: Table, line: Timeline, options: Options) -> None:
    """Add the time of day that a column gives as the number of an hour or a slot."""
    numbers = {h: counts(table.cells[h]) for h, shape in table.times.items() if shape == "count"}
    minutes = [header for header in numbers if words(header) == ["minute"]]
    is_hours = {header: bool(HOURS.intersection(words(header))) for header in numbers}

    def rank(header: str) -> tuple[bool, bool, bool, int]:
        coarse = _repeat(line.clock, numbers[header])
        variety = pd.Series(numbers[header]).nunique() if coarse else 0
        return coarse, not is_hours[header], edge_named(header) == "end", -variety

    column = min(numbers, key=rank, default="")
    count, hourly = numbers.get(column, np.arange(float(line.clock.size))), is_hours.get(column)
    line.columns += [column] if column else []
    if np.isnan(count).all():
        line.clock = count
        return
    first, step = np.nanmin(count), usual_step(count) if count.size > 1 else 1
    from_one = hourly and first == 1 and (np.nanmax(count) >= 24 or edge_named(column) == "end")
    if minutes and (column in minutes or (hourly and not from_one)):
        line.clock += numbers[minutes[0]] * 60
        if hourly:
            line.clock += count * HOUR
            line.columns.append(minutes[0])
        return
    length = step * HOUR if hourly and step < 24 else 0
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
        mend = f" If it has, name the date and the hour with {setting('time')}."
        warn(
            f"{table.name} has no column of times, so its {count.size:,} rows are one window."
            f"{mend if spare_columns(table) else ''}"
        )


def _count_from_midnight(
    table: Table, line: Timeline, slot: Array, length: float, options: Options
) -> None:
    days = line.clock
    last = pd.Series(slot).groupby(days).transform("max")
    usual = last.groupby(days).max().mode().max()
    # Slots numbered 1 to 24 or 1 to 96 give their ends, also if the first of them are missing.
    first = np.nanmin(slot)
    fills_the_day = usual * length == DAY if length else first > 0 and DAY / usual in USUAL_SLOTS
    line.ends |= bool(first == 1 or fills_the_day)
    fitting = [size for size in USUAL_SLOTS if abs(size * (usual + 1 - line.ends) - DAY) <= HOUR]
    if not (length := length or max(fitting, default=0)):
        mend = f"pass {setting('slot_minutes')}"
        raise InputError(f"{table.name} numbers its slots in {line.columns[-1]!r}: {mend}.")
    passed = np.round(slot * length)
    within = _within_the_hour(table, line, days + passed, options)
    # A 25th hour that no change of the clock explains spoils only its own day.
    latest = DAY if line.ends else DAY - length
    line.clock, beyond = days + np.minimum(passed, latest) + within, passed > latest
    if line.dated and (zone := options.timezone):
        begin, end = (both_instants(midnight, zone)[0] for midnight in (days, days + DAY))
        through = ((last.to_numpy() + 1 - line.ends) * length == end - begin) & (end - begin != DAY)
        for day in np.unique(days[through]):
            rows = np.flatnonzero((days == day) & ~np.isnan(passed))
            instants = begin[rows] + _as_ordered(passed[rows], latest)
            line.clock[rows] = on_clock(instants + within[rows], zone)
            # A 25th hour that stands before the end of its day must be the one that comes twice.
            moved = beyond[rows] & (instants < instants.max() - HOUR + length)
            early, late = both_instants(on_clock(instants - length * line.ends, zone), zone)
            beyond[rows] = moved & (early == late)
            said = "slots were read as numbered straight through the clock's change"
            if moved.any():
                said = "the 25th hour was read in the place where its rows stand"
            table.warn(f"{table.name}: {said}.")
    for row, day in zip(table.cells.index[beyond], days[beyond], strict=True):
        unexplained = not options.timezone and some_clock_moves(day - HOUR, day + DAY, -HOUR)
        mend = either(
            f"pass {setting('timezone')} if the clocks went back" if unexplained else None,
            "correct its number",
        )
        found = f"{table.name}, row {table.row(row)} numbers a slot past the day's end"
        table.faults[row] = f"{found}: {mend}"


def _as_ordered(passed: Array, latest: float) -> Array:
    """Renumber one day's slots by the order of its rows, if only those past ``latest`` break it.

    Some files give the repeated hour the number 25, and put it right after the hour 2.
    """
    positions, slots = pd.factorize(passed)
    steps = np.diff(slots[slots <= latest])
    if (steps > 0).all():
        return np.asarray(np.sort(slots)[positions])
    if (steps < 0).all():
        return np.asarray(np.sort(slots)[::-1][positions])
    return passed


def _within_the_hour(table: Table, line: Timeline, hours: Array, options: Options) -> Array:
    """The seconds by which a further column, such as that of quarters, moves each hour's stamp."""
    spare = [h for h, shape in table.times.items() if shape == "count" and h not in line.columns]
    if spare and not line.part and line.timed and usual_step(hours) == HOUR and _repeat(hours):
        for column in spare:
            part = counts(table.cells[column])
            values = np.unique(part)
            even = values.size in PARTS_OF_AN_HOUR and is_counter(table.cells[column])
            if even and values[1] - values[0] in (1, 60 / values.size) and not _repeat(hours, part):
                line.part, length = column, HOUR / values.size
                if not options.time:
                    table.warn(
                        f"{table.name}: {column!r} was read as {length / 60:g}-minute slots."
                    )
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
            found = f"{table.name}, row {table.row(row)}, column {listed(line.columns)}"
            raise InputError(f"{found} is {listed([stamp])}, {_why_no_time(stamp, lost.mean())}.")
    if lost.any():
        first = table.at(table.first(lost), line.columns[-1])
        table.warn(
            f"{first}, so the row was left out (rows with no time: {lost.sum():,}).",
            kind="rows with no time",
        )
        table.cells, line.clock = table.cells[~lost], line.clock[~lost]
        line.offset = None if line.offset is None else line.offset[~lost]


def _why_no_time(stamp: str, share_unread: float) -> str:
    """What is wrong with a stamp, and its mend."""
    if share_unread < 0.1:
        return "which is no time, or not in the form of the other rows: correct it"
    found = "which is no time in a known form, or not in that of the other rows"
    named = re.match(rf"{NAMED_DATE}(?![\d:])", stamp)
    if named and not any(MONTH.match(word) for word in words(named[0]) if word.isalpha()):
        return f"{found}: write the months as numbers or in English, or {AS_DATAFRAME}"
    return (
        f"{found}. Months must be numbers or in English. Give an unusual form with "
        f"{setting('time_format')} (and {setting('year')}, if it has none), or {AS_DATAFRAME}"
    )


def _remove_jitter(table: Table, line: Timeline) -> None:
    """Move stamps that a logger wrote a little early or late to their slot's minute."""
    times, position = np.unique(line.clock, return_inverse=True)
    gaps = np.diff(times)
    if not gaps.size or not (minutes := round(np.median(gaps) / 60)):
        return
    # In seconds: the marks on which slots begin, and how far any stamp and a lone one may be off.
    grid, most, most_alone = (60, 15, 15) if minutes % 5 else (300, 60, 100)
    if not (gaps % grid).any() or abs(np.median(gaps) - 60 * minutes) > most / 3:
        return
    # Slots may begin some whole minutes past the marks, as at 00:07, 01:07, 02:07.
    past = 60 * np.trunc(np.median((times + grid / 2) % grid - grid / 2) / 60)
    error = (times - past + grid / 2) % grid - grid / 2
    # A stamp between two close neighbours may belong to a day of shorter slots.
    alone = np.maximum(np.append(gaps, grid), np.append(grid, gaps)) > grid - most_alone
    error = np.where(abs(error) < np.where(alone, most_alone, most), error, 0)[position]
    if error.any():
        line.clock, worst = line.clock - error, abs(error).max()
        table.warn(
            f"{table.name}: stamps were moved to their slot's minute, by up to {worst:g} seconds.",
            kind="stamps moved to their minute",
        )
        # If no other stamp is off, 23:59 stands for 24:00.
        if (error <= 0).all() and not (line.clock[error < 0] % DAY).any():
            line.closing += table.cells.index[error < 0].tolist()


def _run_past_midnight(table: Table, line: Timeline) -> None:
    """Give their own date to the hours that a trading day has on the other side of midnight."""
    # Only rows that are in order, oldest or newest first, show where a date begins.
    steps = np.diff(pd.unique(line.clock))
    typical = np.quantile(steps, 0.5, method="lower") if steps.size else 0
    if abs(typical) not in np.diff(np.unique(line.clock)):
        return
    order = int(np.sign(typical))
    dates = line.clock // DAY - table.cells.index.isin(line.closing)
    times = line.clock - dates * DAY
    opening = _opening(dates[::order], times[::order])
    moved = line.clock + np.where(times < opening, DAY, 0)
    before, after = (np.sum(np.diff(one[::order]) < -DAY / 2) for one in (line.clock, moved))
    if 2 * after >= before:
        return
    # A day that opens in the evening bears the date on which most of it lies.
    evening = line.dated and times[times < opening].max() > DAY / 2
    line.clock, line.opening = moved - DAY if evening else moved, opening
    if line.dated:
        which = "from {} on as the day before" if evening else "before {} as the next day"
        table.warn(
            f"{table.name}: each date seems to run past midnight, so gridlib read its times "
            f"{which.format(hour_name(opening))}. If not, sort the rows by time or mend the dates."
        )


def _opening(dates: Array, times: Array) -> float:
    """The time of day with which the dates usually begin, in rows that are oldest first."""
    begins = np.flatnonzero(np.diff(dates, prepend=np.nan) != 0)
    firsts, seconds = times[begins], times.take(begins + 1, mode="clip")
    # Ends of slots begin one slot after midnight, and so earlier once the slots are shorter.
    after_one_slot = (firsts > 0) & (seconds == 2 * firsts)
    if after_one_slot.mean() > 0.5:
        return float(firsts[after_one_slot].min())
    # The table may begin at any time of its first date.
    return float(pd.Series(firsts[1:] if firsts.size > 1 else firsts).mode().min())
