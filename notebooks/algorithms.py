# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The algorithms and Figure 5
#
# ```{admonition} The question
# :class: question
# The paper's formula needs the capacity condition (12). Where that fails, the paper searches for a tariff instead. Does the search work, and how fast?
#
# **You need:** [the game](game.ipynb), and [the example by hand](by-hand.ipynb). No proofs.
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
has 20 users
In slots 12 to 14, around noon
The least cost is 0.183 GWh²
After 151 sweeps
own solver to six decimals
From 16 to 32 users
its result with $\varepsilon_0 = 0.1$
the caps add up to 6
user 1 can take only 2, their cap. User 2 can take only 2
at most 4, where (27) asks for 5
With a tolerance of 1 or less
left at a cost of 0.66
(exact-tariff.ipynb) has 0.50
Slot 3 has a large scale
Try the caps `[2.5, 4]`
Two users need 4 and 8 over two slots
The scale is $(9, 3)$ and the offset is zero
x = 6 - y/2
y = 7.5 - x/2
Uniform use is $x = 2$, $y = 4$. User 1 moves to $x = 4$
and moves to $y = 5.5$
change is $2 \cdot 2 + 2 \cdot 1.5 = 7$
needs 4 over two slots, and the relaxed total is $(3, 1)$
scale and offset both $(1, 1)$
if $\varepsilon_0 = 0.03$? And if $\varepsilon_0 = 0.003$?
takes $2 + [\tilde r(2) - \tilde r(1)]/4$
gives 65 and 665 iterations
needs 0.02 GWh
a cap of 2 GWh
add at most 0.02 GWh
""")

# %% tags=["hide-input"]
# Import the tools
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import cycle

import cvxpy as cp
import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from sympy import Eq

from gridlib import Game, InputError, Tariff, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib.claims import (
    FAILS,
    FITTED,
    REMARK,
    argued,
    check,
    close,
    exact,
    printed,
    quoted,
    record,
    refused,
)
from gridlib.display import Markdown, filled, number, table
from gridlib.download import csv_file
from gridlib.fleet import best_response
from gridlib.plots.convergence import DASHES, cost_history
from gridlib.plots.day import day
from gridlib.plots.style import GREY, WIDTH, Picture, styled
from gridlib.symbolic import *
from gridlib.symbolic.games import data_of
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## A day on which the formula fails
#
# The paper's last example has 20 users. It prints their demands, and caps each user at twice their mean load. We give them [our stand-in day](figures-2-3.ipynb), scaled to the printed shares.


# %% tags=["evidence", "hide-cell"]
# Build the day of Figure 5, with each cap a given multiple of the user's mean load
@cache
def capped_day(ratio: float) -> Game:
    stand_in = paper.figure5()
    return replace(stand_in, cap=ratio * stand_in.demand / stand_in.n_slots)


printed_day = capped_day(2)

# %%
cap_ratio = 2
game = capped_day(cap_ratio)

# %% [markdown]
# In slots 12 to 14, around noon, a flat supply would need more than the caps allow. So the paper picks another total to aim at, predicts the users' answer to a tariff, and adjusts the tariff until the two meet.

# %% tags=["remove-cell"]
# Guard the text about the day
with guard():
    quoted("has {} users", game.n_users)
    close(game.cap, 2 * game.even_load, "each cap is twice the user's mean load")
    condition = paper.condition12(game)
    noon = np.array(condition.too_high, dtype=int) + 1
    one_run = noon.size > 0 and (np.diff(noon) == 1).all()
    check([one_run, not condition.too_low], "the caps break (12) in one run of slots")
    quoted("In slots {} to {}, around noon", noon[0], noon[-1])

# %% [markdown]
# ## The relaxed total
#
# Forget prices, and let the leader choose the users' total directly. The total must meet their demand, and stay within the sum of their caps. We call this the **relaxed problem**, since it forgets which user needs what.

# %% tags=["evidence", "hide-input"]
# Show the relaxed problem (27)
with as_written():
    all_demand = relation(total(nu_N(t), t), "=", g_N)
    all_caps = relation(0, "<=", nu_N(t), "<=", total(cap(i), i))
problem(leader_cost, all_demand, supply, all_caps, over=nu_N(t), tag=27)

# %% [markdown]
# In CVXPY, a package for convex problems, it reads almost the same.

# %%
load = cp.Variable(game.n_slots)
controllable = load + game.regular - game.renewable
variance = cp.sum_squares(controllable - cp.mean(controllable)) / game.n_slots
bounds = [cp.sum(load) == game.total_demand, load >= 0, load <= game.cap.sum()]
least_cost = cp.Problem(cp.Minimize(variance), bounds).solve(cp.CLARABEL)

# %% [markdown]
# The least cost is 0.183 GWh². No tariff can do better, since every total that users can deliver obeys these constraints. The solution of (27) is the **relaxed total** $\nu_{\mathcal N}^*$. It is the surplus, shifted and clipped at the bounds, so the library needs no solver for it.

# %%
relaxed = paper.water_filled_total(game)

# %% tags=["remove-cell"]
# Guard the least cost, and that the model on the page is the library's
with guard():
    quoted("The least cost is {:.3f} GWh²", least_cost)
    close(load.value, relaxed, "the model on the page finds the relaxed total", 1e-5)
    close(least_cost, game.cost(relaxed), "its objective is the leader's cost", 1e-7)

# %% [markdown]
# ## Algorithm 1: the users take turns
#
# Start everyone at uniform use. In a **turn**, one user switches to their cheapest schedule, given the others' latest ones. A **sweep** is one turn for each user. Stop when a sweep changes the schedules by less than a tolerance $\varepsilon_0$.


# %% tags=["evidence"]
def take_turns(game: Game, tariff: Tariff, tolerance: float) -> np.ndarray:
    """Algorithm 1. Returns the schedules, with one row for each user."""
    if not tolerance > 0:
        raise InputError(f"tolerance is {tolerance}: give a positive one, or this never ends.")
    schedule = np.outer(game.demand, np.ones(game.n_slots)) / game.n_slots
    while True:
        before = schedule.copy()
        for user in range(game.n_users):
            others = np.delete(schedule, user, axis=0).sum(axis=0)
            need, most = game.demand[user], game.cap[user]
            schedule[user] = best_response(tariff, others, need, most)
        if np.abs(schedule - before).sum() < tolerance:
            return schedule


# %% [markdown]
# The paper measures the change by $\|\cdot\|_1$. We take that to be the sum of the sizes of all entries. The paper's appendix uses that symbol for the largest such sum in one column, which can stop the sweeps sooner.
#
# We tried a tiny tolerance, and a tariff under which some caps bind. After 151 sweeps the result agrees with the library's own solver to six decimals.

# %% tags=["evidence", "hide-cell"]
# Compare Algorithm 1 with the library's solver, on the day of Figure 5
wind = printed_day.renewable
binding = Tariff(offset=printed_day.regular, scale=wind**2 / wind.mean())
turns, decimals = paper.algorithm1(printed_day, binding, tolerance=1e-7), 6
by_solver = nash_equilibrium(printed_day, binding).schedule
on_the_page = take_turns(printed_day, binding, tolerance=0.01)
in_library = paper.algorithm1(printed_day, binding, tolerance=0.01).schedule
at_a_cap = np.isclose(turns.schedule, printed_day.cap[:, None])
converges = [
    close(
        turns.schedule,
        by_solver,
        f"on the day of Figure 5, Algorithm 1 agrees with a general solver to {decimals} decimals",
        0.5 * 10**-decimals,
    ),
    check(at_a_cap.any(), "some caps bind under the tariff of that run"),
    close(on_the_page, in_library, "the code on the page stops where the library's does"),
]

# %% tags=["remove-cell"]
# Guard the numbers of that run
with guard():
    quoted("After {} sweeps", turns.iterations)
    quoted("own solver to {:words} decimals", decimals)

# %% [markdown]
# The paper's Lemma 4.4 proves that sweeps converge if the users have no bounds. They converge with bounds too, because every turn lowers a [potential](uniqueness.ipynb), as in the primer. But they are slow for large fleets. Here the same demand is split among more and more equal users, with no caps.

# %% tags=["evidence", "hide-input"]
# Count the sweeps for fleets of growing size
sweeps = {}
for users in [4, 8, 16, 32]:
    needs = np.full(users, printed_day.total_demand / users)
    fleet = Game(renewable=wind, regular=printed_day.regular, demand=needs, cap=np.inf)
    sweeps[users] = paper.algorithm1(fleet, paper.optimal_tariff(fleet), 1e-4).iterations
*_, fewer, more = sweeps
table(["Users", *map(str, sweeps)], [["Sweeps", *sweeps.values()]])

# %% [markdown]
# From 16 to 32 users the sweeps more than triple.

# %% tags=["remove-cell"]
# Guard the sizes of the last two fleets
with guard():
    quoted("From {} to {} users", fewer, more)

# %% tags=["evidence", "hide-input"]
# Give the verdict on Algorithm 1
record(
    "Algorithm 1",
    "Best responses in turn converge to the Nash equilibrium of (2). The paper proves this only "
    "without bounds. It holds with them too, since every turn lowers one convex function, the "
    f"potential. It is slow for many users: in our runs, {more} need over three times the "
    f"sweeps of {fewer}.",
    REMARK,
    *converges,
    check(
        sweeps[more] > 3 * sweeps[fewer],
        f"on that day, {more} equal users need over three times the sweeps of {fewer}",
    ),
    argued("that best responses descend the potential to its minimum"),
    uses=["Book result A"],
)

# %% [markdown]
# ## Algorithm 2: nudge the offset
#
# The leader now looks for a tariff whose equilibrium $\nu_i^*$ meets the relaxed total in every slot.

# %% tags=["evidence", "hide-input"]
# Show the goal (29) of the search
settled, aim = unknown(r"\nu^*_{%s}(%s)", n, T), unknown(r"\nu^*_{\mathcal N}(%s)", T)
with as_written():
    goal = Eq(total(settled(i, t), i), aim(t))
show(goal, tag=29)

# %% [markdown]
# A higher offset drives users out of a slot. Call the users' total less the relaxed total the **miss**. The leader raises the offset by $\varepsilon_0$ wherever the miss is positive, and lowers it by $\varepsilon_0$ wherever it is negative. The search stops when every miss is smaller in size than $\varepsilon_0$.


# %% tags=["evidence"]
def search(game: Game, tariff: Tariff, tolerance: float, limit: int) -> np.ndarray:
    """Algorithm 2, for at most ``limit`` steps. Returns each iteration's miss."""
    relaxed, history = paper.water_filled_total(game), []
    for _ in range(limit + 1):
        miss = take_turns(game, tariff, tolerance).sum(axis=0) - relaxed
        history.append(miss)
        if np.abs(miss).max() < tolerance:
            break
        nudge = tolerance * np.sign(miss.round(9))
        tariff = Tariff(tariff.offset + nudge, tariff.scale)
    return np.array(history)


