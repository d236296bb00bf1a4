import pytest
from matplotlib.figure import Figure

from book.tools.commands.legibility import illegible
from gridlib.plots.style import WIDTH, Picture, styled


@styled
def picture(width=WIDTH, label="Supply", **text):
    figure = Figure(figsize=(width, 2))
    axes = figure.subplots()
    axes.plot([0, 1], label=label)
    axes.text(0.5, 0.5, "note", **text)
    figure.legend(loc="outside upper left")
    return Picture(figure, "A line.")


@pytest.mark.parametrize(
    ("changes", "faults"),
    [
        ({}, []),
        ({"fontsize": 10}, ["below 10.8 points: note"]),
        ({"label": "a long name " * 9}, ["cut off at the right"]),
    ],
)
def test_small_or_clipped_text_is_reported(changes, faults):
    assert illegible(picture(**changes)) == faults


def test_a_wider_figure_needs_larger_text():
    (fault,) = illegible(picture(width=7.2))
    assert fault.startswith("below 13.0 points")
    assert "Supply" in fault
