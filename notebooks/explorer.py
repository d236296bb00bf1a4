# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Explorer
#
# ```{admonition} The question
# :class: question
# What does it take to flatten a day: more flexible energy, looser caps or a better forecast? And what happens when the paper's conditions fail?
#
# **You need:** [the game](game.ipynb), and the [capacity condition](by-hand.ipynb#when-a-cap-gets-in-the-way).
# ```
#
# We try three tariffs on the day of [Figure 2](figures-2-3.ipynb). The utility that sets them is the **leader**. Its cost (1) is the variance of the supply that it must add.
#
# - [The exact price](exact-price.ipynb) is the best that a leader who knows the day can do.
# - [The forecast tariff](forecast-error.ipynb) (15) is the paper's formula, set with a forecast of the day's mean **surplus**: renewables less regular demand.
# - [The no-forecast tariff](no-forecast.ipynb) uses only the number of users and the present slot's renewable supply and regular demand.

# %% tags=["remove-cell"]
# Find gridlib, and list the numbers that the text quotes. (`make sync` writes this cell.)
try:
    from gridlib.chapter import begin, guard
except ImportError:
    raise ImportError(
        "This notebook needs the book's own gridlib. Download the book's repository, run "
        "`%pip install PATH/TO/THE/REPOSITORY` in a new cell, and restart the kernel. "
        "Do not run `pip install gridlib`, which fetches an unrelated package."
    ) from None

begin(r"""
belongs to 20 flexible users
rise to three times as much
At a cap ratio of 2.5 the capacity condition (12) fails
supply flat down to 1.5
At 1.25 and below
At 1, the least cost is 0.346 GWh²
both stay within 0.01 GWh² of it
expects 15 GWh less surplus
expects 15 GWh too much
the cost is 0.106 GWh², just as
a bump. The cost is 0.372 GWh²
With an error of -25 GWh
Slide on to -30 GWh, and it is undefined
The share is 10%
from 2.015 to 0.059 GWh²
wins at least 99.9% of what the exact price wins
""")

# %% tags=["hide-input"]
# Import the tools
from itertools import product

import numpy as np

from gridlib import paper
from gridlib.claims import check, close, quoted
from gridlib.display import table
from gridlib.explorer import (
    CAP_RATIOS,
    CAP_SPREAD,
    ERRORS,
    EXPERIMENTS,
    SHARES,
    START,
    Outcome,
    day_game,
    exact_outcome,
    forecast_outcome,
    forecast_with,
    no_forecast_outcome,
)
from gridlib.plots.explorer import two_prices
from gridlib.plots.style import Picture

# %%
share, cap_ratio, error = 0.3, 3, 0  # where the sliders start; the error is in GWh


# %% tags=["explorer", "hide-input"]
# Draw the day under the three tariffs
def outcomes(share: float, cap_ratio: float, error: float) -> list[Outcome]:
    game = day_game(share, cap_ratio)
    return [exact_outcome(game), forecast_outcome(game, error), no_forecast_outcome(game)]


def explore(share: float, cap_ratio: float, error: float) -> Picture:
    exact, forecast, blind = (each.result for each in outcomes(share, cap_ratio, error))
    title = f"Share {100 * share:g}%, cap ratio {cap_ratio:g}, error {error:+g} GWh"
    return two_prices(exact, forecast, title.replace("-", "−"), no_forecast=blind)


explore(share, cap_ratio, error)

# %% [markdown]
# - **Flexible share** is the part of the day's demand that belongs to 20 flexible users, in equal amounts.
# - **Smallest cap ratio** is the tightest user's cap, divided by their mean load $g_i / T$. The other users' ratios rise to three times as much.
# - **Forecast error** is how far the leader misjudges the whole day's surplus. It is $T$ times the error per slot, $\delta$ of (16). The error is positive when the leader expects less surplus than arrives. It moves only the forecast tariff.

# %% tags=["remove-cell"]
# Guard the text about the sliders
with guard():
    quoted("belongs to {} flexible users", day_game(share, cap_ratio).n_users)
    quoted("rise to {:words} times as much", CAP_SPREAD)