def random_tariff(game: Game, seed: int) -> Tariff:
    draws = np.random.default_rng(seed).uniform(0.5, 1.5, (2, game.n_slots))
    offset, scale = draws * game.total_demand / game.n_slots
    return Tariff(offset, scale)


# %% [markdown]
# The search starts from a random tariff. We chose its range and the limit on iterations, and we leave alone a slot with no miss. The library's `paper.algorithm2` takes the same steps. Here is its result with $\varepsilon_0 = 0.1$.

# %% tags=["evidence", "hide-cell"]
# Run the library's search once for each day and tolerance, and keep the run however it ends
step = 0.1


@cache
def searched(game: Game, tolerance: float) -> paper.Run:
    try:
        return paper.algorithm2(game, tolerance, start=random_tariff(game, seed=0))
    except paper.StoppedError as stop:
        return stop.run


# %% tags=["hide-input"]
# Draw Figure 5(a)
run = searched(game, step)
titles = ["Figure 5(a), on our curves", "Figure 5(b), on our curves"]
if run.residual >= step:
    titles = ["Where the search gave up", "A search that did not stop"]
elif game is not printed_day:
    titles = ["Where the search stops on your day", "The search on your day"]
figure5a = day(run, title=titles[0], unit="GWh", slot_hours=1, schedules=True)
figure5a

