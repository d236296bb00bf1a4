# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A year of days
#
# ```{admonition} The question
# :class: question
# Over a whole year, how often do the paper's conditions hold? And how much does the best price gain over a simple one?
#
# **You need:** [the optimal price](optimal-price.ipynb), [the forecast error](forecast-error.ipynb) and [the exact price](exact-price.ipynb).
# ```

# %% tags=["remove-cell"]
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

begin(r"""
We use 366 days
Germany in 2016
a mean of 1,000 MW, wind to 40% of it and solar to 20%
equally among 20 users
At a 10% share no day is perfect
it removes 99.98% of the variance that
with the mixed fleet at a 30% share
On 86 days the monthly hours
At a 10% share the exact price removes 48% of the variance
and 11% of the daily peak
removes 30% of the variance, and the daily one 39%
which leaves 365 days
At a 10% share the tariff is defined on just 37 days
At a 50% share it is defined on 252 days
Over these 252 days the tariff removes 89%
the other 113 days
Take the loose fleet at a 50% share
multiple of 100 MWh
which takes 900 MWh
still removes 57% of the variance
""")

# %% tags=["hide-input"]
# Import what this page needs
from itertools import pairwise, product

import numpy as np
from IPython.display import display
from numpy.typing import ArrayLike

from gridlib import Game, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib.arrays import Array
from gridlib.claims import check, close, quoted
from gridlib.data.year import benchmark_year
from gridlib.display import Markdown, filled, table
from gridlib.fleet import overloaded_slots, steepest_total
from gridlib.plots.year import calendar_map, forecast_costs, share_sweep, supply_on_a_day
from gridlib.solve import best_total, perfect_equilibrium_exists
from gridlib.tables.default import CAP_RATIOS, default_fleet

# %% [markdown]
# ## The year and its users
#
# We use 366 days of hourly load, wind and solar, built from SimBench's profiles for Germany in 2016. They are **benchmark profiles, not measurements**. We scaled the load to a mean of 1,000 MW, wind to 40% of it and solar to 20%.
#
# ```{admonition} Credit
# This chapter contains information from [SimBench](https://simbench.de), which is made available here under the [Open Database License](https://opendatacommons.org/licenses/odbl/1-0/) (ODbL). SimBench is by the University of Kassel, TU Dortmund, RWTH Aachen University, Fraunhofer IEE and its contributors. Our table, `gridlib/data/year.csv`, is under the same licence, and `scripts/build_year.py` rebuilds it.
# ```
#
# Each day is one game. We take a **flexible share** out of every slot's load, and divide it equally among 20 users. What stays is the regular demand. As in the paper, controllable supply may be negative.
#
# A user's **cap ratio** is their cap divided by their mean load. A user with a small ratio must run almost all day. We assume three fleets, each with a lowest and a highest ratio, and every count below depends on them. The mixed fleet is gridlib's default, and the equal one has the ratio of Figure 5.

# %%
year = benchmark_year()
fleets = {"mixed": (1.1, 6), "equal": (2, 2), "loose": (4, 12)}
small, medium, large = 0.1, 0.3, 0.5  # flexible shares
cases = {
    (name, share): year.games(share, fleets[name])
    for name, share in product(fleets, (small, medium, large))
}

# %% tags=["remove-cell"]
# Check the description of the year
all_days = year.dates.size
parts = [source.sum() / year.load.sum() for source in (year.wind, year.solar)]
quoted("We use {} days", all_days)
quoted("Germany in {}", str(year.dates[0])[:4])
quoted("a mean of {:.0f} MW, wind to {:.0%} of it and solar to {:.0%}", year.load.mean(), *parts)
quoted("equally among {} users", cases["mixed", small][0].n_users)
close(fleets["mixed"], CAP_RATIOS, "the mixed fleet is gridlib's default")
drawn = paper.figure5()
close(
    drawn.cap * drawn.n_slots / drawn.demand,
    fleets["equal"][0],
    "the equal fleet has Figure 5's ratio",
)

# %% [markdown]
# ## How often do the conditions hold?
#
# We count the days on which the capacity condition (12) holds. We also count the **perfect** days, on which *some* tariff makes supply flat. Last come the days on which the users cannot deliver the solution of problem (27), at which Algorithm 2 aims.


