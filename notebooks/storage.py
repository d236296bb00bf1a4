# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Storage
#
# ```{admonition} The question
# :class: question
# How large a battery does a flat supply need? Can a tariff steer its owner, and who pays them?
#
# **You need:** [the potential](uniqueness.ipynb) and [the exact price's tariff](exact-tariff.ipynb).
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
this day of four slots
about its mean by $(1, 3, -3, -1)$
gains 1, then 3 more
able to hold 4
Our user needs 4 and has a cap of 2
they take $(2, 2, 0, 0)$, a battery of size 2 is enough
the median day needs 3.0 hours, and the worst day 6.25
share of 50%, the median day needs none, and the worst day 3.02
1.93 at 70%
0.94 at 90%
a battery of size 3 and a scale of 1
until the lowest is 1
With a scale of 10 the
earns only 0.85
the battery earns 8.5, and
now $(1, -2, 1, 0)$, so a size of 3 is enough
""")

# %% tags=["hide-input"]
# Import what this page needs
import cvxpy as cp
import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from sympy import Eq

from gridlib import Game, InputError, paper
from gridlib.arrays import Array
from gridlib.claims import HOLDS, argued, check, cited, close, quoted
from gridlib.convex import clarabel, minimise
from gridlib.data.year import benchmark_year
from gridlib.display import Markdown, filled, table
from gridlib.fleet import steepest_total
from gridlib.plots.style import BLUE, GREEN, INK, ORANGE, RED, WIDTH, Picture, styled
from gridlib.symbolic import *
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## A battery alone
#
# In this day of four slots, the surplus swings about its mean by $(1, 3, -3, -1)$. Leave its one user aside for now. To keep the supply flat, a battery must soak up exactly that swing. It gains 1, then 3 more, and then gives it all back. So it must be able to hold 4.

# %%
small = Game(renewable=[5, 7, 1, 3], regular=[8, 8, 8, 8], demand=[4], cap=[2])


# %% tags=["hide-input"]
# Draw the swing and the battery's content
@styled
def store_through_the_day(swing: Array, stored: Array) -> Picture:
    """The surplus's ``swing`` about its mean, and what a battery holds after each slot."""
    figure = Figure(figsize=(WIDTH, 3.4))
    axes = figure.subplots()
    edges = np.arange(swing.size + 1)
    held = np.append(stored[-1], stored)
    axes.stairs(swing, edges, fill=True, color=GREEN, alpha=0.4, label="Surplus less its mean")
    axes.plot(edges, held, "o-", color=BLUE, label="Energy in the battery")
    axes.axhline(0, color=INK, linewidth=0.8)
    end = swing.size + 0.15
    axes.annotate("", (end, held.min()), (end, held.max()), arrowprops={"arrowstyle": "<->"})
    axes.text(end + 0.08, held.mean(), "size", rotation=90, va="center")
    axes.set_xticks(edges[:-1] + 0.5, [str(slot) for slot in edges[1:]])
    axes.set(xlabel="Slot", ylabel="Energy", xlim=(-0.1, end + 0.3))
    axes.grid(False, axis="x")
    figure.legend(loc="outside upper center", ncols=2)
    alt = (
        "The battery fills while the surplus is above its mean and empties while it is below. "
        f"Its highest and lowest contents are {np.ptp(held):g} apart."
    )
    return Picture(figure, alt)


swings = small.surplus - small.surplus.mean()
held = swings.cumsum() - swings.cumsum().min()
picture = store_through_the_day(swings, held)
picture

# %% tags=["remove-cell"]
# Guard the text about the battery alone
with guard():
    quoted("this day of {:words} slots", small.n_slots)
    quoted("about its mean by ${}$", swings)
    quoted("gains {}, then {} more", *swings[:2])
    quoted("able to hold {}", np.ptp(picture.data("Energy in the battery")))

# %% [markdown]
# The battery takes $\nu_B(t)$ in slot $t$, and a negative amount means that it gives energy back. It loses nothing, and ends the day as full as it began. Write $E(t)$ for the running sum of the swing, and $B(t)$ for the battery's **content**.

