# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 4 and Table II
#
# ```{admonition} The question
# :class: question
# The paper finds that a wrong forecast costs much less when the slots are shorter. Do its numbers hold, and what do they mean?
#
# **You need:** [why it works](why-it-works.ipynb) and [the game](game.ipynb).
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
the whole day is $-5$ GWh, where the truth is 11 GWh
So $T\delta = -16$ GWh
The users need 41.6 GWh
the cost at $(16/25.6)^2 = 25/64$
gives 19% of the renewable energy, and a cloud takes 54% of its light
caps of $2 g_i / T$
From 24 to 60 slots the paper's cost falls by 82%
a real gain of 13%
missed by the same 16 GWh
the cost for $T = 24$
The factor is now $(16/57.6)^2 = 25/324$
cost is 0.13 GWh², about a fifth of the hopeful forecast's 0.68
Take $T = 24$
with variance 1.74 meets
Its mean is $(41.6 - 16)/24$
which is 1.14. That is less than 1.74
""")

# %% tags=["hide-input"]
# Import the tools
from dataclasses import replace
from fractions import Fraction

import numpy as np
from IPython.display import display
from sympy import Eq

from gridlib import Equilibrium, Game, InputError, nash_equilibrium, paper
from gridlib.claims import FITTED, REMARK, check, close, exact, printed, quoted, record
from gridlib.display import Markdown, table
from gridlib.download import csv_file
from gridlib.paper.curves import regular_power, renewable_power, slot_energy
from gridlib.paper.formulas import name_slots
from gridlib.plots.day import day
from gridlib.plots.sampling import sampled_curves
from gridlib.symbolic import T, as_written, show, unknown, verify
from gridlib.symbolic.games import data_of
from gridlib.symbolic.symbols import g_N, leader_cost, nu, surplus_variance

# %% [markdown]
# ## A forecast that is too hopeful
#
# To set the target, the leader needs the day's mean of $r - w$ before the day begins. The paper's forecast tariff (15) uses a forecast in its place.

# %%
expected_renewable, expected_regular = 125, 120  # GWh: the forecast for the whole day
came_renewable, came_regular = 110.1, 121.1  # GWh: what the day brings
need = 41.6  # GWh of flexible demand
slot_counts = [24, 36, 48, 60]

error = (expected_regular - expected_renewable) - (came_regular - came_renewable)

# %% tags=["evidence", "hide-cell"]
# Note what the paper prints for Table II, and build its four games
PAPER_RENEWABLE, PAPER_REGULAR, PAPER_FORECAST = Fraction("110.1"), Fraction("121.1"), 120 - 125
PAPER_ERRORS = {24: "-2/3", 36: "-4/9", 48: "-1/3", 60: "-4/15"}
PAPER_VARIANCES = {24: "1.74", 36: "0.84", 48: "0.48", 60: "0.31"}
PAPER_COSTS = {24: "0.68", 36: "0.33", 48: "0.19", 60: "0.12"}
paper_games = {slots: paper.table2(slots) for slots in PAPER_COSTS}

# %% [markdown]
# The forecast of $r - w$ for the whole day is $-5$ GWh, where the truth is 11 GWh. Forecast less truth, per slot, is the **error** $\delta$. So $T\delta = -16$ GWh.

# %% tags=["remove-cell"]
# Guard the text about the forecast
with guard():
    forecast, truth = expected_regular - expected_renewable, came_regular - came_renewable
    quoted("the whole day is ${}$ GWh, where the truth is {} GWh", forecast, truth)
    quoted(r"So $T\delta = {}$ GWh", error)

# %% [markdown]
# The tariff's scale is then the target plus $\delta$, and each user follows that wrong shape. The capacity condition (17) says that their bounds let them. If so, Theorem 3.2, [proved later](forecast-error.ipynb), gives the leader's cost.

# %% tags=["evidence", "hide-input"]
# Show the cost formula (18)
delta = unknown(r"\delta")
with as_written():
    cost_formula = Eq(leader_cost, (T * delta / (g_N + T * delta)) ** 2 * surplus_variance)
show(cost_formula, tag=18)

# %% [markdown]
# The users need 41.6 GWh. That fixes the first factor of the cost at $(16/25.6)^2 = 25/64$, however the day is cut into slots. Only the variance depends on $T$.

# %% tags=["remove-cell"]
# Guard the first factor of the cost
with guard():
    quoted("The users need {:.1f} GWh", need)
    factor = (error / (need + error)) ** 2
    quoted("the cost at $({}/{:.1f})^2 = {:/}$", -error, need + error, factor)

# %% [markdown]
# ## One day, cut four ways: Figure 4
#
# The paper gives no numbers for its curves, so we scale the day of [Figure 2](figures-2-3.ipynb) to the printed totals. The printed variances call for quick swings that hourly slots smooth away, so we let a cloud pass every second hour.
#
# Two constants are **fitted** to the four variances in Table II. The sun gives 19% of the renewable energy, and a cloud takes 54% of its light.

# %% tags=["hide-input"]
# Build the day's curves, cut them into slots, and draw Figure 4
weather, cap_ratio = paper.examples.TABLE2_WEATHER, 6
renewable, regular = renewable_power(came_renewable, *weather), regular_power(came_regular)


def cut_into(slots: int, power: np.ndarray = renewable) -> Game:
    """The game with this renewable power, and the users of Figure 2."""
    demand = need * paper.examples.TEN_USERS
    energies = {"renewable": slot_energy(power, slots), "regular": slot_energy(regular, slots)}
    return Game(**energies, demand=demand, cap=cap_ratio * demand / slots)


if not len(slot_counts):
    raise InputError("slot_counts is empty: give at least one number of slots.")
games, hourly = {slots: cut_into(slots) for slots in slot_counts}, cut_into(24)
figure4 = sampled_curves(renewable, regular, list(games))
figure4

# %% [markdown]
# *Figure 4, on our curves. Top: power. Below: the energy in each of $T$ slots, which is the area under the power curve. With half-hour slots the points lie half as high as with hourly ones, though the day is the same.*

# %% tags=["remove-input"]
# Offer the numbers of Figure 4 for download
by_the_minute = {"Minute": range(1, renewable.size + 1)}
by_the_slot = {
    "T": np.repeat(list(games), list(games)),
    "Slot": np.concatenate([np.arange(slots) + 1 for slots in games]),
}
for curve in ["Renewable supply", "Regular demand"]:
    by_the_minute[f"{curve} (GW)"] = figure4.data(curve)
    points = [figure4.data(f"{curve}, T = {slots}") for slots in games]
    by_the_slot[f"{curve} (GWh)"] = np.concatenate(points)
display(csv_file("figure-4-power.csv", by_the_minute), csv_file("figure-4-energy.csv", by_the_slot))

# %% tags=["remove-cell"]
# Guard the text about Figure 4, and that the verdicts below are about these games
with guard():
    quoted("gives {:.0%} of the renewable energy, and a cloud takes {:.0%} of its light", *weather)
    same_games = "these are the games of the paper's Table II, which the verdicts are about"
    check(list(games) == list(paper_games), same_games)
    for count, stored in paper_games.items():
        drawn = [
            figure4.data(f"{name}, T = {count}") for name in ("Renewable supply", "Regular demand")
        ]
        close(drawn, [stored.renewable, stored.regular], same_games)
        close([games[count].demand, games[count].cap], [stored.demand, stored.cap], same_games)

# %% tags=["evidence", "hide-cell"]
# Fit the weather again, and integrate the two power curves over each game's slots
best_fit, in_use = paper.fit_table2(), paper.examples.TABLE2_WEATHER
on_curves = [close(best_fit, in_use, "the weather is the best fit to Table II's variances", 5e-5)]
renewable_curve, regular_curve = paper.figure4_power()
for slots, paper_game in paper_games.items():
    supplied, used = slot_energy(renewable_curve, slots), slot_energy(regular_curve, slots)
    on_curves += [
        close(supplied.sum(), PAPER_RENEWABLE, "for each $T$, renewable energy is as printed"),
        close(used.sum(), PAPER_REGULAR, "for each $T$, regular demand is as printed"),
        close(supplied - used, paper_game.surplus, "the games of Table II use these energies"),
    ]

# %% tags=["evidence", "hide-input"]
# Give the verdict on Figure 4
record(
    "Figure 4",
    "One pair of power curves, integrated over 24, 36, 48 or 60 slots, has the printed totals "
    "and gives the data for Table II.",
    FITTED,
    *on_curves,
)

# %% [markdown]
# ## The costs, computed twice: Table II
#
# We find each cost by formula (18), and again by handing the forecast tariff to a general solver.


# %%
def by_formula(game: Game) -> float | None:
    per_slot = (expected_regular - expected_renewable) / game.n_slots
    if not paper.condition17(game, per_slot):
        return None  # formula (18) does not apply
    return (error / (need + error)) ** 2 * game.surplus.var()


def by_solving(game: Game) -> Equilibrium | None:
    per_slot = (expected_regular - expected_renewable) / game.n_slots
    if paper.condition17(game, per_slot).too_low:
        return None  # the scale is not positive, so there is no tariff
    return nash_equilibrium(game, paper.forecast_tariff(game, per_slot))


# %% tags=["hide-input"]
# Set the paper's Table II beside ours
HEADER, NO_TARIFF = ["$T$", *map(str, games)], "no tariff"
played = [by_solving(game) for game in games.values()]
predicted = [by_formula(game) for game in games.values()]
is_fitted = np.array_equal([renewable, regular], paper.figure4_power())
table2 = {
    "Error δ in the paper, GWh": [PAPER_ERRORS.get(slots, "") for slots in games],
    "Error δ, computed": [Fraction(f"{error:.10f}") / slots for slots in games],
    "Variance in the paper, GWh²": [PAPER_VARIANCES.get(slots, "") for slots in games],
    f"Variance, {'fitted' if is_fitted else 'computed'}": [
        game.surplus.var() for game in games.values()
    ],
    "Cost in the paper, GWh²": [PAPER_COSTS.get(slots, "") for slots in games],
    "Cost by formula (18)": ["(17) fails" if cost is None else cost for cost in predicted],
    "Cost by solving": [result.cost if result else NO_TARIFF for result in played],
}
table(HEADER, [[name, *row] for name, row in table2.items()])

# %% [markdown]
# *Table II: the error per slot, the variance of $w - r$ and the leader's cost, for $T$ slots.*

# %% tags=["remove-input"]
# Offer the numbers of Table II for download
as_decimals, blanks = {}, ["", "(17) fails", NO_TARIFF]
for heading, row in table2.items():
    as_decimals[heading] = ["" if cell in blanks else float(Fraction(cell)) for cell in row]
csv_file("table-2.csv", {"T": list(games), **as_decimals})

# %% [markdown]
# Every digit agrees. For the variances that is no evidence, since we fitted them. But the printed costs do follow from them, and users really reach those costs.
#
# The paper states no caps for this table. The caps of $2 g_i / T$ in its Figure 5 would break condition (17), as the last exercise shows.

# %% tags=["remove-cell"]
# Guard the text about Table II
with guard():
    later = paper.figure5()
    quoted("caps of ${} g_i / T$", later.cap[0] * 24 / later.demand[0])
    check(None not in predicted, "condition (17) holds, so formula (18) gives the cost")
    close([result.cost for result in played], predicted, "users really reach the costs of (18)")
    check(list(games) == list(PAPER_COSTS), "the table has the paper's four columns")
    for place, (count, ours) in enumerate(games.items()):
        shown_error = str(table2["Error δ, computed"][place])
        check(shown_error == PAPER_ERRORS[count], "every digit agrees")
        printed(ours.surplus.var(), PAPER_VARIANCES[count], f"the variance for {count} slots")
        printed(predicted[place], PAPER_COSTS[count], f"the cost for {count} slots")


# %% tags=["evidence", "hide-cell"]
# Solve a game under the paper's forecast, with the general solver
def under_papers_forecast(game: Game) -> Equilibrium:
    return nash_equilibrium(game, paper.forecast_tariff(game, PAPER_FORECAST / game.n_slots))


paper_results = {slots: under_papers_forecast(game) for slots, game in paper_games.items()}

# %% tags=["evidence", "hide-cell"]
# Compare each column of Table II with formula (18), and with the solved game
missed = PAPER_FORECAST - (PAPER_REGULAR - PAPER_RENEWABLE)
on_table = []
for slots, paper_game in paper_games.items():
    its_forecast, settled = PAPER_FORECAST / slots, paper_results[slots]
    its_error = paper.forecast_error(paper_game, its_forecast)
    data = data_of(paper_game) | {nu: settled.schedule, delta: its_error}
    cost_by_18 = paper.forecast_cost(paper_game, its_forecast)
    on_table += [
        exact(str(missed / slots) == PAPER_ERRORS[slots], "the printed totals give each δ"),
        close(its_error, missed / slots, "the four games have these errors"),
        check(paper.condition17(paper_game, its_forecast).holds, "all four meet (17)"),
        close(settled.cost, cost_by_18, "solving each game gives the cost (18)"),
        verify(cost_formula, [data], "each solved game meets (18) as this page shows it"),
        printed(paper_game.surplus.var(), PAPER_VARIANCES[slots], f"the variance at T = {slots}"),
        printed(cost_by_18, PAPER_COSTS[slots], f"the cost (18) at T = {slots}"),
    ]

# %% tags=["evidence", "hide-input"]
# Give the verdict on Table II
our_ratio = 24 * paper_games[24].cap[0] / paper_games[24].demand[0]
record(
    "Table II",
    "With its variances fitted, every printed digit is met, by the cost formula (18) and by "
    "solving the game. Condition (17) needs bounds that the paper does not state; ours are "
    rf"$\nu_i^{{\max}} = {our_ratio:g} g_i / T$.",
    FITTED,
    *on_table,
    uses=["Theorem 3.2", "Figure 4"],
)

# %% [markdown]
# ### Without the fit
#
# Did our fit cause the fall? Here is the day without clouds, with nothing fitted.

# %% tags=["hide-input"]
# Solve the same game on a day without clouds
clear_days = [cut_into(slots, renewable_power(came_renewable)) for slots in games]
clear_results = [by_solving(game) for game in clear_days]
clear_variances = [game.surplus.var() for game in clear_days]
clear_costs = [result.cost if result else NO_TARIFF for result in clear_results]
table(HEADER, [["Variance, GWh²", *clear_variances], ["Cost, GWh²", *clear_costs]])

# %% [markdown]
# The trend is the same. Twice as many slots cost about a quarter as much, just as the paper derives.

# %% tags=["remove-cell"]
# Guard the text about the day without clouds
with guard():
    check(None not in clear_results, "the forecast tariff exists on the clear day")
    close(
        clear_costs, [by_formula(each) or 0 for each in clear_days], "its costs are those of (18)"
    )
    # The cost times T squared is the same for all T if doubling T quarters it.
    scaled = np.array(clear_costs) * np.array(list(games)) ** 2
    close(scaled, scaled[0], "twice as many slots cost about a quarter", 0.04 * scaled[0])

# %% [markdown]
# ## What is it that falls?
#
# The cost is a variance of *energy per slot*. Halve the length of the slots, and every point in Figure 4 roughly halves. A variance is a mean of squares, so it drops to about a quarter before anyone has done anything.
#
# A power station feels *power*, which is energy divided by the length of the slot. So the second row below divides the cost by the square of that length.
#
# That row still compares unlike things, because a long slot averages away the swings inside it. So the third row measures all four on one clock, minute by minute. The users draw steady power within each slot.


# %% tags=["hide-input"]
# Measure the same supply as energy and as power
def three_variances(result: Equilibrium) -> list[float]:
    hours = 24 / result.game.n_slots
    users_power = 60 * slot_energy(result.flexible / hours, 24 * 60)  # in each minute
    return [result.cost, result.cost / hours**2, np.var(users_power + regular - renewable)]


measures = ["energy per slot, GWh²", "mean power per slot, GW²", "power by the minute, GW²"]
measured = [three_variances(result) if result else 3 * [NO_TARIFF] for result in played]
by_measure = zip(measures, *measured, strict=True)
table(HEADER, [[f"Variance of {measure}", *row] for measure, *row in by_measure])

# %% [markdown]
# From 24 to 60 slots the paper's cost falls by 82%. As a variance of each slot's mean power it rises slightly. That holds for the printed costs too, so it owes nothing to our curves.
#
# The last row shows a real gain of 13% on our curves: users can follow the clouds within the hour. But the swing that the wrong forecast causes is untouched. Add up the half-hour slots in pairs, and you get exactly the hourly supply drawn here.

# %% tags=["hide-input"]
# Draw the hourly day under the forecast tariff
whole = by_solving(hourly)
if whole:
    picture = day(whole, unit="GWh", slot_hours=1)
else:
    limit = need + 24 * hourly.surplus.min()
    picture = Markdown(
        "This forecast is too hopeful: the scale of (15) is not positive in every hour, so there "
        "is no tariff. The expected renewable energy less the expected regular demand must be "
        f"below {limit:.1f} GWh."
    )
picture

# %% [markdown]
# *Under the forecast tariff (15), the dip at noon becomes a bump. The hopeful forecast made the scale too small by the same amount in every slot. So noon stands out more, and the users move too much energy there.*

# %% tags=["remove-cell"]
# Guard the text about energy and power
with guard():
    check(None not in [whole, *played], "the forecast tariff exists")
    first, last = np.array(measured[0]), np.array(measured[-1])
    falls = 1 - last / first
    ends = slot_counts[0], slot_counts[-1]
    quoted("From {} to {} slots the paper's cost falls by {:.0%}", *ends, falls[0])
    quoted("a real gain of {:.0%}", falls[2])
    check(falls[1] < 0, "the variance of each slot's mean power rises")
    paired = by_solving(cut_into(48)).controllable.reshape(24, 2).sum(axis=1)
    close(picture.data("Under this tariff"), paired, "half-hour slots add up to the hourly supply")
    check(whole.controllable.argmax() in (11, 12), "the dip at noon becomes a bump")

# %% tags=["evidence", "hide-cell"]
# Halve the slots, and turn each cost into a variance of power
clear_24 = under_papers_forecast(paper.table2(24, fitted=False)).cost
clear_48 = under_papers_forecast(paper.table2(48, fitted=False)).cost
in_pairs = paper_results[48].controllable.reshape(24, 2).sum(axis=1)
printed_power, solved_power = [], []
for slots, printed_cost in PAPER_COSTS.items():
    hours = Fraction(24, slots)
    printed_power.append(Fraction(printed_cost) / hours**2)
    solved_power.append(paper_results[slots].cost / hours**2)

on_shorter_slots = [
    close(
        clear_48 / clear_24,
        1 / 4,
        "on the day with no fitted cloud, 48 slots cost about a quarter of what 24 do",
        0.01,
    ),
    close(in_pairs, paper_results[24].controllable, "48 slots and 24 give the same hourly supply"),
    exact(min(printed_power[1:]) > printed_power[0], "as power, the printed costs do not fall"),
    check(np.diff(solved_power) > 0, "as power, the costs of our four games rise with $T$"),
]

# %% tags=["evidence", "hide-input"]
# Give the verdict on shorter slots
record(
    "Shorter slots lower the cost",
    "The leader's cost (1) falls nearly as the square of the slot length, as the paper derives. "
    "That is mostly a change of unit. Divide each cost in Table II by that square, so that it is "
    "a variance of power, and it no longer falls.",
    REMARK,
    *on_shorter_slots,
    uses=["Table II"],
)

# %% [markdown]
# ## Try it yourself
#
# Cut the day much finer. The cost all but vanishes, while the variance of power settles. Then change the forecast. What does a perfect one cost, and how hopeful may it be?

# %%
my_slot_counts = [24, 96, 288]
my_renewable, my_regular = 125, 120  # GWh: the forecast for the whole day

# %% tags=["hide-input"]
# Solve each game, say whether condition (17) holds, and draw the last
my_rows, my_results = [], []
for my_count in my_slot_counts:
    my_game = cut_into(my_count)
    my_forecast = (my_regular - my_renewable) / my_count
    condition = paper.condition17(my_game, my_forecast)
    if condition.too_low:
        why = f"fails: the scale is not positive in {name_slots(condition.too_low)}"
        my_rows.append([my_count, "–", "–", f"{why}, so there is no tariff"])
        continue
    my_results.append(nash_equilibrium(my_game, paper.forecast_tariff(my_game, my_forecast)))
    my_cost, lesson = my_results[-1].cost, "holds"
    if condition.too_high:
        lesson = f"fails: caps bind in {name_slots(condition.too_high)}, so (18) does not apply"
    my_rows.append([my_count, my_cost, my_cost * (my_count / 24) ** 2, lesson])
display(table(["Slots", "Cost, GWh²", "As power, GW²", "Condition (17)"], my_rows, digits=3))
if my_results:
    my_count = my_results[-1].game.n_slots
    display(day(my_results[-1], title=f"{my_count} slots", unit="GWh", slot_hours=24 / my_count))

# %% tags=["remove-cell"]
# Guard the text about finer slots
with guard():
    check(len(my_results) > 1, "the day is cut in several ways that have a tariff")
    check(my_results[-1].cost < 0.01 * my_results[0].cost, "the cost all but vanishes")
    in_power = [each.cost * (each.game.n_slots / 24) ** 2 for each in my_results[-2:]]
    check(np.ptp(in_power) < 0.01 * in_power[-1], "the variance of power settles")

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: Too hopeful or too gloomy?
#
# Suppose that the forecast had missed by the same 16 GWh in the other direction. Find the cost for $T = 24$ from the printed numbers. Which mistake is worse?

# %% [markdown]
# #### Solution

# %% [markdown]
# The factor is now $(16/57.6)^2 = 25/324$. So the cost is 0.13 GWh², about a fifth of the hopeful forecast's 0.68. A gloomy forecast evens out the scale, and at worst leaves the users near uniform use. A hopeful one sharpens the scale. Its factor grows without bound as $T\delta$ nears $-g_{\mathcal N}$, until the capacity condition (17) fails.

# %% tags=["remove-cell"]
# Guard the numbers of this solution, which are the paper's
with guard():
    printed_game = paper_games[24]
    needed = Fraction(f"{printed_game.total_demand:.1f}")
    gloomy = paper.forecast_cost(printed_game, float(-missed) / 24 - printed_game.surplus.mean())
    hopeful, milder = paper_results[24].cost, (missed / (needed - missed)) ** 2
    quoted("missed by the same {} GWh", -missed)
    quoted("the cost for $T = {}$", printed_game.n_slots)
    quoted("The factor is now $({}/{:.1f})^2 = {:/}$", -missed, needed - missed, milder)
    quoted("cost is {:.2f} GWh², about a fifth of the hopeful forecast's {:.2f}", gloomy, hopeful)
    close(gloomy, milder * printed_game.surplus.var(), "the gloomy forecast has this factor")
    check(round(hopeful / gloomy) == 5, "the gloomy forecast costs about a fifth")

# %% [markdown]
# ### Exercise 2: Break the capacity condition
#
# Take $T = 24$ and caps of $2 g_i / T$. Show that no surplus with variance 1.74 meets the capacity condition (17). *Hint:* how far can the scale be from its mean?

# %% [markdown]
# #### Solution

# %% [markdown]
# The scale is the surplus plus a constant, so it has the same variance. Its mean is $(41.6 - 16)/24$. Each user's load is proportional to the scale, so with these caps the scale must lie between 0 and twice its mean. So no value is further from the mean than the mean itself. The variance is then at most the square of the mean, which is 1.14. That is less than 1.74.

# %% tags=["remove-cell"]
# Guard the numbers of this solution, which are the paper's
with guard():
    printed_game = paper_games[24]
    mean_scale = paper.forecast_scale(printed_game, PAPER_FORECAST / 24).mean()
    needed = printed_game.total_demand
    quoted("Take $T = {}$", printed_game.n_slots)
    quoted("with variance {} meets", PAPER_VARIANCES[24])
    quoted("Its mean is $({:.1f} - {})/{}$", needed, -missed, printed_game.n_slots)
    quoted("which is {:.2f}. That is less than {}", mean_scale**2, PAPER_VARIANCES[24])
    close(mean_scale, (needed + missed) / 24, "the scale has this mean")
    for count, loose in paper_games.items():
        tight = replace(loose, cap=2 * loose.demand / count)
        check(not paper.condition17(tight, PAPER_FORECAST / count), "these caps break (17)")
        check(((needed + missed) / count) ** 2 < loose.surplus.var(), "the variance is too large")

# %% [markdown]
# ## What we learned
#
# - One pair of curves, with two fitted constants, meets every digit of Table II. It needs looser caps than the paper's Figure 5 has.
# - Shorter slots do lower the cost, but mostly because each slot holds less energy. To undo a wrong forecast, the leader needs a better forecast, or [a tariff that uses none](no-forecast.ipynb).
#
# Next: what the paper does [when its condition fails](algorithms.ipynb).
