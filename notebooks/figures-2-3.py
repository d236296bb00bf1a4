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
# The paper shows two days on which its price makes the controllable supply flat. Can they be rebuilt from the numbers that it prints?
#
# **You need:** [why it works](why-it-works.ipynb) and [the game](game.ipynb).
# ```

# %% tags=["remove-cell"]
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

begin(r"""
from 6 to 18 h and gives 20% of the renewable
with more of its energy from the sun
and with tighter caps
the users run at their caps through midday
and a dip remains
Would the $\theta = 2$
about 3.07, so 2 would not do
each runs at about three times their mean load
a renewable share of 65.84% and a flexible share of 25.29%
Figure 5 prints 62.22% and 29.41%
$65.84 / 74.71$ in one
Both are 0.881
$62.22 / 70.59$ in the other
""")

# %% tags=["hide-input"]
# Import the tools
from dataclasses import replace

import numpy as np

from gridlib import Game, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib.claims import FITTED, check, close, printed, quoted, record, refused
from gridlib.display import Markdown, table
from gridlib.download import csv_file
from gridlib.paper.curves import HOURS, regular_power, renewable_power, slot_energy
from gridlib.paper.examples import REGULAR_ENERGY
from gridlib.paper.formulas import name_slots
from gridlib.plots.day import day

SOURCES = ["Value", "Paper", "Here", "Source"]
# The renewable and the flexible share of all energy, in per cent, as the paper prints them.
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
green = day_with(renewable_share=1, flexible_share=0.3364)  # Figure 3

# %% [markdown]
# ## A flat controllable supply: Figure 2
#
# On this day the capacity condition (12) holds: every user can take their share of the target $\tilde w^*$. So the leader's best tariff is the paper's formula (9). We hand it to a general solver, which knows only that each user wants the smallest bill.

# %%
solved = nash_equilibrium(mixed, stackelberg_equilibrium(mixed).tariff)
figure2 = day(solved, unit="GWh", slot_hours=1, schedules=True)
figure2

# %% [markdown]
# *Figure 2, on our curves. Top: all demand runs parallel to renewable supply. Middle: the gap between them, the controllable supply, is flat. Uniform use would leave a dip. Bottom: every user follows the same shape. Each strip is scaled to that user's peak.*

# %% tags=["remove-input"]
# Offer the numbers of Figure 2 for download
csv_file("figure-2.csv", figure2.columns)

# %% [markdown]
# In the table, a **fitted** value agrees with the paper because we made it agree, so it is no evidence. A **chosen** value is ours. A **computed** value could have come out wrong.

# %% tags=["hide-input"]
# Say where each value of Figure 2 comes from
renewable_share, flexible_share = shares(mixed)
uniform_cost = mixed.cost(np.full(mixed.n_slots, mixed.total_demand / mixed.n_slots))
cap_ratio = mixed.cap[0] * mixed.n_slots / mixed.demand[0]
table(
    SOURCES,
    [
        ["Users, slots", "10, 24", f"{mixed.n_users}, {mixed.n_slots}", "the paper"],
        ["Renewable share, %", PRINTED[2][0], renewable_share, "fitted"],
        ["Flexible share, %", PRINTED[2][1], flexible_share, "fitted"],
        ["Demands", "–", f"as 1 : 2 : … : {mixed.n_users}", "chosen"],
        ["Caps", "–", f"${cap_ratio:g} g_i / T$", "chosen"],
        [
            "Capacity condition (12)",
            "holds",
            "holds" if paper.condition12(mixed) else "fails",
            "fitted",
        ],
        ["Cost with uniform use, GWh²", "–", uniform_cost, "computed"],
        ["Cost under the tariff (9), GWh²", "0", solved.cost, "computed"],
        ["Price in every slot", "–", solved.price.mean(), "computed"],
    ],
)