# %% [markdown]
# ## What to look for
#
# On the website, the buttons above the sliders set up these cases.
#
# ### Perfect forecast
#
# The capacity condition (12) holds, so the exact price and the forecast tariff are both the paper's formula (9). All three tariffs make supply flat, so their supply lines coincide. Under (9) the price ends up the same in every slot: [its slope does the steering](why-it-works.ipynb#the-surprise-no-slot-is-cheaper).


# %% tags=["remove-cell"]
# Guard the first experiment
with guard():
    check(EXPERIMENTS["Perfect forecast"] == START, "the sliders start at the first experiment")
    exact, forecast, blind = outcomes(*START)
    check(START[2] == 0 and exact.holds and forecast.holds, "(12) and (17) hold")
    for each in (exact, forecast, blind):
        close(np.ptp(each.result.controllable), 0, "supply is flat")
    formula9 = paper.optimal_tariff(exact.result.game)
    for each in (exact, forecast):
        close(each.result.tariff.scale, formula9.scale, "the tariff is formula (9)")
        close(np.ptp(each.result.price), 0, "under (9) the price is the same in every slot")
    check((share, cap_ratio, error) == START, "the picture above shows the perfect forecast")

# %% [markdown]
# ### Tight caps
#
# At a cap ratio of 2.5 the capacity condition (12) fails: the formula has every user follow one shape, and the tightest user cannot. But the exact price keeps supply flat down to 1.5. The users with looser caps take over the midday surplus.
#
# ### Tighter caps
#
# At 1.25 and below, no tariff can flatten the day. At 1, the least cost is 0.346 GWh². The other two tariffs are not the best, but both stay within 0.01 GWh² of it.

# %% tags=["remove-cell"]
# Guard the two experiments with tight caps
with guard():
    by_ratio = {ratio: outcomes(START[0], ratio, 0) for ratio in CAP_RATIOS}
    failing = [ratio for ratio in CAP_RATIOS if not by_ratio[ratio][0].holds]
    not_flat = [ratio for ratio in CAP_RATIOS if not by_ratio[ratio][0].result.perfect]
    for ratios in (failing, not_flat):
        check(tuple(ratios) == CAP_RATIOS[: len(ratios)], "only the tightest caps fall short")
    least_flat = CAP_RATIOS[len(not_flat)]
    quoted("At a cap ratio of {} the capacity condition (12) fails", failing[-1])
    quoted("supply flat down to {}", least_flat)
    quoted("At {} and below", not_flat[-1])
    check(EXPERIMENTS["Tight caps"] == (START[0], least_flat, 0), "its button sets that ratio")

    tightest = EXPERIMENTS["Tighter caps"][1]
    check(EXPERIMENTS["Tighter caps"] == (START[0], tightest, 0), "only the cap ratio changes")
    exact, forecast, blind = by_ratio[tightest]
    quoted("At {}, the least cost is {:.3f} GWh²", tightest, exact.result.cost)
    check(not forecast.holds and not blind.holds, "neither guarantee applies")
    others = min(forecast.result.cost, blind.result.cost)
    check(others > exact.result.cost + 1e-6, "the other two tariffs are not the best")
    margin = 0.01
    quoted("both stay within {} GWh² of it", margin)
    for exact, forecast, blind in by_ratio.values():
        costs = [forecast.result.cost, blind.result.cost]
        close(costs, exact.result.cost, "both stay near the best", margin)

# %% [markdown]
# ### Gloomy forecast
#
# The caps are loose again. The leader expects 15 GWh less surplus than arrives. Under the forecast tariff the users shift too little, and the cost is 0.106 GWh², just as the cost formula (18) predicts.
#
# ### Hopeful forecast
#
# The leader expects 15 GWh too much. The users shift too far, and the dip at noon becomes a bump. The cost is 0.372 GWh².
#
# ### Wild forecast
#
# With an error of −25 GWh the forecast tariff does worse than uniform use. Slide on to −30 GWh, and it is undefined. The no-forecast tariff keeps supply flat, though its users must still foresee the day.

