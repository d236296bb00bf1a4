# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figures 2 and 3
#
# ```{admonition} The question
# :class: question
# The paper shows two days on which its tariff makes the controllable supply flat. Can they be rebuilt from the numbers that it prints?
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
from 6 to 18 h and gives 20% of the renewable
with more of its energy from the sun
and with tighter caps
the users run at their caps through midday
and a dip remains
Would the $\theta = 2$
about 3.07, so 2 would not do
a renewable share of 65.84% and a flexible share of 25.29%
Figure 5 prints 62.22% and 29.41%
$65.84 / 74.71$ in one
Both are 0.881
$62.22 / 70.59$ in the other
each runs at about three times their mean load
""")

# %% tags=["hide-input"]
# Import the tools
from dataclasses import replace

import numpy as np

from gridlib import Game, InputError, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib.claims import FITTED, check, close, printed, quoted, record
from gridlib.display import Markdown, number, table
from gridlib.download import csv_file
from gridlib.paper.curves import HOURS, regular_power, renewable_power, slot_energy
from gridlib.paper.examples import REGULAR_ENERGY
from gridlib.paper.formulas import name_slots
from gridlib.plots.day import day

# %% tags=["evidence", "hide-cell"]
# Note the renewable and the flexible share, in per cent, that the paper prints for each figure
PRINTED = {2: ("65.84", "25.29"), 3: ("100", "33.64"), 5: ("62.22", "29.41")}


def shares(game: Game) -> tuple[float, float]:
    """Renewable supply and flexible demand, each as a percentage of all energy."""
    energy = game.regular.sum() + game.total_demand
    return 100 * game.renewable.sum() / energy, 100 * game.total_demand / energy


# %% [markdown]
# ## What can be checked
#
# For each figure the paper prints the renewable and the flexible share of all energy. It plots its curves, but gives no numbers for them, and we had its text without the pictures. So we build a plausible day with those shares, which may look quite unlike the paper's.
#
# Our sun shines from 6 to 18 h and gives 20% of the renewable energy. Wind and regular demand both peak in the morning and the evening. We chose these shapes so that the paper's conditions hold. The day's total of regular demand comes from Figure 5, and the unit, GWh, from Table II.


# %%
def day_with(renewable_share: float, flexible_share: float, cap_ratio: float = 4) -> Game:
    if not 0 < flexible_share < 1:
        raise InputError(f"flexible_share is {flexible_share}: keep it between 0 and 1.")
    if not renewable_share >= 0:
        raise InputError(f"renewable_share is {renewable_share}: give 0 or more.")
    energy = REGULAR_ENERGY / (1 - flexible_share)
    sizes = np.arange(1, 11)
    demand = flexible_share * energy * sizes / sizes.sum()
    return Game(
        renewable=slot_energy(renewable_power(renewable_share * energy), 24),
        regular=slot_energy(regular_power(REGULAR_ENERGY), 24),
        demand=demand,
        cap=cap_ratio * demand / 24,
    )


mixed = day_with(renewable_share=0.6584, flexible_share=0.2529)  # Figure 2

# %% tags=["remove-cell"]
# Guard the description of our day
with guard():
    daylight = HOURS[renewable_power(1, solar_share=1) > 0]
    sun = slot_energy(renewable_power(mixed.renewable.sum(), solar_share=1), 24)
    wind = slot_energy(renewable_power(mixed.renewable.sum(), solar_share=0), 24)
    solar = (mixed.renewable - wind)[12] / max((sun - wind)[12], 1e-9)
    quoted("from {:.0f} to {:.0f} h and gives {:.0%} of the renewable", *daylight[[0, -1]], solar)
    close(mixed.renewable, solar * sun + (1 - solar) * wind, "the day is a mix of sun and wind")

# %% [markdown]
# ## A flat controllable supply: Figure 2
#
# On this day the capacity condition (12) holds: every user can take their share of the target $\tilde w^*$. So the leader's best tariff is the paper's formula (9). We hand it to a general solver, which knows only that each user wants the smallest bill.

# %%
solved = nash_equilibrium(mixed, stackelberg_equilibrium(mixed).tariff)
figure2 = day(solved, unit="GWh", slot_hours=24 / mixed.n_slots, schedules=True)
figure2

# %% [markdown]
# *Figure 2, on our curves. Top: all demand runs parallel to renewable supply. Middle: the gap between them, the controllable supply, is flat. Uniform use would leave a dip. Bottom: every user follows the same shape. Each strip is scaled to that user's peak.*

# %% tags=["remove-cell"]
# Guard the text about Figure 2, and that the verdict below is about this day
with guard():
    check(paper.condition12(mixed).holds, "(12) holds, so the best tariff is formula (9)")
    gap = figure2.data("_all demand") - figure2.data("Renewable supply")
    close([gap, figure2.data("Under this tariff")], gap.mean(), "the drawn supply is flat")
    check(figure2.data("With uniform use").argmin() in (11, 12), "uniform use would leave a dip")
    stored = paper.figure2()
    close(
        [*mixed.renewable, *mixed.regular, *mixed.demand, *mixed.cap],
        [*stored.renewable, *stored.regular, *stored.demand, *stored.cap],
        "this is the day with the paper's shares, which the verdict on Figure 2 is about",
    )

# %% tags=["remove-input"]
# Offer the numbers of Figure 2 for download
csv_file("figure-2.csv", figure2.columns)

# %% [markdown]
# In the table, a **fitted** value agrees with the paper because we made it agree, so it is no evidence. A **chosen** value is ours. A **computed** value could have come out wrong.

# %% tags=["hide-input"]
# Say where each value of Figure 2 comes from
SOURCES = ["Value", "Paper", "Here", "Source"]


def as_in_paper(game: Game, figure: int, conditions: list[paper.Condition]) -> list[list]:
    """Rows for the two shares and the conditions. Only the paper's own values are fitted."""
    names, rows = ["Renewable share, %", "Flexible share, %"], []
    for name, in_paper, here in zip(names, PRINTED[figure], shares(game), strict=True):
        agrees = number(here) == number(float(in_paper))
        rows.append([name, in_paper, here, "fitted" if agrees else "chosen"])
    has_its_shares = all(row[-1] == "fitted" for row in rows)
    for condition in conditions:
        source = "fitted" if condition and has_its_shares else "computed"
        here = "holds" if condition else "fails"
        rows.append([f"Condition {condition.equation}", "holds", here, source])
    return rows


