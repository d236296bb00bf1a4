# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Remarks on the paper
#
# ```{admonition} The question
# :class: question
# Where does the paper need one more step, or a word of caution?
#
# **You need:** [the optimal price](optimal-price.ipynb), [forecast error](forecast-error.ipynb) and [the algorithms](algorithms.ipynb).
# ```
#
# **The paper's theorems hold.** This chapter is about what it says around them. One statement about problem (27) is false, and Table II leaves out an assumption. The other remarks are small.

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
The caps add up to 6, and so
the surplus itself, $(5, 1, 0)$, at no cost
reach is $(4, \frac{3}{2}, \frac{1}{2})$, which costs $\frac{1}{2}$
can receive only 4 of its surplus of 5
The schedules $(2, \frac{3}{2}, \frac{1}{2})$ and $(2, 0, 0)$ do
a scale of 1 and an offset of 2
the marginal cost there is 2
$\bar w = 25.6/T$
smaller by 0.005
a cap ratio of at least 2.67
the ratio of 2 from
a demand of 2, a cap of 2 and
the surplus $(3, 2)$ meets
flat at $-\frac{3}{2}$
the demands $(3, 1)$, the caps $(1, 1)$
the surplus $(2, 2, 0)$, solve
The caps sum to 2, so
The total is $(1.5, 1.5, 1)$, and the cost is 0.5
""")

# %% tags=["hide-input"]
# Import the tools
from dataclasses import replace
from fractions import Fraction
from statistics import pvariance

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from sympy import Eq, Rational, S

from gridlib import Game, Tariff, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib.claims import (
    FAILS,
    HOLDS,
    REMARK,
    UNJUDGED,
    argued,
    check,
    close,
    exact,
    printed,
    quoted,
    record,
)
from gridlib.display import Markdown, filled, table
from gridlib.plots.style import BLUE, GREY, WIDTH, Picture, styled
from gridlib.symbolic import *
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## Problem (27) can ask for too much
#
# Problem (27) lets the leader pick any total within the *sum* of the caps. The paper says that this is the leader's own problem, rewritten. It is not, because users cannot lend each other their caps. Here is a counterexample.

# %%
example = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])


# %% tags=["hide-input"]
# Draw what (27) asks for beside what the users can take
@styled
def asked_and_delivered(game: Game) -> Picture:
    """The solution of (27) beside the best total that the users can reach."""
    totals = {
        "Asked by (27)": paper.water_filled_total(game),
        "Best total": stackelberg_equilibrium(game).flexible,
    }
    figure = Figure(figsize=(WIDTH, 2.4))
    axes = figure.subplots()
    slots, stories = np.arange(1, game.n_slots + 1), []
    for (name, taken), shift, colour in zip(totals.items(), (-0.2, 0.2), (GREY, BLUE), strict=True):
        cost = filled("cost {:.2f}", game.cost(taken))
        axes.bar(slots + shift, taken, 0.4, color=colour, label=f"{name}, {cost}")
        stories.append(filled("{}: {:.2f}, {}.", name, taken, cost))
    axes.set(xlabel="Slot $t$", ylabel="Users' total", xticks=slots)
    axes.grid(False, axis="x")
    figure.legend(loc="outside upper center", ncols=2)
    return Picture(figure, f"Two totals as bars. {' '.join(stories)}")


asked_and_delivered(example)

# %% [markdown]
# The caps add up to 6, and so do the demands. So (27) allows the surplus itself, $(5, 1, 0)$, at no cost. But no schedules have that total. The best total that the users can reach is $(4, \frac32, \frac12)$, which costs $\frac12$.
#
# ```{admonition} Proof
# :class: argued formal
# In slot 1, user 1 can take only their cap, and user 2 only their whole demand. So that slot can receive only 4 of its surplus of 5. The users must take the last unit in the other two slots, on top of the surplus there. An even split costs least. The schedules $(2, \frac{3}{2}, \frac{1}{2})$ and $(2, 0, 0)$ do just that.
# ```
#
# Algorithm 2 adjusts the tariff until the users take the solution of (27), the relaxed total. In this game they never can. That is why [the search stalls](algorithms.ipynb#when-the-search-cannot-stop).

# %% tags=["evidence", "hide-cell"]
# Check the counterexample in fractions
mixed = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
best = []
for row in stackelberg_equilibrium(mixed).schedule:
    best.append([Fraction(value).limit_denominator() for value in row])
best = np.array(best)
least = pvariance(best.sum(axis=0) - [Fraction(value) for value in mixed.surplus])
most = sum(map(Fraction, np.minimum(mixed.demand, mixed.cap)))
short = Fraction(mixed.surplus[0]) - most

allowed = [best.min() >= 0, *(best.max(axis=1) <= mixed.cap), *(best.sum(axis=1) == mixed.demand)]
counterexample = [
    close(
        paper.water_filled_total(mixed), mixed.surplus, "in this game, (27) asks for the surplus"
    ),
    exact(short > 0, "slot 1 cannot receive that much"),
    exact(allowed, "the schedules in the proof meet the demands and the bounds"),
    exact(
        least == pvariance([-short, short / 2, short / 2]),
        "they spread the shortfall evenly over the other two slots",
    ),
]

# %% tags=["remove-cell"]
# Guard the numbers of the counterexample
with guard():
    shown, checked = ([*game.surplus, *game.demand, *game.cap] for game in (example, mixed))
    check(shown == checked, "the picture shows the game of this proof and of the verdict below")
    quoted("The caps add up to {}, and so", mixed.cap.sum())
    close(mixed.total_demand, mixed.cap.sum(), "the demands add up to the sum of the caps")
    quoted("the surplus itself, ${}$, at no cost", mixed.surplus)
    quoted("reach is ${}$, which costs ${}$", best.sum(axis=0), least)
    quoted("can receive only {} of its surplus of {}", most, mixed.surplus[0])
    quoted("The schedules ${}$ and ${}$ do", *best)

# %% [markdown]
# ### Equal cap ratios mend it
#
# A user's **cap ratio** is their cap divided by their mean load $g_i/T$. In the paper's example all users have the same cap ratio, $\theta$. Then the leader can get every total $x$ that (27) allows. We show this in two steps.
#
# **First, the users can take it.** Give user $i$ the share $g_i / g_{\mathcal N}$ of $x$. These shares add up to $x$, and meet each demand. They also fit under the caps.

# %% tags=["evidence"]
x, theta = unknown("x(%s)", T), unknown(r"\theta", positive=True)
with as_written():
    part, all_caps = g(i) / g_N, total(cap(j), j)
    share, equal_ratios = part * x(t), Eq(cap(i), theta * g(i) / T)
    fits = (
        suppose(x(t) <= all_caps, "the bound in (27)", given=[equal_ratios])
        .so(share <= part * all_caps, "take the user's share", times=part)
        .so(share <= cap(i), "the cap ratios are equal")
    )
fits

# %% [markdown]
# **Second, a tariff makes them take it.** In each slot with $x(t) > 0$, let the scale be $x(t)$, with no offset. A user's marginal cost is then the same in all these slots.

# %% tags=["evidence", "hide-input"]
# Prove that each user has one marginal cost
with as_written():
    any_tariff = derive(marginal(i, t), given=[Eq(nu(i, t), share)]).equals(
        (x(t) + share + r_tilde(t)) / w_tilde(t), "the marginal cost at the shares"
    )
    one_level = any_tariff.equals(
        1 + g(i) / g_N, "this tariff", given=[Eq(x(t), w_tilde(t)), Eq(r_tilde(t), 0)]
    )
    in_use = one_level.at_most(
        2, "a share is at most the whole", margin=total(g(j), j, skip=i) / g_N
    )
in_use

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# In the slots with $x(t) = 0$, take a scale of 1 and an offset of 2. They are empty, so the marginal cost there is 2. Each user now has one marginal cost in the slots that they use, and none lower elsewhere. By [the clip formula](one-user.ipynb), their share is their best response.
# ```

# %% tags=["evidence", "hide-cell"]
# Prove the other steps for equal cap ratios, and try two wrong variants
adds_up = prove(total(share, i), x(t), "the shares add up to the total")
meets = prove(total(share, t), g(i), "each demand is met", given=[Eq(total(x(t), t), g_N)])
idle_scale, idle_offset = 1, 2
empty = [Eq(x(t), 0), Eq(w_tilde(t), idle_scale), Eq(r_tilde(t), idle_offset)]
ceiling = in_use.conclusion.sides[1]
idle = any_tariff.equals(ceiling, "an empty slot", given=empty)

wrong_variants = [
    refute(total(share, t), g(i), "each demand is met, whatever the total sums to"),
    refute(cap(i) - share, part * (all_caps - x(t)), "unequal cap ratios leave the same room"),
]

# %% tags=["remove-cell"]
# Guard the tariff of the empty slots
with guard():
    quoted("a scale of {} and an offset of {}", idle_scale, idle_offset)
    quoted("the marginal cost there is {}", ceiling)

# %% tags=["evidence", "hide-cell"]
# Try that tariff on the day of Figure 5, whose cap ratios are equal
figure5 = paper.figure5()
relaxed = paper.water_filled_total(figure5)
used = relaxed > 1e-9
tariff = Tariff(offset=np.where(used, 0, idle_offset), scale=np.where(used, relaxed, idle_scale))
taken = nash_equilibrium(figure5, tariff).flexible
works = close(taken, relaxed, "on the day of Figure 5, that tariff gets the solution of (27)", 1e-7)

# %% tags=["evidence", "hide-input"]
# Give the verdict on the exactness of (27)
record(
    "Exactness of (27)",
    'The paper says that problem (1), with the price omitted, "can be rewritten" as (27). But (27) '
    "bounds only the total of all users, and their own bounds can rule its solution out. "
    + filled(
        r"With $g = {}$, $\nu^{\max} = {}$ and $w - r = {}$, it asks for {} in slot 1, where they "
        "can take only {}. ",
        mixed.demand,
        mixed.cap,
        mixed.surplus,
        mixed.surplus[0],
        most,
    )
    + r"If all have the same ratio $\nu_i^{\max}/g_i$, as in the paper's example, (27) is exact.",
    FAILS,
    *counterexample,
    works,
    *wrong_variants,
    argued("the counterexample, and that the shares are an equilibrium"),
    covers={
        "that with equal ratios the shares add up to the total": adds_up,
        "that they meet each demand": meets,
        "that they fit the caps": fits,
        "a used slot's marginal cost": one_level,
        "its upper bound": in_use,
        "an empty slot's": idle,
    },
    uses=["Book result N"],
    formal=["exactness_of_27_fails"],
)

# %% [markdown]
# ## Problem (27) has one solution
#
# The paper's reason is that the cost is *strictly convex*: halfway between two different supplies, it is lower than the mean of their two costs. A variance does not always have this property. Add a constant to every slot, and the variance stays the same, also halfway.
#
# But (27) rules that case out, because the users' demand fixes the mean supply $\bar c$. Take two supplies $c$ and $c'$ with that mean. The *saving* is the mean of their costs, less the cost of their midpoint.

# %% tags=["evidence", "hide-input"]
# Prove that the midpoint of two supplies costs less than they do on average
one, other, c_bar = unknown("c(%s)", T), unknown("c'(%s)", T), unknown(r"\bar c")
with as_written():
    costs = [
        1 / T * total((each - c_bar) ** 2, t)
        for each in (one(t), other(t), (one(t) + other(t)) / 2)
    ]
    saving = define(r"\text{saving}", (), (costs[0] + costs[1]) / 2 - costs[2])
    midpoint = (
        derive(saving)
        .equals(spelled_out(saving), "the three costs")
        .equals(1 / (4 * T) * total((one(t) - other(t)) ** 2, t), "multiply out")
    )
midpoint

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# The totals that (27) allows form a closed and bounded set, which contains uniform use. So a cheapest one exists. Suppose that two different ones were both cheapest. Their midpoint is allowed too, and the saving is positive. So the midpoint would be cheaper still, which cannot be.
# ```

# %% tags=["evidence", "hide-cell"]
# Prove that the mean supply is fixed, and check that the argument needs this
mean_of_data = (g_N + total(r(t) - w(t), t)) / T
fixed_mean = prove(mean_supply, mean_of_data, "the mean supply is fixed", given=[on_demand])
no_saving = refute(saving, 0, "the midpoint saves nothing")
lifted = close(
    mixed.cost(mixed.surplus + 1),
    mixed.cost(mixed.surplus),
    "in the game above, a total that is higher by 1 in every slot has the same cost",
)

# %% tags=["evidence", "hide-input"]
# Give the verdict on the uniqueness of that solution
record(
    "Uniqueness in (27)",
    'Problem (27) "has a unique global optimal solution". Its objective is strictly convex on the '
    "totals that meet the demand.",
    HOLDS,
    lifted,
    no_saving,
    argued("that a minimum exists, and only one"),
    covers={"the midpoint's saving": midpoint, "the fixed mean": fixed_mean},
)

# %% [markdown]
# ## Table II needs unstated caps
#
# Table II lists the cost (18), and [its own chapter](figure-4-table-2.ipynb) explains why that cost falls. But (18) holds only under condition (17), which is about the caps. The paper gives no caps for this table. How large must they have been?
#
# Let $\theta$ be the smallest cap ratio, and let $\bar w$ be the mean of the scale $\hat w$. Then (17) says that $0 < \hat w(t) \le \theta \bar w$. So the scale must stay in a band. The narrower that band is, the smaller the scale's variance must be. Turned round, a large variance needs a large $\theta$. The next lines say how large; they are a case of the inequality of [Bhatia and Davis (2000)](../book/bibliography.md#bhatia2000).

# %% tags=["evidence", "hide-input"]
# Derive the least cap ratio that (17) allows
w_hat = unknown(r"\hat w(%s)", T, positive=True)
w_bar = define(r"\bar w", (), total(w_hat(s), s) / T)
spread = define(r"\operatorname{Var}(\hat w)", (), total((w_hat(t) - w_bar) ** 2, t) / T)
with as_written():
    confined = (
        suppose(w_hat(t) <= theta * w_bar, "condition (17)")
        .so(
            1 / T * total(w_hat(t) ** 2, t) <= theta * w_bar**2,
            r"times $\hat w(t)$, and average",
            times=w_hat(t) / T,
            over=t,
        )
        .so(spread + w_bar**2 <= theta * w_bar**2, "the mean of the squares")
        .so(1 + spread / w_bar**2 <= theta, r"divide by $\bar w^2$", times=1 / w_bar**2)
    )
confined

# %% [markdown]
# The paper gives both numbers on the left. The scale is the surplus plus a constant, so its variance is that of the surplus, which Table II prints. The scale adds up to $g_{\mathcal N} + T\delta$, so the paper's data give $\bar w = 25.6/T$.
#
# A printed variance is rounded, so the true one may be smaller by 0.005. We use that smaller value, to be safe.

# %% tags=["evidence", "hide-input"]
# Work out the least cap ratio for each column of Table II
variances = {24: "1.74", 36: "0.84", 48: "0.48", 60: "0.31"}
missed = -16  # T times the forecast error, in GWh
scale_sum = Rational("41.6") + missed  # the users' demand is printed too
rounding = Rational("0.005")
least_ratios = []
for slots, variance in variances.items():
    numbers = {spread: Rational(variance) - rounding, w_bar: scale_sum / slots}
    bound = confined.conclusion.sides[0].xreplace(numbers)
    least_ratios.append(int(100 * bound) / 100)  # rounded down
table(
    ["Slots $T$", *map(str, variances)],
    [["Printed variance", *variances.values()], ["Cap ratio, at least", *least_ratios]],
)

# %% [markdown]
# So Table II needs a cap ratio of at least 2.67 for every user. The ratio of 2 from Figure 5 would not do. The paper does not say that it used that ratio here, so this is an omission and not a mistake.

# %% tags=["remove-cell"]
# Guard the numbers of this section
with guard():
    quoted(r"$\bar w = {:.1f}/T$", scale_sum)
    quoted("smaller by {:.3f}", rounding)
    quoted("a cap ratio of at least {:.2f}", max(least_ratios))
    (other_ratio,) = set(np.round(figure5.cap / figure5.even_load, 9))
    quoted("the ratio of {} from", other_ratio)
    check(min(least_ratios) > other_ratio, "that ratio is too small in every column")
    for variance, cost in zip(variances.values(), ["0.68", "0.33", "0.19", "0.12"], strict=True):
        printed(float((missed / scale_sum) ** 2 * Rational(variance)), cost, "the cost in Table II")
    headroom = total(w_hat(t) * (theta * w_bar - w_hat(t)), t) / T
    refute((theta - 1) * w_bar**2 - spread, headroom, "(17) is not needed", sign="nonnegative")

# %% [markdown]
# ## Remark 1: the flat supply can be negative
#
# Remark 1 says that under the optimal price all renewable energy is used, and the controllable supply is constant. That is true, but the constant can be below zero. One user with a demand of 2, a cap of 2 and the surplus $(3, 2)$ meets (12). The surplus is more than this user needs, so the supply is flat at $-\frac32$.
#
# A negative supply means that something must absorb energy. The paper counts storage as supply, but this store would have to charge in every slot. The remark also claims the greatest [social benefit](social-benefit.ipynb), which has its own page.

# %% tags=["evidence", "hide-cell"]
# Work out the supply of that game in fractions
windy = Game(renewable=[3, 2], regular=[0, 0], demand=[2], cap=2)
in_fractions = {w: [3, 2], r: [0, 0], g: [2]}
in_fractions[nu] = evaluate(nu_star(i, t), i, t, data=in_fractions)
(height,) = set(evaluate(supply(t), t, data=in_fractions))
by_theorem = paper.perfect_equilibrium(windy).controllable
negative_supply = [
    close(by_theorem, float(height), "with the surplus (3, 2), Theorem 3.1 gives a flat supply"),
    exact(height < 0, "that supply is negative"),
]

# %% tags=["remove-cell"]
# Guard the numbers of that game
with guard():
    quoted("a demand of {}, a cap of {} and", *windy.demand, *windy.cap)
    quoted("the surplus ${}$ meets", windy.surplus)
    quoted("flat at ${}$", height)

# %% tags=["evidence", "hide-input"]
# Give the verdict on Remark 1
record(
    "Remark 1",
    "Under (12) and the price (9), no user wants to deviate, all demand is met and $c(t)$ is "
    "constant. That constant can be negative. The paper counts storage as supply, but the store "
    "would then have to charge in every slot.",
    REMARK,
    *negative_supply,
    argued("that the remark restates the theorem"),
    uses=["Theorem 3.1"],
)

# %% [markdown]
# ## Remark 2: a plant that takes the surplus
#
# Remark 2 sizes a hydrogen plant to absorb the surplus, so that no controllable supply is needed. This works if every slot has a surplus.
#
# ```{admonition} Proof
# :class: argued
# Let the plant be the only flexible user. Supply is zero only if it takes exactly the surplus in every slot. So its demand must be the total surplus, and its cap at least the peak surplus. Those are conditions (14) and (13), so by Corollary 3.1 they are also enough.
# ```

# %% tags=["evidence", "hide-cell"]
# Try a plant of that size, and one with a smaller cap
surplus = np.array([1, 4, 2])
plant = Game(renewable=surplus, regular=0, demand=[surplus.sum()], cap=surplus.max())
smaller = Game(renewable=surplus, regular=0, demand=[surplus.sum()], cap=surplus.max() - 0.5)
left_over = paper.renewable_only_equilibrium(plant).controllable
sized = [
    close(left_over, 0, "with the surplus (1, 4, 2), a plant of that size takes it all"),
    check(not stackelberg_equilibrium(smaller).perfect, "with a smaller cap, no tariff does that"),
]

# %% tags=["evidence", "hide-input"]
# Give the verdict on Remark 2
record(
    "Remark 2",
    "Corollary 3.1 sizes a plant that absorbs all renewable energy, if every slot has a surplus: "
    "its demand is the total surplus, and its least cap is the peak surplus.",
    HOLDS,
    *sized,
    argued("that the plant must take exactly the surplus"),
    uses=["Corollary 3.1"],
)

# %% [markdown]
# ## Is it the first, and more realistic?
#
# No calculation can decide these two claims of the introduction. The first would take a survey of the literature, and we have only a list of [earlier work](../book/bibliography.md#earlier-work). The second would take measurements of real users.

# %% tags=["evidence", "hide-input"]
# Give the verdict on the claim to be first
record(
    "First optimal formula",
    'The paper says that, to its authors\' knowledge, (9) is "the first optimal pricing formula" '
    "for price-based demand response. We cannot judge that.",
    UNJUDGED,
    argued("that no calculation can decide it"),
)

# %% tags=["evidence", "hide-input"]
# Give the verdict on the claim to be more realistic
record(
    "More realistic model",
    'The paper calls its model "more realistic in certain scenarios" than three earlier ones. It '
    "does include wind and sun, two kinds of user, and bounds. It is not tested against data.",
    UNJUDGED,
    argued("that only measurements could decide it"),
)

# %% [markdown]
# ## Try it yourself
#
# These two users have the same cap ratio. Change their caps until (27) asks for too much.

# %%
mine = Game(renewable=[6, 2, 1], regular=[1, 1, 1], demand=[4, 2], cap=[3, 1.5])

# %% tags=["hide-input"]
# Draw your game, and say whether (27) is exact for it
shortfall = paper.water_filled_total(mine) - stackelberg_equilibrium(mine).flexible
if np.allclose(shortfall, 0, atol=1e-7 * mine.total_demand):
    lesson = "The users can reach the solution of (27), so it is the best total."
else:
    lesson = (
        "The users cannot reach the solution of (27), under any tariff. "
        f"Their best total lacks {shortfall.max():.3g} in slot {shortfall.argmax() + 1}."
    )
display(asked_and_delivered(mine), Markdown(lesson))

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: Trim the caps
#
# In the first example, lowering user 2's cap to their demand makes (27) exact. This is no general cure. With the demands $(3, 1)$, the caps $(1, 1)$ and the surplus $(2, 2, 0)$, solve (27) and find the best total.

# %% [markdown]
# #### Solution

# %% [markdown]
# The caps sum to 2, so (27) takes the surplus itself, at no cost. But user 1 must take their cap in every slot, the third included. User 2 best splits evenly between the first two. The total is $(1.5, 1.5, 1)$, and the cost is 0.5.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    rigid = Game(renewable=[2, 2, 0], regular=0, demand=[3, 1], cap=[1, 1])
    optimum = stackelberg_equilibrium(rigid)
    quoted("the demands ${}$, the caps ${}$", rigid.demand, rigid.cap)
    quoted("the surplus ${}$, solve", rigid.surplus)
    quoted("The caps sum to {}, so", rigid.cap.sum())
    quoted("The total is ${}$, and the cost is {}", optimum.flexible, optimum.cost)
    close(paper.water_filled_total(rigid), rigid.surplus, "(27) takes the surplus itself")
    trimmed = replace(mixed, cap=np.minimum(mixed.cap, mixed.demand))
    close(paper.water_filled_total(trimmed), best.sum(axis=0), "trimming mends the first example")

# %% [markdown]
# ### Exercise 2: The hidden ripple
#
# The cost in Table II falls as the slots get shorter, because a shorter slot holds less energy. Measure the supply as *power* instead, and let it be $P_1(t)$ and $P_2(t)$ in the two halves of slot $t$. Show that splitting the slots never lowers the variance of power.

# %% [markdown]
# #### Solution

# %% [markdown]
# A whole slot has the mean power $P(t)$ of its halves. They lie $d(t) = (P_1(t) - P_2(t))/2$ above and below it. The mean $\bar P$ over the day is the same either way.

# %% tags=["evidence", "hide-input"]
# Prove that splitting slots never lowers the variance of power
early, late = unknown("P_1(%s)", T), unknown("P_2(%s)", T)
power = define("P(%s)", (t,), (early(t) + late(t)) / 2)
ripple = define("d(%s)", (t,), (early(t) - late(t)) / 2)
mean = define(r"\bar P", (), total(power(s), s) / T)
by_halves = total((early(t) - mean) ** 2 + (late(t) - mean) ** 2, t) / (2 * T)
fine = define(r"\mathrm{Var}_{2T}", (), by_halves)
coarse = define(r"\mathrm{Var}_{T}", (), total((power(t) - mean) ** 2, t) / T)
with as_written():
    above = 1 / (2 * T) * total((power(t) - mean + ripple(t)) ** 2, t)
    below = 1 / (2 * T) * total((power(t) - mean - ripple(t)) ** 2, t)
    split = (
        derive(fine)
        .equals(above + below, "the two halves")
        .equals(coarse + 1 / T * total(ripple(t) ** 2, t), "the cross terms cancel")
        .at_least(coarse, "squares are not negative")
    )
split

# %% tags=["remove-cell"]
# Guard against the reading that the variance of power falls as the cost does
with guard():
    refute(fine, coarse / S(4), "halving the slots quarters the variance of power")

# %% [markdown]
# ## What we learned
#
# - Problem (27) gives the best total if all users have the same cap ratio. Otherwise it can ask for a total that they cannot take.
# - Table II holds only for users with large caps, which the paper does not state.
#
# What is the best tariff when (12) fails? [The exact price](exact-price.ipynb) answers that.
