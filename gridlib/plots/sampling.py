"""Power curves, and the energy per slot that they give at several slot lengths."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from gridlib.arrays import Array
from gridlib.paper.curves import slot_energy
from gridlib.plots.style import BLUE, GREEN, INK, ORANGE, PURPLE, WIDTH, Picture, styled

MARKS = (("o", BLUE), ("+", ORANGE), ("^", GREEN), ("*", PURPLE))


@styled
def sampled_curves(renewable: Array, regular: Array, slot_counts: Sequence[int]) -> Picture:
    """Figure 4: a day's two power curves in GW, and their integrals over each slot.

    ``Picture.data`` knows each set of points by a name such as "Renewable supply, T = 24".
    """
    figure = Figure(figsize=(WIDTH, 5.4))
    panels = figure.subplots(2, sharex=True)
    curves = {"Renewable supply": renewable, "Regular demand": regular}
    for axes, (name, power) in zip(panels, curves.items(), strict=True):
        hours = (np.arange(power.size) + 0.5) * 24 / power.size
        axes.plot(hours, power, color=INK, linewidth=1.2, label=name)
        for index, slots in enumerate(slot_counts):
            marker, colour = MARKS[index % len(MARKS)]
            points = (np.arange(slots) + 0.5) * 24 / slots, slot_energy(power, slots)
            axes.plot(*points, marker, color=colour, markersize=5, label=f"{name}, T = {slots}")
        axes.set(title=name, ylabel="Line: GW\nPoints: GWh per slot", ylim=(0, 1.1 * power.max()))
    panels[1].set(xlabel="Hour of the day", xlim=(0, 24), xticks=range(0, 25, 3))
    names = ["Power", *(f"$T$ = {slots}" for slots in slot_counts)]
    figure.legend(panels[0].lines, names, loc="outside upper center", ncols=5)
    figure.align_ylabels()
    alt = (
        "Renewable power (top) and regular demand (bottom) over 24 hours. Rows of points show the "
        f"energy per slot for T = {', '.join(map(str, slot_counts))}: more slots, a lower row."
    )
    return Picture(figure, alt)