# %% [markdown]
# *Figure 5(a), on our curves. Demand and renewable supply, the controllable supply, and each user's schedule, when Algorithm 2 stops.*

# %% tags=["remove-input"]
# Offer the figure's numbers for download
csv_file("figure-5a.csv", figure5a.columns)

# %% [markdown]
# Around noon the users are near their caps, and a dip remains in $c(t)$ that no tariff could fill. The ripple elsewhere is within the tolerance.

# %% tags=["remove-cell"]
# Guard the text about Figure 5(a)
with guard():
    quoted(r"its result with $\varepsilon_0 = {}$", step)
    check(game is printed_day, "the pictures show the day of Figure 5")
    at_caps = np.abs(run.flexible - game.cap.sum()) < step
    check(
        at_caps[list(paper.condition12(game).too_high)], "around noon the users are near their caps"
    )
    drawn_supply = figure5a.data("Under this tariff")
    close(drawn_supply, relaxed - game.surplus, "the ripple is within the tolerance", step)

# %% tags=["hide-input"]
# Draw Figure 5(b)
lowest = {"Least cost of the relaxed problem": least_cost}
figure5b = cost_history({"Algorithm 2": run}, lowest, title=titles[1], unit="GWh")
figure5b

# %% [markdown]
# *Figure 5(b), on our curves. The leader's cost at each iteration.*

