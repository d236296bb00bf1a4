"""Pickle games and tariffs with whichever gridlib is imported: ``python write.py FILE``.

Each file in this folder was written so by the release whose commit it names, with the lowest
NumPy and pandas that pyproject.toml allows. Add one for each new release, and change none.
"""

import inspect
import pickle
import sys
from pathlib import Path

import pandas as pd

from gridlib import Game, Tariff, stackelberg_equilibrium


def stored_objects():
    plain = {"renewable": [5, 3, 1], "regular": [1, 1, 1], "demand": [6, 3], "cap": [3, 3]}
    hours = pd.date_range("2025-06-01 12:00", periods=3, freq="h")
    arguments = {
        "plain": plain,
        "labelled": plain
        | {"renewable": pd.Series([5, 3, 1], hours), "demand": pd.Series([6, 3], ["Ann", "Bob"])},
    }
    if "arrival" in inspect.signature(Game).parameters:
        arguments["stays"] = plain | {"arrival": [0, 1.5]}
    stored = {"tariff": Tariff(offset=[0, 1, 2], scale=[1, 2, 4]), "games": {}}
    for name, given in arguments.items():
        # A game that has been solved holds what it cached on the way.
        solved = Game(**given)
        best = stackelberg_equilibrium(solved)
        stored["games"][name] = {
            "fresh": Game(**given),
            "solved": solved,
            "tariff": best.tariff,
            "flexible": best.flexible.tolist(),
            "bills": best.bills.tolist(),
        }
    return stored


if __name__ == "__main__":
    Path(sys.argv[1]).write_bytes(pickle.dumps(stored_objects()))
