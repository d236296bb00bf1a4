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
# **The paper's theorems hold.** Of these remarks, those on (27) and Table II matter most.

# %% tags=["remove-cell"]
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

begin(r"""
can receive only 4
The schedules $(2, \frac{3}{2}, \frac{1}{2})$ and $(2, 0, 0)$ do
deliver is $(4, \frac{3}{2}, \frac{1}{2})$, which costs $\frac{1}{2}$
a scale of 1 and an offset of 2
the marginal cost there is 2
the demands $(6, 3)$, the caps $(3, 3)$
the surplus $(5, 3, 1)$. The paper's schedules (11) would put $\frac{10}{3}$
the scale $(1, 1, 1)$ and the offset $(0, 3, 6)$, the users play $(3, 2, 1)$ and $(2, 1, 0)$
$\bar w = 25.6/T$
ratios of at least $(2.52, 2.65, 2.66, 2.67)$
the ratio of 2 from
rises to 39.2 at $n = 400$
approach $4\pi^2 \approx 39.5$
the price (9) is $2 + 1/n$
a demand of 2, a cap of 2 and the surplus $(3, 2)$
flat at $-\frac{3}{2}$
one user who needs 2, and the forecast $b = 0$
they take 1 if the surplus is $(0, 0)$
but $\frac{1}{2}$ if it is $(0, 2)$
the demands $(3, 1)$, the caps $(1, 1)$
the surplus $(2, 2, 0)$, solve
The caps sum to 2, so
The total is $(1.5, 1.5, 1)$, and the cost is 0.5
nine users have the demands 48, 52 and seven of 50
a cap of 10.6, and the others of 20
so the target, is $(87.5, 87.5, 100, 87.5, 87.5)$
share of slot 3 is 10.67
The scale is $(4, 6, 8, 3, 1)$, the tolerance is 1
misses the target by $(0.2, -0.1, -1.1, 0.7, 0.3)$
goes from $11/10$ to $23/22$
""")

# %% tags=["hide-input"]
# Import the tools
from collections.abc import Iterator
from fractions import Fraction
from statistics import pvariance

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from sympy import Eq, Ne, S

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
from gridlib.plots.remarks import slow_down
from gridlib.plots.style import BLUE, GREY, WIDTH, Picture, styled
from gridlib.symbolic import *
from gridlib.symbolic.symbols import *


# %% tags=["remove-cell"]
# Define helpers that work in exact fractions
def rationals(text: str) -> np.ndarray:
    return np.array([Fraction(entry) for entry in text.split()])


def small_game(surplus: list[float], demand: ArrayLike, cap: ArrayLike) -> Game:
    return Game(renewable=surplus, regular=np.zeros(len(surplus)), demand=demand, cap=cap)


def exact_supply(game: Game, schedule: np.ndarray) -> np.ndarray:
    return schedule.sum(axis=0) - [Fraction(value) for value in game.surplus]


def is_feasible(game: Game, schedule: np.ndarray) -> bool:
    within = (schedule >= 0).all() and (schedule.max(axis=1) <= game.cap).all()
    return bool(within and (schedule.sum(axis=1) == game.demand).all())


def equilibrium7(demand: np.ndarray, offset: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """The schedules (7), in rationals. If they are feasible, they solve (2) too."""
    shape, needs = scale / scale.sum(), [Fraction(value) for value in demand]
    return np.outer(needs, shape) + (shape * offset.sum() - offset) / (len(demand) + 1)


# %% [markdown]
# ## The target can be out of reach
#
# Problem (27) lets the leader pick any total within the sum of the caps. But users cannot lend each other their caps. Here is the game in which Algorithm 2 stalls.

# %%
mixed = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])


