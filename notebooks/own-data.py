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
# terminal: type the text between its quotation marks into your own, as one line.

# %% tags=["remove-cell"]
# Let Run All go on after you change a number. (`make sync` writes this cell.)
from gridlib.chapter import begin

begin(r"""
The two days have 49 slots
27 October had 25 hours
a default fleet of 20 users
a file of three invented days
""")

# %% tags=["hide-input"]
# Imports, a scratch folder, and the stand-in for a terminal
import io
import shlex
import tempfile
import textwrap
from contextlib import chdir, redirect_stderr
from pathlib import Path

import numpy as np
import pandas as pd
from click.testing import CliRunner

from gridlib import nash_equilibrium
from gridlib.claims import check, close, quoted
from gridlib.cli import main
from gridlib.display import table
from gridlib.tables import SAMPLE, read_grid, read_users, solve_grid

scratch = tempfile.TemporaryDirectory()
folder = Path(scratch.name)
as_expected: dict[str, bool] = {}


def save(name: str, text: str) -> None:
    (folder / name).write_text(text.lstrip())


def run(line: str, refused: bool = False) -> None:
    with chdir(folder):
        result = CliRunner().invoke(main, shlex.split(line)[1:], catch_exceptions=False)
    for text in result.output.splitlines():
        print(textwrap.fill(text, 76, subsequent_indent="    ", break_on_hyphens=False))
    as_expected[line] = bool(result.exit_code) == refused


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
save("day.csv", day)
run("gridlib solve day.csv --flexible-share 0.1")

# %% [markdown]
# The top half says what was read. Check the line `Stamps`: some publishers label a slot by its end,
# and then you may need `--stamps end`.
#
# The lower half compares the *controllable supply*, which is all demand less renewable supply,
# before and after the tariff. Its variance is the leader's cost (1). Where the paper's formula (9)
# does not apply, the command uses [the exact price](exact-price.ipynb).
#
# In Python, the same takes two functions. The table shows energies in MWh per slot.

# %%
first = solve_grid(read_grid(folder / "day.csv"), flexible_share=0.1).days[0].best
first.to_frame()[["renewable", "regular", "flexible", "controllable", "price"]].round(2)

# %% [markdown]
# ## A file as it was downloaded
#
# Real files are less tidy. This invented one has a title, semicolons, decimal commas, a forecast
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
save("download.csv", "\n".join(lines))
print(*lines[:3], "...", *lines[27:31], "...", lines[62], sep="\n")

# %% [markdown]
# Try it as it is.

# %%
run("gridlib solve download.csv --flexible-share 0.1", refused=True)

# %% [markdown]
# The command will not choose between the load and its forecast, so we name the column. We also name
# the time zone, which is worth doing for every file.

# %%
run("""gridlib solve download.csv --flexible-share 0.1
       --regular load --timezone Europe/Berlin""")

# %% [markdown]
# The two days have 49 slots, because 27 October had 25 hours. The third day has a `-` in place of
# a number. Reading that as zero would invent an hour with no wind, so the day is skipped.
#
# Other downloads may need one flag more. [The command](../book/command.md) lists them all.
#
# | Your download | What to add |
# |---|---|
# | Generation and load in separate files | List both: they are joined on time |
# | Hydro should count as renewable | `--renewable` for each column, wind and solar too |
# | No unit | `--unit MW` |
# | Several regions in one file | `--where Region=North` |
# | The wrong line is taken for the header | `--header-row N` |
# | Times in an unusual form | `--time-format "%d%m%Y %H%M"` |
# | Dates with no year | `--year YYYY` |

# %% tags=["remove-cell"]
# Check the numbers in the text above
with redirect_stderr(io.StringIO()):
    read = read_grid(folder / "download.csv", regular="load", timezone="Europe/Berlin")
sizes, long_day = [window.regular.size for window in read.windows], hours[27]
quoted("The {:words} days have {} slots", len(sizes), sum(sizes))
quoted("{} {} had {} hours", long_day.day, long_day.strftime("%B"), sizes[1])
check(list(read.skipped) == [str(hours[60].date())], "only the day with the dash is skipped")

