"""Write a study's files: all or none, and never over a file that gridlib did not write."""

import csv
import hashlib
import json
import os
import re
import shutil
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gridlib.errors import InputError
from gridlib.tables.grid import File
from gridlib.tables.messages import either, setting, warn
from gridlib.tables.study import FORMAT, Solved, Study, with_bar

MANIFEST = "gridlib.json"
NAMES = ("summary.txt", "result.json", "tariff.csv", "bills.csv", "schedules.csv", "plot.png")
NO_UNIT = ("start", "slot", "slot_hours", "user", "name", "price", "level", "bill")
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
    >>> import json
    >>> from gridlib.tables import SAMPLE, json_text, solve_files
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


def _columns(file: str, day: Solved, names: NDArray[np.object_]) -> dict[str, ArrayLike]:
    """One day's columns of a CSV file. Broadcast together, they give its rows."""
    slots, users = np.arange(1, day.before.size + 1), np.arange(1, names.size + 1)
    if file == "tariff.csv":
        return {"slot": slots, "slot_hours": day.window.slot_hours, **day.series()}
    if file == "bills.csv":
        return {"user": users, "name": names, **day.best.per_user()}
    energy = day.best.schedule_of(slice(0, names.size))
    return {"user": users[:, None], "name": names[:, None], "slot": slots, "energy": energy}


def _rows(file: str, study: Study, names: NDArray[np.object_], progress: bool) -> Rows:
    for day in with_bar(study.days, "Writing", progress):
        columns = {"start": day.window.stamp or "", **_columns(file, day, names)}
        if day is study.days[0]:
            yield [f"{h}_mwh" if study.grid.unit and h not in NO_UNIT else h for h in columns]
        same_shape = np.broadcast_arrays(*columns.values())
        yield from zip(*(column.ravel().tolist() for column in same_shape), strict=True)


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
            raise InputError(f"the results would replace the input {path}: choose another folder.")
        plain = written and path.is_file() and not path.is_symlink()
        if not plain or (name != MANIFEST and written.get(name) != _digest(path)):
            raise InputError(
                f"the results would replace {path}, which gridlib did not write or which has "
                "been edited since: move it, or choose another folder."
            )
    if os.path.lexists(directory) and not directory.is_dir():
        raise InputError(f"{directory} is a file: name a folder for the results.")
    return present


def _write_files(study: Study, folder: Path, progress: bool) -> list[str]:
    # An apostrophe keeps a spreadsheet from running a name such as =SUM(A1).
    names = np.array([re.sub(r"^(?=\s*[-=+@])", "'", name) for name in study.names], object)
    tables = ["tariff.csv", "bills.csv"]
    size = len(study.names) * sum(day.before.size for day in study.days)
    if size <= MAX_SCHEDULE_ROWS:
        tables.append("schedules.csv")
    else:
        shortest = len(study.names) * min(day.before.size for day in study.days)
        mend = either(
            f"solve one day with {setting('day')}" if shortest <= MAX_SCHEDULE_ROWS else None,
            "rebuild any schedule from bills.csv and tariff.csv as "
            "clip((level - price) * scale, 0, cap)",
        )
        warn(f"schedules.csv would have {size:,} rows and was left out: {mend}.")
    for name in tables:
        # The byte-order mark makes spreadsheets show accents in names.
        encoding = "utf-8" if name == "tariff.csv" or "".join(names).isascii() else "utf-8-sig"
        with (folder / name).open("w", encoding=encoding, newline="") as file:
            csv.writer(file).writerows(_rows(name, study, names, progress))
    reasons = [f"Skipped {day}: {reason}." for day, reason in study.skipped.items()]
    summary = "\n".join([study.summary(), "", *reasons]).rstrip()
    (folder / "summary.txt").write_text(f"{summary}\n", "utf-8", "replace", newline="\n")
    with (folder / "result.json").open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(json_text(study))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        (folder / "plot.png").write_bytes(study.plot().png())
    digests = {name: _digest(folder / name) for name in NAMES if (folder / name).exists()}
    manifest = {"format": FORMAT, "unit": study.grid.unit, "sha256": digests}
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n", "utf-8", newline="\n")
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
    >>> import tempfile
    >>> from gridlib.tables import SAMPLE, solve_files, write_study
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_study(solve_files(SAMPLE, flexible_share=0.1), folder)[2].name
    'tariff.csv'
    """
    folder = Path(directory)
    try:
        old = replaceable(folder, study.inputs)
        missing = [path for path in (folder, *folder.parents) if not path.exists()]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            new = _replace_files(study, folder, old, progress)
        except BaseException:
            for path in missing:
                with suppress(OSError):
                    path.rmdir()
            raise
    except OSError as error:
        raise InputError(
            f"nothing was written to {folder} ({error.strerror}): choose another folder."
        ) from error
    return [folder / name for name in new]


def _replace_files(study: Study, folder: Path, old: list[str], progress: bool) -> list[str]:
    """Write the new files aside, and then swap them for the ``old`` ones."""
    scratch = Path(tempfile.mkdtemp(prefix=".gridlib-", dir=folder))
    moves = [(folder / name, scratch / f"old-{name}") for name in old]
    try:
        new = _write_files(study, scratch, progress)
        moves += [(scratch / name, folder / name) for name in new]
        for source, target in moves:
            source.replace(target)
    except BaseException:
        _move_back(moves, scratch)
        # Not in a finally: if moving back is cut short, the old files are only here.
        shutil.rmtree(scratch, ignore_errors=True)
        raise
    shutil.rmtree(scratch, ignore_errors=True)
    return new


def _move_back(moves: list[tuple[Path, Path]], scratch: Path) -> None:
    """Undo the moves that were made. Only the disk knows which: Ctrl-C may come at any moment."""
    try:
        for source, target in reversed(moves):
            if target.exists() and not source.exists():
                target.replace(source)
    except OSError as error:
        raise InputError(
            f"writing to {scratch.parent} failed, and so did putting it back ({error.strerror}): "
            f"the earlier files that it lacks are in {scratch}, with 'old-' before their names."
        ) from error
