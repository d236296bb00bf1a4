"""A table of text that knows where each cell stood in its file, and its columns as numbers."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gridlib.arrays import Array
from gridlib.errors import InputError
from gridlib.tables.messages import either, listed, setting, warn
from gridlib.tables.read.cells import PLACEHOLDER, SPELLINGS, is_number, number


@dataclass(eq=False)
class Table:
    """The ``cells`` of a table as text, by their row numbers. A DataFrame has no ``path``.

    Attributes
    ----------
    notes
        The titles and remarks around the table, which may state a unit or a time zone.
    faults
        For each row whose values would spoil their day, why they would.
    restarts
        The rows at which the header stands again.
    short_names
        For a column whose name was put together, the part that is its own.
    times
        The columns that say when a row is, each with its shape.
    places
        Where the rows stood, if the layout has moved them.
    whole, part
        The cells from which these rows were taken, and the ``--where`` values that took them.
    wanted
        For each column that ``--where`` names, all the values that it asks for.
    as_written
        The cells of a column of times before ``--time-format`` or ``--year`` rewrote them.
    made_from
        For a column of times that was put together, the file's own columns.
    encoding
        The encoding that was given for a text file, or else the one for bytes that are not UTF-8.
    other_header
        Whether ``--header-row`` could choose another row for the names.
    zoned
        Whether the table states the offset or the zone of its times.
    """

    path: Path | None
    name: str
    cells: pd.DataFrame
    faults: dict[int, str]
    decimal: str | None
    separator: str
    times: dict[str, str] = field(default_factory=dict)
    sheet: str = ""
    notes: list[str] = field(default_factory=list)
    restarts: list[int] = field(default_factory=list)
    short_names: dict[str, str] = field(default_factory=dict)
    places: list[str] | None = None
    whole: pd.DataFrame | None = None
    part: tuple[str, ...] = ()
    wanted: dict[str, list[str]] = field(default_factory=dict)
    as_written: dict[str, "pd.Series[str]"] = field(default_factory=dict)
    made_from: dict[str, list[str]] = field(default_factory=dict)
    encoding: str = ""
    other_header: bool = False
    zoned: bool = False

    @property
    def headers(self) -> list[str]:
        """The names of the columns."""
        return list(self.cells.columns)

    def with_cells(self, cells: pd.DataFrame) -> "Table":
        """The table of some of these rows."""
        return replace(self, cells=cells, whole=self.cells if self.whole is None else self.whole)

    def as_named(self, headers: list[str]) -> list[str]:
        """What to give ``--time`` for these columns of times. A zone is found without it."""
        times = [header for header in headers if self.times.get(header) != "zone"]
        return [name for header in times for name in self.made_from.get(header, [header])]

    def warn(self, message: str, kind: str = "") -> None:
        """Warn of something that other files may have as well, and that is then said once."""
        warn(message, file=self.name, kind=kind)

    def first(self, flags: ArrayLike) -> int:
        """The number of the first row that is flagged."""
        return int(self.cells.index[int(np.argmax(flags))])

    def row(self, row: int) -> str:
        """Where a row stands in the file, for a message."""
        return self.places[row] if self.places else str(row)

    def at(self, row: int, column: str) -> str:
        """Name a cell and quote it, for a message."""
        cell = str(self.cells.at[row, column])
        shown = f"is {listed([cell])}" if cell else "is empty"
        if cell.startswith("="):
            shown += ", a formula with no saved result"
        return f"{self.name}, row {self.row(row)}, column {column!r} {shown}"

    def numbers(self, column: str) -> Array:
        """A column's numbers, with NaN for every cell that holds none."""
        read = _both_ways(self.cells[column])
        if self.decimal:
            return read[self.decimal]
        sure, (point, comma) = _sure_marks(read), read.values()
        if len(sure) > 1:
            first, second = map(self.first, sure.values())
            usual = max(sure, key=lambda mark: np.count_nonzero(sure[mark]))
            skip = f"pass {setting('decimal', usual)} to skip the days that have the other"
            mend = either("use one decimal mark", skip if "date" in self.times.values() else None)
            raise InputError(
                f"{self.at(first, column)} but row {self.row(second)} is "
                f"{self.cells.at[second, column]!r}: {mend}."
            )
        doubtful = (point != comma) & ~np.isnan(point)
        if sure or not doubtful.any():
            return comma if "comma" in sure else point
        row, marks = self.first(doubtful), set[str]()
        whole = self.cells if self.whole is None else self.whole
        for other in whole:
            # A time such as 00.15, or a version 1.2, says nothing of the decimal mark.
            if not re.search("(?i)time|hour|zeit|dat|version", str(other)):
                marks.update(_sure_marks(_both_ways(whole[other].unique()[:2000])))
        if not marks and "." in str(self.cells.at[row, column]) and self.separator == ",":
            return point
        if len(marks) != 1:
            raise InputError(
                f"{self.at(row, column)}, which may be {point[doubtful][0]:g} or "
                f"{comma[doubtful][0]:g}: pass {setting('decimal', 'point')} or "
                f"{setting('decimal', 'comma')}."
            )
        return read[marks.pop()]

    def warn_of_a_sum(self, column: str, values: Array) -> None:
        """Point out a last row that may be a total with no label."""
        if values.size > 3 and values[-1] > 0 and np.isclose(values[-1], values[:-1].sum()):
            last = self.at(self.cells.index[-1], column)
            warn(f"{last}, the sum of the rows above. If it is a total, delete the row.")


def numeric_columns(cells: pd.DataFrame) -> list[str]:
    """The columns in which most of what is not blank is a number."""
    some = cells.iloc[:: len(cells) // 97 + 1]
    filled = {n: [c for c in some[n] if c and not PLACEHOLDER.fullmatch(c)] for n in cells.columns}
    return [name for name, one in filled.items() if 2 * sum(map(is_number, one)) >= len(one)]


def _both_ways(cells: Collection[str]) -> dict[str, Array]:
    return {mark: np.array([number(cell, mark) for cell in cells]) for mark in SPELLINGS}


def _sure_marks(read: dict[str, Array]) -> dict[str, ArrayLike]:
    """The decimal marks that some cells need, with flags for those cells."""
    one_way = np.isnan(read["point"]) != np.isnan(read["comma"])
    return {mark: only for mark in read if (only := one_way & ~np.isnan(read[mark])).any()}
