# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A primer on equilibria
#
# ```{admonition} The question
# :class: question
# When my bill depends on what you do, and yours on what I do, what should we expect? And what can someone who sets the prices make us do?
#
# **You need:** how to minimise a quadratic. No game theory is assumed.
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
each need 1 kWh
$a = 1$
responds with $x = 1$. User 2 answers that with $y = \frac{1}{2}$
goes back to $x = \frac{3}{4}$
swapped, $2 x + 4 y = a + 3$
it is $\frac{2}{3}$, as in the picture
$0 \le a \le 3$
Since $a + 3 = 6x^\circ$
wants $\frac{3}{2}$ kWh
more than 2 kWh by day
least at $x + y = 1 + \frac{a}{4}$
the equilibrium has $x + y = 1 + \frac{a}{3}$
pay 1.438 in place of 1.444
there are two equilibria
after four of them
""")

# %% tags=["hide-input"]
# Import the tools
from fractions import Fraction

import numpy as np
from IPython.display import display
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from sympy import Eq, S, lambdify

from gridlib import Game, InputError, Tariff, nash_equilibrium
from gridlib.claims import check, close, exact, quoted
from gridlib.display import Markdown, table
from gridlib.plots.model import draw_turns, responses
from gridlib.plots.style import PURPLE, WIDTH, Picture, styled
from gridlib.symbolic import *

# %% [markdown]
# ## A game
#
# Two neighbours each need 1 kWh, by day (slot 1) or by night (slot 2). User 1 takes $x$ by day and user 2 takes $y$. That leaves $1 - x$ and $1 - y$ for the night.
#
# A busy slot is dear: its price per kWh equals the total that the two take in it. At night there is also a surcharge $a$, with $0 \le a \le 3$. The bills $u_1$ and $u_2$ are energy times price. The sign $:=$ introduces a name.

# %% tags=["evidence", "hide-input"]
# Write down the two bills
x, y, a = unknown("x"), unknown("y"), unknown("a")
with as_written():
    first_bill = define("u_1", (), x * (x + y) + (1 - x) * (2 - x - y + a))
    second_bill = define("u_2", (), y * (x + y) + (1 - y) * (2 - x - y + a))
show(first_bill, second_bill)

# %% [markdown]
# Suppose that you are user 1, and $a = 1$. Here are some bills that you could get.

# %%
surcharge = 1

# %% tags=["hide-input"]
# Tabulate user 1's bill
neighbours = Game(renewable=[1.5, 0.5], regular=[0, 0], demand=[1, 1], cap=1)
tariff = Tariff(offset=[0, surcharge], scale=[1, 1])
choices = {"All by night": 0, "Half and half": Fraction(1, 2), "All by day": 1}
bills = {}
for name, own in choices.items():
    cases = [{x: own, y: other, a: surcharge} for other in (0, 1)]
    bills[name] = [float(evaluate(first_bill, data=case)) for case in cases]
table(
    ["You take", "User 2 all by night", "User 2 all by day"],
    [(name, *row) for name, row in bills.items()],
)

# %% [markdown]
# If your neighbour stays in the night, you should take all by day. If they move to the day, you should split. So your best choice depends on theirs, and theirs on yours.

# %% tags=["remove-cell"]
# Guard the text about the two neighbours and the table
with guard():
    quoted("each need {} kWh", neighbours.demand[0])
    quoted("$a = {}$", surcharge)
    cheapest = [list(bills)[row] for row in np.argmin(list(bills.values()), axis=0)]
    check(cheapest == ["All by day", "Half and half"], "you should take all by day, or else split")

# %% [markdown]
# That is a **game**: what each **player** pays also depends on what the others choose.
#
# ## Best responses
#
# Pretend that user 1 knows $y$, and multiply their bill out. Throughout the book, a tick means that the algebra system SymPy has proved the line. A reason without a tick marks an assumption.

# %% tags=["evidence", "hide-input"]
# Multiply out user 1's bill
with as_written():
    first_parabola = derive(first_bill).equals(
        2 * x**2 + 2 * x * y - (a + 3) * x + (a + 2 - y), "multiply out"
    )
first_parabola

# %% [markdown]
# This is a parabola in $x$ that opens upwards, so it is lowest where its slope is zero.

# %% tags=["evidence", "hide-input"]
# Derive user 1's best response
with as_written():
    first_content = suppose(Eq(derivative(first_bill, x), 0), "the lowest point").so(
        Eq(4 * x + 2 * y, a + 3), "differentiate"
    )
    first_reply = first_content.so(Eq(x, (a + 3) / 4 - y / 2), "solve for $x$", times=1 / S(4))
first_reply

# %% [markdown]
# This is user 1's **best response** to $y$, unless it exceeds the whole need: then they take all by day. For user 2, swap $x$ and $y$.
#
# Each point of the picture is a pair of choices. User 1 can move it only sideways, and wants to be on the solid line. User 2 can move it only up or down, towards the dashed line.


# %% tags=["hide-input"]
# Let the users take turns, and draw their best responses
def reply(other: float, extra: float) -> float:
    """The best response to the other's energy by day, under the surcharge ``extra``."""
    unbounded = evaluate(first_reply.conclusion.sides[1], data={y: other, a: extra})
    return float(np.clip(unbounded, 0, 1))


