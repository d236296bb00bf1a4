# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The game and its notation
#
# ```{admonition} The question
# :class: question
# Who decides what in the paper's model, and what does each of them want?
#
# **You need:** sums and averages. The [primer](primer.ipynb) explains the two kinds of equilibrium.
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
with three slots and two users
Our users need 9 in all
it draws 7.51 of the 9 units
falls from 8, with uniform use, to 0.26
a day with ten users
users and slots from 1
$\bar c = (9 - 3)/3 = 2$
$c(t) = 2$ in every slot
the surplus plus 2, which is $(1, 7, 1)$
user 1 takes $(3, 0, 0)$ and user 2 takes $(5, 1, 0)$
the total $(8, 1, 0)$, and does best to put the 8 in slot 2
That costs $\frac{2}{3}$
""")

# %% tags=["hide-input"]
# Import the tools
from itertools import cycle

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from sympy import Eq

from gridlib import Equilibrium, Game, Tariff, nash_equilibrium, paper
from gridlib.claims import check, close, quoted, typed
from gridlib.display import Markdown, filled, table
from gridlib.fleet import regret
from gridlib.plots.day import day
from gridlib.plots.model import trading
from gridlib.plots.style import BLUE, INK, ORANGE, WIDTH, Picture, styled
from gridlib.solve import fixed_price_response, stackelberg_equilibrium
from gridlib.symbolic import *
from gridlib.symbolic.games import data_of, random_games
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## Who takes part
#
# Wind and sun deliver what the weather allows. Power stations must close the gap between that and demand, and they would rather run steadily.
#
# Some users can help. An electric car must be charged by morning, but it hardly matters in which hours. [Cheng et al. (2024)](../book/bibliography.md#cheng2024) ask which prices lead such *flexible* users to keep the power stations steady. [Why it works](why-it-works.ipynb) gave the idea.

# %% tags=["hide-input"]
# Draw the paper's Figure 1
trading()

# %% [markdown]
# *Figure 1, in our drawing: who trades with whom. Solid arrows carry energy. Dashed arrows carry information, in the order of play.*
#
# Time is cut into $T$ **slots**, such as the hours of a day. Together they form the **window**. All amounts are energies. A **load** is the energy that is taken in one slot. The renewable supply $w(t)$ is known in advance. So is the **regular demand** $r(t)$, which cannot move. Their difference $w(t) - r(t)$ is the **surplus**.
#
# Each of the $n$ flexible **users** has a **demand** $g_i$ for the whole window. In one slot they can take from zero up to a **cap** $\nu_i^{\max}$; these are their **bounds**. The amounts $\nu_i(t)$ that they choose are their **schedule** (the letter is the Greek *nu*). Together the users form the **fleet** $\mathcal N$, which takes a **total** $\nu_{\mathcal N}(t)$ and needs $g_{\mathcal N}$ in all.
#
# Here is a game with three slots and two users, and its surplus.

# %%
game = Game(renewable=[2, 9, 4], regular=[3, 4, 5], demand=[3, 6], cap=[3, 5])
game.surplus

# %% tags=["remove-cell"]
# Guard the size of the game
with guard():
    quoted("with {:words} slots and {:words} users", game.n_slots, game.n_users)

# %% [markdown]
# ## What the leader wants
#
# The **leader** is the utility that sells the electricity. It buys the **controllable supply** $c(t)$, which covers what renewable supply does not. It cannot change how much it buys in all, only *when*, and it wants to buy at a steady rate. So its cost $u^l$ is the variance of $c(t)$ about its mean $\bar c$. It cannot order the users about, and chooses only the prices $\pi$.

# %% tags=["evidence", "hide-input"]
# Compare the leader's problem (1) with the library on seeded games, and show it
seeded = []
for sample, rule in random_games():
    settled = nash_equilibrium(sample, rule)
    data = data_of(sample, rule) | {nu: settled.schedule}
    close(evaluate(supply(t), t, data=data), settled.controllable, "(1) has the library's supply")
    close(evaluate(leader_cost, data=data), settled.cost, "(1) has the library's cost")
    seeded.append((settled, data))
problem(leader_cost, supply, over=price(t), where=[mean_supply], tag=1)

# %% [markdown]
# The number beside a formula is always the paper's, so the numbers come out of order.
#
# Our users need 9 in all. If they spread that evenly, which we call **uniform use**, $c(t)$ mirrors every swing of the surplus. If they follow the surplus, $c(t)$ is **flat**: the same in every slot. The total that does this is the **target**.

# %% tags=["hide-input"]
# Tabulate the supply under two totals
totals = {
    "Uniform use": np.full(game.n_slots, game.total_demand / game.n_slots),
    "The target": paper.flattening_total(game),
}
table(
    ["", r"Total $\nu_{\mathcal N}$", "Supply $c$", "Cost $u^l$"],
    [(name, load, load - game.surplus, game.cost(load)) for name, load in totals.items()],
    digits=1,
)

# %% tags=["remove-cell"]
# Guard the text about the two totals
with guard():
    quoted("Our users need {} in all", game.total_demand)
    close([load.sum() for load in totals.values()], game.total_demand, "both totals meet the need")
    close(game.cost(totals["The target"]), 0, "following the surplus makes the supply flat")

# %% [markdown]
# A negative $c(t)$ is allowed: read it as energy going into storage.
#
# ## What a user wants
#
# User $i$'s **bill** $u_i^f$ is price times energy, added over the slots; the $f$ stands for *follower*. Each user seeks the schedule with the least bill.

# %% tags=["evidence", "hide-input"]
# Compare a user's problem (2) with the library, and show it
within_bounds = relation(0, "<=", nu(i, t), "<=", cap(i))
for settled, data in seeded:
    close(evaluate(bill(i), i, data=data), settled.bills, "(2) has the library's bills")
    verify(on_demand, [data], "the library's schedules meet the demands", 1e-8)
    verify(within_bounds, [data], "the library's schedules keep to the bounds", 1e-8)
problem(bill, on_demand, within_bounds, over=nu(i, t), tag=2)

# %% [markdown]
# A schedule that obeys both constraints is **allowed**. Such a schedule exists only if $\nu_i^{\max} \ge g_i / T$, which we always assume.
#
# ## The tariff
#
# Under **fixed prices**, which do not depend on the load, everyone would rush to the cheapest slot. So the leader announces a **tariff**, a rule under which a slot gets dearer as it fills. The paper's price is all demand divided by renewable supply, with two terms $a_1(t)$ and $a_2(t)$ for the leader to choose.

# %% tags=["evidence", "hide-input"]
# Compare the paper's price (4) with the library, and show it
a1, a2 = unknown("a_1(%s)", T), unknown("a_2(%s)", T)
with as_written():
    adjusted = Eq(price(t), (nu_N(t) + r(t) + a2(t)) / (w(t) + a1(t)))
with_terms = []
for settled, data in seeded:
    sample, rule = settled.game, settled.tariff
    terms = {a1: rule.scale - sample.renewable, a2: rule.offset - sample.regular}
    by_terms = paper.adjusted_tariff(sample, terms[a1], terms[a2])
    close(by_terms.price(settled.flexible), settled.price, "the library's (4) has these terms")
    with_terms.append(data | terms)
verify(adjusted, with_terms, "(4) is the library's price", 1e-8)
show(adjusted, tag=4)

# %% [markdown]
# With these terms the leader can give $w + a_1$ and $r + a_2$ any values that it likes. We call those sums the **scale** $\tilde w(t)$, which must be positive, and the **offset** $\tilde r(t)$.

# %% tags=["evidence", "hide-input"]
# Name the scale and the offset (5)
with as_written():
    renamed = [Eq(w_tilde(t), w(t) + a1(t)), Eq(r_tilde(t), r(t) + a2(t))]
for name_given in renamed:
    verify(name_given, with_terms, "(5) gives the library's scale and offset", 1e-8)
show(*renamed, tag=5)

# %% [markdown]
# That gives the book's form of the tariff.

# %% tags=["evidence", "hide-input"]
# Compare the tariff (28) with the library, and show it
for settled, data in seeded:
    close(evaluate(price(t), t, data=data), settled.price, "(28) is the library's price")
show(price, tag=28)

# %% [markdown]
# In each slot, the price is a straight line in the users' total.

# %% tags=["hide-input"]
# Draw what the offset and the scale do to a price
AXIS_NAMES = {"xlabel": r"Users' total $\nu_{\mathcal{N}}(t)$", "ylabel": r"Price $\pi(t)$"}


@styled
def levers(offset: float, scale: float, most: float) -> Picture:
    """One slot's price up to the load ``most``, and what doubling its offset or scale does."""
    figure = Figure(figsize=(WIDTH, 3.2))
    left, right = figure.subplots(1, 2, sharey=True)
    loads = np.array([0, most])
    for times, colour, dashes in [(1, BLUE, "-"), (2, ORANGE, "--")]:
        lifted, gentler = (loads + times * offset) / scale, (loads + offset) / (times * scale)
        left.plot(loads, lifted, dashes, color=colour, label=f"Offset {times * offset:g}")
        right.plot(loads, gentler, dashes, color=colour, label=f"Scale {times * scale:g}")
    for axes, title in [(left, "The offset lifts the line"), (right, "The scale makes it gentler")]:
        axes.set(title=title, xlim=loads, ylim=(0, None), **AXIS_NAMES)
        axes.label_outer()
        axes.legend(loc="upper left")
    alt = (
        "Price against load in one slot is a rising straight line. Doubling the offset lifts the "
        "line and keeps its slope. Doubling the scale halves its height and its slope."
    )
    return Picture(figure, alt)


