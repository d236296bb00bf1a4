"""Where Algorithm 2's search goes, slot by slot."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gridlib.arrays import Array
from gridlib.plots._titles import set_heading
from gridlib.plots.convergence import DASHES
from gridlib.plots.style import GREY, WIDTH, Picture, styled


@styled
def misses(
    miss: Array, tolerance: float, title: str, *, slots: Sequence[int] = (), first: int = 0
) -> Picture:
    """The users' total less its target, with one row of ``miss`` per iteration from ``first``.

    ``slots`` counts from 1, and is by default all. ``Picture.data`` knows names such as "Slot 1".
    """
    figure = Figure(figsize=(WIDTH, 3.7))
    axes = figure.subplots()
    axes.axhspan(-tolerance, tolerance, color=GREY, alpha=0.35, lw=0, label="Within the tolerance")
    iterations, marker = first + np.arange(len(miss)), "o" if len(miss) <= 30 else ""
    stories = []
    for index, slot in enumerate(slots or range(1, miss.shape[1] + 1)):
        values, dashes = miss[:, slot - 1], DASHES[index % len(DASHES)]
        axes.plot(iterations, values, dashes, marker=marker, markersize=4, label=f"Slot {slot}")
        stories.append(f"slot {slot} goes from {values[0]:z.2f} to {values[-1]:z.2f}")
    axes.set(xlabel="Iteration $k$", ylabel="Users' total less the target")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    set_heading(figure, title)
    figure.legend(loc="outside lower center", ncols=4)
    inside = (np.abs(miss) < tolerance).all(axis=1).any()
    alt = (
        f"{title}. The users' total less its target, against the iteration: {'; '.join(stories)}. "
        f"All slots are {'at last' if inside else 'never'} within {tolerance:g} at once."
    )
    return Picture(figure, alt)
