# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Rival suppliers
#
# ```{admonition} The question
# :class: question
# Can a utility keep its supply flat when the users are free to buy from a rival?
#
# **You need:** [the optimal price](optimal-price.ipynb) and [the price with no forecast](no-forecast.ipynb).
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
a surplus of $(4, 0)$ over a day
a surplus of $(0, 2)$. Two users need 4 and 8
Each supplier plans to sell 6, and
make each supply flat, $(5, 1)$ and $(2, 4)$
a cut of 0.75 moves 1.5 units
up to a cut of 1. There
with a plan of 6. Supplier 1 wants to sell 9
that it wants, $(6.5, 2.5)$
would sell 7.2. Each unit of a cut wins 2.4 more
needs a cut of 0.75
at a cost of 0.25
""")

# %% tags=["hide-input"]
# Import what this page needs
import cvxpy as cp
import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from sympy import Eq

from gridlib import Game, InputError, Tariff, nash_equilibrium, no_forecast_tariff
from gridlib.arrays import Array
from gridlib.claims import HOLDS, argued, check, close, quoted
from gridlib.convex import clarabel, minimise
from gridlib.display import Markdown, filled, table
from gridlib.plots.style import BLUE, ORANGE, WIDTH, Picture, styled
from gridlib.symbolic import *
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## Two suppliers, a day and a night
#
# Each **supplier** has its own surplus, posts its own tariff, and wants its own controllable supply to be flat. The users may buy from any supplier in any slot.
#
# Supplier 1 has solar panels, and a surplus of $(4, 0)$ over a day and a night. Supplier 2 has wind, and a surplus of $(0, 2)$. Two users need 4 and 8. Each supplier plans to sell 6, and announces the paper's formula (9) for that plan. Their scales are the totals that would make each supply flat, $(5, 1)$ and $(2, 4)$.
#
# To a user, "by day from supplier 2" is just one more place to buy. So this is the old game with four slots. Without bounds, formula (7) gives its equilibrium.

# %%
surplus = np.array([[4.0, 0], [0, 2]])  # a row for each supplier: day, night
demand, planned = np.array([4.0, 8]), [6, 6]


# %% tags=["evidence"]
def purchases(demand: Array, scale: Array, offset: Array) -> Array:
    """Formula (7), by user, supplier and slot. A tariff has a row per supplier."""
    shape = scale / scale.sum()
    correction = (offset.sum() * shape - offset) / (len(demand) + 1)
    return np.multiply.outer(demand, shape) + correction


def papers_tariffs(surplus: Array, plans: ArrayLike, users: int) -> tuple[Array, Array]:
    swings = surplus - surplus.mean(axis=1, keepdims=True)
    scale = swings + np.c_[plans] / surplus.shape[1]
    return scale, (1 + 1 / users) * scale


# %% tags=["hide-input"]
# Tabulate each supplier's sales, prices and cost
NO_TARIFF = (
    "A plan is too small to absorb its supplier's swing. The scale of (9) is then not positive, "
    "so it is no tariff."
)
OUT_OF_BOUNDS = "This ignores the bounds, and some user buys a negative amount."


def require_market(surplus: Array, demand: Array, plans: ArrayLike, caps: ArrayLike) -> None:
    if surplus.ndim != 2 or len(surplus) < 2:
        raise InputError("the surplus needs a row for each of two or more suppliers.")
    if np.shape(plans) != (len(surplus),) or not np.min(plans) > 0:
        raise InputError(f"the plans are {plans}: give {len(surplus)} positive numbers.")
    for row in surplus:  # A game refuses the demands and caps that no user can have.
        Game(renewable=row, regular=np.zeros(row.size), demand=demand, cap=caps)


def show_outcome(surplus: Array, bought: Array, scale: Array, offset: Array) -> None:
    if scale.min() <= 0:
        display(Markdown(NO_TARIFF))
        return
    sold = bought.sum(axis=0)
    prices, costs = (sold + offset) / scale, (sold - surplus).var(axis=1)
    rows = zip(range(1, len(sold) + 1), sold, prices, costs, strict=True)
    display(table(["Supplier", "Sales by slot", "Prices", "Cost"], rows))
    if bought.min() < -1e-6:
        display(Markdown(OUT_OF_BOUNDS))


require_market(surplus, demand, planned, caps=np.inf)
scale, offset = papers_tariffs(surplus, planned, demand.size)
bought = purchases(demand, scale, offset)
show_outcome(surplus, bought, scale, offset)

# %% [markdown]
# The plans add up to what the users need, and both come true. Neither supplier can do better than a cost of zero, so this is a Nash equilibrium among the *suppliers*.

# %% tags=["remove-cell"]
# Guard the text about the two suppliers
with guard():
    quoted("a surplus of ${}$ over a day", surplus[0])
    quoted("a surplus of ${}$. Two users need {} and {}", surplus[1], demand[0], demand[-1])
    for plan_of_one in planned:
        quoted("Each supplier plans to sell {}, and", plan_of_one)
    quoted("make each supply flat, ${}$ and ${}$", scale[0], scale[1])
    check(scale > 0, "both plans give a positive scale")
    close(bought.sum(axis=0), scale, "both plans come true")

# %% [markdown]
# ## What one supplier sells
#
# Let $t$ run over one supplier's slots, and ignore the bounds. Each user has one level of marginal cost, the same at every supplier. Write $\Lambda$ for the sum of these levels, and $S$ for all that this supplier sells. The sums of its scale and its offset are $\tilde W$ and $\tilde R$.

# %% tags=["evidence", "hide-input"]
# Derive what one supplier sells
with as_written():
    levels, sales = define(r"\Lambda", (), total(level(i), i)), define("S", (), total(nu_N(t), t))
    by_slot = (
        suppose(Eq(marginal(i, t), level(i)), "one level for each user")
        .so(
            Eq(nu_N(t) + nu(i, t) + r_tilde(t), level(i) * w_tilde(t)),
            "multiply by the scale",
            times=w_tilde(t),
        )
        .so(Eq((n + 1) * nu_N(t) + n * r_tilde(t), levels * w_tilde(t)), "add over users", over=i)
        .so(
            Eq(nu_N(t), (levels * w_tilde(t) - n * r_tilde(t)) / (n + 1)),
            "solve for the total",
            times=1 / (n + 1),
        )
    )
    in_all = by_slot.so(Eq(sales, (levels * W - n * R) / (n + 1)), "add over its slots", over=t)
in_all

# %% [markdown]
# The rivals act only through $\Lambda$, which settles where all sales add up to the demand. When $\Lambda$ changes, this supplier's total changes **in the shape of its own scale**.
#
# ## Undercutting
#
# Write $\tilde W_1$ and $\tilde W_2$ for the sums of the two scales, and $\Delta$ for a change. Let supplier 1 cut its price by $\beta$ in every slot. That lowers its offset by $\beta$ times its scale, so its $\tilde R$ falls by $\beta \tilde W_1$. Both suppliers feel the change $\Delta\Lambda$. Read their changes in sales off the line for $S$.

# %% tags=["evidence", "hide-input"]
# Write down both suppliers' changes in sales
first, second = (unknown(rf"\tilde W_{which}", positive=True) for which in (1, 2))
cut, fall = unknown(r"\beta"), unknown(r"\Delta\Lambda\,")
with as_written():
    gain = define(r"\Delta S_1", (), (fall * first + n * cut * first) / (n + 1))
    loss = define(r"\Delta S_2", (), fall * second / (n + 1))
show(gain, loss)

# %% tags=["remove-cell"]
# Guard these changes against the line for S
with guard():
    sells = in_all.conclusion.sides[1]
    for change, summed, own_cut in [(gain, first, cut), (loss, second, 0)]:
        after_cut = sells.xreplace({levels: levels + fall, W: summed, R: R - own_cut * summed})
        prove(change, after_cut - sells.xreplace({W: summed}), "this is the change in $S$")

# %% [markdown]
# What one supplier gains, the other loses.

# %% tags=["evidence", "hide-input"]
# Derive the sales that a cut wins
with as_written():
    lowered = suppose(Eq(gain + loss, 0), "the demand is fixed").so(
        Eq(fall, -n * cut * first / (first + second)),
        r"solve for $\Delta\Lambda$",
        times=(n + 1) / (first + second),
    )
    won = lowered.so(
        Eq(gain, n / (n + 1) * first * second / (first + second) * cut),
        r"put it into $\Delta S_1$",
        times=first / (n + 1),
    )
won

# %% [markdown]
# So a cut wins sales in proportion to its depth, because the cheaper supplier gets dearer as it fills. In the example a cut of 0.75 moves 1.5 units.
#
# ### Under the paper's formula
#
# Under (9) the offset is a constant $\kappa$ times the scale. A cut only lowers $\kappa$. Put such an offset into the formula for the total.

# %% tags=["evidence", "hide-input"]
# Put the paper's formula into the total
base = unknown(r"\kappa")
with as_written():
    in_shape = by_slot.recall("the total, from above").equals(
        (levels - n * base) / (n + 1) * w_tilde(t),
        "insert the offset",
        given=[Eq(r_tilde(t), base * w_tilde(t))],
    )
in_shape

# %% [markdown]
# So the total is a multiple $\gamma$ of the scale. The scale adds up to the planned sales $S_0$, so $\gamma$ is what the supplier sells over what it planned.
#
# The scale of (9) is $S_0/T$ plus the swing $e(t)$, the surplus less its mean. A flat supply needs the users to follow that swing exactly. Instead they follow $\gamma$ times it.

# %% tags=["evidence", "hide-input"]
# Derive the cost of selling more or less than planned
plan, gamma = unknown("S_0", positive=True), unknown(r"\gamma")
with as_written():
    stretched = suppose(Eq(nu_N(t), gamma * (plan / T + swing(t))), r"$\gamma$ times the scale")
    left_over = stretched.so(
        Eq(supply(t) - mean_supply, (gamma - 1) * swing(t)),
        "less the surplus and the mean",
        times=0,  # The line above is substituted, and not added.
        using=[stretched],
    )
    upset = left_over.so(
        Eq(leader_cost, (1 - gamma) ** 2 * surplus_variance),
        "square, and average",
        times=(supply(t) - mean_supply + (gamma - 1) * swing(t)) / T,
        over=t,
    )
upset

# %% [markdown]
# This is Theorem 3.2 again, with a wrong forecast of one's own sales. It hurts to sell too much as well as too little, so the cut harms both suppliers. Here is the example after the cut.

# %% tags=["hide-input"]
# Tabulate the example after the cut
depth, only_first = 0.75, np.eye(len(surplus), 1)
cheaper = offset - depth * only_first * scale
after = purchases(demand, scale, cheaper)
show_outcome(surplus, after, scale, cheaper)

# %% tags=["remove-cell"]
# Guard the sales that this cut moves
with guard():
    moved = (after - bought).sum(axis=(0, 2))
    quoted("a cut of {} moves {} units", depth, moved[0])
    sizes = {n: demand.size, first: scale[0].sum(), second: scale[1:].sum(), cut: depth}
    by_formula = evaluate(won.conclusion.sides[1], data=sizes)
    close(moved[0], by_formula, "the cut wins the sales that the formula says")
    close(moved[1:].sum(), -by_formula, "the rival loses as much")

# %% [markdown]
# ### Under the no-forecast tariff
#
# This tariff has one scale $\omega$, and a cut lowers its base price $\kappa$. Put it into the same formula.

# %% tags=["evidence", "hide-input"]
# Put the no-forecast tariff into the total
omega = unknown(r"\omega", positive=True)
with as_written():
    metered = (n + 1) / n * (r(t) - w(t)) + base * omega
    steady = (
        by_slot.recall("the total, from above")
        .equals(
            (levels - n * base) * omega / (n + 1) + w(t) - r(t),
            "insert the tariff",
            given=[Eq(w_tilde(t), omega), Eq(r_tilde(t), metered)],
        )
        .so(Eq(supply(t), (levels - n * base) * omega / (n + 1)), "take away the surplus")
    )
steady

# %% [markdown]
# The right side does not depend on $t$. A rival's cut takes the same from every slot, so **the supply stays flat**.
#
# ## The suppliers' equilibria

# %% tags=["evidence", "hide-input"]
# State the findings on rival suppliers
result_m = Result(
    "Book result M",
    "With several suppliers and no bounds, a supplier who uses the paper's formula and sells "
    r"$\gamma$ times what it planned has the cost $(1 - \gamma)^2$ times the variance of its "
    "surplus. The no-forecast tariff gives a flat supply whatever the rivals do. The suppliers' "
    "Nash equilibria are exactly the tariffs that leave every supply flat. Every way to divide the "
    "demand among the suppliers occurs in some equilibrium.",
    show(upset.conclusion, steady.conclusion),
    title="rival suppliers",
)
result_m

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# If every supply is flat, each supplier has the least possible cost, so none gains by changing. If one supply is not flat, its supplier can switch to the no-forecast tariff, which flattens it whatever the others have posted. So it does gain, and those tariffs were no equilibrium.
#
# Now split the demand among the suppliers in any way. Let every supplier use that tariff, and pick any value for $\Lambda$. A supplier's sales fall steadily as its base price rises, so one base price gives it its part of the split. These sales add up to the demand, so the users do settle at that $\Lambda$.
# ```


# %% tags=["evidence", "hide-cell"]
# Build no-forecast tariffs that give each supplier a wanted part of the demand
def metered_tariffs(
    surplus: Array, split: ArrayLike, users: int, one_scale: float
) -> tuple[Array, Array]:
    """The scales and the offsets, with a row for each supplier."""
    rules = []
    for row, wanted in zip(surplus, split, strict=True):
        base_price = (users + 1) / users * (row.sum() - wanted) / (row.size * one_scale)
        alone = Game(renewable=row, regular=0 * row, demand=[1] * users, cap=1)
        rules.append(no_forecast_tariff(alone, scale=one_scale, level=base_price))
    return np.array([rule.scale for rule in rules]), np.array([rule.offset for rule in rules])


# %% tags=["evidence", "hide-cell"]
# Draw three seeded markets, each with a split of the demand and a cut for every supplier
rng, markets = np.random.default_rng(0), []
for suppliers, users, slots in [(2, 1, 2), (3, 4, 5), (4, 3, 3)]:
    surpluses, needs = rng.uniform(0, 1, (suppliers, slots)), rng.uniform(40, 50, users)
    split = needs.sum() * rng.dirichlet(np.full(suppliers, 30))
    markets.append((surpluses, needs, split, rng.uniform(0, 0.2, (suppliers, 1))))
tried = f"in {len(markets)} seeded markets"

# %% tags=["evidence", "hide-cell"]
# Let every supplier use the paper's formula, and cut its price
cases = []
for surpluses, needs, split, cuts in markets:
    scales, offsets = papers_tariffs(surpluses, split, needs.size)
    offsets = offsets - cuts * scales
    found = purchases(needs, scales, offsets)
    as_one_game = {g: needs, w_tilde: scales.ravel(), r_tilde: offsets.ravel()}
    by_seven = evaluate(uncapped(i, t), i, t, data=as_one_game)
    are_seven = close(found.reshape(needs.size, -1), by_seven, f"{tried}, the purchases are (7)")
    for supplier, row in enumerate(surpluses):
        own = found[:, supplier]
        cases.append({w: row, r: 0 * row, nu: own, gamma: own.sum() / split[supplier]})

under_formula = [
    are_seven,
    verify(upset.conclusion, cases, f"{tried}, each cost under (9) is the one in the box"),
    refute(leader_cost, (1 - gamma) ** 2 * surplus_variance, "that is the cost of any total"),
]

# %% tags=["evidence", "hide-cell"]
# Let every supplier use the no-forecast tariff, before and after the cuts
for surpluses, needs, split, cuts in markets:
    scales, offsets = metered_tariffs(surpluses, split, needs.size, one_scale=3)
    sold_in_all = purchases(needs, scales, offsets).sum(axis=(0, 2))
    supplies = purchases(needs, scales, offsets - cuts * scales).sum(axis=0) - surpluses
    under_no_forecast = [
        close(sold_in_all, split, f"{tried}, the base prices give the wanted split"),
        close(supplies.var(axis=1), 0, f"{tried}, no-forecast supplies stay flat after cuts"),
    ]

# %% tags=["evidence", "hide-input"]
# Give the verdict on rival suppliers
result_m.record(
    HOLDS,
    *under_formula,
    *under_no_forecast,
    argued("which tariffs are equilibria, and that every split of the demand occurs"),
    covers={
        "a supplier's total under the paper's formula": in_shape,
        "the cost that follows": upset,
        "the flat supply under the other tariff": steady,
    },
    uses=["Proposition 3.1"],
)

# %% [markdown]
# ## When the bounds matter
#
# A user cannot buy a negative amount, and a cap limits what they take in a slot from all suppliers together. So this is no longer the old game with more slots. But [the potential](uniqueness.ipynb) does not depend on the bounds, and the equilibrium is still its lowest point among the allowed schedules.


# %%
def bounded_purchases(demand: Array, caps: Array, scale: Array, offset: Array) -> Array:
    """The users' equilibrium, by user, supplier and slot."""
    bought = [cp.Variable(scale.shape, nonneg=True) for _ in demand]
    squares = sum(cp.square(own) for own in bought) + cp.square(sum(bought) + offset)
    rules = []
    for own, need, most in zip(bought, demand, caps, strict=True):
        rules += [cp.sum(own) == need, cp.sum(own, axis=0) <= most]
    minimise("the users' game", cp.sum(squares / (2 * scale)), rules, clarabel(1e-12))
    return np.array([own.value for own in bought])


