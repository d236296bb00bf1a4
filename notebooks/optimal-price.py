# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The optimal price
#
# ```{admonition} The question
# :class: question
# Which tariff makes the controllable supply perfectly flat, and when does it work?
#
# **You need:** [the cost of a move](one-user.ipynb#the-cost-of-a-move), and the fact that [a tariff has only one equilibrium](uniqueness.ipynb).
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
covers 6 of the users' 12 units
the other 6. It is flat if it delivers 3 in each
the users take $(3, 1)$ and $(6, 2)$
a surplus of $(2, 0)$ and a demand of 2, the price
a cap of 2, so that they must take $(2, 2)$
and the total is $(8.5, 3.5)$
its surplus is $(9, 3)$, just the 12 units
The surplus is $(4, 1, -2)$, and two users need 3 and 9 units
sums to 3 and the users need 12, so we add 3 to each
the target is $(7, 4, 1)$. The users take $\frac{1}{4}$ and $\frac{3}{4}$
so they are $\frac{7}{4}$ and $\frac{21}{4}$
""")

# %% tags=["hide-input"]
# Load the library and the paper's symbols
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import product, zip_longest

import numpy as np
from IPython.display import display
from sympy import Eq, Ne, Symbol

from gridlib import Game, Tariff, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib.claims import HOLDS, REMARK, Check, argued, check, close, exact, quoted, refused
from gridlib.display import Markdown, filled, table
from gridlib.paper.formulas import Condition, name_slots
from gridlib.plots.proofs import band
from gridlib.symbolic import *
from gridlib.symbolic import symbols as on_offer
from gridlib.symbolic.games import data_of, random_games
from gridlib.symbolic.relations import Relation
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## The total that the leader wants
#
# Take the [day and night worked by hand](by-hand.ipynb). The surplus $w - r$ covers 6 of the users' 12 units, so the controllable supply must deliver the other 6. It is flat if it delivers 3 in each slot.

# %%
example = Game(renewable=[12, 4], regular=[6, 4], demand=[4, 8], cap=np.inf)

flat_supply = (example.total_demand - example.surplus.sum()) / example.n_slots
target = example.surplus + flat_supply
rows = []
for slot in range(example.n_slots):
    rows.append((slot + 1, example.surplus[slot], flat_supply, target[slot]))
table(["Slot", "Surplus", "Flat supply", "Total that it needs"], rows, digits=1)

# %% tags=["remove-cell"]
# Guard the text about the table
with guard():
    covered, need = example.surplus.sum(), example.total_demand
    quoted("covers {} of the users' {} units", covered, need)
    quoted("the other {}. It is flat if it delivers {} in each", need - covered, flat_supply)
    close(evaluate(w_star(t), t, data=data_of(example)), target, "the last column is the target")

# %% [markdown]
# The same two steps work in any game. First, the users' demands fix the *mean* of the controllable supply.

# %% tags=["evidence", "hide-input"]
# Derive the mean of the supply
with as_written():
    deficit = 1 / T * total(r(s) - w(s), s)
    mean = (
        derive(mean_supply, given=[on_demand])
        .equals(1 / T * total(nu_N(s) + r(s) - w(s), s), "the mean of the supply")
        .equals(g_N / T + deficit, r"the users take $g_{\mathcal N}$ in all")
    )
mean

# %% [markdown]
# Second, a flat supply equals its mean in every slot. Solve that for the users' total.

# %% tags=["evidence", "hide-input"]
# Derive the total that makes the supply flat
with as_written():
    wanted = (
        suppose(Eq(supply(t), mean_supply), "the supply is flat")
        .so(Eq(nu_N(t) + r(t) - w(t), g_N / T + deficit), "write out both sides", using=[mean])
        .so(Eq(nu_N(t), spelled_out(w_star)), "move the surplus across")
    )
wanted

# %% [markdown]
# We call this total the **target**, $\tilde w^*(t)$. It is the surplus, shifted up or down until it adds up to the users' demand $g_{\mathcal N}$.
#
# ## A tariff that gets it
#
# The leader cannot order a total. It can only announce a scale $\tilde w$ and an offset $\tilde r$. Take any positive scale, with the sum $\tilde W$, and let the offset be a constant $\kappa$ times the scale.
#
# Suppose that every user spreads their demand in proportion to the scale, and so takes $g_i \tilde w(t)/\tilde W$. We call these schedules the **shares**. A user's marginal cost is then the same in every slot.

# %% tags=["evidence", "hide-input"]
# Derive the marginal cost at the shares
kappa = unknown(r"\kappa")
with as_written():
    multiple, share = Eq(r_tilde(t), kappa * w_tilde(t)), w_tilde(t) / W * g(i)
    at_shares, one_level = [multiple, Eq(nu(i, t), share)], kappa + (g_N + g(i)) / W
    levelled = (
        derive(marginal(i, t), given=at_shares)
        .equals(kappa + (nu_N(t) + nu(i, t)) / w_tilde(t), r"the price, plus $\nu_i/\tilde w$")
        .equals(one_level, "insert the shares")
    )
levelled

# %% [markdown]
# Now let user $i$ alone make a move $z$ away from their share.

# %% tags=["evidence"]
with as_written():
    square, one_square = move(t) ** 2 / w_tilde(t), move(s) ** 2 / w_tilde(s)
    squares, other_squares = total(square, t), total(square, t, skip=s)
    deviation = (
        derive(bill_change(i), given=[*at_shares, balanced])
        .equals(total(marginal(i, t) * move(t), t) + squares, "the cost of a move")
        .equals(one_level * total(move(t), t) + squares, "the same in all slots")
        .equals(squares, "a move sums to zero")
        .at_least(one_square, "keep any one slot $s$", margin=other_squares)
    )
deviation

# %% [markdown]
# Take for $s$ a slot that the move changes, and the last line is positive. So nobody wants to leave their share, and the users' total has the shape of the scale. The recipe is therefore short: *announce the target as the scale*. The paper picks $\kappa = (n + 1)/n$.

# %% tags=["evidence", "hide-input"]
# Define the optimal scale and offset
with as_written():
    r_star = define(r"\tilde r^*(%s)", (t,), (n + 1) / n * w_star(t))
show(w_star, r_star, tag=10)

# %% [markdown]
# The result is the paper's optimal price.

# %% tags=["evidence", "hide-input"]
# Derive the optimal price (9)
with as_written():
    price_star = define(r"\pi^*(%s)", (t,), (nu_N(t) + r_star(t)) / w_star(t))
    nine = (
        derive(price_star(t), given=[Ne(w_star(t), 0)])
        .equals(spelled_out(price_star), "the tariff (28)")
        .equals(1 + 1 / n + nu_N(t) / w_star(t), "divide the offset by the scale")
        .numbered(9)
    )
nine

# %% [markdown]
# The paper first states this tariff in the form (4), with the terms $a_1$ and $a_2$. By (5), $a_1$ is the scale less $w$, and $a_2$ is the offset less $r$.

# %% tags=["evidence", "hide-input"]
# Prove that (8) is (10) in other letters
with as_written():
    a1 = define("a_1^*(%s)", (t,), g_N / T - r(t) + deficit)
    a2 = define("a_2^*(%s)", (t,), (n + 1) / n * (w(t) + a1(t)) - r(t))
    first_term = prove(a1(t), w_star(t) - w(t), "the scale less the renewable supply")
    second_term = prove(a2(t), r_star(t) - r(t), "the offset less the regular demand")
show(a1, a2, tag=8)

# %% [markdown]
# ## The supply is flat
#
# With the target as the scale, the shares become the paper's schedules $\nu^*$. (The paper gets them from the [equilibrium without bounds](without-caps.ipynb) (7), whose second term is zero under this tariff.) In the example, the users take $(3, 1)$ and $(6, 2)$.

# %% tags=["evidence", "hide-input"]
# Derive the schedules (11)
with as_written():
    by_seven = prove(uncapped(i, t), share, "(7) gives the shares", given=[multiple])
    eleven = (
        derive(nu_star(i, t), given=[Eq(w_tilde(t), w_star(t))])
        .equals(share, "the shares")
        .equals(spelled_out(nu_star), r"the target sums to $g_{\mathcal N}$")
        .numbered(11)
    )
eleven

# %% tags=["remove-cell"]
# Guard the shares of the example
with guard():
    shares = evaluate(nu_star(i, t), i, t, data=data_of(example))
    quoted("the users take {}", " and ".join(filled("${}$", row) for row in shares))

# %% tags=["evidence", "hide-input"]
# State and prove Proposition 3.3
with as_written():
    at_star = Eq(nu(i, t), nu_star(i, t))
    flat = prove(supply(t), g_N / T + deficit, "the same in every slot", given=[at_star])
    zero = prove(leader_cost, 0, "so its variance is zero", given=[at_star])

proposition = Result(
    "Proposition 3.3",
    "Under the schedules (11), the controllable supply is the same in every slot, and the "
    "leader's cost is zero.",
    show(*flat.relations, *zero.relations),
    title="the shares flatten the supply",
)
proposition

# %% [markdown]
# That is because the fractions $g_i/g_{\mathcal N}$ add up to one, so the users' total is the target.
#
# The paper states this for the price (9) with no condition, but that price divides by the target. With a surplus of $(2, 0)$ and a demand of 2, the price of slot 2 is $0/0$, since its target and its load are both zero.

# %% tags=["evidence", "hide-cell"]
# Show a game in which the price (9) does not exist
edge = {w: [2, 0], r: [0, 0], g: [2], nu: [[2, 0]]}
on_the_edge = exact(
    evaluate(nu_star(i, t), i, t, data=edge) == edge[nu],
    "with the surplus (2, 0) and a demand of 2, the schedule (11) leaves slot 2 empty",
)
with refused("the price (9) exists in that game", ZeroDivisionError) as no_price:
    evaluate(nine.conclusion.sides[1], t, data=edge)

# %% tags=["remove-cell"]
# Guard the numbers of that game
with guard():
    quoted("a surplus of ${}$ and a demand of {}, the price", edge[w], *edge[g])

# %% tags=["evidence", "hide-cell"]
# Prove the paper's longer form of (11), and try it with the surplus turned round
adds_up = prove(total(w_star(t), t), g_N, "the target adds up")
last_line = g(i) / T + g(i) / g_N * (w(t) - r(t)) + g(i) / g_N * deficit
as_printed = prove(nu_star(i, t), last_line, "the paper's last line of (11)")
swapped = Eq(nu(i, t), g(i) / g_N * (g_N / T + r(t) - w(t) - deficit))
turned_round = refute(leader_cost, 0, "the cost is zero with $w$ and $r$ swapped", [swapped])

# %% tags=["evidence", "hide-cell"]
# Compare the flat supply with the library's, on seeded games
for game, _ in random_games():
    supplied = paper.perfect_equilibrium(game).controllable
    height = evaluate(g_N / T + deficit, data=data_of(game))
    same_supply = close(supplied, height, "on seeded games, the library's supply has this value")

# %% tags=["evidence", "hide-input"]
# Give the verdict on Proposition 3.3
proposition.record(
    REMARK,
    same_supply,
    on_the_edge,
    no_price,
    turned_round,
    remark=r"The price (9) exists only if $\tilde w^*(t)$ is never zero, which the paper leaves "
    r"unsaid.",
    covers={
        "that the target adds up to the demand": adds_up,
        "the paper's longer form of (11)": as_printed,
        "that the supply is constant": flat,
        "that its variance is zero": zero,
    },
    formal=["proposition_3_3"],
)

# %% [markdown]
# ## When the users can follow
#
# So far we have ignored the bounds. The target must be positive, as every scale must. It must also be low enough for every share (11) to fit under its user's cap. The user with the smallest ratio of cap to demand sets that limit. This is the paper's **capacity condition**, for every slot.

# %% tags=["evidence", "hide-input"]
# Show the capacity condition (12)
with as_written():
    limit = g_N * minimum(cap(i) / g(i), over=i)
    twelve = relation(0, "<", w_star(t), "<=", limit)
show(twelve, tag=12)

# %% [markdown]
# So (12) is a band in which the target must stay. On our stand-in for the day of [the paper's Figure 2](figures-2-3.ipynb), it does.

# %% tags=["hide-input"]
# Draw the target inside the band
day = paper.figure2()
picture = band(day, unit="GWh")
picture

# %% tags=["remove-cell"]
# Guard the picture of the band
with guard():
    curve = picture.data(r"Target $\tilde w^*$")
    close(curve, evaluate(w_star(t), t, data=data_of(day)), "the curve is the target")
    check(evaluate(twelve, t, data=data_of(day)), "the target stays in the band")

# %% tags=["evidence", "hide-input"]
# State Theorem 3.1
theorem = Result(
    "Theorem 3.1",
    "Under condition (12), the optimal price (9) has the schedules (11) as a strict Nash "
    "equilibrium, and has no other. The leader's cost is zero, so the two form a perfect "
    "Stackelberg equilibrium.",
    title="the optimal price",
)
theorem

# %% [markdown]
# A positive target gives positive shares. The other half of (12) keeps each share under its cap.

# %% tags=["evidence", "hide-input"]
# Derive that the shares respect the bounds
with as_written():
    for_each = w_star(t) <= g_N * (cap(i) / g(i))
    below = suppose(for_each, "(12), for user $i$").so(
        nu_star(i, t) <= cap(i), r"multiply by $g_i/g_{\mathcal N}$", times=g(i) / g_N
    )
    above = suppose(w_star(t) > 0, "(12)").so(nu_star(i, t) > 0, "likewise", times=g(i) / g_N)
below

# %% [markdown]
# ```{admonition} Proof
# :class: argued formal
# So the shares are allowed. Every move raises the mover's bill, so they are a strict equilibrium. By Proposition 3.2 there is no other. The leader's cost is zero by Proposition 3.3, and no tariff can do better, because a variance is never negative.
# ```
#
# **Why the condition is there.** In the example, give user 1 a cap of 2, so that they must take $(2, 2)$. User 2 makes up for only half of the change, and the total is $(8.5, 3.5)$. A *different* tariff would still flatten this supply, since (12) is [enough but not necessary](exact-price.ipynb).

# %% tags=["remove-cell"]
# Guard the example with a slow user
with guard():
    check(target > 0, "the example's target is positive, so that the price (9) is a tariff")
    slow_caps = np.full(example.n_users, np.inf)
    slow_caps[0] = example.demand[0] / example.n_slots
    slow, free = replace(example, cap=slow_caps), paper.perfect_equilibrium(example)
    missed = nash_equilibrium(slow, free.tariff)
    quoted("a cap of {}, so that they must take ${}$", slow_caps[0], missed.schedule[0])
    quoted("and the total is ${}$", missed.flexible)
    shifts = missed.schedule - free.schedule
    close(shifts[-1], -shifts[0] / 2, "user 2 makes up for half of the change")
    check(stackelberg_equilibrium(slow).perfect, "another tariff flattens the supply")

# %% tags=["evidence", "hide-cell"]
# Prove that no cost is negative, and try the theorem's steps without their hypotheses
a_variance = prove(leader_cost, spelled_out(leader_cost), "a variance", sign="nonnegative")
room, constant_offset = cap(i) - nu_star(i, t), Eq(r_tilde(t), (n + 1) / n)
wrong_variants = [
    refute(nu_star(i, t), nu_star(i, t), "without (12), no share is negative", sign="nonnegative"),
    refute(room, room, "a positive share is under its cap", [w_star(t) > 0], sign="nonnegative"),
    refute(uncapped(i, t), share, "a constant offset gives the shares too", [constant_offset]),
]

# %% tags=["evidence", "hide-cell"]
# Build games on each bound of the band and just either side, to compare conditions on
nudges = [-(2.0**-20), 0, 2.0**-20]
edges = [([12 + nudge, 0], [9, 18]) for nudge in nudges]
for first, second in product(nudges, repeat=2):  # each user in turn has the tightest cap
    edges.append(([9, 3], [3 + first, 6 + second]))
edge_games = []
for (surplus, caps), lift in product(edges, nudges):
    renewable = np.add(surplus, 1 + lift)
    edge_games.append(Game(renewable=renewable, regular=[1, 1], demand=[4, 8], cap=caps))


def agrees(shown: Relation, condition: Callable[[Game], Condition]) -> list[Check]:
    """The displayed condition and the library's fail in the same slots, and both bounds bite."""
    outcomes = set()
    for game in edge_games:
        theirs = condition(game)
        low, high = (~evaluate(link, t, data=data_of(game)) for link in shown.links())
        ours = tuple(np.flatnonzero(low)), tuple(np.flatnonzero(high))
        alike = check(
            ours == (theirs.too_low, theirs.too_high),
            f"on games at the edges of {theirs.equation}, the library finds the same failing slots",
        )
        outcomes.add((low.any(), high.any()))
    bites = outcomes >= {(False, False), (True, False), (False, True)}
    return [
        alike,
        check(bites, f"{theirs.equation} holds in some of them, and fails at each bound in others"),
    ]


