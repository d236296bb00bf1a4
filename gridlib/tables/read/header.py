"""Find the table among a file's titles, units and footers, and name its columns."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby, islice, pairwise, takewhile, zip_longest
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from gridlib.errors import InputError
from gridlib.tables.messages import AS_DATAFRAME, either, listed, option, setting, warn
from gridlib.tables.options import Options
from gridlib.tables.read.cells import PLACEHOLDER, is_date, is_number, is_value, words
from gridlib.tables.read.columns import FORECAST, ROLES, kind_of
from gridlib.tables.read.files import MAX_CELLS, Rows, frame_rows, read_sheets, require_within
from gridlib.tables.read.table import Table
from gridlib.tables.read.time_columns import slot_headings
from gridlib.tables.read.units import MULTIPLIER, UNIT

SUMMARY = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt|mean|average)( \d{4})? ?:?")
# A line that says how to read the table may hold a number, as in "Time zone,-5".
SETTING = re.compile(rf"(?i)(units?|einheit|unité|unidad) ?(:|$)|time ?zone|.*({MULTIPLIER})")
ROWS_SEARCHED = 200
ONE_TABLE = f"save each table as a file of its own and list the files, or {AS_DATAFRAME}"

Source = str | os.PathLike[str] | pd.DataFrame
Useful = Callable[[str], bool]


class Purpose(NamedTuple):
    """What a table is read for: its ``useful`` columns, and the options that can choose it."""

    useful: Useful
    sheet_option: str
    header_row: bool


def read_tables(source: Source, options: Options, purpose: Purpose) -> list[Table]:
    """The table of a file or a DataFrame, or those of a workbook's chosen sheets.

    Unless sheets are named, the one with a useful column is taken.
    """
    if isinstance(source, pd.DataFrame | pd.Series):
        names, body = frame_rows(pd.DataFrame(source))
        if not names or not body:
            raise InputError("the DataFrame is empty: give it columns of numbers.")
        cells = _cells(body, _distinct(names))
        return [Table(None, "the DataFrame", cells, {}, options.decimal, "")]
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a {type(source).__name__} cannot be read: give a path or a DataFrame.")
    path = Path(source)
    sheets, separator = read_sheets(path, options.encoding, options.header_row or 1)
    chosen, tables = () if separator else options.sheet, []
    for sheet, header in _headers(path, sheets, chosen, purpose, options.header_row).items():
        name, rows = f"{path}, sheet {sheet!r}" if len(sheets) > 1 else str(path), sheets[sheet]
        columns = _column_names({row: rows[row] for row in header}, purpose.useful)
        # Short rows are filled up to the width of the header.
        below = sum(row > header[-1] for row in rows)
        require_within(path, below * len(columns), MAX_CELLS, "cells")
        body = _body(name, _one_table(name, rows, header, purpose, options.header_row), header)
        other_header = purpose.header_row and _has_other_header(rows, header)
        faults = _check_widths(name, body, len(columns), other_header) if separator else {}
        table = Table(path, name, _cells(body, [*columns]), faults, options.decimal, separator)
        table.sheet, table.short_names = sheet if len(sheets) > 1 else path.stem, columns
        table.notes, table.other_header = _notes(rows, header, body), other_header
        table.encoding = (options.encoding or "cp1252") if separator else ""
        table.restarts = [row for row in rows if row > header[-1] and rows[row] == rows[header[-1]]]
        tables.append(table)
    return tables


def _headers(
    path: Path, sheets: dict[str, Rows], chosen: Sequence[str], purpose: Purpose, given: int | None
) -> dict[str, list[int]]:
    """The rows of the header on each sheet that is to be read."""
    useful, wanted = purpose.useful, {name.casefold() for name in chosen}
    names = [name for name in sheets if not chosen or name.casefold() in wanted]
    if chosen and not names:
        mend = f"give {option(purpose.sheet_option)} one of {listed(sheets)}"
        raise InputError(f"{path} has no such sheet: {mend}.")
    headers = {name: rows for name in names if (rows := _header_rows(sheets[name], useful, given))}
    if len(headers) > 1 and not chosen:
        top = {name: [c for row in headers[name] for c in sheets[name][row]] for name in headers}
        headers = {name: headers[name] for name in top if any(map(useful, top[name]))}
        if len(headers) != 1:
            example = setting(purpose.sheet_option, next(iter(headers or top)))
            raise InputError(
                f"{path} has tables on the sheets {listed(top)}: "
                f"choose as with {example}, or save one sheet alone."
            )
    if not headers:
        can_choose = purpose.header_row and any(len(sheets[name]) > 1 for name in names)
        choose = f" If it has one, name that row with {setting('header_row')}."
        raise InputError(
            f"{path} holds no table{f' at row {given}' if given else ''}: it needs a row of column "
            "names with rows of numbers below, separated by commas, semicolons or tabs."
            f"{choose if can_choose else ''}"
        )
    return headers


def _has_other_header(rows: Rows, header: list[int]) -> bool:
    """Whether anything stands above the header's last row, or a row of text below it."""
    first, *others = islice(rows, ROWS_SEARCHED)
    return header != [first] or not all(_is_data(rows[row]) for row in others)


