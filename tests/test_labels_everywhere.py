"""One rule holds wherever two labelled things meet, in every public function that takes one."""

import inspect
import pkgutil
import re
import warnings
from dataclasses import replace
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

import gridlib
from gridlib import Game, InputError, Tariff, fleet, paper, solve
from gridlib.plots.explorer import two_prices
from gridlib.plots.model import responses
from gridlib.plots.proofs import levelling
from gridlib.plots.report import report
from gridlib.solve import reference
from gridlib.symbolic.games import data_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

HOURS = pd.date_range("2025-06-01 12:00", periods=2, freq="h")
NAMES = pd.Index(["Ann", "Bob"])
HOUR, DAY = pd.Timedelta("1h"), pd.Timedelta("1D")


def game_on(slots, users=NAMES):
    demand = pd.Series([1, 3], users)
    return Game(renewable=pd.Series([5, 3], slots), regular=[2, 1], demand=demand, cap=[3, 4])


def total_on(slots):
    return pd.Series([2.5, 1.5], slots)


def tariff_on(slots):
    return Tariff(offset=pd.Series([0, 1], slots), scale=[1, 2])


def schedule_on(slots, users=NAMES):
    return pd.DataFrame([[0.5, 0.5], [2, 1]], users, slots)


GAME, TARIFF, TOTAL = game_on(HOURS), tariff_on(HOURS), total_on(HOURS)
BEST = solve.stackelberg_equilibrium(GAME)
ROWS, PATH = schedule_on(HOURS), np.array([[0.0, 0], [1, 1]])
CAPTIONS = {"title": "", "unit": None, "slot_hours": None}

# Each call has one argument on the slots that it is given, and the others on HOURS.
MEETINGS = {
    "Game(regular)": lambda at: Game(renewable=TOTAL, regular=total_on(at), demand=[1], cap=1),
    "Game(labels)": lambda at: replace(GAME, renewable=total_on(at)),
    "Game.cost(flexible)": lambda at: GAME.cost(total_on(at)),
    "Game.read_slots(values)": lambda at: GAME.read_slots("total", total_on(at)),
    "Tariff(scale)": lambda at: Tariff(TOTAL, total_on(at)),
    "Tariff(labels)": lambda at: replace(TARIFF, scale=total_on(at)),
    "Tariff.price(flexible)": lambda at: TARIFF.price(total_on(at)),
    "adjusted_tariff(a1)": lambda at: paper.adjusted_tariff(GAME, total_on(at), TOTAL),
    "adjusted_tariff(a2)": lambda at: paper.adjusted_tariff(game_on(None), TOTAL, total_on(at)),
    "algorithm1(tariff)": lambda at: paper.algorithm1(GAME, tariff_on(at)),
    "algorithm1(start)": lambda at: paper.algorithm1(GAME, TARIFF, start=schedule_on(at)),
    "algorithm2(start)": lambda at: paper.algorithm2(GAME, start=tariff_on(at)),
    "best_response(others)": lambda at: fleet.best_response(TARIFF, total_on(at), 1),
    "best_responses(tariff)": lambda at: fleet.best_responses(GAME, tariff_on(at), ROWS),
    "best_responses(schedule)": lambda at: fleet.best_responses(GAME, TARIFF, schedule_on(at)),
    "data_of(tariff)": lambda at: data_of(GAME, tariff_on(at)),
    "fixed_price_response(price)": lambda at: solve.fixed_price_response(GAME, total_on(at)),
    "levelling(others)": lambda at: levelling(TARIFF, total_on(at), TOTAL),
    "levelling(reply)": lambda at: levelling(TARIFF, TOTAL, total_on(at)),
    "nash_equilibrium(tariff)": lambda at: solve.nash_equilibrium(GAME, tariff_on(at)),
    "nash_schedule(tariff)": lambda at: reference.nash_schedule(GAME, tariff_on(at)),
    "optimality_gap(total)": lambda at: solve.optimality_gap(GAME, total_on(at)),
    "overloaded_slots(total)": lambda at: fleet.overloaded_slots(GAME, total_on(at)),
    "regret(tariff)": lambda at: fleet.regret(GAME, tariff_on(at), ROWS),
    "regret(schedule)": lambda at: fleet.regret(game_on(None), TARIFF, schedule_on(at)),
    "report(before)": lambda at: report(BEST, total_on(at), **CAPTIONS),
    "responses(tariff)": lambda at: responses(GAME, tariff_on(at), PATH),
    "steering_tariff(target)": lambda at: reference.steering_tariff(GAME, total_on(at)),
    "two_prices(forecast)": lambda at: two_prices(BEST, paper.perfect_equilibrium(game_on(at)), ""),
    "uncapped_schedule(tariff)": lambda at: paper.uncapped_schedule(GAME, tariff_on(at)),
}
# The solvers' own steps get arrays that have been read before.
INNER = {"cheapest_first", "gap_to_vertex", "perfect_by_vertex", "newton"}


