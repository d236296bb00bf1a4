"""Read flexible users from a file, and fit them to a window."""

import re
from dataclasses import dataclass, field

import numpy as np

from gridlib.arrays import Array
from gridlib.errors import InputError
from gridlib.game import CAP_ROUNDING
from gridlib.tables.grid import Grid, Window
from gridlib.tables.messages import listed, setting, warn
from gridlib.tables.options import Options
from gridlib.tables.read.cells import vocabulary, words
from gridlib.tables.read.columns import Column, describe
from gridlib.tables.read.header import SUMMARY, Purpose, Source, read_tables
from gridlib.tables.read.table import Table
from gridlib.tables.read.time_columns import time_columns
from gridlib.tables.read.units import Unit, split_unit
from gridlib.tables.read.values import stated_unit

FILLERS = vocabulary("per day daily window in total required needed")
HEADERS = {
    "energy": vocabulary("energy demand energydemand energie"),
    "max_power": vocabulary("maxpower maximumpower powermax pmax power powerlimit cap maxleistung"),
    "name": vocabulary("username user customer id userid"),
}
STAY = re.compile(
    r"arriv|depart|leav|plug(ged)? ?(in|out)|unplug|connect(ed|ion)? ?(time|at)|disconnect|deadline"
    r"|\b(eta|etd|start|end|from|until|earliest|latest|check ?(in|out))\b|(start|end)time"
    r"|ankunft|abfahrt|llegada|salida|partenza|chegada|partida|aankomst|vertrek|到达|离开|到着|出発"
)
NO_CAP = re.compile(r"(?i)|\+?inf(inity)?|∞|unlimited")


def _role(header: str) -> str | None:
    said = "".join(word for word in words(header) if word not in FILLERS)
    if not said and (unit := split_unit(header)[1]):
        return "max_power" if unit.power else "energy"
    named = "name" if "name" in words(header) else None
    return next((role for role, names in HEADERS.items() if said in names), named)


@dataclass(frozen=True, eq=False)
class Users:
    """The flexible users that ``read_users`` found.

    Attributes
    ----------
    names
        Each user's name, or "user 1" and so on.
    energy, max_power
        What each needs in a window, and their most power: in MWh and MW if ``unit`` is set.
        If the grid has no unit, ``max_power`` is in its numbers per hour.
    unit
        That of the grid: "MWh" or None.
    table
        The cells from which they were read.
    """

    names: list[str] = field(repr=False)
    energy: Array = field(repr=False)
    max_power: Array = field(repr=False)
    unit: str | None
    table: Table = field(repr=False)

    def too_slow(self, window: Window) -> str | None:
        """Name the users who cannot finish within ``window``, if there are any.

        Parameters
        ----------
        window
            One of a grid's windows.

        Returns
        -------
        str or None
            The reason to skip that day, or None if all can finish.
        """
        hours = window.slot_hours * window.regular.size
        slow = np.flatnonzero(self.max_power * hours < self.energy * (1 - CAP_ROUNDING))
        if not slow.size:
            return None
        first, others = slow[0], [self.names[index] for index in slow[1:]]
        return (
            f"{self.table.name}, row {self.table.cells.index[first]}: {self.names[first]!r} needs "
            f"{self.energy[first] / self.max_power[first]:.6g} hours at full power and cannot "
            f"finish in {hours:g}{f' (nor can {listed(others, 5)})' if others else ''}: "
            "raise max_power, or lower energy"
        )


