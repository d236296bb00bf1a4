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
# Which tariff should one use? And over a whole year, how often do the paper's conditions hold?
#
# **You need:** [the optimal price](optimal-price.ipynb), [the forecast error](forecast-error.ipynb), [the exact price](exact-price.ipynb) and [the no-forecast tariff](no-forecast.ipynb).
# ```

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
on all 366 days of
a mixed fleet of 20 users
it exists on 0, 62 and 279 days
within two percentage points of the best
gains at most 0.6 points more, and lets the price reach 30
(9) gives 2.05
Germany in 2016
a mean of 1,000 MW, wind to 40% of it and solar to 20%
We assume three fleets
the floor is up to 5.1 points behind
never more than 0.1 points behind
At a 10% share no day is perfect
it removes 99.98% of the variance
with the mixed fleet at a 30% share
worse than uniform use on 86 days
At a 10% share, it takes 11% off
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
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from numpy.typing import ArrayLike

from gridlib import (
    Game,
    Tariff,
    fixed_price_response,
    floored_tariff,
    nash_equilibrium,
    no_forecast_tariff,
    paper,
    stackelberg_equilibrium,
)
from gridlib.arrays import Array
from gridlib.claims import check, close, quoted
from gridlib.data.fleet import CAP_RATIOS, default_fleet
from gridlib.data.year import benchmark_year
from gridlib.display import Markdown, filled, number, table
from gridlib.fleet import overloaded_slots
from gridlib.plots.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    WIDTH,
    Picture,
    styled,
)
from gridlib.plots.year import calendar_map, forecast_costs, supply_on_a_day
from gridlib.solve import best_total, perfect_equilibrium_exists

# %% [markdown]
# ## One fair comparison
#
# We try every tariff on all 366 days of [a benchmark year](#the-year-and-its-users). A **flexible share** of the load goes to a mixed fleet of 20 users, with caps from tight to loose. We add up the leader's cost over the days, and compare it with **uniform use**, in which everyone takes the same in every slot. The table shows the part of that variance which each tariff removes. A **two-level tariff** has a low fixed price in some hours, and a high one in the others.

# %%
year = benchmark_year()
shares = small, medium, large = 0.1, 0.3, 0.5
fleets = {"mixed": (1.1, 6), "equal": (2, 2), "loose": (4, 12)}  # lowest and highest cap ratio


# %% tags=["hide-input"]
# Define how the users answer a year of tariffs
@dataclass
class Outcome:
    supply: Array  # controllable supply, by day and slot
    price: Array  # in all slots of the days that have a tariff
    days: list[int]  # those days


def surplus_of(games: list[Game]) -> Array:
    return np.array([game.surplus for game in games])


def uniform_use(games: list[Game]) -> Array:
    """The controllable supply, by day and slot."""
    return np.array([game.total_demand / game.n_slots - game.surplus for game in games])


def joined(games: list[Game]) -> Game:
    """All days as one game, which is quicker to solve. Each day's users stay for that day only."""
    slots = games[0].n_slots
    midnight = np.repeat(slots * np.arange(len(games)), games[0].n_users)
    return Game(
        renewable=np.concatenate([game.renewable for game in games]),
        regular=np.concatenate([game.regular for game in games]),
        demand=np.concatenate([game.demand for game in games]),
        cap=np.concatenate([game.cap for game in games]),
        arrival=midnight,
        departure=midnight + slots,
    )


def under_tariffs(games: list[Game], tariffs: list[Tariff | None]) -> Outcome:
    """The equilibrium on each day that has a tariff, and uniform use on the others."""
    supply = uniform_use(games)
    days = [day for day, tariff in enumerate(tariffs) if tariff is not None]
    if not days:
        return Outcome(supply, np.array([]), days)
    offset = np.concatenate([tariffs[day].offset for day in days])
    scale = np.concatenate([tariffs[day].scale for day in days])
    result = nash_equilibrium(joined([games[day] for day in days]), Tariff(offset, scale))
    supply[days] = result.controllable.reshape(len(days), -1)
    return Outcome(supply, result.price, days)


