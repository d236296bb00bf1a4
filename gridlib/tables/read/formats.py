"""Rewrite in ISO 8601 the times that come in parts, or need ``--time-format`` or ``--year``."""

import datetime as dt
import re
from itertools import product

import numpy as np

from gridlib.errors import InputError
from gridlib.tables.messages import AS_DATAFRAME, listed, option, setting
from gridlib.tables.options import Options
from gridlib.tables.read.cells import is_number, words
from gridlib.tables.read.columns import is_quantity
from gridlib.tables.read.table import Table
from gridlib.tables.read.time_columns import CALENDARS, time_columns

# Dates with no year are first read in one that has a 29 February.
LEAP_YEAR, NO_DAYS, HALF_A_YEAR = 2000, np.timedelta64(0, "D"), np.timedelta64(183, "D")
HAS_YEAR, HAS_DAY = re.compile("%[YyGcx]"), re.compile("%[djcx]")
LATE_HOUR = re.compile("(?=(2[45]))")
TIME_OF_DAY = re.compile(r"(?<=%\w)[^%]*%[HI].*")
HOURS_APART = "(hour)"
# A format matches a zone's name as plain text, but the name must still count.
ZONE_NAME = re.compile(r"(?<![A-Za-z])(?:Z|(?:UTC|GMT)[\d:+-]*|[A-Z]{1,3}[TZ])(?=\)?$)")


def check_the_form(options: Options) -> str:
    """The mend for times that do not fit the form or the year that was given."""
    given = [option(name) for name in ("time_format", "year") if getattr(options, name)]
    return f"check {' and '.join(given)}, or {AS_DATAFRAME}"


def join_dates(table: Table, named: list[str], options: Options) -> dict[str, str]:
    """Put together a date that is in parts or in a form of its own. Return the new headers."""
    cells, layout = table.cells, options.time_format
    if layout and (columns := _fitting_columns(table, named, layout)):
        return dict.fromkeys(columns, _rewrite_times(table, columns, layout, options))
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
                return dict.fromkeys(parts, _rewrite_times(table, parts, layout, options))
    return {}


def _parse(text: str, layout: str) -> dt.datetime | None:
    try:
        return dt.datetime.strptime(text, layout)
    except (ValueError, re.error):
        return None


def _in_iso(text: str, layout: str, year: int = LEAP_YEAR) -> str:
    """``text`` as an ordinary stamp, or "" if it does not fit."""
    date, zone = "%Y-%m-%d " if HAS_DAY.search(layout) else "", "".join(ZONE_NAME.findall(text))
    if not HAS_YEAR.search(layout):
        text, layout = f"{year} {text}", f"%Y {layout}"
    if time := _parse(text, layout):
        return time.strftime(f"{date}%H:%M:%S%z") + zone
    # strptime knows no hour 24 or 25, so the hour 23 stands in for them.
    for late in LATE_HOUR.finditer(text):
        time = _parse(f"{text[: late.start()]}23{text[late.end(1) :]}", layout)
        if time and time.time() == dt.time(23):
            return time.strftime(f"{date}{late[1]}:00%z") + zone
    return ""


def _fitting_columns(table: Table, named: list[str], layout: str) -> list[str]:
    """The first of the ``named`` columns, or of all, whose cells fit when joined by spaces."""
    headers = named or [header for header in table.headers if not is_quantity(header)]
    for first, size in product(range(len(headers)), range(len(layout.split()))):
        columns = headers[first : first + size + 1]
        if any(_in_iso(" ".join(row), layout) for row in table.cells[:5][columns].to_numpy()):
            return columns
    return []


def _rewrite_times(table: Table, columns: list[str], layout: str, options: Options) -> str:
    """Replace some ``columns`` by one of ordinary stamps, and return its header."""
    header, dated, year = " ".join(columns), HAS_DAY.search(layout), options.year
    if "%d" in layout and not re.search("%[mbB]", layout):
        form = setting("time_format", layout)
        raise InputError(f"{form} has no month: add %m or %b, or {AS_DATAFRAME}.")
    if dated and not (year or HAS_YEAR.search(layout)):
        raise InputError(f"{table.name} has no year in {listed(columns)}: pass {setting('year')}.")
    written = table.as_written[header] = table.cells[columns].apply(" ".join, axis=1).str.strip()
    table.cells = table.cells.drop(columns=columns).assign(**{header: written})
    # A remark or a subtotal has no digits, and is left out later.
    texts = written[written.str.contains(r"\d")].unique().tolist()
    later = _past_new_year(texts, layout) if dated and year else set()
    stamps = {}
    for text in texts:
        own_year = (year or LEAP_YEAR) + (text in later)
        stamps[text] = _in_iso(text, layout, own_year)
        if not stamps[text] and len(columns) == 1:
            stamps[text] = _midnight(text, layout, own_year)
    unfit = table.cells[written.map(stamps).eq("")]
    for row, cells in zip(unfit.index, unfit.drop(columns=header).to_numpy(), strict=True):
        if row not in table.faults and any(map(is_number, cells)):
            cell, mend = table.at(row, header), check_the_form(options)
            raise InputError(f"{cell}, which is no {layout!r}: {mend}.")
    table.cells[header] = written.map(stamps).fillna(written)
    if not unfit.empty:
        table.warn(
            f"{table.name}, row {table.row(unfit.index[0])} is cut short, and was left out "
            f"(such rows: {len(unfit):,}).",
            kind="rows cut short",
        )
        table.cells = table.cells.drop(index=unfit.index)
    _set_hours_apart(table, header)
    return header


def _midnight(text: str, layout: str, year: int) -> str:
    """The stamp of a date alone, which is how a spreadsheet writes midnight; or ""."""
    date = TIME_OF_DAY.sub("", layout)
    return _in_iso(text, date, year) if HAS_DAY.search(date) else ""


def _set_hours_apart(table: Table, header: str) -> None:
    """An hour 25 is no time on the clock. It shows that the hours are numbered."""
    stamps = table.cells[header]
    if stamps.str.endswith("25:00").any() and not stamps.str.contains(r":(?!00)\d\d").any():
        parts = stamps.str.extract(r"^(\S+) (\d\d):00(?::00)?$")
        table.cells[header], table.cells[HOURS_APART] = parts[0].fillna(stamps), parts[1].fillna("")
        table.times[HOURS_APART], table.made_from[HOURS_APART] = "", []


def _past_new_year(texts: list[str], layout: str) -> set[str]:
    """The stamps after New Year, if up to a year of rows is in order but for that one leap."""
    for order in (texts, texts[::-1]):
        steps = np.diff(np.array([_in_iso(text, layout)[:10] for text in order], "datetime64[D]"))
        if np.sum(steps < NO_DAYS) == 1 and steps.min() < -HALF_A_YEAR and steps.sum() <= NO_DAYS:
            return set(order[steps.argmin() + 1 :])
    return set()