levers(offset=3, scale=2, most=game.total_demand)

# %% [markdown]
# The offset moves the line up or down. The scale sets its slope, $1/\tilde w(t)$. **Everything in the paper rests on this slope.** A steep line drives users away after a little load, and a gentle one lets them pile in.
#
# The price has no unit, since it is a ratio of energies. Multiplying it by a positive amount of money per unit of energy would change nobody's choice.
#
# ## The users' equilibrium
#
# Each user's price depends on what the others do, so the users are playing a game. Let user $i$ alone switch to another allowed schedule $\nu_i'$, while the others go on taking $\nu_{-i}(t)$ in all. Their bill becomes this.

# %% tags=["evidence", "hide-input"]
# Define the bill after a switch
other_plan = unknown("\\nu_{%s}'(%s)", n, T)
with as_written():
    new_price = (others(i, t) + other_plan(i, t) + r_tilde(t)) / w_tilde(t)
    new_bill = define(r"u_{%s}^f(\nu_i', \nu_{-i})", (i,), total(new_price * other_plan(i, t), t))
show(new_bill)

# %% [markdown]
# The schedules are a **Nash equilibrium** if no such switch, by any user, lowers that user's bill.

# %% tags=["evidence", "hide-input"]
# Try the condition (3) at an equilibrium of the library's, and show it
old_bill = define(r"u_{%s}^f(\nu_i, \nu_{-i})", (i,), bill(i))
no_gain = relation(new_bill(i), ">=", old_bill(i))
prove(*no_gain.sides, "no switch, no change", given=[Eq(other_plan(i, t), nu(i, t))])

