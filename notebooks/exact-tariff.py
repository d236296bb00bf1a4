# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The exact price: its tariff
#
# ```{admonition} The question
# :class: question
# We know the best total $x^*$ that the users can deliver. Which tariff makes them choose it?
#
# **You need:** [the best total](exact-price.ipynb), the clip formula of [one user's problem](one-user.ipynb), and the fact that [a tariff has only one equilibrium](uniqueness.ipynb). One step uses Lagrange multipliers.
# ```

# %% tags=["hide-input"]
from dataclasses import replace
from fractions import Fraction

import cvxpy as cp
import numpy as np
from sympy import Eq

from gridlib import Game, Tariff, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib import small_games as search
from gridlib.claims import HOLDS, argued, check, cited, close, exact, quoted, refused
from gridlib.convex import clarabel
from gridlib.display import table
from gridlib.plots.convergence import cost_history
from gridlib.plots.day import day
from gridlib.plots.exact import total_and_price
from gridlib.solve import best_total
from gridlib.symbolic import *
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## Which prices would do?
#
# Go back to the slow user, who needs 4 with a cap of 2, and the fast one, who needs 2 with a cap of 4. Their best total is $(4, 1.5, 0.5)$. Slot 1 needs all that both can give. So the slow user must take $(2, 1.5, 0.5)$, and the fast one $(2, 0, 0)$.
#
# The clip formula, result N, tells us what a user takes at an equilibrium. Write $\hat\pi(t)$ for the price that slot $t$ has there. Each user has a level $\lambda_i$, at which their demand is met.

# %% tags=["hide-input"]
posted, x_star = unknown(r"\hat\pi(%s)", T), unknown("x^*(%s)", T)
with as_written():
    clipped = Eq(nu(i, t), clip(w_tilde(t) * (level(i) - posted(t)), 0, cap(i)))
show(clipped)

# %% [markdown]
# The other users and the offset enter only through the price. So we can read the formula backwards, and ask which prices would give our schedules. Take the scale 2 in every slot. Unless the clip stops it, a user's energy then falls twice as fast as the price rises.
#
# - The slow user is not clipped in slots 2 and 3, and takes 1 less in slot 3. So slot 3 must be dearer than slot 2 by exactly $\frac12$.
# - The fast user takes 2 in slot 1, and nothing in slot 2. So slot 2 must be dearer than slot 1 by at least 1.
#
# The prices $(2.5, 3.5, 4)$ meet both needs. You can check them in the formula, with the level 4.25 for the slow user and 3.5 for the fast one. But the leader announces a rule, not a list of prices. The rule must give these prices when the total is $x^*$, and that settles the offset.

# %% tags=["hide-input"]
with as_written():
    steering = suppose(
        Eq((x_star(t) + r_tilde(t)) / w_tilde(t), posted(t)), "the tariff (28), at $x^*$"
    ).so(
        Eq(r_tilde(t), posted(t) * w_tilde(t) - x_star(t)), "solve for the offset", times=w_tilde(t)
    )
steering

# %% [markdown]
# In the example the offset is $(1, 5.5, 7.5)$. Under this tariff both users obey the clip formula, so neither wants to move.
#
# ## Such prices always exist
#
# A **split** of $x^*$ is a set of allowed schedules that add up to it. The example had only one. A larger game has many, and we must find the split and the prices together. The plan is to turn that search into a single minimisation.
#
# Choose any positive scale. A bill is awkward to work with, because its prices move with everybody's energy. The clip formula is simpler: in it the prices $\hat\pi$ are fixed numbers. So we look for a function $J_i$ of user $i$'s schedule that has these fixed prices in it, and whose slopes are the user's marginal costs.

# %% tags=["hide-input"]
with as_written():
    own_square = nu(i, t) ** 2 / (2 * w_tilde(t))
    J = define("J_{%s}", (i,), total(own_square + posted(t) * nu(i, t), t))
show(J)

# %% [markdown]
# It is not the bill. But wherever the tariff gives the prices $\hat\pi$, it has the same slopes as the bill. The half is there to make that so.

# %% tags=["hide-input"]
with as_written():
    at_total = Eq(r_tilde(t), posted(t) * w_tilde(t) - nu_N(t))
    slope = (
        derive(marginal(i, t), given=[at_total])
        .equals(posted(t) + nu(i, t) / w_tilde(t), r"the price is $\hat\pi$")
        .equals(derivative(J(i), nu(i, t)), "differentiate $J_i$")
    )
slope

# %% [markdown]
# The bill and $J_i$ are both bowls in the user's own schedule. A bowl is lowest where no allowed move leads downhill, and its slopes at that point decide this. Under our offset, every split of $x^*$ gives the prices $\hat\pi$. This yields a **test**: a split is an equilibrium exactly when each user's schedule minimises their own $J_i$.
#
# Which split can pass the test? Add the functions over the users.

