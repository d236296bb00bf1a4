"""Released names that now live elsewhere. Nothing in gridlib uses this module."""

from gridlib.data.fleet import CAP_RATIOS, FLEET_SIZE, default_fleet, game_with_share

__all__ = ["CAP_RATIOS", "FLEET_SIZE", "default_fleet", "game_with_share"]
