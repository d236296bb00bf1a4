"""Released names that now live elsewhere. Nothing in gridlib uses this module."""

from gridlib.tables.read.files import (
    MAX_BYTES,
    MAX_CELLS,
    MAX_ROWS,
    OTHER_FORMATS,
    SAVE_AGAIN,
    WINDOWS_1252,
    Rows,
    read_sheets,
    require_within,
)

__all__ = [
    "MAX_BYTES",
    "MAX_CELLS",
    "MAX_ROWS",
    "OTHER_FORMATS",
    "SAVE_AGAIN",
    "WINDOWS_1252",
    "Rows",
    "read_sheets",
    "require_within",
]
