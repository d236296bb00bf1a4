"""The numbers that the site offers for download are those of its figures and tables."""

import pandas as pd
from numpy.testing import assert_allclose

from gridlib import paper


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name).click()
    return pd.read_csv(download.value.path())


def test_figures_2_and_3_give_every_users_schedule(page):
    page.goto("notebooks/figures-2-3.html")
    for name, game in {"figure-2.csv": paper.figure2(), "figure-3.csv": paper.figure3()}.items():
        numbers, result = downloaded(page, name), paper.perfect_equilibrium(game)
        assert_allclose(numbers.filter(like="User ").T, result.schedule, atol=1e-6)
        assert_allclose(numbers["Controllable supply (GWh)"], result.controllable, atol=1e-6)


def test_figure_4_and_table_2_give_their_curves_and_costs(page):
    page.goto("notebooks/figure-4-table-2.html")
    power = downloaded(page, "figure-4-power.csv").set_index("Minute")
    assert_allclose(power.T, paper.figure4_power(), atol=1e-6)
    energy = downloaded(page, "figure-4-energy.csv").set_index("T")
    costs = downloaded(page, "table-2.csv").set_index("T")["Cost by solving"]
    for slots in paper.examples.TABLE2_VARIANCES:
        game, forecast = paper.table2(slots), paper.table2_forecast(slots)
        assert_allclose(energy.loc[slots, "Renewable supply (GWh)"], game.renewable, atol=1e-6)
        assert_allclose(costs[slots], paper.forecast_cost(game, forecast), atol=1e-6)
