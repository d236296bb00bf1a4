"""Headers among other lines, and the flags that say what the reader would otherwise guess."""

import pandas as pd
import pytest

from gridlib import InputError
from tests.tables.advice import read_grid


@pytest.mark.parametrize(
    "preamble",
    [
        "Meter,Kind,First day,Last day,State\n12,curve,2024-03-14,2024-03-15,raw\n",
        "Meter,Kind,Owner,Town,State\nNorth,curve,Co-op,Leeds,raw\n",
        "# wind: on, solar: off, load: all\n",
        '# {"wind": "a", "load": "b", "tilt": "c", "mode": "d"}\n# second line\n',
        "Outage,Wind lost,Load lost\n\n",
        "Outages\nStart,End,Wind lost,Load lost\n",
        "Start,End,Wind lost,Load lost\nReadings\n",
    ],
)
@pytest.mark.parametrize("first", ["time", "# time", ""])
def test_lines_above_the_header(preamble, first, frame, save, is_clean):
    grid = read_grid(save(preamble + frame().rename(columns={"time": first}).to_csv(index=False)))
    is_clean(grid)
    assert grid.columns["regular"] == ["load_mw"]


@pytest.mark.parametrize(
    "header",
    [
        "#time,wind,load\n#units,MW,MW",
        "time,wind_mw,load_mw\n# checked, by us",
        "time,wind_mw,load_mw\n# checked, by us, twice",
        "time,wind,load\n\nlocal,in MW,in MW",
    ],
)
def test_lines_below_the_header(header, frame, save, is_clean):
    path = save(f"{header}\n{frame(freq='30min').to_csv(index=False, header=False)}")
    for row in (None, 1):
        is_clean(read_grid(path, header_row=row), [48], factor=0.5)


@pytest.mark.parametrize("row", [None, 3])
def test_the_header_of_an_empty_table_is_no_title(row, frame, save, is_clean):
    table = frame().set_axis(["time", "wind", "load"], axis=1).to_csv(index=False)
    grid = read_grid(save(f"Hour ending,Outage kW,Note\n\n{table}"), header_row=row)
    is_clean(grid)
    assert grid.unit is None


def test_a_wide_comment_between_the_rows(frame, save, is_clean):
    text = frame().to_csv(index=False)
    is_clean(
        read_grid(save(text.replace("2024-03-14 05", "# new, meter, see, log\n2024-03-14 05")))
    )


def test_header_row(frame, save, is_clean, caplog):
    body = frame().to_csv(index=False, header=False)
    merged = save(f"Outage,Wind farm,Load lost\ntime,wind,load\n,MW,MW\n{body}")
    with pytest.raises(InputError, match="header_row=N"):
        read_grid(merged)
    is_clean(read_grid(merged, header_row=2))
    long = save("a;1;2;3\n" * 300 + f"time,101,102\n{body}")
    is_clean(read_grid(long, header_row=301, renewable="101", regular="102", unit="MW"))
    with pytest.raises(InputError, match="no table at row 900"):
        read_grid(long, header_row=900)
    two = save(f"time,solar_mw,load_kw\n{body}\ntime,wind_mw,load_mw\n{body}")
    with pytest.raises(InputError, match=r"from row 51 .* header_row=1 or header_row=51"):
        read_grid(two)
    is_clean(read_grid(two, header_row=51))
    assert read_grid(two, header_row=1).columns["renewable"] == ["solar_mw"]
    assert "second table" in caplog.text


@pytest.mark.parametrize(
    "layout", ["%H%M_%d%m%Y", "%Y/%j %Hh", "%d%m%y%H", "%d de %m de %Y, %H.%M", "%m/%d %H:%M"]
)
def test_time_format(layout, frame, is_clean):
    table = frame()
    table["time"] = table["time"].dt.strftime(layout)
    year = None if "%y" in layout.lower() else 2024
    grid = read_grid(table, time_format=layout, year=year)
    is_clean(grid)
    assert repr(table["time"][0]) in grid.examples["the DataFrame"]


def test_a_format_for_several_columns_or_for_one_of_them(frame, is_clean):
    table = frame()
    times = table.pop("time").dt
    table = table.assign(Dag=times.strftime("%d%m%Y"), Hour=times.hour + 1)
    is_clean(read_grid(table, time_format="%d%m%Y"))
    is_clean(read_grid(table, time_format="%d%m%Y %H"))
    is_clean(
        read_grid(table.assign(Hour=times.hour), time_format="%H %d%m%Y", time=["Hour", "Dag"])
    )


@pytest.mark.parametrize(("written", "given"), [("%z", "%z"), ("Z", "Z"), (" UTC", " %Z")])
def test_a_format_keeps_the_zone(written, given, frame, is_clean):
    table = frame(tz="Asia/Tokyo")
    table["time"] = table["time"].dt.tz_convert("UTC").dt.strftime(f"%d%m%Y%H%M{written}")
    is_clean(read_grid(table, time_format=f"%d%m%Y%H%M{given}", timezone="Asia/Tokyo"))


@pytest.mark.parametrize("month", ["%m", "%b"])
@pytest.mark.parametrize("first", ["2024-02-28", "2023-12-30"])
def test_month_and_day_with_no_year(first, month, frame, is_clean):
    table = frame(first, 96)
    times = table.pop("time").dt
    table = table.assign(Month=times.strftime(month), Day=times.day, Hour=times.hour)
    with pytest.raises(InputError, match=r"no year in 'Month', 'Day': pass year=YYYY"):
        read_grid(table)
    for rows in (table, table[::-1]):
        is_clean(read_grid(rows, year=int(first[:4])), [24] * 4, first)
    assert read_grid(table[:24]).windows[0].start is None
    shown = read_grid(table, year=int(first[:4])).examples["the DataFrame"]
    assert shown.startswith(f"row 0, '{table['Month'][0]} {table['Day'][0]} 0'")


