"""The live explorer: its controls, and every result that it can show."""

import json
import math
from typing import Any

from docutils import nodes

from gridlib.arrays import Array
from gridlib.display import number
from gridlib.explorer import (
    CAP_RATIOS,
    ERRORS,
    EXPERIMENTS,
    SHARES,
    START,
    Outcome,
    cost_in_words,
    day_game,
    exact_outcome,
    forecast_outcome,
    is_flat,
    no_forecast_outcome,
)
from gridlib.game import Equilibrium

SLIDERS = {
    "share": ("Flexible share", SHARES, [f"{share:.0%}" for share in SHARES]),
    "cap": ("Smallest cap ratio", CAP_RATIOS, [f"{ratio:g}" for ratio in CAP_RATIOS]),
    "error": (
        "Forecast error",
        ERRORS,
        [f"{error:+} GWh" if error else "none" for error in ERRORS],
    ),
}
TARIFFS = {
    "exact": "Exact price",
    "forecast": "Forecast tariff (15)",
    "no-forecast": "No-forecast tariff",
}
KEYS = {**TARIFFS, "uniform": "Uniform use", "renewable": "Renewables", "regular": "Regular demand"}


def hundredths(values: Array) -> list[int]:
    return [round(100 * value) for value in values.tolist()]


def grade(result: Equilibrium | None, least_cost: float) -> tuple[str, str]:
    """The colour and headline of a tariff's card: what it achieves, whichever conditions hold."""
    if result is None:
        return "bad", "Undefined"
    if is_flat(result):
        return "good", "Flat supply"
    uniform_cost = float(result.game.surplus.var())
    if result.cost > uniform_cost:
        return "bad", "Worse than uniform use"
    if result.cost <= least_cost:
        return "good", "The best possible"
    # Rounded down, so that only the best possible could claim 100%.
    gain = math.floor(1000 * (uniform_cost - result.cost) / (uniform_cost - least_cost)) / 10
    return "good" if gain >= 99 else "fair", f"{gain}% of the best gain"


def results() -> dict[str, Any]:
    """Every stop of the sliders: ``days[share][cap]``, and in it ``forecast[error]``."""
    texts: dict[tuple[str, str, str], int] = {}

    def shown(outcome: Outcome, least_cost: float) -> dict[str, Any]:
        card = (*grade(outcome.result, least_cost), outcome.explanation)
        text = texts.setdefault(card, len(texts))
        if (result := outcome.result) is None:
            return {"text": text}
        return {
            "text": text,
            "cost": cost_in_words(result),
            "demand": hundredths(result.game.regular + result.flexible),
            "supply": hundredths(result.controllable),
            "price": hundredths(result.price),
        }

    def day(share: float, cap_ratio: float) -> dict[str, Any]:
        game = day_game(share, cap_ratio)
        uniform = game.total_demand / game.n_slots - game.surplus
        exact = exact_outcome(game)
        assert exact.result is not None  # The exact price exists on every day.
        least = exact.result.cost
        return {
            "regular": {"demand": hundredths(game.regular)},
            "renewable": {"demand": hundredths(game.renewable)},
            "uniform": {"cost": number(uniform.var(), 3), "supply": hundredths(uniform)},
            "exact": shown(exact, least),
            "forecast": [shown(forecast_outcome(game, error), least) for error in ERRORS],
            "no-forecast": shown(no_forecast_outcome(game), least),
        }

    days = [[day(share, ratio) for ratio in CAP_RATIOS] for share in SHARES]
    stops = {name: labels for name, (_, _, labels) in SLIDERS.items()}
    return {"stops": stops, "texts": list(texts), "days": days}


def button(name: str, setting: tuple[float, ...]) -> str:
    pairs = zip(SLIDERS.values(), setting, strict=True)
    positions = " ".join(str(stops.index(value)) for (_, stops, _), value in pairs)
    return f'<button type="button" value="{positions}" name="{nodes.make_id(name)}">{name}</button>'


def markup() -> str:
    """The explorer without its numbers."""
    sliders = "".join(
        f'<div><label for="explorer-{name}">{label}</label><b aria-hidden="true"></b>'
        f'<input id="explorer-{name}" name="{name}" type="range" min="0" max="{len(stops) - 1}" '
        f'value="{stops.index(start)}" autocomplete="off"></div>'
        for (name, (label, stops, _)), start in zip(SLIDERS.items(), START, strict=True)
    )
    buttons = "".join(button(name, setting) for name, setting in EXPERIMENTS.items())
    keys = "".join(f'<span class="key {name}">{label}</span>' for name, label in KEYS.items())
    charts = "".join(
        f'<svg role="img" data-chart="{name}"></svg>' for name in ("demand", "supply", "price")
    )
    cards = "".join(
        f'<div class="outcome {name}"><span class="key {name}">{label}</span>'
        '<b class="status"></b><span class="cost"></span><span class="why"></span></div>'
        for name, label in TARIFFS.items()
    )
    return (
        f'<div class="experiments" role="group" aria-label="Experiments">{buttons}'
        "<a>What to look for</a></div>"
        f'<div class="sliders">{sliders}</div><div class="keys">{keys}</div>'
        f'<div class="charts">{charts}</div><div class="outcomes" aria-live="polite">{cards}</div>'
        '<div class="baseline">Uniform use costs <span class="cost"></span>. '
        "A tariff's gain is how much less it costs than that.</div>"
    )


def script() -> str:
    """The results as a script, because a page opened from a file may not fetch JSON."""
    return f"window.explorerData={json.dumps(results(), separators=(',', ':'))};\n"