# %% tags=["evidence", "hide-cell"]
# Compare (12) with the library's condition, and with the bound for each user
at_the_edges = agrees(twelve, paper.condition12)
for game in edge_games:
    for_all = evaluate(relation(for_each), i, t, data=data_of(game)).all(axis=0)
    upper = evaluate(twelve.links()[1], t, data=data_of(game))
    every_user = check(for_all == upper, "there, the upper bound of (12) is that of every user")

# %% tags=["evidence", "hide-cell"]
# Compare the formulas with the library and its solver, on seeded games
for game, _ in random_games():
    data, result = data_of(game), paper.perfect_equilibrium(game)
    terms = evaluate(a1(t), t, data=data), evaluate(a2(t), t, data=data)
    by_eight, optimal = paper.adjusted_tariff(game, *terms), result.tariff
    by_nine = evaluate(price_star(t), t, data=data | {nu: result.schedule})
    by_eleven = evaluate(nu_star(i, t), i, t, data=data)
    recentred = Tariff(offset=-7 * optimal.scale, scale=optimal.scale)
    on_games = [
        close(
            [by_eight.scale, by_eight.offset],
            [optimal.scale, optimal.offset],
            "on seeded games, (8) gives the library's tariff",
        ),
        close(by_nine, result.price, "(9) gives its prices"),
        close(by_eleven, result.schedule, "(11) gives its schedules"),
        close(nash_equilibrium(game, by_eight).schedule, by_eleven, "a general solver finds (11)"),
        close(
            nash_equilibrium(game, recentred).schedule,
            by_eleven,
            "it also finds (11) if the constant in (9) is −7",
        ),
    ]

