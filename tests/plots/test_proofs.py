import numpy as np
import pytest

from gridlib import Tariff
from gridlib.plots.proofs import levelling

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
