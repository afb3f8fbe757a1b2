"""``thermo-ift fit``: a model's parameters from the user's measurements."""

import argparse
import json

from thermo_ift.cli import printing, quantities
from thermo_ift.cli.options import (
    Commands,
    add_eos_option,
    add_gas_option,
    add_parameters_option,
    add_table_options,
    load_parameters,
)
from thermo_ift.fitting.fit import Fit, fit
from thermo_ift.io.output_file import OutputFile
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.plots import canvas
from thermo_ift.plots import fit as fit_plot


def add_to(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = commands.add_parser(
        "fit",
        help="parameters from your measurements",
        description="Fit a model's parameters to a table of measurements (CSV, TSV, xlsx) or a ThermoML file.",
        epilog="example: thermo-ift fit measured.csv water toluene -o mine.toml",
    )
    parser.add_argument("file", metavar="FILE", help="one point a row")
    parser.add_argument("components", nargs="*", metavar="NAME", help="the components that have no column")
    parser.add_argument("--kind", help="interfacial, surface or solubility (default: what the file shows)")
    parser.add_argument("--method", help="WANG_ANDERKO, DGT, MONOLAYER, REDLICH_KISTER or GAS_ADSORPTION")
    add_gas_option(parser)
    add_eos_option(parser)
    add_parameters_option(parser)
    add_table_options(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="add the parameters to this TOML file, or make it")
    parser.add_argument("--plot", metavar="FILE", help=f"draw the fit, as {', '.join(canvas.FORMATS)}")
    parser.add_argument("--json", action="store_true", help="print the result as JSON, in SI units")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    """Fit the parameters and print them; save and draw them if that is asked for."""
    parameters = _starting_parameters(arguments)
    plot_file = None
    figure = None
    if arguments.plot is not None:  # A bad path or a missing matplotlib is found before the fit, which may be long.
        plot_file = OutputFile(arguments.plot, canvas.FORMATS)
        figure = canvas.off_screen(fit_plot.SIZE)

    result = fit(
        arguments.file,
        arguments.components,
        kind=arguments.kind,
        method=arguments.method,
        eos=arguments.eos,
        parameters=parameters,
        sheet=arguments.sheet,
        encoding=arguments.encoding,
        gas=None if arguments.gas is None else quantities.gas(arguments.gas),
    )
    printing.print_warnings(result.warnings)
    print(_as_json(result) if arguments.json else result)
    if arguments.output is not None:
        result.parameters.save(arguments.output)
    if plot_file is not None:
        plot_file.write(canvas.render(result.plot(figure), plot_file.format))


def _starting_parameters(arguments: argparse.Namespace) -> Parameters:
    """Return those of --parameters, with those that the output file holds already.

    Without the latter, the saved file would not give the values that the fit reports.
    """
    parameters = load_parameters(arguments)
    if arguments.output is None:
        return parameters
    from thermo_ift.parameters.toml_file import as_saved  # tomlkit is slow to import.

    return as_saved(parameters, arguments.output)


def _as_json(result: Fit) -> str:
    fields = {
        "title": result.title,
        "values": result.values,
        "standard_errors": result.standard_errors,
        "undetermined": result.undetermined,
        "rms": result.rms,
        "warnings": result.warnings,
        "measured": result.measured.tolist(),
        "calculated": result.calculated.tolist(),
        "residuals": result.residuals.tolist(),
    }
    return json.dumps(fields, indent=2)
