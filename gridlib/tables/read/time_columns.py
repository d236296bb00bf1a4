"""Tell which columns say when a row is, from their names and from the look of their cells."""

import re
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from gridlib.arrays import Array
from gridlib.errors import InputError
from gridlib.tables.messages import either, option, setting
from gridlib.tables.read.cells import CLOCK, TWICE, is_date, respell_time, vocabulary, words
from gridlib.tables.read.columns import is_quantity
from gridlib.tables.read.table import Table
from gridlib.tables.read.units import split_unit

ENDS = vocabulary(
    "end ending ends to until till bis fin ende he hasta fine fim ate eind einde tot slut koniec"
)
STARTS = vocabulary("start starting begin beginning from hb von beginn debut desde inicio van")
HOURS = vocabulary("hour hours hr he stunde heure heures")
TIMES = HOURS | vocabulary(
    "time timestamp datetime date day slot period interval quarter step start datum zeit uhrzeit "
    "hhmm"
)
AROUND = ENDS | vocabulary(
    "utc gmt local of from beginning number index settlement delivery trading unix von ms s"
)
JOINED_EDGE = "(?i)(hour|period|interval|time){0}|^{0}(time|date)|{1}"
CALENDARS = ["year month day", "jahr monat tag", "annee mois jour", "ano mes dia", "年 月 日"]
ZONE_HEADER = re.compile(r"timezone|tz|zeitzone|fuseau(horaire)?|时区|(utc|gmt)offset")
# Under these names "EST" means estimated, and "+00:15" is a length of time.
NO_ZONES = vocabulary("flag quality status type read reading method source lag delay duration")
# A number by which a slot is known: 7, HE07, Q3, 2A, 02X, :15, 07-08, 0715-0730.
COUNT = rf"(?:HE ?|[A-Za-z:])?(-?\d{{1,5}}(?:[.,]\d+)?){TWICE}?(?: ?[-–] ?\d[\dABX]{{1,3}}| ?h)?"
HOUR_AND_QUARTER = re.compile(rf"(?i)^H ?(\d\d?){TWICE}?[ _-]?Q ?([1-4])$")
FRACTION_OF_A_DAY = r"0([.,]\d+)?|\d(\.\d+)?[eE]-0?\d"
# Stamps in forms that only a column's name or a lack of other dates makes likely.
ODD_STAMP = r".*\d.*\D\d\d?:\d\d.*|(19|20)\d\d[01]\d[0-3]\d ?[0-2]\d(\d\d){0,2}|1\d{9}(000)?"
ODD_DATE = r".*\d\D+(19|20)\d\d\b.*|\D*(19|20)\d\d\D+\d.*|[^ -~]+\d+-\d+-\d+"


def edge_named(header: str) -> str | None:
    """Whether a header names the "start" or the "end" of a slot; None for both or neither."""
    # "Converted to UTC" names no edge.
    said = set(words(re.sub(r"(?i)\wed (to|from)\b", "", header)))
    end = said & ENDS or re.search(JOINED_EDGE.format("end", "结束|終了|종료"), header)
    start = said & STARTS or re.search(JOINED_EDGE.format("start", "开始|開始|시작"), header)
    return None if bool(start) == bool(end) else "end" if end else "start"


def counts(cells: "pd.Series[str]") -> Array:
    """The number of each row's slot, or NaN."""
    digits = cells.str.extract(f"^{COUNT}$")[0]
    return pd.to_numeric(digits.str.replace(",", "."), errors="coerce").to_numpy(float).round(6)


def quarters(cells: "pd.Series[str]") -> Array:
    """For periods such as H2Q1, the number of the quarter hour in its day, from 1; or NaN."""
    hour, quarter = cells.str.extract(HOUR_AND_QUARTER).astype(float).to_numpy().T
    first_hour = 0 if (hour == 0).any() else 1
    return np.asarray(4 * (hour - first_hour) + quarter)


