import numpy as np
import pytest

from gridlib import InputError
from gridlib.plots.year import calendar_map, forecast_costs, share_sweep, supply_on_a_day


def test_a_day_shows_each_tariff_beside_the_first():
    picture = supply_on_a_day({"uniform": np.arange(24.0), "exact": np.full(24, 7.0)}, "$A$ day")
    assert picture.data("uniform").tolist() == list(range(24))
    assert picture.data("exact").tolist() == [7] * 24
    assert "uniform, 23 MWh; exact, 0 MWh" in picture.alt


@pytest.mark.parametrize("year", [2016, 2023, 2024])
def test_the_calendar_puts_each_day_in_its_week_and_weekday(year):
    dates = np.arange(f"{year}-01-01", f"{year + 1}-01-01", dtype="datetime64[D]")
    values = np.linspace(-1, 1, dates.size)
    axes = calendar_map(dates, {"a": values}, values == 1).figure.axes[0]
    cells = axes.collections[0].get_array()
    places = [(day.weekday(), int(f"{day:%W}")) for day in dates.tolist()]
    weekday, week = (np.array(places) - [0, places[0][1]]).T
    assert cells[weekday, week].tolist() == values.tolist()
    assert cells.count() == dates.size
    assert axes.lines[0].get_xydata().tolist() == [[week[-1] + 0.5, weekday[-1] + 0.5]]


def test_the_sweep_measures_against_the_first_tariff_at_the_same_share():
    uniform = np.array([[[0.0, 4.0]], [[0.0, 8.0]]])
    picture = share_sweep([0.1, 0.2], {"uniform": uniform, "best": np.array([[[1, 3]], [[4, 4]]])})
    assert picture.data("best").tolist() == [0.75, 1]
    assert picture.data("_peak best").tolist() == [0.25, 0.5]


def test_the_forecast_curve_is_formula_18():
    picture = forecast_costs({"fleet": (np.array([-0.5, 1]), np.array([0.9, 0.3]))})
    assert picture.data("Formula (18)")[[0, -1]].tolist() == [1, 0.25]
    assert picture.data("fleet").tolist() == [0.9, 0.3]


def test_every_tariff_is_drawn_and_no_panel_is_empty():
    supply = {f"tariff {k}": k * np.arange(24.0) for k in range(1, 7)}
    day = supply_on_a_day(supply, "")
    sweep = share_sweep([0.1], {name: values[None, None] for name, values in supply.items()})
    assert [len(axes.patches) for axes in day.figure.axes] == [2] * 5
    for k in range(2, 7):
        assert day.data(f"tariff {k}")[1] == k
        assert sweep.data(f"tariff {k}") == pytest.approx([1 - k**2])


@pytest.mark.parametrize("count", [0, 8])
def test_too_few_or_too_many_to_tell_apart_are_refused(count):
    named = dict.fromkeys(map(str, range(count)), np.ones(2))
    with pytest.raises(InputError, match=f"supply has length {count}"):
        supply_on_a_day(named, "")
    with pytest.raises(InputError, match=f"supply has length {count}"):
        share_sweep([0.1], named)
    with pytest.raises(InputError, match=f"days has length {count}"):
        forecast_costs(named)
