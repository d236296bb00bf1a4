"""A time zone is understood whole, or a message quotes the part that was not."""

import pandas as pd
import pytest

from gridlib import InputError
from tests.tables.advice import read_grid


@pytest.fixture
def written(frame):
    """Two days of ``local``, as the clock of ``zone`` shows them."""

    def make(zone, local, first="2024-07-14", periods=48, tail="", header="time"):
        table = frame(first, periods, tz=local)
        times = table.pop("time").dt.tz_convert(zone)
        return table.assign(**{header: times.dt.strftime(f"%Y-%m-%d %H:%M{tail}")})

    return make


NAMES = [
    ("EST", "Etc/GMT+5"),
    ("AEST", "Etc/GMT-10"),
    ("JST", "Asia/Tokyo"),
    ("ET", "America/New_York"),
    ("Pacific Time", "America/Los_Angeles"),
    ("Australian Eastern Standard Time", "Etc/GMT-10"),
    ("Central European Time", "Europe/Berlin"),
    ("MEZ/MESZ", "Europe/Berlin"),
    ("GMT/BST", "Europe/London"),
    ("America/Sao_Paulo", "America/Sao_Paulo"),
    ("UTC", "UTC"),
    ("UTC + 5.5", "Asia/Kolkata"),
    ("GMT −03:00", "Etc/GMT+3"),
]
PLACES = ["stamps", "header", "column", "title"]


@pytest.mark.parametrize(
    ("name", "zone", "place"),
    [(*pair, PLACES[(k + shift) % 4]) for k, pair in enumerate(NAMES) for shift in (0, 1)],
)
def test_a_named_zone_is_converted(name, zone, place, written, save, is_clean, caplog):
    local = "Asia/Colombo" if "5.5" in name else "Australia/Sydney" if "ET" in name else "EET"
    table = written(
        zone,
        local,
        tail=f" {name}" * (place == "stamps"),
        header=f"Time ({name})" if place == "header" else "Time",
    )
    if place == "column":
        table["Time zone"] = name
    text = f"All times are in {name}\n" * (place == "title") + table.to_csv(index=False)
    is_clean(read_grid(save(text), timezone=local), first="2024-07-14")
    assert "no time zone" not in caplog.text


def test_standard_time_does_not_change_unless_the_file_does(written, is_clean):
    sydney, days = "Australia/Sydney", {"first": "2024-04-06", "periods": 49}
    for zone, tail in (("Etc/GMT-10", " AEST"), (sydney, " AEST"), (sydney, " %Z")):
        table = written(zone, sydney, tail=tail, **days)
        is_clean(read_grid(table, timezone=sydney), [24, 25], "2024-04-06")


@pytest.mark.parametrize(("name", "local"), [("CST", "Asia/Shanghai"), ("IST", "Asia/Kolkata")])
def test_the_flag_settles_a_name_with_several_meanings(name, local, written, is_clean, caplog):
    is_clean(read_grid(written(local, local, tail=f" {name}"), timezone=local), first="2024-07-14")
    assert not caplog.text


@pytest.mark.parametrize(
    "form", [{"tail": " IST"}, {"header": "Time (IST)"}, {"header": "Time IST"}]
)
def test_an_unknown_zone_is_quoted(form, written, caplog):
    read_grid(written("UTC", "UTC", **form), timezone="Europe/Paris")
    assert "'IST' is no time zone" in caplog.text


@pytest.mark.parametrize(
    "header", ["DATE ET HEURE", "Date/Time", "Time (local)", "Date (dd/mm/yyyy hh:mm)", "START"]
)
def test_other_words_are_no_zone(header, written, save, is_clean, caplog):
    text = written("UTC", "UTC", header=header).to_csv(index=False)
    path = save(f"Time saved: 2024-08-01 10:00 UTC\n{text}")
    is_clean(read_grid(path, timezone="Asia/Tokyo"), first="2024-07-14")
    assert not caplog.text


