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
# **You need:** [the marginal cost](one-user.ipynb), [the best total](exact-price.ipynb) and [the tariff that reaches it](exact-tariff.ipynb). Result J below is this book's, not the paper's.
# ```

# %% tags=["hide-input"]
from dataclasses import replace
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pandas as pd
from sympy import Eq

from gridlib import Game, Tariff, nash_equilibrium, no_forecast_tariff, stackelberg_equilibrium
from gridlib._sessions import simulated_sessions
from gridlib.claims import HOLDS, argued, check, cited, close, quoted, refused
from gridlib.convex import clarabel, minimise
from gridlib.data.year import benchmark_year
from gridlib.display import table
from gridlib.fleet import regret
from gridlib.plots._arrivals import four_tariffs, stays
from gridlib.solve import best_total, optimality_gap, perfect_equilibrium_exists
from gridlib.symbolic import *
from gridlib.symbolic.symbols import *

year = benchmark_year()


def street(start, hours, mean_load):
    """Renewable supply and regular demand from the book's year, scaled down to a mean in kW."""
    first = (pd.Timestamp(start) - pd.Timestamp(year.dates[0])) // pd.Timedelta(hours=1)
    green, load = (each.ravel()[first:][:hours] for each in (year.wind + year.solar, year.load))
    return green * mean_load / load.mean(), load * mean_load / load.mean()


# The month of charging, near the chapter's end.
april, days, share, (dusk, dawn) = pd.Timestamp("2016-04-01"), 30, 0.25, (23, 6)
sessions = simulated_sessions(str(april.date()), days, per_day=20)
households = sessions.kwh.sum() / (24 * days) * (1 - share) / share

# %% [markdown]
# ## Five cars and two nights
#
# Here is an invented log of a street's chargers. The time from plugging in to plugging out is a car's **stay**.

# %% tags=["hide-input"]
log = pd.DataFrame(
    [
        ("2016-04-12 17:30", "2016-04-13 07:15", 24, 7.4),
        ("2016-04-12 21:00", "2016-04-14 08:00", 40, 3.7),
        ("2016-04-13 09:45", "2016-04-13 14:30", 12, 7.4),
        ("2016-04-13 18:00", "2016-04-13 20:30", 8, 3.7),
        ("2016-04-13 19:15", "2016-04-14 06:30", 30, 11.0),
    ],
    columns=["plug_in", "plug_out", "kwh", "kw"],
    index=list("ABCDE"),
).astype({"plug_in": "datetime64[s]", "plug_out": "datetime64[s]"})
noon = pd.Timestamp("2016-04-12 12:00")
renewable, regular = street(noon, hours=48, mean_load=25)
table(
    ["Car", "Plugs in", "Plugs out", "Needs, kWh", "Charger, kW"],
    [(car, f"{a:%a %H:%M}", f"{b:%a %H:%M}", kwh, kw) for car, a, b, kwh, kw in log.itertuples()],
    digits=1,
)

# %% [markdown]
# Three of the stays cross midnight, so we cannot solve one day at a time. The whole stretch of time, which we call the **horizon**, is one game. Each stay is one user. A `Game` counts time in slots from the start, and energy per slot. So a table like this one needs only a change of units. The street's renewable supply and regular demand are two April days of [the book's year](year.ipynb), scaled down.


# %%
def game_from(log, renewable, regular, start, slot="1h"):
    slot = pd.Timedelta(slot)
    return Game(
        renewable=renewable,  # kWh in each slot
        regular=regular,
        demand=log.kwh,
        cap=log.kw * (slot / pd.Timedelta("1h")),  # kWh in a whole slot
        arrival=(log.plug_in - start) / slot,  # may be a fraction
        departure=(log.plug_out - start) / slot,
    )


cars = stackelberg_equilibrium(game_from(log, renewable, regular, start=noon))

# %% tags=["hide-input"]
picture = stays(cars, "Car " + log.index, noon)
picture

# %% [markdown]
# Each box is a stay, and a box that is filled to the top means full power. Under the best tariff the cars fill the valleys of the controllable supply, but each can fill only a valley that it is there for. Car D must charge in the evening peak, since it leaves again so soon. Car B stays for both nights, and takes the most in the sunny hours between them.
#
# A real log has faults. If a stay lies outside the horizon, or is too short for its energy, `Game` gives the user's number and says what to change. If the clocks change within the horizon, give the times with their time zone.

