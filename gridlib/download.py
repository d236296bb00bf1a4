"""The numbers behind a figure or a table, as a file that the book's website offers."""

import csv
import io
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from gridlib.display import Markdown, number


def csv_file(name: str, columns: Mapping[str, Iterable[Any]]) -> Markdown:
    """Offer ``columns`` for download. No file is written until the site is built.

    Parameters
    ----------
    name
        The file's name.
    columns
        Columns of one length by their headings, such as a ``Picture``'s ``columns``.

    Returns
    -------
    Markdown
        A line that the site turns into a link, with the file in its ``metadata``. Floats have six
        decimals, so that every machine writes the same.

    Examples
    --------
    >>> from gridlib.download import csv_file
    >>> offer = csv_file("day.csv", {"Slot": [1, 2], "Energy, GWh": [2 / 3, -1e-17]})
    >>> print(offer.metadata["download"]["text"], end="")
    Slot,"Energy, GWh"
    1,0.666667
    2,0.000000
    """
    if not columns:
        raise ValueError(f"{name} would be empty: give at least one column")
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    for row in zip(*columns.values(), strict=True):
        writer.writerow(
            number(cell, 6).replace(",", "") if isinstance(cell, float) else cell for cell in row
        )
    return _offer(name, text.getvalue())


def saved_file(name: str) -> Markdown:
    """Offer a text file that a chapter has saved for download, as it is.

    Parameters
    ----------
    name
        The path of a file in UTF-8.

    Returns
    -------
    Markdown
        As for ``csv_file``.

    Examples
    --------
    >>> from gridlib.download import saved_file
    >>> from gridlib.tables import SAMPLE
    >>> saved_file(str(SAMPLE)).metadata["download"]["name"]
    'sample.csv'
    """
    path = Path(name)
    return _offer(path.name, path.read_text("utf-8"))


def _offer(name: str, text: str) -> Markdown:
    line = f"The book's website offers these numbers as {name}."
    return Markdown(line, metadata={"download": {"name": name, "text": text}})
