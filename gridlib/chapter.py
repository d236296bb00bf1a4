"""Tell the reader of a chapter when its text no longer fits the numbers that they have changed.

A chapter's first cell lists the phrases of its prose with ``begin``. Its guards compute them again.
"""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from gridlib import claims
from gridlib.display import FIELD, Markdown, filled, literal

STRICT = "GRIDLIB_STRICT"

_OUTDATED = "**The text describes the original numbers.** With yours, this no longer holds:"


@dataclass
class _Reading:
    """The chapter that a reader is running, and what the present guard has found in it."""

    phrases: list[str] = field(default_factory=list)
    forgiving: bool = False
    findings: list[str] | None = None


_reading = _Reading()


def begin(text: str) -> None:
    """Start a chapter's run. Outside IPython this does nothing.

    If the environment variable ``GRIDLIB_STRICT`` is set, as it is in the book's build and tests,
    a phrase that is not in ``text`` is an error, and so is any failure in a ``guard``.

    Parameters
    ----------
    text
        What ``quoted`` and ``typed`` give with the original numbers, one phrase on each line.

    Examples
    --------
    >>> from gridlib.chapter import begin
    >>> begin("the users take (3, 1) at a cost of 0.67")
    """
    if "IPython" not in sys.modules or sys.modules["IPython"].get_ipython() is None:
        return
    _reading.phrases = text.strip().splitlines()
    _reading.forgiving = not os.environ.get(STRICT)
    claims.listeners[:] = [_compare if _reading.forgiving else _require]


@contextmanager
def guard() -> Iterator[None]:
    """Check a chapter's prose against its example, which the reader may have changed.

    In a reader's notebook, a failure in the block becomes a note, and Run All goes on. Anywhere
    else it is raised. The block may stop halfway, so no other cell may use what it defines.

    Examples
    --------
    >>> from gridlib.chapter import guard
    >>> from gridlib.claims import quoted
    >>> with guard():
    ...     quoted("the cost is {}", 2 * 4)
    In the text: the cost is 8
    """
    if not _reading.forgiving:
        yield
        return
    findings = _reading.findings = []
    try:
        yield
    except claims.CheckError as error:
        findings.append(" ".join(str(error).split()).removeprefix("does not hold: "))
        findings.append("perhaps more of the passage above, whose check stopped here")
    except Exception as error:
        cause = literal(f"{type(error).__name__}: {' '.join(str(error).split())}")
        findings.append(f"the passage above, which cannot be worked out again ({cause})")
    finally:
        _reading.findings = None
    if findings:
        _show_note(findings)


def _show_note(findings: Sequence[str]) -> None:
    lines = [_OUTDATED, *(f"- {finding}" for finding in dict.fromkeys(findings))]
    sys.modules["IPython"].display.display(Markdown("\n".join(f"> {line}" for line in lines)))


def _require(template: str, values: Sequence[Any]) -> None:
    phrase = " ".join(filled(template, *values).split())
    if phrase not in _reading.phrases:
        raise claims.CheckError(f"the text does not say '{phrase}': run make sync")


def _compare(template: str, values: Sequence[Any]) -> None:
    template = " ".join(template.split())
    try:
        phrase = " ".join(filled(template, *values).split())
    except (ValueError, OverflowError):
        phrase = ""  # The new values do not fit the sentence at all.
    if phrase in _reading.phrases:
        return
    finding = _quotation(_original(template, phrase))
    if phrase:
        finding += f" (now {_quotation(phrase)})"
    if _reading.findings is None:
        _show_note([finding])
    else:
        _reading.findings.append(finding)


def _original(template: str, phrase: str) -> str:
    """The phrase of the text that ``template`` gave with the original numbers."""
    shape = ".*".join(map(re.escape, FIELD.split(template)[::2]))
    alike = [stated for stated in _reading.phrases if re.fullmatch(shape, stated)]
    closest = get_close_matches(phrase, alike, n=1, cutoff=0)
    return closest[0] if closest else FIELD.sub("…", template)


def _quotation(phrase: str) -> str:
    """Markdown for a phrase that may start or end in the middle of a formula."""
    phrase = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"\1/\2", phrase)
    for closed in (phrase, f"{phrase}$", f"${phrase}", f"${phrase}$"):
        parts = closed.split("$")
        if len(parts) % 2 and not re.search(r"[\\^_]", "".join(parts[::2])):
            return f"“{closed}”"
    return f"“{literal(phrase)}”"
