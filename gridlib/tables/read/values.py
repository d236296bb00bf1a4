"""The unit and the numbers of each chosen column, and the numbers that cannot be measurements."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from gridlib.arrays import Array
from gridlib.errors import InputError
from gridlib.tables.messages import listed, setting, warn
from gridlib.tables.read.cells import words
from gridlib.tables.read.columns import FORECAST, Column
from gridlib.tables.read.table import Table
from gridlib.tables.read.units import MULTIPLE, MULTIPLIER, UNIT, Unit, read_unit, split_unit

NO_VALUE_CODES = (-999, -9999, -99999, -999.9, -9999.9)
# The digits of a full register: all nines, or the largest number that its bits can hold.
FULL_REGISTER = re.compile("999+|3276[78]|6553[56]|1677721[56]|214748364[78]|429496729[56]")
MAX_LABELS = 20
PLAIN_UNIT = "write the unit in the header, with any factor as a number: (MW) or (1000 kWh)"

# Flags for the doubted values, the cause, the mend, and whether the fault is sure.
Doubt = tuple[NDArray[np.bool_], str, str, bool]


def _states_a_unit(note: str) -> bool:
    """Whether a title gives the unit of the values, and not a rating such as "3.5 MW turbine"."""
    said, symbol = read_unit(note), UNIT.search(note)
    if not symbol or not (said.unit or said.in_doubt):
        return said.in_doubt
    before = note[: symbol.start()]
    if re.search(r"(?i)\bunit[sé]?\b ?:|einheit|unidad|单位|単位|단위", before):
        return True
    rating = re.search(r"\d ?$", before) and not re.search(r"000 ?$|\^\d+ ?$", before)
    west = symbol[0] in "Ww" and not re.search(r"(\bin |[(\[])$", before)
    return not (rating or west or {"capacity", "installed", "price"}.intersection(words(note)))


def stated_unit(column: Column, flag: Unit | None = None, power: bool | None = None) -> Unit | None:
    """The unit in a column's header; else the ``flag``; else the unit in its table's titles.

    If ``power`` is given, titles with the other kind of unit do not count.
    """
    table, header = column
    titles = {read_unit(note).unit: note for note in table.notes if _states_a_unit(note)}
    titles = {unit: n for unit, n in titles.items() if not unit or power in (None, unit.power)}
    own = read_unit(header)
    from_title = any(map(UNIT.search, titles.values())) and not (own.unit or own.in_doubt or flag)
    if from_title and len(titles) > 1:
        raise InputError(f"{table.name} states {listed(titles.values())}: {PLAIN_UNIT}.")
    text = next(iter(titles.values())) if from_title else header
    said, place = read_unit(text), f"{table.name}, {'title' if from_title else 'column'} {text!r}"
    # A title has no column's name for the number in "Output 1000 kWh" to be part of.
    if (said.in_doubt or (from_title and re.fullmatch("10+", said.unread))) and not flag:
        raise InputError(f"{place}: the unit {said.unread!r} is not understood: {PLAIN_UNIT}.")
    unit = said.unit or flag
    taken = f"read as {unit}" if unit else "taken as they stand"
    if unread := said.unread or own.unread:
        table.warn(f"{place}: {unread!r} is not understood as a unit, and the values were {taken}.")
    elif from_title or (unit and unit != read_unit(MULTIPLE.sub("", text)).unit and said.unit):
        table.warn(f"{place}: the values were {taken}.")
    # A header's own unit overrules that of a title, but not a title's "in thousands".
    for stated, other in titles.items():
        overruled = own.unit and UNIT.search(other)
        if (not stated or stated != unit) and not overruled:
            table.warn(
                f"{table.name} states {other!r}, but {header!r} was {taken}: check its unit."
            )
    for note in table.notes:
        if re.search(rf"(?i)({MULTIPLIER})\D*+(?!1([.,]0+)?\b(?![.,]\d))\d", note):
            mend = f"If needed, {PLAIN_UNIT}"
            table.warn(f"{table.name} states {note!r}, which was not applied. {mend}.")
    return unit


def units_of(columns: list[Column], flag: str | None) -> dict[Column, Unit]:
    """The unit of every column, or nothing if no column has one."""
    given = split_unit(flag or "")[1]
    units = {column: unit for column in columns if (unit := stated_unit(column, given))}
    if given and given not in units.values():
        raise InputError(
            f"{setting('unit', flag)} contradicts {columns[0].table.name}, column "
            f"{columns[0].header!r}: leave it out, or correct the header."
        )
    for column, unit in units.items():
        if given and unit != given:
            warn(f"the column {column.header!r} was read as {unit}, not as {flag}.")
    bare = [column for column in columns if column not in units]
    if units and bare:
        table, header = bare[0]
        raise InputError(
            f"{table.name}, column {header!r} has no unit, but {next(iter(units)).header!r} has "
            f"one: add it to the header, or pass {setting('unit')}."
        )
    for _, header in units:
        if daily := re.search(r"(?i)(/|per[ _])(d|day)\b", header):
            warn(f"{header!r}: {daily[0]!r} was not used; each value was read as that of its slot.")
    if not units:
        mend = f"To name one, pass {setting('unit')}"
        warn(f"no unit is stated, so values were read as energy per slot. {mend}.")
    return units


def numbers_of(column: Column, dated: bool) -> Array:
    """A column's numbers, with NaN for every cell that stands for no value."""
    table, header = column
    values = table.numbers(header)
    values[np.isin(values, NO_VALUE_CODES) | (abs(values) > 1e30)] = np.nan
    known = np.nan_to_num(values)
    if known.min() < -0.05 * known.max():
        lowest = table.at(table.first(known == known.min()), header)
        table.warn(
            f"{lowest}, far below zero, and was taken as it stands. Check its sign.",
            kind=f"{header} far below zero",
        )
    if not dated:
        table.warn_of_a_sum(header, values)
    return values


