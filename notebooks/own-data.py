# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Your own data
#
# ```{admonition} The question
# :class: question
# You have downloaded a few days of load, wind and solar. What tariff would flatten the controllable
# supply, and by how much?
#
# **You need:** the idea of [the game](game.ipynb), and a CSV or xlsx file. None of the proofs.
# ```
#
# ## A first run
#
# Installing gridlib gives you the command `gridlib solve`. On this page `run` stands in for a
# terminal in this notebook's folder. In your own, type the quoted text as one line.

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
The two days have 49 slots
27 October had 25 hours
a default fleet of 20 users
a file of three invented days
""")

# %% tags=["hide-input"]
# Load the library, and define the stand-in for a terminal
import io
import shlex
import textwrap
from contextlib import redirect_stderr
from pathlib import Path

import numpy as np
import pandas as pd
from click.testing import CliRunner

from gridlib import nash_equilibrium
from gridlib.claims import check, close, quoted
from gridlib.cli import main
from gridlib.display import table
from gridlib.download import saved_file
from gridlib.tables import SAMPLE, read_grid, read_users, solve_grid

answers: list[str] = []  # what each command has printed


def save(name: str, text: str) -> None:
    Path(name).write_text(text.lstrip(), encoding="utf-8")


def run(line: str) -> None:
    result = CliRunner().invoke(main, shlex.split(line)[1:], catch_exceptions=False)
    for text in result.output.splitlines():
        print(textwrap.fill(text, 76, subsequent_indent="    ", break_on_hyphens=False))
    answers.append(result.output)


# %% [markdown]
# Here is one invented day. We say that a tenth of its load can move to any other time of the day.

# %%
day = """
Time,Wind [MW],Solar [MW],Load [MW]
2025-05-12 00:00,180,0,420
2025-05-12 04:00,160,30,480
2025-05-12 08:00,120,260,620
2025-05-12 12:00,110,320,600
2025-05-12 16:00,130,90,680
2025-05-12 20:00,170,0,560
"""
save("example-day.csv", day)
run("gridlib solve example-day.csv --flexible-share 0.1")

# %% tags=["remove-input"]
# Offer this file for download
saved_file("example-day.csv")

# %% [markdown]
# The top half says what was read. Check the line `Stamps`: if your file labels a slot by its end,
# you may need `--stamps end`.
#
# The lower half compares the *controllable supply*, which is all demand less renewable supply,
# before and after the tariff. Its variance is the leader's cost (1). Where the paper's formula (9)
# does not apply, the command uses [the exact price](exact-price.ipynb).

# %% tags=["remove-cell"]
# Guard the text about the first run
with guard():
    check("Stamps" in answers[-1], "the command solves the day")
    check("with 10% of the load" in answers[-1], "a tenth of the load can move")

# %% [markdown]
# In Python, the same takes two functions. The table shows energies in MWh per slot.

# %%
one_day = read_grid("example-day.csv")
first = solve_grid(one_day, flexible_share=0.1).days[0].best
first.to_frame()[["renewable", "regular", "flexible", "controllable", "price"]].round(2)

# %% [markdown]
# ## A file as it was downloaded
#
# This invented download has a title, semicolons, decimal commas, a forecast
# beside the actual load, and the night on which the clocks went back.

# %% tags=["hide-input"]
# Save the package's sample as a European grid operator might, and show some rows
sample = pd.read_csv(SAMPLE, skiprows=1)
hours = pd.date_range("2024-10-26", periods=73, freq="h", tz="Europe/Berlin")
wind, solar, load = np.insert(4 * sample.iloc[:, 1:].to_numpy(), 27, [620, 0, 1850], axis=0).T
download = pd.DataFrame(
    {
        "Start": hours.strftime("%d.%m.%Y %H:%M"),
        "Wind [MW]": wind,
        "Solar [MW]": solar,
        "Load [MW]": load,
        "Load forecast [MW]": load.round(-2),
    }
)
for column in download.columns[1:]:
    download[column] = [f"{x:,.1f}".translate(str.maketrans(",.", ".,")) for x in download[column]]
download.loc[60, "Wind [MW]"] = "-"
lines = ["Invented grid, hourly values", *download.to_csv(sep=";", index=False).splitlines()]
save("example-download.csv", "\n".join(lines))
print(*lines[:3], "...", *lines[27:31], "...", lines[62], sep="\n")

# %% tags=["remove-input"]
# Offer this file for download
saved_file("example-download.csv")

# %% [markdown]
# Try it as it is.

# %%
run("gridlib solve example-download.csv --flexible-share 0.1")

# %% [markdown]
# The command will not choose between the load and its forecast, so we name the column. We also name
# the time zone, which is worth doing for every file.

# %% tags=["remove-cell"]
# Guard the text about the refusal
with guard():
    refusal = answers[-1].startswith("Error") and "Load forecast" in answers[-1]
    check(refusal, "the command will not choose between the load and its forecast")

# %%
run("""gridlib solve example-download.csv --flexible-share 0.1
       --regular load --timezone Europe/Berlin""")

# %% [markdown]
# The two days have 49 slots, because 27 October had 25 hours. The third day has a `-` in place of
# a number. Reading that as zero would invent an hour with no wind, so the day is skipped.

# %% tags=["remove-cell"]
# Guard the numbers of days and slots
with guard():
    with redirect_stderr(io.StringIO()):
        read = read_grid("example-download.csv", regular="load", timezone="Europe/Berlin")
    sizes, long_day = [window.regular.size for window in read.windows], read.windows[1].start
    quoted("The {:words} days have {} slots", len(sizes), sum(sizes))
    quoted("{} {} had {} hours", long_day.day, long_day.strftime("%B"), sizes[1])
    check(f"{sum(sizes)} slots" in answers[-1], "the command solves those slots")
    check(list(read.skipped) == [str(hours[60].date())], "only the day with the dash is skipped")

# %% [markdown]
# Other downloads may need [other flags](../book/command.md).
#
# | Your download | What to add |
# |---|---|
# | Generation and load in separate files | List both: they are joined on time |
# | Hydro should count as renewable | `--renewable` for each column, wind and solar too |
# | No unit | `--unit MW` |
# | Several regions in one file | `--where Region=North` |
# | The wrong line is taken for the header | `--header-row N` |
# | Times in an unusual form | `--time-format "%d%m%Y %H%M"` |
# | Solar is blank at night | `--blank-as-zero Solar` |

# %% [markdown]
# ## Your own users
#
# `--flexible-share` hands the movable load to a default fleet of 20 users. If you know your users,
# list the energy that each needs in a day and the most power that each can draw. They come on top of
# the load, and are present all day. Cars are not, and have [their own chapter](arrivals.ipynb).

# %% tags=["remove-cell"]
# Guard the size of the default fleet
with guard():
    quoted("a default fleet of {} users", first.game.n_users)

# %%
fleet = """
name,energy_kwh,max_power_kw
Bus depots,900000,150000
Cold stores,1200000,70000
Water works,800000,100000
Electrolyser,2500000,400000
"""
save("example-users.csv", fleet)
run("""gridlib solve example-download.csv --users example-users.csv
       --regular load --timezone Europe/Berlin --day 2024-10-26
       --out results""")

# %% tags=["remove-input"]
# Offer this file for download
saved_file("example-users.csv")

# %% [markdown]
# `--out` wrote the tariff, each user's schedule and bill, and a plot. In Python, the flags become
# keywords.

# %% tags=["remove-cell"]
# Guard the text about the files written
with guard():
    check("Written to" in answers[-1], "the command writes its results")

# %%
grid = read_grid(
    "example-download.csv",
    regular="load",
    timezone="Europe/Berlin",
    day="2024-10-26",
)
users = read_users("example-users.csv", grid)
study = solve_grid(grid, users)
study.plot()

# %% [markdown]
# The users move into the sunny hours, where the price is lowest, and away from the evening peak.
# The price is a pure number, because the model has no currency.

# %% tags=["remove-cell"]
# Guard the text about the picture
with guard():
    drawn, sunny = study.days[0].best, range(9, 16)
    check(drawn.price.argmin() in sunny, "the price is lowest in the sunny hours")
    check(drawn.flexible.argmax() in sunny, "the users take most in the sunny hours")
    check(drawn.flexible[19] < drawn.flexible.mean(), "the users avoid the evening peak")

# %% [markdown]
# We can check the tariff: announce it, let the users play their own game, and see where they end up.

# %%
best = study.days[0].best
played = nash_equilibrium(best.game, best.tariff)
print("As the leader wanted:", np.allclose(played.flexible, best.flexible))

energy, cheapest = best.game.demand, best.price.argsort()[:6]
when_cheap = [plan[cheapest].sum() / plan.sum() for plan in played.schedule]
mean_price = played.bills / energy
rows = zip(study.names, energy, when_cheap, mean_price, strict=True)
table(
    ["User", "Energy, MWh", f"In the {cheapest.size} cheapest slots", "Mean price"],
    [(name, f"{mwh:,.0f}", f"{part:.1%}", price) for name, mwh, part, price in rows],
)

# %% [markdown]
# The cold stores have the least room under their cap, so they move least and pay most per MWh.

# %% tags=["remove-cell"]
# Guard the text about the users
with guard():
    close(played.flexible, best.flexible, "the users end up where the leader wanted")
    room = users.max_power / users.energy
    extremes = room.argmin(), np.argmin(when_cheap), mean_price.argmax()
    check(
        [study.names[user] == "Cold stores" for user in extremes],
        "the cold stores have the least room, move least and pay most per MWh",
    )

# %% [markdown]
# ## Any other table: a DataFrame
#
# `read_grid` also takes a pandas DataFrame, so you can mend whatever the command refuses. Here is one
# house, whose meters show the energy counted since they were installed.

# %% tags=["hide-input"]
# Invent a day of meter readings, and show three of them
stamps = pd.date_range("2025-05-12", periods=25, freq="h", name="Time")
per_hour = sample[["Solar [MW]", "Load [MW]"]][:24].to_numpy() / 1000
readings = np.vstack([[0, 0], per_hour.cumsum(axis=0)]) + np.array([5200, 18400])
meters = pd.DataFrame(readings.round(3), stamps, ["Solar [kWh]", "Load [kWh]"])
print(meters[10:13])

# %% [markdown]
# Adding up such readings would overstate the energy, so the command refuses them.

# %%
meters[:24].to_csv("example-meters.csv")
run("gridlib solve example-meters.csv --flexible-share 0.1")

# %% tags=["remove-input"]
# Offer this file for download
saved_file("example-meters.csv")

# %% [markdown]
# We follow its advice.

# %% tags=["remove-cell"]
# Guard the text about the meters
with guard():
    refusal = answers[-1].startswith("Error") and "meter" in answers[-1].partition(".csv")[2]
    check(refusal, "the command refuses meter readings")

# %%
house = read_grid((meters.shift(-1) - meters).dropna())
print(f"The house used {1000 * house.windows[0].regular.sum():.1f} kWh.")

# %% tags=["remove-cell"]
# Guard the house's energy against its meter
with guard():
    used = meters["Load [kWh]"].iloc[-1] - meters["Load [kWh]"].iloc[0]
    close(house.windows[0].regular.sum(), used / 1000, "it used its last reading less its first")

# %% [markdown]
# ## Try it yourself
#
# `SAMPLE` is a file of three invented days. With enough load free to move, a day's controllable
# supply becomes flat. Change the share, or upload a file and put its name in place of `SAMPLE`.

# %% tags=["remove-cell"]
# Guard the number of days in the sample
with guard():
    quoted("a file of {:words} invented days", len(read_grid(SAMPLE).windows))

# %%
mine = solve_grid(read_grid(SAMPLE), flexible_share=0.25)

# %% tags=["hide-input"]
# Say which days became flat and why the others did not, and draw the result
for solved in mine.days[:10]:
    game = solved.best.game
    net = game.regular - game.renewable
    if solved.best.perfect:
        outcome = "flat."
    elif (net.max() - net).sum() > game.demand.sum():
        outcome = "not flat, because too little load can move to fill every valley."
    else:
        outcome = "not flat, because the users' caps are too low."
    print(f"{solved.window.name}: {outcome}")
if mine.days[10:]:
    print(f"These are the first 10 of {len(mine.days):,} days. mine.table() has them all.")
mine.plot()

# %% [markdown]
# Finally, save the prices.

# %%
by_day = {solved.window.name: solved.best.to_frame() for solved in mine.days}
prices = pd.concat(by_day, names=["day", "slot"])[["offset", "scale", "price"]]
prices.to_csv("gridlib-prices.csv")
prices.round(3)

# %% [markdown]
# ## What we learned
#
# - `gridlib solve` takes a file as it was saved. It says what it read, asks when there is a real
#   choice, and skips a day rather than fill a gap.
# - `read_grid`, `read_users` and `solve_grid` do the same in Python, from files or DataFrames.
# - The result is a best case: the day is known in advance, every user minimises their bill, and
#   flexible load can move to any hour. [A year of days](year.ipynb) shows how the gain varies.
