"""Read renewable supply and regular demand from files, as one window for each local day."""

import datetime as dt
import os
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gridlib.arrays import Array, read_only
from gridlib.errors import InputError
from gridlib.tables.messages import each_warning_once, either, listed, option, setting, warn
from gridlib.tables.options import Options
from gridlib.tables.read.cells import PLACEHOLDER
from gridlib.tables.read.columns import ROLES, Column, choose, find, kind_of, spare_columns
from gridlib.tables.read.header import Purpose, Source, read_tables
from gridlib.tables.read.layout import tidy
from gridlib.tables.read.table import Table
from gridlib.tables.read.units import Unit
from gridlib.tables.read.values import NO_VALUE_CODES as NO_VALUE_CODES  # A released name.
from gridlib.tables.read.values import numbers_of, units_of, warn_of_forecasts
from gridlib.tables.time.days import Series, Unusable, align
from gridlib.tables.time.stamps import HOUR, Timeline, day_name
from gridlib.tables.time.timeline import read_timeline
from gridlib.tables.time.zones import place

SAMPLE = Path(__file__).parent.parent / "data" / "sample.csv"

File = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Window:
    """One local day, or a whole table with no dates (``start`` is then None).

    Attributes
    ----------
    start, slot_hours
        When the first slot starts on the local clock, and the length of a slot.
    renewable, regular
        The energy in each slot, in the unit of their ``Grid``.
    """

    start: dt.datetime | None
    slot_hours: float
    renewable: Array = field(repr=False)
    regular: Array = field(repr=False)

    @property
    def name(self) -> str:
        """The date, as YYYY-MM-DD."""
        return self.start.date().isoformat() if self.start else "the table"

    @property
    def stamp(self) -> str | None:
        """The start in ISO 8601, with its offset from UTC if that is known."""
        return self.start.isoformat() if self.start else None


@dataclass(frozen=True, eq=False)
class Grid:
    """What ``read_grid`` found.

    Attributes
    ----------
    windows, skipped
        The days that can be solved, and for each of the others the reason why not.
    unit
        "MWh", or None if the files state none.
    columns
        The headers taken for "time", "renewable" and "regular".
    examples
        For each file with dates, which slot one of its rows was taken to be.
    """

    windows: list[Window] = field(repr=False)
    skipped: dict[str, str]
    unit: str | None
    columns: dict[str, list[str]]
    files: list[Path] = field(repr=False)
    units_read: frozenset[Unit] = field(repr=False)
    timed: bool = field(repr=False)
    examples: dict[str, str] = field(default_factory=dict, repr=False)


def read_grid(*files: Source, **options: Any) -> Grid:
    """Join CSV, TSV or xlsx files, or pandas DataFrames, on time and cut them into local days.

    Whatever is assumed or skipped is a warning of the logger "gridlib".

    Parameters
    ----------
    *files
        Paths or DataFrames. A DataFrame is read by the same rules as a file. Its times may be in
        its index, and messages count its rows from 0.
    **options
        The flags of ``gridlib solve``, with underscores for hyphens.

        - Which values: ``renewable``, ``regular``, ``where``, ``sheet`` and ``blank_as_zero``
          (each a name or a list), and ``unit``.
        - Which days: ``timezone``, ``day`` and ``partial_days``.
        - How the times are written: ``time`` (a name or a list), ``time_format``, ``year``,
          ``date_order``, ``stamps`` and ``slot_minutes``.
        - How the files are written: ``header_row``, ``decimal`` and ``encoding``.

    Returns
    -------
    Grid
        A window for each whole day, and the reason why each other day was skipped.

    Raises
    ------
    InputError
        If the reading is in doubt or no day is left. The message says what to pass or to mend.

    Examples
    --------
    >>> import pandas as pd
    >>> from gridlib.tables import SAMPLE, read_grid
    >>> grid = read_grid(SAMPLE)
    >>> grid.unit, grid.columns["regular"], grid.windows[0].renewable.size
    ('MWh', ['Load [MW]'], 24)
    >>> hours = pd.date_range("2025-06-01", periods=48, freq="30min", tz="Europe/Paris")
    >>> grid = read_grid(pd.DataFrame({"wind": 3.0, "load": 8.0}, index=hours), unit="MW")
    >>> grid.windows[0].stamp, grid.windows[0].regular[:3]
    ('2025-06-01T00:00:00+02:00', array([4., 4., 4.]))
    """
    how = Options(**options)
    with each_warning_once():
        written = _read(files, how)
        tables = tidy(written, how)
        chosen = choose(tables, {"renewable": how.renewable, "regular": how.regular})
        columns = [column for parts in chosen.values() for series in parts for column in series]
        lines = _timelines(tables, columns, how)
        units = units_of(columns, how.unit)
        rows = _rows(columns, lines, units, how)
        dated = all(line.dated for line in lines.values())
        zeroed = _blank_as_zero(tables, columns, how)
        renewable, regular = (
            [_series(parts, rows, dated, zeroed, how) for parts in chosen[role]] for role in ROLES
        )
        for one in regular:
            # Where sources add up to the load, any one of them may stand still.
            one.is_load = len(regular) == 1 or kind_of(one.columns[0].header) == "load"
        for one in renewable + regular:
            one.flag_doubts()
        # A window's start has an offset only if the stamps themselves have one.
        stamped = all(line.offset is not None and not line.apart for line in lines.values())
        zoned = bool(how.timezone) or stamped
        windows, skipped, examples = _windows(renewable, regular, how, zoned)
    timed = bool(how.slot_minutes) or all(line.timed for line in lines.values())
    if units and not timed:
        mend = f"If not, pass {setting('slot_minutes')}"
        warn(f"there are no times, so a slot was taken as an hour. {mend}.")
    taken = {"time": [h for line in lines.values() for h in (*line.columns, line.part) if h]}
    taken |= {role: [c.header for parts in chosen[role] for c in parts] for role in chosen}
    taken = {role: list(dict.fromkeys(headers)) for role, headers in taken.items()}
    paths = list(dict.fromkeys(table.path for table in written if table.path))
    unit = "MWh" if units else None
    return Grid(windows, skipped, unit, taken, paths, frozenset(units.values()), timed, examples)