# %% tags=["evidence", "hide-input"]
# Define the running sum and the content
battery, start, size = unknown(r"\nu_B(%s)", T), unknown("B(0)"), unknown(r"B^{\max}")
with as_written():
    running = define("E(%s)", (t,), total(swing(s), s, last=t))
    content = define("B(%s)", (t,), start + total(battery(s), s, last=t))
show(swing, running, content)

# %% tags=["remove-cell"]
# Guard the picture against these definitions
with guard():
    sums = evaluate(running(t), t, data={w: small.renewable, r: small.regular})
    close(sums, swings.cumsum(), "E is the plotted running sum")
    close(
        evaluate(content(t), t, data={battery: swings, start: held[-1]}), held, "B is the content"
    )

# %% [markdown]
# The content must stay between 0 and the battery's **size** $B^{\max}$. A flat supply means that the battery takes exactly the swing. Compare the content after any two slots $t$ and $s$.

# %% tags=["evidence", "hide-input"]
# Derive the least size
with as_written():
    flat = suppose(
        Eq(battery(t) + r(t) - w(t), 1 / T * total(r(s) - w(s), s)), "the supply equals its mean"
    ).so(Eq(battery(t), swing(t)), "move terms across")
    fits = [suppose(content(t) <= size, "not too full"), suppose(content(s) >= 0, "not below 0")]
    room = fits[0].so(size >= content(t) - content(s), r"and $B(s) \ge 0$", using=fits[1:])
    needed = room.equals(running(t) - running(s), r"flat supply: $\nu_B = e$", using=[flat])
needed

# %% [markdown]
# So the size is at least the **range** of the running sum: its highest value less its lowest. That is also enough. Start the battery so that it is empty when $E(t)$ is lowest, and its content never exceeds the range.
#
# ## A battery beside the users
#
# Our user needs 4 and has a cap of 2. If they take $(2, 2, 0, 0)$, a battery of size 2 is enough. In general a solver finds the smallest size, from the rules below. They keep charging and discharging apart, because we will add losses later. Neither may exceed the size in one slot.

# %% tags=["evidence"]
Rules = list[cp.Constraint]


def players(
    game: Game, capacity: float | cp.Variable, efficiency: float = 1
) -> tuple[cp.Expression, Rules]:
    """A row of unknowns for each user and a last one for the battery, and their rules."""
    game.require_everybody_present("the game with a battery")
    users = cp.Variable((game.n_users, game.n_slots), nonneg=True)
    charge, discharge, stored = (cp.Variable(game.n_slots, nonneg=True) for _ in range(3))
    slot_before = np.arange(game.n_slots) - 1  # The day is a circle.
    rules = [
        cp.sum(users, axis=1) == game.demand,
        users <= game.usable_cap[:, None],
        stored == stored[slot_before] + efficiency * charge - discharge,
        cp.vstack([stored, charge, discharge]) <= capacity,
    ]
    return cp.vstack([users, charge - discharge]), rules


def solve(objective: cp.Expression, rules: Rules) -> float:
    return minimise("the game with a battery", objective, rules, clarabel(1e-10))


# %%
def smallest_battery(game: Game) -> float:
    capacity = cp.Variable()
    schedule, rules = players(game, capacity)
    on_target = cp.sum(schedule, axis=0) == paper.flattening_total(game)
    return solve(capacity, [*rules, on_target])


# %% tags=["remove-cell"]
# Guard the text about the battery beside the user
with guard():
    eager, least = steepest_total(small), smallest_battery(small)
    quoted("Our user needs {} and has a cap of {}", small.demand[0], small.cap[0])
    quoted("they take ${}$, a battery of size {} is enough", eager, round(least, 6))
    left_to_store = (paper.flattening_total(small) - eager).cumsum()
    close(np.ptp(left_to_store), least, "the user does best by taking the earliest slots", 1e-7)

# %% [markdown]
# Here is that size over [the benchmark year](year.ipynb) (SimBench, ODbL), with the mixed fleet. We measure a battery by how many hours it could carry the mean load. To save time, the picture uses the formula of the last exercise.