small_game = Game(renewable=[4, 8, 3], regular=2, demand=[3, 6], cap=[3, 5])
its_tariff = Tariff(offset=[3, 4, 5], scale=[2, 9, 4])
at_rest = data_of(small_game, its_tariff)
at_rest[nu] = nash_equilibrium(small_game, its_tariff).schedule
switches = []  # Equilibria under other offsets are allowed schedules to switch to.
for other_offset in np.random.default_rng(0).normal(its_tariff.offset, 4.5, (12, 3)):
    elsewhere = nash_equilibrium(small_game, Tariff(other_offset, its_tariff.scale))
    switches.append({other_plan: elsewhere.schedule})
verify(no_gain, [at_rest | switch for switch in switches], "the equilibrium obeys (3)")
show(no_gain, tag=3)

# %% tags=["remove-cell"]
# Guard the condition (3): it must tell an equilibrium from other schedules
with guard():
    evenly = at_rest | {nu: np.outer(small_game.demand, np.ones(3)) / 3}
    savings = [evaluate(old_bill(1) - new_bill(1), data=evenly | each) for each in switches]
    check(max(savings) > 0.1, "under uniform use, some switch lowers a bill")

# %% [markdown]
# The equilibrium is **strict** if every switch raises the bill.
#
# Each tariff has [exactly one equilibrium](uniqueness.ipynb). Here our library, `gridlib`, finds it for the **plain tariff**, in which $a_1$ and $a_2$ are zero. Its scale is the renewable supply, which must therefore be positive in every slot.

# %%
plain = Tariff(offset=game.regular, scale=game.renewable)
result = nash_equilibrium(game, plain)

# %% tags=["hide-input"]
# Tabulate the equilibrium
rows = [(f"User {user}", *taken) for user, taken in enumerate(result.schedule, start=1)]
rows += [("Price", *result.price), ("$c(t)$", *result.controllable)]
table(["Slot", *(str(slot + 1) for slot in range(game.n_slots))], rows)


