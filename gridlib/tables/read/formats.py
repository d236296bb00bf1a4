"""Rewrite in ISO 8601 the times that come in parts, or need ``--time-format`` or ``--year``."""

import datetime as dt
import re
from contextlib import suppress
from itertools import product

import numpy as np

from gridlib.errors import InputError
from gridlib.tables.options import AS_DATAFRAME, Options, listed
from gridlib.tables.read.cells import words
from gridlib.tables.read.columns import is_quantity
from gridlib.tables.read.table import Table
from gridlib.tables.read.time_columns import CALENDARS, time_columns

# Dates with no year are first read in one that has a 29 February.
LEAP_YEAR, NO_DAYS, HALF_A_YEAR = 2000, np.timedelta64(0, "D"), np.timedelta64(183, "D")
HAS_YEAR, HAS_DAY = re.compile("%[YyGcx]"), re.compile("%[djcx]")
CHECK_FLAGS = f"check --time-format and --year, or {AS_DATAFRAME}"
HOUR_24 = re.compile(r"24(?=(\D?00){0,2}$)")
# A format matches a zone's name as plain text, but the name must still count.
ZONE_NAME = re.compile(r"(?<![A-Za-z])(?:Z|(?:UTC|GMT)[\d:+-]*|[A-Z]{1,3}[TZ])(?=\)?$)")


def join_dates(table: Table, named: list[str], options: Options) -> dict[str, str]:
    """Put together a date that is in parts or in a form of its own. Return the new headers."""
    cells, layout = table.cells, options.time_format
    if layout and (columns := _fitting_columns(table, named, layout)):
        return dict.fromkeys(columns, _rewrite_times(table, columns, layout, options.year))
    by_word = {"".join(words(header)): header for header in named or table.headers}
    for calendar in map(str.split, CALENDARS):
        parts = [by_word[word] for word in calendar if word in by_word]
        if len(parts) == 3:
            year, month, day = parts
            cells["year-month-day"] = cells[year] + "-" + cells[month] + "-" + cells[day]
            return dict.fromkeys(parts, "year-month-day")
        if len(parts) == 2 and calendar[0] not in by_word:
            # One day needs no year, and nor do a month and a day beside a whole date.
            whole = "date" in time_columns(table, []).values()
            needs_year = options.year or (not whole and len(cells[parts].drop_duplicates()) > 1)
            layout = "%m %d" if cells[parts[0]].iloc[0].isdigit() else "%b %d"
            if needs_year and _fitting_columns(table, parts, layout):
                return dict.fromkeys(parts, _rewrite_times(table, parts, layout, options.year))
    return {}


def _in_iso(text: str, layout: str, year: int = LEAP_YEAR) -> str:
    """``text`` as an ordinary stamp, or "" if it does not fit. ``strptime`` knows no hour 24."""
    date, zone = "%Y-%m-%d " if HAS_DAY.search(layout) else "", "".join(ZONE_NAME.findall(text))
    if not HAS_YEAR.search(layout):
        text, layout = f"{year} {text}", f"%Y {layout}"
    for attempt, clock in ((text, "%H:%M:%S%z"), (HOUR_24.sub("00", text), "24:00%z")):
        with suppress(ValueError, re.error):
            return dt.datetime.strptime(attempt, layout).strftime(date + clock) + zone
    return ""


def _fitting_columns(table: Table, named: list[str], layout: str) -> list[str]:
    """The first of the ``named`` columns, or of all, whose cells fit when joined by spaces."""
    headers = named or [header for header in table.headers if not is_quantity(header)]
    for first, size in product(range(len(headers)), range(len(layout.split()))):
        columns = headers[first : first + size + 1]
        if any(_in_iso(" ".join(row), layout) for row in table.cells[:5][columns].to_numpy()):
            return columns
    return []


def _rewrite_times(table: Table, columns: list[str], layout: str, year: int | None) -> str:
    """Replace some ``columns`` by one of ordinary stamps, and return its header."""
    header, dated = " ".join(columns), HAS_DAY.search(layout)
    if "%d" in layout and not re.search("%[mbB]", layout):
        raise InputError(f"--time-format {layout!r} has no month: add %m or %b, or {AS_DATAFRAME}.")
    if dated and not (year or HAS_YEAR.search(layout)):
        raise InputError(f"{table.name} has no year in {listed(columns)}: pass --year YYYY.")
    written = table.as_written[header] = table.cells[columns].apply(" ".join, axis=1).str.strip()
    table.cells = table.cells.drop(columns=columns).assign(**{header: written})
    # A remark or a subtotal has no digits, and is left out later.
    texts = written[written.str.contains(r"\d")].unique().tolist()
    later = _past_new_year(texts, layout) if dated and year else set()
    stamps = {text: _in_iso(text, layout, (year or LEAP_YEAR) + (text in later)) for text in texts}
    for row in written.index[written.map(stamps).eq("")]:
        raise InputError(f"{table.at(row, header)}, which is no {layout!r}: {CHECK_FLAGS}.")
    table.cells[header] = written.map(stamps).fillna(written)
    return header


def _past_new_year(texts: list[str], layout: str) -> set[str]:
    """The stamps after New Year, if up to a year of rows is in order but for that one leap."""
    for order in (texts, texts[::-1]):
        steps = np.diff(np.array([_in_iso(text, layout)[:10] for text in order], "datetime64[D]"))
        if np.sum(steps < NO_DAYS) == 1 and steps.min() < -HALF_A_YEAR and steps.sum() <= NO_DAYS:
            return set(order[steps.argmin() + 1 :])
    return set()
