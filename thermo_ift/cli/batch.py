"""``thermo-ift batch``: the tension of every row of a table."""

import argparse
import math
import sys
from collections.abc import Iterable, Iterator
from typing import Any

from thermo_ift._errors import InputError, public_errors
from thermo_ift.api.spreadsheets.job import Answer, Batch
from thermo_ift.cli import printing
from thermo_ift.cli.options import INTERFACIAL, SURFACE, add_parameters, add_table_options, parameters_of
from thermo_ift.io import writing
from thermo_ift.io.output_file import OutputFile
from thermo_ift.io.table import Row, read_table

_QUIET_SECONDS = 1.0  # before a progress bar appears


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "batch",
        help="the tension of every row of a CSV or xlsx file",
        description="One state a row, under headers such as 'T (K)', 'water', 'ethanol (wt %)' and 'NaCl (mol/kg)'.",
        epilog="example: thermo-ift batch interfacial streams.csv -o tensions.xlsx",
    )
    parser.add_argument("kind", choices=[INTERFACIAL.name, SURFACE.name], help="between two liquids, or against vapour")
    parser.add_argument("file", metavar="FILE", help="a CSV, TSV or xlsx file, or - for standard input")
    parser.add_argument("-o", "--output", metavar="FILE", help="a .csv or .xlsx file (default: CSV on standard output)")
    parser.add_argument("--method", help="as for one state (default: the best that applies)")
    add_parameters(parser)
    add_table_options(parser)
    parser.set_defaults(run=run)


@public_errors()
def run(arguments: argparse.Namespace) -> int:
    output = None if arguments.output is None else OutputFile(arguments.output, ["csv", "xlsx"])
    table = read_table(arguments.file, encoding=arguments.encoding, sheet=arguments.sheet)
    if output and output.is_at(arguments.file) and (table.notes or not table.whole):
        raise InputError(
            f"{arguments.file} holds more than its table (titles, comments, formats or sheets), or text in a code "
            "page, which writing over it would lose. Choose another name for -o."
        )
    job = Batch(arguments.kind, table, arguments.method, parameters_of(arguments))
    if not table.size:
        raise InputError(f"{table.place(table.header_line)}: There are no rows under the header. Add a row a state.")
    printing.warn(job.notes)
    _write(job, output)
    printing.warn(job.summary())
    return int(job.failed)


def _write(job: Batch, output: OutputFile | None) -> None:
    if output is None:
        if hasattr(sys.stdout, "reconfigure") and not sys.stdout.isatty():
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        # On one terminal the rows themselves show the progress, and a bar would break into them.
        writing.write_csv(sys.stdout, _rows(job, typed=False, progress=not sys.stdout.isatty()))
    elif output.format == "xlsx":
        writing.require_sheet_for(job.table.size)
        with output.replacing() as draft:
            writing.write_xlsx(draft, _rows(job, typed=True))
    else:
        # Without the byte-order mark, Excel garbles the degree sign.
        encoding = "utf-8" if "".join(job.table.headers).isascii() else "utf-8-sig"
        with output.replacing() as draft, draft.open("w", encoding=encoding, newline="") as stream:
            writing.write_csv(stream, _rows(job, typed=False))


def _rows(job: Batch, typed: bool, progress: bool = True) -> Iterator[list[Any]]:
    yield [*job.table.headers, *job.added]
    answered: Iterable[tuple[Row, Answer]] = job.answered()
    if progress and sys.stderr.isatty():
        from tqdm import tqdm

        answered = tqdm(answered, total=job.table.size, unit=" rows", delay=_QUIET_SECONDS, leave=False, smoothing=0)
    for row, (sigma, uncertainty, method, status) in answered:
        cells = job.typed(row) if typed else row.cells
        yield [*cells, _rounded(sigma, 6), _rounded(uncertainty, 3), method, status]


def _rounded(value: float, digits: int) -> float | None:
    return None if math.isnan(value) else float(f"{value:.{digits}g}")
