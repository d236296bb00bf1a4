# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The exact price: the lowest one
#
# ```{admonition} The question
# :class: question
# Many prices lead the users to the best total. Which of them charges the least, and can we write it down?
#
# **You need:** [the exact price's tariff](exact-tariff.ipynb), and the marginal cost and clip formula of [one user's problem](one-user.ipynb).
# ```

# %% tags=["hide-input"]
from fractions import Fraction

import numpy as np
from scipy.optimize import linprog
from sympy import Eq

from gridlib import Game, Tariff, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib import small_games as search
from gridlib.claims import HOLDS, argued, check, close, exact, quoted
from gridlib.display import table
from gridlib.plots._lowest_price import drops_and_rises
from gridlib.symbolic import *
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## Drops and rises
#
# Take the two users of the last chapter again. The slow one takes $(2, 1.5, 0.5)$ with a cap of 2, and the fast one takes $(2, 0, 0)$. With the scale 2, we found that slot 2 must be dearer than slot 1 by *at least* 1, so any larger step would do as well. We could also add one constant to all three prices. Bills should not depend on which prices a solver happens to find, so the library fixes one choice.
#
# Where the capacity condition (12) holds, it keeps the paper's formula, whose price at the equilibrium is $2 + 1/n$ in every slot. Elsewhere it takes the users' mean load $g_{\mathcal N}/T$ as the scale of every slot. It keeps $2 + 1/n$ as a floor, and charges as little as will do.
#
# Here is the result in the example, where this scale is 2. From slot 1 to slot 2 the slow user's energy drops by 0.5, and the fast user's by 2.

# %% tags=["hide-input"]
small = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
best = stackelberg_equilibrium(small)
picture = drops_and_rises(best, ["Slow user", "Fast user"])
picture

# %% [markdown]
# Each rise in the price is the *largest* drop, divided by the scale. It must be that much, or the user with that drop would move energy to the later slot. This is the whole rule.
#
# ## The rule for every game
#
# As before, $\hat\pi(t)$ is the price of slot $t$ at the equilibrium, and $\nu$ is the most even split of the best total. The letter $p$ stands for any slot but the last.

# %% tags=["hide-input"]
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
# We say that prices **work** if, with the offset of result F, they lead the users to the best total. The last chapter showed that only the most even split can then be an equilibrium. So all prices that work give the same schedules $\nu$. To see when prices work, compare a user's marginal cost in two neighbouring slots.

# %% tags=["hide-input"]
with as_written():
    at_total = Eq(r_tilde(t), posted(t) * w_tilde(t) - nu_N(t))
    neighbours = derive(
        marginal(i, p + 1) - marginal(i, p), given=[at_total, Eq(w_tilde(t), g_N / T)]
    ).equals(posted(p + 1) - posted(p) - T / g_N * drop, r"the price, plus $\nu_i/\tilde w$")
neighbours

# %% [markdown]
# Call a user's drop, divided by the scale, their **pull**. From slot 1 to slot 2, the slow user's pull is 0.25 and the fast user's is 1. The line above compares the price's rise with the pull.
#
# - If the rise is *smaller* than the pull, the later slot has the lower marginal cost. The user wants to move energy later.
# - If the rise is *larger*, the user wants to move energy earlier. The slow user does, but slot 1 has them at their cap.
#
# A move needs energy in the one slot, and room under the cap in the other. So prices work exactly when nobody both wants a move and can make it, between any two slots. The box sets each rise to the largest pull. We show that no smaller rise works, and then that this one does.
#
# ```{admonition} Proof
# :class: argued
# By result F, some prices work. Take any such prices, and call them the *given* ones.
#
# **Step 1. No user's schedule rises.** All slots have one scale. So by the clip formula, every user takes at least as much in a cheaper slot as in a dearer one. Suppose that someone took more in slot $p + 1$ than in slot $p$. Then slot $p + 1$ would be the cheaper one, and nobody would take less there. Its total would be the larger, but we numbered the slots the other way.
#
# **Step 2. Each given rise is at least the largest pull.** If that pull is positive, its user takes more in slot $p$ than in slot $p + 1$. So they have energy in the first and room in the second, and can move energy later. The given prices work, so they do not want to. Hence the rise is at least their pull.
#
# If the largest pull is zero, then by step 1 everyone takes the same in both slots. Slots that tie like this can be numbered in any order, and the box gives them one price. We number them from the lowest given price up, so that the given rise is not negative.
#
# **Step 3. No prices that work are lower.** The box starts at the floor, and by step 2 it never rises by more than the given prices. So if they respect the floor, they are at least as high in every slot.
#
# **Step 4. Under the box's prices, nobody wants to move energy later.** Each rise is at least every user's pull. So no user's marginal cost ever falls from one slot to the next.
#
# **Step 5. Nobody who can move energy earlier wants to.** Such a user is under their cap in the earlier slot, and above 0 in the later one. By step 1, they are then strictly between 0 and the cap in these two slots, and in all slots between. The slow user in slots 2 and 3 is such a case.
#
# Along that stretch the user can move either way. The given prices work, so each given rise there *equals* this user's pull. By step 2, that must be the largest pull, which is the rise in the box. So under the box's prices, the user has one marginal cost all along the stretch, and gains nothing.
#
# By steps 4 and 5 the box's prices work, and by step 3 they are the lowest.
# ```

