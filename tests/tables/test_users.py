import numpy as np
import pytest

from gridlib import InputError
from gridlib.tables import SAMPLE, default_fleet, read_users, solve_grid
from tests.tables.advice import read_grid


@pytest.fixture(scope="module")
def grid():
    return read_grid(SAMPLE)


@pytest.mark.parametrize(
    "text",
    [
        "name,energy_kwh,max_power_kw\nCafé,1500,250\nMill,30000,\n",
        "Max power [kW];Name;Energy (MWh/day)\n250;Café;1,5\ninf;Mill;30\nTotal;;31,5\n",
        "Our users\n\nID\tUser name\tEnergy\tMaxPower\n-\t-\tGWh\tW\n7\tCafé\t0.0015\t250000\n"
        "8\tMill\t0.03\t∞\nAll invented\n",
        "name,energy,max_power\nCafé,1.5,0.25\nMill,30\n",
        "Name,EnergyKWh,MaxPowerKW\nCafé,1500,250\nMill,30000,\n",
        "name,energy_kwh_per_day,max_power_kw\nCafé,1500,250\nMill,30000,\n",
        "name,kW,MWh\nCafé,250,1.5\nMill,,30\n",
        "name,energy,max_power_kw\nCafé,1500,250\nMill,30000,Unlimited\n",
    ],
)
def test_forms_of_one_fleet(text, grid, save):
    users = read_users(save(text), grid)
    assert users.names == ["Café", "Mill"]
    assert users.energy == pytest.approx([1.5, 30])
    assert users.max_power == pytest.approx([0.25, np.inf])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("energy_kwh\n1\n", "one column for max_power"),
        ("energy_kwh_per_year,max_power_kw\n1,1\n", "one column for energy"),
        ("energy_kw,max_power_kw\n1,1\n", "must be an energy"),
        ("energy_kwh,max_power_kwh\n1,1\n", "must be a power"),
        ("energy_kwh,max_power_kw\n1,1\n0,1\n", "row 3, column 'energy_kwh' is '0'"),
        ("energy_kwh,max_power_kw\n1,-\n", "row 2, column 'max_power_kw' is '-'"),
        ("energy_kwh,max_power_kw\n1 kWh,1 kW\n", "its unit in the header"),
        ("name,energy_kwh,max_power_kw\nA,,\nB,1,1\n", "row 2, column 'energy_kwh' is empty"),
        ("name,energy_kwh,max_power_kw\nA,n/a,n/a\nB,1,1\n", "row 2, column 'energy_kwh'"),
    ],
)
def test_bad_users_are_named(text, message, grid, save):
    with pytest.raises(InputError, match=message):
        read_users(save(text), grid)


def test_what_was_assumed_is_said(grid, save, caplog):
    users = read_users(save("energy,max_power\n1,\n2,1\n3,1\n6,1\n"), grid)
    assert users.names == ["user 1", "user 2", "user 3", "user 4"]
    for said in ("read as no cap", "sum of the rows above", "read as MWh, like the grid"):
        assert said in caplog.text


def test_names_in_another_code_page(grid, save):
    path = save("name,energy_kwh,max_power_kw\nПекарня,1,1\n", encoding="cp1251")
    assert read_users(path, grid, encoding="cp1251").names == ["Пекарня"]


def test_with_no_unit_max_power_is_per_hour(save, frame):
    grid = read_grid(save(frame(freq="30min").set_axis(["time", "wind", "load"], axis=1)))
    users = read_users(save("energy,max_power\n10,3\n", "users.csv"), grid)
    assert solve_grid(grid, users).days[0].best.game.cap.tolist() == [1.5]
    with pytest.raises(InputError, match="the grid has none: read the grid with unit="):
        read_users(save("energy_kwh,max_power_kw\n10,3\n", "users.csv"), grid)


def test_a_user_who_cannot_finish_is_named(save, frame):
    grid = read_grid(save(frame("2024-03-30", 47, tz="Europe/Berlin")))
    header = "name,energy_kwh,max_power_kw\nPump,1,1\n"
    study = solve_grid(grid, read_users(save(f"{header}Freezer,24,1\n", "users.csv"), grid))
    assert [day.window.name for day in study.days] == ["2024-03-30"]
    assert "row 3: 'Freezer' needs 24 hours" in study.skipped["2024-03-31"]
    with pytest.raises(InputError, match="'Kiln' needs 25 hours"):
        solve_grid(grid, read_users(save(f"{header}Kiln,25,1\n", "users.csv"), grid))


def test_default_fleet():
    demand, cap = default_fleet(480, 24)
    assert demand.tolist() == [24] * 20
    assert cap[[0, -1]] == pytest.approx([1.1, 6])
    assert cap[1:] / cap[:-1] == pytest.approx((6 / 1.1) ** (1 / 19))
    for arguments in [(0, 24), (1, 0), (1, 24, 0), (1, 24, 2, (0.5, 2))]:
        with pytest.raises(InputError):
            default_fleet(*arguments)


def test_a_column_that_is_not_used_is_pointed_out(grid, save, caplog):
    users = read_users(save("energy_mwh,max_power_mw,count\n3,1,100\n"), grid)
    assert users.energy.tolist() == [3]
    assert "'count' was not used" in caplog.text


@pytest.mark.parametrize(
    "columns",
    ["arrival,departure", "Plug-in time,plugout", "Ankunft,Abfahrt", "Arrivée,Départ", "od,do"],
)
def test_stays_point_to_their_chapter(columns, grid, save, caplog):
    times = "18:00,07:00" if columns == "od,do" else "18,7"
    read_users(save(f"energy_kwh,max_power_kw,{columns}\n30,11,{times}\n"), grid)
    (message,) = caplog.messages
    assert all(repr(column) in message for column in columns.split(","))
    assert '"Users who arrive and leave" (notebooks/arrivals)' in message
