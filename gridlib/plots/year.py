"""Pictures of a year of days: one day, a calendar, a sweep of the flexible share, a forecast."""

import calendar
import math
from collections.abc import Mapping, Sequence, Sized

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.ticker import PercentFormatter
from numpy.typing import NDArray

from gridlib.arrays import Array
from gridlib.errors import InputError
from gridlib.plots.layout import set_heading, subplots
from gridlib.plots.style import BLUE, GREEN, INK, ORANGE, PURPLE, RED, SKY, Picture, styled

# Uniform use, two two-level tariffs and the exact price, in that order in every picture.
LOOKS = ((INK, ":"), (ORANGE, "--"), (BLUE, "-."), (RED, "-"))
# The colour, dashes and marker of each tariff that is compared with the first.
_COMPARED = (
    *((colour, dashes, "o") for colour, dashes in LOOKS[1:]),
    (GREEN, ":", "s"),
    (PURPLE, "--", "^"),
    (SKY, "-.", "D"),
)
_PANELS_IN_A_ROW = 3
WORSE_TO_BETTER = LinearSegmentedColormap.from_list("removed", [ORANGE, "#F2F2F2", BLUE])


def _require_count(name: str, entries: Sized, least: int, most: int) -> None:
    if not least <= len(entries) <= most:
        raise InputError(
            f"{name} has length {len(entries)}, and the picture can tell apart {least} to {most}: "
            "give that many, or draw several pictures."
        )


@styled
def supply_on_a_day(supply: Mapping[str, Array], title: str) -> Picture:
    """One day's hourly controllable supply in MWh: up to six tariffs, each beside the first.

    Parameters
    ----------
    supply
        The 24 values under each named tariff. The first is the one to compare with.
    title
        The heading of the figure.

    Returns
    -------
    Picture
        One panel for each tariff after the first, three in a row.

    Examples
    --------
    >>> import numpy as np
    >>> from gridlib.plots.year import supply_on_a_day
    >>> supply = {"Uniform use": np.arange(24.0), "Exact price": np.full(24, 11.5)}
    >>> supply_on_a_day(supply, "Monday").alt
    'Monday. The range of controllable supply is: Uniform use, 23 MWh; Exact price, 0 MWh.'
    """
    _require_count("supply", supply, 2, 1 + len(_COMPARED))
    (base, before), *others = supply.items()
    columns = min(len(others), _PANELS_IN_A_ROW)
    rows = math.ceil(len(others) / columns)
    figure, panels = subplots(1.0 + 2.4 * rows, rows, columns, sharey=True, squeeze=False)
    for unused in panels.flat[len(others) :]:
        unused.remove()
    for axes, (name, values), (colour, _, _) in zip(panels.flat, others, _COMPARED, strict=False):
        dotted = axes.stairs(before, baseline=None, color=INK, linestyle=":", label=base)
        axes.stairs(values, baseline=None, color=colour, linewidth=2, label=name)
        axes.set(xlim=(0, 24), xticks=range(0, 25, 6), xlabel="Hour of the day")
        axes.set_title(name.replace(", ", ",\n"), parse_math=False)
    for axes in panels[:, 0]:
        axes.set_ylabel("Controllable supply\n(MWh per slot)")
    set_heading(figure, title)
    figure.legend(handles=[dotted], loc="outside lower center")
    ranges = "; ".join(f"{name}, {np.ptp(values):.0f} MWh" for name, values in supply.items())
    return Picture(figure, f"{title}. The range of controllable supply is: {ranges}.")


@styled
def calendar_map(
    dates: NDArray[np.datetime64], removed: Mapping[str, Array], perfect: NDArray[np.bool_]
) -> Picture:
    """One calendar for each named tariff, coloured by the part of the variance that it removes.

    Parameters
    ----------
    dates
        The days, in order.
    removed
        For each named tariff, the part removed on each day.
    perfect
        Whether each day has a perfect equilibrium. The last calendar gives those a dot.

    Returns
    -------
    Picture
        The calendars, with one square a day.

    Examples
    --------
    >>> import numpy as np
    >>> from gridlib.plots.year import calendar_map
    >>> dates = np.arange("2016-01-01", "2016-01-04", dtype="datetime64[D]")
    >>> removed = np.array([1, 0.5, 1])
    >>> calendar_map(dates, {"Exact price": removed}, removed == 1).alt.split(". ")[-1]
    'Dots mark the 2 days with a perfect equilibrium.'
    """
    days = dates.astype("datetime64[D]").astype(int)
    # Day 0 of NumPy's calendar is a Thursday.
    week, weekday = np.divmod(days + 3, 7)
    week -= week.min()
    months, firsts = np.unique(dates.astype("datetime64[M]").astype(int), return_index=True)
    figure, panels = subplots(1.0 + 1.35 * len(removed), len(removed), squeeze=False)
    for axes, (name, values) in zip(panels.flat, removed.items(), strict=True):
        cells = np.full((7, week.max() + 1), np.nan)
        cells[weekday, week] = values
        mesh = axes.pcolormesh(
            cells, cmap=WORSE_TO_BETTER, norm=Normalize(-1, 1), edgecolor="white", linewidth=0.5
        )
        axes.set_xticks(week[firsts] + 2.5, [calendar.month_abbr[m % 12 + 1] for m in months])
        axes.set_yticks([0.5, 3.5, 6.5], ["Mon", "Thu", "Sun"])
        axes.set(ylim=(7, 0), aspect="equal", frame_on=False)
        axes.set_title(name, parse_math=False)
        axes.tick_params(length=0)
        axes.grid(False)
    dots = week[perfect] + 0.5, weekday[perfect] + 0.5
    panels[-1, 0].plot(*dots, "o", color="white", markersize=3, markeredgewidth=0, label="Perfect")
    bar = figure.colorbar(mesh, ax=panels, location="bottom", shrink=0.6, extend="min")
    bar.set_label("Variance removed, against uniform use (white dot: all of it)")
    bar.ax.xaxis.set_major_formatter(PercentFormatter(1))
    bar.set_ticks([-1, -0.5, 0, 0.5, 1])
    medians = "; ".join(f"{name}, {np.median(values):.0%}" for name, values in removed.items())
    alt = (
        f"Calendars with one square a day. The variance removed on the median day is: {medians}. "
        f"Dots mark the {perfect.sum()} days with a perfect equilibrium."
    )
    return Picture(figure, alt)


