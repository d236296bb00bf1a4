import json
from itertools import count
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

from gridlib import InputError, Tariff, nash_equilibrium
from gridlib.tables import SAMPLE, Study, output, solve_files, write_study

USERS = "name,energy_mwh,max_power_mw\n=SUM(A1),900,60\n<b>$é$,700,\n@home,240,10\n"


@pytest.fixture
def study(save, monkeypatch):
    monkeypatch.setattr(Study, "plot", lambda self: Mock(png=lambda: b"quicker than drawing"))
    return solve_files(SAMPLE, users=save(USERS, "users.csv"), day="2025-05-12")


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def test_the_files_hold_the_equilibrium(study, tmp_path):
    write_study(study, tmp_path / "new" / "out")
    tariff, bills, schedules = (
        pd.read_csv(tmp_path / "new" / "out" / f"{name}.csv")
        for name in ("tariff", "bills", "schedules")
    )
    assert bills["name"].tolist() == ["'=SUM(A1)", "<b>$é$", "'@home"]
    assert set(schedules["name"]) == set(bills["name"])
    schedule = schedules.pivot(index="user", columns="slot", values="energy_mwh").to_numpy()
    played = nash_equilibrium(
        study.days[0].best.game, Tariff(tariff["offset_mwh"], tariff["scale_mwh"])
    )
    assert schedule == pytest.approx(played.schedule, abs=1e-6)
    assert bills["bill"].to_numpy() == pytest.approx(played.bills)
    level, cap = bills[["level"]].to_numpy(), bills[["cap_mwh"]].to_numpy()
    rebuilt = np.clip((level - tariff["price"].to_numpy()) * tariff["scale_mwh"].to_numpy(), 0, cap)
    assert rebuilt == pytest.approx(schedule, abs=1e-6)


def test_a_new_run_replaces_only_the_old_one(study, tmp_path, monkeypatch, caplog):
    write_study(study, tmp_path)
    monkeypatch.setattr(output, "MAX_SCHEDULE_ROWS", 71)
    written = {path.name for path in write_study(study, tmp_path)}
    assert "schedules.csv would have 72 rows" in caplog.text
    assert set(contents(tmp_path)) == written | {"users.csv"}
    assert json.loads((tmp_path / "gridlib.json").read_text())["format"] == 1


@pytest.mark.parametrize("name", ["tariff.csv", "gridlib.json"])
@pytest.mark.parametrize("earlier_run", [True, False])
def test_other_files_are_never_overwritten(name, earlier_run, study, tmp_path):
    if earlier_run:
        write_study(study, tmp_path)
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match="gridlib did not write"):
        write_study(study, tmp_path)
    assert contents(tmp_path) == before


def test_an_input_is_never_overwritten(study, tmp_path):
    write_study(study, tmp_path)
    with pytest.raises(InputError, match="replace the input"):
        solve_files(tmp_path / "tariff.csv", flexible_share=0.1, out=tmp_path)


@pytest.mark.parametrize("folder", [".", "new/out"])
def test_a_failure_leaves_everything_as_it_was(folder, study, tmp_path, monkeypatch):
    write_study(solve_files(SAMPLE, flexible_share=0.2), tmp_path)
    before, replace, refusals = contents(tmp_path), Path.replace, [PermissionError(13, "in use")]

    def refuse_once(source, target):
        if Path(target).name == "plot.png" and refusals:
            raise refusals.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse_once)
    with pytest.raises(InputError, match=r"nothing was written.*in use"):
        write_study(study, tmp_path / folder)
    assert contents(tmp_path) == before


def test_the_plot_shows_the_result_and_keeps_text(save):
    study = solve_files(save(SAMPLE.read_bytes(), r"$^{$ &amp;.csv"), flexible_share=0.1)
    picture = study.plot()
    assert picture.png().startswith(b"\x89PNG")
    assert picture.figure.axes[0].get_title("left") == r"$^{$ &amp;.csv: 2025-05-12"
    assert picture.data("Price") == pytest.approx(study.days[0].best.price)
    assert list(picture.data("Cost after")) == [day.best.cost for day in study.days]


def test_an_interrupted_run_leaves_the_old_one(study, tmp_path, monkeypatch):
    write_study(study, tmp_path)
    before = contents(tmp_path)
    monkeypatch.setattr(Study, "plot", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        write_study(study, tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("move", range(14))
def test_an_interruption_just_after_any_move_loses_nothing(move, study, tmp_path, monkeypatch):
    write_study(study, tmp_path)
    before, replace, moves = contents(tmp_path), Path.replace, count()

    def interrupt_once(source, target):
        replace(source, target)
        if next(moves) == move:
            raise KeyboardInterrupt

    monkeypatch.setattr(Study, "plot", lambda self: Mock(png=lambda: b"another plot"))
    monkeypatch.setattr(Path, "replace", interrupt_once)
    with pytest.raises(KeyboardInterrupt):
        write_study(study, tmp_path)
    assert contents(tmp_path) == before


def test_old_files_that_cannot_be_put_back_are_kept(study, tmp_path, monkeypatch):
    write_study(study, tmp_path)
    before, replace = contents(tmp_path), Path.replace

    def only_move_out(source, target):
        if target.parent == tmp_path:
            raise PermissionError(13, "in use")
        replace(source, target)

    monkeypatch.setattr(Path, "replace", only_move_out)
    with pytest.raises(InputError, match="putting it back") as error:
        write_study(study, tmp_path)
    (aside,) = tmp_path.glob(".gridlib-*")
    assert str(aside) in str(error.value)
    assert (aside / "old-tariff.csv").read_bytes() == before["tariff.csv"]
