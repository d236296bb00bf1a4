"""Released names that now live elsewhere. Nothing in gridlib uses this module."""

from gridlib.tables.read.header import SUMMARY, read_tables
from gridlib.tables.read.table import Table

__all__ = ["SUMMARY", "Table", "read_tables"]
