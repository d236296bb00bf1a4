"""One look for every figure, and the wrapper that gives a figure its alt text."""

import base64
import io
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, ParamSpec

import matplotlib.style
from cycler import cycler
from matplotlib.figure import Figure

# Okabe and Ito's palette, which stays distinct under the common colour blindnesses.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, INK, GREY = "#56B4E9", "#CC79A7", "#222222", "#999999"
RENEWABLE, REGULAR, FLEXIBLE, CONTROLLABLE = GREEN, GREY, BLUE, RED

# Text of 11 points on 6 inches is 9 pixels high on a phone, and 15 on a desktop.
WIDTH = 6.0

STYLE: dict[Any, Any] = {
    "figure.figsize": (WIDTH, 4.0),
    "figure.titlesize": 11,
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.h_pad": 0.08,
    "figure.constrained_layout.w_pad": 0.08,
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY]),
    "grid.color": "#E8E8E8",
    "legend.frameon": False,
    "legend.columnspacing": 1.0,
    "legend.handlelength": 1.6,
    "legend.handletextpad": 0.5,
    "lines.linewidth": 2,
}


@dataclass(frozen=True, repr=False)
class Picture:
    """A Matplotlib ``figure``, the ``alt`` text that describes it, and perhaps its numbers.

    Attributes
    ----------
    figure
        What a notebook shows.
    alt
        What the figure says, for a reader who cannot see it.
    columns
        What was drawn, by heading, as ``gridlib.download.csv_file`` takes it.
    """

    figure: Figure
    alt: str
    columns: dict[str, Any] = field(default_factory=dict, compare=False)

    def __repr__(self) -> str:
        return self.alt

    def data(self, label: str) -> Any:
        """The plotted y values of the line or steps called ``label``, for checks.

        Parameters
        ----------
        label
            The name in the legend. Labels that start with an underscore are in no legend.

        Returns
        -------
        numpy.ndarray
            The values in the order in which they were drawn.
        """
        for axes in self.figure.axes:
            for line in axes.lines:
                if line.get_label() == label:
                    return line.get_ydata()
            for patch in axes.patches:
                if patch.get_label() == label and hasattr(patch, "get_data"):
                    return patch.get_data().values
        raise KeyError(f"nothing in the figure is labelled {label!r}")

    def png(self) -> bytes:
        """The image, on white so that it reads the same in a light and a dark theme.

        Returns
        -------
        bytes
            The contents of a PNG file.
        """
        buffer = io.BytesIO()
        with matplotlib.style.context(["default", STYLE]):
            self.figure.savefig(buffer, format="png", dpi=180, metadata={"Software": None})
        return buffer.getvalue()

    def _repr_png_(self) -> tuple[str, dict[str, Any]]:
        image = base64.b64encode(self.png()).decode()
        width = round(100 * self.figure.get_figwidth())
        return image, {"alt": self.alt, "width": width}


Arguments = ParamSpec("Arguments")


def styled(draw: Callable[Arguments, Picture]) -> Callable[Arguments, Picture]:
    """Run ``draw`` in the book's style, and leave the reader's own settings alone.

    Parameters
    ----------
    draw
        A function that builds a ``Figure`` and returns a ``Picture`` of it.

    Returns
    -------
    callable
        The same function in that style. Use it as ``@styled``.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from gridlib.plots.style import Picture, styled
    >>> @styled
    ... def rising() -> Picture:
    ...     figure = Figure()
    ...     figure.subplots().plot([1, 2], label="Price")
    ...     return Picture(figure, "The price rises from 1 to 2.")
    >>> rising().data("Price")
    array([1, 2])
    """

    @wraps(draw)
    def in_style(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Picture:
        with matplotlib.style.context(["default", STYLE]):
            return draw(*args, **kwargs)

    return in_style
