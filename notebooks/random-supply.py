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

from gridlib import Game, InputError, Tariff, nash_equilibrium, no_forecast_tariff, paper
from gridlib.arrays import Array
from gridlib.claims import HOLDS, argued, check, close, exact, quoted
from gridlib.convex import clarabel, minimise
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
if not isinstance(short_day, int) or short_day < 1:
    raise InputError(f"short_day is {short_day}: give a whole number of slots, at least 1.")
every_slot, after = np.arange(1, short_day + 1), {}
for when in every_slot:
    after[when] = np.where(every_slot < when, planned, planned - gust / (short_day - when + 1))
rows = [(f"Before slot {when}", best, best.var()) for when, best in after.items()]
table(["The news comes", "The flattest $c(t)$", "Leader's cost"], rows, digits=1)

# %% tags=["remove-cell"]
# Guard the text about the late news
with guard():
    quoted("equal to {} in each of {:words} slots", planned, short_day)
    quoted("will have {} more units", gust)
    quoted("deliver {} units less", gust)

# %% [markdown]
# ## The model
#
# The surplus $w(t) - r(t)$ is now random. Just before slot $t$, everybody sees that slot's surplus, and perhaps news of later ones. A **policy** says what the users take in each slot, using only what has been seen by then. They must still get their demand. For now we ignore their bounds.
#
# Let $F_t$ be the expected surplus of the *whole day*, just before slot $t$. Its change is the **revision** $\Delta_t$.

# %% tags=["evidence", "hide-input"]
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


# %% tags=["evidence", "hide-input"]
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

# %% tags=["evidence", "hide-input"]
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

# %% tags=["remove-cell"]
# Guard the costs of the first table
with guard():
    late = [supplied.var() for supplied in after.values()][1:]
    quoted("gives the {} and the {} of the table", late[0], late[-1])
    steps = evaluate(one_step.conclusion.sides[1], later, data={outlook: gust * every_slot})
    close(steps, late, "the formula for one step gives the costs in the table")

# %% tags=["evidence", "hide-input"]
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

# %% tags=["evidence", "hide-input"]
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


# %% tags=["evidence", "hide-cell"]
# Find the best policy on a tree of coin flips by least squares, which knows nothing of revisions
def seeded_tree(depth: int) -> tuple[Array, Array]:
    """For each day and slot: the number of its node, and that node's random surplus."""
    days, tosses = np.arange(2**depth)[:, None], np.arange(1, depth + 1)
    nodes = days // 2 ** (depth - tosses) + 2**tosses - 2
    return nodes, np.random.default_rng(depth).normal(size=nodes.max() + 1)[nodes]


def least_cost(nodes: Array, surplus: Array) -> float:
    """A policy has one unknown for each node, but the last slot takes the rest of the demand."""
    takes = np.eye(nodes.max() + 1)[nodes]
    takes[:, -1] = -takes[:, :-1].sum(axis=1)
    takes = takes.reshape(surplus.size, -1)
    swings = (surplus - surplus.mean(axis=1, keepdims=True)).ravel()
    missed = takes @ np.linalg.lstsq(takes, swings)[0] - swings
    return float(np.mean(missed**2))


# %% tags=["evidence", "hide-cell"]
# Compare that policy's cost with the floor
def revision_variances(nodes: Array, surplus: Array) -> Array:
    expected = np.zeros_like(surplus)  # the whole day's surplus, as seen before each slot
    for node in np.unique(nodes):
        through_it = (nodes == node).any(axis=1)
        expected[nodes == node] = surplus[through_it].sum(axis=1).mean()
    return np.diff(expected, prepend=0).var(axis=0)


trees = []
for depth in range(1, 6):
    tree = seeded_tree(depth)
    trees.append({least: least_cost(*tree), size: revision_variances(*tree)})
optimal = verify(
    Eq(least, floor_formula),
    trees,
    "on seeded trees of 1 to 5 coin flips, the best policy, by least squares, costs the floor",
)

# %% tags=["evidence", "hide-cell"]
# Try a wrong variant
any_change = refute(
    *other_policy.conclusion.sides, "another policy costs that if its changes do not sum to zero"
)

