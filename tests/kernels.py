"""A pytest plugin: let nbval start each kernel as the build does."""

from contextlib import ExitStack
from functools import partial

import nbval.kernel
from jupyter_client.manager import KernelManager

from book.tools import kernels


def pytest_configure(config):
    folders = ExitStack()
    config.add_cleanup(folders.close)

    def as_in_the_build(**options):
        manager = KernelManager(**folders.enter_context(kernels.address()), **options)
        variables = folders.enter_context(kernels.environment())
        manager.start_kernel = partial(manager.start_kernel, env=variables)
        return manager

    nbval.kernel.KernelManager = as_in_the_build
