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
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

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
from fractions import Fraction
from itertools import product

import numpy as np
from IPython.display import display
from sympy import Eq, Ne

from gridlib import Game, Tariff, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib.claims import HOLDS, REMARK, Check, argued, check, close, exact, quoted, refused
from gridlib.display import Markdown, table
from gridlib.paper.formulas import Condition, name_slots
from gridlib.plots.proofs import band
from gridlib.symbolic import *
from gridlib.symbolic.games import data_of, random_games
from gridlib.symbolic.relations import Relation
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## The total that the leader wants
#
# Take the [day and night worked by hand](by-hand.ipynb). The surplus $w - r$ covers 6 of the users' 12 units, so the controllable supply must deliver the other 6. It is flat if it delivers 3 in each slot.

# %%
renewable, regular, demand = [12, 4], [6, 4], [4, 8]

surplus = np.subtract(renewable, regular)
flat_supply = (sum(demand) - surplus.sum()) / len(surplus)
target = surplus + flat_supply
rows = [(slot + 1, surplus[slot], flat_supply, target[slot]) for slot in range(len(surplus))]
table(["Slot", "Surplus", "Flat supply", "Users' total"], rows, digits=1)

# %% [markdown]
# The same two steps work in any game. First, the users' demands fix the *mean* of the controllable supply.

# %% tags=["hide-input"]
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

# %% tags=["hide-input"]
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

# %% tags=["hide-input"]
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

# %% tags=["hide-input"]
# Derive the cost of a move away from the shares
with as_written():
    square = move(t) ** 2 / w_tilde(t)
    deviation = (
        derive(bill_change(i), given=[*at_shares, balanced])
        .equals(total(marginal(i, t) * move(t), t) + total(square, t), "the cost of a move")
        .equals(one_level * total(move(t), t) + total(square, t), "one level in all slots")
        .equals(total(square, t), "a move sums to zero")
        .at_least(
            move(s) ** 2 / w_tilde(s), "keep any one slot $s$", margin=total(square, t, skip=s)
        )
    )
deviation

# %% [markdown]
# Take for $s$ a slot that the move changes, and the last line is positive. So nobody wants to leave their share, and the users' total has the shape of the scale. The recipe is therefore short: *announce the target as the scale*. The paper picks $\kappa = (n + 1)/n$.

# %% tags=["hide-input"]
# Define the optimal scale and offset
with as_written():
    r_star = define(r"\tilde r^*(%s)", (t,), (n + 1) / n * w_star(t))
show(w_star, r_star, tag=10)

# %% [markdown]
# The result is the paper's optimal price.

# %% tags=["hide-input"]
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

# %% tags=["hide-input"]
# Prove that (8) is (10) in other letters
with as_written():
    a1 = define("a_1^*(%s)", (t,), g_N / T - r(t) + deficit)
    a2 = define("a_2^*(%s)", (t,), (n + 1) / n * (w(t) + a1(t)) - r(t))
    prove(a1(t), w_star(t) - w(t), "the scale less the renewable supply")
    prove(a2(t), r_star(t) - r(t), "the offset less the regular demand")
show(a1, a2, tag=8)

# %% [markdown]
# ## The supply is flat
#
# With the target as the scale, the shares become the paper's schedules $\nu^*$. (The paper gets them from the [equilibrium without bounds](without-caps.ipynb) (7), whose second term is zero under this tariff.) In the example, the users take $(3, 1)$ and $(6, 2)$.

# %% tags=["hide-input"]
# Derive the schedules (11)
with as_written():
    prove(uncapped(i, t), share, "(7) gives the shares", given=[multiple])
    eleven = (
        derive(nu_star(i, t), given=[Eq(w_tilde(t), w_star(t))])
        .equals(share, "the shares")
        .equals(spelled_out(nu_star), r"the target sums to $g_{\mathcal N}$")
        .numbered(11)
    )
eleven

# %% tags=["hide-input"]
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

# %% tags=["remove-cell"]
# Check the numbers in the text above, wrong variants of (11), and the library's supply
by_hand = {w: renewable, r: regular, g: demand}
close(evaluate(w_star(t), t, data=by_hand), target, "the table's last column is the target (10)")
need, shares = sum(demand), evaluate(nu_star(i, t), i, t, data=by_hand)
quoted("covers {} of the users' {} units", sum(surplus), need)
quoted("the other {}. It is flat if it delivers {} in each", need - sum(surplus), flat_supply)
quoted("the users take ${}$ and ${}$", *shares)