# %% tags=["remove-input"]
# Offer the figure's numbers for download
drawn = figure5b.data("Algorithm 2")
csv_file("figure-5b.csv", {"Iteration": range(len(drawn)), "Leader's cost (GWh²)": drawn})

# %% [markdown]
# The table says where each value of Figure 5 comes from.

# %% tags=["evidence", "hide-input"]
# Tabulate the paper's values beside ours
printed_run, best = searched(printed_day, step), stackelberg_equilibrium(printed_day)
energy = printed_day.regular.sum() + printed_day.total_demand
renewable_share = 100 * printed_day.renewable.sum() / energy
flexible_share = 100 * printed_day.total_demand / energy
ratio = printed_day.cap[0] / printed_day.even_load[0]
holds = paper.condition12(printed_day).holds
in_paper = {"demand": "51.09", "renewable": "62.22", "flexible": "29.41"}
table(
    ["Value", "Paper", "Here", "Source"],
    [
        [
            "Users, slots",
            "20, 24",
            f"{printed_day.n_users}, {printed_day.n_slots}",
            "printed input",
        ],
        ["Sum of the demands", in_paper["demand"], printed_day.total_demand, "printed input"],
        ["Caps", "$2 g_i / T$", f"${ratio:g} g_i / T$", "printed input"],
        ["Renewable share, %", in_paper["renewable"], renewable_share, "fitted"],
        ["Flexible share, %", in_paper["flexible"], flexible_share, "fitted"],
        ["Capacity condition (12)", "fails", "holds" if holds else "fails", "fitted"],
        [r"$\varepsilon_0$, the start, the unit", "–", "as above; GWh", "chosen"],
        ["Iterations", "–", printed_run.iterations, "computed"],
        ["Final cost, GWh²", "–", number(printed_run.cost, 3), "computed"],
        ["Least cost of any tariff, GWh²", "–", number(best.cost, 3), "computed"],
    ],
)

# %% tags=["evidence", "hide-cell"]
# Solve (27) on the day of Figure 5 in two ways, and put the solution into the displayed problem
solution = paper.water_filled_total(printed_day)
minimum_cost = printed_day.cost(solution)
shared_out = np.outer(printed_day.demand / printed_day.total_demand, solution)
at_solution = data_of(printed_day) | {nu: shared_out}
solves_27 = [
    close(paper.relaxed_total(printed_day), solution, "CVXPY and clipping agree on (27)", 1e-7),
    verify(all_demand, [at_solution], "that solution meets the demand in (27)"),
    verify(all_caps, [at_solution], "it is within the bounds of (27)"),
    close(evaluate(leader_cost, data=at_solution), minimum_cost, "its cost is that of (1)"),
]

# %% tags=["evidence", "hide-cell"]
# Check that the search reaches its goal on that day
stops = verify(
    goal,
    [{settled: printed_run.schedule, aim: solution}],
    f"on the day of Figure 5, the search meets (29) to within {step}",
    step,
)

# %% tags=["evidence", "hide-input"]
# Give the verdict on Figure 5
gaps = printed_run.costs - minimum_cost
record(
    "Figure 5",
    "With the printed users, on a day built to the printed shares, condition (12) fails. "
    "Algorithm 2 brings the cost close to the minimum of (27), which here is the true optimum.",
    FITTED,
    printed(printed_day.total_demand, in_paper["demand"], "the sum of the demands"),
    close(printed_day.cap, paper.figure5().demand * 2 / 24, "the caps are the paper's"),
    printed(renewable_share, in_paper["renewable"], "the renewable share, in %,"),
    printed(flexible_share, in_paper["flexible"], "the flexible share, in %,"),
    check(not holds, "(12) fails on this day"),
    *solves_27,
    stops,
    check(gaps[-1] < 0.01 * gaps[0], "it closes 99% of the gap to the least cost of (27)"),
    close(best.cost, minimum_cost, "the best of all tariffs has that least cost"),
    uses=["Algorithm 1"],
)

# %% [markdown]
# ## How fast is it?
#
# The paper reads from Figure 5(b) that the cost converges quickly. But $\varepsilon_0$ is both the accuracy that we ask for and the size of a step.