# %%
def answers(game: Game) -> tuple[bool, bool, bool]:
    condition_holds = paper.condition12(game).holds
    perfect = perfect_equilibrium_exists(game).holds
    out_of_reach = bool(overloaded_slots(game, paper.water_filled_total(game)))
    return condition_holds, perfect, out_of_reach


# %% tags=["hide-input"]
# Count the days for each fleet and share
found = {case: np.array([answers(game) for game in games]) for case, games in cases.items()}
days = {case: rows.sum(axis=0).tolist() for case, rows in found.items()}
rows = [(filled("{}, {:.0%}", name, share), *counts) for (name, share), counts in days.items()]
table(["Fleet, share", "(12) holds", "Perfect", "(27) out of reach"], rows)

# %% [markdown]
# **At a 10% share no day is perfect.** The surplus swings by more than so little flexible energy can absorb. With the equal and the loose fleet, (12) holds on every perfect day. The solution of (27) is often out of reach when tight and loose users mix, but never with equal ratios.
#
# ### Without the guarantee
#
# **One tight user rules out the formula's guarantee, not the formula.** Condition (12) looks only at the smallest cap ratio, and no day is calm enough for the mixed fleet's slowest user. But (9) is a tariff whenever its scale is positive. On those days we post it to the mixed fleet, and solve the users' game. At the two larger shares it removes 99.98% of the variance that there would be under **uniform use**, in which everyone takes the same in every slot.


# %% tags=["hide-input"]
# Solve the users' game under (9), although (12) fails
def realised_cost(game: Game, b: float) -> float:
    """The cost under (15). With the day's true mean of r - w as ``b``, that is (9)."""
    return nash_equilibrium(game, paper.forecast_tariff(game, b)).cost


without_guarantee = []
for share in (small, medium, large):
    posted = [game for game in cases["mixed", share] if paper.flattening_total(game).min() > 0]
    left = sum(realised_cost(game, -game.surplus.mean()) for game in posted)
    before = sum(game.surplus.var() for game in posted)
    gain = filled("{:.2%}", 1 - left / before) if posted else "–"
    without_guarantee.append((filled("{:.0%}", share), len(posted), gain))
table(["Share", "Days with a positive scale", "Variance removed by (9)"], without_guarantee)

# %% tags=["remove-cell"]
# Check what the text says about the two tables
check([days[name, small][1] == 0 for name in fleets], "no day is perfect at the small share")
check(days["mixed", small][2] > all_days / 2, "(27) is often out of the mixed fleet's reach")
quoted("At a {:.0%} share no day is perfect", small)
for share in (small, medium, large):
    holds, perfect, unreachable = found["equal", share].T
    check((holds == perfect) & ~unreachable, "with equal ratios (12) and (27) miss nothing")
    check(
        days["loose", share][0] == days["loose", share][1],
        "(12) holds on the loose fleet's perfect days",
    )
    check(days["mixed", share][0] == 0, "(12) never holds for the mixed fleet")
sample = cases["mixed", medium][::30]
close(
    [paper.water_filled_total(game) for game in sample],
    [paper.relaxed_total(game) for game in sample],
    "the closed form for (27) agrees with CVXPY to 1 kWh",
    tolerance=1e-3,
)
for _, _, gain in without_guarantee[1:]:
    quoted("it removes {} of the variance that", gain)

# %% [markdown]
# ## What does the exact price gain?
#
# Compare the exact price with a **two-level tariff**, under which $k$ hours are cheap and the others dear. A user takes as much in the cheap hours as their cap allows. We assume that they spread it evenly, and the rest evenly over the dear hours.
#
# To be fair, we give this tariff **the best hours in hindsight**, fixed either for each month or for each day. Score each hour by its surplus times that day's flexible energy, added over the days of the period. For each $k$, the hours with the highest scores give the least variance. Then we try every $k$.
#
# ```{admonition} Proof
# :class: argued
# Controllable supply is the users' total less the surplus. Its variance is the variance of the one, plus that of the other, less twice their covariance. For a given $k$, the choice of hours changes neither of the two variances. So we want the largest covariance.
#
# The users' total is higher in a cheap hour than in a dear one, or the same. The difference is in proportion to the day's flexible energy. So the covariance, added over the days, grows with the sum of the cheap hours' scores.
# ```
#
# Here is one day, with the mixed fleet at a 30% share. Two levels move the same energy into every cheap hour, whatever its surplus.


