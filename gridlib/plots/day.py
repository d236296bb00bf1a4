"""The picture of a day: who uses what, and what is left for controllable supply."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from gridlib.arrays import Array
from gridlib.errors import InputError
from gridlib.fleet import uniform_total
from gridlib.game import Equilibrium, Game, chunks
from gridlib.plots.layout import set_heading, subplots
from gridlib.plots.style import CONTROLLABLE, FLEXIBLE, GREY, INK, RENEWABLE, SKY, Picture, styled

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
        axes.xaxis.set_major_locator(MaxNLocator(9, steps=[1, 1.2, 2.4, 3, 6, 10], integer=True))
    else:
        raise InputError(f"slot_hours is {slot_hours}: give the positive length of a slot.")
    axes.set_xlim(edges[0], edges[-1])
    return np.asarray(edges, dtype=float)


def _stack(axes: Axes, game: Game, layers: Array, edges: Array) -> None:
    axes.stairs(game.regular, edges, fill=True, color=PALE_GREY, label="Regular demand")
    name = "1 flexible user" if game.n_users == 1 else f"{game.n_users:,} flexible users"
    if 1 < len(layers) < game.n_users:
        name += f", in {len(layers)} groups"
    floor = game.regular
    for index, layer in enumerate(layers):
        colour, label = (FLEXIBLE, SKY)[index % 2], "_user" if index else name
        axes.stairs(floor + layer, edges, baseline=floor, fill=True, color=colour, label=label)
        floor = floor + layer
    axes.stairs(floor, edges, baseline=None, color=FLEXIBLE, linewidth=0.5, label="_all demand")
    supply = game.renewable
    # The white edge keeps the line apart from the blues for readers who cannot tell them by hue.
    axes.stairs(supply, edges, baseline=None, color="white", lw=4)
    axes.stairs(supply, edges, baseline=None, color=RENEWABLE, lw=2, label="Renewable supply")


def _schedule_rows(axes: Axes, game: Game, rows: Array, edges: Array, unit: str) -> None:
    """One strip for each user, scaled to their own peak, so that a small user can be read too."""
    peaks, floors = rows.max(axis=1), -np.arange(len(rows))
    at_cap = np.isclose(rows, game.slot_caps(slice(len(rows))), rtol=1e-6, atol=0)
    for floor, heights, full in zip(floors, 0.8 * rows / peaks[:, None], at_cap, strict=True):
        axes.stairs(floor + heights, edges, baseline=floor, fill=True, color=SKY)
        capped = floor + np.where(full, heights, 0)
        axes.stairs(capped, edges, baseline=floor, fill=True, color=FLEXIBLE)
    whose = "Each user's schedule" if len(rows) == game.n_users else f"The first {len(rows)} users"
    axes.set_title(f"{whose} (dark: at the cap)" if at_cap.any() else whose)
    axes.set(ylabel="User", ylim=(floors[-1], 1))
    axes.set_yticks(floors + 0.4, [str(user + 1) for user in range(len(rows))])
    axes.hlines(floors, edges[0], edges[-1], color=GREY, linewidth=0.5)
    axes.grid(visible=False, axis="y")
    scale = axes.secondary_yaxis("right")
    scale.set_ylabel(f"The user's peak {unit}", parse_math=False)
    scale.set_yticks(floors + 0.4, [f"{peak:.3g}" for peak in peaks])


@styled
def day(
    result: Equilibrium,
    *,
    title: str = "",
    unit: str | None = None,
    slot_hours: float | None = None,
    schedules: bool = False,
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
    schedules
        Add a panel with a strip for each of the first 20 users. The stack then shows their total.

    Returns
    -------
    Picture
        Its ``data`` knows "Regular demand", "Renewable supply", "_all demand" (the top of the
        stack), "Under this tariff" and "With uniform use". Its ``columns`` have a row per slot.

    Examples
    --------
    >>> from gridlib import paper
    >>> from gridlib.plots.day import day
    >>> picture = day(paper.perfect_equilibrium(paper.figure2()), unit="GWh", schedules=True)
    >>> list(picture.columns)[-1]
    'User 10 (GWh)'
    """
    game = result.game
    rows = result.schedule_of(slice(0, MAX_LAYERS)) if schedules else np.empty((0, game.n_slots))
    heights = [1.9, 1.4, 0.3 + 0.25 * len(rows)] if schedules else [4, 3]
    height = 1.7 + sum(heights) if schedules else 5.2
    figure, panels = subplots(height, len(heights), sharex=True, height_ratios=heights)
    upper, lower = panels[:2]
    edges = time_axis(panels[-1], game.n_slots, slot_hours)
    _stack(upper, game, result.flexible[None] if schedules else _layers(result), edges)
    per_slot = f"({unit} per slot)" if unit else "(per slot)"
    if schedules:
        _schedule_rows(panels[-1], game, rows, edges, per_slot)

    uniform = uniform_total(game) - game.surplus
    dashed = {"color": INK, "linestyle": (0, (3, 1.5)), "linewidth": 1.2}
    lower.stairs(uniform, edges, baseline=None, label="With uniform use", **dashed)
    solid = {"color": CONTROLLABLE, "linewidth": 2.5}
    lower.stairs(result.controllable, edges, baseline=None, label="Under this tariff", **solid)

    upper.set_ylabel(f"Energy\n{per_slot}", parse_math=False)
    lower.set_ylabel(f"Controllable supply\n{per_slot}", parse_math=False)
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
    if schedules:
        alt += f" Last, the schedules of {len(rows)} users, each in a strip of its own."
    energies = {
        "Renewable supply": game.renewable,
        "Regular demand": game.regular,
        "Flexible demand": result.flexible,
        "Controllable supply": result.controllable,
        "Controllable supply with uniform use": uniform,
        **{f"User {user}": row for user, row in enumerate(rows, start=1)},
    }
    columns = {f"{name} ({unit})" if unit else name: values for name, values in energies.items()}
    return Picture(figure, alt, {"Slot": np.arange(game.n_slots) + 1, **columns})
