# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The exact price's tariff
#
# ```{admonition} The question
# :class: question
# Which tariff makes the users choose [the best total](exact-price.ipynb) $x^*$?
#
# **You need:** the clip formula of [one user's problem](one-user.ipynb), and [the uniqueness of the equilibrium](uniqueness.ipynb).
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
needs 4 with a cap of 2, and the fast one, who needs 2 with a cap of 4
Their best total is $(4, 1.5, 0.5)$
Take the scale 2 in every slot
takes 1 less in slot 3
by exactly $\frac{1}{2}$
The fast user takes 2 in slot 1
by at least 1
The prices $(2.5, 3.5, 4)$ will do
the level 4.25 for the slow user and 3.5 for the fast one
the offset is $(1, 5.5, 7.5)$
the ten largest users become slow, with caps of 1.1 times
promises a cost of 0.183 GWh²
stands at 0.679 when we stop it. The exact price costs 0.464
the last two prices by 1
lower them by 0.1 instead
marginal cost was 3.5 in both
""")

# %% tags=["hide-input"]
# Import what this page needs
from fractions import Fraction

import cvxpy as cp
import numpy as np
from sympy import Eq

from gridlib import Game, InputError, Tariff, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib import small_games as search
from gridlib.arrays import Array
from gridlib.claims import HOLDS, argued, check, cited, close, exact, quoted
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
# Go back to the slow user, who needs 4 with a cap of 2, and the fast one, who needs 2 with a cap of 4. Their best total is $(4, 1.5, 0.5)$. Slot 1 needs all that both can give, which settles the schedules.

# %%
small = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
best = stackelberg_equilibrium(small)
table(["User", "Schedule"], enumerate(best.schedule, start=1), digits=1)

# %% tags=["remove-cell"]
# Guard the description of the example
with guard():
    needs_and_caps = np.column_stack([small.demand, small.cap])[[0, -1]].ravel()
    quoted(
        "needs {} with a cap of {}, and the fast one, who needs {} with a cap of {}",
        *needs_and_caps,
    )
    quoted("Their best total is ${}$", best.flexible)
    all_they_can = np.minimum(small.demand, small.cap)
    close(best.schedule[:, 0], all_they_can, "slot 1 needs all that both can give")

# %% [markdown]
# The clip formula says what a user takes at an equilibrium whose prices are $\hat\pi(t)$. The user's level $\lambda_i$ is such that their demand is met.

# %% tags=["evidence", "hide-input"]
# Show the clip formula
posted, x_star = unknown(r"\hat\pi(%s)", T), unknown("x^*(%s)", T)
with as_written():
    clipped = Eq(nu(i, t), clip(w_tilde(t) * (level(i) - posted(t)), 0, cap(i)))
show(clipped)

# %% [markdown]
# Read it backwards: which prices give our schedules? Take the scale 2 in every slot. Unless the clip stops it, a user's energy then falls twice as fast as the price rises.
#
# - The slow user is not clipped in slots 2 and 3, and takes 1 less in slot 3. So slot 3 must be dearer than slot 2 by exactly $\frac12$.
# - The fast user takes 2 in slot 1, and nothing in slot 2. So slot 2 must be dearer than slot 1 by at least 1.
#
# The prices $(2.5, 3.5, 4)$ will do, with the level 4.25 for the slow user and 3.5 for the fast one. But the leader announces a tariff, not a list of prices. It must give these prices when the total is $x^*$, and that settles its offset.

# %% tags=["remove-cell"]
# Guard the prices that we read off the schedules
with guard():
    slow, fast = best.schedule[[0, -1]]
    rises = np.diff(best.price)
    quoted("Take the scale {} in every slot", best.tariff.scale[0])
    quoted("takes {} less in slot 3", slow[1] - slow[2])
    quoted("by exactly ${}$", Fraction(rises[1]).limit_denominator(1000))
    quoted("The fast user takes {} in slot 1", fast[0])
    quoted("by at least {}", rises[0])
    quoted("The prices ${}$ will do", best.price)
    # A user's level is the highest marginal cost among the slots that they use.
    felt = best.price + best.schedule / best.tariff.scale
    levels = np.where(best.schedule > 1e-9, felt, -np.inf).max(axis=1)
    quoted("the level {} for the slow user and {} for the fast one", *levels[[0, -1]])
    close(best.tariff.scale, best.tariff.scale[0], "all slots have one scale")
    case = {nu: best.schedule, w_tilde: best.tariff.scale, posted: best.price, cap: small.cap}
    verify(clipped, [case | {level: levels}], "both users obey the clip formula")

# %% tags=["evidence", "hide-input"]
# Solve the tariff for its offset
with as_written():
    steering = suppose(
        Eq((x_star(t) + r_tilde(t)) / w_tilde(t), posted(t)), "the tariff (28), at $x^*$"
    ).so(
        Eq(r_tilde(t), posted(t) * w_tilde(t) - x_star(t)), "solve for the offset", times=w_tilde(t)
    )
steering

# %% [markdown]
# In the example the offset is $(1, 5.5, 7.5)$.

# %% tags=["remove-cell"]
# Guard the offset of the example
with guard():
    quoted("the offset is ${}$", best.tariff.offset)

# %% [markdown]
# ## Such prices always exist
#
# A **split** of $x^*$ is a set of allowed schedules that add up to it. A larger game has many, and we must find the split and the prices together.
#
# Choose any positive scale. A bill is awkward, because its prices move with everybody's energy. So we replace it by a function $J_i$ in which the prices $\hat\pi$ are fixed numbers.

# %% tags=["evidence", "hide-input"]
# Define the function that stands in for the bill
with as_written():
    own_square = nu(i, t) ** 2 / (2 * w_tilde(t))
    J = define("J_{%s}", (i,), total(own_square + posted(t) * nu(i, t), t))
show(J)

# %% [markdown]
# This function is not the bill. But wherever the tariff gives the prices $\hat\pi$, it has the same slopes as the bill.

# %% tags=["evidence", "hide-input"]
# Prove that it has the slopes of the bill
with as_written():
    at_total = Eq(r_tilde(t), posted(t) * w_tilde(t) - nu_N(t))
    slope = (
        derive(marginal(i, t), given=[at_total])
        .equals(posted(t) + nu(i, t) / w_tilde(t), r"the price is $\hat\pi$")
        .equals(derivative(J(i), nu(i, t)), "differentiate $J_i$")
    )
slope

# %% [markdown]
# The bill and $J_i$ are both bowls in the user's own schedule. A bowl is lowest where no allowed move leads downhill, and its slopes at that point decide this. Under our offset, every split of $x^*$ gives the prices $\hat\pi$. This yields a **test**: a split is an equilibrium exactly when each user's schedule minimises their own $J_i$. To find such a split, add over the users.

# %% tags=["evidence", "hide-input"]
# Add those functions over the users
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
# A split that minimises every $J_i$ also minimises their sum. The last term is the same for all splits, so this split has the least sum of squares over the scale. We call it the **most even split**, since squares punish large entries. There is only one, because that sum is a bowl too.
#
# So we can find that split without knowing the prices. We minimise under one constraint for each slot: its total must be $x^*(t)$. A *Lagrange multiplier* is a charge per unit that can replace such a constraint. Drop the constraint, charge for each unit in that slot, and the solution stays the same. For a bowl under linear constraints such charges always exist, and a solver reports them. They are our prices.


# %% tags=["evidence"]
def steering_tariff(game: Game, wanted: Array, scale: Array) -> Tariff:
    schedule = cp.Variable((game.n_users, game.n_slots), nonneg=True)
    own_rules = [schedule.sum(axis=1) == game.demand, schedule <= game.slot_caps()]
    adds_up = schedule.sum(axis=0) == wanted
    squares = cp.sum(cp.square(schedule) @ (1 / (2 * scale)))
    cp.Problem(cp.Minimize(squares), [*own_rules, adds_up]).solve(**clarabel(1e-11))
    prices = adds_up.dual_value  # the Lagrange multipliers
    return Tariff(offset=prices * scale - wanted, scale=scale)


# %% tags=["evidence", "hide-input"]
# State the exact price
result_f = Result(
    "Book result F",
    "For every game and every positive scale, there is an offset under which the users' only "
    "equilibrium has the best total. No price rule of any form does better, so this is a "
    "Stackelberg equilibrium.",
    show(steering.conclusion),
    title="the exact price",
)
result_f

# %% [markdown]
# ```{admonition} Proof
# :class: argued formal
# *The prices.* The best total is reachable, so it has a most even split. Let $\hat\pi(t)$ be the multiplier of slot $t$, and take the offset in the box.
#
# *The split passes the test.* Drop the constraints on the total, and add the charges $\hat\pi(t)\, \nu_{\mathcal N}(t)$ to the sum of squares. By the first line of the last derivation, the new objective is $\sum_i J_i$, and the split still minimises it. Only each user's own demand and bounds are left as constraints. So if one user could lower their $J_i$, the sum would fall too. Nobody can, and the split is an equilibrium.
#
# *Nothing does better.* By Proposition 3.2 this tariff has no other equilibrium. Under any other price rule, the users' total is still a reachable one, so it cannot beat $x^*$.
# ```

# %% tags=["evidence", "hide-cell"]
# Work out the cost of a move under this offset, and under one that forgets the total
slopes = posted(t) + nu(i, t) / w_tilde(t)
by_slopes = total(slopes * move(t) + move(t) ** 2 / w_tilde(t), t)
cost_of_move = prove(bill_change(i), by_slopes, "the cost of a move", given=[at_total])
forgets_total = refute(
    bill_change(i),
    by_slopes,
    r"a move costs the same under an offset without its $-x^*(t)$",
    given=[Eq(r_tilde(t), posted(t) * w_tilde(t))],
)

# %% tags=["evidence", "hide-cell"]
# Post the tariff in seeded games, under two scales each, and solve the users' game
games = [search.random_game(seed) for seed in range(20)]
rng = np.random.default_rng(0)
reached, aimed_at = [], []
for game in games:
    constant_scale = np.full(game.n_slots, game.total_demand / game.n_slots)
    random_scale = rng.uniform(1, 4, game.n_slots)
    for scale in (constant_scale, random_scale):
        tariff = steering_tariff(game, best_total(game), scale)
        reached.append(nash_equilibrium(game, tariff).flexible)
        aimed_at.append(best_total(game))

steered = close(
    reached,
    aimed_at,
    f"on {len(games)} seeded games, each with a constant and a random scale, the users' "
    "equilibrium under the tariff from CVXPY's multipliers has the best total",
    1e-6,
)

# %% tags=["evidence", "hide-cell"]
# Search each small game for its best total, in fractions
searched = []
for fleet in search.fleets():
    for surplus in fleet.surpluses():
        searched.append((fleet, fleet.best_total(surplus)))

# %% tags=["evidence", "hide-cell"]
# Build the tariff for each of those totals in fractions, and try every allowed move
uneven_scale = np.array([Fraction(3), Fraction(1), Fraction(2)])
is_equilibrium = []
for fleet, wanted in dict.fromkeys(searched):  # many games share their best total
    scale = uneven_scale[: fleet.slots]
    most_even = fleet.split(wanted, scale)
    prices = fleet.lowest_price(most_even, scale, floor=0)
    offset = prices * scale - wanted
    is_equilibrium.append(fleet.is_equilibrium(most_even, offset, scale))

in_fractions = exact(
    is_equilibrium,
    f"on all {len(searched):,} small games, with a scale that differs by slot, the offset of the "
    "box makes the most even split of the best total an equilibrium",
)

# %% tags=["evidence", "hide-input"]
# Give the verdict on the exact price
result_f.record(
    HOLDS,
    in_fractions,
    steered,
    forgets_total,
    argued("that the multipliers make every schedule a best response"),
    cited("Lagrange multipliers exist under linear constraints"),
    remark=f"It is checked in fractions on {len(searched):,} small games.",
    covers={
        "the offset": steering,
        "that marginal costs are slopes of $J_i$": slope,
        "the cost of a move under this offset": cost_of_move,
        "the sum of the $J_i$": together,
    },
    uses=["Book result E", "Book result N", "Proposition 3.2"],
    formal=["book_result_f"],
)

# %% [markdown]
# ## A day with a mixed fleet
#
# Take the day and the demands of [Figure 5](algorithms.ipynb). The ten largest users become slow, with caps of 1.1 times their mean load. The others' caps grow to keep the sum, so problem (27) does not change. Here is the leader's cost during the paper's search, Algorithm 2. To save time, the users start each step from their last schedules, where the paper starts them afresh.

# %% tags=["evidence", "hide-input"]
# Run the paper's search on a mixed fleet, and draw its cost
equal, slowed, pace = paper.figure5(), 10, 1.1
is_slow = np.isin(equal.demand, np.sort(equal.demand)[-slowed:])
caps = np.where(is_slow, pace * equal.demand / equal.n_slots, equal.cap)
caps[~is_slow] *= (equal.cap.sum() - caps[is_slow].sum()) / caps[~is_slow].sum()
mixed = Game(renewable=equal.renewable, regular=equal.regular, demand=equal.demand, cap=caps)

optimum = stackelberg_equilibrium(mixed)
promised = mixed.cost(paper.water_filled_total(mixed))
settings = {"tolerance": 0.1, "max_iterations": 200, "warm_start": True, "give_up_early": False}
try:
    run = paper.algorithm2(mixed, **settings)
except paper.UnreachableError as stopped:
    run = stopped.run  # the search as far as it got
marks = {"Exact price": optimum.cost, "Promised by (27)": promised}
history = cost_history({"Algorithm 2": run}, marks, unit="GWh")
history

# %% tags=["remove-cell"]
# Guard the description of the mixed fleet
with guard():
    quoted("the {:words} largest users become slow, with caps of {} times", is_slow.sum(), pace)
    relaxed = paper.water_filled_total(equal)
    close(paper.water_filled_total(mixed), relaxed, "problem (27) keeps its solution")

# %% [markdown]
# Problem (27) promises a cost of 0.183 GWh², which no tariff can deliver. The search never meets its tolerance, and stands at 0.679 when we stop it. The exact price costs 0.464. Here are its day and its price.

# %% tags=["remove-cell"]
# Guard the three costs
with guard():
    quoted("promises a cost of {:.3f} GWh²", promised)
    quoted("stands at {:.3f} when we stop it. The exact price costs {:.3f}", run.cost, optimum.cost)
    check(run.errors > settings["tolerance"], "the search never meets its tolerance")
    check(history.data("Algorithm 2") > optimum.cost, "the search stays above the exact price")
    check(
        optimum.gap < 1e-9 and optimum.iterations < 10,
        "the solver certifies the least cost in under ten steps",
    )

# %% tags=["evidence", "hide-input"]
# Draw the day under the exact price
its_day = day(optimum, title="A mixed fleet under the exact price", unit="GWh", slot_hours=1)
its_day

# %% tags=["evidence", "hide-input"]
# Draw the users' total and the price
its_price = total_and_price(optimum, unit="GWh", slot_hours=1)
its_price

# %% [markdown]
# Unlike the paper's price (9), this one is not the same in every slot at the equilibrium. It is lowest in the fullest slots.

# %% tags=["remove-cell"]
# Guard the two pictures
with guard():
    close(np.var(its_day.data("Under this tariff")), optimum.cost, "the cost is that of the curve")
    by_total = its_price.data("Price")[np.argsort(optimum.flexible)]
    check(np.ptp(by_total) > 1e-6, "the price is not the same in every slot")
    check(np.diff(by_total) < 1e-9, "the price is lowest in the fullest slots")

# %% [markdown]
# The library does not need CVXPY. The clip formula turns $T$ prices into a total, and Newton's method adjusts them until that total is $x^*$. [Speed](../book/speed.md) has the timings and the accuracy.
#
# ## Try it yourself
#
# Try any positive scale. It can change how the users split the best total, but not that total.

# %%
mine = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[1.8, 1.5])
my_scales = [[1, 5, 2], [2, 5, 1]]

# %% tags=["hide-input"]
# Build a tariff for each of your scales, and let the users answer it
rows = [("Best total", best_total(mine), "")]
for entries in my_scales:
    my_scale = mine.read_slots("a scale", entries)
    if my_scale.min() <= 0:
        raise InputError(f"the scale {entries} makes no tariff: every entry must be positive.")
    chosen = nash_equilibrium(mine, steering_tariff(mine, best_total(mine), my_scale))
    rows.append((f"Scale {entries}", chosen.flexible, chosen.schedule[0]))
table(["", "Users' total", "Of it, user 1"], rows)

# %% tags=["remove-cell"]
# Guard the promise that the scale does not change the total
with guard():
    for row in rows:
        close(row[1], best_total(mine), "every scale reaches the best total", 1e-6)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: Move the prices
#
# In the first example, raise the last two prices by 1, and set the offset to match. Then lower them by 0.1 instead. Does the equilibrium move?

# %% [markdown]
# #### Solution

# %% [markdown]
# Raising them changes only the bills, since both users already take all they can in slot 1. Lowering them tempts the fast user, whose marginal cost was 3.5 in both of the first two slots. That user moves some energy to slot 2, and the best total is lost.


# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    up, down = 1, 0.1
    quoted("the last two prices by {}", up)
    quoted("lower them by {} instead", down)
    widths = best.tariff.scale
    for felt in (best.price + best.schedule[-1] / widths)[:2]:
        quoted("marginal cost was {} in both", felt)
    moved_by = {}
    for shift in (up, -down):
        shifted = best.price + shift * (np.arange(small.n_slots) > 0)
        matched = Tariff(offset=shifted * widths - best.flexible, scale=widths)
        moved_by[shift] = nash_equilibrium(small, matched).schedule - best.schedule
    close(moved_by[up], 0, "raising the prices changes only the bills")
    check(moved_by[-down][-1, 1] > 1e-3, "lowering them draws the fast user to slot 2")
    check(moved_by[-down][:, 0].sum() < -1e-3, "lowering them loses the best total")

# %% [markdown]
# ## What we learned
#
# - Some tariff of the paper's form always reaches the best total, so that form loses nothing.
# - The leader must still know the surplus, and every demand and cap, in advance.
