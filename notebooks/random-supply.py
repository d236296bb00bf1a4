# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Random supply
#
# ```{admonition} The question
# :class: question
# If nobody knows the rest of the day, how flat can controllable supply be, and which tariff gets there?
#
# **You need:** [the price with no forecast](no-forecast.ipynb), and the mean and variance of a random number.
# ```

# %% tags=["remove-cell"]
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

begin(r"""
equal to 10 in each of three slots
will have 6 more units
deliver 6 units less
gives the 2 and the 8 of the table
deviation $\sigma = 0.15$
mean cost of 4,000 days
removes 88% of the fixed plan's cost
At $\rho = 0.95$ planning again removes only 23%
four slots with the forecast surplus $(2, 2, 4, 4)$
a coin adds 1 or takes 1 away
two users need 6 units each, and have a cap of 2
now 3% worse
second ones to 1
""")

# %% tags=["hide-input"]
# Import what this page needs
from collections.abc import Callable
from itertools import product

import cvxpy as cp
import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from sympy import Eq, Expr, harmonic

from gridlib import Game, Tariff, nash_equilibrium, no_forecast_tariff, paper
from gridlib.arrays import Array
from gridlib.claims import HOLDS, argued, check, close, exact, quoted
from gridlib.display import Markdown, table
from gridlib.plots.style import BLUE, GREY, INK, ORANGE, WIDTH, Picture, styled
from gridlib.solve import best_total
from gridlib.symbolic import *
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## Late news is dear
#
# The users have a plan that makes controllable supply $c(t)$ equal to 10 in each of three slots. Then news comes: slot 3 will have 6 more units of wind. The users' demand is fixed, so the power stations must deliver 6 units less over the day. The users can spread that drop, but only over the slots that are left.

# %%
planned, gust, short_day = 10, 6, 3

# %% tags=["hide-input"]
# Tabulate the flattest supply for each time at which the news can come
every_slot = np.arange(1, short_day + 1)
after = {
    when: np.where(every_slot < when, planned, planned - gust / (short_day - when + 1))
    for when in every_slot
}
rows = [(f"Before slot {when}", best, best.var()) for when, best in after.items()]
table(["The news comes", "The flattest $c(t)$", "Leader's cost"], rows, digits=1)

# %% [markdown]
# ## The model
#
# The surplus $w(t) - r(t)$ is now random. Just before slot $t$, everybody sees that slot's surplus, and perhaps news of later ones. A **policy** says what the users take in each slot, using only what has been seen by then. They must still get their demand. For now we ignore their bounds.
#
# Let $F_t$ be the expected surplus of the *whole day*, just before slot $t$. Its change is the **revision** $\Delta_t$.

# %% tags=["hide-input"]
# Define the revision
later = index("t", T, first=2)
outlook, c = unknown("F_{%s}", T), unknown("c(%s)", T)
with as_written():
    revision = define(r"\Delta_{%s}", (later,), outlook(later) - outlook(later - 1))
show(revision)

# %% [markdown]
# A revision has mean zero, whatever was seen before it. If we expected to revise upwards, we would have done so already. It need not be one slot's own error: a windy hour may also tell us that the next hours will be windy.
#
# ## Planning again
#
# Here is a policy. Plan a flat $c$ for the rest of the day, as if the expected surplus were certain. Carry out one slot, and then **plan again**. In slot $t$ there are $T - t + 1$ slots left. Past and planned supply must together make up the users' demand less the day's expected surplus. Write that down, and take away the same line for the slot before.


# %% tags=["hide-input"]
# Derive the step that a revision puts into the supply
def balance(now: Expr) -> Eq:
    return Eq(total(c(s), s, last=now - 1) + (T - now + 1) * c(now), g_N - outlook(now))


any_slot = index("k", T)
with as_written():
    remaining = T - later + 1
    plan = suppose(balance(any_slot), "past and planned supply")
    this_plan, last_plan = (
        plan.so(balance(now), "in one slot", at={any_slot: now}) for now in (later, later - 1)
    )
    walk = (
        this_plan.recall("the plan in slot $t$")
        .so(
            Eq(remaining * (c(later) - c(later - 1)), -revision(later)),
            "less the plan before",
            using=[last_plan],
        )
        .so(
            Eq(c(later), c(later - 1) - revision(later) / remaining),
            "divide",
            times=1 / remaining,
        )
    )