# %% tags=["remove-cell"]
# Guard this program against the library, for one supplier and a cap that binds
with guard():
    lone = Game(renewable=[4, 0], regular=[0, 0], demand=[4, 8], cap=[2.5, 8])
    posted = Tariff(offset=[7.5, 1.5], scale=[5, 1])
    settled = nash_equilibrium(lone, posted).schedule
    close(settled[0].max(), lone.cap[0], "the cap binds")
    by_program = bounded_purchases(lone.demand, lone.cap, posted.scale[None], posted.offset[None])
    close(by_program[:, 0], settled, "the library finds the same schedules", 1e-6)

# %% [markdown]
# Here is the example with caps that never bind. Both suppliers use the same kind of tariff, with the same mean scale.


# %% tags=["hide-input"]
# Draw both suppliers' costs against the cut
@styled
def undercutting(cuts: Array, costs: dict[str, Array]) -> Picture:
    """For each named kind of tariff, the ``costs`` of two suppliers against the first one's cut."""
    figure = Figure(figsize=(WIDTH, 3.5))
    panels = figure.subplots(1, 2, sharey=True)
    looks = {
        "The paper's formula": {"color": ORANGE, "linestyle": "--"},
        "No-forecast tariff": {"color": BLUE},
    }
    for supplier, (axes, title) in enumerate(zip(panels, ["cuts", "does not"], strict=True)):
        for name, both in costs.items():
            label = name if supplier == 0 else f"_{name}"
            axes.plot(cuts, both[:, supplier], label=label, **looks[name])
        axes.set(title=f"Supplier {supplier + 1}, who {title}", xlabel="The cut in price")
    panels[0].set_ylabel("Cost: variance of supply")
    figure.legend(loc="outside upper center", ncols=2)
    ends = [filled("{}, {:.2f}", name, both[-1, :2]) for name, both in costs.items()]
    alt = "Two suppliers' costs as the first cuts its price. "
    alt += f"After the deepest cut: {'; '.join(ends)}."
    return Picture(figure, alt)