# %% tags=["remove-cell"]
quoted("{:words} cars and two nights", len(log))
quoted(
    "{:words} of the stays cross midnight", int((log.plug_in.dt.day < log.plug_out.dt.day).sum())
)
close(picture.data("With the cars"), cars.controllable, "the curve is the equilibrium's")
evening = cars.controllable[cars.schedule[3] > 0].min()
check(evening > np.quantile(cars.controllable, 0.75), "car D charges in a peak")
check(
    cars.schedule[1, 20:30].sum() > max(cars.schedule[1, :20].sum(), cars.schedule[1, 30:].sum()),
    "car B",
)
halves = game_from(log, renewable.repeat(2) / 2, regular.repeat(2) / 2, noon, "30min")
close(halves.slot_caps()[3].sum(), cars.game.slot_caps()[3].sum(), "any slot length will do")

# %% [markdown]
# ## Why one sort no longer suffices
#
# Only the bounds of the game change. Let $\tau_i(t)$ be the part of slot $t$ for which user $i$ is present: 1 for all of it, and 0 for none. The cap shrinks in proportion.

# %% tags=["hide-input"]
present = unknown(r"\tau_{%s}(%s)", n, T)
with as_written():
    bounds = relation(0, "<=", nu(i, t), "<=", present(i, t) * cap(i))
show(bounds)

# %% [markdown]
# Take three slots with the surplus $w - r = (3, 0, 2)$. An early car is there for slots 1 and 2, and needs 5. A late car is there for slots 2 and 3, and needs 1. Each car's cap equals its demand, so it could finish in one slot.

# %% tags=["hide-input"]
fleet = {"renewable": [3, 0, 2], "regular": [0, 0, 0], "demand": [5, 1], "cap": [5, 1]}
small = Game(**fleet, arrival=[0, 1], departure=[2, 3])
best = stackelberg_equilibrium(small)
rows = {"Surplus": small.surplus, "Early car": best.schedule[0], "Late car": best.schedule[1]}
rows |= {"Best total $x^*$": best.flexible, "Controllable supply": best.controllable}
table(["Slot", "1", "2", "3"], [[name, *row] for name, row in rows.items()], digits=0)

# %% [markdown]
# The late car does all it can for slot 3. The early car levels the supply in its own two slots. The leader would like it to move some energy to slot 3, but by then it has gone.
#
# With everybody present, [result E](exact-price.ipynb) found the best total by sorting the slots once. That rested on two facts, and both now fail.
#
# - The most that the users could put into some slots depended only on *how many* slots there were. Now it depends on *which*: slot 1 can get 5, and slot 3 only 1. So in place of one bound for each number of slots, there is one for each set of slots.
# - A slot with more surplus never ended with more controllable supply, so we knew the order of the slots in advance. Now slot 1 has more surplus than slot 3, and yet ends with more controllable supply.
#
# So the order of the slots has become a part of the answer, and we have to search for the best total $x^*$.

# %% tags=["remove-cell"]
quoted("$w - r = {}$", small.surplus)
quoted(
    "for slots 1 and 2, and needs {}. A late car is there for slots 2 and 3, and needs {}",
    *small.demand,
)
quoted("slot 1 can get {}, and slot 3 only {}", *small.slot_caps().sum(axis=0)[[0, 2]])
quoted("present: {} for all of it", (small.slot_caps()[0] / small.cap[0]).max())
check([small.surplus[0] > small.surplus[2], best.controllable[0] > best.controllable[2]], "order")
with refused("one sort finds the best total in spite of the stays"):
    close(best_total(Game(**fleet)), best.flexible, "the same total", 0.1)

# %% [markdown]
# ## Why the tariff still exists
#
# Look back at how [result F](exact-tariff.ipynb) found a tariff. The leader picks a price $\hat\pi(t)$ for each slot, and sets the offset so that the tariff gives that price at the best total. Now let user $i$ alone make a move $z$, which changes their bill by $\Delta u_i^f$.

