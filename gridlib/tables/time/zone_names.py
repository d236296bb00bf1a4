"""Read the time zone that a table names: in its stamps, a column, a header or a title."""

import datetime as dt
import re
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from gridlib.errors import InputError
from gridlib.tables.messages import AS_DATAFRAME, listed
from gridlib.tables.read.cells import CLOCK, STAMP, respell_time, vocabulary, words
from gridlib.tables.read.table import Table
from gridlib.tables.read.time_columns import AROUND, TIMES
from gridlib.tables.time.stamps import HOUR, MAX_OFFSET, Timeline, decimals, offset_of

Zone = str | dt.timezone

# What files call the clock of each zone.
NAMED_ZONES = {
    "Europe/London": "BST",
    "Europe/Lisbon": "WET WEST",
    "Europe/Berlin": "CET CEST MEZ MESZ",
    "Europe/Athens": "EET EEST OEZ OESZ",
    "Europe/Moscow": "MSK",
    "Africa/Johannesburg": "SAST",
    "America/Halifax": "ADT",
    "America/New_York": "EST EDT EPT ET",
    "America/Chicago": "CST CDT CPT CT",
    "America/Denver": "MST MDT MPT MT",
    "America/Los_Angeles": "PST PDT PPT PT",
    "America/Anchorage": "AKST AKDT",
    "Asia/Tokyo": "JST",
    "Asia/Seoul": "KST",
    "Australia/Perth": "AWST",
    "Australia/Adelaide": "ACST ACDT",
    "Australia/Sydney": "AEST AEDT AET",
    "Pacific/Auckland": "NZST NZDT NZT",
    "Pacific/Honolulu": "HST",
}
# These mean the zone's winter time all year, unless the file shows a change of the clock.
STANDARD_TIMES = vocabulary("MSK SAST EST CST MST PST AKST JST KST AWST ACST AEST NZST HST")
# Zones that have no rule here, but are quoted if they end a header, as in "time_brt".
OTHER_ZONES = re.compile(
    r"(?i)(?<=[ _-])(?:brt|brst|art|clt|clst|cot|pet|vet|uyt|pyt|ast|nst|ndt|wat|cat|eat|trt|idt"
    r"|irst|gst|pkt|(?<!zeit.)ist|npt|ict|wib|wita|myt|sgt|hkt|pht|bjt|awdt|fjt|hdt|msd)$"
)
SPELT_OUT = r"(?:Australian|British|Central|Eastern|Mountain|Pacific|Western)(?: \w+){0,2}? Time\b"
ABOUT_TIME = re.compile(
    r"(?i)(?<!real.)time(?!.?series)|zeit(?!reihe)|heure|hora|时间|(\bin|zone:?) (utc|gmt)"
)
ABOUT_ZONE = re.compile(r"(?i)(?:time.?zone|\btz\b|zeitzone|fuseau(?: horaire)?|时区)[ :=]*(.*)")
TWO_OFFSETS = r"(?i:utc|gmt)[+-][\d:]+ ?[/,] ?(?i:utc|gmt)?[+-]\d"
# Signs that an offset holds for only part of the year. Windows follows it with a list of cities.
SEASONAL = re.compile(rf"(?i){TWO_OFFSETS}|:\d\d\) \w|dst|daylight|s[uo]mmer|local")
NO_ZONE = TIMES | AROUND | vocabulary("am pm uhr hrs ortszeit lokal locale column iso min zone")


class Named(NamedTuple):
    """A ``zone`` as a table has ``written`` it, and its ``fixed`` offset if the name has one."""

    written: str
    zone: Zone
    fixed: Zone | None = None


def named_zone(table: Table, line: Timeline, local: str | None) -> Named | None:
    """The zone that a table names. An offset from UTC in a column or header goes into ``line``."""
    columns = [table.cells[header] for header, shape in table.times.items() if shape == "zone"]
    header = respell_time(" ".join(line.columns))
    texts = [*_after_clocks(table, line), *(cell for cells in columns for cell in cells.unique())]
    names, unread = _names(header, texts, local)
    if {"GMT", "BST"} <= set(re.findall("[A-Z]+", " ".join(texts))):
        line.offset = None
    elif line.offset is None and columns:
        cells = columns[0]
        offsets = cells.map({cell: _offset(cell) for cell in cells.unique()}).to_numpy(float)
        line.apart = not np.isnan(offsets).any()
        line.offset = offsets if line.apart else None
        if not names:
            unread += cells[np.isnan(offsets) & cells.str.contains(r"\d")].tolist()[:1]
    if re.search(TWO_OFFSETS, header):
        unread.append(header)
    elif line.offset is None and not (names and "/" in header) and (found := _utc(header)):
        line.offset = np.full(line.clock.size, offset_of(found))
    if line.offset is not None:
        if np.isnan(line.offset).any():
            cell = table.at(table.first(np.isnan(line.offset)), line.columns[-1])
            raise InputError(f"{cell}, with no offset from UTC: add it, or {AS_DATAFRAME}.")
        return None
    for title in (respell_time(part) for note in table.notes for part in note.split(";")):
        if not (names or unread):
            names, unread = _in_title(title, local)
    if unread:
        table.warn(
            f"{table.name}: {listed(unread, 3)} is no time zone that gridlib knows, so the times "
            "were taken as the local clock. If they are not, write an offset such as UTC+05:30."
        )
    if len({name.zone for name in names}) > 1:
        raise InputError(
            f"{table.name} names the time zones {listed(name.written for name in names)}: "
            f"give its times in one zone or with offsets such as +01:00, or {AS_DATAFRAME}."
        )
    return min(names, key=lambda name: name.fixed is not None, default=None)