# %% tags=["evidence", "hide-input"]
# Run the search on the day of Figure 5 at three tolerances
runs, results = {}, []
for size in (0.4, 0.2, step):
    runs[size] = each = searched(printed_day, size)
    results.append([str(size), each.iterations, f"{each.sweeps:,}", each.cost - minimum_cost])
header = [r"$\varepsilon_0$", "Iterations", "Sweeps in all", "Cost above the least, GWh²"]
table(header, results, digits=3)

# %% [markdown]
# Half the tolerance takes about twice the iterations, so each further digit takes ten times as many. The search cannot do better than this rate.
#
# ```{admonition} Proof
# :class: argued
# The offset has some distance $D$ to travel, from its start to the nearest offset that gives the relaxed total. It covers at most $\varepsilon_0$ in each iteration. So for a small tolerance it needs about $D / \varepsilon_0$ iterations or more.
# ```

# %% tags=["evidence", "hide-input"]
# Give the verdict on the speed of the search
counts = np.array([each.iterations for each in runs.values()])
record(
    "Fast convergence",
    'The paper says that the cost "quickly converges". On our version of Figure 5 that takes '
    rf"{counts[-1]} iterations at $\varepsilon_0 = {step}$. The paper prints no value. This "
    r"tolerance is also the size of a step, so the iterations grow as $1/\varepsilon_0$.",
    REMARK,
    check(
        [runs[size].residual < size for size in runs], "the search stops at all three tolerances"
    ),
    close(counts[1:] / counts[:-1], 2, "half the tolerance takes 1.75 to 2.25 times as long", 0.25),
    argued("that an offset moves by at most the tolerance in one iteration"),
    uses=["Figure 5"],
)

# %% [markdown]
# ## When the search cannot stop
#
# Here is a game in which the search stalls. The caps add up to 6, so (27) asks for the surplus itself.

# %%
stuck = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
stuck_misses = search(stuck, random_tariff(stuck, seed=0), tolerance=step, limit=100)


# %% tags=["hide-input"]
# Draw how far each slot is from the relaxed total
@styled
def misses(miss: np.ndarray, tolerance: float, title: str) -> Picture:
    """The users' total less the relaxed total, with one row of ``miss`` for each iteration."""
    figure = Figure(figsize=(WIDTH, 3.7))
    axes = figure.subplots()
    axes.axhspan(-tolerance, tolerance, color=GREY, alpha=0.35, lw=0, label="Within the tolerance")
    marker, stories = "o" if len(miss) <= 30 else "", []
    for slot, (values, dashes) in enumerate(zip(miss.T, cycle(DASHES)), start=1):
        axes.plot(values, dashes, marker=marker, markersize=4, label=f"Slot {slot}")
        stories.append(f"slot {slot} goes from {values[0]:z.2f} to {values[-1]:z.2f}")
    axes.set(xlabel="Iteration $k$", ylabel="Miss (users' total less relaxed total)")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    figure.suptitle(title, fontweight="bold")
    figure.legend(loc="outside lower center", ncols=4)
    ending = "at last" if np.abs(miss[-1]).max() < tolerance else "never"
    alt = (
        f"{title}. The miss against the iteration: {'; '.join(stories)}. "
        f"All slots are {ending} within {tolerance:g} at once."
    )
    return Picture(figure, alt)


misses(stuck_misses, step, "The search with two users")

# %% [markdown]
# The search would stop if all lines entered the grey band, but slot 1 never does.
#
# ```{admonition} Proof
# :class: argued
# In slot 1, user 1 can take only 2, their cap. User 2 can take only 2, their whole demand. So under every tariff the total there is at most 4, where (27) asks for 5. With a tolerance of 1 or less, the loop never ends.
# ```
#
# The search is left at a cost of 0.66, where [a better tariff](exact-tariff.ipynb) has 0.50. The fault lies in (27), which [asks for a total that these users cannot take](remarks.ipynb#problem-27-can-ask-for-too-much). That cannot happen in Figure 5, where every user has the same ratio of cap to demand.

# %% tags=["evidence", "hide-cell"]
# Check the stall, in fractions and in a run of the search
mixed = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
stall = search(mixed, random_tariff(mixed, seed=0), tolerance=step, limit=100)
each_most = [Fraction(value) for value in np.minimum(mixed.demand, mixed.cap)]
short = Fraction(mixed.surplus[0]) - sum(each_most)
with refused("the library's search ends in that game", paper.UnreachableError) as no_end:
    paper.algorithm2(mixed, step)
