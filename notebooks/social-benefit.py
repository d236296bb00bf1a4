# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Social benefit
#
# ```{admonition} The question
# :class: question
# The paper says that its tariff maximises *social benefit*, which it ties to the cost of generation but does not define. Does a flat supply make electricity cheap to generate, or to buy?
#
# **You need:** [the game](game.ipynb) and [the optimal price](optimal-price.ipynb).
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
the first 6 units cost 1 each
The next 3 cost 2 each
every further unit costs 5
Every unit costs 1
above the height 6 costs 1 more
above the height 9 costs 3 more
are the excess over 9
fuel costs three times as much in slot 3
then costs 54 and the early one only 53
need 2 and 4, and the scale of (9) is $(4, 2)$
g_{\mathcal N} = 15$
their total is $(3, 3)$ and misses the scale by 1
adds $\frac{1}{4} + \frac{1}{2}$
so they pay 15.75.
""")

# %% tags=["hide-input"]
# Import the tools
from fractions import Fraction
from itertools import product

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from sympy import Eq

from gridlib import Game, InputError, paper, stackelberg_equilibrium
from gridlib.claims import REMARK, argued, check, close, exact, quoted, record
from gridlib.display import Markdown, table
from gridlib.fleet import steepest_total
from gridlib.plots.style import BLUE, GREY, INK, ORANGE, WIDTH, Picture, styled
from gridlib.symbolic import *
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## Three power stations
#
# Three stations deliver the controllable supply, the cheapest first. In each slot, the first 6 units cost 1 each. The next 3 cost 2 each, and every further unit costs 5. No unit is cheaper than the one before, so the cost is **convex**.

# %%
game = Game(renewable=[10, 2, 0], regular=[8, 8, 8], demand=[8, 4], cap=[4, 8])
stations = {0: 1, 6: 2, 9: 5}  # From each height on, the cost of one unit.

# %% tags=["remove-cell"]
# Guard the text about the stations
with guard():
    corners, per_unit = list(stations)[1:], list(stations.values())
    quoted("the first {} units cost {} each", corners[0], per_unit[0])
    for width, each_unit in zip(np.diff(corners), per_unit[1:], strict=False):
        quoted("The next {} cost {} each", width, each_unit)
    quoted("every further unit costs {}", per_unit[-1])
    check(np.diff(per_unit) >= 0, "no unit is cheaper than the one before")

# %% [markdown]
# The two users could spread their demand evenly, finish early, or make the supply as flat as their caps allow.


# %% tags=["hide-input"]
# Tabulate the cost of the three plans
def generation_cost(supplied: np.ndarray, unit_costs: dict[float, float]) -> np.ndarray:
    """The cost of each slot: a line, and one more slope after each corner."""
    if min(unit_costs, default=None) != 0:
        raise InputError(f"the stations are {unit_costs}: the first must start at the height 0.")
    starts, slopes = np.transpose(sorted(unit_costs.items()))
    above = np.maximum(np.subtract.outer(supplied, starts[1:]), 0)
    return slopes[0] * supplied + above @ np.diff(slopes)


def in_short(supplied: np.ndarray) -> str:
    return f"({', '.join(f'{value:zg}' for value in supplied.round(2))})"


game.require_everybody_present("this chapter")
totals = {
    "Uniform use": np.full(game.n_slots, game.total_demand / game.n_slots),
    "Early": steepest_total(game),
    "Flattest": stackelberg_equilibrium(game).flexible,
}
supplies = {name: each - game.surplus for name, each in totals.items()}
rows = [
    (name, in_short(each), each.var(), generation_cost(each, stations).sum())
    for name, each in supplies.items()
]
table(["The users' plan", "Supply", "Variance", "Generation cost"], rows, digits=1)

# %% [markdown]
# The flattest plan is the cheapest. To see why, count the cost in layers. Every unit costs 1. A unit above the height 6 costs 1 more, and a unit above the height 9 costs 3 more again.
#
# All plans supply the same energy, so they share the first layer. What differs is the part of the supply above a height $\ell$, its **excess** over $\ell$. The dark tops of the bars are the excess over 9.

# %% tags=["remove-cell"]
# Guard the text about the layers
with guard():
    corners, per_unit = list(stations)[1:], list(stations.values())
    quoted("Every unit costs {}", per_unit[0])
    for corner, more in zip(corners, np.diff(per_unit), strict=True):
        quoted("above the height {} costs {} more", corner, more)
    quoted("are the excess over {}", corners[-1])
    uniform, early, least = (generation_cost(plan, stations).sum() for plan in supplies.values())
    check(min(uniform, early) > least + 1e-9, "the flattest plan is cheaper than the other two")

# %% tags=["hide-input"]
# Draw each plan's supply, and its excess over every height
# A thin line stays visible on top of a thick one.
LOOKS = {"Uniform use": (GREY, 2), "Early": (ORANGE, 5), "Flattest": (BLUE, 2)}


@styled
def excess_over(marked: float, heights: np.ndarray) -> Picture:
    """The supplies with their part above one height, and the size of that part at each height."""
    figure = Figure(figsize=(WIDTH, 5.0))
    grid = figure.add_gridspec(2, len(supplies), height_ratios=(2, 3))
    curves = figure.add_subplot(grid[1, :])
    limits = min(0, heights[0]), max(marked, heights[-1])
    for place, (name, supplied) in enumerate(supplies.items()):
        (colour, width), slots = LOOKS[name], np.arange(1, game.n_slots + 1)
        bars = figure.add_subplot(grid[0, place])
        bars.bar(slots, supplied, color=colour)
        bars.bar(slots, np.minimum(supplied, marked), color="white", alpha=0.7)
        bars.axhline(marked, color=INK, linewidth=1, linestyle=":")
        bars.set(title=name, xlabel="Slot", xticks=slots, yticks=[0, marked], ylim=limits)
        bars.set_ylabel("Supply" if place == 0 else "")
        bars.grid(False)
        excess = np.maximum(np.subtract.outer(supplied, heights), 0).sum(axis=0)
        curves.plot(heights, excess, color=colour, linewidth=width, label=name)
    curves.axvline(marked, color=INK, linewidth=1, linestyle=":")
    curves.set(xlabel=r"Height $\ell$", ylabel=r"Excess over $\ell$", xmargin=0)
    curves.legend()
    figure.align_ylabels()
    ends = ", ".join(f"{name} at {supplied.max():.3g}" for name, supplied in supplies.items())
    alt = (
        f"Above, three supplies as bars, dark wherever they pass the height {marked}. Below, their "
        f"excess falls as the height rises, and reaches zero: {ends}."
    )
    return Picture(figure, alt)


# The excess bends only at the supplies' own values.
drawn = np.unique(list(supplies.values()))
picture = excess_over(max(stations), drawn)
picture

# %% [markdown]
# The flattest supply has the least excess at *every* height, sometimes in a tie. So it wins wherever the stations' limits lie.

# %% tags=["remove-cell"]
# Guard the text about the picture
with guard():
    lowest = picture.data("Flattest")
    for name in supplies:
        check(lowest <= picture.data(name) + 1e-9, "the flattest plan has the least excess")

# %% [markdown]
# ## The flattest supply is the cheapest
#
# This holds in every game, for any convex cost that is the same in all slots. Let $c^*$ be the supply with the least variance that the users allow, and $c$ any other that they allow. We show that $c^*$ has the least excess over every height.

# %% tags=["evidence", "hide-input"]
# State that the flattest supply has the least excess
c, c_star, height = unknown("c(%s)", T), unknown("c^*(%s)", T), unknown(r"\ell")
with as_written():
    excess = [total(maximum(each(t) - height, 0), t) for each in (c_star, c)]
    least_excess = relation(excess[0], "<=", excess[1])
show(least_excess)

# %% tags=["remove-cell"]
# Guard the picture against the formula
with guard():
    at_heights = [{c_star: supplies["Flattest"], height: value} for value in drawn]
    by_formula = [evaluate(excess[0], data=data) for data in at_heights]
    close(by_formula, picture.data("Flattest"), "the displayed excess is the one in the picture")

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# **Step 1. The high slots hold as little as they can.** Call a slot *high* if $c^*(t) > \ell$, and *low* otherwise. Moving a little energy from a high slot to a low one would lower the variance. The variance is already the least, so no user can make such a move. Each user therefore takes nothing in the high slots, or is at their cap in all the low ones. Either way, they could not put less into the high slots.
#
# **Step 2. So the excess is least.** By step 1, any other supply $c$ adds up to at least as much over the high slots. Take $\ell$ off each of these slots. For $c^*$, what is left is exactly its excess. For $c$, what is left is at most its excess, which ignores negative terms and also counts the other slots.
#
# **Step 3. Every convex cost is made of layers.** Draw the cost of one slot against its supply. Only the points at the values $c(t)$ and $c^*(t)$ matter, so we may join them by straight pieces. Extend the first piece to a line. At each corner the cost gets steeper, which adds a positive multiple of the excess over that corner, as in the example. Now add over the slots. The line gives the same for both supplies, since they have the same sum. And by step 2, each excess is least for $c^*$.
# ```
#
# Under the capacity condition (12), the optimal price (9) gives the flattest supply. In our example (12) fails, and [the exact price](exact-tariff.ipynb) gives it.
#
# **The cost must be the same in all slots.** If fuel costs three times as much in slot 3, the flattest plan then costs 54 and the early one only 53.

# %% tags=["remove-cell"]
# Guard the text about condition (12) and dearer fuel
with guard():
    fuel = np.append(np.ones(game.n_slots - 1), 3)
    flattest_plan = fuel @ generation_cost(supplies["Flattest"], stations)
    early_plan = fuel @ generation_cost(supplies["Early"], stations)
    quoted("fuel costs {:words} times as much in slot {}", fuel[-1], fuel.size)
    quoted("then costs {} and the early one only {}", flattest_plan, early_plan)
    check(not paper.condition12(game).holds, "(12) fails in the example")

# %% tags=["evidence", "hide-cell"]
# List every supply that schedules in whole units give, in a game of two users and three slots
small = Game(renewable=[10, 2, 0], regular=[8, 8, 8], demand=[8, 4], cap=[4, 8])
schedules = []
for need, most in zip(small.demand, small.cap, strict=True):
    within_cap = product(range(int(most) + 1), repeat=small.n_slots)
    schedules.append([row for row in within_cap if sum(row) == need])
whole_totals = [np.sum(chosen, axis=0) for chosen in product(*schedules)]
allowed = np.unique(whole_totals, axis=0) - small.surplus.astype(int)

flattest = allowed[(allowed**2).sum(axis=1).argmin()]
among = f"of the {len(allowed)} supplies in whole units of a small game"
is_best = close(
    flattest,
    stackelberg_equilibrium(small).controllable,
    f"{among}, the flattest is the one that the library finds",
)

# %% tags=["evidence", "hide-cell"]
# Compare those supplies' excess, over five heights
cases = []
for other, halves in product(allowed, [8, 13, 16, 17, 20]):
    cases.append({c: other, c_star: flattest, height: Fraction(halves, 2)})
every_height = verify(
    least_excess, cases, f"{among}, the flattest has the least excess at five heights"
)


# %% tags=["evidence", "hide-cell"]
# Compare them under four convex costs, and under one that differs between the slots
def three_stations(supplied: np.ndarray) -> np.ndarray:
    return supplied + np.maximum(supplied - 6, 0) + 3 * np.maximum(supplied - 9, 0)


convex_costs = [
    three_stations,
    lambda supplied: supplied**4,
    lambda supplied: abs(supplied - 8),
    lambda supplied: np.maximum(supplied - 8, 0) ** 3,
]
for of_slot in convex_costs:
    cheapest = exact(
        of_slot(flattest).sum() == of_slot(allowed).sum(axis=1).min(),
        f"{among}, the flattest is the cheapest under four convex costs",
    )

factors = np.array([1, 1, 3])
dear_fuel = exact(
    three_stations(flattest) @ factors > (three_stations(allowed) @ factors).min(),
    "the cost must be the same in all slots: with dearer fuel in slot 3, another supply wins",
)

# %% [markdown]
# ## Cooperating would not save the users money
#
# Take the optimal price (9), where (12) holds, and add up the bills for any allowed schedules. The scale $\tilde w(t)$ adds up to $g_{\mathcal N}$, and so does the users' total.

# %% tags=["evidence", "hide-input"]
# Add up the users' bills
with as_written():
    tariff9 = [Eq(r_tilde(t), (1 + 1 / n) * w_tilde(t)), Eq(total(w_tilde(t), t), g_N)]
    waste = total((nu_N(t) - w_tilde(t)) ** 2 / w_tilde(t), t)
    all_bills = (
        derive(total(bill(i), i), given=[on_demand, *tariff9])
        .equals(total(price(t) * nu_N(t), t), "all pay the same price")
        .equals(total(nu_N(t) ** 2 / w_tilde(t), t) + (1 + 1 / n) * g_N, "the tariff (9)")
        .equals((2 + 1 / n) * g_N + waste, "complete the square")
    )
all_bills

# %% [markdown]
# By (12) the scale is positive. So the last sum is least when the users' total equals the scale, as it does at the equilibrium, by Theorem 3.1. No agreement between the users could lower the sum of their bills.
#
# This compares schedules under one tariff. Another tariff could be cheaper for them.

# %% tags=["evidence", "hide-cell"]
# Try the same sum under any offset
any_offset = refute(
    *all_bills.conclusion.sides,
    "the bills add up to this under any offset",
    [on_demand, tariff9[1]],
)

# %% tags=["evidence", "hide-input"]
# Give the verdict on social benefit
record(
    "Social benefit",
    "The paper says that its tariff (9) maximises social benefit, which it does not define. Under "
    "condition (12), its equilibrium minimises every convex generation cost that is the same in "
    "all slots, and the sum of the flexible users' bills under it.",
    REMARK,
    every_height,
    cheapest,
    is_best,
    dear_fuel,
    any_offset,
    argued("the least variance gives the least convex cost"),
    covers={"that the bills add up to a constant plus squares": all_bills},
    uses=["Theorem 3.1"],
)

# %% [markdown]
# ## Try it yourself
#
# These stations give a discount for bulk. Change their heights and costs.

# %%
my_stations = {0: 5, 6: 2, 9: 1}


# %% tags=["hide-input"]
# Draw your cost of one slot, and say which plan is the cheapest
@styled
def cost_curve(unit_costs: dict[float, float]) -> Picture:
    """The cost of one slot against its supply."""
    figure = Figure(figsize=(WIDTH, 2.4))
    axes = figure.subplots()
    supplied = np.unique([0, *unit_costs, *drawn])
    axes.plot(supplied, generation_cost(supplied, unit_costs))
    axes.set(xlabel="Supply in a slot", ylabel="Cost")
    slopes = ", ".join(f"{cost:g} from {start:g}" for start, cost in sorted(unit_costs.items()))
    return Picture(figure, f"The cost of a slot against its supply. Its slope is {slopes}.")


my_costs = {name: generation_cost(each, my_stations).sum() for name, each in supplies.items()}
if (np.diff([my_stations[start] for start in sorted(my_stations)]) >= 0).all():
    lesson = "This cost is convex, so no plan beats the flattest."
else:
    lesson = "This cost is not convex, so the flattest plan need not be the cheapest."
display(
    cost_curve(my_stations), table(list(my_costs), [list(my_costs.values())], 1), Markdown(lesson)
)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: The highest peak
#
# Show that the flattest supply also has the lowest peak.

# %% [markdown]
# #### Solution

# %% [markdown]
# Let $\ell$ be the peak of any other supply. Its excess over $\ell$ is zero, and that of $c^*$ is no larger. So $c^*$ is nowhere above $\ell$.

# %% tags=["remove-cell"]
# Guard this solution, on the listed supplies
with guard():
    exact(flattest.max() == allowed.max(axis=1).min(), "the flattest supply has the lowest peak")

# %% [markdown]
# ### Exercise 2: The cost of uniform use
#
# Two users need 2 and 4, and the scale of (9) is $(4, 2)$. What do they pay together at the equilibrium, and under uniform use?

# %% [markdown]
# #### Solution

# %% [markdown]
# At the equilibrium the last sum is zero, so they pay $(2 + 1/n)\, g_{\mathcal N} = 15$. Under uniform use their total is $(3, 3)$ and misses the scale by 1 in each slot. That adds $\frac{1}{4} + \frac{1}{2}$, so they pay 15.75.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    pair = Game(renewable=[3, 1], regular=[0, 0], demand=[2, 4], cap=[2, 4])
    settled = paper.perfect_equilibrium(pair)
    target, even = settled.tariff.scale, np.full(2, pair.total_demand / 2)
    quoted("need {} and {}, and the scale of (9) is ${}$", *pair.demand, target)
    quoted(r"g_{\mathcal N} = {}$", settled.bills.sum())
    quoted("their total is ${}$ and misses the scale by {}", even, *set(abs(even - target)))
    quoted("adds ${} + {}$", *map(Fraction, (even - target) ** 2 / target))
    quoted("so they pay {}.", settled.tariff.price(even) @ even)

# %% [markdown]
# ## What we learned
#
# - The flattest supply is the cheapest to generate, if the cost is convex and the same in all slots.
# - Under the optimal price (9) and condition (12), cooperating would not lower the sum of the bills.
# - The model does not count what it costs a user to wait.
