"""Figures 2 to 5: every band, line and point is where the model puts it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from book.tools.commands.legibility import illegible
from gridlib import Game, paper
from gridlib.plots.convergence import cost_history
from gridlib.plots.day import day
from gridlib.plots.sampling import sampled_curves


@pytest.fixture(scope="module")
def search():
    return paper.algorithm2(paper.figure5(), tolerance=0.1, seed=0)


def assert_day_shows(result, schedule):
    """The filled steps are regular demand and then each user in turn, without gap or overlap."""
    picture, game = day(result, slot_hours=1), result.game
    filled = [patch.get_data() for patch in picture.figure.axes[0].patches if patch.get_fill()]
    tops = np.cumsum([game.regular, *schedule], axis=0)
    assert_allclose([band.values for band in filled], tops)
    assert_allclose([band.baseline for band in filled[1:]], tops[:-1])
    assert filled[0].baseline == 0
    for axes in picture.figure.axes:
        low, high = axes.get_ylim()
        for values, edges, _ in (patch.get_data() for patch in axes.patches):
            assert edges.tolist() == list(range(25))
            assert low <= values.min() <= values.max() <= high
    assert_allclose(picture.data("Renewable supply"), game.renewable)
    assert_allclose(picture.data("Under this tariff"), tops[-1] - game.renewable, atol=1e-12)
    uniform = game.regular + game.demand.sum() / 24 - game.renewable
    assert_allclose(picture.data("With uniform use"), uniform)


def test_figure_2_gives_each_user_their_share_of_the_shifted_surplus():
    game = paper.figure2()
    total = game.surplus - game.surplus.mean() + game.demand.sum() / 24
    assert_day_shows(paper.perfect_equilibrium(game), np.outer(np.arange(1, 11) / 55, total))


def test_figure_3_gives_each_user_their_share_of_the_surplus():
    game = paper.figure3()
    schedule = np.outer(np.arange(1, 11) / 55, game.renewable - game.regular)
    assert_day_shows(paper.renewable_only_equilibrium(game), schedule)


@pytest.mark.parametrize("slots", [24, 36, 48, 60])
def test_figure_4_puts_the_energy_of_each_slot_at_its_middle(slots):
    curves = paper.figure4_power()
    top, *panels = sampled_curves(*curves, [24, 36, 48, 60]).figure.axes
    for axes, name, power in zip(
        panels, ["Renewable supply", "Regular demand"], curves, strict=True
    ):
        lines = {line.get_label(): line.get_data() for line in [*top.lines, *axes.lines]}
        assert name not in [line.get_label() for line in axes.lines], "power has its own axis"
        assert axes.get_title("left") == name
        assert_allclose(lines[name], [(np.arange(1440) + 0.5) / 60, power])
        middles = np.linspace(0, 24, 2 * slots + 1)[1::2]
        energy = power.reshape(slots, -1).sum(axis=1) / 60
        assert_allclose(lines[f"{name}, T = {slots}"], [middles, energy])


def test_figure_5a_stacks_the_twenty_schedules(search):
    assert_day_shows(search, search.schedule)


def test_figure_5b_draws_the_variance_after_each_iteration(search):
    costs, level = cost_history({"Search": search}, {"Least": 0.18}).figure.axes[0].lines
    variances = (search.totals - search.game.surplus).var(axis=1)
    assert_allclose(costs.get_data(), [np.arange(search.iterations + 1), variances])
    assert list(level.get_ydata()) == [0.18, 0.18]


def test_many_users_are_drawn_in_groups_of_neighbours():
    figure = paper.figure2()
    demand = figure.total_demand * np.arange(1, 41) / 820
    game = Game(renewable=figure.renewable, regular=figure.regular, demand=demand, cap=np.inf)
    result = paper.perfect_equilibrium(game)
    assert_day_shows(result, result.schedule[::2] + result.schedule[1::2])


def test_each_strip_is_one_users_schedule_and_is_dark_at_the_cap(search):
    picture = day(search, unit="GWh", slot_hours=1, schedules=True)
    panel = picture.figure.axes[2]
    strips = np.array(
        [values - floor for values, _, floor in (p.get_data() for p in panel.patches)]
    )
    peaks = np.array([float(label.get_text()) for label in panel.child_axes[0].get_yticklabels()])
    assert_allclose(strips[::2] / 0.8 * peaks[:, None], search.schedule, rtol=5e-3, atol=1e-12)
    at_cap = search.schedule > (1 - 1e-6) * search.game.cap[:, None]
    assert 0 < at_cap.mean() < 1
    assert ((strips[1::2] > 0) == at_cap).all()
    assert illegible(picture) == []


def test_the_columns_of_a_day_are_what_it_draws(search):
    picture = day(search, schedules=True)
    slots, renewable, regular, flexible, supply, uniform, *users = picture.columns.values()
    assert list(slots) == list(range(1, 25))
    labels = ["Renewable supply", "_all demand", "Under this tariff", "With uniform use"]
    drawn = [picture.data(label) for label in labels]
    assert_allclose([renewable, regular + flexible, supply, uniform], drawn)
    assert_allclose(users, search.schedule)