# %% tags=["evidence", "hide-input"]
# Give the verdict on Theorem 3.1
theorem.record(
    HOLDS,
    *on_games,
    *at_the_edges,
    every_user,
    *wrong_variants,
    argued("putting these together with the uniqueness of the equilibrium"),
    covers={
        "the first term of (8)": first_term,
        "its second term": second_term,
        "that (7) gives the shares": by_seven,
        "that every move from (11) raises the bill": deviation,
        "that (11) is under the caps": below,
        "that it is positive": above,
        "that the cost is zero": zero,
        "that no cost is lower": a_variance,
    },
    uses=["Proposition 3.2", "Proposition 3.3"],
    formal=["theorem_3_1"],
)

# %% [markdown]
# ## The constant is arbitrary
#
# The proof above holds for every $\kappa$, and not just for the $1 + 1/n$ of (9). To see why, write out the bill of any schedule that meets the demand.

# %% tags=["evidence", "hide-input"]
# Derive that the constant is a fixed fee
with as_written():
    fee = (
        derive(bill(i), given=[multiple, on_demand])
        .equals(total((kappa + nu_N(t) / w_tilde(t)) * nu(i, t), t), "price times energy")
        .equals(kappa * g(i) + total(nu_N(t) * nu(i, t) / w_tilde(t), t), "the demand is fixed")
    )
