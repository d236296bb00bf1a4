# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The paper's own proofs
#
# ```{admonition} The question
# :class: question
# The paper proves its propositions with matrices. Does every step hold? These three pages are for reading beside the paper, and no other chapter needs them.
#
# **You need:** [One user's problem](one-user.ipynb) and the equilibrium formula (7).
# ```
#
# This page checks the algebra. The next two check that the equilibrium is unique: [by Banach's theorem](papers-road.ipynb) without bounds, and [by Rosen's](rosen.ipynb) with them.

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
is 1 if true
the scale $(2, -1)$, the matrix $C$ is the single number $-\frac{1}{2}$
$\tilde w(1) = 1$
positive for $\tilde w(2) < -1$
""")

# %% tags=["hide-input"]
# Load the library and the paper's symbols
import sympy as sp
from sympy import Eq, KroneckerDelta, S

from gridlib import InputError, paper
from gridlib.claims import HOLDS, argued, close, exact, quoted, typed
from gridlib.symbolic import *
from gridlib.symbolic.games import data_of, random_games
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## The bill as a quadratic
#
# The paper gives the last slot whatever is left of the demand. The bill is then a quadratic in the other entries, with no constraint. Here is the matrix $C$ of its second-order terms, for a small scale that you can change.

# %%
scale = [2, 4, 2]

if len(scale) < 2 or not all(scale):
    raise InputError(f"scale is {scale}: give two or more slots, and no scale of zero.")
early = sp.symbols(f"x1:{len(scale)}")
entries = [*early, sp.Symbol("g") - sum(early)]
own_squares = sum(entry**2 / width for entry, width in zip(entries, scale, strict=True))
small = sp.hessian(own_squares, early) / 2
small

# %% [markdown]
# It is a diagonal matrix with $1/\tilde w(T)$ added to every entry. In general, let $p$ and $q$ stand for any slots but the last. The user chooses the vector $d_i$, whose entries we go on writing as $\nu_i(p)$. We write the paper's $\sum_{j \ne i} \nu_j(t)$ as $\nu_{-i}(t)$, and its sums of $\tilde w$ and $\tilde r$ over all slots as $\tilde W$ and $\tilde R$.

# %% tags=["remove-cell"]
# Guard the small matrix
with guard():
    by_formula = evaluate(C(p, q), p, q, data={w_tilde: scale})
    close(small.tolist(), by_formula, "the small matrix is the C of (20)")

# %% tags=["evidence", "hide-input"]
# Define the short schedule, and the price without user i
show(define("d_{%s}(%s)", (i, p), nu(i, p)), h, tag=19)

# %% [markdown]
# The linear terms will form the vector $\mu_i$. The bracket $[p = q]$ is 1 if true and 0 if false.

# %% tags=["remove-cell"]
# Guard the meaning of the bracket
with guard():
    typed("is 1 if true")

# %% tags=["evidence", "hide-input"]
# Define the bill's vector and matrix
show(mu, C, tag=20)

# %% tags=["evidence", "hide-input"]
# State Lemma 4.1
with as_written():
    linear = total(mu(i, p) * nu(i, p), p)
    varying = total(C(p, q) * nu(i, p) * nu(i, q), p, q) + linear
    twenty_one = varying + h(i, T) * g(i) + g(i) ** 2 / w_tilde(T)

lemma_41 = Result(
    "Lemma 4.1",
    "A user's bill is the quadratic (21) in their first $T - 1$ entries. It is strictly convex "
    r"if the scale $\tilde w$ is positive.",
    show((bill(i), twenty_one), tag=21),
    title="the bill is a convex quadratic",
)
lemma_41

# %% [markdown]
# Start from the bill (30), and put in what is left for the last slot.

# %% tags=["evidence", "hide-input"]
# Derive (21)
with as_written():
    before, taken = total(nu(i, p) ** 2 / w_tilde(p) + h(i, p) * nu(i, p), p), total(nu(i, p), p)
    curved = total(nu(i, p) ** 2 / w_tilde(p), p) + taken**2 / w_tilde(T)
    straight = total((h(i, p) - h(i, T) - 2 * g(i) / w_tilde(T)) * nu(i, p), p)
    quadratic = (
        derive(bill(i), given=[on_demand])
        .equals(before + nu(i, T) ** 2 / w_tilde(T) + h(i, T) * nu(i, T), "(30), last slot apart")
        .equals(
            before + (g(i) - taken) ** 2 / w_tilde(T) + h(i, T) * (g(i) - taken),
            "the last slot gets the rest",
        )
        .equals(curved + straight + h(i, T) * g(i) + g(i) ** 2 / w_tilde(T), "sort by powers")
        .equals(twenty_one, "by (20)")
    )
quadratic

# %% [markdown]
# The vector $\mu_i$ holds none of the user's own entries. So the linear term has these derivatives:


# %% tags=["evidence", "hide-input"]
# Prove the derivatives (31) of the linear term
def derivatives(name: str, body: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The first and the second derivative of ``body``, which prints as ``name``."""
    first = derivative(define(name, (i,), body)(i), nu(i, p))
    printed = rf"\frac{{\partial^2 {name}}}{{\partial \nu_i(%s)\, \partial \nu_i(%s)}}"
    return first, define(printed, (i, p, q), derivative(first, nu(i, q)))(i, p, q)


