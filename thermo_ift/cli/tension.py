"""``thermo-ift interfacial`` and ``thermo-ift surface``."""

import argparse
from typing import Any

from thermo_ift._results import Interface
from thermo_ift.cli import printing
from thermo_ift.cli.options import INTERFACIAL, SURFACE, Kind, Request, add_state

_COMMANDS = (
    (INTERFACIAL, "tension between two liquids", "water=0.6 toluene=0.3 acetone=0.1"),
    (SURFACE, "tension of a liquid against its vapour", "water=0.9 ethanol=0.1"),
)


def add_to(commands: Any) -> None:
    for kind, what, example in _COMMANDS:
        parser = commands.add_parser(
            kind.name,
            help=what,
            description=f"The {what}, in mN/m.",
            epilog=f"example: thermo-ift {kind.name} {example} -T 25C",
        )
        add_state(parser, kind, kind.methods, salts=True)
        parser.add_argument("--json", action="store_true", help="print the result as JSON, in SI units")
        parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    request = Request.of(arguments)
    T, composition = request.T, request.composition()
    result = request.system.interface(T, request.P, salts=request.salts, method=request.method, **composition)
    printing.warn(result.warnings)
    print(printing.as_json(result) if arguments.json else _report(result, request.kind))


def _report(result: Interface, kind: Kind) -> str:
    first, second = result.phases
    if kind is INTERFACIAL:
        columns = {"more polar": first, "less polar": second}
    elif result.surface is None:
        columns = {"liquid": first, "vapour": second}
    else:
        columns = {"liquid": first, "surface": result.surface}
    table = printing.table("mole fractions", result.names, {name: printing.cells(xs) for name, xs in columns.items()})
    return "\n".join([printing.headline(result), "", *table, "", *result.sources])
