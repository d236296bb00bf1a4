# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Uniqueness by Banach
#
# ```{admonition} The question
# :class: question
# How does the paper prove that the game without bounds has only one equilibrium, and does every step hold?
#
# **You need:** the best response (42), eigenvalues and the Jordan form.
# ```
#
# Taking turns brings any two sets of schedules closer, if we measure in the right way. A theorem of Banach then leaves room for only one equilibrium. The scale is positive throughout.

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
their error is $-\frac{1}{2}$ times the sum
with $\frac{1}{2}$ added on the diagonal
starts at $-\frac{1}{2}$, halves in each row, and gains $\frac{1}{2}$
prints 20 entries
for every $n \ge 4$
$\|L_3\|_1 = 9/8$
error becomes $-\frac{1}{2}$ times the sum
the rows $(\frac{1}{2}, 1)$ and $(0, \frac{1}{2})$ has the radius $\frac{1}{2}$
but the norm $\frac{3}{2}$
shrinks to $\frac{1}{4}$. The norm is then $\frac{3}{4}$
is 1 if true and 0 if false
numerically for up to 12 users
three users swing
""")

# %% tags=["hide-input"]
# Load the library and the paper's symbols
from collections.abc import Callable

import numpy as np
import sympy as sp
from sympy import Eq, Expr, KroneckerDelta, S

from gridlib import Game, InputError, paper
from gridlib.claims import HOLDS, REMARK, argued, check, cited, close, exact, quoted
from gridlib.display import table
from gridlib.plots.proofs import error_growth
from gridlib.symbolic import *
from gridlib.symbolic.games import data_of, random_games
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## A sweep is a matrix
#
# Look at one slot. Let the **error** $e_i$ be what user $i$ takes there, less what they take at the equilibrium (7). By (42), a user gives way by half of whatever the others move. So after their turn, their error is $-\frac12$ times the sum of the others' errors.
#
# A **sweep**, one turn for each of $n$ users, therefore multiplies the errors by a matrix $L_n$.


# %% tags=["evidence"]
def sweep_matrix(users: int) -> sp.Matrix:
    if not isinstance(users, int) or users < 1:
        raise InputError(f"there are {users} users: give a whole number, at least 1.")
    errors = sp.eye(users)  # in column j, only user j starts with an error
    for user in range(users):
        errors[user, :] = -(sp.ones(1, users) * errors - errors[user, :]) / 2
    return errors


# %%
few = 4
sweep_matrix(few)

# %% [markdown]
# Each row is half the row above, with $\frac12$ added on the diagonal. To see why, start from the paper's definition of user $i$'s new schedule $F_i$ (its $f_i$). They see the new schedules $F_{<i}$ of those before them, and the old ones $\nu_{>i}$ of those after. The set $\mathbb H_i$ holds the schedules that meet their demand.
#
# $$
# % typed: a definition by a minimum
# F_i := \mathop{\arg\min}_{\nu_i \in \mathbb H_i} \; u_i^f(F_{<i}, \nu_i, \nu_{>i}) \tag{23}
# $$
#
# Lemma A.1 gives this minimum. As in the paper, $\alpha_i$ is the factor before $\tilde w$ in (42).

# %% tags=["remove-cell"]
# Guard the text about the small matrix
with guard():
    two, shown = sweep_matrix(2), sweep_matrix(few)
    added = two[1, 1] - two[0, 1] / 2
    quoted("their error is ${}$ times the sum", two[0, 1])
    quoted("with ${}$ added on the diagonal", added)
    beyond_half = shown[1:, :] - shown[:-1, :] / 2
    exact(beyond_half == added * sp.eye(few)[1:, :], "each row is half the one above")

# %% tags=["evidence", "hide-input"]
# Write out the minimum in (23)
new, user = unknown("F_{%s}(%s)", n, T), index("k", n - 1)
Rows = Callable[[Expr, Expr], Expr]


def answer(who: Expr, earlier: Rows) -> Expr:
    """The best response (42), where the users before ``who`` have the schedules ``earlier``."""
    seen = total(earlier(j, t), j, last=who - 1) + total(nu(j, t), j, first=who + 1)
    return alpha(who) * w_tilde(t) - r_tilde(t) / 2 - 1 / S(2) * seen


def from_above(rows: Rows, own: Expr) -> Expr:
    """What the next row must be, if that user's ``own`` old schedule is given."""
    rise = (alpha(user + 1) - alpha(user)) * w_tilde(t)
    return rows(user, t) / 2 + own / 2 + rise