slope, curvature = derivatives(r"(\mu_{%s}^\top d_i)", linear)
thirty_one = [
    prove(slope, mu(i, p), "the first derivative in (31)"),
    prove(curvature, 0, "the second derivative in (31)"),
]
show((slope, mu(i, p)), (curvature, 0), tag=31)

# %% [markdown]
# Since $C$ is symmetric, the whole of (21) has the next two. The first is its **gradient** $G_i(p)$. SymPy proves all four.

# %% tags=["evidence", "hide-input"]
# Prove the derivatives (32) of the bill
slope, curvature = derivatives("u_{%s}^f", twenty_one)
with as_written():
    is_gradient = prove(slope, spelled_out(gradient), "the first derivative in (32)")
    hessian = prove(curvature, 2 * C(p, q), "the second derivative in (32)")
show((slope, spelled_out(gradient)), *hessian.relations, tag=32)

# %% [markdown]
# So the bill is strictly convex, or curves upwards in every direction, if $C$ is **positive definite**: $z^\top C z > 0$ for every vector $z \ne 0$.

# %% tags=["evidence", "hide-input"]
# Derive a lower bound on the quadratic form of C
other = index("p'", T - 1)
with as_written():
    each, together = move(p) ** 2 / w_tilde(p), total(move(p), p) ** 2 / w_tilde(T)
    definite = (
        derive(total(C(p, other) * move(p) * move(other), p, other))
        .equals(total(each, p) + together, "insert (20)")
        .at_least(
            move(q) ** 2 / w_tilde(q),
            "drop all squares but one",
            margin=total(each, p, skip=q) + together,
        )
    )
definite

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# Take for $q$ a slot in which $z$ is not zero. The last line is then positive.
# ```
#
# **Why the scale must be positive.** With the scale $(2, -1)$, the matrix $C$ is the single number $-\frac12$, and the bill is concave.

# %% tags=["remove-cell"]
# Guard the counterexample with a negative scale
with guard():
    signed = [2, -1]
    concave = evaluate(C(1, 1), data={w_tilde: signed})
    quoted("the scale ${}$, the matrix $C$ is the single number ${}$", signed, concave)
    exact(concave < 0, "the bill is concave under a scale with a negative entry")

# %% tags=["evidence", "hide-cell"]
# Try two wrong variants of (21)
lost_term = total(g(i) / w_tilde(T) * nu(i, p), p)
wrong_quadratics = [
    refute(bill(i), twenty_one, "(21) is the bill of a schedule that misses the demand"),
    refute(bill(i), twenty_one + lost_term, "(21) holds without the 2 in (20)", [on_demand]),
]