def takes_two_labelled_things(function):
    kinds = [str(each.annotation) for each in inspect.signature(function).parameters.values()]
    owners = [kind for kind in kinds if re.search(r"\.(Game|Tariff|\w*Equilibrium)\b", kind)]
    arrays = [kind for kind in kinds if "numpy" in kind]
    return owners and len(owners) + len(arrays) > 1


def test_every_public_function_in_which_two_can_meet_is_listed():
    paths = [found.name for found in pkgutil.walk_packages(gridlib.__path__, "gridlib.")]
    modules = [import_module(path) for path in paths if "._" not in path]
    found = {
        name
        for module in modules
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if name[0] != "_" and "._" not in function.__module__
        if takes_two_labelled_things(function)
    }
    assert found - INNER == {name.split("(")[0] for name in MEETINGS if name[0].islower()}


@pytest.mark.parametrize("meet", MEETINGS.values(), ids=MEETINGS)
def test_a_moved_label_is_refused_another_day_warns_and_the_default_index_fits(meet):
    for moved in (HOURS[::-1], HOURS + HOUR):
        with pytest.raises(InputError, match="same slot at different places"), quietly():
            meet(moved)
    with pytest.warns(UserWarning, match="slot 1 is 2025-06-0. 12:00:00 in .* but") as caught:
        meet(HOURS + DAY)
    assert [each.filename for each in caught if each.category is UserWarning] == [__file__]
    meet(HOURS)
    meet(None)


def quietly():
    """A game whose slots run backwards has a warning of its own."""
    return warnings.catch_warnings(action="ignore")


USER_MEETINGS = {
    "Game(cap)": lambda who: Game(
        renewable=TOTAL, regular=0, demand=pd.Series([1, 3], NAMES), cap=pd.Series([3, 4], who)
    ),
    "replace(cap)": lambda who: replace(GAME, cap=pd.Series([3, 4], who)),
    "replace(arrival)": lambda who: replace(GAME, arrival=pd.Series(HOURS, who)),
    "regret(schedule)": lambda who: fleet.regret(GAME, TARIFF, schedule_on(HOURS, who)),
    "algorithm1(start)": lambda who: paper.algorithm1(GAME, TARIFF, start=schedule_on(HOURS, who)),
}


@pytest.mark.parametrize("meet", USER_MEETINGS.values(), ids=USER_MEETINGS)
def test_the_rule_holds_for_users_too(meet):
    with pytest.raises(InputError, match=r"same user at different places.*user 1 is Ann in"):
        meet(NAMES[::-1])
    with pytest.warns(UserWarning, match="user 2 is Bob in .* but Cy"):
        meet(["Ann", "Cy"])
    meet(NAMES)
    meet(None)