with as_written():
    sweep = suppose(Eq(new(i, t), answer(i, new)), "the best response (42)")
sweep

# %% [markdown]
# Users $k$ and $k + 1$ see nearly the same crowd: the second sees $F_k$ where the first saw $\nu_{k+1}$. So subtract their two equations.

# %% tags=["evidence", "hide-input"]
# Derive the row rule
with as_written():
    this_row = sweep.so(Eq(new(user, t), answer(user, new)), "one row", at={i: user})
    apart = (alpha(user + 1) - alpha(user)) * w_tilde(t) - (new(user, t) - nu(user + 1, t)) / 2
    subtracted = sweep.so(
        Eq(new(user + 1, t) - new(user, t), apart),
        "subtract two rows",
        at={i: user + 1},
        using=[this_row],
    ).recall("subtract two rows")
    rule = subtracted.so(Eq(new(user + 1, t), from_above(new, nu(user + 1, t))), "tidy up")
rule

# %% [markdown]
# Call this the **row rule**. The paper unrolls it. Write $x_i(t)$ for what the users after $i$ took, which the paper calls $\nu^\top e_i$, with vectors that are not our errors.

# %% tags=["evidence", "hide-input"]
# Show the unrolled sweep (44)
later = unknown("x_{%s}(%s)", n, T)
with as_written():
    weight = alpha(i) - total(alpha(j) / 2 ** (i - j), j, last=i - 1)
    crowds = later(i, t) - total(later(j, t) / 2 ** (i - j), j, last=i - 1)
    unrolled = -(1 / S(2) * crowds) + weight * w_tilde(t) - r_tilde(t) / 2**i
    forty_four = Eq(new(i, t), unrolled)
show(forty_four, tag=44)

# %% [markdown]
# Call the right side $Y_i$. It does obey the row rule, since $x_k - x_{k+1}$ is $\nu_{k+1}$.

# %% tags=["evidence", "hide-input"]
# Derive that (44) obeys the row rule
Y = define("Y_{%s}(%s)", (i, t), unrolled)
with as_written():
    next_row = from_above(Y, later(user, t) - later(user + 1, t))
    same_rule = derive(Y(user + 1, t)).equals(next_row, "the old weights halve")
same_rule

# %% [markdown]
# Now collect the old schedules. With one row for each user, a sweep turns $\nu$ into $L_n \nu + M$. We write $L^{\le}$ for the entries of $L_n$ on and below the diagonal, and $L^{>}$ for those above it. By the row rule, an entry of column $j$ starts at $-\frac12$, halves in each row, and gains $\frac12$ in row $j$.

# %% tags=["evidence", "hide-input"]
# Show the sweep as a matrix, (45)
with as_written():
    lower = define(r"L^{\le}_{%s%s}", (i, j), (2 ** (j - 1) - 1) / 2**i)
    upper = define("L^{>}_{%s%s}", (i, j), -(1 / 2**i))
    M = define("M_{%s}(%s)", (i, t), weight * w_tilde(t) - r_tilde(t) / 2**i)
    old = total(lower(i, j) * nu(j, t), j, last=i) + total(upper(i, j) * nu(j, t), j, first=i + 1)
    F = define("F_{%s}(%s)", (i, t), old + M(i, t))
show(Eq(new(i, t), spelled_out(F), evaluate=False), lower, upper, M, tag=45)

# %% tags=["remove-cell"]
# Guard the text about the entries of the matrix
with guard():
    two = sweep_matrix(2)
    quoted(
        "starts at ${}$, halves in each row, and gains ${}$", two[0, 1], two[1, 1] - two[0, 1] / 2
    )
    below = written_out(lower(i, j), i, j, users=few, slots=1).lower_triangular()
    above = written_out(upper(i, j), i, j, users=few, slots=1).upper_triangular(1)
    exact(below + above == sweep_matrix(few), "(45) gives the matrix shown at the start")

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# SymPy proves that (44) and (45) start with user 1's best response, and obey the row rule. The first row and the rule fix all the rows, one after another. So both are the sweep.
# ```
#
# The paper prints 20 entries of $L_n$, with dots between them. All agree with these formulas, for every $n \ge 4$.

