# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The exact price
#
# ```{admonition} The question
# :class: question
# The paper's formula needs the capacity condition (12). What is the best that the leader can get when that fails? This page finds the best total, and the next finds a tariff for it. The results are this book's, not the paper's.
#
# **You need:** the target $\tilde w^*$ of [the optimal price](optimal-price.ipynb), and [the relaxed problem (27)](algorithms.ipynb).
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
Take three slots and two users
needs 4 with a cap of 2, and a fast one needs 2 with a cap of 4
that add up to 6, so
The surplus is $(5, 1, 0)$, and so
the caps, which is 6
more than 4: the slow user can take only 2 there
the fast one needs only 2
$f = (4, 6, 6)$
$\Delta f = (4, 2, 0)$. Those three numbers can stand in six orders
on all 5,410 **small games**
up to three users, two or three slots
demands up to 4, caps up to 2 and surpluses from 0 to 4
in steps of $1/6$
face the target $(4, 1, 1)$
its shortfall is $(1, -1, 0)$
need 6 and 3, both with a cap of 3, and the surplus is $(8, 1, 0)$
$f = (6, 9, 9)$, so $\Delta f = (6, 3, 0)$
the shortfall is $(2, -2, 0)$
evens out to $(2, -1, -1)$. That leaves $x^* = (6, 2, 1)$
needs 3 with a cap of 1, and another needs 2 with a cap of 2
Is the total $(3, 2, 0)$ reachable
Here $f = (3, 4, 5)$
together ask for 5
""")

# %% tags=["hide-input"]
# Import what this page needs
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import cvxpy as cp
import numpy as np
from IPython.display import display
from scipy.optimize import linprog
from sympy import Eq

from gridlib import Game, paper
from gridlib import small_games as search
from gridlib.arrays import Array
from gridlib.claims import HOLDS, argued, check, cited, close, exact, quoted
from gridlib.convex import clarabel
from gridlib.display import Markdown, filled, table
from gridlib.fleet import overloaded_slots, steepest_total
from gridlib.plots.exact import hexagon
from gridlib.plots.style import Picture
from gridlib.solve import best_total, perfect_equilibrium_exists
from gridlib.symbolic import *
from gridlib.symbolic.games import data_of
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## A hexagon in a triangle
#
# Take three slots and two users. A slow one needs 4 with a cap of 2, and a fast one needs 2 with a cap of 4. Their total is three numbers that add up to 6, so it is a point in a triangle. The surplus is $(5, 1, 0)$, and so is the target.

# %%
small = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])


# %% tags=["hide-input"]
# Draw the totals that the users can deliver
def draw_totals(game: Game) -> Picture | Markdown:
    if game.n_slots != 3:
        return Markdown("Only a total of three slots can be drawn as a point in a triangle.")
    return hexagon(game)


picture = draw_totals(small)
picture

# %% tags=["remove-cell"]
# Guard the description of the example
with guard():
    quoted("Take {:words} slots and {:words} users", small.n_slots, small.n_users)
    needs_and_caps = np.column_stack([small.demand, small.cap])[[0, -1]].ravel()
    quoted("needs {} with a cap of {}, and a fast one needs {} with a cap of {}", *needs_and_caps)
    quoted("that add up to {}, so", small.total_demand)
    quoted("The surplus is ${}$, and so", small.surplus)
    close(paper.flattening_total(small), small.surplus, "the target equals the surplus")

# %% [markdown]
# Problem (27) treats all users as one, and looks only at the sum of the caps, which is 6, so it allows the whole triangle. But no slot can get more than 4: the slow user can take only 2 there, and the fast one needs only 2. That leaves a hexagon. Condition (12) covers only the small triangle inside it, where both users can follow the same shape.
#
# The target lies outside the hexagon, so the leader must settle for the nearest point inside.

# %% tags=["remove-cell"]
# Guard the text about the hexagon
with guard():
    quoted("the caps, which is {}", small.cap.sum())
    in_one_slot = steepest_total(small)[0]
    quoted("more than {}: the slow user can take only {} there", in_one_slot, small.cap[0])
    quoted("the fast one needs only {}", small.demand[-1])
    check(small.cap.sum() >= small.total_demand, "problem (27) allows the whole triangle")
    check(not perfect_equilibrium_exists(small), "the target lies outside the hexagon")
    close(paper.water_filled_total(small), small.surplus, "the cross marks the target")
    check(np.ptp(picture.data("_miss")) > 1e-9, "the picture's best total misses the target")

# %% [markdown]
# ## What the users can deliver
#
# Write $x$ for the users' total. It is **reachable** if some allowed schedules add up to it. Into any $k$ slots, a user can put at most $k$ times their cap, and at most their demand. So together they can put at most $f(k)$.

# %% tags=["evidence", "hide-input"]
# Define f(k), the most that fits into k slots
x, count = unknown("x(%s)", T), index("k", T)
with as_written():
    f = define("f(%s)", (count,), total(minimum(g(i), count * cap(i)), i))
show(f)

# %% [markdown]
# In the example $f = (4, 6, 6)$. If everyone runs at full cap from slot 1 until done, slot $k$ gets $f(k) - f(k-1)$, with $f(0) = 0$. We call this the **steepest total** $\Delta f$. It never rises, because users only ever finish. In the example $\Delta f = (4, 2, 0)$. Those three numbers can stand in six orders, which are the corners of the hexagon.

# %% tags=["remove-cell"]
# Guard the steepest total of the example
with guard():
    at_most = evaluate(f(count), count, data=data_of(small))
    rises = np.diff(at_most, prepend=0)
    quoted("$f = {}$", at_most)
    orders = set(permutations(rises))
    quoted(r"$\Delta f = {}$. Those three numbers can stand in {:words} orders", rises, len(orders))
    close(rises, steepest_total(small), "the library finds the same steepest total")

# %% tags=["evidence", "hide-input"]
# State which totals are reachable
with as_written():
    limits = relation(total(x(t), t, last=count), "<=", f(count))

result_c = Result(
    "Book result C",
    "A total that adds up to the users' demand is reachable exactly when, for every $k$, its $k$ "
    "largest entries add up to at most $f(k)$, the most that the users can put into $k$ slots. "
    "These totals are the weighted averages of those in which everyone fills the slots at full "
    "cap, in one common order.",
    show(limits),
    title="the reachable totals",
)
result_c

# %% [markdown]
# The formula numbers the slots from the largest entry down. We have seen that these limits are needed. To show that they are enough, we need one tool.
#
# ### Moving energy earlier
#
# Give the slots weights $y(t)$ that never rise, and score a total by $\sum_t y(t)\, x(t)$. Take a move $z$ of the total, whose entries sum to zero. It adds the energy $Z(k)$ and the score $S(k)$ to the first $k$ slots.

# %% tags=["evidence", "hide-input"]
# Define the energy and the score that a move adds
y = unknown("y(%s)", T)
with as_written():
    Z = define("Z(%s)", (count,), total(move(t), t, last=count))
    score = define("S(%s)", (count,), total(y(t) * move(t), t, last=count))
show(Z, score)

# %% [markdown]
# The move takes energy earlier if $Z(k)$ is never negative. We assume a little less: $Z(k) \ge 0$ wherever the weight drops from slot $k$ to the next. We claim that $S(k) \ge y(k)\, Z(k)$, as if all that energy had gone to slot $k$, the least valuable so far. For the first slot the two sides are equal. And if the claim holds for $k$, then it holds for $k + 1$:

# %% tags=["evidence", "hide-input"]
# Prove the induction step
step = index("k", T - 1)
with as_written():
    so_far = suppose(score(step) >= y(step) * Z(step), "the claim for $k$")
    forward = suppose((y(step) - y(step + 1)) * Z(step) >= 0, "the assumption")
    added = y(step + 1) * move(step + 1)
    induction = (
        derive(score(step + 1))
        .equals(score(step) + added, "one more slot")
        .at_least(y(step) * Z(step) + added, "the claim for $k$", using=[so_far])
        .at_least(y(step + 1) * Z(step) + added, r"no drop, or $Z(k) \ge 0$", using=[forward])
        .equals(y(step + 1) * Z(step + 1), "collect")
    )
induction

# %% [markdown]
# The move sums to zero, so $Z(T) = 0$, and the claim for the last slot reads $S(T) \ge 0$. This is the **front-loading rule**: such a move does not lower the score.
#
# ```{admonition} Proof that the limits are enough
# :class: argued
# Each corner, $\Delta f$ in some order, is reachable by filling the slots in that order. So is every weighted average of corners, by averaging the schedules. Suppose that a total $x$ within the limits is no such average.
#
# A point outside the hexagon can be cut off from it by a straight line, and likewise in any dimension. Such a line joins totals of equal score, for suitable weights $y$. Under these weights, $x$ scores more than every corner.
#
# Number the slots from the largest weight down, and take the move $z = \Delta f - x$. The first $k$ entries of $\Delta f$ add up to $f(k)$, and those of $x$ to at most that. So $Z(k) \ge 0$. By the front-loading rule, the corner $\Delta f$ scores at least as much as $x$. That is a contradiction.
# ```
#
# An exact search also tests our results on all 5,410 **small games**. These have up to three users, two or three slots, demands up to 4, caps up to 2 and surpluses from 0 to 4, all in whole numbers. It lists every schedule in steps of $1/6$, and counts reordered users or slots only once.

# %% tags=["remove-cell"]
# Guard the description of the small games
with guard():
    how_many = sum(len(list(fleet.surpluses())) for fleet in search.fleets())
    quoted("on all {} **small games**", how_many)
    quoted("up to {:words} users, two or {:words} slots", search.USERS, search.SLOTS)
    largest = search.DEMAND, search.CAP, search.SURPLUS
    quoted("demands up to {}, caps up to {} and surpluses from 0 to {}", *largest)
    quoted("in steps of $1/{}$", search.PARTS)

# %% tags=["evidence", "hide-cell"]
# Start the induction, and try its claim without the assumption
first_slot = prove(score(1), y(1) * Z(1), "the claim for the first slot")
margin = score(step + 1) - y(step + 1) * Z(step + 1)
any_move = refute(
    margin, margin, r"$S(k) \ge y(k)\, Z(k)$ for any weights and move", sign="nonnegative"
)

# %% tags=["evidence", "hide-cell"]
# Work out f(k) for the users of each small game
fleets = list(search.fleets())
users_of, f_of = {}, {}
for fleet in fleets:
    users_of[fleet] = {g: fleet.demand, cap: fleet.cap, T: fleet.slots}
    f_of[fleet] = evaluate(f(count), count, data=users_of[fleet]).astype(int)

# %% tags=["evidence", "hide-cell"]
# Compare the limits with the totals of all schedules, counting energy in sixths
same_totals, has_corners = [], []
for fleet in fleets:
    reached = set(map(tuple, fleet.totals.tolist()))
    energy, most = search.PARTS * sum(fleet.demand), search.PARTS * f_of[fleet]

    # Some candidates have a negative entry, which the limits must also rule out.
    candidates = search.vectors(range(-1, energy + 2), fleet.slots, energy)
    largest_first = np.sort(candidates)[:, ::-1]
    within_limits = (largest_first.cumsum(axis=1) <= most).all(axis=1)
    same_totals.append(set(map(tuple, candidates[within_limits].tolist())) == reached)

    corners = set(permutations(np.diff(most, prepend=0)))
    has_corners.append(corners <= reached)

on_fleets = f"for all {len(fleets)} small groups of users"
limits_by_search = [
    exact(
        same_totals,
        f"{on_fleets}, the limits pass the totals that the search reaches, and no other",
    ),
    exact(has_corners, f"{on_fleets}, the steepest total is reached in every order"),
]

# %% tags=["evidence", "hide-cell"]
# Put totals into the formula of the box: some that are reached, and one that is not
steepest_found = []
for fleet in fleets:
    in_sixths = max(fleet.totals.tolist())
    entries = [Fraction(entry, search.PARTS) for entry in in_sixths]
    steepest_found.append(users_of[fleet] | {x: entries})
box_holds = verify(
    limits, steepest_found, f"{on_fleets}, the search's steepest total meets the box's formula"
)

outside = {g: [4, 2], cap: [2, 4], x: [5, 1, 0]}
kept_limits = evaluate(limits, count, data=outside)
too_steep = exact(
    not kept_limits.all(), f"the total {tuple(outside[x])}, outside the hexagon, breaks a limit"
)

# %% tags=["evidence", "hide-cell"]
# Draw seeded games of four users and five slots
games = [search.random_game(seed) for seed in range(20)]
targets = [paper.flattening_total(game) for game in games]
on_seeded = f"on {len(games)} seeded games"


# %% tags=["evidence", "hide-cell"]
# Ask a linear program, which knows nothing of f(k), for schedules with a given total
def can_be_split(game: Game, wanted: Array) -> bool:
    users, slots = game.n_users, game.n_slots
    sum_of_each_user = np.repeat(np.eye(users), slots, axis=1)
    sum_in_each_slot = np.tile(np.eye(slots), users)
    return linprog(
        np.zeros(users * slots),  # any allowed schedules will do
        A_eq=np.vstack([sum_of_each_user, sum_in_each_slot]),
        b_eq=[*game.demand, *wanted],
        bounds=[(0, most) for most in np.repeat(game.cap, slots)],
    ).success


splits, meets_limits = [], []
for game, target in zip(games, targets, strict=True):
    splits.append(can_be_split(game, target))
    meets_limits.append(not overloaded_slots(game, target))

limits_by_program = [
    check(
        splits == meets_limits,
        f"{on_seeded}, the library's limits and a linear program call the same targets reachable",
    ),
    check(0 < sum(splits) < len(games), "some seeded targets are reachable, and some are not"),
]

# %% tags=["evidence", "hide-input"]
# Give the verdict on the reachable totals
result_c.record(
    HOLDS,
    *limits_by_search,
    box_holds,
    too_steep,
    *limits_by_program,
    any_move,
    argued("that every total within the limits is reachable"),
    cited("a plane separates a point from a closed convex set that lacks it"),
    remark=f"An exact search agrees for {len(fleets)} small groups of users.",
    covers={
        "the claim about the score for the first slot": first_slot,
        "that moving energy earlier keeps a score from falling, slot by slot": induction,
    },
)

# %% [markdown]
# ## When a flat supply is possible
#
# The supply differs from its mean by as much as the total differs from the target. So the leader's cost is a squared distance.

# %% tags=["evidence", "hide-input"]
# Write the leader's cost as a squared distance
with as_written():
    distance = (
        derive(leader_cost, given=[on_demand])
        .equals(spelled_out(leader_cost), "the leader's cost (1)")
        .equals(1 / T * total((nu_N(t) - w_star(t)) ** 2, t), "insert the target (10)")
    )
distance

# %% tags=["evidence", "hide-input"]
# State when the supply can be flat
result_d = Result(
    "Book result D",
    "A perfect equilibrium, with a flat supply, exists exactly when the target is reachable. "
    "This asks less than the capacity condition (12).",
    title="when the supply can be flat",
)
result_d

# %% [markdown]
# ```{admonition} Proof
# :class: argued formal
# The cost is zero only if the total is the target. If the users can deliver that, [the next page](exact-tariff.ipynb) gives a tariff under which they do. Under (12) they can, by sharing the target in proportion to their demands.
# ```
#
# For example, let our users face the target $(4, 1, 1)$, on the hexagon's edge. A flat supply is possible. But (12) fails, because the slow user's share of slot 1 is above their cap.

# %% tags=["remove-cell"]
# Guard the text about the target on the edge
with guard():
    on_edge = replace(small, renewable=[4, 1, 1], regular=[0, 0, 0])
    quoted("face the target ${}$", paper.flattening_total(on_edge))
    close(on_edge.surplus[0], steepest_total(small)[0], "this target is on the hexagon's edge")
    check(perfect_equilibrium_exists(on_edge).holds, "a flat supply is possible")
    check(not paper.condition12(on_edge), "condition (12) fails")
    above_cap = evaluate(nu_star(1, 1) - cap(1), data=data_of(on_edge))
    check(above_cap > 0, "the slow user's share of slot 1 is above their cap")

# %% [markdown]
# This CVXPY model gives a second opinion. It knows nothing of $f$, and chooses all the schedules.


# %% tags=["evidence"]
def best_by_cvxpy(game: Game) -> Array:
    schedule = cp.Variable((game.n_users, game.n_slots), nonneg=True)
    rules = [schedule.sum(axis=1) == game.demand, schedule <= game.slot_caps()]
    supply = schedule.sum(axis=0) - game.surplus
    variance = cp.sum_squares(supply - cp.mean(supply)) / game.n_slots
    cp.Problem(cp.Minimize(variance), rules).solve(**clarabel(1e-11))
    return schedule.value.sum(axis=0)


# %%
table(["The best total, by CVXPY"], [[best_by_cvxpy(small)]])

# %% tags=["evidence", "hide-cell"]
# Search each small game for its best total, in fractions
solved = []
for fleet in fleets:
    for surplus in fleet.surpluses():  # these never rise, and so neither does the target
        flat_supply = Fraction(sum(fleet.demand) - sum(surplus), fleet.slots)
        target = np.array(surplus) + flat_supply
        solved.append((fleet, surplus, target, fleet.best_total(surplus)))
on_small = f"on all {len(solved):,} small games"
searched = f"An exact search agrees on {len(solved):,} small games."

# %% tags=["evidence", "hide-cell"]
# See whether the search makes the supply flat exactly when the target is within the limits
is_flat, is_within = [], []
for fleet, surplus, target, found in solved:
    supply = np.subtract(found, surplus)
    is_flat.append(supply.min() == supply.max())
    is_within.append(all(target.cumsum() <= f_of[fleet]))

flat_by_search = [
    exact(
        is_flat == is_within,
        f"{on_small}, the search's best supply is flat exactly when the target keeps the limits",
    ),
    exact(0 < sum(is_flat) < len(solved), "some small games allow a flat supply, and some do not"),
]

# %% tags=["evidence", "hide-cell"]
# Let CVXPY solve the seeded games
cvxpy_totals = [best_by_cvxpy(game) for game in games]

# %% tags=["evidence", "hide-cell"]
# Compare the library's test for a flat supply with CVXPY's least cost, and with (12)
passes, costs_nothing, meets_12 = [], [], []
for game, found in zip(games, cvxpy_totals, strict=True):
    passes.append(perfect_equilibrium_exists(game).holds)
    costs_nothing.append(game.cost(found) < 1e-9)
    meets_12.append(paper.condition12(game).holds)

flat_by_cvxpy = [
    check(
        passes == costs_nothing,
        f"{on_seeded}, CVXPY's cost is zero exactly when the library finds the target reachable",
    ),
    check(np.greater_equal(passes, meets_12), "each seeded game with (12) has a reachable target"),
    check(sum(passes) > sum(meets_12), "some seeded game has a reachable target without (12)"),
]

# %% tags=["evidence", "hide-cell"]
# Try the squared distance on a total that misses the demand
any_total = refute(
    leader_cost, distance.conclusion.sides[1], "the cost is that distance whatever the total's sum"
)

# %% tags=["evidence", "hide-input"]
# Give the verdict on the test for a flat supply
result_d.record(
    HOLDS,
    *flat_by_search,
    *flat_by_cvxpy,
    any_total,
    argued("the step from a reachable target to a flat supply"),
    remark=searched,
    covers={"that the cost is the squared distance from the target": distance},
    uses=["Book result C", "Book result F"],
    formal=["book_result_d"],
)

# %% [markdown]
# ## The best total
#
# The best total $x^*$ is the reachable one nearest to the target. Number the slots from the largest target down, and call the target less the total the **shortfall**.
#
# Start from the steepest total. In the example its shortfall is $(1, -1, 0)$. Slot 1 is short, but full. Slot 2 has too much, while slot 3 is on target. Two small misses have a smaller sum of squares than one large one, so we move half a unit from slot 2 to slot 3.

# %% tags=["hide-input"]
# Tabulate the way from the steepest total to the best one
order = np.argsort(-small.surplus, kind="stable")
aim, best = paper.flattening_total(small)[order], best_total(small)[order]
steepest = steepest_total(small)
rows = {
    r"Target $\tilde w^*$": aim,
    r"Steepest total $\Delta f$": steepest,
    "Its shortfall": aim - steepest,
    "Evened out": aim - best,
    "Best total $x^*$": best,
}
table(["Slot", *map(str, order + 1)], [[name, *row] for name, row in rows.items()], digits=1)

# %% tags=["remove-cell"]
# Guard the text about the table
with guard():
    quoted("its shortfall is ${}$", aim - steepest)
    close(best - steepest, [0, -1 / 2, 1 / 2], "half a unit moves from slot 2 to slot 3")

# %% [markdown]
# In general, start with each slot as a **block** of its own. Wherever the shortfall rises from one block to the next, join the two and give all their slots the mean shortfall. Stop when nothing rises. This is *isotonic regression*.


# %% tags=["evidence"]
def evened_out(shortfall: Iterable[float]) -> list[float]:
    blocks = []
    for value in shortfall:
        blocks.append([value])
        while len(blocks) > 1 and mean(blocks[-2]) < mean(blocks[-1]):
            blocks[-2:] = [blocks[-2] + blocks[-1]]
    evened = []
    for block in blocks:
        evened += [mean(block)] * len(block)
    return evened


def mean(block: list[float]) -> float:
    return sum(block) / len(block)


# %% tags=["evidence", "hide-input"]
# State the recipe for the best total
result_e = Result(
    "Book result E",
    "Exactly one reachable total has the least cost. To find it, sort the slots from the largest "
    "target down, and let everyone fill them at full cap. Even out the shortfall from the target "
    "by isotonic regression, and subtract it from the target.",
    title="the best total",
)
result_e

# %% [markdown]
# Let $x^*$ be what this recipe gives, and let the weight $y = \tilde w^* - x^*$ be its shortfall. For any other total $x$, take the move $z = x^* - x$.

# %% tags=["evidence", "hide-input"]
# Compare the recipe's total with any other
x_star = unknown("x^*(%s)", T)
with as_written():
    named = [Eq(y(t), w_star(t) - x_star(t)), Eq(move(t), x_star(t) - x(t))]
    comparison = (
        derive(total((w_star(t) - x(t)) ** 2, t), given=named)
        .equals(total((y(t) + move(t)) ** 2, t), "go by way of $x^*$")
        .equals(
            total(y(t) ** 2, t) + 2 * total(y(t) * move(t), t) + total(move(t) ** 2, t),
            "multiply out",
        )
    )
comparison

# %% [markdown]
# The left side is $T$ times the cost of $x$, and the first sum on the right is $T$ times the cost of $x^*$. The last sum is positive unless $x = x^*$. The middle one is a score, so the front-loading rule can give its sign.
#
# ```{admonition} Proof
# :class: argued
# *What evening out does.* When two blocks join, the earlier one's shortfall goes up and the later one's goes down. So every slot of the earlier block loses energy, and every slot of the later block gains. Energy moves only later, and never leaves the joined block. The first $k$ slots began with $f(k)$. So they end with at most $f(k)$, and with exactly $f(k)$ if a block ends at $k$.
#
# *The total is reachable.* By the limits $f(k)$, we need only show that its first $k$ entries are its largest, that is, that $x^*$ never rises. Within a block it is the target less a constant, so it does not rise there. Now let a block end at $k$. Whenever slot $k$ took part in a join, it was in the later block, so it can only have gained. Slot $k + 1$ was always in the earlier block, so it can only have lost. The steepest total did not rise from the one to the other, so $x^*$ does not either.
#
# *It is the best.* The shortfall $y$ never rises, and it drops only where a block ends. There $x^*$ has put all of $f(k)$ into the first $k$ slots. No reachable $x$ has put more, so $Z(k) \ge 0$. By the front-loading rule the middle sum is not negative. So every other reachable total costs more.
# ```


# %% tags=["evidence", "hide-cell"]
# Follow the recipe: sort, even out the shortfall, subtract it, and undo the sort
def by_recipe(target: Array, steepest: Array) -> Array:
    order = np.argsort(-target, kind="stable")
    shortfall = evened_out(target[order] - steepest)
    return (target[order] - shortfall)[np.argsort(order)]


# %% tags=["evidence", "hide-cell"]
# Compare the recipe with the search, on the small games
same_total, needs_no_evening = [], []
for fleet, _, target, found in solved:
    full_cap = np.diff(f_of[fleet], prepend=0)
    same_total.append(tuple(by_recipe(target, full_cap)) == found)
    needs_no_evening.append(tuple(full_cap) == found)

recipe_by_search = exact(same_total, f"{on_small}, the recipe gives the search's best total")
not_evened = exact(not all(needs_no_evening), "in some small games the evening out is needed")

# %% tags=["evidence", "hide-cell"]
# Compare the recipe with CVXPY and with the library, on the seeded games
recipe_totals, library_totals = [], []
for game, target in zip(games, targets, strict=True):
    recipe_totals.append(by_recipe(target, steepest_total(game)))
    library_totals.append(best_total(game))

recipe_by_solvers = [
    close(recipe_totals, cvxpy_totals, f"{on_seeded}, the recipe gives CVXPY's best total", 1e-6),
    close(recipe_totals, library_totals, f"{on_seeded}, the recipe gives the library's best total"),
]

# %% tags=["evidence", "hide-input"]
# Give the verdict on the best total
result_e.record(
    HOLDS,
    recipe_by_search,
    not_evened,
    *recipe_by_solvers,
    argued("that the total is reachable, and that the front-loading rule applies"),
    remark=searched,
    covers={
        "the extra cost of any other total": comparison,
        "the induction step that gives its sign": induction,
    },
    uses=["Book result C"],
)

# %% [markdown]
# ## Try it yourself
#
# Change the users or the day, and watch the three sets. The cross is the relaxed total, which need not be the target itself.

# %%
mine = Game(cap=[1.6, 3], demand=[4, 2], renewable=[5, 1, 0], regular=[0, 0, 0])

# %% tags=["hide-input"]
# Draw your game, and say which conditions hold in it
flat_is_possible = perfect_equilibrium_exists(mine)
display(draw_totals(mine))
if paper.condition12(mine):
    finding = "Condition (12) holds, so the paper's formula makes the supply flat."
elif flat_is_possible:
    finding = "Condition (12) fails, but the target is reachable, so the supply can be flat."
else:
    finding = f"The supply cannot be flat: {flat_is_possible.reason}."
Markdown(finding + filled(" The best total is {:.2f}.", best_total(mine)))

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: The recipe by hand
#
# Two users need 6 and 3, both with a cap of 3, and the surplus is $(8, 1, 0)$. Find $f$, the steepest total and the best total.

# %% [markdown]
# #### Solution

# %% [markdown]
# Here $f = (6, 9, 9)$, so $\Delta f = (6, 3, 0)$. The target is the surplus, and the shortfall is $(2, -2, 0)$. Its last two entries rise, so it evens out to $(2, -1, -1)$. That leaves $x^* = (6, 2, 1)$.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    pair = Game(renewable=[8, 1, 0], regular=[0, 0, 0], demand=[6, 3], cap=3)
    given = *pair.demand, pair.cap[0], pair.surplus
    quoted("need {} and {}, both with a cap of {}, and the surplus is ${}$", *given)
    at_most = evaluate(f(count), count, data=data_of(pair))
    quoted(r"$f = {}$, so $\Delta f = {}$", at_most, steepest_total(pair))
    lacking = paper.flattening_total(pair) - steepest_total(pair)
    quoted("the shortfall is ${}$", lacking)
    quoted("evens out to ${}$. That leaves $x^* = {}$", evened_out(lacking), best_total(pair))
    close(paper.flattening_total(pair), pair.surplus, "the target is the surplus")

# %% [markdown]
# ### Exercise 2: One slot is not enough
#
# One user needs 3 with a cap of 1, and another needs 2 with a cap of 2. Is the total $(3, 2, 0)$ reachable?

# %% [markdown]
# #### Solution

# %% [markdown]
# No. Here $f = (3, 4, 5)$. No single slot asks for too much, but the first two together ask for 5.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    busy = Game(renewable=[3, 2, 0], regular=[0, 0, 0], demand=[3, 2], cap=[1, 2])
    asked = data_of(busy) | {x: busy.surplus}
    needs_and_caps = np.column_stack([busy.demand, busy.cap]).ravel()
    quoted("needs {} with a cap of {}, and another needs {} with a cap of {}", *needs_and_caps)
    quoted("Is the total ${}$ reachable", busy.surplus)
    quoted("Here $f = {}$", evaluate(f(count), count, data=asked))
    quoted("together ask for {}", busy.surplus[:2].sum())
    kept = evaluate(limits, count, data=asked)
    check(kept == [True, False, True], "only the first two slots together ask for too much")
    check(not can_be_split(busy, busy.surplus), "a linear program finds no schedules either")

# %% [markdown]
# ## What we learned
#
# - The users can deliver a total exactly when no group of slots asks for more than they can put there.
# - The leader's best total is the reachable one nearest to the target. One sort and one pass over the slots find it.
#
# Both facts build on [earlier work](../book/bibliography.md#earlier-work).
