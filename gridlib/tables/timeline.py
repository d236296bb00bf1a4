"""Released names that now live elsewhere. Nothing in gridlib uses this module."""

from gridlib.tables.read.time_columns import AROUND, ENDS, HOURS, TIMES
from gridlib.tables.time.stamps import Timeline, usual_step
from gridlib.tables.time.timeline import USUAL_SLOTS, read_timeline

__all__ = [
    "AROUND",
    "ENDS",
    "HOURS",
    "TIMES",
    "USUAL_SLOTS",
    "Timeline",
    "read_timeline",
    "usual_step",
]
