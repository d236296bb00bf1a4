"""The exact search that the chapters rely on, and the solver against it."""

from fractions import Fraction

import numpy as np
import pytest

from gridlib import Game, stackelberg_equilibrium
from gridlib.small_games import PARTS, Fleet, fleets

SLOW_AND_FAST = Fleet(demand=(4, 2), cap=(2, 4), slots=3)
BEST, SCALE = (4, Fraction(3, 2), Fraction(1, 2)), [Fraction(2)] * 3


def test_the_search_solves_the_example_as_by_hand():
    assert SLOW_AND_FAST.totals.max() == 4 * PARTS
    assert SLOW_AND_FAST.best_total((5, 1, 0)) == BEST
    split = SLOW_AND_FAST.split(BEST, SCALE)
    assert split == [(2, 1.5, 0.5), (2, 0, 0)]
    assert SLOW_AND_FAST.lowest_price(split, SCALE, floor=Fraction(5, 2)) == (2.5, 3.5, 4)


@pytest.mark.parametrize(("shift", "holds"), [(0, True), (1, True), (Fraction(-1, 1000), False)])
def test_a_price_that_is_too_low_is_no_equilibrium(shift, holds):
    offset = [1, Fraction(11, 2) + shift, Fraction(15, 2) + shift]
    assert SLOW_AND_FAST.is_equilibrium(SLOW_AND_FAST.split(BEST, SCALE), offset, SCALE) is holds


def test_an_unreachable_total_has_no_split():
    with pytest.raises(ArithmeticError, match="no exact schedules"):
        SLOW_AND_FAST.split((5, 1, 0), SCALE)


def test_an_uneven_split_has_no_price():
    twins = Fleet(demand=(2, 2), cap=(2, 2), slots=2)
    with pytest.raises(ArithmeticError, match="no price"):
        twins.lowest_price([(2, 0), (0, 2)], SCALE, floor=0)


@pytest.mark.parametrize("surplus", [(4, 1, 0), (3, 3, 0), (2, 0, 0)])
def test_the_solver_agrees_with_the_search_when_slots_and_users_tie(surplus):
    for fleet in (each for each in fleets() if each.slots == len(surplus)):
        game = Game(renewable=surplus, regular=[0, 0, 0], demand=fleet.demand, cap=fleet.cap)
        found, best = stackelberg_equilibrium(game), fleet.best_total(surplus)
        np.testing.assert_allclose(found.flexible, np.array(best, float), atol=1e-8)
        if found.route != "formula":
            scale = [Fraction(sum(fleet.demand), fleet.slots)] * fleet.slots
            split = fleet.split(best, scale)
            price = fleet.lowest_price(split, scale, floor=2 + Fraction(1, game.n_users))
            np.testing.assert_allclose(found.schedule, np.array(split, float), atol=1e-8)
            np.testing.assert_allclose(found.price, np.array(price, float), atol=1e-8)