stalls = [
    close(
        paper.relaxed_total(mixed),
        mixed.surplus,
        filled(
            "with the demands ${}$ and the caps ${}$, (27) asks for the surplus ${}$",
            mixed.demand,
            mixed.cap,
            mixed.surplus,
        ),
        1e-5,
    ),
    exact(short > Fraction(step), f"in slot 1, the users must stay over {step} short of it"),
    close(stall[-20:, 0], -float(short), "the search's last 20 misses there equal the shortfall"),
    no_end,
]

# %% tags=["remove-cell"]
# Guard the numbers of the stall
with guard():
    check(np.array_equal(stuck_misses, stall), "the picture shows the game of this proof")
    too_much = paper.water_filled_total(mixed)
    quoted("the caps add up to {}", mixed.cap.sum())
    quoted("user 1 can take only {}, their cap. User 2 can take only {}", *each_most)
    quoted("at most {}, where (27) asks for {}", sum(each_most), too_much[0])
    quoted("With a tolerance of {} or less", short)
    quoted("left at a cost of {:.2f}", mixed.cost(stall[-1] + too_much))
    quoted("(exact-tariff.ipynb) has {:.2f}", stackelberg_equilibrium(mixed).cost)

# %% [markdown]
# ### It can also go round in a cycle
#
# A step of fixed size can also overshoot for ever. Here (12) fails, the relaxed total is reachable, and we built the start to show the effect.

# %%
crowd = Game(
    renewable=[87.5, 87.5, 100, 87.5, 87.5],
    regular=[0, 0, 0, 0, 0],
    demand=[48, 52, 50, 50, 50, 50, 50, 50, 50],
    cap=[10.6, 20, 20, 20, 20, 20, 20, 20, 20],
)
first_tariff = Tariff(offset=[22.5, 22.4, 1810.6, 22.3, 22.2], scale=[1, 1, 16, 1, 1])
stride = 1  # the tolerance
crowd_misses = search(crowd, first_tariff, stride, limit=6)

# %% tags=["hide-input"]
# Draw the cycle, with the function of the picture above
misses(crowd_misses, stride, "The search from a start that we built")

# %% [markdown]
# Slot 3 has a large scale, so it takes up what the other slots shed. It overshoots at every step, and the same two tariffs follow each other for ever. They do so with either reading of $\|\cdot\|_1$, and with exact equilibria in place of Algorithm 1. This fault is the milder one, since both tariffs are nearly right.

# %% tags=["evidence", "hide-cell"]
# Run the search from the start that we built, at a tolerance of 1
nine = Game(
    renewable=[87.5, 87.5, 100, 87.5, 87.5],
    regular=0,
    demand=[48, 52] + 7 * [50],
    cap=[10.6] + 8 * [20],
)
unlucky = Tariff(offset=[22.5, 22.4, 1810.6, 22.3, 22.2], scale=[1, 1, 16, 1, 1])
circling = search(nine, unlucky, tolerance=1, limit=6)

# %% tags=["remove-cell"]
# Guard the text about the cycle
with guard():
    check(np.array_equal(crowd_misses, circling), "the picture shows the cycle that we checked")
    leaving = np.flatnonzero((np.abs(circling) > 1).any(axis=0)) + 1
    quoted("Slot {} has a large scale", " and ".join(map(str, leaving)))
    check(np.abs(circling) < 0.02 * paper.water_filled_total(nine), "both tariffs are nearly right")

# %% tags=["evidence", "hide-cell"]
# Take two steps of the search, whichever way the users' answer is computed
nine_relaxed = paper.water_filled_total(nine)


def returns_to_start(answer: Callable[[Tariff], np.ndarray]) -> bool:
    """Whether two steps miss the tolerance and undo each other, if the users answer so."""
    tariff = unlucky
    for _ in range(2):
        miss = answer(tariff) - nine_relaxed
        if np.abs(miss).max() < 1:
            return False
        tariff = Tariff(tariff.offset + np.sign(miss), tariff.scale)
    return np.allclose(tariff.offset, unlucky.offset, rtol=0)


def by_column_norm(tariff: Tariff) -> np.ndarray:
    """The nine users' total, if Algorithm 1 stops by the norm of the paper's appendix."""
    before = np.outer(nine.demand, np.ones(nine.n_slots)) / nine.n_slots
    while True:
        after = paper.algorithm1(nine, tariff, tolerance=1e6, start=before).schedule
        if np.linalg.norm(after - before, 1) < 1:
            return after.sum(axis=0)
        before = after


def by_equilibrium(tariff: Tariff) -> np.ndarray:
    return nash_equilibrium(nine, tariff).flexible


