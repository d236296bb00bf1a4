"""Run the notebooks side by side, in this Python environment, and hand them to Sphinx."""

import os
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.errors import ConfigError, SphinxError
from sphinx.util import logging

from book._ext import kernels

WORKERS = min(os.cpu_count() or 1, 4)
logger = logging.getLogger(__name__)


class NotebookError(SphinxError):
    category = "A notebook failed"


def execute(
    *notebooks: nbformat.NotebookNode, name: str, timeout: int | None, strict: bool = True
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
        client.force_raise_errors = True  # whatever a cell's tags say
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


def to_execute(config: Config, paths: Iterable[Path]) -> list[Path]:
    """The notebooks to run, the largest first, so that no core waits for a slow one at the end."""
    if config.nb_execution_allow_errors:
        raise ConfigError("Remove allow_errors from _config.yml: a failed check must be fatal.")
    if config.nb_execution_mode == "off":
        return []
    if config.nb_execution_mode != "force":
        raise ConfigError('In _config.yml, execute_notebooks must be force or "off".')
    notebooks = [
        path
        for path in paths
        if path.suffix == ".ipynb" and not any(map(path.match, config.nb_execution_excludepatterns))
    ]
    return sorted(notebooks, key=lambda path: -path.stat().st_size)


def setup(app: Sphinx) -> None:
    """Take over ``execute_notebooks: force`` from MyST-NB, which uses one core and any kernel."""
    executed: dict[str, str] = {}

    def run(path: Path) -> str:
        timeout = app.config.nb_execution_timeout
        [notebook] = execute(nbformat.read(path, as_version=4), name=path.name, timeout=timeout)
        logger.info("executed %s", path.name)
        return nbformat.writes(notebook)

    def run_all(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
        env.mystnb_config = env.mystnb_config.copy(execution_mode="off")
        docnames[:] = sorted(env.found_docs)
        names = {Path(env.doc2path(name)): name for name in docnames}
        paths = to_execute(app.config, names)
        with ThreadPoolExecutor(WORKERS) as pool:
            executed.update(zip(map(names.get, paths), pool.map(run, paths), strict=True))

    def substitute(app: Sphinx, docname: str, source: list[str]) -> None:
        source[0] = executed.get(docname, source[0])

    app.connect("env-before-read-docs", run_all)
    app.connect("source-read", substitute, priority=100)