# %% tags=["hide-input"]
posted = unknown(r"\hat\pi(%s)", T)
with as_written():
    at_total = Eq(r_tilde(t), posted(t) * w_tilde(t) - nu_N(t))
    squares = total(move(t) ** 2 / w_tilde(t), t)
    change = (
        derive(bill_change(i))
        .equals(total(marginal(i, t) * move(t), t) + squares, "what a move costs")
        .equals(
            total((posted(t) + nu(i, t) / w_tilde(t)) * move(t), t) + squares,
            r"the price is $\hat\pi$",
            given=[at_total],
        )
    )
change

# %% [markdown]
# No line here mentions a cap or a stay. The bounds only decide *which* moves are allowed: from a slot that the user uses, to one in which they have room. The squares are never negative, so a move can pay only if it goes to a lower marginal cost. Hence the user is content if $\hat\pi(t) + \nu_i(t)/\tilde w(t)$ is never lower in a slot with room than in a slot in use. Outside their stay they have neither energy nor room, so those prices do not matter to them.
#
# So we get rules that each compare two slots' prices. An exercise solves them for the two cars. As in result G, the library starts every slot at the floor of $2 + 1/n$, and raises a price only when a rule demands it. No rule mentions a slot with nobody present. That is why the five cars' price is low at both ends of the picture.

# %% tags=["remove-cell"]
empty = cars.game.slot_caps().sum(axis=0) == 0
close(cars.price[empty], 2 + 1 / len(log), "an empty slot gets the floor")
check(empty[[0, -1]], "nobody is present at either end")
refute(bill_change(i), change.conclusion.sides[1], "any offset")

# %% [markdown]
# ## A certificate
#
# We would like to check a computer's answer without trusting its search. Such a check is called a **certificate**. First see that every schedule meets its demand and keeps its bounds, so that their total $x$ is reachable. Let $c$ be the controllable supply that $x$ leaves, $u^l$ its cost, and $u^*$ the cost of the best total. Every total has the same sum, so the mean supply $\bar c$ is the same for all of them.

# %% tags=["hide-input"]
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
def filled_in_order(game, order):
    """The users' total if each takes the slots in this order, at full cap, until done."""
    so_far = np.minimum(game.slot_caps()[:, order].cumsum(axis=1), game.demand[:, None])
    return np.diff(so_far.sum(axis=0), prepend=0)[np.argsort(order)]


# %% [markdown]
# Call the total of these schedules $x^{\mathrm{cheap}}$. Putting it in place of $x^*$ can only raise the right side, which we can then compute.

# %% tags=["hide-input"]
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
# *The tariff.* The stays only change the linear constraints on the most even split of $x^*$, so each slot still has a Lagrange multiplier $\hat\pi(t)$. As in result F, each user's schedule then minimises their function $J_i$, now within their stay. The slopes of $J_i$ are the marginal costs $\hat\pi(t) + \nu_i(t)/\tilde w(t)$. So no allowed move makes the first sum in $\Delta u_i^f$ negative, and the split is an equilibrium. The potential of result A is a bowl whatever the bounds, so there is no second one.
#
# *The bound.* A user who has energy in one slot, and room in a cheaper one, can pay less by moving it. So filling the cheapest slots first is cheapest for each user, and $x^{\mathrm{cheap}}$ is the cheapest reachable total. The derivation above does the rest.
#
# *When it is zero.* If the saving is zero, the bound says that $x$ is best. The last exercise proves the other direction.
# ```
#
# Suppose that our two cars charge as soon as they arrive. Then $x = (5, 1, 0)$ and $c = (2, 1, -2)$. At those prices the early car would save 5 by waiting for slot 2, and the late car 3 by waiting for slot 3. Together they save 8. So the bound is $\frac{16}{3}$, and the true loss is 2. The `gap` that `stackelberg_equilibrium` reports is this bound, or the cost itself if that is less.


# %% tags=["remove-cell"]
def data_at(game, tried, optimum):
    left = tried - game.surplus
    data = {x: tried, x_star: optimum, c: left, c_bar: left.mean()}
    return data | {greedy: filled_in_order(game, np.argsort(left))}


def fraction(value):
    return Fraction(float(value)).limit_denominator(100)


