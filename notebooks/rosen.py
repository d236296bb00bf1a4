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
# [The last chapter](papers-road.ipynb) dropped the bounds. With them, the paper gets a single equilibrium from a theorem of Rosen. What does that theorem ask for, and does our game meet it? No later chapter needs the answer, so you may skip to [the optimal price](optimal-price.ipynb).
#
# **You need:** the gradient $G_i$ and the matrix $C$ from [One user's problem](one-user.ipynb), and the users' conditions (36) from the last part of [the game without bounds](without-caps.ipynb). The scale is positive throughout.
# ```

# %% tags=["remove-cell"]
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

begin(r"""
Take the scale 1 in both
The price there rises by 1, and
rises by 4, and the other user's by 2
= 2 (z_1 + z_2)^2 + 2 z_1^2 + 2 z_2^2
between 0 and 1, and let both pay $(d_1 + d_2 - 1)^2$
adds up to 1 is
entries of $J$ are 2, and the move $z = (1, -1)$
two slots and the scale 1, but
has 4 on its diagonal and 2 everywhere else
has the eigenvalue 2. A vector of ones has the eigenvalue $2(n + 1)$
""")

# %% tags=["hide-input"]
import numpy as np
import sympy as sp
from sympy import Eq, KroneckerDelta, S

from gridlib.claims import HOLDS, argued, check, cited, close, exact, quoted
from gridlib.display import table
from gridlib.symbolic import *
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## Two users and two slots
#
# With two slots, a user chooses one number: what they take in slot 1. The slope of user $i$'s bill in that number is their gradient $G_i$. It is the marginal cost in slot 1 less that in slot 2.
#
# Take the scale 1 in both slots, and let one user move a unit into slot 1. The price there rises by 1, and the price in slot 2 falls by as much. A marginal cost counts the user's own energy once more, so the mover feels both changes twice. Their own gradient rises by 4, and the other user's by 2. The table of these rates is called the **Jacobian** $J$.

# %% tags=["hide-input"]
flat, (first, second) = [1, 1], sp.symbols("r_1 r_2")
early, needs = sp.Matrix(sp.symbols("x_1 x_2")), sp.Matrix(sp.symbols("g_1 g_2"))
late = needs - early
bills = (sum(early) + first) / flat[0] * early + (sum(late) + second) / flat[1] * late
pair = sp.Matrix([bills[user].diff(early[user]) for user in range(2)]).jacobian(early)
show((unknown("J"), pair))

# %% [markdown]
# A matrix is **positive definite** if $z^\top J z > 0$ for every vector $z \ne 0$. This one is, since $z^\top J z = 2 (z_1 + z_2)^2 + 2 z_1^2 + 2 z_2^2$. Why should that leave room for only one equilibrium?
#
# Suppose that there were two. Let $G$ hold the gradients at the first, and let $z_i$ be the move that takes user $i$ to the second. Both ends of that move respect the bounds, so a small part of it does too. That small step changes the bill in proportion to $G_i z_i$, and at an equilibrium it cannot be a gain.
#
# At the second equilibrium the gradients are $G + Jz$, because they are linear in the schedules. There a small step *back* cannot be a gain. Add each of these two facts over the users.

# %% tags=["hide-input"]
slope, z, rate = unknown("G_{%s}", n), unknown("z_{%s}", n), unknown("J_{%s%s}", n, n)
with as_written():
    there = total((slope(i) + total(rate(i, j) * z(j), j)) * z(i), i)
    forwards = suppose(relation(0, "<=", total(slope(i) * z(i), i)), "no gain at the first")
forwards

# %% tags=["hide-input"]
with as_written():
    squeezed = suppose(relation(there, "<=", 0), "no gain at the second").so(
        relation(total(z(i) * rate(i, j) * z(j), i, j), "<=", 0),
        "subtract the first",
        using=[forwards],
    )
squeezed

# %% [markdown]
# The last line says that $z^\top J z \le 0$. For a positive definite $J$ that forces $z = 0$, so the two equilibria are the same.
#
# **Why convex bills are not enough.** Let two users each choose a number $d_i$ between 0 and 1, and let both pay $(d_1 + d_2 - 1)^2$. Each bill is a bowl in the user's own number. Yet every pair that adds up to 1 is an equilibrium, since nobody can pay less than nothing. Here all four entries of $J$ are 2, and the move $z = (1, -1)$ has $z^\top J z = 0$.
#
# ## Rosen's theorem
#
# [Rosen (1965)](../book/bibliography.md#rosen1965) proved that a positive definite Jacobian leaves at most one equilibrium, for any number of choices, and for gradients that need not be linear. He also proved that an equilibrium exists. With $T$ slots, each user's gradient has $T - 1$ entries. We stack them all into one vector, and $J$ is that vector's matrix of derivatives.

