"""How the paper's algorithms approach their answer."""

from collections.abc import Mapping

from matplotlib.ticker import MaxNLocator

from gridlib.paper import Run
from gridlib.plots.layout import set_heading, subplots
from gridlib.plots.style import INK, Picture, styled

DASHES = ("-", "--", "-.", ":")


@styled
def cost_history(
    runs: Mapping[str, Run],
    levels: Mapping[str, float] | None = None,
    *,
    title: str = "",
    unit: str | None = None,
) -> Picture:
    """The leader's cost against the iteration, as in Figure 5(b).

    Parameters
    ----------
    runs
        The runs to draw, by their names in the legend and in ``Picture.data``.
    levels
        Costs to mark with horizontal lines, such as the optimum, by name.
    title, unit
        Shown as typed. ``unit`` is that of the game's energies; the cost is in its square.

    Returns
    -------
    Picture
        Its ``data`` has each run's costs under its name.

    References
    ----------
    Figure 5(b) of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib import Game, paper
    >>> from gridlib.plots.convergence import cost_history
    >>> game = Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=[1, 3])
    >>> run = paper.algorithm1(game, paper.optimal_tariff(game))
    >>> cost_history({"Turns": run}).data("Turns")[[0, -1]].round(6)
    array([1., 0.])
    """
    figure, axes = subplots(3.5)
    for index, (name, run) in enumerate(runs.items()):
        axes.plot(run.costs, DASHES[index % 4], marker="o", markevery=[run.iterations], label=name)
    for index, (name, cost) in enumerate((levels or {}).items()):
        axes.axhline(cost, color=INK, linewidth=1.2, linestyle=DASHES[-1 - index % 4], label=name)
    axes.set_xlabel("Iteration $k$")
    axes.set_ylabel(f"Leader's cost ({unit}²)" if unit else "Leader's cost", parse_math=False)
    set_heading(figure, title)
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    names = [*runs, *(levels or {})]
    legend = figure.legend(axes.lines, names, loc="outside lower center", ncols=2)
    for text in legend.get_texts():
        text.set_parse_math(False)
    stories = [
        f"{name} goes from {run.costs[0]:.3g} to {run.costs[-1]:.3g} in {run.iterations} iterations"
        for name, run in runs.items()
    ]
    return Picture(figure, f"The leader's cost against the iteration: {'; '.join(stories)}.")