def read_users(
    file: Source,
    grid: Grid,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Users:
    """Read the columns ``energy``, ``max_power`` and perhaps ``name``, in the units of ``grid``.

    Every user is present for the whole window.

    Parameters
    ----------
    file
        A path or a DataFrame, with a row for each user. An empty or ``inf`` max_power is no cap.
    grid
        From ``read_grid``.
    sheet, decimal, encoding
        As for ``read_grid``.

    Returns
    -------
    Users
        For ``solve_grid``.

    Examples
    --------
    >>> import pandas as pd
    >>> from gridlib.tables import SAMPLE, read_grid, read_users
    >>> depot = pd.DataFrame({"name": ["Depot"], "energy_kwh": [9000], "max_power_kw": [1500]})
    >>> users = read_users(depot, read_grid(SAMPLE))
    >>> users.energy, users.max_power, users.unit
    (array([9.]), array([1.5]), 'MWh')
    """
    options = Options(sheet=sheet or (), decimal=decimal, encoding=encoding)
    return users_in(file, grid, options, "sheet")


def users_in(file: Source, grid: Grid, options: Options, sheet_option: str) -> Users:
    """As ``read_users``, for a caller whose user chooses the sheet with ``sheet_option``."""
    purpose = Purpose(lambda header: _role(header) == "max_power", sheet_option, header_row=False)
    table = read_tables(file, options, purpose)[0]
    found = {role: [h for h in table.headers if _role(h) == role] for role in HEADERS}
    others = [header for header in table.headers if not _role(header)]
    clocks = [header for header, shape in time_columns(table, []).items() if shape == "clock"]
    if stays := [h for h in others if h in clocks or STAY.search(" ".join(words(h)))]:
        warn(
            f"{table.name}: left out {listed(stays)}, because here every user is present all day. "
            'For stays, see the chapter "Users who arrive and leave" (notebooks/arrivals).'
        )
    for role in ("energy", "max_power"):
        if len(found[role]) != 1:
            raise InputError(
                f"{table.name} needs exactly one column for {role}: call the columns energy_kwh, "
                f"max_power_kw and name, or the like.{describe([table])}"
            )
    if others := [header for header in others if header not in stays]:
        warn(f"{table.name}: each row is one user, and {listed(others)} was not used.")
    (energy_column,), (power_column,) = found["energy"], found["max_power"]
    energy, power = table.numbers(energy_column), table.numbers(power_column)
    power[table.cells[power_column].str.fullmatch(NO_CAP)] = np.inf
    for column, valid, mend in (
        (energy_column, (energy > 0) & (energy < 1e30), "or delete the row"),
        (power_column, power > 0, "or nothing for no cap"),
    ):
        if not valid.all():
            cell = table.at(table.first(~valid), column)
            raise InputError(f"{cell}: write a positive number (its unit in the header), {mend}.")
    if (empty := table.cells.index[table.cells[power_column] == ""]).size:
        more = f" (with {empty.size - 1:,} more)" if empty.size > 1 else ""
        warn(f"{table.at(empty[0], power_column)}{more}, and was read as no cap.")
    table.warn_of_a_sum(energy_column, energy)
    labels = sorted(found["name"], key=lambda header: "name" not in words(header))
    written = table.cells[labels[0]] if labels else [""] * energy.size
    names = [str(name) or f"user {index}" for index, name in enumerate(written, 1)]
    for row, name in zip(table.cells.index, names, strict=True):
        if SUMMARY.fullmatch(name):
            warn(f"{table.at(row, labels[0])}, and was read as one more user.")
    to_energy, to_power = _factors(table, energy_column, power_column, grid)
    return Users(names, energy * to_energy, power * to_power, grid.unit, table)


def _factors(table: Table, energy: str, power: str, grid: Grid) -> list[float]:
    units = {h: stated_unit(Column(table, h), power=h == power) for h in (energy, power)}
    stated = [unit for unit in units.values() if unit]
    for header, unit in units.items():
        if unit and unit.power != (header == power):
            wanted = "a power, such as kW" if header == power else "an energy, such as kWh"
            raise InputError(f"{table.name}, column {header!r}: its unit must be {wanted}.")
    if not grid.unit:
        if stated:
            mend = f"read the grid with {setting('unit')}"
            raise InputError(f"{table.name} has units but the grid has none: {mend}.")
        if not grid.timed:
            warn("there are no times, so max_power was read as the most energy in one slot.")
        return [1.0, 1.0]
    sizes = {unit.megas for unit in stated or grid.units_read}
    bare = [header for header, unit in units.items() if not unit]
    for header in bare:
        if len(sizes) > 1:
            raise InputError(f"{table.name}, column {header!r} has no unit: add it to the header.")
        units[header] = Unit(min(sizes), power=header == power)
        like = "the other column" if stated else "the grid"
        warn(f"{table.name}, column {header!r} has no unit; read as {units[header]}, like {like}.")
    return [unit.megas for unit in units.values() if unit]
