"""Keep a property's docstring whole: Napoleon takes what stands before a colon for its type."""

from typing import Any

from sphinx.application import Sphinx
from sphinx.util.docstrings import prepare_docstring


def keep_whole(app: Sphinx, kind: str, name: str, item: Any, _: Any, lines: list[str]) -> None:
    if kind == "property" and item.__doc__:
        lines[:] = prepare_docstring(item.__doc__)
