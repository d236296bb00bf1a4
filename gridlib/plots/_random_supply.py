"""The pictures of the chapter on random supply."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from gridlib.arrays import Array
from gridlib.plots.style import BLUE, GREY, INK, ORANGE, WIDTH, Picture, styled


@styled
def one_random_day(fixed: Array, replanned: Array) -> Picture:
    """Controllable supply on one day, under a fixed plan and when the users plan again."""
    figure = Figure(figsize=(WIDTH, 3.2))
    axes = figure.subplots()
    edges = np.arange(fixed.size + 1) + 0.5
    axes.stairs(fixed, edges, baseline=None, color=GREY, linewidth=1.5, label="Fixed plan")
    axes.stairs(replanned, edges, baseline=None, color=BLUE, linewidth=2.5, label="Planning again")
    axes.set(xlabel="Slot", ylabel="Controllable supply $c(t)$", xlim=edges[[0, -1]])
    figure.legend(loc="outside upper center", ncols=2)
    steps, half = np.abs(np.diff(replanned)), fixed.size // 2
    alt = (
        f"Controllable supply over {fixed.size} slots. Under the fixed plan it jumps by "
        f"{np.abs(np.diff(fixed)).mean():.2f} a slot on average. When users plan again it moves by "
        f"{steps[:half].mean():.2f} a slot in the first half of the day, and by "
        f"{steps[half:].mean():.2f} in the second."
    )
    return Picture(figure, alt)


@styled
def cost_by_correlation(
    grid: Array, floor: Array, correlations: Array, simulated: Mapping[str, Array]
) -> Picture:
    """The ``floor`` on a ``grid`` of correlations, and three rules' simulated mean costs."""
    figure = Figure(figsize=(WIDTH, 3.8))
    axes = figure.subplots()
    looks = [("^:", GREY), ("s:", ORANGE), ("o", BLUE)]
    for (label, costs), (form, colour) in zip(simulated.items(), looks, strict=True):
        axes.plot(correlations, costs, form, color=colour, linewidth=1.2, label=label)
    axes.plot(grid, floor, color=INK, linewidth=1.2, zorder=1.9, label="Floor of result K")
    axes.set(xlabel=r"Correlation $\rho$ of neighbouring errors", ylim=(0, None))
    axes.set_ylabel(r"Expected cost / $\sigma^2$")
    figure.legend(loc="outside upper center", ncols=2)
    ends = "; ".join(f"{name}, {x[0]:.2f} to {x[-1]:.2f}" for name, x in simulated.items())
    alt = (
        f"Expected cost as the correlation goes from {correlations[0]:g} to {correlations[-1]:g}: "
        f"{ends}. The floor starts at {floor[0]:.2f} and peaks at {floor.max():.2f}."
    )
    return Picture(figure, alt)
