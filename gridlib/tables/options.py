"""The choices that settle how a file is read. Each is also a flag of the command."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from zoneinfo import ZoneInfo, available_timezones

import pandas as pd

from gridlib.errors import InputError

_LOGGER = logging.getLogger("gridlib")
warn = _LOGGER.warning

AS_DATAFRAME = "mend it in pandas and pass the DataFrame to read_grid"
CHOICES = {
    "unit": ("kW", "MW", "GW", "kWh", "MWh", "GWh"),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": ("point", "comma"),
    "stamps": ("start", "end"),
}


@contextmanager
def each_warning_once() -> Iterator[None]:
    """The tables into which a file was split would otherwise each say the same."""
    said: Counter[str] = Counter()

    def is_new(record: logging.LogRecord) -> bool:
        said[record.getMessage()] += 1
        return said[record.getMessage()] == 1

    _LOGGER.addFilter(is_new)
    try:
        yield
    finally:
        _LOGGER.removeFilter(is_new)


def listed(names: Iterable[object], most: int = 45) -> str:
    """Quote names for a message, with control characters made visible."""
    quoted = [repr(str(name)[:80]) for name in names]
    return ", ".join(quoted[:most]) + (f" and {len(quoted) - most} more" if quoted[most:] else "")


@dataclass(kw_only=True)
class Options:
    """How to read. ``date_order="dmy"`` here is ``--date-order dmy`` in the command."""

    renewable: Sequence[str] = ()
    regular: Sequence[str] = ()
    time: Sequence[str] = ()
    where: Sequence[str] = ()
    sheet: Sequence[str] = ()
    unit: str | None = None
    timezone: str | None = None
    day: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    stamps: str | None = None
    encoding: str | None = None
    slot_minutes: float | None = None
    partial_days: bool = False
    header_row: int | None = None
    time_format: str | None = None
    year: int | None = None

    def __post_init__(self) -> None:
        for name in ("renewable", "regular", "time", "where", "sheet"):
            if isinstance(getattr(self, name), str):
                setattr(self, name, [getattr(self, name)])
        for name, allowed in CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                raise InputError(f"{name} is {getattr(self, name)!r}: choose {listed(allowed)}.")
        if self.slot_minutes is not None and not 1 / 60 <= self.slot_minutes <= 1e6:
            raise InputError(f"--slot-minutes is {self.slot_minutes}: give a length such as 15.")
        if self.header_row is not None and self.header_row not in range(1, 10**7):
            raise InputError(f"--header-row is {self.header_row!r}: count the file's rows from 1.")
        if self.year is not None and self.year not in range(1900, 2100):
            raise InputError(f"--year is {self.year!r}: give a year such as 2024.")
        if self.day is not None:
            day = pd.to_datetime(str(self.day), format="%Y-%m-%d", errors="coerce")
            if pd.isna(day):
                raise InputError(f"--day is {self.day!r}: write a real date as YYYY-MM-DD.")
            self.day = day.date().isoformat()
        if self.timezone is not None:
            self.timezone = _zone(self.timezone)


def _zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        alike = [z for z in available_timezones() if f"/{z.lower()}".endswith(f"/{name.lower()}")]
    if len(alike) != 1:
        raise InputError(f"--timezone {name!r} is not known: give a name such as Europe/Berlin.")
    return alike[0]
