"""The reachable totals, and the tariff that reaches the best of them."""

from itertools import permutations

import numpy as np

from gridlib.arrays import Array
from gridlib.errors import InputError
from gridlib.fleet import steepest_total
from gridlib.game import Equilibrium, Game
from gridlib.paper import water_filled_total
from gridlib.plots.day import time_axis
from gridlib.plots.layout import subplots
from gridlib.plots.style import BLUE, GREY, INK, ORANGE, PURPLE, RED, Picture, styled
from gridlib.solve import best_total

# An isometry from the totals of three slots, which have a fixed sum, to the page.
PLANE = np.array(
    [[0, np.sqrt(2 / 3)], [-np.sqrt(1 / 2), -np.sqrt(1 / 6)], [np.sqrt(1 / 2), -np.sqrt(1 / 6)]]
)


def _name(total: Array) -> str:
    return f"({', '.join(f'{value:z.3g}' for value in total.round(9))})"


def _orderings(vertex: Array) -> Array:
    corners: Array = np.array(list(permutations(vertex)))
    x, y = (corners @ PLANE).T
    return np.asarray(corners[np.argsort(np.arctan2(y, x))])


def _filled_up_to(energy: float, cap: float) -> Array:
    return np.clip(energy - min(cap, energy) * np.arange(3.0), 0, cap)


@styled
def hexagon(game: Game) -> Picture:
    """For three slots: the totals that (27) allows, that users can reach, and that (12) covers.

    Parameters
    ----------
    game
        A game of three slots, in which everybody is present.

    Returns
    -------
    Picture
        The three sets, with the solution of (27) and the best reachable total.

    References
    ----------
    Condition (12) and problem (27) of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.plots.exact import hexagon
    >>> game = Game(renewable=[5, 1, 0], regular=0, demand=[4, 2], cap=[2, 4])
    >>> hexagon(game).alt.split(". ")[-1]
    'The relaxed total is (5, 1, 0); the best reachable total is (4, 1.5, 0.5).'
    """
    if game.n_slots != 3:
        raise InputError(f"the game has {game.n_slots} slots: this picture needs exactly 3.")
    energy, vertex = game.total_demand, steepest_total(game)
    allowed = _filled_up_to(energy, game.cap.sum())
    covered = _filled_up_to(energy, energy * min(game.cap / game.demand))
    regions = [
        ("Problem (27) allows", allowed, "#FBE6BF", ORANGE, "--"),
        ("The users can reach", vertex, "#C4E1F4", BLUE, "-"),
        ("Condition (12) covers", covered, "#7DB9E0", INK, ":"),
    ]
    figure, axes = subplots(5.2)
    axes.fill(*(energy * PLANE).T, fill=False, edgecolor=GREY, linewidth=0.5)
    for label, corner, face, edge, dashes in regions:
        outline = (_orderings(corner) @ PLANE).T
        axes.fill(*outline, facecolor=face, edgecolor=edge, linestyle=dashes, lw=1.5, label=label)
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
    for corner in np.unique([*_orderings(vertex), *(energy * np.eye(3))], axis=0):
        place = corner @ PLANE
        if corner[0] < 1e-9 * energy:
            side, shift = "center", (0, -16)
        elif abs(place[0]) < 1e-9 * energy:
            side, shift = "center", (0, 7)
        else:
            side, shift = ("left", (9, 3)) if place[0] > 0 else ("right", (-9, 3))
        axes.annotate(
            _name(corner), place, shift, textcoords="offset points", ha=side, bbox=backing
        )
    target, best = water_filled_total(game), best_total(game)
    axes.plot(*(np.array([target, best]) @ PLANE).T, color=INK, linewidth=1, label="_miss")
    axes.plot(*(target @ PLANE), "X", color=RED, ms=13, label=f"Relaxed total: {_name(target)}")
    axes.plot(*(best @ PLANE), "o", color=BLUE, ms=7, label=f"Best reachable: {_name(best)}")
    axes.set_aspect("equal")
    axes.margins(0.2, 0.1)
    axes.set_axis_off()
    figure.legend(loc="outside upper center", ncols=2, title="Energy in slots (1, 2, 3)")
    alt = (
        f"The totals that (27) allows, and inside them the reachable ones, whose corners are the "
        f"orderings of {_name(vertex)}. The relaxed total is {_name(target)}; the best reachable "
        f"total is {_name(best)}."
    )
    return Picture(figure, alt)


@styled
def total_and_price(result: Equilibrium, *, unit: str, slot_hours: float) -> Picture:
    """The users' total beside the relaxed total of (27), and under it the price that they pay.

    Parameters
    ----------
    result
        The equilibrium to draw.
    unit, slot_hours
        The name of the unit of energy, and the length of a slot in hours.

    Returns
    -------
    Picture
        Its ``data`` has the "Users' total", the "Price" and, as "Target of (27)", the relaxed
        total.

    Examples
    --------
    >>> from gridlib import Game, stackelberg_equilibrium
    >>> from gridlib.plots.exact import total_and_price
    >>> game = Game(renewable=[5, 1, 0], regular=0, demand=[4, 2], cap=[2, 4])
    >>> picture = total_and_price(stackelberg_equilibrium(game), unit="kWh", slot_hours=8)
    >>> picture.data("Price").round(6)
    array([2.5, 3.5, 4. ])
    """
    figure, (upper, lower) = subplots(4.4, 2, sharex=True)
    edges = time_axis(lower, result.game.n_slots, slot_hours)
    target = water_filled_total(result.game)
    upper.stairs(result.flexible, edges, fill=True, color="#C4E1F4")
    upper.stairs(result.flexible, edges, baseline=None, color=BLUE, lw=2, label="Users' total")
    upper.stairs(target, edges, baseline=None, color=RED, lw=1.5, ls="--", label="Target of (27)")
    upper.set_ylabel(f"Flexible demand\n({unit} per slot)", parse_math=False)
    lines, _ = upper.get_legend_handles_labels()
    names = ["Users' total", "Relaxed total"]
    upper.legend(lines, names, loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderpad=0)
    lower.stairs(result.price, edges, baseline=None, color=PURPLE, lw=2.5, label="Price")
    lower.set_ylabel("Price\n(no unit)")
    figure.align_ylabels()
    alt = (
        f"Above, the users' total misses the relaxed total by up to "
        f"{np.abs(result.flexible - target).max():.2f} {unit}. Below, the price runs from "
        f"{result.price.min():.2f} to {result.price.max():.2f}."
    )
    return Picture(figure, alt)