def is_hhmm(numbers: Array) -> bool:
    """Whether numbers such as 0, 15, 30, 45, 100 are times of day that lack their colon."""
    values = np.unique(numbers[~np.isnan(numbers)])
    if values.size < 3 or not 100 <= values[-1] <= 2400 or (values % 100 >= 60).any():
        return False
    steps = np.diff(values // 100 * 60 + values % 100)
    step = steps.min()
    return bool(60 % step == 0 and np.mean(steps == step) > 0.7 and (step > 1 or values.size > 60))


def is_counter(cells: "pd.Series[str]") -> bool:
    """Whether cells count up evenly from the start, as the numbers of slots do."""
    values = np.unique(counts(pd.Series(cells.unique(), dtype=object)))
    steps = np.unique(np.diff(values))
    return bool(steps.size == 1 and values[0] in (0, steps[0])) or is_hhmm(values)


def slot_headings(row: Sequence[str]) -> dict[int, str]:
    """By their positions, the cells of a header that are times of day or the numbers of slots."""
    if len(row) < 6:
        return {}
    clocks, numbers = {}, {}
    for position, cell in enumerate(row):
        before, unit, after = split_unit(re.sub(r" \(column \d+\)$", "", cell))
        text = respell_time(f"{before} {after}".strip("([]) ") if unit else before)
        if (
            CLOCK.match(text)
            or HOUR_AND_QUARTER.match(text)
            or (is_date(text) and CLOCK.search(text))
        ):
            clocks[position] = text
        elif found := re.fullmatch(r"(\D*)(\d{1,4})(?:\.0| ?[-–] ?\d\d?)?(\D*)", text):
            said = {word for word in words(f"{found[1]} {found[3]}") if len(word) > 2}
            if said <= TIMES | AROUND | {"hora", "ora"}:
                numbers[position] = found[2]
    if len(set(clocks.values())) >= max(6, len(row) / 2):
        return clocks
    values = np.array([*numbers.values()], float)
    steps = np.diff(values)
    in_order = values.size >= 23 and (
        (values[0] <= 1 and (steps == 1).all()) or (is_hhmm(values) and (steps[:-1] > 0).all())
    )
    return numbers if in_order else {}


def _mostly(test: Callable[[str], object] | str, sample: list[str]) -> bool:
    """Whether most cells pass a test, or match a pattern."""
    passes = re.compile(test).fullmatch if isinstance(test, str) else test
    return 2 * sum(bool(passes(cell)) for cell in sample) > len(sample)


def _shape(cells: "pd.Series[str]", header: str, named: bool) -> str | None:
    """What a column holds: a 'date', an 'odd' one, a 'clock', a 'count', 'quarters', a 'zone'."""
    # A prime number of cells, so that the sample does not keep to one time of day.
    some = [cell for cell in cells.iloc[:: len(cells) // 47 + 1] if cell] or [cells.iloc[0]]
    sample = [respell_time(cell) for cell in some]
    said = {word for word in words(re.sub(r"(?<=.)[(\[].*", "", header)) if not word.isdigit()}
    like_zones = _mostly(r"[+-]\d\d:\d\d|UTC|[ECMP][SD]T", sample) and not said & NO_ZONES
    if like_zones or ZONE_HEADER.fullmatch("".join(words(header))):
        return "zone"
    if _mostly(lambda cell: is_date(re.sub(r"^\d\d?:\d\d\S* ", "", cell)), sample):
        return "date"
    if _mostly(CLOCK.match, sample):
        return "clock"
    # H1 and H2 alone are the halves of a year.
    if _mostly(HOUR_AND_QUARTER.match, sample) and (named or len(set(sample)) > 8):
        return "quarters"
    varies = len(set(sample)) > 1
    named |= header == "t" or said == {"minute"} or bool(said & TIMES and said <= TIMES | AROUND)
    # A quarter that never changes is one of the year.
    if named and (varies or said != {"quarter"}):
        return _shape_of_named_times(cells, sample, said)
    odd = _mostly(ODD_STAMP, sample) or (_mostly(ODD_DATE, sample) and cells.duplicated().any())
    return "odd" if odd and varies and not is_quantity(header) else None


def _shape_of_named_times(cells: "pd.Series[str]", sample: list[str], said: set[str]) -> str | None:
    """The shape of cells that do not look like times, under a header that ``said`` they are."""
    numbers = counts(pd.Series(cells.unique(), dtype=object))
    dotted = _mostly(r"\d\d?\.\d\d", sample) and is_hhmm((numbers * 100).round())
    fractions = _mostly(FRACTION_OF_A_DAY, sample) and not said & {*HOURS, "minute"} and sample[2:]
    if dotted or fractions or is_hhmm(numbers):
        return "clock"
    if _mostly(COUNT, sample) and np.nanmedian(numbers) < 10_000:
        return "count"
    if _mostly(r".*\d{4}.*", sample):
        return "date"
    # A time of day that comes again shows that the text before it is a date.
    clocks = cells.str.extract(r"\d[^:\d]+\d+[^:\d]+(\d\d?:\d\d.*)").dropna()
    return "odd" if clocks.duplicated().any() else None


def time_columns(table: Table, named: Sequence[str]) -> dict[str, str]:
    """The shapes of the ``named`` columns, or of all that look like times."""
    shapes = {h: _shape(table.cells[h], h, h in named or h in table.times) for h in table.headers}
    # A date in a form that is not known must be refused, or all its days would be one window.
    odd = None if "date" in shapes.values() and not named else "date"
    shapes = {header: odd if shape == "odd" else shape for header, shape in shapes.items()}
    if wrong := [name for name in named if not shapes[name] or is_quantity(name)]:
        form = f"say how they are written with {setting('time_format')}"
        mend = either(
            f"give {option('time')} a column of times", None if is_quantity(wrong[0]) else form
        )
        raise InputError(f"{table.at(table.cells.index[0], wrong[0])}: {mend}.")
    wanted = [*named, *table.times, *_twin_in_utc(table, named)] if named else table.headers
    return {h: shape for h, shape in shapes.items() if shape == "zone" or (shape and h in wanted)}


def _twin_in_utc(table: Table, named: Sequence[str]) -> list[str]:
    """HourUTC beside a named HourDK. Only this shows whether a clock hides a repeated hour."""
    if len(named) > 1 or edge_named(named[0]) == "end":
        return []
    return [h for h in table.headers if words(h) == [*words(named[0])[:-1], "utc"]]
