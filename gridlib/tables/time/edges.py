"""Decide whether a table's stamps mark the starts or the ends of their slots."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from gridlib.errors import InputError
from gridlib.tables.messages import setting
from gridlib.tables.read.cells import CLOCK, respell_time, vocabulary, words
from gridlib.tables.read.table import Table
from gridlib.tables.read.time_columns import edge_named, time_columns
from gridlib.tables.time.stamps import (
    DAY,
    HOUR,
    MOST_ROWS,
    Timeline,
    first_step,
    times_of_day,
    usual_step,
)
from gridlib.tables.time.zone_names import NAMED_ZONES

# The Australian market operator's names for the end of a slot.
KNOWN_ENDS = ("settlementdate", "intervaldatetime")
EDGE_IN_TITLE = re.compile(r"(?i)(?:hour|period|interval)[ -](?:ending|beginning)(?!\W*\d)")
IN_UTC = re.compile(r"(?i)utc|gmt|\dZ|\+00:?00")
CLOCK_NAMES = vocabulary(
    f"local lokal locale ortszeit utc gmt {' '.join(NAMED_ZONES.values()).lower()}"
)

# An edge, "start" or "end", and what in the table speaks for it.
Signs = Iterator[tuple[str | None, str]]


def stamps_are_ends(table: Table, line: Timeline, flag: str | None) -> bool:
    """Weigh all the evidence. The first of these that says anything decides.

    1. The ``flag``, which is ``--stamps``.
    2. Cells that hold both edges, as 13:00-14:00 does.
    3. The header of the times, another edge on the same clock, 24:00, slots numbered from 1.
    4. The header of the dates, an edge in another zone, a title, a date that ends with 00:00.
    5. Where the table begins and ends.

    Signs of one rank that disagree are an error. The last two ranks give a warning, unless they
    find starts in a table whose days begin at midnight.
    """
    if flag or not (line.timed and line.columns):
        return flag == "end"
    step, stamps = first_step(line.clock), table.cells[line.columns[-1]][:5]
    # A second time in the cell is an end if it changes from row to row, and else an offset.
    if len({tuple(CLOCK.findall(respell_time(stamp))[1:]) for stamp in stamps}) > 2:
        return False
    if stated := _agreed(table, _statements(table, line)):
        return stated[0] == "end"
    edge, reason = _agreed(table, _hints(table, line, step)) or _span(table, line, step)
    if edge == "end" or (line.dated and (line.opening or line.clock.min() % DAY >= step)):
        other = "start" if edge == "end" else "end"
        table.warn(
            f"{table.name}: {reason}, so its stamps were read as the {edge}s of slots. "
            f"If they are the {other}s, pass {setting('stamps', other)}."
        )
    return edge == "end"


def _agreed(table: Table, signs: Signs) -> tuple[str, str] | None:
    reasons = {edge: reason for edge, reason in signs if edge}
    if len(reasons) > 1:
        raise InputError(
            f"{table.name}: its stamps may be the starts of slots ({reasons['start']}) or their "
            f"ends ({reasons['end']}): pass {setting('stamps', 'start')} or "
            f"{setting('stamps', 'end')}."
        )
    return next(iter(reasons.items()), None)


def _headers(headers: Iterable[str]) -> Signs:
    return ((edge_named(header), f"a column is called {header!r}") for header in headers)


def _statements(table: Table, line: Timeline) -> Signs:
    yield from _headers([h for h in line.columns if table.times[h] != "date"] or line.columns)
    yield from _other_edges(table, line, same_clock=True)
    # Days that have both 00:00 and 24:00 say nothing.
    if line.ends or 2 * len(line.closing) > np.sum(line.clock % DAY == 0):
        yield "end", "its slots count from 1" if line.ends else "its days run to 24:00"


def _hints(table: Table, line: Timeline, step: float) -> Signs:
    yield from _headers(line.columns)
    yield from _other_edges(table, line, same_clock=False)
    for phrase in EDGE_IN_TITLE.findall(" ".join(table.notes)):
        yield edge_named(phrase), f"a title says {phrase!r}"
    if 0 < line.opening <= step:
        yield "end", "00:00 is the last time of each date"
    # Others use these names too, and a file of ends seldom begins at midnight.
    if "".join(words(" ".join(line.columns))) in KNOWN_ENDS and line.clock.min() % DAY:
        yield "end", f"a column is called {line.columns[0]!r}"


def _other_edges(table: Table, line: Timeline, *, same_clock: bool) -> Signs:
    """Compare the stamps with each unused column of times whose header names an edge."""
    head, step = table.with_cells(table.cells[:200]), usual_step(line.clock[:200])
    named = {h: edge for h in table.headers if h not in line.columns and (edge := edge_named(h))}
    shapes = time_columns(head, []) if named else {}
    for header in named:
        if shapes.get(header) not in ("date", "clock"):
            continue
        first = head.cells.iloc[0]
        in_utc = {bool(IN_UTC.search(f"{h} {first[h]}")) for h in (header, line.columns[0])}
        times = times_of_day(head, header, shapes[header])
        if np.unique(times).size < 3 or (same_clock and len(in_utc) > 1):
            continue
        # Zones lie whole or half hours apart, so a slot's length may be lost in the difference.
        period, slack = DAY if same_clock else HOUR / 2, min(step / 4, 90)
        leads = {"start": step, "end": 0} if named[header] == "end" else {"start": 0, "end": -step}
        for edge, lead in leads.items():
            fits = (times - line.clock[: times.size] - lead + slack) % period <= 2 * slack
            if fits.mean() > MOST_ROWS:
                yield edge, f"{header!r} fits as {'the other edge' if lead else 'the same time'}"


def _span(table: Table, line: Timeline, step: float) -> tuple[str, str]:
    """A download holds whole days more often than not."""
    if line.part or (line.clock.min() % DAY, line.clock.max() % DAY) != (step, 0):
        return "start", "nothing says which edge of a slot its times mark"
    if line.columns[1:] and line.offset is not None and (line.clock - line.offset).min() % DAY == 0:
        return "start", "it holds whole days of UTC"
    if twin := _twin_with_whole_days(table, line):
        return "start", f"{twin!r} holds whole days"
    return "end", "it runs from one slot after midnight until midnight"


def _twin_with_whole_days(table: Table, line: Timeline) -> str | None:
    """An unused column with the same times on another clock, if on that they begin at midnight."""
    first_and_last = np.array([line.clock.argmin(), line.clock.argmax()])
    outer = table.with_cells(table.cells.iloc[first_and_last])
    for header, shape in time_columns(table.with_cells(table.cells[:200]), []).items():
        if header in line.columns or shape not in ("date", "clock") or edge_named(header):
            continue
        # With no clock in either name, the two may as well be the start and the end.
        if CLOCK_NAMES.intersection(words(" ".join([header, *line.columns]))):
            first, last = times_of_day(outer, header, shape)
            if first == 0 and last > 0:
                return header
    return None
