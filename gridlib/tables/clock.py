"""Released names that now live elsewhere. Nothing in gridlib uses this module."""

from gridlib.tables.time.zone_names import NAMED_ZONES
from gridlib.tables.time.zones import USUAL_ZONES, place

__all__ = ["NAMED_ZONES", "USUAL_ZONES", "place"]