at_once = data_at(small, filled_in_order(small, np.arange(3)), best.flexible)
paid = at_once[c]
quoted("$x = {}$ and $c = {}$", at_once[x], paid)
quoted("would save {} by waiting for slot 2, and the late car {}", *(small.demand * -np.diff(paid)))
bound, loss = (fraction(evaluate(each, data=at_once)) for each in (saving, cost_now - cost_best))
quoted("Together they save {}", paid @ (at_once[x] - at_once[greedy]))
quoted("the bound is ${}$, and the true loss is {}", bound, loss)


def random_game(seed, users=5, slots=6):
    rng = np.random.default_rng(seed)
    (come, go), demand = (
        np.sort(rng.uniform(0, slots, (2, users)), axis=0),
        rng.uniform(1, 5, users),
    )
    grid = {"renewable": rng.normal(0, 2, slots), "regular": np.zeros(slots)}
    caps = demand / (go - come) * rng.uniform(1, 4, users)
    return Game(**grid, demand=demand, cap=caps, arrival=come, departure=go)


cases = []
for game in [small, cars.game, *map(random_game, range(8))]:
    edges = np.arange(game.n_slots + 1)
    part = np.diff(np.clip(edges, game.arrival[:, None], game.departure[:, None]))
    plan = cp.Variable(part.shape, nonneg=True)
    rules = [plan <= game.cap[:, None] * part, plan.sum(axis=1) == game.demand]
    minimise("the cost", cp.sum_squares(plan.sum(axis=0) - game.surplus), rules, clarabel(1e-11))
    found, optimum = stackelberg_equilibrium(game), plan.value.sum(axis=0)
    agrees = close(found.flexible, optimum, "CVXPY finds the same total", 1e-5)
    content = close(regret(game, found.tariff, found.schedule), 0, "no user gains by a move")
    verify(bounds, [{nu: found.schedule, cap: game.cap, present: part}], "within the stays")
    tight = close(evaluate(saving, data=data_at(game, found.flexible, optimum)), 0, "no saving")
    cases.append(data_at(game, filled_in_order(game, edges[:-1]), found.flexible))
    costs = [evaluate(each, data=cases[-1]) for each in (cost_now, cost_best, saving)]
    close(costs[:2], [game.cost(cases[-1][x]), found.cost], "the two costs are the leader's")
    close(optimality_gap(game, cases[-1][x]), min(costs[0], costs[2]), "the library's gap")
bounded = verify(certificate.conclusion, cases, "the bound holds for charging at once")
refute(cost_now - cost_best + bend, tangent.conclusion.sides[1], "totals with different sums")

# %% tags=["remove-input"]
result_j.record(
    HOLDS,
    change,
    tangent,
    bounded,
    agrees,
    content,
    tight,
    argued(
        "that there is one best total, that the multipliers make every user content, that "
        "filling the cheapest slots first is cheapest, and when the saving is zero"
    ),
    cited("Lagrange multipliers exist under linear constraints"),
    covers="what a move costs whatever the bounds, and the bound on the loss in terms of $x^*$",
    uses=["Book result A", "Book result F"],
)

# %% [markdown]
# ## A month of charging
#
# Now take a larger street for 30 days, with April's weather and demand from [the book's year](year.ipynb). We simulate 571 stays, of which 69% cross midnight. The cars are 25% of all demand. We compare four ways to run it.
#
# - **At once:** a flat price, and every car charges as soon as it arrives.
# - **Night tariff:** a lower price from 23:00 to 6:00. Each car takes the earliest cheap hours of its stay, and makes up any rest as early as it can.
# - **No forecast:** the [no-forecast tariff](no-forecast.ipynb), which reads only the present slot.
# - **Exact price:** the best tariff of result J.

# %%
month = game_from(sessions, *street(april, 24 * days, households), start=april)
hour = np.arange(month.n_slots)
is_dear = (dawn <= hour % 24) & (hour % 24 < dusk)
exact_price = stackelberg_equilibrium(month)
totals = {
    "At once": filled_in_order(month, hour),
    "Night tariff": filled_in_order(month, np.argsort(is_dear, kind="stable")),
    "No forecast": nash_equilibrium(month, no_forecast_tariff(month)).flexible,
    "Exact price": exact_price.flexible,
}

# %% tags=["hide-input"]
picture = four_tariffs(month, totals, shown=range(11, 14))
picture

