"""Read grid data and users from files as people save them, solve each day, write the results.

A file passes once through each stage. ``read`` finds its table, makes it tidy, and chooses columns
and units. ``time`` turns its stamps into local days. ``study`` solves them and ``output`` writes
the results. A unit or a time zone is understood whole, or a message quotes the part that was not.

The modules ``cells``, ``clock``, ``columns``, ``dates``, ``days``, ``default``, ``files``,
``table`` and ``timeline`` only keep released names importing.
"""

from gridlib.data.fleet import default_fleet
from gridlib.tables import cells, clock, columns, dates, days, default, files, table, timeline  # noqa: F401
from gridlib.tables.grid import SAMPLE, Grid, Window, read_grid
from gridlib.tables.output import json_text, write_study
from gridlib.tables.run import solve_files
from gridlib.tables.study import Solved, Study, solve_grid
from gridlib.tables.users import Users, read_users

__all__ = [
    "SAMPLE",
    "Grid",
    "Solved",
    "Study",
    "Users",
    "Window",
    "default_fleet",
    "json_text",
    "read_grid",
    "read_users",
    "solve_files",
    "solve_grid",
    "write_study",
]
