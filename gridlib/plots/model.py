"""Pictures of the model: who trades with whom, and how two users answer each other."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from gridlib.arrays import Array
from gridlib.errors import InputError
from gridlib.fleet import best_response
from gridlib.game import Game, Tariff
from gridlib.plots import style
from gridlib.plots.layout import subplots
from gridlib.plots.style import BLUE, INK, ORANGE, Picture, styled


@styled
def trading() -> Picture:
    """The supply side, the leader and the demand side, after the paper's Figure 1.

    Returns
    -------
    Picture
        The figure, with its alt text.

    References
    ----------
    Figure 1 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib.plots.model import trading
    >>> trading().alt.split(". ")[-1]
    'The leader sends the flexible users a tariff, and they send back plans.'
    """
    figure, axes = subplots(3.4)
    axes.set(xlim=(-0.05, 12.05), ylim=(0, 6.2))
    axes.set_axis_off()
    for x, side in [(1.4, "Supply side"), (6, "Service side"), (10.6, "Demand side")]:
        axes.text(x, 5.9, side, ha="center", color="#555555")
    for x, y, half_height, colour, name, role in [
        (1.4, 4.6, 0.9, style.RENEWABLE, "Renewable", "wind and sun,\nas they come"),
        (1.4, 1.7, 1.5, style.CONTROLLABLE, "Controllable", "thermal, hydro\nand storage"),
        (6, 2.85, 2.65, ORANGE, "The leader", "a utility that\nwants $c(t)$ flat"),
        (10.6, 4.6, 0.9, style.REGULAR, "Regular users", "take no notice\nof the price"),
        (10.6, 1.7, 1.5, style.FLEXIBLE, "Flexible users", "each wants $g_i$\nand a low bill"),
    ]:
        corners = x + np.array([-1.4, 1.4, 1.4, -1.4]), y + half_height * np.array([-1, -1, 1, 1])
        axes.fill(*corners, facecolor=to_rgba(colour, 0.15), edgecolor=colour, linewidth=1.5)
        axes.text(x, y + 0.3, name, ha="center", fontweight="bold")
        axes.text(x, y + 0.1, role, ha="center", va="top")
    for tail, head, y, label, dashes in [
        (2.8, 4.6, 4.5, "$w(t)$", "-"),
        (2.8, 4.6, 1.6, "$c(t)$", "-"),
        (7.4, 9.2, 4.5, "$r(t)$", "-"),
        (7.4, 9.2, 2.55, r"$\nu_{\mathcal{N}}(t)$", "-"),
        (7.4, 9.2, 1.55, "1. tariff", "--"),
        (9.2, 7.4, 0.55, "2. plans", "--"),
    ]:
        arrow = {"arrowstyle": "-|>", "color": INK, "ls": dashes, "lw": 2.5 if dashes == "-" else 1}
        axes.annotate("", (head, y), (tail, y), arrowprops=arrow)
        axes.text((tail + head) / 2, y + 0.2, label, ha="center")
    alt = (
        "Renewable and controllable supply flow to the leader, who delivers to regular and "
        "flexible users. The leader sends the flexible users a tariff, and they send back plans."
    )
    return Picture(figure, alt)


def draw_turns(axes: Axes, path: Array, end: str) -> None:
    """Draw two users' turns as a staircase, in the plane of their energies in slot 1.

    Parameters
    ----------
    axes
        Where to draw. Both of its axes get their labels.
    path
        The two energies at the start and after each turn, shape (turns + 1, 2).
    end
        The words that point at the last of them.

    Examples
    --------
    >>> import numpy as np
    >>> from gridlib.plots.layout import subplots
    >>> from gridlib.plots.model import draw_turns
    >>> figure, axes = subplots(3)
    >>> draw_turns(axes, np.array([[2, 2], [0.5, 2], [0.5, 1.25]]), "after two turns")
    >>> axes.lines[0].get_xdata()
    array([2. , 0.5, 0.5])
    """
    axes.plot(*path.T, ".-", color=INK, linewidth=1, label="Taking turns", zorder=3)
    arrow = {"arrowstyle": "-|>", "color": INK, "linewidth": 1}
    long_enough_for_an_arrow = 0.2 * np.ptp(path, axis=0).max()
    for before, after in pairwise(path):
        if np.abs(after - before).max() > long_enough_for_an_arrow:
            axes.annotate("", (before + 2 * after) / 3, before, arrowprops=arrow)
    axes.annotate("start", path[0], xytext=(0, 7), textcoords="offset points", ha="center")
    axes.annotate(
        end,
        path[-1],
        xytext=(-35, -20),
        textcoords="offset points",
        ha="right",
        va="center",
        arrowprops=arrow | {"arrowstyle": "-", "linestyle": ":", "relpos": (1, 0.5), "shrinkB": 4},
        bbox={"facecolor": "white", "edgecolor": "none", "boxstyle": "round,pad=0.2"},
    )
    axes.set_xlabel("User 1's energy in slot 1, $x$ (kWh)")
    axes.set_ylabel("User 2's energy in slot 1, $y$ (kWh)")


@styled
def responses(game: Game, tariff: Tariff, path: Array) -> Picture:
    """Draw the best responses of two users in two slots, and the turns that they take.

    Parameters
    ----------
    game, tariff
        A game with two users and two slots, and the tariff that they face.
    path
        The users' energies in slot 1 at the start and after each turn, shape (turns + 1, 2).

    Returns
    -------
    Picture
        Its ``data`` knows "User 1's best response", "User 2's best response" and "Taking turns".

    Examples
    --------
    >>> import numpy as np
    >>> from gridlib import Game, Tariff
    >>> from gridlib.plots.model import responses
    >>> game = Game(renewable=[0, 0], regular=0, demand=[2, 2], cap=2)
    >>> path = np.array([[2, 2], [0.5, 2], [0.5, 1.25]])
    >>> picture = responses(game, Tariff(offset=[0, 0], scale=[1, 1]), path)
    >>> picture.data("User 2's best response")[[0, -1]]
    array([1.5, 0.5])
    """
    game.require_everybody_present("this picture")
    if (game.n_users, game.n_slots) != (2, 2):
        raise InputError("the picture has one axis per user: give two users and two slots.")
    game.require_tariff(tariff)
    figure, axes = subplots(4.2)
    for user, colour, dashes in [(0, BLUE, "-"), (1, ORANGE, "--")]:
        demand = game.demand[user]
        cap = game.cap[user]
        other = game.demand[1 - user]
        given = np.linspace(0, other, 61)
        reply = np.array([best_response(tariff, [x, other - x], demand, cap)[0] for x in given])
        line = (given, reply) if user else (reply, given)
        axes.plot(*line, dashes, color=colour, label=f"User {user + 1}'s best response")
    end = f"({path[-1, 0]:.3g}, {path[-1, 1]:.3g})"
    draw_turns(axes, path, f"Nash equilibrium {end}")
    figure.legend(loc="outside upper center", ncols=2)
    alt = (
        "The two users' best-response lines, and a staircase of alternating responses that ends "
        f"near {end}."
    )
    return Picture(figure, alt)