walk

# %% [markdown]
# So each revision puts one step into $c$, which lasts until the day ends. The cost of one step is its variance: the mean square less the square of the mean.

# %% tags=["hide-input"]
# Derive the cost of one step
with as_written():
    height = revision(later) / remaining
    weight = (later - 1) / (T**2 * remaining)
    variance = (
        1 / T * total(height**2, s, first=later) - (1 / T * total(height, s, first=later)) ** 2
    )
    step_cost = define(r"\text{cost of step } %s", (later,), variance)
    one_step = (
        derive(step_cost(later))
        .equals(variance, "it lasts from $t$ to $T$")
        .equals(
            revision(later) ** 2 / (T * remaining) - revision(later) ** 2 / T**2,
            "$T - t + 1$ equal terms",
        )
        .equals(weight * revision(later) ** 2, "one denominator")
    )
one_step

# %% [markdown]
# This gives the 2 and the 8 of the table. News before slot 1 costs nothing, since it moves the whole day alike. On average the steps' costs add up, and no other policy does better. In the box, $\mathbb{E}$ is the mean over all weathers, and the minimum is over all policies.

# %% tags=["hide-input"]
# State the floor
least = unknown(r"\min \mathbb{E}\, u^l")
size = unknown(r"\operatorname{Var}(\Delta_{%s})", T)
with as_written():
    floor_formula = total(weight * size(later), later)

result_k = Result(
    "Book result K",
    "If nobody can see the future, no tariff beats this floor on the leader's expected cost. It is "
    "a weighted sum of the variances of the revisions of the day's expected surplus. Without "
    "bounds, users who plan again in every slot under the no-forecast tariff reach it.",
    show(Eq(least, floor_formula)),
    title="the floor under random supply",
)
result_k

# %% [markdown]
# To prove it, let $c$ be the supply when users plan again. Any other policy changes the users' total by some $z_{\mathcal N}$, and the supply by the same. Both policies deliver the same energy, so these changes sum to zero on every day. That lets us swap the mean $\bar c$ for $c(T)$ in the last line.

# %% tags=["hide-input"]
# Write out the cost of any other policy
change = unknown(r"z_{\mathcal N}(%s)", T)
with as_written():
    mean = define(r"\bar c", (), 1 / T * total(c(s), s))
    cost = define("u^l(c)", (), 1 / T * total((c(t) - mean) ** 2, t))
    other_cost = define(
        r"u^l(c + z_{\mathcal N})", (), 1 / T * total((c(t) + change(t) - mean) ** 2, t)
    )
    squares = 1 / T * total(change(t) ** 2, t)
    other_policy = (
        derive(other_cost, given=[Eq(total(change(t), t), 0)])
        .equals(spelled_out(other_cost), "the mean is the same")
        .equals(cost + 2 / T * total((c(t) - mean) * change(t), t) + squares, "multiply out")
        .equals(
            cost + 2 / T * total((c(t) - c(T)) * change(t), t) + squares,
            r"$z_{\mathcal N}$ sums to zero",
        )
    )
other_policy

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# We use one fact twice: a revision, times anything that was known before it, has mean zero.
#
# *No policy does better.* The difference $c(t) - c(T)$ is made of the revisions after slot $t$. The other policy cannot see those, and neither can ours, so $z_{\mathcal N}(t)$ is known before them. The middle sum therefore has mean zero, and the squares can only add to the cost. Bounds would only leave fewer policies to choose from.
#
# *The costs add.* The supply $c$ is its value in slot 1, plus one step for each later revision. Its variance over the slots is the sum of the steps' own costs, plus multiples of products of two different revisions. Those products have mean zero, and the mean of $\Delta_t^2$ is its variance.
#
# *The tariff gets there.* In each slot the users play the game of the remaining slots, with their remaining demands and the expected surplus. Without bounds, the no-forecast tariff [makes $c$ flat](no-forecast.ipynb#when-it-is-perfect) in that game. That is our policy.
# ```

