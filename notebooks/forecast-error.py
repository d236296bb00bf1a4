# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Forecast error
#
# ```{admonition} The question
# :class: question
# The optimal price needs one number from the future: the mean of $r - w$. What does the leader lose if the forecast of it is wrong?
#
# **You need:** [the optimal price](optimal-price.ipynb), with its target $\tilde w^*$ and its shares.
# ```

# %% tags=["remove-cell"]
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

begin(r"""
the users need 12 and the target is $(9, 3)$
sets the scale too high by 2
which is $\frac{3}{4}$ of it
swings only $\frac{3}{4}$ as much
The other $\frac{1}{4}$ of the swing
the cost is $(4/16)^2 \cdot 9 = 9/16$
Below $\delta = -1$ the caps
the true cost stays at 0.36
put at most 80% of their energy
at most 1% of that
$|T\delta| \le \frac{1}{10}(g_{\mathcal N} + T\delta)$
$-g_{\mathcal N}/11 \le T\delta \le g_{\mathcal N}/9$
for $T\delta < -g_{\mathcal N}/2$
a surplus of $(2, 0)$, a demand of 12 and no cap
With $\delta = -4$ the scale is $(3, 1)$
takes $(9, 3)$, and the cost is 4 where even use costs 1
""")

# %% tags=["hide-input"]
# Load the library and the paper's symbols
from fractions import Fraction
from itertools import product

import numpy as np
from sympy import Eq

from gridlib import Game, nash_equilibrium, paper
from gridlib.claims import HOLDS, argued, check, close, exact, quoted, refused
from gridlib.display import table
from gridlib.plots.proofs import forecast_penalty
from gridlib.symbolic import *
from gridlib.symbolic.games import data_of, random_games
from gridlib.symbolic.symbols import *

# %% [markdown]
# ## A wrong forecast, by hand
#
# Take the [day and night](by-hand.ipynb) again, where the users need 12 and the target is $(9, 3)$. That target is each slot's surplus plus the flat supply. The leader can measure a slot's surplus when the slot comes. But the flat supply depends on the whole day, and must be forecast.
#
# Suppose that the leader expects too little surplus over the day. It then plans for too much controllable supply, and so sets the scale too high by 2 in each slot. The users copy its *shape*, but they take only what they need, which is $\frac34$ of it.

# %%
renewable, regular, demand = [12, 4], [6, 4], [4, 8]
miss = 2

example = Game(renewable=renewable, regular=regular, demand=demand, cap=np.inf)
target = paper.flattening_total(example)
scale = target + miss
taken = scale * sum(demand) / scale.sum()
columns = range(1, len(scale) + 1), example.surplus, scale, taken, taken - example.surplus
table(["Slot", "Surplus", "Scale", "Users' total", "Supply"], zip(*columns, strict=True))

# %% [markdown]
# So the users' total swings only $\frac34$ as much as the surplus does. The other $\frac14$ of the swing is left to the controllable supply.
#
# ## A price with a forecast in it
#
# The target (10) contains the mean of $r - w$. The leader puts a forecast $b$ in its place, and gets the scale $\hat w$.

# %% tags=["hide-input"]
# Define the price with a forecast
b = unknown("b")
with as_written():
    w_hat = define(r"\hat w(%s)", (t,), w(t) - r(t) + g_N / T + b)
    forecast_price = define(r"\pi(b, %s)", (t,), 1 + 1 / n + nu_N(t) / w_hat(t))
show(forecast_price, w_hat, tag=15)

# %% [markdown]
# The price of slot $t$ still uses the true $w(t)$ and $r(t)$. The forecast is off by $\delta$, which is positive if the leader expected less surplus than there is.

# %% tags=["hide-input"]
# Define the forecast's error
with as_written():
    delta = define(r"\delta", (), b - 1 / T * total(r(s) - w(s), s))
show(delta, tag=16)

# %% [markdown]
# The error lifts the whole scale, which then no longer adds up to the users' demand.

