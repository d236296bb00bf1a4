# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Uniqueness by Rosen
#
# ```{admonition} The question
# :class: question
# With bounds, the paper gets a single equilibrium from a theorem of Rosen. What does that theorem ask for, and does our game meet it?
#
# **You need:** the gradient $G_i$ and the matrix $C$ from [the paper's own proofs](matrices.ipynb). The scale is positive throughout.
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
= 2 (z_1 + z_2)^2 + 2 z_1^2 + 2 z_2^2
between 0 and 1, and let both pay $(d_1 + d_2 - 1)^2$
adds up to 1 is
entries of $J$ are 2, and the move $z = (1, -1)$
both with the scale 1, and
has 4 on its diagonal and 2 everywhere else
has the eigenvalue 2. A vector of ones has the eigenvalue $2(n + 1)$
""")

# %% tags=["hide-input"]
# Load the library and the paper's symbols
import numpy as np
import sympy as sp
from sympy import Eq, KroneckerDelta, S

from gridlib import InputError, Tariff, nash_equilibrium
from gridlib.claims import HOLDS, argued, check, cited, close, exact, quoted
from gridlib.display import table
from gridlib.symbolic import *
from gridlib.symbolic.games import data_of, random_games
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## Two users and two slots
#
# With two slots, a user chooses one number: what they take in slot 1. The slope of their bill in that number is their gradient $G_i$. The **Jacobian** $J$ says how fast each user's gradient changes with each user's number.

# %%
first_scale, second_scale = 1, 1

if min(first_scale, second_scale) <= 0:
    raise InputError("a scale is not positive: the price must rise with the load.")
early, needs = sp.Matrix(sp.symbols("x_1 x_2")), sp.Matrix(sp.symbols("g_1 g_2"))
late, offsets = needs - early, sp.symbols("r_1 r_2")
first_price = (sum(early) + offsets[0]) / first_scale
second_price = (sum(late) + offsets[1]) / second_scale
bills = first_price * early + second_price * late
pair = sp.Matrix([bills[user].diff(early[user]) for user in range(2)]).jacobian(early)
pair

# %% [markdown]
# This matrix is positive definite, since $z^\top J z = 2 (z_1 + z_2)^2 + 2 z_1^2 + 2 z_2^2$. Why should that leave room for only one equilibrium?

# %% tags=["remove-cell"]
# Guard the text about the small Jacobian
with guard():
    quoted("= {} (z_1 + z_2)^2 + {} z_1^2 + {} z_2^2", *3 * [pair[0, 1]])
    check(float(pair[0, 1]) > 0, "the Jacobian is positive definite")
    both = sp.Matrix(sp.symbols("z_1 z_2"))
    in_squares = pair[0, 1] * (sum(both) ** 2 + both.dot(both))
    exact(sp.expand(both.dot(pair * both) - in_squares) == 0, "its form is a sum of squares")

# %% [markdown]
# Suppose that there were two. Let $G$ hold the gradients at the first, and let $z_i$ be the move that takes user $i$ to the second. A small part of that move respects the bounds, and changes the bill in proportion to $G_i z_i$. At an equilibrium it cannot be a gain.
#
# At the second equilibrium the gradients are $G + Jz$, because they are linear in the schedules. There a small step *back* cannot be a gain. Add each of these two facts over the users.

# %% tags=["evidence", "hide-input"]
# State that nobody gains at the first equilibrium
slope, z, rate = unknown("G_{%s}", n), unknown("z_{%s}", n), unknown("J_{%s%s}", n, n)
with as_written():
    there = total((slope(i) + total(rate(i, j) * z(j), j)) * z(i), i)
    forwards = suppose(relation(0, "<=", total(slope(i) * z(i), i)), "no gain at the first")
forwards

# %% tags=["evidence", "hide-input"]
# Derive that the move between two equilibria is zero
with as_written():
    squeezed = suppose(relation(there, "<=", 0), "no gain at the second").so(
        relation(total(z(i) * rate(i, j) * z(j), i, j), "<=", 0),
        "subtract the first",
        using=[forwards],
    )
squeezed

# %% [markdown]
# For a positive definite $J$ the last line forces $z = 0$, so the two equilibria are the same.
#
# **Why convex bills are not enough.** Let two users each choose a number $d_i$ between 0 and 1, and let both pay $(d_1 + d_2 - 1)^2$. Each bill is convex, yet every pair that adds up to 1 is an equilibrium. Here all four entries of $J$ are 2, and the move $z = (1, -1)$ has $z^\top J z = 0$.

# %% tags=["remove-cell"]
# Guard the counterexample with convex bills
with guard():
    choices, goal, along = sp.symbols("d_1 d_2"), 1, sp.Matrix([1, -1])
    shared_bill = (sum(choices) - goal) ** 2
    singular = sp.hessian(shared_bill, choices)
    quoted("between 0 and {}, and let both pay $(d_1 + d_2 - {})^2$", goal, goal)
    quoted("adds up to {} is", goal)
    quoted("entries of $J$ are {}, and the move $z = {}$", *set(singular), list(along))
    exact(shared_bill.subs(choices[1], goal - choices[0]) == 0, "every such pair pays nothing")
    exact(along.dot(singular * along) == 0, "the form vanishes along that move")

# %% [markdown]
# ## Rosen's theorem
#
# [Rosen (1965)](../book/bibliography.md#rosen1965) proved that a positive definite Jacobian leaves one equilibrium, for any number of choices, and for gradients that need not be linear. With $T$ slots, each user's gradient has $T - 1$ entries. We stack them all into one vector, and $J$ is that vector's matrix of derivatives.

# %% tags=["evidence", "hide-input"]
# State Lemma 4.5
lemma_45 = Result(
    "Lemma 4.5",
    "Rosen's theorem, which is cited: let each user's schedules form a non-empty, bounded, "
    "closed, convex region, on which their bill is convex. If the Jacobian of the users' "
    "gradients is symmetric and positive definite everywhere, the game has exactly one Nash "
    "equilibrium.",
    title="one equilibrium with bounds",
)
lemma_45

# %% [markdown]
# ## Our game meets it
#
# By (32) and (34) the gradient is linear in the schedules, so we can read $J$ off it. The entry $J_{ip,jq}$ is the slope of $G_i(p)$ in $\nu_j(q)$.

# %% tags=["evidence", "hide-input"]
# Show the gradient and the Jacobian
with as_written():
    pull = total(C(p, q) * (nu(i, q) + nu_N(q)), q) - g_tilde(i, p)
    stacked = define("G_{%s}(%s)", (i, p), pull)
    J = define("J_{%s%s,%s%s}", (i, p, j, q), (1 + KroneckerDelta(i, j)) * C(p, q))
show(stacked, J)

# %% [markdown]
# So $J$ has $2C$ in its diagonal blocks and $C$ in all the others, and it is symmetric.

# %% tags=["remove-cell"]
# Guard the text about the blocks of J
with guard():
    at_scales = {n: 2, w_tilde: [first_scale, second_scale]}
    two_slots = evaluate(J(i, p, j, q), i, p, j, q, data=at_scales).reshape(2, 2)
    close(two_slots, pair.tolist(), "the formula gives the small Jacobian")
    three_slots = evaluate(J(i, p, j, q), i, p, j, q, data={n: 2, w_tilde: [1, 1, 1]})
    factor = sp.Matrix([[2, 1], [1, 2]])  # With this scale, both factors are the same matrix.
    blocks = sp.Matrix(three_slots.reshape(4, 4).tolist())
    exact(blocks == sp.kronecker_product(factor, factor), "J is the paper's Kronecker product")

# %% [markdown]
# To see that it is positive definite, take any vector $z$. Give each user a last entry that makes their sum zero, so that $z_i$ is a move, and write $z_{\mathcal N}$ for the sum of the moves. By (20), the matrix $C$ gives the square of each early entry over its scale, plus the square of their sum over the last scale. In a move, that sum is minus the last entry.

# %% tags=["evidence", "hide-input"]
# Derive that the Jacobian's form is a sum of squares
shift = unknown("z_{%s}(%s)", n, T)
keeps_demand = Eq(total(shift(i, t), t), 0)
form = define(r"z^\top J z", (), total(J(i, p, j, q) * shift(i, p) * shift(j, q), i, p, j, q))
with as_written():
    z_N = define(r"z_{\mathcal N}(%s)", (t,), total(shift(j, t), j))
    together = total(C(p, q) * z_N(p) * z_N(q), p, q)
    each_alone = total(C(p, q) * shift(i, p) * shift(i, q), i, p, q)
    all_squares = total(1 / w_tilde(t) * (z_N(t) ** 2 + total(shift(i, t) ** 2, i)), t)
    definite = (
        derive(form)
        .equals(together + each_alone, "add over the blocks")
        .equals(all_squares, "(20); a move sums to zero", given=[keeps_demand])
    )
definite

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# The squares are positive unless nobody moves, so $J$ is positive definite. Each bill is convex by Lemma 4.1. A user's schedules form a box cut by a plane, which is bounded, closed and convex, and holds uniform use.
# ```
#
# These squares are twice the $Q$ of [the potential](uniqueness.ipynb), since $J$ is its matrix of second derivatives.


# %% tags=["evidence", "hide-cell"]
# Prove that the stacked vector holds the slopes of the users' bills
is_gradient = prove(stacked(i, p), gradient(i, p), "by (34)", given=[on_demand])
first_order = total(gradient(i, p) * move(p), p)
second_order = total(move(t) ** 2 / w_tilde(t), t)
gives_slopes = prove(
    bill_change(i), first_order + second_order, "one user's move", given=[on_demand, balanced]
)

# %% tags=["evidence", "hide-cell"]
# Prove that J is its Jacobian, and try a wrong variant
jacobian = prove(derivative(stacked(i, p), nu(j, q)), J(i, p, j, q), "the Jacobian")
after_moves = total(C(p, q) * (nu(i, q) + shift(i, q) + nu_N(q) + z_N(q)), q) - g_tilde(i, p)
change = after_moves - stacked(i, p)
is_linear = prove(change, total(J(i, p, j, q) * shift(j, q), j, q), "a linear change")
same_blocks = refute(change, total(C(p, q) * shift(j, q), j, q), "$J$ has $C$ in every block")

# %% tags=["evidence", "hide-cell"]
# Prove that J is symmetric, and that its form is never negative
symmetric = prove(J(i, p, j, q), J(j, q, i, p), "it is symmetric")
never_negative = prove(form, all_squares, "its form", given=[keeps_demand], sign="nonnegative")

# %% tags=["evidence", "hide-input"]
# Give the verdict on Lemma 4.5
lemma_45.record(
    HOLDS,
    is_gradient,
    gives_slopes,
    is_linear,
    never_negative,
    same_blocks,
    argued("the sets of schedules are non-empty, closed, bounded and convex"),
    cited("Rosen's theorem"),
    remark=r"Its hypotheses hold here whenever $\tilde w(t) > 0$.",
    covers={
        "the Jacobian": jacobian,
        "its symmetry": symmetric,
        "that its quadratic form is a sum of squares": definite,
    },
    uses=["Lemma 4.1"],
)

# %% [markdown]
# ## The equilibrium is strict
#
# Rosen's theorem does not say so, and the paper adds an argument. Let user $i$ leave the equilibrium by an allowed move $z \ne 0$. The midpoint of the two schedules is allowed too, so its bill $u_i^{\text{mid}}$ is no lower than the equilibrium's. The paper goes on by contradiction; we use the marginal cost $m_i$.

# %% tags=["evidence", "hide-input"]
# Derive strictness from (25)
with as_written():
    halfway = (price(t) + move(t) / (2 * w_tilde(t))) * (nu(i, t) + move(t) / 2)
    midpoint = define(r"u_{%s}^{\text{mid}}", (i,), total(halfway, t))
    twenty_five = relation(midpoint(i), ">=", bill(i))
    squares, valued = total(move(t) ** 2 / w_tilde(t), t), total(marginal(i, t) * move(t), t)
    strict = (
        suppose(twenty_five, "an equilibrium, by (3)")
        .numbered(25)
        .so(relation(1 / S(2) * valued + 1 / S(4) * squares, ">=", 0), "the cost of half the move")
        .so(relation(valued + squares, ">=", 1 / S(2) * squares), "double, add squares", times=2)
        .so(relation(bill_change(i), ">=", 1 / S(2) * squares), "the cost of the whole move")
    )
strict

# %% [markdown]
# The squares are positive, so the move costs more. A cell also checks (25) numerically, at equilibria with bounds.

# %% tags=["evidence", "hide-cell"]
# Check (25) on seeded games, for each user's move from the equilibrium to uniform use
prove(total(nu(i, t) + move(t) / 2, t), g(i), "the midpoint's demand", [on_demand, balanced])
at_rest = []
for game, mild in random_games():
    rule = Tariff(offset=10 * mild.offset, scale=mild.scale)  # uneven enough to meet the bounds
    schedule = nash_equilibrium(game, rule).schedule
    for user in range(game.n_users):
        to_uniform = game.demand[user] / game.n_slots - schedule[user]
        as_user_1 = np.roll(schedule, -user, axis=0)
        at_rest.append(data_of(game, rule) | {nu: as_user_1, move: to_uniform})
verify(relation(midpoint(1), ">=", bill(1)), at_rest, "on seeded games, no midpoint is cheaper")

# %% [markdown]
# ## Try it yourself
#
# A symmetric matrix is positive definite when all its eigenvalues are positive. Try other scales, or more users.

# %%
my_users, my_scales = 3, [[1, 2, 4], [1, -2, 4]]


def least_eigenvalue(scale: list[float], users: int) -> float:
    if len(scale) < 2 or not all(scale):
        raise InputError(f"a scale is {scale}: give two or more slots, and no zero.")
    if not isinstance(users, int) or users < 1:
        raise InputError(f"my_users is {users}: give a whole number, at least 1.")
    slopes = 1 / np.array(scale)
    block = np.diag(slopes[:-1]) + slopes[-1]  # the matrix C
    return np.linalg.eigvalsh(np.kron(np.eye(users) + 1, block)).min()


rows = []
for scale in my_scales:
    least = least_eigenvalue(scale, my_users)
    rows.append((scale, least, "applies" if least > 1e-12 else "does not apply"))
table(["Scale", "Least eigenvalue of $J$", "Rosen's theorem"], rows)

# %% tags=["remove-cell"]
# Guard the function above
with guard():
    derived = evaluate(J(i, p, j, q), i, p, j, q, data={n: 2, w_tilde: [1, 2, 4]})
    lowest = np.linalg.eigvalsh(derived.reshape(4, 4).astype(float)).min()
    close(least_eigenvalue([1, 2, 4], 2), lowest, "the function builds the Jacobian derived above")

# %% [markdown]
# ## Exercise

# %% [markdown]
# ### Exercise 1: Any number of users
#
# Take two slots, both with the scale 1, and $n$ users. Find the eigenvalues of $J$.

# %% [markdown]
# #### Solution

# %% [markdown]
# The matrix has 4 on its diagonal and 2 everywhere else. So it doubles each entry of a vector, and adds twice the sum of all entries. A vector whose entries sum to zero has the eigenvalue 2. A vector of ones has the eigenvalue $2(n + 1)$.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    unit, vector = 1, unknown("v_{%s}", n)
    own, other = evaluate(J(1, 1, j, 1), j, data={n: 2, w_tilde: [unit, unit]})
    quoted("both with the scale {}, and", unit)
    quoted("has {} on its diagonal and {} everywhere else", own, other)
    quoted("has the eigenvalue {}. A vector of ones has the eigenvalue ${}(n + 1)$", other, other)
    entry = other + (own - other) * KroneckerDelta(i, j)
    image, sums_to_zero = total(entry * vector(j), j), Eq(total(vector(j), j), 0)
    prove(image, other * vector(i), "a vector that sums to zero is an eigenvector", [sums_to_zero])
    prove(total(entry, j), other * (n + 1), "a vector of ones is an eigenvector")

# %% [markdown]
# ## What we learned
#
# Our game meets Rosen's conditions, so it has exactly one equilibrium with bounds, as the paper says. That the users find it takes [the potential](uniqueness.ipynb#taking-turns-leads-there).