# %% [markdown]
# ## Your own users
#
# `--flexible-share` hands the movable load to a default fleet of 20 users. If you know your users,
# list the energy that each needs in a day and the most power that each can draw. They come on top of
# the load, and are present all day. Cars are not, and have [their own chapter](arrivals.ipynb).

# %%
fleet = """
name,energy_kwh,max_power_kw
Bus depots,900000,150000
Cold stores,1200000,70000
Water works,800000,100000
Electrolyser,2500000,400000
"""
save("users.csv", fleet)
run("""gridlib solve download.csv --users users.csv --regular load
       --timezone Europe/Berlin --day 2024-10-26 --out results""")

# %% [markdown]
# `--out` wrote the tariff, each user's schedule and bill, and a plot. In Python, the flags become
# keywords.

# %%
grid = read_grid(
    folder / "download.csv",
    regular="load",
    timezone="Europe/Berlin",
    day="2024-10-26",
)
users = read_users(folder / "users.csv", grid)
study = solve_grid(grid, users)
study.plot()

# %% [markdown]
# The users move into the sunny hours, where the price is lowest, and away from the evening peak.
# The price is a pure number, because the model has no currency.
#
# We can check the tariff: announce it, let the users play their own game, and see where they end up.

# %%
best = study.days[0].best
played = nash_equilibrium(best.game, best.tariff)
print("As the leader wanted:", np.allclose(played.flexible, best.flexible))

energy = played.schedule.sum(axis=1)
sunny = played.schedule[:, 9:16].sum(axis=1) / energy
mean_price = played.bills / energy
rows = zip(study.names, energy, sunny, mean_price, strict=True)
table(
    ["User", "Energy, MWh", "Used from 09:00 to 16:00", "Mean price"],
    [(name, f"{mwh:,.0f}", f"{part:.1%}", price) for name, mwh, part, price in rows],
)

# %% tags=["remove-cell"]
# Check what the text says about the users
quoted("a default fleet of {} users", first.game.n_users)
close(played.flexible, best.flexible, "the users end up where the leader wanted")
extremes = sunny.argmin(), mean_price.argmax(), (users.max_power / users.energy).argmin()
check(
    [study.names[user] == "Cold stores" for user in extremes],
    "the cold stores have the least room, move least and pay most per MWh",
)
check(9 <= best.price.argmin() < 16, "the price is lowest in the sunny hours")
check(9 <= best.flexible.argmax() < 16, "the users take most in the sunny hours")
check(best.flexible[19] < best.flexible.mean(), "the users avoid the evening peak")

# %% [markdown]
# The cold stores have the least room under their cap, so they move least and pay most per MWh.
#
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
save("meters.csv", meters[:24].to_csv())
run("gridlib solve meters.csv --flexible-share 0.1", refused=True)

# %% [markdown]
# We follow its advice.

# %%
house = read_grid((meters.shift(-1) - meters).dropna())
print(f"The house used {1000 * house.windows[0].regular.sum():.1f} kWh.")

# %% tags=["remove-cell"]
# Check the house's energy against its meter
used = meters["Load [kWh]"].iloc[-1] - meters["Load [kWh]"].iloc[0]
close(1000 * house.windows[0].regular.sum(), used, "the house used its last reading less its first")

# %% [markdown]
# ## Try it yourself
#
# `SAMPLE` is a file of three invented days. With enough load free to move, a day's controllable
# supply becomes flat. Change the share, or put your own file's path in place of `SAMPLE`.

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
mine.plot()

# %% tags=["remove-cell"]
# Check the outcome of each command, and the number of days in the text above
check(list(as_expected.values()), "each command solves or refuses its file as the text says")
quoted("a file of {:words} invented days", len(mine.days))

# %% [markdown]
# ## What we learned
#
# - `gridlib solve` takes a file as it was saved. It says what it read, asks when there is a real
#   choice, and skips a day rather than fill a gap.
# - `read_grid`, `read_users` and `solve_grid` do the same in Python, from files or DataFrames.
# - The result is a best case: the day is known in advance, every user minimises their bill, and
#   flexible load can move to any hour. [A year of days](year.ipynb) shows how the gain varies.
