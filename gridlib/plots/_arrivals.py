"""Pictures of users who arrive and leave. Slots are hours, and energies are in kWh."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gridlib.arrays import Array
from gridlib.game import Equilibrium, Game
from gridlib.plots.style import BLUE, GREY, INK, ORANGE, PURPLE, RED, WIDTH, Picture, styled

PALE_BLUE, ROW_HEIGHT = "#DCECF7", 0.8
LOOKS: list[dict[str, Any]] = [
    {"color": GREY, "linewidth": 2},
    {"color": ORANGE, "linewidth": 2},
    {"color": BLUE, "linewidth": 3.5, "alpha": 0.6},
    {"color": INK, "linewidth": 1.3, "linestyle": (0, (3, 1.5))},
]


def _clock(axes: Axes, hours: int, first_hour: int, every: int) -> None:
    ticks = np.arange(0, hours + 1, every)
    axes.set_xticks(ticks, [f"{(first_hour + tick) % 24:02}:00" for tick in ticks])
    axes.set_xlim(0, hours)


def _schedules(axes: Axes, result: Equilibrium, names: Sequence[str], edges: Array) -> None:
    """One row for each car: its stay as a box as high as its cap, and what it takes inside."""
    game = result.game
    arrival, departure = game.stays.arrival, game.stays.departure
    rows = -np.arange(game.n_users)
    for user, row in enumerate(rows):
        within = np.clip(edges, arrival[user], departure[user])
        power = result.schedule[user] / np.maximum(np.diff(within), 1e-9)
        stay, charging = ("Plugged in", "Charging") if user == 0 else ("_stay", "_charging")
        box: dict[str, Any] = {
            "facecolor": PALE_BLUE,
            "edgecolor": BLUE,
            "linewidth": 0.6,
            "label": stay,
        }
        axes.fill_between(within[[0, -1]], row, row + ROW_HEIGHT, **box)
        heights = row + ROW_HEIGHT * power / game.cap[user]
        axes.stairs(heights, within, baseline=row, fill=True, color=BLUE, label=charging)
    axes.set_yticks(rows + ROW_HEIGHT / 2, names)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")


@styled
def stays(result: Equilibrium, names: Sequence[str], start: datetime) -> Picture:
    """Each car's stay and schedule, above the controllable supply and the price."""
    game = result.game
    figure = Figure(figsize=(WIDTH, 6.2))
    cars, supply, price = figure.subplots(3, sharex=True, height_ratios=[5, 4, 2])
    edges = np.arange(game.n_slots + 1.0)
    _schedules(cars, result, names, edges)
    supply.stairs(-game.surplus, edges, baseline=None, color=GREY, lw=2, label="Without the cars")
    supply.stairs(result.controllable, edges, baseline=None, color=RED, lw=2, label="With the cars")
    supply.set_ylabel("Controllable\nsupply (kW)")
    price.stairs(result.price, edges, baseline=None, color=PURPLE, lw=2, label="Price")
    price.set_ylabel("Price")
    for axes in (cars, supply):
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderpad=0)
    ticks = range(0, game.n_slots + 1, 12)
    times = (start + timedelta(hours=tick) for tick in ticks)
    price.set_xticks(ticks, [time.strftime("%H:%M\n%a") for time in times])
    price.set_xlim(0, game.n_slots)
    figure.align_ylabels()
    alt = (
        f"The stays of {game.n_users} cars over {game.n_slots} hours, with what each takes. They "
        "charge where controllable supply is lowest within their stays, and level it there. The "
        f"price runs from {result.price.min():.1f} to {result.price.max():.1f}."
    )
    return Picture(figure, alt)


@styled
def four_tariffs(game: Game, totals: Mapping[str, Array], shown: range) -> Picture:
    """The cars' mean day under four tariffs, and the controllable supply on the days ``shown``."""
    figure = Figure(figsize=(WIDTH, 6.0))
    mean_day, some_days = figure.subplots(2)
    hours = slice(24 * shown.start, 24 * shown.stop)
    peaks = []
    for (name, total), look in zip(totals.items(), LOOKS, strict=True):
        from_noon = np.roll(total.reshape(-1, 24).mean(axis=0), -12)
        mean_day.stairs(from_noon, np.arange(25), baseline=None, label=name, **look)
        supply = (total - game.surplus)[hours]
        some_days.stairs(supply, np.arange(supply.size + 1), baseline=None, **look)
        peaks.append(f"{name}, {from_noon.max():.0f} kW at {(from_noon.argmax() + 12) % 24}:00")
    _clock(mean_day, 24, 12, every=6)
    mean_day.set(title="What the cars take on a mean day", ylabel="kW", ylim=(0, None))
    _clock(some_days, 24 * len(shown), 0, every=12)
    title = f"Controllable supply on days {shown.start + 1} to {shown.stop}"
    some_days.set(title=title, ylabel="kW")
    figure.legend(loc="outside upper center", ncols=2)
    alt = (
        f"Above, the cars' mean day under four tariffs. The peaks are: {'; '.join(peaks)}. Below, "
        f"controllable supply on {len(shown)} days, on which the last two tariffs nearly coincide."
    )
    return Picture(figure, alt)