prove(total(w_star(t), t), g_N, "the target adds up")
last_line = g(i) / T + g(i) / g_N * (w(t) - r(t)) + g(i) / g_N * deficit
prove(nu_star(i, t), last_line, "the paper's last line of (11)")
swapped = g(i) / g_N * (g_N / T + r(t) - w(t) - deficit)
refute(leader_cost, 0, "zero cost, $w$ and $r$ swapped", given=[Eq(nu(i, t), swapped)])
refute(uncapped(i, t), share, "shares under a constant offset", [Eq(r_tilde(t), (n + 1) / n)])

edge = {w: [2, 0], r: [0, 0], g: [2], nu: [[2, 0]]}
exact(evaluate(nu_star(i, t), i, t, data=edge) == edge[nu], "these are the schedules (11)")
with refused("the price (9) exists in every game", ZeroDivisionError):
    evaluate(nine.conclusion.sides[1], t, data=edge)
quoted("a surplus of ${}$ and a demand of {}, the price", edge[w], *edge[g])

for game, _ in random_games():
    supplied = paper.perfect_equilibrium(game).controllable
    tied = close(supplied, evaluate(g_N / T + deficit, data=data_of(game)), "the supply is flat")

# %% tags=["remove-input"]
# Give the verdict on Proposition 3.3
proposition.record(
    REMARK,
    tied,
    remark=r"The price (9) exists only if $\tilde w^*(t)$ is never zero, which the paper leaves "
    r"unsaid.",
    covers={"that the supply is constant": flat, "that its variance is zero": zero},
    formal=["proposition_3_3"],
)

# %% [markdown]
# ## When the users can follow
#
# So far we have ignored the bounds. The target must be positive, as every scale must. It must also be low enough for every share (11) to fit under its user's cap. The user with the smallest ratio of cap to demand sets that limit. This is the paper's **capacity condition**, for every slot.

# %% tags=["hide-input"]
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

# %% tags=["hide-input"]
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

# %% tags=["hide-input"]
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
# Check the picture, both edges of (12), the library's formulas, and the numbers in the text above
curve = picture.data(r"Target $\tilde w^*$")
close(curve, evaluate(w_star(t), t, data=data_of(day)), "the curve is the target")
check(evaluate(twelve, t, data=data_of(day)), "the target stays in the band")

prove(leader_cost, spelled_out(leader_cost), "a variance", sign="nonnegative")
refute(nu_star(i, t), nu_star(i, t), "never negative, without (12)", sign="nonnegative")
room = cap(i) - nu_star(i, t)
refute(room, room, "under the cap, without (12)", given=[w_star(t) > 0], sign="nonnegative")

# Games on each bound, and just either side of it. Each user in turn has the tightest cap.
nudges = [-(2.0**-20), 0, 2.0**-20]
edges = [([12 + nudge, 0], [9, 18]) for nudge in nudges]
edges += [([9, 3], [3 + first, 6 + second]) for first, second in product(nudges, repeat=2)]
edge_games = [
    Game(renewable=np.add(left, 1 + lift), regular=[1, 1], demand=[4, 8], cap=caps)
    for (left, caps), lift in product(edges, nudges)
]


def agrees(shown: Relation, condition: Callable[[Game], Condition]) -> Check:
    """The displayed condition and the library's fail in the same slots, and both bounds bite."""
    found = [condition(game) for game in edge_games]
    for game, theirs in zip(edge_games, found, strict=True):
        low, high = (~evaluate(link, t, data=data_of(game)) for link in shown.links())
        ours = tuple(np.flatnonzero(low)), tuple(np.flatnonzero(high))
        check(ours == (theirs.too_low, theirs.too_high), "the library fails the same slots")
    seen = [any(found), any(one.too_low for one in found), any(one.too_high for one in found)]
    return check(seen, "the condition holds in some games, and fails at each bound in others")


agrees(twelve, paper.condition12)
for game in edge_games:
    each = evaluate(relation(for_each), i, t, data=data_of(game)).all(axis=0)
    check(each == evaluate(twelve.links()[1], t, data=data_of(game)), "(12) binds every user")