# %% tags=["hide-input"]
cost_of = {name: month.cost(each) for name, each in totals.items()}
peak_of = {name: (each - month.surplus).max() for name, each in totals.items()}
table(
    ["Tariff", "Leader's cost, kW²", "Highest supply, kW"],
    [(name, cost_of[name], peak_of[name]) for name in totals],
    digits=1,
)

# %% [markdown]
# Charging at once piles the cars onto the evening peak. The night tariff removes that peak and builds a higher one, because every waiting car starts at 23:00. This is called a **rebound peak**. Here it makes the leader's cost 33% higher than the flat price does.
#
# Unlike the night price, the paper's kind of price rises with the users' own total. So crowding into one hour does not pay. The exact price brings the cost down to 30% of that of charging at once. Its `gap` is less than a billionth of its cost, so no tariff can do noticeably better. Most of what remains is the difference between one day and another, which stays of a night or two cannot even out.
#
# The no-forecast tariff comes close: it wins 99.6% of the exact price's gain.

# %% tags=["remove-cell"]
quoted("for {} days", days)
overnight = (sessions.plug_in.dt.day != sessions.plug_out.dt.day).mean()
quoted("{} stays, of which {:.0%} cross midnight", month.n_users, overnight)
quoted("The cars are {:.0%} of", month.total_demand / (month.total_demand + month.regular.sum()))
quoted("from {}:00 to {}:00", dusk, dawn)
uncontrolled, by_night, unforeseen, least = cost_of.values()
check(
    picture.data("Night tariff").argmax() + 12 == dusk, "the rebound is at the start of the night"
)
check(peak_of["Night tariff"] > peak_of["At once"], "and is higher than the evening peak")
busiest = picture.data("At once").argmax()
check(17 <= busiest + 12 <= 20, "at once means the evening")
by_hour = picture.data("Night tariff")
check(by_hour[busiest] < by_hour.mean(), "under the night tariff that hour is a quiet one")
quoted("starts at {}:00", dusk)
quoted("cost {:.0%} higher", by_night / uncontrolled - 1)
quoted("down to {:.0%} of", least / uncontrolled)
quoted("wins {:.1%} of", (uncontrolled - unforeseen) / (uncontrolled - least))
check(exact_price.gap < 1e-9 * least, "the certificate")
check(exact_price.controllable.reshape(days, 24).mean(axis=1).var() > least / 2, "between days")

# %% [markdown]
# **What this cannot tell.** The stays are simulated, so the percentages belong to this street alone. Timers that start at different hours would soften the night tariff's peak. The exact price needs every stay, and the whole month's weather, in advance, so it is mainly a yardstick. Under the no-forecast tariff the leader needs only a rough count of the stays, but the drivers must still foresee the prices during their stay. And one driver's stays count as different users, who do not plan together.
#
# ## How the library finds it, and earlier work
#
# The library raises the price where controllable supply is high, lets the users answer, and repeats with ever bolder steps until the supply settles. It then lowers the prices as far as the users' rules allow. It stores only the slots of each user's own stay, so the work grows in proportion to the horizon, and a whole year can be one game. [Speed](../book/speed.md#users-who-arrive-and-leave) has the timings.
#
# Finding the flattest total for such cars is a known problem, and we claim no priority. [Winschermann et al. (2023)](../book/bibliography.md#winschermann2023) solve it exactly with flows in a network. [Mukhi et al. (2025)](../book/bibliography.md#mukhi2025) describe the totals that such fleets, and more general ones, can deliver. [Lee et al. (2021)](../book/bibliography.md#lee2021) schedule real chargers by solving a convex program again and again. In all three, one operator sets the schedules. Here the users choose their own, and a tariff leads them to the same place.
#
# ## Try it yourself
#
# These are the two cars again, but the early one now stays for a tenth of slot 3. (Times count from 0, so slot 3 runs from time 2 to time 3.) That lowers the cost, though the supply is not yet flat. Change the stays, the demands or the caps.

# %%
mine = replace(small, departure=[2.1, 3], arrival=[0, 1], demand=[5, 1], cap=[5, 1])
answer = stackelberg_equilibrium(mine)
columns = range(1, mine.n_slots + 1), answer.flexible, answer.controllable, answer.price
table(["Slot", "Users' total", "Controllable supply", "Price"], zip(*columns, strict=True))