# %% tags=["evidence", "hide-input"]
# Give the verdict on the floor
result_k.record(
    HOLDS,
    optimal,
    any_change,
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

day.require_everybody_present("this simulation")
slots, users = day.n_slots, day.n_users
if not (sigma > 0 and isinstance(runs, int) and runs > 1 and slots > 1):
    raise InputError("give a positive sigma, and at least two runs and two slots.")
draws = np.random.default_rng(0).standard_normal((runs, slots))


def shock_sizes(rho: float) -> Array:
    """Standard deviations that give the error of every slot the same one, sigma."""
    if not -1 <= rho <= 1:
        raise InputError(f"rho is {rho}: errors grow for ever unless it is from -1 to 1.")
    return sigma * np.append(1, np.full(slots - 1, np.sqrt(1 - rho**2)))


def errors_with(rho: float) -> Array:
    """One row for each simulated day."""
    errors = draws * shock_sizes(rho)
    for now in range(1, slots):
        errors[:, now] += rho * errors[:, now - 1]
    return errors


# %% tags=["remove-cell"]
# Guard the size of the errors
with guard():
    quoted(r"deviation $\sigma = {}$", sigma)

# %% [markdown]
# Under a **fixed plan**, the users keep to the schedules that flatten the forecast. Otherwise they plan again, facing either the no-forecast tariff or the forecast tariff (15). The leader's forecast in (15) is right on average, and stays fixed all day.

# %%
Rule = Callable[[Array], tuple[Array, Array]]  # from a surplus to offset and scale


def forecast_price(surplus: Array) -> tuple[Array, Array]:
    scale = day.total_demand / slots + surplus - day.surplus.mean()
    return (1 + 1 / users) * scale, scale


def no_forecast(surplus: Array) -> tuple[Array, Array]:
    return -(users + 1) / users * surplus, np.ones_like(surplus)


def planning_again(tariff: Rule, errors: Array, rho: float) -> Array | None:
    """The users' total, if in each slot they play (7) on what they expect of the rest."""
    taken = np.zeros_like(errors)
    for now in range(slots):
        expected = day.surplus[now:] + errors[:, [now]] * rho ** np.arange(slots - now)
        offset, scale = tariff(expected)
        if scale.min() <= 0:
            return None  # On some day this is no tariff.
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
        "Forecast tariff (15)": planning_again(forecast_price, errors, rho),
        "No-forecast tariff": planning_again(no_forecast, errors, rho),
    }
    surplus = day.surplus + errors
    return {name: load - surplus for name, load in totals.items() if load is not None}


# %% tags=["remove-cell"]
# Guard the simulation against the library, in the first slot of one day
with guard():
    kept = 0.6
    one_day = errors_with(kept)[:1]
    foreseen = day.surplus + one_day[0, 0] * kept ** np.arange(slots)
    dawn = Game(renewable=foreseen, regular=np.zeros(slots), demand=day.demand, cap=np.inf)
    in_library = {no_forecast: no_forecast_tariff(dawn)}
    if planning_again(forecast_price, one_day, kept) is not None:
        in_library[forecast_price] = paper.forecast_tariff(dawn, -day.surplus.mean())
    for ours, theirs in in_library.items():
        close(ours(foreseen), [theirs.offset, theirs.scale], "the tariffs are the library's")
        first = paper.uncapped_schedule(dawn, theirs)[:, 0].sum()
        close(planning_again(ours, one_day, kept)[0, 0], first, "the simulated users play (7)")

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
    steps = np.abs(np.diff(replanned))
    alt = (
        f"Controllable supply over {fixed.size} slots. Under the fixed plan it jumps by "
        f"{np.abs(np.diff(fixed)).mean():.2f} a slot on average. When users plan again it moves by "
        f"{steps.mean():.2f}, and its largest step leads into slot {steps.argmax() + 2}."
    )
    return Picture(figure, alt)


correlations = np.array([0, 0.3, 0.6, 0.8, 0.9, 0.95, 0.99])
simulated = {rho: supplies(rho) for rho in correlations}
first_day(simulated[0])

# %% tags=["remove-cell"]
# Guard the text about the first day
with guard():
    kept_to, replanning = simulated[0]["Fixed plan"][0], simulated[0]["No-forecast tariff"][0]
    half = slots // 2
    check(np.ptp(replanning[:half]) < np.ptp(kept_to[:half]) / 10, "the users absorb early errors")
    check(np.abs(np.diff(replanning)).argmax() > 3 * slots / 4, "the largest step comes late")

# %% [markdown]
# The next picture shows the mean cost of 4,000 days, for each $\rho$. All policies meet the same weather.


# %% tags=["hide-input"]
# Draw each policy's mean cost, and the floor
def floor(rho: float) -> float:
    revisions = shock_sizes(rho) * np.cumsum(rho ** np.arange(slots))[::-1]
    past = np.arange(slots)
    return np.sum(revisions**2 * past / (slots**2 * (slots - past)))


