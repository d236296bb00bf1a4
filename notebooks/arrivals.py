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
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

begin(r"""
five cars and two nights
for slots 1 and 2, and needs 5. A late car is there for slots 2 and 3, and needs 1
slot 1 can get 5, and slot 3 only 1
$x = (5, 1, 0)$ and $c = (2, 1, -2)$
would save 5 by waiting for slot 2, and the late car 3
the bound is $\frac{16}{3}$, and the true loss is 2
a whole street for 30 days
571 stays, which make up 25% of all demand
a lower price from 23:00 to 6:00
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
from collections.abc import Mapping
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gridlib import (
    Equilibrium,
    Game,
    Tariff,
    nash_equilibrium,
    no_forecast_tariff,
    stackelberg_equilibrium,
)
from gridlib.arrays import Array, Indices, Mask
from gridlib.claims import HOLDS, argued, check, cited, close, quoted, refused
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
# Each box is a stay, and a box filled to the top means full power. Under the best tariff the cars fill the valleys of the controllable supply, but each can fill only a valley that it is there for. Car D must charge in the evening peak. Car B stays for both nights, and takes most in the sunny hours between them.

# %% tags=["remove-cell"]
# Check what the text says of the five cars
quoted("{:words} cars and two nights", len(log))
close(five_cars.data("With the cars"), cars.controllable, "the red curve is the equilibrium's")
taken = pd.DataFrame(cars.schedule.T, two_days.index, log.index)
car_b, car_d = (taken.get(name, 0 * two_days.regular) for name in ("Car B", "Car D"))
in_peak = cars.controllable > np.quantile(cars.controllable, 0.75)
check(car_d[in_peak].sum() > 0.99 * car_d.sum(), "car D charges only in a peak")
night, sunny, next_night = (part.sum() for part in np.split(car_b.to_numpy(), [20, 30]))
check(sunny > max(night, next_night), "car B takes most between the nights")

# %% [markdown]
# ## Why one sort no longer suffices
#
# Only the bounds of the game change. Let $\tau_i(t)$ be the part of slot $t$ for which user $i$ is present. The cap shrinks in proportion.

# %% tags=["hide-input"]
# State the bounds of a user who is present for a part of the time
present = unknown(r"\tau_{%s}(%s)", n, T)
with as_written():
    bounds = relation(0, "<=", nu(i, t), "<=", present(i, t) * cap(i))
show(bounds)

# %% [markdown]
# An early car is there for slots 1 and 2, and needs 5. A late car is there for slots 2 and 3, and needs 1. Each could finish in one slot.

# %% tags=["hide-input"]
# Solve the game of the early and the late car
fleet = {"renewable": [3, 0, 2], "regular": 0, "demand": [5, 1], "cap": [5, 1]}
small = Game(**fleet, arrival=[0, 1], departure=[2, 3])
best = stackelberg_equilibrium(small)
rows = {"Surplus": small.surplus, "Early car": best.schedule[0], "Late car": best.schedule[1]}
rows |= {"Best total $x^*$": best.flexible, "Controllable supply": best.controllable}
table(["Slot", "1", "2", "3"], [[name, *row] for name, row in rows.items()], digits=0)

# %% [markdown]
# The leader would like the early car to move some energy to slot 3, but by then it has gone. With everybody present, we found [the best total](exact-price.ipynb) by sorting the slots once. That rested on two facts, and both now fail.
#
# - The most that the users could put into some slots depended only on *how many* slots there were. Now it depends on *which*: slot 1 can get 5, and slot 3 only 1.
# - A slot with more surplus never ended with more controllable supply, since the shortfall never rose. Now slot 1 has more of both than slot 3.
#
# So we have to search for the best total $x^*$.

# %% tags=["remove-cell"]
# Check the numbers of the two cars, and that one sort misses their best total
quoted(
    "for slots 1 and 2, and needs {}. A late car is there for slots 2 and 3, and needs {}",
    *small.demand,
)
quoted("slot 1 can get {}, and slot 3 only {}", *small.slot_caps().sum(axis=0)[[0, 2]])
check(
    [small.surplus[0] > small.surplus[2], best.controllable[0] > best.controllable[2]],
    "slot 1 has more surplus and more controllable supply than slot 3",
)
with refused("one sort finds the best total in spite of the stays"):
    close(best_total(Game(**fleet)), best.flexible, "the two totals are the same", 0.1)

# %% [markdown]
# ## Why the tariff still exists
#
# As in [the exact price](exact-tariff.ipynb), the leader picks a price $\hat\pi(t)$ for each slot, and sets the offset so that the tariff gives that price at the best total. Now let user $i$ alone make a move $z$, which changes their bill by $\Delta u_i^f$.

# %% tags=["hide-input"]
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
# Check the price of the empty slots, and that the derivation needs its offset
empty = cars.game.slot_caps().sum(axis=0) == 0
check(empty.any(), "some slot has nobody present")
close(
    (cars.price - (2 + 1 / len(log))) * empty, 0, "a slot with nobody present has the floor price"
)
refute(bill_change(i), change.conclusion.sides[1], "any offset")

# %% [markdown]
# ## A certificate
#
# A **certificate** checks an answer without trusting the search. Take any schedules that meet the demands and keep the bounds, so that their total $x$ is reachable. Let $c$ be the controllable supply that $x$ leaves, $u^l$ its cost, and $u^*$ the cost of the best total. Every total has the same sum, so the mean supply $\bar c$ is the same for all of them.

# %% tags=["hide-input"]
# Define the cost of a total and that of the best total
x, x_star, greedy = (unknown(name, T) for name in ("x(%s)", "x^*(%s)", r"x^{\mathrm{cheap}}(%s)"))
c, c_bar = unknown("c(%s)", T), unknown(r"\bar c")
with as_written():
    step = x_star(t) - x(t)
    cost_now = define("u^l", (), 1 / T * total((c(t) - c_bar) ** 2, t))
    cost_best = define("u^*", (), 1 / T * total((c(t) + step - c_bar) ** 2, t))
show(cost_now, cost_best)

# %% [markdown]
# The second line says that going from $x$ to $x^*$ adds $x^* - x$ to the supply. Subtract it from the first, to get the **loss** $u^l - u^*$.

# %% tags=["hide-input"]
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


# %%
def filled_in_order(game: Game, order: Indices) -> Array:
    """The users' total if each takes the slots in this order, at full cap, until done."""
    so_far = np.minimum(game.slot_caps()[:, order].cumsum(axis=1), game.demand[:, None])
    return np.diff(so_far.sum(axis=0), prepend=0)[np.argsort(order)]


# %% [markdown]
# Call the total of these schedules $x^{\mathrm{cheap}}$. Putting it in place of $x^*$ can only raise the right side, which we can then compute.

# %% tags=["hide-input"]
# Put the cheapest total in place of the best, and state the result
with as_written():
    saving = 2 / T * total(c(t) * (x(t) - greedy(t)), t)
    bargains = suppose(
        total(c(t) * greedy(t), t) <= total(c(t) * x_star(t), t), "no total is cheaper"
    ).so(tangent.conclusion.sides[1] <= saving, "turn it round", times=2 / T)
    certificate = tangent.at_most(saving, "no total is cheaper", using=[bargains])

result_j = Result(
    "Book result J",
    "When users arrive and leave, exactly one reachable total has the least cost, and under some "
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
# :class: argued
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
# Check the worked example, and the result against CVXPY on ten games
def data_at(game: Game, tried: Array, optimum: Array) -> dict:
    left = tried - game.surplus
    data = {x: tried, x_star: optimum, c: left, c_bar: left.mean()}
    return data | {greedy: filled_in_order(game, np.argsort(left))}


def fraction(value: float) -> Fraction:
    return Fraction(float(value)).limit_denominator(100)


at_once = data_at(small, filled_in_order(small, np.arange(3)), best.flexible)
paid = at_once[c]
quoted("$x = {}$ and $c = {}$", at_once[x], paid)
quoted("would save {} by waiting for slot 2, and the late car {}", *(small.demand * -np.diff(paid)))
bound, loss = (fraction(evaluate(each, data=at_once)) for each in (saving, cost_now - cost_best))
quoted("the bound is ${}$, and the true loss is {}", bound, loss)


def random_game(seed: int, users: int = 5, slots: int = 6) -> Game:
    rng = np.random.default_rng(seed)
    come, go = np.sort(rng.uniform(0, slots, (2, users)), axis=0)
    demand = rng.uniform(1, 5, users)
    grid = {"renewable": rng.normal(0, 2, slots), "regular": 0}
    caps = demand / (go - come) * rng.uniform(1, 4, users)
    return Game(**grid, demand=demand, cap=caps, arrival=come, departure=go)


games = [small, cars.game, *map(random_game, range(8))]
solved = [stackelberg_equilibrium(game) for game in games]
cases = [
    data_at(game, filled_in_order(game, np.arange(game.n_slots)), found.flexible)
    for game, found in zip(games, solved, strict=True)
]
for game, found, case in zip(games, solved, cases, strict=True):
    edges = np.arange(game.n_slots + 1)
    part = np.diff(np.clip(edges, game.arrival[:, None], game.departure[:, None]))
    plan = cp.Variable(part.shape, nonneg=True)
    rules = [plan <= game.cap[:, None] * part, plan.sum(axis=1) == game.demand]
    minimise("the cost", cp.sum_squares(plan.sum(axis=0) - game.surplus), rules, clarabel(1e-11))
    optimum = plan.value.sum(axis=0)
    agrees = close(found.flexible, optimum, "CVXPY finds the same total", 1e-5)
    content = close(regret(game, found.tariff, found.schedule), 0, "no user gains by a move")
    verify(
        bounds,
        [{nu: found.schedule, cap: game.cap, present: part}],
        "the schedules keep their bounds",
    )
    tight = close(
        evaluate(saving, data=data_at(game, found.flexible, optimum)),
        0,
        "at the best total nobody can save",
    )
    costs = [evaluate(each, data=case) for each in (cost_now, cost_best, saving)]
    close(costs[:2], [game.cost(case[x]), found.cost], "the two costs are the leader's")
    close(
        optimality_gap(game, case[x]),
        min(costs[0], costs[2]),
        "the library's gap is the bound",
    )
bounded = verify(certificate.conclusion, cases, "the bound holds for charging at once")
refute(cost_now - cost_best + bend, tangent.conclusion.sides[1], "totals with different sums")

# %% tags=["remove-input"]
# Give the verdict
result_j.record(
    HOLDS,
    bounded,
    agrees,
    content,
    tight,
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
)

# %% [markdown]
# ## A month of charging
#
# Now take a whole street for 30 days. We simulate 571 stays, which make up 25% of all demand, and compare four tariffs.
#
# - **Flat price:** every car charges as soon as it arrives.
# - **Night tariff:** a lower price from 23:00 to 6:00. It leaves a car indifferent among the cheap hours, so we try two habits: taking the *earliest*, and spreading *evenly*. Any rest goes to the dear hours in the same way.
# - **No forecast:** [the tariff](no-forecast.ipynb) that reads only the present slot.
# - **Exact price:** the best tariff.


# %% tags=["hide-input"]
# Define how a car spreads its energy evenly under the night tariff
def spread_evenly(game: Game, is_cheap: Mask) -> Array:
    """The users' total if each takes all they can in the cheap hours, at constant power."""
    parts = game.stays.presence(np.arange(game.n_users)[:, None], np.arange(game.n_slots))
    cheap, dear = parts * is_cheap, parts * ~is_cheap
    by_night = np.minimum(game.demand, game.cap * cheap.sum(axis=1))
    night_power = by_night / np.maximum(cheap.sum(axis=1), 1e-9)
    day_power = (game.demand - by_night) / np.maximum(dear.sum(axis=1), 1e-9)
    return night_power @ cheap + day_power @ dear


# %%
start, days = "2016-04-01", 30
share = 0.25  # the cars' part of all demand
dusk, dawn = 23, 6  # when the cheap hours begin and end

sessions = simulated_sessions(start, days, per_day=20)
households = sessions.kwh.sum() / (24 * days) * (1 - share) / share  # mean kW
month = game_from(sessions, street(start, 24 * days, households))

hour = month.labels.slots.hour
is_cheap = (hour - dusk) % 24 < (dawn - dusk) % 24
exact_price = stackelberg_equilibrium(month)
totals = {
    "Flat price": filled_in_order(month, np.arange(month.n_slots)),
    "Night, earliest": filled_in_order(month, np.argsort(~is_cheap, kind="stable")),
    "Night, evenly": spread_evenly(month, is_cheap),
    "No forecast": nash_equilibrium(month, no_forecast_tariff(month)).flexible,
    "Exact price": exact_price.flexible,
}


# %% tags=["hide-input"]
# Draw the cars' mean day under each tariff
@styled
def draw_mean_day(game: Game, totals: Mapping[str, Array]) -> Picture:
    figure = Figure()
    axes = figure.subplots()
    looks = {
        "Flat price": {"color": GREY, "linewidth": 2},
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


mean_day = draw_mean_day(month, totals)
mean_day

# %% tags=["hide-input"]
# List the leader's cost and the highest controllable supply under each tariff
cost_of = {name: month.cost(each) for name, each in totals.items()}
peak_of = {name: (each - month.surplus).max() for name, each in totals.items()}
table(
    ["Tariff", "Leader's cost, kW²", "Highest supply, kW"],
    [(name, cost_of[name], peak_of[name]) for name in totals],
    digits=1,
)

# %% [markdown]
# Under the flat price the cars add to the evening peak. If all wait for 23:00, they build a higher one, called a **rebound peak**, and the leader's cost rises by 33%. If they spread evenly, it falls by 38%. Both habits give the same bill, so the night tariff cannot choose between them.
#
# The paper's kind of price rises with the users' own total, so crowding does not pay. The exact price lowers the cost by 70%, and the no-forecast tariff wins 99.6% of that gain.
#
# These percentages belong to this simulated street. The exact price needs every stay and all the weather in advance. Even under the no-forecast tariff, drivers must foresee the prices during their stay. And one driver's stays count as different users.

# %% tags=["remove-cell"]
# Check what the text says of the month
quoted("a whole street for {} days", days)
of_all = month.total_demand / (month.total_demand + month.regular.sum())
quoted("{} stays, which make up {:.0%} of all demand", month.n_users, of_all)
quoted("a lower price from {}:00 to {}:00", dusk, dawn)
quoted("If all wait for {}:00", (mean_day.data("Night, earliest").argmax() + 12) % 24)
check(
    17 <= mean_day.data("Flat price").argmax() + 12 <= 20,
    "at a flat price the cars peak in the evening",
)
check(peak_of["Night, earliest"] > peak_of["Flat price"], "the rebound peak is the higher one")
change_of = {name: each / cost_of["Flat price"] - 1 for name, each in cost_of.items()}
quoted("the leader's cost rises by {:.0%}", change_of["Night, earliest"])
quoted("If they spread evenly, it falls by {:.0%}", -change_of["Night, evenly"])
quoted("The exact price lowers the cost by {:.0%}", -change_of["Exact price"])
quoted("wins {:.1%} of that gain", change_of["No forecast"] / change_of["Exact price"])
habits = np.array([totals["Night, earliest"], totals["Night, evenly"]])
close(habits.sum(axis=1), month.total_demand, "both habits meet the demand")
close(*(habits @ is_cheap), "both habits take as much in the cheap hours")
check(exact_price.gap < 1e-9 * exact_price.cost, "the exact price passes the certificate")

# %% [markdown]
# ## Users must be present together
#
# The no-forecast tariff did well because many cars shared each night. Suppose instead that $n$ cars come one after another, and never meet. Each stays for two slots with the surplus $(2, 0)$, and has a demand and a cap of 4.

# %% tags=["hide-input"]
# Compare the tariffs for cars that never meet
own_surplus, own_demand, costs_apart = [2, 0], 4, {}
for count in (2, 10, 50):
    comes = 2 * np.arange(count)
    apart = Game(
        renewable=own_surplus * count,
        regular=0,
        demand=[own_demand] * count,
        cap=own_demand,
        arrival=comes,
        departure=comes + 2,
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

# %% [markdown]
# More cars now make it worse. That tariff multiplies the surplus by $(n + 1)/n$, which is right for $n$ users who share every slot. A car that is alone needs the factor for one user, which is 2.

# %% tags=["remove-cell"]
# Check what the text says of cars that never meet
quoted("the surplus ${}$, and has a demand and a cap of {}", own_surplus, own_demand)
quoted("the factor for one user, which is {}", -doubled.offset[0] / apart.surplus[0])
least, unforeseen, with_two = np.array(list(costs_apart.values())).T
close([least, with_two], 0, "the exact price and the factor 2 make the supply flat")
check(np.diff(unforeseen) > 0, "the cost of the no-forecast tariff rises with the number of cars")
at_midnight = month.slot_caps()[:, hour == 0][:, 1:]
check(np.count_nonzero(at_midnight, axis=0).mean() > 10, "many cars share each night of the month")

# %% [markdown]
# ## Earlier work
#
# [Mohsenian-Rad et al. (2010)](../book/bibliography.md#mohsenianrad2010), whom the paper cites, let households schedule their own appliances, with bills that make the equilibrium minimise the total cost. They share out a whole day's cost, whereas our tariff prices each slot.
#
# The best total is a known problem too. [Winschermann et al. (2023)](../book/bibliography.md#winschermann2023) solve it with flows in a network, [Mukhi et al. (2025)](../book/bibliography.md#mukhi2025) describe the totals that a fleet can deliver, and [Lee et al. (2021)](../book/bibliography.md#lee2021) schedule real chargers. [Speed](../book/speed.md#users-who-arrive-and-leave) has the library's timings.
#
# ## Try it yourself
#
# The early car now stays for a part of slot 3. Times count from 0, so that slot runs from 2 to 3. How long must it stay to make the supply flat?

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
    outcome = "The best tariff makes the supply flat, so the leader's cost is zero."
else:
    above_lowest = answer.controllable - answer.controllable.min()
    lowest = np.flatnonzero(above_lowest <= 1e-6 * above_lowest.max())
    outcome = (
        f"No tariff can make the supply flat. It stays lowest in {name_slots(lowest)}, where the "
        f"cars already take all that they can. The least cost is {answer.cost:.3g}."
    )
Markdown(outcome)

# %% tags=["remove-cell"]
# Check the times of the third slot
quoted("that slot runs from {} to {}", small.n_slots - 1, small.n_slots)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise: A part of a slot
#
# A car needs 6 kWh from an 11 kW charger, and stays from 18:45 to 20:30. Slots are whole hours. What does the charger allow in each? Could we just as well give it a cap of 6?

# %% [markdown]
# #### Solution

# %% [markdown]
# It is present for the parts $(0.25, 1, 0.5)$ of three slots, so its bounds are $(2.75, 11, 5.5)$. A cap of 6 would make them $(1.5, 6, 3)$, and forbid schedules that the car can follow. So we must shrink the cap first, and only then cut it to the demand, which gives $(2.75, 6, 5.5)$.

# %% tags=["remove-cell"]
# Check the numbers of this solution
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
# ### Exercise: The prices by hand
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
# Check the numbers of this solution
(early, late), (width,) = best.schedule, set(best.tariff.scale)
quoted("/T = {}$", width)
quoted("It takes {} more in slot 1", early[0] - early[1])
quoted("dearer by exactly {}", best.price[1] - best.price[0])
quoted("The late car takes {} in slot 3", late[2])
quoted("by at least {}", (late[2] - late[1]) / width)
quoted("the prices ${}$", best.price)
close(best.price[[0, 2]], 2 + 1 / small.n_users, "slots 1 and 3 are at the floor")

# %% [markdown]
# ### Exercise: The best total always passes
#
# Finish the proof: show that if the users could save something, then $x$ is not the best total.

# %% [markdown]
# #### Solution

# %% [markdown]
# ```{admonition} Proof
# :class: argued
# Move a small share of the way from $x$ to $x^{\mathrm{cheap}}$. That total is reachable, because it is a weighted average of two reachable ones. The line marked *multiply out* holds for any total in place of $x^*$, so put this one there. The line then gives the fall in cost.
#
# Its first term is $2/T$ times the saving, times the share. The second has the square of the share, so for a small share it is the smaller. The cost falls, and $x$ was not best.
# ```

# %% [markdown]
# ## What we learned
#
# - When cars come and go, a tariff of the paper's form still steers them to the flattest supply that they can reach.
# - To check proposed schedules, treat their controllable supply as a price. They are best exactly when no user could save.
# - In our street, a cheap night helped if drivers spread their charging, and harmed if all started together.
# - The no-forecast tariff came close to the best when many cars were present together, and not when they came one by one.
