"""Write a study's files: all or none, and never over a file that gridlib did not write."""

import csv
import hashlib
import json
import os
import re
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from gridlib.errors import InputError
from gridlib.tables.grid import File
from gridlib.tables.options import warn
from gridlib.tables.study import FORMAT, Study, with_bar

MANIFEST = "gridlib.json"
NAMES = ("summary.txt", "result.json", "tariff.csv", "bills.csv", "schedules.csv", "plot.png")
MAX_SCHEDULE_ROWS = 1_000_000

Rows = Iterator[Sequence[object]]


def json_text(study: Study) -> Iterator[str]:
    """The command's JSON in pieces, one window to a line.

    Parameters
    ----------
    study
        From ``solve_grid``.

    Returns
    -------
    Iterator[str]
        Join the pieces, or write them one by one.

    Examples
    --------
    >>> from gridlib.tables import SAMPLE, solve_files
    >>> len(json.loads("".join(json_text(solve_files(SAMPLE, flexible_share=0.1))))["windows"])
    3
    """
    yield f'{{"format": {FORMAT}, "unit": {json.dumps(study.grid.unit)}, "windows": ['
    for index, day in enumerate(study.days):
        record: dict[str, object] = {"start": day.window.stamp, "slot_hours": day.window.slot_hours}
        record |= {"cost": day.best.cost, "perfect": bool(day.best.perfect)}
        record |= {name: values.tolist() for name, values in day.series().items()}
        yield (",\n" if index else "\n") + json.dumps(record, allow_nan=False)
    yield "\n]}\n"


def _tariff(study: Study, unit: str) -> Rows:
    series = [name if name == "price" else name + unit for name in study.days[0].series()]
    yield ["start", "slot", "slot_hours", *series]
    for day in study.days:
        start, values = day.window.stamp, np.column_stack(list(day.series().values()))
        for slot, row in enumerate(values.tolist(), 1):
            yield [start, slot, day.window.slot_hours, *row]


def _bills(study: Study, unit: str, names: list[str], progress: bool) -> Rows:
    for day in with_bar(study.days, "Writing", progress):
        start, columns = day.window.stamp, day.best.per_user()
        if day is study.days[0]:
            header = [name + unit if name in ("energy", "cap") else name for name in columns]
            yield ["start", "user", "name", *header]
        for index, row in enumerate(np.column_stack(list(columns.values()))):
            yield [start, index + 1, names[index], *row.tolist()]


def _schedules(study: Study, unit: str, names: list[str]) -> Rows:
    yield ["start", "user", "name", "slot", f"energy{unit}"]
    for day in study.days:
        start = day.window.stamp
        for index, row in enumerate(day.best.schedule_of(slice(0, len(names))).tolist()):
            for slot, energy in enumerate(row, 1):
                yield [start, index + 1, names[index], slot, energy]


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def replaceable(directory: Path, inputs: Iterable[Path]) -> list[str]:
    """The files of an earlier run in ``directory``. Raises if any other file is in the way."""
    try:
        written = dict(json.loads((directory / MANIFEST).read_bytes())["sha256"])
    except (OSError, ValueError, KeyError, TypeError):
        written = {}
    sources = [path for path in inputs if os.path.exists(path)]
    present = [name for name in (*NAMES, MANIFEST) if os.path.lexists(directory / name)]
    for name in present:
        path = directory / name
        if path.is_file() and any(map(path.samefile, sources)):
            raise InputError(f"--out would write over the input {path}: choose another folder.")
        plain = written and path.is_file() and not path.is_symlink()
        if not plain or (name != MANIFEST and written.get(name) != _digest(path)):
            raise InputError(
                f"--out would write over {path}, which gridlib did not write or which has been "
                "edited since: move it, or choose another folder."
            )
    if os.path.lexists(directory) and not directory.is_dir():
        raise InputError(f"--out {directory} is a file: name a folder.")
    return present


def _write_files(study: Study, folder: Path, progress: bool) -> list[str]:
    unit = "_mwh" if study.grid.unit else ""
    # An apostrophe keeps a spreadsheet from running a name such as =SUM(A1).
    names = [re.sub(r"^(?=\s*[-=+@])", "'", name) for name in study.names]
    tables = {"tariff.csv": _tariff(study, unit), "bills.csv": _bills(study, unit, names, progress)}
    size = len(study.names) * sum(day.before.size for day in study.days)
    if size <= MAX_SCHEDULE_ROWS:
        tables["schedules.csv"] = _schedules(study, unit, names)
    else:
        warn(
            f"schedules.csv would have {size:,} rows and was left out. Pass --day, or rebuild any "
            "schedule from bills.csv and tariff.csv as clip((level - price) * scale, 0, cap)."
        )
    for name, rows in tables.items():
        # The byte-order mark makes spreadsheets show accents in names.
        encoding = "utf-8" if name == "tariff.csv" or "".join(names).isascii() else "utf-8-sig"
        with (folder / name).open("w", encoding=encoding, newline="") as file:
            csv.writer(file).writerows(rows)
    reasons = [f"Skipped {day}: {reason}." for day, reason in study.skipped.items()]
    summary = "\n".join([study.summary(), "", *reasons]).rstrip()
    (folder / "summary.txt").write_text(f"{summary}\n", "utf-8", "replace")
    with (folder / "result.json").open("w") as file:
        file.writelines(json_text(study))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        (folder / "plot.png").write_bytes(study.plot().png())
    digests = {name: _digest(folder / name) for name in NAMES if (folder / name).exists()}
    manifest = {"format": FORMAT, "unit": study.grid.unit, "sha256": digests}
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n")
    return [*digests, MANIFEST]


def write_study(study: Study, directory: File, *, progress: bool = False) -> list[Path]:
    """Write the tariff, bills, schedules, summary and plot, in place of those of an earlier run.

    Parameters
    ----------
    study, progress
        The result of ``solve_grid``, and whether to show a bar as it does.
    directory
        The folder, which is made if need be. If writing fails, it is put back as it was.

    Returns
    -------
    list[Path]
        The files that were written.

    Examples
    --------
    >>> from gridlib.tables import SAMPLE, solve_files
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_study(solve_files(SAMPLE, flexible_share=0.1), folder)[2].name
    'tariff.csv'
    """
    folder = Path(directory)
    try:
        old = replaceable(folder, study.inputs)
        with ExitStack() as undo:
            for parent in reversed([p for p in (folder, *folder.parents) if not p.exists()]):
                parent.mkdir()
                undo.callback(parent.rmdir)
            with tempfile.TemporaryDirectory(prefix=".gridlib-", dir=folder) as scratch:
                new = _write_files(study, Path(scratch), progress)
                moves = [(folder / name, Path(scratch, f"old-{name}")) for name in old]
                moves += [(Path(scratch, name), folder / name) for name in new]
                with ExitStack() as move_back:
                    for source, target in moves:
                        source.replace(target)
                        move_back.callback(target.replace, source)
                    move_back.pop_all()
            undo.pop_all()
    except OSError as error:
        raise InputError(
            f"nothing was written to {folder} ({error.strerror}): choose another folder with --out."
        ) from error
    return [folder / name for name in new]