def take_turns(start: list[float], extra: float) -> np.ndarray:
    """Both users' energies by day, at the start and after each turn."""
    path = [np.array(start, dtype=float)]
    for mover in [0, 1] * 8:
        point = path[-1].copy()
        point[mover] = reply(point[1 - mover], extra)
        path.append(point)
    return np.array(path)


turns = take_turns([0, 0], surcharge)
crossing = responses(neighbours, tariff, turns)
crossing

# %% [markdown]
# Let the users take **turns**, each with one best response. They start with everything in the night. User 1 responds with $x = 1$. User 2 answers that with $y = \frac12$, so user 1 goes back to $x = \frac34$. The steps close in on the crossing.

# %% tags=["remove-cell"]
# Guard the text about the turns
with guard():
    first_steps = turns[1, 0], Fraction(turns[2, 1]), Fraction(turns[3, 0])
    quoted("responds with $x = {}$. User 2 answers that with $y = {}$", *first_steps[:2])
    quoted("goes back to $x = {}$", first_steps[2])
    answers = [reply(each, surcharge) for each in crossing.data("User 1's best response")]
    close(crossing.data("User 2's best response"), answers, "the drawn line is the best response")

# %% [markdown]
# ## Nash equilibrium
#
# At the crossing, both users are at their best response. Such a point is a **Nash equilibrium**: nobody can gain by changing their own choice *alone*.
#
# To find it, ask that both bills have zero slope at once. User 2's condition is user 1's with the letters swapped, $2x + 4y = a + 3$.

# %% tags=["evidence", "hide-input"]
# Solve the two users' conditions together
with as_written():
    second_content = suppose(Eq(derivative(second_bill, y), 0), "the lowest point").so(
        Eq(2 * x + 4 * y, a + 3), "differentiate"
    )
    first_share = (
        first_content.recall("user 1's condition")
        .so(Eq(8 * x + 4 * y, 2 * a + 6), "double it", times=2)
        .so(Eq(6 * x, a + 3), "subtract user 2's condition", using=[second_content])
        .so(Eq(x, 1 / S(2) + a / 6), "divide", times=1 / S(6))
    )
first_share

# %% [markdown]
# The same steps give the same value for $y$. Call it $x^\circ$. For $a = 1$ it is $\frac23$, as in the picture, and no surcharge in our range takes it above the whole need.

# %% tags=["remove-cell"]
# Guard the text about the equilibrium
with guard():
    quoted("swapped, ${}$", latex(second_content.conclusion))
    at_rest = first_share.conclusion.sides[1]
    settled = evaluate(at_rest, data={a: surcharge})
    quoted("it is ${}$, as in the picture", settled)
    close(turns[-1], float(settled), "the turns close in on the formula's equilibrium", 1e-4)
    steepest = 3
    quoted(r"$0 \le a \le {}$", steepest)
    exact(
        evaluate(at_rest, data={a: steepest}) == 1, "the largest surcharge just empties the night"
    )
    both_there = [Eq(x, at_rest), Eq(y, at_rest)]
    for bill, choice in [(first_bill, x), (second_bill, y)]:
        prove(derivative(bill, choice), 0, "both bills have zero slope there", given=both_there)