# %% tags=["evidence", "hide-cell"]
# Prove that the entries which the paper prints are those of (45)
columns = [1, 2, 3, n - 1, n]
in_print = {  # Each row's numerators; the denominator of row i is 2**i.
    1: [0, -1, -1, -1, -1],
    2: [0, 1, -1, -1, -1],
    n - 1: [0, 1, 2**2 - 1, 2 ** (n - 2) - 1, -1],
    n: [0, 1, 2**2 - 1, 2 ** (n - 2) - 1, 2 ** (n - 1) - 1],
}
entries = []
for row, numerators in in_print.items():
    for column, numerator in zip(columns, numerators, strict=True):
        above_diagonal = columns.index(column) > columns.index(row)
        ours = spelled_out(upper if above_diagonal else lower).subs({i: row, j: column})
        entries.append(prove(ours, numerator / S(2) ** row, "a printed entry"))

# %% tags=["remove-cell"]
# Guard the text about the printed entries
with guard():
    fewest = 4  # From here on, each printed entry lies on the side of the diagonal assumed above.
    quoted("prints {} entries", len(entries))
    quoted(r"for every $n \ge {}$", fewest)
    wrong_entries = {fewest - 1: 0, fewest: 0}
    for count in wrong_entries:
        matrix = sweep_matrix(count)
        for down, tops in in_print.items():
            for across, top in zip(columns, tops, strict=True):
                place = sp.Array([down - 1, across - 1, top / S(2) ** down]).subs(n, count)
                wrong_entries[count] += matrix[place[0], place[1]] != place[2]
    exact(wrong_entries[fewest] == 0 < wrong_entries[fewest - 1], "the print needs four users")

# %% tags=["evidence", "hide-cell"]
# Prove that (44) and (45) start with user 1's best response, and that (45) obeys the row rule
is_minimum = prove(answer(i, nu), best_reply(i, t), "the minimum in (23) is (42)")
own_part = alpha(1) * w_tilde(t)
unrolled_start = prove(Y(1, t), own_part - (r_tilde(t) + later(1, t)) / 2, "row 1 of (44)")
start = prove(F(1, t), own_part - (r_tilde(t) + others(1, t)) / 2, "row 1 of (45)")
step = prove(F(user + 1, t), from_above(F, nu(user + 1, t)), "the later rows of (45)")

slipped = define("F'_{%s}(%s)", (i, t), F(i, t) + total(2 ** (j - 1 - i) * nu(j, t), j, last=i))
wrong_power = refute(
    slipped(user + 1, t),
    from_above(slipped, nu(user + 1, t)),
    "(45) obeys the row rule with $2^j$ for $2^{j-1}$",
)

# %% tags=["evidence", "hide-cell"]
# Compare (44), (45) and one sweep of the library's Algorithm 1, on seeded games
unrolled_cases, inside_bounds = [], 0
for game, tariff in random_games():
    before = paper.perfect_equilibrium(game).schedule
    data = data_of(game, tariff) | {nu: before}
    after = evaluate(F(i, t), i, t, data=data)
    taken_later = before.sum(axis=0) - before.cumsum(axis=0)
    unrolled_cases.append(data | {new: after, later: taken_later})
    if after.min() > 0:  # Algorithm 1 allows no negative entry.
        inside_bounds += 1
        free = Game(renewable=game.renewable, regular=game.regular, demand=game.demand, cap=np.inf)
        one_sweep = paper.algorithm1(free, tariff, tolerance=1e6, start=before).schedule
        tied = close(one_sweep, after, "on seeded games, (45) is one sweep of Algorithm 1")

on_games = [
    tied,
    check(inside_bounds >= 5, "five or more of those games meet no bound, and were compared"),
    verify(forty_four, unrolled_cases, "on seeded games, (44) and (45) give the same schedules"),
]

# %% [markdown]
# ## Does the error shrink?
#
# That depends on how we measure it. The paper starts from the norm $\|\cdot\|_1$. For a vector that is the sum of the absolute values. For a matrix it is the largest such sum in a column, and also the most by which the matrix can stretch a vector. In that norm the error can grow: already $\|L_3\|_1 = 9/8$. Here is what repeated sweeps can do.

