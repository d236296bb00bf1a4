"""Power curves, and the energy per slot that they give at several slot lengths."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np

from gridlib.arrays import Array
from gridlib.paper.curves import slot_energy
from gridlib.plots.layout import subplots
from gridlib.plots.style import BLUE, GREEN, INK, ORANGE, PURPLE, Picture, styled

MARKS = (("o", BLUE), ("+", ORANGE), ("^", GREEN), ("*", PURPLE))


def _middles(parts: int) -> Array:
    return (np.arange(parts) + 0.5) * 24 / parts


@styled
def sampled_curves(renewable: Array, regular: Array, slot_counts: Sequence[int]) -> Picture:
    """Figure 4: a day's two power curves, and below them their integrals over each slot.

    Parameters
    ----------
    renewable, regular
        Power in GW, at evenly spaced times of one day.
    slot_counts
        The numbers of slots into which the day is cut.

    Returns
    -------
    Picture
        Its ``data`` knows each set of points by a name such as "Renewable supply, T = 24".

    References
    ----------
    Figure 4 of arXiv:2407.09948.

    Examples
    --------
    >>> import numpy as np
    >>> from gridlib.plots.sampling import sampled_curves
    >>> picture = sampled_curves(np.array([1.0, 3.0]), np.array([2.0, 2.0]), slot_counts=[2, 4])
    >>> picture.data("Renewable supply, T = 4")
    array([ 6.,  6., 18., 18.])
    """
    figure, (top, *panels) = subplots(6.8, 3, sharex=True)
    curves = [("Renewable supply", renewable, "-"), ("Regular demand", regular, "--")]
    for axes, (name, power, dashes) in zip(panels, curves, strict=True):
        top.plot(_middles(power.size), power, dashes, color=INK, linewidth=1.2, label=name)
        for slots, (marker, colour) in zip(slot_counts, cycle(MARKS)):
            points = _middles(slots), slot_energy(power, slots)
            axes.plot(*points, marker, color=colour, markersize=5, label=f"{name}, T = {slots}")
        axes.set(title=name, ylabel="Energy\n(GWh per slot)", ylim=(0, 1.1 * axes.dataLim.ymax))
    top.set(ylabel="Power (GW)", ylim=(0, None))
    top.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderpad=0)
    panels[1].set(xlabel="Hour of the day", xlim=(0, 24), xticks=range(0, 25, 3))
    names = [f"$T$ = {slots}" for slots in slot_counts]
    figure.legend(panels[0].lines, names, loc="outside lower center", ncols=4)
    figure.align_ylabels()
    alt = (
        "Renewable power and regular demand over 24 hours. Below, rows of points show their "
        f"energy per slot for T = {', '.join(map(str, slot_counts))}: more slots, a lower row."
    )
    return Picture(figure, alt)