for game, _ in random_games():
    data, result = data_of(game), paper.perfect_equilibrium(game)
    tariff = paper.adjusted_tariff(game, *(evaluate(each(t), t, data=data) for each in (a1, a2)))
    optimal = [result.tariff.scale, result.tariff.offset]
    close([tariff.scale, tariff.offset], optimal, "(8) gives the library's tariff")
    prices = evaluate(price_star(t), t, data=data | {nu: result.schedule})
    close(prices, result.price, "(9) gives the library's prices")
    tied = close(evaluate(nu_star(i, t), i, t, data=data), result.schedule, "it computes (11)")
    solver = close(nash_equilibrium(game, tariff).schedule, result.schedule, "a solver finds (11)")
    other = Tariff(offset=-7 * tariff.scale, scale=tariff.scale)
    close(nash_equilibrium(game, other).schedule, result.schedule, "any other constant serves")


def check_the_slow_user() -> None:
    check(target > 0, "the target is positive, so that the price (9) is a tariff")
    caps = [demand[0] / len(target), *[np.inf] * (len(demand) - 1)]
    slow = Game(renewable=renewable, regular=regular, demand=demand, cap=caps)
    offset = evaluate(r_star(t), t, data=by_hand).astype(float)
    missed = nash_equilibrium(slow, Tariff(offset=offset, scale=target))
    quoted("a cap of {}, so that they must take ${}$", caps[0], missed.schedule[0])
    quoted("and the total is ${}$", missed.flexible)
    gained, lost = missed.schedule[-1] - shares[-1], shares[0] - missed.schedule[0]
    close(gained, lost / 2, "user 2 makes up for half of the change")
    check(stackelberg_equilibrium(slow).perfect, "another tariff flattens the supply")


check_the_slow_user()

# %% tags=["remove-input"]
# Give the verdict on Theorem 3.1
theorem.record(
    HOLDS,
    tied,
    solver,
    argued("putting these together with the uniqueness of the equilibrium"),
    covers={
        "that every move from (11) raises the bill": deviation,
        "that (11) is under the caps": below,
        "that it is positive": above,
        "that the cost is zero": zero,
    },
    uses=["Proposition 3.2", "Proposition 3.3"],
    formal=["theorem_3_1"],
)

# %% [markdown]
# ## The constant is arbitrary
#
# Nothing above needed the value $1 + 1/n$. To see why, write out the bill of any schedule that meets the demand.

# %% tags=["hide-input"]
# Derive that the constant is a fixed fee
with as_written():
    fee = (
        derive(bill(i), given=[multiple, on_demand])
        .equals(total((kappa + nu_N(t) / w_tilde(t)) * nu(i, t), t), "price times energy")
        .equals(kappa * g(i) + total(nu_N(t) * nu(i, t) / w_tilde(t), t), "the demand is fixed")
    )
fee

# %% [markdown]
# So $\kappa g_i$ is a fixed fee. It changes what a user pays, but never what they choose. Any other constant in (9) would flatten the supply just as well.
#
# ## Renewables alone
#
# Give the example more wind, so that its surplus is $(9, 3)$, just the 12 units that the users need. The target is then the surplus itself, and the controllable supply is zero. In general, the paper asks that the surplus lie in the band,

# %% tags=["hide-input"]
# Show the condition (13)
with as_written():
    thirteen = relation(0, "<", w(t) - r(t), "<=", limit)
show(thirteen, tag=13)

# %% [markdown]
# and that the renewable supply equal all demand:

# %% tags=["hide-input"]
# Show the condition (14)
with as_written():
    fourteen = Eq(total(w(t), t), g_N + total(r(t), t))
show(fourteen, tag=14)

# %% tags=["hide-input"]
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
# Check the edges of (13) and (14), that each is needed, and the numbers in the text above
agrees(thirteen, paper.condition13)
balances = [bool(evaluate(relation(fourteen), data=data_of(game))) for game in edge_games]
check(balances == [paper.condition14(game).holds for game in edge_games], "(14) is the library's")
excess = {np.sign(game.surplus.sum() - game.total_demand) for game in edge_games}
check(excess == {-1, 0, 1}, "the games have too little, just enough and too much")

chi = same.relations[0].sides[1]
wrong_side = Eq(total(w(t), t), g_N - total(r(t), t))
refute(total(chi, t), g(i), "demands met without (14)")
refute(total(chi, t), g(i), "(14) with a flipped sign", given=[wrong_side])
refute(chi, chi, "never negative, without (13)", [fourteen], "nonnegative")

