"""Every shape of a table reads as the tidy one, and the advice on a shape is safe to follow."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from gridlib import InputError
from gridlib.tables import solve_files
from tests.tables.advice import advice_in, read_grid


def by_source(table, label="Source", value="Value (MW)"):
    named = table.rename(columns={"wind_mw": "Wind", "load_mw": "Load"}).assign(Coal=77.0)
    return named.melt("time", var_name=label, value_name=value)


def by_day(table, heading):
    """A row for each day and source, with the slots across the header."""
    long = by_source(table)
    wide = long.assign(Date=long["time"].dt.date, slot=long["time"] - long["time"].dt.normalize())
    wide = wide.pivot(index=["Date", "Source"], columns="slot", values="Value (MW)")
    wide.columns = [heading(k, pd.Timestamp(0) + slot) for k, slot in enumerate(wide.columns)]
    return wide.reset_index()


def follow(error):
    """The options that a message advises."""
    return dict(advice_in(str(error.value)))


def test_a_row_per_source(frame, save, is_clean):
    long = by_source(frame()).assign(Area="North", Code=4711)
    is_clean(read_grid(save(long)))
    is_clean(read_grid(save(long.sample(frac=1, random_state=0)), renewable="wind", regular="LOAD"))
    is_clean(read_grid(save(long), where=["Source=Wind", "Source=Load"]))
    with_coal = read_grid(save(long), renewable=["Wind", "Coal"])
    assert with_coal.windows[0].renewable[0] == 1000.5 + 77
    assert with_coal.columns["renewable"] == ["Wind Value (MW)", "Coal Value (MW)"]


def test_sources_in_another_language_are_listed_and_named(frame, is_clean):
    names = {"Wind": "Wiatr", "Load": "Popyt", "Coal": "Wiatr morski"}
    long = by_source(frame(), "Rodzaj", "Moc [MW]").replace(names)
    with pytest.raises(InputError, match=r"'Wiatr Moc \[MW\]'"):
        read_grid(long)
    is_clean(read_grid(long, renewable="Wiatr", regular="Popyt"))


def test_each_source_has_its_own_unit_slots_and_clock_change(frame, is_clean):
    hours = frame("2024-10-26", 49, tz="Europe/Berlin")
    long = by_source(hours, value="value").assign(unit="megawatthours")
    wind = long["Source"] == "Wind"
    halves = long[wind].assign(value=long["value"] * 1000, unit="kW")
    later = halves.assign(time=halves["time"] + pd.Timedelta("30min"))
    long = pd.concat([long[~wind], halves, later]).sort_values("time")
    long["time"] = long["time"].dt.tz_localize(None)
    is_clean(read_grid(long, timezone="Europe/Berlin"), [24, 25], "2024-10-26")


def test_a_load_beside_the_sources_counts_once(frame, is_clean):
    long = by_source(frame()).query("Source != 'Load'")
    is_clean(read_grid(long.merge(frame()[["time", "load_mw"]])))


def test_a_fault_of_one_source_is_named_by_its_row(frame, save):
    long = by_source(frame()).astype(str)
    long.loc[78, "Value (MW)"] = "n/e"
    assert (
        "row 80, column 'Load Value (MW)' is 'n/e'" in read_grid(save(long)).skipped["2024-03-15"]
    )
    assert list(read_grid(long.drop(78)).skipped) == ["2024-03-15"]


def test_sources_and_areas(frame, is_clean):
    long = pd.concat([by_source(frame()).assign(Area=a) for a in "NS"])
    long.loc[long["Area"] == "S", "Value (MW)"] *= 2
    with pytest.raises(InputError, match="'Area'") as error:
        read_grid(long)
    is_clean(read_grid(long, **follow(error)))
    is_clean(read_grid(long, where=["Area=N", "Area=S"]), factor=3)


def test_a_label_that_tells_no_rows_apart_is_no_source(frame, is_clean):
    is_clean(read_grid(frame().assign(Marginal=["Wind", "Gas"] * 24, Site="Solar park")))


def test_values_of_where_add_up(frame, is_clean):
    areas = [frame().assign(Zone=zone) for zone in "ABC"]
    for factor, area in zip((1, 2, 4), areas, strict=True):
        area[["wind_mw", "load_mw"]] *= factor
    table = pd.concat(areas, ignore_index=True)
    is_clean(read_grid(table, where=["Zone=A", "zone=c", "Zone=a"]), factor=5)
    assert list(read_grid(table.drop(140), where=["Zone=A", "Zone=C"]).skipped) == ["2024-03-15"]
    with pytest.raises(InputError, match="no row with 'D'"):
        read_grid(table, where=["Zone=A", "Zone=D"])
    one_after_another = frame().assign(State=["final"] * 30 + ["live"] * 18)
    is_clean(read_grid(one_after_another, where=["State=final", "State=live"]))


def test_a_file_of_generation_alone(frame, is_clean):
    table = frame()
    table["gas_mw"] = table.pop("load_mw") - table["wind_mw"]
    is_clean(read_grid(table, regular=["gas", "wind"], renewable="wind"))
    is_clean(read_grid(table, regular=["gas", "wind"]))


HEADINGS = {
    "starts": lambda k, t: f"{t:%H:%M}",
    "ends": lambda k, t: f"{t + pd.Timedelta('1h'):%H:%M}",
    "intervals": lambda k, t: f"{t:%H:%M}-{t + pd.Timedelta('1h'):%H:%M}",
    "a.m.": lambda k, t: f"{t:%I %p}",
    "from 0": lambda k, t: k,
    "from 1": lambda k, t: k + 1,
    "HE": lambda k, t: f"HE{k + 1:02}",
    "words": lambda k, t: f"Hour {k + 1} (MW)",
    "Spanish": lambda k, t: f"Hora {k + 1}",
    "Japanese": lambda k, t: f"{k}時",
    "no colon": lambda k, t: f"{t:%H%M}",
}


@pytest.mark.parametrize("form", HEADINGS)
def test_a_row_per_day(form, frame, save, is_clean):
    wide = by_day(frame(), HEADINGS[form]).assign(Total=5)
    is_clean(read_grid(save(wide), unit="MW"))


def test_a_row_per_day_in_a_file_per_quantity(frame, save, is_clean):
    wide = by_day(frame(periods=192, freq="15min"), lambda k, t: f"P{k + 1}")
    paths = [
        save("Unit: kW\n" + rows.drop(columns="Source").to_csv(index=False), f"{name}.csv")
        for name, rows in wide.groupby("Source")
    ]
    is_clean(read_grid(*paths), [96, 96], factor=2.5e-4)


def test_hours_and_quarters_across_the_header(frame, save, is_clean):
    wide = by_day(frame(periods=192, freq="15min"), lambda k, t: f"H{k // 4 + 1}Q{k % 4 + 1}")
    is_clean(read_grid(save(wide), unit="MWh"), [96, 96])


def test_a_row_per_day_in_a_workbook(frame, tmp_path, is_clean):
    wide = by_day(frame(), lambda k, t: dt.time(k))
    wide["Date"] = wide["Date"].mask(wide["Date"].duplicated())
    wide.to_excel(tmp_path / "days.xlsx", index=False)
    is_clean(read_grid(tmp_path / "days.xlsx", unit="MW"))


@pytest.mark.parametrize(("first", "hours"), [("2024-03-30", 23), ("2024-10-26", 25)])
def test_a_row_per_day_through_a_clock_change(first, hours, frame, is_clean):
    long = by_source(frame(first, 48 + hours, tz="Europe/Madrid"))
    long["Date"] = long["time"].dt.date
    long["hour"] = long.groupby(["Date", "Source"]).cumcount() + 1
    wide = long.pivot(index=["Date", "Source"], columns="hour", values="Value (MW)")
    grid = read_grid(wide.reindex(columns=range(1, 26)), unit="MW", timezone="Europe/Madrid")
    is_clean(grid, [24, hours, 24], first)


def test_times_across_the_header(frame, save, is_clean):
    wide = by_day(frame(periods=24), HEADINGS["starts"]).drop(columns="Date")
    is_clean(read_grid(save(wide), unit="MW"), [24], None)
    is_clean(read_grid(save(wide.iloc[:, ::-1]), unit="MW"), [24], None)
    dated = wide.rename(columns={"Source": "Outlook 03/14/2024"})
    is_clean(read_grid(save(dated), unit="MW"), [24])
    is_clean(read_grid(save(frame().set_index("time").T.to_csv())))
    dated.iloc[2, 6] = np.nan
    with pytest.raises(InputError, match="row 4 under '05:00', column 'Wind value' is empty"):
        read_grid(save(dated), unit="MW")


def test_numbered_meters_are_not_slots(frame, is_clean):
    is_clean(read_grid(frame().join(pd.DataFrame(1.0, range(48), range(1, 25)))))


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Time,Supply,,Load\n,Wind,Coal,", {}),
        ("時刻,供給,,需要\n,風力,火力,", {"renewable": "風力", "regular": "需要"}),
        ("Time,Supply (MW),,Load (MW)\n,Wind,Coal,", {"renewable": "Wind"}),
        ("Time,Wind,,Load\n,Onshore,Offshore", {}),
        ("Time,,,Load\n,Wind,Coal,\n,MW,MW,MW", {}),
    ],
)
def test_names_in_the_upper_of_two_rows(header, names, frame, save, is_clean):
    table = frame()
    table.insert(2, "other", 0.5)
    table["wind_mw"] -= 0.5 * ("Offshore" in header)
    text = f"{header}\n{table.to_csv(index=False, header=False)}"
    is_clean(read_grid(save(text), unit="MW", **names))


@pytest.mark.parametrize(
    "layout",
    ["{wind}\n{load}", "{wind}{load}", "Supply\n{wind}\nDemand\n{wider}", "{north}\n{south}"],
)
def test_several_tables_are_named(layout, frame, save):
    table = frame()
    parts = {
        "wind": table[["time", "wind_mw"]],
        "load": table[["time", "load_mw"]],
        "wider": table[["time", "load_mw"]].assign(solar_mw=1, gas_mw=2),
        "north": table,
        "south": table.assign(load_mw=5),
    }
    texts = {name: part.to_csv(index=False) for name, part in parts.items()}
    with pytest.raises(InputError, match=r"(second|several) tables?.* a file of its own"):
        read_grid(save(layout.format(**texts)))


def test_tables_side_by_side(frame, save, is_clean):
    def beside(right):
        return save(pd.concat([frame()[["time", "wind_mw"]], right[["time", "load_mw"]]], axis=1))

    is_clean(read_grid(beside(frame())))
    with pytest.raises(InputError, match="side by side"):
        read_grid(beside(frame("2024-03-15")))


def test_a_remark_between_rows_is_no_table(frame, save, is_clean):
    text = (
        frame()
        .to_csv(index=False)
        .replace("2024-03-15", "Friday,new meter,see below\n2024-03-15", 1)
    )
    is_clean(read_grid(save(text)))


def test_a_small_table_apart_is_left_out(frame, save, is_clean, caplog):
    text = frame().to_csv(index=False)
    is_clean(read_grid(save(f"Key,Value\nMeter,7\nVersion,2\nRows,48\n\n{text}")))
    assert not caplog.text
    is_clean(read_grid(save(f"{text}\nFigure,Wind,Load\nMin,1,2\nMax,3,4\n")))
    assert "second table, from row 51" in caplog.text


@pytest.mark.parametrize(
    ("names", "origin", "quarters"),
    [
        (("Date", "Hour", "Interval"), 0, [1, 2, 3, 4]),
        (("Date", "Hour", "Interval"), 1, ["Q1", "Q2", "Q3", "Q4"]),
        (("Date", "Hour ending", "Interval"), 1, [15, 30, 45, 60]),
        (("Fecha", "Hora", "Cuarto"), 1, [1, 2, 3, 4]),
        (("Fecha", "Hora", "Minuto"), 0, [0, 15, 30, 45]),
        (("Date", "Hour", "Kwadrans"), 1, [0, 1, 2, 3]),
    ],
)
def test_an_hour_beside_its_quarter(names, origin, quarters, frame, is_clean):
    table = frame(periods=192, freq="15min", unit="mwh")
    times = table.pop("time").dt
    table[list(names)] = pd.DataFrame({0: times.date, 1: times.hour + origin, 2: quarters * 48})
    options = {}
    if names[2] != "Interval":
        with pytest.raises(InputError) as error:
            read_grid(table)
        options = follow(error)
    is_clean(read_grid(table, **options), [96, 96])


@pytest.mark.parametrize(("first", "hours"), [("2024-03-30", 23), ("2024-10-26", 25)])
def test_quarters_of_hours_numbered_through_a_change(first, hours, frame, is_clean):
    table = frame(first, 4 * (24 + hours), "15min", "Europe/Rome", "mwh")
    table["Date"] = table.pop("time").dt.date
    table["Hour"], table["Quarter"] = np.add(divmod(table.groupby("Date").cumcount(), 4), 1)
    is_clean(read_grid(table, timezone="Europe/Rome"), [96, 4 * hours], first)


def test_to_keep_one_quarter_is_warned_of(frame, caplog):
    table = frame(periods=96, freq="15min", unit="mwh")
    read_grid(
        table.assign(time=table["time"].dt.floor("h"), Teil=[1, 2, 3, 4] * 24), where="Teil=1"
    )
    assert "keeps only part of the energy" in caplog.text


def test_numbered_places_and_flags_get_their_own_advice(frame, is_clean):
    with pytest.raises(InputError) as error:
        read_grid(table := pd.concat([frame().assign(Zone=1), frame().assign(Zone=2, load_mw=9)]))
    is_clean(read_grid(table, **follow(error)))
    flagged = pd.concat([frame().assign(Flag="N"), frame()[30:31].assign(Flag="Y", load_mw=9)])
    assert "where" not in read_grid(flagged).skipped["2024-03-15"]


@pytest.mark.parametrize("name", ["Hora", "Godz.", "Tunti", "时段"])
def test_an_hour_column_in_another_language(name, frame, is_clean):
    table = frame()
    times = table.pop("time").dt
    table = table.assign(**{"Data dnia": times.date, name: times.hour + 1})
    with pytest.raises(InputError, match="if it numbers the slots") as error:
        read_grid(table)
    is_clean(read_grid(table, **follow(error)))


def test_dataframes(frame, save, is_clean):
    table = frame(tz="Asia/Kolkata")
    is_clean(read_grid(table))
    indexed = table.set_index("time").rename_axis(None)
    is_clean(read_grid(indexed[["wind_mw"]].astype("float32"), indexed["load_mw"]))
    is_clean(read_grid(indexed.tz_localize(None).to_period("h").convert_dtypes()))
    is_clean(read_grid(indexed[["wind_mw"]], save(table[["time", "load_mw"]])))
    levels = pd.MultiIndex.from_tuples([("Wind", "MW"), ("Load", "MW")])
    is_clean(read_grid(indexed.set_axis(levels, axis=1)))
    assert table.equals(frame(tz="Asia/Kolkata"))
    table.loc[30, "load_mw"] = np.nan
    users = pd.DataFrame({"energy_mwh": [5], "max_power_mw": [np.inf]}, index=["Kiln"])
    study = solve_files(table, users=users.rename_axis("name"))
    assert study.inputs == []
    assert study.names == ["Kiln"]
    assert "the DataFrame, row 30, column 'load_mw' is empty" in study.skipped["2024-03-15"]
    for wrong, message in ((table[:0], "is empty"), ([1, 2], "a list cannot be read")):
        with pytest.raises(InputError, match=message):
            read_grid(wrong)


@pytest.mark.parametrize("source", ["Wind", "Load"])
@pytest.mark.parametrize("first", [[], ["Source=Wind", "Source=Load"]])
def test_a_value_of_where_that_lacks_a_source_is_named(source, first, frame, caplog):
    long = pd.concat([by_source(frame()).assign(Area=area) for area in "NS"])
    where = [*first, "Area=N", "Area=S"]
    read_grid(long, where=where)
    assert "has no rows" not in caplog.text
    read_grid(long[(long["Area"] == "N") | (long["Source"] != source)], where=where[::-1])
    assert f"no rows of '{source} Value (MW)' with 'S' in the column 'Area'" in caplog.text