# %% tags=["hide-input"]
with as_written():
    squares = total(own_square, i, t)
    together = (
        derive(total(J(i), i))
        .equals(squares + total(posted(t) * nu_N(t), t), "add over the users")
        .equals(
            squares + total(posted(t) * x_star(t), t),
            "the total is $x^*$",
            given=[Eq(total(nu(i, t), i), x_star(t))],
        )
    )
together

# %% [markdown]
# A split that minimises every $J_i$ also minimises their sum. The last term is the same for all splits, so this split has the least first term, the sum of squares over the scale. We call it the **most even split**, since squares punish large entries. There is only one, because that sum is a bowl too. And we can find it without knowing the prices.
#
# The prices come with it. To find the most even split, we minimise under one constraint for each slot: its total must be $x^*(t)$. A *Lagrange multiplier* is a charge per unit that can replace such a constraint. Drop the constraint, charge for each unit in that slot, and the solution stays the same. For a bowl under linear constraints, such charges always exist, and a solver reports them.
#
# Here is the whole method in CVXPY. The proof below shows why the multipliers are the prices that we need.


# %%
def steering_tariff(game, wanted, scale):
    schedule = cp.Variable((game.n_users, game.n_slots), nonneg=True)
    own_rules = [schedule.sum(axis=1) == game.demand, schedule <= game.cap[:, None]]
    adds_up = schedule.sum(axis=0) == wanted
    squares = cp.sum(cp.square(schedule) @ (1 / (2 * scale)))
    cp.Problem(cp.Minimize(squares), [*own_rules, adds_up]).solve(**clarabel(1e-11))
    prices = adds_up.dual_value  # the Lagrange multipliers
    return Tariff(offset=prices * scale - wanted, scale=scale)


# %% tags=["hide-input"]
result_f = Result(
    "Book result F",
    "For every game and every positive scale, there is an offset under which the users' only "
    "equilibrium has the best total. Its prices are Lagrange multipliers of the most even split of "
    "that total. No price rule of any form does better, so this is a Stackelberg equilibrium.",
    show(steering.conclusion),
    title="the exact price",
)
result_f

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# *The prices.* By result E the best total is reachable, so it has a most even split. Let $\hat\pi(t)$ be the multiplier of slot $t$, and take the offset in the box.
#
# *The split passes the test.* Drop the constraints on the total, and add the charges $\hat\pi(t)\, \nu_{\mathcal N}(t)$ to the sum of squares. By the first line of the last derivation, the new objective is $\sum_i J_i$, and the split still minimises it. Only each user's own demand and bounds are left as constraints. So if one user could lower their $J_i$, the sum would fall too. Nobody can, and the split is an equilibrium.
#
# *Nothing does better.* By Proposition 3.2 this tariff has no other equilibrium. Under any other price rule, the users' total is still a reachable one, so it cannot beat $x^*$.
# ```
#
# We test this result on all the [small games](exact-price.ipynb#moving-energy-earlier) of the last chapter. For each, the split is guessed in floating point and rounded to fractions. Every bound, sum and marginal cost is then checked exactly.

# %% tags=["remove-cell"]
small = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
best = stackelberg_equilibrium(small)
(slow, fast), (width,) = best.schedule, set(best.tariff.scale)
rises = np.diff(best.price)
each = np.column_stack([small.demand, small.cap]).ravel()
quoted("needs {} with a cap of {}, and the fast one, who needs {} with a cap of {}", *each)
quoted("Their best total is ${}$", best.flexible)
quoted("must take ${}$, and the fast one ${}$", slow, fast)
quoted("Take the scale {} in every slot", width)
quoted("takes {} less in slot 3", slow[1] - slow[2])
quoted("by exactly ${}$", Fraction(round(rises[1], 9)))
quoted("The fast user takes {} in slot 1", fast[0])
quoted("by at least {}", rises[0])
quoted("The prices ${}$ meet", best.price)
quoted("the offset is ${}$", best.tariff.offset)
levels = (best.price + best.schedule / width)[[0, 1], [1, 0]]
case = {nu: best.schedule, w_tilde: best.tariff.scale, posted: best.price, cap: small.cap}
quoted("the level {} for the slow user and {} for the fast one", *levels)
verify(clipped, [case | {level: levels}], "both users obey the clip formula")

change = total(move(t) ** 2 / w_tilde(t) + (posted(t) + nu(i, t) / w_tilde(t)) * move(t), t)
prove(bill_change(i), change, "the change in the bill", given=[at_total])
refute(bill_change(i), change, "no $-x^*$", given=[Eq(r_tilde(t), posted(t) * w_tilde(t))])


