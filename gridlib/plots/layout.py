"""What most figures start with: a frame of the book's width, and a heading."""

import textwrap
from typing import Any

from matplotlib.figure import Figure

from gridlib.plots.style import WIDTH

_HEADING_LETTERS = 56


def subplots(height: float, *shape: int, **options: Any) -> tuple[Figure, Any]:
    """A figure as wide as the book's text, and its axes.

    Parameters
    ----------
    height
        In inches.
    *shape, **options
        The rows and columns of axes, and keywords, as for Matplotlib's ``subplots``.

    Returns
    -------
    figure, axes
        As from Matplotlib's ``subplots``, but unknown to ``pyplot``.
    """
    figure = Figure(figsize=(WIDTH, height))
    return figure, figure.subplots(*shape, **options)


def set_heading(figure: Figure, title: str) -> None:
    """Put ``title`` above the figure as it was typed, in lines that fit."""
    # Matplotlib's own wrapping parses text between dollar signs, even when it is told not to.
    lines = [textwrap.fill(line, _HEADING_LETTERS) for line in title.splitlines()]
    if lines:
        figure.suptitle("\n".join(lines), parse_math=False, fontweight="bold")