LOOKS = {
    "Fixed plan": ("^:", GREY),
    "Forecast tariff (15)": ("s:", ORANGE),
    "No-forecast tariff": ("o", BLUE),
}
NO_TARIFF = "On some days the scale of (15) is not positive. It is no tariff, and is left out."
costs = {}
for name in LOOKS:
    if all(name in policies for policies in simulated.values()):
        costs[name] = (
            np.array([simulated[rho][name].var(axis=1) for rho in correlations]) / sigma**2
        )
    else:
        display(Markdown(NO_TARIFF))
means = {name: each.mean(axis=1) for name, each in costs.items()}
doubts = {name: each.std(axis=1, ddof=1) / np.sqrt(runs) for name, each in costs.items()}
floors = np.array([floor(rho) for rho in correlations]) / sigma**2


@styled
def cost_by_correlation(means: dict[str, Array]) -> Picture:
    grid = np.linspace(0, correlations[-1], 100)
    lowest = np.array([floor(rho) for rho in grid]) / sigma**2
    figure = Figure(figsize=(WIDTH, 3.8))
    axes = figure.subplots()
    for label, costs in means.items():
        form, colour = LOOKS[label]
        axes.plot(correlations, costs, form, color=colour, linewidth=1.2, label=label)
    axes.plot(grid, lowest, color=INK, linewidth=1.2, zorder=1.9, label="The floor")
    axes.set(xlabel=r"Correlation $\rho$ of neighbouring errors", ylim=(0, None))
    axes.set_ylabel(r"Expected cost / $\sigma^2$")
    figure.legend(loc="outside upper center", ncols=2)
    ends = "; ".join(f"{name}, {row[0]:.2f} to {row[-1]:.2f}" for name, row in means.items())
    alt = (
        f"Expected cost as the correlation goes from {correlations[0]:g} to {correlations[-1]:g}: "
        f"{ends}. The floor starts at {lowest[0]:.2f} and peaks at {lowest.max():.2f}."
    )
    return Picture(figure, alt)


cost_by_correlation(means)

# %% tags=["remove-cell"]
# Guard the simulated costs against the formulas
with guard():
    quoted("mean cost of {} days", runs)
    astray = (means["No-forecast tariff"] - floors) / doubts["No-forecast tariff"]
    close(astray, 0, "the no-forecast tariff is within three standard errors of the floor", 3)
    kept = correlations[2]
    reach = shock_sizes(kept) * (1 - kept ** np.arange(slots, 0, -1)) / (1 - kept)
    data = {outlook: (reach * draws[0]).cumsum(), c: simulated[kept]["No-forecast tariff"][0]}
    verify(walk.conclusion, [data], "the simulated supply takes the derived steps")
    close(floor(kept), evaluate(floor_formula, data={size: reach**2}), "the box's floor is drawn")

# %% [markdown]
# **The no-forecast tariff sits on the floor**, within the simulation's error. With independent errors, planning again removes 88% of the fixed plan's cost.
#
# **Lasting errors leave much less to gain.** At $\rho = 0.95$ planning again removes only 23%. A shock that lasts raises all the remaining slots nearly alike, so there is nowhere to move energy to. Real weather does last, so independent errors paint too hopeful a picture.

# %% tags=["remove-cell"]
# Guard the gain from planning again
with guard():
    lags = np.abs(np.subtract.outer(np.arange(slots), np.arange(slots)))
    unplanned = np.array([1 - np.mean(rho**lags) for rho in correlations])
    gain = 1 - floors / unplanned
    quoted("removes {:.0%} of the fixed plan's cost", gain[0])
    quoted(r"At $\rho = {}$ planning again removes only {:.0%}", correlations[-2], gain[-2])
    astray = (means["Fixed plan"] - unplanned) / doubts["Fixed plan"]
    close(astray, 0, "the fixed plan is within three standard errors of its exact cost", 3)
    close(
        unplanned[0], (slots - 1) / slots, "a fixed plan costs (T - 1)/T, if errors are independent"
    )

# %% [markdown]
# **The forecast tariff (15) stays above the floor.** Its users spread a revision in proportion to the scale, not evenly, so the day's swing comes back into $c(t)$. With independent errors that matters little. With lasting ones it does worse, on this day, than a fixed plan. The fault lies in the stale forecast. If the leader posts (9) afresh in every slot, and its scale stays positive, the floor is reached.

