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
# We try three prices on the day of [Figure 2](figures-2-3.ipynb). Each is judged by the leader's cost (1).
#
# - [The exact price](exact-price.ipynb) is the best that a leader who knows the day can do.
# - [The forecast price](forecast-error.ipynb) (15) is the paper's formula, set with a forecast of the day's mean surplus.
# - [The price with no forecast](no-forecast.ipynb) uses only the number of users and the present slot's renewable supply and regular demand.

# %% tags=["remove-cell"]
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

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
import numpy as np

from gridlib import Game, paper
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
# Draw the day under the three prices
def explore(share: float, cap_ratio: float, error: float) -> Picture:
    game = day_game(share, cap_ratio)
    title = f"Share {share:.0%}, cap ratio {cap_ratio:g}, error {error:+g} GWh".replace("-", "−")
    exact, forecast = exact_outcome(game).result, forecast_outcome(game, error).result
    return two_prices(exact, forecast, title, no_forecast=no_forecast_outcome(game).result)


explore(share, cap_ratio, error)

# %% [markdown]
# - **Flexible share** is the part of the day's demand that belongs to 20 flexible users, in equal amounts.
# - **Smallest cap ratio** is the tightest user's cap, divided by their mean load $g_i / T$. The other users' ratios rise to three times as much.
# - **Forecast error** is how far the leader misjudges the whole day's surplus. It is $T$ times the error per slot, $\delta$ of (16). The error is positive when the leader expects less surplus than arrives. It moves only the forecast price.
#
# ## What to look for
#
# On the website, the buttons above the sliders set up these cases.
#
# ### Perfect forecast
#
# The capacity condition (12) holds, so the exact price and the forecast price are both the paper's formula (9). All three prices make supply flat, so their supply lines coincide. The paper's price ends up the same in every slot: [its slope does the steering](why-it-works.ipynb#the-surprise-no-slot-is-cheaper).


# %% tags=["remove-cell"]
# Check the first experiment
def outcomes(name: str) -> tuple[Game, Outcome, Outcome, Outcome]:
    """An experiment's game, and its outcome under each of the three prices."""
    share, cap_ratio, error = EXPERIMENTS[name]
    game = day_game(share, cap_ratio)
    return game, exact_outcome(game), forecast_outcome(game, error), no_forecast_outcome(game)


game, exact, forecast, blind = outcomes("Perfect forecast")
check((share, cap_ratio, error) == START, "the website's sliders start at these numbers")
check(EXPERIMENTS["Perfect forecast"] == START, "they start at the first experiment")
share, cap_ratio, error = START
quoted("belongs to {} flexible users", game.n_users)
quoted("rise to {:words} times as much", CAP_SPREAD)
check(error == 0 and exact.holds and forecast.holds, "(12) and (17) hold")
close([np.ptp(each.result.controllable) for each in (exact, forecast, blind)], 0, "supply is flat")
for each in (exact, forecast):
    close(each.result.tariff.scale, paper.optimal_tariff(game).scale, "the price is formula (9)")
    close(np.ptp(each.result.price), 0, "the paper's price is flat")

# %% [markdown]
# ### Tight caps
#
# At a cap ratio of 2.5 the capacity condition (12) fails: the formula has every user follow one shape, and the tightest user cannot. But the exact price keeps supply flat down to 1.5. The users with looser caps take over the midday surplus.
#
# ### Tighter caps
#
# At 1.25 and below, no price can flatten the day. At 1, the least cost is 0.346 GWh². The other two prices are not the best, but both stay within 0.01 GWh² of it.

# %% tags=["remove-cell"]
# Check the experiments with tight caps
games = {ratio: day_game(share, ratio) for ratio in CAP_RATIOS}
best = {ratio: exact_outcome(game) for ratio, game in games.items()}
fails = max(ratio for ratio in games if not best[ratio].holds)
flat = min(ratio for ratio in games if best[ratio].result.perfect)
check([best[ratio].holds == (ratio > fails) for ratio in games], "(12) holds above one ratio")
check([best[ratio].result.perfect == (ratio >= flat) for ratio in games], "so does a flat supply")
check(
    EXPERIMENTS["Tight caps"] == (share, flat, 0),
    "the button sets the least ratio with a flat supply",
)
quoted("At a cap ratio of {} the capacity condition (12) fails", fails)
quoted("supply flat down to {}", flat)
quoted("At {} and below", max(ratio for ratio in games if ratio < flat))

_, exact, forecast, blind = outcomes("Tighter caps")
tightest = EXPERIMENTS["Tighter caps"][1]
check(EXPERIMENTS["Tighter caps"] == (share, tightest, 0), "only the cap ratio changes")
check(not forecast.holds and not blind.holds, "neither guarantee applies")
check(min(forecast.result.cost, blind.result.cost) > exact.result.cost + 1e-6, "neither is best")
quoted("At {}, the least cost is {:.3f} GWh²", tightest, exact.result.cost)
margin = 0.01
for ratio, game in games.items():
    costs = [each.result.cost for each in (forecast_outcome(game, 0), no_forecast_outcome(game))]
    close(costs, best[ratio].result.cost, "both are near the best", margin)