# %% tags=["remove-cell"]
# Check the description of our day
daylight = HOURS[renewable_power(1, solar_share=1) > 0]
sun, wind = (slot_energy(renewable_power(mixed.renewable.sum(), part), 24) for part in (1, 0))
solar = (mixed.renewable - wind)[12] / (sun - wind)[12]
close(mixed.renewable, solar * sun + (1 - solar) * wind, "the day is this mix of sun and wind")
quoted(
    "from {:.0f} to {:.0f} h and gives {:.0%} of the renewable", daylight[0], daylight[-1], solar
)
close(mixed.demand / mixed.demand[0], np.arange(1, mixed.n_users + 1), "demands are as 1 : 2 : …")
for ours, stored in [(mixed, paper.figure2()), (green, paper.figure3())]:
    close(
        [*ours.surplus, *ours.cap],
        [*stored.surplus, *stored.cap],
        "the day is the one in gridlib.paper",
    )

# %% tags=["remove-input"]
# Give the verdict on Figure 2
gap = figure2.data("_all demand") - figure2.data("Renewable supply")
record(
    "Figure 2",
    "On a day built to have the printed percentages and to meet (12), a general solver finds the "
    "users' demands (11) under the price (9), and the controllable supply is constant.",
    FITTED,
    check(mixed.n_users == 10 and mixed.n_slots == 24, "ten users and 24 slots"),
    printed(renewable_share, PRINTED[2][0], "the renewable share"),
    printed(flexible_share, PRINTED[2][1], "the flexible share"),
    check(paper.condition12(mixed).holds, "(12) holds"),
    close(
        solved.tariff.scale, paper.optimal_tariff(mixed).scale, "the tariff has the scale of (9)"
    ),
    close(solved.schedule, paper.perfect_equilibrium(mixed).schedule, "the solver finds (11)"),
    check(figure2.data("With uniform use").argmin() in (11, 12), "uniform use leaves a dip"),
    close(figure2.data("Under this tariff"), gap.mean(), "the drawn c(t) is flat"),
    close(solved.price, 2 + 1 / mixed.n_users, "the price is 2 + 1/n in every slot"),
    uses=["Theorem 3.1"],
)

# %% [markdown]
# ## No controllable supply at all: Figure 3
#
# The paper's Corollary 3.1 makes the supply flat at zero, on two conditions. The surplus condition (13) says that every slot has a surplus, and one that the users are able to take. The balance condition (14) says that renewable supply equals all demand over the day.

# %%
soaked = nash_equilibrium(green, stackelberg_equilibrium(green).tariff)
figure3 = day(soaked, unit="GWh", slot_hours=1, schedules=True)
figure3

# %% [markdown]
# *Figure 3, on our curves. The users take exactly the surplus, so demand meets renewable supply in every hour. With uniform use the same day would need a power station at night and a battery at noon.*

# %% tags=["remove-input"]
# Offer the numbers of Figure 3 for download
csv_file("figure-3.csv", figure3.columns)

# %% tags=["hide-input"]
# Say where each value of Figure 3 comes from
all_renewable, green_flexible = shares(green)
both = paper.condition13(green).holds and paper.condition14(green).holds
table(
    SOURCES,
    [
        ["Renewable share, %", PRINTED[3][0], all_renewable, "fitted"],
        ["Flexible share, %", PRINTED[3][1], green_flexible, "fitted"],
        ["Surplus (13) and balance (14)", "hold", "hold" if both else "fail", "fitted"],
        ["Largest size of $c(t)$, GWh", "0", abs(soaked.controllable).max(), "computed"],
    ],
)