# %% tags=["remove-cell"]
# Guard the text about the forecast tariff
with guard():
    check("Forecast tariff (15)" in means, "(15) is a tariff on every day")
    fixed, by_15 = means["Fixed plan"], means["Forecast tariff (15)"]
    check(by_15 - 3 * doubts["Forecast tariff (15)"] > floors, "(15) is above the floor")
    check(by_15[0] < fixed[0] / 5, "with independent errors, (15) is far better than a fixed plan")
    check(by_15[-2] > 1.1 * fixed[-2], "with lasting errors, (15) is worse than a fixed plan")

# %% [markdown]
# ## With caps
#
# With bounds the floor still holds, but it may be out of reach. Take four slots with the forecast surplus $(2, 2, 4, 4)$. In each, a coin adds 1 or takes 1 away. Two users need 6 units each, and have a cap of 2.
#
# The possible days form a tree, which branches at each toss. Days that have been alike so far share a *node* of it. A policy cannot tell them apart, so it has one decision for each user and node. A solver can then find the best policy.

# %%
forecast, coin = np.array([2.0, 2, 4, 4]), 1
demands, most = np.array([6.0, 6]), 2
day_before = Game(renewable=forecast, regular=np.zeros_like(forecast), demand=demands, cap=most)

weather = forecast + np.array(list(product([-coin, coin], repeat=forecast.size)))
histories = []  # for each day and slot, what has been seen by then
for row in weather:
    histories.append([tuple(row[: now + 1]) for now in range(row.size)])
nodes = sorted(set().union(*histories))
node_of = np.array([list(map(nodes.index, history)) for history in histories])


def best_policy(bounded: bool) -> Array:
    """The users' total on each day and in each slot."""
    takes = [cp.Variable(len(nodes))[node_of] for _ in demands]
    rules = []
    for take, need, cap in zip(takes, demands, day_before.usable_cap, strict=True):
        rules.append(cp.sum(take, axis=1) == need)
        if bounded:
            rules += [take >= 0, take <= cap]
    swings = weather - weather.mean(axis=1, keepdims=True)
    missed = sum(takes) - (demands.sum() / forecast.size + swings)
    minimise("the tree", cp.sum_squares(missed) / weather.size, rules, clarabel(1e-8))
    return sum(takes).value


# %% tags=["remove-cell"]
# Guard the text about the tree
with guard():
    quoted("{:words} slots with the forecast surplus ${}$", forecast.size, forecast)
    quoted("a coin adds {} or takes {} away", coin, coin)
    quoted(
        "{:words} users need {} units each, and have a cap of {}", demands.size, demands[0], most
    )
    close(demands, demands[0], "all users need the same")

# %% [markdown]
# To plan again, the users solve the game with bounds at every node.


# %%
def on_the_tree(tariff_for: Callable[[Game], Tariff], needs: Array, cap: float) -> Array:
    """What each user takes, by day and slot, if they plan again at every node."""
    taken = {}
    for seen in nodes:
        ahead = np.append(seen[-1], forecast[len(seen) :])
        left = needs - sum(taken[seen[:now]] for now in range(1, len(seen)))
        # A game needs positive demands, so a user who has finished keeps a trace.
        left = np.clip(left, 1e-12, np.multiply(cap, ahead.size))
        rest = Game(renewable=ahead, regular=0 * ahead, demand=left, cap=cap)
        taken[seen] = nash_equilibrium(rest, tariff_for(rest)).schedule[:, 0]
    return np.array([taken[seen] for seen in nodes])[node_of]


# %% tags=["hide-input"]
# Tabulate the expected costs over all the days
totals = {
    "Fixed plan": best_total(day_before),
    "No-forecast tariff": on_the_tree(no_forecast_tariff, demands, most).sum(axis=2),
    "The best policy with caps": best_policy(bounded=True),
    "The floor": best_policy(bounded=False),
}
on_tree = {name: (taken - weather).var(axis=1).mean() for name, taken in totals.items()}
table(["Policy", "Expected cost"], on_tree.items(), digits=3)

# %% [markdown]
# Planning again is now 3% worse than the best policy, because it treats the expected surplus as certain. On average the best policy takes more early, to keep room for a windy end.

# %% tags=["remove-cell"]
# Guard the text about the table
with guard():
    by_formula = float(evaluate(floor_formula, data={size: [coin**2] * forecast.size}))
    close(on_tree["The floor"], by_formula, "with no bounds, the best policy costs the floor", 1e-7)
    check(on_tree["The best policy with caps"] > 1e-9, "every policy has some cost")
    worse = on_tree["No-forecast tariff"] / on_tree["The best policy with caps"] - 1
    quoted("now {:.0%} worse", worse)
    check(np.diff(list(on_tree.values())) < 0, "each row of the table is better than the last")
    sooner = totals["The best policy with caps"] - totals["No-forecast tariff"]
    check(sooner[:, :2].sum(axis=1).mean() > 0.1, "the best policy takes more early")