# %% tags=["hide-input"]
# Find the best two-level tariffs, and draw one day
def two_level_shapes(game: Game) -> Array:
    """Row k - 1: the part of the flexible energy in each slot, when the first k are cheap."""
    slots = game.n_slots
    k = np.arange(1, slots + 1)[:, None]
    cheap = steepest_total(game).cumsum()[:, None] / game.total_demand
    return np.where(np.arange(slots) < k, cheap / k, (1 - cheap) / np.maximum(slots - k, 1))


def best_two_level(games: list[Game], periods: ArrayLike) -> Array:
    """The flexible totals under the best cheap hours that stay fixed within each period."""
    surplus = np.array([game.surplus for game in games])
    energy = np.array([[game.total_demand] for game in games])
    _, starts, period = np.unique(periods, return_index=True, return_inverse=True)
    score = np.add.reduceat(energy * surplus, starts)
    rank = (-score).argsort(kind="stable").argsort()[period]
    options = energy * two_level_shapes(games[0])[:, rank]  # by k, day and slot
    variance = np.add.reduceat((options - surplus).var(axis=2), starts, axis=1)
    return options[variance.argmin(axis=0)[period], np.arange(len(games))]


def supplies(games: list[Game]) -> dict[str, Array]:
    """The controllable supply under each tariff, with one row a day."""
    totals = {
        "Uniform use": [[game.total_demand / game.n_slots] for game in games],
        "Two levels, set monthly": best_two_level(games, year.dates.astype("datetime64[M]")),
        "Two levels, set daily": best_two_level(games, year.dates),
        "Exact price": [best_total(game) for game in games],
    }
    surplus = np.array([game.surplus for game in games])
    return {name: np.array(total) - surplus for name, total in totals.items()}


supply = supplies(cases["mixed", medium])
day = year.dates.searchsorted(np.datetime64("2016-11-12"))
title = filled("{}, {:.0%} flexible", f"{year.dates[day].item():%d %B}", medium)
supply_on_a_day({name: rows[day] for name, rows in supply.items()}, title)


# %% tags=["remove-cell"]
# Check the choice of cheap hours, and that the users deliver the optimum
def user_by_user(game: Game, cheap: Array) -> Array:
    taken = np.minimum(game.demand, cheap.sum() * game.cap).sum()
    return np.where(
        cheap, taken / cheap.sum(), (game.total_demand - taken) / max((~cheap).sum(), 1)
    )


week = []
for game in cases["mixed", medium][130:137]:
    demand, cap = default_fleet(game.total_demand / 4, n_slots=6)
    week.append(
        Game(renewable=game.renewable[::4], regular=game.regular[::4], demand=demand, cap=cap)
    )
every_set = [np.array(cheap) for cheap in product([False, True], repeat=6) if any(cheap)]
least = min(sum(game.cost(user_by_user(game, cheap)) for game in week) for cheap in every_set)
ranked = sum(map(Game.cost, week, best_two_level(week, np.zeros(7))))
close(ranked / least, 1, "on a week of six-slot days, ranking finds the best of all sets of hours")
quoted("with the mixed fleet at a {:.0%} share", medium)

games = cases["mixed", medium][::2]
played = [nash_equilibrium(game, stackelberg_equilibrium(game).tariff) for game in games]
controllable = [result.controllable for result in played]
close(
    controllable, supply["Exact price"][::2], "the users deliver the optimum to within 1 kWh", 1e-3
)

# %% [markdown]
# Now the whole year, one square a day. On 86 days the monthly hours do not suit the weather, and do worse than uniform use (orange). The exact price cannot do worse, since uniform use is among the leader's choices.

# %% tags=["hide-input"]
# Draw the variance removed on each day
variance = {name: rows.var(axis=1) for name, rows in supply.items()}
removed = {name: 1 - variance[name] / variance["Uniform use"] for name in list(supply)[1:]}
perfect = found["mixed", medium][:, 1]
calendar_map(year.dates, removed, perfect)