# %% tags=["remove-cell"]
(slow, fast), (width,) = best.schedule, set(best.tariff.scale)
drops = -np.diff([picture.data("Slow user"), picture.data("Fast user")])
rises = np.diff(picture.data("Price"))
quoted("takes ${}$ with a cap of {}, and the fast one takes ${}$", slow, small.cap[0], fast)
quoted("With the scale {}, we found", width)
quoted("where this scale is {}", small.total_demand / small.n_slots)
quoted("by *at least* {}, so", rises[0])
quoted("drops by {}, and the fast user's by {}", *drops[:, 0])
close(rises, drops.max(axis=0) / width, "the largest drops, over the scale")
pulls = drops[:, 0] / width
quoted("the slow user's pull is {} and the fast user's is {}", *pulls)
check(rises[0] > pulls[0] + 1e-9, "the slow user wants to move energy earlier")
close(slow[0], small.cap[0], "but is at the cap")
check([0 < slow[2] <= slow[1] < small.cap[0]], "and is between the bounds after that")

searched = [(one, one.best_total(left)) for one in search.fleets() for left in one.surpluses()]
distinct, priced, content = list(dict.fromkeys(searched)), {}, []
for fleet, wanted in distinct:
    scale = np.full(fleet.slots, Fraction(sum(fleet.demand), fleet.slots))
    split = fleet.split(wanted, scale)
    lowest = fleet.lowest_price(split, scale, floor=2 + Fraction(1, len(split)))
    content.append(fleet.is_equilibrium(split, lowest * scale - wanted, scale))
    # Many games share their schedules and prices, and the box needs each such case only once.
    priced[tuple(sorted(split)), lowest] = {g: fleet.demand, nu: split, posted: lowest}
exact(all(list(wanted) == sorted(wanted)[::-1] for _, wanted in distinct), "the totals fall")
exact(any(len({*wanted}) < len(wanted) for _, wanted in distinct), "some slots are tied")
for_g = [verify(line, priced.values(), "the box gives that price") for line in (first, later)]
for_g.append(exact(content, "no user gains by a move"))


def lowest_by_linprog(result):
    game, slot = result.game, np.eye(result.game.n_slots)
    moves = [
        (slot[source] - slot[sink], (row[sink] - row[source]) / result.tariff.scale[0])
        for row, most in zip(result.schedule, game.cap, strict=True)
        for source in np.flatnonzero(row > 1e-9)
        for sink in np.flatnonzero(row < most - 1e-9)
    ]
    floor = 2 + 1 / game.n_users
    return linprog(np.ones(game.n_slots), *zip(*moves, strict=True), bounds=(floor, None)).x


games = map(search.random_game, range(20))
beyond = [stackelberg_equilibrium(game) for game in games if not paper.condition12(game)]
prices = [one.price for one in beyond]
for_g.append(close(prices, list(map(lowest_by_linprog, beyond)), "the library's price", 1e-7))

# %% tags=["remove-input"]
result_g.record(
    HOLDS,
    *for_g,
    argued("that each rise is needed, and is enough"),
    remark="It is the lowest for that scale only. An exact search agrees on "
    f"{len(searched):,} small games.",
    uses=["Book result F", "Book result N"],
)

# %% [markdown]
# ## Two cautions
#
# **It is the lowest only for its scale.** A larger scale needs smaller rises. With the scale 4, the prices $(2.5, 3, 3.25)$ reach the same total in the example.
#
# **Bills jump at the edge of (12).** The library changes its scale there. Take one user who needs 9, with the surplus $(5, 3, 1)$. With a cap of 5.000001 the paper's formula applies, and the bill is 27.00. With a cap of 4.999999 result G applies, and the bill is 30.33. The schedule hardly changes. So do not read such a jump as the value of a larger cap.

# %% tags=["remove-cell"]
wider = 2 * best.tariff.scale
cheaper = best.price[0] + np.append(0, (rises / 2).cumsum())
under = nash_equilibrium(small, Tariff(offset=cheaper * wider - best.flexible, scale=wider))
close(under.flexible, best.flexible, "the same total")
quoted("With the scale {}, the prices ${}$", wider[0], under.price)