def under_two_levels(games: list[Game], periods: ArrayLike) -> Outcome:
    """The answer to the best cheap hours that stay the same within each period."""
    first, slots = games[0], np.arange(games[0].n_slots)
    # Row k: the part of a day's flexible energy in each slot, if slots 0 to k are the cheap ones.
    parts = [fixed_price_response(first, np.where(slots <= k, 1, 2)).flexible for k in slots]
    parts = np.array(parts) / first.total_demand

    surplus, energy = surplus_of(games), np.array([[game.total_demand] for game in games])
    _, starts, period = np.unique(periods, return_index=True, return_inverse=True)
    score = np.add.reduceat(energy * surplus, starts)
    rank = (-score).argsort(kind="stable").argsort()[period]
    supplies = energy * parts[:, rank] - surplus  # by k, day and slot
    best_k = np.add.reduceat(supplies.var(axis=2), starts, axis=1).argmin(axis=0)
    days = list(range(len(games)))
    return Outcome(supplies[best_k[period], days], np.array([]), days)


# %% tags=["hide-input"]
# Define the tariffs, and compare them for the first fleet
MONTHLY, DAILY = "Two-level, monthly", "Two-level, daily"
FORMULA, FORECAST = "Formula (9)", "Forecast tariff (15)"
TENTH, HUNDREDTH = "(9), floor of a tenth", "(9), floor of a hundredth"
NO_FORECAST, EXACT = "No forecast", "Exact price"
must_know = {
    MONTHLY: "The month, each user",
    DAILY: "The day, each user",
    FORECAST: r"Yesterday's mean, $n$, $g_{\mathcal N}$",
    FORMULA: r"The day's mean, $n$, $g_{\mathcal N}$",
    TENTH: r"The day's mean, $n$, $g_{\mathcal N}$",
    HUNDREDTH: r"The day's mean, $n$, $g_{\mathcal N}$",
    NO_FORECAST: "$n$",
    EXACT: "The day, each user",
}


def forecast_price(game: Game, source: Game) -> Tariff | None:
    """(15) with the mean of r - w in ``source``, if it exists. With the day's own, that is (9)."""
    b = -source.surplus.mean()
    return paper.forecast_tariff(game, b) if paper.forecast_scale(game, b).min() > 0 else None


def outcome_of(name: str, games: list[Game]) -> Outcome:
    if name == MONTHLY:
        return under_two_levels(games, year.dates.astype("datetime64[M]"))
    if name == DAILY:
        return under_two_levels(games, year.dates)
    if name == EXACT:
        best = stackelberg_equilibrium(joined(games))
        supply = best.controllable.reshape(len(games), -1)
        return Outcome(supply, best.price, list(range(len(games))))
    if name == FORECAST:
        tariffs = [None] + [forecast_price(new, old) for old, new in pairwise(games)]
    elif name == FORMULA:
        tariffs = [forecast_price(game, game) for game in games]
    elif name == NO_FORECAST:
        mean_load = np.mean([game.total_demand / game.n_slots for game in games])
        tariffs = [no_forecast_tariff(game, scale=mean_load) for game in games]
    else:
        floor = {TENTH: 0.1, HUNDREDTH: 0.01}[name]
        tariffs = [floored_tariff(game, floor) for game in games]
    return under_tariffs(games, tariffs)


def removed(supply: Array, games: list[Game]) -> float:
    """The part of the variance under uniform use that is gone, over all these days."""
    return 1 - supply.var(axis=1).sum() / surplus_of(games).var(axis=1).sum()


