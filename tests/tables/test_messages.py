"""Messages name only options that help, in the caller's own words, and say each thing once."""

import ast
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from gridlib import InputError, tables
from gridlib.tables import SAMPLE, read_users, solve_files
from gridlib.tables.messages import naming_flags, setting
from tests.tables.advice import advice_in, read_grid, require_help


def refusal(*sources, **options):
    with pytest.raises(InputError) as error:
        read_grid(*sources, **options)
    return str(error.value)


def by_hour(table, hour="Hora"):
    times = table["time"].dt
    return table.drop(columns="time").assign(**{"Fecha": times.date, hour: times.hour + 1})


def test_advice_that_does_not_help_is_noticed(frame):
    table = by_hour(frame())
    require_help(tables.read_grid, [table], {}, {None: 'pass time=["Fecha", "Hora"]'})
    with pytest.raises(AssertionError):
        require_help(tables.read_grid, [table], {}, {None: 'pass where="Hora=1"'})


def test_no_message_spells_a_flag_by_itself():
    for path in Path(tables.__file__).parent.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = [n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings]
        assert [text for text in texts if re.search("--[a-z]", str(text))] == [], path


@pytest.mark.parametrize("name", ["Load", "Load [MW]", 'the "net" load', "$HOME's", "负荷", "a\\b"])
def test_a_value_can_be_pasted(name):
    assert advice_in(f"pass {setting('regular', name)}.") == [("regular", name)]
    with naming_flags():
        assert shlex.split(setting("regular", name)) == ["--regular", name]


@pytest.mark.parametrize("steady", [("410,5", "388,0"), ("0", "1"), ("low", "high")])
@pytest.mark.parametrize("rows", [slice(24), slice(72), slice(19, 72)])
def test_a_steady_column_beside_the_hour_is_no_place(steady, rows, frame):
    table = by_hour(frame(periods=72).assign(Biomasa=np.tile(np.repeat(steady, 12), 3)))
    assert advice_in(refusal(table[rows])) == [("time", ["Fecha", "Hora"])]


def test_hours_with_one_missing_on_every_day(frame):
    table = by_hour(frame()).query("Hora != 1")
    assert advice_in(refusal(table, partial_days=True)) == [("time", ["Fecha", "Hora"])]


def test_periods_in_an_unknown_form_are_no_places(frame):
    table = by_hour(frame())
    said = refusal(table.assign(Hora=table["Hora"].map("tramo {}".format)))
    assert "'Hora'" in said
    assert not advice_in(said)


def test_a_steady_column_does_not_explain_a_clash(frame):
    table = frame().assign(Biomasa=np.repeat([410, 388], [30, 18]))
    table.loc[30, "time"] = table.loc[29, "time"]
    assert "where" not in read_grid(table).skipped["2024-03-15"]


@pytest.mark.parametrize(("freq", "machines"), [("h", 3), ("15min", 4)])
def test_numbers_that_cannot_be_parts_of_an_hour_are_places(freq, machines, frame, caplog):
    table = pd.concat(frame(periods=96, freq=freq).assign(Turbine=k + 1) for k in range(machines))
    assert advice_in(refusal(table)) == [("where", "Turbine=1")]
    read_grid(table, where="Turbine=1")
    assert "part of the energy" not in caplog.text


@pytest.mark.parametrize("slots", [24, 96])
def test_advice_names_the_files_own_columns(slots, frame):
    table = frame(periods=2 * slots, freq=f"{1440 // slots}min")
    times = table.pop("time").dt
    table = table.assign(Year=2024, Month=3, Day=times.day, Hora=table.index % slots)
    assert advice_in(refusal(table)) == [("time", ["Year", "Month", "Day", "Hora"])]


