# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A game solved by hand
#
# ```{admonition} The question
# :class: question
# How can a price make selfish users do exactly what the leader wants? We find out with two users and two slots.
#
# **You need:** [the game](game.ipynb), and the product rule.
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
less the surplus $(6, 0)$
$4 - x$ is left for the night. User 2 takes $y$ by day and $8 - y$
add up to 6, so their mean is 3
is that users take 9 kWh by day
$x = 2$ and $y = 4$, which costs the leader 9
is $x + y + 6$ by day
$(12 - x - y) + 4$ by night
give $2 x + 4 y = 33$
you find $x = 3.5$ and $y = 6.5$
down from 9 to 1
take 10 kWh by day, which is one too many
the users' 12 kWh in proportion
the target $(9, 3)$, announce the scale $(9, 3)$
the scale $(9, 3)$ we have $x + y = 9$ and $y - x = 3$
So $x = 3$ and $y = 6$
takes $\frac{3}{4}$ of their need
ends up at 2.5 both by day
user 1 to take 3 kWh by day
allows only 2.5
falls short by 0.5 kWh
the leader's cost is $\frac{1}{16}$
by $z/9$ and lowers the night's by $z/3$
Which offsets make the users take 9 kWh by day
$g_{\mathcal N} = 12$, the night's offset must be 9 more
$y - x = 2$, so $x = 3.5$ and $y = 5.5$
the same 1.5 kWh away
the cap of 2.5 again. Keep the scale $(9, 3)$
give the night an offset of 4.5
must take $y = 6.5$
$(15.5 + \tilde r(1))/9 = 3$. So $\tilde r(1) = 11.5$
is now 2.56 by day and 3 by night
""")

# %% tags=["evidence", "hide-input"]
# Import the tools, and name the unknowns
from dataclasses import replace
from fractions import Fraction

import numpy as np
from IPython.display import display
from sympy import Eq, Rational, S

from gridlib import Game, InputError, Tariff, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib.claims import check, close, quoted
from gridlib.display import Markdown, filled, table
from gridlib.fleet import best_response
from gridlib.plots.day import day
from gridlib.plots.model import responses
from gridlib.symbolic import *

x, y = unknown("x"), unknown("y")  # what the two users take by day

# %% [markdown]
# ## A day and a night
#
# Slot 1 is the day and slot 2 is the night. Energies are in kWh, and for now no user has a cap.

# %%
# Change any number, but keep two users and two slots
game = Game(renewable=[12, 4], regular=[6, 4], demand=[4, 8], cap=np.inf)

# %% [markdown]
# If user 1 takes $x$ by day, then $4 - x$ is left for the night. User 2 takes $y$ by day and $8 - y$ by night. The controllable supply is their total less the surplus $(6, 0)$.

# %% tags=["hide-input"]
# Turn the data into exact fractions, and write down the supply
if (game.n_users, game.n_slots) != (2, 2):
    raise InputError("this chapter solves for x and y by hand: give two users and two slots.")
game.require_everybody_present("this chapter")


def fractions_of(values: np.ndarray) -> list[Rational]:
    return [Rational(f"{value:.12g}") for value in values]


(need1, need2), (surplus1, surplus2) = fractions_of(game.demand), fractions_of(game.surplus)
needs = need1 + need2
night_gap = needs - surplus2
with as_written():
    by_day, by_night = define("c(1)", (), x + y - surplus1), define("c(2)", (), night_gap - x - y)
show(by_day, by_night)

# %% tags=["remove-cell"]
# Guard the text about the game
with guard():
    quoted("less the surplus ${}$", game.surplus)
    quoted("${} - x$ is left for the night. User 2 takes $y$ by day and ${} - y$", *game.demand)
    check(game.usable_cap == game.demand, "no user has a cap")

# %% [markdown]
# These two always add up to 6, so their mean is 3. The leader's cost (1) is their variance.

# %% tags=["hide-input"]
# Simplify the leader's cost
mean = (needs - surplus1 - surplus2) / 2
wanted_by_day = surplus1 + mean
with as_written():
    cost = define("u^l", (), 1 / S(2) * ((by_day - mean) ** 2 + (by_night - mean) ** 2))
    one_square = (
        derive(cost)
        .equals(spelled_out(cost), "the variance")
        .equals((x + y - wanted_by_day) ** 2, "the two squares are equal")
    )
one_square

# %% [markdown]
# So the leader's **target** is that users take 9 kWh by day. Uniform use is $x = 2$ and $y = 4$, which costs the leader 9.

# %% tags=["remove-cell"]
# Guard the text about the leader's cost
with guard():
    uniform = {x: need1 / 2, y: need2 / 2}
    both = evaluate(by_day + by_night, data=uniform)
    quoted("add up to {}, so their mean is {}", both, both / 2)
    quoted("is that users take {} kWh by day", paper.flattening_total(game)[0])
    uniform_cost = evaluate(cost, data=uniform)
    quoted("$x = {}$ and $y = {}$, which costs the leader {}", *uniform.values(), uniform_cost)

# %% [markdown]
# ## A first try: the plain tariff
#
# Under the plain tariff, the price is all demand over renewable supply.

# %%
plain = Tariff(offset=game.regular, scale=game.renewable)  # the scale must be positive

# %% [markdown]
# All demand is $x + y + 6$ by day, and $(12 - x - y) + 4$ by night. That gives these bills.

# %% tags=["hide-input"]
# Write down the two bills under the plain tariff
game.require_slots("plain", plain.scale)
(scale1, scale2), (offset1, offset2) = fractions_of(plain.scale), fractions_of(plain.offset)
night_load = needs + offset2
with as_written():
    day_price, night_price = (x + y + offset1) / scale1, (night_load - x - y) / scale2
    first_bill = define("u_1^f", (), x * day_price + (need1 - x) * night_price)
    second_bill = define("u_2^f", (), y * day_price + (need2 - y) * night_price)
show(first_bill, second_bill)

# %% tags=["remove-cell"]
# Guard the text about the plain tariff
with guard():
    quoted("is $x + y + {}$ by day", game.regular[0])
    quoted("$({} - x - y) + {}$ by night", game.total_demand, game.regular[1])
    close([plain.offset, plain.scale], [game.regular, game.renewable], "this is the plain tariff")

# %% [markdown]
# User 1's bill is a parabola in $x$ that opens upwards, so it is least where its slope is zero. By the product rule, each slot gives two terms.

# %% tags=["hide-input"]
# Derive user 1's condition
factor = 2 * scale1 * scale2 / (scale1 + scale2)
right1, right2 = (
    factor * ((night_load + need) / scale2 - offset1 / scale1) for need in (need1, need2)
)
collect = f"multiply by {factor}, and collect"
with as_written():
    first_content = (
        suppose(Eq(derivative(first_bill, x), 0), "the lowest point")
        .so(
            Eq(day_price + x / scale1, night_price + (need1 - x) / scale2),
            "differentiate; put the night on the right",
        )
        .so(Eq(4 * x + 2 * y, right1), collect, times=factor)
    )
first_content

# %% [markdown]
# The left side of the middle line is what one more kWh by day costs user 1: the price, plus the rise in price on each of the $x$ kWh that they already buy. We call this the **marginal cost**. The right side is the marginal cost by night. If the two differed, a small shift would pay.
#
# The same steps for user 2 give $2x + 4y = 33$. At a Nash equilibrium both conditions hold at once.

# %% tags=["hide-input"]
# Add the two users' conditions
added_up, plain_by_day = right1 + right2, (right1 + right2) / 6
with as_written():
    second_content = suppose(Eq(derivative(second_bill, y), 0), "the lowest point").so(
        Eq(2 * x + 4 * y, right2), collect, times=factor
    )
    plain_total = (
        first_content.recall("user 1's condition")
        .so(Eq(6 * x + 6 * y, added_up), "add user 2's condition", using=[second_content])
        .so(Eq(x + y, plain_by_day), "divide", times=1 / S(6))
    )
plain_total

# %% [markdown]
# Put this back into the two conditions, and you find $x = 3.5$ and $y = 6.5$. Taking turns from uniform use gets there too.

# %% tags=["hide-input"]
# Let the users take turns, and draw their best responses
path = [game.demand / 2]
for user in [0, 1] * 8:
    point, other = path[-1].copy(), 1 - user
    others = [point[other], game.demand[other] - point[other]]
    point[user] = best_response(plain, others, game.demand[user], game.cap[user])[0]
    path.append(point)

crossing = responses(game, plain, np.array(path))
crossing

# %% [markdown]
# The lines have kinks because nobody takes more than their whole need. The plain tariff brings the leader's cost down from 9 to 1. But the users take 10 kWh by day, which is one too many.


# %% tags=["remove-cell"]
# Guard the text about the first try
with guard():
    first_try = nash_equilibrium(game, plain)
    meeting = {x: first_try.schedule[0, 0], y: first_try.schedule[1, 0]}
    quoted("give ${}$", latex(second_content.conclusion))
    quoted("you find $x = {}$ and $y = {}$", *meeting.values())
    quoted("down from {} to {}", game.surplus.var(), first_try.cost)
    excess = first_try.flexible[0] - paper.flattening_total(game)[0]
    quoted("take {} kWh by day, which is {:words} too many", first_try.flexible[0], excess)
    for chain in (first_content, second_content, plain_total):
        verify(chain.conclusion, [meeting], "the two conditions give the equilibrium")
    formulas = [by_day, by_night, first_bill, second_bill, cost]
    close(
        [evaluate(each, data=meeting) for each in formulas],
        [*first_try.controllable, *first_try.bills, first_try.cost],
        "the supply, the bills and the cost are the library's",
    )
    close(crossing.data("Taking turns")[-1], meeting[y], "the turns close in on the crossing", 1e-3)

# %% [markdown]
# ## The leader's move
#
# Now leave the scale $\tilde w$, the offset $\tilde r$ and the needs $g_1$, $g_2$ open, and solve all such games at once. We suppose that neither user puts their whole need in one slot.
#
# By (28), the day's price is $(x + y + \tilde r(1))/\tilde w(1)$. User 1's marginal cost adds $x/\tilde w(1)$ to that, so **their own energy counts twice and the other's once**. Here are both users' conditions, with the day on the left.

# %% tags=["evidence", "hide-input"]
# State both users' conditions under any tariff
w1, w2 = (unknown(rf"\tilde w({slot})", positive=True) for slot in (1, 2))
r1, r2 = (unknown(rf"\tilde r({slot})") for slot in (1, 2))
g1, g2 = (unknown(f"g_{user}", positive=True) for user in (1, 2))
with as_written():
    first = suppose(
        Eq((2 * x + y + r1) / w1, (2 * (g1 - x) + (g2 - y) + r2) / w2), "user 1's condition"
    )
    second = suppose(
        Eq((x + 2 * y + r1) / w1, ((g1 - x) + 2 * (g2 - y) + r2) / w2), "user 2's condition"
    )
price_by_day, price_by_night = (x + y + r1) / w1, (g1 + g2 - x - y + r2) / w2
for stated, own, whole_need in [(first, x, g1), (second, y, g2)]:
    bill = own * price_by_day + (whole_need - own) * price_by_night
    prove(derivative(bill, own), stated.conclusion.gap(), "the condition is a zero slope")
show(first.conclusion, second.conclusion)

# %% [markdown]
# The leader cares only about $x + y$, so add the conditions. Write $\tilde W$ for $\tilde w(1) + \tilde w(2)$, and $g_{\mathcal N}$ for $g_1 + g_2$.

# %% tags=["evidence", "hide-input"]
# Solve for the day's total
W, g_N = define(r"\tilde W", (), w1 + w2), define(r"g_{\mathcal N}", (), g1 + g2)
with as_written():
    bracket = w1 * r2 - w2 * r1
    added = first.so(
        Eq((3 * (x + y) + 2 * r1) / w1, (3 * (g_N - x - y) + 2 * r2) / w2), "add", using=[second]
    )
    day_total = (
        added.recall("the sum of the two")
        .so(Eq(3 * W * (x + y), 3 * g_N * w1 + 2 * bracket), "clear the fractions", times=w1 * w2)
        .so(Eq(x + y, g_N * w1 / W + 2 / (3 * W) * bracket), "divide", times=1 / (3 * W))
    )
day_total

# %% [markdown]
# In the last line, the first term shares out the users' 12 kWh in proportion to the scale. The second is zero whenever the offset is a multiple of the scale. The users then **copy the shape of the scale**.
#
# That is the paper's idea. To get the target $(9, 3)$, announce the scale $(9, 3)$, with an offset that is a multiple of it. The paper writes this target as $\tilde w^*$.

# %% tags=["remove-cell"]
# Guard the text about copying the scale
with guard():
    quoted("the users' {} kWh in proportion", game.total_demand)
    target = paper.flattening_total(game)
    quoted("the target ${}$, announce the scale ${}$", target, target)
    kappa = unknown(r"\kappa")
    multiple = [Eq(r1, kappa * w1), Eq(r2, kappa * w2)]
    prove(bracket, 0, "the second term is zero for any multiple of the scale", given=multiple)
    refute(bracket, 0, "the second term is zero for any offset")

# %% [markdown]
# To see how the users share it, subtract the conditions.

# %% tags=["evidence", "hide-input"]
# Solve for the difference between the users
with as_written():
    gap = g2 - g1
    subtracted = second.so(Eq((y - x) / w1, (gap - (y - x)) / w2), "subtract", using=[first])
    day_gap = subtracted.recall("user 2's less user 1's").so(
        Eq(y - x, gap * w1 / W), "solve for $y - x$", times=w1 * w2 / W
    )


def values_in(two_users: Game, tariff: Tariff) -> dict:
    """What these formulas' letters stand for in a game and a tariff."""
    numbers = [*two_users.demand, *tariff.scale, *tariff.offset]
    return dict(zip([g1, g2, w1, w2, r1, r2], numbers, strict=True))


