"""Choosing columns, converting units, joining files and skipping days."""

import numpy as np
import pandas as pd
import pytest

from gridlib import InputError
from tests.tables.advice import read_grid


def one_row(*headers):
    return ";".join(headers) + "\n" + ";".join(str(2**k) for k in range(len(headers))) + "\n"


@pytest.mark.parametrize(
    ("headers", "renewable", "regular"),
    [
        (["Renewable", "REGULAR"], 1, 2),
        (["OnshoreWindPower", "wind_offshore", "PV", "Total load"], 7, 8),
        (["wind", "wind speed", "load", "residual load", "price"], 1, 4),
        (["XY_wind_actual", "XY_solar_actual", "XY_load_actual"], 3, 4),
    ],
)
def test_plain_names_need_no_flag(headers, renewable, regular, save):
    window = read_grid(save(one_row(*headers))).windows[0]
    assert (window.renewable[0], window.regular[0]) == (renewable, regular)


@pytest.mark.parametrize(
    ("headers", "doubt"),
    [
        (["wind", "load", "load forecast"], " regular=.*, since there are forecasts"),
        (["wind", "wind onshore", "load"], "total beside its parts"),
        (["renewable", "solar", "load"], "total beside its parts"),
        (["wind", "wind + solar", "load"], "total beside its parts"),
        (["wind", "load", "demand"], "total beside its parts"),
        (["wind_mw", "wind_mwh", "load_mw"], "total beside its parts"),
        (["wind", "wind", "load"], "may not all belong"),
        (["wind north", "solar", "load"], "may not all belong"),
        (["wind [m/s]", "solar", "load"], "may not all belong"),
        (["wind", "net load"], "may be another thing"),
        (["wind", "gross"], " regular=.*, since none is plainly named"),
    ],
)
def test_an_unclear_choice_lists_the_columns(headers, doubt, save):
    with pytest.raises(InputError, match=doubt) as error:
        read_grid(save(one_row(*headers)))
    assert f"'{headers[-1]}'" in str(error.value).splitlines()[-1]


def test_a_near_miss_is_pointed_out(save, caplog):
    read_grid(save(one_row("wind incl. offshore", "solar", "load_w")), unit="MW")
    assert "left out 'wind incl. offshore'" in caplog.text
    assert "'load_w' was read as W, not as MW" in caplog.text


def test_ways_to_name_a_column(save):
    path = save(one_row("Hydro [MW] raw", "Hydro pumped [MW] raw", "Biomass [MW] raw", "load_mw"))
    for name, value in [
        ("Hydro [MW] raw", 1),
        ("hydro [mw] RAW", 1),
        ("hydro", 1),
        ("hydro_pumped", 2),
        ("bio", 4),
        (["bio", "grid.csv:hydro"], 5),
    ]:
        assert read_grid(path, renewable=name).windows[0].renewable[0] == value
    for name, message in [("hyd", "fits"), ("sun", "no column"), (["bio", "biom"], "twice")]:
        with pytest.raises(InputError, match=message):
            read_grid(path, renewable=name)


@pytest.mark.parametrize(
    ("unit", "factor"),
    [("kW", 2.5e-4), ("MW", 0.25), ("GW", 250), ("kWh", 1e-3), ("MWh", 1), ("GWh", 1e3)],
)
def test_power_and_energy(unit, factor, save, frame, is_clean):
    table = frame(periods=96, freq="15min", unit=unit.lower())
    is_clean(read_grid(save(table)), [96], factor=factor)
    bare = table.set_axis(["time", "wind", "load"], axis=1)
    is_clean(read_grid(save(bare), unit=unit), [96], factor=factor)


def test_units_missing_mixed_and_contradicted(save, caplog):
    assert read_grid(save(one_row("wind", "load"))).unit is None
    assert 'unit="..."' in caplog.text
    window = read_grid(save(one_row("WindGWh", "load (MWh/h)")), slot_minutes=30).windows[0]
    assert (window.renewable[0], window.regular[0]) == (1000, 1)
    with pytest.raises(InputError, match="'load' has no unit"):
        read_grid(save(one_row("wind_mw", "load")))
    with pytest.raises(InputError, match="contradicts"):
        read_grid(save(one_row("wind_mw", "load_mw")), unit="kW")


@pytest.mark.parametrize("cell", ["", "-", "n/e", "NaN", "inf", "#N/A", "-999", "1e999", "c. 5"])
def test_a_placeholder_skips_its_day(cell, save, frame, caplog):
    table = frame().astype(str)
    table.loc[30, "wind_mw"] = cell
    grid = read_grid(save(table))
    assert [window.name for window in grid.windows] == ["2024-03-14"]
    assert "grid.csv, row 32, column 'wind_mw'" in grid.skipped["2024-03-15"]
    assert "skipped 2024-03-15" in caplog.text
    with pytest.raises(InputError, match=r"nothing is left to solve.\n.*2024-03-15"):
        read_grid(save(table), day="2024-03-15")


@pytest.mark.parametrize(
    ("missing", "reason"),
    [
        ([100], "30 minutes after"),
        ([96], "covers only 00:15 to 24:00"),
        ([191], "covers only 00:00 to 23:45"),
        (range(96, 192), "has no rows"),
        (range(97, 192), "only row"),
        ([k for k in range(96, 140) if k % 4], "one slot length"),
        ([k for k in range(96, 192) if k % 4], "rows seem to be missing"),
    ],
)
def test_missing_rows_skip_their_day(missing, reason, save, frame):
    grid = read_grid(save(frame(periods=288, freq="15min").drop(missing)))
    assert [window.name for window in grid.windows] == ["2024-03-14", "2024-03-16"]
    assert reason in grid.skipped["2024-03-15"]


