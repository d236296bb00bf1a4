"""The command's picture: one day before and after the tariff, and the cost of every day."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, DayLocator

from gridlib.arrays import Array
from gridlib.game import Equilibrium
from gridlib.plots.day import time_axis
from gridlib.plots.layout import subplots
from gridlib.plots.style import CONTROLLABLE, FLEXIBLE, GREY, INK, RENEWABLE, Picture, styled

if TYPE_CHECKING:
    import pandas as pd


def _costs(axes: Axes, days: "pd.DataFrame", unit: str | None) -> None:
    dates = np.array(days.index, dtype="datetime64[D]")
    size = 6 if len(days) < 60 else 2.5
    for name, colour in (("before", GREY), ("after", CONTROLLABLE)):
        axes.plot(dates, days[f"cost_{name}"], "o", ms=size, color=colour, label=f"Cost {name}")
    short = np.ptp(dates) < np.timedelta64(7, "D")
    locator = DayLocator() if short else AutoDateLocator()  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    axes.yaxis.set_major_formatter("{x:,.12g}")
    axes.set(title="Every day", ylabel=f"Variance ({unit}²)" if unit else "Variance")


@styled
def report(
    result: Equilibrium,
    before: Array,
    *,
    title: str,
    unit: str | None,
    slot_hours: float | None,
    days: "pd.DataFrame | None" = None,
) -> Picture:
    """Show ``result`` beside the controllable supply ``before`` it, with ``title`` as typed.

    ``days`` has the columns ``cost_before`` and ``cost_after``, by date.
    """
    game = result.game
    heights = [3, 2.5, 1.5] if days is None else [3, 2.5, 1.5, 2]
    before = game.read_slots("before", before)
    figure, panels = subplots(0.85 * sum(heights), len(heights), height_ratios=heights)
    energy = f"{unit or 'Energy'} per slot"
    for axes, label in zip(panels, (energy, energy, "Price"), strict=False):
        edges = time_axis(axes, game.n_slots, slot_hours)
        axes.set(ylabel=label, xlabel=axes.get_xlabel() if label == "Price" else "")
    for panel, values, label, colour, line in (
        (0, game.renewable, "Renewable", RENEWABLE, "-"),
        (0, before + game.renewable, "Demand before", GREY, "--"),
        (0, game.regular + result.flexible, "Demand after", FLEXIBLE, "-"),
        (1, before, "Controllable\nbefore", GREY, "--"),
        (1, result.controllable, "Controllable\nafter", CONTROLLABLE, "-"),
        (2, result.price, "Price", INK, "-"),
    ):
        panels[panel].stairs(values, edges, baseline=None, label=label, ec=colour, ls=line, lw=2)
    panels[0].set_title(title if len(title) < 46 else f"…{title[-44:]}", parse_math=False)
    # A flat price would otherwise be stretched until its rounding errors show.
    margin = 0.1 * max(np.ptp(result.price), 0.1)
    panels[2].set_ylim(result.price.min() - margin, result.price.max() + margin)
    if days is not None:
        _costs(panels[3], days, unit)
    for axes in (*panels[:2], *panels[3:]):
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    figure.align_ylabels()
    alt = (
        "Demand and controllable supply through one day, before and after the tariff, with the "
        "renewable supply and the price."
    )
    return Picture(figure, alt if days is None else f"{alt} Below, the cost of every day.")
