"""A program written against a release keeps working: its names import and take its arguments."""

import inspect
import re
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

BLOCKS = Path(__file__).with_name("released.txt").read_text(encoding="utf-8").split("\n\n")
RELEASED = [block.split("\n", 1) for block in BLOCKS if not block.startswith("#")]


def has(owner, name):
    # A dataclass's field with no default is only an annotation.
    annotated = (getattr(base, "__annotations__", {}) for base in getattr(owner, "__mro__", ()))
    return hasattr(owner, name) or any(name in names for names in annotated)


def takes(function, arguments):
    """Whether the shortest and the longest released call still fit, by position and by name."""
    signature = inspect.signature(function)
    now = [name for name in signature.parameters if name != "self"]
    instance = [None] * ("self" in signature.parameters)
    ordered = re.findall(r"\w+", arguments.partition("*")[0])
    try:
        for names in (re.findall(r"\w+\b(?!=)", arguments), re.findall(r"\w+", arguments)):
            signature.bind(*instance, **dict.fromkeys(names))
        signature.bind_partial(*instance, *ordered)
    except TypeError:
        return False
    return now[: len(ordered)] == ordered


@pytest.mark.parametrize(("module", "names"), RELEASED, ids=[module for module, _ in RELEASED])
def test_released_names_import_and_take_their_arguments(module, names):
    broken = []
    for entry in re.finditer(r"([\w.]+)(?:\((.*)\))?", names):
        *owners, name = entry[1].split(".")
        owner = reduce(lambda item, part: getattr(item, part, None), owners, import_module(module))
        if not has(owner, name) or not (entry[2] is None or takes(getattr(owner, name), entry[2])):
            broken.append(entry[0])
    assert broken == []


@pytest.mark.parametrize(
    ("function", "fits"),
    [
        (lambda a, b=1, new=2, *, c: None, True),
        (lambda a, b, *, c: None, False),
        (lambda a, new=2, b=1, *, c: None, False),
        (lambda a, *, b=1, c: None, False),
        (lambda a, b=1, *, renamed: None, False),
    ],
)
def test_a_changed_signature_is_noticed(function, fits):
    assert takes(function, "a, b=, *, c") == fits