# %% tags=["evidence", "hide-input"]
# Draw how much repeated sweeps can stretch an error
crowd = 10
many = np.array(sweep_matrix(crowd), dtype=float)
norms = np.array([np.linalg.norm(np.linalg.matrix_power(many, power), 1) for power in range(26)])
picture = error_growth(norms, np.abs(np.linalg.eigvals(many)).max(), users=crowd)
picture

# %% tags=["remove-cell"]
# Guard the text about the growing error
with guard():
    three = sweep_matrix(3)
    quoted(r"$\|L_3\|_1 = {:/}$", three.norm(1))
    nudge = sp.Matrix([[0, 0], [0, 0], [1, -1]])  # User 3 moves one unit between two slots.
    exact((three * nudge).norm(1) / nudge.norm(1) == three.norm(1), "an error grows by that norm")
    plotted = picture.data(r"$\|L_n^k\|_1$")
    check([plotted[1] > 1, plotted[-1] < plotted[1]], "the worst error first grows, and then falls")

# %% [markdown]
# In the long run the error falls like the powers of the **spectral radius** $\rho(L_n)$, the largest absolute value of an eigenvalue. The paper says that $\rho(L_n) < 1$ "can be calculated". We prove it for all $n$, in a norm taken from the squares $Q$ of [the potential](uniqueness.ipynb#how-the-potential-changes).

# %% tags=["evidence", "hide-input"]
# State that every sweep shrinks the error
e = unknown("e_{%s}", n)
with as_written():
    e_N = define(r"e_{\mathcal N}", (), total(e(j), j))
    size_now = define(r"\|e\|_\Phi^2", (), e_N**2 + total(e(j) ** 2, j))
result_b = Result(
    "Book result B",
    r"A sweep of best responses without bounds shrinks every nonzero error in the norm "
    r"$\|e\|_\Phi$. Hence $\rho(L_n) < 1$ for every $n$, as the proof of Lemma 4.4 asserts.",
    show(size_now, e_N),
    title="every sweep shrinks the error",
)
result_b

# %% [markdown]
# Follow one turn. User $i$'s error becomes $-\frac12$ times the sum of the others'. That sum is $e_{\mathcal N} - e_i$. So their move $z_i$, the new error less the old, obeys $2 z_i = -e_i - e_{\mathcal N}$.

# %% tags=["remove-cell"]
# Guard the factor of one turn
with guard():
    quoted("error becomes ${}$ times the sum", sweep_matrix(2)[0, 1])

# %% tags=["evidence", "hide-input"]
# Derive what one turn does to the norm
z = unknown("z_{%s}", n)
turned = e(j) + KroneckerDelta(i, j) * z(i)
size_change = define(
    r"\Delta_{%s} \|e\|_\Phi^2", (i,), total(turned, j) ** 2 + total(turned**2, j) - size_now
)
with as_written():
    grown = (e_N + z(i)) ** 2 - e_N**2 + (e(i) + z(i)) ** 2 - e(i) ** 2
    one_turn = (
        derive(size_change(i))
        .equals(grown, "two squares change")
        .equals(2 * z(i) * (e(i) + e_N) + 2 * z(i) ** 2, "multiply out")
        .equals(-2 * z(i) ** 2, "the bracket is $-2 z_i$", given=[Eq(z(i), -((e(i) + e_N) / 2))])
    )
one_turn

# %% [markdown]
# So no turn makes the error larger. To tie this to the printed matrix, let $e$ be the errors before a whole sweep, and take the moves from the matrix: $z = L_n e - e$.

# %% tags=["evidence", "hide-input"]
# Derive the first move of a sweep
swept = define(
    "(L_n e)_{%s}",
    (i,),
    total(lower(i, j) * e(j), j, last=i) + total(upper(i, j) * e(j), j, first=i + 1),
)
moves = define("z_{%s}", (i,), swept(i) - e(i))
with as_written():
    first_move = derive(2 * moves(1)).equals(-e(1) - e_N, "the first row of $L_n$")
first_move

