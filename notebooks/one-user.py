# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # One user's problem
#
# ```{admonition} The question
# :class: question
# The tariff is announced and everyone else has chosen. What should one user do, and is there only one best answer?
#
# **You need:** [the game and its notation](game.ipynb).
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
Take three slots and no offset
Slot 3 is empty, so
a price of 2.5, while slot 3 costs only 1.5
the 3 units that you already buy
the marginal cost is 3 in all three slots
the scale $(2, -1)$, no offset, and one user who needs 1
the schedule $(2, -1)$, with a bill of 1
the schedule $(1, 0)$ has a bill of only $\frac{1}{2}$
at most 3 units in a slot
the level rises to 4
needs 6 units over two slots, with the scale $(1, 2)$
the offset $(3, 0)$
The level is $(6 + 6 + 3)/3 = 5$
$h_1 = (3, 0)$, and the slots are $(\frac{1}{2}, 1)$ wide. So they fill with $(1, 5)$
""")

# %% tags=["hide-input"]
# Load the library and the paper's symbols
import numpy as np
from IPython.display import display
from scipy.optimize import brentq, minimize
from sympy import Eq, S

from gridlib import Tariff, paper
from gridlib.claims import HOLDS, REMARK, argued, check, close, exact, quoted
from gridlib.display import Markdown, table
from gridlib.fleet import best_response
from gridlib.plots.proofs import levelling
from gridlib.symbolic import *
from gridlib.symbolic.games import data_of, random_games
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## The cheapest slot is not the answer
#
# Take three slots and no offset, so that a slot's price is the users' total there, divided by its scale. You are user 1, and user 2 has already chosen.

# %%
scale, offset = [2, 4, 2], [0, 0, 0]
crowd = [4, 4, 0]  # the schedule of user 2
demand = 8  # what you need

# %% [markdown]
# Slot 3 is empty, so it looks cheapest. But whatever you put there raises its price. Here are three things that you could do.

# %% tags=["hide-input"]
# Work out the prices and your bill under three plans
tariff = Tariff(offset=offset, scale=scale)
cheapest = np.argmin(tariff.price(crowd))
# A best response feels its own energy twice, so under twice the scale it levels the price itself.
doubled = Tariff(offset=2 * (tariff.offset + crowd), scale=2 * tariff.scale)
plans = {
    f"All in slot {cheapest + 1}": demand * np.eye(len(scale))[cheapest],
    "Bring the prices closest": best_response(doubled, np.zeros(len(scale)), demand),
    "The best": best_response(tariff, crowd, demand),
}
prices = {name: tariff.price(plan + crowd) for name, plan in plans.items()}
table(
    ["Plan", "Your schedule", "The prices", "Your bill"],
    [(name, plan, prices[name], prices[name] @ plan) for name, plan in plans.items()],
    digits=1,
)

# %% [markdown]
# The best plan buys a unit in slot 1 at a price of 2.5, while slot 3 costs only 1.5. That is because one more unit in slot 3 would raise the price of the 3 units that you already buy there.

# %% tags=["remove-cell"]
# Guard the text about the three plans
with guard():
    quoted("Take {:words} slots and {} offset", len(scale), "an" if any(offset) else "no")
    quoted("Slot {} is {}, so", cheapest + 1, "in use" if crowd[cheapest] else "empty")
    equal = prices["Bring the prices closest"]
    close(equal, equal[0], "the second plan makes all prices equal")
    quoted("a price of {}, while slot 3 costs only {}", *prices["The best"][[0, -1]])
    quoted("the {} units that you already buy", plans["The best"][-1])

# %% [markdown]
# ## The marginal cost
#
# We look at one user, $i$, and hold the rest fixed. The others take $\nu_{-i}(t)$ in slot $t$, which alone would give it the price $h_i(t)$. The scale $\tilde w(t)$ is always positive.

# %% tags=["evidence", "hide-input"]
# Define the others' total, and the price without user i
show(others, h)

# %% [markdown]
# The user's own energy adds $\nu_i(t)/\tilde w(t)$ to that price. Put this into the bill. A tick means that SymPy has proved the line for every number of users $n$ and of slots $T$.

# %% tags=["evidence", "hide-input"]
# Derive the bill (30)
with as_written():
    bowl = (
        derive(bill(i))
        .equals(total(price(t) * nu(i, t), t), "price times energy, as in (2)")
        .equals(total((h(i, t) + nu(i, t) / w_tilde(t)) * nu(i, t), t), "the tariff (28)")
        .equals(total(nu(i, t) ** 2 / w_tilde(t) + h(i, t) * nu(i, t), t), "multiply out")
        .numbered(30)
    )
bowl

# %% [markdown]
# The slope of the bill is the **marginal cost** $m_i(t)$: what a little more energy in slot $t$ costs, per unit. This time the code is in sight. Each `equals` gives the next line and its reason, and raises an error unless SymPy can prove it.

# %% tags=["evidence"]
with as_written():
    slope = (
        derive(marginal(i, t))
        .equals(derivative(bill(i), nu(i, t)), "the meaning of marginal cost")
        .equals(h(i, t) + 2 * nu(i, t) / w_tilde(t), "differentiate (30)")
        .equals(price(t) + nu(i, t) / w_tilde(t), "put the price back together")
    )
slope

# %% [markdown]
# You pay the price for the new unit, and you pay more for the units that you had already. In the best plan above, the marginal cost is 3 in all three slots.

# %% tags=["remove-cell"]
# Guard the marginal cost of the best plan
with guard():
    slopes = prices["The best"] + plans["The best"] / tariff.scale
    close(slopes, slopes[0], "the best plan has one marginal cost")
    quoted("the marginal cost is {} in all three slots", slopes[0])

# %% [markdown]
# ## The cost of a move
#
# Let the user change their schedule by a **move** $z$, to $\nu_i(t) + z(t)$. The demand is fixed, so the entries of a move sum to zero. The move raises the price by $z(t)/\tilde w(t)$, and changes the bill by $\Delta u_i^f$.

# %% tags=["evidence", "hide-input"]
# Derive the cost of a move
with as_written():
    squares = total(move(t) ** 2 / w_tilde(t), t)
    crossed = price(t) * move(t) + nu(i, t) * move(t) / w_tilde(t) + move(t) ** 2 / w_tilde(t)
    change = (
        derive(bill_change(i))
        .equals(spelled_out(bill_change), "the new bill less the old")
        .equals(total(crossed, t), "multiply out; the old bill cancels")
        .equals(total(marginal(i, t) * move(t), t) + squares, "collect the marginal cost")
    )
change

# %% [markdown]
# We call this identity **the cost of a move**. It shows that, if no bound is in the way, *a schedule is the cheapest exactly when its marginal cost is the same in every slot*.
#
# ```{admonition} Proof
# :class: argued
# Suppose that the marginal cost is the same in every slot. Then the first sum is that number times $\sum_t z(t)$, which is zero. Only the squares remain, so every move costs more.
#
# Now suppose that it is lower in one slot than in another. Move some energy from the higher slot to the lower, so that the first sum is negative. Halving this move halves the first sum, but quarters the squares. So a small enough move lowers the bill.
# ```
#
# ```{tip}
# The paper's main result, Theorem 3.1, needs nothing else from this chapter or the next. For the shortest way to it, read [One equilibrium](uniqueness.ipynb) as far as Proposition 3.2, and then [The optimal price](optimal-price.ipynb).
# ```
#
# ## The best response without bounds
#
# A user's cheapest schedule, given the others', is their **best response**. First ignore the bounds $0 \le \nu_i(t) \le \nu_i^{\max}$. The marginal cost then has one value in all slots, the user's **level** $\lambda_i$.
#
# Think of water in a vessel. Height stands for marginal cost, and area for energy. Slot $t$ has a floor at the height $h_i(t)$. Each unit of energy raises its marginal cost by $2/\tilde w(t)$, so the slot is $\tilde w(t)/2$ wide. The user pours in their demand, and it settles at one level.

# %% tags=["hide-input"]
# Draw the best response as water in a vessel
case = {w_tilde: scale, r_tilde: offset, g: [demand, sum(crowd)], nu: [crowd, crowd]}
answer = evaluate(best_reply(1, t), t, data=case)
picture = levelling(tariff, np.array(crowd), answer.astype(float))
picture

# %% tags=["remove-cell"]
# Guard the picture of the vessel
with guard():
    close(answer, plans["The best"], "the best plan is (42), with no bound in its way")
    height = evaluate(2 * alpha(1), data=case)
    close(picture.data("This user's energy"), height, "the water is at one level")

# %% [markdown]
# Write $\tilde W$ and $\tilde R$ for the sums of the scale and of the offset over the slots.

# %% tags=["evidence", "hide-input"]
# State Lemma A.1
lemma_a1 = Result(
    "Lemma A.1",
    r"Without bounds, user $i$ has one best response to the others, the schedule $\bar\nu_i$ "
    "of (42).",
    show(best_reply, alpha, tag=42),
    title="the best response without bounds",
)
lemma_a1

# %% [markdown]
# We solve for the schedule, and then add over the slots, so that the demand settles the level. The other users take $g_{\mathcal N} - g_i$ in all. The first line is an assumption, so it has no tick.

# %% tags=["evidence", "hide-input"]
# Derive the level
with as_written():
    solved = (
        suppose(Eq(marginal(i, t), level(i)), "one level in all slots")
        .so(Eq(h(i, t) + 2 * nu(i, t) / w_tilde(t), level(i)), "the marginal cost, from above")
        .so(
            Eq(2 * nu(i, t), level(i) * w_tilde(t) - others(i, t) - r_tilde(t)),
            "multiply by the scale",
            times=w_tilde(t),
        )
    )
    settled = solved.so(
        Eq(2 * g(i), level(i) * W - (g_N - g(i)) - R),
        "add over the slots",
        over=t,
        given=[on_demand],
    ).so(Eq(level(i), (g_N + g(i) + R) / W), "solve for the level", times=1 / W)
settled

# %% [markdown]
# So the level is $2\alpha_i$. Put it into the third line and halve that line, and you have (42). Conversely, (42) meets the demand and levels the marginal cost, so it is the best response.
#
# **Why the scale must be positive.** Take the scale $(2, -1)$, no offset, and one user who needs 1 unit. Formula (42) gives the schedule $(2, -1)$, with a bill of 1. Yet the schedule $(1, 0)$ has a bill of only $\frac12$.

# %% tags=["evidence", "hide-cell"]
# Show that (42) is not the cheapest schedule under a scale with a negative entry
signed = {w_tilde: [2, -1], r_tilde: [0, 0], g: [1], nu: [[1, 0]]}
by_formula = evaluate(best_reply(1, t), t, data=signed)
bill_by_formula = evaluate(bill(1), data=signed | {nu: [by_formula]})
bill_in_one_slot = evaluate(bill(1), data=signed)
needs_the_sign = exact(
    bill_by_formula > bill_in_one_slot,
    "under a scale with a negative entry, (42) is not the cheapest schedule",
)

# %% tags=["remove-cell"]
# Guard the numbers of the counterexample
with guard():
    quoted("the scale ${}$, no offset, and one user who needs {}", signed[w_tilde], *signed[g])
    quoted("the schedule ${}$, with a bill of {}", by_formula, bill_by_formula)
    quoted("the schedule ${}$ has a bill of only ${}$", signed[nu][0], bill_in_one_slot)

# %% tags=["evidence", "hide-cell"]
# Prove (42) in both directions
with as_written():
    reply = Eq(nu(i, t), best_reply(i, t))
    forced = solved.so(reply, "insert the level, and halve", times=1 / S(2), using=[settled])
    adds_up = prove(total(best_reply(i, t), t), g(i), "the demand", given=[on_demand])
    levelled = prove(h(i, t) + 2 * best_reply(i, t) / w_tilde(t), 2 * alpha(i), "one level")

# %% tags=["evidence", "hide-cell"]
# Try two wrong variants of (42)
unhalved = 2 * alpha(i) * w_tilde(t) - others(i, t) - r_tilde(t)
wrong_variants = [
    refute(total(unhalved, t), g(i), "(42) without its halves meets the demand", given=[on_demand]),
    refute(total(best_reply(i, t), t), g(i), "(42) meets the demand whatever the others take"),
]

# %% tags=["evidence", "hide-cell"]
# Compare (42) with the library, on seeded games
for game, rule in random_games():
    schedule = paper.uncapped_schedule(game, rule)
    replies = evaluate(best_reply(i, t), i, t, data=data_of(game, rule) | {nu: schedule})
    tied = close(replies, schedule, "on seeded games, (42) keeps the library's equilibrium")

# %% tags=["evidence", "hide-input"]
# Give the verdict on Lemma A.1
lemma_a1.record(
    REMARK,
    tied,
    needs_the_sign,
    *wrong_variants,
    argued("a schedule is best exactly when its marginal cost is the same in every slot"),
    remark=r"This needs $\tilde w(t) > 0$, which the lemma leaves unsaid.",
    covers={
        "the cost of a move": change,
        "that one marginal cost in all slots forces (42)": forced,
        "that (42) meets the demand": adds_up,
        "that its marginal cost is the same in every slot": levelled,
    },
)

# %% [markdown]
# ## The same lemma in plain SymPy
#
# You can redo this with none of our code. For two users and three slots, write down the bill, differentiate it, and solve for the schedule and its level.

# %%
import sympy as sp

x, y = sp.symbols("x1:4"), sp.symbols("y1:4")  # your schedule, and that of user 2
scales, offsets = sp.symbols("w1:4", positive=True), sp.symbols("r1:4")
need, common = sp.symbols("g lambda")  # your demand, and your level
slots = range(3)

your_bill = sum((x[k] + y[k] + offsets[k]) / scales[k] * x[k] for k in slots)
one_level = [sp.Eq(sp.diff(your_bill, x[k]), common) for k in slots]
solution = sp.solve([*one_level, sp.Eq(sum(x), need)], [*x, common])
solution[common]

# %% [markdown]
# That is $2\alpha_1$, since the $y$ add up to user 2's demand. Now subtract (42) from SymPy's schedule.

# %%
formula = [solution[common] / 2 * scales[k] - (y[k] + offsets[k]) / 2 for k in slots]
[sp.simplify(solution[x[k]] - formula[k]) for k in slots]

# %% tags=["remove-cell"]
# Guard the text: plain SymPy and the lemma agree
with guard():
    at_size = {g(1): need, g(2): sum(y)}
    for letter, entries in [(w_tilde, scales), (r_tilde, offsets)]:
        at_size |= {letter(slot + 1): entries[slot] for slot in slots}
    twice_alpha = written_out(2 * alpha(1), users=2, slots=len(slots)).xreplace(at_size)
    exact(sp.cancel(solution[common] - twice_alpha) == 0, "SymPy's level is twice alpha")
    exact([sp.cancel(solution[x[k]] - formula[k]) == 0 for k in slots], "its schedule is (42)")

# %% [markdown]
# This settles one size of game. Our module `gridlib.symbolic` adds sums over any $n$ and $T$, written `total`, and the paper's symbols. So one call covers every size.

# %%
prove(total(best_reply(i, t), t), g(i), "The schedule (42) meets the demand", given=[on_demand])

# %% [markdown]
# To check a step of your own, start with `derive` and add a line with `equals`. Change a sign below, and you get a counterexample in place of the tick.

# %%
with as_written():  # keeps the terms in the order in which you type them
    display(derive(marginal(i, t)).equals(2 * price(t) - h(i, t), "my reason"))

# %% [markdown]
# ## The best response with bounds
#
# Now let your charger deliver at most 3 units in a slot. In the vessel, this cap is a lid on each slot. The water that no longer fits flows into the other slots, and the level rises to 4.

# %% tags=["hide-input"]
# Draw the vessel with lids, at three quarters of the best plan's peak if the demand then fits
lid = max(0.75 * plans["The best"].max(), demand / len(scale))
capped = best_response(tariff, crowd, demand, cap=lid)
lidded = levelling(tariff, np.array(crowd), capped, cap=lid)
lidded

# %% tags=["remove-cell"]
# Guard the text about the lids
with guard():
    quoted("at most {} units in a slot", lid)
    raised = evaluate(marginal(1, t), t, data=case | {nu: [capped, crowd]})[capped > 0].max()
    close(lidded.data(r"Level $\lambda_i$"), raised, "the picture shows the level under the lids")
    quoted("the level rises to {}", raised)

# %% [markdown]
# A slot whose floor lay above the level would stay dry. So work out the energy that would fill each slot to the level, and then *clip* it: raise it to 0 if it is negative, and lower it to the cap if it is above. This is the standard rule of *water-filling*. The paper does not state it, so we label it a "Book result".

# %% tags=["evidence", "hide-input"]
# State the clip formula
with as_written():
    asked = w_tilde(t) / 2 * (level(i) - h(i, t))
    by_floor = Eq(nu(i, t), clip(asked, 0, cap(i)))
    by_price = Eq(nu(i, t), clip(w_tilde(t) * (level(i) - price(t)), 0, cap(i)))

result_n = Result(
    "Book result N",
    "With bounds, a user has one best response. Each slot gets the energy that would bring its "
    "marginal cost to one common level, clipped to lie between 0 and the cap. The level is such "
    "that the demand is met.",
    show(by_floor, by_price),
    title="the clip formula",
)
result_n

# %% [markdown]
# Use the first form to compute the schedule. The second is the same rule in terms of the final price $\pi(t)$, which includes the user's own energy.
#
# A move sums to zero, so in the cost of a move we may subtract the level from every marginal cost. The first sum then has the terms $(m_i(t) - \lambda_i)\, z(t)$. We need the sign of $m_i(t) - \lambda_i$. The first line below shows that it is positive where the user takes more than the unclipped amount, and negative where they take less.

# %% tags=["evidence", "hide-input"]
# Derive the gap between the marginal cost and the level
with as_written():
    from_level = change.equals(
        total((marginal(i, t) - level(i)) * move(t), t) + squares,
        "a move sums to zero",
        given=[balanced],
    )
    excess = (
        derive(marginal(i, t) - level(i))
        .equals(2 / w_tilde(t) * (nu(i, t) - asked), "write $m_i$ with $h_i$")
        .equals(
            1 / w_tilde(t) * (nu(i, t) - w_tilde(t) * (level(i) - price(t))),
            "or write it with the price",
        )
    )
excess

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# As the level rises, the sum of the clipped entries grows, with no jump, from 0 to $T \nu_i^{\max}$. The demand lies in that range, so at some level the sum equals it. Take that schedule, and any move that respects the bounds. Each slot is of one of three kinds.
#
# 1. Nothing was clipped. Then $m_i(t) = \lambda_i$.
# 2. The entry was raised to 0. Then $m_i(t) > \lambda_i$, and a move can only add energy, so $z(t) \ge 0$.
# 3. The entry was lowered to the cap. Then $m_i(t) < \lambda_i$, and a move can only take energy away, so $z(t) \le 0$.
#
# In each case $(m_i(t) - \lambda_i)\, z(t) \ge 0$. The squares are positive unless $z = 0$, so every other schedule costs more.
#
# That proves the first form. It asks only for the sign of $m_i(t) - \lambda_i$: zero in a partly filled slot, at least zero in an empty one, and at most zero in a full one. Now $m_i(t) - \lambda_i$ also has the sign of $\nu_i(t) - \tilde w(t)(\lambda_i - \pi(t))$. So the second form asks for the same three signs, and holds too.
# ```


# %% tags=["evidence", "hide-cell"]
# Find a best response with a general optimiser, which knows nothing of levels
def minimised(rule: Tariff, rest: np.ndarray, need: float, most: float) -> np.ndarray:
    return minimize(
        lambda own: own @ rule.price(rest + own),
        np.full(len(rest), need / len(rest)),
        method="SLSQP",
        bounds=[(0, most)] * len(rest),
        constraints={"type": "eq", "fun": lambda own: own.sum() - need},
        options={"ftol": 1e-14},
    ).x


def level_that_meets(rule: Tariff, rest: np.ndarray, need: float, most: float) -> float:
    """The level at which the clipped amounts add up to the demand."""

    def unmet(height: float) -> float:
        return need - np.clip(rule.scale / 2 * (height - rule.price(rest)), 0, most).sum()

    return brentq(unmet, -99, 99)


# %% tags=["evidence", "hide-cell"]
# Let user 1 of each seeded game answer the others' uniform use
cases = []
for game, rule in random_games():
    uneven = Tariff(4 * rule.offset, rule.scale)  # uneven enough to leave some slots dry
    rest = np.full(game.n_slots, game.demand[1:].sum() / game.n_slots)
    question = (uneven, rest, game.demand[0], game.cap[0])
    found = minimised(*question)
    same = close(found, best_response(*question), "the library finds the optimiser's answer", 1e-5)
    seen = {w_tilde: uneven.scale, r_tilde: uneven.offset + rest, cap: [game.cap[0]]}
    cases.append(seen | {nu: [found], level: [level_that_meets(*question)]})

on_games = [
    same,
    check(any(data[nu][0].min() < 1e-9 for data in cases), "some game has a dry slot"),
    check(any(data[nu][0].max() > data[cap][0] - 1e-9 for data in cases), "some has a full one"),
    verify(by_floor, cases, "on seeded games, the first form gives the optimiser's answer", 1e-5),
    verify(by_price, cases, "so does the second form", 1e-5),
]

# %% tags=["evidence", "hide-input"]
# Give the verdict on the clip formula
result_n.record(
    HOLDS,
    *on_games,
    argued("that the level exists, and the three kinds of slot"),
    covers={
        "the cost of a move, measured from the level": from_level,
        "the marginal cost less the level": excess,
    },
)

# %% [markdown]
# ## Try it yourself
#
# Change the scale, the crowd or the cap, and see when (42) and the clip formula agree.

# %%
my_scale, my_offset = [2, 4, 2], [0, 0, 0]
my_crowd, my_demand, my_cap = [12, 0, 0], 8, 5

# %% tags=["hide-input"]
# Fill the vessel, and compare the result with (42)
my_tariff = Tariff(offset=my_offset, scale=my_scale)
bounded = best_response(my_tariff, my_crowd, my_demand, my_cap)
display(levelling(my_tariff, np.array(my_crowd), bounded, my_cap))
mine = {w_tilde: my_scale, r_tilde: my_offset, g: [my_demand, sum(my_crowd)]}
unbounded = evaluate(best_reply(1, t), t, data=mine | {nu: [my_crowd, my_crowd]})
asks = f"Formula (42) asks for ({', '.join(f'{float(x):.3g}' for x in unbounded)})"
if np.allclose(bounded, unbounded.astype(float)):
    display(Markdown(f"{asks}. That respects the bounds, so nothing is clipped."))
else:
    display(Markdown(f"{asks}. That breaks a bound, so the clip formula differs."))

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: A user alone
#
# One user needs 6 units over two slots, with the scale $(1, 2)$ and the offset $(3, 0)$. Find the level and the best response.

# %% [markdown]
# #### Solution

# %% [markdown]
# By (42), the level is $(6 + 6 + 3)/3 = 5$. The floors are $h_1 = (3, 0)$, and the slots are $(\frac12, 1)$ wide. So they fill with $(1, 5)$.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    alone = {w_tilde: [1, 2], r_tilde: [3, 0], g: [6], nu: [[0, 0]]}
    quoted("needs {} units over two slots, with the scale ${}$", *alone[g], alone[w_tilde])
    quoted("the offset ${}$", alone[r_tilde])
    sums = [evaluate(each, data=alone) for each in (g_N, g(1), R, W, 2 * alpha(1))]
    quoted("The level is $({} + {} + {})/{} = {}$", *sums)
    lists = [evaluate(each, t, data=alone) for each in (h(1, t), w_tilde(t) / 2, best_reply(1, t))]
    quoted("$h_1 = {}$, and the slots are ${}$ wide. So they fill with ${}$", *lists)

# %% [markdown]
# ### Exercise 2: Giving way
#
# Another user moves one unit from slot 2 to slot 1. How does user $i$'s best response without bounds change?

# %% [markdown]
# #### Solution

# %% [markdown]
# The level depends only on daily sums, which stay the same. So by (42) user $i$ moves half a unit the other way, whatever the tariff.

# %% tags=["evidence", "hide-cell"]
# Prove that a user gives way by half
gives_way = derivative(best_reply(i, t), nu(j, t))
prove(total(gives_way, j, skip=i), -(n - 1) / 2, "with more users, each of the others gives way so")

# %% [markdown]
# ## What we learned
#
# - A user looks at the marginal cost: the price, plus what their own energy adds to it.
# - They have exactly one best response. It makes the marginal cost equal in all slots, as far as the bounds allow.
#
# [Next](without-caps.ipynb), all users respond at once.
