"""How a chapter is run for the build and the tests."""

import sys
import tempfile

import pytest
from nbformat.v4 import new_code_cell, new_notebook
from nbval.kernel import CURRENT_ENV_KERNEL_NAME, RunningKernel

from book.tools.running import NotebookError, execute


def notebook(source):
    return new_notebook(cells=[new_code_cell(source)])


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
    assert execute(notebook("1"), name="sample")[0].cells[0].outputs


def test_a_cell_that_outlasts_the_timeout_stops_the_run():
    with pytest.raises(NotebookError, match="timed out"):
        execute(notebook("import time; time.sleep(60)"), name="sample", timeout=1)
