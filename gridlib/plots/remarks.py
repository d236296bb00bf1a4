"""How taking turns slows down as the users grow in number."""

from collections.abc import Mapping

import numpy as np
from matplotlib.ticker import LogLocator

from gridlib.plots.layout import subplots
from gridlib.plots.style import BLUE, INK, ORANGE, Picture, styled


@styled
def slow_down(radii: Mapping[int, float], sweeps: Mapping[int, int]) -> Picture:
    """The gap 1 - rho(L_n) of (45) and the sweeps of Algorithm 1, against n on log scales.

    Parameters
    ----------
    radii, sweeps
        The spectral radius of L_n and the sweeps that a run took, each by its n, in rising order.

    Returns
    -------
    Picture
        Its ``data`` has the gaps as "computed" and the sweeps as "counted".

    References
    ----------
    Algorithm 1 and equation (45) of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib.plots.remarks import slow_down
    >>> slow_down(radii={10: 0.75, 20: 0.9}, sweeps={10: 70, 20: 250}).data("computed")
    array([0.25, 0.1 ])
    """
    figure, (left, right) = subplots(3.4, 1, 2)

    users, gaps = np.array(list(radii)), 1 - np.array(list(radii.values()))
    left.loglog(users, gaps, "o-", color=BLUE, markersize=5, label="computed")
    guide = np.array([2 * np.pi, users[-1]])
    left.loglog(guide, (2 * np.pi / guide) ** 2, ":", color=INK, label=r"$4\pi^2/n^2$")
    left.set(title="Error removed per sweep", ylabel=r"$1 - \rho(L_n)$")
    left.legend(loc="lower left")

    sizes, counts = np.array(list(sweeps)), np.array(list(sweeps.values()))
    right.loglog(sizes, counts, "s-", color=ORANGE, markersize=5, label="counted")
    square = counts[-1] * (sizes / sizes[-1]) ** 2
    right.loglog(sizes, square, ":", color=INK, label="slope of $n^2$")
    right.set(title="Algorithm 1", ylabel="Sweeps until it stops")
    right.set_xticks(sizes)
    right.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    right.legend(loc="upper left")

    for axes in (left, right):
        axes.set_xlabel("Users $n$")
        axes.minorticks_off()
        axes.xaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_major_formatter("{x:g}")
    alt = (
        f"Two log-log plots against the number of users. One minus the spectral radius goes from "
        f"{gaps[0]:.2g} at {users[0]} users to {gaps[-1]:.2g} at {users[-1]}, beside the line "
        f"4 pi squared over n squared. Algorithm 1 takes {counts[0]:,} sweeps for {sizes[0]} users "
        f"and {counts[-1]:,} for {sizes[-1]}."
    )
    return Picture(figure, alt)