# %% tags=["remove-cell"]
quoted("Take the scale {} in both", *set(flat))
quoted("The price there rises by {}, and", (sum(early) / flat[0]).diff(early[0]))
quoted("rises by {}, and the other user's by {}", *pair[:, 0])
both = sp.Matrix(sp.symbols("z_1 z_2"))
in_squares = pair[0, 1] * (sum(both) ** 2 + both.dot(both))
exact(sp.expand(both.dot(pair * both) - in_squares) == 0, "a sum of squares")
quoted("= {} (z_1 + z_2)^2 + {} z_1^2 + {} z_2^2", *3 * [pair[0, 1]])

numbers, goal, along = sp.symbols("d_1 d_2"), 1, sp.Matrix([1, -1])
shared_bill = (sum(numbers) - goal) ** 2
singular = sp.hessian(shared_bill, numbers)
exact(shared_bill.subs(numbers[1], goal - numbers[0]) == 0, "nobody can pay less than nothing")
exact(along.dot(singular * along) == 0, "the form vanishes")
quoted("between 0 and {}, and let both pay $(d_1 + d_2 - {})^2$", goal, goal)
quoted("adds up to {} is", goal)
quoted("entries of $J$ are {}, and the move $z = {}$", *set(singular), list(along))

# %% tags=["hide-input"]
lemma_45 = Result(
    "Lemma 4.5",
    "Rosen's theorem, which is cited: let each user's schedules form a bounded, closed, convex "
    "region, on which their bill is convex. If the Jacobian of the users' gradients is symmetric "
    "and positive definite everywhere, the game has exactly one Nash equilibrium.",
    title="one equilibrium with bounds",
)
lemma_45

# %% [markdown]
# ## Our game meets it
#
# The users' conditions (36) spell the gradient out. It is linear in the schedules, so we can read $J$ off it. The matrix $C$ is that of (20), and $\tilde g_i$ does not depend on the schedules. The letters $p$ and $q$ stand for any slots but the last. The entry $J_{ip,jq}$ is the slope of $G_i(p)$ in $\nu_j(q)$.

# %% tags=["hide-input"]
with as_written():
    pull = total(C(p, q) * (nu(i, q) + nu_N(q)), q) - g_tilde(i, p)
    stacked = define("G_{%s}(%s)", (i, p), pull)
    J = define("J_{%s%s,%s%s}", (i, p, j, q), (1 + KroneckerDelta(i, j)) * C(p, q))
show(stacked, J)

# %% [markdown]
# A user's own schedule counts twice. So $J$ has $2C$ in its diagonal blocks and $C$ in all the others, and it is symmetric.
#
# To see that it is positive definite, take any vector $z$. It has $T - 1$ entries for each user. Give each user a last entry that makes their sum zero, so that $z_i$ is a move, and write $z_{\mathcal N}$ for the sum of the moves. By (20), the matrix $C$ gives the square of each early entry over its scale, plus the square of their sum over the last scale. In a move, that sum is minus the last entry.

# %% tags=["hide-input"]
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
# We check that the theorem applies. The squares are positive unless nobody moves, so $J$ is positive definite. Each bill is convex by Lemma 4.1. A user's schedules form a box cut by a plane, which is bounded, closed and convex, and holds the uniform schedule.
# ```
#
# The squares above are twice the $Q$ of [the potential](uniqueness.ipynb). The two roads meet: $J$ is the matrix of second derivatives of $\Phi$.


# %% tags=["remove-cell"]
def gradient_at(rows):
    return total(C(p, q) * (rows(i, q) + total(rows(j, q), j)), q) - g_tilde(i, p)


prove(stacked(i, p), gradient(i, p), "(34)", given=[on_demand])
squares = total(move(t) ** 2 / w_tilde(t), t)
linear = total(gradient(i, p) * move(p), p)
prove(bill_change(i), linear + squares, "a move alone", given=[on_demand, balanced])

jacobian = prove(derivative(stacked(i, p), nu(j, q)), J(i, p, j, q), "the Jacobian")
change = gradient_at(lambda i, t: nu(i, t) + shift(i, t)) - stacked(i, p)
prove(change, total(J(i, p, j, q) * shift(j, q), j, q), "the gradients change linearly")
refute(change, total(C(p, q) * shift(j, q), j, q), "a Jacobian with $C$ in every block")
symmetric = prove(J(i, p, j, q), J(j, q, i, p), "it is symmetric")
prove(form, all_squares, "the form of $J$", given=[keeps_demand], sign="nonnegative")

