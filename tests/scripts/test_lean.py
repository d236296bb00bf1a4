"""What can be checked of the Lean proofs without Lean. The rest is in tests/lean."""

import json
import re
import shutil
import sys

import pytest
from docutils.nodes import make_id

from book.tools import ledger
from book.tools.pages import lean as lean_page
from scripts.lean import comparison, record, toolchain

CHECKED = json.loads(record.RECORD.read_text("utf-8"))
AXIOMS = {name: theorem["axioms"] for name, theorem in CHECKED["theorems"].items()}


def test_the_sources_have_not_changed_since_lean_checked_them():
    assert CHECKED["sources"] == record.digests(), "book/lean has changed: run make lean"
    assert record.RECORD.read_text("utf-8") == record.text(record.SOURCES, AXIOMS)


def test_each_theorem_has_a_row_and_only_the_standard_axioms():
    assert set(record.CLAIMS.values()) <= set(ledger.CLAIMS)
    assert set().union(*AXIOMS.values()) <= {"propext", "Classical.choice", "Quot.sound"}


@pytest.mark.parametrize(
    ("name", "noticed"),
    [
        ("Statements.lean", True),
        ("Proofs/New.lean", True),
        ("lakefile.toml", True),
        ("lean-toolchain", True),
        (".lake/Leftover.lean", False),
        ("lake-manifest.json", False),
    ],
)
def test_a_changed_source_is_noticed_but_not_what_an_editor_leaves(tmp_path, name, noticed):
    folder = shutil.copytree(record.SOURCES, tmp_path / "lean")
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text("changed")
    assert (record.digests(folder) != record.digests()) == noticed


def test_a_theorem_without_a_row_is_not_recorded():
    with pytest.raises(SystemExit, match="differ in lemma_4_1"):
        record.text(record.SOURCES, AXIOMS | {"lemma_4_1": []})


def test_the_page_shows_all_of_the_statements_and_they_are_short():
    page = (record.ROOT / f"{lean_page.PAGE}.md").read_text("utf-8")
    shown = "\n".join(re.findall(r"```lean4\n(.*?)```", page, re.DOTALL))
    source = lean_page.STATEMENTS.read_text("utf-8")
    assert shown.split() == lean_page.HEADING.sub("", source.partition("-/")[2]).split()
    assert max(map(len, source.splitlines())) <= 64
    assert max(len(section.splitlines()) for section in lean_page.HEADING.split(source)) <= 40


@pytest.mark.parametrize("theorem", record.CLAIMS)
def test_a_theorem_has_an_anchor_above_its_statement(theorem):
    page = (record.ROOT / f"{lean_page.PAGE}.md").read_text("utf-8")
    anchor = make_id(f"lean {theorem}")
    _, below = page.split(f'<a id="{anchor}"></a>')
    assert f"def {theorem} : prop" in below.partition("<a id=")[0].lower()


@pytest.mark.parametrize("name", ["Condition12", "Condition13", "Condition14", "Condition17"])
def test_a_condition_holds_in_some_of_the_compared_games_and_fails_in_others(name):
    found = {comparison.gridlib_values(comparison.seeded(seed))[name] for seed in range(12)}
    assert found == {True, False}


def test_the_compared_stays_leave_slots_out_and_often_give_a_bound_below_the_cost():
    games = [comparison.gridlib_values(comparison.seeded(seed)) for seed in range(comparison.GAMES)]
    absent = [game for game in games if (game["presence"] == 0).any()]
    bounded = [game for game in games if 1e-6 < game["gap"] < game["even_cost"] - 1e-6]
    assert min(len(absent), len(bounded)) >= comparison.GAMES // 5


@pytest.fixture
def program(tmp_path, monkeypatch):
    """A Linux machine with an empty path and cache, and a way to put a program on its path."""
    if sys.platform == "win32":
        pytest.skip("Windows cannot start the stand-ins, which are shell scripts")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr("platform.system", lambda: "Linux")
    monkeypatch.setattr("platform.machine", lambda: "x86_64")

    def add(name, script=""):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    toolchain.programs.cache_clear()
    yield add
    toolchain.programs.cache_clear()


def test_the_pinned_lean_on_the_path_needs_no_installer(program, tmp_path):
    program("lean", f"echo 'Lean (version {toolchain.VERSION}, Release)'")
    program("lake")
    assert (toolchain.obstacle(), toolchain.programs()) == ("", tmp_path)


def test_another_version_does_not_count_and_the_missing_installer_is_named(program):
    program("lean", f"echo 'Lean (version {toolchain.VERSION}-rc1, Release)'")
    program("lake")
    with pytest.raises(toolchain.LeanError, match="not on the path, and neither is micromamba"):
        toolchain.programs()


def test_a_machine_with_no_build_is_named(program, monkeypatch):
    program("micromamba")
    monkeypatch.setattr("platform.machine", lambda: "aarch64")
    assert "no conda-forge build for Linux on aarch64" in toolchain.obstacle()


def test_lean_is_installed_from_conda_forge_alone(program, tmp_path, capfd):
    program("micromamba", 'echo "$@"')
    assert toolchain.programs() == tmp_path / f"cache/gridlib/lean-{toolchain.VERSION}/bin"
    asked = f"--override-channels --channel conda-forge lean4=={toolchain.VERSION}\n"
    assert capfd.readouterr().out.endswith(asked)


def test_a_failed_installation_is_reported(program):
    program("micromamba", "exit 1")
    with pytest.raises(toolchain.LeanError, match="micromamba could not install"):
        toolchain.programs()