# %% tags=["remove-input"]
# Give the verdict on Figure 3
evenly = figure3.data("With uniform use")
check(evenly[0] > 0 > evenly[12], "uniform use needs supply at night and storage at noon")
record(
    "Figure 3",
    "On a day built to have the printed percentages and to meet (13) and (14), the flexible users "
    "take exactly w(t) − r(t). No controllable supply is needed.",
    FITTED,
    close(all_renewable, float(PRINTED[3][0]), "all energy is renewable"),
    printed(green_flexible, PRINTED[3][1], "the flexible share"),
    close(green.cap, cap_ratio * green.demand / 24, "the caps are as in Figure 2"),
    check(both, "(13) and (14) hold"),
    close(
        soaked.schedule,
        paper.renewable_only_equilibrium(green).schedule,
        "the solver finds the corollary's schedules",
    ),
    close(figure3.data("_all demand"), figure3.data("Renewable supply"), "demand meets supply"),
    close(figure3.data("Under this tariff"), 0, "the drawn c(t) is zero"),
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
    regular=mixed.regular,
    demand=my_needs,
    cap=my_cap_ratio * my_needs / 24,
)
my_best = stackelberg_equilibrium(mine)
day(my_best, unit="GWh", slot_hours=1)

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
# Check the text about this day
midday = slice(11, 13)
at_caps = np.allclose(my_best.schedule[:, midday], mine.cap[:, None])
dips = my_best.controllable[midday].max() < np.median(my_best.controllable) - 0.1
quoted("with {} of its energy from the sun", "more" if my_solar_share > solar else "no more")
quoted("and with {} caps", "tighter" if my_cap_ratio < cap_ratio else "no tighter")
quoted("the users run {} their caps through midday", "at" if at_caps else "below")
quoted("and {} dip remains", "a" if dips else "no")

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise: How tight may the caps be?
#
# Give every user in Figure 2 the cap $\theta\, g_i / T$. Find the smallest $\theta$ for which the capacity condition (12) holds, in terms of the target $\tilde w^*$. Would the $\theta = 2$ of the paper's Figure 5 do?

# %% [markdown]
# #### Solution

# %% [markdown]
# User $i$'s share of the target is $\tilde w^*(t)\, g_i / g_{\mathcal N}$. It fits under the cap if $\tilde w^*(t) \le \theta\, g_{\mathcal N} / T$, and $g_{\mathcal N} / T$ is the mean of $\tilde w^*$. So $\theta$ must be at least the peak of $\tilde w^*$ divided by its mean. On our day that is about 3.07, so 2 would not do.

# %% tags=["remove-cell"]
# Check the solution
wanted, last = paper.flattening_total(mixed), paper.figure5()
least, in_figure5 = wanted.max() / wanted.mean(), last.cap[0] * 24 / last.demand[0]
for ratio, expected in [(1.001 * least, True), (0.999 * least, False), (in_figure5, False)]:
    trial = replace(mixed, cap=ratio * mixed.demand / mixed.n_slots)
    check(paper.condition12(trial).holds == expected, "(12) holds from this ratio upwards")
quoted(r"Would the $\theta = {}$", in_figure5)
quoted("about {:.2f}, so {} would not do", least, in_figure5)
quoted("each runs at about {:words} times their mean load", round(least))

# %% [markdown]
# ### Exercise: Enough energy, at the wrong time
#
# Keep Figure 3's total of renewable energy, but let half of it come from the sun. Remove the caps. Which breaks, the surplus condition (13) or the balance condition (14)? Can any tariff still do without controllable supply?

# %% [markdown]
# #### Solution

# %% [markdown]
# The totals have not changed, so the balance holds. But at night the wind no longer covers regular demand, so there is no surplus. Users can take energy and cannot give it back. So under every tariff those slots need a controllable supply of at least $r(t) - w(t)$.

# %% tags=["remove-cell"]
# Check the solution
sunny = slot_energy(renewable_power(green.renewable.sum(), solar_share=0.5), 24)
dark_nights = replace(green, renewable=sunny, cap=np.inf)
with refused("Corollary 3.1 on the sunnier day", paper.ConditionError):
    paper.renewable_only_equilibrium(dark_nights)
check(paper.condition14(dark_nights).holds and dark_nights.surplus[0] < 0, "only (13) fails")

# %% [markdown]
# ### Exercise: One day, twice?
#
# Figure 2 prints a renewable share of 65.84% and a flexible share of 25.29%. Figure 5 prints 62.22% and 29.41%. Could the two figures show the same $w$ and $r$?

# %% [markdown]
# #### Solution

# %% [markdown]
# All demand that is not flexible is regular. So the ratio of renewable supply to regular demand is $65.84 / 74.71$ in one figure and $62.22 / 70.59$ in the other. Both are 0.881. They may well be one day with two fleets.

# %% tags=["remove-cell"]
# Check the solution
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
