import numpy as np
import pytest

from book.tools.commands.legibility import illegible
from gridlib import Game, InputError, paper, stackelberg_equilibrium
from gridlib.plots.convergence import cost_history
from gridlib.plots.day import day

TYPED = r"_cost in $ or $\nosuch{ &"


def perfect(users, slots):
    surplus = np.linspace(0, 0.5, slots) * users / slots
    demand = np.linspace(1, 2, users)
    game = Game(renewable=3 + surplus, regular=[3] * slots, demand=demand, cap=np.inf)
    return paper.perfect_equilibrium(game)


@pytest.mark.parametrize(("users", "slots"), [(1, 1), (3, 2), (21, 24), (5000, 96)])
def test_the_stack_adds_up_for_any_size(users, slots):
    result = perfect(users, slots)
    picture = day(result)
    np.testing.assert_allclose(picture.data("_all demand"), 3 + result.flexible)
    np.testing.assert_allclose(picture.data("Under this tariff"), result.controllable)
    assert picture.data("With uniform use").var() == pytest.approx(result.game.surplus.var())
    assert len(picture.figure.axes[0].patches) <= 24
    assert "is flat" in picture.alt


def test_a_day_that_is_not_flat_says_so():
    result = paper.forecast_equilibrium(paper.table2(48), paper.table2_forecast(48))
    picture = day(result, slot_hours=0.5)
    assert "varies" in picture.alt
    assert picture.figure.axes[1].get_xlim() == (0, 24)


def test_typed_text_is_not_parsed_as_mathematics():
    result = perfect(2, 3)
    run = paper.algorithm1(result.game, result.tariff)
    history = cost_history({TYPED: run}, {"$x^$": 0}, title=TYPED, unit=TYPED)
    for picture in day(run, title=TYPED, unit=TYPED), history:
        assert picture.png().startswith(b"\x89PNG")
    assert [text.get_text() for text in history.figure.legends[0].get_texts()] == [TYPED, "$x^$"]
    np.testing.assert_array_equal(history.data(TYPED), run.costs)


def test_uniform_use_keeps_to_each_stay():
    game = Game(renewable=[0, 0], regular=[0, 0], demand=[3], cap=2, arrival=0.5)
    assert day(stackelberg_equilibrium(game)).data("With uniform use") == pytest.approx([1, 2])


def test_a_long_title_and_a_large_fleet_stay_inside_the_picture():
    picture = day(perfect(5000, 3), title="A long title with $x^$ in it. " * 5, unit="GWh")
    assert illegible(picture) == []


@pytest.mark.parametrize("hours", [0, -1, np.nan])
def test_a_bad_slot_length_is_refused(hours):
    with pytest.raises(InputError, match="slot_hours"):
        day(perfect(2, 3), slot_hours=hours)
