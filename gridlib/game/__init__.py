"""The game, the leader's tariff and an equilibrium of the two."""

from gridlib.game.arguments import MAX_SLOTS, MAX_USERS
from gridlib.game.data import CAP_ROUNDING, MAX_STAY_SLOTS, MAX_VARYING_ENTRIES, Game
from gridlib.game.pricing import Tariff
from gridlib.game.result import Equilibrium
from gridlib.game.schedules import (
    CHUNK_ENTRIES,
    MAX_SCHEDULE_ENTRIES,
    SparseSchedule,
    Users,
    chunks,
)

__all__ = [
    "CAP_ROUNDING",
    "CHUNK_ENTRIES",
    "MAX_SCHEDULE_ENTRIES",
    "MAX_SLOTS",
    "MAX_STAY_SLOTS",
    "MAX_USERS",
    "MAX_VARYING_ENTRIES",
    "Equilibrium",
    "Game",
    "SparseSchedule",
    "Tariff",
    "Users",
    "chunks",
]

# Version 0.1.0 pickled a game with stays under this name.
_GameWithStays = Game
