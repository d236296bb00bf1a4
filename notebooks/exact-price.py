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
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

begin(r"""
needs 4 with a cap of 2, and a fast one needs 2 with a cap of 4
that add up to 6, so
The surplus is $(5, 1, 0)$, and so
the caps, which is 6
more than 4: the slow user can take only 2 there
the fast one needs only 2
$f = (4, 6, 6)$
$\Delta f = (4, 2, 0)$. Those three numbers can stand in six orders
up to three users, two or three slots, demands up to 4, caps up to 2 and surpluses from 0 to 4
on all 5,410 **small games**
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
from itertools import accumulate, permutations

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
picture = hexagon(small)
picture

# %% [markdown]
# Problem (27) treats all users as one, and looks only at the sum of the caps, which is 6, so it allows the whole triangle. But no slot can get more than 4: the slow user can take only 2 there, and the fast one needs only 2. That leaves a hexagon. Condition (12) covers only the small triangle inside it, where both users can follow the same shape.
#
# The target lies outside the hexagon, so the leader must settle for the nearest point inside.
#
# ## What the users can deliver
#
# Write $x$ for the users' total. It is **reachable** if some allowed schedules add up to it. Into any $k$ slots, a user can put at most $k$ times their cap, and at most their demand. So together they can put at most $f(k)$.

# %% tags=["hide-input"]
# Define f(k), the most that fits into k slots
x, count = unknown("x(%s)", T), index("k", T)
with as_written():
    f = define("f(%s)", (count,), total(minimum(g(i), count * cap(i)), i))
show(f)

# %% [markdown]
# In the example $f = (4, 6, 6)$. If everyone runs at full cap from slot 1 until done, slot $k$ gets $f(k) - f(k-1)$, with $f(0) = 0$. We call this the **steepest total** $\Delta f$. It never rises, because users only ever finish. In the example $\Delta f = (4, 2, 0)$. Those three numbers can stand in six orders, which are the corners of the hexagon.

# %% tags=["hide-input"]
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

# %% tags=["hide-input"]
# Define the energy and the score that a move adds
y = unknown("y(%s)", T)
with as_written():
    Z = define("Z(%s)", (count,), total(move(t), t, last=count))
    score = define("S(%s)", (count,), total(y(t) * move(t), t, last=count))
show(Z, score)

# %% [markdown]
# The move takes energy earlier if $Z(k)$ is never negative. We assume a little less: $Z(k) \ge 0$ wherever the weight drops from slot $k$ to the next. We claim that $S(k) \ge y(k)\, Z(k)$, as if all that energy had gone to slot $k$, the least valuable so far. For the first slot the two sides are equal. And if the claim holds for $k$, then it holds for $k + 1$:

# %% tags=["hide-input"]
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
# A point outside the hexagon can be cut off from it by a straight line, and the same is true in any dimension. Such a line joins totals of equal score, for suitable weights $y$. Under these weights, $x$ scores more than every corner.
#
# Number the slots from the largest weight down, and take the move $z = \Delta f - x$. The first $k$ entries of $\Delta f$ add up to $f(k)$, and those of $x$ to at most that. So $Z(k) \ge 0$. By the front-loading rule, the corner $\Delta f$ scores at least as much as $x$. That is a contradiction.
# ```
#
# An exact search also tests our results on all 5,410 **small games**. These have up to three users, two or three slots, demands up to 4, caps up to 2 and surpluses from 0 to 4, all in whole numbers. It lists every schedule in steps of $1/6$, and counts reordered users or slots only once.

# %% tags=["remove-cell"]
# Check the numbers in the text, and the limits on small and random games
data = data_of(small)
close(paper.water_filled_total(small), small.surplus, "problem (27) aims at the surplus")
close(paper.flattening_total(small), small.surplus, "the target equals the surplus")
check(np.ptp(picture.data("_miss")) > 1e-9, "the target lies outside the hexagon")
most = evaluate(f(count), count, data=data)
close(np.diff(most, prepend=0), steepest_total(small), "the library finds the same steepest total")
(slow, fast), (slow_cap, fast_cap) = small.demand[[0, -1]], small.cap[[0, -1]]
quoted(
    "needs {} with a cap of {}, and a fast one needs {} with a cap of {}",
    slow,
    slow_cap,
    fast,
    fast_cap,
)
quoted("that add up to {}, so", small.total_demand)
quoted("The surplus is ${}$, and so", small.surplus)
quoted("the caps, which is {}", small.cap.sum())
quoted("more than {}: the slow user can take only {} there", most[0], slow_cap)
quoted("the fast one needs only {}", fast)
quoted("$f = {}$", most)
quoted(
    r"$\Delta f = {}$. Those three numbers can stand in {:words} orders",
    steepest_total(small),
    len({*permutations(steepest_total(small))}),
)

prove(score(1), y(1) * Z(1), "the first slot")
gain = score(step + 1) - y(step + 1) * Z(step + 1)
refute(gain, gain, "the claim, for any weights and move", sign="nonnegative")
drops, before = unknown("d(%s)", T), unknown("B_{%s%s}", T, T)
weight = unknown("y_T") + total(before(t, p) * drops(p), p)
by_parts = total(weight * move(t), t), total(drops(p) * total(before(t, p) * move(t), t), p)
prove(*by_parts, "summation by parts", given=[balanced])
refute(*by_parts, "a sequence that does not sum to zero")

fleets = list(search.fleets())
small_games = [(fleet, surplus) for fleet in fleets for surplus in fleet.surpluses()]
sizes = search.USERS, search.SLOTS, search.DEMAND, search.CAP, search.SURPLUS
quoted(
    "up to {:words} users, two or {:words} slots, demands up to {}, caps up to {} and surpluses from 0 to {}",
    *sizes,
)
quoted("on all {} **small games**", len(small_games))
quoted("in steps of $1/{}$", search.PARTS)

f_of, agreed, cases = {}, [], []
for fleet in fleets:
    users = {g: fleet.demand, cap: fleet.cap, T: fleet.slots}
    f_of[fleet] = evaluate(f(count), count, data=users).astype(int)
    energy, found = search.PARTS * sum(fleet.demand), {*map(tuple, fleet.totals.tolist())}
    tried = search.vectors(range(-1, energy + 2), fleet.slots, energy)
    within = (np.sort(tried)[:, ::-1].cumsum(axis=1) <= search.PARTS * f_of[fleet]).all(axis=1)
    corners = {*permutations(search.PARTS * np.diff(f_of[fleet], prepend=0))}
    agreed.append({*map(tuple, tried[within].tolist())} == found and corners <= found)
    cases.append(users | {x: [Fraction(entry, search.PARTS) for entry in max(found)]})
all_small = exact(agreed, "the limits pass the totals that the search finds, and no other")
shown = verify(limits, cases, "the steepest total found meets the displayed limits")
exact(
    not evaluate(limits, count, data=data | {x: small.surplus}).all(), "the target breaks a limit"
)


def can_be_split(game: Game, wanted: Array) -> bool:
    users, slots = game.n_users, game.n_slots
    sums = np.vstack([np.repeat(np.eye(users), slots, axis=1), np.tile(np.eye(slots), users)])
    bounds = [(0, most) for most in np.repeat(game.cap, slots)]
    needs = [*game.demand, *wanted]
    return linprog(np.zeros(users * slots), A_eq=sums, b_eq=needs, bounds=bounds).success


games = [search.random_game(seed) for seed in range(20)]
targets = [paper.flattening_total(game) for game in games]
splits = list(map(can_be_split, games, targets))
check(0 < sum(splits) < len(games), "some random targets are reachable, and some are not")
meets_limits = [not slots for slots in map(overloaded_slots, games, targets)]
tied = check(splits == meets_limits, "the library's test and a linear program agree")

# %% tags=["remove-input"]
# Give the verdict on the reachable totals
result_c.record(
    HOLDS,
    all_small,
    shown,
    tied,
    argued("that every total within the limits is reachable"),
    cited("a plane separates a point from a closed convex set that lacks it"),
    remark=f"An exact search agrees for {len(fleets)} small groups of users.",
    covers={"that moving energy earlier keeps a score from falling, slot by slot": induction},
)

# %% [markdown]
# ## When a flat supply is possible
#
# The supply differs from its mean by as much as the total differs from the target. So the leader's cost is a squared distance.

# %% tags=["hide-input"]
# Write the leader's cost as a squared distance
with as_written():
    distance = (
        derive(leader_cost, given=[on_demand])
        .equals(spelled_out(leader_cost), "the leader's cost (1)")
        .equals(1 / T * total((nu_N(t) - w_star(t)) ** 2, t), "insert the target (10)")
    )
distance

# %% tags=["hide-input"]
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
# :class: argued
# The cost is zero only if the total is the target. If the users can deliver that, [the next page](exact-tariff.ipynb) gives a tariff under which they do. Under (12) they can, by sharing the target in proportion to their demands.
# ```
#
# For example, let our users face the target $(4, 1, 1)$, on the hexagon's edge. A flat supply is possible. But (12) fails, because the slow user's share of slot 1 is above their cap.

# %% [markdown]
# This CVXPY model gives a second opinion on random games. It knows nothing of $f$, and simply chooses all the schedules.


# %%
def best_by_cvxpy(game: Game) -> Array:
    schedule = cp.Variable((game.n_users, game.n_slots), nonneg=True)
    rules = [schedule.sum(axis=1) == game.demand, schedule <= game.usable_cap[:, None]]
    supply = schedule.sum(axis=0) - game.surplus
    variance = cp.sum_squares(supply - cp.mean(supply)) / game.n_slots
    cp.Problem(cp.Minimize(variance), rules).solve(**clarabel(1e-11))
    return schedule.value.sum(axis=0)


table(["The best total, by CVXPY"], [[best_by_cvxpy(small)]])

# %% tags=["remove-cell"]
# Check the test for a flat supply on small and random games
on_edge = replace(small, renewable=[4, 1, 1], regular=[0, 0, 0])
check(perfect_equilibrium_exists(on_edge).holds, "the second target is reachable")
check(not paper.condition12(on_edge), "(12) fails for the second target")
check(
    evaluate(nu_star(1, 1) - cap(1), data=data_of(on_edge)) > 0,
    "the slow user's share is above their cap",
)
close(on_edge.surplus[0], most[0], "the second target is on the hexagon's edge")
quoted("face the target ${}$", paper.flattening_total(on_edge))
refute(leader_cost, distance.conclusion.sides[1], "a total that misses the demand")

solved, flat, passes = [], [], []
for fleet, surplus in small_games:
    target = np.array(surplus) + Fraction(sum(fleet.demand) - sum(surplus), fleet.slots)
    found = fleet.best_total(surplus)
    solved.append((fleet, target, found))
    flat.append(len({*np.subtract(found, surplus)}) == 1)
    passes.append(all([*accumulate(target)] <= f_of[fleet]))
exact(0 < sum(flat) < len(flat), "some small games allow a flat supply, and some do not")

leader_totals = [best_by_cvxpy(game) for game in games]
exists = [perfect_equilibrium_exists(game).holds for game in games]
covered = [paper.condition12(game).holds for game in games]
costs_nothing = [cost < 1e-9 for cost in map(Game.cost, games, leader_totals)]
for_d = [
    exact(flat == passes, "the test agrees with the search"),
    check(exists == costs_nothing, "the test agrees with CVXPY's least cost"),
    check(np.greater_equal(exists, covered), "(12) implies the test"),
    check(sum(exists) > sum(covered), "the test does not imply (12)"),
]
searched = f"An exact search agrees on {len(small_games):,} small games."

# %% tags=["remove-input"]
# Give the verdict on the test for a flat supply
result_d.record(
    HOLDS,
    *for_d,
    argued("the step from a reachable target to a flat supply"),
    remark=searched,
    covers={"that the cost is the squared distance from the target": distance},
    uses=["Book result C", "Book result F"],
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

# %% [markdown]
# In general, start with each slot as a **block** of its own. Wherever the shortfall rises from one block to the next, join the two and give all their slots the mean shortfall. Stop when nothing rises. This is *isotonic regression*.


# %%
def evened_out(shortfall: Iterable[float]) -> list[float]:
    blocks = []
    for value in shortfall:
        blocks.append([value])
        while len(blocks) > 1 and mean(blocks[-2]) < mean(blocks[-1]):
            blocks[-2:] = [blocks[-2] + blocks[-1]]
    return [mean(block) for block in blocks for _ in block]


def mean(block: list[float]) -> float:
    return sum(block) / len(block)


# %% tags=["hide-input"]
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

# %% tags=["hide-input"]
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

# %% tags=["remove-cell"]
# Check the recipe against the search, CVXPY and the library
quoted("its shortfall is ${}$", aim - steepest)
close(best - steepest, [0, -1 / 2, 1 / 2], "half a unit moves later")
close(evened_out(aim - steepest), aim - best, "evening out gives the best total of the table")

extra = total((x(t) - w_star(t)) ** 2 - (x_star(t) - w_star(t)) ** 2, t)
by_surplus = total((x(t) - x_star(t)) ** 2 + 2 * (w(t) - r(t) - x_star(t)) * (x_star(t) - x(t)), t)
same_sum = [Eq(total(x(t), t), g_N), Eq(total(x_star(t), t), g_N)]
prove(extra, by_surplus, "the surplus may stand for the target", given=same_sum)
refute(extra, by_surplus, "totals with different sums")


def by_recipe(target: Array, steepest: Array) -> Array:
    order = np.argsort(-target, kind="stable")
    return (target[order] - evened_out(target[order] - steepest))[np.argsort(order)]


optimal = [
    tuple(by_recipe(target, np.diff(f_of[fleet], prepend=0))) == found
    for fleet, target, found in solved
]
recipes = list(map(by_recipe, targets, map(steepest_total, games)))
for_e = [
    exact(optimal, "the recipe agrees with the search"),
    close(recipes, leader_totals, "CVXPY finds the same", 1e-6),
    close(recipes, list(map(best_total, games)), "the library finds the same"),
]

# %% tags=["remove-input"]
# Give the verdict on the best total
result_e.record(
    HOLDS,
    *for_e,
    argued("that the total is reachable, and that the front-loading rule applies"),
    remark=searched,
    covers={
        "the extra cost of any other total": comparison,
        "the induction step that gives its sign": induction,
    },
    uses=["Book result C"],
)

# %% [markdown]
# ## Earlier work
#
# We claim no priority. The limits $f(k)$ are a continuous form of the theorem of [Gale (1957)](../book/bibliography.md#gale1957) and [Ryser (1957)](../book/bibliography.md#ryser1957). [Negrete-Pincetic et al. (2018)](../book/bibliography.md#nayyar2014) study such loads, and [Mukhi et al. (2025)](../book/bibliography.md#mukhi2025) far more general ones. Nearest points of such sets go back to [Fujishige (1980)](../book/bibliography.md#fujishige1980), and [Blondel et al. (2020)](../book/bibliography.md#blondel2020) also find them by isotonic regression.
#
# ## Try it yourself
#
# Change the users or the day, and watch the three sets. The cross is the solution of (27), which need not be the target itself.

# %%
mine = Game(cap=[1.6, 3], demand=[4, 2], renewable=[5, 1, 0], regular=[0, 0, 0])

# %% tags=["hide-input"]
# Draw your game, and say which conditions hold in it
flat_is_possible = perfect_equilibrium_exists(mine)
if mine.n_slots == 3:
    display(hexagon(mine))
else:
    display(Markdown("Only a total of three slots can be drawn as a point in a triangle."))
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
# ### Exercise: The recipe by hand
#
# Two users need 6 and 3, both with a cap of 3, and the surplus is $(8, 1, 0)$. Find $f$, the steepest total and the best total.

# %% [markdown]
# #### Solution

# %% [markdown]
# Here $f = (6, 9, 9)$, so $\Delta f = (6, 3, 0)$. The target is the surplus, and the shortfall is $(2, -2, 0)$. Its last two entries rise, so it evens out to $(2, -1, -1)$. That leaves $x^* = (6, 2, 1)$.

# %% tags=["remove-cell"]
# Check the numbers of this solution
pair = Game(renewable=[8, 1, 0], regular=[0, 0, 0], demand=[6, 3], cap=3)
lacking = paper.flattening_total(pair) - steepest_total(pair)
close(paper.flattening_total(pair), pair.surplus, "the exercise's target is its surplus")
quoted(
    "need {} and {}, both with a cap of {}, and the surplus is ${}$",
    *pair.demand,
    pair.cap[0],
    pair.surplus,
)
quoted(
    r"$f = {}$, so $\Delta f = {}$",
    evaluate(f(count), count, data=data_of(pair)),
    steepest_total(pair),
)
quoted("the shortfall is ${}$", lacking)
quoted("evens out to ${}$. That leaves $x^* = {}$", evened_out(lacking), best_total(pair))

# %% [markdown]
# ### Exercise: One slot is not enough
#
# One user needs 3 with a cap of 1, and another needs 2 with a cap of 2. Is the total $(3, 2, 0)$ reachable?

# %% [markdown]
# #### Solution

# %% [markdown]
# No. Here $f = (3, 4, 5)$. No single slot asks for too much, but the first two together ask for 5.

# %% tags=["remove-cell"]
# Check the numbers of this solution
busy = Game(renewable=[3, 2, 0], regular=[0, 0, 0], demand=[3, 2], cap=[1, 2])
asked = data_of(busy) | {x: busy.surplus}
check(evaluate(limits, count, data=asked) == [True, False, True], "only two slots ask too much")
check(not can_be_split(busy, busy.surplus), "a linear program agrees")
each = np.column_stack([busy.demand, busy.cap]).ravel()
quoted("needs {} with a cap of {}, and another needs {} with a cap of {}", *each)
quoted("Is the total ${}$ reachable", busy.surplus)
quoted("Here $f = {}$", evaluate(f(count), count, data=asked))
quoted("together ask for {}", busy.surplus[:2].sum())

# %% [markdown]
# ## What we learned
#
# - The users can deliver a total exactly when no group of slots asks for more than they can put there.
# - The leader's best total is the deliverable one nearest to the target. One sort and one pass over the slots find it.
