"""The pictures of the two chapters on a price with no forecast."""

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from gridlib.arrays import Array
from gridlib.game import Equilibrium
from gridlib.plots.style import BLUE, GREY, INK, ORANGE, WIDTH, Picture, styled


@styled
def beside_the_exact_price(no_forecast: Equilibrium, exact: Equilibrium) -> Picture:
    """Controllable supply under the two tariffs, and when every user spreads evenly."""
    game = exact.game
    figure = Figure(figsize=(WIDTH, 3.4))
    axes = figure.subplots()
    edges = np.arange(game.n_slots + 1) + 0.5
    uniform = game.total_demand / game.n_slots - game.surplus
    for label, supply, colour, width in [
        ("Uniform use", uniform, GREY, 1.5),
        ("Exact price", exact.controllable, ORANGE, 5),
        ("No-forecast tariff", no_forecast.controllable, BLUE, 1.5),
    ]:
        axes.stairs(supply, edges, baseline=None, color=colour, linewidth=width, label=label)
    axes.set(xlabel="Slot", ylabel="Controllable supply $c(t)$", xlim=edges[[0, -1]])
    figure.legend(loc="outside upper center", ncols=3)
    apart = np.abs(no_forecast.controllable - exact.controllable).max()
    alt = (
        f"Controllable supply over {game.n_slots} slots. Its range is {np.ptp(uniform):.1f} under "
        f"uniform use and {np.ptp(exact.controllable):.1f} under the exact price. The no-forecast "
        f"tariff stays within {apart:.2f} of the exact price."
    )
    return Picture(figure, alt)


@styled
def loss_by_users(users: ArrayLike, bound: Array, residual: Array, no_forecast: Array) -> Picture:
    """The cost above the leader's optimum against the number of users, on logarithmic axes."""
    figure = Figure(figsize=(WIDTH, 3.6))
    axes = figure.subplots()
    counts = np.asarray(users)
    axes.loglog(counts, bound, "--", color=INK, linewidth=1.2, label="Second bound")
    axes.loglog(counts, residual, "s-", color=ORANGE, label="Residual price")
    axes.loglog(counts, no_forecast, "o-", color=BLUE, label="No-forecast tariff")
    axes.set_xticks(counts, [f"{count:,}" for count in counts])
    axes.minorticks_off()
    axes.set(xlabel="Number of users $n$", ylabel="Loss")
    figure.legend(loc="outside upper center", ncols=3)
    alt = (
        f"Three lines on logarithmic axes, from {counts[0]:,} to {counts[-1]:,} users. The bound "
        f"goes from {bound[0]:.0e} to {bound[-1]:.0e}, the residual price's loss from "
        f"{residual[0]:.0e} to {residual[-1]:.0e}, and the no-forecast tariff's from "
        f"{no_forecast[0]:.0e} to {no_forecast[-1]:.0e}."
    )
    return Picture(figure, alt)