# %% tags=["remove-cell"]
# Check what the text says about the calendars
quoted("On {} days the monthly hours", int((removed["Two levels, set monthly"] < 0).sum()))
check(
    [variance["Exact price"] <= other for other in variance.values()],
    "no tariff beats the exact price",
)
check((removed["Exact price"] > 1 - 1e-12) == perfect, "the dots mark the days with a flat supply")

# %% [markdown]
# ### Varying the flexible share
#
# We keep the mixed fleet, and measure each day's variance and peak of controllable supply. Each point compares their mean over the year with that of uniform use at the same share.

# %% tags=["hide-input"]
# Draw the variance and the peak against the flexible share
shares = [0.02, 0.05, small, 0.15, 0.2, medium, 0.4, large]
runs = [
    supply if share == medium else supplies(cases.get(("mixed", share)) or year.games(share))
    for share in shares
]
sweep = {name: np.array([run[name] for run in runs]) for name in supply}
picture = share_sweep(shares, sweep)
picture

# %% [markdown]
# At a 10% share the exact price removes 48% of the variance and 11% of the daily peak. The monthly tariff removes 30% of the variance, and the daily one 39%. So with little flexibility, a simple tariff gets much of the gain.
#
# With more flexibility the exact price keeps improving. The two-level tariffs reach a limit and then get worse, because all users crowd into the same cheap hours and build a new peak. We have not tested more levels, or different hours for different users.

# %% tags=["remove-cell"]
# Check the numbers in the text above
names = ["Exact price", "Two levels, set monthly", "Two levels, set daily", "_peak Exact price"]
exact, monthly, daily, peak = map(picture.data, names)
at = shares.index(small)
quoted("At a {:.0%} share the exact price removes {:.0%} of the variance", small, exact[at])
quoted("and {:.0%} of the daily peak", peak[at])
quoted("removes {:.0%} of the variance, and the daily one {:.0%}", monthly[at], daily[at])
check(
    [np.diff(exact) > 0, np.diff(exact - monthly) > 0, np.diff(exact - daily) > 0],
    "the exact price's lead grows with the share",
)
check([curve[-1] < curve.max() for curve in (monthly, daily)], "two levels fall back")
check(
    picture.data("_peak Two levels, set monthly")[-1] < 0,
    "the monthly tariff builds a new peak at the largest share",
)

# %% [markdown]
# ## With yesterday as the forecast
#
# The forecast price (15) needs a forecast $b$ of the day's mean of $r - w$. We take the simplest one, **yesterday's mean**, which leaves 365 days. As Theorem 3.2 assumes, the leader knows the flexible energy, and the users plan with the day's true curves. That is generous to the tariff.
#
# Two things can go wrong. The scale can drop to zero or below, and then the tariff is **undefined**. Or the tariff is defined, but its capacity condition (17) fails.


# %% tags=["hide-input"]
# Count the days on which the forecast price exists
def defined_days(games: list[Game]) -> list[tuple[Game, float]]:
    """Each game with yesterday's mean of r - w, where that makes (15) a tariff."""
    pairs = [(today, -yesterday.surplus.mean()) for yesterday, today in pairwise(games)]
    return [(game, b) for game, b in pairs if paper.forecast_scale(game, b).min() > 0]


defined = {case: defined_days(games) for case, games in cases.items()}
covered = {
    case: sum(paper.condition17(game, b).holds for game, b in pairs)
    for case, pairs in defined.items()
}
rows = [
    (
        filled("{:.0%}", share),
        len(defined["mixed", share]),
        *(covered[name, share] for name in fleets),
    )
    for share in (small, medium, large)
]
table(["Share", "Days defined", *(f"(17) holds, {name}" for name in fleets)], rows)

# %% [markdown]
# At a 10% share the tariff is defined on just 37 days, and only by luck: on each, the forecast's error happened to lift the scale above zero.
#
# At a 50% share it is defined on 252 days, and we solve the users' game on each. Divide each day's cost by that of uniform use. Formula (18) then depends only on the forecast's error as a part of the flexible energy, so one curve serves all days. The loose fleet lies on it.