# %% tags=["evidence", "hide-input"]
# Derive how each move follows from the one before
with as_written():
    next_move = (
        derive(2 * moves(user + 1) - moves(user))
        .equals(2 * swept(user + 1) - swept(user) - 2 * e(user + 1) + e(user), "insert $z$")
        .equals(e(user) - e(user + 1), "the pattern of the rows")
    )
next_move

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# At user $i$'s turn, the earlier moves have joined the sum of the errors. So that turn obeys $2 z_i = -e_i - e_{\mathcal N} - \sum_{j < i} z_j$. Of the last two displays, the first is this equation for user 1. The second is the equation of user $k + 1$ less that of user $k$. So the moves of $L_n$ are those of the turns, and a sweep lowers $\|e\|_\Phi^2$ by $2 \sum_i z_i^2$.
#
# If nobody moves, the second display makes all errors equal, and the first makes them zero. So every $e \ne 0$ shrinks.
#
# The errors of norm one form a closed and bounded set, so one of them shrinks least, by a factor below one. Every error is a multiple of one of these, so each sweep shrinks it at least that much. So the powers of $L_n$ tend to zero. They multiply an eigenvector by the powers of its eigenvalue, so those tend to zero too. This means that $\rho(L_n) < 1$.
# ```
#
# In numerical analysis a sweep is the Gauss–Seidel method, and this is a case of the Ostrowski–Reich theorem.

# %% tags=["evidence", "hide-cell"]
# Prove that the last two displays are the equations of the turns
in_turn = 2 * z(i) + e(i) + e_N + total(z(j), j, last=i - 1)
turn = define(r"\text{turn}_{%s}", (i,), in_turn)  # zero if user i gives a best response
from_next_move = 2 * z(user + 1) - z(user) - next_move.conclusion.sides[1]
are_turns = [
    prove(turn(1), 2 * z(1) - first_move.conclusion.sides[1], "the first turn"),
    prove(turn(user + 1) - turn(user), from_next_move, "two neighbours' turns"),
]

# %% tags=["evidence", "hide-cell"]
# Prove the same fall for a whole sweep at once, and try two wrong variants
# The turns solve Ae + Bz = 0, where B is the lower triangle of A. The proof needs only that
# B and its transpose add up to A + 2I, so the rest of B is left unknown.
skew = unknown("S_{%s%s}", n, n)
A = define("A_{%s%s}", (i, j), 1 + KroneckerDelta(i, j))
B = define("B_{%s%s}", (i, j), A(i, j) / 2 + KroneckerDelta(i, j) + skew(i, j) - skew(j, i))
unmet = define("(Ae + Bz)_{%s}", (i,), total(A(i, j) * e(j) + B(i, j) * z(j), j))
fall = size_now - total(e(j) + z(j), j) ** 2 - total((e(j) + z(j)) ** 2, j)
moved, leftover = total(z(i) ** 2, i), total(z(i) * unmet(i), i)
whole_sweep = [
    prove(total(e(i) * A(i, j) * e(j), i, j), size_now, "the norm", sign="nonnegative"),
    prove(fall, 2 * moved - 2 * leftover, "what a sweep removes"),
    refute(size_now, total(e(i) ** 2, i), "the squared norm is the plain sum of squares"),
    refute(fall, moved - 2 * leftover, "a sweep removes only half as much"),
]

# %% tags=["evidence", "hide-cell"]
# Check the fall in exact fractions, for one to six users
for users in range(1, 7):
    L = sweep_matrix(users)
    norm_matrix = sp.eye(users) + sp.ones(users)
    to_moves = -norm_matrix.lower_triangular().solve(norm_matrix)
    removed = norm_matrix - L.T * norm_matrix * L
    in_fractions = [
        exact(sp.eye(users) + to_moves == L, "for 1 to 6 users, $L_n$ is the Gauss–Seidel matrix"),
        exact(
            removed == 2 * to_moves.T * to_moves,
            "for 1 to 6 users, a sweep removes twice the squares of its moves",
        ),
        exact(removed.is_positive_definite, "for 1 to 6 users, every nonzero error shrinks"),
    ]