# %% tags=["evidence", "hide-cell"]
# Check the cycle
with refused("the library's search ends from that start", paper.CycleError) as round_again:
    paper.algorithm2(nine, 1, start=unlucky)
best_total = stackelberg_equilibrium(nine).flexible
cycles = [
    check(
        not paper.condition12(nine), "in a second game, of nine users and five slots, (12) fails"
    ),
    close(best_total, nine_relaxed, "their relaxed total is reachable", 1e-7),
    check((np.abs(circling) > 1).sum(axis=1) == 1, "yet one miss always exceeds the tolerance 1"),
    close(circling[2:], circling[:-2], "every second step undoes the last"),
    check(returns_to_start(by_column_norm), "it also cycles with the other reading of the norm"),
    check(returns_to_start(by_equilibrium), "it also cycles with exact equilibria"),
    round_again,
]

# %% tags=["evidence", "hide-cell"]
# Compare the search on this page with the library's
first_misses = search(printed_day, random_tariff(printed_day, seed=0), tolerance=0.4, limit=3)
same_steps = close(
    first_misses,
    searched(printed_day, 0.4).totals[:4] - solution,
    "on the day of Figure 5, the code on the page takes the library's first three steps",
)

# %% tags=["evidence", "hide-input"]
# Give the verdict on Algorithm 2
record(
    "Algorithm 2",
    'Where (12) fails, the paper says that "we can provide a numerical solution", and later only '
    'that the optimum "may be achieved". The search solves our version of its example. But it '
    r"never stops if the users' bounds keep them $\varepsilon_0$ or more from the solution of "
    "(27). The cause is that (27) can ask for too much. From a start that we built, "
    "the search also cycles close to the solution.",
    FAILS,
    same_steps,
    stops,
    *stalls,
    *cycles,
    argued("that no tariff brings the two users to the solution of (27)"),
    uses=["Algorithm 1", "Exactness of (27)"],
)

# %% [markdown]
# The verdict is on "we can provide a numerical solution", a promise that the abstract also makes. The cautious "may be achieved" is true, and no theorem is affected.
#
# ## Try it yourself
#
# The users of the stall now have caps in proportion to their demands. Try the caps `[2.5, 4]`, or halve the tolerance.

# %%
mine = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[3, 1.5])
my_tolerance, my_seed = 0.1, 0

# %% tags=["hide-input"]
# Run your search, and say how it ends
my_relaxed, most_iterations = paper.water_filled_total(mine), 200
LESSONS = {
    paper.UnreachableError: "The search stalls: the users cannot come near enough to that total.",
    paper.CycleError: "The search cycles, since its steps overshoot. Try another seed.",
    paper.IterationLimitError: "The search ran out of steps. Try a larger tolerance.",
}
try:
    my_run = paper.algorithm2(mine, my_tolerance, my_seed, most_iterations, give_up_early=False)
    lesson = f"The search stops after {my_run.iterations} iterations."
except paper.StoppedError as error:
    my_run, lesson = error.run, LESSONS[type(error)]
display(
    misses(my_run.totals - my_relaxed, my_tolerance, "Your search"),
    Markdown(filled("The relaxed total is {:.2f}. ", my_relaxed) + lesson),
)

# %% tags=["remove-cell"]
# Guard the caps that the text suggests
with guard():
    suggested = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2.5, 4])
    quoted("Try the caps `[{}, {}]`", *suggested.cap)
    with refused("the search stops with the suggested caps", paper.UnreachableError):
        paper.algorithm2(suggested, step)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: One sweep by hand
#
# Two users need 4 and 8 over two slots, with no caps. The scale is $(9, 3)$ and the offset is zero. With $x$ and $y$ their energies in slot 1, the best responses are $x = 6 - y/2$ and $y = 7.5 - x/2$. Do the first sweep of Algorithm 1. How large is its change?

# %% [markdown]
# #### Solution

