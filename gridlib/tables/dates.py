"""Released names that now live elsewhere. Nothing in gridlib uses this module."""

from gridlib.tables.time.stamps import (
    DAY,
    EPOCH,
    HOUR,
    MAX_OFFSET,
    NO_COLON,
    OFFSET,
    ORDERS,
    SPREADSHEET_1970,
    day_name,
    decimals,
    offset_of,
    read_stamps,
)
from gridlib.tables.time.zones import both_instants, on_clock

__all__ = [
    "DAY",
    "EPOCH",
    "HOUR",
    "MAX_OFFSET",
    "NO_COLON",
    "OFFSET",
    "ORDERS",
    "SPREADSHEET_1970",
    "both_instants",
    "day_name",
    "decimals",
    "offset_of",
    "on_clock",
    "read_stamps",
]
