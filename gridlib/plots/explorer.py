"""The explorer as a still picture."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from gridlib.display import number
from gridlib.explorer import cost_in_words
from gridlib.fleet import uniform_total
from gridlib.game import Equilibrium
from gridlib.labels import require_fit
from gridlib.plots.layout import set_heading
from gridlib.plots.style import BLUE, INK, RENEWABLE, WIDTH, Picture, styled

EXACT: dict[str, Any] = {"color": "#F08A3C", "linewidth": 3.2}
FORECAST: dict[str, Any] = {"color": BLUE, "linewidth": 1.8, "linestyle": (0, (3, 1.5))}
_NO_FORECAST: dict[str, Any] = {"color": "#3B1E70", "linewidth": 1}
UNIFORM: dict[str, Any] = {"color": INK, "linewidth": 1.2, "linestyle": ":"}


@styled
def two_prices(
    exact: Equilibrium,
    forecast: Equilibrium | None,
    title: str,
    *,
    no_forecast: Equilibrium | None = None,
) -> Picture:
    """An hourly day in GWh under the exact price and, if it is defined, under the tariff (15).

    The equilibrium ``no_forecast`` is drawn too, if it is given. ``Picture.data`` knows labels
    such as "_exact demand", "_forecast price" and "_no-forecast supply".

    Parameters
    ----------
    exact, forecast
        The equilibria under the two tariffs. ``forecast`` is None where (15) is no tariff.
    title
        The figure's title.
    no_forecast
        The equilibrium under the no-forecast tariff.

    Returns
    -------
    Picture
        The figure, with its alt text.

    Examples
    --------
    >>> from gridlib import paper
    >>> from gridlib.plots.explorer import two_prices
    >>> exact = paper.perfect_equilibrium(paper.figure2())
    >>> two_prices(exact, None, "A clear day").data("_exact price")[:3].round(6)
    array([2.1, 2.1, 2.1])
    """
    game = exact.game
    others = {"forecast": forecast, "no_forecast": no_forecast}
    games = {name: result.game for name, result in others.items() if result}
    require_fit("slot", "exact", game.labels, games)
    figure = Figure(figsize=(WIDTH, 6.2))
    panels = figure.subplot_mosaic([["demand", "demand"], ["supply", "price"]])
    demand, supply, price = panels.values()
    edges = np.arange(game.n_slots + 1) + 0.5
    demand.stairs(game.regular, edges, fill=True, color="#D4D4D4", label="Regular demand")
    demand.stairs(game.renewable, edges, baseline=None, color=RENEWABLE, label="Renewable supply")
    uniform = uniform_total(game) - game.surplus
    costs = [f"Uniform use: cost {number(uniform.var(), 3)} GWh²"]
    supply.stairs(uniform, edges, baseline=None, label=costs[0], **UNIFORM)
    prices = [
        ("exact", "Exact price", exact, EXACT),
        ("forecast", "Forecast tariff", forecast, FORECAST),
    ]
    if no_forecast:
        prices.append(("no-forecast", "No forecast", no_forecast, _NO_FORECAST))
    for key, name, result, look in prices:
        cost = f"cost {cost_in_words(result)}" if result else "undefined"
        costs.append(f"{name}: {cost}")
        price.plot([], [], label=costs[-1], **(look if result else {"linestyle": ""}))
        if result:
            curves = game.regular + result.flexible, result.controllable, result.price
            for (what, axes), values in zip(panels.items(), curves, strict=True):
                axes.stairs(values, edges, baseline=None, label=f"_{key} {what}", **look)
    demand.set(title="Renewable supply and total demand", ylabel="GWh per slot")
    supply.set(title="Controllable supply", ylabel="GWh per slot")
    price.set(title="Price (no unit)", ylim=(1, max(3, price.get_ylim()[1])))
    for axes in panels.values():
        axes.set(xlabel="Slot (one hour each)", xlim=edges[[0, -1]], xticks=[1, 6, 12, 18, 24])
    figure.legend(loc="outside lower center", ncols=2)
    set_heading(figure, title)
    alt = f"{title}. Demand, controllable supply and price in each slot. {'; '.join(costs)}."
    return Picture(figure, alt)
