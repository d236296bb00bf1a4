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
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

begin(r"""
needs 4 with a cap of 2, and the fast one, who needs 2 with a cap of 4
Their best total is $(4, 1.5, 0.5)$
Take the scale 2 in every slot
takes 1 less in slot 3
by exactly $\frac{1}{2}$
The fast user takes 2 in slot 1
by at least 1
The prices $(2.5, 3.5, 4)$ will do
the offset is $(1, 5.5, 7.5)$
the level 4.25 for the slow user and 3.5 for the fast one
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
from IPython.display import display
from sympy import Eq

from gridlib import Game, Tariff, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib import small_games as search
from gridlib.arrays import Array
from gridlib.claims import HOLDS, argued, check, cited, close, exact, quoted, refused
from gridlib.convex import clarabel
from gridlib.display import Markdown, table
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

# %% [markdown]
# The clip formula says what a user takes at an equilibrium whose prices are $\hat\pi(t)$. The user's level $\lambda_i$ is such that their demand is met.

# %% tags=["hide-input"]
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
# The prices $(2.5, 3.5, 4)$ will do, with the level 4.25 for the slow user and 3.5 for the fast one. But the leader announces a rule, not a list of prices. It must give these prices when the total is $x^*$, and that settles its offset.

# %% tags=["hide-input"]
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
#
# ## Such prices always exist
#
# A **split** of $x^*$ is a set of allowed schedules that add up to it. A larger game has many, and we must find the split and the prices together.
#
# Choose any positive scale. A bill is awkward, because its prices move with everybody's energy. So we replace it by a function $J_i$ in which the prices $\hat\pi$ are fixed numbers.

# %% tags=["hide-input"]
# Define the function that stands in for the bill
with as_written():
    own_square = nu(i, t) ** 2 / (2 * w_tilde(t))
    J = define("J_{%s}", (i,), total(own_square + posted(t) * nu(i, t), t))
show(J)

# %% [markdown]
# This function is not the bill. But wherever the tariff gives the prices $\hat\pi$, it has the same slopes as the bill.

# %% tags=["hide-input"]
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

# %% tags=["hide-input"]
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


# %%
def steering_tariff(game: Game, wanted: Array, scale: Array) -> Tariff:
    schedule = cp.Variable((game.n_users, game.n_slots), nonneg=True)
    own_rules = [schedule.sum(axis=1) == game.demand, schedule <= game.usable_cap[:, None]]
    adds_up = schedule.sum(axis=0) == wanted
    squares = cp.sum(cp.square(schedule) @ (1 / (2 * scale)))
    cp.Problem(cp.Minimize(squares), [*own_rules, adds_up]).solve(**clarabel(1e-11))
    prices = adds_up.dual_value  # the Lagrange multipliers
    return Tariff(offset=prices * scale - wanted, scale=scale)


# %% tags=["hide-input"]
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
# :class: argued
# *The prices.* The best total is reachable, so it has a most even split. Let $\hat\pi(t)$ be the multiplier of slot $t$, and take the offset in the box.
#
# *The split passes the test.* Drop the constraints on the total, and add the charges $\hat\pi(t)\, \nu_{\mathcal N}(t)$ to the sum of squares. By the first line of the last derivation, the new objective is $\sum_i J_i$, and the split still minimises it. Only each user's own demand and bounds are left as constraints. So if one user could lower their $J_i$, the sum would fall too. Nobody can, and the split is an equilibrium.
#
# *Nothing does better.* By Proposition 3.2 this tariff has no other equilibrium. Under any other price rule, the users' total is still a reachable one, so it cannot beat $x^*$.
# ```

# %% tags=["remove-cell"]
# Check the numbers in the text, and the tariff on small and random games
slow, fast, width = best.schedule[0], best.schedule[-1], best.tariff.scale[0]
close(best.tariff.scale, width, "all slots have one scale")
rises = np.diff(best.price)
each = np.column_stack([small.demand, small.cap])[[0, -1]].ravel()
quoted("needs {} with a cap of {}, and the fast one, who needs {} with a cap of {}", *each)
quoted("Their best total is ${}$", best.flexible)
close(
    best.schedule[:, 0], np.minimum(small.demand, small.cap), "slot 1 needs all that both can give"
)
quoted("Take the scale {} in every slot", width)
quoted("takes {} less in slot 3", slow[1] - slow[2])
quoted("by exactly ${}$", Fraction(round(rises[1], 9)))
quoted("The fast user takes {} in slot 1", fast[0])
quoted("by at least {}", rises[0])
quoted("The prices ${}$ will do", best.price)
quoted("the offset is ${}$", best.tariff.offset)
# A user's level is the highest marginal cost among the slots that they use.
felt = best.price + best.schedule / best.tariff.scale
levels = np.where(best.schedule > 1e-9, felt, -np.inf).max(axis=1)
case = {nu: best.schedule, w_tilde: best.tariff.scale, posted: best.price, cap: small.cap}
quoted("the level {} for the slow user and {} for the fast one", *levels[[0, -1]])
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
# Give the verdict on the exact price
result_f.record(
    HOLDS,
    all_small,
    steered,
    argued("that the multipliers make every schedule a best response"),
    cited("Lagrange multipliers exist under linear constraints"),
    remark=f"It is checked in fractions on {len(searched):,} small games.",
    covers={
        "the offset": steering,
        "that marginal costs are slopes of $J_i$": slope,
        "the sum of the $J_i$": together,
    },
    uses=["Book result E", "Book result N", "Proposition 3.2"],
)

# %% [markdown]
# ## A day with a mixed fleet
#
# Take the day and the demands of [Figure 5](algorithms.ipynb). The ten largest users become slow, with caps of 1.1 times their mean load. The others' caps grow to keep the sum, so problem (27) does not change. Here is the leader's cost during the paper's search, Algorithm 2. To save time, the users start each step from their last schedules, where the paper starts them afresh.

# %% tags=["hide-input"]
# Run the paper's search on a mixed fleet, and draw its cost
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
# Problem (27) promises a cost of 0.183 GWh², which no tariff can deliver. The search never meets its tolerance, and stands at 0.679 when we stop it. The exact price costs 0.464. Here is its day, and then the price itself.

# %% tags=["hide-input"]
# Draw the day under the exact price
its_day = day(optimum, title="A mixed fleet under the exact price", unit="GWh", slot_hours=1)
its_day

# %% tags=["hide-input"]
# Draw the users' total and the price
its_price = total_and_price(optimum, unit="GWh", slot_hours=1)
its_price

# %% [markdown]
# Unlike the paper's price (9), this one is not flat at the equilibrium. It is lowest in the fullest slots.

# %% tags=["remove-cell"]
# Check what the text says about the mixed fleet
check(is_slow.sum() == slowed, "exactly ten users become slow")
close(
    paper.water_filled_total(mixed), paper.water_filled_total(equal), "(27) has the same solution"
)
check(history.data("Algorithm 2") > optimum.cost, "the search stays above the optimum")
check(stalled.errors > 0.1, "Algorithm 2 never meets its tolerance")
check(
    optimum.gap < 1e-9 and optimum.iterations < 10,
    "the solver certifies the optimum in under ten steps",
)
close(np.var(its_day.data("Under this tariff")), optimum.cost, "the cost is that of the curve")
by_total = its_price.data("Price")[np.argsort(optimum.flexible)]
check(np.diff(by_total) < 1e-9, "the price is lowest in the fullest slots")
quoted("the {:words} largest users become slow, with caps of {} times", slowed, pace)
quoted("promises a cost of {:.3f} GWh²", promised)
quoted("stands at {:.3f} when we stop it. The exact price costs {:.3f}", stalled.cost, optimum.cost)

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
for my_scale in map(np.atleast_1d, my_scales):
    name = f"Scale {my_scale.tolist()}"
    if my_scale.size != mine.n_slots:
        display(Markdown(f"{name} needs one number for each of the {mine.n_slots} slots."))
    elif my_scale.min() <= 0:
        display(
            Markdown(
                f"{name} is no tariff: only a positive scale makes the price rise with the load."
            )
        )
    else:
        chosen = nash_equilibrium(mine, steering_tariff(mine, best_total(mine), my_scale))
        rows.append((name, chosen.flexible, chosen.schedule[0]))
table(["", "Users' total", "Of it, user 1"], rows)

# %% tags=["remove-cell"]
# Check that every scale reaches the best total
close([row[1] - best_total(mine) for row in rows], 0, "every scale reaches the best total", 1e-6)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise: Move the prices
#
# In the first example, raise the last two prices by 1, and set the offset to match. Then lower them by 0.1 instead. Does the equilibrium move?

# %% [markdown]
# #### Solution

# %% [markdown]
# Raising them changes only the bills, since both users already take all they can in slot 1. Lowering them tempts the fast user, whose marginal cost was 3.5 in both of the first two slots. That user moves some energy to slot 2, and the optimum is lost.


# %% tags=["remove-cell"]
# Check this solution
def total_after(shift: float) -> Array:
    shifted = best.price + np.append(0, np.full(small.n_slots - 1, shift))
    tariff = Tariff(offset=shifted * best.tariff.scale - best.flexible, scale=best.tariff.scale)
    return nash_equilibrium(small, tariff).flexible


up, down = 1, 0.1
close(total_after(up), best.flexible, "a higher price reaches the optimum too")
with refused("a lower price reaches the optimum"):
    close(total_after(-down), best.flexible, "the total stays the same", 1e-3)
quoted("the last two prices by {}", up)
quoted("lower them by {} instead", down)
for cost in (best.price + fast / width)[:2]:
    quoted("marginal cost was {} in both", cost)

# %% [markdown]
# ## What we learned
#
# - Some tariff of the paper's form always reaches the best total, so that form loses nothing.
# - The leader must still know the surplus, and every demand and cap, in advance.