# %% tags=["hide-input"]
# Derive the sum of the scale
with as_written():
    size = g_N + T * delta
    lifted = derive(w_hat(t)).equals(w_star(t) + delta, "compare (15) with (10)")
    adds_up = lifted.so(Eq(total(w_hat(t), t), size), "add over the slots", over=t)
adds_up

# %% [markdown]
# The capacity condition (12) returns, with the new scale and its new sum.

# %% tags=["hide-input"]
# Show the capacity condition (17)
with as_written():
    seventeen = relation(0, "<", w_hat(t), "<=", size * minimum(cap(i) / g(i), over=i))
show(seventeen, tag=17)

# %% tags=["hide-input"]
# State Theorem 3.2
with as_written():
    sigma = define(r"\sigma_{%s}(%s)", (i, t), g(i) / size * w_hat(t))
    eighteen = (T * delta / size) ** 2 * surplus_variance

theorem = Result(
    "Theorem 3.2",
    r"Under condition (17), the forecast price (15) has the schedules $\sigma$ as a strict Nash "
    "equilibrium, and has no other. The leader's cost is then (18), in which "
    r"$\operatorname{Var}(w - r)$ is the variance of the surplus over the slots.",
    show(sigma),
    show((leader_cost, eighteen), tag=18),
    title="the cost of a forecast error",
)
theorem

# %% [markdown]
# ## What the users do
#
# By (17) the scale is positive, and so is its sum. The offset of (15) is a multiple of the scale, so [the last chapter](optimal-price.ipynb#a-tariff-that-gets-it) applies: every move away from the shares raises the mover's bill. Those shares are $\sigma$.

# %% tags=["hide-input"]
# Derive the shares (26)
with as_written():
    multiple, share = Eq(r_tilde(t), (n + 1) / n * w_tilde(t)), w_tilde(t) / W * g(i)
    lifted_scale = Eq(w_tilde(t), w_hat(t))
    shares = (
        derive(nu(i, t), given=[Eq(nu(i, t), share)])
        .equals(share, "the shares")
        .equals(spelled_out(sigma), "insert the scale and its sum", given=[lifted_scale, size > 0])
        .numbered(26)
    )
shares

# %% [markdown]
# They are positive, and the right half of (17) keeps them under the caps.

# %% tags=["hide-input"]
# Derive that the shares respect the bounds
with as_written():
    for_each = w_hat(t) <= size * (cap(i) / g(i))
    below = suppose(for_each, "(17), for user $i$", given=[size > 0]).so(
        sigma(i, t) <= cap(i), r"multiply by $g_i/(g_{\mathcal N} + T\delta)$", times=g(i) / size
    )
    above = suppose(w_hat(t) > 0, "(17)", given=[size > 0]).so(
        sigma(i, t) > 0, "likewise", times=g(i) / size
    )
below

# %% [markdown]
# ## What the leader loses
#
# The **swing** $e(t)$ is the surplus less its mean.

# %% tags=["hide-input"]
# Define the swing and the variance of the surplus
show(swing, surplus_variance)

# %% [markdown]
# How much of it reaches the controllable supply? First split the users' total into its mean and its own swing.

# %% tags=["hide-input"]
# Derive the users' total
with as_written():
    at_sigma = [Eq(nu(i, t), sigma(i, t)), size > 0]
    followed = (
        derive(nu_N(t), given=at_sigma)
        .equals(g_N / size * w_hat(t), "add (26) over the users")
        .equals(g_N / size * (w_star(t) + delta), "the scale is the lifted target")
        .equals(
            g_N / size * (g_N / T + swing(t) + delta),
            r"by (10), $\tilde w^* = g_{\mathcal N}/T + e$",
        )
        .equals(g_N / size * (size / T + swing(t)), "put the constants together")
        .equals(g_N / T + g_N / size * swing(t), "multiply out")
    )
followed

# %% [markdown]
# So the users follow a fixed fraction of the swing. The supply is their total less the surplus. So its distance from its mean is the total's swing less the surplus's swing.

