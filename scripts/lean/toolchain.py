"""Find the pinned Lean, or install it, and run it.

``python -m scripts.lean.toolchain`` prints why this machine cannot have it, if it cannot.
"""

import os
import platform
import shutil
import subprocess
from functools import cache
from pathlib import Path

from .record import SOURCES, toolchain

VERSION = toolchain().rpartition(":v")[2]


class LeanError(Exception):
    """Lean cannot be had, or it refused what it was given."""


def prefix() -> Path:
    """Where Lean is installed: outside the checkout, so that every clone finds it."""
    caches = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return caches / "gridlib" / f"lean-{VERSION}"


def find() -> Path | None:
    """The folder with the pinned Lean's programs, on the path or in the cache."""
    if (lean := shutil.which("lean")) and shutil.which("lake"):
        reply = subprocess.run([lean, "--version"], cwd=SOURCES, capture_output=True, text=True)
        if f"version {VERSION}," in reply.stdout:
            return Path(lean).parent
    # micromamba lists a package last, so an installation that was cut short does not count.
    return prefix() / "bin" if any(prefix().glob("conda-meta/lean4-*.json")) else None


def obstacle() -> str:
    """Why Lean is neither there nor can be installed; empty if nothing is in the way."""
    if find():
        return ""
    missing = f"Lean {VERSION} is not on the path"
    machine = f"{platform.system()} on {platform.machine()}"
    if machine != "Linux on x86_64":
        return f"{missing}, and we know of no conda-forge build for {machine}."
    if not shutil.which("micromamba"):
        return f"{missing}, and neither is micromamba, which would install it from conda-forge."
    return ""


@cache
def programs() -> Path:
    """The folder with Lean's programs, after installing them if need be."""
    if found := find():
        return found
    if reason := obstacle():
        raise LeanError(f"{reason} Only make lean needs Lean: see book/lean.md.")
    print(f"Installing Lean {VERSION} in {prefix()}, which takes about 4 GB.", flush=True)
    channel = ["--override-channels", "--channel", "conda-forge"]
    create = ["micromamba", "create", "--yes", "--quiet", "--prefix", str(prefix()), *channel]
    if subprocess.run([*create, f"lean4=={VERSION}"]).returncode:
        raise LeanError(f"micromamba could not install Lean {VERSION}: see its message above.")
    return prefix() / "bin"


def lake(folder: Path, *arguments: str, given: str = "") -> str:
    """Run Lean's build tool in ``folder`` on the input ``given``, and return what it prints."""
    done = subprocess.run(
        [programs() / "lake", *arguments],
        cwd=folder,
        env=os.environ | {"PATH": f"{programs()}{os.pathsep}{os.environ['PATH']}"},
        input=given,
        capture_output=True,
        encoding="utf-8",
    )
    if done.returncode:
        raise LeanError(f"{done.stdout}{done.stderr}lake {' '.join(arguments)} failed.")
    return done.stdout


if __name__ == "__main__":
    print(obstacle())
