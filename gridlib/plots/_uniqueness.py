"""The picture of two users who take turns on the potential."""

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from gridlib.arrays import Array
from gridlib.plots.style import BLUE, GREY, INK, RED, WIDTH, Picture, styled


@styled
def descent(
    height: Callable[[Array, Array], Array], low: Array, high: Array, path: Array, bottom: Array
) -> Picture:
    """The contours of ``height`` through each point of a ``path``, in the box that bounds allow.

    A point holds what two users take in slot 1. The box runs from ``low`` to ``high``, and
    ``bottom`` is the lowest point if there are no bounds.
    """
    figure = Figure(figsize=(WIDTH, 4.2))
    axes = figure.subplots()
    first, last = np.minimum(low - 1, bottom - 3), np.maximum(high + 1, bottom + 3)
    grid = np.meshgrid(*np.linspace(first, last, 200).T)
    axes.contour(
        *grid, height(*grid), np.unique(height(*path.T)), colors=GREY, linestyles="solid"
    ).set_linewidth(1)
    corner = (low[0], low[1])
    box = Rectangle(corner, *(high - low), color=BLUE, alpha=0.15, lw=0, label="Within the bounds")
    axes.add_patch(box)
    axes.plot(*path.T, "o-", color=BLUE, markersize=5, label="Taking turns")
    axes.plot(*path[-1], "*", color=RED, markersize=15, label="Equilibrium")
    axes.plot(*bottom, "x", color=INK, markersize=8, label="Bottom of the bowl")
    axes.annotate("Start", path[0], xytext=(5, 7), textcoords="offset points")
    axes.set(xlabel="User 1's energy in slot 1", ylabel="User 2's energy in slot 1", aspect="equal")
    axes.grid(False)
    figure.legend(loc="outside upper center", ncols=2)
    stops = ", ".join(f"({across:g}, {up:g})" for across, up in path)
    alt = (
        f"Oval contours around the point ({bottom[0]:g}, {bottom[1]:g}), and a box of allowed "
        f"choices. A path of horizontal and vertical steps in the box visits {stops}. "
        "Each step ends on a lower contour."
    )
    return Picture(figure, alt)
