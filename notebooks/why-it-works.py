# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Why it works
#
# Wind and sun come when they will. Power stations must supply the rest, and they would rather run steadily. Some users can help: a car must be charged today, but it hardly matters in which hours. Yet each user cares only for their own bill. **What price leads them to keep the power stations steady?**
#
# Take a day of 12 **slots**, and four flexible users who need 36 MWh in all. Each has a **cap**, the most that they can take in one slot. It is four times their average in a slot. That factor is the **cap ratio**. All other demand is **regular**, and cannot move.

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
a day of 12 **slots**, and four flexible users who need 36 MWh
It is four times their average
their supply runs from 0 to 6 MWh
price between 10 and 14 h
becomes a peak of 10 MWh
whoever has 40% of the need takes 40%
the price is the base plus 1
each unit saves less than 2.65
each unit costs more than 2.65
the price is 2.25 in every slot
Lower the cap ratio to 2
""")

# %%
renewable = [3, 2, 2, 3, 5, 7, 8, 6, 4, 3, 2, 3]  # MWh in each slot, from midnight
regular = 5  # MWh in every slot, of demand that cannot move
users, need = 4, 36  # they share the need as 1 : 2 : 3 : 4
cap_ratio = 4  # each user's cap over their mean load

# %% tags=["hide-input"]
# Let the users answer each of the three tariffs
from dataclasses import replace
from itertools import permutations

import numpy as np
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from sympy import Eq

from gridlib import Game, InputError, Tariff, fixed_price_response, nash_equilibrium, paper
from gridlib.claims import check, close, quoted
from gridlib.display import Markdown, table
from gridlib.paper.formulas import name_slots
from gridlib.plots.style import BLUE, GREEN, INK, RED, WIDTH, Picture, styled
from gridlib.symbolic import as_written, show, unknown, verify

if users < 1 or users % 1:
    raise InputError(f"users is {users}: give a whole number from 1.")
slots, sizes = np.size(renewable), np.arange(1, users + 1)
demands = need * sizes / sizes.sum()
game = Game(renewable=renewable, regular=regular, demand=demands, cap=cap_ratio * demands / slots)
target, in_band = paper.flattening_total(game), paper.condition12(game)

edges = np.linspace(0, 24, slots + 1)
is_noon = (edges[1:] > 10) & (edges[:-1] < 14)
fixed = {"same": np.full(slots, 2.0), "noon": np.where(is_noon, 1.0, 2.0)}
supplies = {name: fixed_price_response(game, fixed[name]).controllable for name in fixed}
settled = None
if not in_band.too_low:
    settled = paper.algorithm1(game, Tariff(offset=(1 + 1 / users) * target, scale=target))
    supplies["paper"] = settled.controllable

# %% tags=["remove-cell"]
# Guard the description of the day
with guard():
    quoted("a day of {} **slots**, and {:words} flexible users who need {} MWh", slots, users, need)
    quoted("It is {:words} times their average", cap_ratio)

# %% [markdown]
# The power stations provide the **controllable supply**: all demand, less renewables. We want it **flat**, the same in every slot. What the users must take for that is the **target**. A supply below zero goes into storage.
#
# The figure tries three **tariffs**, or rules for the price. Only the paper's brings the users to the target.

# %% tags=["turns", "hide-input"]
# Draw the day, the schedules, the supply and the prices
LOOKS = {
    "same": {"label": "One price", "color": INK, "linestyle": "--"},
    "noon": {"label": "Cheap noon", "color": INK, "linestyle": ":"},
    "paper": {"label": "Paper's", "color": RED, "linewidth": 2.5},
}


def story() -> str:
    if in_band.too_low:
        return (
            "The paper's tariff does not exist. It divides by the target, which is not above "
            f"zero in {name_slots(in_band.too_low)}."
        )
    if in_band.too_high:
        return (
            "Condition (12) fails: the target is above what the caps allow in "
            f"{name_slots(in_band.too_high)}. So the supply is not flat."
        )
    return "The users settle on the target, and the supply is flat."


def draw_equilibrium(stack: Axes, prices: Axes) -> None:
    floor = np.zeros(slots)
    for user, own in enumerate(settled.schedule):
        shade = {"color": BLUE, "alpha": 1 - 0.7 * user / users, "linewidth": 0}
        stack.stairs(floor + own, edges, baseline=floor, fill=True, **shade)
        floor = floor + own
    ends = np.array([0, 1.15 * target.max()])
    lines = [settled.tariff.price(np.full(slots, load)) for load in ends]
    prices.plot(ends, lines, color=BLUE, linewidth=0.8)[0].set_label("One slot")
    prices.plot(settled.flexible, settled.price, "o", color=RED, label="Its price")
    prices.set(xlim=ends, ylim=(0, max(4, 1.1 * settled.price.max())))


@styled
def four_views() -> Picture:
    figure = Figure(figsize=(WIDTH, 6.4))
    (grid, stack), (supply, prices) = figure.subplots(2, 2, gridspec_kw={"hspace": 0.06})
    grid.stairs(game.renewable, edges, baseline=None, color=GREEN, lw=2, label="Renewables")
    grid.stairs(game.regular, edges, fill=True, color="#D4D4D4", zorder=0.6, label="Regular demand")
    stack.axhspan(0, game.usable_cap.sum(), color=GREEN, alpha=0.13, lw=0, label="Within the caps")
    if settled:
        draw_equilibrium(stack, prices)
    stack.stairs(target, edges, baseline=None, color=INK, lw=1.5, label="Target")
    for name, values in supplies.items():
        supply.stairs(values, edges, baseline=None, **LOOKS[name])
    for axes, title in [(grid, "The day"), (stack, "Schedules"), (supply, "Controllable supply")]:
        axes.set(title=f"{title} (MWh)", xlabel="Hour of the day", xlim=(0, 24))
        axes.set_xticks(range(0, 25, 6))
        axes.locator_params(axis="y", nbins=3)
    prices.set(title="Price against load", xlabel="The users' load (MWh)", visible=bool(settled))
    for axes in figure.axes:
        if axes.has_data():
            axes.legend(loc="upper left", bbox_to_anchor=(0, -0.3), borderpad=0, labelspacing=0.2)
    figure.suptitle(story(), fontweight="bold", wrap=True)
    if settled:
        views = "the users' schedules, the supply under three tariffs, and price against load"
    else:
        views = "the target, and the supply under two fixed prices"
    return Picture(figure, f"Charts of the day, {views}. {story()}")


# On the website a live figure takes the picture's place, and starts from these numbers.
start = {"renewable": game.renewable.tolist(), "regular": game.regular.tolist(), "need": need}
start |= {"users": users, "capRatio": cap_ratio}
start["fixed"] = {name: prices.tolist() for name, prices in fixed.items()}
display(four_views(), metadata={"start": start})

# %% [markdown]
# *The users take turns to pick their cheapest schedule, as in the paper's Algorithm 1. When nobody wants to change, they are at an **equilibrium**. On the website, choose a tariff to watch them, and drag the green curve to change the weather.*
#
# ## One price all day steers nobody
#
# A **fixed price** stays the same however much users take. If all slots have the same one, every schedule has the same bill. We break such ties by letting users spread evenly over equally cheap slots. The power stations then absorb every swing of the weather: their supply runs from 0 to 6 MWh.

# %% tags=["remove-cell"]
# Guard the text about one price
with guard():
    quoted(
        "their supply runs from {:.0f} to {:.0f} MWh", min(supplies["same"]), max(supplies["same"])
    )

# %% [markdown]
# ## A cheap noon draws a crowd
#
# So halve the price between 10 and 14 h. Now every user takes all that they can in those hours, because the discount stays however many come. The dip at noon becomes a peak of 10 MWh, which is worse than before. A fixed price tells users where to go, but not when to stop.

# %% tags=["remove-cell"]
# Guard the text about the cheap noon
with guard():
    quoted("price between {:.0f} and {:.0f} h", edges[:-1][is_noon][0], edges[1:][is_noon][-1])
    quoted("becomes a peak of {:.0f} MWh", supplies["noon"][is_noon].max())
    close(fixed["noon"][is_noon], fixed["same"][0] / 2, "the price at noon is halved")
    check(supplies["noon"].var() > supplies["same"].var(), "a cheap noon is worse than one price")

# %% [markdown]
# ## The paper's price rises with the load
#
# First work out the target, the line over the schedules. It follows renewables less regular demand, shifted so that it adds up to the users' need.
#
# Then let each slot's price rise with its **load**, the total that the flexible users take in it. This is the paper's formula (9).

# %% tags=["evidence", "hide-input"]
# Write the paper's price in words, and compare it with the library's formula (9)
price, base, load, wanted, own, marginal = (
    unknown(rf"\text{{{words}}}")
    for words in ["price", "base", "load", "target", "own load", "marginal cost"]
)
with as_written():
    price_rule = Eq(price, base + load / wanted)

sample = paper.figure2()
formula9, sample_target = paper.optimal_tariff(sample), paper.flattening_total(sample)
any_loads = np.random.default_rng(0).uniform(1, 5, sample.n_slots)
cases = []
for slot, its_price in enumerate(formula9.price(any_loads)):
    case = {base: 1 + 1 / sample.n_users, load: any_loads[slot], wanted: sample_target[slot]}
    cases.append(case | {price: its_price})
verify(price_rule, cases, "the price (9) is the base plus load over target")
show(price_rule)

# %% [markdown]
# The paper's base is $1 + 1/n$ for $n$ users. Any other would do: adding the same to every price changes nobody's choice.
#
# In the last chart, each slot's price is a line. At noon the target is large, so the line is gentle and the slot can take a crowd. At night the target is small, so a little load makes the slot dear.

# %% tags=["remove-cell"]
# Guard the text about the lines
with guard():
    check(settled is not None, "the paper's tariff exists")
    check(is_noon[target.argmax()], "the target is largest at noon")

# %% [markdown]
# ## Every move costs more
#
# A user who takes one more unit pays the price for it. That unit also raises the price, by one divided by the target. They pay that rise on all that they already take in the slot. The price and this extra are their **marginal cost**.

# %% tags=["evidence", "hide-input"]
# Write a user's marginal cost in words, and compare it with the slope of what they pay
with as_written():
    marginal_rule = Eq(marginal, price + own / wanted)

own_loads = any_loads / 3
with_one_more = (own_loads + 1) * formula9.price(any_loads + 1)
with_one_less = (own_loads - 1) * formula9.price(any_loads - 1)
slopes = (with_one_more - with_one_less) / 2  # exact, since the payment is quadratic
for slot, case in enumerate(cases):
    its_slope = case | {own: own_loads[slot], marginal: slopes[slot]}
    verify(marginal_rule, [its_slope], "the marginal cost is the slope of what the user pays")
show(marginal_rule)

# %% [markdown]
# Suppose that each user takes a fixed share of the target: whoever has 40% of the need takes 40% in every slot. The load then equals the target, so the price is the base plus 1 everywhere. Own load over target is the user's share, which is also the same everywhere. **So their marginal cost is the same in every slot.** Here is that user at night and at noon.

# %% tags=["hide-input"]
# Compare the largest user's marginal cost in two slots
shown = Markdown(story())
if settled:
    largest = settled.schedule[-1]
    costs = settled.price + largest / target
    shown = table(
        ["Slot", "Target", "Own load", "Price", "Marginal cost"],
        [
            [f"{edges[t]:g}–{edges[t + 1]:g} h", target[t], largest[t], settled.price[t], costs[t]]
            for t in (target.argmin(), target.argmax())
        ],
    )
shown

# %% [markdown]
# Now let that user move some energy. The slot that they leave gets cheaper, so each unit saves less than 2.65. The slot that they enter gets dearer, so each unit costs more than 2.65. Every move raises the bill, and nobody moves. The shares are an equilibrium, and the supply is flat.

# %% tags=["remove-cell"]
# Guard the argument, and its numbers
with guard():
    check(in_band.holds, "the users can take their shares of the target")
    shares = demands / need
    quoted("whoever has {:.0%} of the need takes {:.0%}", shares[-1], largest[0] / target[0])
    quoted("the price is the base plus {:.0f}", settled.price[0] - (1 + 1 / users))
    quoted("each unit saves less than {:.2f}", costs.mean())
    quoted("each unit costs more than {:.2f}", costs.mean())
    close(settled.tariff.offset, paper.optimal_tariff(game).offset, "the tariff is formula (9)")
    close(settled.schedule, np.outer(shares, target), "the turns end at the shares", 1e-6)
    close(settled.controllable, settled.controllable.mean(), "the supply is flat", 1e-6)
    close(costs, 2 + 1 / users + shares[-1], "the marginal cost is the same in every slot", 1e-6)
    for to, away in permutations(np.eye(slots), 2):
        move = 0.1 * (to - away)
        new_bill = (largest + move) @ settled.tariff.price(settled.flexible + move)
        check(new_bill > settled.bills[-1], "every move raises the bill")

# %% [markdown]
# ## The surprise: no slot is cheaper
#
# At the equilibrium the price is 2.25 in every slot: the dots in the last chart stand at one height. A bill would look just like one under a single fixed price, which steered nobody. **It is the slope that steers.** Users stay where they are because of what the price *would* do if they moved.

# %% tags=["remove-cell"]
# Guard the price at the equilibrium
with guard():
    check(in_band.holds, "the price is the same in every slot")
    quoted("the price is {:.2f} in every slot", settled.price.mean())
    close(settled.price, settled.price.mean(), "the dots stand at one height", 1e-6)

# %% [markdown]
# ## Try it yourself
#
# The argument needs shares that users can really take. The target must be above zero, and no share may exceed its user's cap. That is the paper's condition (12), drawn as the green band. Break it in the live figure, or by changing the numbers above.
#
# - **Lower the cap ratio to 2.** The target leaves the band at noon. Users stop at their caps, and a dip remains.
# - **Set a night slot's renewables to zero.** The target turns negative there, as if users could give energy back. The paper's tariff no longer exists.

# %% tags=["remove-cell"]
# Guard the two ways to break the condition
with guard():
    lower = 2
    quoted("Lower the cap ratio to {}", lower)
    for night in np.flatnonzero((edges[1:] <= 6) | (edges[:-1] >= 18)):
        dark = replace(game, renewable=np.where(np.arange(slots) == night, 0, game.renewable))
        check(paper.flattening_total(dark)[night] < 0, "a night slot at zero has a negative target")
    check(settled is not None, "the paper's tariff exists")
    tight = replace(game, cap=lower * demands / slots)
    dip = nash_equilibrium(tight, settled.tariff).controllable.argmin()
    check(
        dip in paper.condition12(tight).too_high and is_noon[dip], "lower caps leave a dip at noon"
    )

# %% [markdown]
# Next, see [which of the paper's claims hold](../book/claims.md), or learn the model from the [primer](primer.ipynb). [The optimal price](optimal-price.ipynb) proves this page's argument for any day inside the band, and [the exact price](exact-price.ipynb) handles the other days.