fee

# %% [markdown]
# So $\kappa g_i$ is a fixed fee. It changes what a user pays, but never what they choose.
#
# At the equilibrium the users' total equals the scale. So the price is the same in every slot, and the constant only sets its height.

# %% tags=["evidence", "hide-input"]
# Derive the price at the equilibrium, for any constant
with as_written():
    same_price = (
        derive(price(t), given=[multiple, Eq(w_tilde(t), w_star(t)), at_star])
        .equals(kappa + nu_N(t) / w_tilde(t), "the tariff")
        .equals(kappa + 1, "the total is the target")
    )
same_price

# %% [markdown]
# No slot ends up cheaper than another. Users are steered by how fast each price *would* rise.
#
# ## Renewables alone
#
# Give the example more wind, so that its surplus is $(9, 3)$, just the 12 units that the users need. The target is then the surplus itself, and the controllable supply is zero. In general, the paper asks that the surplus lie in the band,

# %% tags=["evidence", "hide-input"]
# Show the condition (13)
with as_written():
    thirteen = relation(0, "<", w(t) - r(t), "<=", limit)
show(thirteen, tag=13)

# %% [markdown]
# and that the renewable supply equal all demand:

# %% tags=["evidence", "hide-input"]
# Show the condition (14)
with as_written():
    fourteen = Eq(total(w(t), t), g_N + total(r(t), t))