# %% tags=["evidence", "hide-cell"]
# Compare (21) with the library's bills, on seeded games
for game, _ in random_games():
    result = paper.perfect_equilibrium(game)
    bills = evaluate(twenty_one, i, data=data_of(game, result.tariff) | {nu: result.schedule})
    same_bills = close(bills, result.bills, "on seeded games, (21) gives the library's bills")

# %% tags=["evidence", "hide-input"]
# Give the verdict on Lemma 4.1
lemma_41.record(
    HOLDS,
    same_bills,
    *thirty_one,
    *wrong_quadratics,
    argued("that the bound is strictly positive, and so the bill strictly convex"),
    covers={
        "the quadratic (21)": quadratic,
        "its gradient": is_gradient,
        "its second derivatives": hessian,
        "a lower bound on the quadratic form of $C$": definite,
    },
)

# %% [markdown]
# ## All users' conditions together
#
# A user's bill is least where its gradient is zero. That is our rule of one marginal cost in all slots.

# %% tags=["evidence", "hide-input"]
# Derive from (22) that the marginal cost is the same in every slot
with as_written():
    bottom = (
        suppose(Eq(spelled_out(gradient), 0), "the gradient is zero", given=[on_demand])
        .numbered(22)
        .so(Eq(marginal(i, p), marginal(i, T)), "insert (20)")
    )
bottom

# %% tags=["evidence", "hide-input"]
# State Lemma 4.2
lemma_42 = Result(
    "Lemma 4.2",
    r"With a positive scale $\tilde w$, the schedules (7) are the only solution of all users' "
    r"conditions $2 C d_i + \mu_i = 0$ together.",
    title="the users' conditions have one solution",
)
lemma_42

# %% [markdown]
# The vector $\mu_i$ still depends on what the *other* users take in the last slot. That is their demand less what they take earlier.

# %% tags=["evidence", "hide-input"]
# Derive (33)
with as_written():
    earlier_total = total(others(i, q), q)
    last_price = (g_N - g(i) + r_tilde(T)) / w_tilde(T) - 1 / w_tilde(T) * earlier_total
    thirty_three = (
        derive(h(i, T), given=[on_demand])
        .equals((g_N - g(i) - earlier_total + r_tilde(T)) / w_tilde(T), "(19), in the last slot")
        .equals(last_price, "set the schedules apart")
        .numbered(33)
    )
thirty_three

# %% [markdown]
# In $\mu_i$, the terms with no schedule in them then form a vector $\tilde g_i$.

# %% tags=["evidence", "hide-input"]
# Define the terms with no schedule in them
show(g_tilde)

# %% tags=["evidence", "hide-input"]
# Derive (34)
with as_written():
    from_others = total(C(p, q) * others(i, q), q)
    thirty_four = (
        derive(mu(i, p), given=[on_demand])
        .equals(h(i, p) - last_price - 2 * g(i) / w_tilde(T), "(20), with (33)")
        .equals(from_others - g_tilde(i, p), r"collect $C$ and $\tilde g_i$")
        .numbered(34)
    )
thirty_four

# %% [markdown]
# Put this into each user's condition.

# %% tags=["evidence", "hide-input"]
# Derive (35)
with as_written():
    condition = suppose(Eq(gradient(i, p), 0), "the condition (22)", given=[on_demand])
    thirty_five = condition.so(
        Eq(total(C(p, q) * (2 * nu(i, q) + others(i, q)), q), g_tilde(i, p)), "insert (34)"
    ).numbered(35)
thirty_five

# %% [markdown]
# The bracket is the user's own schedule plus the total. So we can add over the users to find the total.

# %% tags=["evidence", "hide-input"]
# Derive (36), and add it over the users
with as_written():
    own, summed = total(C(p, q) * nu(i, q), q), total(C(p, q) * nu_N(q), q)
    all_users = total(g_tilde(j, p), j)
    system = thirty_five.so(Eq(own + summed, g_tilde(i, p)), "split")
    system = system.recall("split the bracket of (35)").numbered(36)
    system_total = system.so(Eq((n + 1) * summed, all_users), "add over the users", over=i)
system_total

# %% [markdown]
# Divide the last line by $n + 1$ and subtract it from (36). The left side becomes $C d_i$, so we multiply by the inverse of $C$.

