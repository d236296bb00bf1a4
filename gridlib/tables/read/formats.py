"""Rewrite in ISO 8601 the times that only ``--time-format`` or ``--year`` can explain."""

import datetime as dt
import re
from contextlib import suppress

import numpy as np

from gridlib.errors import InputError
from gridlib.tables.options import Options, listed
from gridlib.tables.read.columns import is_quantity
from gridlib.tables.read.table import Table

# Dates with no year are first read in one that has a 29 February.
LEAP_YEAR = 2000
HOUR_24 = re.compile(r"24(?=(\D?00){0,2}$)")
# A format matches a zone's name as plain text, but the name must still count.
ZONE_NAME = re.compile(r"(?<![A-Za-z])(Z|(UTC|GMT)[\d:+-]*|[A-Z]{1,3}[TZ])(?=\)?$)")


def _parse(text: str, layout: str) -> tuple[dt.datetime, bool] | None:
    """The time in ``text`` if it fits, and whether its hour is 24, which ``strptime`` refuses."""
    if not re.search("%[YyGcx]", layout):
        text, layout = f"{LEAP_YEAR} {text}", f"%Y {layout}"
    for attempt in (text, HOUR_24.sub("00", text)):
        with suppress(ValueError, re.error):
            return dt.datetime.strptime(attempt, layout), attempt != text
    return None


def fitting_columns(table: Table, named: list[str], layout: str) -> list[str]:
    """The first of the ``named`` columns, or of all, whose cells fit when joined by spaces."""
    headers = named or [header for header in table.headers if not is_quantity(header)]
    for first in range(len(headers)):
        for size in range(1, len(layout.split()) + 1):
            columns = headers[first : first + size]
            if any(_parse(" ".join(row), layout) for row in table.cells[:5][columns].to_numpy()):
                return columns
    return []


def rewrite_times(table: Table, columns: list[str], layout: str, options: Options) -> str:
    """Replace some ``columns`` by one of ordinary stamps, and return its header."""
    header = " ".join(columns)
    written = table.cells[columns].apply(" ".join, axis=1).str.strip()
    table.cells = table.cells.drop(columns=columns).assign(**{header: written})
    table.as_written = {header: written}
    read = {text: parsed for text in written.unique() if (parsed := _parse(text, layout))}
    if (unfit := ~written.isin(read) & written.str.contains(r"\d")).any():
        cell = table.at(table.first(unfit), header)
        raise InputError(f"{cell}, which does not fit {layout!r}: correct it, or --time-format.")
    times = [time for time, _ in read.values()]
    dated = re.search("%[djcx]", layout)
    if dated and not re.search("%[YyGcx]", layout):
        if not options.year:
            raise InputError(f"{table.name} has no year in {listed(columns)}: pass --year YYYY.")
        times = _in_year(times, options.year)
    stamps = {}
    for (text, (_, closes)), time in zip(read.items(), times, strict=True):
        clock = time.strftime("24:00%z" if closes else "%H:%M:%S%z")
        zone = ZONE_NAME.search(text)
        stamp = f"{clock} {zone[0]}" if zone else clock
        stamps[text] = f"{time.date()} {stamp}" if dated else stamp
    table.cells[header] = written.map(lambda text: stamps.get(text, text))
    return header


def _in_year(times: list[dt.datetime], year: int) -> list[dt.datetime]:
    """The oldest date is in ``year``. Rows that are in order may run on into the next."""
    days = np.array([time.toordinal() for time in times])
    rises, falls = np.sum(np.diff(days) > 0), np.sum(np.diff(days) < 0)
    oldest = days[0] if falls == 1 < rises else days[-1] if rises == 1 < falls else days.min()
    try:
        return [time.replace(year=year + int(time.toordinal() < oldest)) for time in times]
    except ValueError as error:
        raise InputError(
            f"--year {year} does not fit the dates, which have 29 February."
        ) from error
