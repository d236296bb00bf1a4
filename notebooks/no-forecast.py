# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A price with no forecast
#
# ```{admonition} The question
# :class: question
# The optimal price (9) needs the whole day's supply and demand in advance, and [the forecast tariff](forecast-error.ipynb) (15) needs a forecast. How well can a leader do who only reads the meters in the present slot?
#
# **You need:** [the equilibrium without bounds](without-caps.ipynb) and, as a yardstick, [the exact price](exact-price.ipynb).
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
It has the scale 1 and the offset
is $(6, 0)$. Two users need 4 and 6 units
An offset that is 1.5 times as large
For two users, that is the factor
our two demands to $(2, 8)$
user 1 the schedule $(2.5, -0.5)$
the prices are $(-1, 2)$
the tariff costs 0.00009, where the forecast tariff costs 0.68
four small users, in the ratios $(1, 1, 1, 1, 96)$
it costs 0.21
within 1% of the exact
with 10% or 50% of the load flexible
one day in four
more than 99.9% of the exact
at least 88% of that gain
demands $(2, 8)$, the caps $(2, 4)$ and the surplus $(2, 0)$
(9) costs 0.16, against 0.0625 with
which is the $\frac{1}{9}$ of our first table
has $\gamma = 1$
asks 4.8 of user 2, and equal shares ask only 4.5
from 4.5 to just below 4.8
""")

# %% tags=["hide-input"]
# Import what this page needs
from dataclasses import replace
from itertools import pairwise

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from sympy import Eq

from gridlib import Equilibrium, Game, Tariff, nash_equilibrium, no_forecast_tariff, paper
from gridlib.arrays import Array
from gridlib.claims import HOLDS, argued, check, close, quoted
from gridlib.data.year import benchmark_year
from gridlib.display import Markdown, filled, table
from gridlib.plots.style import BLUE, GREY, ORANGE, WIDTH, Picture, styled
from gridlib.solve import best_total
from gridlib.symbolic import *
from gridlib.symbolic.games import data_of, random_games
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## A first try
#
# The leader wants a flat controllable supply $c(t)$. So let the price *be* $c(t)$: energy is then dear when the power stations work hard. We call this the **residual price**. It has the scale 1 and the offset $r(t) - w(t)$.
#
# In two slots, the surplus $w - r$ is $(6, 0)$. Two users need 4 and 6 units, and have no caps. Under **uniform use**, everyone takes the same in every slot.

# %%
small = Game(renewable=[7, 1], regular=[1, 1], demand=[4, 6], cap=np.inf)


# %% tags=["hide-input"]
# Compare uniform use, the residual price and a larger offset
def under_residual_price(game: Game, factor: float = 1) -> Equilibrium:
    return nash_equilibrium(game, Tariff(-factor * game.surplus, np.ones(game.n_slots)))


def under_no_forecast(game: Game) -> Equilibrium:
    return nash_equilibrium(game, no_forecast_tariff(game))


small.require_everybody_present("this chapter")
boost = (small.n_users + 1) / small.n_users
totals = {
    "Uniform use": np.full(small.n_slots, small.total_demand / small.n_slots),
    "The residual price": under_residual_price(small).flexible,
    f"Its offset times {boost:.3g}": under_residual_price(small, boost).flexible,
}
rows = [(name, taken, taken - small.surplus, small.cost(taken)) for name, taken in totals.items()]
table(["Tariff", "Users' total", "$c(t)$", "Leader's cost"], rows, digits=1)

# %% [markdown]
# Under the residual price the users stop short. Each knows that moving more into slot 1 would raise the price of what they already buy there. This is their **market power**. An offset that is 1.5 times as large overcomes it exactly. Why that factor?

# %% tags=["remove-cell"]
# Guard the text about the first example
with guard():
    residual, corrected = under_residual_price(small), under_no_forecast(small)
    quoted("It has the scale {} and the offset", residual.tariff.scale[0])
    quoted("is ${}$. Two users need {} and {} units", small.surplus, *small.demand)
    quoted("An offset that is {} times as large", boost)
    close(corrected.flexible, rows[-1][1], "the last row is the no-forecast tariff")
    check(residual.cost > 1e-9 > corrected.cost, "only the larger offset makes the supply flat")

# %% [markdown]
# ## The tariff
#
# Users look at their marginal cost $m_i(t)$, so that is what should follow $c(t)$. Give all slots one scale $\omega$, and average over the users.

# %% tags=["evidence", "hide-input"]
# Average the marginal cost over the users
omega, base = unknown(r"\omega", positive=True), unknown(r"\kappa")
with as_written():
    one_scale = Eq(w_tilde(t), omega)
    averaged = (
        derive(1 / n * total(marginal(i, t), i), given=[one_scale])
        .equals(1 / n * total((nu_N(t) + r_tilde(t) + nu(i, t)) / omega, i), "the marginal cost")
        .equals(1 / omega * ((n + 1) / n * nu_N(t) + r_tilde(t)), r"the $\nu_i$ add up")
    )
averaged

# %% [markdown]
# We want the bracket to be a multiple of $c(t)$, which is $\nu_{\mathcal N}(t) + r(t) - w(t)$. It already has $(n + 1)/n$ times the first term. So let the offset be $(n + 1)/n$ times the rest. For two users, that is the factor we found.
#
# We may also add a **base price** $\kappa$ to every slot. The first two lines below are the **no-forecast tariff**. Put them into the price and into the average above, and you get the other two.

# %% tags=["remove-cell"]
# Guard the number of users
with guard():
    quoted("For {:words} users, that is the factor", small.n_users)

# %% tags=["evidence", "hide-input"]
# Show the no-forecast tariff, its price and the average marginal cost
with as_written():
    boosted = Eq(r_tilde(t), (n + 1) / n * (r(t) - w(t)) + base * omega)
    posted = derive(price(t), given=[one_scale, boosted]).equals(
        base + 1 / omega * (supply(t) + (r(t) - w(t)) / n), "the tariff (28)"
    )
    follows = averaged.equals(base + (n + 1) / (n * omega) * supply(t), "insert", given=[boosted])
show(one_scale, boosted, posted.conclusion, follows.conclusion)

# %% [markdown]
# The offset needs only the number of users and two readings from the present slot. If no bound is in the way, each user makes their marginal cost the same in all slots. Then the average is the same in all slots. By the last line, **so is $c(t)$**.
#
# ## When it is perfect
#
# Is a bound in the way? Put the tariff into the equilibrium without bounds, (7). The **swing** $e(t)$ is the surplus less its mean.

# %% tags=["evidence", "hide-input"]
# Put the tariff into the equilibrium without bounds
with as_written():
    shared = (
        derive(uncapped(i, t), given=[one_scale])
        .equals(
            g(i) / T + 1 / (n + 1) * (1 / T * total(r_tilde(s), s) - r_tilde(t)),
            "(7) with one scale",
        )
        .equals(g(i) / T + swing(t) / n, "insert the offset", given=[boosted])
    )
    equal_share = define(r"\nu^e_{%s}(%s)", (i, t), g(i) / T + swing(t) / n)
    flattens = derive(supply(t), given=[Eq(nu(i, t), equal_share(i, t))]).equals(
        g_N / T - 1 / T * total(w(s) - r(s), s), "the swing cancels"
    )
shared

# %% [markdown]
# So each user spreads their demand evenly, and takes an **equal share** of the swing on top.

# %% tags=["evidence", "hide-input"]
# State when the tariff makes the supply flat
result_h = Result(
    "Book result H",
    "The tariff with one scale and the offset $(n + 1)/n$ times $r(t) - w(t)$ makes controllable "
    "supply flat if and only if these schedules stay within the bounds: each user takes their mean "
    "load, plus an equal share of the surplus less its mean.",
    show(equal_share, flattens.conclusion),
    title="when no forecast is needed",
)
result_h

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# *If.* The schedules $\nu^e_i$ are best responses among all schedules, by (7). If they respect the bounds, they are best among the bounded schedules too. So they are the equilibrium, of which there is only one. The second line of the box is their $c(t)$, and its right side has no $t$.
#
# *Only if.* Let $c(t)$ be flat. By the formula for $\pi(t)$ above, the price is then a constant less $e(t)/(n\omega)$. So by the clip formula, each user takes a constant plus $e(t)/n$, clipped to their bounds.
#
# Now go from the slot with the lowest swing to the one with the highest. A flat supply needs the total to rise by as much as the swing does. Each of the $n$ users adds $1/n$ of that rise, or less if the clip cuts something off. So it cuts nothing off in those two slots, nor in the others, whose swings lie between. The demand settles each constant, and the schedules are the $\nu^e_i$.
# ```

# %% tags=["evidence", "hide-cell"]
# Try a wrong variant
any_offset = refute(
    total(uncapped(i, t), i), w_star(t), "one scale and any offset reach the target", [one_scale]
)

# %% tags=["evidence", "hide-cell"]
# Solve seeded games with their bounds, and compare the result with the equal shares
cases, shares_fit, is_flat = [], [], []
for game, _ in [*random_games(0), *random_games(1), *random_games(2)]:
    rule = no_forecast_tariff(game, scale=2.5, level=3.0)
    cases.append(data_of(game, rule) | {omega: 2.5, base: 3.0})
    shares = evaluate(equal_share(i, t), i, t, data=cases[-1])
    solved = nash_equilibrium(game, rule)
    is_flat.append(solved.cost < 1e-18)
    shares_fit.append(shares.min() >= 0 and (shares.max(axis=1) <= game.cap).all())
    if shares_fit[-1]:
        same = close(solved.schedule, shares, "where the shares fit, the solver finds them")

tried = f"on {len(cases)} seeded games"
on_games = [
    verify(boosted, cases, f"{tried}, the library's offset is the one displayed"),
    check(np.equal(shares_fit, is_flat), f"{tried}, supply is flat just where the shares fit"),
    check([any(shares_fit), not all(shares_fit)], "the shares fit in some of them, but not all"),
    same,
]

# %% tags=["evidence", "hide-input"]
# Give the verdict on the no-forecast tariff
result_h.record(
    HOLDS,
    *on_games,
    posted,
    any_offset,
    argued("the step from (7) to the game with bounds, and the converse"),
    covers={"that (7) gives the equal shares": shared, "that they make supply flat": flattens},
    uses=["Proposition 3.1", "Book result A", "Book result N"],
)

# %% [markdown]
# **This is not the capacity condition (12).** The tariff (9) shares the swing in proportion to demand. Change our two demands to $(2, 8)$, and (9) is still perfect. But equal shares would give user 1 the schedule $(2.5, -0.5)$, which is not allowed.

# %% tags=["remove-cell"]
# Guard the text about the uneven demands
with guard():
    uneven = Game(renewable=small.renewable, regular=small.regular, demand=[2, 8], cap=[2, 8])
    quoted("our two demands to ${}$", uneven.demand)
    quoted("user 1 the schedule ${}$", evaluate(equal_share(1, t), t, data=data_of(uneven)))
    check(paper.condition12(uneven).holds, "(9) is perfect for the uneven demands")
    check(under_no_forecast(uneven).cost > 1e-9, "the no-forecast tariff is not perfect for them")

# %% [markdown]
# The scale and the base price change no schedule. The base price adds $\kappa g_i$ to a bill whatever the user does, and the scale divides the rest by $\omega$. With $\kappa = 0$ the price can be **negative**: in our first example the prices are $(-1, 2)$. To rule this out, keep the offset from being negative: make $\kappa\omega$ at least $(n + 1)/n$ times the largest possible surplus. The installed renewable capacity bounds that, so it takes no forecast. In gridlib, $\omega$ is `scale` and $\kappa$ is `level` (not a user's level $\lambda_i$).

# %%
safe = (small.n_users + 1) / small.n_users * small.renewable.max()
tariff = no_forecast_tariff(small, scale=2, level=safe / 2)
outcome = nash_equilibrium(small, tariff)
table(["Users' total", "Prices"], [(outcome.flexible, outcome.price)])

# %% tags=["remove-cell"]
# Guard the text about the scale and the base price
with guard():
    plain = under_no_forecast(small)
    quoted("the prices are ${}$", plain.price)
    check(outcome.tariff.offset >= 0, "with this base price no load has a negative price")
    close(outcome.schedule, plain.schedule, "the scale and the base price change no schedule")
    with as_written():
        rest = total((nu_N(t) + (n + 1) / n * (r(t) - w(t))) * nu(i, t), t) / omega
    assumed = [one_scale, boosted, on_demand]
    prove(bill(i), base * g(i) + rest, "the base price adds a constant to the bill", assumed)

# %% [markdown]
# ## On the paper's games
#
# Here is the leader's cost on our versions of the paper's games. The paper gives a forecast for (15) only in Table II. Where (12) fails, we post (9) all the same.


# %% tags=["hide-input"]
# Tabulate the three tariffs' costs on the paper's games
def with_demands(game: Game, ratios: ArrayLike, cap_ratio: float) -> Game:
    """The same day and total demand, for users whose demands are in these ratios."""
    demand = game.total_demand * np.divide(ratios, np.sum(ratios))
    return replace(game, demand=demand, cap=cap_ratio * demand / game.n_slots)


def cost_with_forecast(game: Game, b: float) -> float:
    """The cost under (15), or NaN if that is no tariff. With the true mean as b it is (9)."""
    if paper.forecast_scale(game, b).min() <= 0:
        return np.nan
    return nash_equilibrium(game, paper.forecast_tariff(game, b)).cost


table2, figure5, lopsided, loose = paper.table2(24), paper.figure5(), [1, 1, 1, 1, 96], 6
games = {
    "Table II": table2,
    "Table II, one giant": with_demands(table2, lopsided, loose),
    "Figure 2": paper.figure2(),
    "Figure 5": figure5,
}
costs, rows = {}, []
for name, day in games.items():
    costs[name] = [
        under_no_forecast(day).cost,
        cost_with_forecast(day, paper.table2_forecast(24)) if "Table" in name else np.nan,
        cost_with_forecast(day, -day.surplus.mean()),
    ]
    rows.append((name, *("–" if np.isnan(cost) else cost for cost in costs[name])))
table(["Game", "No forecast", "(15)", "(9)"], rows, digits=5)

# %% [markdown]
# On Table II the tariff costs 0.00009, where the forecast tariff costs 0.68. But the paper names no users there, and ours are our own choice. With one **giant** among four small users, in the ratios $(1, 1, 1, 1, 96)$, it costs 0.21. The small users cannot carry their equal shares.

# %% tags=["remove-cell"]
# Guard the text about Table II
with guard():
    quoted(
        "the tariff costs {:.5f}, where the forecast tariff costs {:.2f}", *costs["Table II"][:2]
    )
    quoted("{:words} small users, in the ratios ${}$", len(lopsided) - 1, lopsided)
    quoted("it costs {:.2f}", costs["Table II, one giant"][0])
    cap_ratios = table2.cap * table2.n_slots / table2.demand
    close(cap_ratios, loose, "the giant's game keeps the cap ratio")

# %% [markdown]
# On Figure 5 the caps are too tight for a flat supply. The no-forecast tariff comes within 1% of the exact price's cost, without knowing a single cap. That is only one game, and [the next page](market-power.ipynb) proves a bound for all.


# %% tags=["hide-input"]
# Draw the supply under the no-forecast tariff and under the exact price
@styled
def beside_the_exact_price(game: Game) -> Picture:
    uniform = game.total_demand / game.n_slots - game.surplus
    best, metered = best_total(game) - game.surplus, under_no_forecast(game).controllable
    figure = Figure(figsize=(WIDTH, 3.4))
    axes = figure.subplots()
    edges = np.arange(game.n_slots + 1) + 0.5
    for label, values, colour, width in [
        ("Uniform use", uniform, GREY, 1.5),
        ("Exact price", best, ORANGE, 5),
        ("No-forecast tariff", metered, BLUE, 1.5),
    ]:
        axes.stairs(values, edges, baseline=None, color=colour, linewidth=width, label=label)
    axes.set(xlabel="Slot", ylabel="Controllable supply $c(t)$", xlim=edges[[0, -1]])
    figure.legend(loc="outside upper center", ncols=3)
    alt = (
        f"Controllable supply over {game.n_slots} slots. Its range is {np.ptp(uniform):.1f} under "
        f"uniform use and {np.ptp(best):.1f} under the exact price. The no-forecast tariff stays "
        f"within {np.abs(metered - best).max():.2f} of the exact price."
    )
    return Picture(figure, alt)


picture = beside_the_exact_price(figure5)
picture

# %% tags=["remove-cell"]
# Guard the text about Figure 5
with guard():
    drawn, least = picture.data("No-forecast tariff").var(), picture.data("Exact price").var()
    quoted("within {:.0%} of the exact", np.ceil(100 * (drawn / least - 1)) / 100)
    close(drawn, costs["Figure 5"][0], "the picture and the table give the same cost")
    check(least > 1e-9, "no tariff makes the supply of Figure 5 flat")

# %% [markdown]
# ## Over a year
#
# We take one day in four of the [benchmark year](year.ipynb) (SimBench, ODbL), with 10% or 50% of the load flexible. The users are either that chapter's mixed fleet, with equal demands, or the giant's group, with loose caps. The forecast in (15) is yesterday's mean.
#
# The table shows each tariff's **gain**: the part of the cost of uniform use that it removes. The paper's tariffs exist only on days when their scale is positive, so we compare on those days.

# %% tags=["hide-input"]
# Solve the users' game under each tariff, and tabulate the cost that it removes
Costs = dict[str, float]


def costs_on(game: Game, b: float) -> Costs:
    return {
        "Uniform use": game.surplus.var(),
        "Exact price": game.cost(best_total(game)),
        "No forecast": under_no_forecast(game).cost,
        "(9)": cost_with_forecast(game, -game.surplus.mean()),
        "(15)": cost_with_forecast(game, b),
    }


def removed(daily: list[Costs], tariff: str, rival: str) -> float:
    """The part of the variance that a tariff removes, on the days when its rival exists."""
    kept = [day for day in daily if not np.isnan(day[rival])]
    if not kept:
        return np.nan
    return 1 - sum(day[tariff] for day in kept) / sum(day["Uniform use"] for day in kept)


year, parts, stride = benchmark_year(), (0.1, 0.5), 4
alike, unlike = [], []  # for each flexible share, the costs on each day
for part in parts:
    sampled = list(pairwise(year.games(part)))[::stride]
    days = [(today, -yesterday.surplus.mean()) for yesterday, today in sampled]
    alike.append([costs_on(today, b) for today, b in days])
    unlike.append([costs_on(with_demands(today, lopsided, loose), b) for today, b in days])
rows = []
names = {"Exact price": "Exact price", "(9)": "(9), on its days", "(15)": "(15), on its days"}
for rival, name in names.items():
    for judged, label in [(rival, name), ("No forecast", "No forecast, same days")]:
        gains = [removed(daily, judged, rival) for daily in alike + unlike]
        rows.append((label, *("–" if np.isnan(gain) else f"{gain:.2%}" for gain in gains)))
heads = [filled("{}, {:.0%}", users, part) for users in ("Mixed", "Giant") for part in parts]
table(["Tariff", *heads], rows)

# %% [markdown]
# With the mixed fleet, the no-forecast tariff has more than 99.9% of the exact price's gain. It ties with (9) and beats (15). But two things favour it: equal demands suit equal shares, and yesterday's mean is a crude forecast. With the giant it keeps at least 88% of that gain, but (9) is clearly better on the days when it exists.

# %% tags=["remove-cell"]
# Guard the text about the year
with guard():

    def ahead(runs: list[list[Costs]], rival: str) -> Array:
        """For each flexible share, the gain with no forecast over that of the rival."""
        own = [removed(daily, "No forecast", rival) for daily in runs]
        return np.divide(own, [removed(daily, rival, rival) for daily in runs])

    mixed, giant = ahead(alike, "Exact price").min(), ahead(unlike, "Exact price").min()
    quoted("with {:.0%} or {:.0%} of the load flexible", *parts)
    quoted("one day in {:words}", stride)
    quoted("more than {:.1%} of the exact", np.floor(1000 * mixed) / 1000)
    quoted("at least {:.0%} of that gain", np.floor(100 * giant) / 100)
    close(np.ptp(days[0][0].demand), 0, "the mixed fleet has equal demands")
    close(ahead(alike, "(9)")[-1], 1, "with the mixed fleet, no forecast ties with (9)", 1e-3)
    check(ahead(alike, "(15)") > 1.1, "with the mixed fleet, no forecast beats (15)")
    check(ahead(unlike, "(9)")[-1] < 0.9, "with the giant, (9) is clearly better")

# %% [markdown]
# These findings have two limits.
#
# - **With tight caps, (9) can lose that lead.** Take the demands $(2, 8)$, the caps $(2, 4)$ and the surplus $(2, 0)$. Now (12) fails, and (9) costs 0.16, against 0.0625 with no forecast.
# - **The users must be present together.** A car that is alone in its slots has the market power of a single user, and the factor $(n + 1)/n$ is then too small. [The chapter on arrivals](arrivals.ipynb#users-must-be-present-together) shows what that costs.

# %% tags=["remove-cell"]
# Guard the numbers of the game with tight caps
with guard():
    capped = Game(renewable=[2, 0], regular=[0, 0], demand=[2, 8], cap=[2, 4])
    its_data = capped.demand, capped.cap, capped.surplus
    both = cost_with_forecast(capped, -capped.surplus.mean()), under_no_forecast(capped).cost
    quoted("demands ${}$, the caps ${}$ and the surplus ${}$", *its_data)
    quoted("(9) costs {:.2f}, against {:.4f} with", *both)
    check(not paper.condition12(capped).holds, "(12) fails under the tight caps")

# %% [markdown]
# ## What this model cannot tell
#
# - **How users learn the future.** The tariff frees only the leader from forecasting. The users must still look ahead, as under (9). [Random supply](random-supply.ipynb) works out what the users' ignorance costs.
# - **Whether users would accept it.** Under (9) and (12), the equilibrium price is the same all day. Here it moves with the weather.
# - **Whether users count their own effect on the price.** If they do not, the tariff [overshoots](market-power.ipynb#users-who-take-the-price-as-given).
#
# Prices that follow the total load are not new: see [earlier work](../book/bibliography.md#earlier-work).

# %% [markdown]
# ## Try it yourself
#
# This is the day of Table II, with one large user. Change the demands or the forecast's error, and see which tariff wins.

# %%
my_demand_ratios, my_cap_ratio, my_error = [1, 1, 1, 1, 20], 6, 0.2

# %% tags=["hide-input"]
# Draw your game, and compare the no-forecast tariff with the forecast tariff
mine = with_demands(table2, my_demand_ratios, my_cap_ratio)
display(beside_the_exact_price(mine))
my_cost = under_no_forecast(mine).cost
my_rival = cost_with_forecast(mine, my_error - mine.surplus.mean())
fit = "fit" if my_cost < 1e-12 else "do not fit"
findings = [filled("Equal shares {}, and the no-forecast tariff costs {:.4f}.", fit, my_cost)]
if np.isnan(my_rival):
    findings.append("With this error the scale of (15) is not always positive, so it is no tariff.")
else:
    findings.append(filled("The forecast tariff costs {:.4f}.", my_rival))
Markdown(" ".join(findings))

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: The wrong factor
#
# The leader posts the offset $\gamma\,(r(t) - w(t))$ with one scale, and no bound is met. Find the leader's cost. What does the residual price cost?

# %% [markdown]
# #### Solution

# %% [markdown]
# By (7), each user takes $\gamma/(n + 1)$ of the swing. What the $n$ users leave of it stays in $c(t)$.

# %% tags=["evidence", "hide-input"]
# Derive the supply under any factor
gamma = unknown(r"\gamma")
with as_written():
    any_factor = [one_scale, Eq(r_tilde(t), gamma * (r(t) - w(t))), Eq(nu(i, t), uncapped(i, t))]
    left = gamma * n / (n + 1) - 1
    miscounted = derive(supply(t) - mean_supply, given=any_factor).equals(left * swing(t), "by (7)")
show(miscounted.conclusion)

# %% [markdown]
# The cost is the square of that bracket times the cost of uniform use. The residual price has $\gamma = 1$, so it leaves the part $1/(n + 1)^2$, which is the $\frac19$ of our first table.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    residual = under_residual_price(small)
    part_left = evaluate(left**2, data={gamma: 1, n: small.n_users})
    quoted("which is the ${}$ of our first table", part_left)
    peak = abs(small.surplus).argmax()
    quoted(r"has $\gamma = {}$", float(residual.tariff.offset[peak]) / -float(small.surplus[peak]))
    close(residual.cost, float(part_left) * small.surplus.var(), "the formula fits the first table")

# %% [markdown]
# ### Exercise 2: Perfect where (12) fails
#
# In the first example, give one user a cap such that (12) fails but the no-forecast tariff is still perfect.

# %% [markdown]
# #### Solution

# %% [markdown]
# In slot 1, the tariff (9) asks 4.8 of user 2, and equal shares ask only 4.5. Any cap on user 2 from 4.5 to just below 4.8 will do. So neither condition contains the other.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    asked = paper.flattening_total(small)[0] * small.demand[-1] / small.total_demand
    equal = under_no_forecast(small).schedule[-1, 0]
    quoted("asks {} of user 2, and equal shares ask only {}", asked, equal)
    quoted("from {} to just below {}", equal, asked)
    for most in (equal, asked - 0.01):
        tight = replace(small, cap=np.append(small.cap[:-1], max(most, small.even_load[-1])))
        check(not paper.condition12(tight).holds, "(12) fails under such a cap")
        check(under_no_forecast(tight).cost < 1e-18, "the supply is flat under such a cap")

# %% [markdown]
# ## What we learned
#
# - A tariff that follows each slot's own supply and demand can flatten the supply with no forecast by the leader. The users must still look ahead.
# - In our games it came close to the exact price when many users of like size were present together.
# - Where the capacity condition (12) holds, nothing beats the paper's formula.