def span(values: np.ndarray) -> str:
    """The one value that all of these round to, or else their range."""
    return " to ".join(dict.fromkeys([number(values.min()), number(values.max())]))


size, capacity = f"{mixed.n_users}, {mixed.n_slots}", paper.condition12(mixed)
tariff_name = "the tariff (9)" if capacity else "the best tariff"
price_name = "Price in every slot" if capacity else "Prices under that tariff"
rows = [
    ["Users, slots", "10, 24", size, "the paper" if size == "10, 24" else "chosen"],
    ["Demands $g_i$, GWh", "–", span(mixed.demand), "chosen"],
    ["Caps over $g_i / T$", "–", span(mixed.cap * mixed.n_slots / mixed.demand), "chosen"],
    *as_in_paper(mixed, 2, [capacity]),
    ["Cost with uniform use, GWh²", "–", mixed.surplus.var(), "computed"],
    [f"Cost under {tariff_name}, GWh²", "0", solved.cost, "computed"],
    [price_name, "–", span(solved.price), "computed"],
]
table(SOURCES, rows)

# %% tags=["evidence", "hide-cell"]
# Solve the day of Figure 2 under the tariff (9), with the general solver
day2 = paper.figure2()
under_9 = nash_equilibrium(day2, paper.optimal_tariff(day2))
leaders_choice = stackelberg_equilibrium(day2).tariff
by_11 = paper.perfect_equilibrium(day2).schedule
on_day2 = [
    check(day2.n_users == 10 and day2.n_slots == 24, "the day has ten users and 24 slots"),
    printed(shares(day2)[0], PRINTED[2][0], "its renewable share, in per cent,"),
    printed(shares(day2)[1], PRINTED[2][1], "its flexible share, in per cent,"),
    check(paper.condition12(day2).holds, "it meets (12)"),
    close(leaders_choice.scale, under_9.tariff.scale, "its best tariff has the scale of (9)"),
    close(under_9.schedule, by_11, "under (9), a general solver finds the schedules (11)"),
    close(np.ptp(under_9.controllable), 0, "the controllable supply is then flat"),
    close(under_9.price, 2 + 1 / day2.n_users, "the price is then $2 + 1/n$ in every slot"),
]

# %% tags=["evidence", "hide-input"]
# Give the verdict on Figure 2
record(
    "Figure 2",
    "On a day built to have the printed percentages and to meet (12), a general solver finds the "
    "users' schedules (11) under the tariff (9), and the controllable supply is flat.",
    FITTED,
    *on_day2,
    uses=["Theorem 3.1"],
)

# %% [markdown]
# ## No controllable supply at all: Figure 3
#
# The paper's Corollary 3.1 makes the supply flat at zero, on two conditions. The surplus condition (13) says that every slot has a surplus, and one that the users are able to take. The balance condition (14) says that renewable supply equals all demand over the day.