show(fourteen, tag=14)

# %% tags=["evidence", "hide-input"]
# State Corollary 3.1, and prove its formulas
with as_written():
    no_shift = prove(w_star(t), w(t) - r(t), "the target is the surplus", given=[fourteen])
    same = prove(nu_star(i, t), g(i) / g_N * (w(t) - r(t)), "the shares", given=[fourteen])
    nothing = prove(supply(t), 0, "no controllable supply", given=[fourteen, at_star])

corollary = Result(
    "Corollary 3.1",
    "Under (13) and (14), there is a perfect Stackelberg equilibrium in which renewables supply "
    "everything, with no storage and no waste.",
    show(*no_shift.relations, *same.relations, *nothing.relations),
    title="renewables alone",
)
corollary

# %% [markdown]
# ```{admonition} Proof
# :class: argued formal
# By (14), the mean of $r - w$ is $-g_{\mathcal N}/T$. It cancels the first term of the target (10), and leaves the surplus. So (13) is the capacity condition (12), and Theorem 3.1 applies.
# ```

# %% tags=["remove-cell"]
# Guard the example with more wind, from the start of this section
with guard():
    quoted("its surplus is ${}$, just the {} units", target, example.total_demand)
    check(target > 0, "that surplus is positive")
    windy = replace(example, renewable=example.regular + target)
    close(paper.flattening_total(windy), windy.surplus, "the target is then the surplus itself")
    close(paper.perfect_equilibrium(windy).controllable, 0, "the controllable supply is then zero")

