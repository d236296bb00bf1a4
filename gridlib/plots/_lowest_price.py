"""The picture of the chapter on the lowest exact price."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gridlib.arrays import Array
from gridlib.display import filled
from gridlib.game import Equilibrium
from gridlib.plots.style import INK, PURPLE, WIDTH, Picture, styled


def _mark_step(axes: Axes, slot: int, heights: Array, word: str) -> None:
    """An arrow from the height in ``slot`` to that in the next slot."""
    before, after = heights[slot - 1 : slot + 1]
    axes.plot([slot, slot + 1], [before, before], ":", color=INK, linewidth=1)
    arrow = {"arrowstyle": "-|>", "color": INK, "shrinkA": 0, "shrinkB": 4}
    axes.annotate("", (slot + 1, after), (slot + 1, before), arrowprops=arrow)
    text = filled("{} {}", word, abs(after - before))
    middle = (slot + 1, 0.4 * before + 0.6 * after)
    axes.annotate(text, middle, (6, 0), textcoords="offset points", va="center")


@styled
def drops_and_rises(result: Equilibrium, names: Sequence[str]) -> Picture:
    """The schedules with the largest drop after each slot, over the price with its rises."""
    figure = Figure(figsize=(WIDTH, 4.6))
    upper, lower = figure.subplots(2, sharex=True)
    slots = np.arange(1, result.game.n_slots + 1)
    for name, row, marker in zip(names, result.schedule, "os^vD", strict=False):
        upper.plot(slots, row, marker=marker, label=name)
    lower.plot(slots, result.price, "o-", color=PURPLE, label="Price")
    drops = -np.diff(result.schedule)
    for slot, user in enumerate(drops.argmax(axis=0), start=1):
        _mark_step(upper, slot, result.schedule[user], "drop")
        _mark_step(lower, slot, result.price, "rise")
    upper.set(ylabel="Energy")
    upper.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=len(names), borderpad=0)
    lower.set(xlabel="Slot", ylabel="Price", xticks=slots, xlim=(0.85, slots[-1] + 0.45))
    figure.align_ylabels()
    alt = filled(
        "Above, the users' energy falls from slot to slot, and the largest drops are {}. Below, "
        "the price starts at {} and rises by {}.",
        drops.max(axis=0),
        result.price[0],
        np.diff(result.price),
    )
    return Picture(figure, alt)
