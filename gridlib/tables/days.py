"""Released names that now live elsewhere. Nothing in gridlib uses this module."""

from gridlib.tables.read.repeats import require_one_row_per_stamp
from gridlib.tables.time.days import Series, Slots, Unusable, align

__all__ = ["Series", "Slots", "Unusable", "align", "require_one_row_per_stamp"]
