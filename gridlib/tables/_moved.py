"""Keep the names of release 0.1.0 importing from the modules in which they stood."""

import sys
from importlib import import_module

# Each released module, and the modules that now hold its names.
MOVED = {
    "cells": ["read.cells", "read.units"],
    "clock": ["time.zones", "time.zone_names"],
    "columns": ["read.columns"],
    "dates": ["time.stamps", "time.zones"],
    "days": ["time.days", "read.repeats"],
    "files": ["read.files"],
    "grid": ["grid", "read.values"],
    "table": ["read.table", "read.header"],
    "timeline": ["time.timeline", "read.time_columns", "time.days"],
}


def install() -> None:
    """Make each old module an alias of its first home, which borrows the names of the others."""
    for old, homes in MOVED.items():
        first, *others = (import_module(f"{__package__}.{home}") for home in homes)
        for other in others:
            vars(first).update(vars(other) | vars(first))
        sys.modules[f"{__package__}.{old}"] = first
        setattr(sys.modules[__package__], old, first)
