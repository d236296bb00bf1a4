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
# **You need:** [the game](game.ipynb). Later chapters derive each price.
# ```
#
# The day is our stand-in for [Figure 2](figures-2-3.ipynb). Each price is judged by the leader's cost (1), the variance of controllable supply.
#
# - [The exact price](exact-price.ipynb) is the best that a leader who knows the day can do.
# - [The forecast price](forecast-error.ipynb) (15) is the paper's formula, set with a forecast of the day's mean surplus.
# - [The price with no forecast](no-forecast.ipynb) uses only the number of users and the present slot's readings.

# %% tags=["remove-cell"]
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

begin(r"""
belongs to 20 flexible users
At 1 that user cannot move anything
rise to three times as much
The share is 30%, the cap ratio is 3, and there is no error
at $2 + 1/n = 2.05$
At 2.5 the capacity condition (12) fails
supply flat down to 1.5
At 1.25 and below
cap ratio to 1, where the least cost is 0.346 GWh²
both stay within 0.01 GWh² of the best
The cap ratio is now 4
expects 15 GWh less surplus
expects 15 GWh too much
the cost is 0.106 GWh², just as
cost is 0.372 GWh², which is more than three times
With an error of -25 GWh
Slide on to -30 GWh, and it is undefined
The share is 10%, and there is no error
from 2.015 to 0.059 GWh²
no forecast reaches 0.060 GWh²
From +15 GWh the forecast price is back
wins at least 99.9% of what the exact price wins
In this setting no price can flatten the day
and a hopeful forecast
forecast adds swings of its own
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
# - **Smallest cap ratio** is the tightest user's cap, divided by their mean load $g_i / T$. At 1 that user cannot move anything. The other users' ratios rise to three times as much.
# - **Forecast error** is $T\delta$, the error (16) summed over the day. It is positive when the leader expects less surplus than arrives. It moves only the forecast price.
#
# The buttons and sliders work on the book's website. In a notebook or on paper you see their starting position.
#
# ## What to look for
#
# Each heading is one of the buttons. Where two prices give the same result, their lines lie on top of each other.
#
# ### Perfect forecast
#
# The share is 30%, the cap ratio is 3, and there is no error. The capacity condition (12) holds, so the exact price is the paper's formula (9), and the forecast price is the same. Total demand runs parallel to renewable supply, so controllable supply is flat.
#
# The paper's price is flat as well, at $2 + 1/n = 2.05$: [its slope does the steering](why-it-works.ipynb#the-surprise-no-slot-is-cheaper). The price with no forecast brings the same schedules here, and dips a little at noon.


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
quoted("At {} that user cannot move anything", CAP_RATIOS[0])
quoted("rise to {:words} times as much", CAP_SPREAD)
quoted("The share is {:.0%}, the cap ratio is {}, and there is no error", share, cap_ratio)
check(error == 0 and exact.holds and forecast.holds, "(12) and (17) hold")
close([np.ptp(each.result.controllable) for each in (exact, forecast, blind)], 0, "supply is flat")
close([exact.result.price, forecast.result.price], 2 + 1 / game.n_users, "both prices are flat")
quoted("at $2 + 1/n = {:.2f}$", exact.result.price[0])
close(blind.result.schedule, exact.result.schedule, "equal users get the same schedules")
check(blind.result.price.argmin() in (11, 12), "the price with no forecast dips at noon")

# %% [markdown]
# ### Tight caps
#
# Lower the cap ratio. At 2.5 the capacity condition (12) fails: the formula has every user follow one shape, and the tightest user cannot. But the exact price keeps supply flat down to 1.5, where the button takes you. The users with looser caps take over the midday surplus.
#
# ### Tighter caps
#
# At 1.25 and below, no price can flatten the day. The button sets the cap ratio to 1, where the least cost is 0.346 GWh². Watch the other two prices. Neither is the best, and the cost formula (18) no longer applies. Yet at every cap ratio of the slider, both stay within 0.01 GWh² of the best.

# %% tags=["remove-cell"]
# Check the experiments with tight caps
games = {ratio: day_game(share, ratio) for ratio in CAP_RATIOS}
best = {ratio: exact_outcome(game) for ratio, game in games.items()}
fails = max(ratio for ratio in games if not best[ratio].holds)
flat = min(ratio for ratio in games if best[ratio].result.perfect)
check([best[ratio].holds == (ratio > fails) for ratio in games], "(12) holds above one ratio")
check([best[ratio].result.perfect == (ratio >= flat) for ratio in games], "so does a flat supply")
check(EXPERIMENTS["Tight caps"] == (share, flat, 0), "the button takes you there")
quoted("At {} the capacity condition (12) fails", fails)
quoted("supply flat down to {}", flat)
quoted("At {} and below", max(ratio for ratio in games if ratio < flat))

_, exact, forecast, blind = outcomes("Tighter caps")
tightest = EXPERIMENTS["Tighter caps"][1]
check(EXPERIMENTS["Tighter caps"] == (share, tightest, 0), "only the cap ratio changes")
check(not forecast.holds and not blind.holds, "neither guarantee applies")
check(min(forecast.result.cost, blind.result.cost) > exact.result.cost + 1e-6, "neither is best")
quoted("cap ratio to {}, where the least cost is {:.3f} GWh²", tightest, exact.result.cost)
margin = 0.01
for ratio, game in games.items():
    costs = [each.result.cost for each in (forecast_outcome(game, 0), no_forecast_outcome(game))]
    close(costs, best[ratio].result.cost, "both are near the best", margin)
quoted("both stay within {} GWh² of the best", margin)

# %% [markdown]
# ### Gloomy forecast
#
# The cap ratio is now 4, so that caps are not in the way. The leader expects 15 GWh less surplus than arrives. Under the forecast price the users shift too little, and the cost is 0.106 GWh², just as the cost formula (18) predicts.
#
# ### Hopeful forecast
#
# The leader expects 15 GWh too much. The users shift too far, and the dip at noon becomes a bump. The cost is 0.372 GWh², which is more than three times that of the gloomy forecast.
#
# ### Wild forecast
#
# With an error of −25 GWh the forecast price does worse than uniform use. Slide on to −30 GWh, and it is undefined. The price with no forecast keeps supply flat in all three of these experiments, because it has nothing to get wrong. Its users must still foresee the day in order to plan.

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
    check(blind.holds, "the price with no forecast keeps supply flat")
gloomy, hopeful, wild = (EXPERIMENTS[f"{mood} forecast"] for mood in ("Gloomy", "Hopeful", "Wild"))
check(gloomy[:2] == hopeful[:2] == wild[:2] and gloomy[0] == share, "the three share one game")
quoted("The cap ratio is now {}", gloomy[1])
quoted("expects {} GWh less surplus", gloomy[2])
quoted("expects {} GWh too much", -hopeful[2])
quoted("the cost is {:.3f} GWh², just as", costs["Gloomy forecast"])
times = int(costs["Hopeful forecast"] / costs["Gloomy forecast"])
quoted("cost is {:.3f} GWh², which is more than {:words} times", costs["Hopeful forecast"], times)

game, _, forecast, _ = outcomes("Wild forecast")
check(forecast.result.cost > game.surplus.var(), "the wild forecast is worse than uniform use")
quoted("With an error of {} GWh", wild[2])
undefined = max(error for error in ERRORS if forecast_outcome(game, error).result is None)
quoted("Slide on to {} GWh, and it is undefined", undefined)

# %% [markdown]
# ### Little flexibility
#
# The share is 10%, and there is no error. To flatten the evening, users would have to take a negative amount. The denominator of the forecast price (15) is negative there, so that price is undefined and its curves vanish.
#
# The exact price still exists. It is dearest in slots that the users leave empty, and it cuts the cost from 2.015 to 0.059 GWh². The price with no forecast reaches 0.060 GWh².
#
# Now raise the error. From +15 GWh the forecast price is back, since a positive error lifts its denominator in every slot.

# %% tags=["remove-cell"]
# Check the last experiment, and every stop of the sliders
game, exact, forecast, blind = outcomes("Little flexibility")
little, _, error = EXPERIMENTS["Little flexibility"]
result = exact.result
check(error == 0 and forecast.result is None, "the forecast price is undefined with no error")
check(paper.flattening_total(game)[17:21] < 0, "the evening would need a negative amount")
close(result.flexible[result.price > result.price.max() - 1e-6], 0, "the dearest are empty", 1e-7)
quoted("The share is {:.0%}, and there is no error", little)
quoted("from {:.3f} to {:.3f} GWh²", game.surplus.var(), result.cost)
quoted("no forecast reaches {:.3f} GWh²", blind.result.cost)
defined = [error for error in ERRORS if forecast_outcome(game, error).result]
check(defined == list(ERRORS[-len(defined) :]), "once defined, it stays so")
quoted("From +{} GWh the forecast price is back", defined[0])

gains = []
for game in (day_game(share, ratio) for share in SHARES for ratio in CAP_RATIOS):
    least, reached = (solve(game).result.cost for solve in (exact_outcome, no_forecast_outcome))
    gains.append((game.surplus.var() - reached) / (game.surplus.var() - least))
quoted("wins at least {:.1%} of what the exact price wins", np.floor(1000 * min(gains)) / 1000)

# %% [markdown]
# ## Try it yourself
#
# In this setting no price can flatten the day, and a hopeful forecast adds swings of its own. Can you find the smallest share, to the nearest per cent, at which some cap ratio lets the exact price make supply flat?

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

# %% tags=["remove-cell"]
# Check the text about this setting
can_be_flat = mine["Exact"].result.perfect
wrong, right = (forecast_outcome(my_game, error).result for error in (my_error, 0))
adds = wrong and right and wrong.cost > 2 * right.cost
quoted("In this setting {} price can flatten the day", "some" if can_be_flat else "no")
quoted("and a {} forecast", "hopeful" if my_error < 0 else "gloomy")
quoted("forecast adds {} of its own", "swings" if adds else "little")

# %% [markdown]
# ## What we learned
#
# - Where the capacity condition (12) holds, the paper's formula makes supply flat. Where it fails, the exact price sometimes still does.
# - Where its capacity condition fails, the paper's price can still be close to the best, provided that it is defined.
# - Here, expecting too much surplus costs more than expecting too little. It can even leave the forecast price undefined.
# - At every stop of the sliders, the price with no forecast wins at least 99.9% of what the exact price wins over uniform use. These users suit it: their demands are equal, and they are present all day.
#
# [A year of days](year.ipynb) counts how often each case occurs. Next come the proofs, starting with [one user](one-user.ipynb).
