"""What a kernel needs to run a chapter for the build or the tests, wherever the checkout is."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import gridlib
from gridlib.chapter import STRICT

# A socket's whole path may have about 100 bytes, and a folder and a file are added to this.
LONGEST_PARENT = 70


@contextmanager
def address() -> Iterator[dict[str, str]]:
    """Options for a kernel's manager: socket files where possible, and otherwise ports.

    A port is chosen a second before the kernel binds it. If another kernel takes it in between,
    this one dies.
    """
    parents = [
        parent
        for parent in (tempfile.gettempdir(), "/tmp")
        if len(os.fsencode(parent)) <= LONGEST_PARENT and os.access(parent, os.W_OK)
    ]
    if sys.platform == "win32" or not parents:
        yield {"transport": "tcp"}
        return
    with tempfile.TemporaryDirectory(dir=parents[0]) as folder:
        yield {"transport": "ipc", "ip": str(Path(folder, "socket"))}


@contextmanager
def environment(strict: bool = True) -> Iterator[dict[str, str]]:
    """Variables under which nothing of the user's home is needed. ``strict`` makes guards fatal."""
    # Matplotlib searches for fonts once, and takes a temporary folder if it cannot write to its
    # own. It says so on stderr, which must happen here and not in a cell's output.
    import_module("matplotlib.font_manager")
    # The kernel must import this very gridlib, even if another copy is installed.
    search_path = [str(Path(gridlib.__file__).parents[1]), os.environ.get("PYTHONPATH", "")]
    with tempfile.TemporaryDirectory() as settings:
        yield os.environ | {
            STRICT: "1" if strict else "",
            "IPYTHONDIR": settings,
            "PYTHONPATH": os.pathsep.join(filter(None, search_path)),
        }
