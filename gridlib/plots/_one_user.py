"""The picture of a best response with bounds."""

import numpy as np
from matplotlib.figure import Figure

from gridlib.arrays import Array
from gridlib.game import Tariff
from gridlib.plots.style import BLUE, GREY, INK, RED, WIDTH, Picture, styled


@styled
def vessel(tariff: Tariff, others: Array, reply: Array, cap: float = np.inf) -> Picture:
    """A best response as water in a vessel, whose lids are the cap. An area is an energy."""
    figure = Figure(figsize=(WIDTH, 3.4))
    axes = figure.subplots()
    edges = np.concatenate([[0], np.cumsum(tariff.scale / 2)])
    middles = (edges[1:] + edges[:-1]) / 2
    floor, water = tariff.price(others), tariff.price(others + 2 * reply)
    level = water.max(where=reply != 0, initial=water.min())
    axes.stairs(floor, edges, fill=True, color=GREY, alpha=0.5, label="Price without this user")
    axes.stairs(water, edges, baseline=floor, fill=True, color=BLUE, label="This user's energy")
    axes.vlines(edges[1:-1], 0, level, color="white")
    axes.axhline(level, color=INK, linestyle="--", linewidth=1.2, label=r"Level $\lambda_i$")
    limits = min(0, floor.min(), level), 1.15 * max(level, floor.max(), 0)
    if np.isfinite(cap):
        lids = tariff.price(others + 2 * cap)
        axes.hlines(lids, edges[:-1], edges[1:], color=RED, linewidth=3, label="Cap")
    for middle, height, energy in zip(middles, (floor + water) / 2, reply, strict=True):
        if energy != 0:
            axes.text(middle, height, f"area {energy:g}", color="white", ha="center", va="center")
    axes.set_xticks(middles, [f"Slot {slot + 1}" for slot in range(reply.size)])
    axes.set(xlabel=r"Each slot is $\tilde w(t)/2$ wide", ylabel="Marginal cost", ylim=limits)
    axes.grid(False)
    figure.legend(loc="outside upper center", ncols=2)
    alt = (
        f"{reply.size} slots of different widths and floor heights, filled like a vessel to the "
        f"level {level:g}{' or to a lid' if np.isfinite(cap) else ''}. "
        f"The filled areas are {', '.join(f'{energy:g}' for energy in reply)}."
    )
    return Picture(figure, alt)