# %% tags=["evidence", "hide-input"]
# Derive (37)
with as_written():
    mean_part = system_total.so(Eq(summed, all_users / (n + 1)), "divide", times=1 / (n + 1))
    alone = system.so(Eq(own, g_tilde(i, p) - all_users / (n + 1)), "subtract", using=[mean_part])
    bracket = g_tilde(i, q) - 1 / (n + 1) * total(g_tilde(j, q), j)
    inverting = {"at": {p: other}, "times": C_inverse(p, other), "over": other}
    inverted = alone.so(Eq(nu(i, p), total(C_inverse(p, q) * bracket, q)), "invert", **inverting)
    solution = inverted.recall("multiply by $C^{-1}$").numbered(37)
solution

# %% [markdown]
# The paper finds that inverse by the Sherman–Morrison formula.

# %% tags=["evidence", "hide-input"]
# Show the inverse (38)
show(C_inverse, tag=38)

# %% [markdown]
# To check it, multiply by $C$. The diagonal part of $C$ divides row $p$ by $\tilde w(p)$, and the constant part adds up a column.

# %% tags=["evidence", "hide-input"]
# Derive that (38) is the inverse
with as_written():
    column = w_tilde(q) - (W - w_tilde(T)) / W * w_tilde(q)
    identity = (
        derive(total(C(p, other) * C_inverse(other, q), other))
        .equals(C_inverse(p, q) / w_tilde(p) + 1 / w_tilde(T) * column, "the two parts of $C$")
        .equals(KroneckerDelta(p, q) - w_tilde(q) / W + w_tilde(q) / W, "simplify each")
        .equals(KroneckerDelta(p, q), "the identity matrix")
    )
identity

# %% [markdown]
# Next, work out the bracket of (37).

# %% tags=["evidence", "hide-input"]
# Derive (39)
with as_written():
    ratio = r_tilde(q) / w_tilde(q)
    sum_of_all = ((n + 1) * g_N + n * r_tilde(T)) / w_tilde(T) - n * ratio
    worked = ((n + 1) * g(i) + r_tilde(T)) / ((n + 1) * w_tilde(T)) - 1 / (n + 1) * ratio
    thirty_nine = (
        derive(bracket)
        .equals(g_tilde(i, q) - 1 / (n + 1) * sum_of_all, "add over the users")
        .equals(worked, r"insert $\tilde g_i$; $g_{\mathcal N}$ cancels")
        .numbered(39)
    )
thirty_nine

# %% [markdown]
# Its first term is the same for every $q$, and row $p$ of (38) adds up to $\tilde w(p)\, \tilde w(T) / \tilde W$.

# %% tags=["evidence", "hide-input"]
# Derive (40)
with as_written():
    forty = (
        solution.equals(total(C_inverse(p, q) * worked, q), "insert (39)")
        .recall("(37), with (39)")
        .equals(
            (g(i) + r_tilde(T) / (n + 1)) * (w_tilde(p) / W)
            - 1 / (n + 1) * (r_tilde(p) - w_tilde(p) / W * (R - r_tilde(T))),
            "insert (38), and add up",
        )
        .equals(
            (g(i) / W + R / ((n + 1) * W)) * w_tilde(p) - r_tilde(p) / (n + 1),
            r"$\tilde r(T)$ cancels",
        )
        .numbered(40)
        .equals(uncapped(i, p), "this is (7)")
    )
forty


# %% [markdown]
# That leaves the last slot. Swapping $s$ and $t$ changes the sign of a term in the sum of (7). So those sums add up to zero over all slots.


# %% tags=["evidence", "hide-input"]
# Derive (41)
def correction(slot: sp.Expr) -> sp.Expr:
    """The sum in (7), for one slot."""
    with as_written():
        tilt = r_tilde(s) / w_tilde(s) - r_tilde(slot) / w_tilde(slot)
        return total(w_tilde(s) * w_tilde(slot) * tilt, s)


with as_written():
    forty_one = derive(total(correction(p), p)).equals(-correction(T), "all slots add up to zero")