# %% tags=["evidence", "hide-cell"]
# Compare (13) and (14) with the library's conditions
conditions = agrees(thirteen, paper.condition13)
signs = set()
for game in edge_games:
    in_balance = bool(evaluate(relation(fourteen), data=data_of(game)))
    balance = check(
        in_balance == paper.condition14(game).holds, "on the same games, the library agrees on (14)"
    )
    signs.add(np.sign(game.surplus.sum() - game.total_demand))
all_kinds = check(
    signs == {-1, 0, 1}, "those games have too little, just enough and too much surplus"
)

# %% tags=["evidence", "hide-cell"]
# Try the corollary without each of its conditions
chi = same.relations[0].sides[1]
wrong_side = Eq(total(w(t), t), g_N - total(r(t), t))
both_needed = [
    refute(total(chi, t), g(i), "without (14), the schedules meet the demands"),
    refute(
        total(chi, t),
        g(i),
        "with a flipped sign in (14), they meet the demands",
        given=[wrong_side],
    ),
    refute(chi, chi, "without (13), no schedule is negative", [fourteen], "nonnegative"),
]

# %% tags=["evidence", "hide-cell"]
# Check the corollary in fractions on one game, and against the library on seeded games
more_wind = {w: [15, 7], r: [6, 4], g: [4, 8]}
more_wind[nu] = evaluate(chi, i, t, data=more_wind)
in_fractions = verify(*nothing.relations, [more_wind], "with the surplus (9, 3), supply is zero")

for game, _ in random_games():
    green = replace(game, renewable=game.regular + paper.flattening_total(game))
    result = paper.renewable_only_equilibrium(green)
    by_formula = evaluate(chi, i, t, data=data_of(green))
    by_solver = nash_equilibrium(green, result.tariff)
    on_green_games = [
        close(by_formula, result.schedule, "on seeded games, the library computes these schedules"),
        close(by_solver.controllable, 0, "a general solver finds no controllable supply in them"),
    ]

# %% tags=["evidence", "hide-input"]
# Give the verdict on Corollary 3.1
corollary.record(
    HOLDS,
    in_fractions,
    *on_green_games,
    *conditions,
    balance,
    all_kinds,
    *both_needed,
    argued("that (13) is then (12)"),
    covers={
        "that (10) is the surplus": no_shift,
        "the schedules": same,
        "that the controllable supply is zero": nothing,
    },
    uses=["Theorem 3.1"],
    formal=["corollary_3_1"],
)

# %% [markdown]
# ## Try it yourself
#
# Raise the first cap until the supply is flat. Then change the constant. The table sets yours beside the paper's: it moves the prices and the bills, but never the schedules.

# %%
mine = Game(renewable=[9, 12, 7, 5], regular=[7, 8, 7, 6], demand=[4, 8], cap=[1.5, 5])
my_constant = 0.5

# %% tags=["hide-input"]
# Draw the band, and let the users answer the price (9) with each of the two constants
display(band(mine, unit="kWh"))
aim, condition = paper.flattening_total(mine), paper.condition12(mine)
lessons = ["**Condition (12) holds,** so the supply is flat."]
if not condition:
    lessons = ["**Condition (12) fails,** so Theorem 3.1 does not promise a flat supply."]
if condition.too_high:
    lessons.append(f"A user's share is above their cap in {name_slots(condition.too_high)}.")
if condition.too_low:
    lessons.append(
        f"The target is not positive in {name_slots(condition.too_low)}, where the price (9) would "
        "divide by zero or fall as the load rises. No constant mends that."
    )
