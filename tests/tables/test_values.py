"""Numbers that are no measurements: meter readings, gaps written as zero, and error codes."""

import numpy as np
import pytest

from gridlib import InputError
from tests.tables.advice import read_grid

LOAD = "Load [kWh]"


@pytest.mark.parametrize("kind", ["lifetime", "from zero", "daily", "newest first", "with a gap"])
def test_meter_readings_are_not_summed(kind, weather):
    table = weather(unit="kWh")
    groups = table["Time"].dt.day if kind == "daily" else np.zeros(48)
    table[LOAD] = table[LOAD].groupby(groups).cumsum() + 7e4 * (kind not in ("from zero", "daily"))
    if kind == "with a gap":
        table.loc[9, LOAD] = 0
    with pytest.raises(
        InputError, match=r"row (0|47), column 'Load \[kWh\]' is .* cumulative meter"
    ):
        read_grid(table[::-1] if kind == "newest first" else table)


def test_the_advice_on_meter_readings_gives_the_energy(weather):
    table = weather(periods=49, unit="kWh")
    readings = 7e4 + table[LOAD].cumsum().shift(fill_value=0)
    grid = read_grid(table.assign(**{LOAD: readings.shift(-1) - readings})[:48])
    assert grid.windows[1].regular == pytest.approx(table[LOAD][24:48] / 1000)


def test_one_rising_day_of_supply_is_only_doubted(weather, caplog):
    table = weather(periods=24, unit="kWh")
    table["Solar [kWh]"] = table["Solar [kWh]"].cumsum()
    assert len(read_grid(table).windows) == 1
    assert "cumulative meter reading, but was kept" in caplog.text


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        (LOAD, 0, "exactly zero"),
        *((LOAD, code, "error code") for code in (9999.9, 999999, 65535, 4294967.295, 7.7e8)),
        ("Wind [kWh]", -32768, "error code"),
        ("Solar [kWh]", 2147483647, "error code"),
    ],
)
def test_a_false_value_skips_its_day(column, value, cause, weather):
    table = weather(unit="kWh")
    table.loc[[30, 31], column] = value
    grid = read_grid(table)
    assert [window.name for window in grid.windows] == ["2024-06-10"]
    assert f"row 30, column {column!r}" in grid.skipped["2024-06-11"]
    assert cause in grid.skipped["2024-06-11"]


@pytest.mark.parametrize(
    ("rows", "value"),
    [*(([30], value) for value in (23456, 999, 9999, -1, -2.5)), (range(26, 40), 0)],
)
def test_a_lesser_doubt_is_a_warning(rows, value, weather, caplog):
    table = weather(unit="kWh")
    table.loc[rows, LOAD] = value
    assert not read_grid(table).skipped
    assert f"row {rows[0]}, column {LOAD!r}" in caplog.text


def test_true_values_raise_no_alarm(weather, caplog):
    table = weather(periods=96, freq="15min", unit="kWh")
    behind_panels = (table[LOAD] - 3 * table["Solar [kWh]"]).clip(lower=0)
    near_a_code = table[LOAD] + 9999 - table[LOAD].max()
    for load in (table[LOAD], behind_panels, near_a_code):
        assert not read_grid(table.assign(**{LOAD: load})).skipped
    calm = table.assign(**{"Wind [kWh]": table["Wind [kWh]"].where(table.index % 9 > 0, 0)})
    assert not read_grid(calm).skipped
    assert not read_grid(table[:46], partial_days=True).skipped
    assert not caplog.text


def test_meter_readings_with_one_slip_are_still_pointed_out(weather, caplog):
    table = weather(unit="kWh")
    table[LOAD] = 5000 + table[LOAD].cumsum()
    table.loc[20, LOAD] = table.loc[19, LOAD] - 1
    read_grid(table)
    assert "hardly falls from there, like a cumulative meter reading" in caplog.text


def test_a_site_that_closes_each_night_is_solved(weather):
    table = weather(periods=72, unit="kWh")
    table.loc[table["Time"].dt.hour < 3, LOAD] = 0
    assert len(read_grid(table).windows) == 3


def test_999_among_tiny_values_skips_its_day(weather):
    table = weather(unit="kWh")
    table[LOAD] = (table[LOAD] / 200).mask(table.index == 30, 999)
    assert "an error code" in read_grid(table).skipped["2024-06-11"]


def test_a_power_that_only_rises_is_solved(weather, caplog):
    table = weather()
    table["Load [MW]"] = table["Load [MW]"].cumsum()
    assert read_grid(table).windows[1].regular == pytest.approx(table["Load [MW]"][24:])
    assert "never falls from there" in caplog.text


def test_a_meter_that_counts_down_is_pointed_out(weather, caplog):
    table = weather(unit="kWh")
    read_grid(table.assign(**{LOAD: 7e4 - table[LOAD].cumsum()}))
    assert "never rises from there, like a meter that counts down" in caplog.text


def test_a_load_that_passes_through_zero_has_no_code(weather, caplog):
    table = weather(periods=96, freq="15min", unit="kWh")
    read_grid(table.assign(**{LOAD: (table[LOAD] - 2.4 * table["Solar [kWh]"]).round()}))
    assert "error code" not in caplog.text
