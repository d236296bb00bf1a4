"""Two users who take turns, in the plane of their first-slot energies."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from gridlib.arrays import Array
from gridlib.plots.style import INK, PURPLE, WIDTH, Picture, styled

_ARROW = {"arrowstyle": "-|>", "color": INK, "linewidth": 1}
_LEAST_STEP_WITH_ARROW = 0.2


def draw_turns(axes: Axes, path: Array) -> None:
    """Draw the staircase ``path``, with an arrow on each step that is long enough for one."""
    axes.plot(*path.T, ".-", color=INK, linewidth=1, label="Taking turns", zorder=3)
    extent = np.ptp(path, axis=0).max()
    for before, after in pairwise(path):
        if np.abs(after - before).max() > _LEAST_STEP_WITH_ARROW * extent:
            axes.annotate("", (before + 2 * after) / 3, before, arrowprops=_ARROW)
    axes.annotate("start", path[0], xytext=(0, 7), textcoords="offset points", ha="center")
    axes.set_xlabel("User 1's energy in slot 1, $x$ (kWh)")
    axes.set_ylabel("User 2's energy in slot 1, $y$ (kWh)")


def point_at(axes: Axes, point: Array, name: str) -> None:
    axes.annotate(
        name,
        (point[0], point[1]),
        xytext=(-35, -20),
        textcoords="offset points",
        ha="right",
        va="center",
        arrowprops={
            **_ARROW,
            "arrowstyle": "-",
            "linestyle": ":",
            "relpos": (1, 0.5),
            "shrinkB": 4,
        },
        bbox={"facecolor": "white", "edgecolor": "none", "boxstyle": "round,pad=0.2"},
    )


@styled
def bowl(potential: Callable[[Array, Array], Array], path: Array) -> Picture:
    """The contours of a ``potential`` on the unit square, and a ``path`` that descends it."""
    figure = Figure(figsize=(WIDTH, 4.2))
    axes = figure.subplots()
    x, y = np.meshgrid(*[np.linspace(0, 1, 201)] * 2)
    heights = potential(x, y)
    # Equal steps in the root of the height give a quadratic evenly spaced rings.
    levels = heights.min() + np.ptp(heights) * np.linspace(0, 1, 12) ** 2
    colours = [to_rgba(PURPLE, alpha) for alpha in np.linspace(0.6, 0, levels.size - 1)]
    axes.contourf(x, y, heights, levels, colors=colours)
    axes.contour(x, y, heights, levels[1:-1], colors=PURPLE, linewidths=0.8, linestyles="-")
    axes.plot([], [], color=PURPLE, linewidth=1, label=r"Equal $\Phi$ (darker is lower)")
    draw_turns(axes, path)
    point_at(axes, path[-1], "The bottom")
    axes.set(xlim=(-0.06, 1.05), ylim=(-0.05, 1.05))
    axes.grid(False)
    figure.legend(loc="outside upper center", ncols=2)
    alt = (
        "The potential's contours are nested ellipses. A staircase of best responses crosses "
        f"them inwards, and ends at their centre near ({path[-1, 0]:.3g}, {path[-1, 1]:.3g})."
    )
    return Picture(figure, alt)