# %% tags=["hide-input"]
# Derive the swing of the supply
with as_written():
    left_over = (
        derive(supply(t) - mean_supply, given=at_sigma)
        .equals(nu_N(t) - g_N / T - swing(t), "take each mean away")
        .equals(g_N / size * swing(t) - swing(t), "insert the users' total")
        .equals((g_N - size) / size * swing(t), "one denominator")
        .equals(-(T * delta / size * swing(t)), r"$g_{\mathcal N}$ cancels")
    )
left_over

# %% [markdown]
# The leader's cost is the mean square of this.

# %% tags=["hide-input"]
# Derive the cost (18)
with as_written():
    cost = (
        derive(leader_cost, given=at_sigma)
        .equals(spelled_out(leader_cost), "the leader's cost (1)")
        .equals(1 / T * total((T * delta / size) ** 2 * swing(t) ** 2, t), "square the last line")
        .equals(eighteen, "take the fraction out")
    )
cost

# %% [markdown]
# ```{admonition} Proof
# :class: argued formal
# The shares are allowed and every move costs more, so they are a strict equilibrium. By Proposition 3.2 there is no other. We have just computed its cost.
# ```
#
# In the example the cost is $(4/16)^2 \cdot 9 = 9/16$, the variance of the table's last column.

# %% tags=["remove-cell"]
# Check the cost of a move, the numbers in the text above, both edges of (17), and the library
prove(price(t), forecast_price(t), "(15) is this tariff", [lifted_scale, multiple, w_hat(t) > 0])
prove(uncapped(i, t), share, "(7) gives the shares too", given=[multiple])
square = move(t) ** 2 / w_tilde(t)
deviation = (
    derive(bill_change(i), given=[multiple, Eq(nu(i, t), share), balanced])
    .equals(total(square, t), "as in the last chapter")
    .at_least(move(s) ** 2 / w_tilde(s), "keep any one slot", margin=total(square, t, skip=s))
)

by_hand = {w: renewable, r: regular, g: demand}
wrong = by_hand | {b: evaluate(b - delta, data=by_hand | {b: 0}) + miss}
wrong[nu] = evaluate(sigma(i, t), i, t, data=wrong)
check(scale > 0, "the scale is positive, so that the users follow it as in the table")
close([evaluate(w_hat(t), t, data=wrong), sum(wrong[nu])], [scale, taken], "the table is (26)")
need, whole, spread, off, paid = (
    evaluate(x, data=wrong) for x in (g_N, size, surplus_variance, T * delta, leader_cost)
)
small = verify(cost.conclusion, [wrong], "the variance of the supply is (18)")
quoted("the users need {} and the target is ${}$", need, target)
quoted("sets the scale too high by {}", miss)
quoted("which is ${}$ of it", need / whole)
close(np.ptp(taken), need / whole * np.ptp(example.surplus), "the swing shrinks with the scale")
quoted("swings only ${}$ as much", need / whole)
quoted("The other ${}$ of the swing", off / whole)
quoted(r"the cost is $({}/{})^2 \cdot {} = {:/}$", off, whole, spread, paid)

prove(size, total(w_hat(t), t), "a positive sum", given=[w_hat(t) > 0], sign="positive")
for denominator in (g_N, g_N - T * delta):
    miscounted = (T * delta / denominator) ** 2 * surplus_variance
    refute(leader_cost, miscounted, "(18) with another denominator", at_sigma)

# On each bound of (17), and just either side of it. Each user in turn has the tightest cap.
nudges = [-(2.0**-20), 0, 2.0**-20]
edges = [(-6 + nudge, [9, 18]) for nudge in nudges]
edges += [(-1.0, [2.75 + first, 5.5 + second]) for first, second in product(nudges, repeat=2)]
found = []
for forecast, caps in edges:
    game = Game(renewable=[6, 0], regular=[0, 0], demand=[4, 8], cap=caps)
    data = data_of(game) | {b: forecast}
    found.append(paper.condition17(game, forecast))
    low, high = (~evaluate(link, t, data=data) for link in seventeen.links())
    ours = tuple(np.flatnonzero(low)), tuple(np.flatnonzero(high))
    check(ours == (found[-1].too_low, found[-1].too_high), "the library's (17) fails alike")
    each = evaluate(relation(for_each), i, t, data=data).all(axis=0)
    check(each == ~high, "(17) binds every user")
