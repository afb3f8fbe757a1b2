"""The arguments that several commands share."""

import argparse
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from thermo_ift.api.liquid_liquid import LiquidLiquid
from thermo_ift.api.liquid_vapor import LiquidVapor
from thermo_ift.io import units
from thermo_ift.methods.registry import REGISTRY
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.pipeline.system import InterfaceKind

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
System: TypeAlias = LiquidLiquid | LiquidVapor

KEYWORD_OF_BASIS = {"mole": "zs", "mass": "ws", "volume": "Vfls"}

TEMPERATURE_HELP = f"298.15, 25C or 77F; the units are {units.TEMPERATURE_NAMES} (default: 25C)"
_PRESSURE_HELP = f"101325, 2bar or 1barg; the units are {units.PRESSURE_NAMES} (default: enough to stay liquid)"


class TensionKind(NamedTuple):
    """A kind of interface. Up to `max_without_fractions` components, its tension does not depend on their amounts."""

    name: str
    system_class: type[System]
    methods: Sequence[str]
    max_without_fractions: int


INTERFACIAL = TensionKind(
    "interfacial", LiquidLiquid, REGISTRY.names(InterfaceKind.LIQUID_LIQUID), max_without_fractions=2
)
SURFACE = TensionKind("surface", LiquidVapor, REGISTRY.names(InterfaceKind.SURFACE), max_without_fractions=1)
KINDS = {kind.name: kind for kind in (INTERFACIAL, SURFACE)}
ALL_METHODS = tuple(dict.fromkeys([*INTERFACIAL.methods, *SURFACE.methods]))


def add_state_options(
    parser: argparse.ArgumentParser,
    kind: TensionKind | None,
    methods: Sequence[str],
    temperature_help: str = TEMPERATURE_HELP,
    salts: bool = False,
    gas: bool = True,
    pressure_help: str = _PRESSURE_HELP,
) -> None:
    """Add the arguments that give a mixture, its state and its model.

    Without a `kind`, the user may name one before the components. Without `methods`, there is no --method.
    """
    components_help = "the components of the whole"
    if kind is None:
        components_help = f"first 'interfacial' (the default) or 'surface', then {components_help}"
    parser.add_argument("components", nargs="+", metavar="NAME[=FRACTION]", help=components_help)
    parser.add_argument("-T", "--temperature", help=temperature_help)
    parser.add_argument("-P", "--pressure", help=pressure_help)
    parser.add_argument(
        "--basis", choices=KEYWORD_OF_BASIS, default="mole", help="what the fractions are (default: mole)"
    )
    if salts:
        add_salt_option(parser)
    if gas:
        add_gas_option(parser)
    if methods:
        parser.add_argument("--method", help=f"one of {', '.join(methods)} (default: the best that applies)")
    add_eos_option(parser)
    add_parameters_option(parser)
    parser.set_defaults(kind=kind, method=None, vary=None, salt=None, gas=None)


def add_salt_option(parser: argparse.ArgumentParser) -> None:
    """Add --salt."""
    parser.add_argument(
        "--salt",
        action="append",
        metavar="NAME=AMOUNT",
        help="NaCl=1 (mol/kg), CaCl2=10wt%%, Na+=500mg/L or seawater=35; repeat it for more",
    )


def add_gas_option(parser: argparse.ArgumentParser) -> None:
    """Add --gas, which `quantities.gas` reads."""
    parser.add_argument(
        "--gas",
        action="append",
        metavar="NAME[=FRACTION]",
        help="a gas that saturates the liquids at the pressure: CO2 or air; for a mixture, repeat it with the dry "
        "gas's mole fractions",
    )


def add_eos_option(parser: argparse.ArgumentParser) -> None:
    """Add --eos."""
    parser.add_argument("--eos", metavar="NAME", help="gradient theory with this equation of state: PR, SRK, soft-SAFT")


def add_parameters_option(parser: argparse.ArgumentParser) -> None:
    """Add --parameters, which `load_parameters` reads."""
    parser.add_argument("--parameters", metavar="FILE", help="your own values, as saved by 'thermo-ift fit -o'")


def add_table_options(parser: argparse.ArgumentParser) -> None:
    """Add the arguments that say how to read a table."""
    parser.add_argument("--sheet", metavar="NAME", help="the sheet to read, where several hold a table")
    parser.add_argument("--encoding", metavar="NAME", help="of a text file, such as cp1251 (default: detected)")


def load_parameters(arguments: argparse.Namespace) -> Parameters:
    """Return the parameters in the file that --parameters names, or the defaults without one."""
    if arguments.parameters is None:
        return Parameters()
    return Parameters.load(arguments.parameters)