# %%
green = day_with(renewable_share=1, flexible_share=0.3364)
soaked = nash_equilibrium(green, stackelberg_equilibrium(green).tariff)
figure3 = day(soaked, unit="GWh", slot_hours=24 / green.n_slots, schedules=True)
figure3

# %% [markdown]
# *Figure 3, on our curves. The users take exactly the surplus, so demand meets renewable supply in every hour. With uniform use the same day would need a power station at night and a battery at noon.*

# %% tags=["remove-cell"]
# Guard the text about Figure 3, and that the verdict below is about this day
with guard():
    close(
        figure3.data("_all demand"),
        figure3.data("Renewable supply"),
        "demand meets renewable supply",
    )
    close(figure3.data("Under this tariff"), 0, "no controllable supply is needed")
    evenly = figure3.data("With uniform use")
    check(evenly[0] > 0 > evenly[12], "uniform use needs supply at night and storage at noon")
    stored = paper.figure3()
    close(
        [*green.renewable, *green.regular, *green.demand, *green.cap],
        [*stored.renewable, *stored.regular, *stored.demand, *stored.cap],
        "this is the day with the paper's shares, which the verdict on Figure 3 is about",
    )

# %% tags=["remove-input"]
# Offer the numbers of Figure 3 for download
csv_file("figure-3.csv", figure3.columns)

# %% tags=["hide-input"]
# Say where each value of Figure 3 comes from
rows = as_in_paper(green, 3, [paper.condition13(green), paper.condition14(green)])
rows.append(["Largest size of $c(t)$, GWh", "0", abs(soaked.controllable).max(), "computed"])
table(SOURCES, rows)

# %% tags=["evidence", "hide-cell"]
# Solve the day of Figure 3 under the leader's best tariff, with the general solver
day3 = paper.figure3()
under_best = nash_equilibrium(day3, stackelberg_equilibrium(day3).tariff)
by_corollary = paper.renewable_only_equilibrium(day3).schedule
on_day3 = [
    close(shares(day3)[0], float(PRINTED[3][0]), "all of the day's energy is renewable"),
    printed(shares(day3)[1], PRINTED[3][1], "its flexible share, in per cent,"),
    check(paper.condition13(day3).holds, "it meets (13)"),
    check(paper.condition14(day3).holds, "it meets (14)"),
    close(under_best.schedule, by_corollary, "a general solver finds the corollary's schedules"),
    close(under_best.flexible, day3.surplus, "they add up to $w(t) - r(t)$ in every slot"),
]

# %% tags=["evidence", "hide-input"]
# Give the verdict on Figure 3
record(
    "Figure 3",
    "On a day built to have the printed percentages and to meet (13) and (14), the flexible users "
    "take exactly w(t) − r(t). No controllable supply is needed.",
    FITTED,
    *on_day3,
    uses=["Corollary 3.1"],
)

# %% [markdown]
# Both days are kind ones, with steady wind and generous caps. [A year of days](year.ipynb) tries varied weather.
#
# ## Try it yourself
#
# Here is a day with more of its energy from the sun and with tighter caps. Even under the best tariff, the users run at their caps through midday, and a dip remains. How loose must the caps be to remove it?

# %%
my_solar_share = 0.3  # of the renewable energy, from 0 to 1
my_flexible_energy = 41.5  # GWh
my_cap_ratio = 3  # each cap over that user's mean load, at least 1

my_needs = np.full(10, my_flexible_energy / 10)
mine = Game(
    renewable=slot_energy(renewable_power(108, my_solar_share), 24),
    regular=slot_energy(regular_power(REGULAR_ENERGY), 24),
    demand=my_needs,
    cap=my_cap_ratio * my_needs / 24,
)
my_best = stackelberg_equilibrium(mine)
day(my_best, unit="GWh", slot_hours=24 / mine.n_slots)

# %% tags=["hide-input"]
# Say whether the capacity condition holds, and what follows
my_condition, lessons = paper.condition12(mine), []
if my_condition.too_low:
    lessons.append(f"The target is not above zero in {name_slots(my_condition.too_low)}.")
if my_condition.too_high:
    lessons.append(f"The target is above the caps in {name_slots(my_condition.too_high)}.")
verdict = "holds" if my_condition else "fails"
lessons.append("The supply is flat." if my_best.perfect else "No tariff makes the supply flat.")
Markdown(f"**The capacity condition (12) {verdict}.** {' '.join(lessons)}")