day_gap

# %% [markdown]
# With the scale $(9, 3)$ we have $x + y = 9$ and $y - x = 3$. So $x = 3$ and $y = 6$. Each user takes $\frac34$ of their need by day, and the leader's cost is zero. This is a perfect equilibrium.

# %% tags=["hide-input"]
# Draw the equilibrium under the leader's best tariff
best = stackelberg_equilibrium(game)
best_day = day(best, title="The leader's best tariff", unit="kWh")
best_day

# %% [markdown]
# The two blue bands are the users. With them on top of the regular demand, the gap to the renewable supply is the same by day and by night.
#
# The paper's price (9) takes $1 + 1/n$ times the scale as its offset, but [any multiple gives the same schedules](optimal-price.ipynb#the-constant-is-arbitrary).
#
# That price ends up at 2.5 both by day and by night, so the day is no cheaper. The users favour the day because its price *rises more slowly*, so it takes more energy to drive it up to that height.

# %% tags=["remove-cell"]
# Guard the text about the perfect equilibrium
with guard():
    check(paper.condition12(game).holds, "the users copy the target when it is the scale")
    letters = values_in(game, best.tariff)
    solved = [evaluate(each.conclusion.sides[1], data=letters) for each in (day_total, day_gap)]
    quoted("the scale ${}$ we have $x + y = {}$ and $y - x = {}$", best.tariff.scale, *solved)
    quoted("So $x = {}$ and $y = {}$", *best.schedule[:, 0])
    parts = best.schedule[:, 0] / game.demand
    quoted("takes ${}$ of their need", Fraction(parts[0]).limit_denominator())
    quoted("ends up at {} both by day", best.price[0])
    close(parts, parts[0], "both users take the same part of their need by day")
    close(best.price, best.price[0], "the price is the same by day and by night")
    letters |= {x: best.schedule[0, 0], y: best.schedule[1, 0]}
    for equation in (first.conclusion, second.conclusion, Eq(cost, 0)):
        verify(equation, [letters], "the paper's formulas give the same answer")
    close(best_day.data("Under this tariff"), float(mean), "the supply is flat")
    target = paper.flattening_total(game)
    close(best.tariff.scale, target, "the scale is the target")
    close(best.tariff.offset, (1 + 1 / game.n_users) * target, "the offset is 1 + 1/n times it")
    no_offset = nash_equilibrium(game, Tariff(0 * target, target))
    close(no_offset.schedule, best.schedule, "any multiple gives the same schedules")