two_slots = evaluate(J(i, p, j, q), i, p, j, q, data={n: 2, w_tilde: flat})
exact(sp.Matrix(two_slots.reshape(2, 2).tolist()) == pair, "the small case")
blocks = evaluate(J(i, p, j, q), i, p, j, q, data={n: 2, w_tilde: [1, 1, 1]})
factor = sp.Matrix([[2, 1], [1, 2]])  # With this scale, both factors are the same matrix.
small = sp.Matrix(blocks.reshape(4, 4).tolist())
exact(small == sp.kronecker_product(factor, factor), "J is the paper's Kronecker product")

# %% tags=["remove-input"]
lemma_45.record(
    HOLDS,
    jacobian,
    symmetric,
    definite,
    argued("the sets of schedules are non-empty, closed, bounded and convex"),
    cited("Rosen's theorem"),
    remark="Its hypotheses hold here whenever the scale is positive.",
    covers="the Jacobian, its symmetry, and that its quadratic form is a sum of squares",
    uses=["Lemma 4.1"],
)

# %% [markdown]
# ## Try it yourself
#
# A symmetric matrix is positive definite when all its eigenvalues are positive. With the first scale they are. The second scale has a negative entry, and the test fails. Try other scales, or more users.

# %%
my_users, my_scales = 3, [[1, 2, 4], [1, -2, 4]]


def least_eigenvalue(scale, users):
    slopes = 1 / np.array(scale)
    block = np.diag(slopes[:-1]) + slopes[-1]  # the matrix C
    return np.linalg.eigvalsh(np.kron(np.eye(users) + 1, block)).min()


rows = [(scale, least_eigenvalue(scale, my_users)) for scale in my_scales]
table(["Scale", "Least eigenvalue of $J$"], rows)

# %% tags=["remove-cell"]
close(least_eigenvalue([1, 1, 1], 2), min(map(float, small.eigenvals())), "the same matrix")
check(least_eigenvalue([1, 2, 4], 3) > 0 > least_eigenvalue([1, -2, 4], 3), "the two scales")

# %% [markdown]
# ## Exercises
#
# ```{exercise} Any number of users
# :label: ex-rosen-1
# Keep two slots and the scale 1, but take $n$ users. Find the eigenvalues of $J$.
# ```

# %% [markdown]
# ```{solution-start} ex-rosen-1
# :class: dropdown
# ```
# The matrix has 4 on its diagonal and 2 everywhere else. So it doubles each entry of a vector, and adds twice the sum of all entries. A vector whose entries sum to zero has the eigenvalue 2. A vector of ones has the eigenvalue $2(n + 1)$. Both are positive, however many users there are.

# %% tags=["remove-cell"]
(own, other), vector = pair.tolist()[0], unknown("v_{%s}", n)
entry = other + (own - other) * KroneckerDelta(i, j)
sums_to_zero = Eq(total(vector(j), j), 0)
prove(total(entry * vector(j), j), other * vector(i), "a zero sum", given=[sums_to_zero])
prove(total(entry, j), other * (n + 1), "a vector of ones")
quoted("two slots and the scale {}, but", *set(flat))
quoted("has {} on its diagonal and {} everywhere else", own, other)
quoted("has the eigenvalue {}. A vector of ones has the eigenvalue ${}(n + 1)$", other, other)

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Strictness, the paper's way
# :label: ex-rosen-2
# Rosen's theorem does not say that the equilibrium is strict. Suppose that a user could leave it by a move $z \ne 0$ at no cost. What would half of that move cost?
# ```

# %% [markdown]
# ```{solution-start} ex-rosen-2
# :class: dropdown
# ```
# Halving a move halves the linear part of its cost, but quarters the squares. So if the whole move is free, half of it lowers the bill. Half of an allowed move is allowed too, so the user was not at an equilibrium.

# %% tags=["hide-input"]
half_bill = total((price(t) + move(t) / (2 * w_tilde(t))) * (nu(i, t) + move(t) / 2), t)
half_change = define(r"\Delta u_{%s}^f(z/2)", (i,), half_bill - bill(i))
with as_written():
    squares = total(move(t) ** 2 / w_tilde(t), t)
    midpoint = (
        derive(half_change(i))
        .equals(1 / S(2) * total(marginal(i, t) * move(t), t) + 1 / S(4) * squares, "half a move")
        .equals(1 / S(2) * bill_change(i) - 1 / S(4) * squares, "compare with the whole")
    )
midpoint

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ## What we learned
#
# - Rosen's theorem asks for convex bills, and for a Jacobian that is positive definite. Our game has both whenever the scale is positive.
# - So there is exactly one equilibrium with bounds, as the paper says.
# - The theorem does not say that the users find it. That takes [the potential](uniqueness.ipynb).