# %% tags=["remove-cell"]
longer = stackelberg_equilibrium(replace(small, departure=[2.1, 3]))
close(longer.game.slot_caps()[0, 2] / small.cap[0], 1 / 10, "a tenth of slot 3")
quoted("runs from time {} to time {}", small.n_slots - 1, small.n_slots)
check(0 < longer.cost < best.cost and not longer.perfect, "lower, but not flat")

# %% [markdown]
# ## Exercises
#
# ```{exercise} A part of a slot
# :label: ex-arrivals-1
# A car needs 6 kWh from an 11 kW charger, and stays from 18:45 to 20:30. Slots are whole hours. What does the charger allow in each? Since it needs only 6 kWh, could we just as well give it a cap of 6?
# ```

# %% [markdown]
# ```{solution-start} ex-arrivals-1
# :class: dropdown
# ```
# It is present for the parts $(0.25, 1, 0.5)$ of three slots, so its bounds are $(2.75, 11, 5.5)$. A cap of 6 would make them $(1.5, 6, 3)$, and forbid schedules that the car can follow. With everybody present that shortcut was harmless. Here we must shrink the cap first, and only then cut it to the demand, which gives $(2.75, 6, 5.5)$.

# %% tags=["remove-cell"]
need, power, first_hour, times = 6, 11, 18, np.array([[18, 45], [20, 30]])
come, go = times @ [1, 1 / 60] - first_hour
parts = np.diff(np.clip(np.arange(4), come, go))
one = Game(renewable=[0] * 3, regular=[0] * 3, demand=[need], cap=power, arrival=come, departure=go)
close(one.slot_caps()[0], np.minimum(power * parts, need), "the library shrinks first")
quoted("needs {} kWh from an {} kW charger", need, power)
quoted("stays from {}:{} to {}:{}", *times.ravel())
quoted("needs only {} kWh, could we just as well give it a cap of {}", need, need)
quoted("the parts ${}$ of three slots, so its bounds are ${}$", parts, power * parts)
quoted("which gives ${}$", one.slot_caps()[0])
quoted("A cap of {} would make them ${}$", need, need * parts)

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} The prices by hand
# :label: ex-arrivals-prices
# Find the lowest prices under which the early and the late car keep to their schedules in the table. Use the library's scale $g_{\mathcal N}/T = 2$ and its floor.
# ```

# %% [markdown]
# ```{solution-start} ex-arrivals-prices
# :class: dropdown
# ```
# The early car uses slots 1 and 2, and has room in both. So its two marginal costs must be equal. It takes 3 more in slot 1, and we divide by the scale: slot 2 must be dearer by exactly 1.5.
#
# The late car takes 1 in slot 3, and nothing in slot 2, where it has room. So slot 2 must be dearer than slot 3 by at least 0.5.
#
# Slots 1 and 3 can stay at the floor, which gives the prices $(2.5, 4, 2.5)$. These two cars can split $x^*$ in only one way. In a larger game we would start from its most even split, as in result F.

# %% tags=["remove-cell"]
(early, late), (width,) = best.schedule, set(best.tariff.scale)
quoted("/T = {}$", width)
quoted("It takes {} more in slot 1", early[0] - early[1])
quoted("dearer by exactly {}", best.price[1] - best.price[0])
quoted("The late car takes {} in slot 3", late[2])
quoted("by at least {}", (late[2] - late[1]) / width)
quoted("the prices ${}$", best.price)
close(best.price[[0, 2]], 2 + 1 / small.n_users, "at the floor")

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} The certificate by hand
# :label: ex-arrivals-2
# Someone proposes the total $(3, 2, 1)$ for the early and the late car. Find $c$, $x^{\mathrm{cheap}}$ and the bound of result J. Then do the same for the best total.
# ```

# %% [markdown]
# ```{solution-start} ex-arrivals-2
# :class: dropdown
# ```
# Here $c = (0, 2, -1)$. The early car's cheapest slot is the first and the late car's is the last, so $x^{\mathrm{cheap}} = (5, 0, 1)$. The bound is $\frac{8}{3}$, and the true loss is $\frac{2}{3}$. At the best total $c = (1, 1, -1)$. The early car's two slots now cost the same, and the late car is already in its cheapest. Nobody can save anything, so the bound is 0.
#
# The bound is rough far from the best total, but it shrinks to nothing as we get there.