# %% [markdown]
# ## When a cap gets in the way
#
# The plan needs user 1 to take 3 kWh by day. Suppose that their charger allows only 2.5, under the same tariff.

# %% tags=["hide-input"]
# Solve the game with a cap on user 1, of at least half their need
capped = replace(game, cap=[max(2.5, game.demand[0] / 2), game.cap[1]])
held_back = nash_equilibrium(capped, best.tariff)
rows = [
    [f"User 1, with a cap of {capped.cap[0]:g}", *held_back.schedule[0]],
    ["User 2", *held_back.schedule[1]],
    ["$c(t)$", *held_back.controllable],
]
table(["", "Day", "Night"], rows)

# %% [markdown]
# User 1 falls short by 0.5 kWh. That leaves the day cheaper, so user 2 takes more, but only half of the shortfall. That is because their own energy counts twice in their marginal cost, and user 1's only once. The leader's cost is $\frac{1}{16}$.
#
# The paper's **capacity condition** (12) rules this out. The target must be positive in every slot, because it serves as the scale. And each user's share of it must fit under their cap.

# %% tags=["remove-cell"]
# Guard the text about the cap
with guard():
    quoted("user 1 to take {} kWh by day", best.schedule[0, 0])
    quoted("allows only {}", capped.cap[0])
    short, made_up = (held_back.schedule - best.schedule)[:, 0] * [-1, 1]
    quoted("falls short by {} kWh", short)
    quoted("the leader's cost is ${}$", Fraction(held_back.cost).limit_denominator())
    close(made_up, short / 2, "user 2 makes up half of the shortfall")
    check(not paper.condition12(capped), "with this cap, (12) fails")