def _cells(body: Rows, names: list[str]) -> pd.DataFrame:
    padded = [(row + [""] * len(names))[: len(names)] for row in body.values()]
    return pd.DataFrame(padded, index=list(body), columns=names, dtype=object)


def _filled(row: Sequence[str]) -> list[str]:
    return [cell for cell in row if cell]


def _is_data(row: list[str]) -> bool:
    if any(map(is_value, reversed(row))):
        return True
    placeholders = sum(bool(PLACEHOLDER.fullmatch(cell)) for cell in row)
    return 2 * placeholders >= len(_filled(row)) and not any(map(UNIT.search, row))


def _runs(rows: Iterable[int], is_data: Callable[[int], bool]) -> list[tuple[list[int], list[int]]]:
    """Each run of rows of text that has data below it, with those rows of data."""
    runs = [(kind, list(run)) for kind, run in groupby(rows, is_data)]
    return [(text, data) for (kind, text), (_, data) in pairwise(runs) if not kind]


def _header_rows(rows: Rows, useful: Useful, given: int | None) -> list[int]:
    """The run of text rows that names most of the table's columns; among equals, with most data.

    If a row is ``given``, it is that row and any rows of units below it.
    """
    top = list(islice((row for row in rows if row >= (given or 0)), ROWS_SEARCHED))
    named = given or next((row for row in top if slot_headings(rows[row])), None)
    runs = _runs(top, lambda row: row != named and _is_data(rows[row]))
    if not runs or (given and given not in rows):
        return []
    if given:
        return [row for row in runs[0][0] if row == given or _has_units(rows[row])]
    columns = max(_width(rows[row]) for row in max((data for _, data in runs), key=len))
    found: dict[tuple[str, ...], tuple[int, int, list[int]]] = {}
    for text, data in runs:
        text = _without_preamble(rows, text, data, useful)
        width = max(_width(rows[row]) for row in text)
        # A lone remark or name below the header is a row of the table, to be judged there.
        while width > 1 == len(last := _filled(rows[text[-1]])) and not UNIT.search(last[0]):
            text.pop()
        # A preamble has rows unlike the table's, and gains nothing by being wider.
        width = width if _width(rows[data[0]]) == columns else min(width, columns)
        if rows[text[-1]][0].startswith("#") and width > columns:
            width = 0
        # A header that is repeated further down counts where it first stands.
        found.setdefault(tuple(rows[text[-1]]), (width, len(data), text))
    return max(found.values(), key=lambda run: run[:2])[2]


def _has_units(row: list[str]) -> bool:
    return any(map(UNIT.search, row[1:]))


def _width(row: list[str]) -> int:
    """How many columns a row names. The first often goes without a name."""
    names = len(_filled(row))
    return names + 1 if names > 1 and not row[0] else names


