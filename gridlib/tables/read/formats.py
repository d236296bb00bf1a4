"""Rewrite in ISO 8601 the times that come in parts, or need ``--time-format`` or ``--year``."""

import datetime as dt
import re
from contextlib import suppress
from itertools import product

import numpy as np

from gridlib.errors import InputError
from gridlib.tables.options import Options, listed
from gridlib.tables.read.cells import words
from gridlib.tables.read.columns import is_quantity
from gridlib.tables.read.table import Table
from gridlib.tables.read.time_columns import CALENDARS, time_columns

# Dates with no year are first read in one that has a 29 February.
LEAP_YEAR, HALF_A_YEAR = 2000, 183
HAS_YEAR = re.compile("%[YyGcx]")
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


def _parse(text: str, layout: str, year: int = LEAP_YEAR) -> tuple[dt.datetime, bool] | None:
    """The time in ``text`` if it fits, and whether its hour is 24, which ``strptime`` refuses."""
    if not HAS_YEAR.search(layout):
        text, layout = f"{year} {text}", f"%Y {layout}"
    for attempt in (text, HOUR_24.sub("00", text)):
        with suppress(ValueError, re.error):
            return dt.datetime.strptime(attempt, layout), attempt != text
    return None


def _fitting_columns(table: Table, named: list[str], layout: str) -> list[str]:
    """The first of the ``named`` columns, or of all, whose cells fit when joined by spaces."""
    headers = named or [header for header in table.headers if not is_quantity(header)]
    for first, size in product(range(len(headers)), range(len(layout.split()))):
        columns = headers[first : first + size + 1]
        if any(_parse(" ".join(row), layout) for row in table.cells[:5][columns].to_numpy()):
            return columns
    return []


def _rewrite_times(table: Table, columns: list[str], layout: str, year: int | None) -> str:
    """Replace some ``columns`` by one of ordinary stamps, and return its header."""
    header, dated = " ".join(columns), re.search("%[djcx]", layout)
    if dated and not (year or HAS_YEAR.search(layout)):
        raise InputError(f"{table.name} has no year in {listed(columns)}: pass --year YYYY.")
    written = table.as_written[header] = table.cells[columns].apply(" ".join, axis=1).str.strip()
    table.cells = table.cells.drop(columns=columns).assign(**{header: written})
    # A remark or a subtotal has no digits, and is left out later.
    texts, stamps = written[written.str.contains(r"\d")].unique().tolist(), {}
    later = _in_next_year(texts, layout) if year else set()
    for text in texts:
        if not (parsed := _parse(text, layout, (year or LEAP_YEAR) + (text in later))):
            cell = table.at(table.first(written == text), header)
            raise InputError(f"{cell}, which is no {layout!r}: check --time-format and --year.")
        (time, closes), zone = parsed, "".join(ZONE_NAME.findall(text))
        clock = time.strftime("24:00%z" if closes else "%H:%M:%S%z") + zone
        stamps[text] = f"{time.date()} {clock}" if dated else clock
    table.cells[header] = written.map(stamps).fillna(written)
    return header


def _in_next_year(texts: list[str], layout: str) -> set[str]:
    """The stamps past New Year, in rows that are in order but for that one leap."""
    days = {text: parsed[0].toordinal() for text in texts if (parsed := _parse(text, layout))}
    for order in (list(days.values()), list(days.values())[::-1]):
        if np.sum(np.diff(order) < 0) == 1 and np.diff(order).min() < -HALF_A_YEAR:
            return {text for text, day in days.items() if day < order[0]}
    return set()