# %% tags=["hide-input"]
# Draw each slot's price line
@styled
def price_lines(settled: Equilibrium) -> Picture:
    """Each slot's price against its load, with a dot where the users settle."""
    figure = Figure(figsize=(WIDTH, 3.6))
    axes = figure.subplots()
    tariff, loads = settled.tariff, np.array([0, settled.game.total_demand])
    lines = (loads + tariff.offset[:, None]) / tariff.scale[:, None]
    for slot, dashes in zip(range(len(lines)), cycle(["-", "--", "-.", ":"])):
        axes.plot(
            loads, lines[slot], dashes, label=f"Slot {slot + 1}, scale {tariff.scale[slot]:g}"
        )
    axes.plot(
        settled.flexible, settled.price, "o", color=INK, label="The equilibrium", clip_on=False
    )
    lowest, highest = min(0, lines.min()), settled.price.max()
    axes.set(xlim=loads, ylim=(lowest, highest + 1.5 * (highest - lowest)), **AXIS_NAMES)
    figure.legend(loc="outside upper center", ncols=2)
    alt = (
        "Each slot's price rises with its load: the larger its scale, the more gently. The "
        f"users settle at the loads {filled('{:.2f}', settled.flexible)}."
    )
    return Picture(figure, alt)


each_slot = price_lines(result)
each_slot

# %% [markdown]
# Slot 2 has the most renewable supply, so its line is the gentlest, and it draws 7.51 of the 9 units. The leader's cost falls from 8, with uniform use, to 0.26.
#
# Slot 2 is still the cheapest, and nobody is at their cap. The users stop because moving more there would raise the price of all that they already buy there.

# %% tags=["remove-cell"]
# Guard the text about the plain tariff
with guard():
    quoted("it draws {:.2f} of the {} units", result.flexible[1], game.total_demand)
    costs = game.cost(totals["Uniform use"]), result.cost
    quoted("falls from {}, with uniform use, to {:.2f}", *costs)
    check(plain.scale.argmax() == 1, "slot 2 has the gentlest line")
    check(result.price.argmin() == 1, "slot 2 is still the cheapest")
    check(result.schedule < game.cap[:, None] - 0.1, "nobody is at their cap")
    close(regret(game, plain, result.schedule), 0, "no user can save anything by switching alone")
    for slot, dot in enumerate(each_slot.data("The equilibrium")):
        line = each_slot.data(f"Slot {slot + 1}, scale {plain.scale[slot]:g}")
        on_line = np.interp(result.flexible[slot], [0, game.total_demand], line)
        close(dot, on_line, "each dot lies on its slot's price line")

# %% [markdown]
# ## The leader moves first
#
# The leader knows that the users will settle into their equilibrium. So it picks the tariff whose equilibrium has the least cost (1). That tariff and those schedules are a **Stackelberg equilibrium**. It is **perfect** if the cost is zero, so that $c(t)$ is flat.
#
# Here is the plain tariff on a day with ten users, made up to resemble the paper's Figure 2.

# %% tags=["hide-input"]
# Draw a whole day under the plain tariff
summer = paper.figure2()
first_try = nash_equilibrium(summer, Tariff(offset=summer.regular, scale=summer.renewable))
whole_day = day(first_try, title="Price = demand / renewable supply", unit="GWh", slot_hours=1)
whole_day

# %% [markdown]
# The users are stacked on the regular demand. The gap between all demand and the renewable supply is the controllable supply, drawn below. It is steadier than with uniform use, but the users overshoot at noon. [The paper's formula](figures-2-3.ipynb) makes it exactly flat on this day.

# %% tags=["remove-cell"]
# Guard the text about this day
with guard():
    quoted("a day with {:words} users", summer.n_users)
    steered, unsteered = whole_day.data("Under this tariff"), whole_day.data("With uniform use")
    check(0.1 < steered.var() < unsteered.var(), "the supply is steadier, but not flat")
    noon = summer.renewable.argmax()
    check(unsteered[noon] < steered.mean() < steered[noon], "the users overshoot at noon")

# %% [markdown]
# ## Notation
#
# The first table is the paper's Table I. The text counts users and slots from 1, and Python from 0.

# %% tags=["remove-cell"]
# Guard the sentence on counting
with guard():
    typed("users and slots from 1")