@styled
def share_sweep(shares: Sequence[float], supply: Mapping[str, Array]) -> Picture:
    """The mean daily variance and peak of each tariff's supply, against the first tariff's.

    Parameters
    ----------
    shares
        The flexible shares of the load.
    supply
        For each named tariff, its controllable supply, of shape (shares, days, slots). Up to six
        may follow the first.

    Returns
    -------
    Picture
        Its ``data`` has the variance under a tariff's name, and the peak under ``"_peak NAME"``.

    Examples
    --------
    >>> import numpy as np
    >>> from gridlib.plots.year import share_sweep
    >>> supply = {"Uniform use": np.array([[[0, 4]]]), "Exact price": np.array([[[1, 3]]])}
    >>> share_sweep([0.1], supply).data("Exact price")
    array([0.75])
    """
    _require_count("supply", supply, 2, 1 + len(_COMPARED))
    figure, (left, right) = subplots(3.9, 1, 2, sharex=True)
    variance = {name: values.var(axis=2).mean(axis=1) for name, values in supply.items()}
    peak = {name: values.max(axis=2).mean(axis=1) for name, values in supply.items()}
    base, *others = supply
    for name, (colour, dashes, marker) in zip(others, _COMPARED, strict=False):
        for axes, measure, label in ((left, variance, name), (right, peak, f"_peak {name}")):
            cut = 1 - measure[name] / measure[base]
            axes.plot(
                shares, cut, marker, color=colour, linestyle=dashes, markersize=4, label=label
            )
    for axes, title in ((left, "Variance removed"), (right, "Daily peak removed")):
        axes.set(title=title, xlabel="Flexible share of the load", xlim=(0, None))
        axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    figure.legend(loc="outside lower center", ncols=2)
    ends = "; ".join(f"{line.get_label()}, {line.get_ydata()[-1]:.0%}" for line in left.lines)
    alt = (
        "Variance and daily peak removed, against the flexible share. At a share of "
        f"{shares[-1]:.0%} the variance removed is: {ends}."
    )
    return Picture(figure, alt)


@styled
def forecast_costs(days: Mapping[str, tuple[Array, Array]]) -> Picture:
    """Each day's cost under the forecast price (15), against its forecast error.

    Parameters
    ----------
    days
        For up to two named fleets, each day's T delta / g_N, and its cost over uniform use's.

    Returns
    -------
    Picture
        The days, with the curve "Formula (18)" drawn through them.

    References
    ----------
    Equations (15) and (18) of arXiv:2407.09948.

    Examples
    --------
    >>> import numpy as np
    >>> from gridlib.plots.year import forecast_costs
    >>> days = {"Loose caps": (np.array([0.0, 1.0]), np.array([0.0, 0.25]))}
    >>> forecast_costs(days).data("Formula (18)")[[0, -1]]
    array([0.  , 0.25])
    """
    # The first fleet's dots are the larger, so that the second's crosses do not hide them.
    looks = [(SKY, "o", 8), (RED, "x", 4)]
    _require_count("days", days, 1, len(looks))
    figure, axes = subplots(4.0)
    errors = np.concatenate([error for error, _ in days.values()])
    grid = np.linspace(errors.min(), errors.max(), 400)
    formula = (grid / (1 + grid)) ** 2
    axes.plot(grid, formula, color=INK, linewidth=1, zorder=3, label="Formula (18)")
    for (name, points), (colour, marker, size) in zip(days.items(), looks, strict=False):
        axes.plot(*points, marker, color=colour, markersize=size, label=name)
    axes.set_xlabel(r"Forecast error over the day, $T\delta$, relative to $g_{\mathcal{N}}$")
    axes.set_ylabel("Cost, relative to uniform use")
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    figure.legend(loc="outside upper center", ncols=2)
    alt = (
        f"Each day's cost against its forecast error, for {' and for '.join(days)}. The curve of "
        "formula (18) is zero at no error and rises faster to the left than to the right."
    )
    return Picture(figure, alt)