def _without_preamble(rows: Rows, text: list[int], data: list[int], useful: Useful) -> list[int]:
    """If one row names every column, drop the comments and the other headers around it."""
    comments = {row for row in text if rows[row][0].startswith("#")}
    columns = max(_width(rows[row]) for row in data)
    whole = [row for row in text if _width([c if words(c) else "" for c in rows[row]]) >= columns]
    if not whole:
        return text
    # The header itself may start with #.
    fitting = [row for row in whole if row not in comments or _width(rows[row]) == columns]
    main = max(fitting or whole, key=lambda row: (any(map(useful, rows[row])), row))
    # A row of groups stands right above the names, and is no wider than they are.
    spacing = data[1] - data[0] if data[1:] else 1
    near = [row for row in text if main - spacing <= row < main and row not in comments]
    groups = [row for row in near if _width(rows[row]) <= _width(rows[main])]
    below = [row for row in text if row > main and (row not in comments or _has_units(rows[row]))]
    return [*groups, main, *below]


def _column_names(block: Rows, useful: Useful) -> dict[str, str]:
    """Join the rows of a header into names, each with the part of it that is not its group's."""
    main = _fullest_row(block, useful)
    # The upper row may be the fuller one, and yet hold groups: "Wind" over "onshore, offshore".
    pairs = zip_longest(block[main][1:], block.get(main + 1, [])[1:], fillvalue="")
    grouped = any(words(low) and not high for high, low in pairs)
    if grouped:
        main += 1
    above = block.get(main - 1, [])
    lower = [block[row] for row in block if row >= main]
    columns = list(zip_longest(above if len(_filled(above)) > 1 else [], *lower, fillvalue=""))
    while not any(columns[-1]):
        columns.pop()
    upper, own = [cells[0] for cells in columns], [_own_name(cells[1:]) for cells in columns]
    if grouped or _holds_groups(upper, len(above), own, useful):
        groups = _spread_groups(upper, own)
    else:
        groups = ["" if words(name) else cell for cell, name in zip(upper, own, strict=True)]
    names = [f"{group} {name}".strip() for group, name in zip(groups, own, strict=True)]
    return dict(zip(_distinct(names), own, strict=True))


def _fullest_row(block: Rows, useful: Useful) -> int:
    """The row of a header with most names; among equals, a useful one, and then the lowest."""

    def rank(row: int) -> tuple[int, bool, int]:
        names = {cell for cell in _filled(block[row]) if words(cell) or not UNIT.search(cell)}
        return len(names), any(map(useful, names)), row

    return max(block, key=rank)


def _own_name(cells: Sequence[str]) -> str:
    """Join a column's cells in the header. Brackets keep a unit such as 1000 kWh from its name."""
    parts = [
        f"({cell})" if cell[0].isdigit() and not words(cell) else cell
        for cell in cells
        if cell.strip("[-]")
    ]
    return " ".join(" ".join(parts).split())


def _holds_groups(upper: list[str], width: int, own: list[str], useful: Useful) -> bool:
    """Whether the row above the names, which has ``width`` cells, groups them and is no title."""
    names_a_column = any(cell and not words(name) for cell, name in zip(upper, own, strict=True))
    if width < len(own) and not names_a_column:
        return False
    names = [name for name in own if words(name)]
    return len(set(names)) < len(names) or any(
        useful(cell) or UNIT.search(cell) or FORECAST.intersection(words(cell)) for cell in upper
    )


def _spread_groups(upper: list[str], own: list[str]) -> list[str]:
    """A group spans the columns to its right, but a name with nothing below it does not."""
    groups, spanning = [], ""
    for cell, name in zip(upper, own, strict=True):
        if cell:
            spanning = cell if words(name) else ""
        groups.append(cell or (spanning if name else ""))
    return groups


def _distinct(names: list[str]) -> list[str]:
    counts = Counter(names)
    return [
        name if name and counts[name] == 1 else f"{name} (column {index})".strip()
        for index, name in enumerate(names, 1)
    ]