def warn_of_forecasts(table: Table) -> None:
    """Point out rows that a column marks as forecasts, unless ``--where`` asked for them."""
    for header in table.cells.columns[table.cells.nunique() <= MAX_LABELS]:
        labels = set(table.cells[header])
        marks = {label for label in labels if FORECAST.intersection(words(label))}
        if FORECAST.intersection(words(header)) and len(labels) <= 2:
            marks |= {label for label in labels if label.lower() in ("1", "true", "y", "yes")}
        if header not in table.wanted and (marked := table.cells[header].isin(marks)).any():
            mend = ""
            if others := sorted(labels - marks):
                mend = f" To keep only others, pass {setting('where', f'{header}={others[0]}')}."
            table.warn(
                f"{table.at(table.first(marked), header)}: {marked.sum():,} rows are forecasts, "
                f"and were read like measurements.{mend}",
                kind=f"forecasts in {header}",
            )


def doubts(written: Array, values: Array, days: float, load: bool, energy: bool) -> Iterator[Doubt]:
    """What looks like no measurement in a series that spans some ``days``.

    ``written`` has the numbers in the order of time, and ``values`` has them in one unit.
    """
    if values.size < 12:
        return
    measured = "put the measured value there"
    codes = _error_codes(written)
    # A true peak may happen to be 999 or 9999, but hardly a longer code.
    ordinary = abs(written[~codes]).max(initial=0)
    short = codes & np.isin(abs(written), (999, 999.9, 9999)) & (abs(written) <= 1000 * ordinary)
    yield codes & ~short, "an error code", measured, True
    yield short, "well above the rest, like an error code", measured, False
    if load:
        cause = "below zero among positive loads, like an error code"
        yield _negative_codes(written) & ~codes, cause, measured, False
    sizes = np.sort(abs(values[(values != 0) & ~codes]))
    top = sizes[int(0.9 * (sizes.size - 1)) :]
    if (leaps := top[1:] / top[:-1]).size and leaps.max() > 50:
        spikes = (abs(values) > top[leaps.argmax()]) & ~codes
        cause = f"at least {leaps.max():,.0f} times any ordinary value, like an error code"
        yield spikes, cause, measured, leaps.max() > 1000
    # A load that fades out, as behind solar panels, may well reach zero. One that drops does not.
    steady = sizes.size and sizes[sizes.size // 100] > 0.1 * np.median(sizes)
    if load and steady and values.min() >= 0:
        zeros = values == 0
        cause = "a load of exactly zero, like a gap in the record"
        sure = zeros.mean() <= 1 / 6 and not _comes_daily(zeros, days)
        yield zeros, cause, f"{measured} (0.001 for a true outage)", bool(sure)
    for order, turns, difference in (
        (1, "falls", "the next reading less this one"),
        (-1, "rises", "this reading less the next one"),
    ):
        readings = values[~codes][::order]
        if not _is_running_total(readings, days):
            continue
        # An invented ramp has few sizes of step, and one day's wind may happen to rise throughout.
        uneven = np.unique((np.diff(values) / np.ptp(values)).round(9)).size > 4
        likely = uneven and (load or days > 1.5 or np.ptp(values) < 0.01 * values.min())
        slips = _small_falls(readings).size > 0.002 * values.size
        meter = "a cumulative meter reading" if order == 1 else "a meter that counts down"
        cause = f"and {'hardly' if slips else 'never'} {turns} from there, like {meter}"
        mend = f"give each slot's energy{'' if energy else ' in kWh or MWh'}, which is {difference}"
        # Meters count energy, and nearly all count up.
        usual = energy and order == 1
        sure = likely and usual and not slips
        yield np.full(values.size, usual or likely), cause, mend, bool(sure)


def _negative_codes(written: Array) -> NDArray[np.bool_]:
    """Values such as -1 in a load that does not pass through zero on its way to them."""
    below, above = written < 0, written[written > 0]
    if not 0 < below.sum() < above.size:
        return np.zeros_like(below)
    kinds = np.unique(written[below])
    whole = kinds.size <= 2 and not (kinds % 1).any()
    return below & bool(whole or np.quantile(above, 0.01) > 0.1 * np.median(above))


def _comes_daily(flags: NDArray[np.bool_], days: float) -> bool:
    """Whether most flags come again a day later or earlier, as when a site closes each night."""
    if days < 1.5:
        return False
    day = round((flags.size - 1) / days)
    again = flags & (np.roll(flags, day) | np.roll(flags, -day))
    return bool(again.sum() > max(0.8 * flags.sum(), days / 2))


def _error_codes(written: Array) -> NDArray[np.bool_]:
    """Numbers such as 999999 or 4294967.295 that stand well clear of all the others."""
    sizes = abs(written)
    large = np.unique(sizes[sizes >= 999])[-5:]
    full = [size for size in large if FULL_REGISTER.fullmatch(f"{size:.12g}".replace(".", ""))]
    codes = np.isin(sizes, full)
    return np.asarray(codes & (sizes > 1.5 * sizes[~codes].max(initial=0)))


def _small_falls(values: Array) -> Array:
    """The sizes of the falls that are neither a counter's fresh start nor a lost reading."""
    values = values[values != 0]
    falls = -np.diff(values)
    return np.asarray(falls[(falls > 0) & (falls <= 0.8 * values[:-1])])


def _is_running_total(values: Array, days: float) -> bool:
    """Whether values only rise, but for a counter's fresh start or a reading that was lost."""
    steps = np.diff(values[values != 0])
    falls = _small_falls(values)
    # Sunshine too rises all morning, so a few hours count only if they start from a high reading.
    telling = days > 0.8 or np.ptp(values) < 0.1 * values.min()
    if not telling or (steps > 0).sum() < max(6, 0.2 * values.size):
        return False
    slight = falls.size <= 0.002 * steps.size or falls.sum() < 0.02 * steps[steps > 0].sum()
    return bool(slight and (steps < 0).sum() - falls.size <= days + 1)
