# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Users who arrive and leave
#
# ```{admonition} The question
# :class: question
# The paper's flexible users include electric cars, yet they are present all day. A real car comes home in the evening and leaves in the morning. Is there still a best tariff, and how would we know that we had found it?
#
# **You need:** [the marginal cost](one-user.ipynb), [the best total](exact-price.ipynb) and [the tariff that reaches it](exact-tariff.ipynb).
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
five cars and two nights
for slots 1 and 2, and needs 5. A late car is there for slots 2 and 3, and needs 1
slot 1 can get 5, and slot 3 only 1
$x = (5, 1, 0)$ and $c = (2, 1, -2)$
would save 5 by waiting for slot 2, and the late car 3
the bound is $\frac{16}{3}$, and the true loss is 2
a whole street for 30 days
571 stays, which make up 25% of all demand
a lower fixed price from 23:00 to 6:00
If all wait for 23:00
the leader's cost rises by 33%
If they spread evenly, it falls by 38%
The exact price lowers the cost by 70%
wins 99.6% of that gain
the surplus $(2, 0)$, and has a demand and a cap of 4
the factor for one user, which is 2
that slot runs from 2 to 3
needs 6 kWh from an 11 kW charger
stays from 18:45 to 20:30
just as well give it a cap of 6
the parts $(0.25, 1, 0.5)$ of three slots, so its bounds are $(2.75, 11, 5.5)$
which gives $(2.75, 6, 5.5)$
A cap of 6 would make them $(1.5, 6, 3)$
/T = 2$
It takes 3 more in slot 1
dearer by exactly 1.5
The late car takes 1 in slot 3
by at least 0.5
the prices $(2.5, 4, 2.5)$
""")

# %% tags=["hide-input"]
# Import the tools, and cut a street's supply and demand out of the book's year
from collections.abc import Callable, Mapping
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gridlib import (
    Equilibrium,
    Game,
    InputError,
    Tariff,
    fixed_price_response,
    nash_equilibrium,
    no_forecast_tariff,
    stackelberg_equilibrium,
)
from gridlib.arrays import Array
from gridlib.claims import HOLDS, argued, check, cited, close, quoted
from gridlib.convex import clarabel, minimise
from gridlib.data.sessions import simulated_sessions
from gridlib.data.year import benchmark_year
from gridlib.display import Markdown, number, table
from gridlib.fleet import regret
from gridlib.paper.formulas import name_slots
from gridlib.plots.style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, WIDTH, Picture, styled
from gridlib.solve import best_total, optimality_gap
from gridlib.symbolic import *
from gridlib.symbolic.symbols import *

year = benchmark_year()
hourly = pd.DataFrame(
    {"renewable": (year.wind + year.solar).ravel(), "regular": year.load.ravel()},
    index=pd.date_range(year.dates[0], periods=year.load.size, freq="h"),
)


def street(start: str, hours: int, mean_load: float) -> pd.DataFrame:
    """Hourly renewable supply and regular demand in 2016, scaled to a mean demand in kW."""
    if not 0 <= mean_load < np.inf:
        raise InputError(f"the street's mean demand is {mean_load:g} kW: give 0 or more.")
    grid = hourly.loc[start:].iloc[:hours]
    return grid * mean_load / grid.regular.mean()


# %% [markdown]
# ## Five cars and two nights
#
# Here is an invented charging log, on two days of [the book's year](year.ipynb). The time from plugging in to plugging out is a car's **stay**. Stays cross midnight, so both days form one game, in which each stay is one user. A slot is an hour, so a charger's power in kW is its cap in kWh.

# %%
log = pd.DataFrame.from_dict(
    {
        "Car A": ("2016-04-12 17:30", "2016-04-13 07:15", 24, 7.4),
        "Car B": ("2016-04-12 21:00", "2016-04-14 08:00", 40, 3.7),
        "Car C": ("2016-04-13 09:45", "2016-04-13 14:30", 12, 7.4),
        "Car D": ("2016-04-13 18:00", "2016-04-13 20:30", 8, 3.7),
        "Car E": ("2016-04-13 19:15", "2016-04-14 06:30", 30, 11.0),
    },
    orient="index",
    columns=["plug_in", "plug_out", "kwh", "kw"],
)


def game_from(log: pd.DataFrame, grid: pd.DataFrame) -> Game:
    return Game(
        renewable=grid.renewable,  # a Series with the hours as its index
        regular=grid.regular,
        demand=log.kwh,
        cap=log.kw,
        arrival=pd.to_datetime(log.plug_in),
        departure=pd.to_datetime(log.plug_out),
    )


two_days = street("2016-04-12 12:00", hours=48, mean_load=25)
cars = stackelberg_equilibrium(game_from(log, two_days))


# %% tags=["hide-input"]
# Draw each car's stay and schedule, above the controllable supply and the price
@styled
def draw_stays(result: Equilibrium) -> Picture:
    game, times = result.game, result.game.labels.slots
    figure = Figure(figsize=(WIDTH, 6.2))
    rows, supply, price = figure.subplots(3, sharex=True, height_ratios=[5, 4, 2])
    edges, height = np.arange(game.n_slots + 1.0), 0.8
    for user in range(game.n_users):
        within = np.clip(edges, game.stays.arrival[user], game.stays.departure[user])
        power = result.schedule[user] / np.maximum(np.diff(within), 1e-9)
        box = rows.fill_between(
            within[[0, -1]], -user, height - user, fc="#DCECF7", ec=BLUE, lw=0.6
        )
        tops = height * power / game.usable_cap[user] - user
        charging = rows.stairs(tops, within, baseline=-user, fill=True, color=BLUE)
    names = game.labels.users
    if names is None:
        names = [f"Car {user + 1}" for user in range(game.n_users)]
    rows.set_yticks(height / 2 - np.arange(game.n_users), names)
    rows.tick_params(axis="y", length=0)
    rows.grid(False, axis="y")

    line = {"edges": edges, "baseline": None, "linewidth": 2}
    supply.stairs(-game.surplus, color=GREY, label="Without the cars", **line)
    supply.stairs(result.controllable, color=RED, label="With the cars", **line)
    price.stairs(result.price, color=PURPLE, **line)
    above = {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": 2, "borderpad": 0}
    rows.legend([box, charging], ["Plugged in", "Charging"], **above)
    supply.legend(**above)
    supply.set_ylabel("Controllable\nsupply (kW)")
    price.set(ylabel="Price", xlim=(0, game.n_slots))
    ticks = np.arange(0, game.n_slots, max(1, game.n_slots // 4))
    if times is None:
        price.set_xticks(ticks + 0.5, [f"Slot {tick + 1}" for tick in ticks])
    else:
        price.set_xticks(ticks, times[ticks].strftime("%H:%M\n%a"))
    figure.align_ylabels()
    alt = (
        f"The stays of {game.n_users} cars over {game.n_slots} slots, with what each takes. They "
        "charge where controllable supply is lowest within their stays. The price runs from "
        f"{number(result.price.min(), 1)} to {number(result.price.max(), 1)}."
    )
    return Picture(figure, alt)


five_cars = draw_stays(cars)
five_cars

# %% [markdown]
# Each box is a stay, and a box filled to the top means full power. Under the best tariff the cars fill the valleys of the controllable supply, but only those that they are there for. Car D must charge in the evening peak. Car B stays for both nights, and takes most in the sunny hours between them.

# %% tags=["remove-cell"]
# Guard what the text says of the five cars
with guard():
    quoted("{:words} cars and two nights", len(log))
    close(five_cars.data("With the cars"), cars.controllable, "the red curve is the equilibrium's")
    charged = pd.DataFrame(cars.schedule.T, two_days.index, log.index)
    car_b, car_d = charged["Car B"], charged["Car D"]
    in_peak = cars.controllable > np.quantile(cars.controllable, 0.75)
    check(car_d[in_peak].sum() > 0.99 * car_d.sum(), "car D charges only in a peak")
    night, sunny, next_night = (part.sum() for part in np.split(car_b.to_numpy(), [20, 30]))
    check(sunny > max(night, next_night), "car B takes most between the nights")

# %% [markdown]
# ## Why one sort no longer suffices
#
# Only the bounds of the game change. Let $\tau_i(t)$ be the part of slot $t$ for which user $i$ is present. The cap shrinks in proportion.

# %% tags=["evidence", "hide-input"]
# State the bounds of a user who is present for a part of the time
present = unknown(r"\tau_{%s}(%s)", n, T)
with as_written():
    bounds = relation(0, "<=", nu(i, t), "<=", present(i, t) * cap(i))
show(bounds)

# %% [markdown]
# An early car is there for slots 1 and 2, and needs 5. A late car is there for slots 2 and 3, and needs 1. Each could finish in one slot.

# %% tags=["evidence", "hide-input"]
# Solve the game of the early and the late car
fleet = {"renewable": [3, 0, 2], "regular": 0, "demand": [5, 1], "cap": [5, 1]}
small = Game(**fleet, arrival=[0, 1], departure=[2, 3])
best = stackelberg_equilibrium(small)
rows = {"Surplus": small.surplus, "Early car": best.schedule[0], "Late car": best.schedule[1]}
rows |= {"Best total $x^*$": best.flexible, "Controllable supply": best.controllable}
table(["Slot", "1", "2", "3"], [[name, *row] for name, row in rows.items()], digits=0)

# %% tags=["remove-cell"]
# Guard the description of the two cars
with guard():
    quoted(
        "for slots 1 and 2, and needs {}. A late car is there for slots 2 and 3, and needs {}",
        *small.demand,
    )
    check(small.cap >= small.demand, "each car could finish in one slot")

# %% [markdown]
# The leader would like the early car to move some energy to slot 3, but by then it has gone. With everybody present, we found [the best total](exact-price.ipynb) by sorting the slots once. That rested on two facts, and both now fail.
#
# - The most that the users could put into some slots depended only on *how many* slots there were. Now it depends on *which*: slot 1 can get 5, and slot 3 only 1.
# - A slot with more surplus never ended with more controllable supply, since the shortfall never rose. Now slot 1 has more of both than slot 3.
#
# So we must search for the best total $x^*$.

# %% tags=["remove-cell"]
# Guard the two facts that fail
with guard():
    quoted("slot 1 can get {}, and slot 3 only {}", *small.slot_caps().sum(axis=0)[[0, 2]])
    check(small.surplus[0] > small.surplus[2], "slot 1 has more surplus than slot 3")
    check(best.controllable[0] > best.controllable[2], "slot 1 has more controllable supply too")

# %% tags=["evidence", "hide-cell"]
# Try one sort on the two cars, as if both were always present
missed_by = np.abs(best_total(Game(**fleet)) - best.flexible).max()
one_sort = check(missed_by > 0.1, "one sort misses the best total of the early and the late car")

# %% [markdown]
# ## Why the tariff still exists
#
# As in [the exact price](exact-tariff.ipynb), the leader picks a price $\hat\pi(t)$ for each slot, and sets the offset so that the tariff gives that price at the best total. Now let user $i$ alone make a move $z$, which changes their bill by $\Delta u_i^f$.

# %% tags=["evidence", "hide-input"]
# Derive the cost of a move under these prices
posted = unknown(r"\hat\pi(%s)", T)
with as_written():
    at_total = Eq(r_tilde(t), posted(t) * w_tilde(t) - nu_N(t))
    squares = total(move(t) ** 2 / w_tilde(t), t)
    change = (
        derive(bill_change(i))
        .equals(total(marginal(i, t) * move(t), t) + squares, "the cost of a move")
        .equals(
            total((posted(t) + nu(i, t) / w_tilde(t)) * move(t), t) + squares,
            r"the price is $\hat\pi$",
            given=[at_total],
        )
    )
change

# %% [markdown]
# No line here mentions a cap or a stay. The bounds only decide *which* moves are allowed: from a slot that the user uses, to one in which they have room. The squares are never negative, so a move can pay only if it goes to a lower marginal cost. Hence the user is content if $\hat\pi(t) + \nu_i(t)/\tilde w(t)$ is never lower in a slot with room than in a slot in use.
#
# These rules each compare two prices within one stay. As in [the lowest exact price](lowest-price.ipynb), the library starts every slot at the floor of $2 + 1/n$, and raises a price only when a rule demands it. So in the picture, slots with nobody present stay at the floor.

# %% tags=["remove-cell"]
# Guard the price of the empty slots
with guard():
    empty = cars.game.slot_caps().sum(axis=0) == 0
    check(empty.any(), "the picture has slots with nobody present")
    close(cars.price[empty], 2 + 1 / len(log), "slots with nobody present stay at the floor")

# %% tags=["evidence", "hide-cell"]
# Try the cost of a move without the offset that its derivation assumes
any_offset = refute(
    bill_change(i), change.conclusion.sides[1], "the derived cost of a move holds under any offset"
)

# %% [markdown]
# ## A certificate
#
# A **certificate** checks an answer without trusting the search. Take any allowed schedules, so that their total $x$ is reachable. Let $c$ be the controllable supply that $x$ leaves, $u^l$ its cost, and $u^*$ the cost of the best total. Every total has the same sum, so the mean supply $\bar c$ is the same for all of them.

# %% tags=["evidence", "hide-input"]
# Define the cost of a total and that of the best total
x, x_star, greedy = (unknown(name, T) for name in ("x(%s)", "x^*(%s)", r"x^{\mathrm{cheap}}(%s)"))
c, c_bar = unknown("c(%s)", T), unknown(r"\bar c")
with as_written():
    step = x_star(t) - x(t)
    cost_now = define("u^l", (), 1 / T * total((c(t) - c_bar) ** 2, t))
    cost_best = define("u^*", (), 1 / T * total((c(t) + step - c_bar) ** 2, t))
show(cost_now, cost_best)

# %% [markdown]
# In the second line, going from $x$ to $x^*$ adds $x^* - x$ to the supply. Subtract it from the first, to get the **loss** $u^l - u^*$.

# %% tags=["evidence", "hide-input"]
# Bound the loss in terms of the best total
with as_written():
    same_sum = [Eq(total(x(t), t), g_N), Eq(total(x_star(t), t), g_N)]
    bend = 1 / T * total(step**2, t)
    tangent = (
        derive(cost_now - cost_best)
        .equals(2 / T * total((c(t) - c_bar) * (x(t) - x_star(t)), t) - bend, "multiply out")
        .at_most(
            2 / T * total((c(t) - c_bar) * (x(t) - x_star(t)), t), "drop the squares", margin=bend
        )
        .equals(
            2 / T * total(c(t) * (x(t) - x_star(t)), t),
            r"$\bar c$ multiplies a zero sum",
            given=same_sum,
        )
    )
tangent

# %% [markdown]
# The right side still contains $x^*$, which we do not know. So pretend that $c(t)$ is a fixed price. Then $\sum_t c(t)\, x^*(t)$ is what the users together would pay for the best total. They cannot pay less than if each takes the cheapest slot of their stay at full cap, then the next cheapest, and so on until they are done.
#
# Call the total of these schedules $x^{\mathrm{cheap}}$; the library's `fixed_price_response` finds it. Putting it in place of $x^*$ can only raise the right side, which we can then compute.

# %% tags=["evidence", "hide-input"]
# Put the cheapest total in place of the best, and state the result
with as_written():
    saving = 2 / T * total(c(t) * (x(t) - greedy(t)), t)
    bargains = suppose(
        total(c(t) * greedy(t), t) <= total(c(t) * x_star(t), t), "no total is cheaper"
    ).so(tangent.conclusion.sides[1] <= saving, "turn it round", times=2 / T)
    certificate = tangent.at_most(saving, "no total is cheaper", using=[bargains])

result_j = Result(
    "Book result J",
    "Let users arrive and leave, each staying long enough to meet their demand. "
    "Exactly one reachable total has the least cost, and under some "
    "tariff of the paper's form their only equilibrium has that total. To test any reachable "
    "total $x$, treat its controllable supply $c(t)$ as a fixed price. Its cost exceeds the least "
    "by at most $2/T$ times what the users would save by changing to their cheapest schedules. "
    "That saving is zero exactly at the best total.",
    show(certificate.conclusion),
    title="the exact price with stays",
)
result_j

# %% [markdown]
# ```{admonition} Proof
# :class: argued formal
# *One best total.* The reachable totals form a closed and bounded set, so one of them has the least cost. If two did, their average would be reachable too. It would cost less, because the cost is a bowl.
#
# *The tariff.* The stays only change the linear constraints on the most even split of $x^*$, so each slot still has a Lagrange multiplier $\hat\pi(t)$. As without stays, each user's schedule then minimises their function $J_i$, now within their stay. The slopes of $J_i$ are the marginal costs $\hat\pi(t) + \nu_i(t)/\tilde w(t)$. So no allowed move makes the first sum in $\Delta u_i^f$ negative, and the split is an equilibrium. [The potential](uniqueness.ipynb) is a bowl whatever the bounds, so there is no second one.
#
# *The bound.* A user who has energy in one slot, and room in a cheaper one, can pay less by moving it. So filling the cheapest slots first is cheapest for each user, and $x^{\mathrm{cheap}}$ is the cheapest reachable total. The derivation above does the rest.
#
# *When it is zero.* If the saving is zero, the bound says that $x$ is best. The last exercise proves the other direction.
# ```
#
# Suppose that our two cars charge as soon as they arrive. Then $x = (5, 1, 0)$ and $c = (2, 1, -2)$. At those prices the early car would save 5 by waiting for slot 2, and the late car 3 by waiting for slot 3. So the bound is $\frac{16}{3}$, and the true loss is 2. In gridlib, the `gap` of an equilibrium is this bound, or the cost itself if that is less.


# %% tags=["remove-cell"]
# Guard the worked example
with guard():
    arrived = fixed_price_response(small, 1, ties="earliest")
    waited = fixed_price_response(small, arrived.controllable)
    quoted("$x = {}$ and $c = {}$", arrived.flexible, arrived.controllable)
    saved = arrived.schedule @ waited.price - waited.bills
    quoted("would save {} by waiting for slot 2, and the late car {}", *saved)
    example = {x: arrived.flexible, x_star: best.flexible, greedy: waited.flexible}
    example |= {c: arrived.controllable, c_bar: arrived.controllable.mean()}
    bound = Fraction(float(evaluate(saving, data=example))).limit_denominator(100)
    loss = evaluate(cost_now - cost_best, data=example)
    quoted("the bound is ${}$, and the true loss is {}", bound, loss)


# %% tags=["evidence", "hide-cell"]
# Draw seeded games with stays, add the two cars, and let the library solve them all
def random_game(seed: int, slots: int, users: int = 5) -> Game:
    rng = np.random.default_rng(seed)
    come, go = np.sort(rng.uniform(0, slots, (2, users)), axis=0)
    demand = rng.uniform(1, 5, users)
    grid = {"renewable": rng.normal(0, 2, slots), "regular": 0}
    caps = demand / (go - come) * rng.uniform(1, 4, users)
    return Game(**grid, demand=demand, cap=caps, arrival=come, departure=go)


games = [small, random_game(8, slots=48)] + [random_game(seed, slots=6) for seed in range(8)]
solved = [stackelberg_equilibrium(game) for game in games]
on_games = f"for the two cars and {len(games) - 1} seeded games"


# %% tags=["evidence", "hide-cell"]
# Let CVXPY choose among all schedules that meet the demands within the stays
def presence(game: Game) -> Array:
    """The part of each slot for which each user is there."""
    edges = np.arange(game.n_slots + 1)
    return np.diff(np.clip(edges, game.arrival[:, None], game.departure[:, None]))


def total_by_cvxpy(game: Game, objective: Callable[[cp.Expression], cp.Expression]) -> Array:
    """The reachable total at which the objective is least."""
    plan = cp.Variable((game.n_users, game.n_slots), nonneg=True)
    rules = [plan <= game.cap[:, None] * presence(game), plan.sum(axis=1) == game.demand]
    minimise("the users' total", objective(plan.sum(axis=0)), rules, clarabel(1e-11))
    return plan.value.sum(axis=0)


def best_by_cvxpy(game: Game) -> Array:
    return total_by_cvxpy(game, lambda taken: cp.sum_squares(taken - game.surplus))


def cheapest_by_cvxpy(game: Game, prices: Array) -> Array:
    return total_by_cvxpy(game, lambda taken: prices @ taken)


# %% tags=["evidence", "hide-cell"]
# Check that the library's tariff makes the users choose CVXPY's best total
for game, found in zip(games, solved, strict=True):
    schedules = {nu: found.schedule, cap: game.cap, present: presence(game)}
    gains = regret(game, found.tariff, found.schedule)
    tariff_checks = [
        verify(bounds, [schedules], f"{on_games}, the library's schedules keep their bounds"),
        close(
            found.flexible,
            best_by_cvxpy(game),
            f"{on_games}, they add up to CVXPY's best total",
            1e-5,
        ),
        close(gains, 0, f"{on_games}, no user gains by a move under the library's tariff"),
    ]


# %% tags=["evidence", "hide-cell"]
# Give the certificate's symbols their values for a total that is to be tested
def values_for(game: Game, tried: Array, optimum: Array) -> dict:
    supply = tried - game.surplus
    cheapest = fixed_price_response(game, supply, ties="earliest").flexible
    return {x: tried, x_star: optimum, c: supply, c_bar: supply.mean(), greedy: cheapest}


at_once, at_best = [], []
for game, found in zip(games, solved, strict=True):
    on_arrival = fixed_price_response(game, 1, ties="earliest").flexible
    at_once.append(values_for(game, on_arrival, found.flexible))
    at_best.append(values_for(game, found.flexible, found.flexible))

# %% tags=["evidence", "hide-cell"]
# Check that the symbols mean what the text says, when every car charges on arrival
for game, found, values in zip(games, solved, at_once, strict=True):
    costs = [evaluate(cost_now, data=values), evaluate(cost_best, data=values)]
    least_paid = values[c] @ cheapest_by_cvxpy(game, values[c])
    gap = min(costs[0], evaluate(saving, data=values))
    symbol_checks = [
        close(
            costs, [game.cost(values[x]), found.cost], f"{on_games}, $u^l$ and $u^*$ are costs (1)"
        ),
        close(
            values[c] @ values[greedy],
            least_paid,
            f"{on_games}, CVXPY finds nothing cheaper than filling the cheapest slots first",
            1e-6,
        ),
        close(
            optimality_gap(game, values[x]),
            gap,
            f"{on_games}, `gap` is the bound, or the cost if that is less",
        ),
    ]

# %% tags=["evidence", "hide-cell"]
# Try the certificate on those totals, and its derivation on totals with different sums
savings_at_best = [evaluate(saving, data=values) for values in at_best]
certificate_checks = [
    verify(certificate.conclusion, at_once, f"{on_games}, the bound holds for charging on arrival"),
    close(savings_at_best, 0, f"{on_games}, the saving is zero at the best total"),
    refute(
        cost_now - cost_best + bend,
        tangent.conclusion.sides[1],
        r"$\bar c$ drops out although the two totals have different sums",
    ),
]

# %% tags=["evidence", "hide-input"]
# Give the verdict
result_j.record(
    HOLDS,
    *tariff_checks,
    *symbol_checks,
    *certificate_checks,
    one_sort,
    any_offset,
    argued(
        "that there is one best total, that the multipliers make every user content, that "
        "filling the cheapest slots first is cheapest, and when the saving is zero"
    ),
    cited("Lagrange multipliers exist under linear constraints"),
    covers={
        "the cost of a move, whatever the bounds": change,
        "the bound on the loss in terms of $x^*$": tangent,
    },
    uses=["Book result A", "Book result F"],
    formal=["book_result_j"],
)

# %% [markdown]
# ## A month of charging
#
# Now take a whole street for 30 days. We simulate 571 stays, which make up 25% of all demand, and compare four tariffs.
#
# - **One price:** a fixed price, the same in every slot. Every car charges as soon as it arrives.
# - **Night tariff:** a lower fixed price from 23:00 to 6:00. It leaves a car indifferent among the cheap hours, so we try two habits: taking the *earliest*, and spreading *evenly*. Any rest goes to the dear hours in the same way.
# - **No forecast:** [the tariff](no-forecast.ipynb) that reads only the present slot.
# - **Exact price:** the best tariff.


# %%
start, days = "2016-04-01", 30
share = 0.25  # the cars' part of all demand
dusk, dawn = 23, 6  # when the cheap hours begin and end

if not 0 < share <= 1:
    raise InputError(f"share is {share}: give more than 0, and at most 1.")
sessions = simulated_sessions(start, days, per_day=20)
households = sessions.kwh.sum() / (24 * days) * (1 - share) / share  # mean kW
month = game_from(sessions, street(start, 24 * days, households))

hour = month.labels.slots.hour
is_cheap = (hour - dusk) % 24 < (dawn - dusk) % 24
night_price = np.where(is_cheap, 1, 2)
outcomes = {
    "One price": fixed_price_response(month, 1, ties="earliest"),
    "Night, earliest": fixed_price_response(month, night_price, ties="earliest"),
    "Night, evenly": fixed_price_response(month, night_price, ties="evenly"),
    "No forecast": nash_equilibrium(month, no_forecast_tariff(month)),
    "Exact price": stackelberg_equilibrium(month),
}


# %% tags=["hide-input"]
# Draw the cars' mean day under each tariff
@styled
def draw_mean_day(game: Game, totals: Mapping[str, Array]) -> Picture:
    figure = Figure()
    axes = figure.subplots()
    looks = {
        "One price": {"color": GREY, "linewidth": 2},
        "Night, earliest": {"color": ORANGE, "linewidth": 2},
        "Night, evenly": {"color": GREEN, "linewidth": 2},
        "No forecast": {"color": BLUE, "linewidth": 3.5, "alpha": 0.6},
        "Exact price": {"color": INK, "linewidth": 1.3, "linestyle": (0, (3, 1.5))},
    }
    since_noon = (game.labels.slots.hour - 12) % 24
    peaks = []
    for name, taken in totals.items():
        mean = np.bincount(since_noon, taken) / np.bincount(since_noon)
        axes.stairs(mean, baseline=None, label=name, **looks.get(name, {}))
        peaks.append(f"{name}: {number(mean.max(), 0)} kW")
    ticks = range(0, 25, 6)
    axes.set_xticks(ticks, [f"{(12 + tick) % 24:02}:00" for tick in ticks])
    axes.set(title="What the cars take on a mean day", ylabel="kW", xlim=(0, 24), ylim=(0, None))
    figure.legend(loc="outside lower center", ncols=3)
    return Picture(figure, f"The cars' mean day under each tariff. Peaks: {'; '.join(peaks)}.")


totals = {name: outcome.flexible for name, outcome in outcomes.items()}
mean_day = draw_mean_day(month, totals)
mean_day

# %% tags=["hide-input"]
# List the leader's cost and the highest controllable supply under each tariff
cost_of = {name: outcome.cost for name, outcome in outcomes.items()}
peak_of = {name: outcome.controllable.max() for name, outcome in outcomes.items()}
table(
    ["Tariff", "Leader's cost, kW²", "Highest supply, kW"],
    [(name, cost_of[name], peak_of[name]) for name in totals],
    digits=1,
)

# %% tags=["remove-cell"]
# Guard the description of the month
with guard():
    quoted("a whole street for {} days", days)
    of_all = month.total_demand / (month.total_demand + month.regular.sum())
    quoted("{} stays, which make up {:.0%} of all demand", month.n_users, of_all)
    quoted("a lower fixed price from {}:00 to {}:00", dusk, dawn)
    exact_price = outcomes["Exact price"]
    check(exact_price.gap < 1e-9 * exact_price.cost, "the exact price passes the certificate")

# %% [markdown]
# Under one price the cars add to the evening peak. If all wait for 23:00, they build a higher one, called a **rebound peak**, and the leader's cost rises by 33%. If they spread evenly, it falls by 38%. Both habits give the same bill, so the night tariff cannot choose between them.
#
# The paper's kind of price rises with the users' own total, so crowding does not pay. The exact price lowers the cost by 70%, and the no-forecast tariff wins 99.6% of that gain.

# %% tags=["remove-cell"]
# Guard the comparison of the tariffs
with guard():
    quoted("If all wait for {}:00", (mean_day.data("Night, earliest").argmax() + 12) % 24)
    change_of = {name: cost / cost_of["One price"] - 1 for name, cost in cost_of.items()}
    quoted("the leader's cost rises by {:.0%}", change_of["Night, earliest"])
    quoted("If they spread evenly, it falls by {:.0%}", -change_of["Night, evenly"])
    quoted("The exact price lowers the cost by {:.0%}", -change_of["Exact price"])
    quoted("wins {:.1%} of that gain", change_of["No forecast"] / change_of["Exact price"])
    busiest_hour = mean_day.data("One price").argmax() + 12
    check(17 <= busiest_hour <= 20, "under one price the cars peak in the evening")
    check(peak_of["Night, earliest"] > peak_of["One price"], "the rebound peak is the higher one")
    habits = outcomes["Night, earliest"], outcomes["Night, evenly"]
    close(habits[0].bills, habits[1].bills, "both habits give the same bill")
    close([habit.flexible.sum() for habit in habits], month.total_demand, "both meet the demand")

# %% [markdown]
# These percentages belong to this simulated street. The exact price needs every stay and all the weather in advance. Even under the no-forecast tariff, drivers must foresee the prices during their stay. And one driver's stays count as different users.

# %% [markdown]
# ## Users must be present together
#
# The no-forecast tariff did well because many cars shared each night. Suppose instead that $n$ cars come one after another, and never meet. Each stays for two slots with the surplus $(2, 0)$, and has a demand and a cap of 4.

# %% tags=["hide-input"]
# Compare the tariffs for cars that never meet
own_surplus, own_demand, costs_apart = [2, 0], 4, {}
for count in (2, 10, 50):
    comes = len(own_surplus) * np.arange(count)
    apart = Game(
        renewable=own_surplus * count,
        regular=0,
        demand=[own_demand] * count,
        cap=own_demand,
        arrival=comes,
        departure=comes + len(own_surplus),
    )
    doubled = Tariff(offset=-2 * apart.surplus, scale=np.ones(apart.n_slots))
    costs_apart[count] = [
        stackelberg_equilibrium(apart).cost,
        nash_equilibrium(apart, no_forecast_tariff(apart)).cost,
        nash_equilibrium(apart, doubled).cost,
    ]
table(
    ["Cars", "Cost: exact price", "No forecast", "With the factor 2"],
    [(count, *costs) for count, costs in costs_apart.items()],
)

# %% tags=["remove-cell"]
# Guard the description of the cars that never meet
with guard():
    quoted("the surplus ${}$, and has a demand and a cap of {}", own_surplus, own_demand)
    at_midnight = month.slot_caps()[:, hour == 0][:, 1:]
    check(np.count_nonzero(at_midnight) > 10 * at_midnight.shape[1], "many cars shared each night")

# %% [markdown]
# More cars now make it worse. That tariff multiplies the surplus by $(n + 1)/n$, which is right for $n$ users who share every slot. A car that is alone needs the factor for one user, which is 2.

# %% tags=["remove-cell"]
# Guard what the text says of the table
with guard():
    quoted("the factor for one user, which is {}", -doubled.offset[0] / apart.surplus[0])
    least, unforeseen, with_two = np.array(list(costs_apart.values())).T
    check(np.diff(unforeseen) > 0, "more cars make the no-forecast tariff worse")
    close([least, with_two], 0, "the exact price and the factor 2 make the supply flat")

# %% [markdown]
# ## Try it yourself
#
# The early car now stays for a part of slot 3. Times count from 0, so that slot runs from 2 to 3. How long must it stay to make the supply flat?

# %% tags=["remove-cell"]
# Guard the times of the third slot
with guard():
    quoted("that slot runs from {} to {}", small.n_slots - 1, small.n_slots)

# %%
mine = Game(
    renewable=[3, 0, 2],
    regular=0,
    demand=[5, 1],
    cap=[5, 1],
    arrival=[0, 1],
    departure=[2.1, 3],
)
answer = stackelberg_equilibrium(mine)

# %% tags=["hide-input"]
# Draw your cars
draw_stays(answer)

# %% tags=["hide-input"]
# Say whether a tariff can make your supply flat
if answer.perfect:
    finding = "The best tariff makes the supply flat, so the leader's cost is zero."
else:
    above_lowest = answer.controllable - answer.controllable.min()
    lowest = np.flatnonzero(above_lowest <= 1e-6 * above_lowest.max())
    finding = (
        f"No tariff can make the supply flat. It stays lowest in {name_slots(lowest)}, where the "
        f"cars already take all that they can. The least cost is {answer.cost:.3g}."
    )
Markdown(finding)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1: A part of a slot
#
# A car needs 6 kWh from an 11 kW charger, and stays from 18:45 to 20:30. Slots are whole hours. What does the charger allow in each? Could we just as well give it a cap of 6?

# %% [markdown]
# #### Solution

# %% [markdown]
# It is present for the parts $(0.25, 1, 0.5)$ of three slots, so its bounds are $(2.75, 11, 5.5)$. A cap of 6 would make them $(1.5, 6, 3)$, and forbid schedules that the car can follow. So we must shrink the cap first, and only then cut it to the demand, which gives $(2.75, 6, 5.5)$.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    need, power, first_hour, times = 6, 11, 18, np.array([[18, 45], [20, 30]])
    come, go = times @ [1, 1 / 60] - first_hour
    parts = np.diff(np.clip(np.arange(4), come, go))
    one = Game(renewable=[0] * 3, regular=0, demand=[need], cap=power, arrival=come, departure=go)
    close(one.slot_caps()[0], np.minimum(power * parts, need), "the library shrinks the cap first")
    quoted("needs {} kWh from an {} kW charger", need, power)
    quoted("stays from {}:{} to {}:{}", *times.ravel())
    quoted("just as well give it a cap of {}", need)
    quoted("the parts ${}$ of three slots, so its bounds are ${}$", parts, power * parts)
    quoted("which gives ${}$", one.slot_caps()[0])
    quoted("A cap of {} would make them ${}$", need, need * parts)

# %% [markdown]
# ### Exercise 2: The prices by hand
#
# Find the lowest prices that keep the early and the late car to their best schedules. Use the library's scale $g_{\mathcal N}/T = 2$ and its floor.

# %% [markdown]
# #### Solution

# %% [markdown]
# The early car uses slots 1 and 2, and has room in both. So its two marginal costs must be equal. It takes 3 more in slot 1, and we divide by the scale: slot 2 must be dearer by exactly 1.5.
#
# The late car takes 1 in slot 3, and nothing in slot 2, where it has room. So slot 2 must be dearer than slot 3 by at least 0.5.
#
# Slots 1 and 3 can stay at the floor, which gives the prices $(2.5, 4, 2.5)$.

# %% tags=["remove-cell"]
# Guard the numbers of this exercise
with guard():
    (early, late), (width,) = best.schedule, set(best.tariff.scale)
    quoted("/T = {}$", width)
    quoted("It takes {} more in slot 1", early[0] - early[1])
    quoted("dearer by exactly {}", best.price[1] - best.price[0])
    quoted("The late car takes {} in slot 3", late[2])
    quoted("by at least {}", (late[2] - late[1]) / width)
    quoted("the prices ${}$", best.price)
    close(best.price[[0, 2]], 2 + 1 / small.n_users, "slots 1 and 3 are at the floor")

# %% [markdown]
# ### Exercise 3: The best total always passes
#
# Finish the proof: show that if the users could save something, then $x$ is not the best total.

# %% [markdown]
# #### Solution

# %% [markdown]
# ```{admonition} Proof
# :class: argued formal
# Move a small share of the way from $x$ to $x^{\mathrm{cheap}}$. That total is reachable, because it is a weighted average of two reachable ones. The line marked *multiply out* holds for any total in place of $x^*$, so put this one there. The line then gives the fall in cost.
#
# Its first term is $2/T$ times the saving, times the share. The second has the square of the share, so for a small share it is the smaller. The cost falls, and $x$ was not best.
# ```

# %% [markdown]
# ## What we learned
#
# - When cars come and go, a tariff of the paper's form still steers them to the best total that they can reach.
# - To check proposed schedules, treat their controllable supply as a fixed price. They are best exactly when no user could save.
# - In our street, a cheap night helped if drivers spread their charging, and harmed if all started together.
# - The no-forecast tariff came close to the best when many cars were present together, and not when they came one by one.
#
# The best total for such cars is a known problem: see [earlier work](../book/bibliography.md#earlier-work). [Speed](../book/speed.md#users-who-arrive-and-leave) has the library's timings.