# %% tags=["evidence", "hide-input"]
# Give the verdict on the shrinking error
result_b.record(
    HOLDS,
    *are_turns,
    *whole_sweep,
    *in_fractions,
    argued("adding up the turns, and that a strict fall in a norm bounds the spectral radius"),
    covers={
        "what one turn takes off the norm": one_turn,
        "the first move of a sweep": first_move,
        "each later move": next_move,
    },
    uses=["Lemma A.1"],
)

# %% [markdown]
# ## From the radius to one equilibrium
#
# The paper builds a norm of its own, by a change of coordinates. For example, the matrix with the rows $(\frac12, 1)$ and $(0, \frac12)$ has the radius $\frac12$ but the norm $\frac32$. Measure the second coordinate in quarters, and the corner entry shrinks to $\frac14$. The norm is then $\frac34$.

# %% tags=["evidence", "hide-cell"]
# Rescale the small example, in exact fractions
block, H = sp.Matrix([[S.Half, 1], [0, S.Half]]), sp.diag(1, S(1) / 4)
shrunk = H.inv() * block * H
[eigenvalue] = block.eigenvals()
small_block = exact(
    shrunk.norm(1) == eigenvalue + H[1, 1],
    r"for the text's matrix of two rows, the rescaled norm is $\rho(X) + \varepsilon$",
)

# %% tags=["remove-cell"]
# Guard the numbers of the small example
with guard():
    quoted("the rows ${}$ and ${}$ has the radius ${}$", *block.tolist(), eigenvalue)
    quoted("but the norm ${}$", block.norm(1))
    quoted("shrinks to ${}$. The norm is then ${}$", shrunk[0, 1], shrunk.norm(1))

# %% tags=["evidence", "hide-input"]
# State Lemma A.2
lemma_a2 = Result(
    "Lemma A.2",
    r"A change of coordinates brings the column-sum norm of any square matrix $X$ close to its "
    r"spectral radius: for each $\varepsilon > 0$, some invertible $S$ has "
    r"$\|S^{-1} X S\|_1 \le \rho(X) + \varepsilon$.",
    title="a norm near the radius",
)
lemma_a2

# %% [markdown]
# Every complex matrix has a Jordan form $K = P^{-1} X P$. It has the eigenvalues $\xi_i$ on its diagonal, and entries $\beta_i$, each zero or one, just above. Rescale it by $H = \operatorname{diag}(1, \varepsilon, \dots, \varepsilon^{n-1})$. A bracket such as $[i = j]$ is 1 if true and 0 if false.

# %% tags=["evidence", "hide-input"]
# Derive the rescaled Jordan form
xi, beta = unknown(r"\xi_{%s}", n), unknown(r"\beta_{%s}", n)
epsilon = unknown(r"\varepsilon", positive=True)
with as_written():
    on, over = xi(i) * KroneckerDelta(i, j), beta(i) * KroneckerDelta(i + 1, j)
    entry = (on + over) * epsilon ** (j - 1) / epsilon ** (i - 1)
    scaled = define("(H^{-1} K H)_{%s%s}", (i, j), entry)
    rescaled = (
        derive(scaled(i, j))
        .equals(epsilon ** (j - i) * (on + over), "scale row and column")
        .equals(on + epsilon * beta(i) * KroneckerDelta(i + 1, j), "$j - i$ is 0 or 1")
    )
rescaled

# %% tags=["remove-cell"]
# Guard the meaning of the bracket
with guard():
    quoted("is {} if true and {} if false", on.subs(j, i) / xi(i), on.subs(j, i + 1))

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# This identity is linear in $\xi_i$, so it holds for complex values too. Take $S = PH$. Each column of $S^{-1} X S$ holds one eigenvalue and at most one $\varepsilon$, so its absolute values sum to at most $\rho(X) + \varepsilon$.
# ```

# %% tags=["evidence", "hide-cell"]
# Try the rescaling the wrong way round
wrong_way = refute(
    epsilon ** (i - j) * (on + over), on + epsilon * over, "$H K H^{-1}$ has the same entries"
)

# %% tags=["evidence", "hide-input"]
# Give the verdict on Lemma A.2
lemma_a2.record(
    HOLDS,
    small_block,
    wrong_way,
    argued("the Jordan form, and the column sums"),
    covers={"what rescaling does to a Jordan form": rescaled},
)

# %% [markdown]
# A **contraction** is a map that multiplies the distance between any two points by at most a fixed $\gamma < 1$.

