"""The ``gridlib`` command: arguments in, one library call, output out."""

import io
import logging
import sys
from collections.abc import Callable
from typing import Any

import click

from gridlib.errors import ConvergenceError, InputError

Command = Callable[..., None]


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(f"Warning: {record.getMessage()}", err=True)


class _BadInput(click.ClickException):
    exit_code = 2


def _repeated(name: str, metavar: str, text: str) -> Callable[[Command], Command]:
    return click.option(name, multiple=True, metavar=metavar, help=f"{text} May be repeated.")


def _choice(name: str, choices: str, text: str) -> Callable[[Command], Command]:
    kind = click.Choice(choices.split("|"), case_sensitive=False)
    return click.option(name, type=kind, metavar=choices, help=text)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="gridlib")
def main() -> None:
    """Optimal prices for the smart-grid Stackelberg game of arXiv:2407.09948."""


@main.command()
@click.argument("files", nargs=-1, metavar="FILE [FILE ...]")
@click.option("--sample", is_flag=True, help="Read the three synthetic days in the package.")
@click.option("--users", metavar="FILE", help="A table of energy, max_power and perhaps name.")
@click.option("--flexible-share", type=float, metavar="X", help="The share of load that can move.")
@click.option("--fleet-size", type=int, metavar="N", help="Users in the default fleet (20).")
@_repeated("--renewable", "COLUMN", "A column or source of renewable supply.")
@_repeated("--regular", "COLUMN", "A column or source of regular demand.")
@_repeated("--time", "COLUMN", "A column of dates or times.")
@_repeated("--where", "COLUMN=VALUE", "Keep these rows; values of one column add up.")
@_repeated("--blank-as-zero", "COLUMN", "Read this column's blanks as zero, as for solar at night.")
@click.option("--header-row", type=int, metavar="N", help="The row of column names, from 1.")
@click.option("--time-format", metavar="FORMAT", help="How times are written, as '%d%m%Y %H%M'.")
@click.option("--year", type=int, metavar="YYYY", help="The year, if the dates have none.")
@_choice("--unit", "kW|MW|GW|kWh|MWh|GWh", "The unit of columns whose header has none.")
@click.option("--timezone", metavar="ZONE", help="Where days are counted, as Europe/Berlin.")
@click.option("--day", metavar="YYYY-MM-DD", help="Solve this day alone.")
@click.option("--partial-days", is_flag=True, help="Solve days that start late or end early.")
@_choice("--date-order", "dmy|mdy|ymd", "How to read 03/04/2024.")
@_choice("--decimal", "point|comma", "The decimal mark.")
@_choice("--stamps", "start|end", "Which edge of its slot a time marks.")
@click.option("--slot-minutes", type=float, metavar="M", help="A slot's length, if no times say.")
@_repeated("--sheet", "NAME", "The workbook sheet with the grid.")
@click.option("--users-sheet", metavar="NAME", help="The workbook sheet with the users.")
@click.option("--encoding", metavar="NAME", help="The text encoding, as cp1251.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of the summary.")
@click.option("--out", metavar="DIR", help="Write tariff, bills, schedules and a plot here.")
def solve(files: tuple[str, ...], sample: bool, as_json: bool, **options: Any) -> None:
    """Find the tariff that flattens controllable supply on each day of your data.

    Each FILE is CSV, TSV or xlsx; several are joined on time. Give either --users or
    --flexible-share.

    To try it: gridlib solve --sample --flexible-share 0.1
    """
    # Loading pandas takes a second, which --help should not wait for.
    from gridlib.tables import SAMPLE, json_text, solve_files
    from gridlib.tables.messages import naming_flags

    if sample == bool(files):
        raise click.UsageError("give either FILE or --sample.")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    logger, handler = logging.getLogger("gridlib"), _Warnings()
    logger.addHandler(handler)
    try:
        with naming_flags():
            study = solve_files(*files or [SAMPLE], progress=True, **options)
    except InputError as error:
        raise _BadInput(str(error)) from error
    except ConvergenceError as error:
        raise click.ClickException(str(error)) from error
    finally:
        logger.removeHandler(handler)
    if as_json:
        click.echo("\n".join(study.reading()), err=True)
        sys.stdout.writelines(json_text(study))
    else:
        click.echo(study.summary())
    if options["out"] is not None:
        click.echo(f"Written to {options['out']}", err=as_json)