@pytest.mark.parametrize(
    "days",
    [
        ["2023-11-30", "2024-01-01"],
        ["2023-01-01", "2023-01-02", "2023-12-30", "2023-12-31"],
        ["2023-01-01", "2023-12-01", "2023-01-02", "2023-12-02"],
    ],
)
def test_only_rows_in_order_pass_new_year(days, frame):
    rows = pd.concat([frame(day, 24) for day in days])
    rows["time"] = rows["time"].dt.strftime("%d%m %H")
    windows = read_grid(rows, time_format="%d%m %H", year=2023).windows
    assert [window.name for window in windows] == sorted(days)


def test_the_last_end_of_a_year_lies_in_the_next(frame, is_clean):
    table = frame("2023-12-30 01:00")
    table["time"] = table["time"].dt.strftime("%d%m %H")
    is_clean(read_grid(table, time_format="%d%m %H", year=2023), first="2023-12-30")


def test_month_and_day_beside_a_whole_stamp_need_no_year(frame, is_clean):
    table = frame()
    times = table["time"].dt
    is_clean(read_grid(table.assign(time=times.strftime("%Y%m%d%H%M"), Month=3, Day=times.day)))


def test_a_date_with_no_year_is_no_place(frame, is_clean):
    table = frame()
    times = table.pop("time").dt
    table = table.assign(Date=times.strftime("%d/%m"), Hour=times.hour)
    with pytest.raises(InputError, match=r"pass time_format=.*, and year="):
        read_grid(table)
    is_clean(read_grid(table, time_format="%d/%m", year=2024))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time_format": "%d.%m.%Y"}, "fits none of"),
        ({"time_format": "%Q %d %d"}, "fits none of"),
        ({"time_format": "%Y-%d-%m %H:%M:%S"}, "row 24, .* is no"),
        ({"year": 2024}, "fits none of"),
        ({"time_format": "%Y-03-%d %H:%M:%S"}, "has no month"),
        ({"year": 24}, "such as 2024"),
        ({"header_row": 0}, "from 1"),
    ],
)
def test_a_flag_that_does_not_fit(options, message, frame):
    with pytest.raises(InputError, match=message):
        read_grid(frame("2024-03-12"), **options)


@pytest.mark.parametrize("name", ["{}Kwh", "{}kwh", "{}KWH", "{}Kw", "{}_Kwh"])
def test_a_unit_at_the_end_of_a_name(name, frame, is_clean):
    table = frame().set_axis(["time", name.format("PV"), name.format("consumption")], axis=1)
    is_clean(read_grid(table), factor=1e-3)


@pytest.mark.parametrize(
    ("header", "actual", "forecast"),
    [("Type", "ACTUAL", "FORECAST"), ("Nature", "Réel", "Prévision"), ("is_forecast", "0", "1")],
)
def test_rows_of_forecasts_are_named(header, actual, forecast, frame, is_clean, caplog):
    table = frame().assign(**{header: pd.Series([actual, forecast]).repeat(24).to_numpy()})
    is_clean(read_grid(table, where=f"{header}={actual}"), [24])
    assert "forecasts" not in caplog.text
    read_grid(table)
    assert f"row 24, column '{header}' is '{forecast}': 24 rows are forecasts" in caplog.text
    assert f'where="{header}={actual}"' in caplog.text


def test_a_remark_about_a_forecast_marks_no_row(frame, caplog):
    read_grid(frame().assign(note=["forecast revised", *(f"visit {k}" for k in range(47))]))
    assert "forecasts" not in caplog.text


@pytest.mark.parametrize("cut", ["15.03.2024 0", "15.03.2024 06:00,12"])
def test_a_format_lets_a_short_row_spoil_only_its_day(cut, frame, save):
    lines = frame().to_csv(index=False, date_format="%d.%m.%Y %H:%M").splitlines()
    lines[31] = cut
    grid = read_grid(save("\n".join(lines)), time_format="%d.%m.%Y %H:%M")
    assert [window.name for window in grid.windows] == ["2024-03-14"]
    assert list(grid.skipped) == ["2024-03-15"]


def test_a_format_reads_a_date_alone_as_midnight(frame, save, is_clean):
    text = frame().to_csv(index=False, date_format="%d%m%Y %H:%M").replace(" 00:00", "")
    is_clean(read_grid(save(text), time_format="%d%m%Y %H:%M"))


@pytest.mark.parametrize("layout", ["%d%m%y %H", "%H %d%m%y", "%d%m%y_%H"])
def test_a_format_reads_an_hour_25(layout, frame, is_clean):
    table = frame("2025-10-25", 49, tz="Europe/Berlin")
    dates = table.pop("time").dt.strftime("%d%m%y")
    hours = (table.groupby(dates).cumcount() + 1).astype(str)
    columns = {
        "%d%m%y %H": {"Dag": dates, "Uur": hours},
        "%H %d%m%y": {"Uur": hours, "Dag": dates},
        "%d%m%y_%H": {"Tijd": dates + "_" + hours},
    }
    table = table.assign(**columns[layout])
    grid = read_grid(table, time_format=layout, timezone="Europe/Berlin")
    is_clean(grid, [24, 25], "2025-10-25")
    assert repr(" ".join(table.iloc[0, 2:])) in grid.examples["the DataFrame"]
    assert "pass timezone=" in read_grid(table, time_format=layout).skipped["2025-10-26"]