# %% [markdown]
# This equilibrium is **strict**: anyone who changes alone does worse, because a parabola has only one lowest point.
#
# Other games have several equilibria or none, and turns can go round in circles. Nor need an equilibrium be good for the players. The exercises show each of these.
#
# ## Why it worked: the potential
#
# With many users we cannot draw the lines. We need a *reason* why there is one equilibrium, and why turns lead to it. Compare the two bills.

# %% tags=["evidence", "hide-input"]
# Show both bills multiplied out
with as_written():
    second_parabola = derive(second_bill).equals(
        2 * y**2 + 2 * x * y - (a + 3) * y + (a + 2 - x), "multiply out"
    )
show(first_parabola.conclusion, second_parabola.conclusion)

# %% [markdown]
# A user cannot change the last bracket of their own bill, so drop it. Of the rest, only $2xy$ ties the users together, and it is *the same term* in both bills. So collect the rest of both bills in one function, counting that term only once.

# %% tags=["evidence", "hide-input"]
# Define the potential
with as_written():
    potential = define(r"\Phi", (), 2 * x**2 + 2 * x * y + 2 * y**2 - (a + 3) * (x + y))
show(potential)

# %% [markdown]
# Let user 1 move alone, from $x$ to $x + z$, and write $\Delta$ for the change that this causes. Only the terms with $x$ in them change.

# %% tags=["evidence", "hide-input"]
# Prove that a move changes the potential and the bill alike
z = unknown("z")
moved = [spelled_out(each).xreplace({x: x + z}) - each for each in (potential, first_bill)]
potential_change, bill_change = (
    define(r"\Delta \Phi", (), moved[0]),
    define(r"\Delta u_1", (), moved[1]),
)
with as_written():
    alike = (
        derive(potential_change)
        .equals(2 * ((x + z) ** 2 - x**2) + 2 * z * y - (a + 3) * z, "the terms with $x$ in them")
        .equals(bill_change, "$u_1$ has the same terms")
    )
alike

# %% [markdown]
# The same holds for user 2. So **whoever moves alone changes $\Phi$ by just as much as their own bill**. Such a function is called a **potential**. It is not the sum of the bills, yet each user acts as if to make it small.
#
# Since $a + 3 = 6x^\circ$, we can complete the squares.

# %% tags=["remove-cell"]
# Guard the text about the potential
with guard():
    for bill, choice in [(first_bill, x), (second_bill, y)]:
        slopes = derivative(potential, choice), derivative(bill, choice)
        prove(*slopes, "the potential has each bill's slope")
    of_the_sum = derivative(first_bill + second_bill, x)
    refute(of_the_sum, derivative(first_bill, x), "the sum of the bills is a potential")
    quoted(
        r"Since $a + 3 = {}x^\circ$", ((a + 3) / first_share.conclusion.sides[1].doit()).cancel()
    )

# %% tags=["evidence", "hide-input"]
# Complete the squares
share = define(r"x^\circ", (), first_share.conclusion.sides[1])
with as_written():
    squares = (x - share) ** 2 + (y - share) ** 2 + (x + y - 2 * share) ** 2
    completed = derive(potential).equals(squares - (a + 3) ** 2 / 6, "multiply out to check")
completed

# %% [markdown]
# All three squares are zero only at $x = y = x^\circ$. So $\Phi$ is a bowl, and its bottom is the equilibrium. Here it is from above, with the same turns as before.

# %% tags=["hide-input"]
# Draw the potential's bowl
height = lambdify([x, y, a], spelled_out(potential))


@styled
def bowl(extra: float, path: np.ndarray) -> Picture:
    """The contours of the potential under the surcharge ``extra``, and a path down them."""
    figure = Figure(figsize=(WIDTH, 4.2))
    axes = figure.subplots()
    grid = np.meshgrid(*[np.linspace(0, 1, 101)] * 2)
    heights = height(*grid, extra)
    # Equal steps in the root of the height give a quadratic evenly spaced rings.
    levels = heights.min() + np.ptp(heights) * np.linspace(0, 1, 12) ** 2
    colours = [to_rgba(PURPLE, alpha) for alpha in np.linspace(0.6, 0, levels.size - 1)]
    axes.contourf(*grid, heights, levels, colors=colours)
    axes.contour(*grid, heights, levels[1:-1], colors=PURPLE, linewidths=0.8, linestyles="-")
    axes.plot([], [], color=PURPLE, linewidth=1, label=r"Equal $\Phi$ (darker is lower)")
    has_bottom = 0 <= evaluate(share, data={a: extra}) <= 1
    draw_turns(axes, path, "The bottom" if has_bottom else "The lowest corner")
    axes.set(xlim=(-0.06, 1.05), ylim=(-0.05, 1.05))
    axes.grid(False)
    figure.legend(loc="outside upper center", ncols=2)
    alt = (
        "The potential's contours are nested ellipses. The turns never go uphill, and end at "
        f"the lowest point of the square, near ({path[-1, 0]:.3g}, {path[-1, 1]:.3g})."
    )
    return Picture(figure, alt)


