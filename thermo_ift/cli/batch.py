"""``thermo-ift batch``: the tension of every row of a table."""

import argparse
import math
import sys
from collections.abc import Iterable, Iterator

from thermo_ift._errors import InputError, public_errors
from thermo_ift.api.spreadsheets.job import AddedCells, Batch
from thermo_ift.cli import printing, quantities
from thermo_ift.cli.options import (
    KINDS,
    Commands,
    add_gas_option,
    add_parameters_option,
    add_table_options,
    load_parameters,
)
from thermo_ift.io import writing
from thermo_ift.io.layout import Cell
from thermo_ift.io.output_file import OutputFile
from thermo_ift.io.table import Row, read_table

_PROGRESS_BAR_DELAY = 1.0  # s. A shorter run shows none.
_TENSION_DIGITS = 6
_UNCERTAINTY_DIGITS = 3


def add_to(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = commands.add_parser(
        "batch",
        help="the tension of every row of a CSV or xlsx file",
        description="One state a row, under headers such as 'T (K)', 'water', 'ethanol (wt %)' and 'NaCl (mol/kg)'.",
        epilog="example: thermo-ift batch interfacial streams.csv -o tensions.xlsx",
    )
    parser.add_argument("kind", choices=list(KINDS), help="between two liquids, or against vapour")
    parser.add_argument("file", metavar="FILE", help="a CSV, TSV or xlsx file, or - for standard input")
    parser.add_argument("-o", "--output", metavar="FILE", help="a .csv or .xlsx file (default: CSV on standard output)")
    parser.add_argument("--method", help="as for one state (default: the best that applies)")
    add_gas_option(parser)
    add_parameters_option(parser)
    add_table_options(parser)
    parser.set_defaults(run=run)


@public_errors()
def run(arguments: argparse.Namespace) -> int:
    """Write the table with its tensions, and return the exit status, which is 1 if any row has none."""
    output = None if arguments.output is None else OutputFile(arguments.output, ["csv", "xlsx"])
    table = read_table(arguments.file, encoding=arguments.encoding, sheet=arguments.sheet)
    overwrites_input = output is not None and output.is_same_file(arguments.file)
    if overwrites_input and (table.notes or not table.is_whole_file):
        raise InputError(
            f"{arguments.file} holds more than its table (titles, comments, formats or sheets), or text in a code "
            "page, which writing over it would lose. Choose another name for -o."
        )
    gas = None if arguments.gas is None else quantities.gas(arguments.gas)
    job = Batch(arguments.kind, table, arguments.method, load_parameters(arguments), gas)
    if not table.size:
        raise InputError(f"{table.place(table.header_line)}: There are no rows under the header. Add a row a state.")

    printing.print_warnings(job.notes)
    if output is None:
        _print_csv(job)
    elif output.format == "xlsx":
        _save_xlsx(job, output)
    else:
        _save_csv(job, output)
    printing.print_warnings(job.summary())
    return 1 if job.failed else 0


def _print_csv(job: Batch) -> None:
    is_terminal = sys.stdout.isatty()
    if hasattr(sys.stdout, "reconfigure") and not is_terminal:
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    # On a terminal the rows themselves show the progress, and a bar would break into them.
    writing.write_csv(sys.stdout, _output_rows(job, convert_numbers=False, show_progress=not is_terminal))


def _save_xlsx(job: Batch, output: OutputFile) -> None:
    writing.require_sheet_for(job.table.size)
    with output.replacing() as draft:
        writing.write_xlsx(draft, _output_rows(job, convert_numbers=True))


def _save_csv(job: Batch, output: OutputFile) -> None:
    # Without a byte-order mark, Excel garbles the degree sign.
    encoding = "utf-8" if "".join(job.table.headers).isascii() else "utf-8-sig"
    with output.replacing() as draft, draft.open("w", encoding=encoding, newline="") as stream:
        writing.write_csv(stream, _output_rows(job, convert_numbers=False))


def _output_rows(job: Batch, convert_numbers: bool, show_progress: bool = True) -> Iterator[list[Cell]]:
    """Yield the header, and then each row with its answer. With `convert_numbers`, numerals become numbers."""
    yield [*job.table.headers, *job.added]
    answered: Iterable[tuple[Row, AddedCells]] = job.answered()
    if show_progress and sys.stderr.isatty():
        from tqdm import tqdm  # slow to import

        answered = tqdm(
            answered, total=job.table.size, unit=" rows", delay=_PROGRESS_BAR_DELAY, leave=False, smoothing=0
        )
    for row, (sigma, uncertainty, method, status) in answered:
        cells = job.typed(row) if convert_numbers else row.cells
        yield [*cells, _rounded(sigma, _TENSION_DIGITS), _rounded(uncertainty, _UNCERTAINTY_DIGITS), method, status]


def _rounded(value: float, digits: int) -> float | None:
    """Return the value to so many significant digits, or None, which is an empty cell, for NaN."""
    return None if math.isnan(value) else float(f"{value:.{digits}g}")
