import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from gridlib import InputError
from gridlib.cli import main, solve
from gridlib.tables import SAMPLE, options, output, read_grid, study
from gridlib.tables.read import files
from gridlib.tables.time import days

ROOT = Path(__file__).parent.parent
LISTS = ["renewable", "regular", "flexible", "controllable", "price", "offset", "scale"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("grid.csv").write_text("renewable,regular\n5,0\n1,0\n0,0\n")
    Path("users.csv").write_text("energy,max_power\n4,2\n2,4\n")
    Path("gap.csv").write_text(re.sub("2025-05-13 04:00.*\n", "", SAMPLE.read_text("utf-8")))
    return lambda line: CliRunner().invoke(main, ["solve", *shlex.split(line)])


def test_the_sample_from_any_folder(tmp_path):
    line = [sys.executable, "-m", "gridlib", "solve", "--sample", "--flexible-share", "0.1"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "Renewable  'Wind [MW]', 'Solar [MW]'" in done.stdout
    assert done.stderr == ""


def test_a_game_solved_by_hand(run):
    result = json.loads(run("grid.csv --users users.csv --json").stdout)
    (window,) = result.pop("windows")
    assert result == {"format": 1, "unit": None}
    assert list(window) == ["start", "slot_hours", "cost", "perfect", *LISTS]
    assert (window["start"], window["slot_hours"], window["perfect"]) == (None, 1, False)
    assert window["flexible"] == pytest.approx([4, 1.5, 0.5])
    assert window["cost"] == pytest.approx(0.5)
    summary = run("grid.csv --users users.csv").stdout
    assert re.search(
        r"cost \(variance\) +4\.667 +0\.500\n +peak \(per slot\) +2\.000 +0\.500", summary
    )
    assert "formula (9) applied: no" in summary


def test_the_formula_is_reported_where_it_applies(run):
    Path("users.csv").write_text("energy,max_power\n30,\n")
    assert "formula (9) applied: yes" in run("grid.csv --users users.csv").stdout


def test_the_share_moves_load_and_warnings_stay_out_of_the_json(run):
    result = run("gap.csv --flexible-share 0.25 --json --out out --unit mw")
    assert "Warning: skipped 2025-05-13: gap.csv, row 31" in result.stderr
    assert Path("out/result.json").read_text() == result.stdout
    first, last = json.loads(result.stdout)["windows"]
    assert (first["start"], last["start"]) == ("2025-05-12T00:00:00", "2025-05-14T00:00:00")
    load = pd.read_csv(SAMPLE, skiprows=1)["Load [MW]"][:24].to_numpy()
    w, r, flexible, controllable, price, offset, scale = (np.array(first[name]) for name in LISTS)
    assert r == pytest.approx(0.75 * load)
    assert flexible.sum() == pytest.approx(0.25 * load.sum())
    assert controllable == pytest.approx(r + flexible - w)
    assert price == pytest.approx((flexible + offset) / scale)
    assert "Skipped    2025-05-13" in Path("out/summary.txt").read_text("utf-8")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--flexible-share 0.1", "either FILE or --sample"),
        ("--sample", "either --users"),
        ("--sample --users users.csv --flexible-share 0.1", "either --users"),
        *((f"--sample --flexible-share {x}", "above 0 and below 1") for x in (0, 1, 10, -1, "nan")),
        ("--sample --flexible-share 0.1 --fleet-size 0", "1 to 5,000,000 users"),
        ("--sample --users users.csv --fleet-size 3", "leave it out"),
        ("absent.csv --flexible-share 0.1", "absent.csv cannot be read"),
        (". --flexible-share 0.1", "cannot be read"),
        ("grid.csv --flexible-share 0.1", "load is not positive"),
        ("grid.csv --users users.csv --day 2025-05-12", "has no dates"),
        ("grid.csv --users users.csv --out users.csv", "is a file"),
        ("grid.csv --users users.csv --out users.csv/below", "nothing was written"),
        ("grid.csv --users users.csv --out=", "--out is empty"),
        ("grid.csv --users users.csv --encoding nonsense", "cannot be read as nonsense"),
        ("grid.csv --users users.csv --slot-minutes 0", "such as 15"),
        ("--sample --users users.csv --slot-minutes 15", "contradicts the times"),
        ("--sample --users users.csv --day 2025-06-01", "choose 2025-05-12 to 2025-05-14"),
        ("--sample --users users.csv --day 12.5.2025", "YYYY-MM-DD"),
        ("--sample --users users.csv --timezone Europe", "not known"),
        ("--sample --users users.csv --where DK1", "COLUMN=VALUE"),
        ("--sample --users users.csv --time wind", "row 3"),
    ],
)
def test_bad_input_exits_with_2(line, message, run):
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_command_names_flags_and_python_names_keywords(run):
    table = pd.read_csv(SAMPLE, skiprows=1)
    pd.concat([table.assign(Area="--far north"), table.assign(Area="south")]).to_csv(
        "areas.csv", index=False
    )
    flags = re.search(r'--where ".*?"', run("areas.csv --flexible-share 0.1").stderr)[0]
    assert flags == '--where "Area=--far north"'
    assert run(f"areas.csv --flexible-share 0.1 {flags}").exit_code == 0
    with pytest.raises(InputError, match='as with where="Area=--far north", or give where several'):
        read_grid("areas.csv")


def test_the_reference_page_agrees_with_the_command():
    page = (ROOT / "book" / "command.md").read_text(encoding="utf-8")
    flags = {parameter.opts[0]: parameter for parameter in solve.params[1:]}
    assert set(re.findall(r"(?m)^\| `(--[a-z-]+)", page)) == set(flags)
    assert set(re.findall(r"(?<![\w-])--[a-z][a-z-]+", page)) <= {*flags, "--help"}
    for name, choices in options.CHOICES.items():
        assert tuple(flags[f"--{name.replace('_', '-')}"].type.choices) == choices
    limits = files.MAX_ROWS, files.MAX_CELLS, output.MAX_SCHEDULE_ROWS, study.MAX_USER_WINDOWS
    limits += (days.MAX_WINDOW_SLOTS,)
    stated = [f"{limit:,}" for limit in limits] + [f"{files.MAX_BYTES // 10**6} MB", *output.NAMES]
    assert [text for text in stated if text not in page] == []