kinds = {"The paper's formula": (scale, offset)} if scale.min() > 0 else {}
kinds["No-forecast tariff"] = metered_tariffs(surplus, planned, demand.size, scale.mean())


def costs_after(depth: float, scale: Array, offset: Array) -> Array:
    found = bounded_purchases(demand, demand, scale, offset - depth * only_first * scale)
    return (found.sum(axis=0) - surplus).var(axis=1)


depths = np.linspace(0, 4, 17)
curves = {}
for name, kind in kinds.items():
    curves[name] = np.array([costs_after(each, *kind) for each in depths])
picture = undercutting(depths, curves)
picture

# %% [markdown]
# The no-forecast tariff protects both suppliers up to a cut of 1. There the small user stops buying from supplier 2 by day, and cannot buy less. At first that costs supplier 2 too little to see. After a deep cut, supplier 2 has no flexible customers left under either tariff.

# %% tags=["remove-cell"]
# Guard the text about the picture
with guard():
    metered_costs = curves["No-forecast tariff"]
    edge = depths[metered_costs.max(axis=1) < 1e-8].max(initial=0)
    quoted("up to a cut of {}. There", edge)
    close(picture.data("_No-forecast tariff"), metered_costs[:, 1], "supplier 2's cost is drawn")
    same_scale, uncut = kinds["No-forecast tariff"]
    at_edge = purchases(demand, same_scale, uncut - edge * only_first * same_scale)
    close(at_edge[0, 1, 0], 0, "there the small user has just left supplier 2 by day")
    check(metered_costs.max() > 1e-6, "a deep cut hurts under the no-forecast tariff too")
    at_the_end = [curve[-1, 1] for curve in curves.values()]
    close(at_the_end, surplus[1].var(), "a deep cut leaves supplier 2 no customers", 1e-6)
    check("The paper's formula" in kinds, "both plans give a positive scale")
    check(picture.data("The paper's formula")[1:] > 1e-3, "any cut hurts under (9)")
    with_bounds = bounded_purchases(demand, demand, scale, cheaper)
    close(with_bounds, after, "a small cut meets no bound", 1e-6)

