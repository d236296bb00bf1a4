"""No public function ignores stays: it honours them, or it refuses the game and says why."""

import inspect
import pkgutil
import re
from importlib import import_module

import numpy as np
import pytest

import gridlib
from gridlib import Game, InputError, Tariff, stackelberg_equilibrium
from gridlib.plots.day import day
from gridlib.plots.explorer import two_prices

# Each of these is tested on games with stays, or reads nothing that a stay changes.
HONOUR = {
    "explorer.cost_in_words",
    "explorer.is_flat",
    "fleet.best_responses",
    "fleet.regret",
    "fleet.uniform_total",
    "paper.formulas.flat_supply_total",
    "plots.day.day",
    "plots.explorer.two_prices",
    "plots.report.report",
    "solve.fixed_price.fixed_price_response",
    "solve.floored.floored_tariff",
    "solve.leader.best_total",
    "solve.leader.cheapest_first",
    "solve.leader.gap_to_vertex",
    "solve.leader.optimality_gap",
    "solve.leader.perfect_by_vertex",
    "solve.leader.perfect_equilibrium_exists",
    "solve.nash.nash_equilibrium",
    "solve.newton.crowd",
    "solve.newton.mean_load",
    "solve.newton.newton",
    "solve.no_forecast.no_forecast_tariff",
    "solve.reference.leader_total",
    "solve.reference.nash_schedule",
    "solve.reference.steering_tariff",
    "solve.stackelberg.stackelberg_equilibrium",
}
SLOTS = {"plots.exact.hexagon": 3}


def functions_of_a_game():
    for found in pkgutil.walk_packages(gridlib.__path__, "gridlib."):
        if "._" in found.name:
            continue
        for name, item in vars(import_module(found.name)).items():
            if inspect.isfunction(item) and item.__module__ == found.name and name[0] != "_":
                kinds = [p.annotation for p in inspect.signature(item).parameters.values()]
                if re.search(r"\.(Game|\w*Equilibrium)\b", str(kinds)):
                    yield f"{found.name}.{name}".removeprefix("gridlib."), item


FUNCTIONS = dict(functions_of_a_game())


def test_the_walk_finds_the_functions():
    assert {*HONOUR, "paper.formulas.condition12", "plots.proofs.band"} <= set(FUNCTIONS)


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - HONOUR))
def test_a_function_that_assumes_everybody_is_present_refuses(name):
    ones = np.ones(SLOTS.get(name, 2))
    game = Game(renewable=3 * ones, regular=ones, demand=[2, 2], cap=3, arrival=[0, 0.5])
    values = {"game": game, "result": stackelberg_equilibrium(game), "tariff": Tariff(ones, ones)}
    values |= {"a1": ones, "a2": ones, "total": 2 * ones, "path": np.ones((2, 2))}
    values |= {"forecast": -2.0, "error": 0.0, "unit": "kWh", "slot_hours": 1}
    parameters = inspect.signature(FUNCTIONS[name]).parameters
    with pytest.raises(InputError, match="assumes that every user is present"):
        FUNCTIONS[name](**{key: value for key, value in values.items() if key in parameters})


def test_pictures_draw_uniform_use_within_the_stays():
    game = Game(renewable=[0, 0], regular=[0, 0], demand=[3], cap=3, arrival=0.5)
    best = stackelberg_equilibrium(game)
    assert day(best).data("With uniform use").tolist() == [1, 2]
    assert two_prices(best, None, "").data("Uniform use: cost 0.250 GWh²").tolist() == [1, 2]
