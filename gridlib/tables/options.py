"""The choices that settle how a file is read. Each is also a flag of the command."""

from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo, available_timezones

import pandas as pd

from gridlib.errors import InputError
from gridlib.tables.messages import listed, option, setting
from gridlib.tables.messages import warn as warn  # A released name.

CHOICES = {
    "unit": ("kW", "MW", "GW", "kWh", "MWh", "GWh"),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": ("point", "comma"),
    "stamps": ("start", "end"),
}


@dataclass(kw_only=True)
class Options:
    """How to read. ``date_order="dmy"`` here is ``--date-order dmy`` in the command."""

    renewable: Sequence[str] = ()
    regular: Sequence[str] = ()
    time: Sequence[str] = ()
    where: Sequence[str] = ()
    sheet: Sequence[str] = ()
    blank_as_zero: Sequence[str] = ()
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
        for name in ("renewable", "regular", "time", "where", "sheet", "blank_as_zero"):
            if isinstance(getattr(self, name), str):
                setattr(self, name, [getattr(self, name)])
        for name, allowed in CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                raise self._refusal(name, f"choose {listed(allowed)}")
        if self.slot_minutes is not None and not 1 / 60 <= self.slot_minutes <= 1e6:
            raise self._refusal("slot_minutes", "give a length such as 15")
        if self.header_row is not None and self.header_row not in range(1, 10**7):
            raise self._refusal("header_row", "count the file's rows from 1")
        if self.year is not None and self.year not in range(1900, 2100):
            raise self._refusal("year", "give a year such as 2024")
        if self.day is not None:
            day = pd.to_datetime(str(self.day), format="%Y-%m-%d", errors="coerce")
            if pd.isna(day):
                raise self._refusal("day", "write a real date as YYYY-MM-DD")
            self.day = day.date().isoformat()
        if self.timezone is not None:
            self.timezone = _zone(self.timezone)

    def _refusal(self, name: str, mend: str) -> InputError:
        return InputError(f"{option(name)} is {getattr(self, name)!r}: {mend}.")


def _zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        alike = [z for z in available_timezones() if f"/{z.lower()}".endswith(f"/{name.lower()}")]
    if len(alike) != 1:
        raise InputError(
            f"{setting('timezone', name)} is not known: give a name such as Europe/Berlin."
        )
    return alike[0]