# %% [markdown]
# ## Try it yourself
#
# Both suppliers use the paper's formula. Change their plans until both supplies are flat, and then tighten a cap.

# %%
my_surplus, my_plans = np.array([[4.0, 0], [0, 2]]), [8, 7]
my_demand, my_caps = np.array([4.0, 8]), [4, 8]

# %% tags=["hide-input"]
# Solve the users' game under your plans, and say why a supply is not flat
require_market(my_surplus, my_demand, my_plans, my_caps)
my_scale, my_offset = papers_tariffs(my_surplus, my_plans, my_demand.size)
if my_scale.min() <= 0:
    finding = NO_TARIFF
else:
    my_bought = bounded_purchases(my_demand, np.minimum(my_caps, my_demand), my_scale, my_offset)
    show_outcome(my_surplus, my_bought, my_scale, my_offset)
    if (my_bought.sum(axis=0) - my_surplus).var(axis=1).max() < 1e-9:
        finding = "Every supply is flat."
    elif np.isclose(sum(my_plans), my_demand.sum()):
        finding = "The plans add up to the demand, but a cap keeps a user from taking their share."
    else:
        finding = (
            f"The plans add up to {sum(my_plans):g}, but the users need {my_demand.sum():g}. "
            "So the plans cannot all come true."
        )