# %% [markdown]
# | Symbol | Meaning and code |
# | --- | --- |
# | $n$, $\mathcal N$ | number and set of users $i, j$, `game.n_users` |
# | $T$ | number of slots $t, s$, `game.n_slots` |
# | $w(t)$ | renewable supply, `game.renewable` |
# | $r(t)$ | regular demand, `game.regular` |
# | $g_i$ | user $i$'s demand, `game.demand` |
# | $g_{\mathcal N}$ | all users' demand, `game.total_demand` |
# | $\nu_i^{\max}$ | user $i$'s cap, `game.cap` |
# | $\nu_i(t)$ | what user $i$ takes in slot $t$, `result.schedule[i, t]` |
# | $\nu_i$ | user $i$'s schedule, `result.schedule[i]` |
# | $\nu$ | all schedules, `result.schedule` |
# | $\nu_{-i}$ | all schedules but user $i$'s |
# | $\nu_{\mathcal N}(t)$ | the users' total, `result.flexible` |
# | $c(t)$ | controllable supply, `result.controllable` |
# | $\pi(t)$ | the price, `result.price` |
# | $\pi$ | the tariff, `result.tariff` |
# | $u^l$ | the leader's cost, `result.cost` |
# | $u_i^f$ | user $i$'s bill, `result.bills` |
# | $\mathbf 1$ | a column of ones |
#
# Later chapters explain these letters.
#
# | Symbol | Meaning |
# | --- | --- |
# | $\tilde w(t)$, $\tilde r(t)$ | the scale and the offset, `tariff.scale` and `tariff.offset` |
# | $\tilde W$, $\tilde R$ | their sums over the slots |
# | $\nu_{-i}(t)$ | the total without user $i$ |
# | $h_i(t)$ | the [price without](one-user.ipynb) user $i$ |
# | $m_i(t)$, $\lambda_i$ | the [marginal cost](one-user.ipynb) of one more unit, and its common value, the level |
# | $\alpha_i$ | $\lambda_i / 2$ for a user without bounds |
# | $z(t)$, $\Delta u_i^f$ | a [move](one-user.ipynb#the-cost-of-a-move), and the change in the bill |
# | $\bar\nu_i(t)$ | the [best response without bounds](one-user.ipynb) |
# | $\nu_i^\circ(t)$ | the [equilibrium without bounds](without-caps.ipynb) |
# | $\Phi$ | the [potential](uniqueness.ipynb) |
# | $\tilde w^*(t)$ | the [target](optimal-price.ipynb) |
# | $\kappa$ | a constant added to every price |
# | $b$, $\delta$ | a [forecast](forecast-error.ipynb) of the mean of $r - w$, and its error |
# | $\hat w(t)$ | the [forecast's scale](forecast-error.ipynb) (the paper draws an arc) |
# | $e(t)$ | the surplus less its mean |
# | $\varepsilon_0$ | the tolerance of the [algorithms](algorithms.ipynb) |
# | $\theta$ | the cap ratio: a cap over $g_i/T$ |
# | $x(t)$, $x^*(t)$ | a total, and the [best total](exact-price.ipynb) |
# | $f(k)$ | the [most that users can take](exact-price.ipynb) in $k$ slots |
# | $\hat\pi(t)$ | the [price that the leader aims for](exact-tariff.ipynb) |
# | $\omega$ | [one scale for all slots](no-forecast.ipynb) |
# | $d_i$, $C$, $\mu_i$, $G_i$ | the [paper's matrices](matrices.ipynb), over the slots $p, q < T$ |
# | $L_n$ | how [one turn by each user](papers-road.ipynb) changes the gap to the equilibrium |
#
# ## Try it yourself
#
# Play the leader in the small game. Can you make the supply flat? Hint: try the target as the scale.

# %%
mine = Game(renewable=[2, 9, 4], regular=[3, 4, 5], demand=[3, 6], cap=[3, 5])
my_tariff = Tariff(offset=[0, 0, 0], scale=[1, 3, 2])

# %% tags=["hide-input"]
# Draw your tariff, and say how near it comes to a flat supply
my_result, my_target = nash_equilibrium(mine, my_tariff), paper.flattening_total(mine)
lesson = filled("The users take {:.2f}, at a cost of {:.2f}. ", my_result.flexible, my_result.cost)
shortfall = my_target - my_result.flexible
if abs(shortfall).max() <= 1e-9 * mine.total_demand:
    lesson += "The supply is flat, so this equilibrium is perfect."
else:
    lesson += filled("The target is {:.2f}. ", my_target)
    if stackelberg_equilibrium(mine).perfect:
        lesson += f"Slot {shortfall.argmax() + 1} lacks most: make it cheaper."
    else:
        lesson += "No allowed schedules add up to that, so no tariff makes this supply flat."