# %% tags=["remove-cell"]
# Guard the remark that (9), posted afresh, reaches the floor, on this tree
with guard():
    afresh = on_the_tree(paper.optimal_tariff, np.array([40.0, 70]), np.inf).sum(axis=2)
    its_cost = (afresh - weather).var(axis=1).mean()
    close(its_cost, on_tree["The floor"], "(9), posted afresh, reaches the floor", 1e-7)

# %% [markdown]
# ## What this model cannot tell
#
# - **How users really plan.** We assume that they plan again. We have not solved the game in which they also react to what the others took earlier.
# - **How large the floor is on a real grid.** Our errors are invented, and everybody knows how they are distributed. The day also ends at a fixed hour, with no slots left to absorb late news.
#
# Planning again is not our idea: see [earlier work](../book/bibliography.md#earlier-work).
#
# ## Try it yourself
#
# Lower `my_rho` until the forecast tariff beats the fixed plan.

# %%
my_rho = 0.9

# %% tags=["hide-input"]
# Simulate your errors, draw the first day, and compare the policies
my_days = supplies(my_rho)
my_rows = [(name, each.var(axis=1).mean() / sigma**2) for name, each in my_days.items()]
my_rows.append(("The floor", floor(my_rho) / sigma**2))
display(first_day(my_days), table(["Policy", r"Cost / $\sigma^2$"], my_rows))
if "Forecast tariff (15)" not in my_days:
    display(Markdown(NO_TARIFF))

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: Independent errors
#
# With independent errors a fixed plan costs $\sigma^2 (T - 1)/T$. Show that the floor is $\sigma^2 (H_T - 1)/T$, where $H_T = 1 + 1/2 + \dots + 1/T$.

# %% [markdown]
# #### Solution

# %% [markdown]
# Each revision is now one slot's own error, with the variance $\sigma^2$. Split its weight in two.

# %% tags=["evidence", "hide-input"]
# Split the weight in two
with as_written():
    split = derive(weight).equals(
        1 / T * (1 / remaining - 1 / T), "since $t - 1 = T - (T - t + 1)$"
    )
split

# %% [markdown]
# The weight would be zero in slot 1, so we may add over all $T$ slots. The first fractions add up to $H_T$, and the second ones to 1.

# %% tags=["remove-cell"]
# Guard the sum of the weights
with guard():
    quoted("second ones to {}", evaluate(total(1 / T, t), data={T: slots}))
    in_short = (harmonic(slots) - 1) / slots
    weights = evaluate(weight, later, data={T: slots})
    exact(weights.sum() == in_short, "the weights add up to (H_T - 1)/T")
    close(floors[0], float(in_short), "with independent errors, the picture's floor is that")

# %% [markdown]
# ### Exercise 2: Would a user do otherwise?
#
# There are no bounds, and all users plan again under the no-forecast tariff. The others' schedules depend on the weather alone. Show that no other policy lowers user $i$'s expected bill. Start from [the cost of a move](one-user.ipynb#the-cost-of-a-move).

# %% [markdown]
# #### Solution

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# A move $z$ changes the bill by $\sum_t m_i(t) z(t)$ plus squares. Each plan makes the marginal cost $m_i$ the same in all remaining slots. With one scale, the sum of $m_i$ over the day is a constant less a multiple of the day's surplus. Those are the two facts from which we derived the steps of $c$. So $m_i$ too moves only by multiples of the revisions.
#
# The move sums to zero, so we may put $m_i(t) - m_i(T)$ in place of $m_i(t)$. That difference is made of later revisions, which $z(t)$ cannot see. So the first sum has mean zero, and the squares can only raise the bill.
# ```

# %% tags=["remove-cell"]
# Guard this solution, on the tree of coin flips
with guard():
    ample = np.array([40.0, 70])
    free = on_the_tree(no_forecast_tariff, ample, np.inf)
    check(free > 1e-9, "users with ample demands meet no bound")
    prices = free.sum(axis=2) - (ample.size + 1) / ample.size * weather
    felt = free + prices[:, :, None]
    drift = [(felt - felt[:, -1:])[node_of == at].mean(axis=0) for at in range(len(nodes))]
    close(drift, 0, "at every node, the last marginal cost is expected to equal the present one")

# %% [markdown]
# ## What we learned
#
# - News that comes during the day puts a floor under the leader's cost. Late news weighs most.
# - Without bounds, users who plan again under the no-forecast tariff reach that floor. With caps they may miss it, and so may every policy.