else:
    paper_constant = 1 + 1 / mine.n_users
    with_papers = nash_equilibrium(mine, Tariff(offset=paper_constant * aim, scale=aim))
    with_mine = nash_equilibrium(mine, Tariff(offset=my_constant * aim, scale=aim))
    compared = [
        ("User 1's schedule", with_papers.schedule[0], with_mine.schedule[0]),
        ("Users' total", with_papers.flexible, with_mine.flexible),
        ("Supply", with_papers.controllable, with_mine.controllable),
        ("Prices", with_papers.price, with_mine.price),
        ("Bills", with_papers.bills, with_mine.bills),
    ]
    rows = []
    for name, old, new in compared:
        unchanged = np.allclose(old, new, rtol=0, atol=1e-7 * (1 + np.abs(old).max()))
        rows.append((name, old, "the same" if unchanged else new))
    header = ["Constant", f"The paper's, {paper_constant:.3g}", f"Yours, {my_constant:g}"]
    display(table(header, rows))
display(Markdown(" ".join(lessons)))

# %% [markdown]
# ## Check a variant of your own
#
# The tools that check this book can also check your ideas. Here is one, from start to finish. The code needs nothing from the cells above, so you can copy it. It may use these names; `show(bill)` prints a definition. Those with the index $p$ belong to [the appendix](matrices.ipynb).

# %% tags=["hide-input"]
# List what gridlib.symbolic.symbols offers
indices, unknowns, defined, hypotheses = [], [], [], []
for name, thing in vars(on_offer).items():
    if name.startswith("_"):
        continue
    if isinstance(thing, Symbol):
        indices.append(f"`{name}`")
    elif isinstance(thing, Eq):
        hypotheses.append(f"`{name}` is ${latex(thing)}$")
    elif hasattr(thing, "body"):
        is_unknown = thing.body is None
        places = [{n: i, T: t}[size] for size in thing.sizes] if is_unknown else thing.indices
        call = f"{name}({', '.join(place.name for place in places)})" if places else name
        symbol = latex(thing(*places) if places else thing)
        (unknowns if is_unknown else defined).append(f"${symbol}$: `{call}`")

half = (len(defined) + 1) // 2
columns = zip_longest(unknowns, defined[:half], defined[half:], fillvalue="")
display(table(["Unknowns", "Defined from them", "Defined, continued"], columns))
Markdown(f"Sizes and indices: {', '.join(indices)}. Hypotheses: {', and '.join(hypotheses)}.")

# %% [markdown]
# **Start from what is known.** Under the price (9) and the schedules (11), every unit costs $2 + 1/n$. To prove the bill, pass both as hypotheses.

# %% tags=["evidence"]
from sympy import Eq

from gridlib.symbolic import *
from gridlib.symbolic.symbols import *

the_scale = Eq(w_tilde(t), w_star(t))
the_offset = Eq(r_tilde(t), (1 + 1 / n) * w_star(t))
the_shares = Eq(nu(i, t), nu_star(i, t))
prove(bill(i), (2 + 1 / n) * g(i), "The bill", [the_scale, the_offset, the_shares])

# %% [markdown]
# **State the variant.** Suppose that users dislike taking much at once. Add a *discomfort* to the bill: a weight $d$, times the sum of the squares of the user's schedule, divided by their demand. Then derive the new marginal cost.

# %% tags=["evidence"]
d = unknown("d", positive=True)
with as_written():
    discomfort = d / g(i) * total(nu(i, t) ** 2, t)
    new_bill = define("U_{%s}", (i,), bill(i) + discomfort)
    by_hand = marginal(i, t) + 2 * d * nu(i, t) / g(i)
    new_marginal = define("M_{%s}(%s)", (i, t), by_hand)
    new_slope = (
        derive(new_marginal(i, t))
        .equals(derivative(new_bill(i), nu(i, t)), "the slope of the new bill")
        .equals(by_hand, "differentiate")
    )
display(show(new_bill), new_slope)

# %% [markdown]
# **Try a guess.** Perhaps the price (9) still works. With no caps, the new marginal cost would then be the same in any two slots $t$ and $s$. Here `prove` would raise an error; `refute` expects that, and shows the counterexample.

# %% tags=["evidence"]
under_nine = [the_scale, the_offset, the_shares]
refute(new_marginal(i, t), new_marginal(i, s), "(9) still works", given=under_nine)

