"""Turn a table of any shape into tidy ones: a row for each time, a column for each quantity.

Later stages know no other shape. A file with a row per source, or per value of ``--where``, becomes
one tidy table for each, and these are joined on time as several files are.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from gridlib.errors import InputError
from gridlib.tables.messages import listed, option, warn
from gridlib.tables.options import Options
from gridlib.tables.read.cells import CLOCK, DATE, STAMP, is_date, respell_time, words
from gridlib.tables.read.columns import Column, closeness, encoding_hint, find, is_quantity, kind_of
from gridlib.tables.read.formats import check_the_form, join_dates
from gridlib.tables.read.header import ONE_TABLE, SUMMARY
from gridlib.tables.read.repeats import may_count_slots, require_one_row_per_stamp
from gridlib.tables.read.table import Table, numeric_columns
from gridlib.tables.read.time_columns import HOURS, is_counter, slot_headings, time_columns
from gridlib.tables.read.units import split_unit

# The share of a wide table's slots that even the shortest day has: 23 hours of 25.
ALWAYS_FILLED = 0.92


def tidy(tables: list[Table], options: Options) -> list[Table]:
    """The tidy tables in ``tables``, with their ``times`` found."""
    for table in tables:
        _stack_slots(table)
    named = [column for name in options.time for column in find(tables, name, "time")]
    for table in tables:
        _find_times(table, [column.header for column in named if column.table is table], options)
    if (options.time_format or options.year) and not any(table.as_written for table in tables):
        first_row = listed(tables[0].cells.iloc[0], 6)
        mend = check_the_form(options)
        raise InputError(f"the form or year that you gave fits none of {first_row}: {mend}.")
    names = [*options.renewable, *options.regular]
    parts = _select(tables, options.where)
    tables = [source for part in parts for source in _split_sources(part, names)]
    for table in tables:
        table.cells = table.cells.drop(columns="(file)", errors="ignore")
        require_one_row_per_stamp(table)
        for header in table.headers:
            if _is_units(table, header):
                table.notes = [*table.notes, *table.cells[header].unique()]
    return tables


def _stack_slots(table: Table) -> None:
    """Give a row to each cell of a table that has its times across the header."""
    found = slot_headings([table.short_names.get(name) or name for name in table.headers])
    slots, wide = [table.headers[position] for position in found], table.cells
    others = wide.drop(columns=slots)
    if not found or any(_has_times_of_day(others[name], name) for name in others.columns):
        return
    headings = list(found.values())
    # A day's total or peak is no series.
    leading = table.headers[: min(found)]
    sums = [
        n for n in numeric_columns(others) if n not in leading or is_quantity(n) or SUMMARY.match(n)
    ]
    labels = others.drop(columns=sums)
    values = wide[slots].to_numpy().ravel()
    # With no column of sources, the name of the file says what the values are.
    made = {"(slot)": headings * len(wide), "value": values, "(file)": table.sheet}
    first_row = map(respell_time, [headings[0], *labels.iloc[0]])
    if not any(map(is_date, first_row)) and (date := _date_in([*labels.columns, *table.notes])):
        made["(date)"] = date
        table.warn(
            f"{table.name} has no column of dates; {date!r} in its heading was taken as the day.",
            kind="a date in the heading",
        )
    cells = labels.loc[labels.index.repeat(len(slots))].reset_index(drop=True)
    cells[list(made)] = pd.DataFrame(made, dtype=object)
    # Columns for a 24th and 25th hour stay empty on the days that have none.
    spare = wide[slots].iloc[:, ::-1].eq("").cummin(axis=1).iloc[:, ::-1].to_numpy(copy=True)
    spare[:, : round(len(slots) * ALWAYS_FILLED)] = False
    table.cells, table.faults, table.times = cells[~spare.ravel()].copy(), {}, {"(slot)": ""}
    table.places = [f"{row} under {heading!r}" for row in wide.index for heading in headings]
    table.restarts = [int(wide.index.searchsorted(row)) * len(slots) for row in table.restarts]
    table.notes += [name for name in (*labels.columns, *slots) if split_unit(name)[1]]


def _date_in(titles: list[str]) -> str | None:
    text = respell_time(" | ".join(titles))
    dates = set(re.findall(DATE, text)) or {m[0] for m in STAMP.finditer(text) if is_date(m[0])}
    return dates.pop() if len(dates) == 1 else None


def _has_times_of_day(cells: "pd.Series[str]", header: str) -> bool:
    clocks = {found[0] for cell in cells[:200] if (found := CLOCK.search(cell))}
    return len(clocks) > 2 or (bool(HOURS.intersection(words(header))) and is_counter(cells))


def _is_units(table: Table, header: str) -> bool:
    """Whether a column gives the unit of each row's value."""
    if {"unit", "units", "einheit", "unite", "unidad", "单位", "単位"}.intersection(words(header)):
        return any(split_unit(cell)[1] for cell in table.cells[header].unique()[:20])
    return all(split_unit(cell)[1] and not words(cell) for cell in table.cells[header][:20])


def _find_times(table: Table, named: list[str], options: Options) -> None:
    """Set the table's ``times``, with a date in one column and in every row."""
    joined = join_dates(table, named, options)
    for own, header in joined.items():
        table.made_from.setdefault(header, []).append(own)
    named = list(dict.fromkeys(joined.get(name, name) for name in named))
    cells = table.cells
    table.times |= dict.fromkeys(joined.values(), "")
    # The day of the month is in the joined date, and numbers no slots.
    parts = joined.keys() - joined.values()
    times = table.times = {h: s for h, s in time_columns(table, named).items() if h not in parts}
    dates = [header for header in times if times[header] == "date"]
    beside = [header for header in times if times[header] in ("clock", "count", "quarters")]
    if beside:
        for header in dates:
            # A merged cell gives its date to the first row of the day alone.
            shown = cells[header].ne("") | cells[beside[0]].eq("")
            cells[header] = cells[header].where(shown).ffill().fillna("")
    _require_one_table(table)