Markdown(finding)

# %% [markdown]
# ## What this model cannot tell
#
# The suppliers here have no wish for profit, so nothing pushes prices down, and nothing decides who sells how much. Each also balances alone, although they could trade their surpluses. We claim no priority for this model.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1: Cut, and stay flat
#
# Supplier 2 keeps the paper's formula with a plan of 6. Supplier 1 wants to sell 9 with a flat supply, also with the paper's formula. Which scale and which cut should it announce?

# %% [markdown]
# #### Solution

# %% [markdown]
# The scale is the total that it wants, $(6.5, 2.5)$. With no cut, the users would share their demand in proportion to the plans, and it would sell 7.2. Each unit of a cut wins 2.4 more, so it needs a cut of 0.75. Supplier 2 then sells half of what it planned, at a cost of 0.25.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    plans = [9, planned[1]]
    quoted("with a plan of {}. Supplier 1 wants to sell {}", *plans[::-1])
    check(len(surplus) == 2, "there are two suppliers")
    new_scale, new_offset = papers_tariffs(surplus, plans, demand.size)
    with_no_cut = purchases(demand, new_scale, new_offset)[:, 0].sum()
    unit_cut = {n: demand.size, first: plans[0], second: plans[1], cut: 1}
    rate = float(evaluate(won.conclusion.sides[1], data=unit_cut))
    enough = (plans[0] - with_no_cut) / rate
    sold = purchases(demand, new_scale, new_offset - enough * only_first * new_scale).sum(axis=0)
    quoted("that it wants, ${}$", new_scale[0])
    quoted("would sell {}. Each unit of a cut wins {} more", with_no_cut, rate)
    quoted("needs a cut of {}", enough)
    quoted("at a cost of {}", (sold - surplus)[1].var())
    close(sold[0], new_scale[0], "supplier 1 has a flat supply")
    close(2 * sold[1].sum(), plans[1], "supplier 2 sells half of what it planned")

# %% [markdown]
# ## What we learned
#
# - Under the paper's formula, a supply stays flat only if its supplier foresees its own sales.
# - Under the no-forecast tariff it stays flat whatever its rivals do, until a user meets a bound.