def _one_table(
    name: str, rows: Rows, header: list[int], purpose: Purpose, given: int | None
) -> Rows:
    """Refuse a file with a second table, unless that is small and apart or the header is given."""
    own, kept, useful = [rows[row] for row in header], dict(rows), purpose.useful
    for text, data in _runs(rows, lambda row: rows[row] not in own and _is_data(rows[row])):
        names, below = _filled(rows[text[-1]]), text[-1] > header[-1]
        is_header = len(set(names)) == len(names) >= max(2, len(_filled(rows[data[0]])) - 1)
        numeric = sum(any(map(is_number, rows[row])) for row in data[:3]) == 3 or below
        # A remark between two rows has neither space above it nor a name that a header would have.
        apart = text[0] - 1 not in rows or len(text) > 1
        is_header &= apart or any(useful(n) or UNIT.search(n) or n in own[-1] for n in names)
        if header[-1] in text or rows[text[-1]] in own or not (is_header and numeric):
            continue
        found = f"{name} holds a second table, from row {text[-1]} ({listed(names, 4)})"
        small = 4 * len(data) < len(rows) and (apart or not below)
        if below or any(map(useful, names)):
            if not (small or given):
                main = _fullest_row({row: rows[row] for row in header}, useful)
                choose = _choosing_a_table(rows, [main, text[-1]]) if purpose.header_row else None
                raise InputError(f"{found}: {either(choose, ONE_TABLE)}.")
            left_out = f"{found}, which was left out. To use it, {ONE_TABLE}."
            warn(left_out, file=name, kind="a second table")
        for row in text + data:
            del kept[row]
    return kept


def _choosing_a_table(rows: Rows, headers: list[int]) -> str | None:
    """The mend of reading one table, unless each lacks the supply or the load of the other."""
    kinds = {row: set(map(kind_of, rows[row])) for row in sorted(headers)}
    roles = {row: {role for role in ROLES if kinds[row] & set(ROLES[role])} for row in kinds}
    whole = [row for row in roles if roles[row] == set.union(*roles.values())]
    choices = " or ".join(setting("header_row", row) for row in whole)
    return f"choose one with {choices}" if whole else None


def _body(name: str, rows: Rows, header: list[int]) -> Rows:
    """The rows below the header, without its repeats and without the footer."""
    repeats = [rows[row] for row in header]
    body = {row: cells for row, cells in rows.items() if row > header[-1] and cells not in repeats}
    width = max(len(_filled(cells)) for cells in repeats)
    for row in list(reversed(body))[:-1]:
        cells = body[row]
        prose = not _is_data(cells) and (len(_filled(cells)) < width or len(" ".join(cells)) > 60)
        # A word such as "total" that the first row has too is a category, not a label.
        labels = set(filter(SUMMARY.fullmatch, cells)) - set(next(iter(body.values())))
        if not prose and (not labels or any(map(is_date, cells))):
            break
        if any(map(is_number, cells)) or len(cells) >= width:
            footer = f"{name}, row {row} ({listed(_filled(cells), 3)})"
            warn(f"{footer} was left out as a footer.", file=name, kind="a footer")
        del body[row]
    return body


def _notes(rows: Rows, header: list[int], body: Rows) -> list[str]:
    """The lines around the table or within it, other than its names and rows of figures."""
    width = max(len(_filled(rows[row])) for row in header)
    names = [rows[row] for row in header if 2 * len(_filled(rows[row])) > max(width, 4)]
    # A row of words above that is as wide as the header is the header of an empty table.
    above = takewhile(lambda row: not _is_data(row), [rows[n] for n in rows if n < header[0]][::-1])
    names += [row for row in above if len(_filled(row)) >= max(width, 3) and row[0][:1] != "#"]
    names.append(rows[header[-1]])
    lines = (_filled(rows[row]) for row in rows if row not in body and rows[row] not in names)
    remarks = (filled for cells in body.values() if len(filled := _filled(cells)) == 1)
    return [
        " ".join(line)
        for line in (*lines, *remarks)
        if not any(map(is_number, line)) or any(map(SETTING.match, line))
    ]


def _check_widths(name: str, body: Rows, width: int, other_header: bool) -> dict[int, str]:
    """Refuse a row with cells beyond the header, and give a fault to those with unusually few."""
    usual = min(width, Counter(map(len, body.values())).most_common(1)[0][0])
    for row, cells in body.items():
        if any(cells[width:]) and _is_data(cells):
            choose = f" If the header is another row, pass {setting('header_row')}."
            raise InputError(
                f"{name}, row {row} has {len(cells)} cells but the header has {width}: name every "
                "column, and put quotation marks round a number or name that holds the separator."
                f"{choose if other_header else ''}"
            )
    short = (row for row, cells in body.items() if len(cells) < usual)
    return {row: f"{name}, row {row} has fewer cells than the others: complete it" for row in short}
