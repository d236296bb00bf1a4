# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Pricing flexible demand
#
# Wind and sun come when they will, and some demand, such as charging a car, can wait for them. **What price leads self-interested users to follow the weather,** so that the other power stations run at a steady rate? [A paper by Cheng et al.](https://arxiv.org/abs/2407.09948) answers with a formula.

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
with 30% of demand flexible, it does so on 62 of 366 days
removes only 7% of the output's variance
it removes 89%, and the best price 90%
with other users the gap can be five points
ten users (blue)
""")

# %% tags=["evidence", "hide-input"]
# Show the paper's formula, and compare it with the library's price on seeded games
from sympy import Eq

from gridlib import floored_tariff, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib.claims import check, close, quoted
from gridlib.data.year import benchmark_year
from gridlib.plots.day import day
from gridlib.solve import best_total
from gridlib.symbolic import as_written, show, verify
from gridlib.symbolic.games import data_of, random_games
from gridlib.symbolic.symbols import n, nu, nu_N, price, t, w_star

with as_written():
    formula = Eq(price(t), 1 + 1 / n + nu_N(t) / w_star(t))

cases = []
for game, _ in random_games():
    result = paper.perfect_equilibrium(game)
    cases.append(data_of(game, result.tariff) | {nu: result.schedule})
verify(formula, cases, "on seeded games, this is the price under the paper's tariff")
show(formula)

# %% [markdown]
# The price $\pi(t)$ in time slot $t$ is a constant plus a ratio: what the $n$ flexible users take, over what they *should* take. **[See why it works, in five minutes.](why-it-works.ipynb)** This independent companion checks the paper claim by claim.
#
# - **[The paper's theorems hold.](../book/claims.md)** The formula makes the other stations' output perfectly steady, on two conditions: enough demand is flexible, and no user's charger is too slow.
# - **Two of its claims fail.** On days that break a condition, the paper's method [can ask for a load that the users are unable to take](remarks.ipynb#problem-27-can-ask-for-too-much), and its search for a price [may never stop](algorithms.ipynb#when-the-search-cannot-stop).
# - **As printed, the formula seldom applies, but a one-line floor mends it.** Its denominator must stay above zero all day. In [our benchmark year](year.ipynb#one-fair-comparison), with 30% of demand flexible, it does so on 62 of 366 days. The formula is nearly perfect on those, but over the year it removes only 7% of the output's variance. With a floor under the denominator it removes 89%, and the best price 90%. These are measurements on one benchmark, not theorems; with other users the gap can be five points.
# - **Shorter time slots help less than its Table II suggests.** That table shows the swings that a wrong forecast leaves. They shrink mostly because a shorter slot holds less energy, as the paper itself derives. [Measured as power, they hardly change](figure-4-table-2.ipynb#what-is-it-that-falls).
# - **We add [a best price for every day](exact-price.ipynb),** also for [cars that arrive and leave](arrivals.ipynb). A proof assistant, Lean, [confirms that it exists](../book/lean.md), but not our way to find it. A simpler [price that needs no forecast](no-forecast.ipynb) comes close to it, if many users of like size are present together.

# %% tags=["remove-cell"]
# Guard the finding on the benchmark year, which "A year of days" works out in full
with guard():
    year, share = benchmark_year(), 0.3
    settings = {"quoted": year.games(share), "another": year.games(0.1, cap_ratios=(4, 12))}
    before, floored, least = {}, {}, {}
    for setting, games in settings.items():
        before[setting] = sum(game.surplus.var() for game in games)
        floored[setting] = sum(nash_equilibrium(game, floored_tariff(game)).cost for game in games)
        least[setting] = sum(game.cost(best_total(game)) for game in games)

    exists = [game for game in settings["quoted"] if paper.flattening_total(game).min() > 0]
    saved = 0
    for game in exists:
        # With the day's true mean as its forecast, (15) is (9), and does not ask for (12).
        tariff = paper.forecast_tariff(game, -game.surplus.mean())
        saved += game.surplus.var() - nash_equilibrium(game, tariff).cost

    days = len(exists), year.dates.size
    quoted("with {:.0%} of demand flexible, it does so on {} of {} days", share, *days)
    on_those_days = saved / sum(game.surplus.var() for game in exists)
    check(on_those_days > 0.99, "the formula is nearly perfect on those days")
    quoted("removes only {:.0%} of the output's variance", saved / before["quoted"])
    gains = [1 - cost["quoted"] / before["quoted"] for cost in (floored, least)]
    quoted("it removes {:.0%}, and the best price {:.0%}", *gains)
    gap = 100 * (floored["another"] - least["another"]) / before["another"]
    quoted("with other users the gap can be {:words} points", round(gap))

# %% tags=["hide-input"]
# Draw a day under the formula
best = stackelberg_equilibrium(paper.figure2())
picture = day(best, unit="GWh", slot_hours=1)
picture

# %% tags=["remove-cell"]
# Guard the caption
with guard():
    quoted("{:words} users (blue)", best.game.n_users)
    check(best.route == "formula", "the picture shows the paper's price")
    supply = picture.data("Under this tariff")
    close(supply, supply.mean(), "the controllable supply is flat")

# %% [markdown]
# *The paper's formula on a made-up day. Ten users (blue) move into the noon sun, and the "controllable supply" of the other power stations becomes a flat line. The dashed curve is that supply if the users spread their load evenly; below zero, there is energy to spare.*
#
# The paper is *An Optimal Pricing Formula for Smart Grid based on Stackelberg Game*, by Jiangjiang Cheng, Ge Chen, Zhouming Wu and Yifen Mu. They did not write this book and have not endorsed it.
#
# ## Ways in
#
# - **You are reviewing the paper.** [Claims at a glance](../book/claims.md) has every verdict, and [the list of equations](../book/equations.md) finds each check by its number. Lean [confirms the main results](../book/lean.md). The paper gives no data for its curves, so we redraw [its figures](figures-2-3.ipynb) on curves fitted to its numbers.
# - **You want to learn it.** Start with the [primer](primer.ipynb), and read on in order. You need calculus and linear algebra, and no game theory.
# - **You want to play.** Try the [explorer](explorer.ipynb). Or [open any chapter as a notebook](../book/reproducing.md#run-the-notebooks), change a number and run all cells.
# - **You have data.** [Your own data](own-data.ipynb) goes from a downloaded file to a price.
#
# ## What the model leaves out
#
# There is no network, and prices are pure numbers with no currency. Supply and demand are known in advance, and so are the times at which users arrive and leave. Random supply, storage and rival suppliers have [small models of their own](../book/open-questions.md).
