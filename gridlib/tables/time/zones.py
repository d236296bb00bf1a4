"""Turn times on the clock into instants, through time zones and changes of the clock."""

import datetime as dt
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from gridlib.arrays import Array
from gridlib.errors import InputError
from gridlib.tables.messages import option, setting, warn
from gridlib.tables.options import Options
from gridlib.tables.read.table import Table
from gridlib.tables.time.stamps import DAY, EPOCH, HOUR, Timeline, day_name, usual_step
from gridlib.tables.time.zone_names import Named, Zone, named_zone

# Between them these change the clocks when Europe, North America and Australasia do.
USUAL_ZONES = ["Europe/Berlin", "Europe/London", "Europe/Athens", "America/New_York"]
USUAL_ZONES += ["Australia/Sydney", "Pacific/Auckland"]


class Signs(NamedTuple):
    """The times of a table that look ``skipped`` by the clock, ``repeated``, or ``measured``.

    An hour looks skipped if it is missing, blank or copied. A row looks measured if some value
    in it is neither blank, nor zero, nor that of an hour before.
    """

    skipped: Array
    repeated: Array
    measured: Array


def on_clock(instants: Array, zone: Zone) -> Array:
    """What the clock of ``zone`` shows at each instant."""
    times = pd.to_datetime(instants, unit="s", utc=True).tz_convert(zone).tz_localize(None)
    return np.asarray((times - EPOCH).total_seconds(), float)


def both_instants(clock: Array, zone: Zone) -> Array:
    """The first and the last instant at which the clock shows each time; NaN if it never does."""
    times, seasons = pd.to_datetime(clock, unit="s"), np.tile([[True], [False]], clock.size)
    passes = (times.tz_localize(zone, ambiguous=summer, nonexistent="NaT") for summer in seasons)
    return np.sort([(one.tz_convert(None) - EPOCH).total_seconds() for one in passes], axis=0)


@cache
def _all_zones() -> list[ZoneInfo]:
    return [ZoneInfo(name) for name in available_timezones()]


@lru_cache(1024)
def some_clock_moves(first: float, last: float, by: float) -> bool:
    """Whether the clocks of any zone move ``by`` so many seconds between two of their times."""
    before, after = (dt.datetime(1970, 1, 1) + dt.timedelta(seconds=time) for time in (first, last))
    for zone in _all_zones():
        old, new = zone.utcoffset(before), zone.utcoffset(after)
        if old is not None and new is not None and (new - old).total_seconds() == by:
            return True
    return False


def _alone(times: Array) -> Array:
    """Those of the times that have no other an hour before or after."""
    return times[~np.isin(times - HOUR, times) & ~np.isin(times + HOUR, times)]


def _signs(clock: Array, values: Array) -> Signs:
    times, first, counts = np.unique(clock, return_index=True, return_counts=True)
    step, rows, gaps = usual_step(times), values[first], np.diff(times)
    # Slots need not have the usual length throughout, so the one before a gap counts too.
    own_steps = np.where(gaps == step + HOUR, step, np.append(step, gaps)[:-1])
    holes = (times[:-1] + own_steps)[gaps == own_steps + HOUR]
    before = np.searchsorted(times, times - HOUR)
    as_before = (times[before] == times - HOUR)[:, None] & (rows == rows[before])
    # One value that repeats, or is zero, may do so by chance.
    copied = as_before.all(axis=1) & (np.count_nonzero(rows, axis=1) * HOUR / step > 1)
    zeros = (rows == 0).all(axis=1) & (rows.shape[1] > 1)
    filled = times[copied | zeros | np.isnan(rows).all(axis=1)]
    filled = _alone(filled[np.isin(filled + HOUR - step, filled)])
    measured = times[~(as_before | (rows == 0) | np.isnan(rows)).all(axis=1)]
    return Signs(np.concatenate([holes, filled]), _alone(times[counts == 2]), measured)


def _evidence(signs: Signs, line: Timeline, zone: Zone) -> tuple[int, float]:
    """How many signs fit the changes of ``zone``, and by how much the stamps then lead."""
    found = []
    # The end of the last slot before a change is written by either the old or the new clock.
    # A second before that end, the old clock still ran, whatever the length of the slot.
    for lead in (0.0, 1.0) if line.ends else (0.0,):
        skipped = np.isnan(both_instants(signs.skipped - lead, zone)[0])
        early, late = both_instants(signs.repeated - lead, zone)
        found.append((int(skipped.sum() + (early < late).sum()), lead))
    return max(found)


def _measured_but_skipped(signs: Signs, line: Timeline, zone: Zone) -> Array:
    """The times with measured values that would be lost if the table kept the clock of ``zone``."""
    times = signs.measured - _evidence(signs, line, zone)[1]
    return np.asarray(times[np.isnan(both_instants(times, zone)[0])])