# %% tags=["hide-input"]
# Find the smallest battery for every day and share, and draw it
def smallest_by_stretches(targets: Array, most: Array) -> Array:
    """For each row of targets, the largest excess per stretch over all sets of slots."""
    games, slots = targets.shape
    excess = np.zeros(games)
    for ends_inside in (0, 1):
        # sums[inside][k, m] is the largest target of k slots that form m stretches.
        sums = np.full((2, slots + 1, slots // 2 + 2, games), -np.inf)
        sums[ends_inside, 0, 0] = 0
        for target in targets.T:
            taken = np.full_like(sums[1], -np.inf)
            taken[1:] = sums[1, :-1]
            taken[1:, 1:] = np.maximum(taken[1:, 1:], sums[0, :-1, :-1])
            sums = np.stack([sums.max(axis=0), taken + target])
        stretches = np.arange(1, sums.shape[2])[:, None]
        each = (sums[ends_inside, 1:, 1:] - most.T[:, None]) / stretches
        excess = np.maximum(excess, each.max(axis=(0, 1)))
    return excess


@styled
def size_against_share(shares: list[float], hours: Array) -> Picture:
    """The smallest battery, in ``hours`` of mean load, with a row for each share and day."""
    figure = Figure(figsize=(WIDTH, 3.6))
    axes = figure.subplots()
    lines = {"Every day": (100, RED), "Nine days in ten": (90, ORANGE), "Half the days": (50, BLUE)}
    for label, (percent, colour) in lines.items():
        sizes = np.percentile(hours, percent, axis=1)
        axes.plot(shares, sizes, "o-", color=colour, label=label, clip_on=False)
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.set(xlabel="Flexible share of the load", ylabel="Battery, in hours of mean load")
    axes.set_ylim(bottom=0)
    axes.legend(title="Enough for")
    medians = np.median(hours, axis=1)
    alt = (
        "The smallest battery that makes supply flat shrinks as the flexible share grows. On the "
        f"median day it falls from {medians[0]:.1f} to {medians[-1]:.1f} hours of mean load."
    )
    return Picture(figure, alt)


year, shares = benchmark_year(), [0, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9]
surpluses = year.wind + year.solar - year.load
sizes = [np.ptp((surpluses - surpluses.mean(axis=1, keepdims=True)).cumsum(axis=1), axis=1)]
days = {share: year.games(share) for share in shares[1:]}
for games in days.values():
    targets = np.array([paper.flattening_total(day) for day in games])
    most = np.array([steepest_total(day).cumsum() for day in games])
    sizes.append(smallest_by_stretches(targets, most))
hours = np.array(sizes) / year.load.mean()
sweep = size_against_share(shares, hours)
sweep

# %% tags=["remove-cell"]
# Guard the picture's formula against the linear program, on each worst day and some others
with guard():
    by_program, by_formula = [], []
    for place in range(1, len(shares)):
        for date in (sizes[place].argmax(), *range(20 * place, hours.shape[1], 183)):
            by_program.append(smallest_battery(days[shares[place]][date]))
            by_formula.append(sizes[place][date])
    needs_one = np.array(by_program) > 1
    check([needs_one.any(), not needs_one.all()], "some days need a battery, and some none")
    close(by_program, by_formula, "the formula and the linear program give the same sizes", 1e-4)

# %% [markdown]
# With no flexible users, the median day needs 3.0 hours, and the worst day 6.25. At a flexible share of 50%, the median day needs none, and the worst day 3.02. That falls further, to 1.93 at 70% and 0.94 at 90%.

# %% tags=["remove-cell"]
# Guard the numbers of the year
with guard():
    median, worst = sweep.data("Half the days"), sweep.data("Every day")
    half = shares.index(0.5)
    quoted("the median day needs {:.1f} hours, and the worst day {:.2f}", median[0], worst[0])
    quoted(
        "share of {:.0%}, the median day needs none, and the worst day {:.2f}",
        shares[half],
        worst[half],
    )
    for place in (-2, -1):
        quoted("{:.2f} at {:.0%}", worst[place], shares[place])
    close(median, np.median(hours, axis=1), "one line shows the median day")
    close(worst, hours.max(axis=1), "one line shows the worst day")
    check(median[half] < 1e-9, "with half of the load flexible, the median day needs no battery")
    check(worst > 1e-9, "the worst day needs a battery at every share")

# %% [markdown]
# ## A tariff that steers the battery too
#
# Now give the battery an owner, who wants a small bill. The owner is one more player $i$, whose load counts in the total that sets the price. They have no demand, and their limit is on the battery's content.
#
# The [recipe for the exact price](exact-tariff.ipynb#such-prices-always-exist) carries over. Find the best total $x^*$ that the players can deliver, and its most even split. That split's Lagrange multipliers are the prices $\hat\pi(t)$. At these prices each player's schedule minimises their own $J_i$, and the offset follows.

# %% tags=["evidence", "hide-input"]
# Show the function that stands in for the bill, and the offset
posted, x_star = unknown(r"\hat\pi(%s)", T), unknown("x^*(%s)", T)
with as_written():
    J = define("J_{%s}", (i,), total(nu(i, t) ** 2 / (2 * w_tilde(t)) + posted(t) * nu(i, t), t))
    steering = Eq(r_tilde(t), posted(t) * w_tilde(t) - x_star(t))
show(J, steering)

# %% [markdown]
# The recipe worked because the bill and $J_i$ have the same slopes. That step uses no demand, cap or sign of $\nu_i(t)$, so it holds for the battery too.

# %% tags=["evidence", "hide-input"]
# Prove that it has the slopes of the bill
with as_written():
    at_best = [steering, Eq(total(nu(j, t), j), x_star(t))]
    steered = (
        derive(marginal(i, t), given=at_best)
        .equals(posted(t) + nu(i, t) / w_tilde(t), r"the price is $\hat\pi$")
        .equals(derivative(J(i), nu(i, t)), "the slope of $J_i$")
    )
steered

# %% [markdown]
# The code builds this tariff. Then it forgets the plan, and finds the players' equilibrium as the lowest point of their potential.


# %% tags=["evidence"]
def best_tariff(
    game: Game, capacity: float, scale: float, efficiency: float = 1
) -> tuple[Array, Array]:
    """The offset, and the total that it leads to."""
    if not (capacity >= 0 and 0 < efficiency <= 1):
        raise InputError("a battery needs a size of 0 or more, and 0 < efficiency <= 1.")
    if not scale > 0:
        raise InputError(f"scale is {scale}: the price must rise with the load.")
    schedule, rules = players(game, capacity, efficiency)
    load = cp.sum(schedule, axis=0)
    # If nothing is lost, the mean supply is fixed, and this minimises the variance.
    solve(cp.sum_squares(load - game.surplus), rules)
    best = load.value
    adds_up = load == best
    solve(cp.sum_squares(schedule) / (2 * scale), [*rules, adds_up])
    return adds_up.dual_value * scale - best, best


def equilibrium(
    game: Game, capacity: float, scale: float | Array, offset: Array, efficiency: float = 1
) -> tuple[Array, Array]:
    """The players' schedules, and the prices."""
    schedule, rules = players(game, capacity, efficiency)
    load = cp.sum(schedule, axis=0)
    squares = cp.sum(cp.square(schedule), axis=0) + cp.square(load + offset)
    solve(cp.sum(squares / (2 * scale)), rules)  # The potential, plus a constant.
    return schedule.value, (load.value + offset) / scale


# %% [markdown]
# Take our example with a battery of size 3 and a scale of 1. We shift all prices until the lowest is 1, which moves nobody.

# %%
roomy, unit_scale, lowest = 3, 1, 1
offset, best = best_tariff(small, roomy, unit_scale)
offset += lowest * unit_scale - (best + offset).min()
loads, prices = equilibrium(small, roomy, unit_scale, offset)


# %% tags=["hide-input"]
# Tabulate the equilibrium
def by_slot(loads: Array, first_rows: dict[str, Array]) -> Markdown:
    rows = first_rows | {
        "Users": loads[:-1].sum(axis=0),
        "Battery": loads[-1],
        "Supply": loads.sum(axis=0) - small.surplus,
    }
    heads = ["Slot", *(str(slot + 1) for slot in range(small.n_slots))]
    return table(heads, [[name, *row] for name, row in rows.items()])


by_slot(loads, {"Price": prices})

# %% [markdown]
# The supply is flat, although each player looks only at their own bill.

# %% tags=["remove-cell"]
# Guard the text about the steered battery
with guard():
    quoted("a battery of size {} and a scale of {}", roomy, unit_scale)
    quoted("until the lowest is {}", prices.min().round(6))
    close(loads.sum(axis=0), paper.flattening_total(small), "the supply is flat", 1e-6)

# %% [markdown]
# ## What the battery earns
#
# The battery buys cheap and sells dear, so its bill is negative. Its **earnings** are $-u_i^f$. Staying idle is allowed, so the owner could do a little less of everything. That is a small part of the move $z = -\nu_i$. A small move changes the bill by the marginal cost times the move. At an equilibrium that change cannot be negative.

# %% tags=["evidence", "hide-input"]
# Derive the least that the battery earns
with as_written():
    earnings = suppose(-total(marginal(i, t) * nu(i, t), t) >= 0, "doing less does not pay").so(
        -bill(i) >= total(nu(i, t) ** 2 / w_tilde(t), t),
        r"as $m_i = \pi + \nu_i/\tilde w$",
        margin=0,
    )
earnings

# %% [markdown]
# So a battery that moves must earn something. It sells as much as it buys, so it earns nothing if the price is the same in every slot. So under the paper's formula, where (12) holds, **the battery stays idle**.

# %% tags=["remove-cell"]
# Guard the idle battery, beside one user whose demand is large enough for (12)
with guard():
    large = small.n_slots * (abs(swings).max() + 1)
    enough = Game(renewable=small.renewable, regular=small.regular, demand=[large], cap=np.inf)
    nine = paper.optimal_tariff(enough)
    idle, same_prices = equilibrium(enough, roomy, nine.scale, nine.offset)
    check(paper.condition12(enough).holds, "(12) holds for a user with a large demand")
    close(idle[-1], 0, "under (9) the battery is idle", 1e-4)
    close(same_prices, same_prices[0], "under (9) the price is the same in every slot", 1e-4)

# %% [markdown]
# In the example the battery earns 8.5, and **the utility pays that**. The utility also chooses how much: with a scale of 10 the schedules are the same, and the battery earns only 0.85.

# %% tags=["remove-cell"]
# Guard the battery's earnings
with guard():
    gentle = 10
    again, gentle_prices = equilibrium(small, roomy, gentle, best_tariff(small, roomy, gentle)[0])
    quoted("With a scale of {} the", gentle)
    quoted("earns only {:.2f}", -again[-1] @ gentle_prices)
    quoted("the battery earns {}, and", round(-loads[-1] @ prices, 4))
    close(again, loads, "a larger scale gives the same schedules", 1e-6)

# %% [markdown]
# ## The three findings together

# %% tags=["evidence", "hide-input"]
# State the three findings
result_l = Result(
    "Book result L",
    "Let one player be a battery that loses nothing. A tariff of the paper's form still makes the "
    "leader's best total the only equilibrium. The battery earns at least the sum of its squared "
    "loads over the scale, so it is idle if the price is the same in every slot. With no users, "
    "the least size that makes supply flat is the range of the running sum of the surplus less "
    "its mean.",
    show(earnings.conclusion, needed.conclusion),
    title="a battery as a player",
)
result_l

# %% [markdown]
# ```{admonition} Proof of the tariff
# :class: argued
# The battery's rules are linear, like a user's, so the multipliers exist. Each player's schedule minimises their $J_i$, whose slopes are their marginal costs. So the split is an equilibrium.
#
# It is the only one. [The argument by the potential](uniqueness.ipynb) needs only that a part of an allowed move is allowed too, and linear rules ensure that. Under any other tariff the total is still one that the players can deliver, so none beats $x^*$.
# ```


# %% tags=["evidence", "hide-cell"]
# Find the most that a player can save by moving alone, without the potential
def most_saved(
    game: Game, capacity: float, scale: float, offset: Array, plan: Array, efficiency: float
) -> float:
    savings = []
    for player, planned in enumerate(plan):
        schedule, rules = players(game, capacity, efficiency)
        rest, own = plan.sum(axis=0) - planned + offset, schedule[player]
        least_bill = solve(cp.sum_squares(own) + rest @ own, rules)
        savings.append(planned @ (rest + planned) - least_bill)
    return max(savings) / scale


# %% tags=["evidence", "hide-cell"]
# Steer five seeded games, with batteries of several sizes, two of which lose energy
rng, scale = np.random.default_rng(0), 2
tried = "in five seeded games with a battery"
for capacity, efficiency in [(0.5, 1), (2, 1), (9, 1), (1, 0.8), (9, 0.6)]:
    needs = rng.uniform(1, 4, 2)
    game = Game(renewable=rng.uniform(0, 8, 6), regular=[9] * 6, demand=needs, cap=needs / 3)
    terms, wanted = best_tariff(game, capacity, scale, efficiency)
    plan, charged = equilibrium(game, capacity, scale, terms, efficiency)
    saved = most_saved(game, capacity, scale, terms, plan, efficiency)
    earned, bound = -plan[-1] @ charged, plan[-1] @ plan[-1] / scale
    on_games = [
        close(plan.sum(axis=0), wanted, f"{tried}, the players reach the best total", 1e-4),
        close(saved, 0, f"{tried}, nobody gains by moving alone", 1e-6),
        check(earned >= bound - 1e-5, f"{tried}, it earns at least the bound"),
    ]

# %% tags=["evidence", "hide-cell"]
# Try two wrong variants, the second on the last of those games
any_offset = refute(*steered.conclusion.sides, "under any offset, the bill has the slopes of $J_i$")
unsteered, _ = equilibrium(game, capacity, scale, 0, efficiency)
no_offset = check(
    abs(unsteered.sum(axis=0) - wanted).max() > 1e-2,
    "in the last of those games, a tariff with no offset misses the best total",
)

# %% tags=["evidence", "hide-input"]
# Give the verdict on storage
result_l.record(
    HOLDS,
    *on_games,
    any_offset,
    no_offset,
    argued("which moves do not pay, that the equilibrium is unique, and that the range is enough"),
    cited("Lagrange multipliers exist under linear constraints"),
    covers={
        "the marginal costs": steered,
        "the bound on the earnings": earnings,
        "the bound on the size": needed,
    },
    uses=["Book result A", "Book result F"],
)

# %% [markdown]
# ## Losses
#
# A real battery returns only a share $\eta$ of what it takes in, its **efficiency**. The lost energy must be generated, so the mean supply is no longer fixed. The variance ignores that, and would let a battery flatten the supply by wasting energy.
#
# So we change the leader's cost to the sum of $c(t)^2$, and keep to days on which $c(t)$ is positive. With no losses this has the same best plan as the variance. Let the battery take a little more, $\varepsilon$, in slot $t$, and return $\eta\varepsilon$ in slot $s$. The cost changes by

# %% tags=["evidence", "hide-input"]
# Derive what one more cycle does to the cost
eta, little = unknown(r"\eta", positive=True), unknown(r"\varepsilon", positive=True)
with as_written():
    more, less = (supply(t) + little) ** 2, (supply(s) - eta * little) ** 2
    cycle = derive(more + less - supply(t) ** 2 - supply(s) ** 2).equals(
        2 * little * (supply(t) - eta * supply(s)) + (1 + eta**2) * little**2, "multiply out"
    )
cycle

# %% [markdown]
# For a small $\varepsilon$ the first term decides, so the cost falls only while $c(t) < \eta\, c(s)$. Even a very large battery stops once the lowest supply is $\eta$ times the highest. Its rules are still linear, so the proof of the tariff stands. But it now buys more than it sells, so shifting all prices can change what it does.

# %% tags=["remove-cell"]
# Guard the text on where a battery with losses stops
with guard():
    lossy = 0.8
    lost, _ = equilibrium(small, roomy, 1, best_tariff(small, roomy, 1, lossy)[0], lossy)
    supplied = lost.sum(axis=0) - small.surplus
    close(supplied.min(), lossy * supplied.max(), "losses stop the example's battery", 1e-6)

# %% [markdown]
# ## Try it yourself
#
# Try a battery that loses nothing, or one that is too small.

# %%
my_size, my_efficiency, my_scale = 3, 0.8, 1


# %% tags=["hide-input"]
# Steer your battery, and say what keeps the supply from being flat
def what_stops_it(supply: Array) -> str:
    if my_efficiency < 1 and supply.min() <= 0:
        return "The supply is not always positive, so the battery may gain by wasting energy."
    if np.ptp(supply) < 1e-4:
        return "The supply is flat."
    if my_efficiency == 1 or supply.min() < my_efficiency * supply.max() - 1e-4:
        return "The battery is too small to flatten the supply any further."
    ratio = supply.min() / supply.max()
    return filled("The lowest supply is {:.2f} times the highest. Losses stop the battery.", ratio)


my_offset, _ = best_tariff(small, my_size, my_scale, my_efficiency)
my_loads, _ = equilibrium(small, my_size, my_scale, my_offset, my_efficiency)
display(by_slot(my_loads, {}))
Markdown(what_stops_it(my_loads.sum(axis=0) - small.surplus))

# %% [markdown]
# ## What this model leaves out
#
# The battery has no building cost and no wear, and can fill within one slot. It carries nothing from a windy day to a calm one, and it meets no surprises. We claim no priority for this model.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1: The order of the slots
#
# Swap slots 2 and 3 of the first example. How large must a battery alone be now?

# %% [markdown]
# #### Solution

# %% [markdown]
# The running sum is now $(1, -2, 1, 0)$, so a size of 3 is enough. A battery cares about the order of the slots, which the paper's users do not.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    swapped = np.concatenate([swings[:1], swings[1:3][::-1], swings[3:]]).cumsum()
    quoted("now ${}$, so a size of {} is enough", swapped, np.ptp(swapped))

# %% [markdown]
# ### Exercise 2: The smallest battery, with no solver
#
# Pick any $k$ slots, but not all, and count the separate stretches that they form, with the day read as a circle. The users can put at most [$f(k)$](exact-price.ipynb) into them. Find a lower bound on the size of a lossless battery that makes the supply flat. Show that a size that meets all such bounds is enough.

# %% [markdown]
# #### Solution

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# For a flat supply, the users and the battery together must take the target. So in the chosen slots the battery must take at least the target's excess over $f(k)$. In one stretch it can gain at most its size. So the size is at least that excess, divided by the number of stretches.
#
# Now take a size with which the supply cannot be flat. We find a set of slots whose bound is above it. A slot's shortfall is its target less what the users and the battery take there. Choose the plan whose shortfalls have the least sum of squares. They add up to zero, and they are not all zero. So some slots are **short**, with a positive shortfall, and some are not. Say that $k$ slots are short. Moving a little load from any other slot into a short one would lower the sum of squares. So nobody can make such a move.
#
# *The users.* Each is at their cap in every short slot, or has no energy in the other slots. Either way they put all that they can into the short slots. Together that is $f(k)$.
#
# *The battery.* Look at one stretch of short slots. The battery is full at its end. Otherwise it could take a little more in the stretch's last slot, and that much less in the next slot. It is also empty at the start. Otherwise it could take a little less in the slot before, and that much more in the stretch's first slot. So it gains exactly its size in each stretch. The limit per slot never stops these moves, because without losses it follows from the limit on the content.
#
# These slots are still short, so their target is more than $f(k)$ plus the size times the number of stretches. That is, their bound is above the size. So a size that meets every bound is enough.
# ```

# %% tags=["remove-cell"]
# Guard the steps of this proof, on one game
with guard():
    two_peaks = Game(renewable=[9, 8, 0, 1, 9, 0], regular=[9] * 6, demand=[1, 4], cap=[1, 1])
    cramped = 1
    schedule, rules = players(two_peaks, cramped)
    shortfall = paper.flattening_total(two_peaks) - cp.sum(schedule, axis=0)
    solve(cp.sum_squares(shortfall), rules)
    short = shortfall.value > 1e-6
    stretches, taken = np.sum(short & ~np.roll(short, 1)), schedule.value[:, short].sum(axis=1)
    check(stretches > 1, "the short slots form several stretches")
    at_most = steepest_total(two_peaks)[: short.sum()].sum()
    close(taken[:-1].sum(), at_most, "the users put f(k) into the short slots", 1e-6)
    close(taken[-1], stretches * cramped, "the battery gains its size in each stretch", 1e-6)

# %% [markdown]
# ## What we learned
#
# - A tariff of the paper's form steers a battery too. But it moves only if it earns, so the price must vary.
# - In the benchmark year, enough flexible users can replace the battery on an ordinary day. They shrink the worst day's battery, but no share that we tried removes it.
