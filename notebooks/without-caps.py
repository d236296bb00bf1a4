# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Equilibrium without caps
#
# ```{admonition} The question
# :class: question
# Every user responds to all the others. If no bounds get in the way, where do they end up?
#
# **You need:** the marginal cost and its level, from [One user's problem](one-user.ipynb).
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
equilibrium of two users twice
makes slot 1 dearer
the push is $(-4.5, 3, 1.5)$
need 2 and 10 units. The scale is $(1, 1)$
moves $a/6$ out of slot 1
user 1 takes 1 unit
up to $a = 6$
""")

# %% tags=["hide-input"]
# Load the library and the paper's symbols
from dataclasses import replace

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from sympy import Eq, Ne

from gridlib import Game, Tariff, nash_equilibrium, paper
from gridlib.claims import HOLDS, argued, check, close, exact, quoted
from gridlib.display import Markdown
from gridlib.plots.style import BLUE, GREY, WIDTH, Picture, styled
from gridlib.symbolic import *
from gridlib.symbolic.games import data_of, random_games
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## A pattern to explain
#
# We let the computer find the equilibrium of two users twice: first with no offset, and then with one that makes slot 1 dearer.

# %%
demand = [8, 16]
scale, offset = [2, 4, 2], [6, 0, 0]

nothing = np.zeros(len(scale))
pair = Game(renewable=nothing, regular=nothing, demand=demand, cap=np.inf)
before = nash_equilibrium(pair, Tariff(offset=nothing, scale=scale)).schedule
after = nash_equilibrium(pair, Tariff(offset=offset, scale=scale)).schedule


# %% tags=["hide-input"]
# Draw each user's schedule without the offset and with it
@styled
def two_schedules(old: np.ndarray, new: np.ndarray, names: tuple[str, str]) -> Picture:
    """Two schedules of each user as bars, with the change from ``old`` to ``new`` on top."""
    columns, rows = min(len(old), 2), (len(old) + 1) // 2
    figure = Figure(figsize=(WIDTH, 1 + 2.4 * rows))
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    slots, changes = np.arange(1, old.shape[1] + 1), (new - old).round(2) + 0.0
    for user, axes in enumerate(panels[: len(old)]):
        axes.bar(slots - 0.2, old[user], 0.38, color=GREY, alpha=0.6, label=names[0])
        bars = axes.bar(slots + 0.2, new[user], 0.38, color=BLUE, label=names[1])
        for bar, change in zip(bars, changes[user], strict=True):
            corner, label = (bar.get_x(), bar.get_height()), f"{change:+g}".replace("-", "−")
            axes.annotate(label, corner, (1, 3), textcoords="offset points", color=BLUE)
        axes.set_title(f"User {user + 1}, who needs {old[user].sum():.3g}")
        axes.set(xticks=slots, xlabel="Slot")
        axes.grid(False, axis="x")
        axes.margins(x=0.08, y=0.12)
    for unused in panels[len(old) :]:
        unused.remove()
    panels[0].set_ylabel(r"Energy $\nu_i(t)$")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    alt = (
        f"Bars of each user's energy in each slot, labelled '{names[0]}' and '{names[1]}'. "
        f"The last user's bars change by {', '.join(f'{change:+g}' for change in changes[-1])}."
    )
    return Picture(figure, alt)


two_schedules(before, after, ("No offset", "With the offset"))

# %% [markdown]
# With no offset, each user copies the shape of the scale. And the offset moves both users by *the same amounts*, although one is twice as large as the other.

# %% tags=["remove-cell"]
# Guard the text about the picture
with guard():
    quoted("equilibrium of {:words} users twice", len(demand))
    quoted("makes slot {} dearer", np.argmax(np.divide(offset, scale)) + 1)
    close(before, np.outer(demand, scale) / sum(scale), "with no offset each user copies the scale")
    close(np.ptp(after - before, axis=0), 0, "the offset moves all users by the same amounts")
    close(demand[-1], 2 * demand[0], "one user is twice as large as the other")

# %% [markdown]
# ## The game without bounds
#
# The paper first solves an easier game. It drops the bounds, so a schedule need only add up to the demand.

# %% tags=["evidence", "hide-input"]
# Show the problem (6)
problem(bill, on_demand, over=nu(i, t), tag=6)

# %% [markdown]
# A user may now even take a negative amount. But if this game's equilibrium happens to respect the bounds, it is an equilibrium of the real game (2) too, since taking choices away gives nobody a better one.
#
# As before, $\tilde W$ and $\tilde R$ are the sums of the scale and of the offset.

# %% tags=["evidence", "hide-input"]
# State Proposition 3.1
proposition_31 = Result(
    "Proposition 3.1",
    r"With a positive scale $\tilde w$, the game without bounds (6) has exactly one Nash "
    r"equilibrium, the schedules $\nu^\circ$ of (7). It is strict: a user who leaves it pays more.",
    show(uncapped, tag=7),
    title="the equilibrium without bounds",
)
proposition_31

# %% [markdown]
# ## Solving for everyone at once
#
# At an equilibrium, every user's marginal cost $m_i(t)$ has one level $\lambda_i$ in all slots. That is many equations, but a user feels the others only through the total $\nu_{\mathcal N}(t)$. So we find the total first, as in [the game by hand](by-hand.ipynb).
#
# **First, find the levels.**

# %% tags=["evidence", "hide-input"]
# Derive each user's level
with as_written():
    content = (
        suppose(Eq(marginal(i, t), level(i)), "one level in all slots")
        .so(
            Eq((nu_N(t) + r_tilde(t)) / w_tilde(t) + nu(i, t) / w_tilde(t), level(i)),
            "the price, and the user's own effect",
        )
        .so(
            Eq(nu_N(t) + nu(i, t) + r_tilde(t), level(i) * w_tilde(t)),
            "multiply by the scale",
            times=w_tilde(t),
        )
    )
    levels = content.so(
        Eq(g_N + g(i) + R, level(i) * W), "add over the slots", over=t, given=[on_demand]
    )
levels

# %% [markdown]
# Divide the last line by $\tilde W$, and we have each user's level from the data alone. Put that level into the third line, and move the offset to the right.

# %% tags=["evidence", "hide-input"]
# Put the level in, and name the push
with as_written():
    shape = w_tilde(t) / W
    inserted = levels.so(Eq(level(i) * w_tilde(t), shape * (g_N + g(i) + R)), "solve", times=shape)
    no_level = content.so(
        Eq(nu_N(t) + nu(i, t), shape * (g_N + g(i)) + shape * R - r_tilde(t)),
        "insert",
        using=[inserted],
    ).recall("with the level put in")
    push = define(r"\psi(%s)", (t,), shape * R - r_tilde(t))
    own_and_total = no_level.equals(shape * (g_N + g(i)) + push(t), "name the last two terms")
own_and_total

# %% [markdown]
# We call $\psi(t)$ the offset's **push**. It is negative where a slot has more than its share $\tilde w(t)/\tilde W$ of the offset, and so drives the users out of that slot.
#
# **Second, find the total.** Add these equations over the users. In the code, `shape` is $\tilde w(t)/\tilde W$, and each `so` raises an error unless its line follows from the one before.

# %% tags=["evidence"]
with as_written():
    added = Eq(n * nu_N(t) + nu_N(t), shape * (n * g_N + g_N) + n * push(t))
    divided = Eq(nu_N(t), shape * g_N + n / (n + 1) * push(t))
    fleet = (
        own_and_total.recall("one user's equation")
        .so(added, "add over the users", over=i)
        .so(divided, "divide by $n + 1$", times=1 / (n + 1))
    )
fleet

# %% [markdown]
# The total stands in every user's equation, so it appears $n$ times. The users' own energies add up to the total once more. That is where the paper's factor $n + 1$ comes from.
#
# **Third, go back to each user.** In the last display, subtract the bottom line from the top one. The terms with $g_{\mathcal N}$ cancel, and the share $1 - n/(n + 1)$ of the push remains.

# %% tags=["evidence", "hide-input"]
# Derive each user's schedule
with as_written():
    short = shape * g(i) + push(t) / (n + 1)
    each_user = own_and_total.so(Eq(nu(i, t), short), "subtract", using=[fleet])
    forced = each_user.recall("subtract the total")
forced

# %% [markdown]
# This explains the picture. The first term spreads the user's demand in the shape of the scale. The second has no $i$ in it, so it is the same for every user. In our example the push is $(-4.5, 3, 1.5)$, and each user moves by a third of it.

# %% tags=["remove-cell"]
# Guard the push of the example
with guard():
    case = {g: demand, w_tilde: np.array(scale, dtype=float), r_tilde: offset}
    pushes = evaluate(push(t), t, data=case)
    quoted("the push is ${}$", pushes)
    close(evaluate(uncapped(i, t), i, t, data=case), after, "no bound binds in the picture")
    close(after - before, [pushes / 3] * 2, "each user moves by a third of the push")

# %% [markdown]
# To get (7), write the push as a sum that compares slot $t$ with each slot $s$.

# %% tags=["evidence", "hide-input"]
# Write the push as the paper does
with as_written():
    crossed = w_tilde(t) * r_tilde(s) - w_tilde(s) * r_tilde(t)
    tilted = w_tilde(s) * w_tilde(t) * (r_tilde(s) / w_tilde(s) - r_tilde(t) / w_tilde(t))
    as_a_sum = (
        derive(push(t))
        .equals((w_tilde(t) * R - W * r_tilde(t)) / W, "one fraction")
        .equals(1 / W * total(crossed, s), r"write out $\tilde R$ and $\tilde W$")
        .equals(1 / W * total(tilted, s), r"take out $\tilde w(s) \tilde w(t)$")
    )
    seven = forced.equals(uncapped(i, t), "write the push as a sum")
as_a_sum

# %% [markdown]
# ## It is the equilibrium
#
# So *if* there is an equilibrium, it must be (7). Conversely, let every user take that schedule. The pushes add up to $\tilde R - \tilde R$, which is zero, so each user meets their demand. And the marginal cost is indeed the same in every slot.

# %% tags=["evidence", "hide-input"]
# Derive the marginal cost at (7)
at_seven = Eq(nu(i, t), uncapped(i, t))
with as_written():
    height = (g_N + g(i) + R) / W
    levelled = (
        derive(marginal(i, t), given=[at_seven])
        .equals((nu_N(t) + nu(i, t) + r_tilde(t)) / w_tilde(t), "as at the start")
        .equals(
            (g_N + g(i)) / W + (push(t) + r_tilde(t)) / w_tilde(t),
            "insert the total and the schedule",
        )
        .equals(height, "insert the push; no $t$ is left")
    )
levelled

# %% [markdown]
# Now let user $i$ alone make a move $z$.

# %% tags=["evidence", "hide-input"]
# Derive the cost of a move away from (7)
with as_written():
    squares = total(move(t) ** 2 / w_tilde(t), t)
    strict = (
        derive(bill_change(i))
        .equals(total(marginal(i, t) * move(t), t) + squares, "the cost of a move")
        .equals(height * total(move(t), t) + squares, "one level in all slots", using=[levelled])
        .equals(squares, "a move sums to zero", given=[balanced])
    )
strict

# %% [markdown]
# ```{admonition} Proof
# :class: argued formal
# The scale is positive, so this sum of squares is positive unless $z = 0$. Hence (7) is a strict equilibrium.
#
# In any equilibrium each user is at their best response, so their marginal cost has one level. We derived (7) from that alone, so there is no other equilibrium.
# ```
#
# **Why the scale must be positive.** With one user, (7) is (42). So [the last chapter's counterexample](one-user.ipynb#the-best-response-without-bounds) serves here too.

# %% tags=["evidence", "hide-cell"]
# Prove that (7) is allowed in the game (6), and that no move from it pays
no_net_push = prove(total(push(t), t), 0, "the pushes add up to zero")
adds_up = prove(on_demand.lhs, on_demand.rhs, "(7) meets each demand", given=[at_seven])
never_pays = prove(squares, squares, "no move pays", sign="nonnegative")

# %% tags=["evidence", "hide-cell"]
# Show that (7) is no equilibrium under a scale with a negative entry
signed = {w_tilde: [2, -1], r_tilde: [0, 0], g: [1], nu: [[1, 0]]}
by_seven = evaluate(uncapped(i, t), i, t, data=signed)
by_forty_two = evaluate(best_reply(i, t), i, t, data=signed)
bill_by_seven = evaluate(bill(1), data=signed | {nu: by_seven})
bill_in_one_slot = evaluate(bill(1), data=signed)
needs_the_sign = [
    exact(by_seven == by_forty_two, "for one user under the scale (2, -1), (7) is (42)"),
    exact(bill_in_one_slot < bill_by_seven, "under that scale, another schedule is cheaper"),
]

# %% tags=["evidence", "hide-cell"]
# Try three wrong variants
flipped = Eq(nu(i, t), shape * g(i) - push(t) / (n + 1))
any_sign = unknown(r"\tilde w(%s)", T)
unsigned = total(move(t) ** 2 / any_sign(t), t)
not_zero = [Ne(any_sign(t), 0), balanced]
wrong_variants = [
    refute(bill_change(i), squares, "the push may have the other sign", [flipped, balanced]),
    refute(bill_change(i), squares, "a move need not sum to zero", [at_seven]),
    refute(unsigned, unsigned, "no move pays, whatever the scale's sign", not_zero, "nonnegative"),
]

# %% tags=["evidence", "hide-cell"]
# Compare (7) with the library's formula and with its solver, on seeded games
compared = 0
for game, rule in random_games():
    values = evaluate(uncapped(i, t), i, t, data=data_of(game, rule))
    in_library = paper.uncapped_schedule(game, rule)
    tied = close(values, in_library, "on seeded games, the library computes (7)")
    if values.min() > 0:
        found = nash_equilibrium(replace(game, cap=np.inf), rule).schedule
        solver = close(found, values, "where (7) is positive, a general solver finds it too")
        compared += 1
on_games = [tied, solver, check(compared >= 5, "(7) is positive in at least five of those games")]

# %% tags=["evidence", "hide-input"]
# Give the verdict on Proposition 3.1
proposition_31.record(
    HOLDS,
    *on_games,
    *needs_the_sign,
    *wrong_variants,
    argued("that each user has one level in an equilibrium, and that a move changes some slot"),
    covers={
        "that one level for each user forces (7)": seven,
        "that the pushes add up to zero": no_net_push,
        "that (7) meets each demand": adds_up,
        "the cost of a move away from it": strict,
        "that this cost is never negative": never_pays,
    },
    uses=["Lemma A.1"],
    formal=["proposition_3_1"],
)

# %% [markdown]
# [Lean](../book/lean.md) is a program that checks whole proofs, with no step left to prose. The appendix checks [the paper's own proof](matrices.ipynb), which uses matrices.
#
# ## Try it yourself
#
# The push is the same for every user, so the smallest user is the first to be pushed below zero. Lower the first offset until (7) describes the real game (2).

# %%
my_demand, my_scale, my_offset = [2, 10], [1, 1], [12, 0]

# %% tags=["hide-input"]
# Draw (7) beside the real equilibrium
my_tariff = Tariff(offset=my_offset, scale=my_scale)
calm = np.zeros(len(my_scale))
mine = Game(renewable=calm, regular=calm, demand=my_demand, cap=np.inf)
formula = paper.uncapped_schedule(mine, my_tariff)
real = nash_equilibrium(mine, my_tariff).schedule
display(two_schedules(formula, real, ("Formula (7)", "Never below zero")))
negative = np.argwhere(formula < -1e-9 * mine.total_demand) + 1
if negative.size:
    user, slot = negative[0]
    display(Markdown(f"In slot {slot}, (7) is negative for user {user}, so it does not apply."))
else:
    display(Markdown("No entry of (7) is negative, so it is the real equilibrium too."))

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: Where the formula leaves the real game
#
# Two users need 2 and 10 units. The scale is $(1, 1)$ and the offset is $(a, 0)$ with $a \ge 0$. For which $a$ is no entry of (7) negative?

# %% [markdown]
# #### Solution

# %% [markdown]
# The push is $-a/2$ in slot 1 and $a/2$ in slot 2. So each user moves $a/6$ out of slot 1, where with no offset user 1 takes 1 unit. No entry is negative up to $a = 6$.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    edge, small = 6, {g: [2, 10], w_tilde: [1, 1]}
    unmoved = evaluate(uncapped(i, t), i, t, data=small | {r_tilde: [0, 0]})
    at_edge = evaluate(uncapped(i, t), i, t, data=small | {r_tilde: [edge, 0]})
    quoted("need {} and {} units. The scale is ${}$", *small[g], small[w_tilde])
    quoted("moves $a/{}$ out of slot 1", edge / (unmoved - at_edge)[0, 0])
    quoted("user 1 takes {} unit", unmoved[0, 0])
    quoted("up to $a = {}$", edge)
    exact(at_edge == [[0, 2], [4, 6]], "user 1 has just left slot 1")
    edge_push = evaluate(push(t), t, data=small | {r_tilde: [edge, 0]})
    exact(2 * edge_push == [-edge, edge], "the push is half the offset")

# %% [markdown]
# ### Exercise 2: Do the users even out the price?
#
# With no users, the price $\tilde r(t)/\tilde w(t)$ would differ from slot to slot. How much of that difference is left at the equilibrium (7)?

# %% [markdown]
# #### Solution

# %% [markdown]
# Put the users' total into the tariff (28).

# %% tags=["evidence", "hide-input"]
# Derive the price at (7)
with as_written():
    empty = r_tilde(t) / w_tilde(t)
    prices = (
        derive(price(t), given=[at_seven])
        .equals(g_N / W + n / (n + 1) * (R / W - empty) + empty, "insert the total")
        .equals(g_N / W + n / (n + 1) * (R / W) + 1 / (n + 1) * empty, "collect")
    )
prices

# %% [markdown]
# Only the last term differs between slots. So the share $1/(n+1)$ is left: a half with one user, and almost nothing with many.

# %% tags=["remove-cell"]
# Guard the share that is left
with guard():
    gap = (r_tilde(t) / w_tilde(t) - r_tilde(s) / w_tilde(s)) / (n + 1)
    prove(price(t) - price(s), gap, "that share of the difference is left", given=[at_seven])

# %% [markdown]
# ## What we learned
#
# - Without bounds there is one equilibrium, (7). Users copy the shape of the scale, and all make the same correction for the offset.
# - That formula may be negative or pass a cap. The real game needs [a different argument](uniqueness.ipynb).
