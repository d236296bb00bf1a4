"""A message never advises an option that would not help.

The tests of the reader take ``read_grid`` from here. Whenever it refuses a file or skips a day, and
names an option with a value, that advice is followed and must lead to a solved day.
"""

import ast
import logging
import re
from dataclasses import fields

from gridlib import InputError, tables
from gridlib.tables.options import Options

KEYWORDS = "|".join(field.name for field in fields(Options))
TEXT = r'"(?:[^"\\]|\\.)*"'
# A message that opens with an option quotes what was given. "..." is no value.
ADVICE = re.compile(rf'(?<= )({KEYWORDS})=(?!"\.\.\.")({TEXT}|\[{TEXT}(?:, {TEXT})*\]|\d+|True)')
MOST_TRIES = 3


def advice_in(message):
    return [(keyword, ast.literal_eval(value)) for keyword, value in ADVICE.findall(message)]


def following(options, keyword, value):
    if keyword in ("where", "blank_as_zero"):
        value = [*getattr(Options(**options), keyword), value]
    return options | {keyword: value}


def complaint(read, sources, options, day):
    """What is still said against the files, or against one ``day`` of them."""
    try:
        return read(*sources, **options).skipped.get(day)
    except InputError as error:
        return str(error)


def helps(read, sources, options, day, tries=MOST_TRIES):
    """Whether ``options`` end the complaint, by themselves or with the advice that comes next."""
    said = complaint(read, sources, options, day)
    if said is None:
        return True
    return tries > 1 and any(
        helps(read, sources, following(options, *advice), day, tries - 1)
        for advice in advice_in(said)
    )


def require_help(read, sources, options, complaints):
    """Follow each piece of advice once. ``complaints`` are by day, or None for the whole."""
    followed = []
    # The test should hear only the warnings of its own call.
    logging.disable(logging.WARNING)
    try:
        for day, message in complaints.items():
            for advice in advice_in(message):
                if advice not in followed:
                    followed.append(advice)
                    assert helps(read, sources, following(options, *advice), day), (advice, message)
    finally:
        logging.disable(logging.NOTSET)


def read_grid(*sources, **options):
    try:
        grid = tables.read_grid(*sources, **options)
    except InputError as error:
        require_help(tables.read_grid, sources, options, {None: str(error)})
        raise
    require_help(tables.read_grid, sources, options, grid.skipped)
    return grid
