# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The lowest exact price
#
# ```{admonition} The question
# :class: question
# Many prices lead the users to the best total. Which of them charges the least?
#
# **You need:** [the exact price's tariff](exact-tariff.ipynb).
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
by *at least* 1. Any
this scale is 2
With the scale 4, the prices $(2.5, 3, 3.25)$
who needs 9, with the surplus $(5, 3, 1)$
cap of 5.000001 the bill is 27.00
cap of 4.999999 the bill is 30.33
need 6 and 3, both with a cap of 3
Their best total is $(6, 2, 1)$
The first takes $(3, 2, 1)$
drops are 3 and 1, and the scale is 3
the price is $(\frac{5}{2}, \frac{7}{2}, \frac{23}{6})$
""")

# %% tags=["hide-input"]
# Import what this page needs
from fractions import Fraction
from itertools import cycle, product

import numpy as np
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.optimize import linprog
from sympy import Eq

from gridlib import Equilibrium, Game, Tariff, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib import small_games as search
from gridlib.arrays import Array
from gridlib.claims import HOLDS, argued, check, close, exact, quoted
from gridlib.display import Markdown, filled
from gridlib.plots.style import INK, PURPLE, WIDTH, Picture, styled
from gridlib.symbolic import *
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## Drops and rises
#
# On the last page, user 1 was the slow one and user 2 the fast one. Slot 2 had to be dearer than slot 1 by *at least* 1. Any larger step would do as well, so the library must choose.
#
# Where the capacity condition (12) holds, it keeps the paper's formula, whose price at the equilibrium is $2 + 1/n$. Elsewhere it takes the users' mean load as the scale of every slot. It keeps $2 + 1/n$ as a floor, [which is only a convention](optimal-price.ipynb#the-constant-is-arbitrary), and charges as little as will do. In the example this scale is 2.

# %%
small = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
best = stackelberg_equilibrium(small)


# %% tags=["hide-input"]
# Draw the drops in the users' energy, and the rises in the price
def mark_step(axes: Axes, place: int, heights: Array, word: str) -> None:
    """An arrow from the height at ``place`` to the next one."""
    before, after = heights[place : place + 2]
    if abs(after - before) < 1e-9:
        return
    axes.plot([place, place + 1], [before, before], ":", color=INK, linewidth=1)
    arrow = {"arrowstyle": "-|>", "color": INK, "shrinkA": 0, "shrinkB": 4}
    axes.annotate("", (place + 1, after), (place + 1, before), arrowprops=arrow)
    text, middle = f"{word} {abs(after - before):.3g}", (place + 1, 0.4 * before + 0.6 * after)
    axes.annotate(text, middle, (6, 0), textcoords="offset points", va="center")


@styled
def drops_and_rises(result: Equilibrium) -> Picture:
    result.game.require_everybody_present("this chapter's rule")
    order = np.argsort(-result.flexible.round(9), kind="stable")
    schedule, prices = result.schedule[:, order], result.price[order]
    figure = Figure(figsize=(WIDTH, 4.6))
    upper, lower = figure.subplots(2, sharex=True)
    for user, (row, marker) in enumerate(zip(schedule, cycle("os^vD")), start=1):
        upper.plot(row, marker=marker, label=f"User {user}")
    lower.plot(prices, "o-", color=PURPLE, label="Price")
    drops = -np.diff(schedule)
    for place, user in enumerate(drops.argmax(axis=0)):
        mark_step(upper, place, schedule[user], "drop")
        mark_step(lower, place, prices, "rise")
    upper.set(ylabel="Energy")
    upper.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, borderpad=0)
    lower.set_xticks(range(order.size), order + 1)
    lower.set(xlabel="Slot, from the fullest to the emptiest", ylabel="Price")
    lower.set_xlim(-0.15, 1.25 * order.size - 1.2)
    figure.align_ylabels()
    alt = filled(
        "Above, each user's energy, from the fullest slot on. The largest drops are {:.2f}. "
        "Below, the prices are {:.2f}.",
        drops.max(axis=0),
        prices,
    )
    return Picture(figure, alt)


picture = drops_and_rises(best)
picture

# %% [markdown]
# Each rise in the price is the *largest* drop in a user's energy, divided by the scale. With a smaller rise, that user would move energy to the later slot.

# %% tags=["remove-cell"]
# Guard the text about the example and its picture
with guard():
    width, rises = best.tariff.scale[0], np.diff(picture.data("Price"))
    drops = -np.diff([picture.data(f"User {user + 1}") for user in range(small.n_users)])
    quoted("by *at least* {}. Any", rises[0])
    quoted("this scale is {}", width)
    close(best.tariff.scale, small.total_demand / small.n_slots, "the scale is the mean load")
    close(rises, drops.max(axis=0) / width, "each rise is the largest drop, divided by the scale")

# %% [markdown]
# ## The rule for every game

# %% tags=["evidence", "hide-input"]
# State the lowest exact price
posted = unknown(r"\hat\pi(%s)", T)
with as_written():
    drop = nu(i, p) - nu(i, p + 1)
    first = Eq(posted(1), 2 + 1 / n)
    later = Eq(posted(p + 1), posted(p) + T / g_N * maximum(drop, over=i))

result_g = Result(
    "Book result G",
    r"Take the scale $g_{\mathcal N}/T$, and number the slots so that the best total never rises. "
    "Of the prices that reach that total and are nowhere below $2 + 1/n$, one is the lowest in "
    "every slot. It starts at that floor, and rises from slot to slot by the largest drop in any "
    "user's energy, divided by the scale.",
    show(first, later),
    title="the lowest exact price",
)
result_g

# %% [markdown]
# Prices **work** if, with the matching offset, they lead the users to the best total. Only the most even split can then be an equilibrium, so all prices that work give the same schedules $\nu$. Compare a user's marginal costs in the slots $p$ and $p + 1$.

# %% tags=["evidence", "hide-input"]
# Compare a user's marginal costs in neighbouring slots
with as_written():
    at_total = Eq(r_tilde(t), posted(t) * w_tilde(t) - nu_N(t))
    neighbours = derive(
        marginal(i, p + 1) - marginal(i, p), given=[at_total, Eq(w_tilde(t), g_N / T)]
    ).equals(posted(p + 1) - posted(p) - T / g_N * drop, r"the price, plus $\nu_i/\tilde w$")
neighbours

# %% [markdown]
# Call a user's drop, divided by the scale, their **pull**. If the price rises by less than the pull, the user wants to move energy later. If it rises by more, they want to move energy earlier. In the example, the slow user would like to move energy from slot 2 to slot 1, but is already at their cap there.

# %% tags=["remove-cell"]
# Guard the text about the slow user
with guard():
    felt = best.price + best.schedule[0] / best.tariff.scale
    check(felt[1] > felt[0] + 1e-9, "the slow user would like to move energy to slot 1")
    close(best.schedule[0, 0], small.cap[0], "the slow user is at their cap in slot 1")

# %% [markdown]
# A move needs energy in the one slot, and room under the cap in the other. Prices work exactly when nobody both wants a move and can make it.
#
# ```{admonition} Proof
# :class: argued
# We know that some prices work. Call any such prices the *given* ones. We compare them with the prices in the box above.
#
# **Step 1. No user's schedule rises.** All slots have one scale. So by the clip formula, every user takes at least as much in a cheaper slot as in a dearer one. Suppose that someone took more in slot $p + 1$ than in slot $p$. Then slot $p + 1$ would be the cheaper one, and nobody would take less there. Its total would be the larger, but we numbered the slots the other way.
#
# **Step 2. Each given rise is at least the largest pull.** If that pull is positive, its user takes more in slot $p$ than in slot $p + 1$. So they have energy in the first and room in the second, and can move energy later. The given prices work, so they do not want to. Hence the rise is at least their pull.
#
# If the largest pull is zero, then by step 1 everyone takes the same in both slots. Slots that tie like this can be numbered in any order, and the box gives them one price. We number them from the lowest given price up, so that the given rise is not negative.
#
# **Step 3. No prices that work are lower.** The box's prices start at the floor, and by step 2 they never rise by more than the given ones. So if the given prices respect the floor, they are at least as high in every slot.
#
# **Step 4. Under the box's prices, nobody wants to move energy later.** Each rise is at least every user's pull. So no user's marginal cost ever falls from one slot to the next.
#
# **Step 5. Nobody who can move energy earlier wants to.** Such a user is under their cap in the earlier slot, and above 0 in the later one. By step 1, they are then strictly between 0 and the cap in these two slots, and in all slots between.
#
# Along that stretch the user can move either way. The given prices work, so each given rise there *equals* this user's pull. By step 2, that must be the largest pull, which is the rise in the box. So under the box's prices, the user has one marginal cost all along the stretch, and gains nothing.
#
# By steps 4 and 5 the box's prices work, and by step 3 they are the lowest.
# ```

# %% tags=["evidence", "hide-cell"]
# Find the best total of every small game, in exact fractions
searched = []
for fleet in search.fleets():
    for surplus in fleet.surpluses():
        searched.append((fleet, fleet.best_total(surplus)))
distinct = list(dict.fromkeys(searched))

best_totals = [list(wanted) for _, wanted in distinct]
never_rise = [wanted == sorted(wanted, reverse=True) for wanted in best_totals]
have_ties = [len(set(wanted)) < len(wanted) for wanted in best_totals]
in_all = f"in {len(searched):,} small games"
of_totals = [
    exact(never_rise, f"{in_all}, the slots are numbered so that the best total never rises"),
    exact(any(have_ties), "some of those games have slots that tie"),
]

# %% tags=["evidence", "hide-cell"]
# Find their lowest prices by raising any price that tempts a user, and compare with the box
cases, nobody_gains = {}, []
for fleet, wanted in distinct:
    scale = np.full(fleet.slots, Fraction(sum(fleet.demand), fleet.slots))
    split = fleet.split(wanted, scale)
    lowest = fleet.lowest_price(split, scale, floor=2 + Fraction(1, len(split)))
    nobody_gains.append(fleet.is_equilibrium(split, lowest * scale - wanted, scale))
    # Many games share their schedules and prices, and the box needs each such case only once.
    cases[tuple(sorted(split)), lowest] = {g: fleet.demand, nu: split, posted: lowest}

of_prices = [
    verify(first, cases.values(), f"{in_all}, the lowest prices that work start at the floor"),
    verify(later, cases.values(), "they rise from slot to slot as the box says"),
    exact(nobody_gains, "under those prices, no user gains by a move"),
]


# %% tags=["evidence", "hide-cell"]
# Compare the library's prices with a linear program, on seeded games
def lowest_by_linprog(result: Equilibrium) -> Array:
    """The prices of least sum at which no allowed move leads to a lower marginal cost."""
    game, slot = result.game, np.eye(result.game.n_slots)
    price_gaps, limits = [], []
    for row, most in zip(result.schedule, game.cap, strict=True):
        with_energy, with_room = np.flatnonzero(row > 1e-9), np.flatnonzero(row < most - 1e-9)
        for source, sink in product(with_energy, with_room):
            price_gaps.append(slot[source] - slot[sink])
            limits.append((row[sink] - row[source]) / result.tariff.scale[0])
    floor = 2 + 1 / game.n_users
    return linprog(np.ones(game.n_slots), price_gaps, limits, bounds=(floor, None)).x


by_library, by_program = [], []
for seed in range(20):
    game = search.random_game(seed)
    if not paper.condition12(game).holds:
        result = stackelberg_equilibrium(game)
        by_library.append(result.price)
        by_program.append(lowest_by_linprog(result))
program_agrees = close(
    by_library,
    by_program,
    f"on {len(by_library)} seeded games that fail (12), a linear program finds the library's prices",
    1e-7,
)

# %% tags=["evidence", "hide-input"]
# Give the verdict on the lowest exact price
result_g.record(
    HOLDS,
    *of_totals,
    *of_prices,
    program_agrees,
    argued("that each rise is needed, and is enough"),
    remark=f"An exact search agrees on {len(searched):,} small games.",
    covers={"the gap between a user's marginal costs in neighbouring slots": neighbours},
    uses=["Book result F", "Book result N"],
)

# %% [markdown]
# ## Two cautions
#
# **It is the lowest only for its scale.** With the scale 4, the prices $(2.5, 3, 3.25)$ reach the same total in the example.

# %% tags=["remove-cell"]
# Guard the prices under a larger scale
with guard():
    wider = 2 * best.tariff.scale
    cheaper = (best.price + best.price.min()) / 2
    under = nash_equilibrium(small, Tariff(offset=cheaper * wider - best.flexible, scale=wider))
    quoted("With the scale {}, the prices ${}$", wider[0], under.price)
    close(under.flexible, best.flexible, "the larger scale reaches the same total")

# %% [markdown]
# **Bills jump at the edge of (12),** because the library changes its scale there. Take one user who needs 9, with the surplus $(5, 3, 1)$. With a cap of 5.000001 the bill is 27.00. With a cap of 4.999999 the bill is 30.33, for nearly the same schedule. So do not read such a jump as the value of a larger cap.

# %% tags=["remove-cell"]
# Guard the jump in the bills
with guard():
    alone = {"renewable": [5, 3, 1], "regular": [0, 0, 0], "demand": [9]}
    inside, outside = (stackelberg_equilibrium(Game(**alone, cap=5 + by)) for by in (1e-6, -1e-6))
    quoted("who needs {}, with the surplus ${}$", *alone["demand"], alone["renewable"])
    for side in (inside, outside):
        quoted("cap of {:.6f} the bill is {:.2f}", *side.game.cap, *side.bills)
    check(inside.route == "formula" != outside.route, "(12) holds for the larger cap only")
    close(inside.price.min(), outside.price.min(), "the cheapest slot has the same price")
    close(inside.schedule, outside.schedule, "the two schedules are nearly the same", 2e-6)

# %% [markdown]
# ## Try it yourself
#
# Change the demands or the caps, and see whose drop sets each rise.

# %%
mine = Game(renewable=[9, 6, 3, 0], regular=[0, 0, 0, 0], demand=[2, 4, 7], cap=[2, 2, 2])

# %% tags=["hide-input"]
# Draw your game, and say which rule sets its price
found = stackelberg_equilibrium(mine)
display(drops_and_rises(found))
if paper.condition12(mine).holds:
    finding = (
        "Condition (12) holds, so the library keeps the paper's formula. "
        "Its price is the same in every slot."
    )
else:
    finding = filled(
        "Condition (12) fails, so each rise is the largest drop divided by the scale {:.2f}.",
        found.tariff.scale[0],
    )
Markdown(finding)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: The price by hand
#
# Two users need 6 and 3, both with a cap of 3. Their best total is $(6, 2, 1)$. Find the schedules and the lowest price.

# %% [markdown]
# #### Solution

# %% [markdown]
# Slot 1 needs both users at their caps, which finishes the second. The first takes $(3, 2, 1)$. The largest drops are 3 and 1, and the scale is 3. So the price is $(\frac52, \frac72, \frac{23}{6})$.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    pair = Game(renewable=[8, 1, 0], regular=[0, 0, 0], demand=[6, 3], cap=3)
    solved = stackelberg_equilibrium(pair)
    largest = (-np.diff(solved.schedule)).max(axis=0)
    in_sixths = [Fraction(round(6 * entry), 6) for entry in solved.price]
    quoted("need {} and {}, both with a cap of {}", *pair.demand, pair.cap[0])
    quoted("Their best total is ${}$", solved.flexible)
    quoted("The first takes ${}$", solved.schedule[0])
    quoted("drops are {} and {}, and the scale is {}", *largest, solved.tariff.scale[0])
    quoted("the price is ${}$", in_sixths)
    close(solved.schedule[:, 0], pair.cap, "both users are at their caps")
    close(in_sixths, solved.price, "the fractions are the solver's price")

# %% [markdown]
# ## What we learned
#
# - From a fuller slot to the next emptier one, the lowest price rises by just enough to explain the largest drop in anyone's energy.
# - Its scale and its floor are our choices, so compare bills only under the same ones.