# %% tags=["hide-input"]
# Draw what (27) asks for beside what the users can take
@styled
def asked_and_delivered(game: Game) -> Picture:
    """The solution of (27) beside the best total that the users can take."""
    totals = {
        "Asked by (27)": paper.water_filled_total(game),
        "Best reachable": stackelberg_equilibrium(game).flexible,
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


asked_and_delivered(mixed)

# %% [markdown]
# Problem (27) asks for the surplus itself. Yet the best that the users can deliver is $(4, \frac32, \frac12)$, which costs $\frac12$.
#
# ```{admonition} Proof
# :class: argued formal
# Slot 1 can receive only 4: the first user's cap and the second user's whole demand. What it lacks must go to the other two slots, and an even split costs least. The schedules $(2, \frac{3}{2}, \frac{1}{2})$ and $(2, 0, 0)$ do just that.
# ```
#
# The stall is this same defect. It limits the paper's "we can provide a numerical solution", but not its later "may be achieved".
#
# **With equal cap ratios, (27) is exact.** Let every cap be $\theta g_i / T$, as in the paper's example. Take any total $x$ that (27) allows, and give each user the share $g_i / g_{\mathcal N}$ of it. The shares add up to $x$, meet each demand, and fit under the caps.

# %% tags=["hide-input"]
# Prove that the shares fit under the caps
x, theta = unknown("x(%s)", T), unknown(r"\theta", positive=True)
with as_written():
    share = g(i) / g_N * x(t)
    equal_ratios, shared = Eq(cap(i), theta * g(i) / T), Eq(nu(i, t), share)
    all_caps = total(cap(j), j)
    fits = (
        suppose(x(t) <= all_caps, "the bound in (27)", given=[equal_ratios])
        .so(share <= g(i) / g_N * all_caps, "take the user's share", times=g(i) / g_N)
        .so(share <= cap(i), "caps are in proportion to demands")
    )
fits

# %% [markdown]
# A tariff makes these shares the equilibrium. In each slot with $x(t) > 0$, let the scale be $x(t)$, with no offset.

# %% tags=["hide-input"]
# Prove that each user has one marginal cost
with as_written():
    any_tariff = derive(marginal(i, t), given=[shared]).equals(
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
# In the other slots, take a scale of 1 and an offset of 2. They are empty, so the marginal cost there is 2. Each user now has one marginal cost in the slots that they use, and none lower elsewhere. By [the clip formula](one-user.ipynb), that is a best response.
# ```

# %% tags=["remove-cell"]
# Check the example, and the case of equal ratios
optimum = stackelberg_equilibrium(mixed)
best = np.vectorize(lambda value: Fraction(value).limit_denominator())(optimum.schedule)
least = pvariance(exact_supply(mixed, best))
most = sum(map(min, map(Fraction, mixed.demand), map(Fraction, mixed.cap)))
miss = Fraction(mixed.surplus[0]) - most

asked = close(paper.water_filled_total(mixed), mixed.surplus, "(27) asks for the surplus itself")
out_of_reach = exact(
    [miss > 0, is_feasible(mixed, best), least == pvariance([-miss, miss / 2, miss / 2])],
    "slot 1 falls short, and the best case spreads the rest evenly",
)
quoted("can receive only {}", most)
quoted("The schedules ${}$ and ${}$ do", *best)
quoted("deliver is ${}$, which costs ${}$", best.sum(axis=0), least)

all_demand = Eq(total(x(t), t), g_N)
prove(total(share, i), x(t), "the shares add up to the total")
meets = prove(total(share, t), g(i), "each demand is met", given=[all_demand])
refute(total(share, i), n * x(t), "the shares add up to n times the total")
refute(total(share, t), g(i), "each demand is met, whatever the total sums to")
refute(cap(i) - share, g(i) / g_N * (all_caps - x(t)), "the same room under unequal cap ratios")

idle_scale, idle_offset = 1, 2
empty = [Eq(x(t), 0), Eq(w_tilde(t), idle_scale), Eq(r_tilde(t), idle_offset)]
ceiling = in_use.conclusion.sides[1]
idle = any_tariff.equals(ceiling, "an empty slot", given=empty)
quoted("a scale of {} and an offset of {}", idle_scale, idle_offset)
quoted("the marginal cost there is {}", ceiling)

target = paper.water_filled_total(paper.figure5())
used = target > 1e-9
tariff = Tariff(offset=np.where(used, 0, idle_offset), scale=np.where(used, target, idle_scale))
works = close(
    nash_equilibrium(paper.figure5(), tariff).flexible,
    target,
    "this tariff meets Figure 5's target",
    1e-7,
)

# %% tags=["remove-input"]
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
    asked,
    out_of_reach,
    works,
    argued("the counterexample, and that the shares are an equilibrium"),
    covers={
        "that with equal ratios the shares meet each demand": meets,
        "that they fit the caps": fits,
        "a used slot's marginal cost": one_level,
        "an empty slot's": idle,
    },
    uses=["Book result N"],
    formal=["exactness_of_27_fails"],
)

# %% [markdown]
# ## Problem (27) has one solution
#
# The paper says so because the objective is strictly convex. A variance alone is not, since it ignores a constant added to every slot. But the constraints fix the mean supply $\bar c$. Take two supplies $c$ and $c'$ that (27) allows, and compare their mean cost with the cost of their midpoint.

# %% tags=["hide-input"]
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
# The midpoint obeys the constraints too. If two different supplies were both cheapest, it would be cheaper still. And a cheapest one exists, because the allowed totals form a closed, bounded set that contains uniform use.
# ```

# %% tags=["remove-cell"]
# Check that the mean supply is fixed, and that the variance needs that
fixed_mean = prove(
    mean_supply, (g_N + total(r(t) - w(t), t)) / T, "the mean supply is fixed", given=[on_demand]
)
refute(saving, 0, "the midpoint costs as much as the two supplies")
close(mixed.cost(mixed.surplus + 1), mixed.cost(mixed.surplus), "a constant changes no variance")

# %% tags=["remove-input"]
# Give the verdict on the uniqueness of that solution
record(
    "Uniqueness in (27)",
    'Problem (27) "has a unique global optimal solution". Its objective is strictly convex on the '
    "totals that meet the demand.",
    HOLDS,
    argued("that a minimum exists, and only one"),
    covers={"the midpoint's saving": midpoint, "the fixed mean": fixed_mean},
)

# %% [markdown]
# ## The capacity condition is not necessary
#
# The paper rightly claims only that (12) is enough for a flat supply. Take the demands $(6, 3)$, the caps $(3, 3)$ and the surplus $(5, 3, 1)$. The paper's schedules (11) would put $\frac{10}{3}$ on user 1 in slot 1, above their cap. But under the scale $(1, 1, 1)$ and the offset $(0, 3, 6)$, the users play $(3, 2, 1)$ and $(2, 1, 0)$, and the supply is flat.

# %% tags=["remove-cell"]
# Check this example in exact fractions
uneven = small_game(surplus=[5, 3, 1], demand=[6, 3], cap=[3, 3])
offset, scale = rationals("0 3 6"), rationals("1 1 1")
schedule = equilibrium7(uneven.demand, offset, scale)
wanted = evaluate(nu_star(1, 1), data={w: uneven.renewable, r: uneven.regular, g: uneven.demand})

check([paper.condition12(uneven).too_high == (0,), wanted > uneven.cap[0]], "(12) fails in slot 1")
exact(
    is_feasible(uneven, schedule) and pvariance(exact_supply(uneven, schedule)) == 0,
    "the supply is flat",
)
quoted("the demands ${}$, the caps ${}$", uneven.demand, uneven.cap)
quoted("the surplus ${}$. The paper's schedules (11) would put ${}$", uneven.surplus, wanted)
quoted("the scale ${}$ and the offset ${}$, the users play ${}$ and ${}$", scale, offset, *schedule)

# %% [markdown]
# ## The fall in Table II is a change of unit
#
# The paper derives, rightly, that slots of half the length divide the cost (18) by about four. But that cost is a variance of the *energy* in a slot. Divide it by the square of the slot's length, and it becomes a variance of *power*.

# %% tags=["hide-input"]
# Turn the costs of Table II into variances of power
variances = {24: "1.74", 36: "0.84", 48: "0.48", 60: "0.31"}
variances = {slots: Fraction(text) for slots, text in variances.items()}
flexible, missed = Fraction("41.6"), -16  # The demand and T times the forecast error, in GWh.
factor = (missed / (flexible + missed)) ** 2
per_slot = [float(factor * value) for value in variances.values()]
as_power = [float(factor * value / Fraction(24, slots) ** 2) for slots, value in variances.items()]
table(
    ["Slots $T$", *map(str, variances)],
    [["Cost (18), GWh²", *per_slot], ["As power, GW²", *as_power]],
)

# %% [markdown]
# As power, the cost even rises a little, since long slots hide a ripple (see the exercises). Shorter slots do bring [a smaller, real gain](figure-4-table-2.ipynb).
#
# ## Table II needs unstated caps
#
# The cost (18) needs condition (17), and the paper gives no caps for Table II. But its numbers bound them from below. Let $\theta$ be the least ratio of a user's cap to their mean load, and $\bar w$ the mean of the scale $\hat w$. Then (17) says that $0 < \hat w(t) \le \theta \bar w$. Such a series cannot vary much, by the inequality of [Bhatia and Davis (2000)](../book/bibliography.md#bhatia2000).

# %% tags=["hide-input"]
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
# The scale is the surplus plus a constant, so Table II prints its variance. The paper's data give $\bar w = 25.6/T$. Even if the variances were rounded up, the four columns need ratios of at least $(2.52, 2.65, 2.66, 2.67)$. So the ratio of 2 from Figure 5 would not do; the paper does not say that it was used.

# %% tags=["remove-cell"]
# Check the numbers of the last two sections
for value, text in zip(per_slot, ["0.68", "0.33", "0.19", "0.12"], strict=True):
    printed(value, text, "the cost in Table II")
check(np.diff(as_power) > 0, "the variance of power does not fall")

headroom = total(w_hat(t) * (theta * w_bar - w_hat(t)), t) / T
refute((theta - 1) * w_bar**2 - spread, headroom, "with no upper limit", sign="nonnegative")
least_ratio = [
    1 + (value - Fraction("0.005")) / ((flexible + missed) / slots) ** 2
    for slots, value in variances.items()
]
figure5 = paper.figure5()
(other_ratio,) = set(np.round(figure5.cap * figure5.n_slots / figure5.demand, 9))
exact(min(least_ratio) > Fraction(other_ratio), "that ratio is too small in every column")
quoted(r"$\bar w = {:.1f}/T$", flexible + missed)
quoted("ratios of at least ${:.2f}$", [int(100 * value) / 100 for value in least_ratio])
quoted("the ratio of {} from", other_ratio)

# %% [markdown]
# ## Taking turns converges, but slowly
#
# In a *sweep*, each user takes one turn. Without bounds, each sweep multiplies the error by a matrix $L_n$, and in the long run shrinks it by that matrix's *spectral radius* $\rho$.
#
# The paper leaves two gaps. Its proof of Lemma 4.4 only asserts that $\rho$ is below one, which [the appendix proves](papers-road.ipynb). And the lemma has no bounds, while Algorithm 1 has them; [the potential](uniqueness.ipynb) covers that case.
#
# With many users, though, $\rho$ is barely below one. The right panel has identical users and two slots.


# %% tags=["hide-input"]
# Draw how the sweeps slow down as users are added
def spectral_radius(users: int) -> float:
    whole = np.eye(users) + 1
    return np.abs(1 - np.linalg.eigvals(np.linalg.solve(np.tril(whole), whole))).max()


def sweeps_taken(users: int) -> int:
    game = Game(renewable=[2, 1], regular=[0, 0], demand=np.full(users, 3 / users), cap=np.inf)
    return paper.algorithm1(game, paper.optimal_tariff(game), tolerance=1e-6).iterations


radii = {users: spectral_radius(users) for users in (2, 3, 5, 10, 20, 50, 100, 200, 400)}
picture = slow_down(radii, {users: sweeps_taken(users) for users in (4, 8, 16, 32)})
picture

# %% [markdown]
# The product $(1 - \rho)\,n^2$ rises to 39.2 at $n = 400$, and seems to approach $4\pi^2 \approx 39.5$, with the $\pi$ of the circle. That suggests, without proof, that the sweeps grow like $n^2$.

# %% tags=["remove-cell"]
# Check the numbers in the text above
scaled_gap, limit = picture.data("computed") * np.array(list(radii)) ** 2, 4
check(np.diff([*scaled_gap, limit * np.pi**2]) > 0, "the scaled gap rises, and stays below 4 pi^2")
growth = picture.data("counted")[1:] / picture.data("counted")[:-1]
check(np.diff([*growth, 4]) > 0, "the growth per doubling rises, and stays below 4")
quoted("rises to {:.1f} at $n = {}$", scaled_gap[-1], max(radii))
quoted(r"approach ${}\pi^2 \approx {:.1f}$", limit, limit * np.pi**2)

# %% [markdown]
# ## The optimal price is flat
#
# At its equilibrium, the price (9) is $2 + 1/n$ in every slot, so it [steers by its slope](why-it-works.ipynb) alone. The formula divides by $\tilde w^*(t)$, which is zero in slot 3 of our first example. Proposition 3.3 does not exclude that. Theorem 3.1 does, through (12).

# %% tags=["remove-cell"]
# Prove that the price (9) is flat at its equilibrium
price9 = define(r"\pi^*(%s)", (t,), 1 + 1 / n + total(nu_star(j, t), j) / w_star(t))
defined, height = [Ne(w_star(t), 0)], 2
prove(price9(t), height + 1 / n, "the price (9) is flat at the schedules (11)", given=defined)
refute(price9(t), height, "the price is 2", given=defined)
close(paper.flattening_total(mixed)[2:3].sum(), 0, "(9) divides by zero in slot 3")
quoted("the price (9) is ${} + 1/n$", height)

# %% [markdown]
# ## Is it the first such formula?
#
# Only a survey of the literature could tell, and we have made none.

# %% tags=["remove-input"]
# Give the verdict on the claim to be first
record(
    "First optimal formula",
    'The paper says that, to its authors\' knowledge, (9) is "the first optimal pricing formula" '
    "for price-based demand response. We cannot judge that.",
    UNJUDGED,
    argued("that no calculation can decide it"),
)

# %% [markdown]
# ## Storage and foresight are assumed
#
# **Controllable supply may be negative.** One user with a demand of 2, a cap of 2 and the surplus $(3, 2)$ meets (12). Supply is then flat at $-\frac32$. The paper counts storage as supply, but this store would have to charge in every slot. That qualifies Remark 1, whose [social benefit](social-benefit.ipynb) has its own page.

# %% tags=["remove-cell"]
# Check the example with negative supply
windy = small_game(surplus=[3, 2], demand=[2], cap=2)
schedule = equilibrium7(windy.demand, offset=rationals("3 1"), scale=rationals("3/2 1/2"))
close(paper.perfect_equilibrium(windy).schedule, schedule.astype(float), "Theorem 3.1 applies")
(flat,) = set(exact_supply(windy, schedule))
stored = exact(flat < 0, "the flat supply is negative")
quoted("a demand of {}, a cap of {} and the surplus ${}$", *windy.demand, *windy.cap, windy.surplus)
quoted("flat at ${}$", flat)

# %% tags=["remove-input"]
# Give the verdict on Remark 1
record(
    "Remark 1",
    "Under (12) and the price (9), no user wants to deviate, all demand is met and $c(t)$ is "
    "constant. That constant can be negative. The paper counts storage as supply, but the store "
    "would then have to charge in every slot.",
    REMARK,
    stored,
    argued("that the remark restates the theorem"),
    uses=["Theorem 3.1"],
)

# %% [markdown]
# Remark 2 sizes a hydrogen plant to absorb the surplus, so that no controllable supply is needed. This works if every slot has a surplus.
#
# ```{admonition} Proof
# :class: argued
# Let the plant be the only flexible user. Supply is zero only if it takes exactly the surplus in every slot. So its demand must be the total surplus, and its cap at least the peak surplus. Those are conditions (14) and (13), so by Corollary 3.1 they are also enough.
# ```

# %% tags=["remove-input"]
# Give the verdict on Remark 2
surplus = np.array([1, 4, 2])
plant = small_game(surplus, demand=[surplus.sum()], cap=surplus.max())
smaller = small_game(surplus, demand=[surplus.sum()], cap=surplus.max() - 0.5)
record(
    "Remark 2",
    "Corollary 3.1 sizes a plant that absorbs all renewable energy, if every slot has a surplus: "
    "its demand is the total surplus, and its least cap is the peak surplus.",
    HOLDS,
    close(paper.renewable_only_equilibrium(plant).controllable, 0, "that plant takes it all"),
    check(not stackelberg_equilibrium(smaller).perfect, "with a smaller cap no tariff does"),
    argued("that the plant must take exactly the surplus"),
    uses=["Corollary 3.1"],
)

# %% [markdown]
# **Users must still foresee the day.** The forecast price (15) needs no knowledge of later slots, but its equilibrium does. Take one user who needs 2, and the forecast $b = 0$. In slot 1 they take 1 if the surplus is $(0, 0)$, but $\frac12$ if it is $(0, 2)$. So in Theorem 3.2 the users know the day's total surplus.

# %% tags=["remove-cell"]
# Check the example of the two days
days, guess = [small_game(surplus, demand=[2], cap=2) for surplus in ([0, 0], [0, 2])], 0
calm, gusty = (paper.forecast_equilibrium(day, forecast=guess).schedule[0, 0] for day in days)
quoted("one user who needs {}, and the forecast $b = {}$", *days[0].demand, guess)
quoted("they take {} if the surplus is ${}$", calm, days[0].surplus)
quoted("but ${}$ if it is ${}$", Fraction(gusty).limit_denominator(10**6), days[1].surplus)

# %% [markdown]
# ## Try it yourself
#
# These caps are in proportion to the demands. Change them until (27) asks for too much.

# %%
mine = Game(renewable=[6, 2, 1], regular=[1, 1, 1], demand=[4, 2], cap=[3, 1.5])

# %% tags=["hide-input"]
# Draw your game, and say whether (27) is exact for it
shortfall = paper.water_filled_total(mine) - stackelberg_equilibrium(mine).flexible
if np.allclose(shortfall, 0, atol=1e-7 * mine.total_demand):
    lesson = "The users can deliver the solution of (27), so it is the true optimum."
else:
    lesson = (
        "The users cannot deliver the solution of (27), under any tariff. "
        f"Their best total lacks {shortfall.max():.3g} in slot {shortfall.argmax() + 1}."
    )
display(asked_and_delivered(mine), Markdown(lesson))

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise: Trim the caps
#
# In the first example, lowering user 2's cap to their demand makes (27) exact. This is no general cure. With the demands $(3, 1)$, the caps $(1, 1)$ and the surplus $(2, 2, 0)$, solve (27) and the true problem.

# %% [markdown]
# #### Solution

# %% [markdown]
# The caps sum to 2, so (27) takes the surplus itself, at no cost. But user 1 must take their cap in every slot, the third included. User 2 best splits evenly between the first two. The total is $(1.5, 1.5, 1)$, and the cost is 0.5.

# %% tags=["remove-cell"]
# Check the numbers in this solution
trimmed = small_game(mixed.surplus, mixed.demand, np.minimum(mixed.cap, mixed.demand))
close(paper.water_filled_total(trimmed), best.sum(axis=0), "trimming mends the first example")

rigid = small_game(surplus=[2, 2, 0], demand=[3, 1], cap=[1, 1])
close(paper.water_filled_total(rigid), rigid.surplus, "(27) takes the surplus itself")
optimum = stackelberg_equilibrium(rigid)
quoted("the demands ${}$, the caps ${}$", rigid.demand, rigid.cap)
quoted("the surplus ${}$, solve", rigid.surplus)
quoted("The caps sum to {}, so", rigid.cap.sum())
quoted("The total is ${}$, and the cost is {}", optimum.flexible, optimum.cost)

# %% [markdown]
# ### Exercise: The hidden ripple
#
# The power is $P_1(t)$ and $P_2(t)$ in the two halves of slot $t$. Show that splitting the slots never lowers the variance of power.

# %% [markdown]
# #### Solution

# %% [markdown]
# A whole slot has the mean power $P(t)$ of its halves. They lie $d(t) = (P_1(t) - P_2(t))/2$ above and below it. The mean $\bar P$ over the day is the same either way.

# %% tags=["hide-input"]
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
# Check that it does not fall to a quarter
refute(fine, coarse / S(4), "halving the slots quarters the variance of power")

# %% [markdown]
# ### Exercise: A cycle in fractions
#
# Nine users have the demands 48, 52 and seven of 50. The first has a cap of 10.6, and the others of 20. The surplus, and so the target, is $(87.5, 87.5, 100, 87.5, 87.5)$. Show that (12) fails. Then take two steps of Algorithm 2 with the equilibria (7). The scale is $(4, 6, 8, 3, 1)$, the tolerance is 1, and the first tariff misses the target by $(0.2, -0.1, -1.1, 0.7, 0.3)$.

# %% [markdown]
# #### Solution

# %% [markdown]
# User 1's share of slot 3 is 10.67, above their cap. A step changes each offset by the sign of that slot's miss. By (7), the slot's total then falls by $n/(n + 1)$ times a difference: its own change, less the share $\tilde w(t)/\tilde W$ of the sum of all changes. The largest miss goes from $11/10$ to $23/22$, and the second step undoes the first. Both equilibria fit the caps.


# %% tags=["remove-cell"]
# Check the cycle in exact fractions
def search(game: Game, offset: np.ndarray, scale: np.ndarray) -> Iterator[np.ndarray]:
    """Algorithm 2 with exact equilibria and a tolerance of 1: the miss at each iteration."""
    while True:
        schedule = equilibrium7(game.demand, offset, scale)
        exact(is_feasible(game, schedule), "the equilibrium (7) is within the bounds")
        miss = exact_supply(game, schedule)
        yield miss
        offset = offset + np.sign(miss)


nine = small_game([87.5, 87.5, 100, 87.5, 87.5], demand=[48, 52, *[50] * 7], cap=[10.6, *[20] * 8])
scale, miss = rationals("4 6 8 3 1"), rationals("0.2 -0.1 -1.1 0.7 0.3")
response = Fraction(nine.n_users, nine.n_users + 1)
offset = 120 * scale - (miss + [Fraction(value) for value in nine.surplus]) / response
states = search(nine, offset, scale)
first, second, third = next(states), next(states), next(states)
check(not paper.condition12(nine), "(12) fails")
check(stackelberg_equilibrium(nine).perfect, "the target can be reached")
close(paper.water_filled_total(nine), nine.surplus, "the target is the surplus")
exact([*(offset > 0), *(first == miss)], "the first tariff is positive, and misses as stated")
change = np.sign(miss)
fall = response * (change - scale / scale.sum() * change.sum())
exact(miss - fall == second, "the rule of the solution gives the second miss")
exact([*(np.sign(second) == -change), *(third == first)], "the second step undoes the first")
exact([abs(first).max() > 1, abs(second).max() > 1], "both misses are above the tolerance")
quoted(
    "{:words} users have the demands {}, {} and {:words} of {}",
    nine.n_users,
    *nine.demand[:2],
    nine.n_users - 2,
    *set(nine.demand[2:]),
)
quoted("a cap of {}, and the others of {}", nine.cap[0], *set(nine.cap[1:]))
quoted("so the target, is ${}$", nine.surplus)
quoted("share of slot 3 is {:.2f}", nine.demand[0] / nine.total_demand * nine.surplus[2])
quoted("The scale is ${}$, the tolerance is {}", scale, abs(change).max())
quoted("misses the target by ${:.1f}$", miss)
quoted("goes from ${:/}$ to ${:/}$", abs(first).max(), abs(second).max())

# %% [markdown]
# ## What we learned
#
# - Problem (27) gives the leader's optimum if caps are in proportion to demands. Otherwise it can ask for a total that users cannot take.
# - The cost in Table II falls because shorter slots hold less energy. Measured as power, it does not fall.
#
# What is the best tariff when (12) fails? [The exact price](exact-price.ipynb) answers that.