cases = {
    (fleet, share): year.games(share, fleets[fleet]) for fleet, share in product(fleets, shares)
}
main_fleet, *other_fleets = fleets
outcomes, gain, highest, rows = {}, {}, {}, []
for name, knowledge in must_know.items():
    for share in shares:
        outcomes[name, share] = outcome_of(name, cases[main_fleet, share])
        gain[name, share] = removed(outcomes[name, share].supply, cases[main_fleet, share])
    prices = np.concatenate([outcomes[name, share].price for share in shares])
    highest[name] = number(prices.max(), 1) if prices.size else "–"
    gains = [filled("{:.1%}", gain[name, share]) for share in shares]
    rows.append((name, *gains, highest[name], knowledge))
share_names = [filled("{:.0%}", share) for share in shares]
headings = [f"{share} flexible" for share in share_names]
table(["Tariff", *headings, "Highest price", "The leader must know"], rows)


# %% tags=["hide-input"]
# Draw the variance that each tariff removes on each day
@styled
def draw_all_days(daily: Mapping[str, Mapping[str, Array]]) -> Picture:
    """A panel for each heading, with each tariff's days from its best to its worst."""
    looks = {
        MONTHLY: {"color": GREEN, "linestyle": "--"},
        DAILY: {"color": GREEN},
        FORECAST: {"color": PURPLE, "linestyle": "--"},
        FORMULA: {"color": RED},
        TENTH: {"color": BLUE},
        HUNDREDTH: {"color": ORANGE, "linewidth": 1.2, "zorder": 1.95},
        NO_FORECAST: {"color": SKY, "linewidth": 5, "alpha": 0.6, "zorder": 1.9},
        EXACT: {"color": INK, "linewidth": 1.3, "linestyle": ":"},
    }
    figure = Figure(figsize=(WIDTH, 4.8))
    panels = figure.subplots(1, len(daily), sharey=True, squeeze=False)[0]
    medians = []
    for axes, (heading, curves) in zip(panels, daily.items(), strict=True):
        axes.axhline(0, color=GREY, linewidth=0.8)
        for name, parts in curves.items():
            days = np.arange(1, len(parts) + 1)
            axes.plot(days, np.sort(parts)[::-1], label=name, **{"linewidth": 1.6} | looks[name])
        axes.set(title=heading, xlim=(0, len(parts)), xticks=range(0, len(parts), 100))
        each = [f"{name} {filled('{:.0%}', np.median(parts))}" for name, parts in curves.items()]
        medians.append(f"{heading}: {'; '.join(each)}.")
    panels[0].set(ylabel="Variance removed on the day", ylim=(-0.25, 1.03))
    panels[0].yaxis.set_major_formatter(PercentFormatter(1))
    panels[len(panels) // 2].set_xlabel("Days, from each tariff's best to its worst")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    alt = "The variance that each tariff removes on each day. On its median day, with "
    return Picture(figure, alt + " ".join(medians))


daily_gain = {}
for share, heading in zip(shares, headings, strict=True):
    before = surplus_of(cases[main_fleet, share]).var(axis=1)
    daily_gain[heading] = {
        name: 1 - outcomes[name, share].supply.var(axis=1) / before for name in must_know
    }
all_days = draw_all_days(daily_gain)
all_days

# %% tags=["remove-cell"]
# Guard the description of the comparison, and solve some of its days one by one
with guard():
    quoted("on all {} days of", year.dates.size)
    quoted("a {} fleet of {} users", main_fleet, cases[main_fleet, small][0].n_users)
    close(all_days.data(TENTH), np.sort(daily_gain[headings[0]][TENTH])[::-1], "all days are drawn")
    for day in range(0, year.dates.size, 30):
        game = cases[main_fleet, medium][day]
        alone = {
            TENTH: floored_tariff(game),
            NO_FORECAST: no_forecast_tariff(game),
            EXACT: stackelberg_equilibrium(game).tariff,
        }
        for name, tariff in alone.items():
            close(
                nash_equilibrium(game, tariff).controllable,
                outcomes[name, medium].supply[day],
                "a day that is solved alone has the same supply, to within 1 kWh",
                1e-3,
            )
    for curves in daily_gain.values():
        top_four = [np.sort(curves[name]) for name in (TENTH, HUNDREDTH, NO_FORECAST, EXACT)]
        check(np.ptp(top_four, axis=0).mean() < 0.03, "four curves nearly coincide")
        best_of_all = np.max(list(curves.values()), axis=0)
        close(curves[EXACT], best_of_all, "no tariff beats the exact price on any day")

# %% [markdown]
# *Four curves nearly coincide at the top. Below zero, a tariff does worse than uniform use; the worst days run off the chart.*
#
# **The formula as printed seldom applies, unless much of the load is flexible.** It divides by the target, and so is no tariff if the target is zero or less in some slot. At the three shares it exists on 0, 62 and 279 days. On the other days we count uniform use, and likewise for (15).
#
# **With this fleet, a floor brings it within two percentage points of the best.** In (9), raise the denominator to at least a tenth of its mean: this is `floored_tariff`. A floor of a hundredth gains at most 0.6 points more, and lets the price reach 30.

# %% tags=["remove-cell"]
# Guard the two findings
with guard():
    exists_on = [len(outcomes[FORMULA, share].days) for share in shares]
    quoted("it exists on {}, {} and {} days", *exists_on)
    behind = max(gain[EXACT, share] - gain[TENTH, share] for share in shares)
    quoted("within {:words} percentage points of the best", int(np.ceil(100 * behind)))
    more = max(gain[HUNDREDTH, share] - gain[TENTH, share] for share in shares)
    dearest = max(outcomes[HUNDREDTH, share].price.max() for share in shares)
    quoted("gains at most {:.1f} points more, and lets the price reach {:.0f}", 100 * more, dearest)
    check(max(exists_on[:2]) < year.dates.size / 4, "the formula as printed seldom applies")

# %% [markdown]
# The last column says what the leader needs in advance. "The day" is its surplus in every slot, and "each user" is every demand and cap. Tariffs that need less read each slot's surplus as it comes. The users must always foresee the whole day.
#
# Prices have no unit; where (12) holds, (9) gives 2.05. A two-level tariff works with any two prices. The last two tariffs work with any scale, and we took the year's mean flexible load. A larger one would lower their highest prices.

# %% tags=["remove-cell"]
# Guard the text about the prices
with guard():
    calm = next(game for game in cases["loose", large] if paper.condition12(game))
    quoted("(9) gives {:.2f}", paper.perfect_equilibrium(calm).price.max())
    few_days = joined(cases[main_fleet, medium][:3])
    flexible_load = few_days.total_demand / few_days.n_slots
    its_scale = stackelberg_equilibrium(few_days).tariff.scale
    close(its_scale, flexible_load, "the exact price's scale is the mean flexible load of its days")

# %% [markdown]
# ## The year and its users
#
# The hourly load, wind and solar are built from SimBench's profiles for Germany in 2016. They are **benchmark profiles, not measurements**. We scaled the load to a mean of 1,000 MW, wind to 40% of it and solar to 20%.
#
# ```{admonition} Credit
# This chapter contains information from [SimBench](https://simbench.de), which is made available here under the [Open Database License](https://opendatacommons.org/licenses/odbl/1-0/) (ODbL). SimBench is by the University of Kassel, TU Dortmund, RWTH Aachen University, Fraunhofer IEE and its contributors. Our table, `gridlib/data/year.csv`, is under the same licence, and `scripts/build_year.py` rebuilds it.
# ```
#
# Each day is one game. We take the flexible share out of every slot's load, and divide it equally among the users. What stays is the regular demand. As in the paper, controllable supply may be negative.
#
# A user's **cap ratio** is their cap divided by their mean load. A user with a small ratio must run almost all day. We assume three fleets, each with a lowest and a highest ratio. The mixed fleet is gridlib's default. The equal one has the ratio of Figure 5, and the loose one has large caps. Here is the variance removed with these last two.

# %% tags=["hide-input"]
# Compare the main tariffs for the other fleets
other_gain, rows = {}, []
shown = [MONTHLY, DAILY, FORMULA, TENTH, NO_FORECAST, EXACT]
for fleet, share in product(other_fleets, shares):
    games = cases[fleet, share]
    supplies = {name: outcome_of(name, games).supply for name in shown if name != EXACT}
    # No prices are shown here, so the best total is enough.
    supplies[EXACT] = np.array([best_total(game) - game.surplus for game in games])
    other_gain[fleet, share] = {name: removed(supplies[name], games) for name in shown}
    gains = [filled("{:.1%}", part) for part in other_gain[fleet, share].values()]
    rows.append((filled("{}, {:.0%}", fleet, share), *gains))
table(["Fleet, share", *shown], rows)

# %% tags=["remove-cell"]
# Guard the description of the year
with guard():
    quoted("Germany in {}", str(year.dates[0])[:4])
    of_load = [source.sum() / year.load.sum() for source in (year.wind, year.solar)]
    quoted(
        "a mean of {:.0f} MW, wind to {:.0%} of it and solar to {:.0%}", year.load.mean(), *of_load
    )
    quoted("We assume {:words} fleets", len(fleets))
    close(fleets["mixed"], CAP_RATIOS, "the mixed fleet is gridlib's default")
    drawn = paper.figure5()
    ratios = drawn.cap * drawn.n_slots / drawn.demand
    close(ratios, fleets["equal"][0], "the equal fleet has the ratio of Figure 5")

# %% [markdown]
# The gap to the exact price depends on the fleet: with the loose one, the floor is up to 5.1 points behind. The no-forecast tariff is never more than 0.1 points behind, but equal demands [favour it](no-forecast.ipynb).

# %% tags=["remove-cell"]
# Guard the gaps to the exact price
with guard():
    loose = [other_gain["loose", share] for share in shares]
    behind = max(row[EXACT] - row[TENTH] for row in loose)
    quoted("the floor is up to {:.1f} points behind", 100 * behind)
    gaps = [row[EXACT] - row[NO_FORECAST] for row in other_gain.values()]
    gaps += [gain[EXACT, share] - gain[NO_FORECAST, share] for share in shares]
    quoted("never more than {:.1f} points behind", np.ceil(1000 * max(gaps)) / 10)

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
found, counts, rows = {}, {}, []
for case, games in cases.items():
    found[case] = np.array([answers(game) for game in games])
    counts[case] = found[case].sum(axis=0).tolist()
    rows.append((filled("{}, {:.0%}", *case), *counts[case]))
table(["Fleet, share", "(12) holds", "Perfect", "(27) out of reach"], rows)

# %% [markdown]
# **At a 10% share no day is perfect.** The surplus swings by more than so little flexible energy can absorb. With the equal and the loose fleet, (12) holds on every perfect day. The solution of (27) is often out of reach when tight and loose users mix, but never with equal ratios.

# %% tags=["remove-cell"]
# Guard what the text says about the counts
with guard():
    quoted("At a {:.0%} share no day is perfect", small)
    check([counts[fleet, small][1] == 0 for fleet in fleets], "no day is perfect at that share")
    for fleet, share in product(["equal", "loose"], shares):
        holds, perfect, _ = found[fleet, share].T
        check(holds == perfect, f"with the {fleet} fleet, (12) holds on every perfect day")
    check(counts["mixed", small][2] > year.dates.size / 2, "(27) is often out of reach")
    check([counts["equal", share][2] == 0 for share in shares], "with equal ratios it never is")
    sample = cases["mixed", medium][::30]
    close(
        [paper.water_filled_total(game) for game in sample],
        [paper.relaxed_total(game) for game in sample],
        "the closed form for (27) agrees with CVXPY to 1 kWh",
        tolerance=1e-3,
    )

# %% [markdown]
# ### Without the guarantee
#
# **One tight user rules out the formula's guarantee, not the formula.** Condition (12) looks only at the smallest cap ratio, and no day is calm enough for the mixed fleet's slowest user. Yet on the days on which (9) exists, and counting only those, it removes 99.98% of the variance.

# %% tags=["remove-cell"]
# Guard the gain on the days on which (9) exists
with guard():
    for share in (medium, large):
        posted = outcomes[FORMULA, share]
        its_games = [cases["mixed", share][day] for day in posted.days]
        check(len(its_games) > 0, "(9) exists on some days at the two larger shares")
        quoted("it removes {:.2%} of the variance", removed(posted.supply[posted.days], its_games))
    check([counts["mixed", share][0] == 0 for share in shares], "the mixed fleet never meets (12)")

# %% [markdown]
# ## The two-level tariffs
#
# Let $k$ hours be cheap. A user takes as much in the cheap hours as their cap allows. We assume that they spread it evenly, and the rest evenly over the dear hours.
#
# To be fair, we gave this tariff **the best hours in hindsight**, chosen either for each month or for each day. Score each hour by its surplus times that day's flexible energy, added over the days of the period. For each $k$, the hours with the highest scores give the least variance. Then we try every $k$.
#
# ```{admonition} Proof
# :class: argued
# Controllable supply is the users' total less the surplus. Its variance is the variance of the one, plus that of the other, less twice their covariance. For a given $k$, the choice of hours changes neither of the two variances. So we want the largest covariance.
#
# The users' total is higher in a cheap hour than in a dear one, or the same. The difference is in proportion to the day's flexible energy. So the covariance, added over the days, grows with the sum of the cheap hours' scores.
# ```

# %% tags=["remove-cell"]
# Guard the proof, by trying every set of cheap slots on a week of days with six slots
with guard():
    week = []
    for game in cases[main_fleet, medium][130:137]:
        demand, cap = default_fleet(game.total_demand / 4, n_slots=6)
        week.append(
            Game(renewable=game.renewable[::4], regular=game.regular[::4], demand=demand, cap=cap)
        )
    costs = []
    for two_levels in product([1, 2], repeat=6):
        costs.append(sum(fixed_price_response(game, two_levels).cost for game in week))
    by_score = under_two_levels(week, np.zeros(7)).supply.var(axis=1).sum()
    close(by_score / min(costs), 1, "the hours with the highest scores give the least variance")

# %% [markdown]
# Here is one day, with the mixed fleet at a 30% share. A two-level tariff moves the same energy into every cheap hour, whatever its surplus.

# %% tags=["hide-input"]
# Draw one day under the two-level tariffs and under the exact price
drawn_day = year.dates.searchsorted(np.datetime64("2016-11-12"))
on_that_day = {"Uniform use": uniform_use(cases[main_fleet, medium])[drawn_day]}
for name in (MONTHLY, DAILY, EXACT):
    on_that_day[name] = outcomes[name, medium].supply[drawn_day]
title = filled("{}, {:.0%} flexible", f"{year.dates[drawn_day].item():%d %B}", medium)
supply_on_a_day(on_that_day, title)

# %% [markdown]
# At this share, the monthly hours do worse than uniform use on 86 days. With more flexibility, all users crowd into the same cheap hours and build a new peak, so the exact price pulls further ahead. We have not tested more than two prices, or different hours for different users.
#
# Under the exact price too, the peak falls less than the variance. At a 10% share, it takes 11% off the mean daily peak of controllable supply.

# %% tags=["remove-cell"]
# Guard the text about the two-level tariffs and the peak
with guard():
    quoted("with the {} fleet at a {:.0%} share", main_fleet, medium)
    quoted("worse than uniform use on {} days", int((daily_gain[headings[1]][MONTHLY] < 0).sum()))
    peak_cut = {}
    for name, share in [(EXACT, small), (MONTHLY, large)]:
        usual_peak = uniform_use(cases[main_fleet, share]).max(axis=1).mean()
        peak_cut[name] = 1 - outcomes[name, share].supply.max(axis=1).mean() / usual_peak
    quoted("At a {:.0%} share, it takes {:.0%} off", small, peak_cut[EXACT])
    check(peak_cut[EXACT] < gain[EXACT, small], "the peak falls less than the variance")
    check(peak_cut[MONTHLY] < 0, "with more flexibility, the monthly hours build a new peak")
    for name in (MONTHLY, DAILY):
        lead = [gain[EXACT, share] - gain[name, share] for share in shares]
        check(np.diff(lead) > 0, "with more flexibility, the exact price pulls further ahead")

# %% [markdown]
# ## With yesterday as the forecast
#
# The forecast tariff (15) needs a forecast $b$ of the day's mean of $r - w$. We take the simplest one, **yesterday's mean**, which leaves 365 days. As Theorem 3.2 assumes, the leader knows the flexible energy, and the users plan with the day's true curves. That is generous to the tariff.
#
# Two things can go wrong. The scale can drop to zero or below, and then the tariff is **undefined**. Or the tariff is defined, but its capacity condition (17) fails.

# %% tags=["hide-input"]
# Count the days on which the forecast tariff exists, and on which (17) holds
defined, covered = {}, {}
for (fleet, share), games in cases.items():
    # The scale does not depend on the caps, so all fleets have the same days.
    days = outcomes[FORECAST, share].days
    defined[fleet, share] = [(games[day], -games[day - 1].surplus.mean()) for day in days]
    covered[fleet, share] = sum(paper.condition17(*pair).holds for pair in defined[fleet, share])
rows = []
for share, share_name in zip(shares, share_names, strict=True):
    by_fleet = [covered[fleet, share] for fleet in fleets]
    rows.append((share_name, len(defined[main_fleet, share]), *by_fleet))
table(["Share", "Days defined", *(f"(17) holds, {fleet}" for fleet in fleets)], rows)

# %% [markdown]
# At a 10% share the tariff is defined on just 37 days, and only by luck: on each, the forecast's error happened to lift the scale above zero.
#
# At a 50% share it is defined on 252 days. Divide each day's cost by that of uniform use. Formula (18) then depends only on the forecast's error as a part of the flexible energy, so one curve serves all days. The loose fleet lies on it.

# %% tags=["hide-input"]
# Draw each day's cost against its forecast error, for the last fleet and the first
usable = defined[main_fleet, large]
error = np.array(
    [game.n_slots * paper.forecast_error(game, b) / game.total_demand for game, b in usable]
)
uniform = np.array([game.surplus.var() for game, _ in usable])
by_forecast = {fleet: outcome_of(FORECAST, cases[fleet, large]) for fleet in other_fleets[-1:]}
by_forecast[main_fleet] = outcomes[FORECAST, large]
realised, points = {}, {}
for fleet, outcome in by_forecast.items():
    realised[fleet] = outcome.supply[outcome.days].var(axis=1)
    label = f"{fleet.capitalize()}: (17) holds on {covered[fleet, large]} days"
    points[label] = error, realised[fleet] / uniform
forecast_costs(points) if usable else Markdown("At this share, (15) is defined on no day.")

# %% tags=["remove-cell"]
# Guard the text about the days on which the forecast tariff exists
with guard():
    lucky = defined[main_fleet, small]
    quoted("which leaves {} days", year.dates.size - 1)
    quoted("At a {:.0%} share the tariff is defined on just {} days", small, len(lucky))
    quoted("At a {:.0%} share it is defined on {} days", large, len(usable))
    for game, b in lucky:
        by_luck = paper.flattening_total(game).min() < 0 < paper.forecast_error(game, b)
        check(by_luck, "on each of those days, the error lifts the scale above zero")
    check(covered["loose", large] == len(usable), "the loose fleet always meets (17)")
    predicted = [paper.forecast_cost(game, b) for game, b in defined["loose", large]]
    close(realised["loose"] / predicted, 1, "the loose fleet lies on the curve of (18)", 1e-6)

# %% [markdown]
# The mixed fleet never meets (17), but stays close to the curve. Over these 252 days the tariff removes 89% of the variance with either fleet. The greater trouble is the other 113 days, which have no tariff at all. The exercise offers a remedy.

# %% tags=["remove-cell"]
# Guard the gain on those days
with guard():
    for costs in realised.values():
        part = 1 - costs.sum() / uniform.sum()
        quoted("Over these {} days the tariff removes {:.0%}", len(costs), part)
    quoted("the other {} days", year.dates.size - 1 - len(usable))
    check(covered["mixed", large] == 0, "the mixed fleet never meets (17)")

# %% [markdown]
# ## Try it yourself
#
# Can you make (12) hold on half of the days, with less than half of the load flexible? For a year of your own, see [Your own data](own-data.ipynb).

# %%
my_share, my_cap_ratios = 0.35, (1.5, 8)  # a ratio of 24 means no cap

# %% tags=["hide-input"]
# Draw your year, and count the days on which each condition holds
my_games = year.games(my_share, my_cap_ratios)
my_days = np.array([answers(game) for game in my_games])
my_removed = [1 - game.cost(best_total(game)) / game.surplus.var() for game in my_games]
display(calendar_map(year.dates, {"Exact price": np.array(my_removed)}, my_days[:, 1]))
summary = "Condition (12) holds on {} days, {} are perfect, and (27) is out of reach on {}."
Markdown(filled(summary, *my_days.sum(axis=0)))

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: A margin of safety
#
# Take the loose fleet at a 50% share, and add a margin to yesterday's mean. In hindsight, what is the least multiple of 100 MWh that keeps (15) defined on every day? How much variance does the tariff then remove?

# %% [markdown]
# #### Solution

# %% [markdown]
# The margin is added to the scale in every slot. So it must exceed the scale's deepest dip below zero in the year, which takes 900 MWh. The capacity condition (17) then holds on every day, and formula (18) gives the cost. The tariff still removes 57% of the variance.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    pairs = [(new, -old.surplus.mean()) for old, new in pairwise(cases["loose", large])]
    dip, multiple = -min(paper.forecast_scale(game, b).min() for game, b in pairs), 100
    margin = multiple * (dip // multiple + 1)
    quoted("Take the loose fleet at a {:.0%} share", large)
    quoted("multiple of {} MWh", multiple)
    quoted("which takes {} MWh", margin)
    for game, b in pairs:
        check(paper.condition17(game, b + margin).holds, "(17) then holds on every day")
    left = sum(paper.forecast_cost(game, b + margin) for game, b in pairs)
    at_first = sum(game.surplus.var() for game, _ in pairs)
    quoted("still removes {:.0%} of the variance", 1 - left / at_first)

# %% [markdown]
# ## What we learned
#
# On these profiles, and with these fleets, our advice is:
#
# - If many users of like size are present together, use the no-forecast tariff: it asks least of the leader and came close to the best, though with higher peak prices at the two smaller shares.
# - If you know the day and each user in advance, use the exact price, which nothing beats.
# - If you use the paper's formula, give it a floor of a tenth, so that it exists on every day.

# %% tags=["remove-cell"]
# Guard the advice on peak prices
with guard():
    is_higher = [
        outcomes[NO_FORECAST, share].price.max() > outcomes[EXACT, share].price.max()
        for share in shares
    ]
    check(is_higher == [True, True, False], "its peak price is higher at the two smaller shares")
