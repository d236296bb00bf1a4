"""The picture of one supplier undercutting another."""

from matplotlib.figure import Figure

from gridlib.arrays import Array
from gridlib.plots.style import BLUE, ORANGE, WIDTH, Picture, styled


@styled
def undercutting(cuts: Array, costs: dict[str, Array]) -> Picture:
    """For each named kind of tariff, the ``costs`` of two suppliers against the first one's cut."""
    figure = Figure(figsize=(WIDTH, 3.5))
    panels = figure.subplots(1, 2, sharey=True)
    for supplier, (axes, title) in enumerate(zip(panels, ["cuts", "does not"], strict=True)):
        for (name, both), colour, dashes in zip(
            costs.items(), [ORANGE, BLUE], ["--", "-"], strict=True
        ):
            label = name if supplier == 0 else f"_{name}"
            axes.plot(cuts, both[:, supplier], dashes, color=colour, label=label)
        axes.set(title=f"Supplier {supplier + 1}, who {title}", xlabel="The cut in price")
    panels[0].set_ylabel("Cost: variance of supply")
    figure.legend(loc="outside upper center", ncols=2)
    alt = (
        "Under the paper's formula both suppliers' costs rise as soon as one cuts its price. "
        "Under the no-forecast tariff the cutter's stays at zero, and the other's rises later."
    )
    return Picture(figure, alt)
