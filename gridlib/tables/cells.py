"""Released names that now live elsewhere. Nothing in gridlib uses this module."""

from gridlib.tables.read.cells import (
    CLOCK,
    DATE,
    MONTH,
    NAMED_DATE,
    PLACEHOLDER,
    PLAIN,
    SPELLINGS,
    STAMP,
    Stored,
    is_date,
    is_number,
    is_value,
    number,
    words,
)
from gridlib.tables.read.units import MEGAS, MULTIPLE, UNIT, Unit, split_unit

__all__ = [
    "CLOCK",
    "DATE",
    "MEGAS",
    "MONTH",
    "MULTIPLE",
    "NAMED_DATE",
    "PLACEHOLDER",
    "PLAIN",
    "SPELLINGS",
    "STAMP",
    "UNIT",
    "Stored",
    "Unit",
    "is_date",
    "is_number",
    "is_value",
    "number",
    "split_unit",
    "words",
]
