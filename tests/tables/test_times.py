"""Spellings of time, ends of slots, zones and changes of the clock."""

import numpy as np
import pandas as pd
import pytest

from gridlib import InputError
from tests.tables.advice import read_grid

HOUR = pd.Timedelta(hours=1)


def written(times, layout):
    """As ``strftime``, which on Windows refuses letters that the local code page lacks."""
    escaped = times.dt.strftime(layout.encode("unicode_escape").decode())
    return escaped.map(lambda text: text.encode().decode("unicode_escape"))


def spelt(table, layout):
    return table.assign(time=written(table["time"], layout))


@pytest.mark.parametrize(
    "layout",
    [
        "%Y-%m-%dT%H:%M:%S.000Z",
        "%Y-%m-%d %H:%M-05:00",
        "%Y/%m/%d %H:%M +0530",
        "%d.%m.%Y %H:%M",
        "%d.%m.%y %H.%M",
        "%d/%m/%Y %H:%M",
        "%m/%d/%y %I:%M %p",
        "%m/%d/%Y %I %p",
        "%b %d, %Y %I:%M %p",
        "%A, %d %B %Y %H:%M",
        "%d-%b-%y %H:%M",
        "%H:%M %d/%m/%Y",
        "%Y%m%d%H%M",
        "%Y%m%dT%H%M%SZ",
        "%Y%m%d%H",
        "%Y%m%d:%H%M",
        "%Y-%m-%d:%H:%M",
        "%d%b%Y:%H:%M:%S",
        "%Y-%m-%dT%H",
        "%Y-%m-%d %H%M",
        "%d/%m/%Y %Hh%M",
        "%Y年%m月%d日 %H:%M",
        "%Y年%m月%d日(木)%H時%M分",
        "%Y년 %m월 %d일 %H시",
        "%Y／%m／%d　%H：%M",
    ],
)
def test_spellings(layout, save, frame, is_clean):
    is_clean(read_grid(save(spelt(frame(), layout))))


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("%d.%m.%Y %H:%M", " - %d.%m.%Y %H:%M (CET/CEST)"),
        ("%d/%m/%Y %H:%M", "-%d/%m/%Y %H:%M"),
        ("%Y-%m-%d %H:%M", "-%H:%M"),
        ("%Y-%m-%d %I:%M %p", "-%I:%M %p"),
        ("%Y-%m-%dT%H:%M+01:00", "/%Y-%m-%dT%H:%M+01:00"),
    ],
)
def test_intervals(start, end, save, frame, is_clean):
    table = frame()
    table["time"] = table["time"].dt.strftime(start) + (table["time"] + HOUR).dt.strftime(end)
    is_clean(read_grid(save(table)))