def _read(sources: tuple[Source, ...], how: Options) -> list[Table]:
    if not sources:
        raise InputError("there is no file to read: give at least one.")
    distinct = {Path(s) if isinstance(s, str | os.PathLike) else id(s): s for s in sources}
    purpose = Purpose(lambda header: bool(kind_of(header)), "sheet", header_row=True)
    tables = [table for one in distinct.values() for table in read_tables(one, how, purpose)]
    frames = [table for table in tables if not table.path]
    if len(frames) > 1:
        for number, table in enumerate(frames, 1):
            table.name = f"DataFrame {number}"
    return tables


def _timelines(tables: list[Table], columns: list[Column], how: Options) -> dict[Table, Timeline]:
    """The times of the tables that have a chosen column."""
    used = {column.table for column in columns}
    for name in sorted({table.name for table in tables} - {table.name for table in used}):
        warn(f"{name} was not used: none of its columns was taken.", file=name)
    lines = {table: read_timeline(table, how) for table in tables if table in used}
    for table in lines:
        warn_of_forecasts(table)
    undated = [table for table, line in lines.items() if not line.dated]
    if undated and (how.day or len(undated) < len(lines)):
        table, needed_by = undated[0], option("day") if how.day else "joining files"
        by_name = f"name it with {setting('time')} and {setting('time_format')}"
        mend = either("add a column of them", by_name if spare_columns(table) else None)
        raise InputError(f"{table.name} has no dates, which {needed_by} needs: {mend}.")
    return lines


def _blank_as_zero(tables: list[Table], chosen: list[Column], how: Options) -> set[Column]:
    """The columns whose blanks the user wants read as zero."""
    zeroed: set[Column] = set()
    for name in how.blank_as_zero:
        named = set(find(tables, name, "blank_as_zero"))
        if named.isdisjoint(chosen):
            headers = listed(dict.fromkeys(column.header for column in chosen))
            raise InputError(
                f"{setting('blank_as_zero', name)} names a column that is not used: "
                f"name one of {headers}."
            )
        zeroed |= named
    return zeroed


def _rows(
    columns: list[Column], lines: dict[Table, Timeline], units: dict[Column, Unit], how: Options
) -> dict[Column, pd.DataFrame]:
    """For each row of each column: when it is, its number, and any fault that spoils its day."""
    numbers = {column: numbers_of(column, lines[column.table].dated) for column in columns}
    values = {t: np.column_stack([numbers[c] for c in columns if c.table is t]) for t in lines}
    placed, rows = place(lines, values, how), {}
    for column, written in numbers.items():
        table, unit = column.table, units.get(column, Unit(1, False))
        cells, blank = table.cells[column.header], np.isnan(written)
        blank[blank] = [not cell or bool(PLACEHOLDER.fullmatch(cell)) for cell in cells[blank]]
        fault = np.where(blank, "", [table.faults.get(row, "") for row in cells.index])
        rows[column] = placed[table].assign(
            written=written, value=written * unit.megas, power=unit.power, blank=blank, fault=fault
        )
    return rows