# %% tags=["remove-cell"]
# Check the first table, and the floor on random trees of coin flips
quoted("equal to {} in each of {:words} slots", planned, short_day)
quoted("will have {} more units", gust)
quoted("deliver {} units less", gust)
late = [after[when].var() for when in every_slot[1:]]
quoted("gives the {} and the {} of the table", late[0], late[-1])
steps = evaluate(one_step.conclusion.sides[1], later, data={outlook: gust * every_slot})
close(steps, late, "the formula for one step gives the costs in the table")
refute(*other_policy.conclusion.sides, "if z need not sum to zero")


def solved_tree(depth: int, rng: np.random.Generator) -> dict[Expr, float | Array]:
    """Any surplus at each node of a tree of coin flips: the best policy, by least squares."""
    leaves = np.arange(2**depth)[:, None]
    nodes = leaves // 2 ** np.arange(depth)[::-1] + 2 ** np.arange(1, depth + 1) - 2
    surplus = rng.normal(size=nodes.max() + 1)[nodes]
    expected = [
        [surplus[nodes[:, now] == at].sum(axis=1).mean() for at in nodes[:, now]]
        for now in range(depth)
    ]
    # The last slot takes the rest of the demand, so only the earlier nodes are free.
    takes = np.eye(nodes.max() + 1)[nodes]
    takes[:, -1] = -takes[:, :-1].sum(axis=1)
    swing = (surplus - surplus.mean(axis=1, keepdims=True)).ravel()
    takes = takes.reshape(swing.size, -1)
    missed = takes @ np.linalg.lstsq(takes, swing)[0] - swing
    return {
        least: float(np.mean(missed**2)),
        size: np.diff(expected, axis=0, prepend=0).var(axis=1),
    }


trees = [solved_tree(depth, np.random.default_rng(depth)) for depth in range(1, 6)]
optimal = verify(Eq(least, floor_formula), trees, "the best policy on random trees costs this")

# %% tags=["remove-input"]
# Give the verdict on the floor
result_k.record(
    HOLDS,
    optimal,
    argued("every step that takes an expected value, and that the tariff gives the policy"),
    covers={
        "the steps of the supply": walk,
        "the cost of one step": one_step,
        "the cost of another policy": other_policy,
    },
    uses=["Book result H"],
)

# %% [markdown]
# ## Three policies, simulated
#
# Take the day of Figure 2 as the forecast, still without bounds, and add to each slot a normal error with the standard deviation $\sigma = 0.15$. Weather persists, so let each error keep a part $\rho$ of the one before, and add a fresh **shock**. The revision $\Delta_t$ is then slot $t$'s shock times $1 + \rho + \dots + \rho^{T - t}$. At $\rho = 0$ the errors are independent.

# %%
day, sigma, runs = paper.figure2(), 0.15, 4000
slots, users = day.n_slots, day.n_users
draws = np.random.default_rng(0).standard_normal((runs, slots))


def shock_sizes(rho: float) -> Array:
    """Standard deviations that give the error of every slot the same one, sigma."""
    return sigma * np.append(1, np.full(slots - 1, np.sqrt(1 - rho**2)))


def errors_with(rho: float) -> Array:
    """One row for each simulated day."""
    errors = draws * shock_sizes(rho)
    for now in range(1, slots):
        errors[:, now] += rho * errors[:, now - 1]
    return errors


# %% [markdown]
# Under a **fixed plan**, the users keep to the schedules that flatten the forecast. Otherwise they plan again, facing either the no-forecast tariff or the forecast price (15). The leader's forecast in (15) is right on average, and stays fixed all day.

# %%
Rule = Callable[[Array], tuple[Array, Array]]  # from a surplus to an offset and a scale


def forecast_price(surplus: Array) -> tuple[Array, Array]:
    scale = day.total_demand / slots + surplus - day.surplus.mean()
    return (1 + 1 / users) * scale, scale


def no_forecast(surplus: Array) -> tuple[Array, Array]:
    return -(users + 1) / users * surplus, np.ones_like(surplus)


def planning_again(tariff: Rule, errors: Array, rho: float) -> Array:
    """The users' total, if in each slot they play (7) on what they expect of the slots left."""
    taken = np.zeros_like(errors)
    for now in range(slots):
        expected = day.surplus[now:] + errors[:, [now]] * rho ** np.arange(slots - now)
        offset, scale = tariff(expected)
        left = day.total_demand - taken.sum(axis=1)
        # (7) for the first of those slots, added over the users.
        share = scale[:, 0] / scale.sum(axis=1)
        push = share * offset.sum(axis=1) - offset[:, 0]
        taken[:, now] = share * left + users / (users + 1) * push
    return taken


