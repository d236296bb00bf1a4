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
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

begin(r"""
the whole day is $-5$ GWh, where the truth is 11 GWh
that is $T\delta = -16$ GWh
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
from gridlib.claims import (
    FITTED,
    REMARK,
    check,
    close,
    exact,
    printed,
    quoted,
    record,
    refused,
)
from gridlib.display import table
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

# %% [markdown]
# The forecast of $r - w$ for the whole day is $-5$ GWh, where the truth is 11 GWh. With $\delta$ as the error per slot, that is $T\delta = -16$ GWh.
#
# The tariff's scale is then the target plus $\delta$, and each user follows that wrong shape. The capacity condition (17) says that their bounds let them. If so, Theorem 3.2, [proved later](forecast-error.ipynb), gives the leader's cost.

# %% tags=["hide-input"]
# Show the cost formula (18)
delta = unknown(r"\delta")
with as_written():
    cost_formula = Eq(leader_cost, (T * delta / (g_N + T * delta)) ** 2 * surplus_variance)
show(cost_formula, tag=18)

# %% [markdown]
# The users need 41.6 GWh. That fixes the first factor of the cost at $(16/25.6)^2 = 25/64$, however the day is cut into slots. Only the variance depends on $T$.

# %% tags=["remove-cell"]
# Check the numbers in the text above
forecast = Fraction(str(expected_regular)) - Fraction(str(expected_renewable))
truth = Fraction(str(came_regular)) - Fraction(str(came_renewable))
missed, needed = forecast - truth, Fraction(str(need))
factor = (missed / (needed + missed)) ** 2
quoted("the whole day is ${}$ GWh, where the truth is {} GWh", forecast, truth)
quoted(r"that is $T\delta = {}$ GWh", missed)
quoted("The users need {:.1f} GWh", need)
quoted("the cost at $({}/{:.1f})^2 = {:/}$", -missed, needed + missed, factor)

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


games, hourly = {slots: cut_into(slots) for slots in slot_counts}, cut_into(24)
figure4 = sampled_curves(renewable, regular, slot_counts)
figure4

# %% [markdown]
# *Figure 4, on our curves. Top: power. Below: the energy in each of $T$ slots, which is the area under the power curve. With half-hour slots the points lie half as high as with hourly ones, though the day is the same.*

# %% tags=["remove-input"]
# Offer the numbers of Figure 4 for download
CURVES = ["Renewable supply", "Regular demand"]
supplies, demands = ([figure4.data(f"{name}, T = {k}") for k in slot_counts] for name in CURVES)
by_the_minute = {f"{name} (GW)": figure4.data(name) for name in CURVES}
by_the_slot = {
    "T": np.repeat(slot_counts, slot_counts),
    "Slot": [slot + 1 for slots in slot_counts for slot in range(slots)],
    "Renewable supply (GWh)": np.concatenate(supplies),
    "Regular demand (GWh)": np.concatenate(demands),
}
display(
    csv_file("figure-4-power.csv", {"Minute": range(1, renewable.size + 1), **by_the_minute}),
    csv_file("figure-4-energy.csv", by_the_slot),
)

# %% tags=["remove-cell"]
# Check the fit, and that this is the library's day
close(paper.fit_table2(), weather, "the weather is the best fit to Table II", 5e-5)
quoted("gives {:.0%} of the renewable energy, and a cloud takes {:.0%} of its light", *weather)
stored = paper.table2(24)
close(
    [*hourly.surplus, *hourly.cap],
    [*stored.surplus, *stored.cap],
    "the day is the one in gridlib.paper",
)

# %% tags=["remove-input"]
# Give the verdict on Figure 4
in_table = np.concatenate([game.surplus for game in games.values()])
record(
    "Figure 4",
    f"One pair of power curves, integrated over {', '.join(map(str, slot_counts[:-1]))} or {slot_counts[-1]} "
    "slots, has the printed totals and gives the data for Table II.",
    FITTED,
    close([points.sum() for points in supplies], 110.1, "the renewable total is the printed one"),
    close([points.sum() for points in demands], 121.1, "the regular total is the printed one"),
    close(np.concatenate(supplies) - np.concatenate(demands), in_table, "Table II uses the points"),
)

# %% [markdown]
# ## The costs, computed twice: Table II
#
# We find each cost by formula (18), and again by handing the forecast tariff to a general solver.


# %% tags=["hide-input"]
# Explain a forecast that leaves no tariff
def require_a_tariff(game: Game, per_slot: float) -> None:
    if too_low := paper.condition17(game, per_slot).too_low:
        limit = game.total_demand + game.n_slots * game.surplus.min()
        raise InputError(
            "this forecast is too hopeful. The scale of (15) is not positive in "
            f"{name_slots(too_low)}, so condition (17) fails and there is no tariff. "
            "With this flexible demand, the day's expected renewable energy less its "
            f"expected regular demand must be below {limit:.1f} GWh."
        )


# %%
def under_forecast(game: Game) -> Equilibrium:
    per_slot = (expected_regular - expected_renewable) / game.n_slots
    require_a_tariff(game, per_slot)
    return nash_equilibrium(game, paper.forecast_tariff(game, per_slot))


error = (expected_regular - expected_renewable) - (came_regular - came_renewable)
variances = np.array([game.surplus.var() for game in games.values()])
by_formula = (error / (need + error)) ** 2 * variances
played = [under_forecast(game) for game in games.values()]
by_solving = np.array([result.controllable.var() for result in played])

# %% tags=["hide-input"]
# Set the paper's Table II beside ours
PAPER_ERRORS = {24: "-2/3", 36: "-4/9", 48: "-1/3", 60: "-4/15"}
PAPER_VARIANCES = {24: "1.74", 36: "0.84", 48: "0.48", 60: "0.31"}
PAPER_COSTS = {24: "0.68", 36: "0.33", 48: "0.19", 60: "0.12"}
HEADER = ["$T$", *map(str, games)]
errors = [paper.forecast_error(game, float(forecast) / slots) for slots, game in games.items()]
table2 = {
    "Error δ in the paper, GWh": [PAPER_ERRORS.get(slots, "") for slots in games],
    "Error δ, computed": [Fraction(each).limit_denominator(1000) for each in errors],
    "Variance in the paper, GWh²": [PAPER_VARIANCES.get(slots, "") for slots in games],
    "Variance, fitted": variances,
    "Cost in the paper, GWh²": [PAPER_COSTS.get(slots, "") for slots in games],
    "Cost by formula (18)": by_formula,
    "Cost by solving": by_solving,
}
table(HEADER, [[name, *row] for name, row in table2.items()])

# %% [markdown]
# *Table II: the error per slot, the variance of $w - r$ and the leader's cost, for $T$ slots.*

# %% tags=["remove-input"]
# Offer the numbers of Table II for download
as_decimals = {
    name: [float(Fraction(cell)) if cell != "" else cell for cell in row]
    for name, row in table2.items()
}
csv_file("table-2.csv", {"T": list(games), **as_decimals})

# %% [markdown]
# Every digit agrees. For the variances that is no evidence, since we fitted them. But the printed costs do follow from them, and users really reach those costs.
#
# The paper states no caps for this table. The caps of $2 g_i / T$ in its Figure 5 would break condition (17), as the last exercise shows.

# %% tags=["remove-cell"]
# Check the numbers in the text above
forecasts = [float(forecast) / slots for slots in games]
applies = check(
    all(map(paper.condition17, games.values(), forecasts)),
    "condition (17) holds, so formula (18) gives the cost",
)
later = paper.figure5()
later_ratio = later.cap[0] * 24 / later.demand[0]
quoted("caps of ${} g_i / T$", later_ratio)
first_column = data_of(played[0].game) | {nu: played[0].schedule, delta: errors[0]}

# %% tags=["remove-input"]
# Give the verdict on Table II
record(
    "Table II",
    "With its variances fitted, every printed digit is met, by the cost formula (18) and by "
    f"solving the game. Condition (17) needs bounds that the paper does not state; ours are "
    rf"$\nu_i^{{\max}} = {cap_ratio:g} g_i / T$.",
    FITTED,
    exact({k: str(missed / k) for k in games} == PAPER_ERRORS, "the errors δ are the printed ones"),
    close(errors, [missed / slots for slots in games], "the games have those errors"),
    *map(printed, variances, PAPER_VARIANCES.values(), [f"the variance at T = {k}" for k in games]),
    *map(printed, by_formula, PAPER_COSTS.values(), [f"the cost at T = {k}" for k in games]),
    close(by_solving, by_formula, "solving the game gives the cost (18)"),
    verify(cost_formula, [first_column], "the solved game meets (18) as it is shown here"),
    applies,
    uses=["Theorem 3.2", "Figure 4"],
)

# %% [markdown]
# ### Without the fit
#
# Did our fit cause the fall? Here is the day without clouds, with nothing fitted.

# %% tags=["hide-input"]
# Solve the same game on a day without clouds
clear_days = [cut_into(slots, renewable_power(came_renewable)) for slots in games]
clear_costs = np.array([under_forecast(game).cost for game in clear_days])
clear_variances = np.array([game.surplus.var() for game in clear_days])
table(HEADER, [["Variance, GWh²", *clear_variances], ["Cost, GWh²", *clear_costs]])

# %% [markdown]
# The trend is the same. Twice as many slots cost about a quarter as much, just as the paper derives.
#
# ## What is it that falls?
#
# The cost is a variance of *energy per slot*. Halve the length of the slots, and every point in Figure 4 roughly halves. A variance is a mean of squares, so it drops to about a quarter before anyone has done anything.
#
# A power station feels *power*, which is energy divided by the length of the slot. So the second row below divides the cost by the square of that length.
#
# That row still compares unlike things, because a long slot averages away the swings inside it. So the third row measures all four on one clock, minute by minute. The users draw steady power within each slot.

# %% tags=["hide-input"]
# Measure the same supply as energy and as power
hours = 24 / np.array(list(games))
as_power, by_minute = by_solving / hours**2, []
for result, length in zip(played, hours, strict=True):
    slot_of_minute = np.arange(renewable.size) * result.game.n_slots // renewable.size
    by_minute.append(np.var(result.flexible[slot_of_minute] / length + regular - renewable))

names = ["energy per slot, GWh²", "mean power per slot, GW²", "power by the minute, GW²"]
rows = zip(names, [by_solving, as_power, by_minute], strict=True)
table(HEADER, [[f"Variance of {name}", *row] for name, row in rows])

# %% [markdown]
# From 24 to 60 slots the paper's cost falls by 82%. As a variance of each slot's mean power it rises slightly. That holds for the printed costs too, so it owes nothing to our curves.
#
# The last row shows a real gain of 13% on our curves: users can follow the clouds within the hour. But the swing that the wrong forecast causes is untouched. Add up the half-hour slots in pairs, and you get exactly the hourly supply drawn here.

# %% tags=["hide-input"]
# Draw the hourly day under the forecast tariff
whole, halves = under_forecast(hourly), under_forecast(cut_into(48))
picture = day(whole, unit="GWh", slot_hours=1)
picture

# %% [markdown]
# *Under the forecast tariff (15), the dip at noon becomes a bump. The hopeful forecast made the scale too small by the same amount in every slot. So noon stands out more, and the users move too much energy there.*

# %% tags=["remove-cell"]
# Check the numbers in the text above
close(clear_costs, float(factor) * clear_variances, "the clear day's costs are those of (18)")
clear_halves, clear_whole = (cut_into(k, renewable_power(came_renewable)) for k in (48, 24))
ratio = under_forecast(clear_halves).cost / under_forecast(clear_whole).cost
quartered = close(ratio, 1 / 4, "48 slots cost about a quarter of what 24 do", 0.01)
paired = halves.controllable.reshape(24, 2).sum(axis=1)
same_hours = close(picture.data("Under this tariff"), paired, "24 and 48 slots give the same hours")
check(whole.controllable.argmax() in (11, 12), "the bump is at noon")
fall = 1 - by_solving[-1] / by_solving[0]
quoted(
    "From {} to {} slots the paper's cost falls by {:.0%}", slot_counts[0], slot_counts[-1], fall
)
quoted("a real gain of {:.0%}", 1 - by_minute[-1] / by_minute[0])

# %% tags=["remove-input"]
# Give the verdict on shorter slots
printed_power = [Fraction(cost) * Fraction(k, 24) ** 2 for k, cost in PAPER_COSTS.items()]
record(
    "Shorter slots lower the cost",
    "The leader's cost (1) falls nearly as the square of the slot length, as the paper derives. "
    "That is mostly a change of unit. Divide each cost in Table II by that square, so that it is "
    "a variance of power, and it no longer falls.",
    REMARK,
    quartered,
    same_hours,
    exact(min(printed_power[1:]) > printed_power[0], "the printed costs, as power, do not fall"),
    check(np.diff(as_power) > 0, "our costs, as power, do not fall"),
    uses=["Table II"],
)

# %% [markdown]
# ## Try it yourself
#
# Cut the day much finer. The cost all but vanishes, while the variance of power levels off. Then change the forecast. What does a perfect one cost, and how hopeful may it be?

# %%
my_slot_counts = [24, 96, 288]
my_renewable, my_regular = 125, 120  # GWh: the forecast for the whole day

# %% tags=["hide-input"]
# Solve each game, say whether condition (17) holds, and draw the last
my_rows, my_results = [], []
for count in my_slot_counts:
    my_game = cut_into(count)
    my_forecast = (my_regular - my_renewable) / count
    condition = paper.condition17(my_game, my_forecast)
    if condition.too_low:
        why = f"fails: the scale is not positive in {name_slots(condition.too_low)}"
        my_rows.append([count, "–", "–", f"{why}, so there is no tariff"])
        continue
    my_results.append(nash_equilibrium(my_game, paper.forecast_tariff(my_game, my_forecast)))
    cost, lesson = my_results[-1].cost, "holds"
    if condition.too_high:
        lesson = f"fails: caps bind in {name_slots(condition.too_high)}, so (18) does not apply"
    my_rows.append([count, cost, cost * (count / 24) ** 2, lesson])
display(table(["Slots", "Cost, GWh²", "As power, GW²", "Condition (17)"], my_rows, digits=3))
for result in my_results[-1:]:
    count = result.game.n_slots
    display(day(result, title=f"{count} slots", unit="GWh", slot_hours=24 / count))

# %% tags=["remove-cell"]
# Check the text about finer slots
in_power = [result.cost * (result.game.n_slots / 24) ** 2 for result in my_results[-2:]]
vanishes = bool(my_results) and my_results[-1].cost < 0.01 * whole.cost
check(vanishes, "the cost all but vanishes")
check(len(in_power) == 2 and np.ptp(in_power) < 0.01 * in_power[-1], "the power levels off")

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise: Too hopeful or too gloomy?
#
# Suppose that the forecast had missed by the same 16 GWh in the other direction. Find the cost for $T = 24$ from the printed numbers. Which mistake is worse?

# %% [markdown]
# #### Solution

# %% [markdown]
# The factor is now $(16/57.6)^2 = 25/324$. So the cost is 0.13 GWh², about a fifth of the hopeful forecast's 0.68. A gloomy forecast flattens the scale, and at worst leaves the users near uniform use. A hopeful one sharpens the scale. Its factor grows without bound as $T\delta$ nears $-g_{\mathcal N}$, until the capacity condition (17) fails.

# %% tags=["remove-cell"]
# Check the solution
gloomy = paper.forecast_cost(hourly, float(-missed) / 24 - hourly.surplus.mean())
milder = (missed / (needed - missed)) ** 2
close(gloomy, milder * hourly.surplus.var(), "the gloomy forecast has this factor")
check(round(factor / milder) == 5, "the gloomy forecast costs about a fifth")
quoted("missed by the same {} GWh", -missed)
quoted("the cost for $T = {}$", hourly.n_slots)
quoted("The factor is now $({}/{:.1f})^2 = {:/}$", -missed, needed - missed, milder)
quoted("cost is {:.2f} GWh², about a fifth of the hopeful forecast's {:.2f}", gloomy, whole.cost)

# %% [markdown]
# ### Exercise: Break the capacity condition
#
# Take $T = 24$ and caps of $2 g_i / T$. Show that no surplus with variance 1.74 meets the capacity condition (17). *Hint:* how far can the scale be from its mean?

# %% [markdown]
# #### Solution

# %% [markdown]
# The scale is the surplus plus a constant, so it has the same variance. Its mean is $(41.6 - 16)/24$. Each user's load is proportional to the scale, so with these caps the scale must lie between 0 and twice its mean. So no value is further from the mean than the mean itself. The variance is then at most the square of the mean, which is 1.14. That is less than 1.74.

# %% tags=["remove-cell"]
# Check the solution
for slots, game in games.items():
    tight = replace(game, cap=later_ratio * game.demand / slots)
    with refused(f"formula (18) with these caps and {slots} slots", paper.ConditionError):
        paper.forecast_cost(tight, float(forecast) / slots)
    check(((needed + missed) / slots) ** 2 < game.surplus.var(), "the variance is too large")
mean_scale = paper.forecast_scale(hourly, float(forecast) / 24).mean()
close(mean_scale, (needed + missed) / hourly.n_slots, "the scale has this mean")
quoted("Take $T = {}$", hourly.n_slots)
quoted("with variance {} meets", PAPER_VARIANCES[24])
quoted("Its mean is $({:.1f} - {})/{}$", need, -missed, hourly.n_slots)
quoted("which is {:.2f}. That is less than {}", mean_scale**2, PAPER_VARIANCES[24])

# %% [markdown]
# ## What we learned
#
# - One pair of curves, with two fitted constants, meets every digit of Table II. It needs looser caps than the paper's Figure 5 has.
# - Shorter slots do lower the cost, but mostly because each slot holds less energy. To undo a wrong forecast, the leader needs a better forecast, or [a price that uses none](no-forecast.ipynb).
#
# Next: what the paper does [when its condition fails](algorithms.ipynb).