def place(
    lines: dict[Table, Timeline], values: dict[Table, Array], options: Options
) -> dict[Table, pd.DataFrame]:
    """Each row's ``instant`` and local ``clock``, and whether it ``ends`` a slot.

    The instant is NaN for a filler row, in an hour that the clock skips.
    """
    zone: Zone | None = options.timezone
    dated = {table: line for table, line in lines.items() if line.dated}
    named = {t: name for t in dated if (name := named_zone(t, dated[t], options.timezone))}
    for table, line in dated.items():
        table.zoned = table in named or line.offset is not None
    naive = [table for table, line in dated.items() if line.offset is None]
    if naive and not (zone or named):
        with_column_of_offsets = [table for table, line in dated.items() if line.apart]
        for table in with_column_of_offsets:
            warn(f"{naive[0].name} names no time zone, and was taken to keep that of {table.name}.")
            dated[table].offset = None
            naive.append(table)
    signs = {table: _signs(lines[table].clock, values[table]) for table in naive}
    # A file that says "EST" and yet changes its clock means the time of New York.
    for table, name in named.items():
        if name.fixed and not _guess_zone(lines, {table: signs[table]}, [name.zone]):
            named[table] = Named(name.written, name.fixed)
    if not zone:
        _require_one_clock(lines, naive, named)
        zone = _guess_zone(lines, signs, [name.zone for name in named.values()])
    placed = {}
    for table, line in lines.items():
        clock = line.clock
        instant = clock if line.offset is None else clock - line.offset
        if zone and table in naive:
            written = named[table].zone if table in named else zone
            lead = _evidence(signs[table], line, written)[1]
            instant = _localise(table, line.clock, written, lead)
            local = on_clock(instant, zone)
            if not np.array_equal(local, on_clock(instant, written), equal_nan=True):
                clock, said = local, f"{table.name} names {named[table].written}"
                table.warn(f"{said}, so its times were moved from {written} to {zone}.")
        elif options.timezone and line.offset is not None:
            clock = on_clock(instant, options.timezone)
        columns = {"clock": clock, "instant": instant, "ends": line.ends}
        placed[table] = pd.DataFrame(columns, table.cells.index)
    return placed


def _require_one_clock(
    lines: dict[Table, Timeline], naive: list[Table], named: dict[Table, Named]
) -> None:
    """With no zone for the days, files can be joined only if they keep the same time."""
    ask = f"with {option('timezone')}, such as {setting('timezone', 'Europe/Berlin')}."
    if naive and len(naive) < len(lines):
        where = "where the days are counted" if naive[0] in named else "where its clock is"
        raise InputError(
            f"{naive[0].name} has no offsets from UTC, but another file has: say {where} {ask}"
        )
    for first, second in pairwise(named):
        one, other = (both_instants(lines[second].clock, named[t].zone) for t in (first, second))
        if not np.array_equal(one, other, equal_nan=True):
            here, there = named[first].written, named[second].written
            found = f"{first.name} is in {here} but {second.name} is in {there}"
            if here == there:
                found = (
                    f"{first.name} and {second.name} name {here}, but only one changes its clock"
                )
            raise InputError(f"{found}: say where the days are counted {ask}")
    for table in naive:
        if named and table not in named:
            table.warn(f"{table.name} names no time zone, and was taken to keep that of the rest.")


def _guess_zone(
    lines: dict[Table, Timeline], signs: dict[Table, Signs], named: list[Zone]
) -> Zone | None:
    """The zone whose changes of the clock the files show, if it drops no measured hour."""
    if not any(one.skipped.size or one.repeated.size for one in signs.values()):
        return None
    zones: list[Zone] = named or [*USUAL_ZONES]
    votes = {zone: sum(_evidence(signs[t], lines[t], zone)[0] for t in signs) for zone in zones}
    if not votes[zone := max(votes, key=votes.__getitem__)]:
        return None
    found = f"an hour is missing, filled in or repeated just when the clocks change in {zone}"
    for table in signs:
        lost = _measured_but_skipped(signs[table], lines[table], zone)
        if lost.size:
            warn(
                f"{found}. But {table.name} has values for the hour that they skip on "
                f"{day_name(lost[0] // DAY)}, so its clock was taken never to change."
            )
            return None
    if not named:
        warn(
            f"{found}, and was read as that change. Pass your {option('timezone')} to confirm it, "
            f"or {setting('timezone', 'UTC')} for a clock that never changes."
        )
    return zone


def _localise(table: Table, clock: Array, zone: Zone, lead: float) -> Array:
    """The instant at which the clock of ``zone`` shows each time."""
    early, late = both_instants(clock - lead, zone)
    instant = early.copy()
    for day in np.unique((clock - lead)[np.isnan(early)] // DAY):
        left_out = f"left out the rows of {day_name(day)} in the hour that {zone} skips"
        table.warn(f"{table.name}: {left_out}.")
    for day in np.unique(clock[early < late] // DAY):
        near = np.flatnonzero(clock // DAY == day)
        rows, others = near[(early < late)[near]], pd.unique(clock[near[(early == late)[near]]])
        rising, falling = (np.diff(others) > 0).all(), (np.diff(others) < 0).all()
        # Only the order of the rows tells the first pass of a repeated hour from the second.
        passes = pd.Series(clock[rows]).groupby(clock[rows]).cumcount(ascending=bool(rising))
        instant[rows] = np.where(passes % 2, late[rows], early[rows])
        if not rising and not falling:
            fault = (
                f"{table.name}, row {table.row(table.cells.index[rows[0]])} is in the hour that "
                "comes twice, and the rows are not in order: sort them, or use stamps with offsets"
            )
            table.faults = dict.fromkeys(table.cells.index[rows], fault) | table.faults
    return np.asarray(instant + lead)