quoted("both stay within {} GWh² of it", margin)

# %% [markdown]
# ### Gloomy forecast
#
# The caps are loose again. The leader expects 15 GWh less surplus than arrives. Under the forecast price the users shift too little, and the cost is 0.106 GWh², just as the cost formula (18) predicts.
#
# ### Hopeful forecast
#
# The leader expects 15 GWh too much. The users shift too far, and the dip at noon becomes a bump. The cost is 0.372 GWh².
#
# ### Wild forecast
#
# With an error of −25 GWh the forecast price does worse than uniform use. Slide on to −30 GWh, and it is undefined. The price with no forecast keeps supply flat, though its users must still foresee the day.

# %% tags=["remove-cell"]
# Check the experiments with a wrong forecast
costs = {}
for name, shifts_too_far in [("Gloomy forecast", False), ("Hopeful forecast", True)]:
    game, _, forecast, blind = outcomes(name)
    costs[name] = forecast.result.cost
    predicted = paper.forecast_cost(game, forecast_with(game, EXPERIMENTS[name][2]))
    close(costs[name], predicted, "the cost is (18)", 1e-7)
    check(
        (np.ptp(forecast.result.flexible) > np.ptp(game.surplus)) == shifts_too_far,
        "users overshoot",
    )
gloomy, hopeful, wild = (EXPERIMENTS[f"{mood} forecast"] for mood in ("Gloomy", "Hopeful", "Wild"))
check(gloomy[:2] == hopeful[:2] == wild[:2] and gloomy[0] == share, "the three share one game")
quoted("expects {} GWh less surplus", gloomy[2])
quoted("expects {} GWh too much", -hopeful[2])
quoted("the cost is {:.3f} GWh², just as", costs["Gloomy forecast"])
quoted("a bump. The cost is {:.3f} GWh²", costs["Hopeful forecast"])
check(costs["Hopeful forecast"] > costs["Gloomy forecast"], "the hopeful forecast costs more")

game, _, forecast, blind = outcomes("Wild forecast")
check(blind.holds, "the price with no forecast keeps supply flat")
check(forecast.result.cost > game.surplus.var(), "the wild forecast is worse than uniform use")
quoted("With an error of {} GWh", wild[2])
undefined = max(error for error in ERRORS if forecast_outcome(game, error).result is None)
quoted("Slide on to {} GWh, and it is undefined", undefined)

# %% [markdown]
# ### Little flexibility
#
# The share is 10%. To flatten the evening, users would have to take a negative amount. The denominator of the forecast price (15) is negative there, so that price is undefined. The exact price still cuts the cost from 2.015 to 0.059 GWh².

# %% tags=["remove-cell"]
# Check the last experiment, and every stop of the sliders
game, exact, forecast, blind = outcomes("Little flexibility")
little, _, error = EXPERIMENTS["Little flexibility"]
result = exact.result
check(error == 0 and forecast.result is None, "the forecast price is undefined with no error")
check(paper.flattening_total(game)[17:21] < 0, "the evening would need a negative amount")
quoted("The share is {:.0%}", little)
quoted("from {:.3f} to {:.3f} GWh²", game.surplus.var(), result.cost)

gains = []
for game in (day_game(share, ratio) for share in SHARES for ratio in CAP_RATIOS):
    least, reached = (solve(game).result.cost for solve in (exact_outcome, no_forecast_outcome))
    gains.append((game.surplus.var() - reached) / (game.surplus.var() - least))
quoted("wins at least {:.1%} of what the exact price wins", np.floor(1000 * min(gains)) / 1000)

# %% [markdown]
# ## Try it yourself
#
# Find the smallest share at which some cap ratio lets the exact price make supply flat.

# %%
my_share, my_cap_ratio, my_error = 0.22, 1.7, -10  # the error is in GWh
explore(my_share, my_cap_ratio, my_error)

# %% tags=["hide-input"]
# Say which conditions hold, and what follows
my_game = day_game(my_share, my_cap_ratio)
mine = {
    "Exact": exact_outcome(my_game),
    "Forecast": forecast_outcome(my_game, my_error),
    "No forecast": no_forecast_outcome(my_game),
}
table(["Price", "What happens"], [[name, each.explanation] for name, each in mine.items()])

# %% [markdown]
# ## What we learned
#
# - Where the capacity condition (12) holds, the paper's formula makes supply flat. Where it fails, the formula can still come close to the best, if it is defined.
# - Here, expecting too much surplus costs more than expecting too little.
# - At every stop of the sliders, the price with no forecast wins at least 99.9% of what the exact price wins over uniform use. These users suit it: their demands are equal, and they are present all day.
#
# Next come the proofs, starting with [one user](one-user.ipynb).