forty_one.numbered(41)

# %% [markdown]
# The last slot gets the rest of the demand, and so it follows (7) too.

# %% tags=["evidence", "hide-input"]
# Derive the last slot of (7)
with as_written():
    last_slot = (
        derive(g(i) - total(uncapped(i, p), p))
        .equals(w_tilde(T) / W * g(i) + 1 / ((n + 1) * W) * correction(T), "by (7) and (41)")
        .equals(uncapped(i, T), "this is (7)")
    )
last_slot

# %% [markdown]
# Conversely, (7) gives each user one marginal cost, and so solves (22).

# %% tags=["evidence", "hide-cell"]
# Prove that (7) meets the conditions, and try a wrong variant
row_sum = prove(total(C_inverse(p, q), q), w_tilde(p) * w_tilde(T) / W, "a row of (38)")
stationary = prove(gradient(i, p), 0, "(7) solves (22)", [Eq(nu(i, t), uncapped(i, t))])
miscounted = Eq(nu(i, t), w_tilde(t) / W * g(i) + correction(t) / (n * W))
wrong_count = refute(gradient(i, p), 0, "(7) solves (22) with n for n + 1", [miscounted])

# %% tags=["evidence", "hide-cell"]
# Compare (7) with the library, on seeded games
for game, rule in random_games():
    by_seven = evaluate(uncapped(i, t), i, t, data=data_of(game, rule))
    by_library = paper.uncapped_schedule(game, rule)
    tied = close(by_seven, by_library, "on seeded games, the library's schedules are (7)")

# %% tags=["evidence", "hide-input"]
# Give the verdict on Lemma 4.2
lemma_42.record(
    HOLDS,
    tied,
    wrong_count,
    covers={
        "that (38) is the inverse of $C$": identity,
        "the sum of a row of (38)": row_sum,
        "that the conditions force (7) before the last slot": forty,
        "that the last slot follows": last_slot,
        "that (7) meets the conditions": stationary,
    },
    uses=["Lemma 4.1"],
)

# %% [markdown]
# ## One user's best response
#
# For Lemma A.1, the paper solves (22) for one user alone. This gives the first $T - 1$ entries of (42), and the demand gives the last.

# %% tags=["evidence", "hide-input"]
# Derive (42) from (43)
with as_written():
    half = 1 / S(2)
    by_inverse = Eq(nu(i, p), -(half * total(C_inverse(p, q) * mu(i, q), q)))
    halving = inverting | {"times": half * C_inverse(p, other)}
    forty_three = (
        condition.so(by_inverse, r"multiply by $\frac12 C^{-1}$", **halving)
        .numbered(43)
        .equals(
            half * total(C_inverse(p, q) * g_tilde(i, q), q) - half * others(i, p), "insert (34)"
        )
        .equals(
            (g_N + g(i) + R) / (2 * W) * w_tilde(p) - half * r_tilde(p) - half * others(i, p),
            "insert (38), and add up",
        )
        .equals(best_reply(i, p), "this is (42)")
    )
forty_three

# %% [markdown]
# ## Exercise

# %% [markdown]
# ### Exercise 1: Is a positive scale necessary?
#
# With two slots and $\tilde w(1) = 1$, find the negative values of $\tilde w(2)$ for which the bill is still strictly convex.

# %% [markdown]
# #### Solution

# %% [markdown]
# The matrix $C$ is the single number $1 + 1/\tilde w(2)$, which is positive for $\tilde w(2) < -1$. So the hypothesis is sufficient, not necessary.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    first, edge = 1, -1
    quoted(r"$\tilde w(1) = {}$", first)
    quoted(r"positive for $\tilde w(2) < {}$", edge)
    around = [evaluate(C(1, 1), data={w_tilde: [first, edge + by]}) for by in (-1, 0, S.Half)]
    exact(around[0] > around[1] == 0 > around[2], "the bill turns from convex to concave")

# %% [markdown]
# ## What we learned
#
# The paper's matrix algebra is right for every number of users and slots. It gives the same schedules (7) and (42) as the marginal cost does.