# %% tags=["remove-cell"]
proposed = data_at(small, np.array([3.0, 2, 1]), best.flexible)
quoted("the total ${}$ for", proposed[x])
quoted("Here $c = {}$", proposed[c])
quoted("${} = {}$", r"x^{\mathrm{cheap}}", proposed[greedy])
bound, loss = (fraction(evaluate(each, data=proposed)) for each in (saving, cost_now - cost_best))
quoted("The bound is ${}$, and the true loss is ${}$", bound, loss)
quoted("At the best total $c = {}$", best.controllable)
close(evaluate(saving, data=data_at(small, best.flexible, best.flexible)), 0, "no saving")

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Staying a little longer
# :label: ex-arrivals-3
# For what part of slot 3 must the early car stay, so that a tariff can make the supply flat?
# ```

# %% [markdown]
# ```{solution-start} ex-arrivals-3
# :class: dropdown
# ```
# The cars need 6 and the surplus adds up to 5, so a flat supply is $\frac{1}{3}$ in each slot. Slot 3 then needs $\frac{7}{3}$. The late car gives 1, and the early car must give $\frac{4}{3}$. With its cap of 5 that takes $\frac{4}{15}$ of the slot. It has room for the rest in its other two slots.

# %% tags=["remove-cell"]
flat = fraction((small.total_demand - small.surplus.sum()) / small.n_slots)
wanted = flat + fraction(small.surplus[2])
missing = wanted - fraction(small.demand[1])
enough = missing / fraction(small.cap[0])
quoted("The cars need {} and the surplus adds up to {}", small.total_demand, small.surplus.sum())
quoted("is ${}$ in each slot. Slot 3 then needs ${}$", flat, wanted)
quoted("gives {}, and the early car must give ${}$", small.demand[1], missing)
quoted("its cap of {} that takes ${}$", small.cap[0], enough)
either_side = [replace(small, departure=[2 + enough + hair, 3]) for hair in (-1e-6, 1e-6)]
check([bool(perfect_equilibrium_exists(each)) for each in either_side] == [False, True], "the edge")

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Counting the stays
# :label: ex-arrivals-count
# The no-forecast tariff needs the number of users $n$. What is $n$ in the month of charging, and how much does it matter?
# ```

# %% [markdown]
# ```{solution-start} ex-arrivals-count
# :class: dropdown
# ```
# It counts all 571 stays of the month, although few cars are present at once. It enters only through the factor $(n + 1)/n$, which is then nearly 1. So it hardly matters. The residual price $c(t)$, which needs no $n$, does about as well.

# %% tags=["remove-cell"]
quoted("counts all {} stays", month.n_users)
quoted("is then nearly {:.0f}.", (month.n_users + 1) / month.n_users)
check((month.slot_caps() > 0).sum(axis=0) < month.n_users / 10, "few are present at once")
residual = nash_equilibrium(month, Tariff(-month.surplus, np.ones(month.n_slots)))
check(abs(residual.cost / unforeseen - 1) < 1e-3, "the residual price does about as well")

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} The best total always passes
# :label: ex-arrivals-converse
# Finish the proof of result J: show that if the users could save something, then $x$ is not the best total.
# ```

# %% [markdown]
# ```{solution-start} ex-arrivals-converse
# :class: dropdown
# ```
# ```{admonition} Proof
# :class: argued
# Move a small share of the way from $x$ to $x^{\mathrm{cheap}}$. That total is reachable, because it is a weighted average of two reachable ones. The line marked *multiply out* holds for any total in place of $x^*$, so put this one there. The line then gives the fall in cost.
#
# Its first term is $2/T$ times the saving, times the share. The second has the square of the share, so for a small share it is the smaller. The cost falls, and $x$ was not best.
# ```

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ## What we learned
#
# - A stay is only a bound on a user's energy in each slot. It ties the days together, and one sort no longer finds the best total.
# - A tariff of the paper's form still reaches that total, because the argument for it never looked at the bounds.
# - Anyone can check proposed schedules: treat their controllable supply as a price, and see whether some user could save.
# - A cheap night can replace the evening peak by a new one. In our street, a price that rises with the users' own total did not.