def supplies(rho: float) -> dict[str, Array]:
    errors = errors_with(rho)
    totals = {
        "Fixed plan": paper.flattening_total(day),
        "Forecast price (15)": planning_again(forecast_price, errors, rho),
        "No-forecast tariff": planning_again(no_forecast, errors, rho),
    }
    return {name: taken - (day.surplus + errors) for name, taken in totals.items()}


# %% [markdown]
# Here is one day with independent errors. Under the fixed plan every error lands on $c(t)$. Under the no-forecast tariff the users absorb almost all of it, until they run out of slots.


# %% tags=["hide-input"]
# Simulate the policies, and draw the first day
@styled
def first_day(days: dict[str, Array]) -> Picture:
    fixed, replanned = days["Fixed plan"][0], days["No-forecast tariff"][0]
    figure = Figure(figsize=(WIDTH, 3.2))
    axes = figure.subplots()
    edges = np.arange(fixed.size + 1) + 0.5
    axes.stairs(fixed, edges, baseline=None, color=GREY, linewidth=1.5, label="Fixed plan")
    axes.stairs(replanned, edges, baseline=None, color=BLUE, linewidth=2.5, label="Planning again")
    axes.set(xlabel="Slot", ylabel="Controllable supply $c(t)$", xlim=edges[[0, -1]])
    figure.legend(loc="outside upper center", ncols=2)
    steps, half = np.abs(np.diff(replanned)), fixed.size // 2
    alt = (
        f"Controllable supply over {fixed.size} slots. Under the fixed plan it jumps by "
        f"{np.abs(np.diff(fixed)).mean():.2f} a slot on average. When users plan again it moves by "
        f"{steps[:half].mean():.2f} a slot in the first half of the day, and by "
        f"{steps[half:].mean():.2f} in the second."
    )
    return Picture(figure, alt)


correlations = np.array([0, 0.3, 0.6, 0.8, 0.9, 0.95, 0.99])
simulated = {rho: supplies(rho) for rho in correlations}
first_day(simulated[0])

# %% [markdown]
# The next picture shows the mean cost of 4,000 days, for each $\rho$. All policies meet the same weather.


# %% tags=["hide-input"]
# Draw each policy's mean cost, and the floor
def floor(rho: float) -> float:
    revisions = shock_sizes(rho) * np.cumsum(rho ** np.arange(slots))[::-1]
    past = np.arange(slots)
    return np.sum(revisions**2 * past / (slots**2 * (slots - past)))


costs = {
    name: np.array([simulated[rho][name].var(axis=1) / sigma**2 for rho in correlations])
    for name in simulated[0]
}
means = {name: each.mean(axis=1) for name, each in costs.items()}
doubts = {name: each.std(axis=1, ddof=1) / np.sqrt(runs) for name, each in costs.items()}
floors = np.array([floor(rho) for rho in correlations]) / sigma**2


@styled
def cost_by_correlation(means: dict[str, Array]) -> Picture:
    grid = np.linspace(0, correlations[-1], 100)
    lowest = np.array([floor(rho) for rho in grid]) / sigma**2
    figure = Figure(figsize=(WIDTH, 3.8))
    axes = figure.subplots()
    looks = [("^:", GREY), ("s:", ORANGE), ("o", BLUE)]
    for (label, costs), (form, colour) in zip(means.items(), looks, strict=True):
        axes.plot(correlations, costs, form, color=colour, linewidth=1.2, label=label)
    axes.plot(grid, lowest, color=INK, linewidth=1.2, zorder=1.9, label="The floor")
    axes.set(xlabel=r"Correlation $\rho$ of neighbouring errors", ylim=(0, None))
    axes.set_ylabel(r"Expected cost / $\sigma^2$")
    figure.legend(loc="outside upper center", ncols=2)
    ends = "; ".join(f"{name}, {x[0]:.2f} to {x[-1]:.2f}" for name, x in means.items())
    alt = (
        f"Expected cost as the correlation goes from {correlations[0]:g} to {correlations[-1]:g}: "
        f"{ends}. The floor starts at {lowest[0]:.2f} and peaks at {lowest.max():.2f}."
    )
    return Picture(figure, alt)