windy = by_hand | {w: evaluate(r(t) + w_star(t), t, data=by_hand)}
small = verify(*nothing.relations, [windy | {nu: shares}], "with more wind, renewables suffice")
close(evaluate(chi, i, t, data=windy), shares, "with more wind, the shares stay the same")
quoted("its surplus is ${}$, just the {} units", evaluate(w(t) - r(t), t, data=windy), need)
for game, _ in random_games():
    lifted = game.regular + paper.flattening_total(game)
    green = Game(renewable=lifted, regular=game.regular, demand=game.demand, cap=game.cap)
    result = paper.renewable_only_equilibrium(green)
    tied = close(evaluate(chi, i, t, data=data_of(green)), result.schedule, "the library agrees")
    close(nash_equilibrium(green, result.tariff).controllable, 0, "no controllable supply is used")

# %% tags=["remove-input"]
# Give the verdict on Corollary 3.1
corollary.record(
    HOLDS,
    small,
    tied,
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
# Raise the first cap until the supply is flat. Then change the constant, or the sun in slot 2.


# %% tags=["hide-input"]
# Define what to show for your game: the band, the outcome of the price (9), and why
def announce(game: Game, constant: float) -> Markdown:
    display(band(game, unit="kWh"))
    aim, condition = paper.flattening_total(game), paper.condition12(game)
    lesson = "**Condition (12) holds,** so the supply is flat."
    if not condition:
        lesson = "**Condition (12) fails,** so Theorem 3.1 does not promise a flat supply."
    if condition.too_high:
        lesson += f" A user's share is above their cap in {name_slots(condition.too_high)}."
    if condition.too_low:
        lesson += (
            f" The target is not positive in {name_slots(condition.too_low)}, where the price "
        )
        lesson += "(9) would divide by zero or fall as the load rises."
    else:
        outcome = nash_equilibrium(game, Tariff(offset=constant * aim, scale=aim))
        columns = range(1, game.n_slots + 1), aim, outcome.flexible, outcome.controllable
        display(table(["Slot", "Target", "Total", "Supply"], zip(*columns, strict=True), digits=3))
    return Markdown(lesson)


# %%
mine = Game(renewable=[9, 12, 7, 5], regular=[7, 8, 7, 6], demand=[4, 8], cap=[1.5, 5])
announce(mine, constant=1.5)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise: The smallest caps
#
# The surplus is $(4, 1, -2)$, and two users need 3 and 9 units. Find the target. What are the smallest caps that meet (12)?

# %% [markdown]
# #### Solution

# %% [markdown]
# The surplus sums to 3 and the users need 12, so we add 3 to each slot: the target is $(7, 4, 1)$. The users take $\frac14$ and $\frac34$ of it. Their caps must cover the first slot, so they are $\frac74$ and $\frac{21}{4}$.

# %% tags=["remove-cell"]
# Check the numbers of this exercise
tight = Game(renewable=[6, 3, 0], regular=[2, 2, 2], demand=[3, 9], cap=[7 / 4, 21 / 4])
result = paper.perfect_equilibrium(tight)
close(result.schedule[:, 0], tight.cap, "both users are at their caps in slot 1")
close(np.ptp(result.controllable), 0, "the supply is flat")
quoted("The surplus is ${}$, and two users need {} and {} units", tight.surplus, *tight.demand)
sums = tight.surplus.sum(), tight.total_demand, result.controllable[0]
quoted("sums to {} and the users need {}, so we add {} to each", *sums)
fractions = map(Fraction, tight.demand / tight.total_demand)
quoted("the target is ${}$. The users take ${}$ and ${}$", result.flexible, *fractions)
quoted("so they are ${}$ and ${}$", *map(Fraction, tight.cap))

# %% [markdown]
# ### Exercise: What does each user pay?
#
# Find the price in each slot at the perfect equilibrium.

# %% [markdown]
# #### Solution

# %% [markdown]
# The total equals the target, so the last term of (9) is one, and the price is the same in every slot. Users are steered by how fast each price *would* rise.

# %% tags=["hide-input"]
# Derive the price at the shares
derive(price_star(t), given=[at_star, Ne(w_star(t), 0)]).equals(2 + 1 / n, "at the shares")

# %% [markdown]
# ## What we learned
#
# - One total makes the supply flat: the surplus, shifted to add up to the users' demand.
# - The optimal price (9) announces that total as its scale. If the total is positive and the caps allow it, each user takes their share of it.
#
# The price needs the day's mean surplus in advance. [Next](forecast-error.ipynb): what a wrong forecast of it costs.
