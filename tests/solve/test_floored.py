"""The paper's tariff with a floor under its denominator."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gridlib import Game, InputError, floored_tariff, nash_equilibrium, paper

DARK_EVENING = {"renewable": [6, 3, 0], "regular": 0, "demand": [4, 2]}


def test_it_is_the_papers_tariff_if_the_floor_is_not_met():
    game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    floored, printed = floored_tariff(game), paper.optimal_tariff(game)
    assert_array_equal([floored.offset, floored.scale], [printed.offset, printed.scale])


def test_only_the_denominator_changes():
    tariff = floored_tariff(Game(**DARK_EVENING, cap=4), floor=0.25)
    assert_allclose(tariff.price([1, 1, 1]), 1 + 1 / 2 + 1 / np.array([5, 2, 0.5]))


def test_it_reads_no_cap_and_no_stay():
    free, bound = Game(**DARK_EVENING, cap=4), Game(**DARK_EVENING, cap=2, arrival=1)
    assert_array_equal(floored_tariff(free).scale, floored_tariff(bound).scale)


def test_a_low_floor_makes_a_slot_dear_that_the_caps_force_users_into():
    rigid = Game(**DARK_EVENING, cap=[4 / 3, 2 / 3])
    price = nash_equilibrium(rigid, floored_tariff(rigid, 0.01)).price
    assert price.max() == pytest.approx(1 + 1 / 2 + 100)


@pytest.mark.parametrize("floor", [0, -0.1, 10, np.nan, "0.1", [0.1], True, None])
def test_a_bad_floor_is_named(floor):
    with pytest.raises(InputError, match="floor is"):
        floored_tariff(Game(**DARK_EVENING, cap=4), floor)
