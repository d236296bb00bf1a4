"""Say why several rows of a table have the same time, with advice that is safe to follow."""

import shlex

from gridlib.errors import InputError
from gridlib.tables.options import AS_DATAFRAME, listed
from gridlib.tables.read.cells import vocabulary, words
from gridlib.tables.read.columns import FORECAST, is_quantity
from gridlib.tables.read.header import ONE_TABLE
from gridlib.tables.read.table import Table, numeric_columns
from gridlib.tables.read.time_columns import CALENDARS, is_counter

# A column of 1, 2, 3 with one of these names does not count parts of the day.
GROUPS = vocabulary(
    "area zone region site station node bus meter id customer house household plant feeder "
    "scenario case version run day"
)
DATES = vocabulary("date datum fecha month monat mois mes doy")


def may_count_slots(table: Table, header: str) -> bool:
    """Whether to keep one value of a column might be to keep only a part of each day."""
    if table.times.get(header) == "clock":
        return True
    calendar = {word for names in CALENDARS for word in names.split()}
    return not (GROUPS | calendar).intersection(words(header)) and is_counter(table.cells[header])


def require_one_row_per_stamp(table: Table) -> None:
    """Refuse a table in which most times have several different rows."""
    if not set(table.times.values()) - {"zone"}:
        return
    stamps = table.cells.drop_duplicates()[list(table.times)]
    shared = stamps[stamps.duplicated(keep=False) & stamps.ne("").any(axis=1)]
    if len(shared) > len(stamps) / 2:
        rows = shared.index[shared.eq(shared.iloc[0]).all(axis=1)]
        raise InputError(f"{tell_apart(table, rows.tolist())}.")


def tell_apart(table: Table, rows: list[int]) -> str:
    """Say why some rows have the same time, and what to do about it."""
    cells, (first, second) = table.cells, rows[:2]
    found = f"{table.name}, rows {table.row(first)} and {table.row(second)} have the same time"
    if any(first < row <= second for row in table.restarts):
        return f"{found} under different headers, so the file holds several tables: {ONE_TABLE}"
    differing = [str(name) for name, n in cells.loc[rows].nunique().items() if n > 1]
    others = [name for name in differing if name not in table.times and not is_quantity(name)]
    # A flag on a few rows, such as that of a repeated hour, does not make series of its own.
    sizes = {name: cells[name].value_counts() for name in others}
    labels = [n for n in others if len(sizes[n]) <= max(3, 2 * len(rows))]
    labels = [n for n in labels if 10 * sizes[n][cells.loc[rows, n]].min() >= sizes[n].max()]
    labels.sort(key=lambda name: (name in numeric_columns(cells[labels]), len(sizes[name])))
    counters = [name for name in labels if may_count_slots(table, name)]
    if not labels:
        return (
            f"{found} but differ in {listed(differing, 3)}: name the columns of the date and the "
            "hour with --time, pass --timezone if the clocks went back, or delete the wrong row"
        )
    column = labels[0]
    found += f"; the column {column!r} ({listed(cells[column].unique(), 8)}) tells them apart"
    if DATES.intersection(words(column)):
        return f"{found}: if it holds dates, pass --time-format, and --year if they have none"
    if column in counters:
        flags = " ".join(f"--time {shlex.quote(name)}" for name in (*table.times, *counters))
        return f"{found}: if it numbers the slots, pass {flags} (--where is only for places)"
    values = cells.loc[rows, column]
    may_be_parts = len(rows) in (2, 4, 6, 12) and not GROUPS.intersection(words(column))
    keep = f"{column}={min(values, key=lambda value: bool(FORECAST.intersection(words(value))))}"
    parts = f"; if they are parts of an hour, {AS_DATAFRAME}" if may_be_parts else ""
    return (
        f"{found}: if these are separate places or series, keep one, as with --where {keep!r}, "
        f"or repeat --where to add several up{parts}"
    )
