"""No day is shifted: starts and ends of slots, trading days, late stamps and lettered hours."""

import numpy as np
import pandas as pd
import pytest

from gridlib import InputError
from gridlib.tables import solve_grid
from tests.tables.advice import read_grid

HOUR = pd.Timedelta(hours=1)


@pytest.fixture
def table(frame):
    """Make rows from any hour of 13 March, so that 14 March is the first day of ``frame``."""

    def make(columns, hour=10, minutes=60, days=2):
        each = 60 // minutes
        rows = frame(f"2024-03-13 {hour}:00", days * 24 * each, f"{minutes}min", unit="mwh")
        rows[["wind_mwh", "load_mwh"]] -= np.array([1, 2]) * (24 - hour) * each
        starts = rows.pop("time")
        return rows.assign(**columns(starts, starts + HOUR / each))

    return make


@pytest.fixture
def is_unshifted(is_clean):
    def check(source, minutes=60, **options):
        is_clean(read_grid(source, day="2024-03-14", **options), [1440 // minutes])

    return check


def clock(times):
    return times.dt.strftime("%H:%M")


def until(end, midnight):
    return clock(end).replace("00:00", midnight)


STATED = {
    "24:00": lambda s, e: {"Date": s.dt.date, "Time": until(e, "24:00")},
    "24:00 in a stamp": lambda s, e: {"Time": s.dt.strftime("%d.%m.%Y ") + until(e, "24:00")},
    "2400 in a stamp": lambda s, e: {
        "Time": s.dt.strftime("%Y%m%d:") + until(e, "24:00").str.replace(":", "")
    },
    "23:59": lambda s, e: {"Date": s.dt.date, "Time": until(e, "23:59")},
    "the same end twice": lambda s, e: {"Interval": e, "IntervalEnd": e},
    "a start beside an end": lambda s, e: {"Interval": s, "IntervalEnd": e},
    "an end as a time of day": lambda s, e: {"Date": s.dt.date, "Time": clock(s), "To": clock(e)},
    "a start in UTC": lambda s, e: {"Start UTC": s + 5 * HOUR, "Local": s},
    "from - to": lambda s, e: {"Date": s.dt.date, "From - to": clock(s) + " - " + clock(e)},
    "intervals under 'end'": lambda s, e: {"Date": s.dt.date, "HE": clock(s) + "-" + clock(e)},
}


@pytest.mark.parametrize("minutes", [15, 60])
@pytest.mark.parametrize("form", STATED)
def test_what_the_file_states_decides(form, minutes, table, is_unshifted, caplog):
    is_unshifted(table(STATED[form], minutes=minutes), minutes)
    assert "stamps=" not in caplog.text


@pytest.mark.parametrize("time", [(), "Interval"])
@pytest.mark.parametrize("edge", [0, 1])
def test_an_end_in_another_zone(edge, time, table, is_unshifted):
    def columns(*edges):
        return {"Interval": edges[edge], "GMTIntervalEnd": edges[1] + 7 * HOUR}

    is_unshifted(table(columns, minutes=5), 5, time=time)
    # With slots of an hour, the zone might as well be an hour nearer.
    with pytest.raises(InputError, match='pass stamps="start" or stamps="end"'):
        read_grid(table(columns), time=time)
    is_unshifted(table(columns), time=time, stamps=["start", "end"][edge])


def test_a_header_that_contradicts_the_times(table, is_unshifted):
    rows = table(STATED["24:00"]).rename(columns={"Time": "Start time"})
    with pytest.raises(InputError, match=r"'Start time'.*run to 24:00.*stamps="):
        read_grid(rows)
    is_unshifted(rows, stamps="end")


@pytest.mark.parametrize(
    "columns",
    [
        lambda s, e: {"Hour beginning": s},
        lambda s, e: {"STARTTIME": s},
        lambda s, e: {"time (UTC)": s - HOUR, "local time": s},
        lambda s, e: {"Time": s, "Until": e},
        lambda s, e: {"Time": s.dt.strftime("%Y-%m-%d %H:%M-") + clock(e)},
        lambda s, e: {"Date": (s - HOUR).dt.date, "From": clock(s)},
    ],
)
def test_starts_from_one_until_midnight(columns, table, is_unshifted):
    is_unshifted(table(columns, hour=1))


@pytest.mark.parametrize("header", ["Time", "Time (converted to local)"])
def test_with_no_evidence_the_reading_is_said(header, table, is_unshifted, caplog):
    is_unshifted(table(lambda s, e: {header: s}))
    assert 'If they are the ends, pass stamps="end"' in caplog.text


def test_a_title_that_names_the_edge(table, save, is_unshifted):
    rows = table(lambda s, e: {"Time": e}, hour=23).to_csv(index=False)
    is_unshifted(save(f"All times are hour ending\n{rows}"))


def test_intervals_with_a_change_of_the_clock_in_the_middle(frame, is_clean):
    rows = frame("2024-03-31", 23, tz="Europe/London")[::-1]
    starts = rows.pop("time")
    rows = rows.assign(Date="2024-03-31", Time=clock(starts) + "-" + clock(starts + HOUR))
    is_clean(read_grid(pd.concat([rows[:11], rows[-1:], rows[11:-1]])), [23], "2024-03-31")


TRADING = {
    "starts": lambda day, s, e: {"Gas day": day, "Time": clock(s)},
    "ends": lambda day, s, e: {"Gas day": day, "Period end": clock(e)},
    "ends with 24:00": lambda day, s, e: {"Day": day, "Time": until(e, "24:00")},
    "one column": lambda day, s, e: {"Time": day.astype(str) + " " + clock(s)},
    "hours": lambda day, s, e: {"Day": day, "Hour": s.dt.hour + 1},
}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("opens", [6, -2])
@pytest.mark.parametrize("form", TRADING)
def test_a_trading_day(form, opens, order, table, is_unshifted, caplog):
    rows = table(lambda s, e: TRADING[form]((s - opens * HOUR).dt.date, s, e), hour=3, days=3)
    is_unshifted(rows[::order])
    assert "run past midnight" in caplog.text


def test_a_trading_day_with_every_row_twice(table, is_unshifted):
    rows = table(lambda s, e: TRADING["starts"]((s - 6 * HOUR).dt.date, s, e), hour=6, days=3)
    is_unshifted(rows.loc[rows.index.repeat(2)].reset_index(drop=True))


@pytest.mark.parametrize("late", ["61s", "60s", "-60s", "95s"])
@pytest.mark.parametrize(("minutes", "past"), [(5, 0), (60, 0), (60, 7)])
def test_one_late_stamp(late, minutes, past, frame, caplog):
    rows = frame(f"2024-03-14 00:{past}", 1440 // minutes, f"{minutes}min", unit="mwh")
    rows.loc[9, "time"] += pd.Timedelta(late)
    assert read_grid(rows).windows[0].renewable.tolist() == rows["wind_mwh"].tolist()
    assert f"by up to {late.strip('-s')} seconds" in caplog.text


def test_a_day_of_shorter_slots_is_no_jitter(frame):
    rows = pd.concat([frame(periods=864, freq="5min"), frame("2024-03-17", 480, "3min")])
    assert [window.regular.size for window in read_grid(rows).windows] == [288, 288, 288, 480]


@pytest.mark.parametrize("zone", ["Europe/Vienna", None])
@pytest.mark.parametrize("form", ["stamp", "clock", "hour ending"])
def test_a_lettered_hour(form, zone, frame, is_clean):
    rows = frame("2024-10-26", 49, tz="Europe/Vienna")
    times = rows.pop("time").dt
    hours = (times.hour + (form == "hour ending")).astype(str)
    hours[[26, 27]] += ["A", "B"]
    columns = {"Date": times.date, "Hour": hours + ":00" if form == "clock" else hours}
    if form == "stamp":
        columns = {"Time": times.strftime("%d.%m.%Y ") + hours + ":00"}
    is_clean(read_grid(rows.assign(**columns), timezone=zone), [24, 25], "2024-10-26")


def test_the_summary_shows_how_a_row_of_each_file_was_read(table, save):
    ends = table(STATED["24:00"], minutes=30)
    summary = solve_grid(read_grid(save(ends)), flexible_share=0.1).summary()
    assert "Stamps     row 30, '2024-03-14 00:30', is the slot 00:00–00:30 of 2024-03-14" in summary
    starts = table(lambda s, e: {"UTC": s - HOUR})[["UTC", "load_mwh"]]
    grid = read_grid(ends.drop(columns="load_mwh"), starts, timezone="Europe/Paris")
    assert grid.examples == {
        "DataFrame 1": "row 28, '2024-03-14 00:30', is the slot 00:00–00:30 of 2024-03-14",
        "DataFrame 2": "row 14, '2024-03-13 23:00:00', is the slot 00:00–01:00 of 2024-03-14",
    }


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("minutes", [(30, 15, 15), (15, 30, 30), (30, 30, 15), (60, 60, 15)])
@pytest.mark.parametrize("form", ["stamp", "00:00 last"])
def test_ends_of_slots_whose_length_changes(form, minutes, order, frame):
    days = [
        frame(f"2024-03-{14 + k}", 1440 // m, f"{m}min", unit="mwh") for k, m in enumerate(minutes)
    ]
    rows = pd.concat(days, ignore_index=True)
    starts = rows.pop("time")
    ends = starts.shift(-1, fill_value=pd.Timestamp("2024-03-17"))
    columns = {"Time": ends} if form == "stamp" else {"Date": starts.dt.date, "Time": clock(ends)}
    windows = read_grid(rows.assign(**columns)[::order]).windows
    assert [w.renewable.tolist() for w in windows] == [day["wind_mwh"].tolist() for day in days]


def test_a_twin_on_another_clock_shows_that_both_are_starts(table, is_unshifted, caplog):
    rows = table(lambda s, e: {"time": s - HOUR, "local_time": s}, hour=1)
    with pytest.raises(InputError, match='as with time="time"'):
        read_grid(rows)
    is_unshifted(rows, time="local_time")
    assert "'time' holds whole days" in caplog.text
    is_unshifted(table(lambda s, e: {"t0": s, "t1": e}, hour=0), time="t1")


@pytest.mark.parametrize("zone", ["America/New_York", None])
@pytest.mark.parametrize("again", ["02X", "2x", "02*"])
def test_a_marked_hour(again, zone, frame, is_clean):
    rows = frame("2024-11-02", 49, tz="America/New_York")
    times = rows.pop("time").dt
    hours = (times.hour + 1).map("{:02}".format).mask(rows.index == 26, again)
    for column in (hours, hours + ":00"):
        table = rows.assign(**{"Date": times.date, "Hour ending": column})
        is_clean(read_grid(table, timezone=zone), [24, 25], "2024-11-02")