cost_by_correlation(means)

# %% [markdown]
# **The no-forecast tariff sits on the floor**, within the simulation's error. With independent errors, planning again removes 88% of the fixed plan's cost.
#
# **Lasting errors leave much less to gain.** At $\rho = 0.95$ planning again removes only 23%. A shock that lasts raises all the remaining slots nearly alike, so there is nowhere to move energy to. Real weather does last, so independent errors paint too hopeful a picture.
#
# **The forecast price (15) stays above the floor.** Its users spread a revision in proportion to the scale, not evenly, so the day's swing comes back into $c(t)$. With independent errors that matters little. With lasting ones it does worse, on this day, than a fixed plan. The fault lies in the stale forecast. If the leader posts (9) afresh in every slot, and its scale stays positive, each plan is flat and the floor is reached.

# %% tags=["remove-cell"]
# Check the simulation against the formulas and the library
quoted(r"deviation $\sigma = {}$", sigma)
quoted("mean cost of {} days", runs)
fixed, by_15, by_tariff = means.values()
independent, middling, lasting = 0, 2, 5
close(
    (by_tariff - floors) / doubts["No-forecast tariff"],
    0,
    "the no-forecast tariff is within three standard errors of the floor",
    3,
)
close(
    floors[independent],
    float((harmonic(slots) - 1) / slots),
    "with independent errors, the floor is the exercise's",
)
lags = np.abs(np.subtract.outer(np.arange(slots), np.arange(slots)))
unplanned = np.array([1 - np.mean(rho**lags) for rho in correlations])
close(
    (fixed - unplanned) / doubts["Fixed plan"],
    0,
    "the fixed plan's simulated cost is its exact one",
    3,
)
close(
    unplanned[independent],
    (slots - 1) / slots,
    "with independent errors, a fixed plan costs (T - 1)/T",
)
gain = 1 - floors / unplanned
quoted("removes {:.0%} of the fixed plan's cost", gain[independent])
quoted(r"At $\rho = {}$ planning again removes only {:.0%}", correlations[lasting], gain[lasting])
kept_to, replanning = (simulated[0][name][0] for name in ("Fixed plan", "No-forecast tariff"))
check(np.ptp(replanning[: slots // 2]) < np.ptp(kept_to[: slots // 2]) / 10, "early errors vanish")
check(np.abs(np.diff(replanning)).argmax() > 3 * slots / 4, "the largest step comes late")
check(by_15 - 3 * doubts["Forecast price (15)"] > floors, "(15) is above the floor")
check(by_15[lasting] > 1.1 * fixed[lasting], "with lasting errors, (15) is worse than a fixed plan")

for rho in correlations:
    errors = errors_with(rho)
    check(forecast_price(day.surplus + errors)[1].min() > 0, "(15) is a tariff on every day")
    check(paper.flattening_total(day).min() + errors.min() > 0, "(15) is a tariff in every plan")
rho, errors = correlations[middling], errors_with(correlations[middling])
reach = shock_sizes(rho) * (1 - rho ** np.arange(slots, 0, -1)) / (1 - rho)
data = {outlook: (reach * draws[0]).cumsum(), c: simulated[rho]["No-forecast tariff"][0]}
verify(walk.conclusion, [data], "the simulated supply takes the derived steps")
close(floor(rho), evaluate(floor_formula, data={size: reach**2}), "floor() is the boxed formula")
seen = day.surplus + errors[0, 0] * rho ** np.arange(slots)
dawn = Game(renewable=seen + day.regular, regular=day.regular, demand=day.demand, cap=np.inf)
for mine, theirs in [
    (forecast_price, paper.forecast_tariff(dawn, -day.surplus.mean())),
    (no_forecast, no_forecast_tariff(dawn)),
]:
    close(mine(seen), [theirs.offset, theirs.scale], "the simulated tariff is the library's")
    first = paper.uncapped_schedule(dawn, theirs)[:, 0].sum()
    close(
        planning_again(mine, errors[:1], rho)[0, 0],
        first,
        "the simulated users play the library's (7)",
    )

# %% [markdown]
# ## With caps
#
# With bounds the floor still holds, but it may be out of reach. Take four slots with the forecast surplus $(2, 2, 4, 4)$. In each, a coin adds 1 or takes 1 away. Two users need 6 units each, and have a cap of 2.
#
# The possible days form a tree, which branches at each toss. Days that have been alike so far share a *node* of it. A policy cannot tell them apart, so it has one decision for each user and node. A solver can then find the best policy.

# %%
forecast, demands, most = np.array([2.0, 2, 4, 4]), np.array([6.0, 6]), 2
weather = forecast + np.array(list(product([-1, 1], repeat=forecast.size)))
histories = [[tuple(row[: now + 1]) for now in range(row.size)] for row in weather]
nodes = sorted({seen for row in histories for seen in row})
node_of = np.array([[nodes.index(seen) for seen in row] for row in histories])

takes = [cp.Variable(len(nodes))[node_of] for _ in demands]  # a row for each day
met = [cp.sum(take, axis=1) == need for take, need in zip(takes, demands, strict=True)]
bounds = [limit for take in takes for limit in (take >= 0, take <= most)]
flat = demands.sum() / forecast.size + weather - weather.mean(axis=1, keepdims=True)
expected_cost = cp.Minimize(cp.sum_squares(sum(takes) - flat) / weather.size)

no_bounds = cp.Problem(expected_cost, met).solve(solver="CLARABEL")
with_caps = cp.Problem(expected_cost, met + bounds).solve(solver="CLARABEL")

# %% [markdown]
# To plan again, the users solve the game with bounds at every node.


# %%
def on_the_tree(
    tariff_for: Callable[[Game], Tariff], demands: Array = demands, cap: float = most
) -> Array:
    """What each user takes on each day and in each slot, if they plan again at every node."""
    taken = {}
    for seen in nodes:
        left = demands - sum(taken[seen[:now]] for now in range(1, len(seen)))
        ahead = np.append(seen[-1], forecast[len(seen) :])
        rest = Game(renewable=ahead, regular=0 * ahead, demand=left, cap=cap)
        taken[seen] = nash_equilibrium(rest, tariff_for(rest)).schedule[:, 0]
    return np.array([taken[seen] for seen in nodes])[node_of]


# %% tags=["hide-input"]
# Tabulate the expected costs over all the days
replanned = on_the_tree(no_forecast_tariff)
day_before = Game(renewable=forecast, regular=0 * forecast, demand=demands, cap=most)
totals = {
    "Fixed plan": best_total(day_before),
    "No-forecast tariff": replanned.sum(axis=2),
}
on_tree = {name: (taken - weather).var(axis=1).mean() for name, taken in totals.items()}
on_tree |= {"The best policy with caps": with_caps, "The floor": no_bounds}
table(["Policy", "Expected cost"], on_tree.items(), digits=3)

# %% [markdown]
# Planning again is now 3% worse than the best policy, because it treats the expected surplus as certain. On average the best policy takes more early, to keep room for a windy end.

# %% tags=["remove-cell"]
# Check the numbers in the text, and that a fresh (9) reaches the floor
quoted("{:words} slots with the forecast surplus ${}$", forecast.size, forecast)
quoted("a coin adds {} or takes {} away", (weather - forecast).max(), (forecast - weather).max())
quoted("{:words} users need {} units each, and have a cap of {}", demands.size, *{*demands}, most)
close(
    no_bounds,
    float(evaluate(floor_formula, data={size: [1] * forecast.size})),
    "without bounds, the best policy costs the floor",
    1e-7,
)
quoted("now {:.0%} worse", on_tree["No-forecast tariff"] / with_caps - 1)
check(np.diff(list(on_tree.values())) < 0, "each row of the table is better than the last")
early = [each[:, :2].sum(axis=1).mean() for each in (sum(takes).value, replanned.sum(axis=2))]
check(early[0] > early[1] + 0.1, "the best policy takes more early")

ample = np.array([40.0, 70])
free = on_the_tree(no_forecast_tariff, ample, np.inf)
check(free > 0, "users with ample demands meet no bound")
afresh = on_the_tree(paper.optimal_tariff, ample, np.inf)
close(
    (afresh.sum(axis=2) - weather).var(axis=1).mean(),
    no_bounds,
    "(9), posted afresh, reaches the floor",
    1e-7,
)

# %% [markdown]
# ## What this model cannot tell
#
# - **How users really plan.** We assume that they plan again. We have not solved the game in which they also react to what the others took earlier.
# - **How large the floor is on a real grid.** Our errors are invented, and everybody knows how they are distributed. The day also ends at a fixed hour, with no slots left to absorb late news.
#
# **Earlier work.** [Gan et al. (2013)](../book/bibliography.md#ganwierman2013) control flexible loads by planning again, and prove that the loss vanishes as the horizon grows. We claim no priority for the policy or its cost.
#
# ## Try it yourself
#
# Lower `my_rho` until the forecast price beats the fixed plan.

# %%
my_rho = 0.9

# %% tags=["hide-input"]
# Simulate your errors, draw the first day, and compare the policies
if abs(my_rho) > 1:
    display(Markdown(r"Errors would grow without limit. Keep $\rho$ between $-1$ and 1."))
else:
    my_days = supplies(my_rho)
    my_rows = [(name, each.var(axis=1).mean() / sigma**2) for name, each in my_days.items()]
    my_rows.append(("The floor", floor(my_rho) / sigma**2))
    display(first_day(my_days))
    display(table(["Policy", r"Cost / $\sigma^2$"], my_rows))

# %% tags=["remove-cell"]
# Check that the task above can be done
check(
    by_15[independent] < fixed[independent] / 5,
    "with independent errors, (15) is far better than the fixed plan",
)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise: Independent errors
#
# With independent errors a fixed plan costs $\sigma^2 (T - 1)/T$. Show that the floor is $\sigma^2 (H_T - 1)/T$, where $H_T = 1 + 1/2 + \dots + 1/T$.

# %% [markdown]
# #### Solution

# %% [markdown]
# Each revision is now one slot's own error, with the variance $\sigma^2$. Split its weight in two.

# %% tags=["hide-input"]
# Split the weight in two
with as_written():
    split = derive(weight).equals(
        1 / T * (1 / remaining - 1 / T), "since $t - 1 = T - (T - t + 1)$"
    )
split

# %% [markdown]
# The weight would be zero in slot 1, so we may add over all $T$ slots. The first fractions add up to $H_T$, and the second ones to 1.

# %% tags=["remove-cell"]
# Check the sum of the weights
weights = evaluate(weight, later, data={T: slots})
exact(weights.sum() == (harmonic(slots) - 1) / slots, "the weights add up to (H_T - 1)/T")
quoted("second ones to {}", evaluate(total(1 / T, t), data={T: slots}))

# %% [markdown]
# ### Exercise: Would a user do otherwise?
#
# There are no bounds, and all users plan again under the no-forecast tariff. The others' schedules depend on the weather alone. Show that no other policy lowers user $i$'s expected bill. Start from [the cost of a move](one-user.ipynb#the-cost-of-a-move).

# %% [markdown]
# #### Solution

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# A move $z$ changes the bill by $\sum_t m_i(t) z(t)$ plus squares. Each plan makes the marginal cost $m_i$ level over the slots that are left. With one scale, the sum of $m_i$ over the day is a constant less a multiple of the day's surplus. Those are the two facts from which we derived the steps of $c$. So $m_i$ too moves only by multiples of the revisions.
#
# The move sums to zero, so we may put $m_i(t) - m_i(T)$ in place of $m_i(t)$. That difference is made of later revisions, which $z(t)$ cannot see. So the first sum has mean zero, and the squares can only raise the bill.
# ```

# %% tags=["remove-cell"]
# Check this solution on the tree of coin flips
felt = free + (free.sum(axis=2) - (ample.size + 1) / ample.size * weather)[:, :, None]
drift = [(felt - felt[:, -1:])[node_of == at].mean(axis=0) for at in range(len(nodes))]
close(drift, 0, "at every node, the last marginal cost is expected to equal the present one")

# %% [markdown]
# ## What we learned
#
# - News that comes during the day puts a floor under the leader's cost. Late news weighs most.
# - Without bounds, users who plan again under the no-forecast tariff reach that floor. With caps they may miss it, and so may every policy.