seen = [any(found), any(one.too_low for one in found), any(one.too_high for one in found)]
check(seen, "(17) holds in some games, and fails at each bound in others")

for (game, _), part in product(random_games(), (-0.02, 0.5)):
    forecast = part * paper.flattening_total(game).min() - game.surplus.mean()
    data, result = data_of(game) | {b: forecast}, paper.forecast_equilibrium(game, forecast)
    prices = evaluate(forecast_price(t), t, data=data | {nu: result.schedule})
    close(prices, result.price, "the library computes (15)")
    close(evaluate(delta, data=data), paper.forecast_error(game, forecast), "it computes (16)")
    close(evaluate(sigma(i, t), i, t, data=data), result.schedule, "it computes (26)")
    tied = close(evaluate(eighteen, data=data), paper.forecast_cost(game, forecast), "and (18)")
    solved = nash_equilibrium(game, result.tariff).schedule
    solver = close(solved, result.schedule, "a solver finds (26)")

# %% tags=["remove-input"]
# Give the verdict on Theorem 3.2
theorem.record(
    HOLDS,
    small,
    tied,
    solver,
    argued("putting these together with the uniqueness of the equilibrium"),
    covers={
        "that every move from (26) raises the bill": deviation,
        "that (26) is under the caps": below,
        "that it is positive": above,
        "the cost (18)": cost,
    },
    uses=["Proposition 3.2"],
    formal=["theorem_3_2"],
)

# %% [markdown]
# ## Where the formula stops
#
# Without (17), the shares may break a bound. Let our two users put at most 80% of their energy into one slot. The picture sets (18) beside the cost at the true equilibrium.

# %% tags=["hide-input"]
# Draw the cost against the error, from just above the error at which the scale reaches zero
most = 0.8
capped = Game(renewable=renewable, regular=regular, demand=demand, cap=most * example.demand)
errors = target.mean() * np.linspace(1 / 6, 3 / 2, 81) - target.min()
forecasts = errors - capped.surplus.mean()
formula = np.array([evaluate(eighteen, data=data_of(capped) | {b: each}) for each in forecasts])
tariffs = [paper.forecast_tariff(capped, each) for each in forecasts]
solved = np.array([nash_equilibrium(capped, tariff).cost for tariff in tariffs])
holds = np.array([paper.condition17(capped, each).holds for each in forecasts])
picture = forecast_penalty(errors, formula, solved, valid=errors[holds])
picture

# %% [markdown]
# Where (17) holds, the two agree. Expecting too much surplus ($\delta < 0$) costs more than expecting too little by the same amount. For $\delta < 0$ the scale adds up to less than the users need, so they *stretch* it, and its swings grow too. Below $\delta = -1$ the caps stop them, and the true cost stays at 0.36 while (18) goes on rising.
#
# [Table II](figure-4-table-2.ipynb) puts (18) to work, and a later chapter finds [a price that needs no forecast](no-forecast.ipynb).

# %% tags=["remove-cell"]
# Check the picture and the text above
inside, beyond = picture.data("Formula (18)") * holds, picture.data("Solved equilibrium")[~holds]
close(inside, solved * holds, "(18) is right under (17)")
check(holds.any() and not holds.all(), "(17) holds for some of these errors, and fails for others")
if holds.any() and not holds.all():
    close(beyond, beyond[0], "beyond (17) the caps fix the cost")
    quoted(r"Below $\delta = {}$ the caps", errors[holds].min())
    quoted("the true cost stays at {:.2f}", beyond[0])
    with refused("(18) gives the cost without (17)"):
        close(formula, solved, "(18) is right everywhere")
negative = errors < -1e-9
lopsided = formula[negative] > np.interp(-errors[negative], errors, formula)
check(negative.any() and lopsided.all(), "the picture shows that a negative error costs more")
quoted("put at most {:.0%} of their energy", most)

# %% [markdown]
# ## Try it yourself
#
# The same error meets fleets of different sizes, each of which can take at most half of its demand in one slot. Find an error for which (17) holds for all of them.

