"""How the reader speaks: options as the caller would write them, and each warning once."""

import json
import logging
import re
import shlex
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

AS_DATAFRAME = "mend it in pandas and pass the DataFrame to read_grid"
# What stands for a number that only the user knows.
PLACEHOLDERS = {"flexible_share": "X", "header_row": "N", "slot_minutes": "M", "year": "YYYY"}


class _Warning(NamedTuple):
    message: str
    file: str


_LOGGER = logging.getLogger("gridlib")
_IN_COMMAND = ContextVar("in_command", default=False)
# The warnings that wait for the end of a reading, by their kind.
_HELD: ContextVar[dict[str, list[_Warning]] | None] = ContextVar("held", default=None)


@contextmanager
def naming_flags() -> Iterator[None]:
    """Let messages name the command's flags, where they would name Python's keywords."""
    token = _IN_COMMAND.set(True)
    try:
        yield
    finally:
        _IN_COMMAND.reset(token)


def option(keyword: str) -> str:
    """The name of an option: ``date_order`` in Python, and ``--date-order`` in the command."""
    return f"--{keyword.replace('_', '-')}" if _IN_COMMAND.get() else keyword


def setting(keyword: str, value: str | int | list[str] | None = None) -> str:
    """An option with its ``value``, ready to paste. With none, the user must supply it.

    >>> from gridlib.tables.messages import naming_flags, setting
    >>> print(setting("time", ["Date", "Hour ending"]), setting("unit"))
    time=["Date", "Hour ending"] unit="..."
    >>> with naming_flags():
    ...     print(setting("time", ["Date", "Hour ending"]), setting("unit"))
    --time Date --time "Hour ending" --unit
    """
    if not _IN_COMMAND.get():
        if value is None:
            return f"{keyword}=" + PLACEHOLDERS.get(keyword, '"..."')
        return f"{keyword}={value if value is True else json.dumps(value, ensure_ascii=False)}"
    if value is None or value is True:
        return f"{option(keyword)} {PLACEHOLDERS.get(keyword, '')}".strip()
    values = value if isinstance(value, list) else [str(value)]
    return " ".join(f"{option(keyword)} {_for_a_shell(one)}" for one in values)


def _for_a_shell(text: str) -> str:
    if re.fullmatch(r"[\w/-]+", text):
        return text
    if not text.isprintable():
        return repr(text)
    # Windows knows only double quotation marks, but other shells act on these signs within them.
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'


def listed(names: Iterable[object], most: int = 45) -> str:
    """Quote names for a message, with control characters made visible."""
    quoted = [repr(str(name)[:80]) for name in names]
    return ", ".join(quoted[:most]) + (f" and {len(quoted) - most} more" if quoted[most:] else "")


def either(*mends: str | None) -> str:
    """Join the mends that apply.

    >>> from gridlib.tables.messages import either
    >>> either("add the row", None, "delete the day")
    'add the row, or delete the day'
    """
    *others, last = filter(None, mends)
    return ", ".join([*others, f"or {last}"]) if others else last


def warn(message: str, *, file: str = "", kind: str = "") -> None:
    """Log a warning, which may begin with the name of the ``file`` that it is about.

    Warnings about several files are of one kind if only that name differs, or if ``kind`` says so.
    """
    held = _HELD.get()
    if held is None:
        _LOGGER.warning(message)
    else:
        held.setdefault(kind or message.removeprefix(file), []).append(_Warning(message, file))


@contextmanager
def each_warning_once() -> Iterator[None]:
    """Hold warnings back. Then give those of a kind for the first file, and count the others."""
    held: dict[str, list[_Warning]] = {}
    token = _HELD.set(held)
    try:
        yield
    finally:
        _HELD.reset(token)
        for alike in held.values():
            first, *others = dict.fromkeys(warning.file for warning in alike)
            messages = list(dict.fromkeys(one.message for one in alike if one.file == first))
            if others:
                count = f"{len(others):,} more {'files' if others[1:] else 'file'}"
                messages[-1] += f" Likewise in {count}: {listed(others, 2)}."
            for message in messages:
                warn(message)
