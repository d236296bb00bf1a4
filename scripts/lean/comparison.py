"""Run the definitions of ``Statements.lean`` on seeded rational games, and compare with gridlib."""

from collections import Counter
from dataclasses import astuple, dataclass, replace
from fractions import Fraction
from pathlib import Path
from random import Random

import numpy as np
from numpy.typing import ArrayLike

from gridlib import Equilibrium, Game, fixed_price_response, paper
from gridlib.arrays import Array
from gridlib.solve import optimality_gap

from .toolchain import LeanError, lake

GAMES = 60
# Lean's values are exact, so this allows for gridlib's rounding alone.
ROUNDING = 1e-12

Row = list[Fraction]


@dataclass(frozen=True)
class Case:
    """A game, a price (4), stays, a forecast and any schedules, in Evaluate.lean's order."""

    renewable: Row
    regular: Row
    demand: Row
    cap: Row
    a1: Row
    a2: Row
    arrival: Row
    departure: Row
    forecast: Fraction
    schedule: list[Row]

    def line(self) -> str:
        *series, forecast, schedule = astuple(self)
        return ";".join(" ".join(map(str, row)) for row in [*series, [forecast], *schedule])


def seeded(seed: int) -> Case:
    """The surplus and the caps are drawn so that each condition holds in some games only."""
    random = Random(seed)
    users, slots = random.randint(1, 5), random.randint(1, 6)

    def draw(count: int, low: int, high: int) -> Row:
        return [Fraction(random.randint(low, high), random.randint(1, 4)) for _ in range(count)]

    demand, regular, shape = draw(users, 4, 20), draw(slots, 0, 20), draw(slots, -1, 12)
    cap = [need * (1 + room) / slots for need, room in zip(demand, draw(users, 0, 12), strict=True)]
    imbalance = random.choice([Fraction(0), *draw(1, -9, 9)])
    shift = (sum(demand) - sum(shape)) / Fraction(slots) + imbalance
    renewable = [load + extra + shift for load, extra in zip(regular, shape, strict=True)]
    a1 = [scale - supply for scale, supply in zip(draw(slots, 1, 9), renewable, strict=True)]
    forecast = draw(1, -3, 6)[0] + (sum(regular) - sum(renewable)) / Fraction(slots)
    schedule = [draw(slots, 0, 9) for _ in range(users)]
    a2 = draw(slots, -9, 9)

    arrival, departure = [], []
    for need, most in zip(demand, cap, strict=True):
        spare = slots - need / most
        before, after = (spare * Fraction(random.randint(0, 3), 6) for _ in range(2))
        arrival.append(before)
        departure.append(slots - after)
    return Case(renewable, regular, demand, cap, a1, a2, arrival, departure, forecast, schedule)


def stay_values(game: Game, price: Array) -> dict[str, ArrayLike]:
    """The caps, the cheapest schedules at a price, and the test of charging evenly over a stay."""
    presence = game.stays.presence(np.arange(game.n_users)[:, None], np.arange(game.n_slots))
    even = game.demand / game.stays.duration @ presence
    supply = even - game.surplus
    return {
        "presence": presence,
        "slot_caps": game.slot_caps(),
        "cheap": fixed_price_response(game, price, ties="earliest").schedule,
        "even_cost": game.cost(even),
        "saving": supply @ even - fixed_price_response(game, supply).bills.sum(),
        "gap": optimality_gap(game, even),
    }


def gridlib_values(case: Case) -> dict[str, ArrayLike]:
    """What gridlib gives for Evaluate.lean's names. It refuses a formula whose condition fails."""
    renewable, regular, demand, cap, a1, a2, arrival, departure, guess, schedule = (
        np.array(part, dtype=float) for part in astuple(case)
    )
    game = Game(renewable=renewable, regular=regular, demand=demand, cap=cap)
    tariff, forecast, taken = paper.adjusted_tariff(game, a1, a2), float(guess), schedule.sum(0)
    played = Equilibrium(
        game=game, tariff=tariff, flexible=taken, schedule_of=schedule.__getitem__, route="given"
    )
    values: dict[str, ArrayLike] = {
        "bill": played.bills,
        "supply": played.controllable,
        "cost": played.cost,
        "price4": played.price,
        "tariff": tariff.price(taken),
        "schedules7": paper.uncapped_schedule(game, tariff),
        "scale10": paper.flattening_total(game),
        "delta": paper.forecast_error(game, forecast),
        "Condition12": paper.condition12(game).holds,
        "Condition13": paper.condition13(game).holds,
        "Condition14": paper.condition14(game).holds,
        "Condition17": paper.condition17(game, forecast).holds,
        **stay_values(replace(game, arrival=arrival, departure=departure), a2),
    }
    if values["Condition12"]:
        best = paper.perfect_equilibrium(game)
        values |= {"price9": best.tariff.price(taken), "schedules11": best.schedule}
    if values["Condition13"] and values["Condition14"]:
        ideal = paper.renewable_only_equilibrium(game)
        values |= {"price0": ideal.tariff.price(taken), "chi": ideal.schedule}
    if values["Condition17"]:
        guessed = paper.forecast_equilibrium(game, forecast)
        values |= {"price15": guessed.tariff.price(taken), "sigma": guessed.schedule}
        values["cost18"] = paper.forecast_cost(game, forecast)
    return values


def lean_values(folder: Path, cases: list[Case]) -> list[dict[str, list[float]]]:
    lake(folder, "build", "Statements")
    games = "".join(f"{case.line()}\n" for case in cases)
    printed = lake(folder, "env", "lean", "--run", "Evaluate.lean", given=games)
    return [
        {
            name: [float(Fraction(number)) for number in numbers]
            for name, *numbers in map(str.split, block.splitlines())
        }
        for block in printed.strip().split("\n\n")
    ]


def compare(folder: Path) -> Counter[str]:
    """Raise if any value differs. Otherwise count the games in which each name was compared."""
    cases = [seeded(seed) for seed in range(GAMES)]
    compared: Counter[str] = Counter()
    for case, exact in zip(cases, lean_values(folder, cases), strict=True):
        values = gridlib_values(case)
        for name, value in values.items():
            rounded = np.ravel(value).astype(float).tolist()
            if not np.allclose(rounded, exact[name], rtol=ROUNDING, atol=ROUNDING):
                raise LeanError(
                    f"{name} is {exact[name]} in Lean but {rounded} in gridlib, for {case.line()}"
                )
        compared.update({name: int(name in values) for name in exact})
    return compared
