# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The cost of market power
#
# ```{admonition} The question
# :class: question
# How far above the least cost can a leader with no forecast end up?
#
# **You need:** [the price with no forecast](no-forecast.ipynb).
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
The supply is $(1, 3)$
The leader's cost is 1, where
the loss falls to 0.36
gives the schedules $(3.2, 0.8)$ and $(4.8, 1.2)$
the first bound is 2.34. The second is 6.5
""")

# %% tags=["hide-input"]
# Import what this page needs
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure
from sympy import Eq, S

from gridlib import (
    Equilibrium,
    Game,
    InputError,
    Tariff,
    nash_equilibrium,
    no_forecast_tariff,
    paper,
)
from gridlib import stackelberg_equilibrium as exact_price
from gridlib.arrays import Array
from gridlib.claims import HOLDS, argued, check, close, quoted
from gridlib.display import table
from gridlib.plots.style import BLUE, INK, ORANGE, WIDTH, Picture, styled
from gridlib.solve import best_total, fixed_price_response
from gridlib.symbolic import *
from gridlib.symbolic.games import data_of, random_games
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## Where the loss comes from
#
# Under the residual price, user $i$'s marginal cost is $c(t) + \nu_i(t)$. The first term is what the leader cares about, and the second is the user's market power. Here is the last page's example, with caps that rule nothing out.

# %%
small = Game(renewable=[7, 1], regular=[1, 1], demand=[4, 6], cap=[4, 6])


# %% tags=["evidence"]
def residual_tariff(game: Game) -> Tariff:
    return Tariff(offset=-game.surplus, scale=np.ones(game.n_slots))


# %% tags=["hide-input"]
# Tabulate the equilibrium under the residual price
def under_residual_price(game: Game) -> Equilibrium:
    return nash_equilibrium(game, residual_tariff(game))


def under_no_forecast(game: Game) -> Equilibrium:
    return nash_equilibrium(game, no_forecast_tariff(game))


def split_up(game: Game, parts: int) -> Game:
    """The same game, with each user cut into equal smaller ones."""
    return replace(
        game, demand=game.demand.repeat(parts) / parts, cap=game.cap.repeat(parts) / parts
    )


small.require_everybody_present("this chapter")
short = under_residual_price(small)
rows = [(f"User {who}", row, short.price + row) for who, row in enumerate(short.schedule, 1)]
table(["", "Schedule", "Marginal costs"], rows, digits=1)

# %% [markdown]
# The supply is $(1, 3)$, so the leader would like more energy in slot 1. But each user already buys more there, and that makes up for the lower price. The leader's cost is 1, where the exact price costs nothing. We call this difference the **loss**.
#
# Split each user into two halves, and the loss falls to 0.36. So it depends on how large the single users are.

# %% tags=["remove-cell"]
# Guard the text about the first example
with guard():
    quoted("The supply is ${}$", short.controllable)
    quoted("The leader's cost is {}, where", short.cost)
    quoted("the loss falls to {:.2f}", under_residual_price(split_up(small, 2)).cost)
    check(small.cap >= small.demand, "the caps rule nothing out")
    check(exact_price(small).perfect, "the exact price costs nothing")

# %% [markdown]
# ## A bound for any caps
#
# Let $\nu$ be the equilibrium under the residual price, with the cost $u^l$. Let $\nu^*$ be the schedules under the exact price, with the cost $u^*$. Write $z_i$ for the move that takes user $i$ from $\nu_i$ to $\nu^*_i$, and $z_{\mathcal N}$ for the sum of the moves. The moves add $z_{\mathcal N}$ to the supply $c$, and leave its mean $\bar c$ as it was.

# %% tags=["evidence", "hide-input"]
# Name the moves and the two costs, for any numbers c(t)
c, c_mean = unknown("c(%s)", T), unknown(r"\bar c")
best, step = unknown(r"\nu^*_{%s}(%s)", n, T), unknown("z_{%s}(%s)", n, T)
with as_written():
    taken = define(r"\nu_{%s}(%s)", (i, t), best(i, t) - step(i, t))
    arrives = Eq(taken(i, t) + step(i, t), best(i, t))
    steps = define(r"z_{\mathcal N}(%s)", (t,), total(step(j, t), j))
    cost = define("u^l", (), 1 / T * total((c(t) - c_mean) ** 2, t))
    best_cost = define("u^*", (), 1 / T * total((c(t) + steps(t) - c_mean) ** 2, t))
    is_move = [Eq(total(step(i, t), t), 0)]
show(arrives, steps, best_cost)

# %% [markdown]
# Both schedules respect the bounds, so every schedule between them does. User $i$ could therefore make a small part of the move $z_i$. That changes the bill by the marginal cost times the move, and at an equilibrium it cannot be a gain. This is the first line below.
#
# The second line takes the constant $g_i/T$ off $\nu_i(t)$, which changes nothing because a move sums to zero. The third gets rid of the unknown equilibrium. A product of two numbers is at most a quarter of the square of their sum, and $\nu_i + z_i$ is $\nu^*_i$.

# %% tags=["evidence", "hide-input"]
# Bound one user's part of the loss
with as_written():
    even = g(i) / T
    distance = total((best(i, t) - even) ** 2, t)
    content = suppose(
        relation(0, "<=", total((c(t) + taken(i, t)) * step(i, t), t)),
        "user $i$ cannot gain",
        given=is_move,
    )
    pull = -total(c(t) * step(i, t), t)
    each_user = content.so(
        relation(pull, "<=", total((taken(i, t) - even) * step(i, t), t)), "a move sums to zero"
    ).at_most(
        1 / S(4) * distance,
        r"the factors add to $\nu^*_i - g_i/T$",
        margin=total((taken(i, t) - even - step(i, t)) ** 2, t) / 4,
    )
each_user

# %% [markdown]
# Now write out the loss. Its first term is $2/T$ times that left side, added over the users. For the last line, multiply out the square, which leaves $\sum_t \nu^*_i(t)^2 - g_i^2/T$ for each user. Replace one factor $\nu^*_i(t)$ by the cap, and the other adds up to $g_i$.

# %% tags=["evidence", "hide-input"]
# Add over the users, and bound the loss
with as_written():
    drive, spread = -2 / T * total(c(t) * steps(t), t), 1 / (2 * T) * total(distance, i)
    all_users = each_user.so(relation(drive, "<=", spread), "add up", times=2 / T, over=i)
    by_caps = 1 / (2 * T) * total(g(i) * (cap(i) - even), i)
    bounded = (
        derive(cost - best_cost, given=is_move)
        .equals(drive - 1 / T * total(steps(t) ** 2, t), "multiply out; moves sum to zero")
        .at_most(drive, "drop the squares", margin=total(steps(t) ** 2, t) / T)
        .at_most(spread, "the last display, for each user", using=[all_users])
    )
    within = suppose(relation(0, "<=", best(i, t) * (cap(i) - best(i, t))), "the bounds").so(
        relation(spread, "<=", by_caps),
        "add up",
        times=1 / (2 * T),
        over=(i, t),
        given=[Eq(total(best(i, t), t), g(i))],
    )
    capped = bounded.at_most(by_caps, r"$(\nu^*_i)^2 \le \nu^*_i \nu_i^{\max}$", using=[within])
capped

# %% [markdown]
# A user who ignores their own effect on the price is said to **take the price as given**. Their marginal cost lacks the term $\nu_i(t)$.

# %% tags=["evidence", "hide-input"]
# State the bounds on the loss
result_i = Result(
    "Book result I",
    "Let the price be the controllable supply $c(t)$. With any caps, the leader's cost exceeds the "
    "least cost by at most half the sum of the variances of the users' schedules under the exact "
    "price. Users who take $c(t)$ as a given price reach the least cost.",
    show(bounded.conclusion, capped.conclusion),
    title="the cost of market power",
)
result_i

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# The displays prove the bounds. For users who take the price as given, "user $i$ cannot gain" reads $0 \le \sum_t c(t) z_i(t)$. Added over the users, that is $0 \le \sum_t c(t) z_{\mathcal N}(t)$. So the line "drop the squares" gives $u^l \le u^*$.
# ```
#
# In our example the exact price gives the schedules $(3.2, 0.8)$ and $(4.8, 1.2)$, so the first bound is 2.34. The second is 6.5. It is rougher, but it needs no schedule.

# %% tags=["remove-cell"]
# Guard the bounds in the example
with guard():
    schedules = exact_price(small).schedule
    in_example = data_of(small) | {best: schedules}
    first_bound, second_bound = (evaluate(each, data=in_example) for each in (spread, by_caps))
    quoted("gives the schedules ${}$ and ${}$", schedules[0], schedules[-1])
    quoted("the first bound is {}. The second is {}", first_bound, second_bound)

# %% [markdown]
# The same lines also bound the loss of the no-forecast tariff. With the scale $\omega$, its price is a constant plus $(c(t) - e(t)/n)/\omega$. The share $e(t)/n$ of the swing is the equal-share schedule $\nu^e_i(t)$, less a constant. So a user's marginal cost is a constant plus $(c(t) + \nu_i(t) - \nu^e_i(t))/\omega$, and $\nu^e_i(t)$ takes the place of $g_i/T$.

# %% tags=["evidence", "hide-input"]
# Prove the bound for the no-forecast tariff
with as_written():
    share = unknown(r"\nu^e_{%s}(%s)", n, T)
    away, gone = taken(i, t) - share(i, t), total((best(i, t) - share(i, t)) ** 2, t)
    felt = c(t) + away
    from_shares = 1 / (2 * T) * total(gone, i)
    likewise = (
        suppose(relation(0, "<=", total(felt * step(i, t), t)), "no gain", given=is_move)
        .so(relation(pull, "<=", total(away * step(i, t), t)), "rearrange")
        .at_most(gone / 4, "a square", margin=total((away - step(i, t)) ** 2, t) / 4)
        .so(relation(drive, "<=", from_shares), "add up", times=2 / T, over=i)
        .so(
            relation(cost - best_cost, "<=", from_shares),
            "drop the squares",
            margin=total(steps(t) ** 2, t) / T,
        )
    )
show(likewise.conclusion)

# %% tags=["evidence", "hide-cell"]
# Prove the marginal costs under the two tariffs
omega, base = unknown(r"\omega", positive=True), unknown(r"\kappa")
with as_written():
    residual = [Eq(w_tilde(t), 1), Eq(r_tilde(t), r(t) - w(t))]
    under_residual = prove(marginal(i, t), supply(t) + nu(i, t), "the marginal cost", residual)

    one_scale = Eq(w_tilde(t), omega)
    boosted = Eq(r_tilde(t), (n + 1) / n * (r(t) - w(t)) + base * omega)
    equal_share = g(i) / T + swing(t) / n
    constant = base + (g(i) - total(w(s) - r(s), s) / n) / (T * omega)
    own = (supply(t) + nu(i, t) - equal_share) / omega
    under_boosted = prove(marginal(i, t), constant + own, "the marginal cost", [one_scale, boosted])

# %% tags=["evidence", "hide-cell"]
# Check both bounds on seeded games, whose renewable supply is tripled so that caps matter
cases, with_offsets = [], []
for mild, _ in random_games():
    game = replace(mild, renewable=3 * mild.renewable)
    found, ideal = nash_equilibrium(game, residual_tariff(game)), exact_price(game)
    data = data_of(game) | {best: ideal.schedule, step: ideal.schedule - found.schedule}
    data |= {c: found.controllable, c_mean: float(found.controllable.mean())}
    cases.append(data)
    same_costs = close(
        [evaluate(cost, data=data), evaluate(best_cost, data=data)],
        [found.cost, ideal.cost],
        "on seeded games, $u^l$ and $u^*$ are the library's costs",
        1e-7,
    )
    rule = no_forecast_tariff(game, scale=2.5, level=3.0)
    with_offsets.append(data_of(game, rule) | {omega: 2.5, base: 3.0})

both_bounds = relation(cost - best_cost, "<=", spread, "<=", by_caps)
on_games = [
    same_costs,
    verify(arrives, cases, "on those games, the moves lead to the exact price's schedules"),
    verify(both_bounds, cases, "on those games, the loss keeps to both bounds"),
    verify(boosted, with_offsets, "the library's no-forecast tariff has the offset used above"),
]

# %% tags=["evidence", "hide-cell"]
# Let the users of Figure 5 take the flattest supply as a fixed price
busy = paper.figure5()
flattest = exact_price(busy)
price_takers = close(
    fixed_price_response(busy, flattest.controllable).bills,
    flattest.schedule @ flattest.controllable,
    "in Figure 5's game, with the flattest supply as a fixed price, nobody has a cheaper schedule",
    1e-6,
)

# %% tags=["evidence", "hide-input"]
# Give the verdict on the bounds
result_i.record(
    HOLDS,
    *on_games,
    price_takers,
    argued("that no small move gains at an equilibrium, and users who take the price as given"),
    remark="A similar bound holds for the no-forecast tariff.",
    covers={
        "the marginal cost under the residual price": under_residual,
        "that under the no-forecast tariff": under_boosted,
        "the bound by variances": bounded,
        "the bound by caps": capped,
        "the bound for the no-forecast tariff": likewise,
    },
    uses=["Book result F"],
)

# %% [markdown]
# ## The loss fades in a crowd
#
# Split every user in two, each with half the demand and half the cap. The second bound then has twice as many terms, each a quarter of the size. So it falls like $1/n$. Below we split the users of [Figure 5](algorithms.ipynb) again and again. The bound in the picture is for the residual price. On this game the true losses end up falling like $1/n^2$, which we have not proved. Users who plan together, as under one charging company, count as one.


# %% tags=["hide-input"]
# Draw the losses as the users are split
@styled
def loss_by_users(users: list[int], bound: Array, residual: Array, no_forecast: Array) -> Picture:
    figure = Figure(figsize=(WIDTH, 3.6))
    axes = figure.subplots()
    axes.loglog(users, bound, "--", color=INK, linewidth=1.2, label="Second bound")
    axes.loglog(users, residual, "s-", color=ORANGE, label="Residual price")
    axes.loglog(users, no_forecast, "o-", color=BLUE, label="No-forecast tariff")
    axes.set_xticks(users, [f"{count:,}" for count in users])
    axes.minorticks_off()
    axes.set(xlabel="Number of users $n$", ylabel="Loss")
    figure.legend(loc="outside upper center", ncols=3)
    alt = (
        f"Three lines on logarithmic axes, from {users[0]:,} to {users[-1]:,} users. The bound "
        f"goes from {bound[0]:.0e} to {bound[-1]:.0e}, the residual price's loss from "
        f"{residual[0]:.0e} to {residual[-1]:.0e}, and the no-forecast tariff's from "
        f"{no_forecast[0]:.0e} to {no_forecast[-1]:.0e}."
    )
    return Picture(figure, alt)


figure5 = paper.figure5()
optimum, splits = exact_price(figure5), [1, 2, 5, 10, 20, 50]
crowds = [split_up(figure5, parts) for parts in splits]
users = [crowd.n_users for crowd in crowds]
bounds = evaluate(by_caps, data=data_of(figure5)) / np.array(splits)
losses = []
for play in (under_residual_price, under_no_forecast):
    losses.append(np.array([play(crowd).cost - optimum.cost for crowd in crowds]))
loss_by_users(users, bounds, *losses)

# %% tags=["remove-cell"]
# Guard the text on how fast the bound and the losses fall
with guard():
    close(evaluate(by_caps, data=data_of(crowds[2])), bounds[2], "the bound falls like 1/n")
    check([losses[0] < bounds / 10, losses[1] < losses[0]], "both losses are far below the bound")
    slopes = [np.log(loss[-1] / loss[-2]) / np.log(users[-1] / users[-2]) for loss in losses]
    close(slopes, -2, "the losses fall like 1/n^2", 0.05)

# %% [markdown]
# Such a loss is known as the *price of anarchy*, and [earlier work](../book/bibliography.md#earlier-work) bounds it in related games.

# %% [markdown]
# ## Users who take the price as given
#
# The no-forecast tariff pushes against market power. What if the users ignore theirs? Without bounds, they move energy until every slot has the same price $\lambda$. The last page's formula for the price then tells us the supply.

# %% tags=["evidence", "hide-input"]
# Derive the supply when users take the price as given
common = unknown(r"\lambda")
with as_written():
    posted = base + 1 / omega * (supply(t) + (r(t) - w(t)) / n)
    overshoot = suppose(Eq(posted, common), "one price in all slots").so(
        Eq(supply(t), omega * (common - base) + (w(t) - r(t)) / n), "solve for $c(t)$", times=omega
    )
overshoot

# %% tags=["remove-cell"]
# Guard the formula for the price, which is the last page's
with guard():
    prove(price(t), posted, "this is the price under the tariff", given=[one_scale, boosted])

# %% [markdown]
# So the supply now rises with the surplus: the tariff has overshot, by $1/n$ of the swing. Here is the leader's cost in our example.


# %% tags=["hide-input"]
# Tabulate the cost for both kinds of user
def total_of_price_takers(game: Game, tariff: Tariff) -> Array:
    """The reachable total that is nearest to making the price the same in every slot.

    This is their equilibrium if all slots have one scale, or if no bound is in the way.
    """
    same_price = (game.total_demand + tariff.offset.sum()) / tariff.scale.sum()
    wanted = same_price * tariff.scale - tariff.offset
    return best_total(replace(game, renewable=wanted, regular=np.zeros(game.n_slots)))


tariffs = {
    "Residual price": residual_tariff(small),
    "No-forecast tariff": no_forecast_tariff(small),
}
if paper.condition12(small).holds:
    tariffs["The paper's tariff (9)"] = paper.optimal_tariff(small)
costs = {}
for name, tariff in tariffs.items():
    as_given = total_of_price_takers(small, tariff)
    costs[name] = nash_equilibrium(small, tariff).cost, small.cost(as_given)
header = ["Tariff", "Users count their effect", "Users take the price as given"]
table(header, [(name, *row) for name, row in costs.items()])

# %% [markdown]
# The leader must guess which kind of user they face, although with many users the two tariffs nearly agree. The paper's tariff needs no such guess. Under (12), its target has the same price in every slot, so neither kind wants to leave it.

# %% tags=["remove-cell"]
# Guard the text about both kinds of user
with guard():
    for each_tariff in tariffs.values():
        their_total = total_of_price_takers(small, each_tariff)
        prices = each_tariff.price(their_total)
        least = fixed_price_response(small, prices).bills.sum()
        close(prices @ their_total, least, "no user who takes the price as given can pay less")
        close(prices, prices[0], "users who take the price as given meet no bound")
    perfect = (np.array(list(costs.values())) < 1e-18).tolist()
    only_nine = [[False, True], [True, False], [True, True]]
    check(perfect == only_nine, "only (9) is perfect for both kinds of user")
    overshot = small.surplus.var() / small.n_users**2
    close(costs["No-forecast tariff"][1], overshot, "the tariff overshoots by 1/n of the swing")
    with as_written():
        nine = [Eq(w_tilde(t), w_star(t)), Eq(r_tilde(t), (1 + 1 / n) * w_star(t)), w_star(t) > 0]
    at_target = [*nine, Eq(nu(i, t), nu_star(i, t))]
    prove(price(t), 2 + 1 / n, "under (9), the target has one price in every slot", at_target)

# %% [markdown]
# ## Try it yourself
#
# On the day of Figure 5, half of the demand belongs to many small users, and half to a few large ones. The table gives the residual price's loss. Try other numbers, or tighter caps.

# %%
my_large_users, my_cap_ratio = [1, 2, 5], 2


# %% tags=["hide-input"]
# Tabulate the residual price's loss and its first bound for each of your games
def loss_and_bound(large: int) -> tuple[float, float]:
    if not isinstance(large, int) or large < 1:
        raise InputError(f"my_large_users holds {large}: give whole numbers, at least 1.")
    shares = np.append(np.full(large, 1 / large), np.full(20, 1 / 20))
    demand = figure5.total_demand * shares / shares.sum()
    game = replace(figure5, demand=demand, cap=my_cap_ratio * demand / figure5.n_slots)
    ideal = exact_price(game)
    return under_residual_price(game).cost - ideal.cost, ideal.schedule.var(axis=1).sum() / 2


rows = [(large, *loss_and_bound(large)) for large in np.atleast_1d(my_large_users).tolist()]
table(["Large users", "Loss", "First bound"], rows, digits=4)

# %% tags=["remove-cell"]
# Guard the bound, on your games
with guard():
    check([loss <= bound + 1e-9 for _, loss, bound in rows], "no loss is above its bound")

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: Identical users
#
# Let all users have the same demand and the same cap, however tight. Show that the no-forecast tariff loses nothing.

# %% [markdown]
# #### Solution

# %% [markdown]
# There is only one equilibrium, so identical users have the same schedule in it: otherwise two could swap. Each marginal cost is then the average one, a constant plus a positive multiple of $c(t)$. So the users act as if they took the residual price as given, and we proved that such users reach the least cost.

# %% tags=["remove-cell"]
# Guard this solution, on the day of Figure 5
with guard():
    for count in (1, 3, 20):
        needs = np.full(count, figure5.total_demand / count)
        twins = replace(figure5, demand=needs, cap=2 * needs / figure5.n_slots)
        reached = under_no_forecast(twins).flexible
        close(reached, best_total(twins), "identical users lose nothing", 1e-8)
    check(exact_price(twins).cost > 0.1, "the caps of those users bind")

# %% [markdown]
# ## What we learned
#
# - Under the residual price, the leader loses only because users count their own effect on it. That loss fades as the users get smaller.
# - The no-forecast tariff corrects for this effect, so it overshoots if the users ignore it.
