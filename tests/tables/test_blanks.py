"""A source that is blank while it rests is read as zero, but only on request."""

import numpy as np
import pandas as pd
import pytest

from gridlib import InputError
from tests.tables.advice import read_grid

SOLAR = "Solar [MW]"


def asleep(table, blank=np.nan):
    return table.assign(**{SOLAR: table[SOLAR].astype(object).mask(table[SOLAR] == 0, blank)})


def supply(grid):
    return np.concatenate([window.renewable for window in grid.windows]).tolist()


@pytest.mark.parametrize("blank", ["", "NaN", "-"])
@pytest.mark.parametrize("hours_ahead", [0, 7, 12])
def test_solar_that_is_blank_all_night(blank, hours_ahead, weather):
    table = weather(periods=72)
    table[SOLAR] = np.roll(table[SOLAR], -hours_ahead)
    with pytest.raises(InputError, match=r'06-10 to 2024-06-12: .* blank_as_zero="Solar \[MW\]"'):
        read_grid(asleep(table, blank))
    for partial_days in (False, True):
        grid = read_grid(asleep(table, blank), blank_as_zero="solar", partial_days=partial_days)
        assert supply(grid) == supply(read_grid(table))


def test_an_inverter_under_any_name(weather):
    with pytest.raises(InputError, match='blank_as_zero="Pac'):
        read_grid(asleep(weather()).rename(columns={SOLAR: "Pac [W]"}), renewable="Pac")


def test_only_blanks_of_the_named_column_are_zero(weather):
    table = asleep(weather(periods=96))
    table.loc[30, "Wind [MW]"] = np.nan
    table.loc[60, SOLAR], table.loc[84, SOLAR] = "fault", -999
    assert len(read_grid(table, blank_as_zero=SOLAR).skipped) == 3
    with pytest.raises(InputError, match="a column that is not used"):
        read_grid(table, renewable="Wind", blank_as_zero=SOLAR)


@pytest.mark.parametrize(
    ("columns", "rows"),
    [([SOLAR], [36]), (["Load [MW]"], range(24, 30)), ([SOLAR, "Load [MW]"], range(40, 48))],
)
def test_a_gap_in_the_record_is_not_called_night(columns, rows, weather):
    table = weather()
    table.loc[rows, columns] = np.nan
    assert "blank_as_zero" not in read_grid(table).skipped["2024-06-11"]


def test_a_number_in_another_file_comes_before_zero(weather):
    table = weather()
    holed = asleep(table)
    holed.loc[12, SOLAR] = np.nan
    assert supply(read_grid(holed, table, blank_as_zero=SOLAR)) == supply(read_grid(table))


def test_rows_between_longer_slots_stay_out(weather):
    hourly = weather()
    quarters = pd.DataFrame({"Time": pd.date_range("2024-06-10", periods=192, freq="15min")})
    table = quarters.merge(asleep(hourly), how="left")
    assert supply(read_grid(table, blank_as_zero=SOLAR)) == supply(read_grid(hourly))