def _require_one_table(table: Table) -> None:
    """Refuse tables that stand side by side, unless their times agree row by row."""
    twins: dict[str, str] = {}
    for header in table.headers:
        first = twins.setdefault(header.partition(" (column ")[0], header)
        if first == header or not {first, header} & table.times.keys():
            continue
        if not table.cells[first].equals(table.cells[header]):
            raise InputError(
                f"{table.name} has different times in {listed([first, header])}, so it seems to "
                f"hold several tables side by side: {ONE_TABLE}."
            )
        if first in table.times:
            table.times.pop(header, None)


def _share_times(table: Table, header: str) -> "pd.Series[bool]":
    """For each row, whether another value of a column stands at the same time."""
    if not table.times:
        return pd.Series(True, table.cells.index)
    return table.cells.groupby(list(table.times))[header].transform("nunique") > 1


def _select(tables: list[Table], conditions: Sequence[str]) -> list[Table]:
    """Keep the rows that ``--where`` asks for, as a table for each of the values that add up."""
    wanted: dict[Column, dict[str, str]] = {}
    for condition in conditions:
        name, equals, value = (part.strip() for part in condition.partition("="))
        if not equals:
            raise InputError(f"{option('where')} is {condition!r}: write it as COLUMN=VALUE.")
        for column in find(tables, name, "where"):
            wanted.setdefault(column, {})[value.casefold()] = value
    parts = {table: [table] for table in tables}
    for (table, header), values in wanted.items():
        # The parts of a table share its record of what is wanted.
        table.wanted[header] = list(values.values())
        present = pd.concat([part.cells[header] for part in parts[table]]).drop_duplicates()
        known = set(present.str.casefold())
        if absent := [values[value] for value in sorted(values.keys() - known)]:
            raise _no_such_row(table, header, absent[0], present)
        if may_count_slots(table, header):
            warn(
                f"if {header!r} numbers the slots, {option('where')} keeps only part of the "
                f"energy: name it with {option('time')} instead."
            )
        parts[table] = [one for part in parts[table] for one in _keep(part, header, list(values))]
    return [part for table in tables for part in parts[table]]


def _no_such_row(table: Table, header: str, value: str, present: "pd.Series[str]") -> InputError:
    hint = encoding_hint(table, value, lambda text: text.casefold() in set(present.str.casefold()))
    return InputError(
        f"{table.name} has no row with {value!r} in the column {header!r}: "
        f"give {option('where')} one of {listed(present, 12)}.{hint}"
    )


def _keep(table: Table, header: str, values: list[str]) -> list[Table]:
    kept = table.with_cells(table.cells[table.cells[header].str.casefold().isin(values)])
    if len(values) == 1 or kept.cells.empty or not _share_times(kept, header).any():
        return [] if kept.cells.empty else [kept]
    for name in kept.headers:
        if is_quantity(name) and not _share_times(kept, name).any():
            warn(f"{name!r} is the same for {listed(values)}, and counts once for each of them.")
    groups = kept.cells.groupby(kept.cells[header].str.casefold(), sort=False)
    return [replace(kept, cells=cells, part=(*kept.part, str(value))) for value, cells in groups]


def _source_column(table: Table, values: list[str], names: list[str]) -> str | None:
    """The column that says which source a row is about, if there is one.

    Best is one that holds a source from the user's ``names``, then one that holds a known source,
    then the only one that tells the rows of a time apart.
    """

    def is_named(text: str, at_least: int = 1) -> bool:
        return any(closeness(table, text, name) >= at_least for name in names)

    cells = table.cells.drop(columns=list(table.times))
    labels = cells.columns.drop(numeric_columns(cells))
    sources = {h: cells[h].unique()[:200] for h in labels if not _is_units(table, h)}
    telling = [h for h in sources if sources[h].size > 1 and _share_times(table, h).mean() > 0.5]
    if any(map(is_named, values)):
        # The file is read by its own headers, unless a source is asked for as well.
        return next((h for h in telling if any(is_named(text, 2) for text in sources[h])), None)
    # Under a header such as "value", even a column with one source says what the numbers are.
    unnamed = not any(map(kind_of, values))
    candidates = telling + [header for header in sources if unnamed and sources[header].size == 1]
    asked = [h for h in candidates if any(is_named(text, 2) for text in sources[h])]
    known = [header for header in candidates if any(map(kind_of, sources[header]))]
    sole = telling if unnamed and len(telling) == 1 and len(values) <= 1 else []
    return min([*asked, *known, *sole], key=lambda header: header not in telling, default=None)


def _split_sources(table: Table, names: list[str]) -> list[Table]:
    """A table for each source of a file that has a row per source, named for that source."""
    numeric = numeric_columns(table.cells.drop(columns=list(table.times)))
    values = [header for header in numeric if is_quantity(header)] or numeric
    if not table.times or (label := _source_column(table, values, names)) is None:
        return [table]
    # A column that is the same for all sources at a time, such as the load, keeps its name.
    several = table.cells[label].nunique() > 1
    own = [name for name in values if several and _share_times(table, name).any()]
    tables = []
    for source, rows in table.cells.groupby(label, sort=False):
        renamed = {header: f"{source} {header}".strip() for header in own or values}
        tables.append(table.with_cells(rows.drop(columns=label).rename(columns=renamed)))
        tables[-1].short_names = dict.fromkeys(renamed.values(), str(source))
    return tables
