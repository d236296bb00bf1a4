"""A unit is understood whole, or a message quotes the part that was not."""

import re

import pandas as pd
import pytest

from gridlib import InputError
from gridlib.tables import SAMPLE, read_users
from gridlib.tables.read.units import read_unit
from tests.tables.advice import read_grid

# What one of each unit amounts to in a quarter of an hour, in MWh.
SPELLINGS = {
    2.5: ["(万kW)", "（万ｋＷ）", "万千瓦", "(萬瓩)", "MW x 10", "[10 MW]", "(10^4 kW)", "(×10MW)"],
    0.25: [
        *[
            "(千kW)",
            "(兆瓦)",
            "(천kW)",
            ", МВт",
            "in megawatts",
            "[MWe]",
            "(avg MW)",
            "2024 MW",
            "unit 10 (MW)",
            "MW H1",
            "(Site A - MW)",
            "(est. MW)",
            "MW hour ahead",
            "_mw_hour_avg",
            "MW Hr 1",
            "(MW) - Day-ahead / 15min",
        ],
        *["(kW x 1,000)", "(MWh per hour)", "(thousands of kW)", "(MW, 15 min)", "[千キロワット]"],
    ],
    1: [
        *["('000 kWh)", "in Tsd. kWh", "MW-hr", "(MW h)", "MWHrs", "[10³ kWh]", "(1.000 kWh)"],
        *["тыс. кВт·ч", "(000s) kWh", "[kWh] (in thousands)", "(MWh/15min)"],
        *[
            "(megawatt-hours)",
            "(1e3 kWh)",
            "(kWh*1000)",
            "(milliers de kWh)",
            "x1000 (kWh)",
            "(miles de kWh)",
            "_mwh_per_slot",
            "_mwh_end",
            "kWh (000)",
            "in 1000 kWh",
        ],
    ],
    1e-3: ["(kW·h)", "[kW.h]", "(千瓦时)", "kW⋅h", "(Kilowattstunden)", "(㎾h)"],
    0.025: ["(0.1 MW)", "(tenths of MW)"],
    25: ["(十万kW)"],
    10: ["(10 thousand kWh)", "(万kW·h)"],
    1e3: ["Mio. kWh", "(百万kWh)", "(million kWh)"],
    1e5: ["(亿kWh)"],
}


@pytest.fixture
def quarters(frame):
    def make(unit=""):
        table = frame(periods=96, freq="15min")
        return table.set_axis(["time", f"Wind {unit}".strip(), f"Load {unit}".strip()], axis=1)

    return make


@pytest.mark.parametrize(("unit", "factor"), [(u, f) for f in SPELLINGS for u in SPELLINGS[f]])
def test_a_unit_is_read_with_its_factor(unit, factor):
    said = read_unit(f"Load {unit}")
    assert said.unit.megas * (0.25 if said.unit.power else 1) == pytest.approx(factor)
    assert not said.unread


@pytest.mark.parametrize("factor", SPELLINGS)
def test_the_factor_reaches_the_values(factor, quarters, is_clean):
    is_clean(read_grid(quarters(SPELLINGS[factor][0])), [96], factor=factor)


@pytest.mark.parametrize(
    "unit",
    [
        "(MW÷10)",
        "(1/10 MW)",
        "(kWh/1000)",
        "MW x 3",
        "(in thousands)",
        "(MW/MWh)",
    ],
)
def test_a_unit_of_unknown_size_is_refused(unit, quarters):
    quoted = re.escape(unit.strip("()").removeprefix("in "))
    with pytest.raises(InputError, match=f"the unit '.*{quoted}.?' is not understood") as error:
        read_grid(quarters(unit), renewable="Wind", regular="Load")
    assert "unit=" not in str(error.value)


@pytest.mark.parametrize(
    ("unit", "flag", "unread"),
    [
        ("(MWh delivered)", None, "delivered"),
        ("tūkst. MWh", None, "tūkst"),
        ("(L1 MWh)", None, "L1"),
        ("(ezer MWh)", None, "ezer"),
        ("(50 MWh)", None, "50"),
        ("(MWh 2024)", None, "2024"),
        ("(MWh phase 1)", None, "phase 1"),
        ("MWh/DE", None, "DE"),
        ("_100_mwh", None, "100"),
        ("_mwh_1000", None, "1000"),
        ("[MWh] - 10000", None, "10000"),
        ("(MWh) / 1000", None, "/ 1000"),
        ("x4 (MWh)", None, "x4"),
        ("(GJ)", None, "GJ"),
        ("(1000)", None, "1000"),
        ("(kWh/year)", "MWh", "kWh/year"),
        ("10 MWh", "MWh", "10"),
        ("Zone 10 MWh", None, "10"),
        ("(Zone 10 MWh)", None, "Zone 10"),
        ("Feeder 1000MWh", None, "1000"),
        ("ezer MWh", None, "ezer"),
        ("_ribu_mwh", None, "ribu"),
        ("MWd", "MWh", "MWd"),
    ],
)
def test_what_is_left_over_is_quoted(unit, flag, unread, quarters, is_clean, caplog):
    is_clean(read_grid(quarters(unit), renewable="Wind", regular="Load", unit=flag), [96])
    assert f"{unread!r} is not understood" in caplog.text