games, rng = [search.random_game(seed) for seed in range(20)], np.random.default_rng(0)
for game in games:
    for scale in (np.full(game.n_slots, game.total_demand / game.n_slots), rng.uniform(1, 4, 5)):
        reached = nash_equilibrium(game, steering_tariff(game, best_total(game), scale)).flexible
        steered = close(reached, best_total(game), "the users reach the optimum", 1e-6)

searched = [(one, one.best_total(left)) for one in search.fleets() for left in one.surpluses()]
distinct, varying, content = list(dict.fromkeys(searched)), (3, 1, 2), []
for fleet, wanted in distinct:
    scale = np.array([Fraction(entry) for entry in varying[: fleet.slots]])
    split = fleet.split(wanted, scale)
    offset = fleet.lowest_price(split, scale, floor=0) * scale - wanted
    content.append(fleet.is_equilibrium(split, offset, scale))
all_small = exact(content, "no user gains by a move")

# %% tags=["remove-input"]
result_f.record(
    HOLDS,
    steering,
    slope,
    together,
    all_small,
    steered,
    argued("that the multipliers make every schedule a best response"),
    cited("Lagrange multipliers exist under linear constraints"),
    remark=f"It is checked in fractions on {len(searched):,} small games, with a scale that "
    "varies by slot.",
    covers="the offset, and that the users' marginal costs are the slopes of one function",
    uses=["Book result E", "Book result N", "Proposition 3.2"],
)

# %% [markdown]
# ## A day with a mixed fleet
#
# In the paper's [Figure 5](algorithms.ipynb), all caps are the same multiple of the user's mean load. We keep the day, the demands and the *sum* of the caps, so the shortcut (27) does not change. But the ten largest users become slow, with caps of 1.1 times their mean load, and the others' caps grow to make up the sum.
#
# The figure follows the leader's cost during the paper's search, Algorithm 2. To save time, we let the users start each step from their last schedules, where the paper starts them afresh.

# %% tags=["hide-input"]
equal, slowed, pace = paper.figure5(), 10, 1.1
is_slow = np.isin(equal.demand, np.sort(equal.demand)[-slowed:])
caps = np.where(is_slow, pace * equal.demand / equal.n_slots, equal.cap)
caps[~is_slow] *= (equal.cap.sum() - caps[is_slow].sum()) / caps[~is_slow].sum()
mixed = Game(renewable=equal.renewable, regular=equal.regular, demand=equal.demand, cap=caps)

optimum = stackelberg_equilibrium(mixed)
promised = mixed.cost(paper.water_filled_total(mixed))
try:
    paper.algorithm2(mixed, tolerance=0.1, max_iterations=200, warm_start=True, give_up_early=False)
except paper.UnreachableError as error:
    stalled = error.run
marks = {"Exact optimum": optimum.cost, "Promised by (27)": promised}
history = cost_history({"Algorithm 2": stalled}, marks, unit="GWh")
history

# %% [markdown]
# The shortcut promises a cost of 0.183 GWh², which no tariff can deliver. The search chases it and never meets its tolerance. Its cost falls, drifts up again, and stands at 0.679 when we stop it. The exact price costs 0.464. Here is the day under the exact price, and then the price itself.

# %% tags=["hide-input"]
its_day = day(optimum, title="A mixed fleet under the exact price", unit="GWh", slot_hours=1)
its_day

# %% tags=["hide-input"]
its_price = total_and_price(optimum, unit="GWh", slot_hours=1)
its_price

# %% [markdown]
# Unlike the paper's price (9), this one is not flat. It is lowest in the fullest slots, and rises as the total falls. Many other prices would reach the same total. [The next chapter](lowest-price.ipynb) explains which of them the library picks.

# %% tags=["remove-cell"]
check(is_slow.sum() == slowed, "no tie among the demands")
close(np.ptp(equal.cap / equal.demand), 0, "one ratio of cap to demand")
close(paper.water_filled_total(mixed), paper.water_filled_total(equal), "the same target")
check(history.data("Algorithm 2") > optimum.cost, "the search stays above the optimum")
check(stalled.cost > stalled.costs.min() + 0.05, "it drifts away")
check(stalled.errors > 0.1, "Algorithm 2 never meets its tolerance")
check(optimum.gap < 1e-9 and optimum.iterations < 10, "certified, in under ten steps")
close(np.var(its_day.data("Under this tariff")), optimum.cost, "the cost is that of the curve")
by_total = its_price.data("Price")[np.argsort(optimum.flexible)]
check(np.diff(by_total) < 1e-9, "cheap where use is high")
quoted("the {:words} largest users become slow, with caps of {} times", slowed, pace)
quoted("promises a cost of {:.3f} GWh²", promised)
quoted("stands at {:.3f} when we stop it. The exact price costs {:.3f}", stalled.cost, optimum.cost)