TIGHT = replace(GAME, cap=[0.5, 1.6])
MAKERS = {
    "adjusted": lambda: paper.adjusted_tariff(GAME, [0, 0], [0, 0]),
    "algorithm2": lambda: paper.algorithm2(GAME).tariff,
    "floored": lambda: solve.floored_tariff(GAME),
    "forecast": lambda: paper.forecast_tariff(GAME, -2),
    "formula": lambda: BEST.tariff,
    "no forecast": lambda: solve.no_forecast_tariff(GAME),
    "projection": lambda: solve.stackelberg_equilibrium(TIGHT).tariff,
    "stays": lambda: solve.stackelberg_equilibrium(replace(GAME, arrival=0.5)).tariff,
    "steering": lambda: reference.steering_tariff(GAME, TOTAL)[0],
}


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_a_tariff_made_for_a_game_has_its_slots(make):
    tariff, next_day = make(), game_on(HOURS + DAY)
    with pytest.warns(UserWarning, match="06-02 12:00:00 in the game but 2025-06-01"):
        solve.nash_equilibrium(next_day, tariff)
    solve.nash_equilibrium(next_day, Tariff(tariff.offset, tariff.scale))


def test_a_table_that_was_sorted_again_is_noticed_without_labels_too():
    for game in game_on(None, None), Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[3, 4]):
        best = solve.stackelberg_equilibrium(game)
        slots, users = best.to_frame()[::-1], best.bills_frame()[::-1]
        tariff = Tariff(slots.offset, slots.scale)
        with pytest.warns(UserWarning, match="tariff has the slots 0, 1, 2, ... in another order"):
            solve.nash_equilibrium(game, tariff)
        with pytest.warns(UserWarning, match="in another order than the tariff"):
            best.tariff.price(slots.flexible)
        with pytest.warns(UserWarning, match="cap has the users 0, 1, 2, ... in another order"):
            replace(game, cap=users.cap)


def test_a_game_whose_own_labels_are_shuffled_numbers_takes_the_default_index():
    game = game_on([1, 0], [1, 0])
    schedule = schedule_on(None, None)
    assert fleet.regret(game, tariff_on([1, 0]), schedule).shape == (2,)
    assert game.cost(total_on(None)) == game.cost([2.5, 1.5])


@pytest.mark.parametrize(
    "slots", [HOURS + HOUR, pd.date_range("2025-06-01 11:00", periods=4, freq="h")]
)
def test_a_new_window_does_not_move_a_stay(slots):
    cars = replace(GAME, arrival=HOURS[1])
    grid = {"renewable": pd.Series(5, slots), "regular": 0}
    with pytest.raises(InputError, match="the original and renewable have the same slot"):
        replace(cars, **grid)
    again = replace(cars, **grid, arrival=HOURS[1], departure=None)
    assert slots[int(again.arrival[0])] == HOURS[1]


def test_a_copy_takes_new_labels_if_nothing_is_left_that_the_old_ones_ordered():
    backwards = pd.Series([3, 1], NAMES[::-1])
    for copy in (
        replace(GAME, demand=backwards, cap=backwards),
        replace(GAME, demand=backwards, cap=[3, 1]),
        replace(replace(GAME, cap=9), demand=backwards),
        replace(GAME, demand=backwards, labels=None),
    ):
        assert list(copy.labels.users) == ["Bob", "Ann"]
    assert replace(GAME, cap=pd.Series([5, 5])).labels.users.equals(NAMES)


@pytest.mark.parametrize("other", [np.ones(2), [1, 1], TOTAL, BEST, None])
def test_what_is_no_tariff_is_refused_wherever_one_is_taken(other):
    for call in (
        lambda: solve.nash_equilibrium(GAME, other),
        lambda: reference.nash_schedule(GAME, other),
        lambda: paper.algorithm1(GAME, other),
        lambda: paper.uncapped_schedule(GAME, other),
        lambda: fleet.best_response(other, TOTAL, 1),
        lambda: fleet.regret(GAME, other, ROWS),
        lambda: levelling(other, TOTAL, TOTAL),
        lambda: responses(GAME, other, PATH),
    ):
        with pytest.raises(InputError, match=r"tariff is not a tariff.*fixed_price_response"):
            call()