@pytest.mark.parametrize(
    ("layout", "factor"),
    [
        ("Unit: MW\n{}", 0.25),
        ("Einheit,kWh\nQuelle,Zähler\n{}", 1e-3),
        ("单位：万千瓦\n{}", 2.5),
        ("Unit: 10 MW\n{}", 2.5),
        ("Year,2024,Unit: MW\n\n{}", 0.25),
        ("Our grid (GW)\nHas a 3.5 MW turbine\n\n{}", 250),
        ("{}\nAll values in thousand kWh.\n", 1),
    ],
)
def test_a_unit_in_a_title(layout, factor, quarters, save, is_clean, caplog):
    is_clean(read_grid(save(layout.format(quarters().to_csv(index=False)))), [96], factor=factor)
    assert "the values were read as" in caplog.text


@pytest.mark.parametrize(
    "title",
    [
        "Farm of 50 MW",
        "Region W",
        "Capacity (kW),500",
        "EUR/MWh",
        "Meter: 1000",
        "Homes (thousands)",
    ],
)
def test_a_rating_in_a_title_is_no_unit(title, quarters, save):
    assert read_grid(save(f"{title}\n\n{quarters().to_csv(index=False)}")).unit is None


def test_a_factor_with_no_unit_in_a_title_is_quoted(quarters, save, is_clean, caplog):
    is_clean(read_grid(save(f"Figures in thousands\n{quarters().to_csv(index=False)}")), [96])
    assert "states 'Figures in thousands'" in caplog.text


def test_titles_that_disagree(quarters, save, is_clean, caplog):
    bare, stated = (quarters(unit).to_csv(index=False) for unit in ("", "MWh"))
    with pytest.raises(InputError, match="states 'Wind in kW', 'Load in MW'"):
        read_grid(save(f"Wind in kW\nLoad in MW\n{bare}"))
    is_clean(read_grid(save(f"Unit: kW\n{bare}"), unit="MWh"), [96])
    assert "states 'Unit: kW', but 'Load' was read as MWh" in caplog.text
    is_clean(read_grid(save(f"Figures in thousands\n{stated}")), [96])
    assert "states 'Figures in thousands'" in caplog.text
    is_clean(read_grid(save(f"Power in MW, energy in MWh\n{stated}")), [96])
    assert "Power in" not in caplog.text


@pytest.mark.parametrize(
    ("title", "quoted"),
    [("Multiplier,40", True), ("Scale factor: 1.5", True), ("Multiplier,1.0", False)],
)
def test_a_multiplier_in_a_title_is_quoted(title, quoted, quarters, save, is_clean, caplog):
    is_clean(read_grid(save(f"{title}\n\n{quarters('MWh').to_csv(index=False)}")), [96])
    assert ("was not applied" in caplog.text) == quoted


def test_a_column_of_units(quarters, is_clean):
    is_clean(read_grid(quarters().assign(Unit="kWh")), [96], factor=1e-3)
    with pytest.raises(InputError, match="states 'kW', 'MW'"):
        read_grid(quarters().assign(Unit=["kW", "MW"] * 48))


def test_a_row_of_units_with_a_factor(quarters, save, is_clean):
    text = quarters().to_csv(index=False).replace("\n", "\n,1000 kWh,千kWh\n", 1)
    is_clean(read_grid(save(text)), [96])


def test_users_have_factors_and_titles_too(save):
    grid = read_grid(SAMPLE)
    for source in (
        pd.DataFrame({"Energy ('000 kW·h)": [3], "Max power (kW x 10)": [50]}),
        save("Energy in MWh\nPower in 1000 kW\nenergy,max_power\n3,0.5\n"),
    ):
        users = read_users(source, grid)
        assert (users.energy[0], users.max_power[0]) == pytest.approx((3, 0.5))


@pytest.mark.parametrize(
    "unit", ["MW-day", "MW days", "MW·min", "MW*s", "MW-yr", "mw_month", "megawatt-days", "MW·日"]
)
@pytest.mark.parametrize("form", ["{}", "({})"])
def test_a_power_times_another_time_is_quoted(unit, form, quarters, is_clean, caplog):
    grid = read_grid(quarters(form.format(unit)), renewable="Wind", regular="Load")
    is_clean(grid, [96], factor=0.25)
    assert f"{unit!r} is not understood" in caplog.text


@pytest.mark.parametrize(
    "header", ["Load MW day-ahead", "Load MW Day 1", "load_mw_a", "Cabin kWh", "Load Milan MW"]
)
def test_an_ordinary_name_is_not_quoted(header):
    assert read_unit(header).unit
    assert not read_unit(header).unread


@pytest.mark.parametrize("title", ["Output 1000 kWh", "1000 kWh"])
def test_a_loose_number_in_a_title_is_refused(title, quarters, save):
    with pytest.raises(InputError, match=r"the unit '1000.*' is not understood"):
        read_grid(save(f"{title}\n\n{quarters().to_csv(index=False)}"))
