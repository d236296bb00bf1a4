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
the users need 12 and the target is $(9, 3)$
sets the scale too high by 2
which is $\frac{3}{4}$ of it
swings only $\frac{3}{4}$ as much
The other $\frac{1}{4}$ of the swing
the cost is $(4/16)^2 \cdot 9 = 9/16$
put at most 80% of their energy
Below $\delta = -1$ the caps
the true cost stays at 0.36
one user who needs 2, and the forecast $b = 0$
they take 1 if the surplus is $(0, 0)$
but $\frac{1}{2}$ if it is $(0, 2)$
at most 1% of that
$|T\delta| \le \frac{1}{10}(g_{\mathcal N} + T\delta)$
$-g_{\mathcal N}/11 \le T\delta \le g_{\mathcal N}/9$
for $T\delta < -g_{\mathcal N}/2$
a surplus of $(2, 0)$, a demand of 12 and no cap
With $\delta = -4$ the scale is $(3, 1)$
takes $(9, 3)$, and the cost is 4 where uniform use costs 1
""")

# %% tags=["hide-input"]
# Load the library and the paper's symbols
from fractions import Fraction
from itertools import product

import numpy as np
from IPython.display import display
from sympy import Eq

from gridlib import Game, nash_equilibrium, paper
from gridlib.claims import HOLDS, argued, check, close, exact, quoted
from gridlib.display import Markdown, table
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
miss = 2  # how much too high the scale is

# %% tags=["hide-input"]
# Let the users copy the shape of the scale
example = Game(renewable=renewable, regular=regular, demand=demand, cap=np.inf)
target = paper.flattening_total(example)
scale = target + miss
if scale.min() > 0:
    taken = scale * sum(demand) / scale.sum()
    columns = range(1, len(scale) + 1), example.surplus, scale, taken, taken - example.surplus
    header = ["Slot", "Surplus", "Scale", "Users' total", "Supply"]
    display(table(header, zip(*columns, strict=True)))
else:
    display(
        Markdown(f"The scale is not positive in slot {scale.argmin() + 1}, so it is no tariff.")
    )

# %% [markdown]
# So the users' total swings only $\frac34$ as much as the surplus does. The other $\frac14$ of the swing is left to the controllable supply.

# %% tags=["remove-cell"]
# Guard the text about the table
with guard():
    quoted("the users need {} and the target is ${}$", sum(demand), target)
    quoted("sets the scale too high by {}", miss)
    check(scale > 0, "the scale is positive")
    copied = Fraction(sum(demand) / scale.sum()).limit_denominator()
    quoted("which is ${}$ of it", copied)
    quoted("swings only ${}$ as much", copied)
    quoted("The other ${}$ of the swing", 1 - copied)
    close(np.ptp(taken), copied * np.ptp(example.surplus), "the swing shrinks with the scale")

# %% [markdown]
# ## A price with a forecast in it
#
# The target (10) contains the mean of $r - w$. The leader puts a forecast $b$ in its place, and gets the scale $\hat w$.

# %% tags=["evidence", "hide-input"]
# Define the price with a forecast
b = unknown("b")
with as_written():
    w_hat = define(r"\hat w(%s)", (t,), w(t) - r(t) + g_N / T + b)
    forecast_price = define(r"\pi(b, %s)", (t,), 1 + 1 / n + nu_N(t) / w_hat(t))
show(forecast_price, w_hat, tag=15)

# %% [markdown]
# The price of slot $t$ still uses the true $w(t)$ and $r(t)$. The **forecast error** $\delta$ is positive if the leader expected less surplus than there is.

# %% tags=["evidence", "hide-input"]
# Define the forecast's error
with as_written():
    delta = define(r"\delta", (), b - 1 / T * total(r(s) - w(s), s))
show(delta, tag=16)

# %% [markdown]
# The error lifts the whole scale, which then no longer adds up to the users' demand.

# %% tags=["evidence", "hide-input"]
# Derive the sum of the scale
with as_written():
    size = g_N + T * delta
    lifted = derive(w_hat(t)).equals(w_star(t) + delta, "compare (15) with (10)")
    adds_up = lifted.so(Eq(total(w_hat(t), t), size), "add over the slots", over=t)
adds_up

# %% [markdown]
# The capacity condition (12) returns, with the new scale and its new sum.

# %% tags=["evidence", "hide-input"]
# Show the capacity condition (17)
with as_written():
    seventeen = relation(0, "<", w_hat(t), "<=", size * minimum(cap(i) / g(i), over=i))
show(seventeen, tag=17)

# %% tags=["evidence", "hide-input"]
# State Theorem 3.2
with as_written():
    sigma = define(r"\sigma_{%s}(%s)", (i, t), g(i) / size * w_hat(t))
    eighteen = (T * delta / size) ** 2 * surplus_variance

theorem = Result(
    "Theorem 3.2",
    r"Under condition (17), the forecast tariff (15) has the schedules $\sigma$ as a strict Nash "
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

# %% tags=["evidence", "hide-input"]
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

# %% tags=["evidence", "hide-input"]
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

# %% tags=["evidence", "hide-input"]
# Define the swing and the variance of the surplus
show(swing, surplus_variance)

# %% [markdown]
# How much of it reaches the controllable supply? First split the users' total into its mean and its own swing.

# %% tags=["evidence", "hide-input"]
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

# %% tags=["evidence"]
with as_written():  # size is the sum of the scale, g_N + T * delta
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

# %% tags=["evidence", "hide-input"]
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
# Guard the cost of the example
with guard():
    check(scale > 0, "the example has a tariff, and so a cost")
    wrong = {w: renewable, r: regular, g: demand, b: miss - example.surplus.mean()}
    wrong[nu] = evaluate(sigma(i, t), i, t, data=wrong)
    terms = [T * delta, size, surplus_variance, leader_cost]
    quoted(r"the cost is $({}/{})^2 \cdot {} = {:/}$", *(evaluate(x, data=wrong) for x in terms))
    close([evaluate(w_hat(t), t, data=wrong), sum(wrong[nu])], [scale, taken], "the table is (26)")

# %% tags=["evidence", "hide-cell"]
# Prove that (15) is a tariff of the last chapter's kind, so that every move from the shares costs
positive = w_hat(t) > 0
is_tariff = prove(price(t), forecast_price(t), "(15) is (28)", [lifted_scale, multiple, positive])
positive_sum = prove(size, total(w_hat(t), t), "a positive sum", [positive], sign="positive")
by_seven = prove(uncapped(i, t), share, "(7) gives the shares too", given=[multiple])
square = move(t) ** 2 / w_tilde(t)
deviation = (
    derive(bill_change(i), given=[multiple, Eq(nu(i, t), share), balanced])
    .equals(total(square, t), "as in the last chapter")
    .at_least(move(s) ** 2 / w_tilde(s), "keep any one slot", margin=total(square, t, skip=s))
)

# %% tags=["evidence", "hide-cell"]
# Try (18) with two other denominators, and in a game whose caps break (17)
wrong_variants = []
for name, denominator in [("without", g_N), ("with minus", g_N - T * delta)]:
    miscounted = (T * delta / denominator) ** 2 * surplus_variance
    words = rf"(18) {name} $T\delta$ in its denominator"
    wrong_variants.append(refute(leader_cost, miscounted, words, at_sigma))

tight = Game(renewable=[6, 0], regular=[0, 0], demand=[4, 8], cap=[3, 6])
true_cost = nash_equilibrium(tight, paper.forecast_tariff(tight, forecast=-5)).cost
by_formula = evaluate(eighteen, data=data_of(tight) | {b: -5})
needs_17 = check(
    by_formula > 2 * true_cost, "in a game whose caps break (17), (18) is far too high"
)

# %% tags=["evidence", "hide-cell"]
# Compare (17) with the library, on each of its bounds and just either side
nudges = [-(2.0**-20), 0, 2.0**-20]
edges = [(-6 + nudge, [9, 18]) for nudge in nudges]
for first, second in product(nudges, repeat=2):  # each user in turn has the tightest cap
    edges.append((-1.0, [2.75 + first, 5.5 + second]))

outcomes = set()
for forecast, caps in edges:
    game = Game(renewable=[6, 0], regular=[0, 0], demand=[4, 8], cap=caps)
    data, theirs = data_of(game) | {b: forecast}, paper.condition17(game, forecast)
    low, high = (~evaluate(link, t, data=data) for link in seventeen.links())
    ours = tuple(np.flatnonzero(low)), tuple(np.flatnonzero(high))
    alike = check(
        ours == (theirs.too_low, theirs.too_high),
        "on games at the edges of (17), the library finds the same failing slots",
    )
    for_all = evaluate(relation(for_each), i, t, data=data).all(axis=0)
    every_user = check(for_all == ~high, "there, the upper bound of (17) is that of every user")
    outcomes.add((low.any(), high.any()))

expected = {(False, False), (True, False), (False, True)}
bites = check(outcomes == expected, "(17) holds in some of them, and fails at each bound in others")
at_the_edges = [alike, every_user, bites]

# %% tags=["evidence", "hide-cell"]
# Check (18) in fractions on the day and night, with an error of 2
day_and_night = {w: [12, 4], r: [6, 4], g: [4, 8], b: -1}
day_and_night[nu] = evaluate(sigma(i, t), i, t, data=day_and_night)
in_fractions = verify(cost.conclusion, [day_and_night], "on the day and night, the cost is (18)")

# %% tags=["evidence", "hide-cell"]
# Compare the formulas with the library and its solver, on seeded games with errors of both signs
for (game, _), part in product(random_games(), (-0.02, 0.5)):
    forecast = part * paper.flattening_total(game).min() - game.surplus.mean()
    data, result = data_of(game) | {b: forecast}, paper.forecast_equilibrium(game, forecast)
    fifteen = evaluate(forecast_price(t), t, data=data | {nu: result.schedule})
    sixteen, twenty_six = evaluate(delta, data=data), evaluate(sigma(i, t), i, t, data=data)
    by_solver = nash_equilibrium(game, result.tariff).schedule
    on_games = [
        close(fifteen, result.price, "on seeded games, the library computes the price (15)"),
        close(sixteen, paper.forecast_error(game, forecast), "it computes the error (16)"),
        close(twenty_six, result.schedule, "it computes the shares (26)"),
        close(
            evaluate(eighteen, data=data),
            paper.forecast_cost(game, forecast),
            "it computes the cost (18)",
        ),
        close(by_solver, twenty_six, "on the same games, a general solver finds (26)"),
    ]

# %% tags=["evidence", "hide-input"]
# Give the verdict on Theorem 3.2
theorem.record(
    HOLDS,
    in_fractions,
    *on_games,
    *at_the_edges,
    needs_17,
    *wrong_variants,
    argued("putting these together with the uniqueness of the equilibrium"),
    covers={
        "that (15) is a tariff": is_tariff,
        "that its scale has a positive sum": positive_sum,
        "that (7) gives the shares": by_seven,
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
most = max(0.8, 1 / example.n_slots)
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
# Where (17) holds, the two agree. Expecting too much surplus ($\delta < 0$) costs more than expecting too little by the same amount, because the denominator in (18) is then smaller. Below $\delta = -1$ the caps bind, and the true cost stays at 0.36 while (18) goes on rising.

# %% tags=["remove-cell"]
# Guard the text about the picture
with guard():
    quoted("put at most {:.0%} of their energy", most)
    close(picture.data("Formula (18)") * holds, solved * holds, "where (17) holds, the two agree")
    check(
        holds.any() and not holds.all(), "(17) holds for some of the errors, and fails for others"
    )
    beyond = picture.data("Solved equilibrium")[~holds]
    quoted(r"Below $\delta = {}$ the caps", errors[holds].min())
    quoted("the true cost stays at {:.2f}", beyond[0])
    close(beyond, beyond[0], "beyond (17) the true cost stays the same")
    check(formula[~holds] > beyond, "beyond (17), (18) is above the true cost")
    negative = errors < -1e-9
    lopsided = formula[negative] > np.interp(-errors[negative], errors, formula)
    check(negative.any() and lopsided.all(), "the picture shows that a negative error costs more")

# %% [markdown]
# ## The users must foresee the day
#
# The paper brings in the forecast so that the price of a slot needs nothing from later slots. But the users' answer still does. Take one user who needs 2, and the forecast $b = 0$. In slot 1 they take 1 if the surplus is $(0, 0)$, but $\frac12$ if it is $(0, 2)$. The two days look the same in slot 1, and yet the user must tell them apart.
#
# That is no accident. Solve the share (26) for the true mean of $r - w$.

# %% tags=["evidence", "hide-input"]
# Derive the true mean from one user's share of one slot
with as_written():
    foreseen = (
        derive(1 / T * total(r(s) - w(s), s), given=[size > 0, sigma(i, t) > 0])
        .equals(b - delta, "the error (16)")
        .equals(b + g_N / T - g(i) * w_hat(t) / (T * sigma(i, t)), "the share (26)")
    )
foreseen

# %% [markdown]
# Take slot 1. Apart from the share, everything in the last line is known by then. So a user who can work out their first share already knows the true mean. **Theorem 3.2 needs the users to know the very number that the leader must forecast.** The theorem is true, since the paper's game tells every user the whole day. But it does not say what users do who have only a forecast themselves.

# %% tags=["remove-cell"]
# Guard the example of the two days
with guard():
    calm = Game(renewable=[0, 0], regular=[0, 0], demand=[2], cap=2)
    gusty = Game(renewable=[0, 2], regular=[0, 0], demand=[2], cap=2)
    announced = 0
    if_calm = paper.forecast_equilibrium(calm, announced)
    if_gusty = paper.forecast_equilibrium(gusty, announced)
    quoted("one user who needs {}, and the forecast $b = {}$", *calm.demand, announced)
    quoted("they take {} if the surplus is ${}$", if_calm.flexible[0], calm.surplus)
    quoted(
        "but ${}$ if it is ${}$", Fraction(if_gusty.flexible[0]).limit_denominator(), gusty.surplus
    )
    close(if_calm.tariff.scale[0], if_gusty.tariff.scale[0], "the days look the same in slot 1")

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
        played = nash_equilibrium(mine, paper.forecast_tariff(mine, guess))
        rows.append((fleet, verdict, played.cost))
table(["Users' demand", "Condition (17)", "Leader's cost"], rows, digits=3)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: How good must the forecast be?
#
# Under uniform use, the leader's cost is $\operatorname{Var}(w - r)$. Assuming (17), for which errors $T\delta$ is the cost (18) at most 1% of that?

# %% [markdown]
# #### Solution

# %% [markdown]
# We need $|T\delta| \le \frac{1}{10}(g_{\mathcal N} + T\delta)$, that is, $-g_{\mathcal N}/11 \le T\delta \le g_{\mathcal N}/9$. So a small fleet needs a very good forecast.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    root, divisors = Fraction(1, 10), (-11, 9)
    quoted("at most {:.0%} of that", root**2)
    quoted(r"$|T\delta| \le {}(g_{\mathcal N} + T\delta)$", root)
    quoted(r"$-g_{\mathcal N}/{} \le T\delta \le g_{\mathcal N}/{}$", -divisors[0], divisors[1])
    for divisor in divisors:
        one_unit = {w: [0], r: [0], g: [1], b: Fraction(1, divisor)}
        exact(abs(evaluate(T * delta / size, data=one_unit)) == root, "both ends give this cost")

# %% [markdown]
# ### Exercise 2: Worse than doing nothing
#
# Can the forecast tariff leave the supply *less* flat than uniform use would, although (17) holds?

# %% [markdown]
# #### Solution

# %% [markdown]
# Yes: the factor in (18) exceeds one for $T\delta < -g_{\mathcal N}/2$. Take a surplus of $(2, 0)$, a demand of 12 and no cap. With $\delta = -4$ the scale is $(3, 1)$, so (17) holds. The user takes $(9, 3)$, and the cost is 4 where uniform use costs 1.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    divisor = 2
    quoted(r"for $T\delta < -g_{\mathcal N}/{}$", divisor)
    one_unit = {w: [0], r: [0], g: [1], b: Fraction(-1, divisor)}
    exact(evaluate(T * delta / size, data=one_unit) ** 2 == 1, "the factor is one there")
    mild, error = Game(renewable=[2, 0], regular=[0, 0], demand=[12], cap=np.inf), -4
    overdone = paper.forecast_equilibrium(mild, forecast=error - mild.surplus.mean())
    quoted("a surplus of ${}$, a demand of {} and no cap", mild.surplus, *mild.demand)
    quoted(r"With $\delta = {}$ the scale is ${}$", error, overdone.tariff.scale)
    costs = overdone.cost, mild.cost([mild.total_demand / 2] * 2)
    quoted("takes ${}$, and the cost is {} where uniform use costs {}", overdone.flexible, *costs)

# %% [markdown]
# ## What we learned
#
# - As long as the users can take their shares, a wrong forecast costs the leader exactly (18). A small error costs in proportion to its square.
# - What counts is the error over the whole day, $T\delta$, compared with the flexible users' demand $g_{\mathcal N}$.
#
# [Table II](figure-4-table-2.ipynb) puts (18) to work, and a later chapter finds [a price that needs no forecast](no-forecast.ipynb). [The remarks](remarks.ipynb) come next.