bowl(surcharge, turns)

# %% tags=["remove-cell"]
# Guard the picture of the bowl
with guard():
    check(np.diff(height(*turns.T, surcharge)) < 0, "each turn goes downhill")

# %% [markdown]
# Each turn goes downhill, so the turns cannot go round in circles. The bowl also shows that there is exactly one equilibrium.
#
# ```{admonition} Proof
# :class: argued
# At the bottom nobody can lower $\Phi$, so nobody can lower their own bill. It is an equilibrium.
#
# From any other point, a small step towards the bottom leads downhill. That step is made of one move by each user. Since it is small, the change in $\Phi$ is very nearly the sum of what each move would do alone. That sum is negative, so one of the moves lowers $\Phi$ alone. It lowers that user's bill too, so the point is no equilibrium.
# ```
#
# The paper's game [has a potential too](uniqueness.ipynb).
#
# ## Stackelberg equilibrium
#
# Now add a **leader**, who moves first by announcing the surcharge. The users are its **followers**. The leader works out their equilibrium for each $a$, and picks the $a$ that suits it best. That choice and the followers' answer form a **Stackelberg equilibrium**.
#
# Suppose that the leader wants $\frac32$ kWh to be taken by day, when the sun shines. It reasons backwards.

# %% tags=["evidence", "hide-input"]
# Solve for the leader's surcharge
wanted = S(3) / 2
with as_written():
    announced = (
        suppose(Eq(2 * share, wanted), "what the leader wants by day")
        .so(Eq(1 + a / 3, wanted), "the followers' equilibrium")
        .so(Eq(a, S(3) / 2), "solve for the surcharge", times=3)
    )
announced

# %% [markdown]
# The users think only of their bills, yet do what the leader wants. But no surcharge could bring about more than 2 kWh by day, since that is all they need.

# %% tags=["remove-cell"]
# Guard the text about the leader
with guard():
    quoted("wants ${}$ kWh", Fraction(wanted))
    quoted("more than {} kWh by day", neighbours.total_demand)
    steering = Tariff(offset=[0, float(announced.conclusion.sides[1].doit())], scale=[1, 1])
    by_day = nash_equilibrium(neighbours, steering).flexible[0]
    close(by_day, float(wanted), "the users take what the leader wants")

# %% [markdown]
# ## Try it yourself
#
# Change the surcharge or the start. What happens outside our range of surcharges?

# %%
my_surcharge, my_start = 2.5, [1.0, 0.0]

# %% tags=["hide-input"]
# Draw your turns on the bowl, and say where they end
if not np.isfinite(my_surcharge):
    raise InputError(f"my_surcharge is {my_surcharge}: give a finite number.")
if np.shape(my_start) != (2,) or not np.isfinite(my_start).all():
    raise InputError(f"my_start is {my_start}: give two numbers, x and y.")
my_turns = take_turns(np.clip(my_start, 0, 1), my_surcharge)
by_formula = float(evaluate(share, data={a: my_surcharge}))
if 0 <= by_formula <= 1:
    lesson = f"The turns close in on $x = y = x^\\circ = {by_formula:.2f}$."
else:
    lesson = (
        f"The formula gives $x^\\circ = {by_formula:.2f}$, but a user can take only from 0 to 1. "
        "The turns end in the lowest corner of the square, which is then the equilibrium."
    )
if not np.array_equal(my_turns[0], my_start):
    lesson += " Your start lies outside the square, so they begin at the nearest point inside."
display(bowl(my_surcharge, my_turns), Markdown(lesson))

