"""Read a column of dates and times of day. Times are seconds since 1970, on the clock."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd

from gridlib.arrays import Array
from gridlib.errors import InputError
from gridlib.tables.messages import setting
from gridlib.tables.read.cells import CLOCK, STAMP, is_number, number, respell_time
from gridlib.tables.read.table import Table
from gridlib.tables.read.time_columns import counts, is_hhmm

# Three lengths in seconds, and the hour at which a.m. becomes p.m.
MINUTE, HOUR, DAY, NOON = 60, 3600, 86400, 12
MAX_OFFSET = 14 * HOUR
EPOCH, SPREADSHEET_1970 = pd.Timestamp("1970"), 25569
# A number is a stamp if it counts a spreadsheet's days (1954 to 2119) or Unix time (1979 to 2096).
SPREADSHEET_DAYS, UNIX_SECONDS, MILLISECONDS = (20_000, 80_000), (3e8, 4e9), 1000
# From here on, ten digits are rather a date and an hour: 1950010100.
FIRST_COMPACT_STAMP = 1.95e9
MAX_DAYS_FROM_1970 = 200 * 365
MOST_ROWS = 0.8
PARTS_OF_AN_HOUR = (2, 4, 6, 12, 60)
ORDERS = {"ymd": "%Y %m %d", "dmy": "%d %m %Y", "mdy": "%m %d %Y"}
# Compact and dotted times (20240304T0015, 4.3.2024 00.15) are given their colon.
NO_COLON = re.compile(r"^(\d{8}[T _]?|\S{6,10}[T ])(\d\d)\.?(\d\d)?(?:\.?00)?(?=Z?$)")
OFFSET = re.compile(
    r"(?i)[ (]*(z|utc|gmt)?"
    r"(?: ?([+-])(\d\d?)(?::?(\d\d))?(?! ?[ap]m)(?=$|[ )\[]|(?<=:\d\d)[/-]))?(?![a-z])"
)
HOUR_24 = re.compile(r"(?<![\d:])24:00|^(HE ?)?24([.,]?00?)?$")


@dataclass(eq=False)
class Timeline:
    """When each row of a table is, in seconds: on the ``clock``, and its ``offset`` from UTC.

    ``offset`` is None for stamps that carry none. A table with no dates starts on day 0, and
    one that only counts its slots is not ``timed``: the length of a slot is then assumed.
    ``part`` is the column that numbers the slots within an hour. An offset is ``apart`` if it has
    a column of its own. ``closing`` has the rows that write midnight as 24:00, and ``opening`` is
    the time of day at which the written date changes.
    """

    columns: list[str]
    clock: Array
    offset: Array | None = None
    dated: bool = True
    timed: bool = True
    ends: bool = False
    part: str | None = None
    apart: bool = False
    closing: list[int] = field(default_factory=list)
    opening: float = 0


def usual_step(times: Array) -> float:
    """The commonest distance between neighbouring times, the shortest among equals."""
    steps, sizes = np.unique(np.diff(np.unique(times[~np.isnan(times)])), return_counts=True)
    return float(steps[sizes.argmax()]) if steps.size else HOUR


def first_step(times: Array) -> float:
    """The usual step on the first day. Later days may have slots of another length."""
    first_day = times[times < times.min() + DAY]
    return usual_step(first_day if np.unique(first_day).size > 2 else times)


def day_name(day: float) -> str:
    """The date of a day counted from 1970."""
    return str(np.datetime64(int(day), "D"))


def hour_name(seconds: float) -> str:
    """A time of day, as 13:30."""
    return "{:02}:{:02}".format(*divmod(int(seconds // MINUTE), 60))


def decimals(cells: Iterable[str]) -> Array:
    """Numbers that count time, in which a comma can only be a decimal mark."""
    return np.array([number(cell.replace(",", "."), "point") for cell in cells])


def offset_of(text: str) -> float:
    """The offset from UTC with which ``text`` starts, or NaN.

    >>> from gridlib.tables.time.stamps import offset_of
    >>> offset_of("+01:00"), offset_of("Z"), offset_of(" - 01:00")
    (3600.0, 0.0, nan)
    """
    found = OFFSET.match(text)
    if not found or not any(found.groups()):
        return np.nan
    seconds = int(found[3] or 0) * HOUR + int(found[4] or 0) * MINUTE
    return float(-seconds if found[2] == "-" else seconds)


def _time_and_offset(text: str) -> tuple[float, float]:
    found = CLOCK.match(text)
    if not found:
        return 0.0, np.nan
    hour, minute, second = (float((part or "0").replace(",", ".")) for part in found.groups())
    rest = text[found.end() :]
    if half := re.match(r"(?i)\s?([ap])\.? ?m\b\.?", rest):
        hour = hour % NOON + (NOON if half[1] in "Pp" else 0) if hour <= NOON else np.nan
        rest = rest[half.end() :]
    # An interval names its zone once, after its end.
    if zone := re.search(r"(?i)\b(utc|gmt)\b.*", rest):
        rest = zone[0] if np.isnan(offset_of(rest)) else rest
    time = hour * HOUR + minute * MINUTE + np.round(second)
    return time if time <= DAY and minute < 60 and second < 60 else np.nan, offset_of(rest)


def _with_colon(cell: str) -> str:
    """A stamp whose time of day has a colon, if it has a time of day."""
    return cell if ":" in cell else NO_COLON.sub(lambda m: f"{m[1]} {m[2]}:{m[3] or '00'}", cell)


def rows_at_24(table: Table, line: Timeline) -> list[int]:
    """The rows that write midnight as the hour 24."""
    midnights = table.cells.loc[line.clock % DAY == 0, line.columns]
    at_24 = midnights.map(lambda cell: bool(HOUR_24.search(_with_colon(respell_time(cell)))))
    return list(at_24.index[at_24.any(axis=1)])


def read_stamps(
    table: Table, column: str, order: str | None, *, dated: bool = True
) -> tuple[Array, Array]:
    """Each row's time as written and its offset from UTC; NaN where there is none."""
    cells: list[str] = [respell_time(cell) for cell in table.cells[column]]
    if (counted := _counted_stamps(cells, dated)) is not None:
        return counted
    dates, clocks, read_clock = [], [], cache(_time_and_offset)
    for cell in map(_with_colon, cells):
        found = CLOCK.search(cell)
        split = found.start() if found else len(cell)
        after = STAMP.search(cell) if dated and not split else None
        dates.append(after[0] if after else cell[:split])
        clocks.append(read_clock(cell[split:]) if found or dated else (np.nan, np.nan))
    times, offsets = np.array(clocks).T
    # In "00:00-01:00" the second time ends an interval, and so runs along with the first.
    lengths = pd.Series((-offsets - times) % DAY).value_counts()
    if np.unique(times).size > 1 and lengths.max() > MOST_ROWS * len(cells):
        offsets[:] = np.nan
    offsets[abs(offsets) > MAX_OFFSET] = np.nan
    return times + (DAY * _days(table, column, dates, order) if dated else 0), offsets


