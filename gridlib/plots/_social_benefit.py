"""The picture of the chapter on social benefit."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from gridlib.arrays import Array
from gridlib.plots.style import BLUE, GREY, INK, ORANGE, WIDTH, Picture, styled

# A colour and a line width for each supply. A thin line stays visible on top of a thick one.
LOOKS = [(GREY, 2), (ORANGE, 5), (BLUE, 2)]


@styled
def excess_over(supplies: Mapping[str, Array], marked: float, heights: Array) -> Picture:
    """Three supplies with their part above one height, and the size of that part at each height."""
    figure = Figure(figsize=(WIDTH, 5.0))
    grid = figure.add_gridspec(2, len(LOOKS), height_ratios=(2, 3))
    curves = figure.add_subplot(grid[1, :])
    top = max(supply.max() for supply in supplies.values())
    for place, (name, supply) in enumerate(supplies.items()):
        (colour, width), slots = LOOKS[place], np.arange(1, len(supply) + 1)
        bars = figure.add_subplot(grid[0, place])
        bars.bar(slots, supply, color=colour)
        bars.bar(slots, np.minimum(supply, marked), color="white", alpha=0.7)
        bars.axhline(marked, color=INK, linewidth=1, linestyle=":")
        bars.set(title=name, xlabel="Slot", xticks=slots, yticks=[0, marked], ylim=(0, top))
        bars.set_ylabel("" if place else "Supply")
        bars.grid(False)
        excess = np.maximum(np.subtract.outer(supply, heights), 0).sum(axis=0)
        curves.plot(heights, excess, color=colour, linewidth=width, label=name)
    curves.axvline(marked, color=INK, linewidth=1, linestyle=":")
    curves.set(xlabel=r"Height $\ell$", ylabel=r"Excess over $\ell$", xlim=heights[[0, -1]])
    curves.legend()
    figure.align_ylabels()
    ends = ", ".join(f"{name} at {supply.max():.0f}" for name, supply in supplies.items())
    alt = (
        f"Above, three supplies as bars, dark where they pass the height {marked}. Below, their "
        f"excess falls as the height rises, and reaches zero: {ends}."
    )
    return Picture(figure, alt)
