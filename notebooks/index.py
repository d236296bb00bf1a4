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
# Wind and sun come when they will, and some demand, such as charging a car, can wait for them. **What price makes users who care only for their own bills follow the weather,** so that the other power stations run at a steady rate? [A paper by Cheng, Chen, Wu and Mu](https://arxiv.org/abs/2407.09948) answers with a formula.

# %% tags=["remove-cell"]
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

begin(r"""
ten users (blue)
""")

# %% tags=["remove-input"]
# Show the paper's formula
from sympy import Eq

from gridlib import paper, stackelberg_equilibrium
from gridlib.claims import check, close, quoted
from gridlib.plots.day import day
from gridlib.symbolic import as_written, show, verify
from gridlib.symbolic.games import data_of, random_games
from gridlib.symbolic.symbols import n, nu, nu_N, price, t, w_star

with as_written():
    formula = Eq(price(t), 1 + 1 / n + nu_N(t) / w_star(t))
show(formula)

# %% [markdown]
# The price $\pi(t)$ in time slot $t$ is a constant plus a ratio: what the $n$ flexible users take, over what they *should* take. **[See why it works, in five minutes.](why-it-works.ipynb)** This independent companion checks the paper claim by claim.
#
# - **[The paper's theorems hold.](../book/claims.md)** The formula makes the other stations' output perfectly steady, on two conditions: enough demand is flexible, and no user's charger is too slow. In [our benchmark year](year.ipynb) the first takes a great deal of flexible demand. The second matters less there: with a slow charger, the formula [still removes nearly all the swings](year.ipynb#without-the-guarantee).
# - **Two of its claims fail.** On days that break a condition, the paper's method [can ask for a load that the users are unable to take](remarks.ipynb#the-target-can-be-out-of-reach), and its search for a price [may never stop](algorithms.ipynb#when-the-search-cannot-stop).
# - **Shorter time slots help less than its Table II suggests.** The swings in that table shrink because a shorter slot holds less energy, as the paper itself derives. [Measured as power, they hardly change](figure-4-table-2.ipynb#what-is-it-that-falls).
# - **We add [a best price for every day](exact-price.ipynb),** also for [cars that arrive and leave](arrivals.ipynb). A simpler [price that needs no forecast](no-forecast.ipynb) comes close to it, if many users of like size are present together.

# %% tags=["hide-input"]
# Draw a day under the formula
best = stackelberg_equilibrium(paper.figure2())
picture = day(best, unit="GWh", slot_hours=1)
picture

# %% tags=["remove-cell"]
# Check the formula and the picture
results = [paper.perfect_equilibrium(game) for game, _ in random_games()]
cases = [data_of(result.game, result.tariff) | {nu: result.schedule} for result in results]
verify(formula, cases, "this is the price under the paper's tariff")

supply = picture.data("Under this tariff")
check(best.route == "formula", "the picture shows the paper's price")
close(supply, supply.mean(), "the controllable supply is flat")
quoted("{:words} users (blue)", best.game.n_users)

# %% [markdown]
# *The paper's formula on a made-up day. Ten users (blue) move into the noon sun, and the "controllable supply" of the other power stations becomes a flat line. The dashed curve is that supply if the users spread their load evenly; below zero, there is energy to spare.*
#
# The paper is *An Optimal Pricing Formula for Smart Grid based on Stackelberg Game*, by Jiangjiang Cheng, Ge Chen, Zhouming Wu and Yifen Mu. They did not write this book and have not endorsed it.
#
# ## Ways in
#
# - **You are reviewing the paper.** [Claims at a glance](../book/claims.md) has every verdict, and [the list of equations](../book/equations.md) finds each check by its number. A proof assistant, Lean, [confirms the main results](../book/lean.md). The paper gives no data for its curves, so we redraw [its figures](figures-2-3.ipynb) on curves fitted to its numbers.
# - **You want to learn it.** Start with the [primer](primer.ipynb), and read on in order. You need calculus and linear algebra, and no game theory.
# - **You want to play.** Every chapter is a notebook. [Open it](../book/reproducing.md#run-the-notebooks), change a number and run all cells.
# - **You have data.** [Your own data](own-data.ipynb) goes from a downloaded file to a price.
#
# ## What the model leaves out
#
# There is no network, and prices are pure numbers with no currency. Supply and demand are known in advance, and so are the times at which users arrive and leave. Random supply, storage and rival suppliers have [small models of their own](../book/open-questions.md).