# %% [markdown]
# Uniform use is $x = 2$, $y = 4$. User 1 moves to $x = 4$. User 2 answers the *new* $x$, and moves to $y = 5.5$. Each move shows in both slots, so the change is $2 \cdot 2 + 2 \cdot 1.5 = 7$.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    pair = Game(renewable=[9, 3], regular=[0, 0], demand=[4, 8], cap=np.inf)
    rule = Tariff(offset=[0, 0], scale=[9, 3])
    quoted("Two users need {} and {} over two slots", *pair.demand)
    quoted("The scale is ${}$ and the offset is zero", rule.scale)
    for formula, own, other, inside in [("x = {} - y/{}", 0, 1, 5), ("y = {} - x/{}", 1, 0, 2)]:
        crowds = [[early, pair.demand[other] - early] for early in (inside, inside + 1)]
        here, next_to_it = (best_response(rule, crowd, pair.demand[own])[0] for crowd in crowds)
        quoted(formula, here + inside * (here - next_to_it), 1 / (here - next_to_it))
    one_sweep = paper.algorithm1(pair, rule, tolerance=8)
    uniform, moved = pair.demand / pair.n_slots, one_sweep.schedule[:, 0]
    quoted("Uniform use is $x = {}$, $y = {}$. User 1 moves to $x = {}$", *uniform, moved[0])
    quoted("and moves to $y = {}$", moved[1])
    (by_x, by_y), slots = moved - uniform, pair.n_slots
    quoted(
        r"change is ${} \cdot {} + {} \cdot {} = {}$", slots, by_x, slots, by_y, *one_sweep.errors
    )

# %% [markdown]
# ### Exercise 2: Count the steps
#
# One user with no cap needs 4 over two slots, and the relaxed total is $(3, 1)$. Start Algorithm 2 from scale and offset both $(1, 1)$. After how many iterations does it stop if $\varepsilon_0 = 0.03$? And if $\varepsilon_0 = 0.003$?

# %% [markdown]
# #### Solution

# %% [markdown]
# The user takes $2 + [\tilde r(2) - \tilde r(1)]/4$ in slot 1. Each iteration widens the difference of the offsets by $2\varepsilon_0$. So after $k$ iterations the miss has the size $1 - k\varepsilon_0/2$. That is below $\varepsilon_0$ once $k > 2/\varepsilon_0 - 2$, which gives 65 and 665 iterations.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    alone = Game(renewable=[3, 1], regular=[0, 0], demand=[4], cap=np.inf)
    ones, sizes = Tariff(offset=[1, 1], scale=[1, 1]), (0.03, 0.003)
    searches = [paper.algorithm2(alone, size, start=ones) for size in sizes]
    wanted = paper.water_filled_total(alone)
    quoted("needs {} over two slots, and the relaxed total is ${}$", alone.total_demand, wanted)
    quoted("scale and offset both ${}$", ones.scale)
    quoted(r"if $\varepsilon_0 = {}$? And if $\varepsilon_0 = {}$?", *sizes)
    even, tilted = (
        best_response(Tariff([0, gap], ones.scale), [0, 0], *alone.demand)[0] for gap in (0, 1)
    )
    quoted(r"takes ${} + [\tilde r(2) - \tilde r(1)]/{}$", even, 1 / (tilted - even))
    for tiny, ended in zip(sizes, searches, strict=True):
        close(
            ended.errors,
            1 - np.arange(ended.iterations + 1) * tiny / 2,
            "the miss falls as the solution says",
        )
        check(
            ended.iterations == int(2 / tiny - 2) + 1,
            "the search stops at the first k above the bound",
        )
    quoted("gives {} and {} iterations", *(each.iterations for each in searches))

# %% [markdown]
# ### Exercise 3: Break Figure 5
#
# The smallest user of Figure 5 needs 0.02 GWh. Raise one cap so that Algorithm 2 can no longer stop.

# %% [markdown]
# #### Solution

# %% [markdown]
# Give the smallest user a cap of 2 GWh. The sum of the caps is now so large that (27) asks for a flat $c(t)$. Yet that user can add at most 0.02 GWh around noon, so the relaxed total is no longer reachable.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    smallest, raised = printed_day.demand.min(), 2
    caps = np.where(printed_day.demand == smallest, raised, printed_day.cap)
    looser = replace(printed_day, cap=caps)
    with refused("the search stops with the one larger cap", paper.UnreachableError):
        paper.algorithm2(looser, step)
    close(looser.cost(paper.water_filled_total(looser)), 0, "(27) asks for a flat supply")
    quoted("needs {} GWh", smallest)
    quoted("a cap of {} GWh", raised)
    quoted("add at most {} GWh", smallest)

# %% [markdown]
# ## What we learned
#
# - Algorithm 1 finds the users' equilibrium, with or without caps, but needs many sweeps for a large fleet.
# - Algorithm 2 works on a day like the paper's, but needs many steps for high accuracy.
# - If the users' caps are not in proportion to their demands, it may aim at a total that they cannot take, and never stop.
#
# [The exact price](exact-price.ipynb) removes these limits. Next, try [the explorer](explorer.ipynb).