def test_advice_on_the_time_of_day_keeps_the_date(frame):
    table = frame()
    times = table.pop("time").dt
    clock = times.strftime("%H:%M")
    table = table.assign(Date=times.date, Time=clock, Sent=clock.shift(-1, fill_value="00:00"))
    assert advice_in(refusal(table)) == [("time", ["Date", "Time"])]
    assert advice_in(refusal(table, time="Time")) == [("time", ["Date", "Time"])]


@pytest.mark.parametrize(
    ("first", "row", "zone", "helps"),
    [
        ("2024-09-07", 24 + 14, None, False),
        ("2024-05-18", 24 + 2, None, False),
        ("2024-03-28", 24 + 2, None, True),
        ("2024-03-28", 24 + 2, "UTC", False),
    ],
)
def test_a_zone_is_advised_only_where_some_clock_changes(first, row, zone, helps, frame):
    table = frame(first, tz=zone).drop(row)
    (reason,) = read_grid(table).skipped.values()
    assert ("timezone" in reason) == helps
    if helps:
        assert not read_grid(table, timezone="Asia/Jerusalem").skipped


def test_partial_days_are_not_advised_for_a_gap_within_the_day(frame):
    table = frame()
    table.loc[[24, 30], "wind_mw"] = np.nan
    assert "partial_days" not in read_grid(table).skipped["2024-03-15"]


def test_daily_values_are_no_ends_of_slots(frame):
    assert "stamps" not in refusal(frame(periods=5, freq="D"))


def test_another_header_is_offered_only_if_there_is_one(frame, save):
    table = frame().drop(columns="load_mw")
    assert "header_row" in refusal(save("Wind park\n" + table.to_csv(index=False)))
    assert "header_row" not in refusal(save(table)) + refusal(table) + refusal(save(""))


def test_forecasts_alone_leave_nothing_to_keep(frame, caplog):
    read_grid(frame().assign(Type="Forecast"))
    assert "48 rows are forecasts" in caplog.text
    assert "where" not in caplog.text


def test_a_file_of_users_is_advised_its_own_options(save, tmp_path):
    grid, path = read_grid(SAMPLE), tmp_path / "users.xlsx"
    with pd.ExcelWriter(path) as book:
        for sheet in "AB":
            users = pd.DataFrame({"energy_mwh": [5], "max_power_mw": [1]})
            users.to_excel(book, sheet_name=sheet, index=False)
    with pytest.raises(InputError, match='with sheet="A"'):
        read_users(path, grid)
    with pytest.raises(InputError, match='with users_sheet="A"'):
        solve_files(SAMPLE, users=path)
    assert solve_files(SAMPLE, users=path, users_sheet="A").names == ["user 1"]
    for text in ("1,2\n3,4\n", "Ours\nenergy,max_power\n1,2\n3,4,5\n"):
        with pytest.raises(InputError) as error:
            read_users(save(text), grid)
        assert "header_row" not in str(error.value)


def test_a_folder_of_daily_files_gives_each_warning_once(frame, save, caplog):
    paths = []
    for k in range(5):
        day = frame(f"2024-03-{14 + k} 01:00", 24)
        day.loc[3, "time"] += pd.Timedelta(seconds=k + 1)
        rows = day.set_axis(["time", "wind", "load"], axis=1).to_csv(index=False)
        paths.append(save(f"Values in {'MW' if k else 'kW'}\n{rows}Total,{k},9\n", f"{k}.csv"))
    assert len(read_grid(*paths).windows) == 5
    for words, more in [
        ("as a footer", 4),
        ("were moved", 4),
        ("as the ends", 4),
        ("read as MW", 3),
    ]:
        (message,) = (message for message in caplog.messages if words in message)
        assert f"Likewise in {more} more files" in message
    assert "0.csv, title 'Values in kW': the values were read as kW.\n" in caplog.text


def test_warnings_outlive_a_refusal(frame, caplog):
    refusal(frame().set_axis(["time", "wind", "load"], axis=1), day="2020-01-01")
    assert "no unit is stated" in caplog.text