# %% tags=["evidence", "hide-input"]
# State Lemma 4.4
lemma_44 = Result(
    "Lemma 4.4",
    "A sweep of best responses without bounds is a contraction on the schedules that meet the "
    "demands.",
    title="a sweep is a contraction",
)
lemma_44

# %% [markdown]
# The spectral radius is below one, so we can choose $\varepsilon_0 > 0$ with $\gamma = \rho(L_n) + \varepsilon_0 < 1$. Lemma A.2 then gives a matrix $S$ with

# %% tags=["evidence", "hide-input"]
# Show the bound (46)
stretch, rho = unknown(r"\|S^{-1} L_n S\|_1"), unknown(r"\rho(L_n)")
slack = unknown(r"\varepsilon_0", positive=True)
with as_written():
    forty_six = relation(stretch, "<=", rho + slack)
show(forty_six, tag=46)

# %% [markdown]
# A cell confirms this numerically for up to 12 users. Now measure the difference $B$ between two sets of schedules in the new coordinates.
#
# $$
# % typed: the definition of a norm
# \|B\|_S := \|S^{-1} B\|_1 \tag{47}
# $$
#
# ```{admonition} Proof
# :class: argued
# Each turn meets the user's demand, so a sweep keeps all the demands met. By (45), it turns $B$ into $L_n B$. So it multiplies $S^{-1} B$ by $S^{-1} L_n S$, whose norm is at most $\gamma$ by (46).
# ```
#
# **Why the scale must be positive.** Otherwise a bill [can be concave](matrices.ipynb#the-bill-as-a-quadratic), and the minimum in (23) does not exist.

# %% tags=["evidence", "hide-cell"]
# Check (46) and (47) in floats, with the eigenvectors as the columns of S
rng, most_users = np.random.default_rng(0), 12
bound_cases, shrinks = [], []
for users in range(2, most_users + 1):
    L = np.array(sweep_matrix(users), dtype=float)
    eigenvalues, basis = np.linalg.eig(L)
    radius = np.abs(eigenvalues).max()
    room = (1 - radius) / 2
    new_norm = np.linalg.norm(np.linalg.solve(basis, L @ basis), 1)
    bound_cases.append({stretch: new_norm, rho: radius, slack: room})

    gap = rng.normal(size=(users, 5))
    gap_before = np.linalg.norm(np.linalg.solve(basis, gap), 1)
    gap_after = np.linalg.norm(np.linalg.solve(basis, L @ gap), 1)
    shrinks.append(gap_after <= (radius + room) * gap_before)

tried = f"for 2 to {most_users} users"
in_floats = [
    verify(forty_six, bound_cases, f"{tried}, the eigenvectors give an $S$ that meets (46)"),
    check(shrinks, f"{tried}, a sweep shrinks a seeded difference in the norm (47)"),
]

# %% tags=["remove-cell"]
# Guard the number of users that were tried
with guard():
    quoted("numerically for up to {} users", most_users)

# %% tags=["evidence", "hide-input"]
# Give the verdict on Lemma 4.4
lemma_44.record(
    REMARK,
    is_minimum,
    rule,
    unrolled_start,
    same_rule,
    wrong_power,
    *in_fractions,
    *in_floats,
    *on_games,
    argued("induction on the user, and the norm of Lemma A.2"),
    remark=r"This needs $\tilde w(t) > 0$, which the lemma leaves unsaid. The norm is the paper's "
    r"(47). Its proof only asserts that $\rho(L_n) < 1$, which we prove for every $n$.",
    covers={"the first row of (45)": start, "each later row": step},
    uses=["Lemma A.1", "Lemma A.2", "Book result B"],
)

# %% [markdown]
# A **fixed point** is one that a map leaves in place. A **metric space**, or set with a distance, is **complete** if every sequence whose points crowd together has a limit in it.

# %% tags=["evidence", "hide-input"]
# State Lemma 4.3
lemma_43 = Result(
    "Lemma 4.3",
    "Banach's theorem, which is cited: a contraction of a complete metric space into itself has "
    "exactly one fixed point.",
    title="one fixed point",
)
lemma_43