# %% [markdown]
# ## Try it yourself
#
# Here the night is windy. Change the weather, the needs or the caps, and see whether the target still works as the scale.

# %%
mine = Game(renewable=[8, 8], regular=[6, 4], demand=[4, 8], cap=[3, 6])

# %% tags=["hide-input"]
# Announce the target as the scale, and say what comes of it
my_target, condition = paper.flattening_total(mine), paper.condition12(mine)
optimum = stackelberg_equilibrium(mine)
lesson = filled("The target is {:.2f}. ", my_target)
if condition.too_low:
    outcome, title = optimum, "The best tariff"
    lesson += f"Condition (12) fails, as this is not positive in slot {condition.too_low[0] + 1}. "
    lesson += "It cannot be a scale, so the picture shows the best tariff that there is. "
else:
    outcome = nash_equilibrium(mine, Tariff(offset=np.zeros(mine.n_slots), scale=my_target))
    title = "The target as the scale"
    if condition:
        lesson += "Condition (12) holds, so the users copy it. "
    else:
        tightest, slot = np.argmin(mine.cap / mine.demand) + 1, condition.too_high[0] + 1
        lesson += (
            f"Condition (12) fails: user {tightest}'s share of slot {slot} exceeds their cap. "
        )
lesson += filled("The cost is {:.3f}; the least possible is {:.3f}.", outcome.cost, optimum.cost)
display(day(outcome, title=title, unit="kWh"), Markdown(lesson))

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: The price of straying
#
# At the perfect equilibrium both slots have the same price. How does user 1's bill change if they move an amount $z$ from the night to the day?

