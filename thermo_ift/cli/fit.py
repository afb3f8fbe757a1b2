"""``thermo-ift fit``."""

import argparse
import json
from typing import Any

from thermo_ift.cli import printing
from thermo_ift.cli.options import add_parameters, add_table_options, parameters_of
from thermo_ift.fitting.fit import Fit, fit
from thermo_ift.io.output_file import OutputFile
from thermo_ift.plots import canvas
from thermo_ift.plots import fit as drawing


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "fit",
        help="parameters from your measurements",
        description="Fit a model's parameters to a table of measurements (CSV, TSV, xlsx) or a ThermoML file.",
        epilog="example: thermo-ift fit measured.csv water toluene -o mine.toml",
    )
    parser.add_argument("file", metavar="FILE", help="one point a row")
    parser.add_argument("components", nargs="*", metavar="NAME", help="the components that have no column")
    parser.add_argument("--kind", help="interfacial, surface or solubility (default: what the file shows)")
    parser.add_argument("--method", help="WANG_ANDERKO (default), DGT, MONOLAYER or REDLICH_KISTER")
    parser.add_argument("--eos", metavar="NAME", help="gradient theory with this equation of state: PR, SRK, soft-SAFT")
    add_parameters(parser)
    add_table_options(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="add the parameters to this TOML file, or make it")
    parser.add_argument("--plot", metavar="FILE", help=f"draw the fit, as {', '.join(canvas.FORMATS)}")
    parser.add_argument("--json", action="store_true", help="print the result as JSON, in SI units")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    base = parameters_of(arguments)
    if arguments.output is not None:
        from thermo_ift.parameters.toml_file import as_saved  # tomlkit is slow to import

        base = as_saved(base, arguments.output)  # or else the file would not give what the fit reports
    picture = (
        None
        if arguments.plot is None
        else (OutputFile(arguments.plot, canvas.FORMATS), canvas.off_screen(drawing.SIZE))
    )
    options = {name: getattr(arguments, name) for name in ("kind", "method", "eos", "sheet", "encoding")}
    result = fit(arguments.file, arguments.components, parameters=base, **options)
    printing.warn(result.warnings)
    print(_as_json(result) if arguments.json else result)
    if arguments.output is not None:
        result.parameters.save(arguments.output)
    if picture:
        file, figure = picture
        file.write(canvas.rendered(result.plot(figure), file.format))


def _as_json(result: Fit) -> str:
    fields = {
        name: getattr(result, name)
        for name in ("title", "values", "standard_errors", "undetermined", "rms", "warnings")
    }
    arrays = {name: getattr(result, name).tolist() for name in ("measured", "calculated", "residuals")}
    return json.dumps(fields | arrays, indent=2)