# %% [markdown]
# The space must not be empty, or there is no point to fix.
#
# To apply the lemma, the paper notes that at any equilibrium each schedule minimises its user's bill. That is the definition (3), and needs no proof. By Lemma A.1 the minimum is (42), so SymPy can confirm it for the equilibrium (7).

# %% tags=["evidence", "hide-input"]
# Prove that the equilibrium (7) meets (24)
minimiser = r"\Bigl(\mathop{\arg\min}_{\mathbb H_i} \; u_{%s}^f\Bigr)(%s)"
cheapest = define(minimiser, (i, t), best_reply(i, t))
at_seven = Eq(nu(i, t), uncapped(i, t))
twenty_four = derive(nu(i, t), given=[at_seven]).equals(cheapest(i, t), "put (7) into (42)")
twenty_four.numbered(24)

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# Our space is the set of all schedules that meet the demands. It holds uniform use. It is closed in $\mathbb R^{n \times T}$, and so complete. By Lemma 4.4 the sweep therefore has exactly one fixed point. By (24) nobody moves at an equilibrium, so each equilibrium is a fixed point. Hence (7) is the only one. Each sweep multiplies the distance to it by at most $\gamma$, so the sweeps approach it from any start.
# ```

# %% tags=["remove-cell"]
# Guard the hypotheses of Banach's theorem
with guard():
    prove(total(g(i) / T, t), g(i), "uniform use meets the demand")
    prove(total(best_reply(i, t), t), g(i), "a turn keeps the demand", given=[on_demand])
    refute(total(best_reply(i, t), t), g(i), "a turn meets the demand whatever the others take")

# %% tags=["evidence", "hide-cell"]
# Find the fixed points of a sweep of three users, in exact fractions
trio = {g: [1, 2, 4], w_tilde: [2, 3], r_tilde: [5, 0]}
at_rest = evaluate(uncapped(i, t), i, t, data=trio)
after_sweep = evaluate(F(i, t), i, t, data=trio | {nu: at_rest})
only_one = [
    exact(after_sweep == at_rest, "in a game of three users, a sweep leaves (7) in place"),
    exact((sp.eye(3) - sweep_matrix(3)).det() != 0, "that sweep has no other fixed point"),
]

# %% tags=["evidence", "hide-input"]
# Give the verdict on Lemma 4.3
lemma_43.record(
    REMARK,
    *only_one,
    argued("the schedules that meet the demands form a non-empty closed set"),
    cited("Banach's theorem"),
    remark="The space must not be empty, which the lemma leaves to convention. The paper's use of "
    "it meets every hypothesis.",
    uses=["Lemma 4.4"],
)

# %% [markdown]
# ## Try it yourself
#
# The plain norm may grow at first, but the potential's norm falls at every sweep. Try other errors, or more users.

# %%
my_errors = [0, 0, 0, 0, 0, 1]

my_sweep = np.array(sweep_matrix(len(my_errors)), dtype=float)
rows = []
for done in range(4):
    errors = np.linalg.matrix_power(my_sweep, done) @ my_errors
    rows.append((done, abs(errors).sum(), np.sqrt(errors.sum() ** 2 + errors @ errors)))
table(["Sweeps", r"$\lVert e \rVert_1$", r"$\lVert e \rVert_\Phi$"], rows)

# %% tags=["remove-cell"]
# Guard the text about the potential's norm
with guard():
    check(np.diff([line[2] for line in rows]) <= 0, "the potential's norm never rises")

# %% [markdown]
# ## Exercise

# %% [markdown]
# ### Exercise 1: Break the contraction
#
# Let all users respond *at the same time* to the old schedules. What happens to an error that they all share? From how many users on does it fail to die out?

# %% [markdown]
# #### Solution

# %% [markdown]
# Each user gives way to the $n - 1$ others, so the error is multiplied by $-(n-1)/2$. Three users swing back and forth for ever, and with more the swings grow.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    shared = -(n - 1) / 2
    quoted("{:words} users swing", *sp.solve(shared + 1, n))
    prove(total(-S.Half, j, skip=i), shared, "a common error is multiplied by that factor")

# %% [markdown]
# ## What we learned
#
# The paper's proof holds, and the one step that it leaves unproved, $\rho(L_n) < 1$, is true. With bounds a sweep is no longer a matrix, and the paper turns to [Rosen's theorem](rosen.ipynb).
