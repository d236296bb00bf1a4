"""From a file, judged by its content, to numbered rows of text."""

import codecs
import csv
import datetime as dt
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import charset_normalizer
import openpyxl
import pandas as pd
from openpyxl.worksheet.formula import ArrayFormula

from gridlib.errors import InputError
from gridlib.tables.messages import either, option, setting, warn
from gridlib.tables.read.cells import Stored, is_number, is_value

MAX_BYTES = 200_000_000
MAX_ROWS = 2_000_000
MAX_CELLS = 50_000_000
SAVE_AGAIN = "save it as CSV or xlsx"
OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook",
    rb"\x1f\x8b": "compressed",
    rb"%PDF": "a PDF",
    rb"(?i)\s*<(!doctype|html|table|\?xml)": "a web page or XML",
    rb'\s*(\[\s*)?\{\s*"': "JSON",
}
WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}

Rows = dict[int, list[str]]


def require_within(path: Path, count: int, limit: int, what: str) -> None:
    """Refuse a file that is too large, before the work that it would cost."""
    if count > limit:
        raise InputError(
            f"{path} has more than the limit of {limit:,} {what}: "
            "delete the columns that you do not need, or split it by year."
        )


def read_sheets(path: Path, encoding: str | None, first: int = 1) -> tuple[dict[str, Rows], str]:
    """The filled rows by sheet and row number, and the separator ('' for a workbook).

    The separator is judged from the row ``first`` on.
    """
    try:
        with path.open("rb") as file:
            # A pipe has no size to look up.
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}): check the path.") from error
    require_within(path, len(data), MAX_BYTES, "bytes")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(path, data), ""
    for start, kind in OTHER_FORMATS.items():
        if re.match(start, data):
            raise InputError(f"{path} is {kind}: {SAVE_AGAIN}.")
    lines = max(data.count(b"\n"), data.count(b"\r"))
    require_within(path, lines, MAX_ROWS, "rows")
    text = unicodedata.normalize("NFC", _decode(path, data, encoding))
    text = text.replace("\ufeff", "").replace("\0", "")
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:4096])) > 20:
        raise InputError(f"{path} is not text: {SAVE_AGAIN}.")
    sample = "".join(islice(io.StringIO(text, None), first - 1, first + 1000))[:50_000]
    separator = max("\t;|,", key=lambda mark: _fit(sample, mark))
    # A row has one cell more than it has separators.
    cells = text.count(separator) + lines + (not text.endswith(("\n", "\r")))
    require_within(path, cells, MAX_CELLS, "cells")
    return {"": dict(_records(path, text, separator))}, separator


def frame_rows(frame: pd.DataFrame) -> tuple[list[str], Rows]:
    """A DataFrame's column names and its rows by position. An index of times or names is kept."""
    if frame.index.name or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    levels = (name if isinstance(name, tuple) else (name,) for name in frame.columns)
    names = [" ".join(map(_as_text, level)).strip() for level in levels]
    values = frame.astype(object).where(frame.notna(), None).to_numpy()
    return names, {row: [_as_text(value) for value in cells] for row, cells in enumerate(values)}


def _decode(path: Path, data: bytes, encoding: str | None) -> str:
    marked = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if marked:
        encoding = "utf-16"
    encoding = encoding or _utf_16_with_no_mark(data[:200])
    if not encoding:
        text = data.decode("utf-8", "surrogateescape")
        # Western text has an accent here and there; runs of such bytes mean another script.
        foreign = re.search("[\udc80-\udcff]{3}|([\udc80-\udcff].?){4}", text)
        guess = charset_normalizer.from_bytes(data[:200_000]).best() if foreign else None
        if guess is None:
            return text.translate(WINDOWS_1252)
        mend = f"If names look odd, pass {setting('encoding')}"
        warn(f"{path} is not UTF-8; read as {guess.encoding}. {mend}.", file=str(path))
        return data.decode(guess.encoding, "replace")
    try:
        return data.decode(encoding)
    except (LookupError, UnicodeError) as error:
        mend = either("save it as UTF-8", None if marked else f"pass another {option('encoding')}")
        raise InputError(f"{path} cannot be read as {encoding} ({error}): {mend}.") from error


def _utf_16_with_no_mark(start: bytes) -> str | None:
    """Every second byte of such text is zero, for the most part."""
    if start[0::2].count(0) > len(start) / 3:
        return "utf-16-be"
    return "utf-16-le" if start[1::2].count(0) > len(start) / 3 else None


def _fit(sample: str, separator: str) -> tuple[int, int, int]:
    """Count the numbers and dates that a separator leaves whole, those under a name first."""
    rows = csv.reader(io.StringIO(sample, None), delimiter=separator, skipinitialspace=True)
    named = whole = names = 0
    for row in islice(rows, 200):
        values = [(is_value if row[1:] else is_number)(cell.strip()) for cell in row]
        names = names if any(values) else max(names, len(row))
        named += 0 if any(row[names:]) else sum(values)
        whole += sum(values)
    return named, whole, names


def _records(path: Path, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, None), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            spans_lines = reader.line_num > line
            if spans_lines and any(re.search(rf"\n.*[{separator}] *\d", cell) for cell in row):
                raise csv.Error("it runs on into the next rows")
            if any(cells := [cell.strip() for cell in row]):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{path}, row {line}: a cell has no end ({error}): close or delete its quotation mark."
        ) from error


def _workbook(path: Path, data: bytes) -> dict[str, Rows]:
    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        require_within(path, unpacked, MAX_BYTES, "bytes when unpacked")
        with warnings.catch_warnings(action="ignore"):
            sheets = _workbook_rows(path, data, results=False)
            cells = (cell for rows in sheets.values() for row in rows.values() for cell in row)
            if any(cell.startswith("=") for cell in cells):
                # A formula that was never calculated stays as written, and so is never a number.
                for name, rows in _workbook_rows(path, data, results=True).items():
                    for number, row in rows.items():
                        pairs = zip(row, sheets[name][number], strict=True)
                        sheets[name][number] = [result or written for result, written in pairs]
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file.
        raise InputError(
            f"{path} is an archive but no readable xlsx workbook: unpack it, or {SAVE_AGAIN}."
        ) from error
    return sheets


def _workbook_rows(path: Path, data: bytes, *, results: bool) -> dict[str, Rows]:
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
    sheets: dict[str, Rows] = {}
    size = 0
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            # Some programs declare a wrong size, and the rows beyond it would be lost.
            sheet.reset_dimensions()
            sheets[sheet.title] = {}
            for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
                size += len(row) + 1
                require_within(path, size, MAX_CELLS, "cells")
                if any(cells := [_as_text(value) for value in row]):
                    sheets[sheet.title][number] = cells
    return sheets


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return Stored(value)
    if isinstance(value, dt.datetime) and value.year == 1900:
        # A spreadsheet keeps the time 24:00 as the first day of its calendar.
        value = value - dt.datetime(1899, 12, 31)
    if isinstance(value, dt.timedelta):
        return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    value = value.text if isinstance(value, ArrayFormula) else value
    return "" if value is None else unicodedata.normalize("NFC", str(value)).strip()
