"""``thermo-ift interfaces``: every interface of a feed, which is flashed."""

import argparse
import json
from typing import Any

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift._results import Interface, Interfaces
from thermo_ift.api.interfaces import AQUEOUS, GAS, ORGANIC, interfaces
from thermo_ift.cli import printing
from thermo_ift.cli.options import (
    KEYWORD_OF_BASIS,
    SURFACE,
    TEMPERATURE_HELP,
    Commands,
    add_parameters_option,
    add_salt_option,
)
from thermo_ift.cli.request import Request
from thermo_ift.io import units
from thermo_ift.plots import labels


def add_to(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = commands.add_parser(
        "interfaces",
        help="every interface of a feed of gas, oil and water",
        description="Flashes a feed, and prints the tension between each two of its phases, in mN/m.",
        epilog="example: thermo-ift interfaces water=0.4 methane=0.4 decane=0.2 -T 50C -P 5MPa",
    )
    parser.add_argument("components", nargs="+", metavar="NAME=FRACTION", help="the whole feed, with its gas")
    parser.add_argument("-T", "--temperature", help=TEMPERATURE_HELP)
    parser.add_argument(
        "-P", "--pressure", required=True, help=f"101325, 5MPa or 1barg; the units are {units.PRESSURE_NAMES}"
    )
    parser.add_argument(
        "--basis", choices=("mole", "mass"), default="mole", help="what the fractions are (default: mole)"
    )
    add_salt_option(parser)
    add_parameters_option(parser)
    parser.add_argument("--json", action="store_true", help="print a list of the interfaces as JSON, in SI units")
    # The flash finds the kinds of interface. `kind` is set only so that no component is read as one.
    parser.set_defaults(run=run, kind=SURFACE, method=None, eos=None, vary=None, gas=None)


def run(arguments: argparse.Namespace) -> None:
    """Print the tensions, the compositions of the phases and the sources."""
    request = Request.from_arguments(arguments)
    if request.fractions is None and len(request.names) > 1:
        raise InputError("The phases of a feed depend on its amounts. Write each component as NAME=FRACTION.")
    feed: dict[str, Any] = {KEYWORD_OF_BASIS[request.basis]: request.fractions}
    found = interfaces(request.names, request.T, request.P, salts=request.salts, parameters=request.parameters, **feed)
    printing.print_warnings(text for interface in found.values() for text in interface.warnings)
    print(_as_json(found) if arguments.json else _report(found, labels.conditions(request.T, request.P)))


def _as_json(found: Interfaces) -> str:
    entries = [{"labels": _labels_of_phases(key, one), **printing.json_fields(one)} for key, one in found.items()]
    return json.dumps(entries, indent=2)


def _labels_of_phases(key: tuple[str, str], interface: Interface) -> tuple[str, str]:
    """Return the two labels in the order of `interface.phases`, which has the liquid or the more polar one first."""
    first, second = key
    if first == GAS:
        return second, first
    if first.startswith(AQUEOUS) and second.startswith(ORGANIC) and "water" in interface.names:
        water = np.asarray(interface.phases)[:, interface.names.index("water")]
        if water[0] < water[1]:  # An ionic liquid can be more polar than water.
            return second, first
    return first, second


def _report(found: Interfaces, conditions: str) -> str:
    if not found:
        return f"This feed is one phase{conditions}, and has no interface."
    results = list(found.values())
    tensions = {
        "tension": [labels.tension_with_error(float(one.sigma), float(one.uncertainty), "+/-") for one in results],
        "method": [one.method for one in results],
        "tier": [one.tier for one in results],
    }
    compositions: dict[str, list[str]] = {label: [] for key in found for label in key}
    for key, one in found.items():
        for label, xs in zip(_labels_of_phases(key, one), one.phases, strict=True):
            compositions[label] = compositions[label] or printing.format_numbers(xs)

    lines = [
        f"{len(compositions)} phases{conditions}",
        "",
        *printing.table_lines("interface", [" | ".join(key) for key in found], tensions),
        "",
        *printing.table_lines("mole fractions", results[0].names, compositions),
    ]
    for key, one in found.items():
        lines += ["", f"Sources of {' | '.join(key)}", *(f"  {source}" for source in one.sources)]
    return "\n".join(lines)
