"""Run the benchmarks, or those that are named, and write their tables into the Speed page."""

import os
import platform
import re
import sys
import warnings
from importlib.metadata import version
from pathlib import Path
from statistics import median
from time import perf_counter

import solvers
import stays
import year
from matplotlib.figure import Figure
from threadpoolctl import threadpool_limits

from gridlib.display import table
from gridlib.plots.style import Picture, styled

BOOK = Path(__file__).parents[2] / "book"
PAGE, PLOT = BOOK / "speed.md", BOOK / "measured" / "scaling.png"


def duration(seconds):
    # The space does not break, so that a narrow column keeps a number with its unit.
    return f"{1000 * seconds:.3g}\u00a0ms" if seconds < 0.9995 else f"{seconds:.3g}\u00a0s"


def megabytes(count):
    return f"{count / 1e6:,.0f}\u00a0MB"


def machine():
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    names = ["NumPy", "SciPy", "CVXPY", "PIQP", "Clarabel", "OSQP", "nashopt"]
    return (
        f"Measured on {os.cpu_count()} cores of {named[1] if named else platform.machine()} under "
        f"{platform.system()}, with Python {platform.python_version()}, "
        f"{', '.join(f'{name} {version(name)}' for name in names)}."
    )


def factor(gain):
    return f"{gain:.1f}×" if gain < 10 else f"{gain:.0f}×"


def median_and_worst(values, show, worst=max):
    # A bare number in brackets would be taken for one of the paper's equations.
    return f"{show(median(values))} (worst {show(worst(values))})"


def race_table(races, peers):
    rows = []
    for race in races:
        seconds, error = min(race["peers"].values())
        times = [
            duration(race["peers"][name][0]) if name in race["peers"] else "–" for name in peers
        ]
        outcome = [f"**{factor(seconds / race['gridlib'])}**", f"{error:.0e}"]
        rows.append([race["job"], duration(race["gridlib"]), *times, *outcome])
    return table(["Job", "gridlib", *peers, "Faster by", "Differ by"], rows)


def draws_table(heading, draws_by_kind):
    rows = []
    for kind, draws in draws_by_kind.items():
        shared = [draw for draw in draws if draw.piqp_seconds is not None]
        ours = [
            median_and_worst([draw.seconds for draw in draws], duration),
            median_and_worst([draw.steps for draw in draws], "{:g}".format),
        ]
        beside_piqp = ["–"] * 3
        if shared:
            gains = [draw.piqp_seconds / draw.seconds for draw in shared]
            beside_piqp = [
                duration(median(draw.piqp_seconds for draw in shared)),
                f"**{median_and_worst(gains, factor, worst=min)}**",
                f"{max(draw.difference for draw in shared):.0e}",
            ]
        rows.append([kind, *ours, f"{len(shared)} of {len(draws)}", *beside_piqp])
    columns = [heading, "gridlib", "Steps", "Draws compared", "PIQP", "Faster by", "Differ by"]
    return table(columns, rows)


def scaling_table(sizes):
    rows = []
    for before, row in zip([None, *sizes], sizes, strict=False):
        growth = f"{row['seconds'] / before['seconds']:.1f}×" if before else ""
        time, memory = duration(row["seconds"]), megabytes(row["bytes"])
        rows.append([f"{row['users']:,}", time, growth, row["steps"], memory])
    return table(["Users", "Time", "Growth", "Newton steps", "Peak memory"], rows)


@styled
def scaling_plot(sizes, peer, peer_seconds):
    figure = Figure()
    axes = figure.subplots()
    users, seconds = [row["users"] for row in sizes], [row["seconds"] for row in sizes]
    axes.loglog(users, seconds, "o-", label="gridlib")
    axes.loglog(list(peer_seconds), list(peer_seconds.values()), "s--", label=f"CVXPY with {peer}")
    linear = [seconds[-1] * count / users[-1] for count in users[1:]]
    axes.loglog(users[1:], linear, ":", color="black", lw=1, label="In proportion to $n$")
    axes.set(xlabel="Users $n$", ylabel="Time for the Stackelberg equilibrium (s)")
    axes.legend(loc="lower right")
    return Picture(figure, "Time against the number of users.")


def command():
    rows = [
        [
            run["years"],
            f"{run['slots']:,}",
            duration(run["seconds"]),
            megabytes(run["peak_mb"] * 1e6),
        ]
        for run in year.run()["runs"]
    ]
    return table(["Years", "Slots", "Time", "Peak memory"], rows)


def users():
    sizes = solvers.scaling()
    PLOT.write_bytes(scaling_plot(sizes, "PIQP", solvers.peer_scaling("PIQP")).png())
    return scaling_table(sizes)


def cvxpy():
    return race_table(solvers.against_cvxpy(), solvers.PEERS)


def large():
    rows = [
        [job, f"{count:,}", f"{length:,}", duration(seconds), steps]
        for job, count, length, seconds, steps in solvers.large_cases()
    ]
    return table(["Job", "Users", "Slots", "Time", "Newton steps"], rows)


def slots():
    measured, rows = solvers.more_slots(), []
    for job, by_slots in measured.items():
        first, *later = seconds = list(by_slots.values())
        grown = (f"{duration(b)} ({b / a:.1f}×)" for a, b in zip(seconds, later, strict=False))
        rows.append([job, duration(first), *grown])
    return table(["Job", *(f"{length:,} slots" for length in measured["Stackelberg"])], rows)


def home_charging():
    return draws_table("Horizon", stays.home_charging())


def long_stays():
    return draws_table("Users × slots", stays.long_stays())


def tied_stays():
    return draws_table("Users", stays.tied_stays())


def horizons():
    rows = []
    for days, length, count, leader, nash, peak in stays.horizons():
        times = [median_and_worst(leader, duration), duration(nash)]
        rows.append([days, f"{length:,}", f"{count:,}", *times, megabytes(peak)])
    return table(["Days", "Slots", "Stays", "Stackelberg", "Nash", "Memory"], rows)


def others():
    rows = [
        [method, count, duration(seconds), duration(ours), remark]
        for method, count, seconds, ours, remark in solvers.other_methods()
    ]
    return table(["Method", "Users", "Time", "gridlib", "Outcome"], rows)


# A process's peak memory never falls, so the parts that report it run first.
PARTS = {
    part.__name__: part
    for part in (
        machine,
        command,
        users,
        cvxpy,
        large,
        slots,
        home_charging,
        horizons,
        long_stays,
        tied_stays,
        others,
    )
}


def publish(name, text):
    """Put ``text`` between the page's two markers for ``name``."""
    print(f"{text}\n", flush=True)
    opening, closing = f"<!-- make bench: {name} -->", "<!-- end -->"
    before, rest = PAGE.read_text(encoding="utf-8").split(opening)
    after = rest.split(closing, 1)[1]
    page = f"{before}{opening}\n\n{text}\n\n{closing}{after}"
    PAGE.write_text(page, encoding="utf-8", newline="\n")


def main(names):
    if unknown := set(names) - set(PARTS):
        sys.exit(f"There is no benchmark {min(unknown)}: name some of {', '.join(PARTS)}.")
    warnings.filterwarnings("ignore", "Solution may be inaccurate")
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    with threadpool_limits(1):
        for name, part in PARTS.items():
            if name in names or not names:
                start = perf_counter()
                publish(name, part())
                print(f"{name} took {perf_counter() - start:.0f} s.\n", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