# %% tags=["hide-input"]
# Draw each day's cost against its forecast error
realised = {
    name: np.array([realised_cost(game, b) for game, b in defined[name, large]])
    for name in ("loose", "mixed")
}
usable = defined["loose", large]
error = np.array(
    [game.n_slots * paper.forecast_error(game, b) / game.total_demand for game, b in usable]
)
uniform = np.array([game.surplus.var() for game, _ in usable])
forecast_costs(
    {
        "Loose fleet: theorem applies": (error, realised["loose"] / uniform),
        "Mixed fleet: no guarantee": (error, realised["mixed"] / uniform),
    }
)

# %% [markdown]
# The mixed fleet never meets (17), but stays close to the curve. Over these 252 days the tariff removes 89% of the variance with either fleet. The greater trouble is the other 113 days, which have no tariff at all. The exercise offers one remedy, and [a price with no forecast](no-forecast.ipynb) is another.

# %% tags=["remove-cell"]
# Check the numbers in the text above
few = defined["mixed", small]
quoted("which leaves {} days", all_days - 1)
quoted("At a {:.0%} share the tariff is defined on just {} days", small, len(few))
check(
    [paper.flattening_total(game).min() < 0 for game, _ in few],
    "with no error, the tariff would be undefined on those days",
)
check(
    [paper.forecast_error(game, b) > 0 for game, b in few],
    "on each of those days, the error lifts the scale",
)
check(covered["loose", large] == len(usable), "the loose fleet always meets (17)")
check(covered["mixed", large] == 0, "the mixed fleet never meets (17)")
quoted("At a {:.0%} share it is defined on {} days", large, len(usable))
predicted = [paper.forecast_cost(game, b) for game, b in usable]
close(realised["loose"] / predicted, 1, "the loose fleet's cost is that of (18)", 1e-6)
for costs in realised.values():
    quoted(
        "Over these {} days the tariff removes {:.0%}", len(costs), 1 - costs.sum() / uniform.sum()
    )
quoted("the other {} days", all_days - 1 - len(usable))

# %% [markdown]
# ## Try it yourself
#
# Can you make (12) hold on half of the days, with less than half of the load flexible? For a year of your own, see [Your own data](own-data.ipynb).

# %%
my_share, my_cap_ratios = 0.35, (1.5, 8)

# %% tags=["hide-input"]
# Draw your year, and count the days on which each condition holds
my_games = year.games(my_share, my_cap_ratios)
my_days = np.array([answers(game) for game in my_games])
my_removed = [1 - game.cost(best_total(game)) / game.surplus.var() for game in my_games]
display(calendar_map(year.dates, {"Exact price": np.array(my_removed)}, my_days[:, 1]))
counts = "Condition (12) holds on {} days, {} are perfect, and (27) is out of reach on {}."
Markdown(filled(counts, *my_days.sum(axis=0)))

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise: A margin of safety
#
# Take the loose fleet at a 50% share, and add a margin to yesterday's mean. In hindsight, what is the least multiple of 100 MWh that keeps (15) defined on every day? How much variance does the tariff then remove?

# %% [markdown]
# #### Solution

# %% [markdown]
# The margin is added to the scale in every slot. So it must exceed the scale's deepest dip below zero in the year, which takes 900 MWh. The capacity condition (17) then holds on every day, and formula (18) gives the cost. The tariff still removes 57% of the variance.

# %% tags=["remove-cell"]
# Check the numbers of this solution
pairs = [(new, -old.surplus.mean()) for old, new in pairwise(cases["loose", large])]
dip, multiple = -min(paper.forecast_scale(game, b).min() for game, b in pairs), 100
margin = multiple * (dip // multiple + 1)
before = sum(game.surplus.var() for game, _ in pairs)
after = sum(paper.forecast_cost(game, b + margin) for game, b in pairs)
quoted("Take the loose fleet at a {:.0%} share", large)
quoted("multiple of {} MWh", multiple)
quoted("which takes {} MWh", margin)
quoted("still removes {:.0%} of the variance", 1 - after / before)

# %% [markdown]
# ## What we learned
#
# On these profiles, and with these fleets:
#
# - A perfectly flat supply needs much flexible demand. So does the paper's formula, whose scale must be positive.
# - Where that scale is positive, the formula was nearly perfect for the mixed fleet, although its capacity condition failed.
# - The more demand is flexible, the further the exact price is ahead of a tariff with cheap and dear hours.
