"""What an offset does to the equilibrium without bounds."""

import numpy as np
from matplotlib.figure import Figure

from gridlib.arrays import Array
from gridlib.plots.style import BLUE, GREY, WIDTH, Picture, styled


@styled
def corrections(before: Array, after: Array) -> Picture:
    """Each user's schedule ``before`` and ``after`` an offset, one panel for each user."""
    figure = Figure(figsize=(WIDTH, 3.4))
    panels = figure.subplots(1, len(before), sharey=True)
    slots = np.arange(1, before.shape[1] + 1)
    for user, (axes, old, new) in enumerate(zip(panels, before, after, strict=True), start=1):
        axes.bar(slots - 0.2, old, 0.38, color=GREY, alpha=0.6, label="No offset")
        bars = axes.bar(slots + 0.2, new, 0.38, color=BLUE, label="With the offset")
        changes = [f"{change:+.3g}".replace("-", "−") for change in new - old]
        for bar, change in zip(bars, changes, strict=True):
            corner = bar.get_x(), bar.get_height()
            axes.annotate(change, corner, (1, 3), textcoords="offset points", color=BLUE)
        axes.set_title(f"User {user}, who needs {old.sum():.3g}")
        axes.set_xticks(slots, [f"Slot {slot}" for slot in slots])
        axes.grid(False, axis="x")
        axes.margins(x=0.08, y=0.12)
    panels[0].set_ylabel(r"Energy $\nu_i(t)$")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    alt = (
        "Bars of each user's energy in each slot, with no offset and with one. The offset changes "
        f"the last user's bars by {', '.join(changes)}."
    )
    return Picture(figure, alt)
