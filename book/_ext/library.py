"""The generated parts of the library's page: its limits, and the names that a module offers.

The book gets whole docstrings. The repository gets a table of the names, in plain Markdown, and
whole docstrings for the names that ``gridlib`` itself exports.
"""

import inspect
import re
import textwrap
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from sphinx.application import Sphinx
from sphinx.util.docstrings import prepare_docstring

import gridlib
from book._ext.claims_page import one_line
from gridlib import game
from gridlib.display import table

PAGE = "book/library"
LISTS = ("Parameters", "Attributes", "Returns", "Raises")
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


def paragraphs(text: str) -> str:
    parts = (textwrap.dedent(part) for part in text.strip("\n").split("\n\n"))
    return "\n\n".join(
        f"```pycon\n{part}\n```" if part.startswith(">>>") else prose(part) for part in parts
    )


def bullet(code: str, about: str) -> str:
    return f"- `{code}`: {textwrap.indent(about, '  ').lstrip()}"


def bullets(text: str) -> str:
    """A section's entries: each a line of names, with its description indented below it."""
    entries = (entry.partition("\n") for entry in re.split(r"\n(?=\S)", text.strip()))
    return "\n".join(bullet(names, paragraphs(about)) for names, _, about in entries)


def docstring(item: Any) -> str:
    """A docstring in NumPy's style, as Markdown."""
    opening, *sections = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(item) or "", flags=re.M)
    parts = [paragraphs(opening)]
    for title, text in zip(sections[::2], sections[1::2], strict=True):
        parts += [f"**{title}**", bullets(text) if title in LISTS else paragraphs(text)]
    return "\n\n".join(parts)


def call(name: str, item: Any) -> str:
    """How it is called, without the annotations."""
    if not callable(item) or is_error(item):
        return name
    signature = inspect.signature(item)
    shown = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name != "self"
    ]
    return f"{name}{signature.replace(parameters=shown, return_annotation=signature.empty)}"


def whole(name: str, item: Any) -> str:
    parts = [f"#### {name}", f"[`{call(name, item)}`]({source(item)})", docstring(item)]
    members = []
    for member, value in vars(item).items():
        is_described = inspect.isfunction(value) or isinstance(value, property | cached_property)
        if is_described and not member.startswith("_"):
            members.append(bullet(call(member, value), docstring(value)))
    if members:
        parts += ["**Properties and methods**", "\n".join(members)]
    return "\n\n".join(parts)


def reference(module: ModuleType, items: dict[str, Any]) -> str:
    index = ", ".join(f":py:obj:`{name}`" for name in items)
    lines = [f".. automodule:: {module.__name__}", "", index, ""]
    for name, item in items.items():
        kind = "exception" if is_error(item) else "class" if inspect.isclass(item) else "function"
        members = "\n   :members:" if inspect.isclass(item) else ""
        lines.append(f".. auto{kind}:: {name}{members}")
    return "\n".join(["```{eval-rst}", *lines, "```"])


def block(name: str, built: bool) -> str:
    """``name`` is "limits", or a module, which may be followed by the only names to show."""
    if name == "limits":
        rows = [[what, f"{getattr(game, limit):,}"] for limit, what in LIMITS.items()]
        return table(["What", "At most"], rows).text
    path, *chosen = name.split()
    module = import_module(path)
    names = chosen or offered(module)
    items = in_source_order(module, names)
    text = (reference if built else overview)(module, items)
    if module is gridlib and not built:
        text = "\n\n".join([text, *(whole(name, item) for name, item in items.items())])
    values = ", ".join(f"`{name}`" for name in names if name not in items)
    return f"{text}\n\nIt also exports {values}." if values else text


def keep_property(app: Sphinx, kind: str, name: str, item: Any, _: Any, lines: list[str]) -> None:
    """Napoleon would take whatever stands before a colon for the property's type."""
    if kind == "property" and item.__doc__:
        lines[:] = prepare_docstring(item.__doc__)


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", keep_property, priority=600)
