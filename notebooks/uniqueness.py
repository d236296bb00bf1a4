# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # One equilibrium
#
# ```{admonition} The question
# :class: question
# With bounds, we have no formula for the equilibrium. Is there still one, and only one? And can the users find it by taking turns?
#
# **You need:** the potential of the [primer](primer.ipynb), and [the cost of a move](one-user.ipynb#the-cost-of-a-move).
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
two users share two slots
and slot 2 is dear
needs 1 unit, the scale $(1, -1)$
the offset $(0, -2)$. The squares
the bill is 1 whatever
need 4 and 8 units, under the scale $(12, 4)$
the offset $(6, 4)$. They take
$6\Phi$ is $2x^2 + 2xy + 2y^2$
less $27x + 33y$
$4x + 2y = 27$ and $2x + 4y = 33$
They cross at $(3.5, 6.5)$
""")

# %% tags=["hide-input"]
# Load the library and the paper's symbols
from itertools import cycle, islice

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from sympy import Expr, KroneckerDelta, S, expand, lambdify, symbols

from gridlib import Game, Tariff, nash_equilibrium, paper
from gridlib.claims import HOLDS, argued, check, close, exact, quoted
from gridlib.display import Markdown, table
from gridlib.fleet import best_responses, regret
from gridlib.plots.style import BLUE, GREY, INK, RED, WIDTH, Picture, styled
from gridlib.symbolic import *
from gridlib.symbolic.games import data_of, random_games
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## Two users in one bowl
#
# Two users share two slots, and slot 2 is dear. Both start with as much as they can in slot 2, and then take turns at their best response.

# %%
demand, caps = [12, 12], [12, 7]
scale, offset = [1, 1], [0, 18]

# %% [markdown]
# Each minds only their own bill. Yet there is one function of both schedules, the **potential** $\Phi$, that falls at every turn by just what the mover saves. Each pair in the table gives user 1's energy, then user 2's.

# %% tags=["evidence", "hide-cell"]
# Define the potential
with as_written():
    own_squares = total(nu(j, t) ** 2, j)
    pieces = [1 / S(2) * nu_N(t) ** 2, r_tilde(t) * nu_N(t), 1 / S(2) * own_squares]
    of_total = total(nu_N(t) ** 2 / (2 * w_tilde(t)), t) + total(pieces[1] / w_tilde(t), t)
    Phi = define(r"\Phi", (), of_total + total(nu(j, t) ** 2 / (2 * w_tilde(t)), t, j))


# %% tags=["hide-input"]
# Let the users take turns until they hardly move, or twelve times
def packed(game: Game) -> np.ndarray:
    """The schedules that fill the earliest slots up to the caps."""
    most = game.usable_cap[:, None]
    return np.clip(game.demand[:, None] - most * np.arange(game.n_slots), 0, most)


nothing = np.zeros(len(scale))
pair = Game(renewable=nothing, regular=nothing, demand=demand, cap=caps)
tariff = Tariff(offset=offset, scale=scale)
case = data_of(pair, tariff)
visited, saved, turns = [packed(pair)[:, ::-1]], [], ["Start"]
for user in islice(cycle(range(pair.n_users)), 12):
    savings, plans = regret(pair, tariff, visited[-1]), visited[-1].copy()
    if savings.max() < 0.05:
        break
    plans[user] = best_responses(pair, tariff, plans)[user]
    visited.append(plans)
    saved.append(savings[user])
    turns.append(f"User&nbsp;{user + 1}")

path = np.array(visited)[:, :, 0]
heights = [evaluate(Phi, data=case | {nu: plans}) for plans in visited]
table(
    ["Turn", "Energy in slot 1", "The mover saves", r"$\Phi$"],
    zip(turns, path, ["", *saved], heights, strict=True),
    digits=1,
)

# %% [markdown]
# After that, neither wants to move. Each user has only one number to choose, so we can draw the contours of $\Phi$ as a map, which shows a bowl. User 1 moves sideways and user 2 moves up or down, each to the lowest point that they can reach.

# %% tags=["hide-input"]
# Draw the turns on a map of the potential
across, up = symbols("x y")


def on_the_map(data: dict[Expr, list[float]]) -> Expr:
    """The potential of two users and two slots, by what each takes in slot 1."""
    entries = {each(slot): data[each][slot - 1] for each in (w_tilde, r_tilde) for slot in (1, 2)}
    for user, early in enumerate((across, up), start=1):
        entries |= {nu(user, 1): early, nu(user, 2): data[g][user - 1] - early}
    return expand(written_out(Phi, users=2, slots=2).xreplace(entries))


@styled
def descent(game: Game, tariff: Tariff, path: np.ndarray) -> Picture:
    """The contour through each point of a ``path``, and the box that the bounds allow."""
    height = lambdify((across, up), on_the_map(data_of(game, tariff)))
    low, high = game.demand - game.usable_cap, game.usable_cap
    bottom = paper.uncapped_schedule(game, tariff)[:, 0]
    rest = nash_equilibrium(game, tariff).schedule[:, 0]
    figure = Figure(figsize=(WIDTH, 4.2))
    axes = figure.subplots()
    margin = game.demand.max() / 12
    first = np.minimum(low - margin, bottom - 3 * margin)
    last = np.maximum(high + margin, bottom + 3 * margin)
    grid = np.meshgrid(*np.linspace(first, last, 200).T)
    contours = np.unique(height(*path.T))
    axes.contour(*grid, height(*grid), contours, colors=GREY, linestyles="solid", linewidths=1)
    box = Rectangle(low, *(high - low), color=BLUE, alpha=0.15, lw=0, label="Within the bounds")
    axes.add_patch(box)
    axes.plot(*path.T, "o-", color=BLUE, markersize=5, label="Taking turns")
    axes.plot(*rest, "*", color=RED, markersize=15, label="Equilibrium")
    axes.plot(*bottom, "x", color=INK, markersize=8, label="Bottom of the bowl")
    axes.annotate("Start", path[0], xytext=(5, 7), textcoords="offset points")
    axes.set(xlabel="User 1's energy in slot 1", ylabel="User 2's energy in slot 1", aspect="equal")
    axes.grid(False)
    figure.legend(loc="outside upper center", ncols=2)
    stops = ", ".join(f"({x:.3g}, {y:.3g})" for x, y in path)
    alt = (
        f"Oval contours around the point ({bottom[0]:.3g}, {bottom[1]:.3g}), and a box of allowed "
        f"choices. A path of horizontal and vertical steps in the box visits {stops}. "
        "No step climbs to a higher contour."
    )
    return Picture(figure, alt)


if (pair.n_users, pair.n_slots) == (2, 2):
    picture = descent(pair, tariff, path)
    display(picture)
else:
    display(Markdown("The map can show only two users and two slots."))

# %% [markdown]
# User 2's cap puts the bottom of the bowl out of reach. The walk ends at the lowest point *within the bounds*.

# %% tags=["remove-cell"]
# Guard the text about the table and the map
with guard():
    quoted("{:words} users share {:words} slots", pair.n_users, pair.n_slots)
    quoted("and slot {} is dear", np.argmax(tariff.price(nothing)) + 1)
    falls = -np.diff(heights)
    check(np.allclose(saved, falls, rtol=0, atol=1e-9), "the potential falls by the mover's saving")
    close(regret(pair, tariff, visited[-1]), 0, "after the last turn neither wants to move")
    check(pair.n_users == pair.n_slots == 2, "each of two users has only one number to choose")
    close(picture.data("Equilibrium"), path[-1, 1], "the turns end at the star")
    free = paper.uncapped_schedule(pair, tariff)
    check(free[1].max() > pair.cap[1], "user 2's cap puts the bottom of the bowl out of reach")

# %% [markdown]
# ## Finding the potential
#
# We want one function that changes just as the mover's bill does, whoever moves. So its slope in $\nu_i(t)$ must be the marginal cost $m_i(t)$, for every user $i$ at once. Take the marginal cost apart, and ask of each part what it is the slope of.

# %% tags=["evidence", "hide-input"]
# Write the marginal cost as a sum of slopes
with as_written():
    slopes = [1 / w_tilde(t) * derivative(piece, nu(i, t)) for piece in pieces]
    parts = (
        derive(marginal(i, t))
        .equals(price(t) + nu(i, t) / w_tilde(t), "the marginal cost")
        .equals(1 / w_tilde(t) * (nu_N(t) + r_tilde(t) + nu(i, t)), "the tariff (28)")
        .equals(slopes[0] + slopes[1] + slopes[2], "each part is a slope")
    )
parts

# %% [markdown]
# None of the three functions in the last line mentions $i$, so they serve every user. Divide each by the scale, and add them up over the slots.

# %% tags=["evidence", "hide-input"]
# Show the potential
show(Phi)

# %% [markdown]
# This is an *exact potential* in the sense of [Monderer and Shapley (1996)](../book/bibliography.md#monderer1996).
#
# ## How the potential changes
#
# Let every user $i$ make a move $z_i$, and write $z_{\mathcal N}$ for the sum of the moves. The change in $\Phi$ will have two parts: $D_i$ is user $i$'s move valued at their marginal costs, and $Q$ holds the squares.

# %% tags=["evidence", "hide-input"]
# Define the two parts of the change
z = unknown("z_{%s}(%s)", n, T)


def potential_after(moves: Expr) -> Expr:
    """The potential once each user j has made their move, an expression in j and t."""
    load = nu_N(t) + total(moves, j)
    own = total((nu(j, t) + moves) ** 2, j)
    return total((load**2 / 2 + r_tilde(t) * load + own / 2) / w_tilde(t), t)


rise = define(r"\Delta \Phi", (), potential_after(z(j, t)) - Phi)
with as_written():
    z_N = define(r"z_{\mathcal N}(%s)", (t,), total(z(j, t), j))
    D = define("D_{%s}", (i,), total(marginal(i, t) * z(i, t), t))
    Q = define("Q", (), total(1 / (2 * w_tilde(t)) * (z_N(t) ** 2 + total(z(i, t) ** 2, i)), t))
show(D, Q)

# %% [markdown]
# Put $\nu + z$ into $\Phi$ and multiply out each square. The old terms cancel.

# %% tags=["evidence"]
with as_written():
    from_total = total((nu_N(t) + r_tilde(t)) / w_tilde(t) * z_N(t), t)
    from_own = total(nu(i, t) / w_tilde(t) * z(i, t), t, i)
    by_user = (nu_N(t) + r_tilde(t) + nu(i, t)) / w_tilde(t) * z(i, t)
    everyone = (
        derive(rise)  # the potential after the moves, less the potential before
        .equals(from_total + from_own + Q, "multiply out")
        .equals(total(by_user, i, t) + Q, r"split $z_{\mathcal N}$ by user")
        .equals(total(D(i), i) + Q, "the fraction is $m_i(t)$")
    )
everyone

# %% [markdown]
# Call this the **change formula**. The scale is positive, so $Q$ is positive unless nobody moves.
#
# Write $\Delta_i \Phi$ for the change when user $i$ moves alone, by $z$. Then $z_{\mathcal N} = z$, so the bracket in $Q$ is $2 z(t)^2$. So $\Phi$ follows the mover's bill exactly, as it did in the table.

# %% tags=["evidence", "hide-input"]
# Derive the change when one user moves
only_i = potential_after(KroneckerDelta(i, j) * move(t))
Phi_change = define(r"\Delta_{%s} \Phi", (i,), only_i - Phi)
with as_written():
    squares = total(move(t) ** 2 / w_tilde(t), t)
    alone = (
        derive(Phi_change(i))
        .equals(total(marginal(i, t) * move(t), t) + squares, "the change formula, one mover")
        .equals(bill_change(i), "the cost of a move")
    )
alone

# %% [markdown]
# ## There is exactly one equilibrium

# %% tags=["evidence", "hide-input"]
# State Proposition 3.2
proposition = Result(
    "Proposition 3.2",
    r"With a positive scale $\tilde w$, the game with bounds (2) has exactly one Nash equilibrium. "
    "It is strict: a user who leaves it pays more.",
    title="one strict equilibrium",
)
proposition

# %% [markdown]
# Call a move **allowed** if the new schedule meets the user's demand and bounds. *At a best response, every allowed move has $D_i \ge 0$.* To see why, suppose that one had $D_i < 0$. Half of that move is allowed too, since it ends between two allowed schedules. Halving a move halves $D_i$ but quarters the squares, so a small enough part of it would lower the bill.
#
# Now start from an equilibrium, and let the users make any allowed moves.

# %% tags=["evidence", "hide-input"]
# Derive that an equilibrium is the lowest point
with as_written():
    lowest = everyone.recall("the change formula").at_least(
        Q, "all are at a best response", given=[D(i) >= 0]
    )
lowest

# %% [markdown]
# ```{admonition} Proof
# :class: argued formal
# **There is an equilibrium.** The game assumes that uniform use, $g_i/T$ in each slot, is allowed. The allowed schedules form a closed and bounded set, so the continuous function $\Phi$ has a lowest point on it. A user who could lower their bill there would lower $\Phi$ as well. So that point is an equilibrium.
#
# **There is no other.** By the last display, all other allowed schedules have a higher potential than an equilibrium. If there were two equilibria, each would be higher than the other.
#
# **It is strict.** A user who leaves it raises $\Phi$, and so their own bill.
# ```
#
# **Why the scale must be positive.** Take one user who needs 1 unit, the scale $(1, -1)$ and the offset $(0, -2)$. The squares in $Q$ cancel, and the bill is 1 whatever the user does. So every schedule is an equilibrium.

# %% tags=["evidence", "hide-cell"]
# Show that every schedule is an equilibrium under a scale with a negative entry
signed = {w_tilde: [1, -1], r_tilde: [0, -2], g: [1]}
bills = []
for in_first in (0, S.Half, 1):
    bills.append(evaluate(bill(1), data=signed | {nu: [[in_first, signed[g][0] - in_first]]}))
needs_the_sign = [
    exact(evaluate(Q, data=signed | {z: [[1, -1]]}) == 0, "under the scale (1, -1), $Q$ is zero"),
    exact(len(set(bills)) == 1, "there the quadratic bill is equal at three points, and so at all"),
]

# %% tags=["remove-cell"]
# Guard the numbers of the counterexample
with guard():
    quoted("needs {} unit, the scale ${}$", *signed[g], signed[w_tilde])
    quoted("the offset ${}$. The squares", signed[r_tilde])
    quoted("the bill is {} whatever", bills[0])

# %% tags=["evidence", "hide-cell"]
# Prove that uniform use meets the demand, and that the squares are never negative
uniform = prove(total(g(i) / T, t), g(i), "uniform use meets the demand")
convex = prove(rise - total(D(i), i), Q, "the potential is convex", sign="nonnegative")

# %% tags=["evidence", "hide-cell"]
# Find the equilibrium of seeded games in two ways: by taking turns, and with the library's solver
with_bounds = 0
for game, mild in random_games():
    rule = Tariff(offset=10 * mild.offset, scale=mild.scale)  # uneven enough to meet the bounds
    by_turns = paper.algorithm1(game, rule, tolerance=1e-11).schedule
    by_solver = nash_equilibrium(game, rule).schedule
    found = close(by_turns, by_solver, "on seeded games, turns and a solver end at one point", 1e-8)
    to_uniform = {nu: by_turns, z: game.demand[:, None] / game.n_slots - by_turns}
    valued = evaluate(D(i), i, data=data_of(game, rule) | to_uniform)
    no_gain = check(valued > -1e-8, r"from that point, a move to uniform use has $D_i \ge 0$")
    with_bounds += not np.allclose(by_turns, paper.uncapped_schedule(game, rule))
on_games = [found, no_gain, check(with_bounds >= 3, "bounds matter in three or more of the games")]

# %% tags=["evidence", "hide-input"]
# Give the verdict on Proposition 3.2
proposition.record(
    HOLDS,
    *on_games,
    *needs_the_sign,
    argued("that an equilibrium exists, and that the squares make it unique and strict"),
    covers={
        "that uniform use meets the demand": uniform,
        "that the potential follows the mover's bill": alone,
        "that leaving an equilibrium raises the potential by a sum of squares or more": lowest,
        "that this sum is never negative": convex,
    },
    formal=["proposition_3_2"],
)

# %% [markdown]
# Proposition 3.2 is all that [the optimal price](optimal-price.ipynb) needs. The paper proves it by [a theorem of Rosen](rosen.ipynb).
#
# ## Taking turns leads there
#
# In a **sweep**, each user in turn switches to their best response. [Algorithm 1](algorithms.ipynb) repeats sweeps until one changes the schedules by less than a tolerance. The paper's [argument that sweeps converge](papers-road.ipynb) covers only the game without bounds. The potential covers both games.

# %% tags=["evidence", "hide-input"]
# State the result on the potential
result_a = Result(
    "Book result A",
    r"With a positive scale, the users' game has a potential $\Phi$: when one user moves, it "
    "changes by exactly as much as that user's bill. Its lowest point within the bounds is the "
    "equilibrium of Proposition 3.2. Taking turns, which is Algorithm 1, converges to that point "
    "and stops for every positive tolerance.",
    title="the potential",
)
result_a

# %% [markdown]
# Only the last sentence is left to prove. Every turn goes downhill, but the steps might dwindle while the lowest point is still far away. So we ask *how far* a turn goes down. Stand at the best response that user $i$ has just reached, and let $z$ be the move back, which is allowed.

# %% tags=["evidence", "hide-input"]
# Derive how far a turn goes down
with as_written():
    D_alone = define("D_{%s}", (i,), total(marginal(i, t) * move(t), t))
    climb = (
        derive(Phi_change(i))
        .equals(D_alone(i) + squares, "the change formula, one mover")
        .at_least(squares, "the user is at a best response", given=[D_alone(i) >= 0])
    )
climb

# %% [markdown]
# The way back climbs by at least these squares, so the turn itself fell by at least as much.
#
# ```{admonition} Proof
# :class: argued
# **The turns become small.** The potential cannot fall below its lowest value. So the falls of all turns have a finite sum, and they tend to zero. By the last display, the moves tend to zero too. Hence Algorithm 1 stops, whatever its tolerance.
#
# **Small turns mean that the end is near.** Stand at the end of a sweep, and let the moves $z_i$ lead from there to the equilibrium.
#
# 1. User $i$ has not moved since their turn, so $z_i$ was an allowed move then too. They were at a best response, so $D_i$ was at least zero.
# 2. The later users' turns have changed $m_i(t)$ a little. In $D_i$ that change is multiplied by $z_i(t)$, whose size is at most the demand. So $D_i$ has fallen by at most some small number $\eta$, and now $D_i \ge -\eta$. As the turns become small, $\eta$ tends to zero.
# 3. The equilibrium is the lowest point, so $\Delta\Phi \le 0$. By the change formula, $Q \le -\sum_i D_i \le n \eta$.
#
# So $Q$ tends to zero. It is a sum of squares of the $z_i(t)$, so the distance to the equilibrium tends to zero too.
# ```

# %% tags=["evidence", "hide-cell"]
# Prove the potential's slope, and try two variants that put the price for the marginal cost
its_slope = prove(derivative(Phi, nu(i, t)), marginal(i, t), "the slope of the potential")
wrong_variants = [
    refute(Phi_change(i), total(price(t) * move(t), t), "one mover changes it by price times move"),
    refute(rise, total(price(t) * z(i, t), i, t) + Q, "the change formula holds with the price"),
]

# %% tags=["evidence", "hide-input"]
# Give the verdict on the potential
result_a.record(
    HOLDS,
    *on_games,
    *wrong_variants,
    argued("that the turns become small, and that the equilibrium is then near"),
    covers={
        "that the potential's slope is the marginal cost": its_slope,
        "the change formula": everyone,
        "that the potential follows the mover's bill": alone,
        "how far a turn lowers it": climb,
    },
    uses=["Proposition 3.2", "Book result N"],
)

# %% [markdown]
# ## Try it yourself
#
# The users start at uniform use, or packed into the earliest slots. The table shows their total in each slot. Change the caps or the tariff. Can you make the two starts end in different places?

# %%
my_demand, my_caps, my_scale, my_offset = [4, 6, 5], [2, 5, 4], [3, 1, 3], [2, 0, 0]

# %% tags=["hide-input"]
# Take turns from both starts
my_tariff = Tariff(offset=my_offset, scale=my_scale)
calm = np.zeros(len(my_scale))
mine = Game(renewable=calm, regular=calm, demand=my_demand, cap=my_caps)
runs = [paper.algorithm1(mine, my_tariff, start=start) for start in (None, packed(mine))]
rows = []
for sweeps in range(3):
    rows.append([sweeps, *(run.totals[min(sweeps, run.iterations)] for run in runs)])
rows.append(["At the end", *(run.totals[-1] for run in runs)])
table(["Sweeps", "From uniform use", "From the packed start"], rows)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: The bowl, by hand
#
# Two users with no caps need 4 and 8 units, under the scale $(12, 4)$ and the offset $(6, 4)$. They take $x$ and $y$ in slot 1. Write out $\Phi$ and find its lowest point.

# %% [markdown]
# #### Solution

# %% [markdown]
# Up to a constant, $6\Phi$ is $2x^2 + 2xy + 2y^2$ less $27x + 33y$. Both slopes are zero where $4x + 2y = 27$ and $2x + 4y = 33$. These two lines are the users' best responses. They cross at $(3.5, 6.5)$.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    small = {w_tilde: [12, 4], r_tilde: [6, 4], g: [4, 8]}
    factor = 6
    bowl = (factor * on_the_map(small)).as_poly(across, up)
    aa, ab, bb, a1, b1 = map(bowl.coeff_monomial, (across**2, across * up, up**2, across, up))
    quoted("need {} and {} units, under the scale ${}$", *small[g], small[w_tilde])
    quoted("the offset ${}$. They take", small[r_tilde])
    quoted(r"${}\Phi$ is ${}x^2 + {}xy + {}y^2$", factor, aa, ab, bb)
    quoted("less ${}x + {}y$", -a1, -b1)
    quoted("${}x + {}y = {}$ and ${}x + {}y = {}$", 2 * aa, ab, -a1, ab, 2 * bb, -b1)
    crossing = np.linalg.solve(np.array([[2 * aa, ab], [ab, 2 * bb]], float), [-int(a1), -int(b1)])
    free = Game(renewable=[6, 0], regular=[0, 0], demand=small[g], cap=np.inf)
    played = nash_equilibrium(free, Tariff(small[r_tilde], small[w_tilde]))
    close(played.schedule[:, 0], crossing, "the lowest point is the equilibrium")
    quoted("They cross at ${}$", crossing)

# %% [markdown]
# ### Exercise 2: A tempting guess
#
# Is the sum of all the users' bills a potential too?

# %% [markdown]
# #### Solution

# %% [markdown]
# No. Its slope has an extra term: what user $i$ adds to the *others'* bills, which a selfish user ignores.

# %% tags=["evidence", "hide-input"]
# Derive the slope of the sum of the bills
with as_written():
    all_bills = (
        derive(derivative(total(bill(j), j), nu(i, t)))
        .equals(price(t) + nu_N(t) / w_tilde(t), "the product rule")
        .equals(marginal(i, t) + others(i, t) / w_tilde(t), "take out the marginal cost")
    )
all_bills

# %% [markdown]
# ## What we learned
#
# - Whoever lowers their own bill lowers one common function, the potential, by as much.
# - Its lowest point within the bounds is the only equilibrium, and taking turns leads there.
#
# So the leader can count on one answer to each tariff, and can look for [the optimal price](optimal-price.ipynb).
