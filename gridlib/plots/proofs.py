"""Small pictures of the ideas behind the proofs."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gridlib.arrays import Array
from gridlib.game import Game, Tariff
from gridlib.paper import flattening_total
from gridlib.plots._one_user import vessel
from gridlib.plots.style import BLUE, GREEN, INK, ORANGE, RED, WIDTH, Picture, styled

SIZE = (WIDTH, 3.4)


def levelling(tariff: Tariff, others: Array, reply: Array) -> Picture:
    """A best response (42) as water in a vessel: the area over each slot is its energy."""
    return vessel(tariff, others, reply)


@styled
def error_growth(norms: Array, radius: float, users: int) -> Picture:
    """The column-sum ``norms`` of the powers 0, 1, ... of L_n in (45), and its radius's powers."""
    figure = Figure(figsize=SIZE)
    axes = figure.subplots()
    sweeps = np.arange(norms.size)
    axes.semilogy(sweeps, norms, "o-", color=BLUE, markersize=4, label=r"$\|L_n^k\|_1$")
    axes.semilogy(sweeps, radius**sweeps, "--", color=ORANGE, label=r"$\rho(L_n)^k$")
    axes.axhline(1, color=INK, linewidth=1)
    axes.set(xlabel=f"Sweeps $k$, with {users} users", ylabel="Factor on the error")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside upper center", ncols=2)
    alt = (
        f"With {users} users the worst factor on the error first rises to {norms.max():.1f}, and "
        f"then falls in step with the powers of the spectral radius, {radius:.2f}."
    )
    return Picture(figure, alt)


@styled
def band(game: Game, unit: str) -> Picture:
    """The total that flattens controllable supply, in the band that condition (12) allows."""
    figure = Figure(figsize=SIZE)
    axes = figure.subplots()
    target = flattening_total(game)
    limit = game.total_demand * float(np.min(game.usable_cap / game.demand))
    edges = np.arange(game.n_slots + 1) + 0.5
    axes.axhspan(0, limit, color=BLUE, alpha=0.12, linewidth=0, label="Allowed by (12)")
    axes.stairs(game.surplus, edges, baseline=None, color=GREEN, lw=2, label="Surplus $w - r$")
    axes.stairs(target, edges, baseline=None, color=BLUE, lw=2, label=r"Target $\tilde w^*$")
    axes.set(xlabel="Slot", ylabel=f"Energy per slot ({unit})", xlim=(edges[0], edges[-1]))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(loc="outside upper center", ncols=3)
    alt = (
        f"The surplus over {game.n_slots} slots, and the same curve shifted to run from "
        f"{target.min():.1f} to {target.max():.1f} {unit}. The band runs from 0 to {limit:.1f}."
    )
    return Picture(figure, alt)


@styled
def forecast_penalty(errors: Array, formula: Array, solved: Array, valid: Array) -> Picture:
    """The cost (18) and the cost at the true equilibrium, against rising forecast ``errors``.

    ``valid`` holds those errors at which condition (17) is met.
    """
    figure = Figure(figsize=SIZE)
    axes = figure.subplots()
    axes.axvspan(valid.min(), valid.max(), color=BLUE, alpha=0.12, lw=0, label="(17) holds")
    axes.plot(errors, solved, color=BLUE, linewidth=3, label="Solved equilibrium")
    axes.plot(errors, formula, "--", color=RED, label="Formula (18)")
    axes.set(xlabel=r"Forecast error $\delta$ (kWh per slot)", ylabel="Leader's cost (kWh²)")
    axes.set_xlim(errors[0], errors[-1])
    figure.legend(loc="outside upper center", ncols=3)
    alt = (
        "The leader's cost is zero with no forecast error and rises on both sides, faster for "
        f"negative errors. Condition (17) holds from {valid.min():.2f} on, and there the formula "
        "and the solved equilibrium coincide."
    )
    return Picture(figure, alt)