# %% [markdown]
# #### Solution

# %% [markdown]
# The move raises the day's price by $z/9$ and lowers the night's by $z/3$. Write $\pi$ for the old price, and $\Delta u_1^f$ for the new bill less the old.

# %% tags=["evidence", "hide-input"]
# Work out what a move does to user 1's bill, at the perfect equilibrium of the text
day_scale, night_scale = S(9), S(3)
own_day, own_night = S(3), S(1)
z, old = unknown("z"), unknown(r"\pi")
bought, steepness = own_day + own_night, 1 / day_scale + 1 / night_scale
with as_written():
    after = (own_day + z) * (old + z / day_scale) + (own_night - z) * (old - z / night_scale)
    change = define(r"\Delta u_1^f", (), after - bought * old)
    straying = (
        derive(change)
        .equals(spelled_out(change), "energy times price")
        .equals(steepness * z**2, "multiply out")
    )
straying

# %% [markdown]
# That is positive in either direction, so the equilibrium is strict.

# %% tags=["remove-cell"]
# Guard this solution: it is about the game above
with guard():
    quoted("by $z/{}$ and lowers the night's by $z/{}$", day_scale, night_scale)
    for step in (-1, 0.5):
        shift = np.array([step, -step])
        new = (best.schedule[0] + shift) @ best.tariff.price(best.flexible + shift)
        by_formula = evaluate(change, data={z: step, old: best.price[0]})
        close(by_formula, new - best.bills[0], "the formula gives the change in the bill")

# %% [markdown]
# ### Exercise 2: Steer with the offset alone
#
# Keep the scale the same in both slots. Which offsets make the users take 9 kWh by day? Do they share those as before?

# %% [markdown]
# #### Solution