def _in_title(title: str, local: str | None) -> tuple[list[Named], list[str]]:
    """The zones that a title names, or else what it says in their place."""
    stated = ABOUT_ZONE.search(title)
    # The zone in "Saved at 10:00 UTC" is not that of the table.
    has_clock = CLOCK.search(re.sub(r"[+-]\d+:\d\d", "", title))
    if not (stated or ABOUT_TIME.search(title)) or has_clock:
        return [], []
    # Two letters at the end may be a country or a state, as in "Load over time, CT".
    place = not stated and not re.search(r"(?i)\b(times?|in|are):? \w\w$", title)
    if names := _names(re.sub(r" [A-Z]T$", "", title) if place else title, [], local)[0]:
        return names, []
    if found := _utc(title):
        fixed = Named(found, dt.timezone(dt.timedelta(seconds=offset_of(found))))
        return ([], [title]) if SEASONAL.search(title) else ([fixed], [])
    if stated and set(words(stated[1])) - NO_ZONE:
        return [], [stated[1]]
    return [], re.findall(r"\(([A-Z]{2,4}T)\)", title)


def _offset(cell: str) -> float:
    """The offset from UTC in a cell of its own: +05:45, UTC-3, or a number of hours."""
    hours = decimals([cell])[0]
    seconds = hours * HOUR if abs(hours) < 100 else offset_of(respell_time(cell))
    return seconds if abs(seconds) <= MAX_OFFSET else np.nan


def _utc(text: str) -> str | None:
    found = re.search(r"(?i)(utc|gmt)(?!/)([+-][\d:]+)?", text)
    return found[0] if found and not np.isnan(offset_of(found[0])) else None


def _after_clocks(table: Table, line: Timeline) -> set[str]:
    """Whatever follows the time of day in the stamps, with every digit as 1."""
    cells = table.cells[line.columns].to_numpy().flat
    forms = {re.sub(r"\d", "1", respell_time(cell)) for cell in cells}
    return {STAMP.sub("", form[at.start() :]) for form in forms if (at := CLOCK.search(form))}


def _names(header: str, texts: list[str], local: str | None) -> tuple[list[Named], list[str]]:
    """The zones that are named, and the words that stand where a zone would but are not known."""
    header, *texts = (
        re.sub(SPELT_OUT, lambda name: f"({re.sub('[^A-Z]', '', name[0])})", text)
        for text in (header, *texts)
    )
    # "PT15M" is the length of a slot, and "est." means estimated.
    header = re.sub(r"\bPT\d+[HMS]\b|\best\.", "", header)
    token = r"[^\W\d_]+(?:/[A-Z][a-z][\w/]*)?"
    # In a header, "ET" or "west" may be ordinary words. They count in brackets or at the end.
    marked = re.findall(r"(?<=[(\[]).*?(?=[)\]])|\b[A-Z]{2,4}T\b|\b[A-Z]T$", header)
    marked += OTHER_ZONES.findall(header)
    placed = re.findall(token, " ".join([*marked, *texts]))
    loose = [w for w in re.findall(token, header) if w[2:] and w.upper() not in ("WET", "WEST")]
    known = {word: _look_up(word, local) for word in (*placed, *loose)}
    is_format = re.compile(r"(?i)[ymdhsjta]{1,2}|(.)\1+|yyyymmdd|z|[ap]").fullmatch
    unread = [w for w in placed if not known[w] and not is_format(w) and set(words(w)) - NO_ZONE]
    return [name for name in known.values() if name], list(dict.fromkeys(unread))


def _look_up(word: str, local: str | None) -> Named | None:
    if "/" in word:
        try:
            return Named(word, ZoneInfo(word).key)
        except (KeyError, ValueError, OSError):
            return None
    name = word.upper()
    zone = next((z for z, names in NAMED_ZONES.items() if name in names.split()), None)
    # "CST" is also China's time, and "IST" is that of three countries: --timezone says which.
    if local and not (zone and zone.partition("/")[0] == local.partition("/")[0]):
        own = {day.tzname() for day in _both_seasons(local)}
        if name in own - {"UTC", "GMT"} and not local.startswith(("US/", "Canada/")):
            return Named(word, local)
    if not zone:
        return None
    winter = min(day.utcoffset() or dt.timedelta() for day in _both_seasons(zone))
    return Named(word, zone, dt.timezone(winter) if name in STANDARD_TIMES else None)


def _both_seasons(zone: str) -> list[dt.datetime]:
    return [dt.datetime(2020, month, 1, tzinfo=ZoneInfo(zone)) for month in (1, 7)]
