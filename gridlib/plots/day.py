"""The picture of a day: who uses what, and what is left for controllable supply."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gridlib.arrays import Array
from gridlib.errors import InputError
from gridlib.fleet import uniform_total
from gridlib.game import Equilibrium, chunks
from gridlib.plots._titles import set_heading
from gridlib.plots.style import CONTROLLABLE, FLEXIBLE, INK, RENEWABLE, SKY, WIDTH, Picture, styled

MAX_LAYERS = 20
PALE_GREY = "#D4D4D4"


def _layers(result: Equilibrium) -> Array:
    """The schedule, with neighbouring users added up until few enough rows are left to draw."""
    users, slots = result.game.n_users, result.game.n_slots
    layers = np.zeros((min(users, MAX_LAYERS), slots))
    layer_of = np.arange(users) * len(layers) // users
    for some in chunks(users, slots):
        which, starts = np.unique(layer_of[some], return_index=True)
        layers[which] += np.add.reduceat(result.schedule_of(some), starts)
    return layers


def time_axis(axes: Axes, slots: int, slot_hours: float | None) -> Array:
    """Label the horizontal axis, and return the edges of the slots on it."""
    if slot_hours is None:
        edges = np.arange(slots + 1) + 0.5
        axes.set_xlabel("Slot $t$")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    elif 0 < slot_hours < np.inf:
        edges = np.arange(slots + 1) * float(slot_hours)
        axes.set_xlabel("Hours from the start")
        axes.xaxis.set_major_locator(MaxNLocator(9, steps=[1, 1.2, 2.4, 3, 6, 10]))
    else:
        raise InputError(f"slot_hours is {slot_hours}: give the positive length of a slot.")
    axes.set_xlim(edges[0], edges[-1])
    return np.asarray(edges, dtype=float)


def _stack(axes: Axes, result: Equilibrium, edges: Array) -> None:
    game, layers = result.game, _layers(result)
    axes.stairs(game.regular, edges, fill=True, color=PALE_GREY, label="Regular demand")
    grouped = f", in {len(layers)} groups" if len(layers) < game.n_users else ""
    name = f"{game.n_users:,} flexible user{'s' * (game.n_users > 1)}{grouped}"
    floor = game.regular
    for index, layer in enumerate(layers):
        colour, label = (FLEXIBLE, SKY)[index % 2], "_user" if index else name
        axes.stairs(floor + layer, edges, baseline=floor, fill=True, color=colour, label=label)
        floor = floor + layer
    axes.stairs(floor, edges, baseline=None, color=FLEXIBLE, linewidth=0.5, label="_all demand")
    # The white edge keeps the line apart from the blues for readers who cannot tell them by hue.
    axes.stairs(game.renewable, edges, baseline=None, color="white", linewidth=4)
    axes.stairs(
        game.renewable, edges, baseline=None, color=RENEWABLE, linewidth=2, label="Renewable supply"
    )


@styled
def day(
    result: Equilibrium,
    *,
    title: str = "",
    unit: str | None = None,
    slot_hours: float | None = None,
) -> Picture:
    """Stack the users on the regular demand, and show the controllable supply below them.

    Parameters
    ----------
    result
        An equilibrium, or a run of one of the paper's algorithms.
    title, unit
        Shown as typed. ``unit`` is that of the game's energies, such as ``"GWh"``.
    slot_hours
        The length of a slot. Without it the horizontal axis counts slots from 1.

    Notes
    -----
    ``Picture.data`` knows "Regular demand", "Renewable supply", "_all demand" (the top of the
    stack), "Under this tariff" and "With uniform use".
    """
    game = result.game
    figure = Figure(figsize=(WIDTH, 5.2))
    upper, lower = figure.subplots(2, sharex=True, height_ratios=[4, 3])
    edges = time_axis(lower, game.n_slots, slot_hours)
    _stack(upper, result, edges)

    uniform = uniform_total(game) - game.surplus
    dashed = {"color": INK, "linestyle": (0, (3, 1.5)), "linewidth": 1.2}
    lower.stairs(uniform, edges, baseline=None, label="With uniform use", **dashed)
    solid = {"color": CONTROLLABLE, "linewidth": 2.5}
    lower.stairs(result.controllable, edges, baseline=None, label="Under this tariff", **solid)

    per_slot = f"\n({unit} per slot)" if unit else "\n(per slot)"
    upper.set_ylabel(f"Energy{per_slot}", parse_math=False)
    lower.set_ylabel(f"Controllable supply{per_slot}", parse_math=False)
    for axes in (upper, lower):
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderpad=0)
    set_heading(figure, title)
    figure.align_ylabels()

    swing, before = np.ptp(result.controllable), np.ptp(uniform)
    size = max(before, game.total_demand / game.n_slots)
    if max(swing, before) <= 1e-9 * size:
        # Left alone, the axis would magnify rounding into a curve.
        lower.set_ylim(uniform[0] - size, uniform[0] + size)
    if swing <= 1e-9 * size:
        outcome = "is flat under this tariff"
    else:
        outcome = f"varies over a range of {swing:.3g} under this tariff"
    alt = (
        f"{title + '. ' if title else ''}Above, flexible demand stacked on regular demand, and "
        f"renewable supply, in each slot. Below, controllable supply {outcome}; with uniform use "
        f"its range would be {before:.3g}{f' {unit}' if unit else ''}."
    )
    return Picture(figure, alt)