def _series(
    parts: list[Column],
    rows: dict[Column, pd.DataFrame],
    dated: bool,
    zeroed: set[Column],
    how: Options,
) -> Series:
    joined = pd.concat(rows[column].assign(source=index) for index, column in enumerate(parts))
    joined = joined.dropna(subset="instant").sort_values("instant", kind="stable")
    series = Series(
        parts, joined.rename_axis("row").to_records(), dated, not zeroed.isdisjoint(parts)
    )
    return series.without_padding(how.partial_days)


def _windows(
    renewable: list[Series], regular: list[Series], how: Options, zoned: bool
) -> tuple[list[Window], dict[str, str], dict[str, str]]:
    series, dated = renewable + regular, regular[0].dated
    present = [int(day) for one in series for day in one.days] or [0]
    days = {day_name(day): day for day in range(min(present), max(present) + 1)}
    if how.day and how.day not in days:
        raise InputError(
            f"{setting('day', how.day)} is not in the data: choose {min(days)} to {max(days)}."
        )
    # Only times that are converted can fall on another day under another zone.
    converted = any(column.table.zoned for one in series for column in one.columns)
    complete_it = either(
        "add the rest",
        f"check {option('timezone')}" if converted else None,
        f"pass {setting('partial_days', True)}",
    )
    lone_step = (how.slot_minutes or 60) * 60
    windows: list[Window] = []
    skipped, examples = {}, {}
    for name in [how.day] if how.day else days:
        try:
            load_known = all(one.has_no_blank(days[name]) for one in regular if one.is_load)
            read = [one.slots(days[name], lone_step, load_known) for one in series]
            lack = "" if how.partial_days else max(one.lack for one in read)
            if lack and len(days) > 1:
                raise Unusable(f"{lack}: {complete_it}")
            slots = align(read, how.partial_days)
        except Unusable as reason:
            skipped[name if dated else "the table"] = str(reason)
            continue
        if how.slot_minutes and abs(slots.step - how.slot_minutes * 60) > 1:
            apart = f"{slots.step / 60:g} minutes apart"
            raise InputError(
                f"{option('slot_minutes')} contradicts the times, {apart}: leave it out."
            )
        if lack:
            warn(f"{lack}, so these hours are the whole window.")
        if len({one.step for one in read}) > 1:
            warn("the files have different slot lengths, so the shorter slots were added up.")
        if dated and not windows:
            examples = dict(one.example(days[name], r) for one, r in zip(series, read, strict=True))
        sums = [read_only(part.sum(axis=0)) for part in np.split(slots.energy, [len(renewable)])]
        zone = dt.timezone(dt.timedelta(seconds=slots.clock - slots.instant)) if zoned else None
        start = dt.datetime(1970, 1, 1, tzinfo=zone) + dt.timedelta(seconds=slots.clock)
        windows.append(Window(start if dated else None, slots.step / HOUR, *sums))
    report_skipped(skipped, bool(windows))
    for before, after in pairwise(windows):
        if before.slot_hours != after.slot_hours:
            warn(f"{after.name}: the slots change to {after.slot_hours * 60:g} minutes.")
    return windows, skipped, examples


def report_skipped(skipped: dict[str, str], any_left: bool) -> None:
    """Warn of each skipped day, or of a run with one reason. Raise if no day is left."""
    lines = []
    days = pd.to_datetime(list(skipped), format="%Y-%m-%d", errors="coerce")
    # Days in a row share their distance from their place in the list.
    runs = dict(zip(skipped, days - pd.to_timedelta(range(len(days)), "D"), strict=True))
    for (reason, _), run in groupby(skipped, lambda day: (skipped[day], runs[day])):
        first, *rest = run
        lines.append(f"{' to '.join([first, *rest[-1:]])}: {reason}.")
    if not any_left:
        more = [f"and {len(lines) - 5:,} more"] if lines[5:] else []
        raise InputError("\n  ".join(["nothing is left to solve.", *lines[:5], *more]))
    for line in lines:
        warn(f"skipped {line}")
