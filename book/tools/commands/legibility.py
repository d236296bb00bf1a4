"""Measure whether a picture can be read on a phone. Sync saves the answer with each picture."""

from typing import Any

import matplotlib.style
from matplotlib.text import Text

from gridlib.plots.style import STYLE, Picture

PHONE_PIXELS, LEAST_TEXT_PIXELS = 360, 9


def illegible(picture: Picture) -> list[str]:
    """What a reader with a phone could not read. The tests allow none."""
    figure = picture.figure
    picture.png()  # The layout is only settled when the figure is drawn.
    width, height = figure.get_size_inches()
    least = LEAST_TEXT_PIXELS * 72 * width / PHONE_PIXELS
    shown = [text for text in figure.findobj(Text) if text.get_visible() and text.get_text()]
    small = {text.get_text() for text in shown if float(text.get_fontsize()) < least}
    faults = [f"below {least:.1f} points: {', '.join(sorted(small))}"] if small else []
    with matplotlib.style.context(["default", STYLE]):
        ink = figure.get_tightbbox()
    beyond = {"left": -ink.x0, "right": ink.x1 - width, "bottom": -ink.y0, "top": ink.y1 - height}
    return faults + [f"cut off at the {side}" for side, inches in beyond.items() if inches > 0.02]


def measure_pictures(shell: Any) -> None:
    """Have a kernel add the measurement to the metadata of each picture that it shows."""

    def measured(picture: Picture) -> tuple[str, dict[str, Any]]:
        image, notes = picture._repr_png_()
        return image, notes | {"illegible": illegible(picture)}

    shell.display_formatter.formatters["image/png"].for_type(Picture, measured)