alone = {"renewable": [5, 3, 1], "regular": [0, 0, 0], "demand": [9]}
inside, outside = (stackelberg_equilibrium(Game(**alone, cap=5 + by)) for by in (1e-6, -1e-6))
check([inside.route == "formula", outside.route != "formula"], "either side of (12)")
close(inside.price.min(), outside.price.min(), "the cheapest slot costs the same")
close(inside.schedule, outside.schedule, "nearly the same schedule", 2e-6)
quoted("who needs {}, with the surplus ${}$", *alone["demand"], alone["renewable"])
for rule, result in {"the paper's formula": inside, "result G": outside}.items():
    quoted(
        "cap of {:.6f} {} applies, and the bill is {:.2f}", *result.game.cap, rule, *result.bills
    )

# %% [markdown]
# ## Try it yourself
#
# Here are three users and four slots. The largest drop belongs to a different user at each step, and each rise is that drop over the scale. Change the demands or the caps. Keep the surplus falling, so that the slots stay in order, and keep some cap too tight for (12).

# %%
mine = Game(renewable=[9, 6, 3, 0], regular=[0, 0, 0, 0], demand=[2, 4, 7], cap=[2, 2, 2])

found = stackelberg_equilibrium(mine)
my_drops = -np.diff(found.schedule)
columns = my_drops.T, my_drops.max(axis=0) / found.tariff.scale[0], np.diff(found.price)
rows = zip(range(1, mine.n_slots), *columns, strict=True)
table(["After slot", "Each user's drop", "Largest pull", "Price's rise"], rows)

# %% tags=["remove-cell"]
default = Game(renewable=[9, 6, 3, 0], regular=[0, 0, 0, 0], demand=[2, 4, 7], cap=2)
shown = stackelberg_equilibrium(default)
falls = -np.diff(shown.schedule)
quoted("{:words} users and {:words} slots", *shown.schedule.shape)
check(len(set(falls.argmax(axis=0))) == falls.shape[1], "a different user at each step")
close(np.diff(shown.price), falls.max(axis=0) / shown.tariff.scale[0], "each rise")

# %% [markdown]
# ## Exercises
#
# ```{exercise} The price by hand
# :label: ex-lowest-price-1
# Two users need 6 and 3, both with a cap of 3. Their best total is $(6, 2, 1)$. Find the schedules and the lowest price.
# ```

# %% [markdown]
# ```{solution-start} ex-lowest-price-1
# :class: dropdown
# ```
# Slot 1 needs both users at their caps, which finishes the second. The first takes $(3, 2, 1)$. The largest drops are 3 and 1, and the scale is 3. So the price is $(\frac52, \frac72, \frac{23}{6})$.

# %% tags=["remove-cell"]
pair = Game(renewable=[8, 1, 0], regular=[0, 0, 0], demand=[6, 3], cap=3)
solved = stackelberg_equilibrium(pair)
close(solved.schedule[:, 0], pair.cap, "both users are at their caps")
quoted("need {} and {}, both with a cap of {}", *pair.demand, pair.cap[0])
quoted("Their best total is ${}$", solved.flexible)
quoted("The first takes ${}$", solved.schedule[0])
largest = (-np.diff(solved.schedule)).max(axis=0)
quoted("drops are {} and {}, and the scale is {}", *largest, solved.tariff.scale[0])
in_sixths = [Fraction(round(6 * entry), 6) for entry in solved.price]
close(in_sixths, solved.price, "the price is in sixths")
quoted("the price is ${}$", in_sixths)

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Why a floor?
# :label: ex-lowest-price-2
# Drop the floor from result G. Is there still a lowest price?
# ```

# %% [markdown]
# ```{solution-start} ex-lowest-price-2
# :class: dropdown
# ```
# No. Take the same constant $\kappa$ off every price. Each user's demand is fixed, so their bill falls by the same amount whatever they do.

# %% tags=["hide-input"]
kappa = unknown(r"\kappa")
with as_written():
    rebate = derive(total((price(t) - kappa) * nu(i, t), t), given=[on_demand]).equals(
        bill(i) - kappa * g(i), "the schedule adds up to $g_i$"
    )
rebate

# %% [markdown]
# So nobody changes their schedule, and any prices that work can be lowered for ever. The floor $2 + 1/n$ is only a convention. We took it from the paper's price, so that the cheapest slot costs the same on both sides of the edge of (12).

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ## What we learned
#
# - With a constant scale, the lowest price rises by just enough to explain the largest drop in anyone's energy.
# - Once the schedules are known, it takes no search.
# - It is the lowest only for its scale and its floor. Both are our choices, so compare bills only under the same ones.