COLUMNS = {
    "date and time": lambda t: {"Date": t.dt.date, "Time": t.dt.strftime("%H:%M")},
    "date and interval": lambda t: {
        "Date": t.dt.date,
        "When": t.dt.strftime("%H:%M-") + (t + HOUR).dt.strftime("%H:%M"),
    },
    "from and to": lambda t: {"To": t + HOUR, "From": t, "Saved": "2025-01-01"},
    "end alone": lambda t: {"Interval end": t + HOUR},
    "unmarked ends": lambda t: {"time": t + HOUR},
    "24:00": lambda t: {"Date": t.dt.date, "Time": (t.dt.hour + 1).astype(str) + ":00"},
    "00:00 last": lambda t: {"Date": t.dt.date, "Time": (t + HOUR).dt.strftime("%H:%M")},
    "hours from 0": lambda t: {"date": t.dt.date, "hour": t.dt.hour},
    "hours from 1": lambda t: {"date": t.dt.date, "Hour ending": t.dt.hour + 1},
    "HE": lambda t: {"date": t.dt.date, "HE": t.dt.hour + 1},
    "HE01": lambda t: {"date": t.dt.date, "Hour": (t.dt.hour + 1).map("HE{:02}".format)},
    "a.m.": lambda t: {"time": t.dt.strftime("%m/%d/%Y %I %p.").str.replace("M", ".m")},
    "a. m.": lambda t: {"time": t.dt.strftime("%d/%m/%Y %I:%M %p.").str.replace("M", ". m")},
    "afternoon": lambda t: {
        "时间": t.dt.strftime("%Y/%m/%d %p%I:%M").replace({"AM": "上午", "PM": "下午"}, regex=True)
    },
    "Chinese date": lambda t: {
        "日期": written(t, "%Y年%m月%d日"),
        "时刻": written(t, "%H时"),
    },
    "German calendar": lambda t: {"Jahr": 2024, "Monat": 3, "Tag": t.dt.day, "Stunde": t.dt.hour},
    "hours from 1 with minutes": lambda t: {"date": t.dt.date, "Hour": t.dt.hour + 1, "Minute": 0},
    "weekday": lambda t: {"Datum": t.dt.strftime("Do., %d.%m.%Y %H:%M Uhr")},
    "unnamed digits": lambda t: {"Aikaleima": t.dt.strftime("%Y%m%d%H%M")},
    "unnamed Unix": lambda t: {"ts": (t - pd.Timestamp("1970")) // pd.Timedelta(seconds=1)},
    "minutes": lambda t: {"date": t.dt.date, "minute": 60 * t.dt.hour},
    "periods": lambda t: {"date": t.dt.strftime("%Y%m%d"), "Settlement period": t.dt.hour + 1},
    "calendar": lambda t: {"Year": 2024, "Month": 3, "Day": t.dt.day, "Hour": t.dt.hour},
    "serials": lambda t: {"time": ((t - pd.Timestamp("1899-12-30")) / (24 * HOUR)).round(5)},
    "Unix": lambda t: {"timestamp": (t - pd.Timestamp("1970")) // pd.Timedelta(seconds=1)},
    "UTC and local": lambda t: {"utc": t - HOUR, "local": t},
}


@pytest.mark.parametrize("form", COLUMNS)
def test_time_columns(form, save, frame, is_clean):
    table = frame()
    is_clean(read_grid(save(table.assign(**COLUMNS[form](table.pop("time"))))))


def test_day_and_month_are_never_swapped_silently(save, frame, is_clean, caplog):
    one_day = save(spelt(frame("2024-04-03", 24), "%d/%m/%Y %H:%M"))
    with pytest.raises(InputError, match=r"row 2, column 'time'.*date_order=.dmy. or"):
        read_grid(one_day)
    is_clean(read_grid(one_day, date_order="dmy"), [24], "2024-04-03")
    is_clean(read_grid(one_day, date_order="mdy"), [24], "2024-03-04")
    is_clean(read_grid(save(spelt(frame("2024-04-03", 24), "%d.%m.%Y %H:%M"))), [24], "2024-04-03")
    assert not caplog.text
    is_clean(read_grid(save(spelt(frame("2024-04-03"), "%m/%d/%Y %H:%M"))), first="2024-04-03")
    assert "read as 2024-04-03" in caplog.text


@pytest.mark.parametrize("stamp", ["2024-02-30 05:00", "14/03/2024 05:00", "2024-03-14 25:00"])
def test_a_stamp_unlike_the_others_is_refused(stamp, save, frame):
    table = spelt(frame(), "%Y-%m-%d %H:%M")
    table.loc[5, "time"] = stamp
    with pytest.raises(InputError, match=f"row 7, column 'time' is '{stamp}'"):
        read_grid(save(table))


CHANGES = [
    ("Europe/Berlin", "2024-03-30", 23),
    ("Europe/Berlin", "2024-10-26", 25),
    ("Europe/London", "2024-10-26", 25),
    ("America/Chicago", "2024-03-09", 23),
    ("America/Chicago", "2024-11-02", 25),
]


@pytest.mark.parametrize(("zone", "first", "hours"), CHANGES)
@pytest.mark.parametrize("named", [True, False])
def test_clock_changes(zone, first, hours, named, save, frame, is_clean, caplog):
    sizes, options = [96, 4 * hours, 96], {"timezone": zone if named else None}
    table = frame(first, sum(sizes), "15min", zone, "mwh")
    is_clean(read_grid(save(table), **options), sizes, first)
    starts = table["time"].dt.tz_localize(None)
    ends = (table["time"] + HOUR / 4).dt.tz_localize(None)
    is_clean(read_grid(save(table.assign(time=starts)[::-1]), **options), sizes, first)
    assert ("timezone" in caplog.text) != named
    for stamps in (ends, starts + HOUR / 4):
        is_clean(read_grid(save(table.assign(time=stamps)), stamps="end", **options), sizes, first)


def test_a_change_at_midnight(save, frame, is_clean):
    table = frame("2024-09-07", 71, tz="America/Santiago")
    path = save(spelt(table, "%Y-%m-%d %H:%M"))
    is_clean(read_grid(path, timezone="america/santiago"), [24, 23, 24], "2024-09-07")


@pytest.mark.parametrize("filler", ["copied", np.nan, 0])
@pytest.mark.parametrize("zone", ["Europe/Paris", None])
def test_filler_rows_are_left_out(filler, zone, save, frame, is_clean, caplog):
    table = frame("2024-03-31", 92, "15min", "Europe/Paris", "mwh")
    table["time"] = table["time"].dt.tz_localize(None)
    extra = table[4:8].assign(time=table["time"] + HOUR)
    if filler != "copied":
        extra[["wind_mwh", "load_mwh"]] = filler
    path = save(pd.concat([table[:8], extra, table[8:]]))
    is_clean(read_grid(path, timezone=zone), [92], "2024-03-31")
    assert "left out the rows of 2024-03-31" in caplog.text


def test_a_clock_that_never_changes_is_left_alone(save, frame, is_clean):
    is_clean(read_grid(save(frame("2024-03-30"))), first="2024-03-30")
    gap = save(frame("2024-03-30").drop(26))
    assert list(read_grid(gap, timezone="UTC").skipped) == ["2024-03-31"]
    assert list(read_grid(save(frame("2024-03-23").drop(26))).skipped) == ["2024-03-24"]


def test_equal_values_in_the_repeated_hour_are_two_slots(save, frame):
    table = spelt(frame("2024-10-27", 25, tz="Europe/Berlin"), "%Y-%m-%d %H:%M")
    assert read_grid(save(table.assign(wind_mw=1, load_mw=2))).windows[0].regular.sum() == 50


def test_a_repeated_hour_needs_its_order(save, frame):
    table = spelt(frame("2024-10-26", 49, tz="Europe/Berlin"), "%Y-%m-%d %H:%M")
    grid = read_grid(save(table.sample(frac=1, random_state=1)), timezone="Europe/Berlin")
    assert "not in order" in grid.skipped["2024-10-27"]


def test_the_zone_moves_the_days(save, frame):
    path = save(frame(tz="UTC"))
    assert read_grid(path).windows[0].stamp == "2024-03-14T00:00:00+00:00"
    grid = read_grid(path, timezone="Europe/Berlin")
    assert [window.stamp for window in grid.windows] == ["2024-03-15T00:00:00+01:00"]
    assert grid.windows[0].renewable[0] == 1023.5
    assert list(grid.skipped) == ["2024-03-14", "2024-03-16"]


def test_files_with_and_without_offsets_need_a_zone(save, frame, is_clean):
    wind = save(frame("2024-03-13 23:00", tz="UTC")[["time", "wind_mw"]], "wind.csv")
    load = save(frame()[["time", "load_mw"]], "load.csv")
    with pytest.raises(InputError, match=r"load\.csv has no offsets.*timezone="):
        read_grid(wind, load)
    is_clean(read_grid(wind, load, timezone="Europe/Berlin"))


def test_tables_without_dates(save, frame, is_clean, caplog):
    table = frame(freq="30min")
    is_clean(read_grid(save(spelt(table, "%H:%M")[::-1])), [48], None, 0.5)
    assert not caplog.text
    bare = save(table.drop(columns="time"))
    is_clean(read_grid(bare, slot_minutes=15), [48], None, 0.25)
    is_clean(read_grid(bare), [48], None)
    assert "slot_minutes=M" in caplog.text
    counted = table.rename(columns={"time": "slot"}).assign(slot=range(1, 49))
    is_clean(read_grid(save(counted[::-1])), [48], None)
    is_clean(read_grid(table.assign(time=50 * np.arange(48), Quarter=1)), [48], None)
    with pytest.raises(InputError, match="fill the gap"):
        read_grid(save(counted.drop(7)))
    is_clean(read_grid(save(counted.rename(columns={"slot": "t"})[::-1])), [48], None)


@pytest.mark.parametrize(
    ("header", "tail", "first"),
    [
        ("MTU (UTC)", "", "2024-03-14 05:00"),
        ("MTU", " (UTC)", "2024-03-14 05:00"),
        ("MTU", " (UTC+2)", "2024-03-14 07:00"),
        ("MTU (CET/CEST)", "", "2024-03-14 06:00"),
        ("MTU", " (CET/CEST)", "2024-03-14 06:00"),
        ("MTU (CDT)", "", "2024-03-14"),
    ],
)
def test_a_zone_that_the_file_names_is_converted(header, tail, first, save, frame, is_clean):
    table, layout = frame(first), "%d.%m.%Y %H:%M"
    times = table.pop("time")
    table[header] = times.dt.strftime(f"{layout} - ") + (times + HOUR).dt.strftime(layout + tail)
    is_clean(read_grid(save(table), timezone="America/Chicago"))


@pytest.mark.parametrize(("zone", "first", "hours"), CHANGES)
@pytest.mark.parametrize("origin", [0, 1])
def test_slots_numbered_through_a_change(zone, first, hours, origin, save, frame, is_clean):
    table = frame(first, 48 + 2 * hours, "30min", zone, "mwh")
    table["date"] = table.pop("time").dt.date
    table["period"] = table.groupby("date").cumcount() + origin
    is_clean(read_grid(save(table), timezone=zone), [48, 2 * hours], first)


def test_a_twin_in_utc_shows_a_lost_hour(save, frame):
    table = frame("2024-10-26", 49, tz="Europe/Berlin").drop(27)
    times = table.pop("time")
    path = save(table.assign(HourXY=times.dt.tz_localize(None), HourUTC=times.dt.tz_convert(None)))
    assert list(read_grid(path, time="HourXY").skipped) == ["2024-10-27"]


def test_times_with_no_dates_run_past_midnight_once(save, frame, is_clean):
    for hours in (12, 24):
        is_clean(read_grid(save(spelt(frame("2024-03-14 18:00", hours), "%H:%M"))), [hours], None)
    with pytest.raises(InputError, match="'Zone'"):
        read_grid(save(spelt(frame(), "%H:%M").assign(Zone=["N"] * 24 + ["S"] * 24)))


@pytest.mark.parametrize(
    "spell",
    [
        lambda t: t.dt.strftime("%H%M"),
        lambda t: t.dt.strftime("%H%M").astype(int),
        lambda t: t.dt.strftime("%H.%M"),
        lambda t: t.dt.strftime("%H%M-") + (t + HOUR / 4).dt.strftime("%H%M"),
        lambda t: (t + HOUR / 4).dt.strftime("%H%M").replace("0000", "2400"),
    ],
)
def test_times_with_no_colon(spell, frame, is_clean):
    table = frame(periods=192, freq="15min", unit="mwh")
    times = table.pop("time")
    is_clean(read_grid(table.assign(Date=times.dt.date, Time=spell(times))), [96, 96])


@pytest.mark.parametrize(
    "date",
    [
        "%d ene 2024",
        "%d. März 2024",
        "%d. marraskuuta 2024",
        "%d января 2024",
        "%d de diciembre de 2024",
        "令和6年3月%d日",
    ],
)
@pytest.mark.parametrize("apart", [True, False])
def test_a_date_that_is_not_understood_never_merges_the_days(date, apart, frame):
    table = frame()
    columns = {"when": spelt(table, date + " %H:%M" * (not apart))["time"]}
    columns |= {"at": spelt(table, "%H:%M")["time"]} if apart else {}
    with pytest.raises(InputError, match=f"row 0, .* '{date.replace('%d', '14')}.* in English"):
        read_grid(table.drop(columns="time").assign(**columns))


@pytest.mark.parametrize("minutes", [1, 15, 60])
def test_seconds_of_jitter(minutes, frame, is_clean, caplog):
    table = frame(periods=1440 // minutes, freq=f"{minutes}min", unit="mwh")
    table["time"] += pd.to_timedelta(np.random.default_rng(1).integers(-4, 9, len(table)), "s")
    is_clean(read_grid(table), [len(table)])
    assert "by up to 8 seconds" in caplog.text


def test_a_stamp_minutes_off_is_no_jitter(frame):
    table = frame()
    table.loc[30, "time"] += pd.Timedelta("7min 3s")
    assert list(read_grid(table).skipped) == ["2024-03-15"]


def test_ends_of_slots_in_a_file_that_starts_by_day(frame, is_clean, caplog):
    table = frame("2024-03-13 04:00", 96, "30min", unit="mwh")
    table[["wind_mwh", "load_mwh"]] -= [40, 80]
    table["time"] += HOUR / 2
    for header in ("SETTLEMENTDATE", "INTERVAL_DATETIME", "PERIODEND", "Fecha hasta", "结束时间"):
        is_clean(read_grid(table.rename(columns={"time": header}), day="2024-03-14"), [48])
    assert 'pass stamps="start"' in caplog.text
    read_grid(table)
    assert 'If they are the ends, pass stamps="end"' in caplog.text


def test_a_25th_hour_is_never_dropped_as_a_repeat():
    table = pd.DataFrame({"Date": "2024-10-27", "Hour": range(1, 26), "wind": 3.0, "load": 8.0})
    with pytest.raises(InputError, match="row 24 numbers a slot past the day's end"):
        read_grid(table)
    assert read_grid(table, timezone="Europe/Berlin").windows[0].regular.sum() == 200
    table.loc[24, ["wind", "load"]] = np.nan
    assert read_grid(table.assign(Date="2024-10-20")).windows[0].regular.sum() == 192


@pytest.mark.parametrize("form", ["%d-ene-24 %H:%M", "令和6年3月%d日 %H:%M", "%m/%d %H:%M"])
def test_days_in_an_unknown_form_are_not_one_window(form, frame):
    table = frame()
    with pytest.raises(InputError, match="no time in a known form") as error:
        read_grid(spelt(table, form))
    # No format reads a Spanish month.
    assert ("time_format=" in str(error.value)) != ("ene" in form)


def test_minutes_after_a_colon_are_not_taken_for_places(frame, is_clean):
    table = frame(periods=96, freq="15min")
    times = table.pop("time").dt
    table = table.assign(Date=times.date, Hour=times.hour, Min=times.strftime(":%M"))
    with pytest.raises(InputError, match=r'pass time=\["Date", "Hour", "Min"\]'):
        read_grid(table)
    is_clean(read_grid(table, time=["Date", "Hour", "Min"]), [96], factor=0.25)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("each", [1, 2])
def test_a_25th_hour_in_the_middle_of_its_day(each, order, frame, is_clean):
    zone, day = "America/Los_Angeles", np.arange(1, 24 * each + 1)
    table = frame("2024-11-02", 49 * each, f"{60 // each}min", zone, "mwh")
    table["Date"] = table.pop("time").dt.date

    def with_25th_after(hour):
        long_day = np.insert(day, hour * each, day[:each] + day.size)
        return table.assign(Period=np.append(day, long_day))[::order]

    is_clean(read_grid(with_25th_after(2), timezone=zone), [24 * each, 25 * each], "2024-11-02")
    assert (
        "correct its number" in read_grid(with_25th_after(12), timezone=zone).skipped["2024-11-03"]
    )


@pytest.mark.parametrize("header", ["Periodo", "Hour"])
@pytest.mark.parametrize(("form", "origin"), [("H{}Q{}", 1), ("H{:02} Q{}", 1), ("h{}q{}", 0)])
def test_periods_as_an_hour_and_its_quarter(form, origin, header, frame, is_clean):
    table = frame("2024-10-26", 196, "15min", "Europe/Madrid", "mwh")
    table["Fecha"] = table.pop("time").dt.date
    slots = table.groupby("Fecha").cumcount()
    table[header] = [form.format(k // 4 + origin, k % 4 + 1) for k in slots]
    for time in ((), ["Fecha", header]):
        is_clean(read_grid(table, time=time, timezone="Europe/Madrid"), [96, 100], "2024-10-26")
    (window,) = read_grid(table[1:48]).windows
    assert (window.stamp, window.slot_hours) == ("2024-10-26T00:15:00", 0.25)


def test_halves_and_quarters_of_a_year_are_no_periods(frame, is_clean):
    table = frame()
    times = table.pop("time").dt
    is_clean(read_grid(table.assign(Date=times.date, Hour=times.hour, Fiscal="H1Q1")))


@pytest.mark.parametrize("header", ["time", "time (CET)", "time (EST)"])
def test_a_guessed_zone_drops_no_measured_hour(header, frame, caplog):
    changes = ("2023-03-12", "2024-03-10") if "EST" in header else ("2023-03-26", "2024-03-31")
    first, second = (frame(day, 24).rename(columns={"time": header}) for day in changes)
    grids = [read_grid(pd.concat([first.drop(2), second]))]
    if "EST" in header:
        # Each file says for itself whether its EST changes with the seasons.
        with pytest.raises(InputError, match="name EST, but only one changes its clock"):
            read_grid(first.drop(2), second)
    else:
        grids.append(read_grid(first.drop(2), second))
    for grid in grids:
        assert grid.windows[-1].renewable.tolist() == second["wind_mw"].tolist()
        assert changes[0] in grid.skipped
    assert f"has values for the hour that they skip on {changes[1]}" in caplog.text
    second.iloc[2, 1:] = second.iloc[1, 1:]
    assert [window.regular.size for window in read_grid(first.drop(2), second).windows] == [23, 23]


def test_a_change_of_the_clock_is_seen_among_longer_slots(frame):
    days = [
        frame("2024-03-31", 23, tz="Europe/Berlin"),
        frame("2024-04-01", 96, "15min", "Europe/Berlin"),
    ]
    grid = read_grid(spelt(pd.concat(days), "%Y-%m-%d %H:%M"))
    assert [window.regular.size for window in grid.windows] == [23, 96]


def test_the_order_that_was_given_settles_a_short_year(frame, is_clean):
    table = spelt(frame("2024-04-03", 24), "%d-%m-%y %H:%M")
    with pytest.raises(InputError, match="could be swapped"):
        read_grid(table)
    is_clean(read_grid(table, date_order="dmy"), [24], "2024-04-03")