def test_partial_days_on_request(save, frame, is_clean):
    is_clean(read_grid(save(frame(periods=30)), partial_days=True), [24, 6])


@pytest.mark.parametrize("blank", ["", "-", "n/e"])
def test_rows_for_the_future(blank, frame, is_clean):
    table = frame(periods=96).astype(str)
    table.loc[33:, "wind_mw"] = table.loc[35:, "load_mw"] = blank
    grid = read_grid(table)
    assert "or pass partial_days=True" in grid.skipped["2024-03-15"]
    assert "no values" in grid.skipped["2024-03-16"] == grid.skipped["2024-03-17"]
    is_clean(read_grid(table[:48], partial_days=True), [24, 9])
    table.loc[28, "wind_mw"] = blank
    assert "row 28" in read_grid(table, partial_days=True).skipped["2024-03-15"]


@pytest.mark.parametrize("minutes", [30, 60])
def test_values_on_only_some_of_the_rows(minutes, frame, is_clean, caplog):
    size = 1440 // minutes
    values = frame(periods=2 * size, freq=f"{minutes}min")
    rows = frame(periods=192, freq="15min")[["time"]].assign(price=5).merge(values, how="left")
    is_clean(read_grid(rows), [size, size], factor=minutes / 60)
    assert f"a value only every {minutes} minutes" in caplog.text
    rows.loc[100, "load_mw"] = np.nan
    assert list(read_grid(rows).skipped) == ["2024-03-15"]


def test_a_day_of_too_many_slots(frame):
    with pytest.raises(InputError, match="5,760 slots, over the limit of 5,000"):
        read_grid(frame(periods=5760, freq="15s"))


def test_negative_values_are_kept(save, frame, caplog):
    table = frame()
    table.loc[0, "wind_mw"] = -0.4
    assert read_grid(save(table)).windows[0].renewable[0] == -0.4
    assert not caplog.text
    read_grid(save(table.assign(load_mw=-table["load_mw"])))
    assert "Check its sign" in caplog.text


def test_two_rows_per_stamp_name_their_column(save, frame, is_clean):
    path = save(pd.concat([frame().assign(Zone="N"), frame().assign(Zone="S", load_mw=1)]))
    with pytest.raises(InputError, match=r"rows 2 and 50 .* 'Zone' \('N', 'S'\).*where=.Zone=N"):
        read_grid(path)
    is_clean(read_grid(path, where="zone = n"))
    with pytest.raises(InputError, match="one of 'N', 'S'"):
        read_grid(path, where="Zone=E")


def test_one_clash_skips_one_day(save, frame):
    grid = read_grid(save(pd.concat([frame(), frame()[30:31].assign(load_mw=1)])))
    assert "rows 32 and 50 have the same time but differ in 'load_mw'" in grid.skipped["2024-03-15"]


def test_a_column_continues_in_the_next_file(save, frame, is_clean):
    later = frame()[20:].set_axis(["Time", "Wind [kW]", "Load [MW]"], axis=1)
    later["Wind [kW]"] *= 1000
    paths = save(later, "b.csv"), save(frame()[:30], "a.csv")
    is_clean(read_grid(*paths))
    is_clean(read_grid(*paths, renewable="wind_mw", regular="Load [MW]"))


def test_the_same_column_in_parallel_files_is_added_only_on_request(save, frame):
    paths = save(frame(), "a.csv"), save(frame().assign(wind_mw=1), "b.csv")
    with pytest.raises(InputError, match="FILE:COLUMN"):
        read_grid(*paths)
    assert (
        read_grid(*paths, renewable=["a.csv:wind", "b.csv:wind"]).windows[0].renewable[0] == 1001.5
    )


def test_files_of_other_ranges_and_slot_lengths(save, frame):
    wind = save(frame(periods=192, freq="15min")[["time", "wind_mw"]], "wind.csv")
    load = save(frame("2024-03-15")[["time", "load_mw"]], "load.csv")
    grid = read_grid(wind, load)
    assert list(grid.skipped) == ["2024-03-14", "2024-03-16"]
    assert grid.windows[0].renewable == pytest.approx(1000.5 + 97.5 + 4 * np.arange(24))
    assert grid.windows[0].regular == pytest.approx(2000.25 + 2 * np.arange(24))


def test_the_slot_length_may_change_at_midnight(save, frame, caplog):
    grid = read_grid(save(pd.concat([frame(), frame("2024-03-16", 96, "15min")])))
    assert [window.slot_hours for window in grid.windows] == [1, 1, 0.25]
    assert grid.windows[2].regular[0] == 2000.25 / 4
    assert "2024-03-16: the slots change to 15 minutes" in caplog.text


def test_a_few_hours_alone_are_one_window(save, frame, caplog):
    (window,) = read_grid(save(frame("2024-03-14 10:00", 3))).windows
    assert window.stamp == "2024-03-14T10:00:00"
    assert window.renewable.tolist() == [1000.5, 1001.5, 1002.5]
    assert "covers only 10:00 to 13:00" in caplog.text


def test_an_empty_row_among_untimed_slots_is_pointed_out(save, caplog):
    read_grid(save("zone,wind,load\nN,1,2\nS,1,2\nN,3,4\n"), where="zone=N")
    assert "is empty" not in caplog.text
    assert read_grid(save("wind,load\n1,2\n,\n3,4\n")).windows[0].regular.tolist() == [2, 4]
    assert "row 3 is empty" in caplog.text
