"""Everything that ``gridlib solve`` does, as one call."""

from os import PathLike
from pathlib import Path
from typing import Any

from gridlib.data.fleet import FLEET_SIZE
from gridlib.errors import InputError
from gridlib.tables.grid import File, read_grid
from gridlib.tables.messages import option
from gridlib.tables.options import Options
from gridlib.tables.output import replaceable, write_study
from gridlib.tables.read.header import Source
from gridlib.tables.study import Study, require_one_fleet, solve_grid
from gridlib.tables.users import users_in


def solve_files(
    *files: Source,
    users: Source | None = None,
    users_sheet: str | None = None,
    flexible_share: float | None = None,
    fleet_size: int | None = None,
    out: File | None = None,
    progress: bool = False,
    **options: Any,
) -> Study:
    """Read files or DataFrames, solve, and perhaps write.

    Parameters
    ----------
    *files, **options
        As for ``read_grid``.
    users, users_sheet
        The ``file`` and ``sheet`` of ``read_users``.
    flexible_share, fleet_size, progress
        As for ``solve_grid``.
    out
        A folder for ``write_study``.

    Returns
    -------
    Study

    Examples
    --------
    >>> from gridlib.tables import SAMPLE, solve_files
    >>> solve_files(SAMPLE, flexible_share=0.1).table()["slots"].tolist()
    [24, 24, 24]
    """
    require_one_fleet(users, flexible_share)
    if users is not None and fleet_size is not None:
        raise InputError(
            f"{option('fleet_size')} is for the default fleet: leave it out with {option('users')}."
        )
    if out == "":
        raise InputError(f"{option('out')} is empty: name a folder, or . for this one.")
    if out is not None:
        # A folder that cannot be used should not cost a long run first.
        replaceable(Path(out), [Path(f) for f in (*files, users) if isinstance(f, str | PathLike)])
    grid = read_grid(*files, **options)
    of_users = Options(
        sheet=users_sheet or (), decimal=options.get("decimal"), encoding=options.get("encoding")
    )
    study = solve_grid(
        grid,
        None if users is None else users_in(users, grid, of_users, "users_sheet"),
        flexible_share=flexible_share,
        fleet_size=FLEET_SIZE if fleet_size is None else fleet_size,
        progress=progress,
    )
    if out is not None:
        write_study(study, out, progress=progress)
    return study
