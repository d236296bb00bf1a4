"""How a chapter is run for the build and the tests."""

import sys
import tempfile
from types import SimpleNamespace

import pytest
from nbformat.v4 import new_code_cell, new_notebook
from nbval.kernel import CURRENT_ENV_KERNEL_NAME, RunningKernel
from sphinx.errors import ConfigError

from book._ext.contents import ROOT
from book._ext.execution import NotebookError, execute, to_execute


def notebook(source):
    return new_notebook(cells=[new_code_cell(source)])


def settings(**changes):
    chosen = {"mode": "force", "allow_errors": False, "excludepatterns": []} | changes
    return SimpleNamespace(**{f"nb_execution_{name}": value for name, value in chosen.items()})


@pytest.mark.skipif(sys.platform == "win32", reason="ZeroMQ's socket files are not for Windows")
def test_a_notebook_is_tested_in_a_kernel_that_needs_no_port(tmp_path):
    kernel = RunningKernel(CURRENT_ENV_KERNEL_NAME, cwd=tmp_path)
    try:
        assert kernel.is_alive()
        assert kernel.km.get_connection_info()["transport"] == "ipc"
    finally:
        kernel.stop()


def test_a_long_temporary_folder_does_not_make_the_socket_too_long(tmp_path, monkeypatch):
    (folder := tmp_path / ("x" * 100)).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert execute(notebook("1"), "sample", timeout=60).cells[0].outputs


def test_a_cell_that_outlasts_the_timeout_stops_the_run():
    with pytest.raises(NotebookError, match="timed out"):
        execute(notebook("import time; time.sleep(60)"), "sample", timeout=1)


@pytest.mark.parametrize("setting", [{"allow_errors": True}, {"mode": "cache"}])
def test_a_setting_that_the_build_cannot_honour_is_refused(setting):
    with pytest.raises(ConfigError, match=r"_config\.yml"):
        to_execute(settings(**setting), [])


def test_an_excluded_notebook_is_not_run():
    paths = [ROOT / "notebooks/game.ipynb", ROOT / "notebooks/year.ipynb", ROOT / "README.md"]
    assert to_execute(settings(excludepatterns=["*ear.ipynb"]), paths) == paths[:1]
    assert to_execute(settings(mode="off"), paths) == []
