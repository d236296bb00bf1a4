"""Released names that now live elsewhere. Nothing in gridlib uses this module."""

from gridlib.tables.read.cells import vocabulary
from gridlib.tables.read.columns import (
    FORECAST,
    KINDS,
    NEUTRAL,
    PARTS,
    ROLES,
    UNRELATED,
    Column,
    choose,
    describe,
    find,
    is_quantity,
    kind_of,
)

__all__ = [
    "FORECAST",
    "KINDS",
    "NEUTRAL",
    "PARTS",
    "ROLES",
    "UNRELATED",
    "Column",
    "choose",
    "describe",
    "find",
    "is_quantity",
    "kind_of",
    "vocabulary",
]
