"""Pictures of a battery among the users."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from gridlib.arrays import Array
from gridlib.plots.style import BLUE, GREEN, INK, ORANGE, RED, WIDTH, Picture, styled


@styled
def store_through_the_day(swing: Array, stored: Array) -> Picture:
    """The surplus's ``swing`` about its mean, and what a battery holds after each slot."""
    figure = Figure(figsize=(WIDTH, 3.4))
    axes = figure.subplots()
    edges = np.arange(swing.size + 1)
    held = np.append(stored[-1], stored)
    axes.stairs(swing, edges, fill=True, color=GREEN, alpha=0.4, label="Surplus less its mean")
    axes.plot(edges, held, "o-", color=BLUE, label="Energy in the battery")
    axes.axhline(0, color=INK, linewidth=0.8)
    end = swing.size + 0.15
    axes.annotate("", (end, held.min()), (end, held.max()), arrowprops={"arrowstyle": "<->"})
    axes.text(end + 0.08, held.mean(), "size", rotation=90, va="center")
    axes.set_xticks(edges[:-1] + 0.5, [f"Slot {slot}" for slot in edges[1:]])
    axes.set(ylabel="Energy", xlim=(-0.1, end + 0.3))
    axes.grid(False, axis="x")
    figure.legend(loc="outside upper center", ncols=2)
    alt = (
        "The battery fills while the surplus is above its mean and empties while it is below. "
        f"Its highest and lowest contents are {np.ptp(held):g} apart."
    )
    return Picture(figure, alt)


@styled
def size_against_share(shares: Array, hours: Array) -> Picture:
    """The smallest battery, in ``hours`` of mean load, with a row for each share and day."""
    figure = Figure(figsize=(WIDTH, 3.6))
    axes = figure.subplots()
    lines = {"Every day": (100, RED), "Nine days in ten": (90, ORANGE), "Half the days": (50, BLUE)}
    for label, (percent, colour) in lines.items():
        sizes = np.percentile(hours, percent, axis=1)
        axes.plot(shares, sizes, "o-", color=colour, label=label, clip_on=False)
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.set(xlabel="Flexible share of the load", ylabel="Battery, in hours of mean load")
    axes.set_ylim(bottom=0)
    axes.legend(title="Enough for")
    medians = np.median(hours, axis=1)
    alt = (
        "The smallest battery that makes supply flat shrinks as the flexible share grows. On the "
        f"median day it falls from {medians[0]:.1f} to {medians[-1]:.1f} hours of mean load."
    )
    return Picture(figure, alt)
