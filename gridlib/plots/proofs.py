"""Small pictures of the ideas behind the proofs."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from gridlib.arrays import Array
from gridlib.game import Game, Tariff
from gridlib.game.pricing import require_tariff
from gridlib.labels import require_fit
from gridlib.paper import condition12, flattening_total
from gridlib.plots.layout import subplots
from gridlib.plots.style import BLUE, GREEN, GREY, INK, ORANGE, RED, WIDTH, Picture, styled

_HEIGHT = 3.4
SIZE = (WIDTH, _HEIGHT)


@styled
def levelling(tariff: Tariff, others: Array, reply: Array, cap: float = np.inf) -> Picture:
    """A best ``reply`` as water in a vessel, whose lids are the ``cap``. An area is an energy.

    Parameters
    ----------
    tariff
        The price rule that the user answers.
    others, reply
        The other users' total and this user's energy, in each slot.
    cap
        The user's cap. No lids are drawn if it is infinite.

    Returns
    -------
    Picture
        The figure, with its alt text.

    Examples
    --------
    >>> import numpy as np
    >>> from gridlib import Tariff
    >>> from gridlib.plots.proofs import levelling
    >>> tariff = Tariff(offset=[0, 2], scale=[1, 1])
    >>> levelling(tariff, others=np.zeros(2), reply=np.array([2, 1])).data("This user's energy")
    array([4., 4.])
    """
    require_tariff("tariff", tariff)
    require_fit("slot", "the tariff", tariff.labels, {"others": others, "reply": reply})
    others, reply = np.asarray(others), np.asarray(reply)
    figure, axes = subplots(_HEIGHT)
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
            axes.text(middle, height, f"area {energy:.3g}", color="white", ha="center", va="center")
    axes.set_xticks(middles, [f"Slot {slot + 1}" for slot in range(reply.size)])
    axes.set(xlabel=r"Each slot is $\tilde w(t)/2$ wide", ylabel="Marginal cost", ylim=limits)
    axes.grid(False)
    figure.legend(loc="outside upper center", ncols=2)
    alt = (
        f"{reply.size} slots of different widths and floor heights, filled like a vessel to the "
        f"level {level:.3g}{' or to a lid' if np.isfinite(cap) else ''}. "
        f"The filled areas are {', '.join(f'{energy:.3g}' for energy in reply)}."
    )
    return Picture(figure, alt)


@styled
def error_growth(norms: Array, radius: float, users: int) -> Picture:
    """The column-sum ``norms`` of the powers 0, 1, ... of L_n in (45), and its radius's powers.

    Parameters
    ----------
    norms
        One norm for each number of sweeps, from 0.
    radius
        The spectral radius of L_n.
    users
        The number n, for the label.

    Returns
    -------
    Picture
        The figure, with its alt text.

    References
    ----------
    Equation (45) of arXiv:2407.09948.

    Examples
    --------
    >>> import numpy as np
    >>> from gridlib.plots.proofs import error_growth
    >>> picture = error_growth(np.array([1, 1.5, 0.9, 0.4]), radius=0.5, users=4)
    >>> picture.alt.split(", ")[0]
    'With 4 users the worst factor on the error first rises to 1.5'
    """
    figure, axes = subplots(_HEIGHT)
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
    """The total that flattens the supply, the band of (12), and the slots where (12) fails.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.
    unit
        Its unit of energy, for the label.

    Returns
    -------
    Picture
        The figure, with its alt text.

    References
    ----------
    Equations (10) and (12) of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.plots.proofs import band
    >>> game = Game(renewable=[5, 1, 0], regular=0, demand=[4, 2], cap=[2, 4])
    >>> band(game, "kWh").data("(12) fails")
    array([5., 0.])
    """
    figure, axes = subplots(_HEIGHT)
    target = flattening_total(game)
    limit = game.total_demand * float(np.min(game.usable_cap / game.demand))
    edges = np.arange(game.n_slots + 1) + 0.5
    axes.axhspan(0, limit, color=BLUE, alpha=0.12, linewidth=0, label="Allowed by (12)")
    axes.stairs(game.surplus, edges, baseline=None, color=GREEN, lw=2, label="Surplus $w - r$")
    axes.stairs(target, edges, baseline=None, color=BLUE, lw=2, label=r"Target $\tilde w^*$")
    failing = np.array(condition12(game).slots, dtype=int)
    if failing.size:
        axes.plot(failing + 1, target[failing], "X", color=RED, ms=10, label="(12) fails")
    axes.set(xlabel="Slot", ylabel=f"Energy per slot ({unit})", xlim=(edges[0], edges[-1]))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(loc="outside upper center", ncols=2 if failing.size else 3)
    alt = (
        f"The surplus over {game.n_slots} slots, and the same curve shifted to run from "
        f"{target.min():.1f} to {target.max():.1f} {unit}. The band runs from 0 to {limit:.1f}."
    )
    return Picture(figure, alt)


@styled
def forecast_penalty(errors: Array, formula: Array, solved: Array, valid: Array) -> Picture:
    """The cost (18) and the cost at the true equilibrium, against rising forecast ``errors``.

    Parameters
    ----------
    errors
        The errors delta, in kWh per slot.
    formula, solved
        The two costs at each of them.
    valid
        Those errors at which condition (17) is met.

    Returns
    -------
    Picture
        The figure, with its alt text.

    References
    ----------
    Theorem 3.2 of arXiv:2407.09948.

    Examples
    --------
    >>> import numpy as np
    >>> from gridlib import Game
    >>> from gridlib.paper import forecast_cost
    >>> from gridlib.plots.proofs import forecast_penalty
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> errors = np.array([0.0, 2.0])
    >>> costs = np.array([forecast_cost(game, error - 2) for error in errors])
    >>> forecast_penalty(errors, costs, costs, valid=errors).data("Formula (18)")
    array([0.  , 0.25])
    """
    figure, axes = subplots(_HEIGHT)
    if valid.size:
        axes.axvspan(valid.min(), valid.max(), color=BLUE, alpha=0.12, lw=0, label="(17) holds")
    axes.plot(errors, solved, color=BLUE, linewidth=3, label="Solved equilibrium")
    axes.plot(errors, formula, "--", color=RED, label="Formula (18)")
    axes.set(xlabel=r"Forecast error $\delta$ (kWh per slot)", ylabel="Leader's cost (kWh²)")
    axes.set_xlim(errors[0], errors[-1])
    figure.legend(loc="outside upper center", ncols=3)
    alt = (
        f"The leader's cost against forecast errors from {errors[0]:.3g} to {errors[-1]:.3g}. It "
        f"runs from {solved[0]:.2f} through a low of {solved.min():.2f} to {solved[-1]:.2f}. "
        "Formula (18) gives the same cost wherever condition (17) holds."
    )
    return Picture(figure, alt)