# %%
my_error, my_demands = -0.5, [12, 24, 48]

# %% tags=["hide-input"]
# Test (17) for each fleet, and find the leader's cost
rows = []
for fleet in my_demands:
    mine = Game(renewable=[9, 12, 7, 5], regular=[5, 6, 5, 4], demand=[fleet], cap=fleet / 2)
    guess = my_error - mine.surplus.mean()
    condition = paper.condition17(mine, guess)
    if condition.too_low:
        rows.append((fleet, "fails: the scale is not positive, so (15) is no tariff", "none"))
    else:
        verdict = "holds, so (18) applies" if condition else "fails: the cap binds, so (18) may err"
        rows.append(
            (fleet, verdict, nash_equilibrium(mine, paper.forecast_tariff(mine, guess)).cost)
        )
table(["Users' demand", "Condition (17)", "Leader's cost"], rows, digits=3)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise: How good must the forecast be?
#
# If users spread their demand evenly, the leader's cost is $\operatorname{Var}(w - r)$. Assuming (17), for which errors $T\delta$ is the cost (18) at most 1% of that?

# %% [markdown]
# #### Solution

# %% [markdown]
# We need $|T\delta| \le \frac{1}{10}(g_{\mathcal N} + T\delta)$, that is, $-g_{\mathcal N}/11 \le T\delta \le g_{\mathcal N}/9$. So a small fleet needs a very good forecast.

# %% tags=["remove-cell"]
# Check the numbers of this exercise
root, parts = Fraction(1, 10), (-11, 9)


def factor(part: int) -> Fraction:
    """The fraction that (18) squares, when the error in the total is the demand over ``part``."""
    data = {w: [0], r: [0], g: [1], b: Fraction(1, part)}
    return evaluate(T * delta / size, data=data)


exact([abs(factor(part)) == root for part in parts], "both ends give this cost")
quoted("at most {:.0%} of that", root**2)
quoted(r"$|T\delta| \le {}(g_{\mathcal N} + T\delta)$", root)
quoted(r"$-g_{\mathcal N}/{} \le T\delta \le g_{\mathcal N}/{}$", -parts[0], parts[1])

# %% [markdown]
# ### Exercise: Worse than doing nothing
#
# Can the forecast price leave the supply *less* flat than even use would, although (17) holds?

# %% [markdown]
# #### Solution

# %% [markdown]
# Yes: the factor in (18) exceeds one for $T\delta < -g_{\mathcal N}/2$. Take a surplus of $(2, 0)$, a demand of 12 and no cap. With $\delta = -4$ the scale is $(3, 1)$, so (17) holds. The user takes $(9, 3)$, and the cost is 4 where even use costs 1.

# %% tags=["remove-cell"]
# Check the numbers of this exercise
mild, error = Game(renewable=[2, 0], regular=[0, 0], demand=[12], cap=np.inf), -4
overdone = paper.forecast_equilibrium(mild, forecast=error - mild.surplus.mean())
divisor = 2
exact(factor(-divisor) ** 2 == 1, "the factor is one there")
quoted(r"for $T\delta < -g_{\mathcal N}/{}$", divisor)
quoted("a surplus of ${}$, a demand of {} and no cap", mild.surplus, *mild.demand)
quoted(r"With $\delta = {}$ the scale is ${}$", error, overdone.tariff.scale)
costs = overdone.cost, mild.cost([mild.total_demand / 2] * 2)
quoted("takes ${}$, and the cost is {} where even use costs {}", overdone.flexible, *costs)

# %% [markdown]
# ## What we learned
#
# - As long as the users can take their shares, a wrong forecast costs the leader exactly (18). A small error costs in proportion to its square.
# - What counts is the error in the day's total, $T\delta$, compared with the flexible users' demand $g_{\mathcal N}$.
#
# One limit lies in the model. The shares (26) contain $\delta$, and so the true mean of $r - w$. To work them out, the users must know the very number that the leader had to forecast. [The remarks](remarks.ipynb) come next, and return to this.