# %% [markdown]
# Put equal scales into the formula for the day's total.

# %% tags=["evidence", "hide-input"]
# Put equal scales into the day's total
with as_written():
    pushed = day_total.recall("the day's total").so(
        Eq(x + y, g_N / 2 + (r2 - r1) / 3), "equal scales", given=[Eq(w2, w1)]
    )
pushed

# %% [markdown]
# With $g_{\mathcal N} = 12$, the night's offset must be 9 more than the day's. The formula for the difference gives $y - x = 2$, so $x = 3.5$ and $y = 5.5$. Each user has moved the same 1.5 kWh away from uniform use.
#
# The paper's tariff is one perfect tariff among many. Under it, users move in proportion to their size.

# %% tags=["remove-cell"]
# Guard the numbers of this solution
with guard():
    target = paper.flattening_total(game)
    quoted("Which offsets make the users take {} kWh by day", target[0])
    offsets_alone = Tariff(offset=[0, 3 * (target[0] - game.total_demand / 2)], scale=[1, 1])
    other_way, letters = nash_equilibrium(game, offsets_alone), values_in(game, offsets_alone)
    solved = [evaluate(each.conclusion.sides[1], data=letters) for each in (pushed, day_gap)]
    rise = offsets_alone.offset[1]
    quoted(r"$g_{\mathcal N} = {}$, the night's offset must be {} more", game.total_demand, rise)
    quoted("$y - x = {}$, so $x = {}$ and $y = {}$", solved[1], *other_way.schedule[:, 0])
    shifts = other_way.schedule[:, 0] - game.demand / 2
    quoted("the same {} kWh away", shifts[0])
    close([solved[0], other_way.flexible[0]], target[0], "offsets alone bring the target about")
    close(shifts, shifts[0], "both users move alike")

# %% [markdown]
# ### Exercise 3: Perfect without the capacity condition
#
# Give user 1 the cap of 2.5 again. Keep the scale $(9, 3)$, and give the night an offset of 4.5. Find an offset for the day that brings the cost back to zero.

# %% [markdown]
# #### Solution

# %% [markdown]
# If user 1 stays at the cap, then user 2 must take $y = 6.5$. Only user 2's condition has to hold, and with these numbers it reads $(15.5 + \tilde r(1))/9 = 3$. So $\tilde r(1) = 11.5$. Does user 1 stay at the cap? Their marginal cost is now 2.56 by day and 3 by night. So they would still like more by day, and they do stay.
#
# So (12) is enough for a perfect equilibrium, but not necessary.

# %% tags=["remove-cell"]
# Guard the numbers of this solution
with guard():
    target = paper.flattening_total(game)
    held = {x: capped.cap[0], y: target[0] - capped.cap[0]}
    quoted("the cap of {} again. Keep the scale ${}$", held[x], best.tariff.scale)
    quoted("give the night an offset of {}", best.tariff.offset[1])
    quoted("must take $y = {}$", held[y])
    by_night_margin = evaluate(second.conclusion.sides[1], data=values_in(game, best.tariff) | held)
    day_offset = by_night_margin * best.tariff.scale[0] - held[x] - 2 * held[y]
    mending = Tariff(offset=[day_offset, best.tariff.offset[1]], scale=best.tariff.scale)
    now = values_in(game, mending) | held
    sides = [evaluate(each, data=now) for each in (x + 2 * y, w1, second.conclusion.sides[1], r1)]
    quoted(r"$({} + \tilde r(1))/{} = {}$. So $\tilde r(1) = {}$", *sides)
    margins = [evaluate(side, data=now) for side in first.conclusion.sides]
    quoted("is now {:.2f} by day and {} by night", *margins)
    verify(second.conclusion, [now], "user 2's condition holds")
    check(margins[0] < margins[1], "user 1 would still like more by day")
    mended = nash_equilibrium(capped, mending).schedule[:, 0]
    close(mended, [held[x], held[y]], "the new offset brings the cost back to zero")

# %% [markdown]
# ## What we learned
#
# - Unless a bound stops them, each user shifts energy until one more kWh costs them the same in both slots.
# - If the offset is a multiple of the scale, the users copy the scale's shape. So the leader announces the target as the scale.
# - A cap can stop a user from copying that shape. The capacity condition (12) rules this out.
#
# Next, [the same tariff on a whole day](figures-2-3.ipynb).