def times_of_day(table: Table, column: str, shape: str) -> Array:
    """The time of day in each cell, or NaN. The dates may be in any order of day and month."""
    counted = shape == "date" and is_number(table.cells[column].iloc[0])
    return read_stamps(table, column, None, dated=counted)[0] % DAY


def _counted_stamps(cells: list[str], dated: bool) -> tuple[Array, Array] | None:
    """Stamps that a spreadsheet wrote as a count of days, or a program as Unix time or 0130."""
    middle, none = decimals([cells[len(cells) // 2]])[0], np.full(len(cells), np.nan)
    if not dated and ":" not in cells[len(cells) // 2]:
        numbers = counts(pd.Series(cells, dtype=object))
        hhmm = numbers if is_hhmm(numbers) else (numbers * 100).round()
        if is_hhmm(hhmm):
            return hhmm // 100 * HOUR + hhmm % 100 * MINUTE, none
    if not dated:
        return (_whole_minutes(decimals(cells)), none) if 0 <= middle < 1 else None
    if SPREADSHEET_DAYS[0] < middle < SPREADSHEET_DAYS[1]:
        return _whole_minutes(_between(decimals(cells), *SPREADSHEET_DAYS) - SPREADSHEET_1970), none
    for per_second in (1, MILLISECONDS):
        if UNIX_SECONDS[0] < middle / per_second < FIRST_COMPACT_STAMP:
            seconds = np.round(decimals(cells) / per_second)
            return _between(seconds, *UNIX_SECONDS), np.zeros(len(cells))
    return None


def _whole_minutes(days: Array) -> Array:
    """Days as seconds, without the error of a rounded fraction."""
    return np.round(days * (DAY / MINUTE)) * MINUTE


def _between(numbers: Array, low: float, high: float) -> Array:
    return np.where((low < numbers) & (numbers < high), numbers, np.nan)


def _tidy(text: str) -> str:
    """Reduce a date to its three parts: 'Tue, March 5th, 2024 ' becomes 'mar 5 2024'."""
    text = re.sub(r"(?i)\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th|t)\b", "", text)
    # In any language, a word before a whole date is its weekday.
    text = re.sub(r"^[^\W\d]+[.,]* (?=\d\d?[./-]\d\d?[./-]\d{4}|\d{4}-\d\d-)", "", text)
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)\b", r"\1 \2 \3", text.lower())
    parts = re.findall(r"\d+|[^\W\d_]+", text)
    # The Finnish "marraskuu" is November.
    return " ".join(p[:3] if p.isalpha() and not p.startswith("marr") else p for p in parts)


def _days(table: Table, column: str, dates: list[str], order: str | None) -> Array:
    """Read all dates by one format, and ask if two formats fit."""
    codes, written = pd.factorize(np.array(dates, dtype=object))
    tidied = [_tidy(text) for text in written]
    formats = [(name, layout) for name, layout in ORDERS.items() if order in (None, name)]
    formats += [("ymd", "%Y %m %d"), ("ymd", "%Y %b %d"), ("dmy", "%d %b %Y"), ("mdy", "%b %d %Y")]
    formats += [(name, layout.lower()) for name, layout in formats if layout[:5] != "%Y %b"]
    readings: dict[bytes, tuple[str, Array]] = {}
    for name, layout in dict.fromkeys(formats):
        if layout != "%y %m %d" or order == "ymd" or "-" in written[0]:
            parsed = pd.to_datetime(tidied, format=layout, errors="coerce")
            days = np.array((parsed - EPOCH).days, float)
            days[abs(days) > MAX_DAYS_FROM_1970] = np.nan
            readings.setdefault(days.tobytes(), (name, days))
    most = max(np.isfinite(days).sum() for _, days in readings.values())
    fitting = {name: days for name, days in readings.values() if np.isfinite(days).sum() == most}
    if order in fitting:
        return np.asarray(fitting[order][codes])
    if len(fitting) == 1 or not most:
        return np.asarray(next(iter(fitting.values()))[codes])
    first, second = list(fitting.values())[:2]
    index = np.nanargmax(abs(first - second) > 0)
    cell = table.at(table.first(codes == index), column)
    steps = {name: np.diff(np.unique(days[~np.isnan(days)])) for name, days in fitting.items()}
    running = [name for name, step in steps.items() if step.size and np.median(step) == 1]
    dotted = re.search(r"\d\. ?\d\d?\.", written[index])
    if dotted and "dmy" in fitting and running in ([], ["dmy"]):
        return np.asarray(fitting["dmy"][codes])
    if dotted or len(running) != 1:
        orders = " or ".join(setting("date_order", name) for name in fitting)
        raise InputError(f"{cell}, where day and month could be swapped: pass {orders}.")
    table.warn(
        f"{cell}, read as {day_name(fitting[running[0]][index])} because the days then follow "
        f"each other. If that is wrong, pass {setting('date_order')}.",
        kind=f"dates read as {running[0]}",
    )
    return np.asarray(fitting[running[0]][codes])