# %% [markdown]
# **Mend it.** At the shares, the discomfort adds $2 d\, \tilde w^*(t)/g_{\mathcal N}$ to the marginal cost. That is the same for every user, so the leader can take it off the price, through the offset.

# %%
with as_written():
    extra = 2 * d * w_star(t) / g_N
    new_offset = Eq(r_tilde(t), (1 + 1 / n - extra) * w_star(t))
    mended = (
        derive(new_marginal(i, t), given=[the_scale, new_offset, the_shares])
        .equals(marginal(i, t) + extra, "the discomfort at the shares")
        .equals(2 + 1 / n + g(i) / g_N, "the new offset cancels it")
    )
mended

# %% [markdown]
# No $t$ is left, and the new bill is still convex. So under (12) the shares are an equilibrium again, and the supply is flat.
#
# **Check it in numbers.** Put user 2 at their share. A general optimiser, which knows none of our algebra, then finds the best response of user 1.

# %%
import numpy as np
from scipy.optimize import minimize

from gridlib import Game, InputError
from gridlib.display import table

small = Game(renewable=[12, 4], regular=[6, 4], demand=[4, 8], cap=np.inf)
weight = 0.5
if not weight >= 0:
    raise InputError(f"weight is {weight}: a discomfort cannot be negative.")

numbers = {w: small.renewable, r: small.regular, g: small.demand, d: weight}
scales = evaluate(w_star(t), t, data=numbers).astype(float)
own, *rest = evaluate(nu_star(i, t), i, t, data=numbers).astype(float)


def best_of_user_1(offset: Eq) -> np.ndarray:
    tariff = {w_tilde: scales, r_tilde: evaluate(offset.rhs, t, data=numbers)}
    return minimize(
        lambda plan: evaluate(new_bill(1), data=numbers | tariff | {nu: [plan, *rest]}),
        np.zeros(len(scales)),
        constraints={"type": "eq", "fun": lambda plan: plan.sum() - own.sum()},
        tol=1e-10,
    ).x


if scales.min() > 0:
    plans = [own, best_of_user_1(the_offset), best_of_user_1(new_offset)]
    display(table(["The share", "Best under (9)", "Best with the new offset"], [plans]))
else:
    print("The target is not positive in every slot, so (9) is no tariff.")

# %% [markdown]
# Under (9) user 1 leaves their share for a smoother schedule. With the new offset they keep it.

# %% tags=["remove-cell"]
# Guard the text about the variant
with guard():
    prove(price(t), 2 + 1 / n, "every unit costs $2 + 1/n$", [the_scale, the_offset, the_shares])
    check(scales > 0, "the target is positive")
    check(np.ptp(plans[1]) < np.ptp(own) - 0.01, "under (9) user 1 takes a smoother schedule")
    close(plans[2] / own, 1, "with the new offset user 1 keeps their share", 1e-4 / 3)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: The smallest caps
#
# The surplus is $(4, 1, -2)$, and two users need 3 and 9 units. Find the target. What are the smallest caps that meet (12)?

# %% [markdown]
# #### Solution

# %% [markdown]
# The surplus sums to 3 and the users need 12, so we add 3 to each slot: the target is $(7, 4, 1)$. The users take $\frac14$ and $\frac34$ of it. Their caps must cover the first slot, so they are $\frac74$ and $\frac{21}{4}$.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    tight = Game(renewable=[6, 3, 0], regular=[2, 2, 2], demand=[3, 9], cap=[7 / 4, 21 / 4])
    perfect = paper.perfect_equilibrium(tight)
    close(perfect.schedule[:, 0], tight.cap, "both users are at their caps in slot 1")
    close(np.ptp(perfect.controllable), 0, "the supply is flat")
    quoted("The surplus is ${}$, and two users need {} and {} units", tight.surplus, *tight.demand)
    sums = tight.surplus.sum(), tight.total_demand, perfect.controllable[0]
    quoted("sums to {} and the users need {}, so we add {} to each", *sums)
    fractions = map(Fraction, tight.demand / tight.total_demand)
    quoted("the target is ${}$. The users take ${}$ and ${}$", perfect.flexible, *fractions)
    quoted("so they are ${}$ and ${}$", *map(Fraction, tight.cap))

# %% [markdown]
# ## What we learned
#
# - One total makes the supply flat: the surplus, shifted to add up to the users' demand.
# - The optimal price (9) announces that total as its scale. If the total is positive and the caps allow it, each user takes their share of it.
#
# The price needs the day's mean surplus in advance. [Next](forecast-error.ipynb): what a wrong forecast of it costs.
