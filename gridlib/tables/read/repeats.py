"""Say why several rows of a table have the same time, with advice that helps."""

import numpy as np
import pandas as pd

from gridlib.errors import InputError
from gridlib.tables.messages import AS_DATAFRAME, either, listed, option, setting
from gridlib.tables.read.cells import is_date, respell_time, vocabulary, words
from gridlib.tables.read.columns import FORECAST, is_quantity
from gridlib.tables.read.header import ONE_TABLE
from gridlib.tables.read.table import Table, numeric_columns
from gridlib.tables.read.time_columns import CALENDARS, counts, is_counter
from gridlib.tables.time.stamps import DAY, HOUR, PARTS_OF_AN_HOUR, times_of_day, usual_step

# A column of 1, 2, 3 with one of these names does not count parts of the day.
GROUPS = vocabulary(
    "area zone region site station node bus meter id customer house household plant feeder "
    "scenario case version run day"
)
DATES = vocabulary("date datum fecha month monat mois mes doy")
MOST_HOURS = 25


def require_one_row_per_stamp(table: Table) -> None:
    """Refuse a table in which most times have several different rows."""
    if not set(table.times.values()) - {"zone"}:
        return
    stamps = table.cells.drop_duplicates()[list(table.times)]
    shared = stamps[stamps.duplicated(keep=False) & stamps.ne("").any(axis=1)]
    if len(shared) > len(stamps) / 2:
        # The first time may have fewer rows than most, as when a file begins at noon.
        times = shared.groupby(list(table.times), sort=False).ngroup()
        sizes = np.bincount(times)
        usual = np.argmax(sizes == pd.Series(sizes).mode().max())
        raise InputError(f"{tell_apart(table, shared.index[times == usual].tolist())}.")


def tell_apart(table: Table, rows: list[int], clocks_went_back: bool = False) -> str:
    """Say why some rows have the same time, and what to do about it."""
    cells, (first, second) = table.cells, rows[:2]
    found = f"{table.name}, rows {table.row(first)} and {table.row(second)} have the same time"
    if any(first < row <= second for row in table.restarts):
        return f"{found} under different headers, so the file holds several tables: {ONE_TABLE}"
    differing = [str(name) for name, n in cells.loc[rows].nunique().items() if n > 1]
    others = [name for name in differing if name not in table.times and not is_quantity(name)]
    if others and (advice := _use_a_column(table, others, rows)):
        column, mend = advice
        shown = listed(cells[column].unique(), 8)
        return f"{found}; the column {column!r} ({shown}) tells them apart: {mend}"
    mend = either(
        "give each row its own date and time",
        f"pass {setting('timezone')} if the clocks went back" if clocks_went_back else None,
        "delete the wrong row",
    )
    return f"{found} but differ in {listed(differing, 3)}: {mend}"


def may_count_slots(table: Table, header: str) -> bool:
    """Whether a column may number the parts of the day or the hour that the table's times name."""
    if table.times.get(header) == "clock":
        return True
    calendar = {word for names in CALENDARS for word in names.split()}
    if (GROUPS | calendar).intersection(words(header)) or not is_counter(table.cells[header]):
        return False
    step = _step_of_stamps(table, header)
    return step == DAY or (step == HOUR and table.cells[header].nunique() in PARTS_OF_AN_HOUR)


def _use_a_column(table: Table, others: list[str], rows: list[int]) -> tuple[str, str] | None:
    """Which of some columns explains why ``rows`` share a time, and the option that uses it."""
    cells, dates_alone = table.cells, _step_of_stamps(table) == DAY
    # One row a day is no series, so then only a column of times can help.
    series = [] if dates_alone else [name for name in others if _makes_series(table, name, rows)]
    series.sort(key=lambda name: (name in numeric_columns(cells[series]), cells[name].nunique()))
    counters = _counters(table, others if dates_alone else series, rows)
    if counters and (dates_alone or series[0] in counters):
        times = setting("time", table.as_named([*table.times, *counters]))
        return counters[0], f"if it numbers the slots, pass {times}"
    if dates_alone:
        telling = [name for name in others if cells.loc[rows, name].is_unique]
        labels = [name for name in telling if name not in numeric_columns(cells[telling])]
        mend = f"if it holds times of day, write them as 13:00, or {AS_DATAFRAME}"
        return (labels[0], mend) if labels else None
    if not series:
        return None
    column, values = series[0], cells.loc[rows, series[0]]
    if "date" not in table.times.values():
        if is_date(respell_time(values.iloc[0])):
            return column, f"pass {setting('time', table.as_named([column, *table.times]))}"
        if DATES.intersection(words(column)):
            form = f"{setting('time_format')}, and {setting('year')} if they have none"
            return column, f"if it holds dates, pass {form}"
    measured = min(values, key=lambda value: bool(FORECAST.intersection(words(value))))
    mend = (
        "if these are separate places or series, keep one, as with "
        f"{setting('where', f'{column}={measured}')}, or give {option('where')} several to add up"
    )
    if len(rows) in PARTS_OF_AN_HOUR and not GROUPS.intersection(words(column)):
        mend += f"; if they are parts of an hour, {AS_DATAFRAME}"
    return column, mend


def _makes_series(table: Table, column: str, rows: list[int]) -> bool:
    """Whether the values that a column has in ``rows`` run side by side through the table.

    Those of a flag on a few rows do not, and nor do those of a quantity that seldom changes.
    """
    cells, times = table.cells, list(table.times)
    sizes = cells[column].value_counts()
    own = sizes[cells.loc[rows, column].unique()]
    if len(sizes) > max(3, 2 * len(rows)) or own.min() < max(2, sizes.max() / 10):
        return False
    rarest = cells.loc[cells[column] == own.idxmin(), times].drop_duplicates()
    at_its_times = cells[[*times, column]].merge(rarest.iloc[:: len(rarest) // 97 + 1])
    return bool((at_its_times.groupby(times)[column].nunique() > 1).mean() > 0.5)


def _counters(table: Table, candidates: list[str], rows: list[int]) -> list[str]:
    """The candidates that may number the slots, as few as tell ``rows`` apart."""
    cells = table.cells.loc[rows]
    fitting = [n for n in candidates if may_count_slots(table, n) or _are_hours(cells[n], n)]
    chosen: list[str] = []
    told_apart = 1
    for name in sorted(fitting, key=lambda name: -cells[name].nunique()):
        distinct = len(cells[[*chosen, name]].drop_duplicates())
        if distinct >= 1.5 * told_apart:
            chosen.append(name)
            told_apart = distinct
    return chosen


def _are_hours(cells: "pd.Series[str]", header: str) -> bool:
    """Whether cells may be most hours of a day, although some are missing."""
    hours = np.unique(counts(cells))
    in_a_day = np.isin(hours, range(MOST_HOURS + 1)).all()
    return bool(in_a_day and hours.size > MOST_HOURS / 2 and not GROUPS.intersection(words(header)))


def _step_of_stamps(table: Table, without: str = "") -> float:
    """How finely the table's columns of times divide a day, in seconds. Dates alone give a day."""
    times = {header: shape for header, shape in table.times.items() if header != without}
    steps, slots = [float(DAY)], 1
    for header, shape in times.items():
        stamps = table.cells[[header]].drop_duplicates()[:200]
        if shape in ("count", "quarters"):
            slots *= len(stamps)
        elif shape != "zone":
            clock = times_of_day(table.with_cells(stamps), header, shape)
            if pd.Series(clock).nunique() > 1:
                steps.append(usual_step(clock))
    if slots > 1:
        steps.append(HOUR if slots <= MOST_HOURS else DAY / slots)
    return min(steps)
