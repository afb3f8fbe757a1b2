"""``thermo-ift interfacial`` and ``thermo-ift surface``: the tension of one state."""

import argparse

import numpy as np

from thermo_ift._results import Interface
from thermo_ift.cli import printing
from thermo_ift.cli.options import INTERFACIAL, SURFACE, Commands, TensionKind, add_state_options
from thermo_ift.cli.request import Request


def add_to(commands: Commands) -> None:
    """Add the two commands and their arguments."""
    _add_command(commands, INTERFACIAL, "tension between two liquids", "water=0.6 toluene=0.3 acetone=0.1")
    _add_command(commands, SURFACE, "tension of a liquid against its vapour", "water=0.9 ethanol=0.1")


def _add_command(commands: Commands, kind: TensionKind, subject: str, example: str) -> None:
    parser = commands.add_parser(
        kind.name,
        help=subject,
        description=f"The {subject}, in mN/m.",
        epilog=f"example: thermo-ift {kind.name} {example} -T 25C",
    )
    add_state_options(parser, kind, kind.methods, salts=True)
    parser.add_argument("--json", action="store_true", help="print the result as JSON, in SI units")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    """Print the tension, the compositions and the sources."""
    request = Request.from_arguments(arguments)
    result = request.interface(request.T, request.P)
    printing.print_warnings(result.warnings)
    print(printing.as_json(result) if arguments.json else _report(result, request))


def _report(result: Interface, request: Request) -> str:
    first, second = result.phases
    has_gas = request.gas is not None or request.has_gas_component
    if request.kind is INTERFACIAL:
        compositions = {"more polar": first, "less polar": second}
    elif result.surface is None or np.isnan(result.surface).all():
        compositions = {"liquid": first, "vapour" if request.gas is None else "gas": second}
    else:
        compositions = {"liquid": first, "surface": result.surface}
    columns = {heading: printing.format_numbers(xs) for heading, xs in compositions.items()}
    table = printing.table_lines("mole fractions", result.names, columns)
    headline = printing.headline(result, request.P if has_gas else None)
    return "\n".join([headline, "", *table, "", *result.sources])