# %% [markdown]
# ## How the library computes it
#
# The library does not solve the CVXPY model above, which has an unknown for every user and slot. The clip formula turns $T$ prices into a total, and Newton's method adjusts the prices until that total is $x^*$. So there are $T$ unknowns, however many users there are. Each result carries its `residual`, the largest error left in any slot, and a `gap` that bounds how much lower the cost could be. [Speed](../book/speed.md) has the timings, the accuracy and the limits.
#
# Steering by a signal is not new. [Gan et al. (2013)](../book/bibliography.md#gan2013) lead electric vehicles to the flattest load by an iterated one.
#
# ## Try it yourself
#
# With these tighter caps there are many splits. Here are two scales that differ from slot to slot. They change how the users split the total, but both reach the best one. Try any other positive scale.

# %%
mine = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[1.8, 1.5])
my_scales = [[1, 5, 2], [2, 5, 1]]

rows = [("Best total", best_total(mine), "")]
for my_scale in np.array(my_scales):
    chosen = nash_equilibrium(mine, steering_tariff(mine, best_total(mine), my_scale))
    rows.append((f"Scale {my_scale.tolist()}", chosen.flexible, chosen.schedule[0]))
table(["", "Users' total", "Of it, user 1"], rows)

# %% tags=["remove-cell"]
shown, varied = replace(small, cap=[1.8, 1.5]), np.array([1.0, 5.0, 2.0])
under_each = [
    nash_equilibrium(shown, steering_tariff(shown, best_total(shown), scale))
    for scale in (varied, varied[::-1])
]
close([one.flexible for one in under_each], 2 * [best_total(shown)], "the same total", 1e-6)
check(abs(under_each[0].schedule - under_each[1].schedule).max() > 0.01, "another split")

# %% [markdown]
# ## Exercises
#
# ```{exercise} Another scale
# :label: ex-exact-tariff-1
# In the first example, take the scale 1 in every slot. What must the prices now satisfy? Give an offset under which slot 1 has the price 0.
# ```

# %% [markdown]
# ```{solution-start} ex-exact-tariff-1
# :class: dropdown
# ```
# A user's energy now falls only as fast as the price rises. So slot 3 must be dearer than slot 2 by exactly 1, and slot 2 dearer than slot 1 by at least 2. The prices $(0, 2, 3)$ will do. Subtract the best total, and the offset is $(-4, 0.5, 2.5)$.

# %% tags=["remove-cell"]
unit = np.ones(small.n_slots)
steeper = np.append(0, (rises * width).cumsum())
narrow = nash_equilibrium(small, Tariff(offset=steeper - best.flexible, scale=unit))
close(narrow.flexible, best.flexible, "the best total")
quoted("take the scale {} in every slot. What", unit[0])
quoted("by exactly {}, and slot 2 dearer than slot 1 by at least {}", *np.diff(narrow.price)[::-1])
quoted("The prices ${}$ will do", narrow.price)
quoted("and the offset is ${}$", narrow.tariff.offset)

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Move the prices
# :label: ex-exact-tariff-2
# In the first example, raise the last two prices by 1, and set the offset as in result F. Then lower them by 0.1 instead. Does the equilibrium move?
# ```

# %% [markdown]
# ```{solution-start} ex-exact-tariff-2
# :class: dropdown
# ```
# Raising them changes only the bills, since both users already take all they can in slot 1. Lowering them tempts the fast user, whose marginal cost was 3.5 in both of the first two slots. That user moves some energy to slot 2, and the optimum is lost.


# %% tags=["remove-cell"]
def total_after(shift):
    shifted = best.price + np.array([0, shift, shift])
    tariff = Tariff(offset=shifted * width - best.flexible, scale=best.tariff.scale)
    return nash_equilibrium(small, tariff).flexible


up, down = 1, 0.1
close(total_after(up), best.flexible, "a higher price reaches the optimum too")
with refused("a lower price reaches the optimum"):
    close(total_after(-down), best.flexible, "the same total", 1e-3)
quoted("the last two prices by {}", up)
quoted("lower them by {} instead", down)
for cost in (best.price + fast / width)[:2]:
    quoted("marginal cost was {} in both", cost)

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ## What we learned
#
# - A tariff of the paper's form always reaches the best total, so the paper's choice of form loses nothing. [A year of days](year.ipynb) shows how often the paper's own formula is enough.
# - The scale is free. The prices are the multipliers of the most even split, and they settle the offset.
# - The leader must still know the surplus, and every user's demand and cap, in advance. [A later chapter](no-forecast.ipynb) asks how well the leader can do without.