display(price_lines(my_result), Markdown(lesson))

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: The mean supply is fixed
#
# Show that $\bar c$ is the same for all allowed schedules. Which total has cost zero in the small game?

# %% [markdown]
# #### Solution

# %% [markdown]
# Add up the supply in (1) over the slots.

# %% tags=["evidence", "hide-input"]
# Prove that the mean supply is fixed
with as_written():
    fixed_mean = (
        derive(mean_supply, given=[on_demand])
        .equals(1 / T * total(nu_N(t), t) - 1 / T * total(w(t) - r(t), t), "insert the supply")
        .equals(g_N / T - 1 / T * total(w(t) - r(t), t), "each user meets their need")
    )
fixed_mean

# %% [markdown]
# Here $\bar c = (9 - 3)/3 = 2$. Cost zero means that $c(t) = 2$ in every slot. So the target is the surplus plus 2, which is $(1, 7, 1)$.

# %% tags=["remove-cell"]
# Guard the numbers of this solution
with guard():
    mean = evaluate(fixed_mean.conclusion.sides[1], data=data_of(game))
    sums = game.total_demand, game.surplus.sum()
    quoted(r"$\bar c = ({} - {})/{} = {}$", *sums, game.n_slots, mean)
    quoted("$c(t) = {}$ in every slot", mean)
    quoted("the surplus plus {}, which is ${}$", mean, game.surplus + mean)
    close(result.controllable.mean(), mean, "the mean is the same under the plain tariff")
    close(game.surplus + mean, totals["The target"], "the surplus plus the mean is the target")
    best_total = stackelberg_equilibrium(game).flexible
    close(best_total, game.surplus + mean, "a tariff brings the target about")

# %% [markdown]
# ### Exercise 2: A rise that moves nobody
#
# The leader adds $\kappa \tilde w(t)$ to the offset. What happens to the prices, the bills and the schedules?

# %% [markdown]
# #### Solution

# %% [markdown]
# Every price rises by $\kappa$, which gives this bill.

# %% tags=["evidence", "hide-input"]
# Prove that every bill rises by a fixed amount
rise = unknown(r"\kappa")
with as_written():
    raised = total((nu_N(t) + r_tilde(t) + rise * w_tilde(t)) / w_tilde(t) * nu(i, t), t)
    dearer_bill = (
        derive(raised, given=[on_demand])
        .equals(total((price(t) + rise) * nu(i, t), t), "the tariff (28)")
        .equals(bill(i) + rise * g(i), "the need is fixed")
    )
dearer_bill

# %% [markdown]
# It rises equally under every allowed schedule, so the equilibrium stays the same.

# %% tags=["remove-cell"]
# Guard this solution, with a rise of 5
with guard():
    dearer = nash_equilibrium(game, Tariff(plain.offset + 5 * plain.scale, plain.scale))
    close(dearer.bills - result.bills, 5 * game.demand, "each bill rises with the demand")
    close(dearer.schedule, result.schedule, "the equilibrium stays the same")

# %% [markdown]
# ### Exercise 3: Take the slope away
#
# Give the small game three different fixed prices. What is the least cost that the leader can reach?

# %% [markdown]
# #### Solution

# %% [markdown]
# Each user fills the slots from the cheapest on: user 1 takes $(3, 0, 0)$ and user 2 takes $(5, 1, 0)$. The leader can only choose the order of the total $(8, 1, 0)$, and does best to put the 8 in slot 2. That costs $\frac23$.

# %% tags=["remove-cell"]
# Guard the numbers of this solution
with guard():
    rush = fixed_price_response(game, np.arange(game.n_slots))
    quoted("user 1 takes ${}$ and user 2 takes ${}$", *rush.schedule[:2])
    # A variance of total less surplus is least when the two are sorted alike.
    best = fixed_price_response(game, -game.surplus, ties="earliest")
    peak = rush.flexible[0], best.flexible.argmax() + 1
    quoted("the total ${}$, and does best to put the {} in slot {}", rush.flexible, *peak)
    quoted("That costs ${}$", best.cost)

# %% [markdown]
# ## What we learned
#
# - The leader wants a flat controllable supply, and each user a small bill.
# - The leader's only tool is the tariff (28), a price that rises with the load.
# - The users answer with a Nash equilibrium, and the leader picks the tariff whose answer suits it best.
#
# Next we [solve a whole game by hand](by-hand.ipynb).
