"""Run the benchmarks, or those that are named, and write their tables into the Speed page."""

import os
import platform
import re
import sys
import warnings
from importlib.metadata import version
from pathlib import Path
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


def race_table(races, peers, heading="Job"):
    rows = []
    for race in races:
        seconds, error = min(race["peers"].values())
        times = [
            duration(race["peers"][name][0]) if name in race["peers"] else "–" for name in peers
        ]
        gain = seconds / race["gridlib"]
        outcome = [f"**{gain:.1f}×**" if gain < 10 else f"**{gain:.0f}×**", f"{error:.0e}"]
        rows.append([race["job"], duration(race["gridlib"]), *times, *outcome])
    return table([heading, "gridlib", *peers, "Faster by", "Differ by"], rows)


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


def stays_cvxpy():
    return race_table([stays.against_cvxpy()], stays.RIVALS)


def long_stays():
    return race_table(stays.long_stays(), stays.RIVALS, "Users × slots")


def horizons():
    rows, by_hours = [], {}
    for days, length, count, leader, nash, peak in stays.horizons():
        time = duration(leader)
        if days in by_hours:
            time += f" ({leader / by_hours[days]:.1f}×)"
        by_hours.setdefault(days, leader)
        rows.append([days, f"{length:,}", f"{count:,}", time, duration(nash), megabytes(peak)])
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
        stays_cvxpy,
        horizons,
        long_stays,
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