# %% tags=["remove-cell"]
# Guard the sentence on where your turns end
with guard():
    lowest = np.clip(by_formula, 0, 1)
    close(my_turns[-1], lowest, "the turns end at the lowest allowed point", 1e-4)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: How fast do the turns close in?
#
# User 2 is a little way from $x^\circ$, and user 1 responds. How far from $x^\circ$ does user 1 land?

# %% [markdown]
# #### Solution

# %% [markdown]
# Half as far, and on the other side, unless the whole need stops them first.

# %% tags=["evidence", "hide-input"]
# Prove that a turn halves the distance
with as_written():
    halved = first_reply.recall("the best response").so(
        Eq(x - share, -(y - share) / 2), r"subtract $x^\circ$"
    )
halved

# %% [markdown]
# ### Exercise 2: Could they both do better?
#
# Which total $x + y$ makes the *sum* of the two bills least? Compare it with the equilibrium. Why do the users not stay there?

# %% [markdown]
# #### Solution

# %% [markdown]
# The sum depends only on the total.

# %% tags=["evidence", "hide-input"]
# Add the two bills
with as_written():
    fair = 1 + a / 4
    together = (
        derive(first_bill + second_bill)
        .equals((x + y) ** 2 + (2 - x - y) * (2 - x - y + a), "add the bills")
        .equals(2 * (x + y - fair) ** 2 + 2 + a - a**2 / 8, "complete the square")
    )
together

# %% [markdown]
# It is least at $x + y = 1 + \frac{a}{4}$, while the equilibrium has $x + y = 1 + \frac{a}{3}$. With $a = 1$, each would pay 1.438 in place of 1.444. But each gains by taking a little more by day, and ignores that this raises the other's bill.

# %% tags=["remove-cell"]
# Guard the numbers of this solution
with guard():
    quoted("least at $x + y = {}$", latex(fair))
    quoted("the equilibrium has $x + y = {}$", latex(announced.lines[1].left))
    each_by_day = [evaluate(each, data={a: surcharge}) for each in (fair / 2, share)]
    agreed, selfish = ({x: each, y: each, a: surcharge} for each in each_by_day)
    pays = [evaluate(first_bill, data=each) for each in (agreed, selfish)]
    quoted("pay {:.3f} in place of {:.3f}", *pays)
    exact(evaluate(derivative(first_bill, x), data=agreed) < 0, "each gains by taking more by day")

# %% [markdown]
# ### Exercise 3: Two unkind games
#
# Two neighbours each pick the day or the night for a walk. In one game, both want to meet. In another, user 1 wants to meet and user 2 wants to be alone. Find the Nash equilibria. Can the second game have a potential?

# %% [markdown]
# #### Solution

# %% [markdown]
# If both want to meet, there are two equilibria: both by day, and both by night.
#
# The second game has none. If the two meet, user 2 switches, and otherwise user 1 does. So the turns go round in a circle, and after four of them the two are back where they began. A potential would have to fall at each turn and yet return to its old value, which is impossible.


# %% tags=["remove-cell"]
# Guard this solution, by trying every pair of choices
with guard():

    def unhappy(walks: tuple[int, ...], wishes: tuple[bool, bool]) -> list[int]:
        return [user for user, wish in enumerate(wishes) if (walks[0] == walks[1]) != wish]

    pairs = list(np.ndindex(2, 2))
    calm = [walks for walks in pairs if not unhappy(walks, (True, True))]
    quoted("there are {:words} equilibria", len(calm))
    exact(calm == [(0, 0), (1, 1)], "the equilibria are both by day and both by night")
    circle = [(0, 0)]
    while len(set(circle)) == len(circle):
        (switcher,) = unhappy(circle[-1], (True, False))
        circle.append(tuple(walk ^ (user == switcher) for user, walk in enumerate(circle[-1])))
    quoted("after {:words} of them", len(circle) - 1)
    exact(
        [circle[-1] == circle[0], set(circle) == set(pairs)], "the turns pass every pair and return"
    )

# %% [markdown]
# ## What we learned
#
# - At a Nash equilibrium, no player can gain by moving alone.
# - A potential is one function that falls whenever a player lowers their own bill. If it is a smooth bowl, its bottom is the only equilibrium.
# - A Stackelberg leader picks the rule whose Nash equilibrium suits it best.
#
# [The paper's game](game.ipynb) is this one with more users, more slots, and a cap on what each user can take in a slot.
