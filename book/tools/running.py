"""Run a chapter in this Python environment."""

import os
import tempfile

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError
from sphinx.errors import SphinxError

from book.tools import kernels

WORKERS = min(os.cpu_count() or 1, 4)
SECONDS_FOR_A_CELL = 600


class NotebookError(SphinxError):
    category = "A notebook failed"


def execute(
    *notebooks: nbformat.NotebookNode,
    name: str,
    timeout: int = SECONDS_FOR_A_CELL,
    strict: bool = True,
) -> tuple[nbformat.NotebookNode, ...]:
    """Run all cells of each notebook, in one new kernel and an empty folder.

    Unless ``strict``, it is a reader's Run All: an error stays in its cell, and ends that notebook.
    """
    with (
        kernels.address() as address,
        kernels.environment(strict) as variables,
        tempfile.TemporaryDirectory() as folder,
    ):
        # With no folders to search, the only kernel is the interpreter that is running now.
        only_this_python = KernelSpecManager(kernel_dirs=[])
        kernel = AsyncKernelManager(kernel_spec_manager=only_this_python, **address)
        client = NotebookClient(
            notebooks[0], kernel, timeout=timeout, record_timing=False, coalesce_streams=True
        )
        client.store_widget_state = False
        # No tag may hide a cell's error, or skip the cell.
        client.force_raise_errors = True
        client.skip_cells_with_tag = ""
        # The kernel has nothing to save, and an orderly exit takes a tenth of a chapter's time.
        client.shutdown_kernel = "immediate"
        with client.setup_kernel(cwd=folder, env=variables, cleanup_kc=True):
            for notebook in notebooks:
                try:
                    _run_all(client, notebook)
                except (CellExecutionError, CellTimeoutError) as error:
                    if strict or isinstance(error, CellTimeoutError):
                        raise NotebookError(f"{name}: {error}") from None
    return notebooks


def _run_all(client: NotebookClient, notebook: nbformat.NotebookNode) -> None:
    client.nb = notebook
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    code = {place: cell for place, cell in enumerate(notebook.cells) if cell.cell_type == "code"}
    for cell in code.values():
        cell.outputs = []
    for place, cell in code.items():
        client.execute_cell(cell, place)