def test_files_in_two_zones_need_a_zone_for_the_days(written, is_clean):
    local = "America/Denver"
    wind = written("America/New_York", local, header="time_ept").drop(columns="load_mw")
    load = written(local, local, tail=" MDT").drop(columns="wind_mw")
    with pytest.raises(InputError, match=r"is in ept but .* is in MDT: .*timezone="):
        read_grid(wind, load)
    is_clean(read_grid(wind, load, timezone=local), first="2024-07-14")


def test_one_named_zone_needs_no_flag(written, is_clean, caplog):
    table = written("EET", "EET", "2024-10-26", 49, header="MTU (EET/EEST)")
    is_clean(read_grid(table), [24, 25], "2024-10-26")
    assert not caplog.text


def test_a_column_of_offsets(written, is_clean):
    table = written("Europe/Berlin", "Europe/Berlin", "2024-10-26", 49, tail="|%z")
    table[["time", "UTC offset"]] = table["time"].str.split("|", expand=True)
    is_clean(read_grid(table.sample(frac=1, random_state=0)), [24, 25], "2024-10-26")


def test_a_column_of_offsets_leaves_the_start_as_written(frame, is_clean):
    table = frame().assign(Offset="+01:00")
    assert read_grid(table).windows[0].stamp == "2024-03-14T00:00:00"
    is_clean(read_grid(table.drop(columns="load_mw"), frame().drop(columns="wind_mw")))


def test_an_offset_as_a_number(frame, is_clean, caplog):
    is_clean(read_grid(frame("2024-03-14 05:45").assign(utc_offset=5.75), timezone="UTC"))
    is_clean(read_grid(frame().assign(utc_offset=60), timezone="UTC"))
    assert "'60' is no time zone" in caplog.text


@pytest.mark.parametrize(
    "layout",
    [
        "time (Etc/GMT+5),{}",
        "time_utc_minus_5,{}",
        "TZ: EST\ntime,{}",
        "Data in UTC-5\ntime,{}",
        "Saved at 10:00; times in EST\n\ntime,{}",
    ],
)
def test_five_hours_behind(layout, frame, save, is_clean):
    text = frame("2024-03-13 19:00").to_csv(index=False).removeprefix("time,")
    is_clean(read_grid(save(layout.format(text)), timezone="UTC"))


@pytest.mark.parametrize(
    ("title", "quoted"),
    [
        ("Time series for PT", False),
        ("Load over time in Hartford CT", False),
        ("Generated 2024-08-01 UTC", False),
        ("Time zone: Eastern", True),
        ("Time zone,-5", True),
        ("Times in UTC+1/UTC+2", True),
        ("Time zone: (UTC+01:00) Amsterdam", True),
    ],
)
def test_a_title_that_gives_no_one_zone_moves_nothing(title, quoted, frame, save, is_clean, caplog):
    path = save(f"{title}\n\n{frame('2024-07-14').to_csv(index=False)}")
    is_clean(read_grid(path, timezone="Europe/Berlin"), first="2024-07-14")
    assert ("is no time zone" in caplog.text) == quoted


@pytest.mark.parametrize("header", ["Time (PT15M)", "Time (est.)", "Time (UTC+1/UTC+2)"])
def test_what_only_looks_like_one_zone_moves_nothing(header, frame, is_clean):
    table = frame("2024-07-14").rename(columns={"time": header}).assign(Quality="EST")
    is_clean(read_grid(table, timezone="Europe/Berlin"), first="2024-07-14")


def test_two_zones_in_one_table_are_refused(written):
    parts = [
        written("UTC", "UTC", f"2024-07-{d}", 24, f" {n}") for d, n in ((14, "CET"), (15, "EST"))
    ]
    with pytest.raises(InputError, match="names the time zones"):
        read_grid(pd.concat(parts))


@pytest.mark.parametrize("suffix", ["brt", "SGT", "ist", "start", "slot", "last", "out", "local"])
def test_only_a_zone_at_the_end_of_a_header_is_quoted(suffix, frame, is_clean, caplog):
    is_clean(read_grid(frame().rename(columns={"time": f"time_{suffix}"})))
    assert (f"{suffix!r} is no time zone" in caplog.text) == (suffix in ("brt", "SGT", "ist"))