# %% tags=["remove-cell"]
# Guard the text about this day
with guard():
    midday = slice(11, 13)
    at_caps = np.allclose(my_best.schedule[:, midday], mine.cap[:, None])
    dips = my_best.controllable[midday].max() < np.median(my_best.controllable) - 0.1
    before = paper.figure2()
    at_midday = [each.renewable[midday].sum() / each.renewable.sum() for each in (mine, before)]
    more_sun = at_midday[0] > at_midday[1] + 1e-9
    tighter = my_cap_ratio < before.cap[0] * before.n_slots / before.demand[0] - 1e-9
    quoted("with {} of its energy from the sun", "more" if more_sun else "no more")
    quoted("and with {} caps", "tighter" if tighter else "no tighter")
    quoted("the users run {} their caps through midday", "at" if at_caps else "below")
    quoted("and {} dip remains", "a" if dips else "no")

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: How tight may the caps be?
#
# Give every user in Figure 2 the cap $\theta\, g_i / T$. Find the smallest $\theta$ for which the capacity condition (12) holds, in terms of the target $\tilde w^*$. Would the $\theta = 2$ of the paper's Figure 5 do?

# %% [markdown]
# #### Solution

# %% [markdown]
# User $i$'s share of the target is $\tilde w^*(t)\, g_i / g_{\mathcal N}$. It fits under the cap if $\tilde w^*(t) \le \theta\, g_{\mathcal N} / T$, and $g_{\mathcal N} / T$ is the mean of $\tilde w^*$. So $\theta$ must be at least the peak of $\tilde w^*$ divided by its mean. On our day that is about 3.07, so 2 would not do.

# %% tags=["remove-cell"]
# Guard the numbers of this solution
with guard():
    target, last = paper.flattening_total(mixed), paper.figure5()
    least, in_figure5 = target.max() / target.mean(), last.cap[0] * 24 / last.demand[0]
    quoted(r"Would the $\theta = {}$", in_figure5)
    outcome = "would not do" if in_figure5 < least else "would do"
    quoted("about {:.2f}, so {} {}", least, in_figure5, outcome)
    for ratio, expected in [(1.001 * least, True), (0.999 * least, False)]:
        trial = replace(mixed, cap=ratio * mixed.demand / mixed.n_slots)
        check(paper.condition12(trial).holds == expected, "(12) holds from this ratio upwards")

# %% [markdown]
# ### Exercise 2: Enough energy, at the wrong time
#
# Keep Figure 3's total of renewable energy, but let half of it come from the sun. Remove the caps. Which breaks, the surplus condition (13) or the balance condition (14)? Can any tariff still do without controllable supply?

# %% [markdown]
# #### Solution

# %% [markdown]
# The totals have not changed, so the balance holds. But at night the wind no longer covers regular demand, so there is no surplus. Users can take energy and cannot give it back. So under every tariff those slots need a controllable supply of at least $r(t) - w(t)$.

# %% tags=["remove-cell"]
# Guard this solution
with guard():
    sunny = slot_energy(renewable_power(green.renewable.sum(), solar_share=0.5), green.n_slots)
    dark_nights = replace(green, renewable=sunny, cap=np.inf)
    check(paper.condition14(dark_nights).holds, "the balance holds")
    check(0 in paper.condition13(dark_nights).too_low, "(13) fails at night")
    check(dark_nights.surplus[0] < 0, "at night the wind no longer covers regular demand")

# %% [markdown]
# ### Exercise 3: One day, twice?
#
# Figure 2 prints a renewable share of 65.84% and a flexible share of 25.29%. Figure 5 prints 62.22% and 29.41%. Could the two figures show the same $w$ and $r$?

# %% [markdown]
# #### Solution

# %% [markdown]
# All demand that is not flexible is regular. So the ratio of renewable supply to regular demand is $65.84 / 74.71$ in one figure and $62.22 / 70.59$ in the other. Both are 0.881. They may well be one day with two fleets.

# %% tags=["remove-cell"]
# Guard the numbers of this solution
with guard():
    quoted("a renewable share of {}% and a flexible share of {}%", *PRINTED[2])
    quoted("Figure 5 prints {}% and {}%", *PRINTED[5])
    for figure, phrase in [(2, "${} / {:.2f}$ in one"), (5, "${} / {:.2f}$ in the other")]:
        renewable, flexible = map(float, PRINTED[figure])
        quoted(phrase, renewable, 100 - flexible)
        quoted("Both are {:.3f}", renewable / (100 - flexible))

# %% [markdown]
# ## What we learned
#
# - On days with the printed shares, users behave as the paper predicts. The curves are ours, so this does not reproduce its figures.
# - The formula asks much of the users: at noon on our day, each runs at about three times their mean load.
#
# Next, the leader [gets the forecast wrong](figure-4-table-2.ipynb).

# %% tags=["remove-cell"]
# Guard the summary
with guard():
    peak = solved.flexible.max() / solved.flexible.mean()
    quoted("each runs at about {:words} times their mean load", round(peak))