# %% tags=["remove-cell"]
# Guard the three experiments with a wrong forecast
with guard():
    gloomy, hopeful, wild = (
        EXPERIMENTS[f"{mood} forecast"] for mood in ("Gloomy", "Hopeful", "Wild")
    )
    check(gloomy[:2] == hopeful[:2] == wild[:2] and gloomy[0] == START[0], "the three share a game")
    loose = day_game(*wild[:2])
    costs = []
    for setting, shifts_too_far in [(gloomy, False), (hopeful, True)]:
        result = forecast_outcome(loose, setting[2]).result
        predicted = paper.forecast_cost(loose, forecast_with(loose, setting[2]))
        close(result.cost, predicted, "the cost is that of (18)", 1e-7)
        overshoots = np.ptp(result.flexible) > np.ptp(loose.surplus)
        check(overshoots == shifts_too_far, "only the hopeful forecast shifts users too far")
        costs.append(result.cost)
    quoted("expects {} GWh less surplus", gloomy[2])
    quoted("expects {} GWh too much", -hopeful[2])
    quoted("the cost is {:.3f} GWh², just as", costs[0])
    quoted("a bump. The cost is {:.3f} GWh²", costs[1])
    check(costs[1] > costs[0], "the hopeful forecast costs more")

    quoted("With an error of {} GWh", wild[2])
    undefined = [each for each in ERRORS if forecast_outcome(loose, each).result is None]
    quoted("Slide on to {} GWh, and it is undefined", max(undefined))
    _, forecast, blind = outcomes(*wild)
    check(forecast.result.cost > loose.surplus.var(), "the wild forecast is worse than uniform use")
    check(blind.holds, "the no-forecast tariff keeps supply flat")

# %% [markdown]
# ### Little flexibility
#
# The share is 10%. To flatten the evening, users would have to take a negative amount. The scale of the forecast tariff (15) is negative there, so that tariff is undefined. The exact price still cuts the cost from 2.015 to 0.059 GWh².

# %% tags=["remove-cell"]
# Guard the last experiment
with guard():
    little = EXPERIMENTS["Little flexibility"]
    exact, forecast, _ = outcomes(*little)
    quoted("The share is {:.0%}", little[0])
    quoted("from {:.3f} to {:.3f} GWh²", exact.result.game.surplus.var(), exact.result.cost)
    check(little[2] == 0 and forecast.result is None, "even with no error, (15) is undefined")
    evening = paper.flattening_total(exact.result.game)[17:21]
    check(evening < 0, "the evening would need a negative amount")

# %% [markdown]
# ## Try it yourself
#
# Find the smallest share at which some cap ratio lets the exact price make supply flat.

# %%
my_share, my_cap_ratio, my_error = 0.22, 1.7, -10  # the error is in GWh
explore(my_share, my_cap_ratio, my_error)

# %% tags=["hide-input"]
# Say which conditions hold, and what follows
explanations = [each.explanation for each in outcomes(my_share, my_cap_ratio, my_error)]
names = ["Exact price", "Forecast", "No forecast"]
table(["Tariff", "What happens"], zip(names, explanations, strict=True))

# %% [markdown]
# ## What we learned
#
# - Where the capacity condition (12) holds, the paper's formula makes supply flat. Where it fails, the formula can still come close to the best, if it is defined.
# - Here, expecting too much surplus costs more than expecting too little.
# - At every stop of the sliders, the no-forecast tariff wins at least 99.9% of what the exact price wins over uniform use. These users suit it: their demands are equal, and they are present all day.
#
# Next come the proofs, starting with [one user](one-user.ipynb).

# %% tags=["remove-cell"]
# Guard the summary, at every stop of the sliders
with guard():
    gains = []
    for stop in product(SHARES, CAP_RATIOS):
        its_game = day_game(*stop)
        uniform, least = its_game.surplus.var(), exact_outcome(its_game).result.cost
        gains.append((uniform - no_forecast_outcome(its_game).result.cost) / (uniform - least))
    quoted("wins at least {:.1%} of what the exact price wins", np.floor(1000 * min(gains)) / 1000)
