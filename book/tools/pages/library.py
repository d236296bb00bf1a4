"""The generated parts of the library's pages: its limits, and the names that a module offers.

On the site, autodoc shows the docstrings. The repository gets a table that links to their source.
"""

import inspect
import re
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import gridlib
from book.tools.pages.claims import one_line
from book.tools.records import Book
from gridlib import game
from gridlib.display import table

PAGES = ("book/library", "book/authors")
LIMITS = {
    "MAX_USERS": "Users, $n$",
    "MAX_SLOTS": "Slots, $T$",
    "MAX_STAY_SLOTS": "Slots of all stays added up, where users arrive and leave",
    "MAX_SCHEDULE_ENTRIES": r"$n \times T$, for a whole schedule or the users' regret",
    "MAX_VARYING_ENTRIES": r"$n \times T$, for Nash under a varying scale with everybody present",
}


def offered(module: ModuleType) -> list[str]:
    """Its ``__all__``, or else what it defines, less what ``gridlib`` itself exports."""
    defined = [
        name
        for name, item in vars(module).items()
        if getattr(item, "__module__", None) == module.__name__ and not name.startswith("_")
    ]
    return [
        name
        for name in getattr(module, "__all__", defined)
        if not inspect.ismodule(getattr(module, name))
        and (module is gridlib or getattr(module, name) is not getattr(gridlib, name, None))
    ]


def prose(text: str) -> str:
    """A docstring's text as Markdown, in which the signs of w~* start no emphasis."""
    pieces = text.split("``")
    pieces[::2] = [re.sub(r"([~*])", r"\\\1", piece) for piece in pieces[::2]]
    return "`".join(pieces)


def summary(item: Any) -> str:
    return one_line(prose((inspect.getdoc(item) or "").partition("\n\n")[0]))


def source(item: Any) -> str:
    path = Path(inspect.getfile(inspect.unwrap(item)))
    return f"../{path.relative_to(Path(gridlib.__file__).parents[1]).as_posix()}"


def has_source(item: Any) -> bool:
    return inspect.isclass(item) or inspect.isfunction(inspect.unwrap(item))


def is_error(item: Any) -> bool:
    return inspect.isclass(item) and issubclass(item, Exception)


def in_source_order(module: ModuleType, names: list[str]) -> dict[str, Any]:
    """The classes and functions among ``names``, as their files have them, but the errors last."""

    def place(name: str) -> tuple[bool, str, int]:
        item = getattr(module, name)
        neighbours = list(vars(import_module(item.__module__)))
        return is_error(item), item.__module__, neighbours.index(item.__name__)

    written = [name for name in names if has_source(getattr(module, name))]
    return {name: getattr(module, name) for name in sorted(written, key=place)}


def overview(module: ModuleType, items: dict[str, Any]) -> str:
    rows = [[f"[`{name}`]({source(item)})", summary(item)] for name, item in items.items()]
    return f"{summary(module)}\n\n{table(['Name', 'What it is'], rows).text}"


def reference(module: ModuleType, items: dict[str, Any]) -> str:
    index = ", ".join(f":py:obj:`{name}`" for name in items)
    lines = [f".. automodule:: {module.__name__}", "", index, ""]
    for name, item in items.items():
        kind = "exception" if is_error(item) else "class" if inspect.isclass(item) else "function"
        members = "\n   :members:" if inspect.isclass(item) else ""
        lines.append(f".. auto{kind}:: {name}{members}")
    return "\n".join(["```{eval-rst}", *lines, "```"])


def block(name: str, book: Book, built: bool) -> str:
    """``name`` is "limits", or a module, which may be followed by the only names to show."""
    if name == "limits":
        rows = [[what, f"{getattr(game, limit):,}"] for limit, what in LIMITS.items()]
        return table(["What", "At most"], rows).text
    path, *chosen = name.split()
    module = import_module(path)
    names = chosen or offered(module)
    items = in_source_order(module, names)
    text = (reference if built else overview)(module, items)
    values = ", ".join(f"`{name}`" for name in names if name not in items)
    return f"{text}\n\nIt also exports {values}." if values else text
