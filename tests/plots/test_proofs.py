import numpy as np
import pytest

from gridlib import Game, Tariff
from gridlib.plots.proofs import band, forecast_penalty, levelling

TARIFF, CROWD = Tariff(offset=[0, 0, 0], scale=[2, 4, 2]), np.array([12.0, 0, 0])


def test_levelling_labels_the_floor_the_water_and_a_negative_area():
    picture = levelling(TARIFF, CROWD, np.array([-2.5, 7, 3.5]))
    assert picture.data("Price without this user") == pytest.approx([6, 0, 0])
    assert picture.data("This user's energy") == pytest.approx([3.5] * 3)
    areas = [text.get_text() for text in picture.figure.axes[0].texts]
    assert areas == ["area -2.5", "area 7", "area 3.5"]


def test_the_level_is_that_of_the_open_water_and_not_of_a_lid_or_a_dry_floor():
    picture = levelling(TARIFF, CROWD, np.array([0.0, 5, 3]), cap=5)
    assert picture.data(r"Level $\lambda_i$") == pytest.approx([3, 3])


def test_band_marks_the_slots_that_break_either_half_of_the_condition():
    sunny = Game(renewable=[9, 22, 7, 5], regular=[7, 8, 7, 6], demand=[4, 8], cap=[1.5, 5])
    assert band(sunny, "kWh").data("(12) fails") == pytest.approx([13.25, -0.75, -1.75])


def test_forecast_penalty_shades_nothing_if_the_condition_never_holds():
    errors = np.array([1.0, 2.0])
    picture = forecast_penalty(errors, errors**2, errors, valid=errors[:0])
    assert not picture.figure.axes[0].patches
    assert picture.data("Formula (18)") == pytest.approx([1, 4])
